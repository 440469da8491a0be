"""The compiled loop that builds each simulated duct's stress history and counts its cycles."""

import numpy as np

from fatiguekit.check import Array
from fatiguekit.loads.rainflow_loops import LARGEST, push
from fatiguekit.numerics.jit import compiled

_TILE = 512
"""Samples built at a time, so that the three stress components stay in the processor's cache."""


@compiled
def _von_mises(static: Array, weights: Array, basis: Array, tile: Array, history: Array) -> None:
    """Fill `history` with the von Mises stress, signed by the axial stress."""
    radial = static[3]
    for first in range(0, history.size, _TILE):
        out = history[first : first + _TILE]
        for component in range(3):
            total = tile[component]
            for i in range(out.size):
                total[i] = static[component]
            for row in range(basis.shape[0]):
                weight = weights[component, row]
                if weight != 0:
                    force = basis[row][first : first + _TILE]
                    for i in range(out.size):
                        total[i] += weight * force[i]
        axial, hoop, shear = tile[0], tile[1], tile[2]
        for i in range(out.size):
            a, h = axial[i] - radial, hoop[i] - radial
            size = np.sqrt(a * a + h * h - a * h + 3 * shear[i] * shear[i])
            out[i] = size if axial[i] >= 0 else -size


@compiled
def _restore_peaks(history: Array) -> None:
    """Move each turning point to the top of the parabola through it and its two neighbours.

    One at an end or next to a change of sign stays, since the stress may jump there.
    """
    before, here = history[0], history[1]
    for i in range(1, history.size - 1):
        after = history[i + 1]
        rise, fall = here - before, here - after
        turns = (rise * fall >= 0) & (rise != 0) & (before * here > 0) & (after * here > 0)
        lift = (rise - fall) ** 2 / (8 * (rise + fall if turns else 1.0))
        history[i] = here + lift if turns else here
        before, here = here, after


@compiled
def count_blocks(
    static: Array, weights: Array, basis: Array, ranges: Array, peaks: Array, smooth: bool
) -> int:
    """Rainflow-count each part's history as a repeating block, from its highest stress round.

    `static` is [part, (axial, hoop, shear, radial)]. `weights[part, component, row]` multiplies
    `basis[row, sample]`. Each part gets its cycles in `ranges[part]`, and its lowest and highest
    stress in `peaks[part]`. Returns the most cycles of any part, or -1 if a stress overflows.
    The peaks of a `smooth` history lie between its samples.
    """
    samples, most_cycles = basis.shape[1], 0
    history, tile = np.empty(samples), np.empty((3, _TILE))
    heights, stack, means = np.empty(samples + 2), np.empty(samples + 2), np.empty(samples + 2)
    for part in range(static.shape[0]):
        _von_mises(static[part], weights[part], basis, tile, history)
        if smooth:
            _restore_peaks(history)
        top, high, low, overflows = 0, history[0], history[0], 0
        for i in range(samples):
            overflows += not abs(history[i]) <= LARGEST
            low = min(low, history[i])
            if history[i] > high:
                top, high = i, history[i]
        if overflows:
            return -1
        peaks[part, 0], peaks[part, 1] = low, high
        turns, last, rising = 0, high, True
        for step in range(top + 1, top + samples + 1):
            value = history[step if step < samples else step - samples]
            now_rising = (value > last) | (rising & (value == last))
            heights[turns] = last if rising else -last
            turns += now_rising != rising
            rising, last = now_rising, value
        heights[turns] = high
        zero = int(np.int64(0))  # a literal 0 would compile `push` a second time
        _, cycles = push(
            heights[: turns + 1], stack, zero, np.float64(1), ranges[part], means, zero
        )
        ranges[part, cycles] = high - low  # all that stays open
        most_cycles = max(most_cycles, cycles + 1)
    return most_cycles
