"""The chances that one new part breaks, or that its crack is found first.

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
from fatiguekit.messages import Key
from fatiguekit.numerics.quadrature import gauss_legendre

Detection = Callable[[Array], Array]
"""The probability of detection, as a function of the crack size."""
Z_LIMIT = 8.0
"""Standard deviations that are followed. The probability beyond is 6e-16."""
_Z_TABLE = np.linspace(-Z_LIMIT, Z_LIMIT, 3201)
_CELL_EDGES = np.linspace(-Z_LIMIT, Z_LIMIT, 33)
_NODES, _WEIGHTS = gauss_legendre(3)
_MISS_LEVELS = np.array([0.9, 0.5, 0.1, 1e-3])
_FINEST = 0.08


class Past(NamedTuple):
    """A part's history: it is whole at `age`, and `detection` found nothing at `inspections`."""

    detection: Detection
    inspections: Array
    age: float


class Population:
    """New parts: their cracks, and a rule that integrates over them.

    The initial `size` is tabulated at the standard normal values `z`, and the life `remaining` at
    `z_growing`, those from `z_threshold` up. Above `z_critical` a part breaks at once.

    A threshold among the initial sizes puts kinks in the integrand, so the grid is made finer by
    `refinement`. If the result is to be `averaged` over a factor on stress, that smooths them.
    """

    def __init__(
        self, growth: CrackGrowth, initial_size: Distribution, cv: float, *, averaged: bool = False
    ) -> None:
        self.growth, self.spread = growth, np.sqrt(np.log1p(cv**2))
        # The life jumps to infinity at the smallest size that grows, and ends at the critical.
        ends = np.array([growth.size[np.isfinite(growth.remaining)][0], growth.critical_size])
        with np.errstate(over="ignore", divide="ignore"):
            z_ends = np.clip(-special.ndtri(initial_size.sf(ends)), -Z_LIMIT, Z_LIMIT)
            self.z, (self.z_threshold, self.z_critical) = np.union1d(_Z_TABLE, z_ends), z_ends
            tail = special.ndtr(-np.abs(self.z))
            size = np.where(self.z < 0, initial_size.ppf(tail), initial_size.isf(tail))
        self.size = np.maximum(check.finite("initial_size", size), growth.size[0])
        grows = (self.z >= self.z_threshold) & (self.z_threshold < Z_LIMIT)
        self.remaining = growth._remaining_at(np.maximum(self.size, ends[0]))[grows]
        self.z_growing = self.z[grows]

        with np.errstate(divide="ignore", invalid="ignore"):
            logs = np.log(self.remaining_at(np.array([-Z_LIMIT, -1, 1, Z_LIMIT])))
            whole, middle = (logs[0] - logs[3]) / (2 * Z_LIMIT), (logs[1] - logs[2]) / 2
        self.scatter = float(middle) if np.isfinite(middle) else 0.0
        """The deviation of ln(life) that comes of the initial size."""
        self.by_speed = bool(whole < self.spread)
        """Whether the cells are cut in the speed, and the even grid is in the initial size."""
        if self.by_speed:
            ratio = 1.0 if whole > 1e-9 else np.inf
        else:
            # Where a threshold stops the median crack, the smallest that grows sets the scale.
            start = np.clip(self.z_threshold, -1, 4) + np.array([0.01, 2])
            with np.errstate(divide="ignore", invalid="ignore"):
                middle = -np.diff(np.log(self.remaining_at(start)))[0] / 2
            self.scatter = float(middle) if np.isfinite(middle) else np.inf
            ratio = np.fmin(middle, self.spread) / self.spread if self.spread else np.inf
        step = 0.6 * ratio / (2 if self.z_threshold > -3 else 1)
        if step < _FINEST / 4:
            warn(
                ConvergenceWarning,
                "The initial size hardly scatters, yet lies at the threshold or the critical size. "
                "The probabilities may be off by tens of per cent. Give it a larger CV.",
                code="little-scatter",
            )
        self.refinement = 1.0 if averaged else np.interp(self.z_threshold, [-2.6, -1.5], [1, 3])
        step = max(step / self.refinement, _FINEST)
        half = np.arange(step, Z_LIMIT, step) if step < Z_LIMIT else np.empty(0)
        self.grid = np.concatenate([-half[::-1], [0], half])[:, None]
        self.grid_weight = np.exp(-(self.grid**2) / 2) / np.exp(-(self.grid**2) / 2).sum()

    def remaining_at(self, z: Array) -> Array:
        if not self.z_growing.size:
            return np.full(z.shape, np.inf)
        return np.asarray(np.interp(z, self.z_growing, self.remaining, left=np.inf))

    def crossing(self, age: Array, left: Array | float = 0.0) -> Array:
        """The z above which less than `left` remains at `age`, for each point of the grid."""
        if self.by_speed:
            with np.errstate(divide="ignore"):
                speed = np.maximum(self.remaining_at(self.grid) - left, 0) / np.maximum(age, 1e-200)
                return np.asarray(np.clip(np.log(speed) / self.spread, -Z_LIMIT, Z_LIMIT))
        needed = left + age * np.exp(self.spread * self.grid)
        if not self.z_growing.size:
            return np.full(needed.shape, Z_LIMIT)
        z = np.interp(-needed, -self.remaining, self.z_growing)
        return np.asarray(np.where(needed > 0, z, self.z_critical))

    def broken_by(self, ages: Array) -> Array:
        """The probability of fracture by each age, with no inspection."""
        stop_if_cancelled()
        z = self.crossing(ages)
        return np.asarray((self.grid_weight * normal_between(z, np.array(Z_LIMIT))).sum(axis=0))

    def cracks(self, cuts: Array) -> tuple[Array, Array, Array, Array]:
        """The initial size, remaining life, speed and weight of cracks that stand for all."""
        fixed = np.append(_CELL_EDGES, [] if self.by_speed else [self.z_threshold, self.z_critical])
        edges = np.sort(np.hstack([cuts, np.tile(fixed, (self.grid.size, 1))]), axis=1)
        mass = self.grid_weight * normal_between(edges[:, :-1], edges[:, 1:])
        row, cell = np.nonzero(mass > 1e-22)
        low, high = edges[row, cell, None], edges[row, cell + 1, None]
        inner = (low + high) / 2 + (high - low) / 2 * _NODES
        share = _WEIGHTS * np.exp(-(inner**2) / 2)
        weight = (mass[row, cell, None] * share / share.sum(axis=1, keepdims=True)).ravel()
        z = [inner.ravel(), np.repeat(self.grid[row, 0], _NODES.size)]
        of_size, of_speed = z[::-1] if self.by_speed else z
        size = np.interp(of_size, self.z, self.size)
        return size, self.remaining_at(of_size), np.exp(self.spread * of_speed), weight


