"""Crack growth by Paris' law, from a threshold to fracture. Source: Paris and Erdogan (1963).

Units must agree: with stresses in MPa and sizes in mm, K is in MPa√mm and C in mm per cycle at
ΔK = 1.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from fatiguekit import check
from fatiguekit.check import Array, Values
from fatiguekit.damage.crack_geometry import (
    Geometry,
    all_sizes_at,
    centre_crack,
    edge_crack,
    first_size_at,
    unit_intensity,
)
from fatiguekit.damage.crack_load import CrackLoad, cycles_per_second
from fatiguekit.damage.crack_order import Zones
from fatiguekit.display import Displayable
from fatiguekit.errors import InputError, RangeWarning, warn
from fatiguekit.loads.cycles import Cycles
from fatiguekit.loads.spectrum import Spectrum
from fatiguekit.messages import Key

__all__ = ["CrackGrowth", "ParisLaw", "centre_crack", "crack_growth", "edge_crack"]

EXPONENT_BOUNDS = 1.0, 12.0
_SMALLEST = 1e-9
"""The smallest crack that is followed, as a share of the critical size."""


@dataclass(frozen=True)
class ParisLaw:
    """da/dN = C ΔK^m while ΔK is above `threshold_range`. The part breaks at K = `toughness`.

    `unit` is that of stress in these constants; a load in another is converted. `fitted_range` is
    the least and the greatest ΔK at which the law was measured; use far outside it is warned of.

    Args:
        coefficient: C, in the unit of length a cycle at ΔK = 1. Crack sizes take that unit.
        exponent: Paris' exponent, from 1 to 12, no unit.
        toughness, threshold_range, fitted_range: in the unit of stress × √length, such as MPa√mm.
        unit: of stress, such as "MPa".

    >>> law = ParisLaw(5e-13, 3, toughness=2000, unit="MPa")
    >>> round(crack_growth(law, Cycles.from_amplitudes(50, mean=50)).critical_size, 1)
    127.3
    """

    coefficient: float
    exponent: float
    toughness: float = field(kw_only=True)
    threshold_range: float = field(default=0.0, kw_only=True)
    unit: str = field(default="", kw_only=True)
    fitted_range: tuple[float, float] | None = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        check.one_positive("coefficient", self.coefficient)
        check.scalar("exponent", check.between("exponent", self.exponent, *EXPONENT_BOUNDS))
        check.one_positive("toughness", self.toughness)
        check.one_non_negative("threshold_range", self.threshold_range)
        if self.fitted_range is not None:
            ends = check.positive("fitted_range", self.fitted_range)
            if ends.shape != (2,) or ends[0] > ends[1]:
                rule = " must be two values of ΔK, the lesser first."
                raise InputError(Key("fitted_range"), rule, code="wrong-shape")


@dataclass(frozen=True, eq=False)
class _GrowthModel:
    """All that a growth curve is made from, so that it can be made again at another stress."""

    law: ParisLaw
    load: CrackLoad
    geometry: Geometry
    size_limit: float

    def growth(self, stress: float = 1.0, unscaled: CrackGrowth | None = None) -> CrackGrowth:
        """The curve with all stresses times `stress`. The `unscaled` one shortens a search."""
        law, load, geometry = self.law, self.load, self.geometry
        breaking, start = law.toughness / (stress * load.peak_stress), None
        if unscaled is not None and unscaled._intensity is not None:
            below = int(np.searchsorted(np.maximum.accumulate(unscaled._intensity), breaking))
            start = unscaled.size[below - 1] if below else None
        critical = first_size_at(geometry, breaking, self.size_limit, start)
        # Even steps in ln a, finer over the last two decades, where the geometry factor bends.
        size = critical * np.append(
            np.geomspace(_SMALLEST, 0.01, 4000)[:-1], np.geomspace(0.01, 1, 3000)
        )
        jumps = all_sizes_at(geometry, size, law.threshold_range / (stress * load.steps))
        size = np.union1d(size, jumps)
        intensity = stress * unit_intensity(geometry, size)
        log_slowness = np.log(size) - law.exponent * np.log(intensity) - np.log(law.coefficient)
        middle = np.sqrt(intensity[1:] * intensity[:-1])
        moment = load.moment_above(law.threshold_range / middle)
        with np.errstate(divide="ignore", over="ignore"):
            cycles = np.exp(log_slowness[:-1] - np.log(moment))
            cycles *= special.exprel(np.diff(log_slowness)) * np.diff(np.log(size))
            remaining = np.append(np.cumsum(cycles[::-1])[::-1], 0)
        remaining = np.where(remaining < 1e100, remaining, np.inf)
        return CrackGrowth(critical, size, remaining, _model=self, _intensity=middle)


@dataclass(frozen=True, eq=False)
class CrackGrowth(Displayable):
    """The cycles `remaining` before fracture at each `size`; infinite for a crack that stops.

    Those are at the load's mean rate of growth. `life` and `size_after` follow the order of its
    cycles, from the start of a pass.

    Args:
        critical_size, size: in the law's unit of length.
        remaining: in cycles.

    >>> growth = crack_growth(ParisLaw(5e-13, 3, toughness=2000), Cycles.from_amplitudes(50))
    >>> round(growth.critical_size)
    509
    """

    critical_size: float
    size: Array = field(repr=False)
    remaining: Array = field(repr=False)
    _model: _GrowthModel | None = field(default=None, kw_only=True, repr=False)
    _intensity: Array | None = field(default=None, kw_only=True, repr=False)
    """K under unit stress, from each size to the next."""

    @property
    def cycles_per_second(self) -> float | None:
        """The rate of a spectrum, or of cycles with a duration. Every cycle counts, noise too."""
        return None if self._model is None else cycles_per_second(self._model.load.load)

    def life(self, initial_size: ArrayLike) -> Values:
        """Cycles from each initial size to fracture.

        Args:
            initial_size: in the law's unit of length.

        >>> growth = crack_growth(ParisLaw(5e-13, 3, toughness=2000), Cycles.from_amplitudes(50))
        >>> round(growth.life(1.0), -3)
        687000.0
        """
        return check.plain(self._life(self._checked_size(initial_size), np.array(1.0)))

    def size_after(self, initial_size: ArrayLike, cycles: ArrayLike) -> Values:
        """The size of a crack after some cycles; the critical size once it has broken the part.

        A crack that never breaks the part is given its initial size.

        Args:
            initial_size: in the law's unit of length, as the result is.
            cycles: the load applied, in cycles.

        >>> growth = crack_growth(ParisLaw(5e-13, 3, toughness=2000), Cycles.from_amplitudes(50))
        >>> round(growth.size_after(1.0, 3.6e5), 1)
        4.0
        """
        start, count = check.broadcast(
            initial_size=self._checked_size(initial_size),
            cycles=check.non_negative("cycles", cycles),
        )
        return check.plain(self._size_after(start, np.array(1.0), count))

    def _checked_size(self, initial_size: ArrayLike) -> Array:
        size = check.positive("initial_size", initial_size)
        rule = f"below the critical size, {self.critical_size:.4g}, which breaks at the first peak"
        check.require("initial_size", size, size < self.critical_size, rule)
        rule = f"at least {self.size[0]:.3g}, a billionth of the critical size"
        check.require("initial_size", size, size >= self.size[0], rule)
        if size.size:
            self._warn_if_extrapolated(float(np.median(size)))
        return size

    def _life(self, size: Array, speed: Array) -> Array:
        """The life of a crack that grows `speed` times as fast as the law has it."""
        left = self._remaining_at(size)
        return left / speed if self._zones is None else self._zones.life(left, speed)

    def _size_after(self, size: Array, speed: Array, cycles: Array) -> Array:
        left, zones = self._remaining_at(size), self._zones
        later = left - speed * cycles if zones is None else zones.life_left(left, speed, cycles)
        return np.where(later < left, self._size_at(later), size)

    def _remaining_at(self, size: Array) -> Array:
        """The life left at each size, at the load's mean rate. `_size_at` is its inverse."""
        moving = np.isfinite(self.remaining)
        sizes, left = self.size[moving], self.remaining[moving]
        inside = np.interp(np.log(np.maximum(size, self.size[0])), np.log(sizes), left)
        return np.where(np.maximum(size, self.size[0]) >= sizes[0], inside, np.inf)

    def _size_at(self, remaining: Array) -> Array:
        moving = np.isfinite(self.remaining)
        return np.exp(np.interp(-remaining, -self.remaining[moving], np.log(self.size[moving])))

    @cached_property
    def _zones(self) -> Zones | None:
        """The zones of size that follow the load's order; None if it has no order."""
        model, moving = self._model, np.isfinite(self.remaining[1:])
        if model is None or self._intensity is None or not model.load.clocks:
            return None
        least = model.law.threshold_range / self._intensity[moving]
        return model.load.clocks.zones(least, self.remaining[1:][moving])

    def _warn_if_extrapolated(self, size: float) -> None:
        """Warn if most of the life is outside `fitted_range`. Ranges count by their growth."""
        if self._model is None or self._intensity is None or not self._model.law.fitted_range:
            return
        law, (low, high) = self._model.law, self._model.law.fitted_range
        cells = np.isfinite(self.remaining[:-1]) & (self.size[1:] > size)
        if not cells.any():
            return
        whole, above_low, above_high = (
            self._model.load.moment_above(max(level, law.threshold_range) / self._intensity[cells])
            for level in (0, low, high)
        )
        spent = self.remaining[:-1][cells] - self.remaining[1:][cells]
        outside = 1 - np.average((above_low - above_high) / whole, weights=spent)
        if outside > 0.5:
            warn(
                RangeWarning,
                f"Paris' law was fitted over ΔK from {low:.3g} to {high:.3g}, but {outside:.0%} of "
                f"the life of a crack of size {size:.3g} is spent outside that range. The life is "
                "extrapolated: measure paths at the ΔK of the service.",
                code="extrapolated-growth-law",
                key="paths",
            )


