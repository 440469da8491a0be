"""The fates of parts under a load whose order matters. A new part starts where the load stands.

At one speed the paths of cracks never cross. So paths are traced back in time: from fracture at
each age, and from the sizes that outlast the service. All cracks between two neighbouring paths
break in the same period, whenever they were put in, and each such band carries its exact
probability. The speed is taken on an even grid.
"""

import numpy as np
from scipy import special

from fatiguekit.check import Array
from fatiguekit.damage.crack_order import Zones
from fatiguekit.errors import ConvergenceWarning, warn
from fatiguekit.reliability.inspection._schedule import Fates, Schedule
from fatiguekit.reliability.inspection._single_crack import (
    REACH,
    Inspector,
    Known,
    Population,
    between,
)

_FINEST = 0.02
_BANDS, _BANDS_A_PERIOD = 120, 3


def fates_in_order(
    zones: Zones, schedule: Schedule, inspector: Inspector, past: Known | None, pace: float
) -> Fates:
    from fatiguekit.reliability.inspection._loops import follow

    parts, ages = inspector.population, schedule.ages
    before = np.empty(0) if past is None else past.inspections
    looks = np.concatenate([[0], before, schedule.inspections])
    earlier = inspector if past is None else past.inspector
    new = before.size + 1
    size, weight = _standing(parts)
    misses = [(earlier if k < new else inspector).miss_at(size) for k in (0, new)]
    speeds, weights = _speeds(parts)
    times, left, period = _paths(zones, schedule, parts)
    found, broken = follow(
        (zones.cycles, zones.readings, zones.ends),
        np.array([zones.reading(zone, looks) for zone in range(zones.ends.size)]),
        (times, left, period, np.searchsorted(looks, ages)),
        (pace * speeds, weights),
        _shorter_lives(parts),
        (np.array([earlier.miss, inspector.miss]), inspector.low, inspector.high),
        new,
    )
    # Cracks that stand still are found as often whenever they were put in.
    runs = weight * misses[1] ** np.arange(schedule.inspections.size + 1)[:, None]
    unseen = misses[0] ** before.size
    found[new:, 0] += (runs[:-1] * unseen) @ (1 - misses[1])
    again = runs[:-1] @ (1 - misses[1])
    for k in range(new, looks.size):
        found[k + 1 :, k] += again[: looks.size - k - 1]

    critical = special.ndtr(-parts.marks[1]) * (parts.marks[1] < REACH)
    evidence = 1.0
    if past is not None:
        evidence = found[new:, 0].sum() + broken[:, 0].sum() + runs[-1] @ unseen
    by_age = np.cumsum(broken[:-1], axis=0)
    return Fates(
        found[new:, 0],
        by_age[:, 0] + critical * (past is None),
        np.array(evidence),
        found[new:, new:].T,
        by_age[:, new:].T + critical * (ages > looks[new:, None]),
    )


def _standing(parts: Population) -> tuple[Array, Array]:
    """The sizes and weights of cracks below the threshold."""
    edges = np.linspace(-REACH, parts.marks[0], 400)
    size = np.interp((edges[1:] + edges[:-1]) / 2, parts.z, parts.size)
    return size, between(edges[:-1], edges[1:])


def _speeds(parts: Population) -> tuple[Array, Array]:
    if not parts.spread:
        return np.ones(1), np.ones(1)
    step = 0.8 * min(parts.scatter / parts.spread, 1) / (3 if parts.marks[0] > -4 else 1)
    if step < _FINEST / 2 and parts.growing.size:
        warn(
            ConvergenceWarning,
            "The initial size hardly scatters, and the order of the load matters. Small "
            "probabilities may be off by 10 %. Give the initial size a larger CV.",
        )
    z = np.arange(-6, REACH, max(step / parts.refinement, _FINEST))
    return np.exp(parts.spread * z), np.exp(-(z**2) / 2) / np.exp(-(z**2) / 2).sum()


def _shorter_lives(parts: Population) -> tuple[Array, float, float]:
    """ln P(a new part has less life left), at even steps between two logarithms of that life."""
    lives = np.append(parts.remaining, 0)
    longest = max(lives[0], 1e-100)
    low = np.log(max(lives[max(lives.size - 2, 0)], 1e-12 * min(longest, np.median(lives) or 1)))
    high = max(np.log(longest), low + 1e-9)
    z = np.full(4000, parts.marks[1])
    if parts.growing.size:
        z = np.interp(-np.exp(np.linspace(low, high, z.size)), -parts.remaining, parts.growing)
        z[-1] = parts.growing[0]
    chance = between(np.minimum(z, parts.marks[1]), parts.marks[1])
    return np.log(np.maximum(chance, 1e-40)), float(low), float(high)


def _paths(
    zones: Zones, schedule: Schedule, parts: Population
) -> tuple[Array, Array, np.typing.NDArray[np.intp]]:
    """The time at which each path ends and the life then left, and each band's period.

    A band has three paths: its middle and its edges, which it shares with its neighbours.
    """
    last, ages = zones.ends.size - 1, np.append(schedule.start, schedule.ages)
    clock = zones.reading(last, ages)
    fine = 1 if parts.spread else 30  # with one speed, nothing else smooths a narrow initial size
    wanted = fine * max(_BANDS, _BANDS_A_PERIOD * schedule.inspections.size)
    bands = np.ceil(wanted * np.diff(clock) / max(np.ptp(clock), 1e-300)).astype(np.intp)
    period = np.repeat(np.arange(bands.size), bands)
    share = (np.arange(period.size) - (np.cumsum(bands) - bands)[period] + 1) / bands[period]
    ends = _with_middles(np.append(clock[0], clock[period] + share * np.diff(clock)[period]))
    times = np.clip(zones.when(last, ends), ages[0], ages[-1])

    lives = parts.remaining_at(np.maximum(np.linspace(-REACH, 4, 13), parts.marks[0]))
    lives = np.where(np.isfinite(lives), lives, 0)
    shares = np.append(np.geomspace(1e-4, 0.1, 12), np.linspace(0.125, 1, 24))
    left = _with_middles(np.union1d(1.001 * lives, np.append(0, lives[5] * shares)))[1:]
    return (
        np.append(times, np.full(left.size, ages[-1])),
        np.append(np.zeros(times.size), left),
        np.append(period, np.full(left.size // 2, bands.size)),
    )


def _with_middles(edges: Array) -> Array:
    return np.asarray(np.interp(np.arange(2 * edges.size - 1) / 2, np.arange(edges.size), edges))
