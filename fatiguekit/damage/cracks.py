"""Crack growth by Paris' law, from a threshold to fracture.

Units must agree: with stresses in MPa and sizes in mm, K is in MPa√mm and C in mm per cycle at
ΔK = 1. Sources: Paris and Erdogan (1963); for the geometry factors, Feddersen's secant and the
fit in Tada, Paris and Irwin's handbook.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize, special

from fatiguekit import _checks as check
from fatiguekit._checks import Array, Values
from fatiguekit.damage._crack_load import CrackLoad
from fatiguekit.errors import InputError
from fatiguekit.loads.cycles import Cycles
from fatiguekit.loads.spectrum import Spectrum

__all__ = ["CrackGrowth", "ParisLaw", "centre_crack", "crack_growth", "edge_crack"]

Geometry: TypeAlias = float | Callable[[Array], ArrayLike]
"""Y in K = Y S √(πa): a number, or a function of an array of sizes."""

_SMALLEST = 1e-9
"""The smallest crack that is followed, as a share of the critical size."""


@dataclass(frozen=True)
class ParisLaw:
    """da/dn = C ΔK^b while ΔK is above `threshold_range`. The part breaks at K = `toughness`."""

    coefficient: float
    exponent: float
    toughness: float = field(kw_only=True)
    threshold_range: float = field(default=0.0, kw_only=True)

    def __post_init__(self) -> None:
        check.one_positive("coefficient", self.coefficient)
        check.scalar("exponent", check.between("exponent", self.exponent, 1, 12))
        check.one_positive("toughness", self.toughness)
        check.one_non_negative("threshold_range", self.threshold_range)


def centre_crack(width: float) -> Callable[[Array], Array]:
    """Y = √sec(πa/W), for a crack of length 2a across the middle of a plate in tension."""
    width = check.one_positive("width", width)

    def factor(size: Array) -> Array:
        angle = np.pi * check.non_negative("size", size) / width
        return np.where(angle < np.pi / 2, np.cos(np.minimum(angle, np.pi / 2)) ** -0.5, np.inf)

    return factor


def edge_crack(width: float) -> Callable[[Array], Array]:
    """Y for a crack of depth a in one edge of a plate in tension, free to bend: 1.122 if short."""
    width = check.one_positive("width", width)

    def factor(size: Array) -> Array:
        share = check.non_negative("size", size) / width
        angle = np.pi / 2 * np.clip(share, 1e-100, 1)
        fit = 0.752 + 2.02 * share + 0.37 * (1 - np.sin(angle)) ** 3
        return np.where(share < 1, np.sqrt(np.tan(angle) / angle) * fit / np.cos(angle), np.inf)

    return factor


def unit_intensity(geometry: Geometry, size: Array) -> Array:
    """Y √(πa), the stress intensity under unit stress. Infinite past the part's edge."""
    if not callable(geometry):
        return check.one_positive("geometry", geometry) * np.sqrt(np.pi * size)
    factor = check.numbers("geometry", geometry(size))
    if factor.shape not in ((), size.shape):
        raise InputError(f"geometry gave shape {factor.shape} for sizes of shape {size.shape}.")
    if not np.all(factor > 0):
        first = np.argmin(np.broadcast_to(factor, size.shape) > 0)
        raise InputError(f"geometry must be above zero, but is not at size {size.flat[first]:.6g}.")
    return factor * np.sqrt(np.pi * size)


@dataclass(frozen=True, eq=False)
class CrackGrowth:
    """The cycles `remaining` before fracture at each `size`; infinite for a crack that stops.

    Every crack under this load follows this one curve, from its own starting point.
    """

    critical_size: float
    size: Array = field(repr=False)
    remaining: Array = field(repr=False)

    def life(self, initial_size: ArrayLike) -> Values:
        """Cycles from each initial size to fracture."""
        size = check.positive("initial_size", initial_size)
        rule = f"below the critical size, {self.critical_size:.4g}, which breaks at the first peak"
        check.require("initial_size", size, size < self.critical_size, rule)
        rule = f"at least {self.size[0]:.3g}, a billionth of the critical size"
        check.require("initial_size", size, size >= self.size[0], rule)
        return check.plain(self._remaining_at(size))

    def size_after(self, initial_size: ArrayLike, cycles: ArrayLike) -> Values:
        """The size of a crack after some cycles; the critical size once it has broken the part.

        A crack that never breaks the part is given its initial size.
        """
        start, count = check.broadcast(
            initial_size=check.positive("initial_size", initial_size),
            cycles=check.non_negative("cycles", cycles),
        )
        left = np.asarray(self.life(start))
        return check.plain(np.where(left - count < left, self._size_at(left - count), start))

    def _remaining_at(self, size: Array) -> Array:
        moving = np.isfinite(self.remaining)
        sizes, left = self.size[moving], self.remaining[moving]
        inside = np.interp(np.log(np.maximum(size, self.size[0])), np.log(sizes), left)
        return np.where(np.maximum(size, self.size[0]) >= sizes[0], inside, np.inf)

    def _size_at(self, remaining: Array) -> Array:
        moving = np.isfinite(self.remaining)
        return np.exp(np.interp(-remaining, -self.remaining[moving], np.log(self.size[moving])))


