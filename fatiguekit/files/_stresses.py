"""Columns of stress: the words in their headings, and amplitudes from ranges or classes."""

import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fatiguekit import check, units
from fatiguekit.check import Array
from fatiguekit.errors import InputError
from fatiguekit.files import _bins
from fatiguekit.files.faults import ambiguous, naming, unsupported, warn_about, warn_of_no_effect
from fatiguekit.files.formats import Column, Table
from fatiguekit.messages import Option, Setting, listing

AMPLITUDE = ("amplitude", "amp", "ampl", "alternating", "sa", "s a", "σa", "σ a", "sigma a")
RANGE = ("range", "delta", "δ", "δσ", "δs", "δε", "ds", "dsigma", "sr", "s r", "schwingbreite")
PEAK_TO_PEAK = ("peak to peak", "pk pk", "p p", "double amplitude")
MAXIMUM = ("max", "maximum", "smax", "σmax", "peak", "upper", "oberspannung")
MINIMUM = ("min", "minimum", "smin", "σmin", "valley", "lower", "unterspannung")
MEAN = ("mean", "sm", "s m", "σm", "σ m", "sigma m", "mittelspannung")
OTHER = (*MEAN, "min", "minimum", "smin", "σmin", "ratio", "ultimate", "yield", "uts", "modulus")
_STRESS = ("stress", "sigma", "σ", "s", "spannung", "load", "strain", "force", "smax", "σmax")
_CLASS = ("bin", "bins", "class", "edge", "edges", "klasse")
_LIMIT = ("bound", "limit")
_SIZES = (*RANGE, *AMPLITUDE)
SAY_WHICH = "Set ", Setting("stress_is", "amplitude"), " or ", Option("stress_is", "range"), "."


def checked_options(file: str, stress_is: str | None, multiplier: float | None) -> float | None:
    """Check these two arguments of a reader, and return the multiplier."""
    with naming(file):
        if stress_is is not None:
            check.choice("stress_is", stress_is, ("amplitude", "range"))
        return None if multiplier is None else check.one_positive("multiplier", multiplier)


def is_stress(column: Column) -> bool:
    return bool(units.stress_factor(column.unit, "Pa")) or column.says(*_STRESS, *_SIZES)


def as_amplitudes(values: Array, column: Column, kind: str | None) -> tuple[Array, str]:
    """The amplitudes, and a note if they were halved. With no `kind`, the heading decides."""
    if (kind or _kind_by_heading(column)) == "range":
        return values / 2, f"{column.name} halved, from range to amplitude"
    return values, ""


def _kind_by_heading(column: Column) -> str:
    """Whether the heading is that of a "range" or of an "amplitude"."""
    if column.says("log", "lg", "ln"):
        raise unsupported(f"{column.file}: {column.title} holds logarithms. Save the stresses.")
    half = column.says("half", "semi") or re.search(r"/\s*2\b", column.heading)
    ranged = column.says(*RANGE) or "∆" in column.heading
    doubled = column.says(*PEAK_TO_PEAK) or re.match(r"2\s?[*·]?(s|σ|sigma)_?a", column.name, re.I)
    if ranged and column.says(*AMPLITUDE) and not (half or doubled):
        problem = f"{column.file}: {column.heading!r} speaks of both an amplitude and a range. "
        raise ambiguous(problem, SAY_WHICH)
    if (ranged or doubled) and not half:
        return "range"
    if column.says(*MAXIMUM) and not column.says(*AMPLITUDE):
        warn_about(
            column.file,
            f"{column.heading!r} is a maximum stress, and is used as the amplitude. That holds "
            "only at R = −1: otherwise save (1 − R)/2 times it. A B-life study takes it as it is, ",
            ("with ", listing(["stress_is", "ratio"]), "."),
            code="maximum-as-amplitude",
        )
    return "amplitude"


class BlockStress(NamedTuple):
    """Each block's amplitude, and its mean if the same `columns` give it, with notes."""

    amplitude: Array
    mean: Array | None
    columns: list[Column]
    note: str
    converted: str


