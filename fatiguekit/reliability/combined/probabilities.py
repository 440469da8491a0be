"""Reliability under random amplitudes: by integration, and by Kolenda's indices."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from fatiguekit import check
from fatiguekit.check import Array, Values
from fatiguekit.errors import InputError, RangeWarning, warn
from fatiguekit.reliability.combined import _integrals
from fatiguekit.reliability.combined.amplitudes import Amplitudes
from fatiguekit.reliability.combined.material import (
    MOST_RATIO,
    Material,
    damage,
    figures,
    load,
    warn_of_added_damages,
    warn_of_added_life,
)

NEGLIGIBLE = 1e-15
"""No warning compares probabilities below this."""
_NO_DAMAGE = 1e-40
"""A mean damage that only the last of the integrals' reach gives."""
_MOST_OUTSIDE = 1e-6
_MOST_DIFFERENCE = 0.1


class RegionProbabilities(NamedTuple):
    p1: float
    """Of the safe triangle. It is the reliability for an unlimited life."""
    p2: float
    """Of the larger triangle, in which the model holds."""
    p3: float
    """Of the finite-life region between the two: P2 − P1."""


def region_probabilities(material: Material, amplitudes: Amplitudes) -> RegionProbabilities:
    """`p1`, `p2` and `p3`: the integrals of the density over the triangles (2.15 to 2.17).

    Args:
        material, amplitudes: a Material and the random amplitudes, in one unit of stress.

    >>> from fatiguekit.reliability import combined
    >>> curve = combined.Curve(fatigue_limit=200, top=500, exponent=5, cycles_at_limit=1e6)
    >>> steel = combined.Material(bending=curve, tension=curve)
    >>> load = combined.NormalAmplitudes(means=(90, 80), deviations=(12, 9))
    >>> round(region_probabilities(steel, load).p1, 4)
    0.9772
    """
    return triangles(checked_shares(material, amplitudes))


def triangles(shares: _integrals.Shares) -> RegionProbabilities:
    safe, finite_life, _, _ = shares
    return RegionProbabilities(safe, min(safe + finite_life, 1.0), finite_life)


def failure_probability(
    material: Material,
    amplitudes: Amplitudes,
    life: ArrayLike,
    *,
    spare_safe_region: bool = False,
    summed_stress: bool = False,
) -> Values:
    """P(N < life) by integration, for a part whose amplitudes are drawn once and then stay.

    The life formula is applied over the whole plane, as the linearised index applies it. At long
    lives that counts parts in the safe region as failing, and warns; `spare_safe_region` lets
    them last for ever. The paper's formula warns where the `summed_stress` doubles the risk.

    Args:
        material, amplitudes: a Material and the random amplitudes, in one unit of stress.
        life: required, in cycles.
        spare_safe_region: let parts in the safe region last for ever.
        summed_stress: take the life from the summed stress, not from the paper's formula.

    >>> from fatiguekit.reliability import combined
    >>> curve = combined.Curve(fatigue_limit=200, top=500, exponent=5, cycles_at_limit=1e6)
    >>> steel = combined.Material(bending=curve, tension=curve)
    >>> load = combined.NormalAmplitudes(means=(90, 80), deviations=(12, 9))
    >>> round(failure_probability(steel, load, 1e6, summed_stress=True), 4)
    0.0228
    """
    required = check.positive("life", life)
    shares, lives = checked_shares(material, amplitudes), required.ravel()
    found = integrated(material, amplitudes, lives, spare_safe_region, summed_stress, shares)
    if not summed_stress:
        summed = _integrals.short_of(material, amplitudes, lives, spare_safe_region, True)
        warn_of_added_risk(lives, found, summed)
    return check.plain(found.reshape(required.shape))


