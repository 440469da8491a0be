"""A frozen scipy distribution taken apart, so that its parameters can be indexed and scaled."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import stats

from fatiguekit import check
from fatiguekit.check import Array, Distribution, Values
from fatiguekit.errors import InputError
from fatiguekit.messages import Key

NO_SCATTER = 1e-20
"""The CV that stands for zero. It is below the spacing of floats, so every draw is the mean."""


@dataclass(frozen=True)
class Batch:
    """An array of distributions of one family. `parameters` are its shapes, loc and scale."""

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
                Key(name),
                " must be a number or a frozen continuous scipy.stats distribution, such as "
                f"weibull(mean=1, cv=0.3) or scipy.stats.norm(1, 0.3), not {given!r:.60}.",
                code="wrong-type",
            )
        names = [*(family.shapes or "").replace(",", " ").split(), "loc", "scale"]
        named = {"loc": 0.0, "scale": 1.0, **dict(zip(names, given.args, strict=False))}
        named |= given.kwds
        arrays = {f"{name}'s {key}": check.numbers(name, named[key]) for key in names}
        batch = cls(family, check.broadcast(**arrays))
        check.finite(f"{name}'s loc", batch.parameters[-2])
        check.positive(f"{name}'s scale", batch.parameters[-1])
        if np.any(np.isnan(batch.call("support"))):
            message = f" has parameters that scipy.stats.{family.name} does not allow."
            raise InputError(Key(name), message, code="out-of-range")
        return batch

    def call(self, method: str, *points: Values) -> Values:
        """Call a method of the distribution, such as "cdf", at `points`."""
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
        """The batch broadcast to `shape`, and then flattened."""
        return Batch(self.family, tuple(np.broadcast_to(p, shape).ravel() for p in self.parameters))

    def take(self, index: Any) -> "Batch":
        return Batch(self.family, tuple(p[index] for p in self.parameters))

    def times(self, factor: Values) -> "Batch":
        """The distribution of the variable multiplied by `factor`."""
        *shapes, loc, scale = self.parameters
        return Batch(self.family, (*shapes, loc * factor, scale * factor))


def require_one_distribution(name: str, given: Distribution) -> None:
    """Refuse anything but one frozen distribution, whose parameters are not arrays."""
    if not hasattr(given, "ppf"):
        message = " must be a frozen scipy.stats distribution, such as norm(1000, 100), not "
        raise InputError(Key(name), message, f"{given!r:.60}.", code="wrong-type")
    if shape := Batch.of(name, given).parameters[0].shape:
        message = f" must be one distribution, not an array of shape {shape}."
        raise InputError(Key(name), message, code="wrong-shape")
