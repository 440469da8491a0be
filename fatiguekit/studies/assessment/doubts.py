"""Warnings that need the whole of an assessment: its load, its material and its service."""

from fatiguekit.errors import DataWarning, RangeWarning, warn
from fatiguekit.material.mean_stress import STRENGTH_OF
from fatiguekit.studies.assessment.outcome import AssessmentOutcome, OnCurve
from fatiguekit.studies.result import number
from fatiguekit.studies.sections.load import RecordLoad


def warn_of_doubts(outcome: AssessmentOutcome) -> None:
    for on_curve in outcome.curves:
        _of_the_life(on_curve, outcome)
    load, material, unit = outcome.load, outcome.material, outcome.study.unit
    low, high = load.extremes
    correction, peak = material.correction, max(-low, high)
    if correction is not None and correction.strength is not None and peak > correction.strength:
        warn(
            RangeWarning,
            f"The stress reaches about {number(peak)} {unit}, above the "
            f"{STRENGTH_OF[correction.method]}. The part yields or breaks at once, and a "
            "stress-life method does not hold.",
        )
    if material.fit is not None and (high - low) / 2 > 1.2 * (
        top := material.fit.tests.stress.max()
    ):
        warn(
            RangeWarning,
            f"Amplitudes reach about {number((high - low) / 2)} {unit}, and the tests only "
            f"{number(top)}. The fitted curve is extrapolated.",
        )


def _of_the_life(on_curve: OnCurve, outcome: AssessmentOutcome) -> None:
    damage, fit = on_curve.per_pass, outcome.material.fit
    if not damage.amount:
        cause = "Check the units."
        if on_curve.curve.endurance_limit:
            cause = (
                "No cycle is above the endurance limit; one larger cycle in service would "
                "change that."
            )
        warn(DataWarning, f"There is no damage. {cause}")
        return
    life = damage.cycles / damage.amount
    if life < 1e3:
        warn(
            RangeWarning,
            f"At β = {number(on_curve.curve.exponent)} the life is only {number(life)} cycles, "
            "too short for a stress-life method. Check that the load and the curve are both in "
            f"{outcome.study.unit}.",
        )
    if fit is not None and life > 10 * (longest := fit.tests.cycles.max()):
        warn(
            RangeWarning,
            f"The life, {number(life)} cycles, is far beyond the longest test, "
            f"{number(longest)}. The fitted curve may be extrapolated.",
        )
    repeats = on_curve.structure.service_unit == "repeats" and on_curve.passes > 1
    halved = isinstance(outcome.load, RecordLoad) and outcome.load.residue == "half"
    if repeats and halved and damage.trust and damage.trust.residue_share > 0.05:
        warn(
            DataWarning,
            "The service repeats the record, but its residue is counted as half cycles, which "
            "misses the cycles that close from one repeat to the next. Count the residue as "
            "repeated.",
        )