def integrated(
    material: Material,
    amplitudes: Amplitudes,
    lives: Array,
    spare: bool,
    summed: bool,
    shares: _integrals.Shares,
) -> Array:
    spared = probability = _integrals.short_of(material, amplitudes, lives, True, summed)
    if not spare:
        probability = _integrals.short_of(material, amplitudes, lives, False, summed)
    if np.any(counted := probability - spared > 0.01 * probability + NEGLIGIBLE):
        first = np.argmax(counted)
        warn(
            RangeWarning,
            f"At {figures(lives[first])} cycles the S-N curves predict failure for parts in the "
            "safe region, below the fatigue limit. With infinite life there, the failure "
            f"probability is {spared[first]:.3g}, not {probability[first]:.3g}. Set "
            "spare_safe_region to true.",
        )
    if shares.too_high > NEGLIGIBLE and np.any(shares.too_high > probability):
        _warn_too_high(shares.too_high)
    return probability


def warn_of_added_risk(lives: Array, added: Array, summed: Array) -> bool:
    """Whether it warned."""
    riskier = summed > MOST_RATIO * added + NEGLIGIBLE
    if riskier.any():
        i = np.argmax(riskier)
        warn_of_added_damages(
            f"the failure probability at {figures(lives[i])} cycles is {_shown(summed[i])}, not "
            f"{_shown(added[i])}"
        )
    return bool(riskier.any())


def reliability_index(
    material: Material, amplitudes: Amplitudes, life: ArrayLike | None = None
) -> Values:
    """The margin's mean over its standard deviation. The paper takes Φ(−index) as P_f.

    Without `life` the margin is that to the safe line, 1 − σb/Sb − σt/St, and for normal
    amplitudes the probability is exact (equation 2.12). With it the margin is 1 − life/N,
    linearised at the means (2.13 and 2.14). That can be unsafe by many powers of ten, so it is
    checked against `failure_probability`, and warns where the two differ by over 10 %.

    Args:
        material, amplitudes: a Material and the random amplitudes, in one unit of stress.
        life: required, in cycles; by default unlimited.

    >>> from fatiguekit.reliability import combined
    >>> curve = combined.Curve(fatigue_limit=200, top=500, exponent=5, cycles_at_limit=1e6)
    >>> steel = combined.Material(bending=curve, tension=curve)
    >>> load = combined.NormalAmplitudes(means=(90, 80), deviations=(12, 9))
    >>> round(reliability_index(steel, load), 6)
    2.0
    """
    _check(material, amplitudes)
    check.non_negative("The means of amplitudes", amplitudes.means)
    check.finite("The deviations of amplitudes", amplitudes.deviations)
    if life is None:
        limits = np.array([material.bending.fatigue_limit, material.tension.fatigue_limit])
        return check.plain(_index(1 - load(material, *amplitudes.means), 1 / limits, amplitudes))
    required = check.positive("life", life)
    index = linearised_index(material, amplitudes, required)
    exact = _integrals.short_of(material, amplitudes, required.ravel(), False)
    warn_of_linearisation(required.ravel(), index.ravel(), exact)
    return check.plain(index)


def cycle_by_cycle_life(
    material: Material, amplitudes: Amplitudes, *, summed_stress: bool = False
) -> float:
    """Cycles to failure if the amplitudes are drawn anew each cycle (equation 3.4).

    In the paper only cycles in the finite-life region do damage. So the life is too long, with a
    warning, if any lie outside the model, and NaN if those would do most of the damage. By the
    `summed_stress` they count too, on the curves extended. With most cycles outside it is NaN.

    Args:
        material, amplitudes: a Material and the random amplitudes, in one unit of stress.
        summed_stress: take the life from the summed stress, not from the paper's formula.

    >>> from fatiguekit.reliability import combined
    >>> curve = combined.Curve(fatigue_limit=200, top=500, exponent=5, cycles_at_limit=1e6)
    >>> steel = combined.Material(bending=curve, tension=curve)
    >>> load = combined.NormalAmplitudes(means=(90, 80), deviations=(12, 9))
    >>> f"{cycle_by_cycle_life(steel, load, summed_stress=True):.1e}"
    '3.8e+07'
    """
    shares = checked_shares(material, amplitudes)
    life = mean_life(material, amplitudes, summed_stress, shares)
    if not summed_stress:
        summed = mean_life(material, amplitudes, True, shares)
        warn_of_added_life("the cycle-by-cycle life", life, summed)
    return life


