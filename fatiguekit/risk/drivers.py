"""Drivers: the uncertain inputs of a simulation (report, sections 4.4 and 6.1.3).

A driver is a number, which is held fixed, a frozen `scipy.stats` distribution, or one of the
classes here. A parameter of these may be a pair (low, high): it is then itself uniform, and is
drawn in the outer loop.
"""

import itertools
from collections.abc import Callable
from dataclasses import dataclass, fields
from typing import Any, ClassVar, TypeAlias

import numpy as np
from scipy import optimize, stats

from fatiguekit import check
from fatiguekit.check import Array
from fatiguekit.errors import InputError
from fatiguekit.messages import Key
from fatiguekit.numerics.quadrature import gauss_legendre

Parameter: TypeAlias = float | tuple[float, float]
Driver: TypeAlias = Any
Rng: TypeAlias = np.random.Generator


class _DriverFamily:
    """A family of distributions whose parameters are the fields of a dataclass."""

    _sample: ClassVar[Callable[..., Array]]
    """Draws a value for each set of parameters, which follow the generator in the fields' order."""
    _cdf: ClassVar[Callable[..., Array]]

    def _ranges(self) -> list[tuple[float, float]]:
        """Each parameter as (low, high). The two are equal for one that is certain."""
        names = [each.name for each in fields(self)]  # type: ignore[arg-type]
        return [as_range(name, check.finite(name, getattr(self, name))) for name in names]

    def _require_order(self) -> None:
        low, high, *_ = self._ranges()
        if low[1] > high[0]:
            raise InputError(
                Key("low"),
                f", {low[1]:g}, must not be above ",
                Key("high"),
                f", {high[0]:g}.",
                code="out-of-range",
            )

    def draw(self, outer: int, inner: int, outer_rng: Rng, inner_rng: Rng) -> Array:
        drawn = (np.repeat(outer_rng.uniform(*ends, outer), inner) for ends in self._ranges())
        return self._sample(inner_rng, *drawn)

    def cdf(self, x: float) -> float:
        """The distribution over both loops, by Gauss's rule over the uncertain parameters.

        Args:
            x: in the driver's unit.

        >>> round(Uniform(10, 20).cdf(12), 6)
        0.2
        """
        nodes, weights = gauss_legendre(8, 0, 1)
        rules = [
            [(a, 1.0)] if a == b else zip(a + (b - a) * nodes, weights, strict=True)
            for a, b in self._ranges()
        ]
        points, shares = np.array(list(itertools.product(*rules))).T
        with np.errstate(divide="ignore", invalid="ignore"):  # a width of zero makes a step
            return float(np.nan_to_num(self._cdf(x, *points), nan=1) @ shares.prod(axis=0))


@dataclass(frozen=True)
class Uniform(_DriverFamily):
    """A driver that is equally likely anywhere from `low` to `high`.

    Args:
        low, high: in the driver's unit. A pair in place of either is its uncertain range.

    >>> round(Uniform(10, 20).cdf(12), 6)
    0.2
    """

    low: Parameter
    high: Parameter

    def __post_init__(self) -> None:
        self._require_order()

    def _sample(self, rng: Rng, low: Array, high: Array) -> Array:
        return low + (high - low) * rng.random(low.size)

    def _cdf(self, x: float, low: Array, high: Array) -> Array:
        return np.clip((x - low) / (high - low), 0, 1)


@dataclass(frozen=True)
class LogUniform(Uniform):
    """A driver from `low` to `high` whose logarithm is uniform.

    Args:
        low, high: in the driver's unit. A pair in place of either is its uncertain range.

    >>> round(LogUniform(1, 100).cdf(10), 6)
    0.5
    """

    def __post_init__(self) -> None:
        check.positive("low", self.low)
        self._require_order()

    def _sample(self, rng: Rng, low: Array, high: Array) -> Array:
        return np.exp(super()._sample(rng, *np.log([low, high])))

    def _cdf(self, x: float, low: Array, high: Array) -> Array:
        return super()._cdf(np.log(max(x, 0)), *np.log([low, high]))


@dataclass(frozen=True)
class Normal(_DriverFamily):
    """A normal driver, with the standard deviation `sd`.

    Args:
        mean, sd: in the driver's unit. A pair in place of either is its uncertain range.

    >>> round(Normal(250, 25).cdf(300), 4)
    0.9772
    """

    mean: Parameter
    sd: Parameter

    def __post_init__(self) -> None:
        check.non_negative("sd", self.sd)
        self._ranges()

    def _sample(self, rng: Rng, mean: Array, sd: Array) -> Array:
        return mean + sd * rng.standard_normal(mean.size)

    def _cdf(self, x: float, mean: Array, sd: Array) -> Array:
        return np.asarray(stats.norm.cdf((x - mean) / sd))


@dataclass(frozen=True)
class LoadFactor(_DriverFamily):
    """A factor on a design load that was set `k` deviations above its mean.

    It is normal, with the mean gauge / (1 + k cv) and the coefficient of variation `cv`. `gauge`
    is the report's strain-gauge factor. This form is a reconstruction.

    Args:
        k, cv, gauge: no unit. A pair in place of any is its uncertain range.

    >>> round(LoadFactor(k=2, cv=0.125).cdf(1), 4)
    0.9772
    """

    k: Parameter
    cv: Parameter
    gauge: Parameter = 1.0

    def __post_init__(self) -> None:
        check.non_negative("k", self.k)
        check.non_negative("cv", self.cv)
        check.positive("gauge", self.gauge)
        self._ranges()

    def _sample(self, rng: Rng, k: Array, cv: Array, gauge: Array) -> Array:
        return gauge / (1 + k * cv) * (1 + cv * rng.standard_normal(k.size))

    def _cdf(self, x: float, k: Array, cv: Array, gauge: Array) -> Array:
        return np.asarray(stats.norm.cdf((x * (1 + k * cv) / gauge - 1) / cv))


