"""Mean-stress corrections: the fully reversed amplitude that does the damage of a given cycle."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import Literal, get_args

import numpy as np
from numpy.typing import ArrayLike

from fatiguekit import check
from fatiguekit.check import Values
from fatiguekit.errors import InputError
from fatiguekit.headings import converted, unit_of
from fatiguekit.messages import Key, Option
from fatiguekit.units import conversion

Method = Literal["goodman", "soderberg", "sae", "morrow", "gerber", "walker", "smith-watson-topper"]

STRENGTH_OF = {
    "goodman": "ultimate strength",
    "soderberg": "yield strength",
    "sae": "fatigue strength coefficient (true fracture strength)",
    "morrow": "fatigue strength coefficient (true fracture strength)",
    "gerber": "ultimate strength",
}
"""The methods that divide by a strength, and which strength each takes."""
_GAMMA = "exponent, from 0 to 1. Steels have about 0.5 to 0.8"


@dataclass(frozen=True)
class MeanStressCorrection:
    """The equivalent amplitude of a cycle of amplitude a about a mean m.

    ========================  ======================  =================================
    goodman                   a / (1 − m/strength)    ultimate strength
    soderberg                 a / (1 − m/strength)    yield strength
    morrow, or sae            a / (1 − m/strength)    true fracture strength
    gerber                    a / (1 − (m/strength)²) ultimate strength
    walker                    (a + m)^(1−γ) a^γ       `gamma`, from 0 to 1
    smith-watson-topper       √((a + m) a)
    ========================  ======================  =================================

    A compressive mean counts as zero unless `compressive_credit` is set. Gerber's parabola
    cannot give that credit.

    Args:
        method: a name from the table.
        strength, unit: the strength that the table names, and its unit of stress. It is converted
            to the S-N curve's unit, or else the load's. Without a unit it is taken to be in that.
        gamma: Walker's γ, no unit.
        compressive_credit: let a compressive mean lengthen the life.

    >>> MeanStressCorrection("goodman", strength=400).equivalent_amplitude(90, mean=100)
    120.0
    """

    method: Method
    strength: float | None = None
    gamma: float | None = field(default=None, kw_only=True)
    compressive_credit: bool = field(default=False, kw_only=True)
    unit: str = field(default="", kw_only=True)

    def __post_init__(self) -> None:
        method = check.choice("method", self.method, get_args(Method))
        check.instance("unit", self.unit, str)
        needs = {"strength": STRENGTH_OF.get(method), "gamma": _GAMMA * (method == "walker")}
        for name, meaning in needs.items():
            if (value := getattr(self, name)) is None:
                if meaning:
                    needed = (
                        "The correction ",
                        Option("method", method),
                        " needs ",
                        Key(name),
                        f": the {meaning}.",
                    )
                    raise InputError(needed, code="missing-key", key=name)
            elif not meaning:
                unwanted = (
                    "The correction ",
                    Option("method", method),
                    " takes no ",
                    Key(name),
                    ". Leave it out.",
                )
                raise InputError(unwanted, code="conflicting-keys", key=name)
            else:
                check.one_positive(name, value)
        check.between("gamma", self.gamma or 0, 0, 1)
        if method == "gerber" and self.compressive_credit:
            credit = "gerber cannot give ", Key("compressive_credit")
            raise InputError(credit, ": its parabola is symmetric.", code="conflicting-keys")

    def in_unit(self, unit: str) -> MeanStressCorrection:
        """The correction with its strength in another unit; itself if either unit is not stated.

        Args:
            unit: of stress, such as "MPa".

        >>> MeanStressCorrection("goodman", 0.6, unit="GPa").in_unit("MPa").strength
        600.0
        """
        if self.strength is None or not self.unit or unit in ("", self.unit):
            return self
        factor = conversion(self.unit, unit, "the stress", "strength of the mean-stress correction")
        return replace(self, strength=self.strength * factor, unit=unit)

    def equivalent_amplitude(self, amplitude: ArrayLike, mean: ArrayLike) -> Values:
        """The fully reversed amplitude that does the same damage.

        Args:
            amplitude, mean: in the unit of `strength`, as the result is. A Series is converted.

        >>> round(MeanStressCorrection("smith-watson-topper").equivalent_amplitude(40, 50), 6)
        60.0
        """
        unit = self.unit or unit_of(amplitude) or unit_of(mean)
        of = "the strength" if self.unit else "the amplitude"
        means = check.finite("mean", converted(mean, unit, of))
        amplitudes = check.non_negative("amplitude", converted(amplitude, unit, of))
        if self.strength is not None:
            rule = f"below the {STRENGTH_OF[self.method]}, {self.strength:g} (are the units alike?)"
            check.require("mean stress", means, means < self.strength, rule)
        a, m = check.broadcast(amplitude=amplitudes, mean=means)
        if not self.compressive_credit:
            m = np.maximum(m, 0)
        if self.strength is not None:
            power = 2 if self.method == "gerber" else 1
            return check.plain(a / (1 - (m / self.strength) ** power))
        gamma = 0.5 if self.gamma is None else self.gamma
        return check.plain(np.maximum(a + m, 0) ** (1 - gamma) * a**gamma)


Correction = MeanStressCorrection | None
"""A mean-stress correction, or None where the means are ignored."""
