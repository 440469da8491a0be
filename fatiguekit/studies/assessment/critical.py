"""The assessment's critical damage: the Miner sum at failure."""

import math
from dataclasses import dataclass
from typing import Annotated, Self

from pydantic import Field, model_validator

from fatiguekit.check import Distribution
from fatiguekit.display import number
from fatiguekit.errors import DataWarning, InputError, concerning, warn
from fatiguekit.material.sn_fit import SNFit
from fatiguekit.messages import Key, listing
from fatiguekit.reliability.distributions import FAMILIES, weibull
from fatiguekit.reliability.structure.sources import scatter_of_tests
from fatiguekit.studies.context import Context
from fatiguekit.studies.schema import (
    Section,
    Size,
    SizeOrZero,
    declare,
)
from fatiguekit.studies.sections.keys import (
    exactly_one,
    needs,
)
from fatiguekit.studies.sections.sample import FittedSample, SampleSection

CV = Annotated[float, Field(ge=0, le=5)]
_SUMS = 0.2, 2, 0.01


@dataclass(frozen=True)
class CriticalDamage:
    """The distribution of the Miner sum at failure in each family, and where it comes from."""

    by_family: dict[str, Distribution]
    mean: float
    cv: float
    assumption: str
    fitted: FittedSample | None = None
    from_tests: bool = False


class CriticalSection(Section):
    """The Miner sum at failure. It has one source only, so no scatter is counted twice."""

    mean: Size | None = declare("Mean critical damage", "Miner's rule says 1.", None, usual=_SUMS)
    median: Size | None = declare(
        "Median critical damage",
        "The log-normal's median; the Weibull has the same mean and CV. Miner's rule says 1.",
        None,
        usual=_SUMS,
    )
    cv: CV | None = declare(
        "CV of the critical damage",
        "0.65 with the specimens' scatter, or 0.3 if the curve has its own.",
        None,
        usual=(0, 2, 0.01),
    )
    scale: Size | None = declare(
        "Weibull scale λ", "63 % fail before the minimum plus this sum.", None, usual=_SUMS
    )
    shape: Annotated[float, Field(ge=0.3)] | None = declare(
        "Weibull shape k",
        "Smaller means more scatter. The log-normal has the same mean and CV.",
        None,
        usual=(1, 5, 0.01),
    )
    minimum: SizeOrZero = declare("Minimum critical damage", "None fail below this sum.", 0.0)
    sample: SampleSection | None = declare("Miner sums", "Sums at failure, to be fitted.", None)
    from_tests: bool = declare(
        "Scatter of the S-N tests", "Uses that scatter for the critical damage.", False
    )

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        exactly_one(self, "mean", "median", "scale", "sample", "from_tests")
        for first, second in (("median" if self.median else "mean", "cv"), ("scale", "shape")):
            if (getattr(self, first) is None) != (getattr(self, second) is None):
                raise InputError(listing([first, second]), " go together.", code="missing-key")
        if self.minimum and (self.sample or self.from_tests or self.median):
            wording = Key("minimum"), " goes only with ", listing(["mean", "scale"], "or"), "."
            raise InputError(wording, code="conflicting-keys")
        return self

    def resolve(self, context: Context, fit: SNFit | None) -> CriticalDamage:
        """The critical damage. `fit` is the material's, if that is fitted to tests."""
        if self.sample is not None:
            with concerning("sample"):
                fitted = self.sample.fit(context)
            both = {
                f.family: f.distribution
                for f in (fitted.comparison.weibull, fitted.comparison.lognormal)
            }
            mean, cv = _mean_and_cv(both["weibull"])
            if not 0.05 < mean < 20:
                warn(
                    DataWarning,
                    f"The sample's mean is {number(mean)}. Miner sums lie near one: are these "
                    "lives?",
                    code="implausible-miner-sums",
                    key="sample",
                )
            assumption = (
                "Both distributions of the critical damage are fitted to the sample. "
                f"{fitted.comparison.statement}"
            )
            return CriticalDamage(both, mean, cv, assumption, fitted)
        source = ""
        if self.from_tests:
            if fit is None:
                raise needs("from_tests", "material.tests")
            mean, cv = _mean_and_cv(scatter_of_tests(fit, "").factor(fit.distribution))
            source = (
                " That is the scatter of the S-N tests, used once. It leaves out the error of "
                "Miner's rule under varying amplitudes: allow for that as an uncertainty."
            )
        elif self.cv is not None:
            mean, cv = self.mean or (self.median or 1) * math.hypot(1, self.cv), self.cv
        else:
            mean, cv = _mean_and_cv(
                weibull(scale=self.scale, shape=self.shape, minimum=self.minimum)
            )
        if fit is not None and not self.from_tests:
            source = " It includes the scatter of the S-N tests, which is not added again."
        both = {
            name: family(mean=mean, cv=cv, minimum=self.minimum)
            for name, family in FAMILIES.items()
        }
        least = f", and is never below {number(self.minimum)}" if self.minimum else ""
        assumption = (
            f"The critical damage has mean {number(mean)} and CV {number(cv)} in both "
            f"distributions{least}."
        )
        return CriticalDamage(both, mean, cv, assumption + source, from_tests=self.from_tests)


def _mean_and_cv(distribution: Distribution) -> tuple[float, float]:
    mean = float(distribution.mean())
    return mean, max(float(distribution.var()), 0.0) ** 0.5 / mean
