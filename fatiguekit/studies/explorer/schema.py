"""The keys of an explorer study."""

from functools import cache
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from fatiguekit import limits
from fatiguekit.studies.explorer import thesis
from fatiguekit.studies.schema import Section, Study, Unit

BOUNDS = {
    "damage_cv": (0.005, 5.0),
    "critical_cv": (0.005, 5.0),
    "exponent": (1.0, 60.0),
    "safety_factor": (1e-3, 1e8),
    "members": (1, 1_000_000),
    "risk": (1e-12, 0.5),
}
ENDS = {
    "damage_cv": (0.02, 2.0),
    "critical_cv": (0.02, 2.0),
    "safety_factor": (0.1, 1e4),
    "members": (1, 10_000),
    "risk": (1e-9, 0.1),
}
"""Of the sliders. A typed value may go on to the `BOUNDS`."""

CV = Annotated[float, Field(ge=BOUNDS["damage_cv"][0], le=BOUNDS["damage_cv"][1])]
Exponent = Annotated[float, Field(ge=BOUNDS["exponent"][0], le=BOUNDS["exponent"][1])]
Members = Annotated[int, Field(ge=BOUNDS["members"][0], le=BOUNDS["members"][1])]
Lifetime = Annotated[float, Field(ge=1e-100, le=1e200)]


class Case(Section):
    """A load and a material: the cycles to a Miner sum of one, at each S-N exponent."""

    critical_mean: Annotated[float, Field(ge=1e-6, le=1e6)]
    exponents: Annotated[list[Exponent], Field(min_length=2, max_length=400)]
    cycles: list[Lifetime]
    unit: Unit | None = None
    """Of `cycles` and of every life, if that is not cycles: "years", for example."""

    @model_validator(mode="after")
    def _is_a_table(self) -> Self:
        if len(self.cycles) != len(self.exponents) or np.any(np.diff(self.exponents) <= 0):
            raise ValueError("exponents must rise, and cycles must have one value for each.")
        return self

    def mean_life(self, exponent: float) -> float:
        """The cycles at which the mean damage reaches the mean critical damage, so that n = 1."""
        return self.critical_mean * float(
            np.exp(np.interp(exponent, self.exponents, np.log(self.cycles)))
        )


@cache
def thesis_case(name: str) -> Case:
    if name == "printed":
        exponents = list(thesis.EXPONENTS)
        cycles = [thesis.CYCLES / damage for damage in thesis.PRINTED_DAMAGE]
    else:
        exponents = [tenths / 10 for tenths in range(30, 201)]
        cycles = [thesis.SPECTRUM.peak_rate_hz / thesis.long_run_damage_rate(e) for e in exponents]
    return Case(critical_mean=thesis.CRITICAL_MEAN, exponents=exponents, cycles=cycles)


class Pin(Section):
    """Settings whose curves stay on the plots for comparison."""

    damage_cv: CV
    critical_cv: CV
    exponent: Exponent
    members: Members


class ExplorerStudy(Study):
    kind: Literal["explorer"] = "explorer"
    case: Literal["1983", "printed", "own"] = "1983"
    damage_cv: CV = thesis.DAMAGE_CV
    critical_cv: CV = round(thesis.CRITICAL_CV, 7)
    exponent: Exponent = 12.0
    safety_factor: Annotated[
        float, Field(ge=BOUNDS["safety_factor"][0], le=BOUNDS["safety_factor"][1])
    ] = 10.0
    members: Members = 1
    risk: Annotated[float, Field(ge=BOUNDS["risk"][0], le=BOUNDS["risk"][1])] = 1e-3
    log_probability: bool = True
    exponent_family: bool = False
    upper_bound: bool = False
    pins: Annotated[list[Pin], Field(max_length=limits.PINS)] = Field(default_factory=list)
    own: Case | None = None

    @model_validator(mode="after")
    def _exponents_are_in_the_case(self) -> Self:
        low, *_, high = self.chosen_case().exponents
        used = [self.exponent, *(pin.exponent for pin in self.pins)]
        if min(used) < low or max(used) > high:
            raise ValueError(
                f"exponent must be from {low:g} to {high:g} in the case {self.case!r}."
            )
        return self

    @property
    def life_unit(self) -> str:
        return self.chosen_case().unit or "cycles"

    def chosen_case(self) -> Case:
        if self.case != "own":
            return thesis_case(self.case)
        if self.own is None:
            raise ValueError('case = "own" needs the table [own].')
        return self.own
