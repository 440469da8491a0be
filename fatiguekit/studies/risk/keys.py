"""The keys of a B-life study."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from fatiguekit.studies.base import Name, Section, Size, Study, Unit
from fatiguekit.studies.risk.component import DriverEntry, DuctSection
from fatiguekit.studies.risk.lives import LivesSection, SimulationSection
from fatiguekit.studies.risk.material import MaterialSection

Chance = Annotated[float, Field(ge=1e-12, lt=1)]
Parts = Annotated[int, Field(ge=0, le=100_000)]
Recorded = Annotated[list[Size], Field(max_length=100_000)]
LIFE_UNITS = {"disk": "cycles", "elbow": "s", "exchanger": "s"}
_TABLES = {
    "disk": ("material", "drivers", "simulation"),
    "elbow": ("material", "drivers", "simulation", "duct"),
    "exchanger": ("material", "drivers", "simulation", "duct"),
    "table": ("lives",),
}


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
    component: Literal["disk", "elbow", "exchanger", "table"]
    unit: Unit | None = None
    life_unit: Unit | None = None
    probabilities: Annotated[list[Chance], Field(min_length=1, max_length=30)] = Field(
        default_factory=lambda: [0.001, 0.005, 0.01, 0.1, 0.5]
    )
    material: MaterialSection | None = None
    drivers: Annotated[dict[Name, DriverEntry], Field(max_length=100)] | None = None
    duct: DuctSection | None = None
    simulation: SimulationSection | None = None
    lives: LivesSection | None = None
    tail: TailSection = TailSection()
    experience: Experience = Experience()
    target: Target = Target()

    @model_validator(mode="after")
    def _has_its_tables(self) -> Self:
        needed = (*_TABLES[self.component], "life_unit" if self.component == "table" else "unit")
        for key in ("material", "drivers", "duct", "simulation", "lives", "unit", "life_unit"):
            if (getattr(self, key) is None) == (key in needed):
                verb = "needs" if key in needed else "does not use"
                raise ValueError(f'component = "{self.component}" {verb} {key}.')
        if self.component == "table" and self.tail.beta == "material":
            raise ValueError(
                'A table of lives has no material. Set tail.beta to a number or "tail".'
            )
        return self

    @property
    def unit_of_life(self) -> str:
        return self.life_unit or LIFE_UNITS[self.component]
