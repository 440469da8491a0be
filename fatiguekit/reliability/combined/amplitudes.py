"""The joint distribution of the two amplitudes.

An integral over it is taken along u, the standard normal quantile of the bending amplitude. What
is left, the chance that the tension lies between two values at that u, has a closed form.
Both classes have the same private methods for that, which the rest of this folder calls.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from fatiguekit import check
from fatiguekit.check import Array, Distribution, Values
from fatiguekit.errors import InputError
from fatiguekit.messages import Key
from fatiguekit.numerics.batch import require_one_distribution

Pair = tuple[float, float]


@dataclass(frozen=True, kw_only=True)
class NormalAmplitudes:
    """Jointly normal amplitudes. `means` and `deviations` are each (bending, tension).

    Args:
        means, deviations: in the material's unit of stress.
        correlation: from −1 to 1, no unit.

    >>> round(NormalAmplitudes(means=(90, 80), deviations=(1, 1)).density(90, 80), 4)
    0.1592
    """

    means: Pair
    deviations: Pair
    correlation: float = 0.0

    def __post_init__(self) -> None:
        for name in ("means", "deviations"):
            pair = check.non_negative(name, getattr(self, name))
            if pair.shape != (2,):
                fault = f" must be two numbers, bending and tension, but has shape {pair.shape}."
                raise InputError(Key(name), fault, code="wrong-shape")
            vars(self)[name] = tuple(pair.tolist())
        correlation = check.between("correlation", self.correlation, -1, 1)
        vars(self)["correlation"] = check.scalar("correlation", correlation)

    def density(self, bending: ArrayLike, tension: ArrayLike) -> Values:
        """The joint probability density.

        Args:
            bending, tension: amplitudes, in the unit of the means. The result is per its square.

        >>> round(NormalAmplitudes(means=(90, 80), deviations=(1, 1)).density(90, 80), 4)
        0.1592
        """
        (b, t), spread = _checked_points(bending, tension), self._tension_deviation
        if not self.deviations[0] * spread:
            fault = "There is no density with a deviation of 0 or a correlation of ±1."
            raise InputError(fault, code="no-scatter", key="deviations")
        u = (b - self.means[0]) / self.deviations[0]
        v = (t - self._tension_median(u)) / spread
        return check.plain(np.exp(-(u**2 + v**2) / 2) / (2 * np.pi * self.deviations[0] * spread))

    @property
    def _tension_deviation(self) -> float:
        """The standard deviation of the tension, once the bending is known."""
        return self.deviations[1] * float(np.sqrt(1 - self.correlation**2))

    def _swapped(self) -> NormalAmplitudes:
        """The same amplitudes, with bending and tension exchanged."""
        return NormalAmplitudes(
            means=self.means[::-1], deviations=self.deviations[::-1], correlation=self.correlation
        )

    def _bending_at(self, u: Array) -> Array:
        return self.means[0] + self.deviations[0] * u

    def _bending_quantile(self, bending: Array) -> Array:
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            return (bending - self.means[0]) / self.deviations[0]

    def _tension_median(self, u: Array) -> Array:
        """The median of the tension at u. Along u, it is the ridge of the density."""
        return self.means[1] + self.correlation * self.deviations[1] * u

    def _tension_cdf(self, tension: Values, u: Array) -> Array:
        return np.asarray(special.ndtr(self._standardised(tension, u)))

    def _tension_sf(self, tension: Values, u: Array) -> Array:
        return np.asarray(special.ndtr(-self._standardised(tension, u)))

    def _standardised(self, tension: Values, u: Array) -> Array:
        gap = tension - self._tension_median(u)
        if not self._tension_deviation:
            return np.where(gap >= 0, np.inf, -np.inf)
        with np.errstate(over="ignore"):
            return np.asarray(gap / self._tension_deviation)


@dataclass(frozen=True, kw_only=True)
class IndependentAmplitudes:
    """Independent amplitudes, each any frozen continuous `scipy.stats` distribution.

    Args:
        bending, tension: distributions, in the material's unit of stress.

    >>> import fatiguekit as fk
    >>> each = fk.weibull(mean=80, cv=0.1)
    >>> round(IndependentAmplitudes(bending=each, tension=each).deviations[0], 6)
    8.0
    """

    bending: Distribution
    tension: Distribution

    correlation = 0.0

    def __post_init__(self) -> None:
        require_one_distribution("bending", self.bending)
        require_one_distribution("tension", self.tension)

    @cached_property
    def means(self) -> Pair:
        return float(self.bending.mean()), float(self.tension.mean())

    @cached_property
    def deviations(self) -> Pair:
        return float(self.bending.std()), float(self.tension.std())

    def density(self, bending: ArrayLike, tension: ArrayLike) -> Values:
        """The joint probability density.

        Args:
            bending, tension: amplitudes, in the distributions' unit. The result is per its square.

        >>> import fatiguekit as fk
        >>> each = fk.weibull(scale=1, shape=1)
        >>> round(IndependentAmplitudes(bending=each, tension=each).density(0.5, 0.5), 4)
        0.3679
        """
        b, t = _checked_points(bending, tension)
        with np.errstate(all="ignore"):
            return check.plain(np.exp(self.bending.logpdf(b) + self.tension.logpdf(t)))

    def _swapped(self) -> IndependentAmplitudes:
        return IndependentAmplitudes(bending=self.tension, tension=self.bending)

    def _bending_at(self, u: Array) -> Array:
        tail = special.ndtr(-np.abs(u))
        amplitude = np.empty(u.shape)
        amplitude[u < 0] = self.bending.ppf(tail[u < 0])
        amplitude[u >= 0] = self.bending.isf(tail[u >= 0])
        return amplitude

    def _bending_quantile(self, bending: Array) -> Array:
        with np.errstate(over="ignore"):
            below, above = self.bending.cdf(bending), self.bending.sf(bending)
        return np.asarray(np.where(below < above, special.ndtri(below), -special.ndtri(above)))

    @cached_property
    def _median(self) -> float:
        return float(self.tension.median())

    def _tension_median(self, u: Array) -> Array:
        return np.full(u.shape, self._median)

    def _tension_cdf(self, tension: Values, u: Array) -> Array:
        with np.errstate(over="ignore"):
            return np.asarray(self.tension.cdf(tension))

    def _tension_sf(self, tension: Values, u: Array) -> Array:
        with np.errstate(over="ignore"):
            return np.asarray(self.tension.sf(tension))


Amplitudes = NormalAmplitudes | IndependentAmplitudes


def _checked_points(bending: ArrayLike, tension: ArrayLike) -> tuple[Array, ...]:
    return check.broadcast(
        bending=check.finite("bending", bending), tension=check.finite("tension", tension)
    )
