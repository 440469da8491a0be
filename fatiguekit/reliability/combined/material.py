"""The two S-N curves, and what they say of constant amplitudes (equations 2.5 to 2.10)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from fatiguekit import check
from fatiguekit.check import Array, Values
from fatiguekit.display import number
from fatiguekit.errors import InputError, RangeWarning, warn
from fatiguekit.messages import Key, Setting

EXPONENT_RANGE = (1.0, 60.0)
MAX_RATIO = 2.0
"""The paper's formula warns where it is this much less cautious than the summed stress."""


@dataclass(frozen=True, kw_only=True)
class Curve:
    """N = cycles_at_limit · (fatigue_limit/σ)^exponent, from the fatigue limit up to `top`.

    Kolenda's K is cycles_at_limit · fatigue_limit^exponent, and his L is `top`.

    Args:
        fatigue_limit, top: amplitudes, in any one unit of stress.
        exponent: the S-N exponent β, no unit.
        cycles_at_limit: the life at the fatigue limit, in cycles.

    >>> curve = Curve(fatigue_limit=200, top=500, exponent=5, cycles_at_limit=1e6)
    >>> round(Material(bending=curve, tension=curve).life(400, 0))
    31250
    """

    fatigue_limit: float
    top: float
    exponent: float
    cycles_at_limit: float

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            check.one_positive(name, value)
        check.between("exponent", self.exponent, *EXPONENT_RANGE)
        if self.top <= self.fatigue_limit:
            values = f" ({self.fatigue_limit:g}), but is {self.top:g}."
            rule = Key("top"), " must be above ", Key("fatigue_limit")
            raise InputError(rule, values, code="out-of-range")

    def _damage(self, amplitude: Values) -> Array:
        with np.errstate(over="ignore"):
            ratio = (np.abs(amplitude) / self.fatigue_limit) ** self.exponent
            return np.asarray(ratio / self.cycles_at_limit)

    def _amplitude_for(self, damage: Values) -> Array:
        ratio = np.maximum(damage, 0) * self.cycles_at_limit
        return np.asarray(self.fatigue_limit * ratio ** (1 / self.exponent))


@dataclass(frozen=True, kw_only=True)
class Material:
    """A material's curve in alternate bending, and its curve in tension and compression.

    Args:
        bending, tension: each a Curve, in one unit of stress.

    >>> curve = Curve(fatigue_limit=200, top=500, exponent=5, cycles_at_limit=1e6)
    >>> steel = Material(bending=curve, tension=curve)
    >>> steel.region(90, 70), round(steel.life(400, 0)), round(steel.safety_factor(90, 70, 1e5), 2)
    ('safe', 31250, 1.25)
    """

    bending: Curve
    tension: Curve

    def __post_init__(self) -> None:
        for name, curve in vars(self).items():
            check.instance(name, curve, Curve)

    def region(self, bending: ArrayLike, tension: ArrayLike) -> Values:
        """Where constant amplitudes lie: "safe", "finite life" or "outside" the model.

        Args:
            bending, tension: amplitudes, in the material's unit of stress.
        """
        b, t = _checked_amplitudes(bending, tension)
        within = b / self.bending.top + t / self.tension.top <= 1
        names = np.select(
            [utilisation(self, b, t) <= 1, within], ["safe", "finite life"], "outside"
        )
        return names if names.ndim else str(names)

    def life(
        self, bending: ArrayLike, tension: ArrayLike, *, summed_stress: bool = False
    ) -> Values:
        """Cycles to failure: infinite in the safe region, and NaN with a warning outside.

        The paper's formula warns where it gives over twice the life by the `summed_stress`.

        Args:
            bending, tension: amplitudes, in the material's unit of stress.
            summed_stress: take the life from the summed stress, not from the paper's formula.
        """
        region = np.asarray(self.region(bending, tension))
        if np.any(region == "outside"):
            warn(
                RangeWarning,
                "Amplitudes above the line between the upper stress limits of the two curves are "
                "outside the model. They have no life and no safety factor.",
                code="outside-model",
            )
        b, t = _checked_amplitudes(bending, tension)
        no_life = [region == "safe", region == "outside"], [np.inf, np.nan]
        with np.errstate(divide="ignore", over="ignore"):
            added = np.select(*no_life, 1 / damage(self, b, t))
            summed = np.select(*no_life, 1 / damage(self, b, t, summed=True))
        if not summed_stress:
            warn_if_life_too_long("the life", added, summed)
        return check.plain(summed if summed_stress else added)

    def safety_factor(
        self,
        bending: ArrayLike,
        tension: ArrayLike,
        life: ArrayLike,
        *,
        summed_stress: bool = False,
    ) -> Values:
        """On stress in the safe region, 1/(σb/Sb + σt/St); above it on the required `life`, N/N0.

        Outside the model it is NaN, with a warning. The margin is 1 − 1/(safety factor).

        Args:
            bending, tension: amplitudes, in the material's unit of stress.
            life: required, in cycles.
            summed_stress: take the life from the summed stress, not from the paper's formula.
        """
        b, t = _checked_amplitudes(bending, tension)
        b, t, required = check.broadcast(bending=b, tension=t, life=check.positive("life", life))
        used, cycles = utilisation(self, b, t), self.life(b, t, summed_stress=summed_stress)
        with np.errstate(divide="ignore", over="ignore"):
            return check.plain(np.where(used <= 1, 1 / used, cycles / required))


