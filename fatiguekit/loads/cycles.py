"""Cycles of load: counted from a record, or given as blocks."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fatiguekit import check
from fatiguekit.check import Array
from fatiguekit.display import Plottable, Row, amount, headed
from fatiguekit.errors import InputError
from fatiguekit.headings import in_one_unit, unit_of
from fatiguekit.messages import Setting
from fatiguekit.units import conversion

_COLUMNS = ("range", "mean", "count", "in_residue", "start", "end")


@dataclass(frozen=True, eq=False)
class Cycles(Plottable):
    """Counted cycles, one entry each. `count` is 1 for a whole cycle and 0.5 for a half.

    `in_residue` marks those that the record itself did not close. `unit` is that of the ranges and
    means, and `duration_s` the time that the cycles stand for, where these are known.

    `cycles[cycles.range > 50]` keeps some of them, over the same duration. `a + b` holds both lots
    in the unit of `a`, over the sum of their durations. It has no cycle that spans the two.

    Args:
        range, mean, unit: of each cycle, and their unit of load.
        count: in cycles.
        in_residue: true or false for each.
        duration_s: in s.
        start, end: the samples at each cycle's turning points, if `positions` were asked; no unit.
        sample_rate_hz: of that record, in Hz.
        converted_from: the other unit in a sum of two. An S-N curve for it must state its own.

    >>> cycles = Cycles.from_amplitudes([40, 10], count=[1, 99], unit="MPa")
    >>> cycles[cycles.range > 50].range.tolist()
    [80.0]
    """

    range: Array
    mean: Array
    count: Array
    in_residue: NDArray[np.bool_]
    unit: str = field(default="", kw_only=True)
    duration_s: float | None = field(default=None, kw_only=True)
    start: NDArray[np.intp] | None = field(default=None, kw_only=True)
    end: NDArray[np.intp] | None = field(default=None, kw_only=True)
    sample_rate_hz: float | None = field(default=None, kw_only=True)
    converted_from: str = field(default="", kw_only=True, repr=False)

    __iter__ = None  # or numpy would take `len` and `[]` for a sequence of numbers

    def __post_init__(self) -> None:
        if unit_of(self.range) or unit_of(self.mean):
            unit, (ranges, means) = in_one_unit(self.unit, self.range, self.mean)
            vars(self).update(unit=unit, range=np.asarray(ranges), mean=np.asarray(means))
        if self.duration_s is not None:
            check.one_positive("duration_s", self.duration_s)

    @classmethod
    def from_amplitudes(
        cls,
        amplitude: ArrayLike,
        count: ArrayLike = 1.0,
        mean: ArrayLike = 0.0,
        *,
        unit: str = "",
        duration_s: float | None = None,
    ) -> Cycles:
        """Cycles from a table of blocks: `count` cycles at each amplitude and mean.

        Args:
            amplitude, mean, unit: of each block, and their unit of load. A Series is converted to
                `unit`, which is by default the one in its name.
            count: in cycles.
            duration_s: of all the blocks, in s.

        >>> Cycles.from_amplitudes([200, 100], count=[10, 500]).range.tolist()
        [400.0, 200.0]
        """
        unit, (amplitude, mean) = in_one_unit(unit, amplitude, mean)
        amplitudes, counts, means = check.broadcast(
            amplitude=np.atleast_1d(check.non_negative("amplitude", amplitude)),
            count=check.non_negative("count", count),
            mean=check.finite("mean", mean),
        )
        check.vector("amplitude", amplitudes)
        columns = 2 * amplitudes, means.copy(), counts.copy(), np.zeros(counts.size, bool)
        return cls(*columns, unit=unit, duration_s=duration_s)

    @property
    def amplitude(self) -> Array:
        return self.range / 2

    def __len__(self) -> int:
        return self.range.size

    @property
    def start_s(self) -> Array:
        """The time of each cycle's first turning point."""
        return self._seconds(self.start)

    @property
    def end_s(self) -> Array:
        """The time of each cycle's second turning point."""
        return self._seconds(self.end)

    def _seconds(self, samples: NDArray[np.intp] | None) -> Array:
        if samples is None or self.sample_rate_hz is None:
            raise InputError(
                "These cycles have no times. Count one history that has a sample rate, and set ",
                Setting("positions", True),
                ".",
                code="missing-key",
            )
        return samples / self.sample_rate_hz

    def __getitem__(self, which: Any) -> Cycles:
        if hasattr(which, "iloc") and which.dtype == bool and which.index.dtype.kind in "iu":
            which = np.sort(which.index[which])  # a sorted frame keeps the cycles' own numbers
        try:
            return taken(self, np.atleast_1d(np.arange(len(self))[which]).ravel())
        except IndexError:
            raise InputError(
                f"Choose among these {len(self):,} cycles by one true or false for each, as in "
                f"cycles[cycles.range > 50], or by their places. {which!r:.60} is neither.",
                code="wrong-shape",
            ) from None

    def __add__(self, other: Cycles) -> Cycles:
        if not isinstance(other, Cycles):
            return NotImplemented
        factor = conversion(other.unit, self.unit, "the first lot of cycles")
        both = joined([self, other.scaled(factor)])
        duration_s = self.duration_s and other.duration_s and self.duration_s + other.duration_s
        former = other.unit if factor != 1 else self.converted_from or other.converted_from
        both = replace(both, unit=self.unit or other.unit, converted_from=former)
        return replace(both, duration_s=duration_s, start=None, end=None)

    def __radd__(self, other: object) -> Cycles:
        return self if isinstance(other, int) and other == 0 else NotImplemented  # for sum()

    def scaled(self, factor: float, unit: str | None = None) -> Cycles:
        """The cycles of the same load, with every stress multiplied by a factor.

        Args:
            factor: such as a stress concentration factor, no unit. The counts stay as they are.
            unit: of the new ranges and means; by default the cycles' own.

        >>> Cycles.from_amplitudes(40, count=1000).scaled(2.5).range.tolist()
        [200.0]
        """
        factor = check.one_finite("factor", factor)
        scaled = replace(self, range=self.range * abs(factor), mean=self.mean * factor)
        return scaled if unit is None else replace(scaled, unit=unit, converted_from="")

    def repeated(self, times: float) -> Cycles:
        """The cycles with their counts and their duration multiplied.

        Count with `residue="repeat"` if the passes of a record follow each other without a rest.

        Args:
            times: how often the load is applied, no unit.

        >>> Cycles.from_amplitudes(40, count=10, duration_s=60).repeated(500).count.tolist()
        [5000.0]
        """
        times = check.one_positive("times", times)
        duration_s = self.duration_s and self.duration_s * times
        return replace(self, count=self.count * times, duration_s=duration_s)

    def plot(
        self,
        kind: Literal["exceedance", "histogram", "matrix", "damage"] = "exceedance",
        curve: Any = None,
        correction: Any = None,
        *,
        label: str = "",
    ) -> Any:
        """The cycles as a HoloViews object. `*` overlays two, and `+` sets them side by side.

        Args:
            kind: the exceedance curve, a histogram of ranges, the range-mean matrix, or the
                share of the damage by range.
            curve, correction: for "damage", an SNCurve, and a MeanStressCorrection if any.
            label: tells it from others in an overlay, where it then takes the next colour.

        >>> Cycles.from_amplitudes([40, 10], [1, 99]).plot().dimension_values("x").max().item()
        100.0
        """
        return self._plot(label, kind, curve, correction)

    def _rows(self) -> Iterator[Row]:
        yield "Cycles", amount(round(float(self.count.sum()), 1))
        yield "Ranges", amount(self.range, self.unit or "(no unit stated)")
        yield "Means", amount(self.mean, self.unit)
        yield "Duration", amount(self.duration_s, "s") if self.duration_s else "not stated"
        if self.in_residue.any():
            yield "Cycles from the residue", amount(self.count[self.in_residue].sum())

    def _columns(self) -> dict[str, Any]:
        stresses = {headed("Range", self.unit): self.range, headed("Mean", self.unit): self.mean}
        columns: dict[str, Any] = {**stresses, "Count": self.count, "In residue": self.in_residue}
        if self.start is not None:
            columns |= {"Start sample": self.start, "End sample": self.end}
            if self.sample_rate_hz:
                columns |= {"Start (s)": self.start_s, "End (s)": self.end_s}
        return columns


def joined(parts: list[Cycles]) -> Cycles:
    """Several lots of one record's cycles as one lot, with no unit or duration yet."""
    if len(parts) == 1:
        return parts[0]
    columns = {name: [getattr(part, name) for part in parts] for name in _COLUMNS}
    known = {name: lots for name, lots in columns.items() if all(x is not None for x in lots)}
    whole: dict[str, Any] = {name: np.concatenate(lots) for name, lots in known.items()}
    return Cycles(**whole)


def taken(cycles: Cycles, which: slice | NDArray[Any]) -> Cycles:
    """The cycles that the index `which` selects, over the same duration."""
    columns = {name: getattr(cycles, name) for name in _COLUMNS}
    return replace(
        cycles, **{k: column[which] for k, column in columns.items() if column is not None}
    )


def gated(cycles: Cycles, gate_range: float) -> Cycles:
    """The cycles whose range is at least `gate_range`."""
    return taken(cycles, cycles.range >= gate_range) if gate_range else cycles
