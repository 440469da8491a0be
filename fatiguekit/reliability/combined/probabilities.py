"""Reliability under random amplitudes: by integration, and by Kolenda's indices."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from fatiguekit import check
from fatiguekit.check import Array, Values
from fatiguekit.display import number
from fatiguekit.errors import InputError, RangeWarning, warn
from fatiguekit.messages import Key, Setting
from fatiguekit.reliability.combined import integrals
from fatiguekit.reliability.combined.amplitudes import Amplitudes
from fatiguekit.reliability.combined.integrals import RegionShares, risk_at_lives
from fatiguekit.reliability.combined.material import (
    MAX_RATIO,
    Material,
    damage,
    utilisation,
    warn_if_life_too_long,
    warn_of_added_damages,
)

NEGLIGIBLE = 1e-15
"""No warning compares probabilities below this."""
_NO_DAMAGE = 1e-40
"""A mean damage below this comes only from the far ends of the integrals, and counts as none."""
_MAX_SHARE_OUTSIDE = 1e-6
_MAX_INDEX_ERROR = 0.1


class RegionProbabilities(NamedTuple):
    """The probabilities of the paper's three regions.

    `p1` is that of the safe triangle, and so the reliability for an unlimited life. `p2` is that of
    the larger triangle, in which the model holds, and `p3` that of the finite-life region between.
    """

    p1: float
    p2: float
    p3: float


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
    return triangle_probabilities(checked_shares(material, amplitudes))


def triangle_probabilities(shares: RegionShares) -> RegionProbabilities:
    """The paper's three probabilities, from those of the four regions that fill the plane."""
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
    found = checked_risk(material, amplitudes, lives, spare_safe_region, summed_stress, shares)
    if not summed_stress:
        summed = risk_at_lives(material, amplitudes, lives, spare_safe_region, True)
        warn_if_risk_too_low(lives, found, summed)
    return check.plain(found.reshape(required.shape))


def checked_risk(
    material: Material,
    amplitudes: Amplitudes,
    lives: Array,
    spare: bool,
    summed: bool,
    shares: RegionShares,
) -> Array:
    """P(N < life) for each life. It warns if the safe region or the outside governs that."""
    spared = probability = risk_at_lives(material, amplitudes, lives, True, summed)
    if not spare:
        probability = risk_at_lives(material, amplitudes, lives, False, summed)
    if np.any(counted := probability - spared > 0.01 * probability + NEGLIGIBLE):
        first = np.argmax(counted)
        warn(
            RangeWarning,
            f"At {number(lives[first])} cycles the S-N curves predict failure for parts in "
            "the safe region, below the fatigue limit. With infinite life there, the failure "
            f"probability is {spared[first]:.3g}, not {probability[first]:.3g}. ",
            ("Set ", Setting("spare_safe_region", True), "."),
            code="fails-below-limit",
        )
    if shares.too_high > NEGLIGIBLE and np.any(shares.too_high > probability):
        _warn_too_high(shares.too_high)
    return probability


def warn_if_risk_too_low(lives: Array, added: Array, summed: Array) -> bool:
    """Warn if the summed stress more than doubles a risk, and return whether it does."""
    riskier = summed > MAX_RATIO * added + NEGLIGIBLE
    if riskier.any():
        i = np.argmax(riskier)
        risks = f"{_risk_text(summed[i])}, not {_risk_text(added[i])}"
        warn_of_added_damages(f"the failure probability at {number(lives[i])} cycles is {risks}")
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
    _check_types(material, amplitudes)
    check.non_negative("The means of amplitudes", amplitudes.means)
    check.finite("The deviations of amplitudes", amplitudes.deviations)
    if life is None:
        limits = np.array([material.bending.fatigue_limit, material.tension.fatigue_limit])
        margin = 1 - utilisation(material, *amplitudes.means)
        return check.plain(_linear_index(margin, 1 / limits, amplitudes))
    required = check.positive("life", life)
    index = linearised_index(material, amplitudes, required)
    exact = risk_at_lives(material, amplitudes, required.ravel(), False)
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
    life = life_by_mean_damage(material, amplitudes, summed_stress, shares)
    if not summed_stress:
        summed = life_by_mean_damage(material, amplitudes, True, shares)
        warn_if_life_too_long("the cycle-by-cycle life", life, summed)
    return life


