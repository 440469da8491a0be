"""Plots, tables and sliders in JupyterLab, with no request to any other host."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

import ipywidgets
import panel as pn
from IPython.display import HTML, display

from fatiguekit.errors import InputError, collect_warnings
from fatiguekit.plots import markup
from fatiguekit.plots.chart import Chart
from fatiguekit.plots.report import charts
from fatiguekit.studies.result import Result, ResultTable
from fatiguekit.ui.live import LivePlot, html, side_by_side

Drawing = Chart | Sequence[Chart]


def start() -> None:
    """Load the plotting scripts into the notebook. Call it in the first cell."""
    pn.extension(inline=True, comms="default")


def show(*items: Chart | Result) -> None:
    """Show charts side by side, or the whole result of a study."""
    plots = []
    for item in items:
        if isinstance(item, Result):
            tables = "".join(map(markup.table, item.tables))
            _show_html(markup.facts(item.facts) + markup.notices(item.warnings) + f"<br>{tables}")
        plots += list(charts(item).values()) if isinstance(item, Result) else [item]
    display(side_by_side(*(LivePlot(chart).view for chart in plots)))


def table(
    title: str, header: Sequence[str], rows: Iterable[Sequence[Any]], digits: int = 4
) -> None:
    """Show rows of numbers and text."""
    _show_html(markup.table(ResultTable(title, header, list(rows)), digits))


def interact(draw: Callable[..., Drawing], **controls: Any) -> None:
    """Show ipywidgets `controls` over the chart or charts that `draw(**values)` returns.

    Each move of a control redraws the plots in place. An InputError or a warning is shown above
    them.
    """

    def drawn() -> tuple[Sequence[Chart], str]:
        with collect_warnings() as warnings:
            drawing = draw(**{name: control.value for name, control in controls.items()})
        return [drawing] if isinstance(drawing, Chart) else drawing, markup.notices(
            map(str, warnings)
        )

    first, notices = drawn()
    plots, message = [LivePlot(chart) for chart in first], html(notices)
    view = pn.Column(message, side_by_side(*(p.view for p in plots)), sizing_mode="stretch_width")

    def redraw(_change: Any) -> None:
        try:
            latest, message.object = drawn()
        except InputError as error:
            message.object = markup.notices([str(error)], error=True)
        else:
            for plot, chart in zip(plots, latest, strict=True):
                plot.update(chart)
        pn.io.push_notebook(view)

    for control in controls.values():
        control.style.description_width = "initial"
        control.layout.width = "420px"
        control.observe(redraw, "value")
    display(ipywidgets.HBox(list(controls.values()), layout={"flex_flow": "row wrap"}), view)


def _show_html(body: str) -> None:
    display(
        HTML(f'<style>{markup.CSS}</style><div class="tex2jax_ignore mathjax_ignore">{body}</div>')
    )
