"""Plots, tables and warnings in a notebook, or gathered for a handout."""

from __future__ import annotations

import io
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, redirect_stdout
from contextvars import ContextVar
from functools import cache
from html import escape
from typing import Any, NamedTuple

import panel as pn
from holoviews.core import Dimensioned
from IPython.display import HTML, display
from panel.io.resources import CDN_DIST, DIST_DIR
from panel.viewable import Viewable

from fatiguekit import check
from fatiguekit.display import ResultTable
from fatiguekit.errors import InputError, collect_warnings, report
from fatiguekit.plots import cell, markup, scripts
from fatiguekit.plots.chart import Chart
from fatiguekit.plots.render import figures_html
from fatiguekit.studies.report import findings_html, main_first
from fatiguekit.studies.result import Result


class TextOutput(NamedTuple):
    """HTML that a cell showed, or `plain` text that it printed."""

    text: str
    plain: bool = False


class ChartOutput(NamedTuple):
    """Charts that a cell showed, with the controls and the function that redraw them, if any."""

    charts: Sequence[Chart]
    controls: Mapping[str, Any]
    draw: Callable[..., Chart | Sequence[Chart]] | None = None


Output = TextOutput | ChartOutput
_recorded: ContextVar[list[Output] | None] = ContextVar("recorded", default=None)


def start() -> None:
    """Put the plotting scripts in this cell's output. Without it, the first plot brings them.

    >>> start()
    """
    if not is_recording() and (shell := scripts.shell()) is not None:
        scripts.load_scripts(again=True)
        cell.show_holoviews()
        shell.display_formatter.mimebundle_formatter.for_type(Viewable, panel_bundle)


def show(*items: Any) -> None:
    """Show anything that the last line of a cell would. Charts in a row stand side by side.

    Args:
        items: charts, a study's result, what `.plot()` gives, histories, fits and the like.

    >>> import fatiguekit as fk
    >>> with recording() as outputs:
    ...     show(fk.SNCurve.eurocode(71).chart())
    >>> outputs[0].charts[0].title
    'S-N curve'
    """
    outputs: list[Output] = []
    for item in items:
        if isinstance(item, Result):
            outputs += TextOutput(findings_html(item)), ChartOutput(main_first(item), {})
        elif not isinstance(item, Chart):
            outputs.append(_as_text_output(item))
        elif outputs and isinstance(last := outputs[-1], ChartOutput):
            outputs[-1] = ChartOutput([*last.charts, item], {})
        else:
            outputs.append(ChartOutput([item], {}))
    emit(*outputs)


def _as_text_output(item: Any) -> TextOutput:
    if isinstance(item, Dimensioned):
        if cell.needs_panel(item):
            raise InputError(
                "A HoloViews map or table shows only as the last line of a cell.", code="wrong-type"
            )
        return TextOutput(cell.holoviews_html(item))
    html = None if isinstance(item, type) else getattr(item, "_repr_html_", lambda: None)()
    return TextOutput(html) if html else TextOutput(f"{item!r}\n", plain=True)


def table(
    title: str, header: Sequence[str], rows: Iterable[Sequence[Any]], digits: int = 4
) -> None:
    """Show rows of numbers and text.

    Args:
        title: above the table.
        header: each column's name, with its unit.
        rows: one value for each column.
        digits: the significant digits of a number, no unit.

    >>> with recording() as outputs:
    ...     table("Lives", ["Stress (MPa)", "Life (cycles)"], [(100, 2.34567e6)])
    >>> "2.346e6" in outputs[0].text
    True
    """
    show_html(markup.table(ResultTable(title, header, list(rows)), digits))


@contextmanager
def warnings_shown() -> Iterator[None]:
    """Show the package's warnings from a `with` block as notices, in place of Python's own form.

    >>> import fatiguekit as fk
    >>> with recording() as outputs, warnings_shown():
    ...     fit = fk.fit_distribution([400, 650, 900])
    >>> "3 failures are few" in outputs[0].text
    True
    """
    with collect_warnings() as warnings:
        try:
            yield
        finally:
            if warnings:
                show_html(markup.notices(map(str, warnings)))


def warn_of(result: Result) -> None:
    """Give each warning that the study's `result` has kept, as a `FatigueWarning`.

    Inside `interact` or `warnings_shown`, each becomes a notice of its own.

    Args:
        result: from `run_study`.

    >>> import fatiguekit as fk
    >>> result = fk.run_study(fk.example("kolenda"))
    >>> with collect_warnings() as given:
    ...     warn_of(result)
    >>> len(given)
    3
    """
    check.instance("result", result, Result)
    for notice in result.notices:
        report(notice)


def show_html(body: str) -> None:
    """Show what `plots.markup` makes."""
    emit(TextOutput(body))


def emit(*outputs: Output) -> None:
    """Display `outputs`, or hand them to the enclosing `recording`."""
    if (recorded := _recorded.get()) is not None:
        recorded += outputs
        return
    body = "".join(map(html_of, outputs))
    if "<script" in body:
        scripts.load_scripts()
    display(HTML(markup.in_a_cell(body)))


def html_of(output: Output) -> str:
    if isinstance(output, ChartOutput):
        return figures_html(output.charts)
    return f"<pre>{escape(output.text)}</pre>" if output.plain else output.text


def is_recording() -> bool:
    return _recorded.get() is not None


@contextmanager
def recording() -> Iterator[list[Output]]:
    """Gather all that is printed or shown in a list, in order, in place of displaying it."""
    outputs: list[Output] = []

    class Printer(io.StringIO):
        def write(self, text: str) -> int:
            last = outputs[-1] if outputs else None
            if isinstance(last, TextOutput) and last.plain:
                outputs[-1] = TextOutput(last.text + text, plain=True)
            else:
                outputs.append(TextOutput(text, plain=True))
            return len(text)

    token = _recorded.set(outputs)
    try:
        with redirect_stdout(Printer()):
            yield outputs
    finally:
        _recorded.reset(token)


@cache
def _load_panel() -> None:
    pn.extension(inline=True, comms="default")


def panel_bundle(item: Any) -> Any:
    """The output of a widget, map or table, which needs Panel's own 6 MB of scripts."""
    _load_panel()
    return _OfflineColumn(item)._repr_mimebundle_()


class _OfflineColumn(pn.Column):  # type: ignore[misc]
    """A column that holds its style sheets, which Panel would link to on another host."""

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
    """A style sheet's text from the installed Panel, in place of a link to Panel's CDN."""
    url = getattr(sheet, "url", "")
    if not url.startswith(CDN_DIST):
        return sheet
    return (DIST_DIR / url.removeprefix(CDN_DIST).partition("?")[0]).read_text(encoding="utf-8")
