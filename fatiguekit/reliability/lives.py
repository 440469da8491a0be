"""The largest-value distribution of life, and the hazard rate of any distribution.

Damage that multiplies gives a log-normal life. A bundle that fails with its first fibre gives
Weibull's, and one that fails with its last gives Gumbel's largest value (Rabbani 1974, 3.3).
"""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats

from fatiguekit import check
from fatiguekit.check import Distribution, Values
from fatiguekit.errors import InputError, RangeWarning, warn
from fatiguekit.messages import Key

__all__ = ["hazard", "largest_value"]


def largest_value(*, mean: ArrayLike, cv: ArrayLike) -> Distribution:
    """F(x) = exp(−exp(−(x − u)/s)), from a mean and a CV, as a frozen `scipy.stats.gumbel_r`.

    Args:
        mean: in the variable's own unit.
        cv: the coefficient of variation, no unit.

    >>> round(float(largest_value(mean=1000, cv=0.2).median()))
    967
    """
    size, spread = check.broadcast(mean=check.positive("mean", mean), cv=check.positive("cv", cv))
    scale = size * spread * np.sqrt(6) / np.pi
    life = stats.gumbel_r(check.plain(size - np.euler_gamma * scale), check.plain(scale))
    with np.errstate(over="ignore"):
        negative = float(np.max(life.cdf(0)))
    if negative > 1e-3:
        message = f"The largest-value distribution has {negative:.1%} of lives below zero at this "
        warn(RangeWarning, message, Key("cv"), ".", code="negative-life")
    return life


def hazard(distribution: Distribution, life: ArrayLike) -> Values:
    """f / (1 − F): the chance of failing in the next unit of life, having survived so far.

    Args:
        distribution: of life, from `scipy.stats`: a frozen one, or one like `stats.Normal()`.
        life: in the distribution's unit. The result is per that unit.

    >>> round(hazard(stats.expon(scale=200), 50), 6)
    0.005
    """
    log_survival = getattr(distribution, "logsf", None) or getattr(distribution, "logccdf", None)
    is_unfrozen = isinstance(distribution, type) or (
        isinstance(distribution, stats.rv_continuous) and distribution.shapes
    )
    if log_survival is None or is_unfrozen or not hasattr(distribution, "logpdf"):
        raise InputError(
            Key("distribution"),
            " must be a continuous scipy.stats distribution with its parameters, such as "
            f"weibull(mean=1000, cv=0.3), not {distribution!r:.60}.",
            code="wrong-type",
        )
    lives, _ = check.broadcast(
        life=check.non_negative("life", life),
        distribution=check.finite("The distribution's median", distribution.median()),
    )
    with np.errstate(over="ignore", divide="ignore"):
        survival = log_survival(lives)
        check.require("life", lives, survival > -1e8, "one that some parts survive")
        return check.plain(np.exp(distribution.logpdf(lives) - survival))
