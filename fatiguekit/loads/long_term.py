"""Loads over years: Weibull stress ranges, and the time that the wind spends in a bin."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from fatiguekit import check
from fatiguekit.check import Values


@dataclass(frozen=True, kw_only=True)
class WeibullRanges:
    """Ranges with P(S > s) = exp(−(s/q)^shape), at `rate_hz` cycles a second.

    `range` is exceeded once in `once_in` cycles, so q = range / (ln once_in)^(1/shape).

    Args:
        shape: the Weibull shape, no unit.
        range, unit: the reference range, and its unit of stress.
        once_in: in cycles.
        rate_hz: in Hz.

    >>> round(WeibullRanges(shape=1, range=184.2, once_in=1e8, rate_hz=0.16).scale_range, 2)
    10.0
    """

    shape: float
    range: float
    once_in: float
    rate_hz: float
    unit: str = field(default="", compare=False)

    def __post_init__(self) -> None:
        check.scalar("shape", check.between("shape", self.shape, 0.3, 20))
        check.one_positive("range", self.range)
        check.one_positive("rate_hz", self.rate_hz)
        check.scalar("once_in", check.between("once_in", self.once_in, 2, 1e30))

    @property
    def scale_range(self) -> float:
        """The Weibull scale q."""
        return float(self.range / np.log(self.once_in) ** (1 / self.shape))


def wind_share(
    low_m_s: ArrayLike, high_m_s: ArrayLike, mean_m_s: float, shape: float = 2.0
) -> Values:
    """The share of the time in which the wind speed lies in a bin.

    The speed is Weibull, with the yearly mean `mean_m_s`. A `shape` of 2 is the Rayleigh
    distribution of IEC 61400-1.

    Args:
        low_m_s, high_m_s, mean_m_s: the bin's edges and the yearly mean, in m/s.
        shape: the Weibull shape, no unit.

    >>> round(wind_share(3, 25, mean_m_s=10), 6)
    0.924373
    """
    low, high = check.broadcast(
        low_m_s=check.non_negative("low_m_s", low_m_s), high_m_s=check.finite("high_m_s", high_m_s)
    )
    check.require("high_m_s", high, high > low, "above the bin's lower edge")
    shape = check.scalar("shape", check.between("shape", shape, 0.5, 10))
    scale = check.one_positive("mean_m_s", mean_m_s) / special.gamma(1 + 1 / shape)
    return check.plain(np.exp(-((low / scale) ** shape)) - np.exp(-((high / scale) ** shape)))
