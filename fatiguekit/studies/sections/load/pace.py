"""When, within one pass of a load, its cycles act. Rests and gated cycles take time too."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fatiguekit._checks import Array
from fatiguekit.loads.cycles import Cycles, rainflow_pieces
from fatiguekit.studies.sections.load.forms import BlockLoad, RecordLoad

_STRETCHES = 2000
_UNEVEN = 0.02


class Pace(NamedTuple):
    """From the start, and at the end of each stretch: the `entries` of the cycles so far, the
    number of those `cycles`, and the share of the pass's `time`."""

    entries: NDArray[np.intp]
    cycles: Array
    time: Array

    @classmethod
    def of(cls, load: RecordLoad | BlockLoad, cycles: Cycles) -> "Pace | None":
        """None if the load's `cycles` come at an even rate."""
        if isinstance(load, BlockLoad):
            spans = load.blocks.count
            entries = np.cumsum((load.blocks.range >= load.gate_range).astype(np.intp))
        else:
            entries, spans = _stretches(load)
        entries, time = np.append(0, entries), np.append(0, np.cumsum(spans) / spans.sum())
        done = np.append(0, np.cumsum(cycles.count))[entries]
        # A record's last cycles close only as it repeats, and no cycle is timed finer than itself.
        coarse = 0 if isinstance(load, BlockLoad) else (3 + cycles.in_residue.sum()) / done[-1]
        uneven = np.abs(done / done[-1] - time).max() > _UNEVEN + coarse
        return cls(entries, done, time) if uneven else None

    def passes(self, cycles: float, *, backwards: bool = False) -> float:
        """The time, in passes, by which so many cycles have acted."""
        whole, rest = divmod(cycles, float(self.cycles[-1]))
        if backwards:
            return whole + 1 - float(np.interp(self.cycles[-1] - rest, self.cycles, self.time))
        return whole + float(np.interp(rest, self.cycles, self.time))

    def with_rests(self, cycles: Cycles) -> Cycles:
        """With cycles of no range added, so that their number grows in proportion to the time."""
        counts, spans = np.diff(self.cycles), np.diff(self.time)
        rests = np.max(counts[spans > 0] / spans[spans > 0]) * spans - counts
        kept = rests > 1e-9 * self.cycles[-1]
        fillers = 0, cycles.mean[cycles.count > 0].min(), rests[kept], False
        columns = cycles.range, cycles.mean, cycles.count, cycles.in_residue
        padded = (
            np.insert(c, self.entries[1:][kept], f) for c, f in zip(columns, fillers, strict=True)
        )
        return Cycles(*padded, unit=cycles.unit, duration_s=cycles.duration_s)


def _stretches(load: RecordLoad) -> tuple[NDArray[np.intp], Array]:
    """The cycles closed so far after each stretch of the record, and each stretch's samples."""
    step, closed, spans = -(-load.record.samples // _STRETCHES), [], []
    for pieces in load.record.segments():

        def parts(pieces: Iterable[Array] = pieces) -> Iterator[Array]:
            for piece in pieces:
                for start in range(0, piece.size, step):
                    spans.append(min(step, piece.size - start))
                    yield piece[start : start + step]

        lots = rainflow_pieces(parts(), load.residue, gate_range=load.gate_range, ordered=True)
        *inside, last, residue = map(len, lots)
        closed += [*inside, last + residue]
    return np.cumsum(closed), np.array(spans, float)
