"""A schedule of inspections, the fates of the parts that serve under it, and their renewal."""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from fatiguekit.cancelling import stop_if_cancelled
from fatiguekit.check import Array
from fatiguekit.reliability.inspection._single_crack import Inspector, Known

_POINTS = 160
"""On a drawn curve, unless its periods need more."""


class Fates(NamedTuple):
    """The chances of being found at each inspection and of breaking by each age.

    The `first` part's are joint with its past, of probability `evidence`. Those of a new part have
    a row for each inspection at which it may be put in, or are one row by its own age, if that
    serves for all. All are linear in the population, so the fates of a mixture are a weighted sum.
    """

    first_found: Array
    first_broken: Array
    evidence: Array
    found: Array
    broken: Array

    def added(self, share: float, to: "Fates | None") -> "Fates":
        if to is None:
            return Fates(*(share * each for each in self))
        return Fates(*(total + share * each for total, each in zip(to, self, strict=True)))


@dataclass(frozen=True, eq=False)
class Schedule:
    """From `start`, the `inspections`, and the `ages` at which the risk is wanted.

    Those include the inspections and end with the service. Under an equal `interval`, `grid` has
    the same ages from the start, a row for each period, the last one in full.
    """

    start: float
    inspections: Array
    ages: Array
    interval: float | None = None
    grid: Array | None = None

    @classmethod
    def even(cls, start: float, end: float, interval: float, *, drawn: bool) -> Self:
        life = end - start
        step = min(interval, life)
        count = max(int(np.ceil(life / step - 1e-9)) - 1, 0)
        last = life / step - count
        shares = np.linspace(0, 1, (max(_POINTS // (count + 1), 4) if drawn else 2) + 1)[1:]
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
    def tolerated_sway(self) -> float:
        """A load that keeps within so many cycles of its mean rate may be taken as mixed."""
        served = self.ages - self.start
        if served[-1] < 1e-100:
            return np.inf
        period = self.interval or served[np.argmax(served > 1e-9 * served[-1])]
        if self.interval is None and self.inspections.size:
            period = np.median(np.diff(self.inspections, prepend=self.start, append=self.ages[-1]))
        return float(min(0.01 * period, 0.001 * served[-1]))

    def fates(self, inspector: Inspector, past: Known | None, pace: float) -> Fates:
        """Under a load that is evenly mixed, for cracks that grow `pace` times as fast."""
        stop_if_cancelled()
        times, ages = pace * self.inspections, pace * self.ages
        if self.grid is not None:
            new = inspector.fate(pace * self.grid[:-1, -1], pace * self.grid.ravel())
            found, broken = new.found, new.broken
        else:
            found, broken = np.zeros((times.size, times.size)), np.zeros((times.size, ages.size))
            for k, born in enumerate(times):
                later = ages > born
                new = inspector.fate(times[k + 1 :] - born, ages[later] - born)
                found[k, k + 1 :], broken[k, later] = new.found, new.broken
        if past is not None:
            past = Known(past.inspector, pace * past.inspections, pace * past.age)
        first = new if self.grid is not None and not past else inspector.fate(times, ages, past)
        return Fates(
            first.found, first.broken[: ages.size], np.array(first.evidence), found, broken
        )

    def renewed(self, fates: Fates) -> tuple[Array, Array]:
        """The chance of a repair at each inspection, and of any fracture by each age."""
        births = fates.first_found.copy()
        if not births.size:
            return births, fates.first_broken
        if fates.found.ndim == 2:
            for k in range(1, births.size):
                births[k] += births[:k] @ fates.found[:k, k]
            return births, fates.first_broken + births @ fates.broken
        for k in range(1, births.size):
            births[k] += births[:k] @ fates.found[:k][::-1]
        by_share = fates.broken.reshape(births.size + 1, -1).T
        later = [np.convolve(np.append(0, births), row)[: births.size + 1] for row in by_share]
        return births, fates.first_broken + np.transpose(later).ravel()[: self.ages.size]
