"""A column of lives: the multiplier in its heading, and marks such as >1e7 in its cells."""

import re
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from fatiguekit import units
from fatiguekit.check import Array
from fatiguekit.errors import DataWarning, InputError, warn
from fatiguekit.files import _runouts
from fatiguekit.files.formats import Column, Table, _cells

_CYCLES = r"[ -]?(?:cycles?|cyc|c)\b"
_HALVES = r"(?:\b(?:half|semi|demi)|1[/⁄]2)[ -]?cycles?|\bhalb(?:zykl|schwing)"
_IN_WORDS = {
    1e3: rf"thousands?|\b(?:kilo|k){_CYCLES}|\(k\)|\b1,?000'?s\b|'000",
    1e6: rf"millions?|\b(?:mega|m){_CYCLES}|\bmio\b",
    1e9: rf"billions?|\b(?:giga|g){_CYCLES}",
}
_POWER = (
    r"(?:10\^\(?(?P<a>[-+]?\d\d?)|1(?:\.0)?e(?P<b>[-+]?\d\d?)|1(?P<zeros>(?:[,. ]?000)+|00))(?!\d)"
)
_MULTIPLIER = re.compile(rf"(?:^|[(/×*,]|(?<![a-z])x|\bin)\s*{_POWER}")
_COUNTED = re.compile(r"\s*(?:[()]|cyc|reversals|(?:hours?|hrs?|h|km|miles|flights|blocks)\b)")


@dataclass(frozen=True)
class Lives:
    """`values` are in `unit`. `converted` says in words what was done to them, if anything."""

    values: Array
    marked: NDArray[np.bool_]
    unit: str
    converted: str


def read_lives(column: Column, multiplier: float | None, *, least: bool = False) -> Lives:
    """With `least` the cells are lower bounds, so that zero and a hole are allowed."""
    marked = np.zeros(len(column), bool)
    if column.cells.dtype == object:
        cells = column.cells.copy()
        for index, cell in enumerate(cells):
            if isinstance(cell, str) and (number := _unmarked(cell)):
                cells[index], marked[index] = number, True
        column = replace(column, cells=cells)
    values = np.nan_to_num(column.numbers(allow_holes=least))
    column.require(
        (values >= 0) if least else (values > 0), "zero or more" if least else "above zero"
    )
    column.require(values < 1e100, "below 1e100")
    factor, why = (multiplier, "as given") if multiplier else _multiplier(column)
    unit = column.unit
    if factor != 1:
        timed = re.search(r"\b(hours?|hrs?|h|km|miles|flights|blocks)\b", column.heading, re.I)
        counted = re.search("cyc|reversal", column.heading, re.I)
        unit = timed[0] if timed else "cycles" if counted else ""
    converted = f"{column.name} times {factor:,.10g}, {why}" if factor != 1 else ""
    return Lives(values * factor, marked, unit, converted)


def _unmarked(cell: str) -> str | None:
    """The number in a cell that marks it as a run-out."""
    before, number, after = _cells.around_number(cell) or ("", "", "")
    marks = (before in (">", ">=", "≥"), after in ("+", "→", "->"), _runouts.is_runout_word(after))
    return (
        number
        if any(marks) and (marks[0] or not before) and (any(marks[1:]) or not after)
        else None
    )


def _multiplier(column: Column) -> tuple[float, str]:
    text = units.plain(f"{column.heading} ({column.unit})").casefold()
    text = text.translate(str.maketrans("[]_", "() "))
    remedy = "Give multiplier=, the number of cycles that 1 in the column stands for."
    if re.search(r"\b(log|lg|ln)(10)?(\b|nf?\b)", text):
        raise InputError(
            f"{column.file}: {column.title} holds logarithms. Save the lives themselves."
        )
    found = {factor for factor, words in _IN_WORDS.items() if re.search(words, text)}
    if column.unit == "M":
        found.add(1e6)
    for match in _MULTIPLIER.finditer(text):
        power = int(match["a"] or match["b"] or match["zeros"].count("0"))
        if _COUNTED.match(text, match.end()):
            found.add(10.0**power)
    if (
        len(found) > 1
        or min(found, default=1) < 1
        or re.search("(hundred|ten)s?( of)? (th|mi)", text)
    ):
        raise InputError(f"{column.file}: the scale of {column.heading!r} is unclear. {remedy}")
    if not found and re.search(r"10\^|\de\+?\d|000|hundreds", text):
        message = f"the number in {column.heading!r} was not taken as a multiplier. If it is one:"
        warn(DataWarning, f"{column.file}: {message} {remedy}")
    factor = found.pop() if found else 1.0
    if re.search(r"reversal|\b2 ?nf?\b", text):
        return factor / 2, "since two reversals make a cycle"
    if re.search(_HALVES, text):
        if "cycle" not in re.sub(_HALVES, "", text):
            return factor / 2, "since two half cycles make a cycle"
        message = f"{column.heading!r} is read as whole cycles. If all are halves, give"
        warn(DataWarning, f"{column.file}: {message} multiplier={factor / 2:g}.")
    return factor, "as its heading says"


def warn_of_notes(table: Table) -> None:
    """Titles and footers are not read, but may hold what the table leaves out."""
    for row, text in table.skipped.items():
        scaled = re.search(r"\bin (thousands|millions)|\bkilocycles", text, re.I)
        if scaled or (row > table.columns[0].rows[-1] and _runouts.speaks_of_runouts(text)):
            warn(
                DataWarning,
                f"{table.file}, row {row}: {text!r:.80} was not used. Give each run-out a row of "
                "the table, and the scale of the lives in their heading or as multiplier=.",
            )


def warn_of_unmarked(lives: Array, runout: NDArray[np.bool_], file: str) -> None:
    """Tests that end at the same longest life were most likely stopped there."""
    _warn_of_a_summary(lives, file)
    longest = lives.max()
    count = int(np.sum((lives == longest) & ~runout))
    is_round = float(f"{longest:.1e}") == longest and longest >= 1000
    if count >= (2 if is_round else 3) and not runout.any():
        warn(
            DataWarning,
            f"{file}: {count} specimens share the longest life, {longest:,.10g}, and none is "
            'marked. They look like run-outs, but count as failures. Mark them "runout" in a '
            "column of their own, or write > before the life.",
        )


def _warn_of_a_summary(lives: Array, file: str) -> None:
    """A spreadsheet's last row may be a formula over those above, with no word beside it."""
    above, last = lives[:-1], lives[-1]
    if above.size > 3 and np.ptp(above):
        for what, value in (("sum", above.sum()), ("mean", above.mean())):
            if abs(last - value) < 1e-9 * value and last not in above:
                message = f"the last life, {last:,.10g}, is the {what} of those above it."
                warn(DataWarning, f"{file}: {message} If it is no specimen, delete its row.")
