"""Warnings that a stress-life assessment is outside its range, or that its inputs look amiss.

A check takes the outcome and one of its curves. Listed in `_CHECKS`, it runs on every curve of
every assessment, however the load was given. One in `_CASE_CHECKS` also takes a case.
"""

import numpy as np

from fatiguekit.display import number
from fatiguekit.errors import (
    DataWarning,
    RangeWarning,
    RecordWarning,
    collect_warnings,
    concerning,
    report,
    warn,
)
from fatiguekit.material.mean_stress import STRENGTH_OF
from fatiguekit.messages import Key, Notice, Setting
from fatiguekit.studies.assessment import uncertainty_checks
from fatiguekit.studies.assessment.compute import AssessmentOutcome, OnCurve
from fatiguekit.studies.assessment.service import CaseInService

_LOW_CYCLE_LIFE = 1e3


def run_checks(outcome: AssessmentOutcome) -> None:
    """Run every check on every curve. Each code is given for the first curve that has it."""
    given: set[str] = set()
    for on_curve in outcome.curves:
        with collect_warnings() as warnings:
            for check in _CHECKS:
                check(outcome, on_curve)
        with concerning(
            prefix=f"With β = {number(on_curve.curve.exponent)}: " * bool(on_curve.index)
        ):
            for notice in (each for each in warnings if each.code not in given):
                report(notice)
        given |= {notice.code for notice in warnings}


def _no_damage(outcome: AssessmentOutcome, on_curve: OnCurve) -> None:
    if on_curve.damage:
        return
    if not on_curve.curve.endurance_limit:
        warn(DataWarning, "There is no damage. Check the units.", code="no-damage", key="unit")
    elif not any(each.failure_probability for each in on_curve.by_family.values()):
        warn(
            DataWarning,
            "There is no damage. No cycle is above the endurance limit, which is taken as "
            "exact; a slightly higher stress would change that. Add an uncertainty on stress.",
            code="below-endurance-limit",
            key="uncertainties",
        )


def _low_cycle_fatigue(outcome: AssessmentOutcome, on_curve: OnCurve) -> None:
    total = on_curve.total
    if total.amount and (life := total.cycles / total.amount) < _LOW_CYCLE_LIFE:
        warn(
            RangeWarning,
            f"The life is only {number(life)} cycles, too short for a stress-life method. Check "
            f"that the load and the curve are both in {outcome.inputs.unit}.",
            code="low-cycle-life",
            key="unit",
        )
    elif total.largest_range:
        if (least := on_curve.curve.life(total.largest_range / 2)) >= _LOW_CYCLE_LIFE:
            return
        applied = (each for each in outcome.service.cases if each.passes)
        worst = max(applied, key=lambda each: each.one_pass.by_curve[0].damage.largest_range)
        with worst.case.concerning():
            warn(
                RangeWarning,
                f"The largest cycle alone has a life of {number(least)} cycles. It causes "
                "yielding, which a stress-life method does not cover.",
                code="yielding-cycle",
            )


def _very_long_life(outcome: AssessmentOutcome, on_curve: OnCurve) -> None:
    inputs, total = outcome.inputs, on_curve.total
    if not total.amount:
        return
    amplitude, life = np.ptp(total.extremes) / 2, total.cycles / total.amount
    if on_curve.damage < 1e-12 or amplitude < 0.01 * on_curve.curve.strength(1e7):
        warn(
            DataWarning,
            f"Amplitudes reach only about {number(amplitude)} {inputs.unit}, and the safety factor "
            f"is {number(inputs.critical.mean / on_curve.damage)}. Few real parts are so lightly "
            "loaded: check the units of the load, of any modulus and of the curve.",
            code="implausibly-light-load",
            key="unit",
        )
    elif (fit := inputs.material.fit) and life > 10 * (longest := fit.tests.cycles.max()):
        warn(
            RangeWarning,
            f"The life, {number(life)} cycles, is far beyond the longest test, "
            f"{number(longest)}. The fitted curve may be extrapolated.",
            code="life-beyond-tests",
            key="material.tests",
        )


