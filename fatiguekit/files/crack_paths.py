"""Measured crack paths from a file: a specimen, its cycles and its crack size in each row."""

from __future__ import annotations

import re

import numpy as np

from fatiguekit import units
from fatiguekit.check import Array
from fatiguekit.damage.crack_fit import CrackPaths
from fatiguekit.errors import InputError
from fatiguekit.files import unused_columns
from fatiguekit.files.blocks import find_cycles, read_cycles
from fatiguekit.files.faults import naming
from fatiguekit.files.formats import Column, Table
from fatiguekit.files.source import Source, file_reader
from fatiguekit.files.table import conversions, read_table

__all__ = ["read_crack_paths"]

MILLIMETRES = {"mm": 1.0, "m": 1000.0, "cm": 10.0, "um": 1e-3, "in": 25.4}
_SPELLINGS = {
    "mm": r"mm|millimet(er|re)s?",
    "m": r"m|met(er|re)s?",
    "cm": r"cm|centimet(er|re)s?",
    "um": r"[uμ]m|microns?|micromet(er|re)s?",
    "in": r"in\.?|inch(es)?",
}
_SPECIMEN = ("specimen", "sample", "test", "path", "part", "unit", "probe", "coupon")
_SIZE = ("crack", "size", "length", "depth", "a", "risslänge")


@file_reader
def read_crack_paths(
    path: Source,
    *,
    size_column: str | int | None = None,
    cycles_column: str | int | None = None,
    specimen_column: str | int | None = None,
    multiplier: float | None = None,
    sheet: str | int | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> CrackPaths:
    """Read crack sizes against cycles. With no column of specimens, the file is one path.

    Cycles in thousands or millions are multiplied out, and a size headed "2a" is halved.

    Args:
        path: a file, or a pandas Series or DataFrame. Units are read from its headings.
        size_column, cycles_column, specimen_column: a name or an index from 0.
        multiplier: the cycles for each one in the file, no unit; such as 1000.
        sheet: of a workbook, by name or index from 0.
        decimal, encoding: of a text file, such as "," and "cp1252"; by default detected.

    >>> from fatiguekit.files.source import Upload
    >>> paths = read_crack_paths(Upload("a.csv", b"kcycles,Crack (mm)\\n0,9\\n40,11\\n"))
    >>> paths.cycles.tolist(), paths.size.tolist(), paths.unit
    ([0.0, 40000.0], [9.0, 11.0], 'mm')
    """
    table = read_table(path, sheet=sheet, decimal=decimal, encoding=encoding)
    size = None if size_column is None else table.column(size_column, "size_column")
    specimen = _specimen_column(table, specimen_column, size)
    counts = find_cycles(table, cycles_column, [size, specimen])
    if size is None:
        numeric = table.data_columns(exclude=[counts, specimen])
        named = [c for c in numeric if c.says(*_SIZE) or _length_unit(c) in MILLIMETRES]
        size = table.only(named or numeric, "crack size", "size_column")
    if size is counts or specimen in (size, counts):
        problem = f"{table.file}: specimen, cycles and size need a column each."
        raise InputError(problem, code="conflicting-keys", key="size_column")

    cycles, multiplied = read_cycles(counts, multiplier)
    sizes = size.numbers()
    size.require((sizes > 1e-30) & (sizes < 1e30), "above zero and below 1e30")
    names = np.full(len(table), "1")
    if specimen is not None:
        names = np.array(_one_spelling(specimen.texts(), cycles))
        specimen.require(names != "", "the name of a specimen")
    is_total_length = re.search(r"(?<![^\W_])2 ?a(?![^\W_])", size.heading)
    read_as = {
        "Size": size.name,
        "Unit": _length_unit(size) or "not stated",
        "Cycles": counts.name,
        "Specimens": f"{len(set(names)):,}" + (f", by {specimen.name}" if specimen else ""),
    }
    halved = f"{size.name} halved, from 2a to a" if is_total_length else ""
    read_as |= conversions(halved, multiplied)
    read_as |= unused_columns.report_unused(
        table, [size, counts, specimen], unused_columns.OF_PATHS
    )
    sizes = sizes / 2 if is_total_length else sizes
    read_as |= table.read_as
    with naming(table.file):
        return CrackPaths(names, cycles, sizes, unit=_length_unit(size), read_as=read_as)


def _one_spelling(texts: list[str], cycles: Array) -> list[str]:
    """The names, with those that differ only in typing made one unless they share a reading."""
    texts = [text[:100] for text in texts]
    read_at: dict[str, set[float]] = {}
    for text, at in zip(texts, cycles.tolist(), strict=True):
        read_at.setdefault(text, set()).add(at)
    firsts: dict[str, str] = {}
    names = {}
    for text, own in read_at.items():
        first = firsts.setdefault(unused_columns.label_key(text), text)
        names[text] = text if read_at[first] & own else first
        read_at[names[text]] |= own
    return [names[text] for text in texts]


def _specimen_column(table: Table, key: str | int | None, size: Column | None) -> Column | None:
    if key is not None:
        return table.column(key, "specimen_column")
    named = [
        c
        for c in table.columns
        if (c.says(*_SPECIMEN) or c.is_called("id"))
        and not (c is size or c.unit or re.search("cycle", c.heading, re.I))
    ]
    return table.only(named, "specimen", "specimen_column") if named else None


def _length_unit(column: Column) -> str:
    """The unit in its short spelling, or as the file has it if it is no known length."""
    words = re.split(r"[\s_]+", units.plain(column.unit or column.heading).casefold())
    for short, spellings in _SPELLINGS.items():
        if re.fullmatch(spellings, words[-1]):
            return short
    return column.unit
