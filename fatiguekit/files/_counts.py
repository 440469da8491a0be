"""Tables in which a row is not one specimen: counts, and failures beside suspensions."""

import re
from collections.abc import Collection
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from fatiguekit import limits
from fatiguekit.errors import DataWarning, InputError, warn
from fatiguekit.files import _runouts
from fatiguekit.files.formats import Column, Table, _cells

_THINGS = "specimens|units|parts|items|samples|tests|observations|pieces"
_COUNT = re.compile(
    rf"(?:(?:{_THINGS}|specimen|unit|part) )?(?:counts?|quantity|qty)|anzahl|stück(?:zahl)?"
    rf"|(?:number|no|num|n|count|quantity) (?:of )?(?:{_THINGS})"
    r"|(?:number|no|num) in (?:state|group)"
)
_LOOSE = ("frequency", "freq", "weight", "weights", "number", "häufigkeit")
_FILLER = r"\b(?:number|no|num|n|count|quantity|qty|of|found|new|right|" + _THINGS + r")\b"
_FAILURES = re.compile(r"fail(?:ures|ed|s)|cracked|broken|events")
_SUSPENSIONS = re.compile(r"suspen(?:sions|ded)|censored|run ?outs|survivors|removed|withdrawn")


def _words(column: Column) -> str:
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", column.heading)
    return " ".join(re.findall(r"[^\W_]+", spaced.casefold()))


def _whole_numbers(column: Column) -> set[float]:
    """The different numbers in a column, if all are whole and none is negative."""
    values = {column.notation.number(text) for text in column.texts() if not _cells.is_hole(text)}
    whole = {value for value in values if value is not None and value >= 0 and value % 1 == 0}
    return whole if len(whole) == len(values) else set()


def find_counts(
    table: Table,
    key: str | int | None,
    exclude: Collection[Column | None],
    *,
    plainly: bool = False,
) -> Column | None:
    """The column of specimens in each row. Unless `plainly`, a heading such as "n" will do."""
    if key is not None:
        return table.column(key, "count_column")
    numeric = [c for c in table.columns if c.is_numeric and c not in exclude and not c.unit]
    if sum(column.is_numeric for column in table.columns) < 2 + plainly:
        return None
    if named := [column for column in numeric if _COUNT.fullmatch(_words(column))]:
        return table.only(named, "counts", "count_column")
    for column in [] if plainly else numeric:
        whole = _whole_numbers(column)
        others = [c for c in table.columns if c is not column and c.is_numeric and not c.is_label]
        if column.heading == "n" and whole and min(whole) < 100 and others:
            if not any(other.says("stress", "amplitude", "range", "s") for other in others):
                return column
        elif _words(column) in _LOOSE and len(whole) > 1 and min(whole) < 100 and others:
            # Numbers that all differ may still be names. They are left out, with a warning.
            may_be_names = column.numbers_the_rows or len(whole) == len(column)
            if not (column.is_called("number") and may_be_names):
                message = f"{column.title} is taken as the number of specimens in each row."
                warn(DataWarning, f'{table.file}: {message} If so, head it "count".')
                return column
    return None


def counts_in(column: Column | None, size: int, *, allow_holes: bool = False) -> NDArray[np.int64]:
    if column is None:
        return np.ones(size, np.int64)
    column = replace(column, cells=column.cells[:size])
    values = np.nan_to_num(column.numbers(allow_holes=allow_holes))
    column.require((values >= 0) & (values % 1 == 0), "a whole number of specimens")
    what = f"Specimens in {column.file}"
    limits.refuse_above(limits.COUNTED_SPECIMENS, values.clip(0, 1e100).sum(), what, "Fit a part.")
    if not allow_holes and not values.any():
        raise InputError(f"{column.file}: {column.title} counts no specimens. Check the column.")
    return values.astype(np.int64)


