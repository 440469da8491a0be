"""The keys of a retirement study."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator
from scipy import stats

from fatiguekit import limits
from fatiguekit.reliability.distributions import FAMILIES
from fatiguekit.reliability.retirement.functions import MOST_EXPONENT, SLOPES
from fatiguekit.studies.schema import (
    Name,
    NonNegative,
    Probability,
    Section,
    Size,
    Study,
    TableFile,
    Unit,
)

Cell = Annotated[float, Field(le=1e15)]
Scale = Annotated[float, Field(ge=1e-3, le=1e3)]


class Curve(Section):
    coefficient: Size
    exponent: Annotated[float, Field(gt=0, le=MOST_EXPONENT)]
    threshold: Annotated[float, Field(ge=0, le=100)]


class EnduranceLimit(Section):
    distribution: Literal["normal", "weibull", "lognormal"]
    mean: Size
    cv: Annotated[float, Field(ge=1e-6, le=2)]

    def frozen(self) -> Any:
        if self.distribution == "normal":
            return stats.norm(self.mean, self.mean * self.cv)
        return FAMILIES[self.distribution](mean=self.mean, cv=self.cv)


class Condition(Section):
    """Its cells are checked together, by `usage_from`, which counts rows as the page does."""

    name: Name = ""
    share: Cell | None = None
    peak: Cell | None = None
    characteristic: Cell | None = None
    slope: Cell | None = None
    minimum: Cell | None = None
    mean: Cell | None = None
    deviation: Cell | None = None
    flown_hours: Cell | None = None


class Spectrum(TableFile):
    cycles_per_hour: Size
    slope: Annotated[float, Field(ge=SLOPES[0], le=SLOPES[1])] | None = None
    normalise: bool = False
    conditions: Annotated[list[Condition], Field(max_length=limits.CONDITIONS)] | None = None

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if (self.file is None) == (not self.conditions):
            raise ValueError("give either file or conditions.")
        return self


class Group(Section):
    """A part of the fleet with heavier or lighter loads, or with shares of its own."""

    share: NonNegative
    load_scale: Scale = 1.0
    shares: Annotated[list[NonNegative], Field(max_length=limits.CONDITIONS)] | None = None


class RetirementStudy(Study):
    kind: Literal["retirement"] = "retirement"
    unit: Unit
    reliability: Probability
    load_scale: Scale = 1.0
    system_rate: Annotated[float, Field(ge=1e-15, le=1)] = 1e-7
    critical_parts: Annotated[int, Field(ge=1, le=1_000_000)] = 100
    service_hours: Size | None = None
    curve: Curve
    endurance_limit: EnduranceLimit
    usage: Spectrum
    fleet: Annotated[list[Group], Field(max_length=limits.FLEET_GROUPS)] = Field(
        default_factory=list
    )
    usage_concentration: Annotated[float, Field(ge=0.5, le=1e9)] | None = None
    """If given, each aircraft has its own shares: Dirichlet about those of the usage."""

    @model_validator(mode="after")
    def _has_one_fleet(self) -> Self:
        if self.fleet and self.usage_concentration:
            raise ValueError("Give fleet or usage_concentration, not both.")
        return self
