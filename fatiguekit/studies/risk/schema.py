"""The keys of a B-life study."""

from collections.abc import Mapping
from itertools import chain
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from fatiguekit.errors import InputError
from fatiguekit.messages import Key, Option
from fatiguekit.studies import schema
from fatiguekit.studies.risk.drivers import DriverEntry, StressSection
from fatiguekit.studies.risk.duct import DuctSection
from fatiguekit.studies.risk.lives import LIFE, LifeSimulationSection, LifeTableSection
from fatiguekit.studies.risk.material import MaterialTestsSection
from fatiguekit.studies.schema import Name, Section, Size, SizeOrZero, Study, Unit, declare

TailProbability = Annotated[float, Field(ge=1e-12, lt=1)]
PartCount = Annotated[int, Field(ge=0, le=100_000)]
LifeList = Annotated[list[Size], Field(max_length=100_000)]
LIFE_UNITS = {"disk": "cycles", "elbow": "s", "exchanger": "s", "stress": "cycles"}
_SIMULATED = "material", "drivers", "simulation", "unit"
COMPONENT_KEYS = {
    "disk": _SIMULATED,
    "elbow": (*_SIMULATED, "duct"),
    "exchanger": (*_SIMULATED, "duct"),
    "stress": (*_SIMULATED, "stress"),
    "table": ("lives", "life_unit"),
}
"""The keys that each component needs. It refuses those that only the others need."""


def b_name(probability: float) -> str:
    """The name of a B-life: B.1 for 0.1 %, and B50 for the median."""
    return "B" + np.format_float_positional(float(f"{100 * probability:.6g}"), trim="-").lstrip("0")


class TailSection(Section):
    """How JPL's life model is fitted to the shortest lives."""

    low: TailProbability = declare("Fit from", "The least failure probability to fit.", 0.001)
    high: TailProbability = declare("Fit up to", "The greatest failure probability to fit.", 0.01)
    beta: Annotated[float, Field(ge=0.01, le=200)] | Literal["material", "tail"] = declare(
        "Weibull shape k",
        'A number, "material" to derive it from the material\'s scatter, or "tail" to fit it.',
        "material",
    )

    @model_validator(mode="after")
    def _rises(self) -> Self:
        if self.low >= self.high:
            raise InputError(Key("low"), " must be below ", Key("high"), ".", code="out-of-range")
        return self


class Experience(Section):
    """Lives at which parts failed, lives that others reached, and a test that all parts pass."""

    failures: LifeList = declare(
        "Failures", "Lives at which parts failed, such as 150, 320.", [], unit=LIFE
    )
    survivals: LifeList = declare(
        "Other survivals", "Lives that other parts have reached.", [], unit=LIFE
    )
    test_units: PartCount = declare("Parts tested", "How many pass the test.", 0, usual=(0, 30, 1))
    test_length: SizeOrZero = declare(
        "Test length",
        "How long each tested part survives.",
        0.0,
        usual=(1, 1e9, 0.02),
        log=True,
        unit=LIFE,
    )

    @property
    def all_survivals(self) -> list[float]:
        """The survivals, and one more for each part that passes the test."""
        return self.survivals + [self.test_length] * self.test_units


class Target(Section):
    """The B-life that matters, the `life` that it should reach, and the parts there are to test."""

    probability: Annotated[float, Field(ge=1e-12, le=0.5)] = declare(
        "Failure probability", "0.001 is the B.1 life.", 0.001, usual=(1e-5, 0.1, 0.1), log=True
    )
    assurance: Annotated[float, Field(ge=0.5, lt=1)] = declare(
        "Assurance",
        "The confidence that the true B-life exceeds the assured life.",
        0.95,
        usual=(0.5, 0.999, 0.001),
    )
    life: Size | None = declare(
        "Target life", "The B-life to reach, in the unit of life.", None, unit=LIFE
    )
    units: Annotated[PartCount, Field(ge=1)] = declare(
        "New parts to test", "How many parts share the further testing.", 1, usual=(1, 100, 1)
    )


class RiskStudy(Study):
    """A B-life study: the lives of a component, updated by experience and held to a target."""

    kind: Literal["risk"] = "risk"
    component: Literal["disk", "elbow", "exchanger", "stress", "table"] = declare(
        "The part",
        "Your own part and the disk live in cycles, and the two ducts in seconds.",
        choices={
            "stress": "Your own part",
            "disk": "JPL's turbine disk",
            "elbow": "JPL's elbow duct",
            "exchanger": "JPL's exchanger tube",
            "table": "Lives from elsewhere",
        },
    )
    unit: Unit | None = schema.stress_unit(None)
    life_unit: Unit | None = declare("Unit of life", "That of the lives from elsewhere.", None)
    probabilities: Annotated[list[TailProbability], Field(min_length=1, max_length=30)] = declare(
        "B-lives to report", "Their failure probabilities.", [0.001, 0.005, 0.01, 0.1, 0.5]
    )
    material: MaterialTestsSection | None = declare("Material", "Its tests, and their fit.", None)
    drivers: Annotated[dict[Name, DriverEntry], Field(max_length=100)] | None = declare(
        "Drivers", "The uncertain inputs by name, each a number or a distribution.", None
    )
    duct: DuctSection | None = declare("Duct", "The weld and the loads of a JPL duct.", None)
    stress: StressSection | None = declare("Stress", "The stress in your own part.", None)
    simulation: LifeSimulationSection | None = declare("Simulation", "How lives are drawn.", None)
    lives: LifeTableSection | None = declare("Lives", "Lives from elsewhere.", None)
    tail: TailSection = declare("Fitted tail", "JPL's model of the shortest lives.", TailSection())
    experience: Experience = declare("Experience", "Parts in test or service.", Experience())
    target: Target = declare("Target", "The B-life that matters, and its goal.", Target())

    @classmethod
    def implied_values(cls, data: Mapping[str, Any]) -> dict[str, Any]:
        return {"life_unit": LIFE_UNITS.get(str(data.get("component")))}

    @model_validator(mode="after")
    def _has_its_tables(self) -> Self:
        needed = COMPONENT_KEYS[self.component]
        component = "the component ", Option("component", self.component)
        for key in dict.fromkeys(chain(*COMPONENT_KEYS.values())):
            if key in needed and getattr(self, key) is None:
                fault = Key(key), " is missing, and ", component, " needs it."
                raise InputError(fault, code="missing-key")
            if key not in needed and getattr(self, key) is not None:
                fault = Key(key), " does not go with ", component, "."
                raise InputError(fault, code="conflicting-keys")
        if self.component == "table" and self.tail.beta == "material":
            remedy = "Set ", Key("tail.beta"), ' to a number or "tail".'
            raise InputError("These lives have no material. ", remedy, code="conflicting-keys")
        if self.material and self.material.in_strain and (not self.stress or self.stress.mean):
            rule = "the component ", Option("component", "stress"), ", and no ", Key("stress.mean")
            raise InputError("Tests in strain need ", rule, ".", code="conflicting-keys")
        if self.stress is not None and self.drivers is not None:
            self.stress.require_drivers(list(self.drivers))
        return self

    @property
    def unit_of_life(self) -> str:
        return self.life_unit or LIFE_UNITS[self.component]
