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
from fatiguekit.numerics.batch import one_distribution
from fatiguekit.reliability.retirement.functions import MOST_EXPONENT, log_a, log_b
from fatiguekit.reliability.retirement.usage import Fleet, Usage

LONGEST = 700.0
"""The logarithm of a life past which it counts as infinite."""
QUANTILES = np.arange(-7.5, 0.6, 0.5)
_AT_ONCE = 100_000
_ALL = np.ones(1)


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
        check.between("exponent", self.exponent, 0, MOST_EXPONENT)
        check.one_non_negative("threshold", self.threshold)
        one_distribution("endurance_limit", self.endurance_limit)
        check.positive("The median of endurance_limit", self.endurance_limit.median())

    @cached_property
    def _chance_of_no_strength(self) -> float:
        with np.errstate(divide="ignore"):
            return float(self.endurance_limit.cdf(0))

    @cached_property
    def _tolerance(self) -> "Tolerance":
        limit = np.maximum(self.endurance_limit.ppf(special.ndtr(QUANTILES)), 1e-300)
        spread = np.minimum.accumulate(np.gradient(np.log(limit), QUANTILES)[::-1])[::-1]
        deviation = np.minimum(0.5 * self.exponent * spread / np.maximum(-QUANTILES, 1), 0.1)
        with np.errstate(over="ignore"):
            excess = (np.array([deviation**2, deviation]) * self.coefficient) ** (1 / self.exponent)
            return Tolerance(
                limit, deviation, *np.minimum(limit * (self.threshold + excess), 1e300)
            )


class Tolerance(NamedTuple):
    """At each of `QUANTILES` of E, a `deviation` of the Miner sum that the scatter of E hides."""

    limit: Array
    deviation: Array
    small_load: Array
    """Does a damage of deviation². Any smaller cycles that sum to one are within the deviation."""
    large_load: Array
    """Does a damage of the deviation itself."""


class Service:
    """A part in a fleet, as arrays with a row for each usage and a column for each condition."""

    def __init__(self, part: Part, usage: Usage | Fleet) -> None:
        if not isinstance(part, Part):
            raise InputError(f"part must be a Part, not {part!r:.60}.")
        if not isinstance(usage, Usage | Fleet):
            raise InputError(f"usage must be a Usage or a Fleet, not {usage!r:.60}.")
        usages, weights = (
            (usage.usages, usage.shares) if isinstance(usage, Fleet) else ([usage], _ALL)
        )
        tables = [each._table for each, weight in zip(usages, weights, strict=True) if weight]
        self.table = np.zeros((4, len(tables), max(table.shape[1] for table in tables)))
        for row, table in enumerate(tables):
            self.table[:, row, : table.shape[1]] = table
        self.part, self.weights = part, weights[weights > 0] / weights.sum()
        self.rows = np.arange(len(tables))

    def followed_by(self, later: "Service", share: float) -> "Service":
        """The same groups over a life of which `later` fills that share of the hours."""
        whole = copy(self)
        whole.table = np.concatenate([self.table, later.table], axis=2)
        whole.table[3] *= np.repeat([1 - share, share], [self.table.shape[2], later.table.shape[2]])
        return whole

    def log_damage(self, limit: Array, row: Values = 0, power: int = 1) -> Array:
        """ln of the damage an hour, with a last axis for the conditions (equations 11 and 12).

        Each cycle's damage is first raised to `power`.
        """
        stop_if_cancelled()
        part, limit, exponent = self.part, limit[..., None], power * self.part.exponent
        origin, scale, slope, cycles = self.table[:, row]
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

    def log_life(self, limit: Array, row: Values = 0) -> Array:
        """ln of the hours to a Miner sum of one, held within ±LONGEST."""
        limit, row = np.broadcast_arrays(limit, row)
        result, step = np.empty(limit.size), max(_AT_ONCE // self.table.shape[2], 1)
        for start in range(0, limit.size, step):
            block = slice(start, start + step)
            damage = self.log_damage(limit.flat[block], row.flat[block])
            result[block] = -np.logaddexp.reduce(damage, axis=-1)
        return np.clip(result, -LONGEST, LONGEST).reshape(limit.shape)

    def limit_at(self, z: Array) -> Array:
        """The endurance limit whose probability is that of the standard normal `z`."""
        strength, tail = self.part.endurance_limit, special.ndtr(-np.abs(z))
        limit = np.where(z < 0, strength.ppf(tail), strength.isf(tail))
        return np.asarray(np.maximum(limit, 1e-300))

    def exceedances(self, amplitude: Array) -> Array:
        """The cycles an hour above each of a list of amplitudes, on average over the fleet."""
        origin, scale, slope, cycles = self.table
        result, step = np.empty(amplitude.size), max(_AT_ONCE // origin.size, 1)
        for start in range(0, amplitude.size, step):
            with np.errstate(all="ignore"):
                w = (amplitude[start : start + step, None, None] - origin) / scale
                above = np.where(slope > 0, np.exp(-(np.maximum(w, 0) ** slope)), special.ndtr(-w))
            result[start : start + step] = np.fmax(above * cycles, 0).sum(axis=-1) @ self.weights
        return result

    def probability(self, log_life: Array) -> Array:
        """The share of the fleet whose endurance limit is below the critical one for that life."""
        with np.errstate(over="ignore"):
            each = self.part.endurance_limit.cdf(self.critical_limits(log_life))
        return np.asarray(np.minimum(each @ self.weights, 1))

    def critical_limits(self, log_life: Array) -> Array:
        """The endurance limit that lasts just that life, with a last axis for the usages."""

        def excess(log_limit: Array, target: Array, row: Array) -> Array:
            return np.asarray(
                np.arcsinh(self.log_life(np.exp(log_limit), row.astype(int)) - target)
            )

        weakest, strongest = np.log(self.limit_at(np.array([-37.0, 8.3])))
        ends = max(weakest - 0.1, strongest - 230), strongest + 0.1
        found = find_root(
            excess,
            ends,
            args=(log_life[..., None], self.rows),
            tolerances={"xatol": 1e-13, "fatol": 1e-13},
        )
        beyond = np.where(found.f_bracket[0] > 0, ends[0], np.inf)
        return np.asarray(np.exp(np.where(found.success, found.x, beyond)))


def hours(log_life: Array) -> Values:
    return check.plain(np.where(log_life > LONGEST - 1e-6, np.inf, np.exp(log_life)))
