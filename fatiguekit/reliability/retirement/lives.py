"""Lives and failure probabilities.

Damage falls as the endurance limit E rises. So at any life one critical E gives a Miner sum of
one, and the parts that have failed are those with a lower E.
"""

from __future__ import annotations

from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import special
from scipy.optimize.elementwise import find_root

from fatiguekit import check
from fatiguekit.check import Array, Values
from fatiguekit.errors import InputError, RangeWarning, warn
from fatiguekit.messages import Key, Wording
from fatiguekit.reliability.retirement.part import MAX_LOG_LIFE, FleetDamage, Part, life_hours
from fatiguekit.reliability.retirement.scatter import (
    scattered_log_life,
    scattered_probability,
    warn_of_scatter,
)
from fatiguekit.reliability.retirement.usage import Fleet, Usage

_MIN_CYCLES = 1000
_SCAN = np.concatenate([[-37.0, -25, -18, -14, -11], np.arange(-9, 0, 0.25), [0, 0.5, 1, 2, 4, 8]])
"""The normal quantiles of E between which an allocated life is sought."""
_ACCURACY = {"xatol": 1e-11, "fatol": 1e-11}
_REMEDY = "Take a smaller scatter, or a distribution that stays above zero, such as the Weibull."


def damage_per_cycle(part: Part, usage: Usage, endurance_limit: ArrayLike) -> Array:
    """Each condition's share times its mean damage, at the given endurance limit.

    The conditions are the last axis. Their sum is 1/N: the terms of Benton's Table 3.

    Args:
        part, usage: the Part and one Usage, in one unit of load.
        endurance_limit: in that unit.

    >>> import fatiguekit as fk
    >>> from fatiguekit.reliability import retirement
    >>> limit = fk.lognormal(scale=1000, shape=0.1)
    >>> part = Part(coefficient=1e6, exponent=2, threshold=1, endurance_limit=limit)
    >>> usage = Usage([retirement.NormalLoad(1500, 0)], [1], cycles_per_hour=1000)
    >>> damage_per_cycle(part, usage, 1000).round(12).tolist()
    [2.5e-07]
    """
    limit = check.positive("endurance_limit", endurance_limit)
    check.instance("usage", usage, Usage)
    log_damage = FleetDamage(part, usage).log_damage(limit)
    return np.asarray(np.exp(log_damage) / usage.cycles_per_hour)


def retirement_life(
    part: Part, usage: Usage | Fleet, reliability: ArrayLike, *, load_scatter: bool = False
) -> Values:
    """The hours that the share `reliability` of all parts outlasts.

    Benton takes each part's Miner sum at its mean, which warns where a few large cycles do the
    damage. `load_scatter` takes the sum's whole distribution instead. It is far slower, and good
    to a few per cent of the risk. The life is then zero if the first cycle is too great a risk.

    Args:
        part, usage: the Part and its Usage or Fleet, in one unit of load.
        reliability: the share of parts that survive, no unit.
        load_scatter: allow for the scatter of each part's Miner sum.

    >>> from scipy.stats import norm
    >>> from fatiguekit.reliability.retirement import NormalLoad
    >>> part = Part(coefficient=640000, exponent=2, threshold=0.92, endurance_limit=norm(1000, 100))
    >>> usage = Usage([NormalLoad(1420, 0)], [1], cycles_per_hour=1000)
    >>> round(retirement_life(part, usage, 0.5), 6)
    2560.0
    """
    model = FleetDamage(part, usage)
    target = check.probability("reliability", reliability)
    log_life = mean_log_life(model, target)
    if load_scatter:
        solve = np.vectorize(partial(scattered_log_life, model), otypes=[float])
        log_life = solve(1 - target, log_life)
    warn_of_range(model, log_life, 1 - target, by_mean=not load_scatter)
    return life_hours(log_life)


def mean_log_life(model: FleetDamage, reliability: Array) -> Array:
    """ln of the life by the mean damage, without warnings."""
    each = model.log_life(_critical_limit(model.part, reliability)[..., None], model.groups)
    if model.groups.size == 1:
        return each[..., 0]

    def excess(log_life: Array, risk: Array) -> Array:
        return np.asarray(np.log(np.maximum(model.failure_probability(log_life), 1e-300) / risk))

    # A mixed fleet's life lies between the least and the greatest of its groups' own.
    low, high = each.min(axis=-1), each.max(axis=-1)
    found = find_root(excess, (low, high), args=(1 - reliability,), tolerances=_ACCURACY)
    at_an_end = np.where(found.f_bracket[0] >= 0, low, high)
    return np.asarray(np.where(found.success, found.x, at_an_end))


