"""Warnings that need the whole of an assessment: its load, its material and its service."""

from fatiguekit.errors import DataWarning, RangeWarning, warn
from fatiguekit.material.mean_stress import STRENGTH_OF
from fatiguekit.studies.assessment.structure import Assessed, Outcome
from fatiguekit.studies.result import number


def warn_of_doubts(assessed: Assessed) -> None:
    for outcome in assessed.outcomes:
        _of_the_life(outcome, assessed)
    load, material, unit = assessed.load, assessed.material, assessed.unit
    if load.given and load.spectrum is not None:
        low, high = (load.mean + side * 4 * load.spectrum.rms for side in (-1, 1))
    else:
        assert load.record is not None
        low, high = load.record.extremes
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


def _of_the_life(outcome: Outcome, assessed: Assessed) -> None:
    damage, fit = outcome.per_pass, assessed.material.fit
    if not damage.amount:
        cause = "Check the units."
        if outcome.curve.endurance_limit:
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
            f"At β = {number(outcome.curve.exponent)} the life is only {number(life)} cycles, "
            "too short for a stress-life method. Check that the load and the curve are both in "
            f"{assessed.unit}.",
        )
    if fit is not None and life > 10 * (longest := fit.tests.cycles.max()):
        warn(
            RangeWarning,
            f"The life, {number(life)} cycles, is far beyond the longest test, "
            f"{number(longest)}. The fitted curve may be extrapolated.",
        )
    repeats = outcome.structure.service_unit == "repeats" and outcome.passes > 1
    if (
        repeats
        and assessed.load.rule[0] == "half"
        and damage.counted
        and damage.counted.trust.residue_share > 0.05
    ):
        warn(
            DataWarning,
            "The service repeats the record, but its residue is counted as half cycles, which "
            "misses the cycles that close from one repeat to the next. Count the residue as "
            "repeated.",
        )
