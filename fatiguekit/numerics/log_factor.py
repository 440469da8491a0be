"""The distribution of ln(factor), held as a rising function of a standard normal variable z."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property, lru_cache, reduce

import numpy as np
from scipy import interpolate, special

from fatiguekit.check import Array, Distribution, Values
from fatiguekit.numerics.batch import Batch
from fatiguekit.numerics.quadrature import normal_rule

_LARGEST_Z = 37.0


def normal_score(below: Values, above: Values) -> Array:
    """The z with these probabilities on its two sides, from the one that keeps its digits."""
    z = special.ndtri(np.minimum(below, above))
    return np.asarray(np.clip(np.where(below < above, z, -z), -_LARGEST_Z, _LARGEST_Z))


@dataclass(frozen=True, eq=False)
class LogFactor:
    """The distribution of Y = ln(factor). Adding two gives that of the product of their factors.

    Attributes:
        at: the value of Y at a standard normal z.
        z_of: the inverse of `at`.
        normal: the mean and standard deviation of Y if it is normal, as a fixed value also is.
    """

    at: Callable[[Values], Values]
    z_of: Callable[[Values], Values]
    normal: tuple[float, float] | None = None

    @staticmethod
    @lru_cache(maxsize=200)
    def gaussian(mean: float, deviation: float) -> "LogFactor":
        """A normal Y, which is fixed if its standard deviation is negligible."""
        deviation = deviation if deviation > 1e-9 else 0.0
        return LogFactor(
            lambda z: mean + deviation * np.asarray(z),
            lambda y: np.clip((y - mean) / (deviation or 1e-200), -_LARGEST_Z, _LARGEST_Z),
            (mean, deviation),
        )

    @classmethod
    def of(cls, factor: Distribution) -> "LogFactor":
        """The logarithm of a positive factor, which is a number or a frozen distribution."""
        batch = Batch.of("factor", factor)
        *shapes, least, scale = map(float, batch.parameters)
        if batch.family.name in ("lognorm", "weibull_min"):
            is_normal = batch.family.name == "lognorm"
            spread, centre = shapes[0] if is_normal else 1 / shapes[0], float(np.log(scale))
            if spread < 1e-9:
                return cls.gaussian(float(np.log(least + scale)), 0)
            if not least:
                return cls.gaussian(centre, spread) if is_normal else _gumbel(centre, spread)

        def at(z: Values) -> Values:
            z = np.asarray(z, float)
            return np.log(np.maximum(batch.quantile(special.ndtr(z), special.ndtr(-z)), 1e-300))

        def z_of(y: Values) -> Values:
            x = np.exp(np.minimum(y, 700))
            return normal_score(batch.call("cdf", x), batch.call("sf", x))

        return cls(at, z_of)

    @classmethod
    def from_points(cls, y: Array, z: Array) -> "LogFactor":
        """The smooth distribution with the values `y` at `z`. It goes on straight beyond them."""
        kept = np.abs(z) < 12.5
        kept[kept] = np.diff(np.maximum.accumulate(z[kept]), prepend=-np.inf) > 1e-4
        return cls(_spline(z[kept], y[kept]), _spline(y[kept], z[kept]))

    @property
    def is_fixed(self) -> bool:
        return self.normal is not None and not self.normal[1]

    @cached_property
    def median(self) -> float:
        return float(self.at(0.0))

    @cached_property
    def width(self) -> float:
        """The standard deviation, roughly, and of the steeper side if it is skew."""
        return float(np.diff(self.at(np.array([-1.0, 0, 1]))).min())

    def shifted(self, shift: float, stretch: float = 1.0) -> "LogFactor":
        """The distribution of shift + stretch · Y. The stretch may be negative."""
        if self.normal is not None:
            mean, deviation = self.normal
            return LogFactor.gaussian(shift + stretch * mean, abs(stretch) * deviation)
        if (shift, stretch) == (0, 1):
            return self
        sign = np.sign(stretch)
        return LogFactor(
            lambda z: shift + stretch * self.at(sign * z),
            lambda y: sign * self.z_of((y - shift) / stretch),
        )

    def least_of(self, count: float) -> "LogFactor":
        """The distribution of the least of `count` independent values."""
        if count == 1 or self.is_fixed:
            return self

        def power_z(z: Values, power: float) -> Values:
            """The z whose probability of being exceeded is that of `z`, to this power."""
            log_survival = np.minimum(special.log_ndtr(-z) * power, -1e-300)
            return -special.ndtri_exp(np.maximum(log_survival, -700))

        return LogFactor(
            lambda z: self.at(power_z(z, 1 / count)), lambda y: power_z(self.z_of(y), count)
        )

    def least_among(self, shifts: Array, counts: Array) -> "LogFactor":
        """The distribution of the least of independent values, `counts` at each of `shifts`."""
        if self.is_fixed or np.ptp(shifts) == 0:
            return self.least_of(counts.sum()).shifted(float(shifts.min()))
        if shifts.size > 500:  # those within a two-hundredth of the width count as one
            cell = np.unique(np.round(shifts * 200 / self.width), return_inverse=True)[1]
            moments = np.bincount(cell, counts * shifts)
            counts = np.bincount(cell, counts).astype(float)
            shifts = moments / counts
        y = shifts.min() + self.at(np.linspace(-14, 9, 185))
        log_survival = special.log_ndtr(-self.z_of(y[:, None] - shifts)) @ counts
        return LogFactor.from_points(y, normal_score(-np.expm1(log_survival), np.exp(log_survival)))

    def __add__(self, other: "LogFactor") -> "LogFactor":
        if self.normal is not None and other.normal is not None:
            (a, s), (b, t) = self.normal, other.normal
            return LogFactor.gaussian(a + b, float(np.hypot(s, t)))
        if self.is_fixed or other.is_fixed:
            return other.shifted(self.median) if self.is_fixed else self.shifted(other.median)
        return _convolve(self, other)


def sum_of(terms: Iterable[LogFactor]) -> LogFactor:
    """The sum of independent terms. The normal ones are added first, since their sum is exact."""
    ordered = sorted(terms, key=lambda term: term.normal is None)
    return reduce(LogFactor.__add__, ordered, LogFactor.gaussian(0, 0))


@lru_cache(maxsize=200)
def _convolve(first: LogFactor, second: LogFactor) -> LogFactor:
    """The sum of two independent terms. It is cached, since a slider changes few of the terms."""
    # The narrower is integrated over, and the panels also end at the quantiles of the other.
    narrow, wide = sorted((first, second), key=lambda term: term.width)
    path = np.linspace(-14, 14, 85) / np.hypot(narrow.width, wide.width)
    y = narrow.at(path * narrow.width) + wide.at(path * wide.width)
    edges = np.linspace(-13.5, 13.5, 19)
    z, weight = normal_rule(narrow.z_of(y[:, None] - wide.at(edges)), edges)
    rest = wide.z_of(y[:, None] - narrow.at(z))
    side = np.where(path < 0, 1, -1)
    tail = (weight * special.ndtr(side[:, None] * rest)).sum(axis=1)
    return LogFactor.from_points(y, side * special.ndtri(tail))


@lru_cache(maxsize=200)
def _gumbel(centre: float, spread: float) -> LogFactor:
    """The logarithm of a Weibull factor with the scale exp(centre) and the shape 1 / spread."""

    def at(z: Values) -> Values:
        return centre + spread * np.log(np.maximum(-special.log_ndtr(-z), 1e-300))

    def z_of(y: Values) -> Values:
        return -special.ndtri_exp(-np.exp(np.clip((y - centre) / spread, -690, 6.5)))

    return LogFactor(at, z_of)


def _spline(x: Array, y: Array) -> Callable[[Values], Values]:
    """The cubic spline through points, continued by straight lines."""
    curve = interpolate.CubicSpline(x, y)
    slopes = (y[1] - y[0]) / (x[1] - x[0]), (y[-1] - y[-2]) / (x[-1] - x[-2])

    def value(at: Values) -> Values:
        inside = np.clip(at, x[0], x[-1])
        return curve(inside) + (at - inside) * np.where(at < x[0], *slopes)

    return value
