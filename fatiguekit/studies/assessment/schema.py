"""The keys of an assessment."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from fatiguekit import limits
from fatiguekit.damage.miner import SECONDS_PER_YEAR
from fatiguekit.display import number
from fatiguekit.errors import InputError
from fatiguekit.messages import Key
from fatiguekit.studies.assessment.cases import (
    FORMS,
    CaseSection,
    LoadChoice,
    ShareTable,
    WindSection,
)
from fatiguekit.studies.assessment.critical import CV, CriticalSection
from fatiguekit.studies.assessment.material import MaterialSection
from fatiguekit.studies.assessment.spots import HotSpot, HotSpotTable
from fatiguekit.studies.schema import (
    Section,
    Size,
    SizeOrZero,
    Study,
    Unit,
    declare,
    stress_unit,
)
from fatiguekit.studies.sections.keys import exactly_one, needs, not_both
from fatiguekit.studies.sections.load import (
    SpectrumSection,
)
from fatiguekit.studies.sections.uncertainties import Uncertainties

_SECONDS_IN = {"seconds": 1.0, "hours": 3600.0, "years": SECONDS_PER_YEAR}
Risk = Annotated[float, Field(ge=1e-15, lt=1)]


class StructureSection(Section):
    """The service, the members that share the load, and the target."""

    service: Size = declare(
        "Service", "How long the structure is under this load.", unit="{structure.service_unit}"
    )
    service_unit: Literal["cycles", "seconds", "hours", "years", "repeats"] = declare(
        "Unit of service", "Years mean continuous loading. A repeat is one pass of the load."
    )
    damage_cv: CV = declare(
        "CV of the damage",
        "All uncertainty in the damage, as one coefficient of variation. Where the curve bends, "
        "add an uncertainty on stress instead.",
        0.0,
        usual=(0, 2, 0.01),
    )
    members: Annotated[int, Field(ge=1, le=10**6)] = declare(
        "Members",
        "Parts under the same load, in a series system.",
        1,
        usual=(1, 1e4, 0.05),
        log=True,
    )
    risk: Risk = declare(
        "Target probability",
        "The acceptable probability of failure over the service life.",
        1e-3,
        usual=(1e-7, 0.1, 0.05),
        log=True,
    )
    annual_risk: Risk | None = declare(
        "Target annual probability",
        "The acceptable probability of failure in any one year, in place of a target for the "
        "whole service.",
        None,
        usual=(1e-7, 0.01, 0.05),
        log=True,
    )
    survived: SizeOrZero = declare(
        "Life already survived",
        "It is part of the service, and the probabilities are conditional on it.",
        0.0,
        unit="{structure.service_unit}",
    )
    record_uncertainty: bool = declare(
        "Uncertainty from the record's length",
        "A short record leaves the damage uncertain. Switch this off if the load repeats exactly.",
        False,
    )
    equivalent_cycles: Size | None = declare(
        "Cycles of the equivalent load", "If left out, one cycle per second of service.", None
    )
    crandall_damping_ratio: Annotated[float, Field(ge=1e-4, le=0.5)] | None = declare(
        "Damping ratio for Crandall's CV",
        "If given, the load's own randomness is added to the CV of the damage.",
        None,
        usual=(0.005, 0.1, 0.001),
    )

    @model_validator(mode="after")
    def _fits_its_service(self) -> Self:
        if self.survived >= self.service:
            wording = Key("survived"), " must be less than ", Key("service"), ", which includes it."
            raise InputError(wording, code="out-of-range")
        if self.annual_risk is not None and self.year is None:
            raise needs("annual_risk", "service_unit", " to be a time, such as years")
        return self

    def span(self, time: float, digits: int = 3) -> str:
        """A time in the unit of the service, in words."""
        figure = number(time, digits)
        return f"{figure} {self.service_unit.removesuffix('s' * (figure == '1'))}"

    @property
    def seconds(self) -> float | None:
        """The length of the service in seconds, if it is a time."""
        each = _SECONDS_IN.get(self.service_unit)
        return each and each * self.service

    @property
    def year(self) -> float | None:
        """The length of a year in the unit of the service, if that is a time."""
        each = _SECONDS_IN.get(self.service_unit)
        return each and SECONDS_PER_YEAR / each

    @property
    def target(self) -> float:
        """The acceptable probability, for a year or else for the whole service."""
        return self.annual_risk or self.risk


class AssessmentStudy(LoadChoice, Study):
    """A structure under one load or several load cases, held against a target probability."""

    kind: Literal["assessment"] = "assessment"
    unit: Unit = stress_unit()
    cases: (
        Annotated[list[CaseSection], Field(min_length=1, max_length=limits.LOAD_CASES)] | None
    ) = declare("Load cases", "Several loads, in place of the one.", None)
    wind: WindSection | None = declare("Wind", "The site's wind, for cases that are bins.", None)
    share_table: ShareTable | None = declare("Table of shares", "The cases' shares, by name.", None)
    material: MaterialSection = declare("Material", "The S-N curve and the mean stress.")
    uncertainties: Uncertainties = declare(
        "Uncertainties",
        "Each is a factor: the true value divided by the computed one. A factor on stress acts "
        "before the S-N curve is applied.",
        [],
    )
    critical: CriticalSection = declare("Critical damage", "The Miner sum at failure.")
    structure: StructureSection = declare("Structure", "The service, the members and the target.")
    hot_spots: Annotated[list[HotSpot], Field(max_length=limits.HOT_SPOTS)] = declare(
        "Hot spots", "The structure fails when any hot spot fails.", []
    )
    hot_spot_table: HotSpotTable | None = declare(
        "Table of hot spots", "Hot spots in a file.", None
    )

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        exactly_one(self, *FORMS, "cases")
        cases = {f"cases.{index}.": case.load for index, case in enumerate(self.cases or ())}
        for table, load in (cases or {"": self.load}).items():
            if isinstance(load, SpectrumSection) and load.mean and not self.material.mean_stress:
                problem = "The spectrum has a mean stress, so the material needs a "
                raise InputError(
                    problem,
                    Key("material.mean_stress"),
                    ".",
                    code="missing-key",
                    key=f"{table}spectrum.mean",
                )
        service_unit = Key("structure.service_unit")
        if (self.spectrum or self.weibull) and self.structure.service_unit == "repeats":
            load_has = "A spectrum has" if self.spectrum else "Weibull ranges have"
            wording = f"{load_has} no repeats. Make ", service_unit, " cycles or a time."
            raise InputError(wording, code="conflicting-keys")
        if self.cases is None and (self.wind or self.share_table):
            raise needs("wind" if self.wind else "share_table", "cases")
        if self.cases and self.structure.seconds is None:
            wording = "With load cases, ", service_unit, " must be a time, such as years."
            raise InputError(wording, code="conflicting-keys")
        if self.cases and len({case.name for case in self.cases}) < len(self.cases):
            message = "Two cases have one name. Give each its own."
            raise InputError(message, code="duplicate-name", key="cases")
        if self.hot_spots and self.hot_spot_table:
            raise not_both("hot_spots", "hot_spot_table")
        return self
