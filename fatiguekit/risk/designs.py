"""Bayes' rule on simulated designs.

A design is one draw of all that the parts have in common and nobody knows: the drivers and the S-N
curve. Its parts differ by scatter alone. Experience weights each design by the chance that it
would have given that experience.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize

from fatiguekit import check
from fatiguekit.cancelling import stop_if_cancelled
from fatiguekit.check import Array, Values
from fatiguekit.display import Displayable
from fatiguekit.errors import ConvergenceWarning, DataWarning, warn
from fatiguekit.risk.life_model import checked_experience

_FEWEST_DESIGNS = 10
"""An answer that rests on fewer designs than this is mostly chance."""
_LOG_LONGEST = 690.0
_DISTINCT_LIVES = 400


class Hazards(NamedTuple):
    """ln H against ln t, as [design, node]: straight between the nodes, and beyond them.

    Both rise along a row. Two nodes make a Weibull distribution.
    """

    log_life: Array
    log_hazard: Array

    def at(self, log_life: float | Array) -> tuple[Array, Array]:
        """ln H, and its slope on ln t, at one life or at one for each design."""
        value, slope = _interpolate_rows(self.log_life, self.log_hazard, log_life)
        return np.minimum(value, 200), slope

    def hazard(self, log_life: float | Array) -> Array:
        return np.exp(np.maximum(self.at(log_life)[0], -600))

    def log_b_life(self, probability: float) -> Array:
        """The logarithm of each design's own B-life."""
        return _interpolate_rows(self.log_hazard, self.log_life, np.log(-np.log1p(-probability)))[0]


