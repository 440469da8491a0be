"""Many expectations over a standard normal variable at once, each to a relative accuracy.

A panel is cut in four until Clenshaw-Curtis rules of 17 and 9 points agree on it. The rules reach
to the panel's ends, so a step cannot hide there: with no scatter across u, integrands are steps.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from fatiguekit.cancelling import stop_if_cancelled
from fatiguekit.check import Array
from fatiguekit.errors import ConvergenceWarning, warn

REACH = 16.0
"""Beyond this many deviations lies a probability of 1e-57, which is left out."""
_EDGES = np.array([-REACH, -10, -6, -3, 0, 3, 6, 10, REACH])
_NARROWEST = 1e-12
_MOST_PANELS = 400
_CASES_AT_ONCE = 256

Integrand = Callable[[Array, NDArray[np.intp]], Array]


def _weights(nodes: Array) -> Array:
    """Those that integrate polynomials exactly over 0 to 1."""
    basis = np.polynomial.legendre.legvander(2 * nodes - 1, nodes.size - 1)
    return np.asarray(np.linalg.solve(basis.T, np.eye(nodes.size)[0]), np.float64)


# Just inside the ends, so that a step at a break is seen from one side only.
_NODES = np.clip((1 - np.cos(np.linspace(0, np.pi, 17))) / 2, 1e-11, 1 - 1e-11)
_FINE, _COARSE = _weights(_NODES), _weights(_NODES[::2])


def expectation(integrand: Integrand, breaks: Array, tolerance: float = 1e-8) -> Array:
    """∫ integrand(u, case) φ(u) du, for the case of each row of `breaks`.

    A row lists where its integrand is not smooth; NaN entries are passed over. The integrand
    must not be negative.
    """
    cases = np.arange(len(breaks))
    blocks = np.split(cases, cases[_CASES_AT_ONCE::_CASES_AT_ONCE])
    return np.concatenate(
        [_integrate(integrand, breaks[block], block, tolerance) for block in blocks]
    )


def _integrate(
    integrand: Integrand, breaks: Array, cases: NDArray[np.intp], tolerance: float
) -> Array:
    breaks = np.clip(np.nan_to_num(breaks), -REACH, REACH)
    edges = np.sort(np.hstack([np.tile(_EDGES, (cases.size, 1)), breaks]))
    row, column = np.nonzero(np.diff(edges) > 0)
    left, width = edges[row, column], np.diff(edges)[row, column]
    total = np.zeros(cases.size)
    while row.size:
        stop_if_cancelled()
        u = left[:, None] + width[:, None] * _NODES
        values = integrand(u, cases[row, None]) * np.exp(-(u**2) / 2) / np.sqrt(2 * np.pi)
        area = width * (values @ _FINE)
        error = np.abs(area - width * (values[:, ::2] @ _COARSE))
        estimate = total + np.bincount(row, area, cases.size)
        rough = (error > tolerance * estimate[row] + 1e-300) & (width > _NARROWEST)
        if rough.sum() > _MOST_PANELS * cases.size:
            warn(ConvergenceWarning, "An integral over the amplitudes did not reach its accuracy.")
            return np.asarray(estimate)
        total += np.bincount(row[~rough], area[~rough], cases.size)
        left = (left[rough, None] + width[rough, None] * np.arange(4) / 4).ravel()
        row, width = np.repeat(row[rough], 4), np.repeat(width[rough] / 4, 4)
    return total