def failure_probability(
    part: Part, usage: Usage | Fleet, life: ArrayLike, *, load_scatter: bool = False
) -> Values:
    """The share of parts that fail within `life` hours. The reliability is one less this.

    `load_scatter` is as in `retirement_life`.

    Args:
        part, usage: the Part and its Usage or Fleet, in one unit of load.
        life: in hours.
        load_scatter: allow for the scatter of each part's Miner sum.

    >>> import fatiguekit as fk
    >>> from fatiguekit.reliability import retirement
    >>> limit = fk.lognormal(scale=1000, shape=0.1)
    >>> part = Part(coefficient=1e6, exponent=2, threshold=1, endurance_limit=limit)
    >>> usage = Usage([retirement.NormalLoad(1500, 0)], [1], cycles_per_hour=1000)
    >>> round(failure_probability(part, usage, 4000), 6)
    0.5
    """
    model, log_life = FleetDamage(part, usage), np.log(check.positive("life", life))
    if load_scatter:
        each = np.vectorize(partial(scattered_probability, model), otypes=[float])
        probability = each(log_life)
    else:
        probability = model.failure_probability(log_life)
    warn_of_range(model, log_life, probability, by_mean=not load_scatter)
    return check.plain(probability)


def allocated_life(
    part: Part, usage: Usage | Fleet, system_rate: ArrayLike, critical_parts: ArrayLike = 1
) -> Values:
    """The life T at which (1 − R)/T rises to `system_rate`/`critical_parts`.

    `system_rate` is the failures an hour allowed to the whole system, such as 1e-7. The life is
    infinite if the part never exceeds its share of that.

    Args:
        part, usage: the Part and its Usage or Fleet, in one unit of load.
        system_rate: failures per hour.
        critical_parts: how many share that rate, no unit.

    >>> import fatiguekit as fk
    >>> from fatiguekit.reliability import retirement
    >>> limit = fk.lognormal(scale=1000, shape=0.1)
    >>> part = Part(coefficient=1e6, exponent=2, threshold=1, endurance_limit=limit)
    >>> usage = Usage([retirement.NormalLoad(1500, 0)], [1], cycles_per_hour=1000)
    >>> round(allocated_life(part, usage, 1e-7, critical_parts=100), -1)
    480.0
    """
    rate, count = check.broadcast(
        system_rate=check.positive("system_rate", system_rate),
        critical_parts=check.whole("critical_parts", critical_parts),
    )
    allowed = check.positive("system_rate over critical_parts", rate / count).ravel()
    lives = lives_at_rates(FleetDamage(part, usage), allowed)
    if np.isnan(lives).any():
        raise InputError(unreachable_rate_message(allowed[np.isnan(lives)][0]), code="no-solution")
    return check.plain(lives.reshape(rate.shape))


def unreachable_rate_message(rate: float) -> Wording:
    return (
        f"No retirement life keeps the failure rate within {rate:.3g} an hour, which is ",
        (Key("system_rate"), " over ", Key("critical_parts"), ": the weakest parts fail too soon."),
        (" Lower the loads, or the scatter of ", Key("endurance_limit"), "."),
    )


def lives_at_rates(model: FleetDamage, allowed: Array) -> Array:
    """The allocated life for each of a list of failure rates, and NaN where there is none."""
    log_allowed = np.log(allowed)

    def log_life_and_risk(x: Array) -> tuple[Array, Array]:
        """ln T and ln(1 − R). For one usage x is the normal quantile, which needs no inverse."""
        if model.groups.size == 1:
            return model.log_life(model.limit_at(x)), special.log_ndtr(x)
        return x, np.log(np.maximum(model.failure_probability(x), 1e-300))

    def excess(x: Array, log_allowed: Array) -> Array:
        log_life, log_probability = log_life_and_risk(x)
        return np.asarray(np.arcsinh(log_probability - log_life - log_allowed))

    scan = _SCAN if model.groups.size == 1 else _lives_to_scan(model)
    log_life, log_probability = log_life_and_risk(scan)
    within = log_probability - log_life <= log_allowed[:, None]
    leaves = within[:, :-1] & ~within[:, 1:]
    rises, cells = leaves.any(axis=1), leaves.argmax(axis=1)
    # A strength that reaches to zero puts the rate above any limit at the very first instants.
    # If the rate never rises again, that is passed over only within one hour's allowance.
    harmless = within[:, -1] & np.all(within | (log_probability <= log_allowed[:, None]), axis=1)
    result = np.where(harmless, MAX_LOG_LIFE, np.nan)
    if rises.any():
        ends = scan[cells[rises]], scan[cells[rises] + 1]
        found = find_root(excess, ends, args=(log_allowed[rises],), tolerances=_ACCURACY)
        result[rises], reached = log_life_and_risk(found.x)
        warn_of_range(model, result[rises], np.exp(reached))
    return np.asarray(life_hours(result))


