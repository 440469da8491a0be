"""The scatter of one part's Miner sum, which Benton's method replaces by its mean.

That is sound where very many cycles share the damage. Where a few large ones do it, an unlucky
part of ordinary strength fails long before the critical one. Here each cycle draws its condition
and its load. The small damages then add up to a normal variable, and the large ones to a compound
Poisson variable, whose distribution comes from a Fourier transform.
"""

import numpy as np
from numpy.typing import NDArray
from scipy import optimize, special

from fatiguekit.cancelling import stop_if_cancelled
from fatiguekit.check import Array
from fatiguekit.errors import RangeWarning, warn
from fatiguekit.reliability.retirement.part import LONGEST, QUANTILES, Service

Rows = NDArray[np.intp]

_MOST_RATIO = 1.5
"""A risk that the scatter multiplies by more than this is warned of."""
_LEAST_LOSS = 0.02
"""Unless it shortens the life by less than this share."""
_LEAST_RISK = 1e-12
"""The transform's rounding hides smaller ones."""
_STEPS = 1024
"""Of the lattice of damage, from zero to one."""
_LARGE = 4 / _STEPS
_DAMPING = np.exp(-3.0 * np.arange(4 * _STEPS) / _STEPS)
"""Keeps sums past the transform's period from wrapping round."""
_LOAD_EDGES = np.arange(-6, 11, 0.02)
_LOAD_BINS = 2048
_STRENGTH_EDGES = np.arange(-8, 6.1, 0.25)
_NEAR = np.geomspace(1e-3, 0.5, 12)
_MOST_USAGES = 10


def miner_sum_cv(service: Service, limit: float, life: float, row: int = 0) -> float:
    """The CV of the Miner sum after `life` hours, from the damage's second moment: b(w0, 2m)."""
    first, second = (
        np.logaddexp.reduce(service.log_damage(np.array(limit), row, power)) for power in (1, 2)
    )
    if first < -LONGEST or not 0 < life < np.inf:
        return 0.0
    per_hour = np.exp(min(second - 2 * first, LONGEST)) - 1 / service.table[3, row].sum()
    return float(np.sqrt(max(per_hour, 0) / life))


def scattered_probability(service: Service, log_life: float) -> float:
    """The share of the fleet whose own Miner sum reaches one within that life."""
    stop_if_cancelled()
    return float(service.weights @ _by_usage(service, log_life, service.rows))


def scattered_log_life(service: Service, probability: float, start: float) -> float:
    """ln of the life with that failure probability. `start` is the life by the mean damage."""

    def excess(log_life: float) -> float:
        return float(np.log(max(scattered_probability(service, log_life), 1e-300) / probability))

    if start >= LONGEST:
        return start
    one_cycle = -np.log(service.table[3].sum(axis=1).max())
    direction = -1.0 if excess(start) > 0 else 1.0
    near = start
    for step in 0.1 * 4.0 ** np.arange(8):
        far = max(start + direction * step, one_cycle)
        if direction * excess(far) > 0:
            return float(optimize.brentq(excess, near, far, xtol=1e-4))
        if far == one_cycle:
            break
        near = far
    return direction * np.inf


def real_risk(service: Service, log_life: float, stated: float) -> float | None:
    """The risk with the scatter, if that is far above the one `stated` by the mean damage."""
    if not _in_doubt(service, np.array([log_life]), np.array([stated]))[0]:
        return None
    if _is_steady(service, log_life, max(stated, _LEAST_RISK)):
        return None
    order = np.argsort(-service.critical_limits(np.array(log_life)))
    rows, weights = _stand_ins(order, service.weights[order])
    real = float(weights @ _by_usage(service, log_life, rows))
    if real <= _MOST_RATIO * max(stated, _LEAST_RISK):
        return None
    return real if weights @ _by_usage(service, log_life - _LEAST_LOSS, rows) > stated else None


