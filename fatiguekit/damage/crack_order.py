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
    """A load's clocks. Row j of `readings` is that of the ranges from level j up, at `cycles`."""

    def __init__(self, ranges: Array, count: Array, exponent: float) -> None:
        growth = count * (ranges / ranges.max()) ** exponent
        levels, self._changes = _clock_levels(ranges, count, growth)
        cycles = np.append(0, np.cumsum(count))
        kept = _indices_to_keep(cycles, np.append(0, np.cumsum(growth)))
        sums = np.array([np.append(0, np.cumsum(growth * (ranges >= x)))[kept] for x in levels])
        self.cycles = cycles[kept]
        self.readings = sums / sums[:, -1:] * cycles[-1]
        drift = np.ptp(self.readings - self.cycles, axis=1)
        self.drift = float(np.max(drift * np.maximum(sums[:, -1] / sums[-1, -1], 0.1)))
        """How many cycles the load runs ahead of its mean rate, or behind it. A clock counts by
        its share of the growth, but at least for a tenth."""

    def zones(self, least: Array, remaining: Array) -> "Zones":
        """The zones, given the `least` range that each step in size feels and the life past it."""
        clock = np.searchsorted(-self._changes, -least)
        last = np.append(np.diff(clock) != 0, True)
        return Zones(self.cycles, self.readings[clock[last]], remaining[last])


def _clock_levels(ranges: Array, count: Array, growth: Array) -> tuple[Array, Array]:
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


def _indices_to_keep(*sums: Array) -> np.typing.NDArray[np.intp]:
    """The indices to keep, so that no stretch of merged cycles holds much of any of the sums."""
    size = sums[0].size
    if size <= _MOST_STEPS:
        return np.arange(size)
    found = np.array([np.searchsorted(s, np.linspace(0, s[-1], _MOST_STEPS // 4)) for s in sums])
    return np.union1d(np.clip([found - 1, found], 0, size - 1), [0, size - 1])


@dataclass(frozen=True, eq=False)
class Zones:
    """Zones of crack size. The clock `readings[j]` holds until the life left falls to `ends[j]`."""

    cycles: Array
    readings: Array
    ends: Array

    def reading(self, zone: int, cycles: Array) -> Array:
        """What a zone's clock reads after `cycles`."""
        passes, within = np.divmod(cycles, self.cycles[-1])
        inside = np.interp(within, self.cycles, self.readings[zone])
        return np.asarray(passes * self.cycles[-1] + inside)

    def cycles_at(self, zone: int, reading: Array) -> Array:
        """The cycles at which a clock comes to `reading`."""
        passes, within = np.divmod(reading, self.cycles[-1])
        inside = np.interp(within, self.readings[zone], self.cycles)
        return np.asarray(passes * self.cycles[-1] + inside)

    def life(self, remaining: Array, speed: Array) -> Array:
        """The cycles to fracture from the start of a pass, at `speed` times the law's rate."""
        grows = np.isfinite(remaining)
        left, now = np.where(grows, remaining, 0), np.zeros(())
        for zone, end in enumerate(self.ends):
            leaves = self.cycles_at(zone, self.reading(zone, now) + (left - end) / speed)
            left, now = np.minimum(left, end), np.where(left > end, leaves, now)
        return np.where(grows, now, np.inf)

    def life_left(self, remaining: Array, speed: Array, cycles: Array) -> Array:
        """The life that remains after `cycles`."""
        grows = np.isfinite(remaining)
        left, now = np.where(grows, remaining, 0), np.zeros(())
        for zone, end in enumerate(self.ends):
            entered = self.reading(zone, now)
            room, inside = left - end, left > end
            used = speed * (self.reading(zone, cycles) - entered)
            leaves = np.where(used < room, cycles, self.cycles_at(zone, entered + room / speed))
            left = np.where(inside, np.maximum(left - np.maximum(used, 0), end), left)
            now = np.where(inside, leaves, now)
        return np.where(grows, left, np.inf)
