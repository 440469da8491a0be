"""The fate of one new part, until it breaks or its crack is found.

A crack with `remaining` life T at the median growth constant, growing at `speed` X times that,
has T − X t left at age t and breaks at T/X. Both are functions of a standard normal variable. The
one that scatters less is taken on an even grid. The other is cut into cells at every value where
the outcome jumps: fracture at a given age, or an inspection at which the crack becomes easy to
find. Each cell carries its exact probability, so rare cracks are resolved as well as common ones.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import special

from fatiguekit import check
from fatiguekit.cancelling import stop_if_cancelled
from fatiguekit.check import Array, Distribution
from fatiguekit.damage.cracks import CrackGrowth
from fatiguekit.errors import ConvergenceWarning, InputError, warn

REACH = 8.0
"""Standard deviations that are followed. The probability beyond is 6e-16."""
_TABLE = np.linspace(-REACH, REACH, 3201)
_CELLS = np.linspace(-REACH, REACH, 33)
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(3)
_MISSES = np.array([0.9, 0.5, 0.1, 1e-3])
_FINEST = 0.08


class Population:
    """New parts: their cracks, and a rule that integrates over them.

    A threshold among the initial sizes puts kinks in the integrand, so the grid is made finer by
    `refinement`. If the result is to be `averaged` over a factor on stress, that smooths them.
    """

    def __init__(
        self, growth: CrackGrowth, initial_size: Distribution, cv: float, *, averaged: bool = False
    ) -> None:
        self.growth, self.spread = growth, np.sqrt(np.log1p(cv**2))
        # The life jumps to infinity at the smallest size that grows, and ends at the critical.
        marks = np.array([growth.size[np.isfinite(growth.remaining)][0], growth.critical_size])
        with np.errstate(over="ignore", divide="ignore"):
            self.marks = np.clip(-special.ndtri(initial_size.sf(marks)), -REACH, REACH)
            self.z = np.union1d(_TABLE, self.marks)
            tail = special.ndtr(-np.abs(self.z))
            size = np.where(self.z < 0, initial_size.ppf(tail), initial_size.isf(tail))
        self.size = np.maximum(check.finite("initial_size", size), growth.size[0])
        grows = (self.z >= self.marks[0]) & (self.marks[0] < REACH)
        self.remaining = growth._remaining_at(np.maximum(self.size, marks[0]))[grows]
        self.growing = self.z[grows]

        with np.errstate(divide="ignore", invalid="ignore"):
            logs = np.log(self.remaining_at(np.array([-REACH, -1, 1, REACH])))
            whole, middle = (logs[0] - logs[3]) / (2 * REACH), (logs[1] - logs[2]) / 2
        self.scatter = float(middle) if np.isfinite(middle) else 0.0
        """The deviation of ln(life) that comes of the initial size."""
        self.by_speed = bool(whole < self.spread)
        """Whether the cells are cut in the speed, and the even grid is in the initial size."""
        if self.by_speed:
            ratio = 1.0 if whole > 1e-9 else np.inf
        else:
            # Where a threshold stops the median crack, the smallest that grows sets the scale.
            start = np.clip(self.marks[0], -1, 4) + np.array([0.01, 2])
            with np.errstate(divide="ignore", invalid="ignore"):
                middle = -np.diff(np.log(self.remaining_at(start)))[0] / 2
            self.scatter = float(middle) if np.isfinite(middle) else np.inf
            ratio = np.fmin(middle, self.spread) / self.spread if self.spread else np.inf
        step = 0.6 * ratio / (2 if self.marks[0] > -3 else 1)
        if step < _FINEST / 4:
            warn(
                ConvergenceWarning,
                "The initial size hardly scatters, yet lies at the threshold or the critical size. "
                "The probabilities may be off by tens of per cent. Give it a larger CV.",
            )
        self.refinement = 1.0 if averaged else float(np.interp(self.marks[0], [-2.6, -1.5], [1, 3]))
        step = max(step / self.refinement, _FINEST)
        half = np.arange(step, REACH, step) if step < REACH else np.empty(0)
        self.outer = np.concatenate([-half[::-1], [0], half])[:, None]
        self.outer_weight = np.exp(-(self.outer**2) / 2) / np.exp(-(self.outer**2) / 2).sum()

    def remaining_at(self, z: Array) -> Array:
        if not self.growing.size:
            return np.full(z.shape, np.inf)
        return np.asarray(np.interp(z, self.growing, self.remaining, left=np.inf))

    def crossing(self, age: Array, left: Array | float = 0.0) -> Array:
        """For each point of the grid, the z above which less than `left` remains at `age`."""
        if self.by_speed:
            with np.errstate(divide="ignore"):
                speed = np.maximum(self.remaining_at(self.outer) - left, 0) / np.maximum(
                    age, 1e-200
                )
                return np.asarray(np.clip(np.log(speed) / self.spread, -REACH, REACH))
        needed = left + age * np.exp(self.spread * self.outer)
        if not self.growing.size:
            return np.full(needed.shape, REACH)
        z = np.interp(-needed, -self.remaining, self.growing)
        return np.asarray(np.where(needed > 0, z, self.marks[1]))

    def broken_by(self, ages: Array) -> Array:
        stop_if_cancelled()
        z = self.crossing(ages)
        return np.asarray((self.outer_weight * between(z, np.array(REACH))).sum(axis=0))

    def cracks(self, cuts: Array) -> tuple[Array, Array, Array, Array]:
        """The initial size, remaining life, speed and weight of cracks that stand for all."""
        fixed = _CELLS if self.by_speed else np.append(_CELLS, self.marks)
        edges = np.sort(np.hstack([cuts, np.tile(fixed, (self.outer.size, 1))]), axis=1)
        mass = self.outer_weight * between(edges[:, :-1], edges[:, 1:])
        row, cell = np.nonzero(mass > 1e-22)
        low, high = edges[row, cell, None], edges[row, cell + 1, None]
        inner = (low + high) / 2 + (high - low) / 2 * _NODES
        share = _WEIGHTS * np.exp(-(inner**2) / 2)
        weight = (mass[row, cell, None] * share / share.sum(axis=1, keepdims=True)).ravel()
        z = [inner.ravel(), np.repeat(self.outer[row, 0], _NODES.size)]
        of_size, of_speed = z[::-1] if self.by_speed else z
        size = np.interp(of_size, self.z, self.size)
        return size, self.remaining_at(of_size), np.exp(self.spread * of_speed), weight


def between(low: Array, high: Array) -> Array:
    """The normal probability between two values, from the tail that keeps its digits."""
    side = np.where(low > 0, -1.0, 1.0)
    return np.asarray(side * (special.ndtr(side * high) - special.ndtr(side * low)))


class Inspector:
    """A method of inspection, applied to a population over one service life."""

    def __init__(
        self, population: Population, detection: Callable[[Array], Array], service_life: float
    ) -> None:
        if not callable(detection):
            raise InputError("detection must be a function of size, such as detection_curve gives.")
        self.population, self.detection, growth = population, detection, population.growth
        # A crack that would take 10,000 service lives to break the part is taken to stand still.
        slowest = 1e4 * service_life * np.exp(REACH * population.spread)
        longest = max(growth.remaining[np.isfinite(growth.remaining)][0], 1e-100)
        self.high = float(np.log(min(slowest, longest * (1 + 1e-9))))
        self.low = min(self.high, np.log(service_life)) - 14 - REACH * population.spread
        left = np.exp(np.linspace(self.low, self.high, 10_000))
        self.miss = self.miss_at(growth._size_at(left))
        easy = np.searchsorted(np.maximum.accumulate(self.miss), _MISSES)
        self.levels = left[easy[(easy > 0) & (easy < left.size)]]

    def miss_at(self, size: Array) -> Array:
        found = check.between("detection", self.detection(size), 0, 1)
        return np.asarray(1 - check.broadcast(detection=found, size=size)[0])

    def fate(self, inspections: Array, ages: Array, past: "Known | None" = None) -> "Fate":
        """The rising `ages` include those of the `inspections`, and lie beyond any `past`."""
        stop_if_cancelled()
        parts = self.population
        cuts = self._cuts(inspections, ages)
        if past is not None:
            cuts += past.inspector._cuts(past.inspections, np.append(past.inspections, past.age))
        size, remaining, speed, weight = cracks = parts.cracks(np.hstack(cuts))
        if past is not None:
            weight = past.inspector._inspect(*cracks, past.inspections)[1]
            weight *= remaining > speed * past.age
        found, unseen = self._inspect(size, remaining, speed, weight, inspections)
        period = np.searchsorted(ages, remaining / speed)
        broken = np.cumsum(np.bincount(period, unseen, ages.size + 1), dtype=float)[:-1]
        return Fate(found, broken, 1.0 if past is None else float(weight.sum()))

    def _cuts(self, inspections: Array, ages: Array) -> list[Array]:
        parts = self.population
        # Where detection improves over many periods, the cells between the ages are fine enough.
        stride = np.diff(ages, prepend=0).max() * np.exp(3 * parts.spread)
        gaps = np.diff(self.levels[::-1], prepend=-np.inf, append=np.inf)[::-1]
        sudden = self.levels[(np.minimum(gaps[1:], gaps[:-1]) < stride) | (gaps.size == 2)]
        return [parts.crossing(ages), *(parts.crossing(inspections, at) for at in sudden)]

    def _inspect(
        self, size: Array, remaining: Array, speed: Array, weight: Array, ages: Array
    ) -> tuple[Array, Array]:
        from fatiguekit.reliability.inspection._loops import inspect

        first = self.miss_at(size)
        return inspect(remaining, speed, weight, first, ages, self.miss, self.low, self.high)


class Known(NamedTuple):
    """The part is whole at `age`, and the `inspector` found nothing at its `inspections`."""

    inspector: Inspector
    inspections: Array
    age: float


class Fate(NamedTuple):
    """The chance of being found at each inspection, and of breaking by each age.

    Each is joint with what is known of the past, whose own probability is `evidence`.
    """

    found: Array
    broken: Array
    evidence: float
