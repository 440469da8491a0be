"""First passage over a strength that falls as a crack grows: Yang and Heer (1971).

With a Paris exponent of 2 the strength is R_n = R_0 exp(−(K/2) Σ S_j²), over the peaks S_j of a
narrow-band load. The size of a clump of peaks is Vanmarcke's (1975).
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from fatiguekit import check, limits
from fatiguekit.check import Array, Values
from fatiguekit.damage.scatter import crandall_cv
from fatiguekit.display import Displayable
from fatiguekit.errors import RangeWarning, warn
from fatiguekit.numerics.quadrature import gauss_hermite, normal_density

__all__ = ["FirstPassage", "yang_heer"]

_NODES, _WEIGHTS = gauss_hermite(15)


@dataclass(frozen=True, eq=False)
class FirstPassage(Displayable):
    """The risk that a peak has exceeded the residual strength, after each number of cycles.

    `hazard` is h(n), averaged over the initial strength, and `averaged_probability` is
    1 − exp(−Σ h), as Yang and Heer have them. That lets a weak part go on failing, and overstates
    the risk. `failure_probability` is 1 − E[exp(−Σ h given R_0)], and is the one to use.

    Args:
        failure_probability, averaged_probability: no unit.
        hazard: per cycle.
        median_strength: in the unit of stress.

    >>> part = {"strength": 70, "strength_cv": 0.05, "growth": 1e-7, "damping_ratio": 0.02}
    >>> found = yang_heer(1e4, rms=10, **part)
    >>> round(found.median_strength, 1)
    63.3
    """

    failure_probability: Values
    averaged_probability: Values
    hazard: Values
    median_strength: Values


def yang_heer(
    cycles: ArrayLike,
    *,
    rms: float,
    strength: float,
    strength_cv: float,
    growth: float,
    damping_ratio: float,
    clumped: bool = False,
) -> FirstPassage:
    """The probability that a peak has exceeded the residual strength within `cycles`.

    The initial strength is log-normal, with mean `strength`. `growth` is K in dA/dn = K S² A, for
    a flaw of size A. Then ln R_n is normal, with mean μ_0 − nKσ² and a variance to which the load
    adds Crandall's. A peak exceeds R with probability exp(−R²/2σ²). Peaks do so independently
    (Poisson), or if `clumped` in groups, of which only the first peak can break the part.
    The size of a group is an estimate: at 1 % damping the probability comes out 15 to 45 % high.

    Args:
        cycles: the length of the load, in cycles.
        rms, strength: σ and the mean initial strength, in any one unit of stress.
        strength_cv, damping_ratio: ratios, no unit.
        growth: K, per cycle and per unit of stress squared.
        clumped: let the peaks come in groups.

    >>> part = {"strength": 70, "strength_cv": 0.05, "growth": 1e-7, "damping_ratio": 0.02}
    >>> found = yang_heer(1e4, rms=10, **part)
    >>> f"{found.failure_probability:.1e}"
    '2.8e-05'
    """
    count = check.non_negative("cycles", cycles)
    limits.refuse_above(
        limits.PASSAGE_TIMES, count.size, "Values of cycles", "Ask for fewer, and interpolate."
    )
    sigma, mean = check.one_positive("rms", rms), check.positive("strength", strength)
    check.require("strength", mean, mean > 2 * sigma, f"above twice the RMS stress, {sigma:g}")
    cv = check.scalar("strength_cv", check.between("strength_cv", strength_cv, 0, 0.5))
    fall = check.one_non_negative("growth", growth) * sigma**2
    zeta = check.one_probability("damping_ratio", damping_ratio)
    barrier = np.log(check.scalar("strength", mean) / sigma / np.hypot(1, cv))
    spread = np.sqrt(np.log1p(cv**2))

    # Past `spent` even the strongest part has no strength left, and the hazard stays as it is.
    spent = (barrier + 8 * spread + 3) / fall if fall else np.inf
    n = np.union1d(np.linspace(0, min(count.max(initial=0), spent), 400), count)
    scatter = np.minimum(n, spent) * fall * crandall_cv(2, zeta, np.clip(n, 0.5, max(spent, 1)))
    if scatter.max() > 0.1:
        warn(
            RangeWarning,
            "The strength falls within a few clumps of peaks, so its logarithm is not normal and "
            "Yang and Heer's result is a rough guide. Compare it with a simulation.",
            code="fast-strength-loss",
        )
    z = np.arange(-14, 8, min(0.25, 0.015 / spread)) if cv else np.zeros(1)
    weight = normal_density(z) / normal_density(z).sum()
    centre = barrier + spread * z[:, None] - n * fall
    hazard = sum(
        share * _exceedance(np.exp(centre + node * scatter), zeta, clumped)
        for node, share in zip(_NODES, _WEIGHTS, strict=True)
    )
    log = np.log(np.maximum(hazard, 1e-300))  # between two values of n the hazard is exponential
    steps = np.diff(n) * np.exp(log[:, :-1]) * special.exprel(np.diff(log))
    total = np.cumsum(np.pad(steps, ((0, 0), (1, 0))), axis=1)
    at = np.searchsorted(n, count)
    return FirstPassage(
        failure_probability=check.plain(np.minimum(weight @ -np.expm1(-total), 1)[at]),
        averaged_probability=check.plain(-np.expm1(-weight @ total)[at]),
        hazard=check.plain((weight @ hazard)[at]),
        median_strength=check.plain(sigma * np.exp(barrier - count * fall)),
    )


def _exceedance(level: Array, damping_ratio: float, clumped: bool) -> Array:
    """The chance per cycle that a peak, or a clump of them, passes `level` times the RMS."""
    level = np.clip(level, 1e-8, 40)
    chance = np.exp(-(level**2) / 2)
    if not clumped:
        return chance
    bandwidth = np.sqrt(4 * damping_ratio / np.pi) ** 1.2
    clump = np.expm1(-(level**2) / 2) / np.expm1(-np.sqrt(2 * np.pi) * bandwidth * level)
    return np.asarray(chance / np.maximum(clump, 1))
