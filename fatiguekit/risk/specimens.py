"""The tests and the prior knowledge that a material model is fitted to (report, section 4.1.3)."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fatiguekit import check
from fatiguekit.check import Array
from fatiguekit.display import Displayable
from fatiguekit.errors import InputError
from fatiguekit.material.mean_stress import MeanStressCorrection
from fatiguekit.messages import Key, listing
from fatiguekit.risk.drivers import as_range


def yielded_mean(amplitude: Array, mean: Array, yield_strength: float) -> Array:
    """The mean stress that an elastic-perfectly-plastic material can keep under a cycle."""
    room = np.maximum(yield_strength - amplitude, 0)
    return np.clip(mean, -room, room)


def reversed_amplitude(
    amplitude: Array, mean: Array, yield_strength: float | None, ultimate_strength: float
) -> Array:
    """The fully reversed amplitude by Goodman's rule, after yielding has relaxed the mean."""
    if yield_strength is not None:
        mean = yielded_mean(amplitude, mean, yield_strength)
    goodman = MeanStressCorrection("goodman", ultimate_strength)
    return np.asarray(goodman.equivalent_amplitude(amplitude, mean))


@dataclass(frozen=True, eq=False, init=False)
class Specimens(Displayable):
    """One set of stress-life tests, all run to failure.

    A test at a stress `ratio` R other than −1 has the amplitude σmax (1 − R)/2. Its mean is
    relaxed by yielding, and Goodman's rule gives the fully reversed `amplitude`. `region` numbers
    each test's life region from 1; without it, a test belongs to the region that holds its life.

    Args:
        max_stress, yield_strength, ultimate_strength: in any one unit of stress.
        cycles: to failure, in cycles.
        ratio, region: R, and the number of each test's region; no unit.

    >>> Specimens([200], [1e5], ratio=0, yield_strength=300, ultimate_strength=500).amplitude
    array([125.])
    """

    amplitude: Array
    cycles: Array
    region: NDArray[np.intp] | None

    def __init__(
        self,
        max_stress: ArrayLike,
        cycles: ArrayLike,
        *,
        ratio: ArrayLike = -1.0,
        yield_strength: float | None = None,
        ultimate_strength: float | None = None,
        region: ArrayLike | None = None,
    ) -> None:
        peak, lives = check.positive("max_stress", max_stress), check.positive("cycles", cycles)
        check.same_length(max_stress=peak, cycles=lives)
        r = _per_test("ratio", check.finite("ratio", ratio), peak)
        check.require("ratio", r, (r >= -1) & (r < 1), "from −1 to below 1")
        if yield_strength is not None:
            yield_strength = check.one_positive("yield_strength", yield_strength)
        if ultimate_strength is not None:
            ultimate_strength = check.one_positive("ultimate_strength", ultimate_strength)
        amplitude = peak * (1 - r) / 2
        if np.any(r != -1):
            if yield_strength is None or ultimate_strength is None:
                raise InputError(
                    "Tests at a stress ratio other than −1 need ",
                    listing(["yield_strength", "ultimate_strength"]),
                    ", to convert them to fully reversed ones.",
                    code="missing-key",
                )
            require_strengths(yield_strength, ultimate_strength)
            mean = peak - amplitude
            amplitude = reversed_amplitude(amplitude, mean, yield_strength, ultimate_strength)
        if region is not None:
            numbers = check.between("region", check.whole("region", region), 1, 1e6)
            region = _per_test("region", numbers, peak).astype(np.intp)
        vars(self).update(amplitude=amplitude, cycles=lives, region=region)


def require_strengths(yield_strength: float, ultimate_strength: float) -> None:
    """Refuse a yield strength above the ultimate strength."""
    if yield_strength > ultimate_strength:
        raise InputError(
            Key("yield_strength"),
            f", {yield_strength:g}, is above ",
            Key("ultimate_strength"),
            f", {ultimate_strength:g}. Are they swapped?",
            code="conflicting-keys",
        )


def _per_test(name: str, values: Array, tests: Array) -> Array:
    if values.ndim:
        check.same_length(**{name: values, "max_stress": tests})
    return np.broadcast_to(values, tests.shape)


@dataclass(frozen=True, eq=False, init=False)
class StrainSpecimens(Displayable):
    """One set of strain-life tests, in any one unit of strain.

    `plastic` is the plastic strain of the first tests, as far as it was recorded; their elastic
    strain is the rest. `tensile` holds the plastic strains at fracture of tensile tests.

    Args:
        total, plastic, tensile: in one unit of strain, such as per cent.
        cycles: to failure, in cycles.

    >>> StrainSpecimens([2.2, 1.1, 0.6], [90, 1e3, 9e3], plastic=[1.6, 0.6, 0.2]).plastic.tolist()
    [1.6, 0.6, 0.2]
    """

    total: Array
    cycles: Array
    plastic: Array
    tensile: Array

    def __init__(
        self, total: ArrayLike, cycles: ArrayLike, plastic: ArrayLike, tensile: ArrayLike = ()
    ) -> None:
        total_strain, lives = check.positive("total", total), check.positive("cycles", cycles)
        check.same_length(total=total_strain, cycles=lives)
        recorded = check.vector("plastic", check.positive("plastic", plastic))
        if recorded.size > total_strain.size:
            raise InputError(
                Key("plastic"),
                f" has {recorded.size} values, but ",
                Key("total"),
                f" only {total_strain.size}.",
                code="wrong-shape",
            )
        is_below = recorded < total_strain[: recorded.size]
        check.require("plastic", recorded, is_below, "below its test's total strain")
        at_fracture = check.vector("tensile", np.atleast_1d(check.positive("tensile", tensile)))
        vars(self).update(total=total_strain, cycles=lives, plastic=recorded, tensile=at_fracture)


@dataclass(frozen=True, kw_only=True)
class Region:
    """A span of life with one S-N exponent m, and what is known of m apart from the tests.

    The region ends at `up_to_cycles`; the last has no end. `exponent` is a range (low, high) or
    one value. The other three serve a truncated-normal m only: a `prior_exponent`, which counts as
    much as tests with Σ(ln S − mean)² equal to `prior_weight`, and a known variance of ln N.

    Args:
        up_to_cycles: in cycles.
        exponent, prior_exponent, prior_weight, log_life_variance: no unit.

    >>> from fatiguekit import risk
    >>> tests = risk.Specimens([400, 400, 300, 300, 200], [9e3, 2e4, 5e4, 8e4, 5e5])
    >>> material = risk.fit_material(tests, regions=[Region(exponent=(5, 5.4))])
    >>> round(material.median_curve.exponent, 1)
    5.2
    """

    up_to_cycles: float | None = None
    exponent: float | tuple[float, float] | None = None
    prior_exponent: float | None = None
    prior_weight: float = 0.0
    log_life_variance: float | None = None
    bounds: tuple[float, float] | None = field(init=False, repr=False, default=None)

    def __post_init__(self) -> None:
        for name in ("up_to_cycles", "prior_exponent", "log_life_variance"):
            if getattr(self, name) is not None:
                check.one_positive(name, getattr(self, name))
        weighted = check.one_non_negative("prior_weight", self.prior_weight) > 0
        if weighted != (self.prior_exponent is not None):
            raise InputError(
                Key("prior_exponent"),
                " and a ",
                Key("prior_weight"),
                " above zero go together: give both.",
                code="missing-key",
            )
        if self.exponent is not None:
            bounds = as_range("exponent", check.positive("exponent", self.exponent))
            object.__setattr__(self, "bounds", bounds)
