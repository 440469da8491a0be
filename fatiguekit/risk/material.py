"""The material model: an uncertain S-N curve from a few tests (report, section 4.1).

A part's life is N = (K φ λ Z / S)^m. The exponent m is uncertain, K and the Weibull shape β0 of
the strength factor φ follow from m and the tests, and λ Z is the variation from heat to heat.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import get_args

import numpy as np

from fatiguekit import check, limits
from fatiguekit.check import Array, Seed
from fatiguekit.display import Displayable
from fatiguekit.errors import InputError, concerning
from fatiguekit.material.curve import SNCurve
from fatiguekit.material.sn_tests import SNTests
from fatiguekit.messages import Key, Setting
from fatiguekit.risk.curves import (
    Lines,
    RandomCurves,
    TiedCurves,
    weakest_log_strength,
    weibull_median,
    with_fit_error,
)
from fatiguekit.risk.drivers import Rng
from fatiguekit.risk.exponents import (
    Exponent,
    Variation,
    cap_by_next_region,
    constrain_exponent,
    fit_exponent,
    ordered_quantiles,
)
from fatiguekit.risk.specimens import Region, Specimens


@dataclass(frozen=True, eq=False)
class MaterialModel(Displayable):
    """An uncertain S-N or strain-life curve: the base of the stress form and the strain form."""

    exponents: tuple[Exponent, ...]
    variation: Variation
    heat_strength_ratio: float
    heat_variance: float
    """The variance of ln Z."""
    fit_uncertainty: bool = field(default=False, kw_only=True)

    def __post_init__(self) -> None:
        check.instance("fit_uncertainty", self.fit_uncertainty, bool)
        if self.variation == "none" and (self.fit_uncertainty or self.heat_variance):
            raise InputError(
                Key("heat_variance_ratio" if self.heat_variance else "fit_uncertainty"),
                " adds scatter, which is left out if you set ",
                Setting("variation", "none"),
                ".",
                code="conflicting-keys",
            )

    @property
    def tested_cycles(self) -> Array:
        """The lives of the part's own tests."""
        raise NotImplementedError

    @property
    def is_one_line(self) -> bool:
        """Whether every curve is one straight line, with no knee and no tensile point."""
        return False

    @property
    def median_exponents(self) -> tuple[float, ...]:
        halves = np.full((1, len(self.exponents)), 0.5)
        return tuple(ordered_quantiles(self.exponents, halves)[0].tolist())

    @property
    def shape(self) -> float:
        """β0 about the median curve."""
        return float(self._median_lines().shape[0])

    def median_curves(self) -> RandomCurves:
        """The median curve over all heats, as a set of one.

        >>> from fatiguekit import risk
        >>> tests = risk.Specimens([400, 400, 300, 300, 200], [9e3, 2e4, 5e4, 8e4, 5e5])
        >>> risk.fit_material(tests).median_curves().life(300).round(-3).tolist()
        [65000.0]
        """
        return self._curves(self._median_lines(), np.full(1, math.log(self.heat_strength_ratio)))

    def random_curves(self, count: int, *, locations: int = 1, seed: Seed = None) -> RandomCurves:
        """Draw `count` curves, each that of the weakest of `locations` like places on a part.

        Args:
            count, locations: whole numbers, no unit.
            seed: an integer or a numpy Generator, for repeatable draws.

        >>> from fatiguekit import risk
        >>> tests = risk.Specimens([400, 400, 300, 300, 200], [9e3, 2e4, 5e4, 8e4, 5e5])
        >>> lives = risk.fit_material(tests).random_curves(10_000, seed=1).life(300)
        >>> round(float(np.median(lives)), -4)
        70000.0
        """
        size, rng = check.one_whole("count", count), check.generator(seed)
        limits.refuse_above(limits.SIMULATED_LIVES, size, "Curves to draw", "Draw fewer.")
        return self._draw_curves(size, 1, check.one_whole("locations", locations), rng, rng)

    def _draw_curves(
        self, outer: int, inner: int, locations: int, outer_rng: Rng, inner_rng: Rng
    ) -> RandomCurves:
        """Draw `inner` curves, which differ in φ alone, for each of `outer` designs."""
        lines, factor = self._draw_designs(outer, inner, outer_rng)
        if self.variation != "none":
            factor += weakest_log_strength(lines.shape, locations, inner_rng)
        return self._curves(lines, factor)

    def _draw_designs(self, outer: int, inner: int, rng: Rng) -> tuple[Lines, Array]:
        """The median lines and the heat's ln λ Z of `outer` designs, each `inner` times."""
        shares = rng.random((outer, len(self.exponents)))
        heat = math.sqrt(self.heat_variance) * rng.standard_normal(outer)
        if self.variation in ("uniform", "normal"):
            drawn = self._lines(ordered_quantiles(self.exponents, shares))
        else:
            drawn = Lines(*(np.repeat(part, outer, axis=0) for part in self._median_lines()))
        if self.fit_uncertainty:
            drawn = with_fit_error(drawn, self.tested_cycles.size, rng)
        lines = Lines(*(np.repeat(part, inner, axis=0) for part in drawn))
        return lines, math.log(self.heat_strength_ratio) + np.repeat(heat, inner)

    def _median_lines(self) -> Lines:
        return self._lines(np.array([self.median_exponents]))

    def _lines(self, exponent: Array) -> Lines:
        """The median lines through the tests, for each row of exponents."""
        raise NotImplementedError

    def _curves(self, lines: Lines, log_factor: Array) -> RandomCurves:
        """The curves of these `lines`, with their strength multiplied by exp(`log_factor`)."""
        raise NotImplementedError


