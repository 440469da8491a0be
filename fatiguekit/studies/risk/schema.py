"""The keys of a B-life study."""

from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from fatiguekit.studies.risk.drivers import DriverEntry
from fatiguekit.studies.risk.duct import DuctSection
from fatiguekit.studies.risk.lives import LivesSection, SimulationSection
from fatiguekit.studies.risk.material import MaterialSection
from fatiguekit.studies.risk.stress import StressSection
from fatiguekit.studies.schema import Name, Section, Size, Study, Unit

Chance = Annotated[float, Field(ge=1e-12, lt=1)]
Parts = Annotated[int, Field(ge=0, le=100_000)]
Recorded = Annotated[list[Size], Field(max_length=100_000)]
LIFE_UNITS = {"disk": "cycles", "elbow": "s", "exchanger": "s", "stress": "cycles"}
_TABLES = {
    "disk": ("material", "drivers", "simulation"),
    "elbow": ("material", "drivers", "simulation", "duct"),
    "exchanger": ("material", "drivers", "simulation", "duct"),
    "stress": ("material", "drivers", "simulation", "stress"),
    "table": ("lives",),
}


def b_name(probability: float) -> str:
    """B.1 for 0.1 %, and B50 for the median."""
    return "B" + np.format_float_positional(float(f"{100 * probability:.6g}"), trim="-").lstrip("0")


class TailSection(Section):
    """`beta` is a number, that of the "material" scatter alone, or the slope of the "tail"."""

    low: Chance = 0.001
    high: Chance = 0.01
    beta: Annotated[float, Field(ge=0.01, le=200)] | Literal["material", "tail"] = "material"

    @model_validator(mode="after")
    def _rises(self) -> Self:
        if self.low >= self.high:
            raise ValueError("low must be below high.")
        return self


class Experience(Section):
    """Lives at which parts failed, lives that others reached, and a test that all parts pass."""

    failures: Recorded = Field(default_factory=list)
    survivals: Recorded = Field(default_factory=list)
    test_units: Parts = 0
    test_length: Annotated[float, Field(ge=0, le=1e30)] = 0.0


class Target(Section):
    """The B-life that matters, the `life` that it should reach, and the parts there are to test."""

    probability: Annotated[float, Field(ge=1e-12, le=0.5)] = 0.001
    assurance: Annotated[float, Field(ge=0.5, lt=1)] = 0.95
    life: Size | None = None
    units: Annotated[Parts, Field(ge=1)] = 1


class RiskStudy(Study):
    kind: Literal["risk"] = "risk"
    component: Literal["disk", "elbow", "exchanger", "stress", "table"]
    unit: Unit | None = None
    life_unit: Unit | None = None
    probabilities: Annotated[list[Chance], Field(min_length=1, max_length=30)] = Field(
        default_factory=lambda: [0.001, 0.005, 0.01, 0.1, 0.5]
    )
    material: MaterialSection | None = None
    drivers: Annotated[dict[Name, DriverEntry], Field(max_length=100)] | None = None
    duct: DuctSection | None = None
    stress: StressSection | None = None
    simulation: SimulationSection | None = None
    lives: LivesSection | None = None
    tail: TailSection = TailSection()
    experience: Experience = Experience()
    target: Target = Target()

    @model_validator(mode="after")
    def _has_its_tables(self) -> Self:
        needed = (*_TABLES[self.component], "life_unit" if self.component == "table" else "unit")
        tables = "material", "drivers", "duct", "stress", "simulation", "lives"
        for key in (*tables, "unit", "life_unit"):
            if (getattr(self, key) is None) == (key in needed):
                verb = "needs" if key in needed else "does not use"
                raise ValueError(f'component = "{self.component}" {verb} {key}.')
        if self.component == "table" and self.tail.beta == "material":
            raise ValueError(
                'A table of lives has no material. Set tail.beta to a number or "tail".'
            )
        if self.material and self.material.in_strain and (not self.stress or self.stress.mean):
            raise ValueError('Tests in strain need component = "stress", and no stress.mean.')
        if self.stress is not None and self.drivers is not None:
            named = dict.fromkeys([*self.stress.amplitude, *self.stress.mean])
            if missing := [name for name in named if name not in self.drivers]:
                raise ValueError(f"[stress] names {missing[0]!r:.60}, which is not in [drivers].")
            if idle := [name for name in self.drivers if name not in named]:
                raise ValueError(
                    f"The driver {idle[0]!r:.60} is in neither stress.amplitude nor stress.mean."
                )
        return self

    @property
    def unit_of_life(self) -> str:
        return self.life_unit or LIFE_UNITS[self.component]
