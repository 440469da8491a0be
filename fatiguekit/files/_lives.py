"""Columns of lives: their multiplier, marks such as >1e7, and bounds between two inspections."""

import re
from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from fatiguekit import units
from fatiguekit.check import Array
from fatiguekit.errors import InputError
from fatiguekit.files import _bins, _counts, _runouts
from fatiguekit.files.faults import ambiguous, unsupported, warn_about
from fatiguekit.files.formats import Column, Table
from fatiguekit.files.formats.cells import around_number, is_hole
from fatiguekit.messages import Key, Setting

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
GIVE_MULTIPLIER = "Give ", Key("multiplier"), ", the cycles that 1 in the column stands for."
_UNIT_OF_LIFE = re.compile(r"\s*(?:[()]|cyc|reversals|(?:hours?|hrs?|h|km|miles|flights|blocks)\b)")
_INTACT = ("last", "previous", "prior", "intact", "after", "tl", "xl")
_FOUND = ("found", "detected", "detection", "first", "before", "tr", "xr")
_OPEN = ("inf", "infinity", "+inf", "∞", "*")


@dataclass(frozen=True)
class LifeColumn:
    """Lives in `unit`, which are `marked` as run-outs, and a note if they were `converted`."""

    values: Array
    marked: NDArray[np.bool_]
    unit: str
    converted: str


def read_lives(
    column: Column, multiplier: float | None, *, lower_bounds: bool = False
) -> LifeColumn:
    """Read and scale a column of lives. If they are `lower_bounds`, zero and holes are allowed."""
    marked = np.zeros(len(column), bool)
    if column.cells.dtype == object:
        cells = column.cells.copy()
        for index, cell in enumerate(cells):
            if isinstance(cell, str) and (number := _marked_number(cell)):
                cells[index], marked[index] = number, True
        column = replace(column, cells=cells)
    rule = "zero or more" if lower_bounds else "above zero"
    values = np.nan_to_num(column.numbers(allow_holes=lower_bounds))
    column.require(values >= 0 if lower_bounds else values > 0, rule)
    column.require(values < 1e100, "below 1e100")
    factor, why = (multiplier, "as given") if multiplier else multiplier_of(column)
    unit = column.unit
    if factor != 1:
        timed = re.search(r"\b(hours?|hrs?|h|km|miles|flights|blocks)\b", column.heading, re.I)
        counted = re.search("cyc|reversal", column.heading, re.I)
        unit = timed[0] if timed else "cycles" if counted else ""
    converted = f"{column.name} times {factor:,.10g}, {why}" if factor != 1 else ""
    return LifeColumn(values * factor, marked, unit, converted)


def _marked_number(cell: str) -> str | None:
    """The number in a cell that marks it as a run-out."""
    before, number, after = around_number(cell) or ("", "", "")
    marks = (before in (">", ">=", "≥"), after in ("+", "→", "->"), _runouts.is_runout_word(after))
    is_only_marked = any(marks) and (marks[0] or not before) and (any(marks[1:]) or not after)
    return number if is_only_marked else None


def refuse_time_as_cycles(column: Column) -> None:
    if units.seconds_in(column.unit):
        problem = f"{column.file}: {column.title} is in {column.unit}, not in cycles. "
        raise InputError(problem, GIVE_MULTIPLIER, code="unit-mismatch")


def multiplier_of(column: Column) -> tuple[float, str]:
    """The factor on a column's numbers that its heading states, and the reason in words."""
    text = units.plain(f"{column.heading} ({column.unit})").casefold()
    text = text.translate(str.maketrans("[]_", "() "))
    if re.search(r"\b(log|lg|ln)(10)?(\b|nf?\b)", text):
        raise unsupported(
            f"{column.file}: {column.title} holds logarithms. Save the lives themselves."
        )
    found = {factor for factor, words in _IN_WORDS.items() if re.search(words, text)}
    if column.unit == "M":
        found.add(1e6)
    for match in _MULTIPLIER.finditer(text):
        power = int(match["a"] or match["b"] or match["zeros"].count("0"))
        if _UNIT_OF_LIFE.match(text, match.end()):
            found.add(10.0**power)
    is_compound = re.search("(hundred|ten)s?( of)? (th|mi)", text)
    if len(found) > 1 or min(found, default=1) < 1 or is_compound:
        problem = f"{column.file}: the scale of {column.heading!r} is unclear. "
        raise ambiguous(problem, GIVE_MULTIPLIER)
    if not found and re.search(r"10\^|\de\+?\d|000|hundreds", text):
        message = f"the number in {column.heading!r} was not taken as a multiplier. If it is one:"
        warn_about(column.file, f"{message} ", GIVE_MULTIPLIER, code="unclear-multiplier")
    factor = found.pop() if found else 1.0
    if re.search(r"reversal|\b2 ?nf?\b", text):
        return factor / 2, "since two reversals make a cycle"
    if re.search(_HALVES, text):
        if "cycle" not in re.sub(_HALVES, "", text):
            return factor / 2, "since two half cycles make a cycle"
        message = f"{column.heading!r} is read as whole cycles. If all are halves, set "
        setting = Setting("multiplier", factor / 2)
        warn_about(column.file, message, setting, ".", code="unclear-multiplier")
    return factor, "as its heading says"


def warn_of_notes(table: Table) -> None:
    """Warn of a title or a footer that gives a scale or speaks of run-outs. It is not read."""
    for row, text in table.skipped.items():
        scaled = re.search(r"\bin (thousands|millions)|\bkilocycles", text, re.I)
        if scaled or (row > table.columns[0].rows[-1] and _runouts.speaks_of_runouts(text)):
            warn_about(
                table.file,
                f"{text!r:.80} was not used. Give each run-out a row, ",
                ("and the scale of the lives in their heading or as ", Key("multiplier"), "."),
                code="unused-note",
                row=row,
            )


