"""A list of lives, or of Miner sums at failure, from a file."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from fatiguekit import check, units
from fatiguekit.check import Array
from fatiguekit.errors import DataWarning, InputError, warn
from fatiguekit.files import _counts, _lives, _runouts, unused_columns
from fatiguekit.files.faults import ambiguous, missing_column, naming, warn_of_no_effect
from fatiguekit.files.formats import Column, Table
from fatiguekit.files.source import Source, file_reader, name_of
from fatiguekit.files.table import conversions, read_table
from fatiguekit.messages import Key
from fatiguekit.reliability.life_data.sample import Sample

_LEVELS = ("stress", "amplitude", "range", "load", "strain", "ratio")
_CONSEQUENCES: unused_columns.Consequences = {
    _LEVELS: ("The rows are pooled over its levels: ", unused_columns.CHOOSE_A_GROUP),
    **unused_columns.OF_TESTS,
}


@dataclass(frozen=True)
class _Rows:
    """What a table gives, before each row is repeated by its count."""

    lives: _lives.LifeColumn
    runout: NDArray[np.bool_]
    count: NDArray[np.int64]
    last_intact: Array
    used: list[Column | None]
    """The columns that were read, with that of the lives first."""
    notes: dict[str, str]


@file_reader
def read_sample(
    path: Source,
    column: str | int | None = None,
    *,
    runout_column: str | int | None = None,
    runout_mark: str | None = None,
    multiplier: float | None = None,
    count_column: str | int | None = None,
    group: str | None = None,
    group_column: str | int | None = None,
    sheet: str | int | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Sample:
    """Read one column of positive values, which may end before the columns beside it do.

    Run-outs, multipliers and groups are understood as by `read_sn_tests`. The table may also have
    a count in each row, suspensions in a column of their own, or the two inspections between which
    each failure lies.

    Args:
        path: a file, or a pandas Series or DataFrame. Units are read from its headings.
        column, runout_column, count_column, group_column: a name or an index from 0.
        runout_mark: the text that marks a run-out.
        group: the material or series to keep, or "all".
        multiplier: a factor on the values, no unit; such as 1000.
        sheet: of a workbook, by name or index from 0.
        decimal, encoding: of a text file, such as "," and "cp1252"; by default detected.

    >>> from fatiguekit.files.source import Upload
    >>> sample = read_sample(Upload("a.csv", b"Ti,Al\\n0.8,1.1\\n1.4+,0.6\\n,0.9\\n"), "ti")
    >>> sample.values.tolist(), sample.runout.tolist()
    ([0.8, 1.4], [False, True])
    """
    if multiplier is not None:
        with naming(name_of(path)):
            multiplier = check.one_positive("multiplier", multiplier)
    table = read_table(path, sheet=sheet, decimal=decimal, encoding=encoding)
    table, grouping, group_note = unused_columns.select_group(table, group_column, group)
    data = None if column is None else table.column(column)
    marks = runout_column is not None or runout_mark is not None
    tallies = None if marks or count_column is not None else _counts.find_tallies(table, data)
    if not (tallies or marks) and (pair := _counts.find_life_columns(table, data)):
        rows = _read_two_columns(table, pair, count_column, multiplier)
    elif tallies:
        rows = _read_life_table(table, data, *tallies, grouping, multiplier)
    else:
        counts = _counts.find_counts(table, count_column, [data, *grouping])
        bounds = _lives.find_bounds(table, data, [counts, *grouping])
        status = _runouts.find_runout_column(table, runout_column, [data, counts, *bounds])
        rows = _read_list(table, data, bounds, [status, counts, *grouping], runout_mark, multiplier)

    lives, data = rows.lives, rows.used[0]
    assert data is not None
    _lives.warn_of_notes(table)
    exact = rows.last_intact == lives.values
    if exact.all():
        _lives.warn_of_unmarked(lives.values, rows.runout, table.file)
    read_as = {"Column": data.name, "Unit": lives.unit or "not stated"}
    read_as |= {"Values": f"{rows.count.sum():,}", **rows.notes}
    if between := rows.count[~exact & ~rows.runout].sum():
        read_as["Between inspections"] = f"{between:,} failures"
    read_as |= conversions(lives.converted)
    used = [c for c in table.columns if any(c.name == u.name for u in (*rows.used, *grouping) if u)]
    read_as |= group_note | unused_columns.report_unused(table, used, _CONSEQUENCES) | table.read_as
    with naming(table.file):
        return Sample(
            lives.values,
            rows.runout,
            count=rows.count,
            last_intact=rows.last_intact,
            name=data.name,
            unit=lives.unit,
            read_as=read_as,
        )


def _read_list(
    table: Table,
    data: Column | None,
    bounds: list[Column],
    taken: list[Column | None],
    mark: str | None,
    multiplier: float | None,
) -> _Rows:
    """Read a table with a row for each specimen, or for each group of like specimens.

    `taken` has the column of run-out marks, that of counts, and any that name the groups.
    """
    status, counts = taken[:2]
    if bounds:
        lives, intact = _lives.read_bounds(bounds[0], bounds[1], multiplier)
        data, left = bounds[1], np.zeros(len(table), bool)
    else:
        if data is None:
            _counts.refuse_counts_as_lives(data := table.find("sample", exclude=taken))
        if data in (status, counts):
            problem = f"{table.file}: values, counts and run-outs need a column each."
            raise InputError(problem, code="conflicting-keys", key="column")
        if _runouts.says_interval(status):
            raise missing_column(
                f"{table.file} marks lives as intervals, but has one column of them. Give each a "
                'column headed "from" and one headed "to".'
            )
        if not (size := data.filled):
            raise missing_column(
                f"{table.file}, {data.title} holds no numbers. Choose another column."
            )
        beside = [column.filled for column in (status, counts) if column]
        if not table.data_columns(exclude=[data, status]) or max(beside, default=0) > size:
            size = len(data)  # beside a specimen's name or mark, an empty cell is a hole
        plain, left = _lives.without_less_than(data.first(size))
        lives = _lives.read_lives(plain, multiplier)
        intact = lives.values
    runout, how = _runouts.read_runouts(table, status, mark, lives.marked, intervals=True)
    left = left | np.resize(_runouts.left_censored(status), left.size)
    count = _counts.counts_in(counts, runout.size)
    notes = {"Run-outs": f"{count[runout].sum():,}, {how}" if how else "none marked"}
    if counts:
        notes["Counts"] = counts.name
    if bounds:
        notes["Last seen intact"] = bounds[0].name
    intact = np.where(runout, lives.values, np.where(left, 0, intact))
    return _Rows(lives, runout, count, intact, [data, status, counts, *bounds], notes)


def _read_two_columns(
    table: Table, pair: list[Column], count_key: str | int | None, multiplier: float | None
) -> _Rows:
    """Read the failures' lives from one column, and the suspensions' from another."""
    if count_key is not None:
        warn_of_no_effect("count_column", table.file, "which lists each life")
    parts, staggered = [], _counts.find_staggered_columns(table, None)
    for column in pair:
        kept = ~np.isnan(column.numbers(allow_holes=True))
        column.require([not text.startswith("#") for text in column.texts()], "a number")
        if not staggered and not kept[: column.filled].all():
            problem = "the number is missing. Fill it in, or move the cells below it up."
            raise column.error(int(np.argmin(kept)), problem)
        rows = np.asarray(column.rows)[kept]
        filled = replace(column, cells=column.cells[kept], rows=rows)
        parts.append(_lives.read_lives(filled, multiplier))
    failed, stopped = parts
    seconds = units.seconds_in(failed.unit), units.seconds_in(stopped.unit)
    if not (seconds[0] and seconds[1]) or multiplier:
        _counts.refuse_different_units(
            *(replace(c, unit=p.unit) for c, p in zip(pair, parts, strict=True))
        )
    if failed.converted and not (stopped.converted or stopped.unit):
        problem = f"{table.file}: {pair[1].title} may not share the scale of {pair[0].title}."
        raise ambiguous(f"{problem} Give ", Key("multiplier"), ".")
    factor = seconds[1] / seconds[0] if seconds[0] and seconds[1] else 1.0
    values = np.concatenate([failed.values, stopped.values * factor])
    runout = np.arange(values.size) >= failed.values.size
    notes = {"Run-outs": f"{runout.sum():,}, in {pair[1].title}"}
    count = np.ones(values.size, np.int64)
    return _Rows(replace(failed, values=values), runout, count, values, [*pair], notes)


def _read_life_table(
    table: Table,
    data: Column | None,
    failed: Column,
    stopped: Column | None,
    grouping: list[Column],
    multiplier: float | None,
) -> _Rows:
    """Read a row for each time or interval, with its numbers of failures and suspensions."""
    taken = [failed, stopped, *grouping]
    if bounds := _lives.find_bounds(table, data, taken):
        data, (lives, intact) = bounds[1], _lives.read_bounds(bounds[0], bounds[1], multiplier)
    else:
        data = data or table.find("times", exclude=taken)
        lives = _lives.read_lives(data, multiplier)
        inspected = data.says("inspection", "inspections", "inspected", "readout")
        intact = _lives.inspection_before(lives.values) if inspected else lives.values
    failures = _counts.counts_in(failed, len(table), allow_holes=True)
    survivors = 0 * failures
    if stopped:
        survivors = _counts.counts_in(stopped, len(table), allow_holes=True)
    else:
        warn(
            DataWarning,
            f"{table.file} counts failures and no suspensions, so every part is taken to have "
            "failed. If some are still running, add a column of suspensions.",
            code="unmarked-runouts",
        )
    count, values = np.concatenate([failures, survivors]), np.tile(lives.values, 2)
    runout = np.append(lives.marked, np.ones(len(table), bool))
    if not count.any():
        raise InputError(
            f"{table.file} counts no specimens. Check {failed.title}.", code="too-few-data"
        )
    names = " and ".join(c.name for c in taken[:2] if c)
    notes = {"Run-outs": f"{count[runout].sum():,}", "Counts": names}
    intact = np.where(runout, values, np.tile(intact, 2))
    return _Rows(
        replace(lives, values=values), runout, count, intact, [data, *taken, *bounds], notes
    )