class CriticalParts(NamedTuple):
    """Each group's critical endurance limit and failure probability, at one life."""

    limits: Array
    probabilities: Array
    governing: int
    """The index of the group that has the most failures."""
    damage_shares: Array
    """Each condition's share of the damage to that group's critical part; zeros if it has none."""


def critical_parts(model: FleetDamage, reliability: float, life: float) -> CriticalParts:
    """The weakest parts that survive `life`, the retirement life at that `reliability`."""
    limits = np.full(model.groups.size, _critical_limit(model.part, np.array(reliability)))
    if model.groups.size > 1 and 0 < life < np.inf:
        limits = model.critical_limits(np.log(np.array(life)))
    probabilities = model.part.endurance_limit.cdf(limits)
    group = int(np.argmax(model.weights * probabilities))
    strongest = model.limit_at(np.array(8.3))
    log_damage = model.log_damage(np.minimum(limits[group], strongest), group)
    harmless = log_damage.max() < -MAX_LOG_LIFE
    shares = np.zeros(log_damage.size) if harmless else special.softmax(log_damage)
    return CriticalParts(limits, probabilities, group, shares)


def failure_curve(model: FleetDamage, z: Array) -> tuple[Array, Array]:
    """Rising lives and their failure probabilities, for a plot, at about the normal quantiles z."""
    each = model.log_life(model.limit_at(z)[:, None], model.groups)
    if model.groups.size == 1:
        return np.exp(each[:, 0]), special.ndtr(z)
    # Each usage's curve is known at its own lives, and smooth in between.
    log_life = np.unique(each)
    quantiles = [np.interp(log_life, own, z, left=-np.inf) for own in each.T]
    return np.exp(log_life), model.weights @ special.ndtr(quantiles)


def _critical_limit(part: Part, reliability: Array) -> Array:
    """The endurance limit that the share `reliability` of all parts exceeds."""
    limit = np.asarray(part.endurance_limit.isf(reliability))
    if not np.all(limit > 0):
        raise InputError(
            ("No life reaches a ", Key("reliability"), f" of {reliability.max():.15g}: "),
            (_no_strength_message(part), f". {_REMEDY}"),
            code="no-solution",
        )
    return limit


def _no_strength_message(part: Part) -> Wording:
    chance = part._chance_of_no_strength
    return Key("endurance_limit"), f" is zero or less with probability {chance:.3g}"


def _lives_to_scan(model: FleetDamage) -> Array:
    """ln of the lives at which to seek a rate: those of up to five groups, harsh to mild."""
    order = np.argsort(model.log_life(model.limit_at(np.array(-3.0)), model.groups))
    groups = order[np.unique(np.linspace(0, order.size - 1, 5).round().astype(int))]
    lives = model.log_life(model.limit_at(_SCAN)[:, None], groups)
    return np.unique(np.append(lives, lives.min() - 1))


def warn_of_range(
    model: FleetDamage, log_life: Array, probability: Array, *, by_mean: bool = True
) -> None:
    """Warn of lives for which the method does not hold. `by_mean` if they ignore load scatter."""
    if np.any(log_life < np.log(_MIN_CYCLES / model.cycles_per_hour.min())):
        warn(
            RangeWarning,
            f"A life is under {_MIN_CYCLES:,} cycles. The method is for high-cycle fatigue, "
            "and does not hold for so few. Check the loads against the static strength.",
            code="low-cycle-life",
        )
    elif by_mean:
        warn_of_scatter(model, log_life, probability)
    no_strength = model.part._chance_of_no_strength
    if no_strength > 0 and np.any(no_strength > 0.01 * probability):
        warn(
            RangeWarning,
            _no_strength_message(model.part),
            f", which is over 1 % of the failure probability. {_REMEDY}",
            code="negative-strength",
        )
