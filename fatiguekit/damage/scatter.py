"""The mean and the scatter of Miner damage under a narrow-band Gaussian load.

Sources, as reviewed by Rabbani (1974): Miles (1954) for the mean; Crandall, Mark and Khabbaz
(1962) for the variance; Parzen (1959) for the life under independent damage.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike
from scipy import special, stats

from fatiguekit import check
from fatiguekit.check import Array, Distribution, Values
from fatiguekit.damage.spectral import weibull_damage
from fatiguekit.errors import RangeWarning, warn
from fatiguekit.headings import converted
from fatiguekit.material.curve import SNCurve

__all__ = ["crandall_cv", "miles_amplitude", "miles_damage", "parzen_life"]

_ORDERS = np.arange(1.0, 2049)


def miles_damage(rms: ArrayLike, cycles: ArrayLike, curve: SNCurve) -> Values:
    """E[D] = n (√2 σ / coefficient)^β Γ(1 + β/2), over n = ν0 T cycles of Rayleigh amplitude.

    A curve with knees or an endurance limit is integrated slope by slope.

    Args:
        rms: σ, in the curve's unit of stress.
        cycles: n, in cycles.
        curve: the S-N curve.

    >>> round(miles_damage(10, 1e4, SNCurve(1000, 2)), 6)
    2.0
    """
    sigma, count = check.broadcast(
        rms=check.positive("rms", converted(rms, curve.unit)),
        cycles=check.non_negative("cycles", cycles),
    )
    return check.plain(count * weibull_damage(np.sqrt(2) * sigma, 2.0, curve))


def miles_amplitude(rms: ArrayLike, exponent: ArrayLike, power: ArrayLike = 1.0) -> Values:
    """The constant amplitude as damaging as the random load: √2 σ Γ(1 + kβ/2)^(1/kβ).

    `power` is k: 1 for Miner's rule, 2 for Shanley's. Miles' short form σ √(kβ/e) is its limit
    for a large kβ, and always lies below it.

    Args:
        rms: σ, in any unit of stress, which the result takes.
        exponent, power: the S-N exponent β, and k; no unit.

    >>> round(miles_amplitude(10, 2), 3)
    14.142
    """
    sigma, beta, k = check.broadcast(
        rms=check.positive("rms", rms),
        exponent=check.positive("exponent", exponent),
        power=check.positive("power", power),
    )
    return check.plain(np.sqrt(2) * sigma * np.exp(special.gammaln(1 + k * beta / 2) / (k * beta)))


def crandall_cv(exponent: ArrayLike, damping_ratio: ArrayLike, cycles: ArrayLike) -> Values:
    """The CV of the Miner sum of a lightly damped resonance, after `cycles` = ν0 T cycles.

    Over H half cycles, CV² = [H c(1) + 2 Σ (H − j) c(exp(−2πζj))] / H², with
    c(x) = ₂F₁(−β/2, −β/2; 1; x) − 1. On a long record it tends to f(β) / (ζ ν0 T). Each term of
    the series of c is summed over j in closed form, so the work does not depend on `cycles`.
    Less than one half cycle counts as one. Arrays broadcast.

    It covers the load's randomness only: not the scatter of the material, nor errors in the RMS
    stress, which are usually far larger.

    Args:
        exponent, damping_ratio: the S-N exponent β, and ζ as a ratio; no unit.
        cycles: the length of the load, in cycles.

    >>> round(crandall_cv(3, 0.01, 1e4), 4)
    0.0608
    """
    beta, zeta, count = check.broadcast(
        exponent=check.between("exponent", exponent, 0.5, 200),
        damping_ratio=check.probability("damping_ratio", damping_ratio),
        cycles=check.positive("cycles", cycles),
    )
    if np.any(zeta > 0.1):
        warn(
            RangeWarning,
            f"Crandall's scatter is for a narrow band, with a damping ratio up to about 0.1. At "
            f"{zeta.max():.3g} it is a rough guide. Compare it with a simulation.",
            code="not-narrow-band",
        )
    terms = np.cumprod((beta[..., None] / 2 + 1 - _ORDERS) / _ORDERS, axis=-1) ** 2
    whole = np.expm1(special.gammaln(1 + beta) - 2 * special.gammaln(1 + beta / 2))
    terms[..., -1] += np.maximum(whole - terms.sum(axis=-1), 0)  # the rest of the series
    halves = 2 * np.clip(count, 0.5, 1e300)[..., None]
    shares = _variance_of_mean(2 * np.pi * zeta[..., None] * _ORDERS, halves)
    return check.plain(np.sqrt((terms * shares).sum(axis=-1)))


def _variance_of_mean(decay: Array, size: Array) -> Array:
    """[H + 2 Σ (H − j) exp(−xj)] / H², as two positive terms that do not cancel."""
    x = np.clip(decay, 1e-100, 50)
    y = size * x
    small = np.minimum(y, 1e-3)
    odd = np.where(x < 1e-2, x**3 / 6 * (1 + x**2 / 20), np.sinh(x) - x)
    even = np.where(y < 1e-3, small / 2 * (1 - small / 3 + small**2 / 12), 1 + np.expm1(-y) / y)
    return np.asarray((odd + x * even) / (2 * np.sinh(x / 2) ** 2) / size)


def parzen_life(mean: ArrayLike, variance: ArrayLike) -> Distribution:
    """The cycles until independent damages, of this `mean` and `variance` a cycle, add up to one.

    A long life has mean 1/μ and variance v/μ³. The result is Birnbaum and Saunders' distribution,
    as a frozen `scipy.stats.fatiguelife` with median 1/μ and shape √(v/μ).

    Args:
        mean, variance: μ and v of one cycle's damage, no unit.

    >>> round(float(parzen_life(1e-5, 1e-9).std()))
    1000
    """
    mu, v = check.broadcast(
        mean=check.probability("mean", mean), variance=check.positive("variance", variance)
    )
    shape = np.sqrt(v / mu)
    if np.any(shape > 0.5) or np.any(mu > 0.05):
        warn(
            RangeWarning,
            "Parzen's life needs many cycles to share the damage. Here a few do most of it, so "
            "their sum is far from normal. Compare it with a simulation.",
            code="few-cycles",
        )
    return stats.fatiguelife(check.plain(shape), scale=check.plain(1 / mu))
