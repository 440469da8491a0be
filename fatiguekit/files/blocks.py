"""Load blocks from a file: a sequence, a histogram or a range-mean matrix."""

from __future__ import annotations

import re
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from fatiguekit import check, units
from fatiguekit.check import Array
from fatiguekit.display import Displayable
from fatiguekit.errors import InputError
from fatiguekit.files import _bins, _lives, _matrix, _stresses, unused_columns
from fatiguekit.files._stresses import MAXIMUM, MEAN, MINIMUM, block_stress, means_of
from fatiguekit.files.faults import missing_column, naming, unsupported, warn_of_no_effect
from fatiguekit.files.formats import Column, Table
from fatiguekit.files.source import Source, file_reader, name_of
from fatiguekit.files.table import conversions, read_table
from fatiguekit.loads.cycles import Cycles

__all__ = ["Blocks", "read_blocks"]

_COUNT = ("count", "counts", "repeats", "repetitions", "occurrences", "anzahl", "zyklen")
_RUNNING = ("cumulative", "cum", "exceedance", "exceedances", "exceeded", "exceeding", "running")


@dataclass(frozen=True, eq=False)
class Blocks(Displayable):
    """The blocks in the file's order, with their stresses in `unit`.

    Args:
        cycles, unit: the blocks as Cycles, and their unit of stress.
        read_as: what a reader understood of the file, in words.

    >>> import pandas as pd
    >>> read_blocks(pd.DataFrame({"Range (MPa)": [800, 500], "Cycles": [100, 2000]})).unit
    'MPa'
    """

    cycles: Cycles
    unit: str
    read_as: dict[str, str] = field(repr=False)


