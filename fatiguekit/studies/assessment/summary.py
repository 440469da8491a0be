"""An assessment's results, in numbers and in words."""

import math
from typing import Any

from fatiguekit.display import FAMILY_NAME, Fact, ResultTable, number
from fatiguekit.studies.assessment import load_summary, tables
from fatiguekit.studies.assessment.compute import DAMAGE_SCATTER, AssessmentOutcome, OnCurve
from fatiguekit.studies.assessment.load_summary import life_of
from fatiguekit.studies.assessment.validity_checks import run_checks
from fatiguekit.studies.result import Findings, TargetFact, figure_and_odds, reading_table
from fatiguekit.studies.verdict import SMALLEST_SHOWN, Verdict, of_both_families


def summarize(outcome: AssessmentOutcome) -> Findings:
    """Check the outcome, and put it in numbers, tables and words."""
    run_checks(outcome)
    first, study = outcome.curves[0], outcome.study
    results = [_result(outcome, index) for index in range(len(outcome.curves))]
    fit, fitted = outcome.inputs.material.fit, outcome.inputs.critical.fitted
    statistics = load_summary.load_statistics(outcome)
    size, cycles = load_summary.equivalent_load(first)
    lifetime = f"Lifetime damage-equivalent range, at {number(cycles)} cycles ({study.unit})", size
    shown = [
        *load_summary.what_was_read(outcome),
        *reading_table("the tests", fit.tests.read_as if fit else {}),
        *reading_table("the sample", fitted.sample.read_as if fitted else {}),
        *reading_table("the hot spots", outcome.inputs.spots.read_as),
        ResultTable("The load", ("Quantity", "Value"), [*statistics.values(), lifetime]),
        *load_summary.cases_table(outcome),
        *load_summary.methods(outcome),
        tables.probabilities(outcome),
        tables.against_the_target(first),
        *tables.importance(first),
        *([tables.hot_spots(first)] if outcome.inputs.has_spots else []),
        tables.lives(results),
    ]
    summary = {
        "unit": study.unit,
        "service_unit": study.structure.service_unit,
        "results": results,
        "load": {key: value for key, (_, value) in statistics.items()},
        "share_at_rest": outcome.inputs.at_rest,
        "life_seconds_by_method": {
            method: found and life_of(found.damage.amount, found.damage)["life_seconds"]
            for method, (found, _) in outcome.by_method.items()
        },
    }
    return Findings(
        summary=summary,
        verdict=_verdict(outcome),
        facts=_facts(outcome),
        tables=shown,
        assumptions=_assumptions(outcome),
    )


def _verdict(outcome: AssessmentOutcome) -> Verdict:
    curves, structure = outcome.curves, outcome.study.structure
    members = outcome.inputs.members
    span = "in" if structure.annual_risk is None else "in the worst year of"
    span += f" the service from {number(structure.survived, 6)} to" * bool(structure.survived)
    span += f" {structure.span(structure.service, 6)}"
    whose = f"that any of the {members:,} members fails" if members > 1 else "of failure"
    what = f"the probability {whose} {span}"
    if len(exponents := sorted({each.curve.exponent for each in curves})) > 1:
        what += f", for β from {number(exponents[0])} to {number(exponents[-1])},"
    found = {
        family: [each.against_target[family] for each in curves]
        for family in curves[0].against_target
    }
    more = " At the computed stress no cycle does damage." * all(not c.damage for c in curves)
    hopeless = [
        FAMILY_NAME[family]
        for family, each in found.items()
        if not any(one.meets or one.stress_scale for one in each)
    ]
    if hopeless:
        which = f" in the {hopeless[0]} result" * (len(hopeless) == 1)
        more += f" No stress, however low, would meet it{which}."
    risks = {family: [one.risk for one in each] for family, each in found.items()}
    return of_both_families(risks, structure.target, what, more)


def _result(outcome: AssessmentOutcome, index: int) -> dict[str, Any]:
    """The numbers on the curve with this index, as the JSON holds them."""
    each = outcome.curves[index]
    total, timed = each.total, each.structure.year is not None
    result: dict[str, Any] = {
        "exponent": each.curve.exponent,
        **life_of(total.amount, total),
        "without_mean": life_of(total.without_mean, total),
        "damage": each.damage,
        "damage_cv": each.damage_cv,
        "safety_factor": tables.safety_factor(outcome, each),
        "design_fatigue_factor": 1 / each.damage if each.damage else math.inf,
        "damage_by_case": load_summary.damage_by_case(outcome, index),
        **dict(
            zip(
                ("equivalent_range", "equivalent_cycles"),
                load_summary.equivalent_load(each),
                strict=True,
            )
        ),
        "probability_if_weibull": each.by_family["lognormal"].probability_if_weibull,
        "parted_by": _main_cause_of_the_gap(each),
    }
    for family, found in each.by_family.items():
        verdict = each.against_target[family]
        for key, value in {
            "failure_probability": found.failure_probability,
            "failure_bounds": list(found.bounds),
            "allowed_service": verdict.service,
            "reliability_index": found.reliability_index,
            "annual_probability": found.annual_probability() if timed else None,
            "importance": found.importance,
            "meets_target": verdict.meets,
            "allowed_stress_scale": verdict.stress_scale,
            "required_design_fatigue_factor": verdict.design_fatigue_factor,
        }.items():
            result.setdefault(key, {})[family] = value
    if not timed:
        result["annual_probability"] = None
    if total.interval is not None:
        result["damage_interval"] = list(total.interval)
    if outcome.inputs.has_spots:
        alone = {family: found.spot_probabilities for family, found in each.by_family.items()}
        shares = {family: tables.spot_shares(each, family) for family in each.by_family}
        result["hot_spots"] = {
            "name": outcome.inputs.spots.names,
            "probability": alone,
            "share": shares,
        }
    return result