def warn_of_unmarked(lives: Array, runout: NDArray[np.bool_], file: str) -> None:
    """Warn of unmarked tests that share the longest life, since they were likely stopped."""
    _warn_of_a_summary(lives, file)
    longest = lives.max()
    count = int(np.sum((lives == longest) & ~runout))
    is_round = float(f"{longest:.1e}") == longest and longest >= 1000
    if count >= (2 if is_round else 3) and not runout.any():
        warn_about(
            file,
            f"{count} specimens share the longest life, {longest:,.10g}, and none is "
            'marked. They look like run-outs, but count as failures. Mark them "runout" in a '
            "column of their own, or write > before the life.",
            code="unmarked-runouts",
        )


def _warn_of_a_summary(lives: Array, file: str) -> None:
    """Warn of a last life that is the sum or the mean of the others, as a formula gives."""
    above, last = lives[:-1], lives[-1]
    if above.size > 3 and np.ptp(above):
        for what, value in (("sum", above.sum()), ("mean", above.mean())):
            if abs(last - value) < 1e-9 * value and last not in above:
                message = f"the last life, {last:,.10g}, is the {what} of those above it."
                remedy = "If it is no specimen, delete its row."
                warn_about(file, f"{message} {remedy}", code="summary-row")


def find_bounds(
    table: Table, data: Column | None, exclude: Collection[Column | None]
) -> list[Column]:
    """The column of the last time seen intact and that of the time found failed, or neither."""
    columns = [c for c in table.columns if c not in exclude and not c.is_label]
    for column in columns:
        if data in (None, column) and _bins.is_labelled(column):
            return [replace(column, cells=edges) for edges in _bins.labelled_edges(column)]
    numeric = [c for c in columns if c.is_numeric and not c.says("stress", "load", "strain")]
    lows = [c for c in numeric if _name_says(c, *_bins.LOWER, *_INTACT) and not c.says(*_FOUND)]
    highs = [c for c in numeric if _name_says(c, *_bins.UPPER, *_FOUND) and c not in lows]
    highs = [c for c in highs if not re.search(r"\w[ _]to[ _]\w", c.name)]  # "cycles to crack"
    inspected = len(lows) == 1 and lows[0].says("inspected", "inspection", "intact", "ok", "good")
    if inspected:
        highs = highs or [column for column in numeric if column not in lows]
    if not len(lows) == len(highs) == 1 or data not in (None, highs[0]):
        return []
    # "Left" and "Right", or "Low" and "High", may as well head two samples.
    is_explicit = inspected or _name_says(lows[0], "from", "von", "bound", "tl", "xl")
    has_lives = any(c.is_called("life", "lives", "cycles", "duration") for c in numeric)
    if not is_explicit and (
        data
        or has_lives
        or not (_name_says(lows[0], "lower", "start") or _are_consecutive(lows[0], highs[0]))
    ):
        return []
    _counts.refuse_different_units(lows[0], highs[0])
    return [lows[0], highs[0]]


def _are_consecutive(lower: Column, upper: Column) -> bool:
    """Whether some interval starts at zero, or most start where another ends."""
    starts, ends = lower.texts(), set(upper.texts())
    return "0" in starts or 2 * sum(text in ends - {""} for text in starts) > len(starts)


def _name_says(column: Column, *words: str) -> bool:
    """Whether the name holds a word. The unit is left out, since "min" is also minutes."""
    return replace(column, heading=column.name if column.heading else "").says(*words)


def read_bounds(lower: Column, upper: Column, multiplier: float | None) -> tuple[LifeColumn, Array]:
    """The lives, marked where no failure was found, and the last time that each was seen intact."""
    is_open = np.array([is_hole(t) or t.casefold() in _OPEN for t in upper.texts()])
    starts = lower.cells.astype(object)
    starts[[text == "*" for text in lower.texts()]] = ""
    # Both ends take the unit and the scale that either heading states.
    heading = upper.heading if upper.unit or not lower.unit else lower.heading
    both = replace(upper, heading=heading, unit=upper.unit or lower.unit)
    lives = read_lives(replace(both, cells=np.where(is_open, starts, upper.cells)), multiplier)
    intact = read_lives(replace(both, name=lower.name, cells=starts), multiplier, lower_bounds=True)
    upper.require(lives.values >= intact.values, f"no less than {lower.title}")
    if lower.says("start") and not np.isin(intact.values, [0, *lives.values]).all():
        warn_about(
            lower.file,
            f"each failure is taken to lie between {lower.title} and {upper.title}. "
            "If they are the start and the end of service, save their difference as the life.",
            code="assumed-intervals",
        )
    return replace(lives, marked=lives.marked | is_open), intact.values


def without_less_than(column: Column) -> tuple[Column, NDArray[np.bool_]]:
    """The column without the sign in cells such as <500, and the rows that had it."""
    cells, marked = column.cells.copy(), np.zeros(len(column), bool)
    for index, cell in enumerate(cells if cells.dtype == object else ()):
        if isinstance(cell, str) and cell.startswith(("<", "≤")) and not is_hole(cell):
            cells[index], marked[index] = cell.lstrip("<≤= "), True
    return replace(column, cells=cells), marked


def inspection_before(times: Array) -> Array:
    """The time of the inspection before each of these, or zero before the first."""
    levels = np.unique(np.append(times, 0.0))
    return levels[np.searchsorted(levels, times) - 1]
