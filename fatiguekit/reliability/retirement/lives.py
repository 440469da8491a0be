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
from fatiguekit.reliability.retirement.part import LONGEST, Part, Service, hours
from fatiguekit.reliability.retirement.scatter import (
    scattered_log_life,
    scattered_probability,
    warn_of_scatter,
)
from fatiguekit.reliability.retirement.usage import Fleet, Usage

_FEWEST_CYCLES = 1000
_SCAN = np.concatenate([[-37.0, -25, -18, -14, -11], np.arange(-9, 0, 0.25), [0, 0.5, 1, 2, 4, 8]])
_ACCURACY = {"xatol": 1e-11, "fatol": 1e-11}
_POSITIVE = "Take a smaller scatter, or a distribution that stays above zero, such as the Weibull."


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
    if not isinstance(usage, Usage):
        raise InputError(f"usage must be one Usage, not {usage!r:.40}.")
    log_damage = Service(part, usage).log_damage(limit)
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
    service = Service(part, usage)
    target = check.probability("reliability", reliability)
    log_life = mean_log_life(service, target)
    if load_scatter:
        solve = np.vectorize(partial(scattered_log_life, service), otypes=[float])
        log_life = solve(1 - target, log_life)
    warn_of_range(service, log_life, 1 - target, by_mean=not load_scatter)
    return hours(log_life)


def mean_log_life(service: Service, reliability: Array) -> Array:
    """ln of the life by the mean damage, without warnings."""
    each = service.log_life(critical_limit(service.part, reliability)[..., None], service.rows)
    return each[..., 0] if service.rows.size == 1 else _of_mixture(service, each, 1 - reliability)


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
    service, log_life = Service(part, usage), np.log(check.positive("life", life))
    if load_scatter:
        each = np.vectorize(partial(scattered_probability, service), otypes=[float])
        probability = each(log_life)
    else:
        probability = service.probability(log_life)
    warn_of_range(service, log_life, probability, by_mean=not load_scatter)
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
    lives = lives_at_rates(part, usage, allowed)
    if np.isnan(lives).any():
        raise InputError(unreachable(allowed[np.isnan(lives)][0]))
    return check.plain(lives.reshape(rate.shape))


def unreachable(rate: float) -> str:
    return (
        f"No retirement life keeps the failure rate within {rate:.3g} an hour, which is "
        "system_rate over critical_parts: the weakest parts fail too soon. Lower the loads, or the "
        "scatter of endurance_limit."
    )


def lives_at_rates(part: Part, usage: Usage | Fleet, allowed: Array) -> Array:
    """The allocated life for each of a list of failure rates, and NaN where there is none."""
    service, log_allowed = Service(part, usage), np.log(allowed)

    def point(x: Array) -> tuple[Array, Array]:
        """ln T and ln(1 − R). For one usage x is the normal quantile, which needs no inverse."""
        if service.rows.size == 1:
            return service.log_life(service.limit_at(x)), special.log_ndtr(x)
        return x, np.log(np.maximum(service.probability(x), 1e-300))

    def excess(x: Array, log_allowed: Array) -> Array:
        log_life, log_probability = point(x)
        return np.asarray(np.arcsinh(log_probability - log_life - log_allowed))

    scan = _SCAN if service.rows.size == 1 else _lives_to_scan(service)
    log_life, log_probability = point(scan)
    within = log_probability - log_life <= log_allowed[:, None]
    leaves = within[:, :-1] & ~within[:, 1:]
    rises, cells = leaves.any(axis=1), leaves.argmax(axis=1)
    # A strength that reaches to zero puts the rate above any limit at the very first instants.
    # If the rate never rises again, that is passed over only within one hour's allowance.
    harmless = within[:, -1] & np.all(within | (log_probability <= log_allowed[:, None]), axis=1)
    result = np.where(harmless, LONGEST, np.nan)
    if rises.any():
        ends = scan[cells[rises]], scan[cells[rises] + 1]
        found = find_root(excess, ends, args=(log_allowed[rises],), tolerances=_ACCURACY)
        result[rises], reached = point(found.x)
        warn_of_range(service, result[rises], np.exp(reached))
    return np.asarray(hours(result))


