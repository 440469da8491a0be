"""The logarithm of a random factor, as a rising function of a standard normal variable."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property, lru_cache, reduce

import numpy as np
from scipy import interpolate, special

from fatiguekit.check import Array, Distribution, Values
from fatiguekit.numerics.batch import Batch

Z_EDGES = np.arange(-9.5, 10)
"""Panels one standard deviation wide. The probability beyond them is 1e-21."""
_FURTHEST = 37.0
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(5)


def gauss(edges: Array) -> tuple[Array, Array]:
    """Nodes and weights on the panels between the rising edges of each row."""
    half = np.diff(edges)[..., None] / 2
    nodes, shape = edges[..., :-1, None] + half * (1 + _NODES), (*edges.shape[:-1], -1)
    return nodes.reshape(shape), (half * _WEIGHTS).reshape(shape)


def normal_rule(cuts: Array, edges: Array = Z_EDGES) -> tuple[Array, Array]:
    """A rule for a standard normal variable, for each row of `cuts` at which panels must end."""
    cuts = np.clip(cuts, edges[0], edges[-1])
    cuts = cuts[..., np.any(np.abs(cuts) < edges[-1], axis=tuple(range(cuts.ndim - 1)))]
    fixed = np.broadcast_to(edges, (*cuts.shape[:-1], edges.size))
    z, weight = gauss(np.sort(np.concatenate([fixed, cuts], axis=-1)))
    return z, weight * np.exp(-(z**2) / 2) / np.sqrt(2 * np.pi)


def index_of(below: Values, above: Values) -> Array:
    """The z with these probabilities on its two sides, from the one that keeps its digits."""
    z = special.ndtri(np.minimum(below, above))
    return np.asarray(np.clip(np.where(below < above, z, -z), -_FURTHEST, _FURTHEST))


@dataclass(frozen=True, eq=False)
class Law:
    """`at(z)` is the value at the standard normal `z`, and `z_of` its inverse."""

    at: Callable[[Values], Values]
    z_of: Callable[[Values], Values]
    normal: tuple[float, float] | None = None
    """Its mean and standard deviation, if it is normal. The latter is zero for a fixed value."""

    @staticmethod
    @lru_cache(maxsize=200)
    def gaussian(mean: float, deviation: float) -> "Law":
        deviation = deviation if deviation > 1e-9 else 0.0
        return Law(
            lambda z: mean + deviation * np.asarray(z),
            lambda y: np.clip((y - mean) / (deviation or 1e-200), -_FURTHEST, _FURTHEST),
            (mean, deviation),
        )

    @classmethod
    def of(cls, factor: Distribution) -> "Law":
        """Of the logarithm of a positive factor."""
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
            return index_of(batch.call("cdf", x), batch.call("sf", x))

        return cls(at, z_of)

    @classmethod
    def through(cls, y: Array, z: Array) -> "Law":
        """The smooth law through points, which goes on straight beyond them."""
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

    def moved(self, shift: float, stretch: float = 1.0) -> "Law":
        """The law of shift + stretch · Y. The stretch may be negative."""
        if self.normal is not None:
            return Law.gaussian(shift + stretch * self.normal[0], abs(stretch) * self.normal[1])
        if (shift, stretch) == (0, 1):
            return self
        sign = np.sign(stretch)
        return Law(
            lambda z: shift + stretch * self.at(sign * z),
            lambda y: sign * self.z_of((y - shift) / stretch),
        )

    def least_of(self, count: float) -> "Law":
        if count == 1 or self.is_fixed:
            return self

        def each(z: Values, power: float) -> Values:
            log_survival = np.minimum(special.log_ndtr(-z) * power, -1e-300)
            return -special.ndtri_exp(np.maximum(log_survival, -700))

        return Law(lambda z: self.at(each(z, 1 / count)), lambda y: each(self.z_of(y), count))

    def least_among(self, shifts: Array, counts: Array) -> "Law":
        """Of independent values, with `counts` of them moved by each of `shifts`."""
        if self.is_fixed or np.ptp(shifts) == 0:
            return self.least_of(counts.sum()).moved(float(shifts.min()))
        if shifts.size > 500:  # those within a two-hundredth of the width count as one
            cell = np.unique(np.round(shifts * 200 / self.width), return_inverse=True)[1]
            moments, counts = (
                np.bincount(cell, counts * shifts),
                np.bincount(cell, counts).astype(float),
            )
            shifts = moments / counts
        y = shifts.min() + self.at(np.linspace(-14, 9, 185))
        log_survival = special.log_ndtr(-self.z_of(y[:, None] - shifts)) @ counts
        return Law.through(y, index_of(-np.expm1(log_survival), np.exp(log_survival)))

    def __add__(self, other: "Law") -> "Law":
        if self.normal is not None and other.normal is not None:
            (a, s), (b, t) = self.normal, other.normal
            return Law.gaussian(a + b, float(np.hypot(s, t)))
        if self.is_fixed or other.is_fixed:
            return other.moved(self.median) if self.is_fixed else self.moved(other.median)
        return _sum(self, other)


@lru_cache(maxsize=200)
def _sum(first: Law, second: Law) -> Law:
    """Laws are kept, and so are their sums: a slider changes few of them."""
    # The narrower is integrated over, and the panels also end at the quantiles of the other.
    narrow, wide = sorted((first, second), key=lambda law: law.width)
    path = np.linspace(-14, 14, 85) / np.hypot(narrow.width, wide.width)
    y = narrow.at(path * narrow.width) + wide.at(path * wide.width)
    edges = np.linspace(-13.5, 13.5, 19)
    z, weight = normal_rule(narrow.z_of(y[:, None] - wide.at(edges)), edges)
    rest = wide.z_of(y[:, None] - narrow.at(z))
    side = np.where(path < 0, 1, -1)
    tail = (weight * special.ndtr(side[:, None] * rest)).sum(axis=1)
    return Law.through(y, side * special.ndtri(tail))


def total(laws: Iterable[Law]) -> Law:
    """The normal ones are added first, since their sum is exact."""
    return reduce(Law.__add__, sorted(laws, key=lambda law: law.normal is None), Law.gaussian(0, 0))


@lru_cache(maxsize=200)
def _gumbel(centre: float, spread: float) -> Law:
    def at(z: Values) -> Values:
        return centre + spread * np.log(np.maximum(-special.log_ndtr(-z), 1e-300))

    def z_of(y: Values) -> Values:
        return -special.ndtri_exp(-np.exp(np.clip((y - centre) / spread, -690, 6.5)))

    return Law(at, z_of)


def _spline(x: Array, y: Array) -> Callable[[Values], Values]:
    curve = interpolate.CubicSpline(x, y)
    slopes = (y[1] - y[0]) / (x[1] - x[0]), (y[-1] - y[-2]) / (x[-1] - x[-2])

    def value(at: Values) -> Values:
        inside = np.clip(at, x[0], x[-1])
        return curve(inside) + (at - inside) * np.where(at < x[0], *slopes)

    return value
