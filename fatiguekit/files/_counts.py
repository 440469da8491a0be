"""Tables in which a row is not one specimen: counts, and failures beside suspensions."""

import re
from collections.abc import Collection
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from fatiguekit import limits
from fatiguekit.errors import InputError
from fatiguekit.files import _runouts
from fatiguekit.files.faults import missing_column
from fatiguekit.files.formats import Column, Table
from fatiguekit.files.formats.cells import is_hole

_THINGS = "specimens|units|parts|items|samples|tests|observations|pieces"
_COUNT = re.compile(
    rf"(?:(?:{_THINGS}|specimen|unit|part) )?(?:counts?|quantity|qty)|anzahl|stück(?:zahl)?"
    rf"|(?:number|no|num|n|count|quantity) (?:of )?(?:{_THINGS})"
    r"|(?:number|no|num) in (?:state|group)"
)
_MAYBE_COUNTS = ("frequency", "freq", "weight", "weights", "number", "häufigkeit")
_FILLER = r"\b(?:number|no|num|n|count|quantity|qty|of|found|new|right|" + _THINGS + r")\b"
_FAILURES = re.compile(r"fail(?:ures|ed|s)|cracked|broken|events")
_SUSPENSIONS = re.compile(r"suspen(?:sions|ded)|censored|run ?outs|survivors|removed|withdrawn")


def _words(column: Column) -> str:
    """The heading as lower-case words between single spaces."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", column.heading)
    return " ".join(re.findall(r"[^\W_]+", spaced.casefold()))


def _whole_numbers(column: Column) -> set[float]:
    """The different numbers in a column, if all are whole and none is negative."""
    values = {column.notation.number(text) for text in column.texts() if not is_hole(text)}
    whole = {value for value in values if value is not None and value >= 0 and value % 1 == 0}
    return whole if len(whole) == len(values) else set()


def find_counts(
    table: Table, key: str | int | None, exclude: Collection[Column | None], *, strict: bool = False
) -> Column | None:
    """The column of specimens in each row. Unless `strict`, a heading such as "n" will do."""
    if key is not None:
        return table.column(key, "count_column")
    numeric = [c for c in table.columns if c.is_numeric and c not in exclude and not c.unit]
    if sum(column.is_numeric for column in table.columns) < 2 + strict:
        return None
    if named := [column for column in numeric if _COUNT.fullmatch(_words(column))]:
        return table.only(named, "counts", "count_column")
    for column in [] if strict else numeric:
        whole = _whole_numbers(column)
        others = [c for c in table.columns if c is not column and c.is_numeric and not c.is_label]
        if column.heading == "n" and whole and min(whole) < 100 and others:
            if not any(other.says("stress", "amplitude", "range", "s") for other in others):
                return column
        elif _words(column) in _MAYBE_COUNTS and len(whole) > 1 and min(whole) < 100 and others:
            # Numbers that all differ may still be names. They are left out, with a warning.
            may_be_names = column.may_number_the_rows or len(whole) == len(column)
            if not (column.is_called("number") and may_be_names):
                message = 'is taken as the number of specimens in each row. If so, head it "count".'
                column.warn(message, code="assumed-counts", key="count_column")
                return column
    return None


def counts_in(column: Column | None, size: int, *, allow_holes: bool = False) -> NDArray[np.int64]:
    """The number of specimens in each of the first `size` rows; one each with no column."""
    if column is None:
        return np.ones(size, np.int64)
    column = column.first(size)
    values = np.nan_to_num(column.numbers(allow_holes=allow_holes))
    column.require((values >= 0) & (values % 1 == 0), "a whole number of specimens")
    what = f"Specimens in {column.file}"
    limits.refuse_above(limits.COUNTED_SPECIMENS, values.clip(0, 1e100).sum(), what, "Fit a part.")
    if not allow_holes and not values.any():
        raise InputError(
            f"{column.file}: {column.title} counts no specimens. Check the column.",
            code="too-few-data",
        )
    return values.astype(np.int64)


def find_tallies(table: Table, data: Column | None) -> tuple[Column, Column | None] | None:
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
    largest_mark = 1 if failed[0].says("failures") else 2
    if stopped or counted or max(_whole_numbers(failed[0])) > largest_mark:
        return failed[0], next(iter(stopped), None)
    return None  # 0 and 1 under "failed" mark each specimen


def _holds_times(column: Column) -> bool:
    """Whether a column may hold the times, or classes of time, of a life table."""
    texts = column.texts()
    if not _words(column) or column.says("stress", "load", "amplitude", "range", "temperature"):
        return False
    classed = any(re.search(r"\d ?(-|–|to) ?\d", text) for text in texts[:3])
    return (column.is_numeric or classed) and len(set(texts)) > (len(texts) > 1)


def refuse_counts_as_lives(column: Column) -> None:
    if _COUNT.fullmatch(_words(column)) and not column.is_called("count", "counts"):
        raise missing_column(f"{column.file} has only {column.title}, which counts. Add the lives.")


def find_life_columns(table: Table, data: Column | None) -> list[Column]:
    """The column of the failures' lives and that of the suspensions', or neither."""

    def headed(sense: bool, pattern: re.Pattern[str]) -> list[Column]:
        return [
            column
            for column in table.columns
            if column.is_numeric
            and (_runouts.polarity_of(column) is sense or _is_headed(column, pattern))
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
    """Whether the heading, with or without its unit, is wholly of this pattern."""
    return any(pattern.fullmatch(_words(c)) for c in (column, replace(column, heading=column.name)))


def find_staggered_columns(table: Table, data: Column | None) -> list[Column]:
    """The pair of `find_life_columns`, if each row is a specimen and fills just one of the two."""
    pair = find_life_columns(table, data)
    return pair if pair and np.all(pair[0].holes() != pair[1].holes()) else []


def merged(failed: Column, stopped: Column) -> Column:
    """Join two columns of lives into one, in which the run-outs are written as >1e7."""
    refuse_different_units(failed, stopped)
    cells = failed.cells.astype(object)
    for index, text in enumerate(stopped.texts()):
        if not is_hole(text):
            exact = isinstance(stopped.cells[index], float)
            cells[index] = ">" + (
                text.replace(".", failed.notation.decimal) if exact else text.lstrip(">")
            )
    return replace(failed, cells=cells, name=f"{failed.name} or {stopped.name}")


def refuse_different_units(first: Column, second: Column) -> None:
    if first.unit and second.unit and first.unit.casefold() != second.unit.casefold():
        raise InputError(
            f"{first.file}: give {first.title} and {second.title} in one unit.",
            code="unit-mismatch",
        )
