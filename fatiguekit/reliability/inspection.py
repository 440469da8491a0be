"""The probability of fracture under scheduled inspection, where a part found cracked is renewed.

This is the first recommendation of Lukens (1983, chapter VII). Times are in cycles. The
probabilities come from quadrature and the renewal equation, with no sampling.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache, cached_property
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize, special

from fatiguekit import _checks as check
from fatiguekit import limits
from fatiguekit._checks import Array, Distribution, Values
from fatiguekit.damage.cracks import CrackGrowth
from fatiguekit.errors import InputError
from fatiguekit.reliability._one_part import Inspector, Population

__all__ = [
    "CrackedPart",
    "InspectionRisk",
    "detection_curve",
    "inspection_risk",
    "longest_interval",
]

Detection = Callable[[Array], Array]
SMALLEST_TARGET = 1e-12


def detection_curve(
    a50: float, a90: float, form: Literal["lognormal", "log-logistic"] = "lognormal"
) -> Detection:
    """The probability of detection (POD) against size: 50 % at `a50` and 90 % at `a90`.

    The log-logistic form misses large cracks far more often, and it is they that break parts.

    >>> detection_curve(2, 5)(np.array([2, 5])).round(6).tolist()
    [0.5, 0.9]
    """
    median, reliable = check.one_positive("a50", a50), check.one_positive("a90", a90)
    if reliable <= median:
        raise InputError(f"a90 must be above a50, {median:g}, but is {reliable:g}.")
    normal = check.choice("form", form, ("lognormal", "log-logistic")) == "lognormal"
    curve, inverse = (special.ndtr, special.ndtri) if normal else (special.expit, special.logit)
    slope = inverse(0.9) / np.log(reliable / median)
    return lambda size: check.plain(curve(slope * np.log(check.positive("size", size) / median)))


@dataclass(frozen=True, eq=False)
class CrackedPart:
    """A part whose crack has a random `initial_size`, a frozen `scipy.stats` distribution.

    Its growth constant is log-normal with CV `coefficient_cv`, about the median that `growth` was
    made with. Each part keeps its own constant for life.
    """

    growth: CrackGrowth
    initial_size: Distribution
    coefficient_cv: float = 0.0

    def __post_init__(self) -> None:
        check.scalar("coefficient_cv", check.between("coefficient_cv", self.coefficient_cv, 0, 3))
        if not hasattr(self.initial_size, "isf"):
            raise InputError("initial_size must be a distribution: lognormal(mean=..., cv=...).")
        self.growth.life(check.one_positive("initial_size", self.initial_size.median()))

    @cached_property
    def _population(self) -> Population:
        return Population(self.growth, self.initial_size, self.coefficient_cv)

    def failure_probability(self, cycles: ArrayLike, least_life: float = 0.0) -> Values:
        """The probability of fracture within `cycles`, with no inspection.

        `least_life` is added to every life. That is the shortcut by which Lukens proposed to
        allow for inspection; it needs `inspection_risk` to say how much to add.
        """
        age = check.non_negative("cycles", cycles) - check.one_non_negative(
            "least_life", least_life
        )
        broken = self._population.broken_by(np.maximum(age, 0).ravel()).reshape(age.shape)
        return check.plain(np.where(age < 0, 0.0, np.minimum(broken, 1)))


@dataclass(frozen=True, eq=False)
class InspectionRisk:
    """The risk over a service life, of a part and all those that replace it.

    `probability` is that of fracture by each of `cycles`. `hazard` is per cycle, as the mean from
    each of `cycles` to the next. `repairs` is the chance of a repair at each of `inspections`.
    `interval` is None for an uneven schedule.
    """

    failure_probability: float
    expected_repairs: float
    interval: float | None
    inspections: Array = field(repr=False)
    repairs: Array = field(repr=False)
    cycles: Array = field(repr=False)
    probability: Array = field(repr=False)

    @property
    def hazard(self) -> Array:
        return mean_hazard(self.cycles, self.probability)


def mean_hazard(cycles: Array, probability: Array) -> Array:
    """The hazard from each of `cycles` to the next. It ends once under one in a billion survive."""
    lasting = probability < 1 - 1e-9
    return np.asarray(-np.diff(np.log1p(-probability[lasting])) / np.diff(cycles[lasting]))


def inspection_risk(
    part: CrackedPart,
    detection: Detection,
    service_life: float,
    *,
    interval: float | None = None,
    times: ArrayLike | None = None,
) -> InspectionRisk:
    """The risk when the part is inspected at every `interval`, or at the given `times`.

    Each inspection finds a crack with probability `detection(size)`, whatever earlier ones found.
    A found part is replaced by a new one from the same population. Fracture ends the service.
    """
    life = check.one_positive("service_life", service_life)
    inspector = Inspector(part._population, detection, life)
    if interval is not None and times is None:
        step = check.one_positive("interval", interval)
        limits.refuse_above(
            limits.INSPECTIONS, life / step - 1, "Inspections", "Lengthen the interval."
        )
        return _evenly(inspector, life, step, drawn=True)
    if times is None or interval is not None:
        raise InputError("Give either interval or times.")
    when = check.vector("times", check.positive("times", times))
    check.require("times", when, np.diff(when, prepend=0) > 0, "above the one before it")
    check.require("times", when, when < life, f"within the service life, {life:g}")
    remedy = "Give an equal interval."
    limits.refuse_above(limits.UNEVEN_INSPECTIONS, when.size, "Uneven inspections", remedy)
    return _unevenly(inspector, life, when)


def longest_interval(
    part: CrackedPart, detection: Detection, service_life: float, target: float
) -> InspectionRisk:
    """The risk at the longest equal interval that holds the failure probability to `target`.

    An `interval` equal to the service life means that no inspection is needed. A target that no
    interval reaches raises an InputError.
    """
    life = check.one_positive("service_life", service_life)
    target = check.one_probability("target", target)
    check.between("target", target, SMALLEST_TARGET, 1)
    inspector = Inspector(part._population, detection, life)

    @cache
    def excess(log_periods: float) -> float:
        risk = _evenly(inspector, life, life / np.exp(log_periods), drawn=False)
        return float(np.log(max(risk.failure_probability, 1e-30) / target))

    if (at_once := part.failure_probability(0)) > target:
        raise InputError(
            f"No interval meets the target of {target:g}: a new part has a critical crack with "
            f"probability {at_once:.2g}. Lower the stress or the initial size."
        )
    root = _first_root(excess)
    if root is None:
        least = target * np.exp(excess(np.log(limits.INSPECTIONS)))
        raise InputError(
            f"No interval meets the target of {target:g}: even {limits.INSPECTIONS} inspections "
            f"leave {least:.2g}. Find smaller cracks, or lower the stress or the service life."
        )
    # The drawn curve has a finer rule than the search, and it has the last word.
    for margin in (3e-4 if root else 0, 1e-3, 3e-3, 0.01, 0.03):
        risk = _evenly(inspector, life, life / np.exp(root) * (1 - margin), drawn=True)
        if risk.failure_probability <= target:
            return risk
    raise InputError(f"No interval meets the target of {target:g}, though some come very near it.")


def _first_root(excess: Callable[[float], float]) -> float | None:
    """The least ln(service life / interval) at which `excess` is zero or less."""
    ladder = np.log([1, 3, 8, 20, 50, 140, limits.INSPECTIONS])
    met = next((index for index, x in enumerate(ladder) if excess(x) <= 0), None)
    if not met:
        return None if met is None else 0.0
    root = optimize.brentq(excess, ladder[met - 1], ladder[met], xtol=2e-4)
    # With few inspections it matters where the last one falls, and a longer interval can be safer.
    periods, tried = np.exp(root), [root]
    for x in np.log(np.arange(periods - 0.1, max(periods - 1.5, 1), -0.1)):
        if periods > 12 or (periods > 4 and excess(tried[-1]) > np.log(2)):
            break
        tried.append(x)
    for shorter, x, longer in zip(tried, tried[1:], [*tried[2:], 0.0], strict=False):
        if 0 < excess(x) < min(excess(shorter), excess(longer)):
            options = {"xatol": 1e-3}
            x = optimize.minimize_scalar(excess, bounds=(longer, shorter), options=options).x
        if excess(x) <= 0 < excess(longer):
            root = optimize.brentq(excess, longer, x, xtol=2e-4)
    return float(root)


def _evenly(inspector: Inspector, life: float, interval: float, *, drawn: bool) -> InspectionRisk:
    """Every part meets the same schedule, so one fate serves for all."""
    step = min(interval, life)
    count = max(int(np.ceil(life / step - 1e-9)) - 1, 0)
    last = life / step - count
    shares = np.linspace(0, 1, (max(160 // (count + 1), 4) if drawn else 2) + 1)[1:]
    shares = np.union1d(shares[np.abs(shares - last) > 1e-6], min(last, 1))
    shares = np.append(shares[shares < 1 - 1e-6], 1)
    ages = (np.arange(count + 1)[:, None] + shares) * step
    found, broken = inspector.fate(np.ascontiguousarray(ages[:-1, -1]), ages.ravel())
    births = np.ones(count + 1)
    for k in range(1, count + 1):
        births[k] = births[:k] @ found[:k][::-1]
    by_share = broken.reshape(ages.shape).T
    probability = np.transpose([np.convolve(births, row)[: count + 1] for row in by_share])
    served = np.sum(ages <= life + 2e-6 * step)
    cycles = np.append(ages.ravel()[: served - 1], life)
    return _risk(interval, ages[:-1, -1], births, cycles, probability.ravel()[:served])


def _unevenly(inspector: Inspector, life: float, times: Array) -> InspectionRisk:
    starts = np.append(0, times)
    cycles = np.linspace(starts, np.append(times, life), max(160 // starts.size, 4) + 1)[1:].T
    births, probability = np.eye(starts.size)[0], np.zeros(cycles.shape)
    for k, born in enumerate(starts):
        found, broken = inspector.fate(times[k:] - born, cycles[k:].ravel() - born)
        births[k + 1 :] += births[k] * found
        probability[k:] += births[k] * broken.reshape(cycles[k:].shape)
    return _risk(None, times, births, cycles.ravel(), probability.ravel())


def _risk(
    interval: float | None, times: Array, births: Array, cycles: Array, probability: Array
) -> InspectionRisk:
    probability = np.minimum(np.maximum.accumulate(np.append(0, probability)), 1)
    return InspectionRisk(
        failure_probability=float(probability[-1]),
        expected_repairs=float(births[1:].sum()),
        interval=interval and float(interval),
        inspections=times,
        repairs=births[1:],
        cycles=np.append(0, cycles),
        probability=probability,
    )
