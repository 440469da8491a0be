"""The keys of an assessment."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from fatiguekit.studies.assessment.material import CV, CriticalSection, MaterialSection
from fatiguekit.studies.base import Section, Size, Study, Unit
from fatiguekit.studies.sections.keys import exactly_one
from fatiguekit.studies.sections.load import BlocksSection, HistorySection, SpectrumSection


class StructureSection(Section):
    service: Size
    service_unit: Literal["cycles", "seconds", "hours", "years", "repeats"]
    """Years are of unbroken load. Repeats are of the record, or of the blocks."""
    damage_cv: CV
    members: Annotated[int, Field(ge=1, le=10**6)] = 1
    risk: Annotated[float, Field(ge=1e-15, lt=1)] = 1e-3
    crandall_damping_ratio: Annotated[float, Field(ge=1e-4, le=0.5)] | None = None
    """If given, the scatter from the load's randomness is computed and joined to `damage_cv`."""


class AssessmentStudy(Study):
    kind: Literal["assessment"] = "assessment"
    unit: Unit
    history: HistorySection | None = None
    spectrum: SpectrumSection | None = None
    blocks: BlocksSection | None = None
    material: MaterialSection
    critical: CriticalSection
    structure: StructureSection

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        exactly_one(self, "history", "spectrum", "blocks")
        if self.spectrum is not None:
            if self.spectrum.mean and self.material.mean_stress is None:
                raise ValueError(
                    "The spectrum has a mean stress, so the material needs a mean-stress "
                    "correction."
                )
            if self.structure.service_unit == "repeats":
                raise ValueError(
                    "A spectrum has no repeats. Give the service in cycles or as a time."
                )
        return self

    @property
    def load(self) -> HistorySection | SpectrumSection | BlocksSection:
        return next(table for table in (self.history, self.spectrum, self.blocks) if table)
