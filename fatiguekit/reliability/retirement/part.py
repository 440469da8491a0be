"""A part's S-N curve and scatter of strength, and the damage that usage does to it."""

from copy import copy
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import special
from scipy.optimize.elementwise import find_root

from fatiguekit import check
from fatiguekit.cancelling import stop_if_cancelled
from fatiguekit.check import Array, Distribution, Values
from fatiguekit.display import Displayable
from fatiguekit.errors import InputError
from fatiguekit.messages import Key
from fatiguekit.numerics.batch import require_one_distribution
from fatiguekit.reliability.retirement.partial_moments import checked_exponent, log_a, log_b
from fatiguekit.reliability.retirement.usage import Fleet, Usage

MAX_LOG_LIFE = 700.0
"""The logarithm of a life past which it counts as infinite."""
TOLERANCE_QUANTILES = np.arange(-7.5, 0.6, 0.5)
_BLOCK_SIZE = 100_000


@dataclass(frozen=True, kw_only=True)
class Part(Displayable):
    """1/N = (S/E − threshold)^exponent / coefficient, and no damage below S = threshold·E.

    These are Benton's α, m and k. The endurance limit E is drawn once for each part from
    `endurance_limit`, any frozen continuous `scipy.stats` distribution.

    Args:
        coefficient: in cycles.
        exponent, threshold: no unit.
        endurance_limit: a distribution, in the usage's unit of load.

    >>> import fatiguekit as fk
    >>> from fatiguekit.reliability import retirement
    >>> limit = fk.lognormal(scale=1000, shape=0.1)
    >>> part = Part(coefficient=1e6, exponent=2, threshold=1, endurance_limit=limit)
    >>> usage = Usage([retirement.NormalLoad(1500, 0)], [1], cycles_per_hour=1000)
    >>> round(retirement.retirement_life(part, usage, 0.5))
    4000
    """

    coefficient: float
    exponent: float
    threshold: float
    endurance_limit: Distribution

    def __post_init__(self) -> None:
        check.one_positive("coefficient", self.coefficient)
        check.one_positive("exponent", self.exponent)
        checked_exponent(self.exponent)
        check.one_non_negative("threshold", self.threshold)
        require_one_distribution("endurance_limit", self.endurance_limit)
        check.positive("The median of endurance_limit", self.endurance_limit.median())

    @cached_property
    def _chance_of_no_strength(self) -> float:
        with np.errstate(divide="ignore"):
            return float(self.endurance_limit.cdf(0))

    @cached_property
    def _scatter_tolerance(self) -> "ScatterTolerance":
        z = TOLERANCE_QUANTILES
        limit = np.maximum(self.endurance_limit.ppf(special.ndtr(z)), 1e-300)
        spread = np.minimum.accumulate(np.gradient(np.log(limit), z)[::-1])[::-1]
        deviation = np.minimum(0.5 * self.exponent * spread / np.maximum(-z, 1), 0.1)
        with np.errstate(over="ignore"):
            excess = (np.array([deviation**2, deviation]) * self.coefficient) ** (1 / self.exponent)
            loads = np.minimum(limit * (self.threshold + excess), 1e300)
        return ScatterTolerance(limit, deviation, *loads)


class ScatterTolerance(NamedTuple):
    """The `deviation` of a Miner sum that the scatter of E hides, at `TOLERANCE_QUANTILES` of E."""

    limit: Array
    deviation: Array
    small_load: Array
    """The load whose damage is deviation². Smaller ones that sum to one stay within tolerance."""
    large_load: Array
    """The load whose damage is the deviation itself."""


def as_fleet(name: str, usage: Usage | Fleet) -> tuple[tuple[Usage, ...], Array]:
    """The usages of a fleet and their shares. One usage is a fleet of one group."""
    if not isinstance(usage, Usage | Fleet):
        fault = f" must be a Usage or a Fleet, not {usage!r:.60}."
        raise InputError(Key(name), fault, code="wrong-type")
    return (usage.usages, usage.shares) if isinstance(usage, Fleet) else ((usage,), np.ones(1))