def _main_cause_of_the_gap(on_curve: OnCurve) -> str | None:
    """The source whose family matters most, if the two probabilities differ a hundredfold."""
    least, most = sorted(each.failure_probability for each in on_curve.by_family.values())
    lognormal = on_curve.by_family["lognormal"]
    if most < max(100 * least, SMALLEST_SHOWN) or not lognormal.probability_if_weibull:
        return None
    moved = lognormal.probability_if_weibull
    return (min if lognormal.failure_probability == most else max)(moved, key=moved.__getitem__)


def _facts(outcome: AssessmentOutcome) -> list[Fact | TargetFact]:
    """The headline answers, on the first curve."""
    first, study = outcome.curves[0], outcome.study
    structure, unit = study.structure, study.structure.service_unit
    at = f", at β = {number(first.curve.exponent)}" if len(outcome.curves) > 1 else ""
    by_a_code = outcome.inputs.material.scatter is not None
    factor = f"safety factor {number(tables.safety_factor(outcome, first))}"
    if by_a_code:
        factor = f"design fatigue factor {number(1 / first.damage if first.damage else math.inf)}"
    if first.total.interval is not None:
        low, high = map(number, first.total.interval)
        factor = f"{low} to {high} (90 %, from the record's length); {factor}"
    span = f"in {structure.span(structure.service)}"
    if structure.survived:
        span = f"from {number(structure.survived)} to {structure.span(structure.service)}"
    facts: list[Fact | TargetFact] = []
    later: list[Fact | TargetFact] = []
    for family, found in first.by_family.items():
        figure, odds = figure_and_odds(found.failure_probability)
        index = f"; reliability index {tables.index_words(found)}" * by_a_code
        name, held = FAMILY_NAME[family], first.against_target[family]
        whole = Fact(f"Probability of failure, {name}", figure, f"{odds}, {span}{at}{index}")
        if structure.annual_risk is None:
            facts.append(_with_target(whole, held.meets))
        else:
            annual = Fact(
                f"Annual probability, {name}", figure_and_odds(held.risk)[0], "in the worst year"
            )
            facts.append(whole)
            later.append(_with_target(annual, held.meets))
    named = first.sources[0].name != DAMAGE_SCATTER or outcome.inputs.has_spots
    facts.append(
        Fact(
            f"{'Computed' if named else 'Mean'} damage in service",
            number(first.damage),
            factor + at,
        )
    )
    facts += [
        Fact(
            f"Allowable service life, {FAMILY_NAME[family]}",
            number(verdict.service),
            f"{unit}, at a risk of {tables.target_words(first)}"
            + "; that is never reached" * math.isinf(verdict.service),
        )
        for family, verdict in first.against_target.items()
    ]
    if (source := _main_cause_of_the_gap(first)) is not None:
        least, most = sorted(each.failure_probability for each in first.by_family.values())
        ratio = (
            f"{'over ' * (least < SMALLEST_SHOWN)}{number(most / max(least, SMALLEST_SHOWN), 2)} ×"
        )
        later.append(
            Fact("Ratio of the two probabilities", ratio, f"mostly due to one source: {source}")
        )
    return facts + later


def _with_target(fact: Fact, meets: bool) -> Fact | TargetFact:
    """The fact, with a remark on whether its probability meets the target."""
    if not meets:
        return fact._replace(remark=f"{fact.remark}; misses the target")
    met = fact._replace(remark=f"{fact.remark}; meets the target")
    return TargetFact(met, f"{fact.remark}; within the target only as computed")


def _assumptions(outcome: AssessmentOutcome) -> list[str]:
    study, first = outcome.study, outcome.curves[0]
    structure = study.structure
    scatter = f" It has CV {number(first.damage_cv)}, and is independent of the critical damage."
    sentences = [
        *load_summary.load_assumptions(outcome),
        *outcome.inputs.material.assumptions,
        "Damage accumulates by Miner's rule." + scatter * bool(first.damage_cv),
        outcome.inputs.critical.assumption,
    ]
    if structure.crandall_damping_ratio is not None:
        sentences.append(
            "That CV combines the given one with Crandall's, which covers only the randomness of "
            "a narrow-band load over the service: not errors in the stress, the curve or Miner's "
            "rule."
        )
    if outcome.inputs.uncertainties:
        sentences.append(
            "The uncertainties are independent factors. A factor on stress multiplies amplitudes "
            "and means alike, before the S-N curve is applied. The damage shown is computed with "
            "every factor equal to one."
        )
    if structure.record_uncertainty and first.record_source:
        sentences.append("The interval from the record's length is one of the uncertainties.")
    if outcome.inputs.has_spots:
        sentences.append(
            "The load, the damage and the lives are those of the worst hot spot, at a stress "
            f"factor of {number(outcome.inputs.spots.factors.max())}."
        )
    if (members := outcome.inputs.members) > 1:
        common = (
            "each factor that is marked as shared"
            if outcome.inputs.uncertainties or outcome.inputs.has_spots
            else "one damage"
        )
        sentences.append(
            f"The {members:,} members have {common} in common, and form a series system: the "
            "structure fails when any member fails."
        )
    if structure.survived:
        sentences.append(
            "The probabilities are conditional on no member having failed in the first "
            f"{structure.span(structure.survived)}, under the same load."
        )
    if structure.year is not None and structure.annual_risk is not None:
        sentences.append("An annual probability is that of one year, given survival to its start.")
    return sentences
