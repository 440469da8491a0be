"""Rainflow counting to ASTM E1049, exact and unbinned.

Closed cycles are found by the four-point rule. With the residue as half cycles this gives the
counts of section 5.4.4 of the standard; with the residue repeated, those of section 5.4.5.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fatiguekit import check
from fatiguekit.check import Array
from fatiguekit.errors import InputError
from fatiguekit.headings import converted, unit_of
from fatiguekit.loads.cycles import Cycles, gated, joined
from fatiguekit.loads.history import History, as_history, warn_of_holes
from fatiguekit.messages import Key

Residue = Literal["half", "repeat"]
_SWEEPS = 8
_NO_CYCLES = Cycles(np.empty(0), np.empty(0), np.empty(0), np.empty(0, bool))


def rainflow(
    history: History | ArrayLike,
    residue: Residue = "half",
    *,
    gate_range: float = 0.0,
    ordered: bool = False,
    positions: bool = False,
) -> Cycles:
    """Count the cycles of a record.

    What stays open at the end, the residue, is counted as half cycles (`"half"`) or closed as if
    the record repeated (`"repeat"`). Cycles with a range below `gate_range` are left out as
    noise. The cycles come in no particular order; `ordered=True` is slower and gives them in the
    order in which they close, the residue last. `positions=True` gives that order too, with the
    samples of each cycle's two turning points in `start` and `end`.

    Args:
        history: a History or its values, in any unit of load, which the cycles take.
        residue: "half" or "repeat".
        gate_range: smaller ranges are left out, in the record's unit.
        ordered: keep the order in which the cycles close.
        positions: also keep where each began and ended.

    >>> cycles = rainflow([0, 4, 1, 3, -2])
    >>> cycles.range.tolist(), cycles.count.tolist()
    ([2.0, 4.0, 6.0], [1.0, 0.5, 0.5])
    """
    _check_options(residue, gate_range)
    if positions or unit_of(history):
        history = as_history(history)
    if not isinstance(history, History):
        return gated(RainflowCounter(ordered).count(history, residue), gate_range)
    rate, segments = history.sample_rate_hz, history.segments()
    if positions:
        if rate:
            warn_of_holes(history)
        starts = zip(segments, (0, *history.breaks), strict=True)
        cycles = joined([_count_with_positions(*each, residue) for each in starts])
        cycles = replace(cycles, sample_rate_hz=rate)
    else:
        cycles = joined([RainflowCounter(ordered).count(each, residue) for each in segments])
    duration_s = history.duration_s if rate and len(history) else None
    return replace(gated(cycles, gate_range), unit=history.unit, duration_s=duration_s)


def rainflow_pieces(
    pieces: Iterable[ArrayLike],
    residue: Residue = "half",
    *,
    gate_range: float = 0.0,
    ordered: bool = False,
) -> Iterator[Cycles]:
    """Count one record that arrives in pieces, holding only its residue between them.

    Yields the cycles that each piece closes, and last those of the residue. Together they are
    the cycles that `rainflow` finds in the whole record.

    Args:
        pieces: arrays of consecutive samples, in any one unit of load. Each Series is converted
            to the unit of the first.
        residue: "half" counts what stays open as half cycles, and "repeat" closes it.
        gate_range: smaller ranges are left out, in the record's unit.
        ordered: keep the order in which the cycles close.

    >>> [cycles.range.tolist() for cycles in rainflow_pieces([[0, 4, 1], [3, -2]])][-1]
    [2.0, 4.0, 6.0]
    """
    _check_options(residue, gate_range)

    def counted() -> Iterator[Cycles]:
        counter, unit = RainflowCounter(ordered), ""
        for piece in pieces:
            unit = unit or unit_of(piece)
            cycles = counter.count(converted(piece, unit, "an earlier piece"), None)
            yield replace(gated(cycles, gate_range), unit=unit)
        yield replace(gated(counter.count([], residue), gate_range), unit=unit)

    return counted()


def turning_points(history: History | ArrayLike) -> NDArray[np.intp]:
    """The indices of a record's peaks and valleys, its two ends included.

    A flat peak is one turning point, at its first sample. A constant record has none.

    Args:
        history: a History or its values, in any unit of load.

    >>> turning_points([0, 2, 4, 1, 3]).tolist()
    [0, 2, 3, 4]
    """
    values = check.vector("history", check.finite("history", history))
    moves = np.flatnonzero(values[1:] != values[:-1])
    if not moves.size:
        return moves
    rising = values[moves + 1] > values[moves]
    ends_a_run = np.append(rising[1:] != rising[:-1], True)
    return np.concatenate([[0], moves[ends_a_run] + 1])


def _check_options(residue: str, gate_range: float) -> None:
    check.choice("residue", residue, ("half", "repeat"))
    check.one_non_negative("gate_range", gate_range)


class RainflowCounter:
    """Counts a record piece by piece, and keeps its open turning points in between."""

    def __init__(self, ordered: bool) -> None:
        self.sweeps = 0 if ordered else _SWEEPS
        self.state = np.zeros(3)  # as `rainflow_loops.count` describes it
        self.open = np.empty(0)  # heights: a peak's value, or minus a valley's
        self.samples_read = 0

    def open_ranges(self) -> Array:
        """The ranges between the open turning points, and on to the last sample."""
        return np.abs(np.diff(np.append(_values_of(self.open, self.state[2]), self.state[0])))

    def count(self, piece: ArrayLike, residue: Residue | None) -> Cycles:
        """The cycles that `piece` closes and, given a rule for it, those of the residue."""
        from fatiguekit.loads import rainflow_loops as loops

        samples = check.vector("history", check.numbers("history", piece))
        samples = np.ascontiguousarray(samples).view()
        samples.flags.writeable = False  # one compiled version then serves every input
        if samples.size and not self.samples_read:
            self.state[0] = samples[0]
        # Room for the worst case. Memory that is never written is never taken from the system.
        room = self.open.size + samples.size + 2
        stack, ranges, means = np.empty(room), np.empty(room), np.empty(room)
        stack[: self.open.size] = self.open
        closed = -1
        if abs(self.state[0]) <= loops.LARGEST:
            depth, closed = loops.count(
                samples, self.state, stack, self.open.size, ranges, means, self.sweeps
            )
        if closed < 0:
            index = int(np.argmin(np.abs(samples) <= loops.LARGEST))
            raise InputError(
                Key("history"),
                f" has {samples[index]} at index {self.samples_read + index}. Cycles cannot be "
                "counted across it: mend the record, or count the parts on each side.",
                code="out-of-range",
            )
        self.samples_read += samples.size
        last, direction, sign = self.state
        rest = _NO_CYCLES
        if residue and sign:
            end = np.array([direction * last])
            depth, closed = loops.push(end, stack, depth, sign, ranges, means, closed)
            points = _values_of(stack[:depth], sign)
            rest = _as_half_cycles(points) if residue == "half" else _as_repeated(points)
        self.open = stack[:depth].copy()

        total = closed + len(rest)
        ranges.resize(total, refcheck=False)
        means.resize(total, refcheck=False)
        counts, in_residue = np.ones(total), np.zeros(total, bool)
        ranges[closed:], means[closed:], counts[closed:] = rest.range, rest.mean, rest.count
        in_residue[closed:] = True
        return Cycles(ranges, means, counts, in_residue)


def _values_of(heights: Array, sign: float) -> Array:
    """The loads at turning points that are kept as heights. `sign` is that of the first."""
    values = sign * heights
    values[1::2] *= -1
    return values


def _as_half_cycles(points: Array) -> Cycles:
    size = points.size - 1
    means = (points[1:] + points[:-1]) / 2
    return Cycles(np.abs(np.diff(points)), means, np.full(size, 0.5), np.ones(size, bool))


def _as_repeated(points: Array) -> Cycles:
    """The cycles of a residue that repeats, counted from its highest peak round to itself.

    That count ends in two equal halves, which make the largest cycle.
    """
    top = int(np.argmax(points))
    loop = RainflowCounter(ordered=True).count(
        np.concatenate([points[top:], points[: top + 1]]), "half"
    )
    size = len(loop) - 1
    return Cycles(loop.range[:size], loop.mean[:size], np.ones(size), np.ones(size, bool))


def _count_with_positions(values: Array, offset: int, residue: Residue) -> Cycles:
    """The ordered count of one unbroken stretch, with the samples that each cycle turns at."""
    from fatiguekit.loads import rainflow_loops as loops

    cycles = RainflowCounter(ordered=True).count(values, residue)
    start, end, rest = loops.pair(values, turning_points(values))
    more = rest[:-1], rest[1:]
    if residue == "repeat" and rest.size:
        top = int(np.argmax(values[rest]))
        loop = np.concatenate([rest[top:], rest[: top + 1]])
        first, second, largest = loops.pair(values, loop[turning_points(values[loop])])
        more = np.append(first, largest[0]), np.append(second, largest[1])
    return replace(
        cycles, start=offset + np.append(start, more[0]), end=offset + np.append(end, more[1])
    )
