"""A sample as its different rows, each with its count, and its likelihood."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from fatiguekit.cancelling import stop_if_cancelled
from fatiguekit.check import Array
from fatiguekit.numerics.regression import Grouping, Regression, regress
from fatiguekit.reliability.life_data.sample import Sample

_NARROW = 1e-7
"""An interval narrower than this share of its end is an exact life."""


@dataclass(frozen=True)
class LifeData:
    """The different rows of a `Sample`, in order, with the `count` of specimens in each."""

    values: Array
    last_intact: Array
    runout: NDArray[np.bool_]
    count: Array

    @classmethod
    def of(cls, sample: Sample) -> "LifeData":
        narrow = sample.last_intact > sample.values * (1 - _NARROW)
        intact = np.where(narrow, sample.values, sample.last_intact)
        columns = np.array([sample.runout, intact, sample.values])
        columns = columns[:, np.lexsort(columns)]
        starts = np.flatnonzero(np.diff(columns, prepend=-1).any(axis=0))
        runout, intact, values = columns[:, starts]
        return cls(values, intact, runout > 0, np.diff(starts, append=sample.values.size) * 1.0)

    @property
    def between(self) -> NDArray[np.bool_]:
        return self.last_intact < self.values

    @property
    def failures(self) -> int:
        return int(self.count[~self.runout].sum())

    def regress(self, family: str, minimum: float = 0.0) -> tuple[Regression, float]:
        """The fit to ln(value − minimum) less a centre, and that centre."""
        y, censored, grouping, centre = self.logarithms(minimum)
        return regress(family, np.ones((y.size, 1)), y, censored, grouping), centre

    def logarithms(self, minimum: float) -> tuple[Array, NDArray[np.bool_], Grouping, float]:
        """Return ln(value − minimum) less a centre, the run-outs, the grouping and that centre.

        A run-out below the minimum says nothing, and is left out.
        """
        kept = self.values > minimum
        y, censored = np.log(self.values[kept] - minimum), self.runout[kept]
        with np.errstate(divide="ignore"):
            widths = y - np.log(np.maximum(self.last_intact[kept] - minimum, 0))
        centre = float(np.average(y[~censored], weights=self.count[kept][~censored]))
        grouping = Grouping(self.count[kept], np.where(self.between[kept], widths, 0))
        return y - centre, censored, grouping, centre

    def log_likelihood(self, family: str, location: float, sigma: float, minimum: float) -> float:
        """The log-likelihood of the values, given the location and scale of their logarithm."""
        stop_if_cancelled()
        y, censored, grouping, centre = self.logarithms(minimum)
        terms = grouping.terms(family, (y + centre - location) / sigma, censored, 1 / sigma)[0]
        exact = grouping.exact(censored)
        return float(grouping.counts @ (terms - exact * (y + centre + np.log(sigma))))

    def shares_failed(self) -> tuple[Array, Array]:
        """Turnbull's estimate of the share failed by each time at which it rises.

        Each specimen is shared among the times that it may have failed at, in proportion to the
        estimate, until the estimate stands still.
        """
        times = np.append(np.unique(self.values[~self.runout]), np.inf)
        exact = ~self.runout & ~self.between
        first = np.searchsorted(times, self.last_intact, "right") - exact
        stop = np.where(self.runout, times.size, np.searchsorted(times, self.values, "right"))
        mass = np.full(times.size, 1 / times.size)
        for _ in range(2000):
            below = np.append(0, np.cumsum(mass))
            share = self.count / self.count.sum() / (below[stop] - below[first])
            gain, loss = (np.bincount(end, share, times.size + 1) for end in (first, stop))
            mass, before = mass * np.cumsum(gain - loss)[:-1], mass
            if np.abs(mass - before).max() < 1e-10:
                break
        rises = mass[:-1] * self.count.sum() > 0.01
        return times[:-1][rises], np.cumsum(mass)[:-1][rises]