def life_by_mean_damage(
    material: Material, amplitudes: Amplitudes, summed: bool, shares: RegionShares
) -> float:
    """The life of `cycle_by_cycle_life`, without its warnings."""
    if shares.too_high + shares.negative * (not summed) > 0.5:
        return np.nan
    extended = integrals.extended_mean_damage(material, amplitudes, summed)
    counted = extended if summed else integrals.mean_damage(material, amplitudes)
    if extended > MAX_RATIO * counted + _NO_DAMAGE:
        return np.nan
    return 1 / counted if counted > _NO_DAMAGE else np.inf


def linearised_index(material: Material, amplitudes: Amplitudes, life: Array) -> Array:
    """The index of the margin 1 − life/N, linearised at the means and divided by the life."""
    slopes = [
        c.exponent / c.fatigue_limit * np.power(mean / c.fatigue_limit, c.exponent - 1)
        for c, mean in zip((material.bending, material.tension), amplitudes.means, strict=True)
    ]
    cycles = [material.bending.cycles_at_limit, material.tension.cycles_at_limit]
    margin = 1 / life - damage(material, *amplitudes.means)
    return _linear_index(margin, np.divide(slopes, cycles), amplitudes)


def warn_of_linearisation(life: Array, index: Array, exact: Array) -> None:
    """Warn where the risk by the linearised `index` is over 10 % from the `exact` one."""
    linearised = special.ndtr(-index)
    differs = np.abs(linearised - exact) > _MAX_INDEX_ERROR * exact + NEGLIGIBLE
    if differs.any():
        i = np.argmax(differs)
        warn(
            RangeWarning,
            "The linearised reliability index is "
            f"{'unconservative' if linearised[i] < exact[i] else 'too conservative'} at "
            f"{number(life[i])} cycles: its failure probability is "
            f"{_risk_text(linearised[i])}, and integration gives {_risk_text(exact[i])}.",
            code="inaccurate-index",
            key="life",
        )


def _risk_text(probability: float) -> str:
    return f"{probability:.3g}" if probability > NEGLIGIBLE else "below 1e-15"


def _linear_index(margin: Array, slopes: Array, amplitudes: Amplitudes) -> Array:
    """The index of a margin linear in the amplitudes. With no scatter, a margin of zero holds."""
    (b, t), correlation = slopes * amplitudes.deviations, amplitudes.correlation
    deviation = np.hypot(b + correlation * t, np.sqrt(1 - correlation**2) * t)
    with np.errstate(over="ignore"):
        return margin / deviation if deviation else np.where(margin >= 0, np.inf, -np.inf)


def _check_types(material: Material, amplitudes: Amplitudes) -> None:
    check.instance("material", material, Material)
    if not isinstance(amplitudes, Amplitudes):
        fault = f" must be NormalAmplitudes or IndependentAmplitudes, not {amplitudes!r:.60}."
        raise InputError(Key("amplitudes"), fault, code="wrong-type")


def checked_shares(material: Material, amplitudes: Amplitudes) -> RegionShares:
    """The regions' probabilities, with a warning of those outside the model."""
    _check_types(material, amplitudes)
    shares = integrals.region_shares(material, amplitudes)
    if shares.too_high > _MAX_SHARE_OUTSIDE:
        _warn_too_high(shares.too_high)
    if shares.negative > _MAX_SHARE_OUTSIDE:
        warn(
            RangeWarning,
            f"An amplitude is below zero with probability {shares.negative:.3g}, which is outside "
            "the model's range. Take a distribution that stays above zero.",
            code="negative-amplitude",
        )
    return shares


def _warn_too_high(probability: float) -> None:
    warn(
        RangeWarning,
        f"A probability of {probability:.3g} lies above the upper stress limits, where the S-N "
        "curves do not hold. The results extend them there, but Kolenda's cycle-by-cycle life "
        "leaves those cycles out, and so is too long.",
        code="extrapolated-curve",
    )
