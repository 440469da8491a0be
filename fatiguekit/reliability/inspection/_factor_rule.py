"""A rule that integrates over uncertain factors, some shared by all parts and some each one's own.

It is the trapezoidal rule in the logarithm, whose error on a smooth integrand falls faster than
any power of the step. The shared and the own factors lie on one lattice, so that their products
fall on few points.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import stats

from fatiguekit.check import Array, Distribution
from fatiguekit.errors import ConvergenceWarning, warn

_TAIL = 1e-16
_FINEST = 0.04
"""The least step, in deviations of the factor."""
_FARTHEST = np.log(100)
"""A factor that lies further from its median than this is put here."""


def log_moments(factor: Distribution) -> tuple[float, float]:
    """The centre and the deviation of the logarithm, from its quantiles. Exact if log-normal."""
    low, middle, high = factor.ppf(stats.norm.cdf([-1, 0, 1]))
    return float(np.log(middle)), float(np.log(high / max(low, middle / 100)) / 2)


def is_lognormal(factor: Distribution) -> bool:
    return bool(factor.dist.name == "lognorm" and factor.support()[0] == 0)


class _Product(NamedTuple):
    """The `density` of the logarithm of a product at `offsets` from its `centre`, and the `step`
    that integrates it."""

    centre: float
    spread: float
    offsets: Array
    density: Array
    step: float

    def nodes(self, lattice: float) -> list[tuple[float, int]]:
        """Each point's weight, and its place on the lattice."""
        if self.step == np.inf:
            return [(1.0, 0)]
        stride = int(self.step / lattice + 1e-9)
        ends = (self.offsets[[0, -1]] / (stride * lattice)).astype(int)
        places = stride * np.arange(ends[0], ends[1] + 1)
        weights = np.exp(np.interp(places * lattice, self.offsets, np.log(self.density + 1e-300)))
        weights /= weights.sum()
        return [(float(w), int(i)) for w, i in zip(weights, places, strict=True) if w > _TAIL]


def _product(factors: Sequence[Distribution], smooth_over: float) -> _Product:
    moments = [log_moments(factor) for factor in factors]
    centre, spread = sum(m for m, _ in moments), float(np.linalg.norm([s for _, s in moments]))
    if spread < 1e-6:
        return _Product(centre, spread, np.zeros(1), np.ones(1), np.inf)
    cell, first, density = spread / 200, 0, np.ones(1)
    for factor, (middle, _) in zip(factors, moments, strict=True):
        ends = np.log(np.maximum([factor.ppf(_TAIL), factor.isf(_TAIL)], 1e-300)) - middle
        low, high = np.rint(np.clip(ends, -30 * spread, 30 * spread) / cell).astype(int)
        edges = np.exp(middle + cell * (np.arange(low, high + 2) - 0.5))
        below, above = np.diff(factor.cdf(edges)), -np.diff(factor.sf(edges))
        density = np.convolve(density, np.where(edges[1:] < np.exp(middle), below, above))
        first += low
    # Other families have a steep side, and a bounded one has edges.
    width = spread if all(map(is_lognormal, factors)) else spread / 2
    step = 1.1 * width * smooth_over / np.hypot(width, smooth_over)
    if step < _FINEST * spread / 2:
        warn(
            ConvergenceWarning,
            "The scatter from part to part is very small compared with the uncertainties. Small "
            "probabilities may be off by 10 %. Give the initial size and the Paris coefficient C "
            "a larger CV.",
        )
    if any(factor.support()[0] > 0 or factor.support()[1] < np.inf for factor in factors):
        step = 0
    offsets = np.asarray(cell * (first + np.arange(density.size)), float)
    return _Product(centre, spread, offsets, np.maximum(density, 0), max(step, _FINEST * spread))


class FactorRule:
    """`shared` and `own` list (weight, place). The product of the two is the `value` at the sum of
    their places. The integrand must be smooth over `smooth_over` in the logarithm."""

    def __init__(
        self, shared: Sequence[Distribution], own: Sequence[Distribution], smooth_over: float
    ) -> None:
        products = _product(shared, smooth_over), _product(own, smooth_over)
        self._centre = products[0].centre + products[1].centre
        self.spread = float(np.hypot(products[0].spread, products[1].spread))
        self._lattice = min(products[0].step, products[1].step, 1.0)
        self.shared, self.own = (product.nodes(self._lattice) for product in products)

    def value(self, place: int) -> float:
        return float(np.exp(self._centre + np.clip(place * self._lattice, -_FARTHEST, _FARTHEST)))
