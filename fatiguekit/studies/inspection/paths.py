"""Crack paths: the measured ones with their fit, and a few simulated ones for illustration."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import special

from fatiguekit import limits
from fatiguekit.check import Array
from fatiguekit.damage.crack_fit import CrackPaths, ParisFit, fit_paris
from fatiguekit.damage.crack_geometry import unit_intensity
from fatiguekit.damage.cracks import ParisLaw, crack_growth
from fatiguekit.errors import InputError, concerning
from fatiguekit.files.crack_paths import MILLIMETRES, read_crack_paths
from fatiguekit.loads.cycles import Cycles
from fatiguekit.reliability.inspection import CrackedPart
from fatiguekit.studies.context import Context
from fatiguekit.studies.inspection.schema import PathsSection
from fatiguekit.studies.sections.keys import converted, reader_options

_CURVES_DRAWN, _PARTS_DRAWN = 60, 24


class FittedPaths(NamedTuple):
    """Measured crack paths in the study's unit of length, their fit, and its curves, a row each."""

    paths: CrackPaths
    fit: ParisFit
    cycles: Array
    size: Array


def fit_paths(section: PathsSection, context: Context, unit: str) -> FittedPaths:
    with concerning("paths", file=section.file):
        section.warn_of_unused_width("paths")
        keys = "size_column", "cycles_column", "specimen_column", "multiplier"
        read = read_crack_paths(context.file(section.file), **reader_options(section, *keys))
        limits.refuse_above(
            limits.CRACK_READINGS, read.size.size, "Crack readings", "Thin them out."
        )
        if read.unit and read.unit not in MILLIMETRES:
            message = f"{section.file} has sizes in {read.unit}. Give them in {unit}."
            raise InputError(message, code="unit-mismatch", key="file")
        factor = MILLIMETRES[read.unit or unit] / MILLIMETRES[unit]
        size, read_as = read.size * factor, read.read_as | converted(read.unit, unit, factor)
        paths = CrackPaths(read.specimen, read.cycles, size, unit=unit, read_as=read_as)
        fit = fit_paris(paths, section.stress_range, section.geometry_factor())
        return FittedPaths(paths, fit, *_fitted_curves(section, paths, fit))


def _fitted_curves(section: PathsSection, paths: CrackPaths, fit: ParisFit) -> tuple[Array, Array]:
    """The cycles and the sizes along the fitted path of each specimen, a row each."""
    geometry, stress = section.geometry_factor(), section.stress_range
    highest = 1.001 * stress * float(unit_intensity(geometry, paths.size).max())
    law = ParisLaw(fit.coefficient, fit.exponent, toughness=highest)
    growth = crack_growth(law, Cycles.from_amplitudes(stress / 2, mean=stress / 2), geometry)
    cycles, sizes = [], []
    for name, coefficient in list(fit.coefficients.items())[:_CURVES_DRAWN]:
        n, a = paths.cycles[paths.specimen == name], paths.size[paths.specimen == name]
        sizes.append(np.linspace(a[n.argmin()], a.max(), 25))
        left = growth.life(sizes[-1]) * fit.coefficient / coefficient
        cycles.append(n.min() + left[0] - left)
    return np.array(cycles), np.array(sizes)


class SamplePaths(NamedTuple):
    """Paths of a few cracks, a row each: as served, and as they would go on if not `found`."""

    served_cycles: Array
    served_size: Array
    undetected_cycles: Array
    undetected_size: Array
    found: NDArray[np.bool_]


def sample_paths(
    part: CrackedPart, detection: Callable[[Array], Array], inspections: Array, life: float
) -> SamplePaths:
    """The paths in a few new parts, always the same ones, with every uncertain factor at one."""
    random, growth = np.random.default_rng(0), part.growth
    ranks = (random.permutation(_PARTS_DRAWN)[:, None] + 0.5) / _PARTS_DRAWN
    start = np.clip(part.initial_size.ppf(ranks), growth.size[0], growth.critical_size * (1 - 1e-9))
    spread = np.sqrt(np.log1p(part.coefficient_cv**2))
    speed = np.exp(spread * special.ndtri(np.sort(ranks, axis=0)))
    breaks = growth._life(start, speed)

    def size_at(cycles: Array) -> Array:
        return growth._size_after(start, speed, cycles)

    # A crack is found at the first inspection where the chance of having missed it all along
    # falls below a number drawn for it.
    missed = np.cumprod(1 - detection(size_at(inspections)), axis=1)
    seen = (missed < random.random((_PARTS_DRAWN, 1))) & (inspections < breaks)
    found = np.where(seen, inspections, np.inf).min(axis=1, initial=np.inf, keepdims=True)
    end = np.minimum(breaks, life)
    stop, share = np.minimum(found, end), 1 - np.linspace(1, 0, 20) ** 2
    served, undetected = stop * share, stop + (end - stop) * share
    return SamplePaths(
        served, size_at(served), undetected, size_at(undetected), np.isfinite(found[:, 0])
    )
