"""The cracked part that the keys of an inspection study describe."""

from typing import NamedTuple

import numpy as np

from fatiguekit.damage.crack_load import (
    highest_stress,
    in_tension,
    largest_peak,
    warn_if_peak_is_low,
)
from fatiguekit.damage.cracks import ParisLaw, crack_growth
from fatiguekit.errors import InputError, RangeWarning, RecordWarning, concerning, warn
from fatiguekit.loads.cycles import Cycles
from fatiguekit.messages import Key, Wording
from fatiguekit.reliability.distributions import FAMILIES
from fatiguekit.reliability.inspection import CrackedPart, detection_curve
from fatiguekit.studies.inspection.paths import FittedPaths
from fatiguekit.studies.inspection.schema import CrackSection, InspectionStudy
from fatiguekit.studies.sections.keys import warn_unused
from fatiguekit.studies.sections.load import RecordLoad, SpectrumLoad
from fatiguekit.studies.sections.load.either import Repeated

_STRETCHES = 20


class PeakStress(NamedTuple):
    """The stress that the cracked part must withstand, and where it comes from."""

    stress: float
    source: str


def peak_stress(study: InspectionStudy, load: Repeated, cycles: float) -> PeakStress:
    """The peak stress in a service of so many `cycles`: as given, or else the load's."""
    given, form, acting = study.crack.peak_stress, load.load, load.acting
    if given is not None:
        if isinstance(form, SpectrumLoad) and isinstance(acting, Cycles):
            warn_if_peak_is_low(given, form.spectrum, form.mean, cycles)
        return PeakStress(given, "as given")
    found = {}
    if isinstance(form, SpectrumLoad):
        found["the largest expected in the service"] = largest_peak(
            form.spectrum, form.mean, cycles
        )
    if isinstance(acting, Cycles):
        found["the highest in the load"] = highest_stress(acting)
    source = max(found, key=found.__getitem__)
    return PeakStress(in_tension(found[source]), source)


def extrapolated_peak(study: InspectionStudy, load: Repeated, cycles: float) -> float | None:
    """The largest peak that a random record would reach in `cycles`, growing as √ln n.

    It is None for a given peak stress, any other load, a steady record or a short service.
    """
    acting = load.acting
    if study.crack.peak_stress or not isinstance(load.load, RecordLoad):
        return None
    assert isinstance(acting, Cycles)
    count, centre = acting.count.sum(), np.average(acting.mean, weights=acting.range)
    peaks = np.sort(acting.mean + acting.amplitude)[::-1] - centre
    if min(count, peaks.size) < 30 or cycles < 2 * count or peaks[9] > 0.95 * peaks[0]:
        return None
    return float(centre + peaks[0] * np.sqrt(np.log(cycles) / np.log(count)))


def new_part(
    study: InspectionStudy, load: Repeated, fitted: FittedPaths | None, peak: float
) -> CrackedPart:
    """The part as it enters service, which must withstand the stress `peak`."""
    given, crack, form = study.growth, study.crack, load.load
    if fitted is None:
        c, b, cv = given.coefficient or 0, given.exponent or 0, given.cv or 0
        law = ParisLaw(c, b, toughness=given.toughness, threshold_range=given.threshold_range)
    else:
        law = fitted.fit.law(toughness=given.toughness, threshold_range=given.threshold_range)
        cv = fitted.fit.coefficient_cv
    growth = crack_growth(
        law,
        load.acting,
        crack.geometry_factor(),
        peak_stress=peak,
        method=load.method,
        mean=form.mean if isinstance(form, SpectrumLoad) and form.simulated is None else 0.0,
        mixed=study.mixed or isinstance(form, SpectrumLoad),
        critical_size=crack.critical_size,
    )
    size = FAMILIES[crack.distribution](mean=crack.initial_mean, cv=crack.initial_cv)
    if size.median() >= growth.critical_size:
        length, unit = study.length_unit, f" is in {study.unit}√{study.length_unit}."
        remedy: Wording = "Lower the stress, or check that ", Key("growth.toughness"), unit
        if growth.critical_size == crack.critical_size:
            remedy = "Check ", Key("crack.critical_size"), "."
        message = (
            f"The crack is critical from the start: half of all are above {size.median():.3g} "
            f"{length}, and the part breaks at {growth.critical_size:.3g} {length}. "
        )
        raise InputError(message, remedy, code="critical-from-start")
    _warn_of_crack_keys(crack, growth.critical_size)
    if isinstance(form, SpectrumLoad):
        warn_unused(study, "", ["mixed"], "on a spectrum, which has no order")
        if isinstance(load.acting, Cycles):
            _warn_if_short(load.acting, law.exponent)
    elif isinstance(load.acting, Cycles) and not np.ptp(load.acting.range):
        warn_unused(study, "", ["mixed"], "when all the ranges are equal")
    uncertainties = [each.uncertainty() for each in study.uncertainties]
    return CrackedPart(growth, size, cv, uncertainties=uncertainties)


def with_past(study: InspectionStudy, new: CrackedPart, rate: float) -> CrackedPart:
    """The part, given its age and its past inspections. A unit of time has `rate` cycles."""
    if study.past is not None and not study.past.inspections:
        warn_unused(study.past, "past", ["detection"], ("without ", Key("past.inspections")))
    if study.past is None or not study.age:
        return new
    with concerning("past.detection"):
        detection = detection_curve(**(study.past.detection or study.detection).model_dump())
    times = np.multiply(study.past.inspections, rate)
    return new.with_nothing_found(detection, times, study.age * rate)


def _warn_if_short(simulated: Cycles, exponent: float) -> None:
    """Warn if the rate of growth scatters much among the stretches of a simulated record."""
    growth = simulated.count * (simulated.range / simulated.range.max()) ** exponent
    sums = np.array([stretch.sum() for stretch in np.array_split(growth, _STRETCHES)])
    if (error := sums.std(ddof=1) / sums.mean() / np.sqrt(_STRETCHES)) > 0.05:
        warn(
            RecordWarning,
            f"The simulated record gives the rate of growth only to about {error:.0%}, and the "
            "relative error in a small probability is about ten times that. Lengthen ",
            (Key("load.simulation.duration_s"), ", or leave the simulation out."),
            code="short-record",
        )


def _warn_of_crack_keys(crack: CrackSection, critical_size: float) -> None:
    """Warn of keys that have no effect, and of a critical crack that leaves little of the width."""
    crack.warn_of_unused_width("crack")
    if not crack.initial_cv:
        warn_unused(crack, "crack", ["distribution"], "when the initial size does not scatter")
    if critical_size != crack.critical_size:
        reason = f"at the computed stress, which breaks the part at {critical_size:.3g}"
        warn_unused(crack, "crack", ["critical_size"], reason)
    if crack.geometry != "constant" and crack.width:
        ligament = 1 - critical_size / crack.width * (1 + (crack.geometry == "centre"))
        if ligament < 0.3:
            warn(
                RangeWarning,
                f"The critical crack leaves {ligament:.0%} of the width. The remaining ligament "
                "may yield before it fractures, which is not checked here. Give ",
                (Key("crack.critical_size"), ", the size at which it would."),
                code="thin-ligament",
            )
