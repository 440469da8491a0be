"""The cumulative hazard H(t) of each of many designs. A part survives to t with exp(−H(t))."""

from typing import NamedTuple

import numpy as np

from fatiguekit.check import Array

FAR = 1e4
"""Stands for the logarithm of an infinite life, and −FAR for that of a life of zero."""
_MIXED_NODES = 40


class Hazards(NamedTuple):
    """ln H against ln t, as [design, node]: straight between the nodes, and beyond them.

    Both rise along a row. Two nodes make a Weibull distribution.
    """

    log_life: Array
    log_hazard: Array

    def at(self, log_life: float | Array) -> tuple[Array, Array]:
        """ln H, and its slope on ln t, at one life or at one for each design."""
        value, slope = _along(self.log_life, self.log_hazard, log_life)
        return np.minimum(value, 200), slope

    def hazard(self, log_life: float | Array) -> Array:
        return np.exp(np.maximum(self.at(log_life)[0], -600))

    def log_b_life(self, probability: float) -> Array:
        """Each design's own B-life."""
        return _along(self.log_hazard, self.log_life, np.log(-np.log1p(-probability)))[0]


def _along(x: Array, y: Array, at: float | Array) -> tuple[Array, Array]:
    if x.shape[1] == 2:
        (x0, x1), (y0, y1) = x.T, y.T
    else:
        passed = np.count_nonzero(x[:, 1:-1] < np.reshape(at, (-1, 1)), axis=1)
        first = passed + x.shape[1] * np.arange(len(x))
        x0, x1, y0, y1 = (each.take(first + step) for each in (x, y) for step in (0, 1))
    slope = (y1 - y0) / (x1 - x0)
    return y0 + slope * (at - x0), slope


def _rising(values: Array) -> Array:
    return np.asarray(np.maximum.accumulate(values, axis=1) + 1e-9 * np.arange(values.shape[1]))


def tabulated(log_life: Array, levels: Array) -> Hazards:
    """From the lives, as [design, level], at which ln H reaches each of the `levels`."""
    bounded = np.where(np.isfinite(log_life), log_life, np.sign(log_life) * FAR + levels)
    return Hazards(_rising(bounded), np.tile(levels, (len(log_life), 1)))


def mixed(parts: Hazards, shares: Array) -> Hazards:
    """The hazards of designs whose parts are of several sorts, in these `shares`.

    `parts` has a row for each sort of the first design, then for each of the second, and so on.
    """
    sorts = shares.size
    early, late = (parts.log_b_life(p).reshape(-1, sorts) for p in (1e-7, 0.999))
    real = np.abs(late) < FAR / 2
    first = np.min(early, axis=1, where=real, initial=FAR)
    last = np.max(late, axis=1, where=real, initial=-FAR)
    ends = np.where(real.any(axis=1), [first, last], [[0], [1]])
    nodes = _rising(np.linspace(ends[0], ends[1], _MIXED_NODES, axis=1))
    columns = []
    for node in nodes.T:
        hazard = parts.hazard(np.repeat(node, sorts)).reshape(-1, sorts)
        failed, left = -np.expm1(-hazard) @ shares, np.exp(-hazard) @ shares
        early_on = -np.log1p(-np.minimum(failed, 0.5))
        columns.append(np.log(np.where(failed < 0.5, early_on, -np.log(left.clip(1e-300, 0.5)))))
    return Hazards(nodes, _rising(np.column_stack(columns)))