@dataclass(frozen=True, eq=False)
class Designs(Displayable):
    """The result of `simulate_designs`: designs, each weighted by the belief in it."""

    _hazards: Hazards = field(repr=False)
    _log_weight: Array = field(repr=False)
    _least_probability: float = 0.0
    """The probability below which too few of the drivers that vary by part were drawn."""

    @cached_property
    def _weight(self) -> Array:
        return _normalised(self._log_weight)

    @property
    def effective_designs(self) -> float:
        """The number of equally weighted designs that these are worth."""
        return _effective_size(self._weight)

    def failure_probability(self, life: ArrayLike) -> Values:
        """The probability that a new part fails by each `life`.

        Args:
            life: in the model's unit of life.

        >>> from fatiguekit import risk
        >>> tests = risk.Specimens([400, 400, 300, 300, 200], [9e3, 2e4, 5e4, 8e4, 5e5])
        >>> material, drivers = risk.fit_material(tests), {"s": risk.Normal(250, 25)}
        >>> prior = risk.simulate_designs(lambda s: s, drivers, material, designs=2000, seed=1)
        >>> round(prior.failure_probability(1e5), 1)
        0.3
        """
        logs = np.log(np.maximum(check.non_negative("life", life), 1e-300))
        return _for_each(
            lambda log_life: float(self._weight @ self._failure_probabilities(log_life)), logs
        )

    def b_life(self, probability: ArrayLike) -> Values:
        """The life by which a new part fails with this probability: 0.001 gives the B.1 life.

        Args:
            probability: of failure, no unit. The result is in the model's unit of life.

        >>> from fatiguekit import risk
        >>> tests = risk.Specimens([400, 400, 300, 300, 200], [9e3, 2e4, 5e4, 8e4, 5e5])
        >>> material, drivers = risk.fit_material(tests), {"s": risk.Normal(250, 25)}
        >>> prior = risk.simulate_designs(lambda s: s, drivers, material, designs=2000, seed=1)
        >>> round(prior.b_life(0.1), -4)
        60000.0
        """
        return _for_each(self._b_life, self._checked_probability(probability))

    def assured_life(self, probability: ArrayLike, assurance: float = 0.95) -> Values:
        """The life that the true design's own B-life exceeds, with the probability `assurance`.

        Args:
            probability, assurance: from 0 to 1, no unit. The result is in the unit of life.

        >>> from fatiguekit import risk
        >>> tests = risk.Specimens([400, 400, 300, 300, 200], [9e3, 2e4, 5e4, 8e4, 5e5])
        >>> material, drivers = risk.fit_material(tests), {"s": risk.Normal(250, 25)}
        >>> prior = risk.simulate_designs(lambda s: s, drivers, material, designs=2000, seed=1)
        >>> round(prior.assured_life(0.1), -4)
        30000.0
        """
        shortfall = 1 - check.one_probability("assurance", assurance)

        def life_at(p: float) -> float:
            log_b_lives = self._hazards.log_b_life(p)
            order = np.argsort(log_b_lives)
            weight = self._weight[order]
            last = min(int(np.searchsorted(np.cumsum(weight), shortfall)), log_b_lives.size - 1)
            _warn_if_few("The assured life", weight[: last + 1])
            return _life_from_log(log_b_lives[order[last]])

        return _for_each(life_at, self._checked_probability(probability))

    def assurance(self, life: float, probability: float) -> float:
        """The probability that the true design's own B-life is `life` or more.

        Args:
            life: in the model's unit of life.
            probability: of failure at the B-life, no unit.

        >>> from fatiguekit import risk
        >>> tests = risk.Specimens([400, 400, 300, 300, 200], [9e3, 2e4, 5e4, 8e4, 5e5])
        >>> material, drivers = risk.fit_material(tests), {"s": risk.Normal(250, 25)}
        >>> prior = risk.simulate_designs(lambda s: s, drivers, material, designs=2000, seed=1)
        >>> round(prior.assurance(prior.assured_life(0.1, 0.9), 0.1), 2)
        0.9
        """
        log_b_lives = self._hazards.log_b_life(check.one_probability("probability", probability))
        return float(self._weight @ (log_b_lives >= math.log(check.one_positive("life", life))))

    def passing_probability(self, test_length: float, *, units: int = 1) -> float:
        """The probability that all of `units` new parts survive a test.

        Args:
            test_length: in the model's unit of life.
            units: how many parts are tested, no unit.

        >>> from fatiguekit import risk
        >>> tests = risk.Specimens([400, 400, 300, 300, 200], [9e3, 2e4, 5e4, 8e4, 5e5])
        >>> material, drivers = risk.fit_material(tests), {"s": risk.Normal(250, 25)}
        >>> prior = risk.simulate_designs(lambda s: s, drivers, material, designs=2000, seed=1)
        >>> round(prior.passing_probability(prior.b_life(0.1)), 3)
        0.9
        """
        hazard = self._hazards.hazard(math.log(check.one_positive("test_length", test_length)))
        return float(self._weight @ np.exp(-check.one_whole("units", units) * hazard))

    def update(self, failures: ArrayLike = (), survivals: ArrayLike = ()) -> Designs:
        """The designs after parts failed at the lives `failures`, and others reached `survivals`.

        Each part multiplies a design's weight by exp(−H(t)), and each failure by dH/dt as well.

        Args:
            failures, survivals: in the model's unit of life.

        >>> from fatiguekit import risk
        >>> tests = risk.Specimens([400, 400, 300, 300, 200], [9e3, 2e4, 5e4, 8e4, 5e5])
        >>> material, drivers = risk.fit_material(tests), {"s": risk.Normal(250, 25)}
        >>> prior = risk.simulate_designs(lambda s: s, drivers, material, designs=2000, seed=1)
        >>> round(prior.update(survivals=[2e5]).b_life(0.1), -4)
        120000.0
        """
        failed, survived = checked_experience(failures, survivals)
        log_weight = self._log_weight.copy()
        for log_life, count in _log_lives_with_counts(np.append(failed, survived[survived > 0])):
            log_weight -= count * self._hazards.hazard(log_life)
        if log_weight.max() < self._log_weight.max() - 600 * (failed.size + survived.size):
            warn(
                DataWarning,
                "No simulated design could have lasted as long as the parts did, so the "
                "experience is left out. Check the model, and the unit of the lives.",
                code="impossible-experience",
                key="survivals",
            )
            return self
        for log_life, count in _log_lives_with_counts(failed):
            log_hazard, slope = self._hazards.at(log_life)
            log_weight += count * (log_hazard + np.log(slope))
        updated = replace(self, _log_weight=log_weight - log_weight.max())
        if updated.effective_designs < min(5 * _FEWEST_DESIGNS, self.effective_designs / 5):
            warn(
                DataWarning,
                f"The experience fits only about {updated.effective_designs:.0f} of the simulated "
                "designs, so the updated lives are unreliable. Check the model and the unit of "
                "the lives, or simulate more.",
                code="unlikely-experience",
            )
        return updated

    def testing_needed(
        self,
        target_life: ArrayLike,
        probability: float,
        *,
        units: ArrayLike = 1,
        assurance: float | None = None,
    ) -> Values:
        """How long each of `units` new parts must run, none failing, to reach a target B-life.

        With an `assurance`, the target is for the assured life. Zero if it is met already, and
        infinite if next to no design is that good: tests reduce only the epistemic uncertainty.

        Args:
            target_life: the B-life wanted, in the unit of life, as the result is.
            probability: of failure at that life, no unit.
            units: how many parts are tested, no unit.
            assurance: the probability that the target is met, no unit.

        >>> from fatiguekit import risk
        >>> tests = risk.Specimens([400, 400, 300, 300, 200], [9e3, 2e4, 5e4, 8e4, 5e5])
        >>> material, drivers = risk.fit_material(tests), {"s": risk.Normal(250, 25)}
        >>> prior = risk.simulate_designs(lambda s: s, drivers, material, designs=2000, seed=1)
        >>> test = prior.testing_needed(1e5, 0.1)
        >>> round(prior.update(survivals=[test]).b_life(0.1), -3)
        100000.0
        """
        p = check.scalar("probability", self._checked_probability(probability))
        shortfall = None if assurance is None else 1 - check.one_probability("assurance", assurance)

        def length(target: float, count: float) -> float:
            log_life = math.log(target)
            if shortfall is None:
                return self._test_length(self._failure_probabilities(log_life) / p, count, log_life)
            return self._test_length(
                (self._hazards.log_b_life(p) < log_life) / shortfall, count, log_life
            )

        given = check.broadcast(
            target_life=check.positive("target_life", target_life),
            units=check.whole("units", units),
        )
        return _for_each(length, *given)

    def _test_length(self, excess: Array, units: float, start: float) -> float:
        """The length of the test that brings the weighted mean of `excess` down to one."""
        if self._weight @ excess <= 1:
            return 0.0

        def weight(log_life: float) -> Array:
            return _normalised(self._log_weight - units * self._hazards.hazard(log_life))

        def gap(log_life: float) -> float:
            stop_if_cancelled()
            return math.log(max(float(weight(log_life) @ excess), 1e-300))

        low, high, step = start - 1, start, 1.0
        while gap(high) > 0:
            if high > _LOG_LONGEST or _effective_size(weight(high)) < 2:
                return math.inf
            low, high, step = high, high + step, 1.5 * step
        while gap(low) <= 0:
            if low < -_LOG_LONGEST:  # any test at all rules out the designs that break at once
                return 1e-300
            low, high, step = low - step, low, 2 * step
        found = optimize.brentq(gap, low, high, xtol=1e-9)
        return (
            _life_from_log(found) if _effective_size(weight(found)) >= _FEWEST_DESIGNS else math.inf
        )

    def _failure_probabilities(self, log_life: float) -> Array:
        stop_if_cancelled()
        return -np.expm1(-self._hazards.hazard(log_life))

    def _b_life(self, p: float) -> float:
        """The B-life over all designs, sought between the least and the greatest of their own."""

        def gap(log_life: float) -> float:
            stop_if_cancelled()
            return math.log(self._weight @ self._failure_probabilities(log_life) / p)

        log_b_lives = self._hazards.log_b_life(p)
        low, high = np.clip(
            [log_b_lives.min() - 0.01, log_b_lives.max() + 0.01], -_LOG_LONGEST, _LOG_LONGEST
        )
        if gap(low) >= 0:
            return 0.0
        if gap(high) <= 0:
            return math.inf
        found = optimize.brentq(gap, low, high, xtol=1e-9)
        _warn_if_few("The B-life", self._weight * self._failure_probabilities(found))
        return _life_from_log(found)

    def _checked_probability(self, probability: ArrayLike) -> Array:
        given = check.probability("probability", probability)
        if np.any(given < self._least_probability):
            warn(
                ConvergenceWarning,
                "The drivers that vary from part to part are sampled down to a probability of "
                f"{self._least_probability:g}. Below it the lives may be too long.",
                code="few-part-draws",
                key="per_part",
            )
        return given


