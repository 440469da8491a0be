"""Plots, tables and sliders in JupyterLab, with no request to any other host."""

import io
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, redirect_stdout
from contextvars import ContextVar
from typing import Any, NamedTuple

import ipywidgets
import panel as pn
from holoviews.core import Dimensioned
from IPython import get_ipython
from IPython.display import HTML, display
from panel.io.resources import CDN_DIST, DIST_DIR

from fatiguekit.errors import InputError, collect_warnings
from fatiguekit.plots import markup
from fatiguekit.plots.chart import Chart
from fatiguekit.plots.report import charts
from fatiguekit.studies.result import Result, ResultTable
from fatiguekit.ui.live import LivePlot, html, side_by_side

Drawing = Chart | Sequence[Chart]


class Written(NamedTuple):
    """HTML that a cell showed, or `plain` text that it printed."""

    text: str
    plain: bool = False


class Drawn(NamedTuple):
    """Charts that a cell showed, with the controls and the function that redraw them, if any."""

    charts: Sequence[Chart]
    controls: Mapping[str, Any]
    draw: Callable[..., Drawing] | None = None


Output = Written | Drawn
_recorded: ContextVar[list[Output] | None] = ContextVar("recorded", default=None)


class _Output(pn.Column):  # type: ignore[misc]
    """Even when told to work inline, Panel links to its style sheets on another host."""

    def __init__(self, *parts: Any, **layout: Any) -> None:
        super().__init__(*parts, **layout)
        for pane in self.select(pn.pane.HTML):  # each new text brings the links back
            pane._get_properties = _with_inline_sheets(pane._get_properties)

    def get_root(self, *args: Any, **kwargs: Any) -> Any:
        root = super().get_root(*args, **kwargs)
        for model in root.references():
            if getattr(model, "stylesheets", None):
                model.stylesheets = [_inline(sheet) for sheet in model.stylesheets]
        return root


def _with_inline_sheets(get_properties: Callable[[Any], dict[str, Any]]) -> Any:
    def inlined(document: Any) -> dict[str, Any]:
        properties = get_properties(document)
        return {**properties, "stylesheets": list(map(_inline, properties["stylesheets"]))}

    return inlined


def _inline(sheet: Any) -> Any:
    url = getattr(sheet, "url", "")
    if not url.startswith(CDN_DIST):
        return sheet
    return (DIST_DIR / url.removeprefix(CDN_DIST).partition("?")[0]).read_text(encoding="utf-8")


def start() -> None:
    """Load the plotting scripts, so that charts and HoloViews objects show. Call it first."""
    if _recorded.get() is None:
        pn.extension(inline=True, comms="default")
        if (shell := get_ipython()) is not None:  # hv.extension would load scripts from afar
            shell.display_formatter.ipython_display_formatter.for_type(Dimensioned, _show_element)


def _show_element(element: Any) -> None:
    display(_Output(pn.pane.HoloViews(element)))


def show(*items: Chart | Result) -> None:
    """Show charts side by side, or the whole result of a study."""
    plots = []
    for item in items:
        if isinstance(item, Result):
            tables = "".join(map(markup.table, item.tables))
            show_html(markup.facts(item.facts) + markup.notices(item.warnings) + f"<br>{tables}")
        plots += list(charts(item).values()) if isinstance(item, Result) else [item]
    if not _record(Drawn(plots, {})):
        grid = side_by_side(*(LivePlot(chart).view for chart in plots))
        display(_Output(grid, sizing_mode="stretch_width"))


def table(
    title: str, header: Sequence[str], rows: Iterable[Sequence[Any]], digits: int = 4
) -> None:
    """Show rows of numbers and text."""
    show_html(markup.table(ResultTable(title, header, list(rows)), digits))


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
    if _record(Written(notices), Drawn(first, controls, draw)):
        return
    plots, message = [LivePlot(chart) for chart in first], html(notices)
    view = _Output(message, side_by_side(*(p.view for p in plots)), sizing_mode="stretch_width")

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


@contextmanager
def warnings_shown() -> Iterator[None]:
    """Show the package's warnings from a `with` block as notices, in place of Python's own form."""
    with collect_warnings() as warnings:
        try:
            yield
        finally:
            if warnings:
                show_html(markup.notices(map(str, warnings)))


def show_html(body: str) -> None:
    """Show what `plots.markup` makes."""
    if not _record(Written(body)):
        wrapped = f'<div class="tex2jax_ignore mathjax_ignore">{body}</div>'
        display(HTML(f"<style>{markup.CSS}</style>{wrapped}"))


@contextmanager
def recording() -> Iterator[list[Output]]:
    """Gather all that is printed or shown in a list, in order, in place of displaying it."""
    outputs: list[Output] = []

    class Printer(io.StringIO):
        def write(self, text: str) -> int:
            last = outputs[-1] if outputs else None
            if isinstance(last, Written) and last.plain:
                outputs[-1] = Written(last.text + text, plain=True)
            else:
                outputs.append(Written(text, plain=True))
            return len(text)

    token = _recorded.set(outputs)
    try:
        with redirect_stdout(Printer()):
            yield outputs
    finally:
        _recorded.reset(token)


def _record(*outputs: Output) -> bool:
    """Hand `outputs` to the enclosing `recording`. False if there is none."""
    recorded = _recorded.get()
    if recorded is not None:
        recorded += outputs
    return recorded is not None