def _very_high_stress(outcome: AssessmentOutcome, on_curve: OnCurve) -> None:
    unit, material = outcome.inputs.unit, outcome.inputs.material
    low, high = on_curve.total.extremes
    correction, peak, amplitude = material.correction, max(-low, high), (high - low) / 2
    if correction is not None and correction.strength is not None and peak > correction.strength:
        warn(
            RangeWarning,
            f"The stress reaches about {number(peak)} {unit}, above the "
            f"{STRENGTH_OF[correction.method]}. The part yields or breaks at once, and a "
            "stress-life method does not hold.",
            code="above-static-strength",
            key="material.mean_stress.strength",
        )
    if material.fit is not None and amplitude > 1.2 * (top := material.fit.tests.stress.max()):
        warn(
            RangeWarning,
            f"Amplitudes reach about {number(amplitude)} {unit}, and the tests only "
            f"{number(top)}. The fitted curve is extrapolated.",
            code="stress-beyond-tests",
            key="material.tests",
        )


def _fixed_mean_stress_correction(outcome: AssessmentOutcome, on_curve: OnCurve) -> None:
    inputs, correction = outcome.inputs, outcome.inputs.material.correction
    varies = inputs.has_spots or any(each.acts_on == "stress" for each in inputs.uncertainties)
    if varies and on_curve.loading.limit_model and correction and correction.strength:
        warn(
            RangeWarning,
            "With a random fatigue limit, the mean-stress correction is that of the worst hot "
            "spot's computed stress, and does not grow with an uncertain stress. Walker's "
            "correction does.",
            code="fixed-mean-stress-correction",
            key="material.mean_stress.method",
        )


def _each_case(outcome: AssessmentOutcome, on_curve: OnCurve) -> None:
    """Run the checks that concern one case, on every case that the service holds."""
    warnings: list[list[Notice]] = []
    for case in outcome.service.cases:
        with collect_warnings() as found:
            for check in _CASE_CHECKS if case.passes else ():
                check(outcome, on_curve, case)
        warnings.append(found)
    outcome.service.warn_for_cases(warnings)


def _ignored_mean(outcome: AssessmentOutcome, on_curve: OnCurve, case: CaseInService) -> None:
    material, damage = outcome.inputs.material, case.one_pass.by_curve[on_curve.index].damage
    ratio = damage.mean_moment / damage.amplitude_moment if damage.amplitude_moment else 0
    if ratio > 0.5 and material.correction is None and not material.is_of_a_code:
        warn(
            DataWarning,
            f"The cycles that do the damage have a tensile mean of {number(ratio, 2)} times their "
            "amplitude, which is ignored. Give a ",
            Key("material.mean_stress"),
            ", unless the curve is for such means already, as a weld's is.",
            code="ignored-mean",
        )


def _open_residue(outcome: AssessmentOutcome, on_curve: OnCurve, case: CaseInService) -> None:
    """Warn of a repeated record's open residue, if such residues do over 5 % of the damage."""
    damage = case.one_pass.by_curve[on_curve.index].damage
    matters = (d.in_open_residue > 0.05 * d.amount for d in (damage, on_curve.total))
    if (case.case.occurrences or 0) > 1 and all(matters):
        warn(
            RecordWarning,
            "The service repeats the record, but its residue is counted as half cycles, which "
            "misses the cycles that close from one repeat to the next. Set ",
            Setting("residue", "repeat"),
            ".",
            code="open-residue",
        )


def _partial_pass(outcome: AssessmentOutcome, on_curve: OnCurve) -> None:
    """Warn where the service holds so few passes of blocks that their order matters."""
    allowed = [
        each.service / on_curve.structure.service for each in on_curve.against_target.values()
    ]
    for what, times in (("service", 1.0), *(("allowable service life", at) for at in allowed)):
        excess = {}
        for index, case in enumerate(outcome.service.cases):
            one, passes = case.one_pass.by_curve[on_curve.index], case.passes * times
            if one.running_shares is not None and 0 < passes < 20:
                in_order = passes // 1 + np.interp(passes % 1, *one.running_shares)
                excess[index] = (in_order - passes) * one.damage.amount / (times * on_curve.damage)
        if (ratio := 1 + sum(excess.values())) > 1.1:
            worst = outcome.service.cases[max(excess, key=excess.__getitem__)]
            with worst.case.concerning():
                warn(
                    RangeWarning,
                    f"The {what} ends within pass {worst.passes * times // 1 + 1:.0f} of the "
                    "blocks, and the result spreads each pass evenly. If they act in the order "
                    f"given, the damage by then is {number(ratio)} times as large.",
                    code="partial-pass",
                )
            return


_CASE_CHECKS = (_ignored_mean, _open_residue)
_CHECKS = (
    _no_damage,
    _low_cycle_fatigue,
    _very_long_life,
    _very_high_stress,
    _fixed_mean_stress_correction,
    _each_case,
    _partial_pass,
    *uncertainty_checks.CHECKS,
)
