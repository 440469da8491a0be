"""A frozen scipy distribution taken apart, so that its parameters can be indexed and scaled."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import stats

from fatiguekit import check
from fatiguekit.check import Array, Distribution, Values
from fatiguekit.errors import InputError

NO_SCATTER = 1e-20
"""The CV that stands for zero. It is below the spacing of floats, so every draw is the mean."""


@dataclass(frozen=True)
class Batch:
    """A family and its parameters: the shapes, then loc and scale, all of one array shape."""

    family: Any
    parameters: tuple[Array, ...]

    @classmethod
    def of(cls, name: str, given: Distribution) -> "Batch":
        """Check a frozen continuous distribution. A plain number is a value without scatter."""
        if isinstance(given, cls):
            return given
        if isinstance(given, stats.rv_continuous) and not given.shapes:
            given = given()
        if isinstance(given, int | float | np.number | np.ndarray | list):
            value = check.non_negative(name, given)
            fixed = NO_SCATTER, 0.0, np.maximum(value, 1e-300)
            return cls(stats.lognorm, tuple(np.broadcast_arrays(*fixed)))
        family = getattr(given, "dist", None)
        if not isinstance(family, stats.rv_continuous):
            raise InputError(
                f"{name} must be a number or a frozen continuous scipy.stats distribution, such "
                f"as weibull(mean=1, cv=0.3) or scipy.stats.norm(1, 0.3), not {given!r:.60}."
            )
        names = [*(family.shapes or "").replace(",", " ").split(), "loc", "scale"]
        named = {"loc": 0.0, "scale": 1.0, **dict(zip(names, given.args, strict=False))}
        named |= given.kwds
        arrays = {f"{name}'s {key}": check.numbers(name, named[key]) for key in names}
        batch = cls(family, check.broadcast(**arrays))
        check.finite(f"{name}'s loc", batch.parameters[-2])
        check.positive(f"{name}'s scale", batch.parameters[-1])
        if np.any(np.isnan(batch.call("support"))):
            raise InputError(
                f"{name} has parameters that scipy.stats.{family.name} does not allow."
            )
        return batch

    def call(self, method: str, *points: Values) -> Values:
        """A method of the distribution, such as "cdf", at `points`."""
        with np.errstate(all="ignore"):
            return getattr(self.family, method)(*points, *self.parameters)

    def quantile(self, below: Array, above: Array) -> Array:
        """The value with these probabilities on its two sides, from the tail that keeps digits."""
        x, left = np.empty(below.shape), below < 0.5
        full = Batch(self.family, tuple(np.broadcast_to(p, below.shape) for p in self.parameters))
        x[left] = full.take(left).call("ppf", below[left])
        x[~left] = full.take(~left).call("isf", above[~left])
        return x

    def flat(self, shape: tuple[int, ...]) -> "Batch":
        return Batch(self.family, tuple(np.broadcast_to(p, shape).ravel() for p in self.parameters))

    def take(self, index: Any) -> "Batch":
        return Batch(self.family, tuple(p[index] for p in self.parameters))

    def times(self, factor: Values) -> "Batch":
        """The distribution of the variable multiplied by `factor`."""
        *shapes, loc, scale = self.parameters
        return Batch(self.family, (*shapes, loc * factor, scale * factor))


def one_distribution(name: str, given: Distribution) -> None:
    if not hasattr(given, "ppf"):
        raise InputError(
            f"{name} must be a frozen scipy.stats distribution, such as norm(1000, 100), "
            f"not {given!r:.60}."
        )
    if shape := Batch.of(name, given).parameters[0].shape:
        raise InputError(f"{name} must be one distribution, not an array of shape {shape}.")