@dataclass(frozen=True, eq=False)
class StressMaterial(MaterialModel):
    """The stress form of the material model, as `fit_material` gives it."""

    tests: Specimens
    related: tuple[Specimens, ...]
    boundaries: tuple[float, ...]
    tensile_point: tuple[float, float] | None
    _means: Array
    _covariance: Array
    """The covariance, over the tests, of ln S and of the part of ln N spent in each region."""

    @property
    def tested_cycles(self) -> Array:
        return self.tests.cycles

    @property
    def is_one_line(self) -> bool:
        return not self.boundaries and self.tensile_point is None

    @property
    def median_curve(self) -> SNCurve:
        """The median curve of the tested heat."""
        exponents, log_k = self.median_exponents, self._median_lines().log_coefficient[0, 0]
        knees = tuple(zip(self.boundaries, exponents[1:], strict=True))
        if log_k > 700:
            raise InputError(
                f"The median exponent, {exponents[0]:.3g}, is too small for a curve.",
                code="overflow",
            )
        if self.tensile_point is None:
            return SNCurve(math.exp(log_k), exponents[0], knees=knees)
        strength, cycles = self.tensile_point
        drop = math.log(strength) - log_k + math.log(cycles) / exponents[0]
        if drop <= 0:
            raise InputError(
                f"The tensile point, {strength:g}, is below the median curve, which has "
                f"{strength / math.exp(drop):.5g} at {cycles:g} cycles. Tie it at a longer life.",
                code="out-of-range",
                key="tensile_point",
            )
        return SNCurve(strength, math.log(cycles) / drop, knees=((cycles, exponents[0]), *knees))

    def _lines(self, exponent: Array) -> Lines:
        """The lines from Z = ln S + Σ (ln N in a region) / m: each test's strength at one cycle."""
        weights = np.column_stack([np.ones(len(exponent)), 1 / exponent])
        variance = np.einsum("ij,jk,ik->i", weights, self._covariance, weights)
        first, shape = weibull_median(np.einsum("ij,j->i", weights, self._means), variance)
        steps = np.diff(1 / exponent, axis=1) * np.log(self.boundaries)
        return Lines(exponent, np.cumsum(np.column_stack([first, steps]), axis=1), shape)

    def _curves(self, lines: Lines, log_factor: Array) -> RandomCurves:
        scaled = lines.log_coefficient + log_factor[:, None]
        if self.tensile_point is None:
            return RandomCurves(lines.exponent, scaled)
        strength, cycles = self.tensile_point
        tie = lines.log_coefficient[:, 0] - math.log(cycles) / lines.exponent[:, 0]
        return TiedCurves(lines.exponent, scaled, tie, math.log(strength))


def heat_parameters(
    strength_ratio: float, variance_ratio: float, fits: Sequence[Exponent]
) -> tuple[float, float]:
    """λ, and the variance of ln Z: (ratio − 1) · variance of ln N / m², averaged over the tests."""
    strength = check.one_positive("heat_strength_ratio", strength_ratio)
    ratio = check.one_finite("heat_variance_ratio", variance_ratio)
    check.require("heat_variance_ratio", np.array(ratio), ratio >= 1, "1 or more")
    tested = [each.regression for each in fits if each.regression is not None]
    variances = [fit.log_life_variance / fit.exponent**2 for fit in tested]
    variance = float(np.average(variances, weights=[fit.tests for fit in tested]))
    return strength, (ratio - 1) * variance


