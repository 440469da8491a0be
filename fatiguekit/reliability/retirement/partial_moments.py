"""Benton's a and b functions (equations 6 and 9): partial moments of a load above a threshold.

His binomial sums cancel in the tail. Here each integral is a double-exponential rule on the
distance above the threshold: every term is positive, so no digit is lost. Both are kept as
logarithms until the last step, so that a life far in the tail neither overflows nor divides by 0.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from fatiguekit import check
from fatiguekit.check import Array, Values

MAX_EXPONENT = 12.0
SLOPE_RANGE = (0.1, 1000.0)
_BLOCK_SIZE = 512
"""The cases computed at once: few enough that their nodes stay in the processor's cache."""

_GRID = np.arange(-5.8, 17, 0.2)
_NODES = (_GRID - np.expm1(-_GRID)) / 2
_WEIGHTS = 0.2 * (1 + np.exp(-_GRID)) / 2
"""The rule for the a function. Its nodes are in widths of the integrand's peak, from that peak."""


def a_function(z0: ArrayLike, exponent: ArrayLike) -> Values:
    """a = ∫ (z − z0)^m φ(z) dz from z0 upwards, with φ the standard normal density.

    It is the mean damage of a normal load whose threshold lies z0 deviations above its mean. The
    exponent m is any number from 0 to 12. Arrays broadcast.

    Args:
        z0, exponent: the standardised threshold, and m; no unit.

    >>> round(a_function(0, 2), 12)
    0.5
    """
    given = check.broadcast(z0=check.finite("z0", z0), exponent=checked_exponent(exponent))
    with np.errstate(over="ignore"):
        return check.plain(np.exp(log_a(*given)))


def b_function(w0: ArrayLike, exponent: ArrayLike, slope: ArrayLike) -> Values:
    """b = ∫ (w − w0)^m β w^(β−1) exp(−w^β) dw from max(w0, 0) upwards.

    It is the mean damage of a Weibull load of `slope` β, from 0.1 to 1000, whose threshold is w0
    in units of its scale. The exponent m is any number from 0 to 12. Arrays broadcast.

    Args:
        w0, exponent, slope: the scaled threshold, m, and the Weibull shape; no unit.

    >>> f"{b_function(2.437, 2, 4):.4e}"
    '2.6997e-19'
    """
    given = check.broadcast(
        w0=check.finite("w0", w0),
        exponent=checked_exponent(exponent),
        slope=check.between("slope", slope, *SLOPE_RANGE),
    )
    with np.errstate(over="ignore"):
        return check.plain(np.exp(log_b(*given)))


def checked_exponent(exponent: ArrayLike) -> Array:
    return check.between("exponent", exponent, 0, MAX_EXPONENT)


def _in_blocks(rule: Callable[..., Array]) -> Callable[..., Array]:
    """Make a `rule` for columns take arrays of any shapes that broadcast, a block at a time."""

    def apply(*arguments: ArrayLike) -> Array:
        arrays = np.broadcast_arrays(*arguments)
        columns = [array.reshape(-1, 1) for array in arrays]
        result = np.empty(arrays[0].size)
        for start in range(0, result.size, _BLOCK_SIZE):
            block = slice(start, start + _BLOCK_SIZE)
            result[block] = rule(*(column[block] for column in columns))
        return result.reshape(arrays[0].shape)

    return apply


@_in_blocks
def log_a(z0: Array, m: Array) -> Array:
    """ln a. Against ln t, with t = z − z0, the integrand has one peak, where the nodes start."""
    z0 = np.minimum(z0, 1e100)
    larger = np.hypot(z0 / 2, np.sqrt(m + 1)) + np.abs(z0) / 2
    t = np.where(z0 < 0, larger, (m + 1) / larger)  # at the peak, t·z = m + 1
    z = (m + 1) / t
    width = 1 / np.hypot(np.sqrt(m + 1), t)
    log_ratio = width * _NODES
    step = t * np.expm1(log_ratio)
    area = np.exp((m + 1) * log_ratio - step * (z + step / 2)) @ _WEIGHTS
    peak = m * np.log(t) - z**2 / 2 + np.log(t * width / np.sqrt(2 * np.pi))
    return np.asarray(peak[:, 0] + np.log(area))


@_in_blocks
def log_b(w0: Array, m: Array, slope: Array) -> Array:
    """ln b, as b = exp(−x0) ∫ (w − w0)^m exp(−y) dy over y > 0, with x0 = w0^β, y = w^β − x0."""
    y, weight = _exponential_rule(
        int(np.ceil(np.max(m / np.minimum(slope, 1)))), int(np.ceil(1 / slope.min()))
    )
    with np.errstate(over="ignore"):
        x0 = np.minimum(np.maximum(w0, 0) ** slope, 1e100)
    near = x0[:, 0] < 1e-25  # x0 is lost beside every node
    distance = w0 * np.expm1(np.log1p(y / np.where(near[:, None], np.inf, x0)) / slope)
    if near.any():
        distance[near] = y ** (1 / slope[near]) - w0[near]
    furthest = distance[:, -1:]
    area = (distance / furthest) ** m @ weight
    return np.asarray((m * np.log(furthest) - x0)[:, 0] + np.log(area))


@cache
def _exponential_rule(power: int, bend: int) -> tuple[Array, Array]:
    """Nodes and weights for ∫ g(y) exp(−y) dy.

    g grows no faster than y^power, and bends no more sharply than 1 + y^bend.
    """
    step = min(0.125, 0.5 / np.sqrt(power + 1), 0.2 / bend)
    s = np.arange(-3.45, np.log(power + 8 * np.sqrt(power) + 36) + step, step)
    y = np.exp(s - np.exp(-s))
    return y, step * y * (1 + np.exp(-s)) * np.exp(-y)
