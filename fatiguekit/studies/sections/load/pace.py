"""When, within one pass of a load, its cycles act. Rests and gated cycles take time too.

A rainflow cycle may close long after it acted, as those of a ring-down do. So a record is timed by
its damage: that of the cycles closed so far, and of the open ones as half cycles.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fatiguekit.check import Array
from fatiguekit.loads.counting import RainflowCounter
from fatiguekit.loads.cycles import Cycles, gated, taken
from fatiguekit.studies.sections.load.forms import BlockLoad, RecordLoad

DamageOfRange = Callable[[Array], Array]
"""A function from ranges to the damage of one cycle of each, in any unit."""
_STRETCHES, _OPEN_KEPT = 2000, 200
_UNEVEN = 0.02


class Pace(NamedTuple):
    """The number of `cycles` that have acted after each share of one pass's `time`."""

    cycles: Array
    time: Array

    def passes(self, cycles: float, *, backwards: bool = False) -> float:
        """The time, in passes, by which so many cycles have acted."""
        whole, rest = divmod(cycles * (1 - 1e-12), float(self.cycles[-1]))
        if backwards:
            return whole + 1 - float(np.interp(self.cycles[-1] - rest, self.cycles, self.time))
        return whole + float(np.interp(rest, self.cycles, self.time))

    def with_rests(self, cycles: Cycles) -> Cycles:
        """The cycles with ones of no range added, so that their number grows evenly in time."""
        applied = taken(cycles, cycles.count > 0)
        ends = np.cumsum(applied.count)
        cuts = np.union1d(np.append(0, ends), np.minimum(self.cycles, ends[-1]))
        row = np.searchsorted(ends, cuts[1:])
        counts, spans = np.diff(self.cycles), np.diff(self.time)
        rests = np.max(counts[spans > 0] / spans[spans > 0]) * spans - counts
        kept = rests > 1e-9 * ends[-1]
        places = np.searchsorted(cuts[1:], self.cycles[1:][kept], "right")
        columns = applied.amplitude[row], np.diff(cuts), applied.mean[row]
        fillers = 0, rests[kept], applied.mean.min()
        padded = (np.insert(c, places, f) for c, f in zip(columns, fillers, strict=True))
        return Cycles.from_amplitudes(*padded, unit=cycles.unit, duration_s=cycles.duration_s)


@dataclass(frozen=True, eq=False)
class Timeline:
    """A load, and its `cycles` in the order in which they close."""

    load: RecordLoad | BlockLoad
    cycles: Cycles

    def pace(self, damage_of: DamageOfRange) -> Pace | None:
        """When the cycles act; None if they can be taken as coming at an even rate."""
        counted = np.append(0, np.cumsum(self.cycles.count))
        if isinstance(self.load, BlockLoad):
            blocks = self.load.blocks
            done = counted[np.append(0, np.cumsum(blocks.range >= self.load.gate_range))]
            time = np.append(0, np.cumsum(blocks.count)) / blocks.count.sum()
            return Pace(done, time) if np.abs(done / done[-1] - time).max() > _UNEVEN else None
        closed = np.append(0, np.cumsum(self.cycles.count * damage_of(self.cycles.range)))
        if not 0 < closed[-1] < np.inf:
            return None
        entries, time, (stretch, ranges, count) = self._stretches
        still_open = np.bincount(stretch.astype(np.intp), count * damage_of(ranges), time.size)
        so_far = np.minimum(np.maximum.accumulate(closed[entries] + still_open), closed[-1])
        even = np.interp(time * counted[-1], counted, closed)
        if np.abs(so_far - even).max() < _UNEVEN * closed[-1]:
            return None
        done = np.maximum.accumulate(np.interp(so_far, closed, counted))
        done[0], done[-1] = 0, counted[-1]
        return Pace(done, time)

    @cached_property
    def _stretches(self) -> tuple[np.typing.NDArray[np.intp], Array, Array]:
        """The cycles closed and the time after each stretch, and rows of the open half cycles."""
        load = self.load
        assert isinstance(load, RecordLoad)
        step, closed, spans, halves = -(-load.record.samples // _STRETCHES), [0], [0], []
        for pieces in load.record.segments():
            counter = RainflowCounter(ordered=True)
            for piece in pieces:
                for start in range(0, piece.size, step):
                    part = piece[start : start + step]
                    closed.append(len(gated(counter.count(part, None), load.gate_range)))
                    spans.append(part.size)
                    halves.append(_open_halves(counter, load.gate_range, len(spans) - 1))
            closed[-1] += len(gated(counter.count([], load.residue), load.gate_range))
            halves[-1] = np.empty((3, 0))
        return np.cumsum(closed), np.cumsum(spans) / sum(spans), np.hstack(halves)


def _open_halves(counter: RainflowCounter, gate_range: float, stretch: int) -> Array:
    """Rows of stretch, range and count for the open half cycles, thinned if they are many."""
    ranges = counter.open_ranges()
    ranges = np.sort(ranges[ranges >= gate_range])
    skip = ranges.size // _OPEN_KEPT + 1
    ranges = ranges[skip // 2 :: skip]
    return np.array([np.full(ranges.size, stretch), ranges, np.full(ranges.size, skip / 2)])
