"""Compiled loops that follow cracks through a run of inspections."""

import numpy as np
from numpy.typing import NDArray

from fatiguekit.check import Array
from fatiguekit.numerics.jit import compiled


@compiled
def inspect(
    remaining: Array,
    speed: Array,
    weight: Array,
    first_miss: Array,
    ages: Array,
    miss: Array,
    low: float,
    high: float,
) -> tuple[Array, Array]:
    """The weight found at each of the `ages`, and each crack's weight that is never found.

    `miss` is the chance of missing a crack, at even steps from `low` to `high` in the logarithm
    of its remaining life. One that is slower still keeps its `first_miss`.
    """
    found, unseen = np.zeros(ages.size), weight.copy()
    scale = (miss.size - 1) / (high - low)
    for i in range(weight.size):
        left = weight[i]
        for k in range(ages.size):
            life = remaining[i] - speed[i] * ages[k]
            if life <= 0 or left < 1e-30:
                break
            place = max((np.log(life) - low) * scale, 0.0)
            chance = first_miss[i]
            if place < miss.size - 1:
                j = int(place)
                chance = miss[j] + (place - j) * (miss[j + 1] - miss[j])
            found[k] += left * (1 - chance)
            left *= chance
        unseen[i] = left
    return found, unseen


@compiled
def _interpolate(values: Array, place: float) -> float:
    """The value at a fractional index."""
    j = min(int(place), values.size - 2)
    return float(values[j] + (place - j) * (values[j + 1] - values[j]))


@compiled
def _in_pass(x: float, given: Array, wanted: Array) -> float:
    """Interpolate in one pass of the load. Both arrays rise from zero to its length."""
    passes = np.floor(x / given[-1])
    x -= passes * given[-1]
    j = min(max(int(np.searchsorted(given, x)), 1), given.size - 1)
    share = min(max((x - given[j - 1]) / max(given[j] - given[j - 1], 1e-300), 0.0), 1.0)
    return float(passes * given[-1] + wanted[j - 1] + share * (wanted[j] - wanted[j - 1]))


@compiled
def _trace_back(
    zones: tuple[Array, Array, Array],
    clocks: Array,
    speed: float,
    time: float,
    left: float,
    lives: Array,
) -> None:
    """Fill `lives` with the life left at each visit, for a crack that has `left` at `time`."""
    cycles, readings, ends = zones
    zone = ends.size - 1
    while zone and left > ends[zone - 1]:
        zone -= 1
    start = left + speed * _in_pass(time, cycles, readings[zone])
    for k in range(lives.size - 1, -1, -1):
        while zone and start - speed * clocks[zone, k] > ends[zone - 1]:
            time = _in_pass((start - ends[zone - 1]) / speed, readings[zone], cycles)
            zone -= 1
            start = ends[zone] + speed * _in_pass(time, cycles, readings[zone])
        lives[k] = max(start - speed * clocks[zone, k], 0.0)


@compiled
def _life_cdf(initial: tuple[Array, float, float], lives: Array, new: int, chance: Array) -> None:
    """Fill `chance` with that of a shorter life, for a part put in at the start or from `new`."""
    logs, low, high = initial
    shortest, scale = np.exp(low), (logs.size - 1) / (high - low)
    chance[:] = 0
    for k in range(lives.size):
        if lives[k] > shortest and not 0 < k < new:
            chance[k] = np.exp(
                _interpolate(logs, min((np.log(lives[k]) - low) * scale, logs.size - 1))
            )


@compiled
def follow_bands(
    zones: tuple[Array, Array, Array],
    clocks: Array,
    paths: tuple[Array, Array, NDArray[np.intp], NDArray[np.intp]],
    speeds: tuple[Array, Array],
    initial: tuple[Array, float, float],
    detection: tuple[Array, float, float],
    new: int,
) -> tuple[Array, Array]:
    """The weight found at each visit and broken in each period, by when the part was put in.

    Visit 0 is the start of the service, and the rest are inspections, past ones before `new`.
    `clocks` has each zone's reading at the visits. A last period holds the parts that outlast the
    service. Each band is integrated by two Gauss points, under a density that is linear across it.
    """
    times, left, periods, visits_before = paths
    miss, low, high = detection
    count, top = clocks.shape[1], miss.shape[1] - 1
    scale = top / (high - low)
    found, broken = np.zeros((count, count)), np.zeros((visits_before.size + 1, count))
    lives, chance, alive = np.zeros((3, count)), np.zeros((3, count)), np.zeros(count)
    for row in range(speeds[0].size):
        speed, weight, traced = speeds[0][row], speeds[1][row], 0
        for band in range(periods.size):
            period = periods[band]
            n = visits_before[period] if period < visits_before.size else count
            if n == traced:
                lives[0, :n], chance[0, :n] = lives[2, :n], chance[2, :n]
            for i in range(1 if n == traced else 0, 3):
                path = 2 * band + i
                _trace_back(zones, clocks, speed, times[path], left[path], lives[i, :n])
                _life_cdf(initial, lives[i, :n], new, chance[i, :n])
            traced = n
            for side in (-(3**-0.5), 3**-0.5):
                first = -1
                for k in range(n):
                    if first >= 0:
                        life = lives[1, k] + abs(side) * (lives[2 * (side > 0), k] - lives[1, k])
                        place = min(max((np.log(life) - low) * scale, 0.0), top)
                        missed = _interpolate(miss[int(k >= new)], place)
                        here, living = found[k, first:k], alive[first:k]
                        for i in range(k - first):
                            here[i] += living[i] * (1 - missed)
                            living[i] *= missed
                        while first < k and alive[first] < 1e-30:
                            first += 1
                    mass = max(chance[2, k] - chance[0, k], 0.0)
                    tilt = side * (chance[2, k] - 2 * chance[1, k] + chance[0, k])
                    alive[k] = weight * min(max(mass / 2 + tilt, 0.0), mass)
                    if first == k or first < 0:
                        first = k if alive[k] > 1e-22 else -1
                if first >= 0:
                    for k in range(first, n):
                        broken[period, k] += alive[k]
    return found, broken