def block_stress(
    table: Table, rest: list[Column], stress: Column | None, kind: str | None, counted_rows: int
) -> BlockStress:
    """Read the blocks' stress from the column `stress`, or else find it among the `rest`.

    `kind` is the reader's `stress_is`, and `counted_rows` is the number of rows with cycles.
    """
    pair = _bins.find_edges(rest)
    classed = [c for c in rest if c.says(*_SIZES, *_CLASS)]
    if edges := _bins.find_edges(classed):
        centred = [c for c in classed if c.says("centre", "center", "mid", "midpoint")]
        if stress in edges or not (stress or centred):
            return _between_edges(*edges, kind)
        stress = stress or centred[0]
    highs, lows = ([c for c in rest if c.says(*w)] for w in (MAXIMUM, MINIMUM))
    if stress is None and (len(highs) == len(lows) == 1 or (pair and len(rest) == 2)):
        lower, upper = (lows[0], highs[0]) if len(highs) == len(lows) == 1 else pair or rest
        high, low = upper.numbers(), _in_unit_of(upper, lower)
        bare = kind is not None or upper.is_called("max", "maximum", "to", "upper", "high")
        if _bins.are_classes(low, high, or_apart=bare) and low.min() >= 0:
            return _between_edges(lower, upper, kind)
        if not upper.says("to"):  # a cycle may go from its peak to its valley
            upper.require(high >= low, f"no less than {lower.title}")
        if kind is not None:
            warn_of_no_effect("stress_is", table.file, "which has both extremes")
        note = f"from {lower.name} to {upper.name}"
        amplitude, mean = np.abs(high / 2 - low / 2), high / 2 + low / 2
        return BlockStress(amplitude, mean, [upper, lower], note, "")

    others = [c for c in rest if not c.says(*OTHER) or c in classed]
    named = [c for c in others if is_stress(c)]
    named = [c for c in named if c in classed and c.says(*_SIZES)] or named  # before a maximum
    stress = stress or table.only(named or others, "stress", "stress_column")
    if _bins.is_labelled(stress):
        low, high = _bins.labelled_edges(stress)
        stress.require(low >= 0, "zero or more")
        return _at_centres((low + high) / 2, [stress], kind)
    values = stress.numbers()
    stress.require(values >= 0, "zero or more")
    if stress.says("edge", "edges") and counted_rows == values.size - 1:  # as numpy.histogram gives
        return _at_centres((values[:-1] + values[1:]) / 2, [stress], kind)
    upper_edge = stress in classed and stress.says(*_bins.UPPER) and stress.says(*_CLASS, *_LIMIT)
    if upper_edge or (stress in classed and stress.says(*_bins.LOWER, "edge", "edges")):
        return _at_centres(_bins.centres_from(stress, values, upper_edge), [stress], kind)
    amplitude, halved = as_amplitudes(values, stress, kind)
    return BlockStress(amplitude, None, [stress], stress.name, halved)


def _between_edges(lower: Column, upper: Column, kind: str | None) -> BlockStress:
    """The stress of classes that are given by a column for each edge."""
    high, low = upper.numbers(), _in_unit_of(upper, lower)
    lower.require(low >= 0, "zero or more")
    upper.require(high >= low, f"no less than {lower.title}")
    return _at_centres(low / 2 + high / 2, [upper, lower] if upper.unit else [lower, upper], kind)


def _at_centres(centres: Array, columns: list[Column], kind: str | None) -> BlockStress:
    """The stress of classes, taken at their centres. The first of `columns` has the unit."""
    names = " and ".join(sorted(column.name for column in columns))
    heading = " ".join(column.heading for column in columns)
    both = replace(columns[0], name="each centre", heading=heading)
    if kind is None and not both.says(*_SIZES, *PEAK_TO_PEAK):
        raise ambiguous(
            f"{both.file}: the classes in {names} may be of amplitudes or of ranges. ",
            (SAY_WHICH, " If they are the extremes of cycles, save their ranges and means."),
        )
    if kind is None and not both.says(*RANGE, *PEAK_TO_PEAK):
        kind = "amplitude"
    amplitude, halved = as_amplitudes(centres, both, kind)
    return BlockStress(amplitude, None, columns, f"bins by {names}, taken at their centres", halved)


def means_of(stress: Column, means: list[Column]) -> Array:
    """The mean stresses in the unit of `stress`, from one column or from two of edges."""
    if len(means) == 2 and (pair := _bins.find_edges(means)):
        return _in_unit_of(stress, pair[0]) / 2 + _in_unit_of(stress, pair[1]) / 2
    if len(means) > 1:
        raise ambiguous(f"{stress.file} has {len(means)} columns of mean stress. Keep one.")
    column = means[0]
    if _bins.is_labelled(column):
        column = replace(column, cells=np.mean(_bins.labelled_edges(column), axis=0))
    return _in_unit_of(stress, column)


def _in_unit_of(stress: Column, other: Column) -> Array:
    """The numbers of the `other` column, in the unit of `stress`."""
    alike = other.unit in ("", stress.unit)
    factor = 1.0 if alike else units.stress_factor(other.unit, stress.unit)
    if factor is None:
        problem = f"{stress.file}: give {other.title} and {stress.title} in one unit."
        raise InputError(problem, code="unit-mismatch")
    return other.numbers() * factor
