"""Many random S-N or strain-life curves at once, one for each simulated part."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from fatiguekit import check
from fatiguekit.check import Array
from fatiguekit.errors import InputError
from fatiguekit.messages import Key


class Lines(NamedTuple):
    """Median lines S = K N^(−1/m) as [draw, line], and each draw's Weibull shape β0."""

    exponent: Array
    log_coefficient: Array
    shape: Array


@dataclass(frozen=True, eq=False)
class Curves:
    """Curve i has the lines S = K[i] N^(−1/m[i]), with its random strength factor inside K."""

    exponent: Array
    log_coefficient: Array

    def __len__(self) -> int:
        return len(self.exponent)

    def life(self, amplitude: ArrayLike) -> Array:
        """Cycles to failure. The last axis of `amplitude` runs over the curves, or has length 1.

        Args:
            amplitude: in the tests' unit of stress or strain.

        >>> Curves(np.array([[5.0]]), np.log([[1000]])).life(100).round().tolist()
        [100000.0]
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
        """m never falls from one region to the next, so the curve is the longest of its lines."""
        longest = self.exponent[:, 0] * (self.log_coefficient[:, 0] - log_amplitude)
        for m, log_k in zip(self.exponent.T[1:], self.log_coefficient.T[1:], strict=True):
            np.maximum(longest, m * (log_k - log_amplitude), out=longest)
        return longest


@dataclass(frozen=True, eq=False)
class TiedCurves(Curves):
    """Above the stress `log_tie`, a straight line to one cycle at the tensile point (4.1.6)."""

    log_tie: Array
    log_tensile: float

    def log_life(self, log_amplitude: Array) -> Array:
        span = np.maximum(self.log_tensile - self.log_tie, 1e-300)
        share = np.clip((self.log_tensile - log_amplitude) / span, 0, 1)
        tied = share * super().log_life(self.log_tie)
        free = (log_amplitude <= self.log_tie) & (log_amplitude < self.log_tensile)
        return np.maximum(np.where(free, super().log_life(log_amplitude), tied), 0)


@dataclass(frozen=True, eq=False)
class StrainCurves(Curves):
    """The strain is the sum of the two lines, plastic and elastic."""

    def log_life(self, log_amplitude: Array) -> Array:
        """Newton's method. ln strain is convex in ln N, so from below it cannot overshoot."""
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


def log_weakest(shape: Array, locations: int, rng: np.random.Generator) -> Array:
    """ln φ for the weakest of `locations`, each Weibull with a median of 1.

    The least of n Weibull variates is Weibull too, so one draw serves for all of them.
    """
    hazard = rng.standard_exponential(shape.size) / locations
    return np.asarray(np.log(hazard / np.log(2)) / shape)
