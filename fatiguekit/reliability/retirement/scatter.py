"""The scatter of one part's Miner sum, which Benton's method replaces by its mean.

That is sound where very many cycles share the damage. Where a few large ones do it, an unlucky
part of ordinary strength fails long before the critical one. Here each cycle draws its condition
and its load. The small damages then add up to a normal variable, and the large ones to a compound
Poisson variable, whose distribution comes from a Fourier transform.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import special

from fatiguekit.cancelling import stop_if_cancelled
from fatiguekit.check import Array
from fatiguekit.errors import RangeWarning, warn
from fatiguekit.messages import Setting
from fatiguekit.numerics.roots import rising_root
from fatiguekit.reliability.retirement.part import MAX_LOG_LIFE, TOLERANCE_QUANTILES, FleetDamage

Indices = NDArray[np.intp]

_MAX_RISK_RATIO = 1.5
_MIN_LIFE_LOSS = 0.02
"""The scatter is warned of if it multiplies the risk by that ratio, and costs this much life."""
_MIN_RISK = 1e-12
"""The smallest risk that the Fourier transform's rounding does not hide."""
_DAMAGE_STEPS = 1024
"""The steps into which damage from zero to one is divided."""
_LARGE_DAMAGE = 4 / _DAMAGE_STEPS
_DAMPING = np.exp(-3.0 * np.arange(4 * _DAMAGE_STEPS) / _DAMAGE_STEPS)
"""The factors that keep sums past the transform's period from wrapping round."""
_LOAD_EDGES = np.arange(-6, 11, 0.02)
_LOAD_BINS = 2048
_STRENGTH_EDGES = np.arange(-8, 6.1, 0.25)
_ABOUT_CRITICAL = np.outer([-1, 0, 1], np.geomspace(1e-3, 0.5, 12))
_MAX_GROUPS = 10


def miner_sum_cv(model: FleetDamage, limit: float, life: float, group: int = 0) -> float:
    """The CV of the Miner sum after `life` hours, from the damage's second moment: b(w0, 2m)."""
    first, second = (
        np.logaddexp.reduce(model.log_damage(np.array(limit), group, power)) for power in (1, 2)
    )
    if first < -MAX_LOG_LIFE or not 0 < life < np.inf:
        return 0.0
    per_hour = np.exp(min(second - 2 * first, MAX_LOG_LIFE)) - 1 / model.cycles_per_hour[group]
    return float(np.sqrt(max(per_hour, 0) / life))


def scattered_probability(model: FleetDamage, log_life: float) -> float:
    """The share of the fleet whose own Miner sum reaches one within that life."""
    return float(model.weights @ _group_risks(model, log_life, model.groups))


def scattered_log_life(model: FleetDamage, probability: float, start: float) -> float:
    """ln of the life with that failure probability. `start` is the life by the mean damage."""

    def excess(log_life: float) -> float:
        return float(np.log(max(scattered_probability(model, log_life), 1e-300) / probability))

    if start >= MAX_LOG_LIFE:
        return start
    one_cycle = -np.log(model.cycles_per_hour.max())
    return rising_root(excess, start, step=0.1, reach=1600, tolerance=1e-4, lowest=one_cycle)


def risk_if_understated(model: FleetDamage, log_life: float, stated: float) -> float | None:
    """The risk with the scatter, if that is far above the one `stated` by the mean damage."""
    if not _has_large_cycles(model, np.array([log_life]), np.array([stated]))[0]:
        return None
    if _is_within_tolerance(model, log_life, max(stated, _MIN_RISK)):
        return None
    order = np.argsort(-model.critical_limits(np.array(log_life)))
    groups, weights = _representatives(order, model.weights[order])
    real = float(weights @ _group_risks(model, log_life, groups))
    if real <= _MAX_RISK_RATIO * max(stated, _MIN_RISK):
        return None
    a_little_sooner = weights @ _group_risks(model, log_life - _MIN_LIFE_LOSS, groups)
    return real if a_little_sooner > stated else None