def warn_if_life_too_long(what: str, added: Values, summed: Values) -> None:
    """Warn if a life by added damages is over twice that by the summed stress."""
    added, summed = np.ravel(added), np.ravel(summed)
    if np.any(longer := added > MAX_RATIO * summed):
        by_sum, by_formula = (number(life[np.argmax(longer)]) for life in (summed, added))
        warn_of_added_damages(f"{what} is {by_sum} cycles, not {by_formula}")


def warn_of_added_damages(finding: str) -> None:
    warn(
        RangeWarning,
        "Kolenda's formula adds the damages of the two loads, though stresses in phase add first. ",
        (f"By the summed stress {finding}. Set ", Setting("summed_stress", True), "."),
        code="added-damages",
    )


def utilisation(material: Material, bending: Values, tension: Values) -> Array:
    """σb/Sb + σt/St, which is 1 on the edge of the safe region."""
    return np.asarray(
        bending / material.bending.fatigue_limit + tension / material.tension.fatigue_limit
    )


def damage(material: Material, bending: Values, tension: Values, summed: bool = False) -> Array:
    """1/N, whatever the region. A negative amplitude counts by its size."""
    b, t = material.bending._damage(bending), material.tension._damage(tension)
    if not summed:
        return b + t
    # Solve (b/d)^(1/mb) + (t/d)^(1/mt) = 1 for ln d. The logarithm of that sum is convex and
    # nearly straight, so Newton's steps rise to the root from the larger of the two.
    p, q = 1 / material.bending.exponent, 1 / material.tension.exponent
    log_b, log_t = (np.log(np.clip(each, 1e-300, 1e300)) for each in (b, t))
    log_d = np.maximum(log_b, log_t)
    for _ in range(50):
        x, y = (b > 0) * np.exp(p * (log_b - log_d)), (t > 0) * np.exp(q * (log_t - log_d))
        x = np.where(x + y > 0, x, 1)
        step = np.log(x + y) * (x + y) / (p * x + q * y)
        log_d = log_d + step
        if np.all(np.abs(step) < 1e-8):
            break
    with np.errstate(over="ignore"):
        return np.where((b > 0) & (t > 0), np.exp(log_d), b + t)


def tension_for(material: Material, bending: Values, life: Values, summed: bool = False) -> Array:
    """The tension that gives this life; zero if the bending alone is too much."""
    if summed:
        left = np.maximum(1 - np.abs(bending) / bending_for(material, life), 0)
        return np.asarray(material.tension._amplitude_for(1 / life) * left)
    return material.tension._amplitude_for(1 / life - material.bending._damage(bending))


def bending_for(material: Material, life: Values) -> Array:
    """The bending that alone gives this life by the formula."""
    return material.bending._amplitude_for(1 / life)


def _checked_amplitudes(bending: ArrayLike, tension: ArrayLike) -> tuple[Array, ...]:
    return check.broadcast(
        bending=check.non_negative("bending", bending),
        tension=check.non_negative("tension", tension),
    )
