"""Planning inspections: the detection curve, the risk of a schedule, and the longest interval."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize, special

from fatiguekit import check, limits
from fatiguekit.errors import InputError
from fatiguekit.messages import Key
from fatiguekit.reliability.inspection._schedule import Schedule
from fatiguekit.reliability.inspection._single_crack import Detection
from fatiguekit.reliability.inspection.cracked_part import CrackedPart, rising_times
from fatiguekit.reliability.inspection.service import InspectedService, InspectionRisk

SMALLEST_TARGET = 1e-12


def detection_curve(
    a50: float, a90: float, form: Literal["lognormal", "log-logistic"] = "lognormal"
) -> Detection:
    """The probability of detection (POD) against size: 50 % at `a50` and 90 % at `a90`.

    The log-logistic form misses large cracks far more often, and it is they that break parts.

    Args:
        a50, a90: crack sizes, in the growth law's unit of length.
        form: "lognormal" or "log-logistic".

    >>> detection_curve(2, 5)(np.array([2, 5])).round(6).tolist()
    [0.5, 0.9]
    """
    median, reliable = check.one_positive("a50", a50), check.one_positive("a90", a90)
    if reliable <= median:
        values = f", {median:g}, but is {reliable:g}."
        raise InputError(Key("a90"), " must be above ", Key("a50"), values, code="out-of-range")
    normal = check.choice("form", form, ("lognormal", "log-logistic")) == "lognormal"
    curve, inverse = (special.ndtr, special.ndtri) if normal else (special.expit, special.logit)
    slope = inverse(0.9) / np.log(reliable / median)
    return lambda size: check.plain(curve(slope * np.log(check.positive("size", size) / median)))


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
    A found part is replaced by a new one from the same population, which takes up the load where
    it then stands. Fracture ends the service. `service_life` and `times` count from new, and the
    intervals from the part's `age`.

    Args:
        part: a CrackedPart.
        detection: the probability of detection against size, as from `detection_curve`.
        service_life: from new, in cycles.
        interval, times: in cycles; give one.

    >>> import fatiguekit as fk
    >>> from fatiguekit.damage.cracks import ParisLaw, crack_growth
    >>> growth = crack_growth(ParisLaw(5e-13, 3, toughness=2000), fk.Cycles.from_amplitudes(50))
    >>> part = CrackedPart(growth, fk.lognormal(mean=0.5, cv=0.5))
    >>> found = inspection_risk(part, detection_curve(2, 5), 8e5, interval=3e5)
    >>> f"{found.failure_probability:.0e}"
    '1e-03'
    """
    service = _checked_service(part, detection, service_life)
    start, life = service.start, service.end
    if interval is not None and times is None:
        step = check.one_positive("interval", interval)
        remedy = "Lengthen ", Key("interval"), "."
        limits.refuse_above(limits.INSPECTIONS, (life - start) / step - 1, "Inspections", remedy)
        return service.risk(Schedule.even(start, life, step, for_plot=True))
    if times is None or interval is not None:
        code = "missing-key" if times is None else "conflicting-keys"
        raise InputError("Give either ", Key("interval"), " or ", Key("times"), ".", code=code)
    remedy = "Give ", Key("interval"), " instead."
    when = rising_times(times, limits.UNEVEN_INSPECTIONS, "Uneven inspections", remedy)
    check.require("times", when, when < life, f"within the service life, {life:g}")
    check.require("times", when, when > start, f"after the part's age, {start:g}")
    return service.risk(Schedule.uneven(start, life, when))


def longest_interval(
    part: CrackedPart, detection: Detection, service_life: float, target: float
) -> InspectionRisk:
    """The risk at the longest equal interval that holds the failure probability to `target`.

    An `interval` equal to the service that is left means that no inspection is needed. A target
    that no interval reaches raises an InputError.

    Args:
        part: a CrackedPart.
        detection: the probability of detection against size, as from `detection_curve`.
        service_life: from new, in cycles.
        target: the failure probability allowed in the service, no unit.

    >>> import fatiguekit as fk
    >>> from fatiguekit.damage.cracks import ParisLaw, crack_growth
    >>> growth = crack_growth(ParisLaw(5e-13, 3, toughness=2000), fk.Cycles.from_amplitudes(50))
    >>> part = CrackedPart(growth, fk.lognormal(mean=0.5, cv=0.5))
    >>> round(longest_interval(part, detection_curve(2, 5), 8e5, 1e-3).interval, -4)
    300000.0
    """
    service = _checked_service(part, detection, service_life)
    life = service.end - service.start
    target = check.one_probability("target", target)
    check.between("target", target, SMALLEST_TARGET, 1)

    def risk_at(interval: float, *, for_plot: bool) -> InspectionRisk:
        return service.risk(Schedule.even(service.start, service.end, interval, for_plot=for_plot))

    @cache
    def excess(log_periods: float) -> float:
        risk = risk_at(life / np.exp(log_periods), for_plot=False)
        return float(np.log(max(risk.failure_probability, 1e-30) / target))

    if (at_once := part.failure_probability(0)) > target:
        reason = (
            f": a new part has a critical crack with probability {at_once:.2g}. Lower the stress "
            "or the initial size."
        )
    elif (root := _first_root(excess)) is None:
        least = target * np.exp(excess(np.log(limits.INSPECTIONS)))
        reason = (
            f": even {limits.INSPECTIONS} inspections leave {least:.2g}. Find smaller cracks, or "
            "lower the stress or the service life."
        )
    else:
        # The curve for a plot has a finer rule than the search, so it decides.
        for margin in (3e-4 if root else 0, 1e-3, 3e-3, 0.01, 0.03):
            risk = risk_at(life / np.exp(root) * (1 - margin), for_plot=True)
            if risk.failure_probability <= target:
                return risk
        reason = ", though some come very near it."
    message = f"No interval meets the target of {target:g}{reason}"
    raise InputError(message, code="no-solution", key="target")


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


def _checked_service(
    part: CrackedPart, detection: Detection, service_life: float
) -> InspectedService:
    check.instance("part", part, CrackedPart)
    life = check.one_positive("service_life", service_life)
    if life <= part.age:
        rule = f", {life:g}, must be above the part's age, {part.age:g}."
        raise InputError(Key("service_life"), rule, code="out-of-range")
    part._warn_if_peak_is_low(life)
    return InspectedService(part._populations, part._past, detection, life)