def mean_life(
    material: Material, amplitudes: Amplitudes, summed: bool, shares: _integrals.Shares
) -> float:
    if shares.too_high + shares.negative * (not summed) > 0.5:
        return np.nan
    whole = _integrals.whole_mean_damage(material, amplitudes, summed)
    counted = whole if summed else _integrals.mean_damage(material, amplitudes)
    if whole > MOST_RATIO * counted + _NO_DAMAGE:
        return np.nan
    return 1 / counted if counted > _NO_DAMAGE else np.inf


def linearised_index(material: Material, amplitudes: Amplitudes, life: Array) -> Array:
    """Both the margin and its slopes are divided by the life, which leaves their ratio."""
    slopes = [
        c.exponent / c.fatigue_limit * np.power(mean / c.fatigue_limit, c.exponent - 1)
        for c, mean in zip((material.bending, material.tension), amplitudes.means, strict=True)
    ]
    cycles = [material.bending.cycles_at_limit, material.tension.cycles_at_limit]
    margin = 1 / life - damage(material, *amplitudes.means)
    return _index(margin, np.divide(slopes, cycles), amplitudes)


def warn_of_linearisation(life: Array, index: Array, exact: Array) -> None:
    linearised = special.ndtr(-index)
    differs = np.abs(linearised - exact) > _MOST_DIFFERENCE * exact + NEGLIGIBLE
    if differs.any():
        i = np.argmax(differs)
        warn(
            RangeWarning,
            "The linearised reliability index is "
            f"{'unconservative' if linearised[i] < exact[i] else 'too conservative'} at "
            f"{figures(life[i])} cycles: its failure probability is {_shown(linearised[i])}, and "
            f"integration gives {_shown(exact[i])}.",
        )


def _shown(probability: float) -> str:
    return f"{probability:.3g}" if probability > NEGLIGIBLE else "below 1e-15"


def _index(margin: Array, slopes: Array, amplitudes: Amplitudes) -> Array:
    """Of a margin that is linear in the amplitudes. With no scatter, a margin of zero holds."""
    (b, t), correlation = slopes * amplitudes.deviations, amplitudes.correlation
    deviation = np.hypot(b + correlation * t, np.sqrt(1 - correlation**2) * t)
    with np.errstate(over="ignore"):
        return margin / deviation if deviation else np.where(margin >= 0, np.inf, -np.inf)


def _check(material: Material, amplitudes: Amplitudes) -> None:
    if not isinstance(material, Material):
        raise InputError(f"material must be a Material, not {material!r:.60}.")
    if not isinstance(amplitudes, Amplitudes):
        raise InputError(
            f"amplitudes must be NormalAmplitudes or IndependentAmplitudes, not {amplitudes!r:.60}."
        )


def checked_shares(material: Material, amplitudes: Amplitudes) -> _integrals.Shares:
    """The regions' probabilities, with a warning of those outside the model."""
    _check(material, amplitudes)
    shares = _integrals.shares(material, amplitudes)
    if shares.too_high > _MOST_OUTSIDE:
        _warn_too_high(shares.too_high)
    if shares.negative > _MOST_OUTSIDE:
        warn(
            RangeWarning,
            f"An amplitude is below zero with probability {shares.negative:.3g}, which is outside "
            "the model's range. Take a distribution that stays above zero.",
        )
    return shares


def _warn_too_high(probability: float) -> None:
    warn(
        RangeWarning,
        f"A probability of {probability:.3g} lies above the upper stress limits, where the S-N "
        "curves do not hold. The results extend them there, but Kolenda's cycle-by-cycle life "
        "leaves those cycles out, and so is too long.",
    )
