"""The keys of an assessment."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from fatiguekit import limits
from fatiguekit.damage.miner import SECONDS_PER_YEAR
from fatiguekit.display import number
from fatiguekit.studies.assessment.cases import FORMS, CaseSection, ShareTable, WindSection, load_of
from fatiguekit.studies.assessment.critical import CV, CriticalSection
from fatiguekit.studies.assessment.material import MaterialSection
from fatiguekit.studies.assessment.spots import HotSpot, HotSpotTable
from fatiguekit.studies.schema import Section, Size, SizeOrZero, Study, Unit
from fatiguekit.studies.sections.keys import exactly_one
from fatiguekit.studies.sections.load import (
    BlocksSection,
    HistorySection,
    SpectrumSection,
    WeibullSection,
)
from fatiguekit.studies.sections.uncertainties import Uncertainties

_SECONDS_IN = {"seconds": 1.0, "hours": 3600.0, "years": SECONDS_PER_YEAR}
Risk = Annotated[float, Field(ge=1e-15, lt=1)]


class StructureSection(Section):
    service: Size
    service_unit: Literal["cycles", "seconds", "hours", "years", "repeats"]
    """Years are of unbroken load. Repeats are of the record, or of the blocks."""
    damage_cv: CV = 0.0
    members: Annotated[int, Field(ge=1, le=10**6)] = 1
    risk: Risk = 1e-3
    annual_risk: Risk | None = None
    """The target for every single year, in place of `risk` over the whole service."""
    survived: SizeOrZero = 0.0
    """How much of the service the structure has lasted already."""
    record_uncertainty: bool = False
    equivalent_cycles: Size | None = None
    crandall_damping_ratio: Annotated[float, Field(ge=1e-4, le=0.5)] | None = None
    """If given, the scatter from the load's randomness is computed and joined to `damage_cv`."""

    @model_validator(mode="after")
    def _fits_its_service(self) -> Self:
        if self.survived >= self.service:
            raise ValueError("survived must be less than service, which includes it.")
        if self.annual_risk is not None and self.year is None:
            raise ValueError("annual_risk needs a service_unit that is a time.")
        return self

    def span(self, time: float, digits: int = 3) -> str:
        """A time in the unit of the service, in words."""
        figure = number(time, digits)
        return f"{figure} {self.service_unit.removesuffix('s' * (figure == '1'))}"

    @property
    def seconds(self) -> float | None:
        """Of the service, if it is a time."""
        each = _SECONDS_IN.get(self.service_unit)
        return each and each * self.service

    @property
    def year(self) -> float | None:
        """In the unit of the service."""
        each = _SECONDS_IN.get(self.service_unit)
        return each and SECONDS_PER_YEAR / each

    @property
    def target(self) -> float:
        return self.annual_risk or self.risk


class AssessmentStudy(Study):
    kind: Literal["assessment"] = "assessment"
    unit: Unit
    history: HistorySection | None = None
    spectrum: SpectrumSection | None = None
    blocks: BlocksSection | None = None
    weibull: WeibullSection | None = None
    cases: (
        Annotated[list[CaseSection], Field(min_length=1, max_length=limits.LOAD_CASES)] | None
    ) = None
    wind: WindSection | None = None
    share_table: ShareTable | None = None
    material: MaterialSection
    uncertainties: Uncertainties = Field(default_factory=list)
    critical: CriticalSection
    structure: StructureSection
    hot_spots: Annotated[list[HotSpot], Field(max_length=limits.HOT_SPOTS)] = Field(
        default_factory=list
    )
    hot_spot_table: HotSpotTable | None = None

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        exactly_one(self, *FORMS, "cases")
        for load in [case.load for case in self.cases] if self.cases else [load_of(self)]:
            if isinstance(load, SpectrumSection) and load.mean and not self.material.mean_stress:
                raise ValueError(
                    "The spectrum has a mean stress, so the material needs a mean-stress "
                    "correction."
                )
        if (self.spectrum or self.weibull) and self.structure.service_unit == "repeats":
            load_is = "A spectrum has" if self.spectrum else "Weibull ranges have"
            raise ValueError(f"{load_is} no repeats. Give the service in cycles or as a time.")
        if self.cases is None and (self.wind or self.share_table):
            raise ValueError("wind and share_table go with cases.")
        if self.cases and self.structure.seconds is None:
            raise ValueError("With cases, structure.service_unit must be a time, such as years.")
        if self.cases and len({case.name for case in self.cases}) < len(self.cases):
            raise ValueError("Two cases have one name. Give each its own.")
        if self.hot_spots and self.hot_spot_table:
            raise ValueError("Give hot_spots or hot_spot_table, not both.")
        return self
