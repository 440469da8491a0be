"""The keys of a retirement study."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator
from scipy import stats

from fatiguekit import limits
from fatiguekit.errors import InputError
from fatiguekit.messages import listing
from fatiguekit.reliability.distributions import FAMILIES
from fatiguekit.reliability.retirement.partial_moments import MAX_EXPONENT, SLOPE_RANGE
from fatiguekit.studies.schema import (
    STRESS,
    Name,
    NonNegative,
    Probability,
    Section,
    Size,
    Study,
    TableFile,
    Unit,
    declare,
)
from fatiguekit.studies.sections.keys import not_both

Cell = Annotated[float, Field(le=1e15)] | None
LoadScale = Annotated[float, Field(ge=1e-3, le=1e3)]


class ThresholdCurveSection(Section):
    coefficient: Size = declare("Coefficient K", "In 1/N = (S/E − α)^β / K.", unit="cycles")
    exponent: Annotated[float, Field(gt=0, le=MAX_EXPONENT)] = declare(
        "S-N exponent β", "Any number above 0, up to 12.", usual=(1, 12, 0.1)
    )
    threshold: Annotated[float, Field(ge=0, le=100)] = declare(
        "Threshold α", "Loads below α times the limit E do no damage.", usual=(0, 1, 0.01)
    )


class EnduranceLimitSection(Section):
    distribution: Literal["normal", "weibull", "lognormal"] = declare(
        "Distribution of strength",
        "Its lower tail governs the life.",
        choices={"lognormal": "Log-normal"},
    )
    mean: Size = declare("Mean endurance limit", "In the unit of the loads.", unit=STRESS)
    cv: Annotated[float, Field(ge=1e-6, le=2)] = declare(
        "Strength CV",
        "The scatter of the endurance limit from part to part, over its mean.",
        usual=(0.01, 0.2, 0.005),
    )

    def frozen(self) -> Any:
        """The distribution, as a frozen `scipy.stats` object."""
        if self.distribution == "normal":
            return stats.norm(self.mean, self.mean * self.cv)
        return FAMILIES[self.distribution](mean=self.mean, cv=self.cv)


def _amplitude(label: str, help: str) -> Any:
    """Declare a cell that holds a load amplitude, and may be left empty."""
    return declare(label, help, None, unit=STRESS)


class UsageCondition(Section):
    """One row of the spectrum. `files.usage.usage_from` checks its cells together."""

    name: Name = declare("Condition", "Any name.", "")
    share: Cell = declare("Share", "Its fraction of all cycles. They sum to 1.", None)
    peak: Cell = _amplitude("Weibull peak (95 %)", "95 % of its amplitudes are below this.")
    characteristic: Cell = _amplitude(
        "Weibull characteristic value", "63 % of its amplitudes are below this."
    )
    slope: Cell = declare(
        "Weibull shape k", "Also called the Weibull slope. If empty, it is the spectrum's.", None
    )
    minimum: Cell = _amplitude("Weibull minimum", "The least amplitude. Left empty, it is 0.")
    mean: Cell = _amplitude("Normal mean", "The mean amplitude.")
    deviation: Cell = _amplitude("Normal standard deviation", "The amplitudes' scatter.")
    flown_hours: Cell = declare("Hours flown", "Recorded so far in this condition.", None, unit="h")


class UsageSection(TableFile):
    cycles_per_hour: Size = declare(
        "Cycles an hour", "Turns cycles into hours. It is the same in every condition.", unit="1/h"
    )
    slope: Annotated[float, Field(ge=SLOPE_RANGE[0], le=SLOPE_RANGE[1])] | None = declare(
        "Weibull shape k", "For rows that have none of their own.", None, usual=(1, 10, 0.1)
    )
    normalise: bool = declare("Shares are weights", "Divides them by their sum.", False)
    conditions: Annotated[list[UsageCondition], Field(max_length=limits.CONDITIONS)] | None = (
        declare(
            "Usage spectrum",
            "A row for each condition, with loads as amplitudes in the study's unit. For a Weibull "
            "load fill in a peak or a characteristic value; for a normal one, a mean and a "
            "standard deviation. Hours flown give the remaining life.",
            None,
            unit=f"loads in {STRESS}",
        )
    )

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if (self.file is None) == (not self.conditions):
            code = "conflicting-keys" if self.conditions else "missing-key"
            raise InputError("Give either ", listing(["file", "conditions"], "or"), ".", code=code)
        return self


class FleetGroup(Section):
    """A part of the fleet with heavier or lighter loads, or with shares of its own."""

    share: NonNegative = declare("Share of the fleet", "Its fraction of the aircraft.")
    load_scale: LoadScale = declare("Load scale", "Multiplies this group's loads.", 1.0)
    shares: Annotated[list[NonNegative], Field(max_length=limits.CONDITIONS)] | None = declare(
        "Shares of the conditions", "One for each condition, in place of the spectrum's.", None
    )


class RetirementStudy(Study):
    kind: Literal["retirement"] = "retirement"
    unit: Unit = declare("Unit of load", "Names the unit. Only a file's loads are converted to it.")
    reliability: Probability = declare("Reliability", "The share of parts that must survive.")
    load_scale: LoadScale = declare(
        "Load scale", "Multiplies every load, recorded ones too.", 1.0, usual=(0.3, 2, 0.01)
    )
    system_rate: Annotated[float, Field(ge=1e-15, le=1)] = declare(
        "System failure rate",
        "The rate allowed for all critical parts together.",
        1e-7,
        unit="1/h",
        usual=(1e-9, 1e-4, 0.1),
        log=True,
    )
    critical_parts: Annotated[int, Field(ge=1, le=1_000_000)] = declare(
        "Critical parts",
        "How many parts share the system's failure rate.",
        100,
        usual=(1, 10_000, 0.05),
        log=True,
    )
    service_hours: Size | None = declare(
        "Hours of service", "Optional: gives the probability of failure by then.", None, unit="h"
    )
    curve: ThresholdCurveSection = declare("S-N curve", "The damage of a cycle of amplitude S.")
    endurance_limit: EnduranceLimitSection = declare("Endurance limit", "E, over all parts.")
    usage: UsageSection = declare("Usage", "The conditions flown, typed or in a file.")
    fleet: Annotated[list[FleetGroup], Field(max_length=limits.FLEET_GROUPS)] = declare(
        "Groups of the fleet",
        "Add two or more rows if some aircraft have more severe usage than others. Their shares "
        "sum to 1.",
        [],
    )
    usage_concentration: Annotated[float, Field(ge=0.5, le=1e9)] | None = declare(
        "Usage concentration",
        "Each aircraft gets its own shares: 10 is a wide spread and 1000 a narrow one.",
        None,
        usual=(10, 1000, 0.05),
        log=True,
    )

    @model_validator(mode="after")
    def _has_one_fleet(self) -> Self:
        if self.fleet and self.usage_concentration:
            raise not_both("fleet", "usage_concentration")
        return self
