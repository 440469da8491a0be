"""From the keys of an inspection study to its cracked part."""

from dataclasses import dataclass

import numpy as np

from fatiguekit.damage.crack_load import largest_peak, warn_if_below_largest_peak
from fatiguekit.damage.cracks import ParisLaw, crack_growth
from fatiguekit.errors import InputError, RangeWarning, RecordWarning, warn
from fatiguekit.loads.cycles import Cycles
from fatiguekit.reliability.distributions import FAMILIES
from fatiguekit.reliability.inspection import CrackedPart
from fatiguekit.studies.inspection.crack import Crack, Measured
from fatiguekit.studies.inspection.schema import InspectionStudy
from fatiguekit.studies.sections.keys import warn_unused
from fatiguekit.studies.sections.load import RecordLoad, SpectrumLoad
from fatiguekit.studies.sections.load.either import Repeated

_STRETCHES = 20


@dataclass(frozen=True)
class Peak:
    """The stress that the cracked part must withstand, and where it comes from."""

    stress: float
    source: str


def peak(study: InspectionStudy, load: Repeated, cycles: float) -> Peak:
    """For a service of so many `cycles`."""
    given, form, acting = study.crack.peak_stress, load.load, load.acting
    if given is not None:
        if isinstance(form, SpectrumLoad) and isinstance(acting, Cycles):
            warn_if_below_largest_peak(given, form.spectrum, form.mean, cycles)
        return Peak(given, "as given")
    found = []
    if isinstance(form, SpectrumLoad):
        expected = largest_peak(form.spectrum, form.mean, cycles)
        found.append(Peak(expected, "the largest expected in the service"))
    if isinstance(acting, Cycles):
        highest = float((acting.mean + acting.amplitude)[acting.count > 0].max())
        found.append(Peak(highest, "the highest in the load"))
    if (largest := max(found, key=lambda each: each.stress)).stress <= 0:
        raise InputError("The load never reaches tension, so no crack opens. Check its mean.")
    return largest


def peak_of_a_random_record(study: InspectionStudy, load: Repeated, cycles: float) -> float | None:
    """The largest Gaussian peak grows as √ln n. None for a steady record, or a short service."""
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
    study: InspectionStudy, load: Repeated, measured: Measured | None, peak_stress: float
) -> CrackedPart:
    given, crack, form = study.growth, study.crack, load.load
    if measured is None:
        c, b, cv = given.coefficient or 0, given.exponent or 0, given.cv or 0
        law = ParisLaw(c, b, toughness=given.toughness, threshold_range=given.threshold_range)
    else:
        law = measured.fit.law(toughness=given.toughness, threshold_range=given.threshold_range)
        cv = measured.fit.coefficient_cv
    mean = form.mean if isinstance(form, SpectrumLoad) and form.simulated is None else 0.0
    growth = crack_growth(
        law,
        load.acting,
        crack.geometry_factor(),
        peak_stress=peak_stress,
        method=load.method,
        mean=mean,
        mixed=study.mixed or isinstance(form, SpectrumLoad),
        critical_size=crack.critical_size,
    )
    size = FAMILIES[crack.distribution](mean=crack.initial_mean, cv=crack.initial_cv)
    if size.median() >= growth.critical_size:
        unit = f"{study.unit}√{study.length_unit}"
        remedy = f"Lower the stress, or check that the toughness is in {unit}."
        if growth.critical_size == crack.critical_size:
            remedy = "Check crack.critical_size."
        raise InputError(
            f"The crack is critical from the start: half of all are above {size.median():.3g} "
            f"{study.length_unit}, and the part breaks at {growth.critical_size:.3g} "
            f"{study.length_unit}. {remedy}"
        )
    _warn_of_the_crack(crack, growth.critical_size)
    if isinstance(form, SpectrumLoad):
        warn_unused(study, "", ["mixed"], "on a spectrum, which has no order")
        if isinstance(load.acting, Cycles):
            _warn_if_short(load.acting, law.exponent)
    elif isinstance(load.acting, Cycles) and not np.ptp(load.acting.range):
        warn_unused(study, "", ["mixed"], "when all the ranges are equal")
    uncertainties = [each.uncertainty() for each in study.uncertainties]
    return CrackedPart(growth, size, cv, uncertainties=uncertainties)


def _warn_if_short(simulated: Cycles, exponent: float) -> None:
    """Judges the mean rate of growth by its scatter among stretches of the record."""
    growth = simulated.count * (simulated.range / simulated.range.max()) ** exponent
    sums = np.array([stretch.sum() for stretch in np.array_split(growth, _STRETCHES)])
    if (error := sums.std(ddof=1) / sums.mean() / np.sqrt(_STRETCHES)) > 0.05:
        warn(
            RecordWarning,
            f"The simulated record gives the rate of growth only to about {error:.0%}, and the "
            "relative error in a small probability is about ten times that. Lengthen "
            "load.simulation.duration_s, or leave the simulation out.",
        )


def _warn_of_the_crack(crack: Crack, critical_size: float) -> None:
    crack.warn_unused("crack")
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
                "may yield before it fractures, which is not checked here. Give "
                "crack.critical_size, the size at which it would.",
            )
