"""Crack growth, the risk under a schedule of inspections, and the interval for a target."""

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
from scipy import optimize

from fatiguekit.check import Array
from fatiguekit.errors import InputError, RangeWarning, collect_warnings, concerning, report, warn
from fatiguekit.messages import Key, Notice
from fatiguekit.reliability.inspection import (
    CrackedPart,
    InspectionRisk,
    detection_curve,
    inspection_risk,
    longest_interval,
)
from fatiguekit.studies.context import Context
from fatiguekit.studies.inspection.part import (
    PeakStress,
    extrapolated_peak,
    new_part,
    peak_stress,
    with_past,
)
from fatiguekit.studies.inspection.paths import FittedPaths, SamplePaths, fit_paths, sample_paths
from fatiguekit.studies.inspection.schema import InspectionStudy
from fatiguekit.studies.inspection.timing import cycle_rates, warn_if_rates_differ, with_rests
from fatiguekit.studies.result import Outcome
from fatiguekit.studies.sections.load.either import Repeated


@dataclass(frozen=True, eq=False)
class InspectionOutcome(Outcome):
    """The risk and its curves. Times are in cycles, of which a unit of time has `rate`.

    `rate` counts the cycles of no range that stand for rests, and `cycles_per_unit` does not.
    `uninspected` and Lukens' `shortcut` are probabilities of fracture by each of `cycles`.
    """

    study: InspectionStudy
    load: Repeated
    rate: float
    cycles_per_unit: float
    peak: PeakStress
    critical_size: float
    median_life: float
    risk: InspectionRisk
    longest: InspectionRisk | None
    cycles: Array
    uninspected: Array
    least_life: float
    shortcut: Array
    sample: SamplePaths
    fitted: FittedPaths | None

    @property
    def interval(self) -> float | None:
        """The interval in use, in the study's unit of time. An uneven schedule has none."""
        return self.study.interval or (self.risk.interval and self.risk.interval / self.rate)


def compute(study: InspectionStudy, context: Context) -> InspectionOutcome:
    load, fitted = study.load.read(context, study.unit), None
    if (paths := study.paths) is not None:
        unit = study.length_unit
        fitted = context.step("paths", (paths, unit), lambda: fit_paths(paths, context, unit))
    with concerning("detection"):
        detection = detection_curve(**study.detection.model_dump())

    rates = cycle_rates(study, load)
    exponent = fitted.fit.exponent if fitted else study.growth.exponent or 0
    load_inputs = study.unit, study.load, study.mixed, study.time_unit == "cycles", exponent
    paced, stretch = context.step("rests", load_inputs, lambda: with_rests(study, load, exponent))
    rate = rates.in_use * stretch
    life = study.service_life * rate

    with concerning("crack"):
        peak = peak_stress(study, load, life - study.age * rate)
        crack_inputs = study.length_unit, study.crack, study.growth, paths, study.uncertainties
        part_inputs = load_inputs, crack_inputs, peak
        new = context.step("part", part_inputs, lambda: new_part(study, paced, fitted, peak.stress))
    part, span = with_past(study, new, rate), study.service_life * stretch
    warn_if_rates_differ(rates, load, lambda own: float(new._broken_by(np.array(span * own))))
    service_inputs = part_inputs, life, rate, study.past, study.past and study.detection
    cycles = np.linspace(part.age, life, 161)
    with concerning("crack"):
        uninspected = context.step(
            "uninspected", service_inputs, lambda: part.failure_probability(cycles)
        )

    def search() -> InspectionRisk | Notice:
        context.progress(0, "Finding the interval")
        try:
            return longest_interval(part, detection, life, study.target)
        except InputError as error:
            return error.notice

    longest = context.step("interval", (service_inputs, study.detection, study.target), search)
    if study.times is not None:
        risk = inspection_risk(part, detection, life, times=np.multiply(study.times, rate))
    elif study.interval is not None:
        risk = inspection_risk(part, detection, life, interval=study.interval * rate)
    elif isinstance(longest, Notice):
        (refusal := InputError()).restate(longest)
        raise refusal
    else:
        risk = longest
    if isinstance(longest, Notice):
        report(replace(longest, category=RangeWarning, may_hide_risk=True))

    def risk_at_peak(stress: float) -> float:
        """The plan's probability of fracture under another peak stress; 1 if it is refused."""
        even = risk.interval and risk.inspections.size
        schedule = {"interval": risk.interval} if even else {"times": risk.inspections}
        with collect_warnings(), suppress(InputError):
            weaker = with_past(study, new_part(study, paced, fitted, stress), rate)
            return inspection_risk(weaker, detection, life, **schedule).failure_probability
        return 1.0

    served = (study.service_life - study.age) * rates.in_use
    if higher := context.step(
        "peak", service_inputs, lambda: extrapolated_peak(study, load, served)
    ):
        plan_inputs = service_inputs, study.detection, risk.interval, risk.inspections
        real = context.step("risk at peak", plan_inputs, lambda: risk_at_peak(higher))
        _warn_of_higher_peak(study, higher, real, risk.failure_probability)

    least = study.least_life
    shift = _matching_least_life(part, risk) if least is None else least * rate
    inspections = np.append(np.multiply(study.past_inspections, rate), risk.inspections)
    return InspectionOutcome(
        study,
        load,
        rate=rate,
        cycles_per_unit=rates.in_use,
        peak=peak,
        critical_size=part.growth.critical_size,
        median_life=part.growth.life(part.initial_size.median()),
        risk=risk,
        longest=None if isinstance(longest, Notice) else longest,
        cycles=cycles,
        uninspected=uninspected,
        least_life=shift,
        shortcut=part._broken_by(cycles - shift, risk.in_order),
        sample=sample_paths(part, detection, inspections, life),
        fitted=fitted,
    )


def _warn_of_higher_peak(study: InspectionStudy, peak: float, real: float, stated: float) -> None:
    """Warn if the service's largest `peak`, in place of the record's, would double the risk."""
    if real > max(2 * stated, study.target / 10):
        warn(
            RangeWarning,
            f"A random load will exceed the highest stress of its record. With the {peak:.3g} "
            f"{study.unit} expected in the service, the probability would be {real:.2g}. ",
            ("Give that as ", Key("crack.peak_stress"), ", unless the record repeats exactly."),
            code="low-peak-stress",
        )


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
