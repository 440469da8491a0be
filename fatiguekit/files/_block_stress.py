"""The stresses of load blocks: amplitudes, ranges, extremes or the classes of a histogram."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fatiguekit import units
from fatiguekit.check import Array
from fatiguekit.errors import DataWarning, InputError, warn
from fatiguekit.files import _bins, sn_tests
from fatiguekit.files.formats import Column, Table

_CLASS = ("bin", "bins", "class", "edge", "edges", "klasse")
_LIMIT = ("bound", "limit")
_SIZES = (*sn_tests._RANGE, *sn_tests._AMPLITUDE)
MINIMUM = ("min", "minimum", "smin", "σmin", "valley", "lower", "unterspannung")


class Size(NamedTuple):
    """The size of each block's cycles, with their means if the same columns give them."""

    amplitude: Array
    mean: Array | None
    columns: list[Column]
    told: str
    converted: str


def size_of(
    table: Table, rest: list[Column], stress: Column | None, kind: str | None, counted_rows: int
) -> Size:
    pair = _bins.pair_in(rest)
    classed = [c for c in rest if c.says(*_SIZES, *_CLASS)]
    if edges := _bins.pair_in(classed):
        centred = [c for c in classed if c.says("centre", "center", "mid", "midpoint")]
        if stress in edges or not (stress or centred):
            return _between(*edges, kind)
        stress = stress or centred[0]
    highs, lows = ([c for c in rest if c.says(*w)] for w in (sn_tests._MAXIMUM, MINIMUM))
    if stress is None and (len(highs) == len(lows) == 1 or (pair and len(rest) == 2)):
        lower, upper = (lows[0], highs[0]) if len(highs) == len(lows) == 1 else pair or rest
        high, low = upper.numbers(), _in_unit_of(upper, lower)
        bare = kind is not None or upper.is_called("max", "maximum", "to", "upper", "high")
        if _bins.adjoin(low, high, or_apart=bare) and low.min() >= 0:
            return _between(lower, upper, kind)
        if not upper.says("to"):  # a cycle may go from its peak to its valley
            upper.require(high >= low, f"no less than {lower.title}")
        if kind is not None:
            warn(DataWarning, f"stress_is has no effect on {table.file}, which has both extremes.")
        told = f"from {lower.name} to {upper.name}"
        return Size(np.abs(high / 2 - low / 2), high / 2 + low / 2, [upper, lower], told, "")

    others = [c for c in rest if not c.says(*sn_tests._OTHER) or c in classed]
    named = [c for c in others if sn_tests._is_stress(c)]
    named = [c for c in named if c in classed and c.says(*_SIZES)] or named  # before a maximum
    stress = stress or table.only(named or others, "stress", "stress_column")
    if _bins.is_labelled(stress):
        low, high = _bins.labelled_edges(stress)
        stress.require(low >= 0, "zero or more")
        return _centred((low + high) / 2, [stress], kind)
    values = stress.numbers()
    stress.require(values >= 0, "zero or more")
    if stress.says("edge", "edges") and counted_rows == values.size - 1:  # as numpy.histogram gives
        return _centred((values[:-1] + values[1:]) / 2, [stress], kind)
    upper_edge = stress in classed and stress.says(*_bins.UPPER) and stress.says(*_CLASS, *_LIMIT)
    if upper_edge or (stress in classed and stress.says(*_bins.LOWER, "edge", "edges")):
        return _centred(_bins.centres_from(stress, values, upper_edge), [stress], kind)
    amplitude, halved = sn_tests._as_amplitudes(values, stress, kind)
    return Size(amplitude, None, [stress], stress.name, halved)


def _between(lower: Column, upper: Column, kind: str | None) -> Size:
    high, low = upper.numbers(), _in_unit_of(upper, lower)
    lower.require(low >= 0, "zero or more")
    upper.require(high >= low, f"no less than {lower.title}")
    return _centred(
        low / 2 + high / 2, [upper if upper.unit else lower, lower if upper.unit else upper], kind
    )


def _centred(centres: Array, columns: list[Column], kind: str | None) -> Size:
    names = " and ".join(sorted(column.name for column in columns))
    heading = " ".join(column.heading for column in columns)
    both = replace(columns[0], name="each centre", heading=heading)
    if kind is None and not both.says(*_SIZES, *sn_tests._FULL):
        raise InputError(
            f"{both.file}: the classes in {names} may be of amplitudes or of ranges. Give "
            'stress_is="amplitude" or stress_is="range". If they are the extremes of cycles, '
            "save their ranges and means instead."
        )
    if kind is None and not both.says(*sn_tests._RANGE, *sn_tests._FULL):
        kind = "amplitude"
    amplitude, halved = sn_tests._as_amplitudes(centres, both, kind)
    return Size(amplitude, None, columns, f"bins by {names}, taken at their centres", halved)


def means_of(stress: Column, means: list[Column]) -> Array:
    if len(means) == 2 and (pair := _bins.pair_in(means)):
        return _in_unit_of(stress, pair[0]) / 2 + _in_unit_of(stress, pair[1]) / 2
    if len(means) > 1:
        raise InputError(f"{stress.file} has {len(means)} columns of mean stress. Keep one.")
    column = means[0]
    if _bins.is_labelled(column):
        column = replace(column, cells=np.mean(_bins.labelled_edges(column), axis=0))
    return _in_unit_of(stress, column)


def _in_unit_of(stress: Column, other: Column) -> Array:
    alike = other.unit in ("", stress.unit)
    factor = 1.0 if alike else units.stress_factor(other.unit, stress.unit)
    if factor is None:
        raise InputError(f"{stress.file}: give {other.title} and {stress.title} in one unit.")
    return other.numbers() * factor
