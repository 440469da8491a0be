"""The renewal terms under a load whose order matters. A new part starts where the load stands.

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
from fatiguekit.reliability.inspection._schedule import RenewalTerms, Schedule
from fatiguekit.reliability.inspection._single_crack import (
    Z_LIMIT,
    Inspector,
    Population,
    normal_between,
)

_FINEST = 0.02
_BANDS, _BANDS_A_PERIOD = 120, 3


def terms_in_order(
    zones: Zones, schedule: Schedule, inspector: Inspector, speed: float
) -> RenewalTerms:
    """The terms for cracks that grow `speed` times as fast as the law has it."""
    from fatiguekit.reliability.inspection._loops import follow_bands

    parts, past, ages = inspector.population, inspector.past, schedule.ages
    before = np.empty(0) if past is None else past.inspections
    visits = np.concatenate([[0], before, schedule.inspections])
    earlier = inspector.earlier or inspector
    new = before.size + 1
    size, weight = _dormant_cracks(parts)
    missed_before, missed = earlier.miss_at(size), inspector.miss_at(size)
    speeds, weights = _speeds(parts)
    times, left, period = _paths(zones, schedule, parts)
    found, broken = follow_bands(
        (zones.cycles, zones.readings, zones.ends),
        np.array([zones.reading(zone, visits) for zone in range(zones.ends.size)]),
        (times, left, period, np.searchsorted(visits, ages)),
        (speed * speeds, weights),
        _life_distribution(parts),
        (np.array([earlier.miss, inspector.miss]), inspector.low, inspector.high),
        new,
    )
    # Cracks that stand still are found as often whenever they were put in.
    runs = weight * missed ** np.arange(schedule.inspections.size + 1)[:, None]
    unseen = missed_before**before.size
    found[new:, 0] += (runs[:-1] * unseen) @ (1 - missed)
    again = runs[:-1] @ (1 - missed)
    for k in range(new, visits.size):
        found[k + 1 :, k] += again[: visits.size - k - 1]

    critical = special.ndtr(-parts.z_critical) * (parts.z_critical < Z_LIMIT)
    of_past = 1.0
    if past is not None:
        of_past = found[new:, 0].sum() + broken[:, 0].sum() + runs[-1] @ unseen
    by_age = np.cumsum(broken[:-1], axis=0)
    return RenewalTerms(
        found[new:, 0],
        by_age[:, 0] + critical * (past is None),
        np.array(of_past),
        found[new:, new:].T,
        by_age[:, new:].T + critical * (ages > visits[new:, None]),
    )


def _dormant_cracks(parts: Population) -> tuple[Array, Array]:
    """The sizes and weights of cracks below the threshold."""
    edges = np.linspace(-Z_LIMIT, parts.z_threshold, 400)
    size = np.interp((edges[1:] + edges[:-1]) / 2, parts.z, parts.size)
    return size, normal_between(edges[:-1], edges[1:])


def _speeds(parts: Population) -> tuple[Array, Array]:
    """The nodes and weights of a rule over the growth constant, as a multiple of its median."""
    if not parts.spread:
        return np.ones(1), np.ones(1)
    step = 0.8 * min(parts.scatter / parts.spread, 1) / (3 if parts.z_threshold > -4 else 1)
    if step < _FINEST / 2 and parts.z_growing.size:
        warn(
            ConvergenceWarning,
            "The initial size hardly scatters, and the order of the load matters. Small "
            "probabilities may be off by 10 %. Give the initial size a larger CV.",
            code="little-scatter",
        )
    z = np.arange(-6, Z_LIMIT, max(step / parts.refinement, _FINEST))
    return np.exp(parts.spread * z), np.exp(-(z**2) / 2) / np.exp(-(z**2) / 2).sum()


def _life_distribution(parts: Population) -> tuple[Array, float, float]:
    """ln P(a new part has less life left), at even steps between two logarithms of that life."""
    lives = np.append(parts.remaining, 0)
    longest = max(lives[0], 1e-100)
    low = np.log(max(lives[max(lives.size - 2, 0)], 1e-12 * min(longest, np.median(lives) or 1)))
    high = max(np.log(longest), low + 1e-9)
    z = np.full(4000, parts.z_critical)
    if parts.z_growing.size:
        z = np.interp(-np.exp(np.linspace(low, high, z.size)), -parts.remaining, parts.z_growing)
        z[-1] = parts.z_growing[0]
    chance = normal_between(np.minimum(z, parts.z_critical), parts.z_critical)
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
    times = np.clip(zones.cycles_at(last, ends), ages[0], ages[-1])

    lives = parts.remaining_at(np.maximum(np.linspace(-Z_LIMIT, 4, 13), parts.z_threshold))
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