def warn_of_scatter(service: Service, log_life: Array, probability: Array) -> None:
    """Of many lives in doubt, those of the least, the middle and the most risk are checked."""
    lives, stated = log_life.ravel(), probability.ravel()
    (doubtful,) = _in_doubt(service, lives, stated).nonzero()
    if not doubtful.size:
        return
    doubtful = doubtful[np.argsort(stated[doubtful])]
    for case in dict.fromkeys(doubtful[[0, doubtful.size // 2, -1]]):
        if real := real_risk(service, lives[case], stated[case]):
            limits, life = service.critical_limits(np.array(lives[case])), np.exp(lives[case])
            limit = np.clip(limits.max(), *service.limit_at(np.array([-7.0, 0.0])))
            cv = miner_sum_cv(service, limit, life, int(limits.argmax()))
            warn(
                RangeWarning,
                f"The probability of failure by {life:.4g} h is about {real:.2g}, not "
                f"{stated[case]:.2g}. The method takes each part's Miner sum at its mean, but too "
                f"few cycles share the damage for that: the sum has a CV of {cv:.2g}. In Python, "
                "load_scatter=True counts that scatter.",
            )
            return


def _stand_ins(order: Rows, weights: Array) -> tuple[Rows, Array]:
    """Of many usages, harshest first: the middle one of each of ten ever larger runs."""
    if order.size <= _MOST_USAGES:
        return order, weights
    edges = np.unique(np.geomspace(1, order.size + 1, _MOST_USAGES + 1).round().astype(int)) - 1
    return order[(edges[:-1] + edges[1:] - 1) // 2], np.add.reduceat(weights, edges[:-1])


def _in_doubt(service: Service, log_life: Array, probability: Array) -> Array:
    """A quick test, which clears nearly every real spectrum: is any large cycle to be feared?"""
    risk = np.maximum(probability, _LEAST_RISK)
    largest = np.interp(special.ndtri(risk), QUANTILES, service.part._tolerance.small_load)
    doubtful = service.exceedances(largest) > 0.1 * risk * np.exp(-log_life)
    if doubtful.any():
        doubtful &= (probability < 0.5) & (np.abs(log_life) < LONGEST)
    return np.asarray(doubtful)


def _is_steady(service: Service, log_life: float, risk: float) -> bool:
    """A finer test: the sum's deviation is hidden, and no one cycle is likely to exceed it."""
    limit, deviation, _, large = (
        np.interp(special.ndtri([risk]), QUANTILES, column) for column in service.part._tolerance
    )
    squares = np.logaddexp.reduce(service.log_damage(limit, service.rows, 2), axis=-1)
    return bool(
        np.exp(min(squares.max() + log_life, 0)) < deviation[0] ** 2
        and service.exceedances(large)[0] < 0.1 * risk * np.exp(-log_life)
    )


def _by_usage(service: Service, log_life: float, rows: Rows) -> Array:
    """Over cells of strength, which are packed about the critical one and have it as an edge."""
    stop_if_cancelled()
    with np.errstate(over="ignore"):
        by_mean = service.part.endurance_limit.cdf(service.critical_limits(np.array(log_life)))
    found = np.empty(rows.size)
    for index, row in enumerate(rows):
        critical = np.clip(special.ndtri(by_mean[row]), -9, 6)
        inner = np.unique([*_STRENGTH_EDGES, critical, *(critical - _NEAR), *(critical + _NEAR)])
        z, share = _cells(inner)
        found[index] = share @ _reaches_one(service, row, service.limit_at(z), np.exp(log_life))
    return np.minimum(found, 1)


def _cells(inner: Array) -> tuple[Array, Array]:
    """The middle and the probability of each cell of a standard normal variable."""
    low, high = np.append(-np.inf, inner), np.append(inner, np.inf)
    share = np.where(
        low < 0, special.ndtr(high) - special.ndtr(low), special.ndtr(-low) - special.ndtr(-high)
    )
    return np.array([inner[0] - 0.1, *(inner[1:] + inner[:-1]) / 2, inner[-1] + 0.1]), share


def _amplitudes(service: Service, row: int) -> tuple[Array, Array]:
    """A usage as narrow classes of amplitude, and the cycles an hour in each."""
    origin, scale, slope, cycles = service.table[:, row, :, None]
    z, share = _cells(_LOAD_EDGES)
    weibull = (-special.log_ndtr(-z)) ** (1 / np.where(slope > 0, slope, 1))
    amplitude, rate = origin + scale * np.where(slope > 0, weibull, z), cycles * share
    kept = (amplitude > 0) & (rate > 0)
    amplitude, rate = amplitude[kept], rate[kept]
    if not amplitude.size:
        return amplitude, rate
    # Classes widen with the amplitude's logarithm, down to a hundredth of the median strength.
    level = np.arcsinh(100 * amplitude / service.part.endurance_limit.median())
    which = (_LOAD_BINS * level / level.max()).astype(int)
    total, moment = np.bincount(which, rate), np.bincount(which, rate * amplitude)
    return moment[total > 0] / total[total > 0], total[total > 0].astype(float)


def _reaches_one(service: Service, row: int, limit: Array, life: float) -> Array:
    """The chance that the Miner sum reaches one within `life`, at each endurance limit."""
    part, (amplitude, rate) = service.part, _amplitudes(service, row)
    with np.errstate(over="ignore"):
        excess = np.maximum(amplitude / limit[:, None] - part.threshold, 0)
        damage = np.minimum(excess**part.exponent / part.coefficient, 1)
    count = np.minimum(rate * life, 1e100)
    small = np.where(damage < _LARGE, damage, 0)
    mean = small @ count
    # The number of cycles is fixed, which takes (Σ damage)² / cycles from a Poisson variance.
    variance = small**2 @ count - mean**2 / (life * service.table[3, row].sum())
    deviation = np.sqrt(np.maximum(variance, 1e-30))

    # Each large damage is shared between its two neighbours on the lattice, which keeps its mean.
    case, kind = np.nonzero((damage >= _LARGE) & (damage < 1))
    place, upper = np.divmod(damage[case, kind] * _STEPS, 1)
    at, size = case * _DAMPING.size + place.astype(int), limit.size * _DAMPING.size
    lattice = np.bincount(at, count[kind] * (1 - upper), size)
    lattice = (lattice + np.bincount(at + 1, count[kind] * upper, size)).reshape(limit.size, -1)
    large = np.where(damage >= _LARGE, count, 0.0).sum(axis=1)
    transform = np.exp(np.fft.rfft(lattice * _DAMPING) - large[:, None])
    below_one = np.fft.irfft(transform)[:, :_STEPS] / _DAMPING[:_STEPS]
    tipped = special.ndtr((np.arange(_STEPS) / _STEPS + mean[:, None] - 1) / deviation[:, None])
    # One or more large damages must come for the sum of them to pass one: that bounds rounding.
    past_one = np.clip(1 - below_one.sum(axis=1), 0, -np.expm1(-large))
    return np.asarray(np.clip(past_one + (below_one * tipped).sum(axis=1), 0, 1))
