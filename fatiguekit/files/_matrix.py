"""A range-mean matrix: stresses down one side, means along the other, and cycles in the cells."""

import re
from dataclasses import replace

import numpy as np

from fatiguekit import units
from fatiguekit.check import Array
from fatiguekit.errors import InputError
from fatiguekit.files import _bins, _stresses
from fatiguekit.files.faults import ambiguous, naming, unsupported
from fatiguekit.files.formats import Column, Table
from fatiguekit.files.formats.cells import Notation, around_number, holds_value
from fatiguekit.files.table import conversions
from fatiguekit.headings import bare_unit
from fatiguekit.loads.cycles import Cycles

_SIZE = r"\b(?:ranges?|amplitudes?|amp|schwingbreite)\b"
_MEAN = r"\b(?:means?|mittel\w*)\b"
_NAMED = re.compile(r"(?:mean|range|amplitude)s?(?: stress)?[ _=:]*(.+)", re.I)


def read_matrix(table: Table, stress_is: str | None) -> tuple[Cycles, dict[str, str]] | None:
    """The cells that hold cycles, row by row; None if the table is no matrix."""
    side, *body = table.columns
    sums = "total", "sum"
    total = [c for c in body if c.is_called(*sums) or c.texts()[0].casefold() in sums]
    body = [column for column in body if column not in total]
    if len(body) < 2:
        return None
    # A row of bare numbers above the cells was taken for data, and any other for the header.
    corner = side.texts()[0]
    in_cells = _level(corner, side) is None and not holds_value(corner) and len(side) > 1
    labels = [column.texts()[0] if in_cells else column.heading for column in body]
    if in_cells and all(column.heading for column in body):
        return None
    across = np.array([_level(label, side) for label in labels], dtype=float)
    if not (np.all(np.diff(across) > 0) or np.all(np.diff(across) < 0)):
        return None
    side, *body = (
        replace(c, cells=c.cells[in_cells:], rows=c.rows[in_cells:]) for c in (side, *body)
    )
    down = np.array([_level(text, side) for text in side.texts()], dtype=float)
    if np.isnan(down).all():
        return None
    side.require(np.isfinite(down), "a number, or a class such as 10-20")

    beside = f"{corner * in_cells} {side.heading}".strip()
    above = " ".join(c.heading for c in body)
    titles = " ".join(text for row, text in table.skipped.items() if row < side.rows[0])
    words = f"{beside} {above} {titles}".casefold().replace("_", " ")
    if re.search(r"\bfrom\b.*\bto\b", words) and not re.search(_SIZE, words):
        raise unsupported(
            f"{table.file} is a from-to matrix, whose counts may be cycles or half cycles. Export "
            "it by range and mean."
        )
    means_down = _means_are_down(beside, down, across, table.file)
    if not re.search(_SIZE, words) and stress_is is None:
        problem = "is a matrix that does not say whether it is by amplitude or by range."
        raise ambiguous(f"{table.file} {problem} ", _stresses.SAY_WHICH)
    unit = _unit_in(f"{beside} {above} {titles} {labels[0]}", table.file)
    counts = np.column_stack([_counts(column) for column in body])
    sizes, means = np.meshgrid(down, across, indexing="ij")[:: -1 if means_down else 1]
    if sizes.min() < 0:
        problem = "a range or an amplitude is negative. Check the corner cell."
        raise InputError(f"{table.file}: {problem}", code="bad-cell")
    size_word = " ".join(dict.fromkeys(re.findall(_SIZE, words))).replace("es", "e")
    named = replace(side, name=size_word or "stress", heading=size_word)
    amplitude, halved = _stresses.as_amplitudes(sizes, named, stress_is)
    halves = bool(re.search(r"half[ -]?cycles|reversals", words))
    filled = counts > 0
    notes = {
        "Stress": f"{size_word or stress_is}, "
        + ("along the top" if means_down else "down the side"),
        "Mean": "down the side" if means_down else "along the top",
        "Unit": unit or "not stated",
        "Cycles": f"a matrix of {down.size} by {across.size}, as {filled.sum():,} unordered blocks",
    }
    notes |= conversions(halved, "half cycles halved" * halves)
    if total:
        notes["Columns not used"] = "the totals"
    count = counts[filled] / (2 if halves else 1)
    with naming(table.file):
        return Cycles.from_amplitudes(amplitude[filled], count, means[filled], unit=unit), notes


def _level(label: str, column: Column) -> float | None:
    """The stress that a row or a column stands for: "50", "50 MPa", "Mean 50" or "40-60"."""
    label = re.sub(r"\s*[(\[][^\d]*[)\]]$", "", label)
    if named := _NAMED.fullmatch(label):
        label = named[1]
    if edges := _bins.edges_of(label, column.notation):
        return sum(edges) / 2
    before, number, after = around_number(label) or ("", "", "")
    if before or (after and not units.is_unit(after)):
        return None
    value = column.notation.number(number)
    return Notation().number(number) if value is None else value


def _means_are_down(corner: str, down: Array, across: Array, file: str) -> bool:
    """Whether the means go down the side.

    The corner names the side first, as in "Range / Mean", and only means can be negative.
    """
    corner = corner.casefold().replace("_", " ")
    size, mean = re.search(_SIZE, corner), re.search(_MEAN, corner)
    if (down.min() < 0) != (across.min() < 0) and bool(size) == bool(mean):
        return bool(down.min() < 0)
    if not (size or mean):
        raise ambiguous(
            f"{file} is a matrix that does not say which side has the means. Write "
            '"Range \\ Mean" or "Mean \\ Range" in its corner, with the left side first.'
        )
    return bool(mean and (not size or mean.start() < size.start()))


def _unit_in(text: str, file: str) -> str:
    """The one unit that the headings and titles name, if any."""
    bracketed = [bare_unit(part) for part in re.findall(r"[(\[][^()\[\]]+[)\]]", text)]
    bare = [word for word in re.split(r"[\s,\\_]+", text) if units.stress_factor(word, "Pa")]
    found = {units.spelling(u): u for u in (*bracketed, *bare) if units.is_unit(u)}
    found = {key: unit for key, unit in found.items() if not re.search("cycles|reversals", key)}
    if len(found) > 1:
        raise ambiguous(f"{file} names the units {' and '.join(found.values())}. Give one.")
    return next(iter(found.values()), "")


def _counts(column: Column) -> Array:
    """The cycles in one column of the matrix. An empty cell has none."""
    values = np.nan_to_num(column.numbers(allow_holes=True))
    column.require([not text.startswith("#") for text in column.texts()], "a number")
    column.require((values >= 0) & (values < 1e30), "from 0 to 1e30")
    return values