def normal_between(low: Array, high: Array) -> Array:
    """The normal probability between two values, from the tail that keeps its digits."""
    side = np.where(low > 0, -1.0, 1.0)
    return np.asarray(side * (special.ndtr(side * high) - special.ndtr(side * low)))


class Inspector:
    """A method of inspection, applied to a population over one service life.

    `miss` is the chance of missing a crack, at even steps from `low` to `high` in the logarithm of
    its remaining life. `earlier` is the method of the `past`, or None.
    """

    def __init__(
        self, population: Population, detection: Detection, life: float, past: Past | None = None
    ) -> None:
        if not callable(detection):
            rule = " must be a function of size, such as detection_curve gives."
            raise InputError(Key("detection"), rule, code="wrong-type")
        self.population, self.detection, growth = population, detection, population.growth
        self.past = past
        self.earlier = Inspector(population, past.detection, life) if past else None
        # A crack that would take 10,000 service lives to break the part is taken to stand still.
        slowest = 1e4 * life * np.exp(Z_LIMIT * population.spread)
        longest = max(growth.remaining[np.isfinite(growth.remaining)][0], 1e-100)
        self.high = float(np.log(min(slowest, longest * (1 + 1e-9))))
        self.low = min(self.high, np.log(life)) - 14 - Z_LIMIT * population.spread
        left = np.exp(np.linspace(self.low, self.high, 10_000))
        self.miss = self.miss_at(growth._size_at(left))
        easy = np.searchsorted(np.maximum.accumulate(self.miss), _MISS_LEVELS)
        self.levels = left[easy[(easy > 0) & (easy < left.size)]]

    def miss_at(self, size: Array) -> Array:
        found = check.between("detection", self.detection(size), 0, 1)
        return np.asarray(1 - check.broadcast(detection=found, size=size)[0])

    def chances(
        self, inspections: Array, ages: Array, past: Past | None = None
    ) -> tuple[Array, Array, Array]:
        """The chances of being found at each inspection, of breaking by each age, and of `past`.

        The first two are joint with the last. The rising `ages` include those of the
        `inspections`, and lie beyond the past.
        """
        stop_if_cancelled()
        cuts = self._cuts(inspections, ages)
        if past and self.earlier:
            cuts += self.earlier._cuts(past.inspections, np.append(past.inspections, past.age))
        size, remaining, speed, weight = cracks = self.population.cracks(np.hstack(cuts))
        if past and self.earlier:
            weight = self.earlier._inspect(*cracks, past.inspections)[1]
            weight *= remaining > speed * past.age
        found, unseen = self._inspect(size, remaining, speed, weight, inspections)
        period = np.searchsorted(ages, remaining / speed)
        broken = np.cumsum(np.bincount(period, unseen, ages.size + 1), dtype=float)[:-1]
        return found, broken, np.array(weight.sum() if past else 1.0)

    def _cuts(self, inspections: Array, ages: Array) -> list[Array]:
        """The z at which cells must end: at fracture, and where detection improves suddenly."""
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