class Critical(NamedTuple):
    """For each usage that some of the fleet flies, at one life."""

    limits: Array
    probabilities: Array
    governing: int
    """The usage that has the most failures."""
    damage_shares: Array
    """By condition, of that usage's critical part; all zero if it takes no damage."""


def critical_parts(service: Service, reliability: float, life: float) -> Critical:
    limits = np.full(service.rows.size, critical_limit(service.part, np.array(reliability)))
    if service.rows.size > 1 and 0 < life < np.inf:
        limits = service.critical_limits(np.log(np.array(life)))
    probabilities = service.part.endurance_limit.cdf(limits)
    row = int(np.argmax(service.weights * probabilities))
    strongest = service.limit_at(np.array(8.3))
    log_damage = service.log_damage(np.minimum(limits[row], strongest), row)
    harmless = log_damage.max() < -LONGEST
    shares = np.zeros(log_damage.size) if harmless else special.softmax(log_damage)
    return Critical(limits, probabilities, row, shares)


def failure_curve(part: Part, usage: Usage | Fleet, z: Array) -> tuple[Array, Array]:
    """Rising lives and their failure probabilities, for a plot, at about the normal quantiles z."""
    service = Service(part, usage)
    each = service.log_life(service.limit_at(z)[:, None], service.rows)
    if service.rows.size == 1:
        return np.exp(each[:, 0]), special.ndtr(z)
    # Each usage's curve is known at its own lives, and smooth in between.
    log_life = np.unique(each)
    quantiles = [np.interp(log_life, own, z, left=-np.inf) for own in each.T]
    return np.exp(log_life), service.weights @ special.ndtr(quantiles)


def critical_limit(part: Part, reliability: Array) -> Array:
    limit = np.asarray(part.endurance_limit.isf(reliability))
    if not np.all(limit > 0):
        raise InputError(
            f"No life reaches a reliability of {reliability.max():.15g}: endurance_limit is zero "
            f"or less with probability {part._chance_of_no_strength:.3g}. {_POSITIVE}"
        )
    return limit


def _of_mixture(service: Service, each: Array, probability: Array) -> Array:
    """A mixed fleet's life lies between the least and the greatest of its usages' own."""

    def excess(log_life: Array, target: Array) -> Array:
        return np.asarray(np.log(np.maximum(service.probability(log_life), 1e-300) / target))

    low, high = each.min(axis=-1), each.max(axis=-1)
    found = find_root(excess, (low, high), args=(probability,), tolerances=_ACCURACY)
    at_an_end = np.where(found.f_bracket[0] >= 0, low, high)
    return np.asarray(np.where(found.success, found.x, at_an_end))


def _lives_to_scan(service: Service) -> Array:
    """The lives of up to five usages, from the harshest to the mildest."""
    order = np.argsort(service.log_life(service.limit_at(np.array(-3.0)), service.rows))
    rows = order[np.unique(np.linspace(0, order.size - 1, 5).round().astype(int))]
    lives = service.log_life(service.limit_at(_SCAN)[:, None], rows)
    return np.unique(np.append(lives, lives.min() - 1))


def warn_of_range(
    service: Service, log_life: Array, probability: Array, *, by_mean: bool = True
) -> None:
    if np.any(log_life < np.log(_FEWEST_CYCLES / service.table[3].sum(axis=1).min())):
        warn(
            RangeWarning,
            f"A life is under {_FEWEST_CYCLES:,} cycles. The method is for high-cycle fatigue, "
            "and does not hold for so few. Check the loads against the static strength.",
        )
    elif by_mean:
        warn_of_scatter(service, log_life, probability)
    worthless = service.part._chance_of_no_strength
    if worthless > 0 and np.any(worthless > 0.01 * probability):
        warn(
            RangeWarning,
            f"endurance_limit is zero or less with probability {worthless:.3g}, which is over 1 % "
            f"of the failure probability. {_POSITIVE}",
        )
