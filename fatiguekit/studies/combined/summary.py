"""Combined loading in words and tables."""

from typing import Any

import numpy as np

from fatiguekit.display import Fact, ResultTable, number
from fatiguekit.studies.combined.compute import CombinedOutcome
from fatiguekit.studies.combined.schema import CombinedStudy
from fatiguekit.studies.result import Findings, figure_and_odds
from fatiguekit.studies.verdict import Verdict, without_target


def summarize(outcome: CombinedOutcome) -> Findings:
    summary: dict[str, Any] = {
        "failure_probability": outcome.chosen.failure_probability,
        "linearised_failure_probability": outcome.linearised_probability,
        "linearised_index": outcome.linearised_index,
        "safe_index": outcome.safe_index,
        "region": outcome.region,
        "safety_factor": outcome.safety_factor,
        "life_at_means": outcome.chosen.life_at_means,
        **outcome.regions._asdict(),
        "cycle_by_cycle_life": outcome.cycle_by_cycle_life,
    }
    for key, rule in (("by_added_damages", outcome.added), ("by_summed_stress", outcome.summed)):
        summary[key] = {
            "failure_probability": rule.failure_probability,
            "life_at_means": rule.life_at_means,
        }
    return Findings(
        summary=summary,
        verdict=_verdict(outcome),
        facts=_facts(outcome),
        tables=[_table(outcome)],
        assumptions=_assumptions(outcome.study),
    )


def _assumptions(study: CombinedStudy) -> list[str]:
    rule = (
        "Their stresses are summed, each as a fraction of its own fatigue strength at that life."
        if study.summed_stress
        else "Their damages are added, as in Kolenda (1992)."
    )
    return [
        f"Bending and tension are in phase and fully reversed. {rule}",
        "For the failure probability, the two amplitudes vary from part to part and are constant "
        "in time. For the cycle-by-cycle life, they vary independently from cycle to cycle. The "
        "material has no scatter.",
        "A part in the safe region, below the combined fatigue limit, has infinite life. "
        "Elsewhere the S-N curves apply."
        if study.spare_safe_region
        else "The failure probability applies the S-N curves to all amplitudes, even below the "
        "fatigue limit.",
    ]


def _verdict(outcome: CombinedOutcome) -> Verdict:
    added, summed = (
        figure_and_odds(e.failure_probability)[0] for e in (outcome.added, outcome.summed)
    )
    answer = f"{summed} by the summed stress"
    if not outcome.study.summed_stress:
        answer = f"{added} by added damages, and {answer}"
    life = number(outcome.study.life, 6)
    return without_target(f"the probability of failure by {life} cycles is {answer}.")


def _facts(outcome: CombinedOutcome) -> list[Fact]:
    study = outcome.study
    figure, words = figure_and_odds(outcome.chosen.failure_probability)
    label, other = (
        ("Probability by added damages", outcome.added)
        if study.summed_stress
        else ("Probability by the summed stress", outcome.summed)
    )
    where = {
        "safe": "on stress; the means are in the safe region",
        "finite life": "on life; the means are in the finite-life region",
        "outside": "none: the means are outside the model",
    }[outcome.region]
    other_figure, other_remark = figure_and_odds(other.failure_probability)
    if outcome.region == "finite life":
        lives = f"{number(other.life_at_means)}, against {number(outcome.chosen.life_at_means)}"
        other_remark = f"life at the mean amplitudes {lives} cycles"
    index = f"Kolenda's reliability index, {_index_text(outcome.linearised_index)}; not for design"
    if outcome.region == "safe":
        index = "Kolenda does not use it in the safe region"
    return [
        Fact("Probability of failure", figure, f"{words}, by {number(study.life)} cycles"),
        Fact(label, other_figure, other_remark),
        Fact(
            "Probability by linearisation",
            figure_and_odds(outcome.linearised_probability)[0],
            index,
        ),
        Fact("Safety factor at the mean amplitudes", number(outcome.safety_factor), where),
        _cycle_by_cycle_fact(outcome),
    ]


def _cycle_by_cycle_fact(outcome: CombinedOutcome) -> Fact:
    life, outside = outcome.cycle_by_cycle_life, 1 - outcome.regions.p2
    if np.isnan(life):
        return Fact("Cycle-by-cycle life", "none", "most of the damage is outside the model")
    remark = "if the amplitudes vary from cycle to cycle"
    if outside > 1e-6 and not outcome.study.summed_stress:
        remark = f"leaves out {number(100 * outside, 2)} % of the cycles"
    return Fact(
        "Cycle-by-cycle life", "unlimited" if np.isinf(life) else f"{number(life)} cycles", remark
    )


def _index_text(index: float) -> str:
    return "minus infinity" if index == -np.inf else number(index, 4)


def _table(outcome: CombinedOutcome) -> ResultTable:
    linearised = _index_text(outcome.linearised_index)
    added, summed = outcome.added.life_at_means, outcome.summed.life_at_means
    rows = [
        ("P1: probability that the amplitudes are in the safe region", outcome.regions.p1),
        ("P2: probability that they are within the range of the S-N curves", outcome.regions.p2),
        ("P3: probability that they are in the finite-life region", outcome.regions.p3),
        ("Reliability index against the fatigue limit", _index_text(outcome.safe_index)),
        ("Linearised reliability index for the required life", linearised),
        ("Life at the mean amplitudes, by added damages (cycles)", added),
        ("Life at the mean amplitudes, by the summed stress (cycles)", summed),
    ]
    return ResultTable("Region probabilities and reliability indices", ("Quantity", "Value"), rows)
