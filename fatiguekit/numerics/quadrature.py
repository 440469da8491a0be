"""Gauss rules, and the adaptive mean of a function of a standard normal variable.

A rule is a pair of arrays, its nodes and its weights: an integral is the sum of
`weights * f(nodes)` over the last axis.
"""

from collections.abc import Callable
from functools import cache

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fatiguekit.cancelling import stop_if_cancelled
from fatiguekit.check import Array, Values

Rule = tuple[Array, Array]
Integrand = Callable[[Array, NDArray[np.intp]], Array]
"""A function of rows of z, and of a column that holds the number of each row's case."""

Z_EDGES = np.arange(-9.5, 10)
"""The edges of panels one standard deviation wide. The probability beyond them is 1e-21."""
_NARROWEST = 1e-12
_MOST_PANELS = 400
_CASES_AT_ONCE = 256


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


def normal_expectation(
    integrand: Integrand, edges: Array, breaks: Array, *, tolerance: float, order: int = 17
) -> tuple[Array, Array]:
    """Integrate integrand(z, case) φ(z) adaptively, for the case of each row of `breaks`.

    A panel is cut in four until two nested Clenshaw-Curtis rules agree on it. They reach to the
    panel's ends, so a step cannot hide there, as it can from a Gauss rule.

    Args:
        integrand: it must not be negative.
        edges: the rising edges of every case's first panels. Nothing beyond them is counted.
        breaks: further edges, where a case's integrand is not smooth. NaN is passed over.
        tolerance: how far the rules may differ on one panel, as a share of the whole integral.
        order: the nodes of the finer rule, an odd number. More suit a smaller tolerance.

    Returns:
        The integrals, and the absolute error left in each that ran out of panels. That is zero
        where the tolerance was reached; otherwise the caller should warn.
    """
    breaks = np.clip(np.nan_to_num(breaks), edges[0], edges[-1])
    edges = np.sort(np.hstack([np.tile(edges, (len(breaks), 1)), breaks]))
    found = np.empty((2, len(edges)))
    for first in range(0, len(edges), _CASES_AT_ONCE):
        block = np.s_[first : first + _CASES_AT_ONCE]
        found[:, block] = _subdivide(integrand, edges[block], first, tolerance, order)
    return found[0], found[1]


def _subdivide(
    integrand: Integrand, edges: Array, first_case: int, tolerance: float, order: int
) -> tuple[Array, Array]:
    """`normal_expectation` for a block of consecutive cases, with a row of `edges` for each."""
    nodes, fine, coarse = _clenshaw_curtis(order)
    row, column = np.nonzero(np.diff(edges) > 0)
    left, width = edges[row, column], np.diff(edges)[row, column]
    total, unresolved = np.zeros((2, len(edges)))
    while row.size:
        stop_if_cancelled()
        z = left[:, None] + width[:, None] * nodes
        values = integrand(z, first_case + row[:, None]) * normal_density(z)
        area = width * (values @ fine)
        error = np.abs(area - width * (values[:, ::2] @ coarse))
        estimate = total + np.bincount(row, area, total.size)
        rough = (error > tolerance * estimate[row] + 1e-305) & (width > _NARROWEST)
        if rough.sum() > _MOST_PANELS:
            given_up = rough & (np.bincount(row, rough)[row] > _MOST_PANELS)
            unresolved += np.bincount(row, error * given_up, total.size)
            rough &= ~given_up
        total += np.bincount(row[~rough], area[~rough], total.size)
        left = (left[rough, None] + width[rough, None] * np.arange(4) / 4).ravel()
        row, width = np.repeat(row[rough], 4), np.repeat(width[rough] / 4, 4)
    return total, unresolved


@cache
def _clenshaw_curtis(order: int) -> tuple[Array, Array, Array]:
    """Nodes from 0 to 1, their weights, and the weights of the rule on every second node."""

    def weights(nodes: Array) -> Array:
        basis = np.polynomial.legendre.legvander(2 * nodes - 1, nodes.size - 1)
        return np.asarray(np.linalg.solve(basis.T, np.eye(nodes.size)[0]), np.float64)

    # Just inside the ends, so that a step at a break is seen from one side only.
    nodes = np.clip((1 - np.cos(np.linspace(0, np.pi, order))) / 2, 1e-11, 1 - 1e-11)
    return nodes, weights(nodes), weights(nodes[::2])
