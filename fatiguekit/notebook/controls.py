"""Controls in a cell: sliders over a function's plots, and the explorer."""

from __future__ import annotations

import inspect
import json
import secrets
import traceback
from collections.abc import Callable
from functools import partial
from typing import Any

import ipywidgets
from IPython.display import HTML, display

from fatiguekit.errors import InputError
from fatiguekit.messages import Key
from fatiguekit.notebook.display import (
    ChartOutput,
    Output,
    TextOutput,
    emit,
    html_of,
    is_recording,
    recording,
    show,
    show_html,
    warnings_shown,
)
from fatiguekit.plots import markup, scripts
from fatiguekit.plots.chart import Chart
from fatiguekit.plots.render import figures_html, render
from fatiguekit.studies import Result, example
from fatiguekit.studies.assessment.compute import AssessmentOutcome
from fatiguekit.studies.assessment.handover import to_explorer
from fatiguekit.studies.explorer.schema import ExplorerStudy
from fatiguekit.ui.explorer.page import cell_html

_REDRAW_SCRIPT = scripts.source("fatiguekit.notebook", "redraw")


def explorer(result: Result | ExplorerStudy | None = None) -> None:
    """Show the explorer's sliders and plots in the cell. They work with no kernel.

    Args:
        result: of an assessment, or an explorer study, to open on; by default the 1983 case.

    >>> with recording() as outputs:
    ...     explorer()
    >>> "Central safety factor" in outputs[0].text
    True
    """
    study: object = example("explorer") if result is None else getattr(result, "study", result)
    if isinstance(result, Result) and isinstance(result.outcome, AssessmentOutcome):
        study = to_explorer(result.outcome)
    if not isinstance(study, ExplorerStudy):
        raise InputError(
            f"The explorer opens on what run_study gives for an assessment, not {result!r:.80}.",
            code="wrong-type",
            key="result",
        )
    show_html(cell_html(study))


def interact(draw: Callable[..., Any] | None = None, **controls: Any) -> Any:
    """Show controls over what a function returns, and draw it again at each move.

    Any error or warning is shown above the plot. Charts are redrawn in place, and keep their zoom.

    Args:
        draw: takes each control's value by name, and returns what `show` takes, or a list of
            such. Without it, `interact` is a decorator.
        controls: as for ipywidgets: `m=(1, 5)`, `cv=(0.1, 1, 0.05)`, a list of choices, True, or
            a widget. A default in `draw` is where the control starts.

    >>> import fatiguekit as fk
    >>> with recording() as outputs:
    ...     interact(lambda m=3: fk.SNCurve(1000, m).chart(), m=(1, 9))
    >>> outputs[-1].controls["m"].value
    3
    """
    if draw is None:
        return partial(_decorate, controls)
    fixed = {k: v.value for k, v in controls.items() if isinstance(v, ipywidgets.fixed)}
    widgets = {k: _widget(draw, k, v) for k, v in controls.items() if k not in fixed}
    function = partial(draw, **fixed) if fixed else draw

    def outputs() -> list[Output]:
        with recording() as made, warnings_shown():
            drawing = function(**{name: widget.value for name, widget in widgets.items()})
            if drawing is not None:
                show(*drawing) if isinstance(drawing, list | tuple) else show(drawing)
        return made

    if is_recording():
        texts, pictures, charts = _by_type(outputs())
        emit(*texts, *pictures, ChartOutput(charts, widgets, function))
        return None
    view = _LiveOutput(outputs)
    for widget in widgets.values():
        if hasattr(widget, "style") and hasattr(widget.style, "description_width"):
            widget.style.description_width = "initial"
        widget.layout.width = "420px"
        widget.observe(view.redraw, "value")
    scripts.load_scripts()
    row = ipywidgets.HBox(list(widgets.values()), layout={"flex_flow": "row wrap"})
    display(ipywidgets.VBox([row, view.message, view.script]), HTML(view.first_html))
    return None


def _decorate(controls: dict[str, Any], draw: Callable[..., Any]) -> Callable[..., Any]:
    interact(draw, **controls)
    return draw


def _widget(draw: Callable[..., Any], name: str, given: Any) -> Any:
    """The widget for one argument, which starts at that argument's default in `draw`."""
    parameter = inspect.signature(draw).parameters.get(name)
    start = [parameter.default] if parameter and parameter.default is not parameter.empty else []
    try:
        is_widget = isinstance(given, ipywidgets.Widget)
        widget = given if is_widget else ipywidgets.interactive.widget_from_abbrev(given, *start)
    except (TypeError, ValueError):
        widget = None
    if widget is None:
        raise InputError(
            Key(name),
            f"={given!r:.60} makes no control. Give (least, greatest), (least, greatest, "
            "step), a list of choices, or a widget.",
            code="wrong-type",
        )
    widget.description = getattr(widget, "description", "") or name
    return widget


def _by_type(outputs: list[Output]) -> tuple[list[Output], list[Output], list[Chart]]:
    """The outputs in three lists: text alone, HoloViews plots, and charts."""
    written = [each for each in outputs if isinstance(each, TextOutput)]
    pictures: list[Output] = [w for w in written if not w.plain and "<script" in w.text]
    charts = [chart for each in outputs if isinstance(each, ChartOutput) for chart in each.charts]
    return [each for each in written if each not in pictures], pictures, charts


class _LiveOutput:
    """The plots under one row of controls. Each redraw sends the browser their whole state."""

    def __init__(self, outputs: Callable[[], list[Output]]) -> None:
        self._outputs, self._id, self._moves = outputs, f"fk-{secrets.token_hex(8)}", 0
        self.message = ipywidgets.HTML()
        self.script = ipywidgets.Output(layout={"display": "none"})
        pictures, charts = self._run() or ("", [])
        self.first_html = markup.in_a_cell(
            f'<div id="{self._id}">{pictures}{figures_html(charts)}</div>'
        )

    def _run(self) -> tuple[str, list[Chart]] | None:
        """The HoloViews plots as HTML, and the charts; or None after an error."""
        try:
            texts, pictures, charts = _by_type(self._outputs())
            list(map(render, charts))
        except Exception as error:
            self.message.value = markup.in_a_cell(markup.notices([_error_text(error)], error=True))
            return None
        self.message.value = markup.in_a_cell("".join(map(html_of, texts))) if texts else ""
        return "".join(map(html_of, pictures)), charts

    def redraw(self, _change: Any) -> None:
        self._moves += 1
        state: dict[str, Any] = {"id": self._id, "move": self._moves}
        if drawn := self._run():
            state |= {"pictures": drawn[0], "charts": list(map(render, drawn[1]))}
        data = {"application/javascript": f"({_REDRAW_SCRIPT})({json.dumps(state)})"}
        self.script.outputs = ({"output_type": "display_data", "data": data, "metadata": {}},)


def _error_text(error: Exception) -> str:
    """An error's message. One in the reader's own code also names its type and line."""
    if isinstance(error, InputError):
        return str(error)
    frames = traceback.extract_tb(error.__traceback__)
    own = [f.line for f in frames if f.line and ("ipykernel_" in f.filename or "<" in f.filename)]
    return f"{type(error).__name__}: {error}" + "".join(f", in: {line}" for line in own[-1:])
