"""A named source of uncertainty: a random factor on the stress or on the life."""

import math
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from fatiguekit import check
from fatiguekit.check import Distribution
from fatiguekit.errors import InputError, concerning
from fatiguekit.messages import listing
from fatiguekit.reliability.distributions import FAMILIES

__all__ = ["Uncertainty"]

Family = Literal["lognormal", "weibull"]


@dataclass(frozen=True)
class Uncertainty:
    """A random factor: the true stress, or the true life, over the computed one.

    Give its `cv`, and its `median` or its `mean`; with neither, the median is one. A Weibull factor
    has the mean and the CV of the log-normal one, so a `median` is always the log-normal's. A
    `shared` factor has one value for all members of a structure. `family` pins its distribution.

    Args:
        name: of the source.
        acts_on: "stress" or "life".
        cv, median, mean: of the factor, no unit.
        shared: one value for all members, or else one for each.
        family: "lognormal" or "weibull"; by default that of the analysis.

    >>> round(Uncertainty("Stress analysis", "stress", cv=0.25).distribution().mean(), 4)
    np.float64(1.0308)
    """

    name: str
    acts_on: Literal["stress", "life"]
    cv: float
    median: float | None = field(default=None, kw_only=True)
    mean: float | None = field(default=None, kw_only=True)
    shared: bool = field(default=True, kw_only=True)
    family: Family | None = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        check.choice("acts_on", self.acts_on, ("stress", "life"))
        with concerning(prefix=f"The uncertainty {self.name!r:.60}: "):
            check.scalar("cv", check.between("cv", self.cv, 0, 5))
            if self.median is not None and self.mean is not None:
                either = listing(["median", "mean"], "or")
                raise InputError("give ", either, ", not both.", code="conflicting-keys")
        for name, value in (("median", self.median), ("mean", self.mean)):
            if value is not None:
                check.one_positive(name, value)
        if self.family is not None:
            check.choice("family", self.family, FAMILIES)

    @property
    def log_moments(self) -> tuple[float, float]:
        """The mean and the standard deviation of its logarithm, if it is log-normal."""
        variance = math.log1p(self.cv**2)
        centre = math.log(self.mean) - variance / 2 if self.mean else math.log(self.median or 1)
        return centre, math.sqrt(variance)

    def distribution(self, family: str = "lognormal") -> Distribution:
        """The factor as a frozen `scipy.stats` distribution, of `family` unless it is pinned.

        Args:
            family: "lognormal" or "weibull".

        >>> round(float(Uncertainty("Miner sum", "life", cv=0.75).distribution().mean()), 6)
        1.25
        """
        mean = self.mean or (self.median or 1.0) * float(np.hypot(1, self.cv))
        make = FAMILIES[self.family or check.choice("family", family, FAMILIES)]
        return make(mean=mean, cv=self.cv)
