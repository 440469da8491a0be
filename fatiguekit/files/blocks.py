"""Load blocks from a file: a sequence, a histogram or a range-mean matrix."""

import re
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from fatiguekit import check, units
from fatiguekit.check import Array
from fatiguekit.display import Displayable
from fatiguekit.errors import DataWarning, InputError, warn
from fatiguekit.files import _bins, _lives, _matrix, sn_tests, unused_columns
from fatiguekit.files._block_stress import MINIMUM, means_of, size_of
from fatiguekit.files.formats import Column, Table
from fatiguekit.files.source import Source, file_reader, name_of, naming
from fatiguekit.files.table import read_table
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
    with naming(name_of(path)):
        if stress_is is not None:
            check.choice("stress_is", stress_is, ("amplitude", "range"))
        if multiplier is not None:
            multiplier = check.one_positive("multiplier", multiplier)
    table = read_table(path, sheet=sheet, decimal=decimal, encoding=encoding)
    if matrix := _matrix.read_matrix(table, stress_is):
        for key, value in (("stress_column", stress_column), ("cycles_column", cycles_column)):
            if value is not None:
                warn(DataWarning, f"{key} has no effect on {table.file}, which is a matrix.")
        cycles, told = matrix
        if multiplier is not None:
            with naming(table.file):
                cycles = replace(cycles, count=cycles.count * multiplier)
            told["Cycles"] += f", times {multiplier:,.10g}"
        return Blocks(cycles, cycles.unit, told | table.read_as)

    stress = None if stress_column is None else table.column(stress_column, "stress_column")
    steps = [c for c in table.columns if c.is_called("block", "blockno", "step", "level", "order")]
    counts = _whole_and_half(table, cycles_column) or [
        cycles_of(table, cycles_column, [stress, *steps])
    ]
    if counts[0].says(*_RUNNING):
        raise InputError(
            f"{table.file}: {counts[0].title} is a running total. Give each block's own."
        )
    if stress in counts:
        raise InputError(f"{table.file}: the stress and the cycles need a column each.")
    rest = table.data_columns(exclude=[*counts, *steps])
    rest += [c for c in table.columns if c not in rest and _bins.is_labelled(c)]
    means = [c for c in rest if c.says(*sn_tests._MEAN) and c is not stress]
    size = size_of(table, [c for c in rest if c not in means], stress, stress_is, counts[0].filled)
    stress, rows = size.columns[0], size.amplitude.size
    parts = [counted(replace(c, cells=c.cells[:rows]), multiplier) for c in counts]
    told = {"Stress": size.told}
    if size.mean is not None:
        mean, means = size.mean, []
    else:
        mean = means_of(stress, means)[:rows] if means else np.zeros(rows)
        told["Mean"] = " to ".join(column.name for column in means) or "none; taken as zero"
        for column in [] if means else rest:
            telling = column.says("ratio", *sn_tests._MAXIMUM, *MINIMUM) or column.is_called("r")
            if telling and column not in size.columns and not column.says("range", "amplitude"):
                message = f"{column.title} was not used, and the means are taken as zero."
                warn(DataWarning, f"{table.file}: {message} Give a column of mean stress.")
    told |= {"Unit": stress.unit or "not stated", "Cycles": " plus ".join(c.name for c in counts)}
    if converted := "; ".join(filter(None, [size.converted, *(words for _, words in parts)])):
        told["Converted"] = converted
    told |= unused_columns.account(
        table, [*size.columns, *counts, *means], unused_columns.OF_BLOCKS
    )
    count = np.sum([values for values, _ in parts], axis=0)
    with naming(table.file):
        cycles = Cycles.from_amplitudes(size.amplitude, count, mean, unit=stress.unit)
    return Blocks(cycles, stress.unit, told | table.read_as)


def _whole_and_half(table: Table, key: str | int | None) -> list[Column]:
    """A column of whole cycles and one of half cycles, which add up."""
    whole, half = table.matching("full cycles", "whole cycles"), table.matching("half cycles")
    whole = whole or [column for column in table.columns if column.is_called("cycles")]
    return [*whole, *half] if key is None and len(whole) == len(half) == 1 and whole != half else []


def cycles_of(table: Table, key: str | int | None, exclude: list[Column | None]) -> Column:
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
        raise InputError(f"{table.file} has no column headed as cycles. Add one, or head it so.")
    return table.only(named or numeric, "cycles", "cycles_column")


def counted(column: Column, multiplier: float | None) -> tuple[Array, str]:
    """Cycles, zero or more, and in words how they were multiplied out."""
    values = column.numbers()
    column.require((values >= 0) & (values < 1e30), "from 0 to 1e30")
    if multiplier is not None:
        with naming(column.file):
            factor, why = check.one_positive("multiplier", multiplier), "as given"
    elif units.seconds_in(column.unit):
        raise InputError(
            f"{column.file}: {column.title} is in {column.unit}, not in cycles. Give multiplier=, "
            "the number of cycles that 1 in the column stands for."
        )
    else:
        factor, why = _lives._multiplier(column)
        if factor == 1 and column.says("half") and "cycle" not in column.heading.casefold():
            factor, why = 0.5, "since they are half cycles"
        if re.search(r"(?<![\d\s])\s*%", column.heading) or column.says(
            "percent", "fraction", "share"
        ):
            warn(
                DataWarning,
                f"{column.file}: {column.title} holds shares, which are taken as cycles, so a pass "
                f"has {values.sum():g}. Give multiplier=, the cycles that 1 stands for.",
            )
    return values * factor, f"{column.name} times {factor:,.10g}, {why}" if factor != 1 else ""
