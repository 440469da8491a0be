"""The order of a load's cycles, as a crack feels it.

A crack's state is its remaining life at the load's mean rate of growth. A *clock* counts how much
of that the load has used: it runs fast in a harsh block, slowly in a mild one, and agrees with the
count of cycles at the end of each pass. A threshold hides the small ranges from a small crack, so
each *zone* of sizes has its own clock, that of the ranges which it feels.
"""

from dataclasses import dataclass

import numpy as np

from fatiguekit.check import Array

_MOST_CLOCKS = 60
_MOST_STEPS = 4000


class Clocks:
    """Row j of `readings` is the clock of the ranges from `levels[j]` up, at each of `cycles`."""

    def __init__(self, ranges: Array, count: Array, exponent: float) -> None:
        growth = count * (ranges / ranges.max()) ** exponent
        self.levels, self._changes = _levels(ranges, count, growth)
        cycles = np.append(0, np.cumsum(count))
        kept = _thinned(cycles, np.append(0, np.cumsum(growth)))
        sums = np.array(
            [np.append(0, np.cumsum(growth * (ranges >= level)))[kept] for level in self.levels]
        )
        self.cycles, self.period = cycles[kept], float(cycles[-1])
        self.readings = sums / sums[:, -1:] * self.period
        sway = np.ptp(self.readings - self.cycles, axis=1)
        self.sway = float(np.max(sway * np.maximum(sums[:, -1] / sums[-1, -1], 0.1)))
        """How many cycles the load runs ahead of its mean rate, or behind it. A clock counts by
        its share of the growth, but at least for a tenth."""

    def zones(self, least: Array, remaining: Array) -> "Zones":
        """From the `least` range that each step in size feels, and the life `remaining` past it."""
        clock = np.searchsorted(-self._changes, -least)
        last = np.append(np.diff(clock) != 0, True)
        return Zones(self.cycles, self.readings[clock[last]], remaining[last])


def _levels(ranges: Array, count: Array, growth: Array) -> tuple[Array, Array]:
    """The falling levels of the clocks, and the ranges at which each gives way to the next.

    Among many ranges, the levels part the growth and the cycles evenly, and the top finely.
    """
    levels, which = np.unique(-ranges[ranges > 0], return_inverse=True)
    picked = np.arange(levels.size)
    changes = picked[1:]
    if levels.size > _MOST_CLOCKS:
        share, cycles = (np.cumsum(np.bincount(which, x[ranges > 0])) for x in (growth, count))
        even = np.linspace(0, 1, _MOST_CLOCKS // 3)
        marks = np.append(share[-1] * even, np.geomspace(share[0], share[-1], even.size))
        picked = np.union1d(
            np.searchsorted(share[:-1], marks), np.searchsorted(cycles[:-1], cycles[-1] * even)
        )
        changes = np.searchsorted(share, (share[picked[1:]] + share[picked[:-1]]) / 2)
    return -levels[picked], -levels[changes]


def _thinned(*sums: Array) -> np.typing.NDArray[np.intp]:
    """The places to keep, so that no stretch of merged cycles holds much of any of the sums."""
    size = sums[0].size
    if size <= _MOST_STEPS:
        return np.arange(size)
    found = np.array([np.searchsorted(s, np.linspace(0, s[-1], _MOST_STEPS // 4)) for s in sums])
    return np.union1d(np.clip([found - 1, found], 0, size - 1), [0, size - 1])


@dataclass(frozen=True, eq=False)
class Zones:
    """A crack follows the clock `readings[j]` until its remaining life falls to `ends[j]`."""

    cycles: Array
    readings: Array
    ends: Array

    def reading(self, zone: int, cycles: Array) -> Array:
        passes, within = np.divmod(cycles, self.cycles[-1])
        inside = np.interp(within, self.cycles, self.readings[zone])
        return np.asarray(passes * self.cycles[-1] + inside)

    def when(self, zone: int, reading: Array) -> Array:
        """The cycles at which a clock comes to `reading`."""
        passes, within = np.divmod(reading, self.cycles[-1])
        inside = np.interp(within, self.readings[zone], self.cycles)
        return np.asarray(passes * self.cycles[-1] + inside)

    def life(self, remaining: Array, speed: Array) -> Array:
        grows = np.isfinite(remaining)
        left, now = np.where(grows, remaining, 0), np.zeros(())
        for zone, end in enumerate(self.ends):
            leaves = self.when(zone, self.reading(zone, now) + (left - end) / speed)
            left, now = np.minimum(left, end), np.where(left > end, leaves, now)
        return np.where(grows, now, np.inf)

    def after(self, remaining: Array, speed: Array, cycles: Array) -> Array:
        """The life that remains after `cycles`."""
        grows = np.isfinite(remaining)
        left, now = np.where(grows, remaining, 0), np.zeros(())
        for zone, end in enumerate(self.ends):
            entered = self.reading(zone, now)
            room, inside = left - end, left > end
            used = speed * (self.reading(zone, cycles) - entered)
            leaves = np.where(used < room, cycles, self.when(zone, entered + room / speed))
            left = np.where(inside, np.maximum(left - np.maximum(used, 0), end), left)
            now = np.where(inside, leaves, now)
        return np.where(grows, left, np.inf)