def tallies(table: Table, data: Column | None) -> tuple[Column, Column | None] | None:
    """The columns of a life table that count the failures and the suspensions at each time."""

    def headed(pattern: re.Pattern[str]) -> list[Column]:
        return [
            column
            for column in table.columns
            if column is not data
            and pattern.fullmatch(" ".join(re.sub(_FILLER, "", _words(column)).split()))
            and _whole_numbers(column)
        ]

    failed, stopped = headed(_FAILURES), headed(_SUSPENSIONS)
    times = [c for c in table.columns if c not in (*failed, *stopped) and not c.is_label]
    if len(failed) != 1 or len(stopped) > 1 or not any(map(_holds_times, times)):
        return None
    counted = failed[0].says("number", "no", "num", "n", "count", "qty", "quantity")
    if (
        stopped
        or counted
        or max(_whole_numbers(failed[0])) > (1 if failed[0].says("failures") else 2)
    ):
        return failed[0], next(iter(stopped), None)
    return None  # 0 and 1 under "failed" mark each specimen


def _holds_times(column: Column) -> bool:
    texts = column.texts()
    if not _words(column) or column.says("stress", "load", "amplitude", "range", "temperature"):
        return False
    classed = any(re.search(r"\d ?(-|–|to) ?\d", text) for text in texts[:3])
    return (column.is_numeric or classed) and len(set(texts)) > (len(texts) > 1)


def refuse_as_values(column: Column) -> None:
    if _COUNT.fullmatch(_words(column)) and not column.is_called("count", "counts"):
        raise InputError(f"{column.file} has only {column.title}, which counts. Add the lives.")


def side_by_side(table: Table, data: Column | None) -> list[Column]:
    """The column of the failures' lives and that of the suspensions', or neither."""

    def headed(sense: bool, pattern: re.Pattern[str]) -> list[Column]:
        return [
            column
            for column in table.columns
            if column.is_numeric
            and (_runouts.sense_of(column) is sense or _is_headed(column, pattern))
            and not column.says("stress", "load", "amplitude", "range", "limit", "criterion")
            and not {0, 1, 2} >= (_whole_numbers(column) or {3})
        ]

    failed, stopped = headed(False, _FAILURES), headed(True, _SUSPENSIONS)
    if not len(failed) == len(stopped) == 1 or data not in (None, failed[0]):
        return []
    # One number in every row, under "Run-out", is where the tests would have been stopped.
    is_limit = len(set(stopped[0].texts())) == 1 and re.search(r"out\b", _words(stopped[0]))
    return [] if is_limit else [failed[0], stopped[0]]


def _is_headed(column: Column, pattern: re.Pattern[str]) -> bool:
    """With or without its unit."""
    return any(pattern.fullmatch(_words(c)) for c in (column, replace(column, heading=column.name)))


def in_two_columns(table: Table, data: Column | None) -> list[Column]:
    """As `side_by_side`, where each row is one specimen and so fills just one of the two."""
    pair = side_by_side(table, data)
    holes = [np.array(list(map(_cells.is_hole, column.texts()))) for column in pair]
    return pair if pair and np.all(holes[0] != holes[1]) else []


def merged(failed: Column, stopped: Column) -> Column:
    """One column of lives, in which the run-outs are written as >1e7."""
    refuse_unlike(failed, stopped)
    cells = failed.cells.astype(object)
    for index, text in enumerate(stopped.texts()):
        if not _cells.is_hole(text):
            exact = isinstance(stopped.cells[index], float)
            cells[index] = ">" + (
                text.replace(".", failed.notation.decimal) if exact else text.lstrip(">")
            )
    return replace(failed, cells=cells, name=f"{failed.name} or {stopped.name}")


def refuse_unlike(first: Column, second: Column) -> None:
    if first.unit and second.unit and first.unit.casefold() != second.unit.casefold():
        raise InputError(f"{first.file}: give {first.title} and {second.title} in one unit.")
