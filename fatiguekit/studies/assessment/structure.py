"""The structure in service, and its probability of failure."""

import math
from dataclasses import dataclass
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from fatiguekit._checks import Values
from fatiguekit.damage.miner import SECONDS_PER_YEAR
from fatiguekit.errors import InputError
from fatiguekit.material.curve import SNCurve
from fatiguekit.reliability.distributions import FAMILIES
from fatiguekit.reliability.interference import allowed_life, failure_bounds, failure_probability
from fatiguekit.studies.assessment.load import Damage, Load
from fatiguekit.studies.assessment.material import (
    CV,
    Critical,
    Material,
)
from fatiguekit.studies.base import Section, Size

_SECONDS_IN = {"seconds": 1.0, "hours": 3600.0, "years": SECONDS_PER_YEAR}


class StructureSection(Section):
    service: Size
    service_unit: Literal["cycles", "seconds", "hours", "years", "repeats"]
    """Years are of unbroken load. Repeats are of the record."""
    damage_cv: CV
    members: Annotated[int, Field(ge=1, le=10**6)] = 1
    risk: Annotated[float, Field(ge=1e-15, lt=1)] = 1e-3
    crandall_damping_ratio: Annotated[float, Field(ge=1e-4, le=0.5)] | None = None
    """If given, the scatter from the load's randomness is computed and joined to `damage_cv`."""

    def passes(self, damage: Damage) -> float:
        """How many passes of the load make up the service."""
        if self.service_unit == "cycles":
            return self.service / damage.cycles
        if self.service_unit == "repeats":
            return self.service
        if damage.seconds is None:
            raise InputError(
                f"The service is in {self.service_unit}, but the record has no time column. Give "
                "its sample rate, or the service in cycles or repeats."
            )
        return self.service * _SECONDS_IN[self.service_unit] / damage.seconds


@dataclass(frozen=True)
class Outcome:
    """The structure on one S-N curve, at the end of its service."""

    curve: SNCurve
    per_pass: Damage
    passes: float
    damage_cv: float
    critical: Critical
    structure: StructureSection

    @property
    def damage(self) -> float:
        return self.per_pass.amount * self.passes

    def probability(self, family: str, times: Values) -> Values:
        """After `times` the service."""
        return failure_probability(*self._given(family, times)) * (self.damage > 0)

    def at_the_end(self, family: str) -> tuple[float, list[float], float]:
        """The probability after the service, its bounds, and the service that the risk allows."""
        if not self.damage:
            return 0.0, [0.0, 0.0], math.inf
        given = self._given(family, 1.0)
        allowed = allowed_life(self.structure.risk, *given, life=self.structure.service)
        return failure_probability(*given), list(failure_bounds(*given)), allowed

    def _given(self, family: str, times: Values) -> tuple[Values, Values, int]:
        damage = FAMILIES[family](
            mean=np.clip(self.damage * times, 1e-290, 1e200), cv=self.damage_cv
        )
        return damage, self.critical.by_family[family], self.structure.members


@dataclass(frozen=True)
class Assessed:
    unit: str
    load: Load
    material: Material
    outcomes: list[Outcome]
    by_method: dict[str, tuple[Damage | None, str]]

    @property
    def counted(self) -> Damage | None:
        """The first curve's damage by counting, if there is a record, measured or simulated."""
        return (
            self.by_method.get("rainflow", (None,))[0]
            if self.load.given
            else self.outcomes[0].per_pass
        )
