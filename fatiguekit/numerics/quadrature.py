"""Gauss rules, on panels and for a standard normal variable.

A rule is a pair of arrays, its nodes and its weights: an integral is the sum of
`weights * f(nodes)` over the last axis.
"""

from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from fatiguekit.check import Array, Values

Rule = tuple[Array, Array]

Z_EDGES = np.arange(-9.5, 10)
"""The edges of panels one standard deviation wide. The probability beyond them is 1e-21."""


def normal_density(z: Values) -> Values:
    """The standard normal density, without the overhead of `scipy.stats.norm.pdf`."""
    return np.exp(-(z**2) / 2) / np.sqrt(2 * np.pi)


@cache
def _legendre(order: int) -> Rule:
    return np.polynomial.legendre.leggauss(order)


def gauss_legendre(order: int, low: ArrayLike = -1.0, high: ArrayLike = 1.0) -> Rule:
    """The Gauss-Legendre rule of `order` nodes on each panel from `low` to `high`.

    The ends broadcast together, and the nodes of a panel lie along a new last axis.
    """
    nodes, weights = _legendre(order)
    start = np.asarray(low, float)[..., None]
    half = (np.asarray(high, float)[..., None] - start) / 2
    return start + half + half * nodes, half * weights


def composite_gauss(order: int, edges: Array) -> Rule:
    """One rule for each row of rising `edges`, with `order` nodes between each two of them."""
    nodes, weights = gauss_legendre(order, edges[..., :-1], edges[..., 1:])
    shape = (*edges.shape[:-1], -1)
    return nodes.reshape(shape), weights.reshape(shape)


def gauss_hermite(order: int) -> Rule:
    """The rule for the mean of a smooth function of a standard normal variable."""
    nodes, weights = np.polynomial.hermite_e.hermegauss(order)
    return nodes, weights / weights.sum()


def normal_rule(breaks: Array, edges: Array = Z_EDGES) -> Rule:
    """A rule for the mean of a function of a standard normal variable, for each row of `breaks`.

    Its panels end at `edges`, which are symmetric about zero, and also at the `breaks`, where the
    function has a step or a kink.
    """
    breaks = np.clip(breaks, edges[0], edges[-1])
    breaks = breaks[..., np.any(np.abs(breaks) < edges[-1], axis=tuple(range(breaks.ndim - 1)))]
    fixed = np.broadcast_to(edges, (*breaks.shape[:-1], edges.size))
    z, weights = composite_gauss(5, np.sort(np.concatenate([fixed, breaks], axis=-1)))
    return z, weights * normal_density(z)
