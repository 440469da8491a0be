"""Results of constant-amplitude fatigue tests from files."""

from __future__ import annotations

import re
from typing import Literal

import numpy as np

from fatiguekit import units
from fatiguekit.check import Array
from fatiguekit.errors import InputError
from fatiguekit.files import _counts, _lives, _runouts, _stresses, unused_columns
from fatiguekit.files._stresses import AMPLITUDE, MAXIMUM, MEAN, OTHER, PEAK_TO_PEAK, RANGE
from fatiguekit.files.faults import naming, warn_about
from fatiguekit.files.formats import Column, Table, ask
from fatiguekit.files.source import Source, file_reader, name_of
from fatiguekit.files.table import conversions, read_table
from fatiguekit.material.sn_tests import SNTests
from fatiguekit.messages import Setting

_LIFE = ("life", "lives", "lifetime", "nf", "reversals", "lastspiele", "lastspielzahl", "zyklen")


@file_reader
def read_sn_tests(
    path: Source,
    *,
    stress_column: str | int | None = None,
    cycles_column: str | int | None = None,
    runout_column: str | int | None = None,
    runout_mark: str | None = None,
    stress_is: Literal["amplitude", "range"] | None = None,
    multiplier: float | None = None,
    count_column: str | int | None = None,
    group: str | None = None,
    group_column: str | int | None = None,
    sheet: str | int | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> SNTests:
    """Read each specimen's stress amplitude, its cycles, and whether it ran out.

    A stress range is halved, and lives in thousands or millions are multiplied out, where the
    headings say so; `stress_is` and `multiplier` replace what they say. `runout_mark` is the text
    of a run-out, for a column whose marks are unusual or could be read either way round.
    `group` picks one of several materials or series, or is "all" to pool them.

    Args:
        path: a file, or a pandas Series or DataFrame. Units are read from its headings.
        stress_column, cycles_column, runout_column: a name or an index from 0.
        count_column, group_column: likewise, for the specimens in a row and for their series.
        runout_mark: the text that marks a run-out.
        group: the material or series to keep, or "all".
        stress_is: "amplitude" or "range"; by default as the heading says.
        multiplier: the cycles for each one in the file, no unit; such as 1000.
        sheet: of a workbook, by name or index from 0.
        decimal, encoding: of a text file, such as "," and "cp1252"; by default detected.

    >>> from fatiguekit.files.source import Upload
    >>> tests = read_sn_tests(Upload("a.csv", b"Range (MPa),kcycles\\n400,85\\n200,>10000\\n"))
    >>> tests.stress.tolist(), tests.cycles.tolist(), tests.runout.tolist()
    ([200.0, 100.0], [85000.0, 10000000.0], [False, True])
    """
    multiplier = _stresses.checked_options(name_of(path), stress_is, multiplier)
    table = read_table(path, sheet=sheet, decimal=decimal, encoding=encoding)
    table, grouping, group_note = unused_columns.select_group(table, group_column, group)
    stress = None if stress_column is None else table.column(stress_column, "stress_column")
    cycles = None if cycles_column is None else table.column(cycles_column, "cycles_column")
    counts = _counts.find_counts(table, count_column, [stress, cycles, *grouping], strict=True)
    staggered = _counts.find_staggered_columns(table, cycles)
    status = _runouts.find_runout_column(table, runout_column, [stress, cycles, counts, *staggered])
    taken = [status, counts, *staggered, *grouping]
    cycles = (
        _counts.merged(*staggered) if staggered else cycles or _cycles_column(table, stress, taken)
    )
    stress = stress or _stress_column(table, cycles, taken)
    if stress is cycles or status in (stress, cycles):
        problem = f"{table.file}: stress, cycles and run-outs need a column each."
        raise InputError(problem, code="conflicting-keys", key="stress_column")
    if multiplier is None:
        _lives.refuse_time_as_cycles(cycles)

    values = stress.numbers()
    stress.require(values > 0, "above zero")
    amplitude, halved = _stresses.as_amplitudes(values, stress, stress_is)
    lives = _lives.read_lives(cycles, multiplier)
    runout, how = _runouts.read_runouts(table, status, runout_mark, lives.marked)
    count = _counts.counts_in(counts, len(table))
    _lives.warn_of_notes(table)
    _lives.warn_of_unmarked(lives.values, runout, table.file)
    if lives.values.max() < 1000 and multiplier is None:
        problem = "no life reaches 1,000 cycles. If they are in thousands, set "
        remedy = "; if a point parts the thousands, set ", Setting("decimal", ","), "."
        warn_about(table.file, problem, Setting("multiplier", 1000), remedy, code="short-lives")
    _warn_of_means(table, [stress, *grouping])
    read_as = {"Stress": stress.name, "Unit": stress.unit or "not stated", "Cycles": cycles.name}
    read_as["Run-outs"] = f"{runout.sum()}, {how}" if how else "none marked"
    read_as |= conversions(halved, lives.converted)
    if counts:
        read_as["Counts"] = f"{counts.name}: {count.sum():,} specimens"
    read_as |= group_note
    read_as |= unused_columns.report_unused(
        table, [stress, cycles, *taken], unused_columns.OF_TESTS
    )
    each = (np.repeat(column, count) for column in (amplitude, lives.values, runout))
    with naming(table.file):
        return SNTests(*each, unit=stress.unit, read_as=read_as | table.read_as)


def _cycles_column(table: Table, stress: Column | None, taken: list[Column | None]) -> Column:
    numeric = table.data_columns(exclude=[stress, *taken])
    named = [
        c
        for c in numeric
        if (c.says(*_LIFE) or c.is_called("n") or re.search("cycles?", c.heading, re.I))
        and not (units.stress_factor(c.unit, "Pa") or units.hertz_in(c.unit))
    ]
    if named:
        return table.only(named, "cycles", "cycles_column")
    if len(numeric) == 2 and not any(column.heading for column in numeric):
        return _unnamed_cycles_column(table, *numeric)
    return table.only([c for c in numeric if not _stresses.is_stress(c)], "cycles", "cycles_column")


def _unnamed_cycles_column(table: Table, first: Column, second: Column) -> Column:
    """Which of two columns with no names holds the lives: they are far larger, and vary more."""
    for cycles, stress in ((first, second), (second, first)):
        lives, levels = (_lives.read_lives(column, 1.0).values for column in (cycles, stress))
        if lives.max() > 10 * levels.max() and np.ptp(np.log(lives)) > np.ptp(np.log(levels)):
            return cycles
    problem = f"{table.file} has no header, and either column could hold the cycles."
    raise ask(table.file, problem, [first.name, second.name], "cycles_column")


def _stress_column(table: Table, cycles: Column, taken: list[Column | None]) -> Column:
    numeric = table.data_columns(exclude=[cycles, *taken])
    possible = [c for c in numeric if not c.says(*OTHER) and not c.is_called("r")]
    stresses = [column for column in possible if _stresses.is_stress(column)]
    unnamed = [column for column in possible if not column.heading]
    if numeric and not (stresses or unnamed):
        problem = f"{table.file} has no column that is plainly a stress amplitude or range."
        raise ask(table.file, problem, [column.name for column in numeric], "stress_column")
    # A maximum beside an amplitude or a range describes the same cycles.
    if any(column.says(*AMPLITUDE, *RANGE, *PEAK_TO_PEAK) for column in stresses):
        stresses = [
            c for c in stresses if not c.says(*MAXIMUM) or c.says(*PEAK_TO_PEAK)
        ] or stresses
    return table.only(stresses or unnamed, "stress", "stress_column")


def _warn_of_means(table: Table, used: list[Column]) -> None:
    """Warn of an unused column of mean stress or stress ratio that differs between tests."""
    for column in table.columns:
        is_mean = column.says(*MEAN, "ratio", "r value") or column.is_called("r")
        if column not in used and is_mean and len(set(column.texts()) - {""}) > 1:
            problem = "differs between the tests and was not used. One S-N curve holds for one "
            problem += "mean stress or one stress ratio: "
            column.warn(problem, unused_columns.CHOOSE_A_GROUP, code="unused-column")


def stated_ratios(table: Table, stress: str, stress_is: str) -> tuple[str, Array] | None:
    """The column that gives each test's stress ratio, or its mean or minimum, and those ratios.

    `stress_is` says whether the column `stress` is a "maximum", an "amplitude" or a "range".
    """
    given = table.column(stress)
    for column in table.data_columns([given]):
        is_ratio = column.says("stress ratio", "load ratio", "r value", "r ratio")
        is_ratio = is_ratio or column.is_called("r", "ratio")
        is_mean, is_least = column.says(*MEAN), column.says("min", "minimum", "smin", "σmin")
        if not (is_ratio or is_mean or is_least) or column.says("cycles", "life"):
            continue
        size, other = given.numbers(), column.numbers(allow_holes=True)
        if is_ratio:
            return column.title, other
        if stress_is == "maximum":
            return column.title, (2 * other - size if is_mean else other) / size
        stress_range = size if stress_is == "range" else 2 * size
        least = other - stress_range / 2 if is_mean else other
        with np.errstate(divide="ignore"):
            return column.title, least / (least + stress_range)
    return None