class FleetDamage:
    """The damage that a fleet's usages do to a part. A group is the aircraft that fly one usage.

    Attributes:
        parameters: each load's origin, scale, slope and cycles an hour, by group and condition.
        groups, weights: the index of each group that has any aircraft, and its share of them.
    """

    def __init__(self, part: Part, usage: Usage | Fleet) -> None:
        check.instance("part", part, Part)
        usages, weights = as_fleet("usage", usage)
        tables = [u._load_parameters for u, weight in zip(usages, weights, strict=True) if weight]
        self.parameters = np.zeros((4, len(tables), max(table.shape[1] for table in tables)))
        for group, table in enumerate(tables):
            self.parameters[:, group, : table.shape[1]] = table
        self.part, self.weights = part, weights[weights > 0] / weights.sum()
        self.groups = np.arange(len(tables))

    @property
    def cycles_per_hour(self) -> Array:
        """Each group's cycles an hour, over all its conditions."""
        return np.asarray(self.parameters[3].sum(axis=1))

    def followed_by(self, later: "FleetDamage", share: float) -> "FleetDamage":
        """The same groups over a life of which `later` fills that share of the hours."""
        whole = copy(self)
        whole.parameters = np.concatenate([self.parameters, later.parameters], axis=2)
        conditions = self.parameters.shape[2], later.parameters.shape[2]
        whole.parameters[3] *= np.repeat([1 - share, share], conditions)
        return whole

    def log_damage(self, limit: Array, group: Values = 0, power: int = 1) -> Array:
        """ln of the damage an hour, with a last axis for the conditions (equations 11 and 12).

        Each cycle's damage is first raised to `power`.
        """
        stop_if_cancelled()
        part, limit, exponent = self.part, limit[..., None], power * self.part.exponent
        origin, scale, slope, cycles = self.parameters[:, group]
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            gap = part.threshold * limit - origin
            start = gap / scale
            scattered = np.isfinite(start)
            moment = exponent * np.log(np.where(scattered, scale, np.maximum(-gap, 0)))
            factor = np.log(cycles) - exponent * np.log(limit) - power * np.log(part.coefficient)
        normal, weibull = scattered & (slope == 0), scattered & (slope > 0)
        if normal.any():
            moment[normal] += log_a(start[normal], exponent)
        if weibull.any():
            moment[weibull] += log_b(start[weibull], exponent, (slope * weibull)[weibull])
        return np.asarray(moment + factor)

    def log_life(self, limit: Array, group: Values = 0) -> Array:
        """ln of the hours to a Miner sum of one, held within ±`MAX_LOG_LIFE`."""
        limit, group = np.broadcast_arrays(limit, group)
        result, step = np.empty(limit.size), max(_BLOCK_SIZE // self.parameters.shape[2], 1)
        for start in range(0, limit.size, step):
            block = slice(start, start + step)
            damage = self.log_damage(limit.flat[block], group.flat[block])
            result[block] = -np.logaddexp.reduce(damage, axis=-1)
        return np.clip(result, -MAX_LOG_LIFE, MAX_LOG_LIFE).reshape(limit.shape)

    def limit_at(self, z: Array) -> Array:
        """The endurance limit whose probability is that of the standard normal `z`."""
        strength, tail = self.part.endurance_limit, special.ndtr(-np.abs(z))
        limit = np.where(z < 0, strength.ppf(tail), strength.isf(tail))
        return np.asarray(np.maximum(limit, 1e-300))

    def exceedances(self, amplitude: Array) -> Array:
        """The cycles an hour above each of a list of amplitudes, on average over the fleet."""
        origin, scale, slope, cycles = self.parameters
        result, step = np.empty(amplitude.size), max(_BLOCK_SIZE // origin.size, 1)
        for start in range(0, amplitude.size, step):
            with np.errstate(all="ignore"):
                w = (amplitude[start : start + step, None, None] - origin) / scale
                above = np.where(slope > 0, np.exp(-(np.maximum(w, 0) ** slope)), special.ndtr(-w))
            result[start : start + step] = np.fmax(above * cycles, 0).sum(axis=-1) @ self.weights
        return result

    def failure_probability(self, log_life: Array) -> Array:
        """The share of the fleet whose endurance limit is below the critical one for that life."""
        with np.errstate(over="ignore"):
            each = self.part.endurance_limit.cdf(self.critical_limits(log_life))
        return np.asarray(np.minimum(each @ self.weights, 1))

    def critical_limits(self, log_life: Array) -> Array:
        """The endurance limit that lasts just that life, with a last axis for the groups."""

        def excess(log_limit: Array, target: Array, group: Array) -> Array:
            reached = self.log_life(np.exp(log_limit), group.astype(int))
            return np.asarray(np.arcsinh(reached - target))

        weakest, strongest = np.log(self.limit_at(np.array([-37.0, 8.3])))
        ends = max(weakest - 0.1, strongest - 230), strongest + 0.1
        cases = log_life[..., None], self.groups
        found = find_root(excess, ends, args=cases, tolerances={"xatol": 1e-13, "fatol": 1e-13})
        beyond = np.where(found.f_bracket[0] > 0, ends[0], np.inf)
        return np.asarray(np.exp(np.where(found.success, found.x, beyond)))


def life_hours(log_life: Array) -> Values:
    """The life whose logarithm is given: infinite at `MAX_LOG_LIFE`."""
    return check.plain(np.where(log_life > MAX_LOG_LIFE - 1e-6, np.inf, np.exp(log_life)))
