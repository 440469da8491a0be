"""A sequence of load blocks from a file: an amplitude and a number of cycles in each row."""

import re
from dataclasses import dataclass, field
from typing import Literal

from fatiguekit import _checks as check
from fatiguekit import units
from fatiguekit._checks import Array
from fatiguekit.errors import DataWarning, InputError, warn
from fatiguekit.files import _lives, sn_tests
from fatiguekit.files.formats import Column, Table
from fatiguekit.files.source import Source
from fatiguekit.files.table import read_table
from fatiguekit.loads.cycles import Cycles

__all__ = ["Blocks", "read_blocks"]

_COUNT = ("count", "counts", "repeats", "repetitions", "occurrences", "anzahl", "zyklen")
_RUNNING = ("cumulative", "cum", "exceedance", "exceedances", "exceeded", "running")
_MINIMUM = ("min", "minimum", "smin", "σmin", "valley", "lower", "unterspannung")


@dataclass(frozen=True, eq=False)
class Blocks:
    """The blocks in the file's order, with their stresses in `unit`."""

    cycles: Cycles
    unit: str
    read_as: dict[str, str] = field(repr=False)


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

    The stress is an amplitude, a range, or a maximum beside a minimum. `stress_is` and
    `multiplier` replace what the headings say, as in `read_sn_tests`.

    >>> from fatiguekit.files.source import Upload
    >>> blocks = read_blocks(Upload("a.csv", b"Range (MPa),Cycles\\n800,100\\n500,2000\\n"))
    >>> blocks.cycles.amplitude.tolist(), blocks.cycles.count.tolist()
    ([400.0, 250.0], [100.0, 2000.0])
    """
    if stress_is is not None:
        check.choice("stress_is", stress_is, ("amplitude", "range"))
    table = read_table(path, sheet=sheet, decimal=decimal, encoding=encoding)
    stress = None if stress_column is None else table.column(stress_column, "stress_column")
    steps = [c for c in table.columns if c.is_called("block", "blockno", "step", "level", "order")]
    counts = cycles_of(table, cycles_column, [stress, *steps])
    if counts.says(*_RUNNING):
        raise InputError(f"{table.file}: {counts.title} is a running total. Give each block's own.")
    count, multiplied = counted(counts, multiplier)
    rest = table.data_columns(exclude=[counts, *steps])
    highs, lows, means = (
        [c for c in rest if c.says(*words) and c is not stress]
        for words in (sn_tests._MAXIMUM, _MINIMUM, sn_tests._MEAN)
    )

    if stress is None and len(highs) == len(lows) == 1:
        stress, high, low = highs[0], highs[0].numbers(), _in_unit_of(highs[0], lows[0])
        stress.require(high >= low, f"no less than {lows[0].title}")
        amplitude, mean = high / 2 - low / 2, high / 2 + low / 2
        halved, told = "", {"Stress": f"from {lows[0].name} to {stress.name}"}
    else:
        others = [c for c in rest if c not in means and not c.says(*sn_tests._OTHER)]
        named = [c for c in others if sn_tests._is_stress(c)]
        stress = stress or table.only(named or others, "stress", "stress_column")
        if stress is counts:
            raise InputError(f"{table.file}: the stress and the cycles need a column each.")
        if len(means) > 1:
            raise InputError(f"{table.file} has {len(means)} columns of mean stress. Keep one.")
        amplitude, halved = sn_tests._amplitudes(stress, stress_is)
        mean = _in_unit_of(stress, means[0]) if means else 0 * amplitude
        told = {"Stress": stress.name, "Mean": means[0].name if means else "none; taken as zero"}
        if not means and (unused := [c for c in rest if c.says("ratio") or c.is_called("r")]):
            message = f"{unused[0].title} was not used, and the means are taken as zero."
            warn(DataWarning, f"{table.file}: {message} Give a column of mean stress.")
    told |= {"Unit": stress.unit or "not stated", "Cycles": counts.name}
    if converted := "; ".join(filter(None, [halved, multiplied])):
        told["Converted"] = converted
    cycles = Cycles.from_amplitudes(amplitude, count, mean, unit=stress.unit)
    return Blocks(cycles, stress.unit, told | table.read_as)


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
        factor, why = check.one_positive("multiplier", multiplier), "as given"
    elif units.seconds_in(column.unit):
        raise InputError(
            f"{column.file}: {column.title} is in {column.unit}, not in cycles. Give multiplier=, "
            "the number of cycles that 1 in the column stands for."
        )
    else:
        factor, why = _lives._multiplier(column)
    return values * factor, f"{column.name} times {factor:,.10g}, {why}" if factor != 1 else ""


def _in_unit_of(stress: Column, other: Column) -> Array:
    alike = other.unit in ("", stress.unit)
    factor = 1.0 if alike else units.stress_factor(other.unit, stress.unit)
    if factor is None:
        raise InputError(f"{stress.file}: give {other.title} and {stress.title} in one unit.")
    return other.numbers() * factor
