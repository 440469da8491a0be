"""The keys of an inspection study."""

from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from fatiguekit import limits
from fatiguekit.reliability.inspection import SMALLEST_TARGET
from fatiguekit.studies.inspection.crack import (
    Crack,
    DetectionSection,
    Growth,
    PastSection,
    PathsSection,
)
from fatiguekit.studies.schema import Size, SizeOrZero, Study, Unit
from fatiguekit.studies.sections.load import LoadSection
from fatiguekit.studies.sections.uncertainties import Uncertainties


class InspectionStudy(Study):
    """Times are in `time_unit`. Without `interval` or `times`, the target sets the interval."""

    kind: Literal["inspection"] = "inspection"
    unit: Unit = "MPa"
    length_unit: Literal["mm", "m", "in"] = "mm"
    time_unit: Unit = "cycles"
    cycles_per_unit: Size | None = None
    service_life: Size
    target: Annotated[float, Field(ge=SMALLEST_TARGET, lt=1)]
    interval: Size | None = None
    times: Annotated[list[Size], Field(max_length=limits.UNEVEN_INSPECTIONS)] | None = None
    least_life: SizeOrZero | None = None
    mixed: bool = False
    """Whether the load's cycles are evenly mixed, as a histogram's are, or act in their order."""
    load: LoadSection
    crack: Crack
    growth: Growth
    paths: PathsSection | None = None
    detection: DetectionSection
    uncertainties: Uncertainties = Field(default_factory=list)
    past: PastSection | None = None

    @property
    def past_inspections(self) -> list[float]:
        return self.past.inspections if self.past else []

    @property
    def age(self) -> float:
        """The time that the part has survived. The plan starts there."""
        return (self.past and self.past.age) or max(self.past_inspections, default=0.0)

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if self.interval is not None and self.times is not None:
            raise ValueError("Give interval or times, not both.")
        if np.any(np.diff([*(self.times or []), self.service_life]) <= 0):
            raise ValueError("times must rise, and lie within service_life.")
        if self.age >= self.service_life:
            raise ValueError(
                "The past inspections and the age must lie within service_life, which counts from "
                "new."
            )
        if self.times and self.times[0] <= self.age:
            raise ValueError(f"times count from new, and must come after the age, {self.age:g}.")
        if self.time_unit == "cycles" and self.cycles_per_unit not in (None, 1):
            raise ValueError('cycles_per_unit must be 1 when time_unit is "cycles".')
        for key in ("coefficient", "exponent", "cv"):
            if (getattr(self.growth, key) is None) == (self.paths is None):
                raise ValueError(f"Give growth.{key} or measured [paths]: one of the two.")
        return self
