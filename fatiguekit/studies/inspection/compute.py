"""Crack growth, the risk under a schedule of inspections, and the interval for a target."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from scipy import optimize

from fatiguekit.check import Array
from fatiguekit.errors import InputError, RangeWarning, collect_warnings, warn
from fatiguekit.reliability.inspection import (
    CrackedPart,
    InspectionRisk,
    detection_curve,
    inspection_risk,
    longest_interval,
    mean_hazard,
)
from fatiguekit.reliability.inspection.service import Detection
from fatiguekit.studies.context import Context
from fatiguekit.studies.inspection.crack import Measured
from fatiguekit.studies.inspection.part import Peak, new_part, peak, peak_of_a_random_record
from fatiguekit.studies.inspection.sample import Sample, sample
from fatiguekit.studies.inspection.schema import InspectionStudy
from fatiguekit.studies.inspection.timing import timing, warn_of_two_rates, with_rests
from fatiguekit.studies.result import Outcome
from fatiguekit.studies.sections.keys import warn_unused
from fatiguekit.studies.sections.load.either import Repeated


@dataclass(frozen=True, eq=False)
class InspectionOutcome(Outcome):
    """Times are in cycles, of which one unit of the study's time has `rate`."""

    study: InspectionStudy
    load: Repeated
    rate: float
    """It counts the cycles of no range that stand for rests."""
    cycles_per_unit: float
    peak: Peak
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
    rates = timing(study, load)
    exponent = measured.fit.exponent if measured else study.growth.exponent or 0
    paced, stretch = with_rests(study, load, exponent)
    rate = rates.rate * stretch
    life = study.service_life * rate
    breaking = peak(study, load, life - study.age * rate)
    model = study.unit, study.length_unit, study.load, study.mixed, study.crack, study.growth
    of_part = model, study.paths, study.uncertainties, breaking, stretch
    new = context.step("part", of_part, lambda: new_part(study, paced, measured, breaking.stress))
    detection = detection_curve(**study.detection.model_dump())
    part = _with_its_past(study, new, detection, rate)
    if rates.disagrees and rates.own:
        own = new._broken_by(np.array(study.service_life * rates.own * stretch))
        warn_of_two_rates(rates, load, float(own))

    def watched(size: Array) -> Array:
        """Every step of a search asks for it, so a long one can be cancelled here."""
        context.progress(0, "Finding the interval")
        return detection(size)

    def search() -> InspectionRisk | str:
        try:
            return longest_interval(part, watched, life, study.target)
        except InputError as error:
            return str(error)

    of_service = of_part, life, rate, study.past, study.past and study.detection
    cycles = np.linspace(part.age, life, 161)
    uninspected = context.step("uninspected", of_service, lambda: part.failure_probability(cycles))
    best = context.step("interval", (of_service, study.detection, study.target), search)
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

    if higher := peak_of_a_random_record(
        study, load, (study.service_life - study.age) * rates.rate
    ):
        _warn_of_the_peak(study, paced, measured, higher, risk, detection, rate)

    least = study.least_life
    shift = _matching_least_life(part, risk) if least is None else least * rate
    looks = np.append(np.multiply(study.past_inspections, rate), risk.inspections)
    return InspectionOutcome(
        study,
        load,
        rate=rate,
        cycles_per_unit=rates.rate,
        peak=breaking,
        critical_size=part.growth.critical_size,
        median_life=part.growth.life(part.initial_size.median()),
        risk=risk,
        longest=None if isinstance(best, str) else best,
        cycles=cycles,
        uninspected=uninspected,
        least_life=shift,
        shortcut=part._broken_by(cycles - shift, risk.in_order),
        sample=sample(part, detection, looks, life),
        measured=measured,
    )


def _warn_of_the_peak(
    study: InspectionStudy,
    load: Repeated,
    measured: Measured | None,
    higher: float,
    stated: InspectionRisk,
    detection: Detection,
    rate: float,
) -> None:
    """If the service's largest peak, in place of the record's, would double the risk."""
    real = 1.0
    with collect_warnings(), suppress(InputError):
        part = _with_its_past(study, new_part(study, load, measured, higher), detection, rate)
        life, times = stated.cycles[-1], stated.inspections
        even = {"interval": stated.interval} if stated.interval and times.size else {"times": times}
        real = inspection_risk(part, detection, life, **even).failure_probability
    if real > max(2 * stated.failure_probability, study.target / 10):
        warn(
            RangeWarning,
            f"A random load will exceed the highest stress of its record. With the {higher:.3g} "
            f"{study.unit} expected in the service, the probability would be {real:.2g}. Give "
            "that as crack.peak_stress, unless the record repeats exactly.",
        )


def _with_its_past(
    study: InspectionStudy, new: CrackedPart, detection: Detection, rate: float
) -> CrackedPart:
    if study.past is not None and not study.past.inspections:
        warn_unused(study.past, "past", ["detection"], "without past.inspections")
    if study.past is None or not study.age:
        return new
    if study.past.detection is not None:
        detection = detection_curve(**study.past.detection.model_dump())
    times = np.multiply(study.past.inspections, rate)
    return new.with_nothing_found(detection, times, study.age * rate)


def _matching_least_life(part: CrackedPart, risk: InspectionRisk) -> float:
    """The least life that gives an uninspected part the same risk at the end of its service."""
    life = risk.cycles[-1]

    def excess(least: float) -> float:
        shortcut = part._broken_by(np.array(life - least), risk.in_order)
        return float(np.log((shortcut + 1e-30) / (risk.failure_probability + 1e-30)))

    most = life - part.age
    if not risk.inspections.size or excess(0) <= 0:
        return 0.0
    return float(most if excess(most) >= 0 else optimize.brentq(excess, 0, most, rtol=1e-6))