@file_reader
def read_blocks(
    path: Source,
    *,
    stress_column: str | int | None = None,
    cycles_column: str | int | None = None,
    stress_is: Literal["amplitude", "range"] | None = None,
    multiplier: float | None = None,
    sheet: str | int | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Blocks:
    """Read each block's stress and cycles, and its mean stress if a column is so headed.

    The stress is an amplitude, a range, or a maximum beside a minimum. The classes of a
    histogram or a range-mean matrix are taken at their centres. `stress_is` and `multiplier`
    replace what the headings say, as in `read_sn_tests`.

    Args:
        path: a file, or a pandas Series or DataFrame. Units are read from its headings.
        stress_column, cycles_column: a name or an index from 0; by default found by heading.
        stress_is: "amplitude" or "range"; by default as the heading says.
        multiplier: the cycles for each one in the file, no unit; such as 1000.
        sheet: of a workbook, by name or index from 0.
        decimal, encoding: of a text file, such as "," and "cp1252"; by default detected.

    >>> from fatiguekit.files.source import Upload
    >>> blocks = read_blocks(Upload("a.csv", b"Range (MPa),Cycles\\n800,100\\n500,2000\\n"))
    >>> blocks.cycles.amplitude.tolist(), blocks.cycles.count.tolist()
    ([400.0, 250.0], [100.0, 2000.0])
    """
    multiplier = _stresses.checked_options(name_of(path), stress_is, multiplier)
    table = read_table(path, sheet=sheet, decimal=decimal, encoding=encoding)
    if matrix := _matrix.read_matrix(table, stress_is):
        for key, value in (("stress_column", stress_column), ("cycles_column", cycles_column)):
            if value is not None:
                warn_of_no_effect(key, table.file, "which is a matrix")
        cycles, read_as = matrix
        if multiplier is not None:
            with naming(table.file):
                cycles = replace(cycles, count=cycles.count * multiplier)
            read_as["Cycles"] += f", times {multiplier:,.10g}"
        return Blocks(cycles, cycles.unit, read_as | table.read_as)

    stress = None if stress_column is None else table.column(stress_column, "stress_column")
    steps = [c for c in table.columns if c.is_called("block", "blockno", "step", "level", "order")]
    counts = _whole_and_half(table, cycles_column) or [
        find_cycles(table, cycles_column, [stress, *steps])
    ]
    if counts[0].says(*_RUNNING):
        raise unsupported(
            f"{table.file}: {counts[0].title} is a running total. Give each block's own."
        )
    if stress in counts:
        problem = f"{table.file}: the stress and the cycles need a column each."
        raise InputError(problem, code="conflicting-keys", key="stress_column")
    rest = table.data_columns(exclude=[*counts, *steps])
    rest += [c for c in table.columns if c not in rest and _bins.is_labelled(c)]
    means = [c for c in rest if c.says(*MEAN) and c is not stress]
    size = block_stress(
        table, [c for c in rest if c not in means], stress, stress_is, counts[0].filled
    )
    stress, rows = size.columns[0], size.amplitude.size
    parts = [read_cycles(c.first(rows), multiplier) for c in counts]
    read_as = {"Stress": size.note}
    if size.mean is not None:
        mean, means = size.mean, []
    else:
        mean = means_of(stress, means)[:rows] if means else np.zeros(rows)
        read_as["Mean"] = " to ".join(column.name for column in means) or "none; taken as zero"
        for column in [] if means else [c for c in rest if c not in size.columns]:
            implies_mean = column.says("ratio", *MAXIMUM, *MINIMUM) or column.is_called("r")
            if implies_mean and not column.says("range", "amplitude"):
                message = "was not used, and the means are taken as zero."
                column.warn(f"{message} Give a column of mean stress.", code="unused-column")
    read_as |= {
        "Unit": stress.unit or "not stated",
        "Cycles": " plus ".join(c.name for c in counts),
    }
    read_as |= conversions(size.converted, *(note for _, note in parts))
    used = [*size.columns, *counts, *means]
    read_as |= unused_columns.report_unused(table, used, unused_columns.OF_BLOCKS)
    count = np.sum([values for values, _ in parts], axis=0)
    with naming(table.file):
        cycles = Cycles.from_amplitudes(size.amplitude, count, mean, unit=stress.unit)
    return Blocks(cycles, stress.unit, read_as | table.read_as)


def _whole_and_half(table: Table, key: str | int | None) -> list[Column]:
    """A column of whole cycles and one of half cycles, which add up."""
    whole, half = table.matching("full cycles", "whole cycles"), table.matching("half cycles")
    whole = whole or [column for column in table.columns if column.is_called("cycles")]
    return [*whole, *half] if key is None and len(whole) == len(half) == 1 and whole != half else []


def find_cycles(table: Table, key: str | int | None, exclude: list[Column | None]) -> Column:
    """The column of cycles. It is known by its heading, never by its values."""
    if key is not None:
        return table.column(key, "cycles_column")
    numeric = table.data_columns(exclude)
    named = [
        c
        for c in numeric
        if (c.says(*_COUNT) or c.is_called("n", "ni") or re.search("cycle", c.heading, re.I))
        and not units.stress_factor(c.unit, "Pa")
        and not re.search(r"(/|per )\s*cycle", c.heading, re.I)
    ]
    if not named and len(numeric) == 1:
        raise missing_column(
            f"{table.file} has no column headed as cycles. Add one, or head it so."
        )
    return table.only(named or numeric, "cycles", "cycles_column")


def read_cycles(column: Column, multiplier: float | None) -> tuple[Array, str]:
    """The cycles, zero or more, and a note if they were multiplied out."""
    values = column.numbers()
    column.require((values >= 0) & (values < 1e30), "from 0 to 1e30")
    if multiplier is not None:
        with naming(column.file):
            factor, why = check.one_positive("multiplier", multiplier), "as given"
    else:
        _lives.refuse_time_as_cycles(column)
        factor, why = _lives.multiplier_of(column)
        if factor == 1 and column.says("half") and "cycle" not in column.heading.casefold():
            factor, why = 0.5, "since they are half cycles"
        in_percent = re.search(r"(?<![\d\s])\s*%", column.heading)
        if in_percent or column.says("percent", "fraction", "share"):
            message = f"holds shares, which are taken as cycles, so a pass has {values.sum():g}. "
            column.warn(message, _lives.GIVE_MULTIPLIER, code="unclear-multiplier")
    return values * factor, f"{column.name} times {factor:,.10g}, {why}" if factor != 1 else ""
