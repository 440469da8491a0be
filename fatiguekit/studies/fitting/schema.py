"""The keys of a fitting study."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from fatiguekit.errors import InputError
from fatiguekit.messages import Key
from fatiguekit.studies.schema import Probability, Study, Unit, declare
from fatiguekit.studies.sections.keys import exactly_one
from fatiguekit.studies.sections.sample import SampleSection
from fatiguekit.studies.sections.tests import TestsSection


class BoundedSampleSection(SampleSection):
    """A sample, how to fit it, and how to find its confidence bounds."""

    confidence: Probability = declare(
        "Confidence of the bounds",
        "Two-sided on a fit; one-sided from a known shape.",
        0.95,
        usual=(0.5, 0.99, 0.01),
    )
    shape: Annotated[float, Field(ge=0.1, le=100)] | None = declare(
        "Known Weibull shape",
        "Gives a lower bound on life, even with no failures.",
        None,
        usual=(0.5, 10.0, 0.1),
    )


class FittingStudy(Study):
    """A fit of an S-N curve to tests, or of a distribution to a sample."""

    kind: Literal["fitting"] = "fitting"
    unit: Unit | None = declare("Unit of stress", "A file of tests in another is converted.", None)
    probability: Annotated[float, Field(ge=1e-12, le=0.999)] = declare(
        "Probability of failure",
        "Selects the P-S-N curve or the quantile.",
        0.01,
        usual=(1e-4, 0.5, 0.05),
        log=True,
    )
    tests: TestsSection | None = declare("S-N tests", "Tests to fit an S-N curve to.", None)
    sample: BoundedSampleSection | None = declare(
        "Sample", "Lives or Miner sums to fit a distribution to, in place of tests.", None
    )

    @model_validator(mode="after")
    def _fits_one_thing(self) -> Self:
        exactly_one(self, "tests", "sample")
        if self.tests is not None and self.unit is None:
            remedy = " is missing. Name the unit of the tests' stresses, such as MPa."
            raise InputError(Key("unit"), remedy, code="missing-key")
        return self
