"""What few tests leave unknown of K and β0, at a given exponent.

The logarithms of n tested strengths are μ + e/β0, where the e are standard extreme-value variates.
Their mean and deviation were observed. So each simulated set of n such e gives the one μ and β0
that would have led to what was observed: the method of pivotal quantities.
"""

import math
from functools import lru_cache

import numpy as np

from fatiguekit.check import Array
from fatiguekit.risk.curves import Lines

_SETS = 50_000
_LARGEST_SET = 100
"""The errors of a larger set are those of this one, shrunk by the square root of its size."""
_LOG_MEDIAN = math.log(math.log(2))


@lru_cache(maxsize=8)
def _pivots(tests: int) -> tuple[Array, Array]:
    """The mean of each set, and its deviation over the true one."""
    size = min(tests, _LARGEST_SET)
    sets = np.log(np.random.default_rng(size).standard_exponential((_SETS, size)))
    shrink = math.sqrt(size / tests)
    mean = (sets.mean(axis=1) + np.euler_gamma) * shrink - np.euler_gamma
    return mean, (sets.std(axis=1, ddof=1) * math.sqrt(6) / math.pi) ** shrink


def with_fit_error(lines: Lines, tests: int, rng: np.random.Generator) -> Lines:
    """For each of the fitted `lines`, a true one that could have given these `tests`."""
    chosen = rng.integers(_SETS, size=lines.shape.size)
    mean, spread = (each[chosen] for each in _pivots(tests))
    shape = lines.shape * spread
    shift = (_LOG_MEDIAN - mean) / shape - (_LOG_MEDIAN + np.euler_gamma) / lines.shape
    return Lines(lines.exponent, lines.log_coefficient + shift[:, None], shape)
