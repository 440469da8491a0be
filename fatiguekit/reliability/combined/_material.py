"""The two S-N curves, and what they say of constant amplitudes (equations 2.5 to 2.10)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from fatiguekit import _checks as check
from fatiguekit._checks import Array, Values
from fatiguekit.errors import InputError, RangeWarning, warn

EXPONENTS = (1.0, 60.0)


@dataclass(frozen=True, kw_only=True)
class Curve:
    """N = cycles_at_limit · (fatigue_limit/σ)^exponent, from the fatigue limit up to `top`.

    Kolenda's K is cycles_at_limit · fatigue_limit^exponent, and his L is `top`.
    """

    fatigue_limit: float
    top: float
    exponent: float
    cycles_at_limit: float

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            check.one_positive(name, value)
        check.between("exponent", self.exponent, *EXPONENTS)
        if self.top <= self.fatigue_limit:
            raise InputError(
                f"top must be above fatigue_limit ({self.fatigue_limit:g}), but is {self.top:g}."
            )

    def _damage(self, amplitude: Values) -> Array:
        with np.errstate(over="ignore"):
            ratio = (np.abs(amplitude) / self.fatigue_limit) ** self.exponent
            return np.asarray(ratio / self.cycles_at_limit)

    def _amplitude(self, damage: Values) -> Array:
        ratio = np.maximum(damage, 0) * self.cycles_at_limit
        return np.asarray(self.fatigue_limit * ratio ** (1 / self.exponent))


@dataclass(frozen=True, kw_only=True)
class Material:
    """A material's curve in alternate bending, and its curve in tension and compression."""

    bending: Curve
    tension: Curve

    def __post_init__(self) -> None:
        for name, curve in vars(self).items():
            if not isinstance(curve, Curve):
                raise InputError(f"{name} must be a Curve, not {curve!r:.60}.")

    def region(self, bending: ArrayLike, tension: ArrayLike) -> Values:
        """Where constant amplitudes lie: "safe", "finite life" or "outside" the model."""
        b, t = _amplitudes(bending, tension)
        within = b / self.bending.top + t / self.tension.top <= 1
        names = np.select([load(self, b, t) <= 1, within], ["safe", "finite life"], "outside")
        return names if names.ndim else str(names)

    def life(self, bending: ArrayLike, tension: ArrayLike) -> Values:
        """Cycles to failure: infinite in the safe region, and NaN with a warning outside."""
        region = np.asarray(self.region(bending, tension))
        if np.any(region == "outside"):
            warn(
                RangeWarning,
                "Amplitudes above the line between the tops of the two curves are outside the "
                "model. They have no life and no safety factor.",
            )
        with np.errstate(divide="ignore", over="ignore"):
            life = 1 / damage(self, *_amplitudes(bending, tension))
        return check.plain(
            np.select([region == "safe", region == "outside"], [np.inf, np.nan], life)
        )

    def safety_factor(self, bending: ArrayLike, tension: ArrayLike, life: ArrayLike) -> Values:
        """On stress in the safe region, 1/(σb/Sb + σt/St); above it on the required `life`, N/N0.

        Outside the model it is NaN, with a warning. The margin is 1 − 1/(safety factor).
        """
        b, t = _amplitudes(bending, tension)
        b, t, required = check.broadcast(bending=b, tension=t, life=check.positive("life", life))
        used = load(self, b, t)
        with np.errstate(divide="ignore", over="ignore"):
            return check.plain(np.where(used <= 1, 1 / used, self.life(b, t) / required))


def load(material: Material, bending: Values, tension: Values) -> Array:
    """σb/Sb + σt/St, which is 1 on the edge of the safe region."""
    return np.asarray(
        bending / material.bending.fatigue_limit + tension / material.tension.fatigue_limit
    )


def damage(material: Material, bending: Values, tension: Values) -> Array:
    """1/N by the life formula, whatever the region. A negative amplitude counts by its size."""
    return material.bending._damage(bending) + material.tension._damage(tension)


def tension_for(material: Material, bending: Values, life: Values) -> Array:
    """The tension that gives this life by the formula; zero if the bending alone is too much."""
    return material.tension._amplitude(1 / life - material.bending._damage(bending))


def bending_for(material: Material, life: Values) -> Array:
    """The bending that alone gives this life by the formula."""
    return material.bending._amplitude(1 / life)


def _amplitudes(bending: ArrayLike, tension: ArrayLike) -> tuple[Array, ...]:
    return check.broadcast(
        bending=check.non_negative("bending", bending),
        tension=check.non_negative("tension", tension),
    )