def _for_each(function: Callable[..., float], *arrays: Array) -> Values:
    found = [function(*values) for values in zip(*(each.ravel() for each in arrays), strict=True)]
    return check.plain(np.reshape(found, arrays[0].shape))


def _life_from_log(log_life: float) -> float:
    if abs(log_life) >= _LOG_LONGEST:
        return math.inf if log_life > 0 else 0.0
    return math.exp(log_life)


def _normalised(log_weight: Array) -> Array:
    weight = np.exp(np.maximum(log_weight - log_weight.max(), -80))
    return np.asarray(weight / weight.sum())


def _effective_size(weight: Array) -> float:
    """Kish's effective sample size."""
    scaled = weight / weight.max()
    return float(scaled.sum() ** 2 / (scaled @ scaled))


def _warn_if_few(what: str, weight: Array) -> None:
    if _effective_size(weight) < _FEWEST_DESIGNS:
        warn(
            ConvergenceWarning,
            f"{what} rests on fewer than {_FEWEST_DESIGNS} of the simulated designs, and will "
            "change with the seed. Simulate more.",
            code="few-designs",
        )


def _log_lives_with_counts(lives: Array) -> list[tuple[float, float]]:
    """Each ln t with its count. Very many lives are shared between the points of a grid."""
    logs, counts = np.unique(np.log(lives), return_counts=True)
    if logs.size <= _DISTINCT_LIVES:
        return list(zip(logs, counts, strict=True))
    grid = np.linspace(logs[0], logs[-1], _DISTINCT_LIVES)
    beyond, below = np.modf(np.interp(logs, grid, np.arange(grid.size)))
    places = np.append(below, below + 1).astype(int)
    shared = np.bincount(places, np.append(counts * (1 - beyond), counts * beyond))
    return list(zip(grid, shared[: grid.size], strict=True))


def _interpolate_rows(x: Array, y: Array, at: float | Array) -> tuple[Array, Array]:
    """The value and the slope of each row's y(x) `at` a point, extrapolated past its ends."""
    if x.shape[1] == 2:
        (x0, x1), (y0, y1) = x.T, y.T
    else:
        passed = np.count_nonzero(x[:, 1:-1] < np.reshape(at, (-1, 1)), axis=1)
        first = passed + x.shape[1] * np.arange(len(x))
        x0, x1, y0, y1 = (each.take(first + step) for each in (x, y) for step in (0, 1))
    slope = (y1 - y0) / (x1 - x0)
    return y0 + slope * (at - x0), slope
