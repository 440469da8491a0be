"""Reliability under random amplitudes: exact, and by Kolenda's indices."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from fatiguekit import _checks as check
from fatiguekit._checks import Array, Values
from fatiguekit.errors import InputError, RangeWarning, warn
from fatiguekit.reliability.combined import _integrals
from fatiguekit.reliability.combined._amplitudes import Amplitudes
from fatiguekit.reliability.combined._material import Material, damage, load

NEGLIGIBLE = 1e-15
"""No warning compares probabilities below this."""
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
    """`p1`, `p2` and `p3`: the integrals of the density over the triangles (2.15 to 2.17)."""
    return triangles(checked_shares(material, amplitudes))


def triangles(shares: _integrals.Shares) -> RegionProbabilities:
    safe, finite_life, _, _ = shares
    return RegionProbabilities(safe, min(safe + finite_life, 1.0), finite_life)


def failure_probability(
    material: Material, amplitudes: Amplitudes, life: ArrayLike, *, spare_safe_region: bool = False
) -> Values:
    """The exact P(N < life), for a part whose amplitudes are drawn once and then stay.

    The life formula is applied over the whole plane, as the linearised index applies it. At long
    lives that counts parts in the safe region as failing, and warns; `spare_safe_region` lets
    them last for ever.
    """
    required = check.positive("life", life)
    shares = checked_shares(material, amplitudes)
    return exact_probability(material, amplitudes, required, spare_safe_region, shares)


def exact_probability(
    material: Material,
    amplitudes: Amplitudes,
    required: Array,
    spare_safe_region: bool,
    shares: _integrals.Shares,
) -> Values:
    lives, spare = np.tile(required.ravel(), 2), np.repeat([False, True], required.size)
    whole, spared = _integrals.short_of(material, amplitudes, lives, spare).reshape(2, -1)
    probability = spared if spare_safe_region else whole
    if np.any(counted := probability - spared > 0.01 * probability + NEGLIGIBLE):
        first = np.argmax(counted)
        warn(
            RangeWarning,
            f"At {_cycles(lives[first])} cycles the life formula fails parts that are in the safe "
            f"region. With the safe region spared, the failure probability is {spared[first]:.3g}, "
            f"not {whole[first]:.3g}.",
        )
    if shares.too_high > NEGLIGIBLE and np.any(shares.too_high > probability):
        _warn_too_high(shares.too_high)
    return check.plain(probability.reshape(required.shape))


def reliability_index(
    material: Material, amplitudes: Amplitudes, life: ArrayLike | None = None
) -> Values:
    """The margin's mean over its standard deviation. The paper takes Φ(−index) as P_f.

    Without `life` the margin is that to the safe line, 1 − σb/Sb − σt/St, and for normal
    amplitudes the probability is exact (equation 2.12). With it the margin is 1 − life/N,
    linearised at the means (2.13 and 2.14). That can be unsafe by many powers of ten, so it is
    checked against `failure_probability`, and warns where the two differ by over 10 %.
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


def cycle_by_cycle_life(material: Material, amplitudes: Amplitudes) -> float:
    """Cycles to failure if the amplitudes are drawn anew each cycle (equation 3.4).

    Only cycles in the finite-life region do damage. So the life is too long, with a warning, if
    any lie outside the model.
    """
    checked_shares(material, amplitudes)
    return mean_life(material, amplitudes)


def mean_life(material: Material, amplitudes: Amplitudes) -> float:
    mean_damage = _integrals.mean_damage(material, amplitudes)
    return 1 / mean_damage if mean_damage > 1e-150 else np.inf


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
        shown = [f"{p:.3g}" if p > NEGLIGIBLE else "below 1e-15" for p in (linearised[i], exact[i])]
        warn(
            RangeWarning,
            f"The linearised index is {'unsafe' if linearised[i] < exact[i] else 'too cautious'} "
            f"at {_cycles(life[i])} cycles: its failure probability is {shown[0]}, and the exact "
            f"one is {shown[1]}.",
        )


def _cycles(life: float) -> str:
    return f"{life:.3g}".replace("e+0", "e").replace("e+", "e")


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
            "the model's triangle. Take a distribution that stays above zero.",
        )
    return shares


def _warn_too_high(probability: float) -> None:
    warn(
        RangeWarning,
        f"A probability of {probability:.3g} lies above the model's triangle, where the S-N curves "
        "do not hold. The failure probability extends them there; the cycle-by-cycle life leaves "
        "those cycles out, and so is too long.",
    )
