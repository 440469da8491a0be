"""The life that remains after a recorded usage."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize

from fatiguekit import check
from fatiguekit.check import Values
from fatiguekit.errors import InputError
from fatiguekit.messages import Key
from fatiguekit.reliability.retirement.lives import mean_log_life, warn_of_range
from fatiguekit.reliability.retirement.part import FleetDamage, Part, as_fleet, life_hours
from fatiguekit.reliability.retirement.usage import Fleet, Usage
from fatiguekit.units import stress_factor


class RemainingLife(NamedTuple):
    """The damage done so far, and the hours of life that are left."""

    damage: Values
    """The share of the life under the recorded usage that is spent: for one usage, the Miner sum
    to date of a part with the critical endurance limit."""
    hours: Values


def remaining_life(
    part: Part,
    usage: Usage | Fleet,
    reliability: ArrayLike,
    *,
    flown: Usage | Fleet,
    flown_hours: ArrayLike,
) -> RemainingLife:
    """The `damage` done by `flown_hours` of the recorded usage `flown`, and the `hours` left.

    The hours left are flown under `usage`, and are zero once the damage passes one. The
    reliability is that of the whole life from new: having survived so far earns no credit.
    If both are fleets they have the same shares, and each group goes on from its own record.

    Args:
        part, usage: the Part and its Usage or Fleet, in one unit of load.
        reliability: the share of parts that survive, no unit.
        flown, flown_hours: the recorded Usage or Fleet, and its length in hours.

    >>> import fatiguekit as fk
    >>> from fatiguekit.reliability import retirement
    >>> limit = fk.lognormal(scale=1000, shape=0.1)
    >>> part = Part(coefficient=1e6, exponent=2, threshold=1, endurance_limit=limit)
    >>> usage = Usage([retirement.NormalLoad(1500, 0)], [1], cycles_per_hour=1000)
    >>> left = remaining_life(part, usage, 0.5, flown=usage, flown_hours=1000)
    >>> round(left.damage, 3), round(left.hours)
    (0.25, 3000)
    """
    before, after = _matching_fleets(flown, usage)
    past, future = FleetDamage(part, before), FleetDamage(part, after)
    target, time = check.broadcast(
        reliability=check.probability("reliability", reliability),
        flown_hours=check.non_negative("flown_hours", flown_hours),
    )
    with np.errstate(divide="ignore", over="ignore"):
        damage = time / life_hours(mean_log_life(past, target))
    new = np.asarray(life_hours(mean_log_life(future, target)))
    left = np.array(np.where(damage < 1, new, 0.0) * np.maximum(1 - damage, 0))
    for case in np.ndindex(left.shape):
        if future.groups.size > 1 and time[case] and 0 < left[case] < np.inf:
            given = time[case], new[case], 1 - target[case]
            left[case] = _fleet_hours_left(past, future, *map(float, given))
    ends = np.flatnonzero((left > 0) & (left < np.inf))
    if ends.size:
        riskiest = ends[np.argmax(target.flat[ends])]
        spent, more = time.flat[riskiest], left.flat[riskiest]
        whole = past.followed_by(future, more / (spent + more))
        warn_of_range(whole, np.log(np.array(spent + more)), np.array(1 - target.flat[riskiest]))
    return RemainingLife(check.plain(damage), check.plain(left))


def _fleet_hours_left(
    past: FleetDamage, future: FleetDamage, spent: float, new: float, risk: float
) -> float:
    """The hours left to a fleet that has flown `spent`: at most `new`, a new part's life."""

    def excess(share: float) -> float:
        total = spent + share * new
        whole = past.followed_by(future, share * new / total)
        reached = float(whole.failure_probability(np.log(np.array(total))))
        return float(np.log(max(reached, 1e-300) / risk))

    if excess(1) <= 0:
        return new
    return 0.0 if excess(0) >= 0 else new * float(optimize.brentq(excess, 0, 1, xtol=1e-9))


def _matching_fleets(flown: Usage | Fleet, usage: Usage | Fleet) -> tuple[Fleet, Fleet]:
    """Two fleets of the same groups, in the unit of `usage`."""
    (after, shares), (before, flown_shares) = as_fleet("usage", usage), as_fleet("flown", flown)
    if isinstance(usage, Usage):
        after, shares = after * len(before), flown_shares
    elif isinstance(flown, Usage):
        before *= len(after)
    elif not np.array_equal(flown_shares, shares):
        fault = " must be fleets of the same groups, with the same shares."
        raise InputError(Key("flown"), " and ", Key("usage"), fault, code="conflicting-keys")
    unit = max(each.unit for each in after)
    return Fleet([_in_unit(each, unit) for each in before], shares), Fleet(after, shares)


def _in_unit(flown: Usage, unit: str) -> Usage:
    if not unit or flown.unit.casefold() in ("", unit.casefold()):
        return flown
    factor = stress_factor(flown.unit, unit)
    if factor is None:
        units = Key("flown"), f" is in {flown.unit}, but ", Key("usage"), f" is in {unit}."
        raise InputError(units, " Give both in one.", code="unit-mismatch")
    return flown.scaled(factor)