def crack_growth(
    law: ParisLaw,
    load: Cycles | Spectrum,
    geometry: Geometry = 1.0,
    *,
    peak_stress: float | None = None,
    method: str = "dirlik",
) -> CrackGrowth:
    """Integrate da/dn = C (Y √(πa))^b E[ΔS^b], the mean being over all the load's cycles.

    Ranges with ΔK up to the threshold count as zero. The whole of a range counts, in compression
    too, and order has no effect. A spectrum's ranges are those of the spectral `method`, and its
    cycles are its peaks. The crack is critical when `peak_stress` takes K to the toughness: by
    default the highest stress among the cycles. A spectrum has no highest, so it needs one.

    >>> law = ParisLaw(5e-13, 3, toughness=2000)
    >>> growth = crack_growth(law, Cycles.from_amplitudes(50, mean=50))
    >>> round(growth.critical_size, 1), round(growth.life(1.0), -2)
    (127.3, 654700.0)
    """
    ranges = CrackLoad(load, law.exponent, peak_stress, method)
    critical = _critical_size(geometry, law.toughness / ranges.peak_stress)
    # Even steps in ln a, finer over the last two decades, where the geometry factor bends.
    size = critical * np.append(
        np.geomspace(_SMALLEST, 0.01, 4000)[:-1], np.geomspace(0.01, 1, 3000)
    )
    size = np.union1d(size, _steps(geometry, size, law.threshold_range / ranges.steps))
    intensity = unit_intensity(geometry, size)
    log_slowness = np.log(size) - law.exponent * np.log(intensity) - np.log(law.coefficient)
    moment = ranges.moment_above(law.threshold_range / np.sqrt(intensity[1:] * intensity[:-1]))
    with np.errstate(divide="ignore", over="ignore"):
        each = np.exp(log_slowness[:-1] - np.log(moment)) * special.exprel(np.diff(log_slowness))
        remaining = np.append(np.cumsum((each * np.diff(np.log(size)))[::-1])[::-1], 0)
    return CrackGrowth(critical, size, np.where(remaining < 1e100, remaining, np.inf))


def _critical_size(geometry: Geometry, intensity: float) -> float:
    """The smallest size with this unit intensity. No size much past it is asked of `geometry`."""

    def excess(size: float) -> float:
        return min(float(unit_intensity(geometry, np.array([size]))[0]) / intensity, 2) - 1

    size = 1e-12 * intensity**2 / np.pi
    if excess(size) < 0:
        for _ in range(400):
            size, smaller = 1.2 * size, size
            if excess(size) >= 0:
                root = optimize.brentq(excess, smaller, size, xtol=1e-14 * size)
                return float(root * (1 - 1e-13))  # just short of an edge where Y is infinite
    raise InputError(
        "No crack size takes K from below the toughness to above it. Check that the toughness, "
        "the stresses and the geometry are in units that agree."
    )


def _steps(geometry: Geometry, size: Array, intensities: Array) -> Array:
    """The sizes at which a range passes the threshold, so that the rate jumps."""
    log_size, log_intensity = np.log(size), np.log(unit_intensity(geometry, size))
    found = [np.empty(0)]
    for level in np.log(intensities[intensities > 0]):
        cell = np.flatnonzero(np.diff(log_intensity > level))
        share = (level - log_intensity[cell]) / (log_intensity[cell + 1] - log_intensity[cell])
        found.append(np.exp(log_size[cell] + share * (log_size[cell + 1] - log_size[cell])))
    steps: Array = np.concatenate(found)
    return np.asarray(steps[(steps > size[0]) & (steps < size[-1])])