def fit_material(
    tests: Specimens | SNTests,
    *,
    related: Sequence[Specimens | SNTests] = (),
    regions: Sequence[Region] = (),
    variation: Variation = "uniform",
    max_scatter: float | None = None,
    tensile_point: tuple[float, float] | None = None,
    heat_strength_ratio: float = 1.0,
    heat_variance_ratio: float = 1.0,
    fit_uncertainty: bool = False,
) -> StressMaterial:
    """Fit the stress form to a part's own `tests`. `related` materials inform the slope only.

    m is "uniform" on its range or truncated "normal". "intrinsic" holds it at its median and keeps
    the scatter φ; "none" drops that too. `max_scatter` bounds the CV of strength, and so m.
    `tensile_point` is (strength at one cycle, the life at which the curve leaves for it). The two
    heat ratios compare all heats with the tested one: in median strength, and in variance of ln N.
    The report takes K and β0 as known once m is drawn. `fit_uncertainty` draws them too, as an
    assured life from few tests needs.

    Args:
        tests, related: Specimens or SNTests, in one unit of stress.
        regions: each a Region of life with its own exponent; by default one.
        variation: of the exponent: "uniform", "normal", "intrinsic" or "none".
        max_scatter: no unit.
        tensile_point: in the tests' unit of stress, and in cycles.
        heat_strength_ratio, heat_variance_ratio: all heats over the tested one, no unit.
        fit_uncertainty: draw the fitted constants too.

    >>> tests = Specimens([400, 400, 300, 300, 200], [9e3, 2e4, 5e4, 8e4, 5e5])
    >>> round(fit_material(tests).median_curve.exponent, 2)
    5.23
    """
    check.choice("variation", variation, get_args(Variation))
    if max_scatter is not None:
        max_scatter = check.one_positive("max_scatter", max_scatter)
    regions = list(regions) or [Region()]
    boundaries = _boundaries(regions)
    sets = [_as_specimens("tests", tests), *(_as_specimens("related", each) for each in related)]
    test_regions = [_region_indices(each, boundaries) for each in sets]
    names = [f"in region {index + 1}" for index in range(len(regions))]
    last_tested = max(int(region_of.max(initial=0)) for region_of in test_regions)
    exponents = []
    for index, (region, where) in enumerate(zip(regions, names, strict=True)):
        inside = [
            (each.amplitude[region_of == index], each.cycles[region_of == index])
            for each, region_of in zip(sets, test_regions, strict=True)
        ]
        fit = fit_exponent(inside, where) if index <= last_tested else None
        with concerning(f"regions.{index}"):
            exponents.append(constrain_exponent(fit, region, variation, max_scatter, where))
    own = sets[0]
    spans = _log_life_by_region(own.cycles, test_regions[0], boundaries)
    columns = np.column_stack([np.log(own.amplitude), spans])
    if len(np.unique(columns, axis=0)) < 2:
        raise InputError(
            "The part's own material needs two or more different test results.", code="too-few-data"
        )
    material = StressMaterial(
        cap_by_next_region(exponents, names),
        variation,
        *heat_parameters(heat_strength_ratio, heat_variance_ratio, exponents),
        own,
        tuple(sets[1:]),
        boundaries,
        _tensile_point(tensile_point, boundaries),
        columns.mean(axis=0),
        np.cov(columns, rowvar=False),
        fit_uncertainty=fit_uncertainty,
    )
    _ = material.median_curve  # refuses a tensile point below the curve
    return material


def _as_specimens(name: str, tests: Specimens | SNTests) -> Specimens:
    if isinstance(tests, Specimens):
        return tests
    if not isinstance(tests, SNTests):
        raise InputError(
            Key(name), f" must be Specimens or SNTests, not {tests!r:.60}.", code="wrong-type"
        )
    if tests.runout.any():
        raise InputError(
            Key(name),
            f" has a run-out at index {np.argmax(tests.runout)}, and this model takes failures "
            "only. Leave out the stress levels at which tests ran out.",
            code="has-runouts",
        )
    return Specimens(tests.stress, tests.cycles)


def _boundaries(regions: Sequence[Region]) -> tuple[float, ...]:
    """The lives at which one region ends and the next begins."""
    if not all(isinstance(region, Region) for region in regions):
        raise InputError(Key("regions"), " must be a list of Region.", code="wrong-type")
    ends = [region.up_to_cycles for region in regions[:-1] if region.up_to_cycles is not None]
    if len(ends) < len(regions) - 1 or regions[-1].up_to_cycles or np.any(np.diff(ends) <= 0):
        raise InputError(
            Key("regions"),
            " need rising values of ",
            Key("up_to_cycles", table="regions.0"),
            ", and the last one none.",
            code="out-of-range",
        )
    return tuple(map(float, ends))


def _region_indices(tests: Specimens, boundaries: tuple[float, ...]) -> Array:
    """Each test's region, counted from 0."""
    if tests.region is None:
        return np.searchsorted(boundaries, tests.cycles).astype(float)
    return check.between("region", tests.region, 1, len(boundaries) + 1) - 1


def _log_life_by_region(cycles: Array, test_regions: Array, boundaries: tuple[float, ...]) -> Array:
    """ln N as [test, region]: whole regions up to the test's own, and the rest in that."""
    ends = np.log([*boundaries, np.inf])
    reached = np.where(np.arange(ends.size) < test_regions[:, None], ends, np.log(cycles)[:, None])
    return np.diff(reached, axis=1, prepend=0)


def _tensile_point(
    point: tuple[float, float] | None, boundaries: tuple[float, ...]
) -> tuple[float, float] | None:
    if point is None:
        return None
    values = check.positive("tensile_point", point)
    if values.shape != (2,) or not 1 < values[1] < (*boundaries, math.inf)[0]:
        raise InputError(
            Key("tensile_point"),
            " must be (strength, cycles), with cycles above 1 and inside region 1.",
            code="out-of-range",
        )
    return float(values[0]), float(values[1])
