"""dD/dn = c (g + D)² over a sequence of blocks that repeats. It is Gatts' rule, and Henry's.

`blocks` has a row (count, g, c, limit) for each block. A block does damage while g + D is above
zero, and breaks the part once D reaches its limit. Within a block the solution is exact.
"""

import numpy as np

from fatiguekit.check import Array
from fatiguekit.numerics.jit import compiled

_SHORTEST_LEAP = 32.0
_RATE_CHANGE = 1.08
"""The most by which the damage of one pass may grow over a leap."""


@compiled
def _gain(count: float, g: float, c: float, limit: float, damage: float) -> float:
    """The damage that a block adds, or infinity if the part breaks in it."""
    excess = g + damage
    if excess <= 0:
        return np.inf if damage >= limit else 0.0
    spent = c * count * excess
    if spent >= 1:
        return np.inf
    gain = excess * spent / (1 - spent)
    return np.inf if damage + gain >= limit else gain


@compiled
def _one_pass(blocks: Array, damage: float) -> float:
    """The damage that one pass adds. It is summed apart, so that rounding loses no small gain."""
    gain = 0.0
    for i in range(len(blocks)):
        count, g, c, limit = blocks[i, 0], blocks[i, 1], blocks[i, 2], blocks[i, 3]
        gain += _gain(count, g, c, limit, damage + gain)
        if gain == np.inf:
            break
    return gain


@compiled
def _slope(blocks: Array, damage: float) -> float:
    """dD/dp of the smooth curve through the damage after each pass p."""
    first = _one_pass(blocks, damage)
    second = _one_pass(blocks, damage + first)
    return (3 * first - second) / 2 if second < 2 * first else np.inf


@compiled
def _leap(blocks: Array, damage: float, slope: float, passes: float) -> tuple[float, float]:
    """The damage and its slope after many passes, by one step of Runge and Kutta's rule."""
    second = _slope(blocks, damage + passes * slope / 2)
    third = _slope(blocks, damage + passes * second / 2)
    fourth = _slope(blocks, damage + passes * third)
    damage += passes * (slope + 2 * second + 2 * third + fourth) / 6
    return damage, _slope(blocks, damage)


@compiled
def passes_to_failure(blocks: Array) -> tuple[Array, Array]:
    """Rising numbers of whole passes, up to the last survived, and the damage after each."""
    done, damage, leap = 0.0, 0.0, _SHORTEST_LEAP
    passes, damages = [done], [damage]
    gain = _one_pass(blocks, damage)
    while gain < np.inf:
        following = _one_pass(blocks, damage + gain)
        if (following / gain) ** _SHORTEST_LEAP < _RATE_CHANGE:
            slope = (3 * gain - following) / 2
            while leap >= _SHORTEST_LEAP:
                after, new_slope = _leap(blocks, damage, slope, leap)
                if new_slope < _RATE_CHANGE * slope:
                    break
                if leap < 1e-12 * done:  # what is left of the life is lost in rounding
                    if new_slope < np.inf:
                        break
                    return np.array(passes), np.array(damages)
                leap = np.floor(leap / 2)
            if leap >= _SHORTEST_LEAP:
                done, damage = done + leap, after
                leap *= 4 if new_slope < _RATE_CHANGE**0.2 * slope else 1
                gain = _one_pass(blocks, damage)
                passes.append(done)
                damages.append(damage)
                continue
        done, damage, gain, leap = done + 1, damage + gain, following, _SHORTEST_LEAP
        passes.append(done)
        damages.append(damage)
    return np.array(passes), np.array(damages)


@compiled
def last_pass(blocks: Array, damage: float) -> tuple[float, float]:
    """The cycles that the part survives of one more pass, and its damage at failure."""
    cycles = 0.0
    for i in range(len(blocks)):
        count, g, c, limit = blocks[i, 0], blocks[i, 1], blocks[i, 2], blocks[i, 3]
        if damage >= limit:
            break
        gain = _gain(count, g, c, limit, damage)
        if gain == np.inf:
            return cycles + (limit - damage) / (g + damage) / (g + limit) / c, limit
        cycles, damage = cycles + count, damage + gain
    return cycles, damage


@compiled
def trace(blocks: Array, cycles: Array) -> Array:
    """The damage at each of the rising `cycles`, which lie before failure."""
    damages, index, start, damage = np.empty(cycles.size), 0, 0.0, 0.0
    while index < cycles.size:
        for i in range(len(blocks)):
            count, g, c, limit = blocks[i, 0], blocks[i, 1], blocks[i, 2], blocks[i, 3]
            while index < cycles.size and cycles[index] <= start + count:
                damages[index] = damage + _gain(cycles[index] - start, g, c, limit, damage)
                index += 1
            start, damage = start + count, damage + _gain(count, g, c, limit, damage)
    return damages
