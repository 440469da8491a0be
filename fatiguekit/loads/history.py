"""A load history: equally spaced samples of one channel."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fatiguekit import _checks as check
from fatiguekit._checks import Array
from fatiguekit.errors import InputError


@dataclass(frozen=True, eq=False)
class History:
    """Samples of one channel, with their rate where it is known.

    `breaks` holds the indices at which the record starts anew after a hole. No cycle is counted
    across a break.
    """

    values: Array
    sample_rate_hz: float | None = None
    name: str = field(default="", kw_only=True)
    unit: str = field(default="", kw_only=True)
    breaks: tuple[int, ...] = field(default=(), kw_only=True)
    read_as: dict[str, str] = field(default_factory=dict, kw_only=True, repr=False)
    """What the reader understood of the file that the history came from."""

    def __post_init__(self) -> None:
        values = check.vector("values", check.finite("values", self.values))
        object.__setattr__(self, "values", values)
        if self.sample_rate_hz is not None:
            rate = check.one_positive("sample_rate_hz", self.sample_rate_hz)
            object.__setattr__(self, "sample_rate_hz", rate)
        breaks = tuple(int(index) for index in check.whole("breaks", self.breaks))
        if breaks and (breaks[-1] >= values.size or np.any(np.diff(breaks) <= 0)):
            raise InputError(f"breaks must be rising indices inside the record, not {breaks}.")
        object.__setattr__(self, "breaks", breaks)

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
        """The sample rate, or an InputError if the record has none."""
        if self.sample_rate_hz is None:
            raise InputError("This history has no time column. Give its sample_rate_hz.")
        return self.sample_rate_hz

    def segments(self) -> list[Array]:
        """The unbroken stretches of the record."""
        return np.split(self.values, self.breaks)
