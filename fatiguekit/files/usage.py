"""A usage spectrum from a table with a row for each condition."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from fatiguekit import check, limits, units
from fatiguekit.check import Array
from fatiguekit.errors import InputError, concerning
from fatiguekit.files import unused_columns
from fatiguekit.files.faults import ambiguous, missing_column, naming, unsupported
from fatiguekit.files.formats import Column, Table
from fatiguekit.files.source import Source, file_reader
from fatiguekit.files.table import read_table
from fatiguekit.messages import Key, Setting, listing
from fatiguekit.reliability.retirement import NormalLoad, Usage, WeibullLoad
from fatiguekit.reliability.retirement.usage import SHARE_TOLERANCE

__all__ = ["read_usage"]

Row = Mapping[str, Any]

# A heading takes the first role that it has a word of, so "peak load (95 %)" is no share.
_WORDS = {
    "flown_hours": ("flown", "recorded"),
    "slope": ("slope", "shape", "beta", "β"),
    "characteristic": ("characteristic", "eta", "η"),
    "peak": ("peak", "95"),
    "minimum": ("minimum", "delta", "δ"),
    "deviation": ("deviation", "sd", "std", "stdev", "stddev"),
    "mean": ("mean", "average"),
    "share": ("share", "shares", "fraction", "percent", "percentage", "time", "usage", "xi", "ξ"),
}
_LOADS = ("peak", "characteristic", "minimum", "mean", "deviation")
_FORMS = "A Weibull load has a peak or a characteristic, and a normal one a mean and a deviation."


@file_reader
def read_usage(
    path: Source,
    *,
    cycles_per_hour: float,
    slope: float | None = None,
    normalise: bool = False,
    sheet: str | int | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Usage:
    """Read a usage spectrum. Columns are known by their headings, and rows may mix two kinds.

    Each row has a `share`. A Weibull row has a `peak` (its 95th percentile) or a
    `characteristic`, a `slope` unless the argument gives it, and perhaps a `minimum`. A normal
    row has a `mean` and a `deviation`. Shares sum to 1 or to 100, unless `normalise` is set.

    Args:
        path: a file, or a pandas Series or DataFrame. Units are read from its headings.
        cycles_per_hour: load cycles per hour of use.
        slope: the Weibull shape of rows that give none, no unit.
        normalise: divide the shares by their sum.
        sheet: of a workbook, by name or index from 0.
        decimal, encoding: of a text file, such as "," and "cp1252"; by default detected.

    >>> from fatiguekit.files.source import Upload
    >>> table = Upload("a.csv", b"Name,Share,Peak [psi]\\nTurn,20,900\\nCruise,80,400\\n")
    >>> usage = read_usage(table, cycles_per_hour=18000, slope=4)
    >>> usage.names, usage.shares.tolist(), usage.unit
    (('Turn', 'Cruise'), [0.2, 0.8], 'psi')
    """
    table = read_table(path, sheet=sheet, decimal=decimal, encoding=encoding)
    rows, unit, _ = read_conditions(table, slope=slope, normalise=normalise)
    with naming(table.file):
        return usage_from(rows, cycles_per_hour, slope=slope, normalise=normalise, unit=unit)


def read_conditions(
    table: Table, *, slope: float | None, normalise: bool, unit: str = ""
) -> tuple[list[dict[str, Any]], str, dict[str, str]]:
    """The rows under the keys of a study, their unit, and what each column was taken for.

    The loads are turned into `unit`, or else into that of the file's first column of loads.
    """
    with concerning(file=table.file):
        limits.refuse_above(limits.CONDITIONS, len(table), f"Rows in {table.file}", "Merge some.")
        found = _roles(table)
        stated = [found[role].unit for role in _LOADS if role in found and _has_unit(found[role])]
        unit = unit or next(iter(stated), "")
        values = {role: _numbers(role, column, unit) for role, column in found.items()}
        values["share"] = _shares(found["share"], values["share"], normalise)
    others = [c for c in table.columns if c not in found.values() and any(c.texts())]
    kind = next((c for c in others if c.says("distribution")), None)
    label = next((c for c in others if c is not kind and not c.is_numeric), None)
    for column in others:
        if column.is_numeric and not column.is_label:
            column.warn("was not used.", code="unused-column")
    names, kinds = (column.texts() if column else [""] * len(table) for column in (label, kind))

    rows = []
    for index, line in enumerate(found["share"].rows):
        row = {role: float(v[index]) for role, v in values.items() if not np.isnan(v[index])}
        with concerning(file=table.file, prefix=f"{table.file}, row {line}: "):
            family = "normal" if isinstance(load_from(row, slope), NormalLoad) else "weibull"
            if kinds[index].strip().casefold() not in ("", family):
                problem = f"the distribution cannot be {kinds[index]!r:.40}. {_FORMS}"
                raise InputError(problem, code="bad-cell")
        rows.append({**row, "name": names[index][:300]})
    read_as = {role.replace("_", " ").capitalize(): c.heading for role, c in found.items()}
    read_as |= unused_columns.report_unused(table, [*found.values(), kind, label])
    if foreign := set(stated) - {unit}:
        read_as["Converted"] = f"the loads, from {' and '.join(sorted(foreign))} to {unit}"
    elif unit and not stated:
        read_as["Unit"] = f"none stated; taken as {unit}"
    return rows, unit, read_as | table.read_as


def usage_from(
    rows: Sequence[Row], cycles_per_hour: float, *, slope: float | None, normalise: bool, unit: str
) -> Usage:
    """The usage of rows that have the keys of a study. A fault is named by its row, from 1."""
    loads, shares = [], []
    for index, row in enumerate(rows):
        with concerning(f"conditions.{index}", prefix=f"Row {index + 1} of the conditions: "):
            if "share" not in row:
                raise InputError(Key("share"), " is missing.", code="missing-key")
            shares.append(check.one_non_negative("share", row["share"]))
            check.non_negative("flown_hours", row.get("flown_hours", 0))
            loads.append(load_from(row, slope))
    total = sum(shares) if normalise and any(shares) else 1.0
    names = [row.get("name", "") for row in rows]
    return Usage(
        loads, np.divide(shares, total), cycles_per_hour=cycles_per_hour, names=names, unit=unit
    )


def load_from(row: Row, slope: float | None) -> NormalLoad | WeibullLoad:
    """The load of one row. The cells that are filled in say which kind it is."""
    given = [key for key in (*_LOADS, "slope") if key in row]
    if given == ["mean", "deviation"]:
        return NormalLoad(row["mean"], row["deviation"])
    if {"mean", "deviation"} & row.keys() or not {"peak", "characteristic"} & row.keys():
        has = listing(given) if given else "no load"
        raise InputError("it has ", has, f". {_FORMS}", code="conflicting-keys")
    own_slope, minimum = row.get("slope", slope), row.get("minimum", 0.0)
    if own_slope is None:
        remedy = "Give it in the row, or once for all rows."
        raise InputError(Key("slope"), f" is missing. {remedy}", code="missing-key")
    if "characteristic" not in row:
        return WeibullLoad.from_peak(row["peak"], own_slope, minimum)
    load = WeibullLoad(row["characteristic"], own_slope, minimum)
    if "peak" in row:
        implied = WeibullLoad.from_peak(row["peak"], own_slope, minimum).characteristic
        if abs(implied / load.characteristic - 1) > 0.005:
            raise InputError(
                f"a peak of {row['peak']:g} at slope {own_slope:g} means a characteristic of "
                f"{implied:.6g}, not {load.characteristic:g}. Give one of the two.",
                code="conflicting-keys",
                key="peak",
            )
    return load


def _roles(table: Table) -> dict[str, Column]:
    """The column of each key of a condition, by its heading."""
    found: dict[str, Column] = {}
    for column in table.columns:
        role = next((role for role, words in _WORDS.items() if column.says(*words)), None)
        names_rows = column.says("name", "condition", "regime") and not column.is_numeric
        if role is None or names_rows or column.says("damage"):
            continue
        if role in _LOADS and column.says("range", "ranges", "peak to peak"):
            raise unsupported(
                f"{table.file}, {column.title}: loads must be amplitudes. Halve the ranges, and "
                "rename the column."
            )
        if role in found:
            raise ambiguous(
                f"{table.file}: both {found[role].title} and {column.title} could be the {role}. "
                "Rename or delete one."
            )
        found[role] = column
    spare = [c for c in table.matching("amplitude", "alternating") if c not in found.values()]
    if spare and "mean" in found:
        raise ambiguous(
            f"{table.file}: beside {spare[0].title}, {found['mean'].title} looks like a mean "
            "stress, but would be read as the mean amplitude. Keep only the amplitudes, headed "
            "mean and deviation."
        )
    if "share" not in found or not {"peak", "characteristic", "mean"} & found.keys():
        raise missing_column(
            f"{table.file} needs a column headed share, and one headed peak, characteristic or "
            f"mean. Its columns were read as: {', '.join(map(repr, table.names)):.600}."
        )
    return found


def _has_unit(column: Column) -> bool:
    """Whether its brackets hold a unit, and not a remark as in "Peak (95 %)"."""
    return bool(column.unit) and "95" not in column.unit and units.is_unit(column.unit)


def _numbers(role: str, column: Column, unit: str) -> Array:
    """A column's numbers, with loads in `unit` and times in hours. An empty cell is NaN."""
    values = column.numbers(allow_holes=role != "share")
    column.require(~(values < 0), "zero or more")
    for index, text in enumerate(column.texts()):
        if text.startswith("#"):
            raise column.error(index, f"{text!r:.40} is not a number. Correct or empty the cell.")
    if role == "flown_hours":
        return values * ((units.seconds_in(column.unit) or 3600) / 3600)
    if role not in _LOADS or not _has_unit(column) or column.unit == unit:
        return values
    factor = units.stress_factor(column.unit, unit)
    if factor is None and column.unit.casefold() != unit.casefold():
        raise InputError(
            f"{column.file}, {column.title} is in {column.unit}, which cannot be turned into "
            f"{unit}. Give all loads in one unit.",
            code="unit-mismatch",
        )
    return values * (factor or 1.0)


def _shares(column: Column, shares: Array, normalise: bool) -> Array:
    """The shares as fractions, if they sum to 100. Otherwise they must sum to 1, or be weights."""
    total = shares.sum()
    if abs(total / 100 - 1) <= SHARE_TOLERANCE:
        return shares / 100
    if abs(total - 1) > SHARE_TOLERANCE and not (normalise and total):
        raise InputError(
            f"{column.file}, {column.title}: the shares must sum to 1 or to 100, but sum to ",
            (f"{total:.8g}. Correct them, or set ", Setting("normalise", True), " for weights."),
            code="out-of-range",
        )
    return shares
