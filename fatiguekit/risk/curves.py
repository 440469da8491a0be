"""Many random S-N or strain-life curves at once, one for each simulated part."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from fatiguekit import check
from fatiguekit.check import Array
from fatiguekit.errors import InputError
from fatiguekit.messages import Key

_PIVOT_SETS = 50_000
_LARGEST_PIVOT_SET = 100
"""The errors of a larger set are those of this one, shrunk by the square root of its size."""
_LOG_MEDIAN = math.log(math.log(2))


class Lines(NamedTuple):
    """Median lines S = K N^(−1/m) as [draw, line], and each draw's Weibull shape β0."""

    exponent: Array
    log_coefficient: Array
    shape: Array


@dataclass(frozen=True, eq=False)
class RandomCurves:
    """A set of curves. Curve i has the lines S = K[i] N^(−1/m[i]), with its random φ inside K."""

    exponent: Array
    log_coefficient: Array

    def __len__(self) -> int:
        return len(self.exponent)

    def life(self, amplitude: ArrayLike) -> Array:
        """Cycles to failure. The last axis of `amplitude` runs over the curves, or has length 1.

        Args:
            amplitude: in the tests' unit of stress or strain.

        >>> from fatiguekit import risk
        >>> tests = risk.Specimens([400, 400, 300, 300, 200], [9e3, 2e4, 5e4, 8e4, 5e5])
        >>> risk.fit_material(tests).median_curves().life(300).round(-3).tolist()
        [65000.0]
        """
        values = np.atleast_1d(check.non_negative("amplitude", amplitude))
        if len(self) > 1 and values.shape[-1] not in (1, len(self)):
            raise InputError(
                Key("amplitude"),
                f" has shape {values.shape}, but its last axis must have one value, or one for "
                f"each of the {len(self)} curves.",
                code="wrong-shape",
            )
        with np.errstate(divide="ignore", over="ignore"):
            return np.exp(self.log_life(np.log(values)))

    def log_life(self, log_amplitude: Array) -> Array:
        """ln N at ln S: the longest of a curve's lines, since m never falls as life grows."""
        longest = self.exponent[:, 0] * (self.log_coefficient[:, 0] - log_amplitude)
        for m, log_k in zip(self.exponent.T[1:], self.log_coefficient.T[1:], strict=True):
            np.maximum(longest, m * (log_k - log_amplitude), out=longest)
        return longest


@dataclass(frozen=True, eq=False)
class TiedCurves(RandomCurves):
    """Curves that run straight from the stress `log_tie` to the tensile point (4.1.6)."""

    log_tie: Array
    log_tensile: float

    def log_life(self, log_amplitude: Array) -> Array:
        span = np.maximum(self.log_tensile - self.log_tie, 1e-300)
        share = np.clip((self.log_tensile - log_amplitude) / span, 0, 1)
        tied = share * super().log_life(self.log_tie)
        free = (log_amplitude <= self.log_tie) & (log_amplitude < self.log_tensile)
        return np.maximum(np.where(free, super().log_life(log_amplitude), tied), 0)


@dataclass(frozen=True, eq=False)
class StrainCurves(RandomCurves):
    """Strain-life curves, whose strain is the sum of two lines: plastic and elastic."""

    def log_life(self, log_amplitude: Array) -> Array:
        """ln N by Newton's method. ln strain is convex in ln N, so it cannot overshoot."""
        loaded = np.isfinite(log_amplitude)
        target = np.where(loaded, log_amplitude, 0)
        (mp, me), (log_kp, log_ke) = self.exponent.T, self.log_coefficient.T
        log_life = super().log_life(target)
        for _ in range(100):
            plastic = log_kp - log_life / mp
            total = np.logaddexp(plastic, log_ke - log_life / me)
            share = np.exp(plastic - total)
            step = (total - target) / (share / mp + (1 - share) / me)
            log_life = log_life + step
            if np.all(np.abs(step) <= 1e-11 * (1 + np.abs(log_life))):
                break
        return np.where(loaded, log_life, np.inf)


def weibull_median(mean: Array, variance: Array) -> tuple[Array, Array]:
    """ln K and β0 of a Weibull strength whose logarithm has this mean and variance (4.1.5.5)."""
    shape = np.pi / np.sqrt(6 * variance)
    return mean + (np.euler_gamma + np.log(np.log(2))) / shape, shape


def weakest_log_strength(shape: Array, locations: int, rng: np.random.Generator) -> Array:
    """ln φ for the weakest of `locations`, each Weibull with a median of 1.

    The least of n Weibull variates is Weibull too, so one draw serves for all of them.
    """
    hazard = rng.standard_exponential(shape.size) / locations
    return np.asarray(np.log(hazard / np.log(2)) / shape)


@lru_cache(maxsize=8)
def _pivots(tests: int) -> tuple[Array, Array]:
    """The mean, and the deviation over the true one, of sets of extreme-value variates."""
    size = min(tests, _LARGEST_PIVOT_SET)
    sets = np.log(np.random.default_rng(size).standard_exponential((_PIVOT_SETS, size)))
    shrink = math.sqrt(size / tests)
    mean = (sets.mean(axis=1) + np.euler_gamma) * shrink - np.euler_gamma
    return mean, (sets.std(axis=1, ddof=1) * math.sqrt(6) / math.pi) ** shrink


def with_fit_error(lines: Lines, tests: int, rng: np.random.Generator) -> Lines:
    """A true line for each of the fitted `lines`, which could have given so many `tests`.

    The logarithms of n tested strengths are μ + e/β0, where the e are standard extreme-value
    variates. So each simulated set of n such e gives the one μ and β0 that would have led to the
    observed mean and deviation: the method of pivotal quantities.
    """
    chosen = rng.integers(_PIVOT_SETS, size=lines.shape.size)
    mean, spread = (each[chosen] for each in _pivots(tests))
    shape = lines.shape * spread
    shift = (_LOG_MEDIAN - mean) / shape - (_LOG_MEDIAN + np.euler_gamma) / lines.shape
    return Lines(lines.exponent, lines.log_coefficient + shift[:, None], shape)
