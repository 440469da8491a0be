"""Crack growth, the risk under a schedule of inspections, and the interval for a target."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import optimize, special

from fatiguekit._checks import Array
from fatiguekit.damage.cracks import ParisLaw, crack_growth
from fatiguekit.errors import InputError, RangeWarning, warn
from fatiguekit.reliability.distributions import FAMILIES
from fatiguekit.reliability.inspection import (
    CrackedPart,
    Detection,
    InspectionRisk,
    detection_curve,
    inspection_risk,
    longest_interval,
    mean_hazard,
)
from fatiguekit.studies.context import Context
from fatiguekit.studies.inspection.crack import Measured
from fatiguekit.studies.inspection.keys import InspectionStudy
from fatiguekit.studies.result import Outcome
from fatiguekit.studies.sections.load.either import Repeated

_PARTS_DRAWN = 24


@dataclass(frozen=True)
class Sample:
    """Paths of a few cracks, a row each: as served, and as they would go on if not `found`."""

    served_cycles: Array
    served_size: Array
    spared_cycles: Array
    spared_size: Array
    found: NDArray[np.bool_]


@dataclass(frozen=True, eq=False)
class InspectionOutcome(Outcome):
    """Times are in cycles, of which one unit of the study's time has `rate`."""

    study: InspectionStudy
    load: Repeated
    rate: float
    critical_size: float
    median_life: float
    risk: InspectionRisk
    longest: InspectionRisk | None
    cycles: Array
    uninspected: Array
    least_life: float
    shortcut: Array
    sample: Sample
    measured: Measured | None

    @property
    def interval(self) -> float | None:
        """The one in use, in the study's unit of time. An uneven schedule has none."""
        return self.study.interval or (self.risk.interval and self.risk.interval / self.rate)

    @property
    def uninspected_hazard(self) -> Array:
        return mean_hazard(self.cycles, self.uninspected)


def compute(study: InspectionStudy, context: Context) -> InspectionOutcome:
    load, measured = study.load.read(context, study.unit), None
    if (paths := study.paths) is not None:
        unit = study.length_unit
        measured = context.step("paths", (paths, unit), lambda: paths.measure(context, unit))
    model = study.unit, study.length_unit, study.load, study.crack, study.growth, study.paths
    part = context.step("part", model, lambda: _part(study, load, measured))
    detection = detection_curve(**study.detection.model_dump())
    rate = study.cycles_per_unit or 1.0
    life = study.service_life * rate

    def search() -> InspectionRisk | str:
        context.progress(0, "Finding the interval")
        try:
            return longest_interval(part, detection, life, study.target)
        except InputError as error:
            return str(error)

    best = context.step("interval", (model, study.detection, life, study.target), search)
    if study.times is not None:
        risk = inspection_risk(part, detection, life, times=np.multiply(study.times, rate))
    elif study.interval is not None:
        risk = inspection_risk(part, detection, life, interval=study.interval * rate)
    elif isinstance(best, str):
        raise InputError(best)
    else:
        risk = best
    if isinstance(best, str):
        warn(RangeWarning, best)

    cycles = np.linspace(0, life, 161)
    least = study.least_life
    shift = _matching_least_life(part, risk) if least is None else least * rate
    return InspectionOutcome(
        study,
        load,
        rate=rate,
        critical_size=part.growth.critical_size,
        median_life=part.growth.life(part.initial_size.median()),
        risk=risk,
        longest=None if isinstance(best, str) else best,
        cycles=cycles,
        uninspected=part.failure_probability(cycles),
        least_life=shift,
        shortcut=part.failure_probability(cycles, shift),
        sample=_sample(part, detection, risk),
        measured=measured,
    )


def _part(study: InspectionStudy, load: Repeated, measured: Measured | None) -> CrackedPart:
    given, crack = study.growth, study.crack
    c, b, cv = given.coefficient or 0, given.exponent or 0, given.cv or 0
    if measured is not None:
        c, b, cv = measured.fit.coefficient, measured.fit.exponent, measured.fit.coefficient_cv
    law = ParisLaw(c, b, toughness=given.toughness, threshold_range=given.threshold_range)
    growth = crack_growth(
        law, load.acting, crack.geometry_factor(), peak_stress=crack.peak_stress, method=load.method
    )
    size = FAMILIES[crack.distribution](mean=crack.initial_mean, cv=crack.initial_cv)
    if size.median() >= growth.critical_size:
        raise InputError(
            f"The crack is critical from the start: half of all are above {size.median():.3g} "
            f"{study.length_unit}, and the part breaks at {growth.critical_size:.3g}. Lower the "
            f"stress, or check that the toughness is in {study.unit}√{study.length_unit}."
        )
    if crack.geometry != "constant" and crack.width:
        ligament = 1 - growth.critical_size / crack.width * (1 + (crack.geometry == "centre"))
        if ligament < 0.3:
            warn(
                RangeWarning,
                f"The critical crack leaves {ligament:.0%} of the width. The rest may yield "
                "before it fractures, which is not checked here.",
            )
    return CrackedPart(growth, size, cv)


def _matching_least_life(part: CrackedPart, risk: InspectionRisk) -> float:
    """The least life that gives an uninspected part the same risk at the end of its service."""
    life = risk.cycles[-1]

    def excess(least: float) -> float:
        shortcut = part.failure_probability(life, least)
        return float(np.log((shortcut + 1e-30) / (risk.failure_probability + 1e-30)))

    if excess(0) <= 0 or not risk.inspections.size:
        return 0.0
    return float(life if excess(life) >= 0 else optimize.brentq(excess, 0, life, rtol=1e-6))


def _sample(part: CrackedPart, detection: Detection, risk: InspectionRisk) -> Sample:
    """A few parts, always the same ones, to show what the probabilities are made of."""
    random, growth = np.random.default_rng(0), part.growth
    ranks = (random.permutation(_PARTS_DRAWN) + 0.5) / _PARTS_DRAWN
    start = np.clip(part.initial_size.ppf(ranks), growth.size[0], growth.critical_size * (1 - 1e-9))
    speed = np.exp(np.sqrt(np.log1p(part.coefficient_cv**2)) * special.ndtri(np.sort(ranks)))
    breaks = growth.life(start) / speed

    def size_at(cycles: Array) -> Array:
        return np.asarray(growth.size_after(start[:, None], speed[:, None] * cycles))

    # A crack is found at the first inspection where the chance of having missed it all along
    # falls below a number drawn for it.
    missed = np.cumprod(1 - detection(size_at(risk.inspections)), axis=1)
    seen = (missed < random.random((_PARTS_DRAWN, 1))) & (risk.inspections < breaks[:, None])
    found = np.where(seen, risk.inspections, np.inf).min(axis=1, initial=np.inf)
    end = np.minimum(breaks, risk.cycles[-1])
    stop, share = np.minimum(found, end), 1 - np.linspace(1, 0, 20) ** 2
    served, spared = stop[:, None] * share, stop[:, None] + (end - stop)[:, None] * share
    return Sample(served, size_at(served), spared, size_at(spared), np.isfinite(found))
