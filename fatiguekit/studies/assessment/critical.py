"""The assessment's critical damage: the Miner sum at failure."""

import math
from dataclasses import dataclass, field
from typing import Annotated, Self

from pydantic import Field, model_validator

from fatiguekit.check import Distribution
from fatiguekit.display import number
from fatiguekit.errors import DataWarning, InputError, warn
from fatiguekit.material.sn_fit import SNFit
from fatiguekit.reliability.distributions import FAMILIES, weibull
from fatiguekit.reliability.structure.sources import scatter_of_tests
from fatiguekit.studies.context import Context
from fatiguekit.studies.schema import Section, Size, SizeOrZero
from fatiguekit.studies.sections.keys import (
    exactly_one,
)
from fatiguekit.studies.sections.sample import FittedSample, SampleSection

CV = Annotated[float, Field(ge=0, le=5)]


@dataclass(frozen=True)
class Critical:
    by_family: dict[str, Distribution]
    mean: float
    cv: float
    assumption: str
    fitted: FittedSample | None = field(default=None)


class CriticalSection(Section):
    """The Miner sum at failure. It has one source only, so no scatter is counted twice."""

    mean: Size | None = None
    median: Size | None = None
    """The log-normal's. The Weibull has the same mean and CV."""
    cv: CV | None = None
    scale: Size | None = None
    shape: Annotated[float, Field(ge=0.3)] | None = None
    """With `scale`, a Weibull's. The log-normal is matched to its mean and CV."""
    minimum: SizeOrZero = 0.0
    sample: SampleSection | None = None
    from_tests: bool = False

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        exactly_one(self, "mean", "median", "scale", "sample", "from_tests")
        for first, second in (("median" if self.median else "mean", "cv"), ("scale", "shape")):
            if (getattr(self, first) is None) != (getattr(self, second) is None):
                raise ValueError(f"{first} and {second} go together.")
        if self.minimum and (self.sample or self.from_tests or self.median):
            raise ValueError("minimum goes with mean and cv, or with scale and shape.")
        return self

    def critical(self, context: Context, fit: SNFit | None) -> Critical:
        if self.sample is not None:
            fitted = self.sample.fit(context)
            both = {
                f.family: f.distribution
                for f in (fitted.comparison.weibull, fitted.comparison.lognormal)
            }
            mean, cv = _moments(both["weibull"])
            if not 0.05 < mean < 20:
                warn(
                    DataWarning,
                    f"The sample's mean is {number(mean)}. Miner sums lie near one: are these "
                    "lives?",
                )
            said = (
                "Both distributions of the critical damage are fitted to the sample. "
                f"{fitted.comparison.statement}"
            )
            return Critical(both, mean, cv, said, fitted)
        source = ""
        if self.from_tests:
            if fit is None:
                raise InputError("critical.from_tests needs a material that is fitted to tests.")
            mean, cv = _moments(scatter_of_tests(fit, "").factor(fit.distribution))
            source = (
                " That is the scatter of the S-N tests, used once. It leaves out the error of "
                "Miner's rule under varying amplitudes: allow for that as an uncertainty."
            )
        elif self.cv is not None:
            mean, cv = self.mean or (self.median or 1) * math.hypot(1, self.cv), self.cv
        else:
            mean, cv = _moments(weibull(scale=self.scale, shape=self.shape, minimum=self.minimum))
        if fit is not None and not self.from_tests:
            source = " It includes the scatter of the S-N tests, which is not added again."
        both = {
            name: family(mean=mean, cv=cv, minimum=self.minimum)
            for name, family in FAMILIES.items()
        }
        least = f", and is never below {number(self.minimum)}" if self.minimum else ""
        said = (
            f"The critical damage has mean {number(mean)} and CV {number(cv)} in both "
            f"distributions{least}."
        )
        return Critical(both, mean, cv, said + source)


def _moments(distribution: Distribution) -> tuple[float, float]:
    mean = float(distribution.mean())
    return mean, max(float(distribution.var()), 0.0) ** 0.5 / mean
