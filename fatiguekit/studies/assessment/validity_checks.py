"""Warnings that a stress-life assessment is outside its range, or that its inputs look amiss."""

import numpy as np

from fatiguekit.damage.miner import cycle_damage
from fatiguekit.display import number
from fatiguekit.errors import DataWarning, RangeWarning, warn
from fatiguekit.loads.cycles import joined, taken
from fatiguekit.material.mean_stress import STRENGTH_OF
from fatiguekit.studies.assessment.compute import AssessmentOutcome, OnCurve
from fatiguekit.studies.sections.load import BlockLoad, RecordLoad


def warn_of_doubts(outcome: AssessmentOutcome) -> None:
    for on_curve in outcome.curves:
        _of_the_life(on_curve, outcome)
    _of_the_stress(outcome)
    _of_the_pass(outcome)


def _of_the_life(on_curve: OnCurve, outcome: AssessmentOutcome) -> None:
    damage, fit, unit = on_curve.per_pass, outcome.material.fit, outcome.study.unit
    low, high = outcome.service.extremes
    if not damage.amount:
        if not on_curve.curve.endurance_limit:
            warn(DataWarning, "There is no damage. Check the units.")
        elif not any(each.failure_probability for each in on_curve.by_family.values()):
            warn(
                DataWarning,
                "There is no damage. No cycle is above the endurance limit, which is taken as "
                "exact; a slightly higher stress would change that. Add an uncertainty on stress.",
            )
        return
    life = damage.cycles / damage.amount
    if life < 1e3:
        warn(
            RangeWarning,
            f"At β = {number(on_curve.curve.exponent)} the life is only {number(life)} cycles, "
            f"too short for a stress-life method. Check that the load and the curve are both in "
            f"{unit}.",
        )
    elif damage.counted and (least := on_curve.curve.life(damage.counted.largest_range / 2)) < 1e3:
        warn(
            RangeWarning,
            f"The largest cycle alone has a life of {number(least)} cycles. It causes yielding, "
            "which a stress-life method does not cover.",
        )
    if on_curve.damage < 1e-12 or (high - low) / 2 < 0.01 * on_curve.curve.strength(1e7):
        warn(
            DataWarning,
            f"Amplitudes reach only about {number((high - low) / 2)} {unit}, and the safety factor "
            f"is {number(outcome.critical.mean / on_curve.damage)}. Few real parts are so lightly "
            "loaded: check the units of the load, of any modulus and of the curve.",
        )
    elif fit is not None and life > 10 * (longest := fit.tests.cycles.max()):
        warn(
            RangeWarning,
            f"The life, {number(life)} cycles, is far beyond the longest test, "
            f"{number(longest)}. The fitted curve may be extrapolated.",
        )


def _of_the_stress(outcome: AssessmentOutcome) -> None:
    material, unit, (low, high) = outcome.material, outcome.study.unit, outcome.service.extremes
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
    counted = outcome.curves[0].per_pass.counted
    if (
        correction is None
        and not material.is_of_a_code
        and counted
        and counted.mean_over_amplitude > 0.5
    ):
        warn(
            DataWarning,
            f"The cycles that do the damage have a tensile mean of "
            f"{number(counted.mean_over_amplitude, 2)} times their amplitude, which is ignored. "
            "Give material.mean_stress, unless the curve is for such means already, as a weld's "
            "is.",
        )
    varies = outcome.spots or any(each.acts_on == "stress" for each in outcome.study.uncertainties)
    if varies and outcome.curves[0].loading.limit_model and correction and correction.strength:
        warn(
            RangeWarning,
            "With a random fatigue limit, the mean-stress correction is that of the worst hot "
            "spot's computed stress, and does not grow with an uncertain stress. Walker's "
            "correction does.",
        )


def _of_the_pass(outcome: AssessmentOutcome) -> None:
    """The damage is spread evenly over the service, which a few long passes are not."""
    first, load = outcome.curves[0], outcome.load
    repeats = first.structure.service_unit == "repeats" and first.passes > 1
    halved, trust = isinstance(load, RecordLoad) and load.residue == "half", first.per_pass.trust
    if repeats and halved and trust and trust.residue_share > 0.05:
        warn(
            DataWarning,
            "The service repeats the record, but its residue is counted as half cycles, which "
            "misses the cycles that close from one repeat to the next. Count the residue as "
            "repeated.",
        )
    if not isinstance(load, BlockLoad) or not first.damage:
        return
    blocks = joined(list(load.lots()))
    blocks = taken(blocks, blocks.count > 0)
    damages = cycle_damage(blocks, first.curve, outcome.material.correction)
    applied, done = (np.append(0, np.cumsum(x) / x.sum()) for x in (blocks.count, damages))
    allowed = [each.service / first.structure.service for each in first.verdicts.values()]
    for what, times in (("service", 1.0), *(("allowable service life", at) for at in allowed)):
        if 0 < (passes := first.passes * times) < 20:
            ratio = (passes // 1 + np.interp(passes % 1, applied, done)) / passes
            if ratio > 1.1:
                warn(
                    RangeWarning,
                    f"The {what} ends within pass {passes // 1 + 1:.0f} of the blocks, and the "
                    "result spreads each pass evenly. If they act in the order given, the damage "
                    f"by then is {number(ratio)} times as large.",
                )
                return
