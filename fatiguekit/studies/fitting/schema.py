"""The keys of a fitting study."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from fatiguekit.studies.schema import Probability, Study, Unit
from fatiguekit.studies.sections.keys import exactly_one
from fatiguekit.studies.sections.sample import SampleSection
from fatiguekit.studies.sections.tests import TestsSection


class BoundedSampleSection(SampleSection):
    confidence: Probability = 0.95
    shape: Annotated[float, Field(ge=0.1, le=100)] | None = None
    """A Weibull shape known from elsewhere. It gives a lower bound even with no failures."""


class FittingStudy(Study):
    kind: Literal["fitting"] = "fitting"
    unit: Unit | None = None
    """Of the tests' stresses."""
    probability: Annotated[float, Field(ge=1e-12, le=0.999)] = 0.01
    """The share that may fail: it picks the P-S-N curve, or the sample's low quantile."""
    tests: TestsSection | None = None
    sample: BoundedSampleSection | None = None

    @model_validator(mode="after")
    def _fits_one_thing(self) -> Self:
        exactly_one(self, "tests", "sample")
        if self.tests is not None and self.unit is None:
            raise ValueError('unit is missing. Name the unit of stress, such as unit = "MPa".')
        return self
