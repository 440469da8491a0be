"""Plots and tables in a notebook, or gathered for a handout."""

from __future__ import annotations

import io
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, redirect_stdout
from contextvars import ContextVar
from html import escape
from typing import Any, NamedTuple

from holoviews.core import Dimensioned
from IPython.display import HTML, display
from panel.viewable import Viewable

from fatiguekit.display import ResultTable
from fatiguekit.errors import InputError, collect_warnings
from fatiguekit.notebook import through_panel
from fatiguekit.plots import cell, markup, scripts
from fatiguekit.plots.chart import Chart
from fatiguekit.plots.render import figures_html
from fatiguekit.studies.report import findings_html, main_first
from fatiguekit.studies.result import Result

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


def start() -> None:
    """Put the plotting scripts in this cell's output. Without it, the first plot brings them.

    >>> start()
    """
    if _recorded.get() is None and (shell := scripts.shell()) is not None:
        scripts.load_scripts(again=True)
        cell.show_holoviews()
        shell.display_formatter.mimebundle_formatter.for_type(Viewable, through_panel.bundle)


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
            outputs.append(Written(findings_html(item)))
        if not isinstance(item, Chart | Result):
            outputs.append(_written(item))
            continue
        drawn = main_first(item) if isinstance(item, Result) else [item]
        if outputs and isinstance(last := outputs[-1], Drawn):
            outputs[-1] = Drawn([*last.charts, *drawn], {})
        else:
            outputs.append(Drawn(drawn, {}))
    emit(*outputs)


def _written(item: Any) -> Written:
    if isinstance(item, Dimensioned):
        if cell.needs_panel(item):
            raise InputError("A HoloViews map or table shows only as the last line of a cell.")
        return Written(cell.holoviews_html(item))
    html = None if isinstance(item, type) else getattr(item, "_repr_html_", lambda: None)()
    return Written(html) if html else Written(f"{item!r}\n", plain=True)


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


def show_html(body: str) -> None:
    """Show what `plots.markup` makes."""
    emit(Written(body))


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
    if isinstance(output, Drawn):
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
