"""Lives known only to lie between two inspections."""

import re
from collections.abc import Collection
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from fatiguekit.check import Array
from fatiguekit.files import _bins, _counts, _lives
from fatiguekit.files.faults import warn_about
from fatiguekit.files.formats import Column, Table
from fatiguekit.files.formats.cells import is_hole

_INTACT = ("last", "previous", "prior", "intact", "after", "tl", "xl")
_FOUND = ("found", "detected", "detection", "first", "before", "tr", "xr")
_OPEN = ("inf", "infinity", "+inf", "∞", "*")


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
        or not (_name_says(lows[0], "lower", "start") or _chained(lows[0], highs[0]))
    ):
        return []
    _counts.refuse_different_units(lows[0], highs[0])
    return [lows[0], highs[0]]


def _chained(lower: Column, upper: Column) -> bool:
    """Whether some interval starts at zero, or most start where another ends."""
    starts, ends = lower.texts(), set(upper.texts())
    return "0" in starts or 2 * sum(text in ends - {""} for text in starts) > len(starts)


def _name_says(column: Column, *words: str) -> bool:
    """Whether the name holds a word. The unit is left out, since "min" is also minutes."""
    return replace(column, heading=column.name if column.heading else "").says(*words)


def read_bounds(
    lower: Column, upper: Column, multiplier: float | None
) -> tuple[_lives.LifeColumn, Array]:
    """The lives, marked where no failure was found, and the last time that each was seen intact."""
    is_open = np.array([is_hole(t) or t.casefold() in _OPEN for t in upper.texts()])
    starts = lower.cells.astype(object)
    starts[[text == "*" for text in lower.texts()]] = ""
    # Both ends take the unit and the scale that either heading states.
    heading = upper.heading if upper.unit or not lower.unit else lower.heading
    both = replace(upper, heading=heading, unit=upper.unit or lower.unit)
    lives = _lives.read_lives(
        replace(both, cells=np.where(is_open, starts, upper.cells)), multiplier
    )
    intact = _lives.read_lives(
        replace(both, name=lower.name, cells=starts), multiplier, lower_bounds=True
    )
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
