"""A load history: equally spaced samples of one channel."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fatiguekit import check
from fatiguekit.check import Array
from fatiguekit.display import Plottable, Row, amount, headed
from fatiguekit.errors import DataWarning, InputError, warn
from fatiguekit.headings import in_one_unit, series_heading, unit_of
from fatiguekit.messages import Key
from fatiguekit.units import stress_factor


@dataclass(frozen=True, eq=False)
class History(Plottable):
    """Samples of one channel, with their rate where it is known.

    `breaks` holds the indices at which the record starts anew after a hole. No cycle is counted
    across a break.

    Args:
        values, unit: the samples, and their unit, such as "MPa".
        sample_rate_hz: in Hz.
        name: of the channel.
        breaks: indices of samples, no unit.
        read_as: what a reader understood of the file, in words.

    >>> History([0, 5, -3, 9], sample_rate_hz=8, unit="MPa").duration_s
    0.5
    """

    values: Array
    sample_rate_hz: float | None = None
    name: str = field(default="", kw_only=True)
    unit: str = field(default="", kw_only=True)
    breaks: tuple[int, ...] = field(default=(), kw_only=True)
    read_as: dict[str, str] = field(default_factory=dict, kw_only=True, repr=False)

    def __post_init__(self) -> None:
        name = self.name or series_heading(self.values)[0]
        unit, (values,) = in_one_unit(self.unit, self.values)
        values = check.vector("values", check.finite("values", values))
        if (rate := self.sample_rate_hz) is not None:
            rate = check.one_positive("sample_rate_hz", rate)
        breaks = tuple(int(index) for index in check.whole("breaks", self.breaks))
        if breaks and (breaks[-1] >= values.size or np.any(np.diff(breaks) <= 0)):
            rule = f" must be rising indices inside the record, not {breaks}."
            raise InputError(Key("breaks"), rule, code="out-of-range")
        vars(self).update(values=values, sample_rate_hz=rate, name=name, unit=unit, breaks=breaks)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NDArray[Any]:
        return np.array(self.values, dtype=dtype, copy=copy)

    def __len__(self) -> int:
        return self.values.size

    @property
    def duration_s(self) -> float:
        """The time that the samples stand for: their number over the rate."""
        return self.values.size / self.known_rate_hz()

    @property
    def time_s(self) -> Array:
        """The time of each sample from the first, holes left out."""
        return np.arange(self.values.size) / self.known_rate_hz()

    def known_rate_hz(self) -> float:
        """The sample rate, or an InputError if the record has none.

        >>> History([0, 5, -3], sample_rate_hz=250).known_rate_hz()
        250.0
        """
        if self.sample_rate_hz is None:
            remedy = "Give its ", Key("sample_rate_hz"), "."
            raise InputError("This history has no time column. ", remedy, code="missing-key")
        return self.sample_rate_hz

    def segments(self) -> list[Array]:
        """The unbroken stretches of the record.

        >>> [part.tolist() for part in History([0, 5, -3, 9], breaks=(2,)).segments()]
        [[0.0, 5.0], [-3.0, 9.0]]
        """
        return np.split(self.values, self.breaks)

    def between(self, start_s: float | None = None, end_s: float | None = None) -> History:
        """The samples from one time up to another, as a record whose time starts at zero.

        Args:
            start_s, end_s: on the axis `time_s`, in s; by default the ends of the record.

        >>> History([0, 5, -3, 9, 1], sample_rate_hz=10).between(0.1, 0.3).values.tolist()
        [5.0, -3.0]
        """
        start = 0.0 if start_s is None else check.one_non_negative("start_s", start_s)
        end = self.duration_s if end_s is None else check.one_positive("end_s", end_s)
        warn_of_holes(self)
        places = np.clip(np.array([start, end]) * self.known_rate_hz(), 0, len(self))
        first, stop = map(int, np.ceil(places - 1e-6))
        if stop - first < 2:
            raise InputError(
                f"From {start:g} s to {end:g} s there are fewer than two samples. The record runs "
                f"from 0 to {self.duration_s:g} s, counted from its first sample.",
                code="too-few-data",
            )
        return replace(
            self,
            values=self.values[first:stop],
            breaks=tuple(index - first for index in self.breaks if first < index < stop),
            read_as=self._read_as_with(
                "Cut", f"from {start:g} s to {min(end, self.duration_s):g} s"
            ),
        )

    def scaled(self, factor: float, unit: str | None = None) -> History:
        """The record with every sample multiplied by a factor.

        Args:
            factor: such as a stress concentration factor, or the stress for one unit of force.
            unit: of the new values; by default the record's own.

        >>> stress = History([1.5, -2], unit="kN").scaled(20, unit="MPa")
        >>> stress.values.tolist(), stress.unit
        ([30.0, -40.0], 'MPa')
        """
        factor = check.one_finite("factor", factor)
        unit = self.unit if unit is None else unit
        read_as = self._read_as_with("Multiplied by", f"{factor:.6g}")
        return replace(self, values=self.values * factor, unit=unit, read_as=read_as)

    def _read_as_with(self, label: str, change: str) -> dict[str, str]:
        """`read_as` with a `change` added under `label`; empty if the record came from no file."""
        changes = filter(None, (self.read_as.get(label), change))
        return self.read_as and self.read_as | {label: ", then ".join(changes)}

    @property
    def quantity(self) -> str:
        """The name of the values, for an axis."""
        return "Stress" if stress_factor(self.unit, "MPa") else self.name or "Load"

    def _title(self) -> str:
        return f"History of {self.name}" if self.name else "History"

    def _rows(self) -> Iterator[Row]:
        rate = self.sample_rate_hz
        yield "Samples", f"{len(self):,}"
        yield "Sample rate", amount(rate, "Hz") if rate else "not stated"
        if rate:
            yield "Duration", amount(self.duration_s, "s")
        if "First sample at" in self.read_as and "Cut" not in self.read_as:
            yield "Time zero", f"{self.read_as['First sample at']} in the source"
        if len(self):
            yield "Values", amount(self.values, self.unit or "(no unit stated)")
            yield "Mean", amount(self.values.mean(), self.unit)
            yield "Standard deviation", amount(self.values.std(), self.unit)
        if self.breaks:
            yield "Breaks", f"{len(self.breaks):,}"

    def _columns(self) -> dict[str, Any]:
        """The times and values, with an empty row at each break so that a reader sees it."""
        values = np.insert(self.values, list(self.breaks), np.nan)
        name = "Load" if self.name.casefold() == "time" else self.name or self.quantity
        rate = self.sample_rate_hz
        time = {"Time (s)": np.arange(values.size) / rate} if rate else {}
        return time | {headed(name, self.unit): values}


def as_history(given: History | ArrayLike) -> History:
    """The argument as a History. A Series keeps the unit in its name."""
    if isinstance(given, History):
        return given
    return History(check.vector("history", check.finite("history", given)), unit=unit_of(given))


def warn_of_holes(history: History) -> None:
    """Warn, where a record's times are used, if they leave out holes."""
    if history.breaks:
        warn(
            DataWarning,
            "This record's times leave out its holes, so those after the first hole are "
            "earlier than in the file.",
            code="times-omit-holes",
        )