class ScatterCorrection(NamedTuple):
    """The real risk by the life that the mean damage gives, and the life at the stated risk."""

    probability: float
    life_hours: float


def correction_at(model: FleetDamage, life: float, stated: float) -> ScatterCorrection | None:
    """The correction to a life by the mean damage, or None if its `stated` risk is sound."""
    log_life = float(np.log(max(life, 1e-300)))
    if (real := risk_if_understated(model, log_life, stated)) is None:
        return None
    return ScatterCorrection(real, float(np.exp(scattered_log_life(model, stated, log_life))))


def warn_of_scatter(model: FleetDamage, log_life: Array, probability: Array) -> None:
    """Warn if the mean damage understates a risk. Of many suspect lives, three are checked."""
    lives, stated = log_life.ravel(), probability.ravel()
    (suspect,) = _has_large_cycles(model, lives, stated).nonzero()
    if not suspect.size:
        return
    suspect = suspect[np.argsort(stated[suspect])]
    for case in dict.fromkeys(suspect[[0, suspect.size // 2, -1]]):
        if real := risk_if_understated(model, lives[case], stated[case]):
            limits, life = model.critical_limits(np.array(lives[case])), np.exp(lives[case])
            limit = np.clip(limits.max(), *model.limit_at(np.array([-7.0, 0.0])))
            cv = miner_sum_cv(model, limit, life, int(limits.argmax()))
            warn(
                RangeWarning,
                f"The probability of failure by {life:.4g} h is about {real:.2g}, not "
                f"{stated[case]:.2g}. The method takes each part's Miner sum at its mean, but too "
                f"few cycles share the damage for that: the sum has a CV of {cv:.2g}. ",
                ("In Python, set ", Setting("load_scatter", True), " to count that scatter."),
                code="few-damaging-cycles",
                key="usage",
            )
            return


def _representatives(order: Indices, weights: Array) -> tuple[Indices, Array]:
    """Up to ten groups that stand for all, with their weights. `order` is harshest first.

    Each is the middle one of a run of groups, and the runs grow towards the mild end.
    """
    if order.size <= _MAX_GROUPS:
        return order, weights
    edges = np.unique(np.geomspace(1, order.size + 1, _MAX_GROUPS + 1).round().astype(int)) - 1
    return order[(edges[:-1] + edges[1:] - 1) // 2], np.add.reduceat(weights, edges[:-1])


def _has_large_cycles(model: FleetDamage, log_life: Array, probability: Array) -> Array:
    """True where a large cycle is likely enough to matter. It clears most real spectra quickly."""
    risk = np.maximum(probability, _MIN_RISK)
    small_loads = model.part._scatter_tolerance.small_load
    largest = np.interp(special.ndtri(risk), TOLERANCE_QUANTILES, small_loads)
    suspect = model.exceedances(largest) > 0.1 * risk * np.exp(-log_life)
    if suspect.any():
        suspect &= (probability < 0.5) & (np.abs(log_life) < MAX_LOG_LIFE)
    return np.asarray(suspect)


def _is_within_tolerance(model: FleetDamage, log_life: float, risk: float) -> bool:
    """True if the Miner sum's deviation is tolerable, and no one cycle is likely to exceed it."""
    z, tolerance = special.ndtri([risk]), model.part._scatter_tolerance
    limit, deviation, _, large = (np.interp(z, TOLERANCE_QUANTILES, each) for each in tolerance)
    squares = np.logaddexp.reduce(model.log_damage(limit, model.groups, 2), axis=-1)
    return bool(
        np.exp(min(squares.max() + log_life, 0)) < deviation[0] ** 2
        and model.exceedances(large)[0] < 0.1 * risk * np.exp(-log_life)
    )


def _group_risks(model: FleetDamage, log_life: float, groups: Indices) -> Array:
    """Each group's risk with the scatter, over cells of strength packed about the critical one."""
    stop_if_cancelled()
    with np.errstate(over="ignore"):
        by_mean = model.part.endurance_limit.cdf(model.critical_limits(np.array(log_life)))
    risks = np.empty(groups.size)
    for index, group in enumerate(groups):
        critical = np.clip(special.ndtri(by_mean[group]), -9, 6)
        z, share = _normal_cells(np.union1d(_STRENGTH_EDGES, critical + _ABOUT_CRITICAL))
        risks[index] = share @ _chance_of_failure(model, group, model.limit_at(z), np.exp(log_life))
    return np.minimum(risks, 1)


def _normal_cells(inner: Array) -> tuple[Array, Array]:
    """The middle and the probability of each cell of a standard normal variable."""
    low, high = np.append(-np.inf, inner), np.append(inner, np.inf)
    share = np.where(
        low < 0, special.ndtr(high) - special.ndtr(low), special.ndtr(-low) - special.ndtr(-high)
    )
    return np.array([inner[0] - 0.1, *(inner[1:] + inner[:-1]) / 2, inner[-1] + 0.1]), share


def _load_classes(model: FleetDamage, group: int) -> tuple[Array, Array]:
    """A usage as narrow classes of amplitude, and the cycles an hour in each."""
    origin, scale, slope, cycles = model.parameters[:, group, :, None]
    z, share = _normal_cells(_LOAD_EDGES)
    weibull = (-special.log_ndtr(-z)) ** (1 / np.where(slope > 0, slope, 1))
    amplitude, rate = origin + scale * np.where(slope > 0, weibull, z), cycles * share
    kept = (amplitude > 0) & (rate > 0)
    amplitude, rate = amplitude[kept], rate[kept]
    if not amplitude.size:
        return amplitude, rate
    # Classes widen with the amplitude's logarithm, down to a hundredth of the median strength.
    level = np.arcsinh(100 * amplitude / model.part.endurance_limit.median())
    which = (_LOAD_BINS * level / level.max()).astype(int)
    total, moment = np.bincount(which, rate), np.bincount(which, rate * amplitude)
    return moment[total > 0] / total[total > 0], total[total > 0].astype(float)


def _chance_of_failure(model: FleetDamage, group: int, limit: Array, life: float) -> Array:
    """The chance that the Miner sum reaches one within `life`, at each endurance limit."""
    part, (amplitude, rate) = model.part, _load_classes(model, group)
    with np.errstate(over="ignore"):
        excess = np.maximum(amplitude / limit[:, None] - part.threshold, 0)
        damage = np.minimum(excess**part.exponent / part.coefficient, 1)
    count = np.minimum(rate * life, 1e100)
    small = np.where(damage < _LARGE_DAMAGE, damage, 0)
    mean = small @ count
    # The number of cycles is fixed, which takes (Σ damage)² / cycles from a Poisson variance.
    variance = small**2 @ count - mean**2 / (life * model.cycles_per_hour[group])
    deviation = np.sqrt(np.maximum(variance, 1e-30))

    # Each large damage is shared between its two neighbours on the lattice, which keeps its mean.
    case, level = np.nonzero((damage >= _LARGE_DAMAGE) & (damage < 1))
    place, upper = np.divmod(damage[case, level] * _DAMAGE_STEPS, 1)
    at, size = case * _DAMPING.size + place.astype(int), limit.size * _DAMPING.size
    lattice = np.bincount(at, count[level] * (1 - upper), size)
    lattice = (lattice + np.bincount(at + 1, count[level] * upper, size)).reshape(limit.size, -1)
    large = np.where(damage >= _LARGE_DAMAGE, count, 0.0).sum(axis=1)
    transform = np.exp(np.fft.rfft(lattice * _DAMPING) - large[:, None])
    below_one = np.fft.irfft(transform)[:, :_DAMAGE_STEPS] / _DAMPING[:_DAMAGE_STEPS]
    total = np.arange(_DAMAGE_STEPS) / _DAMAGE_STEPS + mean[:, None]
    tipped = special.ndtr((total - 1) / deviation[:, None])
    # One or more large damages must come for the sum of them to pass one: that bounds rounding.
    past_one = np.clip(1 - below_one.sum(axis=1), 0, -np.expm1(-large))
    return np.asarray(np.clip(past_one + (below_one * tipped).sum(axis=1), 0, 1))
