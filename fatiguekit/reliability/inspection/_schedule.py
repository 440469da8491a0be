"""A schedule of inspections, and the renewal equation of the parts that serve under it."""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from fatiguekit.check import Array
from fatiguekit.reliability.inspection._single_crack import Inspector, Past

_POINTS = 160
"""The points of a plotted curve, unless its periods need more."""


class RenewalTerms(NamedTuple):
    """The chances of being found at each inspection and of breaking by each age.

    The `first` part's are joint with its past. Those of a replacement have a row for each
    inspection at which it may be put in, or are one row by its own age, if that serves for all.
    All are linear in the population, so the terms of a mixture are a weighted sum.
    """

    first_found: Array
    first_broken: Array
    past_probability: Array
    found: Array
    broken: Array

    def added(self, share: float, to: "RenewalTerms | None") -> "RenewalTerms":
        """`share` times these terms, added to any that have been summed so far."""
        if to is None:
            return RenewalTerms(*(share * each for each in self))
        return RenewalTerms(*(total + share * each for total, each in zip(to, self, strict=True)))


@dataclass(frozen=True, eq=False)
class Schedule:
    """The `inspections` after `start`, and the `ages` at which the risk is wanted.

    Those include the inspections and end with the service. Under an equal `interval`, `grid` has
    the same ages from the start, a row for each period, the last one in full.
    """

    start: float
    inspections: Array
    ages: Array
    interval: float | None = None
    grid: Array | None = None

    @classmethod
    def even(cls, start: float, end: float, interval: float, *, for_plot: bool) -> Self:
        life = end - start
        step = min(interval, life)
        count = max(int(np.ceil(life / step - 1e-9)) - 1, 0)
        last = life / step - count
        shares = np.linspace(0, 1, (max(_POINTS // (count + 1), 4) if for_plot else 2) + 1)[1:]
        shares = np.union1d(shares[np.abs(shares - last) > 1e-6], min(last, 1))
        shares = np.append(shares[shares < 1 - 1e-6], 1)
        grid = (np.arange(count + 1)[:, None] + shares) * step
        served = np.sum(grid <= life + 2e-6 * step)
        ages = np.append(start + grid.ravel()[: served - 1], end)
        return cls(start, start + grid[:-1, -1], ages, interval, grid)

    @classmethod
    def uneven(cls, start: float, end: float, times: Array) -> Self:
        steps = max(_POINTS // (times.size + 1), 4)
        ages = np.linspace(np.append(start, times), np.append(times, end), steps + 1)[1:]
        return cls(start, times, ages.T.ravel())

    @property
    def tolerated_drift(self) -> float:
        """The cycles by which a load may stray from its mean rate, and be taken as mixed."""
        served = self.ages - self.start
        if served[-1] < 1e-100:
            return np.inf
        period = self.interval or served[np.argmax(served > 1e-9 * served[-1])]
        if self.interval is None and self.inspections.size:
            period = np.median(np.diff(self.inspections, prepend=self.start, append=self.ages[-1]))
        return float(min(0.01 * period, 0.001 * served[-1]))

    def terms(self, inspector: Inspector, speed: float) -> RenewalTerms:
        """The terms under an evenly mixed load, for cracks that grow `speed` times as fast."""
        times, ages, past = speed * self.inspections, speed * self.ages, inspector.past
        if self.grid is not None:
            first = inspector.chances(speed * self.grid[:-1, -1], speed * self.grid.ravel())
            found, broken, _ = first
        else:
            found, broken = np.zeros((times.size, times.size)), np.zeros((times.size, ages.size))
            for k, fitted in enumerate(times):
                later = ages > fitted
                chances = inspector.chances(times[k + 1 :] - fitted, ages[later] - fitted)
                found[k, k + 1 :], broken[k, later], _ = chances
        if past or self.grid is None:
            past = past and Past(past.detection, speed * past.inspections, speed * past.age)
            first = inspector.chances(times, ages, past)
        return RenewalTerms(first[0], first[1][: ages.size], first[2], found, broken)

    def solve_renewal(self, terms: RenewalTerms) -> tuple[Array, Array]:
        """The chance of a repair at each inspection, and of any fracture by each age."""
        renewals = terms.first_found.copy()
        if not renewals.size:
            return renewals, terms.first_broken
        if terms.found.ndim == 2:
            for k in range(1, renewals.size):
                renewals[k] += renewals[:k] @ terms.found[:k, k]
            return renewals, terms.first_broken + renewals @ terms.broken
        for k in range(1, renewals.size):
            renewals[k] += renewals[:k] @ terms.found[:k][::-1]
        by_share = terms.broken.reshape(renewals.size + 1, -1).T
        later = [np.convolve(np.append(0, renewals), row)[: renewals.size + 1] for row in by_share]
        return renewals, terms.first_broken + np.transpose(later).ravel()[: self.ages.size]
