"""P(D > weakest Δ) by one fixed rule, for Weibull and log-normal variables with no minimum.

In ln x both families have a location and a spread. The narrower of D and the weakest Δ is
written as a function of a standard normal z; the other's probability is then smooth in z, and
the trapezoid rule converges geometrically. `ui/explorer/model.js` holds the same rule.
"""

import numpy as np
from numpy.typing import NDArray
from scipy import special

from fatiguekit.check import Array, Values
from fatiguekit.numerics.batch import Batch
from fatiguekit.numerics.quadrature import normal_density

_STEP = 1 / 16
_Z = np.arange(-8, 11.001, _STEP)
_WEIGHT = _STEP * normal_density(_Z)
_WEIGHTS = np.array([_WEIGHT, np.where(np.arange(_Z.size) % 2, 0, 2 * _WEIGHT)])
"""The weights of the rule, and of the one with half its nodes."""
_LOG_ABOVE, _LOG_BELOW = special.log_ndtr(-_Z), special.log_ndtr(_Z)
_SMALLEST = 1e-17
"""Below this probability the integrand may reach past the last node."""
_QUARTILES = np.log([0.75, 0.25])


def applies(batch: Batch) -> bool:
    """Whether the rule serves this distribution: a Weibull or log-normal with no minimum."""
    return batch.family.name in ("weibull_min", "lognorm") and not batch.parameters[1].any()


class _LeastLog:
    """The least of `count` values of (ln x − ln scale) / spread."""

    def __init__(self, batch: Batch, count: Values = 1.0) -> None:
        self.is_gumbel = batch.family.name == "weibull_min"
        shape, _, self.scale = batch.parameters
        self.spread = 1 / shape if self.is_gumbel else shape
        self.count = np.broadcast_to(count, shape.shape)

    def quantile(self, log_survival: Array, rows: Values) -> Values:
        counts = self.count[rows]
        each = log_survival / (counts[:1] if (counts == counts[0]).all() else counts)[:, None]
        return np.log(-each) if self.is_gumbel else -special.ndtri_exp(each)

    def log_survival(self, other: "_LeastLog", levels: Array, shift: Array, rows: Values) -> Array:
        """ln(1 − F) at the quantiles of `other`, shifted in ln x. It works in one array."""
        t: Array = (other.spread / self.spread)[rows, None] * other.quantile(levels, rows)
        t += (shift / self.spread)[rows, None]
        if self.is_gumbel:
            np.exp(t, out=t)
        else:
            t = -special.log_ndtr(-t)
        t *= -self.count[rows, None]
        return t

    def width(self) -> Values:
        """The interquartile range of ln x."""
        return self.spread * np.diff(self.quantile(_QUARTILES, slice(None)))[:, 0]


def integrate(damage: Batch, critical: Batch, members: Array) -> tuple[Array, NDArray[np.bool_]]:
    """The probabilities, and which of them are sure: half the nodes must give nearly the same."""
    load, weakest = _LeastLog(damage), _LeastLog(critical, members)
    with np.errstate(over="ignore", divide="ignore"):
        margin = np.log(weakest.scale / load.scale)
        if not (load.is_gumbel or weakest.is_gumbel) and np.all(members == 1):
            index = margin / np.hypot(load.spread, weakest.spread)
            return special.ndtr(-index), np.ones(margin.size, bool)

        sums = np.empty((2, margin.size))
        over_load = load.width() <= weakest.width()
        if np.any(rows := over_load):
            logs = weakest.log_survival(load, _LOG_ABOVE, -margin, rows)
            sums[:, rows] = -np.einsum("kj,ij", _WEIGHTS, np.expm1(logs, out=logs)).T
        if np.any(rows := ~over_load):
            logs = load.log_survival(weakest, _LOG_BELOW, margin, rows)
            sums[:, rows] = np.einsum("kj,ij", _WEIGHTS, np.exp(logs, out=logs)).T
    fine, coarse = sums
    # Halving the step squares the error, so agreement to 1e-6 means about 1e-12.
    sure = (fine > _SMALLEST) & (np.abs(fine - coarse) <= 1e-6 * fine)
    no_scatter = np.minimum(load.spread, weakest.spread) < 1e-18
    return fine / _WEIGHT.sum(), sure | no_scatter