@dataclass(frozen=True)
class Beta(_DriverFamily):
    """A driver distributed as low + (high − low) · Beta(ρθ + 1, (1 − ρ)θ + 1).

    Its peak lies the share `rho` of the way up, and sharpens with `theta`; 0 makes it uniform.

    Args:
        low, high: in the driver's unit.
        rho, theta: no unit. A pair in place of any of the four is its uncertain range.

    >>> round(Beta(0, 10, rho=1, theta=1).cdf(5), 6)
    0.25
    """

    low: Parameter
    high: Parameter
    rho: Parameter
    theta: Parameter

    def __post_init__(self) -> None:
        check.between("rho", self.rho, 0, 1)
        check.non_negative("theta", self.theta)
        self._require_order()

    def _sample(self, rng: Rng, low: Array, high: Array, rho: Array, theta: Array) -> Array:
        return low + (high - low) * rng.beta(rho * theta + 1, (1 - rho) * theta + 1)

    def _cdf(self, x: float, low: Array, high: Array, rho: Array, theta: Array) -> Array:
        shapes = rho * theta + 1, (1 - rho) * theta + 1
        return np.asarray(stats.beta.cdf((x - low) / (high - low), *shapes))


@dataclass(frozen=True)
class Mixture:
    """A driver that is `first` with the probability `weight`, and otherwise `second`.

    Args:
        first, second: numbers or distributions, in the driver's unit.
        weight: from 0 to 1, no unit.

    >>> round(Mixture(Uniform(0, 1), Uniform(5, 6), weight=0.9).cdf(2), 6)
    0.9
    """

    first: Driver
    second: Driver
    weight: float

    def __post_init__(self) -> None:
        check.scalar("weight", check.between("weight", self.weight, 0, 1))
        require_driver("first", self.first)
        require_driver("second", self.second)

    def draw(self, outer: int, inner: int, outer_rng: Rng, inner_rng: Rng) -> Array:
        both = [
            draw(each, outer, inner, outer_rng, inner_rng) for each in (self.first, self.second)
        ]
        return np.where(inner_rng.random(outer * inner) < self.weight, *both)

    def cdf(self, x: float) -> float:
        """The probability of a value up to `x`.

        Args:
            x: in the driver's unit.
        """
        a, b = (x >= d if is_fixed(d) else d.cdf(x) for d in (self.first, self.second))
        return float(self.weight * a + (1 - self.weight) * b)


def as_range(name: str, ends: Array) -> tuple[float, float]:
    """(low, high) from one number or from a rising pair."""
    if ends.shape not in ((), (2,)) or ends.flat[0] > ends.flat[-1]:
        raise InputError(
            Key(name),
            f" must be one number or a range (low, high), not {ends.tolist()!r:.60}.",
            code="out-of-range" if ends.shape == (2,) else "wrong-shape",
        )
    return float(ends.flat[0]), float(ends.flat[-1])


def is_fixed(driver: Driver) -> bool:
    return not hasattr(driver, "cdf")


def require_driver(name: str, driver: Driver) -> None:
    """Refuse anything but a number or one distribution with valid parameters."""
    if is_fixed(driver):
        check.one_finite(name, driver)
    elif not isinstance(driver, _DriverFamily | Mixture):
        try:
            middle = np.asarray(driver.median(), float)
        except (TypeError, AttributeError):
            middle = np.array(np.nan)
        unfrozen = isinstance(driver, stats.rv_continuous | stats.rv_discrete)
        if unfrozen or middle.ndim or not np.isfinite(middle):
            raise InputError(
                Key(name) if name.isidentifier() else name,
                " must be one distribution with valid parameters, such as "
                "scipy.stats.norm(100, 5).",
                code="wrong-type",
            )


def draw(driver: Driver, outer: int, inner: int, outer_rng: Rng, inner_rng: Rng) -> Array:
    """`inner` values for each of `outer` draws of the driver's parameters."""
    if is_fixed(driver):
        return np.full(outer * inner, float(driver))
    if isinstance(driver, _DriverFamily | Mixture):
        return driver.draw(outer, inner, outer_rng, inner_rng)
    if hasattr(driver, "rvs"):
        return np.asarray(driver.rvs(size=outer * inner, random_state=inner_rng), float)
    return np.asarray(driver.sample(outer * inner, rng=inner_rng), float)


def median(driver: Driver) -> float:
    """A driver's median over both loops, at which it is held when it does not vary."""
    if is_fixed(driver):
        return float(driver)
    if not isinstance(driver, _DriverFamily | Mixture):
        return float(driver.median())
    rng = np.random.default_rng(0)
    sample = driver.draw(200, 1, rng, rng)  # only to bracket the root
    low, high = float(sample.min()), float(sample.max())
    if low == high or driver.cdf(low) >= 0.5:
        return low
    return float(
        optimize.brentq(lambda x: driver.cdf(x) - 0.5, low, high, xtol=1e-12 * (high - low))
    )


def has_uncertain_parameters(driver: Driver) -> bool:
    """Whether any parameter of the driver is a range, and so is drawn in the outer loop."""
    return isinstance(driver, _DriverFamily) and any(low < high for low, high in driver._ranges())
