"""Weibull and log-normal distributions from a mean and a coefficient of variation (CV)."""

from __future__ import annotations

from copy import copy

import numpy as np
from numpy.typing import ArrayLike
from scipy import special, stats

from fatiguekit import check
from fatiguekit.check import Array, Distribution, Values
from fatiguekit.errors import InputError
from fatiguekit.messages import listing
from fatiguekit.numerics.batch import NO_SCATTER

_WEIBULL, _LOGNORMAL = stats.weibull_min(1), stats.lognorm(1)
_ORDERS = np.arange(2, 26)
_SERIES = (-1.0) ** _ORDERS * special.zeta(_ORDERS) * (2.0**_ORDERS - 2) / _ORDERS


def weibull(
    *,
    mean: ArrayLike | None = None,
    cv: ArrayLike | None = None,
    minimum: ArrayLike = 0.0,
    scale: ArrayLike | None = None,
    shape: ArrayLike | None = None,
) -> Distribution:
    """F(x) = 1 − exp(−((x − minimum)/scale)^shape), from `mean` and `cv` or `scale` and `shape`.

    The mean and the CV are those of the whole variable, minimum included. Arrays broadcast, and
    a CV of zero gives a fixed value. The result is a frozen `scipy.stats` distribution.

    Args:
        mean, minimum, scale: in the variable's own unit.
        cv, shape: the coefficient of variation and the Weibull shape, no unit.

    >>> round(float(weibull(scale=0.9791, shape=1.3289).mean()), 4)
    0.9004
    """
    least, size, spread, from_moments = _checked_arguments(mean, cv, minimum, scale, shape)
    if from_moments:
        spread = weibull_shape(spread)
        size = size / special.gamma(1 + 1 / spread)
    return _frozen(_WEIBULL, spread, least, size)


def lognormal(
    *,
    mean: ArrayLike | None = None,
    cv: ArrayLike | None = None,
    minimum: ArrayLike = 0.0,
    scale: ArrayLike | None = None,
    shape: ArrayLike | None = None,
) -> Distribution:
    """ln(x − minimum) is normal, with median `scale` and standard deviation `shape`.

    Give `mean` and `cv`, or `scale` and `shape`; otherwise as `weibull`.

    Args:
        mean, minimum, scale: in the variable's own unit.
        cv, shape: the coefficient of variation and the deviation of the logarithm, no unit.

    >>> round(float(lognormal(mean=1, cv=0.75).median()), 6)
    0.8
    """
    least, size, spread, from_moments = _checked_arguments(mean, cv, minimum, scale, shape)
    if from_moments:
        size, spread = size / np.hypot(1, spread), np.sqrt(np.log1p(spread**2))
    return _frozen(_LOGNORMAL, spread, least, size)


FAMILIES = {"weibull": weibull, "lognormal": lognormal}


def weibull_shape(cv: ArrayLike) -> Values:
    """The shape c that solves ln Γ(1 + 2/c) − 2 ln Γ(1 + 1/c) = ln(1 + CV²), to full precision."""
    target = np.log1p(np.maximum(check.between("cv", cv, 0, 1e6), NO_SCATTER) ** 2)
    t = np.sqrt(target / _SERIES[0])  # t = 1/c; the left side is convex in it, so Newton is safe
    for _ in range(50):
        small = np.minimum(t, 0.05)[..., None]  # here the logarithms cancel, and a series does not
        powers = _SERIES * small**_ORDERS
        value = np.where(
            t < 0.05, powers.sum(-1), special.gammaln(1 + 2 * t) - 2 * special.gammaln(1 + t)
        )
        slope = np.where(
            t < 0.05, powers @ _ORDERS / t, 2 * (special.psi(1 + 2 * t) - special.psi(1 + t))
        )
        step = (value - target) / slope
        t = t - step
        if np.all(np.abs(step) < 1e-10 * t):
            break
    return check.plain(1 / t)


def _frozen(model: Distribution, shape: Array, minimum: Array, scale: Array) -> Distribution:
    """Copy a frozen distribution with new parameters, which is far quicker than freezing one."""
    frozen = copy(model)
    frozen.dist, frozen.args = copy(model.dist), (check.plain(shape),)
    frozen.kwds = {"loc": check.plain(minimum), "scale": check.plain(scale)}
    return frozen


def _checked_arguments(
    mean: ArrayLike | None,
    cv: ArrayLike | None,
    minimum: ArrayLike,
    scale: ArrayLike | None,
    shape: ArrayLike | None,
) -> tuple[Array, Array, Array, bool]:
    """Return (minimum, scale, shape, False), or (minimum, mean, CV, True) of the excess."""
    least = check.non_negative("minimum", minimum)
    if scale is not None and shape is not None and mean is None and cv is None:
        size, spread = check.positive("scale", scale), check.positive("shape", shape)
        check.broadcast(scale=size, shape=spread, minimum=least)
        return least, size, spread, False
    if mean is not None and cv is not None and scale is None and shape is None:
        size, spread = check.positive("mean", mean), check.non_negative("cv", cv)
        check.broadcast(mean=size, cv=spread, minimum=least)
        check.require("cv", spread, spread <= 100, "100 or less (it is a ratio, not a percentage)")
        check.require("mean", size, size > least, "above the minimum")
        if np.any(least):
            spread = spread * size / (size - least)
        return least, size - least, np.maximum(spread, NO_SCATTER), True
    either = listing(["mean", "cv"]), ", or ", listing(["scale", "shape"])
    given = sum(value is not None for value in (mean, cv, scale, shape))
    code = "missing-key" if given < 2 else "conflicting-keys"
    raise InputError("Give either ", either, ".", code=code)
