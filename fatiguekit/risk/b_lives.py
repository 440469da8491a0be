"""Simulated lives, and their B-lives with confidence intervals."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import stats

from fatiguekit import check
from fatiguekit.check import Array
from fatiguekit.display import Displayable
from fatiguekit.errors import InputError, RangeWarning, warn
from fatiguekit.messages import Key

_FEWEST_OUTER_DRAWS = 30


class BLife(NamedTuple):
    """The life by which the share `probability` fails, and the interval from `low` to `high`.

    The interval is the error of simulating finitely many lives. It says nothing of the model's.
    """

    probability: float
    life: float
    low: float
    high: float


@dataclass(frozen=True, eq=False)
class Simulation(Displayable):
    """Simulated lives in the order drawn. Each run of `inner` shares one draw of the outer loop."""

    lives: Array
    inner: int = 1

    @cached_property
    def ordered(self) -> Array:
        return np.sort(self.lives)

    def b_life(self, probability: float, confidence: float = 0.95) -> BLife:
        """The life of rank probability × lives, between two ranks that the binomial gives.

        Lives that share an outer draw count as fewer independent ones, by the ratio of the
        variance between outer draws to the binomial's (the design effect).

        Args:
            probability, confidence: the share failed, and the level of the bounds; no unit.

        >>> Simulation(np.arange(1.0, 1001)).b_life(0.1).life
        100.0
        """
        p = check.one_probability("probability", probability)
        confidence = check.one_probability("confidence", confidence)
        count, effect = self.lives.size, 1.0
        if self.inner > 1:
            effect = self._design_effect(_at_rank(self.ordered, _rank(p, count)), confidence)
        return ranked_life(self.ordered, count, p, confidence, effect)

    def _design_effect(self, life: float, confidence: float) -> float:
        """How many lives are worth one independent life, as to the share that fails by `life`."""
        shares = np.mean(self.lives.reshape(-1, self.inner) <= life, axis=1)
        mean, outer = float(shares.mean()), shares.size
        if outer < _FEWEST_OUTER_DRAWS:
            warn(
                RangeWarning,
                f"With only {outer} draws of the outer loop, the B-lives and their intervals are "
                "unreliable. Lower ",
                Key("inner"),
                ", or simulate more lives.",
                code="few-outer-draws",
            )
        if outer < 2 or mean == 1:
            return float(self.inner)
        effect = self.inner * float(shares.var(ddof=1)) / (mean * (1 - mean))
        tail = (1 - confidence) / 2
        effect *= float(stats.t.isf(tail, outer - 1) / stats.norm.isf(tail)) ** 2
        return min(max(effect, 1.0), self.inner)


def ranked_life(
    shortest: Array,
    total: int,
    probability: float,
    confidence: float = 0.95,
    design_effect: float = 1.0,
) -> BLife:
    """A B-life from the `shortest` of `total` lives, in order. An end past them is 0 or inf."""
    independent, tail = max(round(total / design_effect), 1), (1 - confidence) / 2
    low, high = stats.binom.ppf([tail, 1 - tail], independent, probability)
    rank, scale = _rank(probability, total), total / independent
    ranks = rank, min(math.floor(low * scale), rank), max(math.ceil((high + 1) * scale), rank)
    return BLife(probability, *(_at_rank(shortest, each) for each in ranks))


def _rank(probability: float, total: int) -> int:
    """The rank of the B-life among `total` lives, counted from 1."""
    if probability * total < 1 - 1e-9:
        raise InputError(
            f"A B-life at the probability {probability:g} needs at least "
            f"{np.ceil(1 / probability - 1e-9):,.10g} lives, but there are {total:,}. Simulate "
            "more, or fit the tail.",
            code="too-few-data",
            key="lives",
        )
    return math.ceil(probability * total * (1 - 1e-12))


def _at_rank(ordered: Array, rank: int) -> float:
    return 0.0 if rank < 1 else math.inf if rank > ordered.size else float(ordered[rank - 1])
