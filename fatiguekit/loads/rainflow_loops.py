"""The compiled loops behind rainflow counting.

A turning point is kept as its *height*: the value for a peak, minus the value for a valley. Of
four heights a, b, c, d in a row, b and c close a cycle when c <= a and b <= d. That is the
four-point rule with no subtraction in it, so ties are decided exactly at any scale. Peaks and
valleys alternate and leave in pairs, so a position's parity tells which it holds.

Indices are unsigned where speed matters: numba then omits the test for a negative index.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from fatiguekit.check import Array
from fatiguekit.numerics.jit import compiled

BLOCK = 4096
"""Samples handled at a time, so that every pass over them stays in the processor's cache."""
LARGEST = 8e307
"""The largest sample allowed. Above it a range could overflow."""

_ONE = np.uint64(1)
_TWO = np.uint64(2)
_signed: Any = np.int64


@compiled
def _directions(block: Array, last: float, rising: bool, rises: NDArray[np.uint8]) -> bool:
    """Set rises[i + 1] to whether sample i is above the one before; false if one is unusable.

    The first loop is vectorised. A plateau keeps the direction before it, which cannot be.
    """
    rises[0], rises[1] = rising, block[0] > last
    bad, flat = not abs(block[0]) <= LARGEST, block[0] == last
    before, after, out = block[:-1], block[1:], rises[2:]
    for i in range(after.size):
        out[i] = after[i] > before[i]
        flat |= after[i] == before[i]
        bad |= not abs(after[i]) <= LARGEST
    if flat:
        for i in range(block.size):
            rising = (block[i] > last) | (rising & (block[i] == last))
            rises[i + 1], last = rising, block[i]
    return not bad


@compiled
def _turning_heights(
    block: Array, last: float, rises: NDArray[np.uint8], heights: Array
) -> tuple[int, float, bool]:
    """Write the heights of the turns in `block`; give their number, and how the block ends."""
    heights[0], found = last, np.uint64(rises[0] ^ rises[1])
    into, onward = rises[1:], rises[2:]
    for i in range(block.size - 1):
        heights[found] = block[i]
        found += np.uint64(into[i] ^ onward[i])
    last, rising = block[-1], rises[block.size] > 0
    first_is_peak = rises[0] > 0
    for i in range(1 if first_is_peak else 0, _signed(found), 2):
        heights[i] = -heights[i]
    return _signed(found), last, rising


@compiled
def _lift_pairs(
    heights: Array, size: int, sign: float, kept: Array, ranges: Array, means: Array, cycles: int
) -> tuple[int, int]:
    """Count every pair that its neighbours close, without a branch; the rest go to `kept`."""
    counted, left = np.uint64(cycles), _ONE
    kept[0] = heights[0]
    half = -0.5 * sign
    taken = False
    for step in range(size - 3):
        i = np.uint64(step) + _ONE
        b, c = heights[i], heights[i + _ONE]
        closes = (c <= heights[i - _ONE]) & (b <= heights[i + _TWO]) & (not taken)
        ranges[counted] = b + c
        means[counted] = half * (b - c)
        counted += np.uint64(closes)
        kept[left] = b
        left += np.uint64(not (closes | taken))
        taken, half = closes, -half
    kept[left] = heights[size - 2]
    left += np.uint64(not taken)
    kept[left] = heights[size - 1]
    return _signed(left + _ONE), _signed(counted)


@compiled
def push(
    heights: Array, stack: Array, depth: int, sign: float, ranges: Array, means: Array, cycles: int
) -> tuple[int, int]:
    """Put heights on the stack and count the cycles they close. `sign` is that of stack[0]."""
    for height in heights:
        while depth >= 3 and stack[depth - 1] <= stack[depth - 3] and stack[depth - 2] <= height:
            b, c = stack[depth - 2], stack[depth - 1]
            ranges[cycles] = b + c
            means[cycles] = (-0.5 if depth & 1 else 0.5) * sign * (b - c)
            cycles += 1
            depth -= 2
        stack[depth] = height
        depth += 1
    return depth, cycles


@compiled
def count(
    samples: Array, state: Array, stack: Array, depth: int, ranges: Array, means: Array, sweeps: int
) -> tuple[int, int]:
    """Count the cycles that `samples` close; return the stack's depth and their number.

    `state` carries, from call to call, the last sample, the present direction and the sign of
    the first turning point; both of these are 0 while the record is flat. Sweeps are faster
    than the stack but lose the order of the cycles. The number is -1 if a sample is unusable.
    """
    heights, kept = np.empty(BLOCK + 1), np.empty(BLOCK + 1)
    rises = np.empty(BLOCK + 1, np.uint8)
    last, rising, sign = state[0], state[1] > 0, state[2]
    start = cycles = 0
    if sign == 0:
        while start < samples.size and samples[start] == last:
            start += 1
        if start == samples.size:
            return depth, 0
        rising = samples[start] > last
        sign = -1.0 if rising else 1.0
        stack[0], depth = sign * last, 1
    for first in range(start, samples.size, BLOCK):
        block = samples[first : first + BLOCK]
        if not _directions(block, last, rising, rises):
            return depth, -1
        block_sign = 1.0 if rising else -1.0
        size, last, rising = _turning_heights(block, last, rises, heights)
        for _ in range(sweeps):
            if size < 16:
                break
            before = size
            size, cycles = _lift_pairs(heights, size, block_sign, kept, ranges, means, cycles)
            heights, kept = kept, heights
            if 8 * size > 7 * before:
                break
        depth, cycles = push(heights[:size], stack, depth, sign, ranges, means, cycles)
    state[0], state[1], state[2] = last, 1.0 if rising else -1.0, sign
    return depth, cycles


@compiled
def pair(values: Array, turns: NDArray[np.intp]) -> tuple[Any, Any, Any]:
    """The first and the second sample of each closed cycle, and the `turns` that stay open."""
    first, second, stack = np.empty_like(turns), np.empty_like(turns), np.empty_like(turns)
    depth = cycles = 0
    for turn in turns:
        while depth >= 3:
            a, b, c = values[stack[depth - 3]], values[stack[depth - 2]], values[stack[depth - 1]]
            d = values[turn]
            if min(b, c) < min(a, d) or max(b, c) > max(a, d):
                break
            first[cycles], second[cycles] = stack[depth - 2], stack[depth - 1]
            cycles += 1
            depth -= 2
        stack[depth] = turn
        depth += 1
    return first[:cycles], second[:cycles], stack[:depth]