def crack_growth(
    law: ParisLaw,
    load: Cycles | Spectrum,
    geometry: Geometry = 1.0,
    *,
    peak_stress: float | None = None,
    method: str = "dirlik",
    mean: float = 0.0,
    mixed: bool = False,
    critical_size: float | None = None,
) -> CrackGrowth:
    """Integrate da/dN = C (Y √(πa) ΔS)^m over a load that repeats.

    Ranges with ΔK up to the threshold count as zero. The whole of a range counts, in compression
    too. Cycles act in the order given, or evenly `mixed`, as those of a histogram should. A
    spectrum's ranges are those of the spectral `method`, about its `mean`, and its cycles are its
    peaks.

    The crack is critical when `peak_stress` takes K to the toughness, or at `critical_size` if
    that is smaller. By default `peak_stress` is the highest stress among the cycles. A spectrum
    has no highest, so it needs one. `peak_stress` and `mean` are in the law's unit.

    Args:
        law: a ParisLaw, whose unit of length the crack sizes take.
        load: cycles or a spectrum, in its own unit of stress.
        geometry: the factor Y, no unit: a number, or a function of the crack size.
        peak_stress, mean: in the law's unit of stress.
        method: for a spectrum, as in `spectral_damage_rate`.
        mixed: ignore the order of the cycles.
        critical_size: in the law's unit of length.

    >>> law = ParisLaw(5e-13, 3, toughness=2000)
    >>> growth = crack_growth(law, Cycles.from_amplitudes(50, mean=50))
    >>> round(growth.critical_size, 1), round(growth.life(1.0), -2)
    (127.3, 654700.0)
    """
    ranges = CrackLoad(load, law.exponent, law.unit, peak_stress, method, mean=mean, mixed=mixed)
    most = np.inf if critical_size is None else check.one_positive("critical_size", critical_size)
    return _GrowthModel(law, ranges, geometry, most).growth()
