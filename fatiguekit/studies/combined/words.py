"""Combined loading in words and tables."""

from typing import Any

import numpy as np

from fatiguekit.studies.combined.outcome import CombinedOutcome
from fatiguekit.studies.result import Fact, Findings, ResultTable, chance, number


def findings(outcome: CombinedOutcome) -> Findings:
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
        facts=_facts(outcome),
        tables=[_table(outcome)],
        assumptions=[
            "Bending and tension are in phase and fully reversed. "
            + (
                "Their stresses add, each as a share of its own curve's strength at the life."
                if outcome.study.summed_stress
                else "Their damages add, as in the paper."
            ),
            "For the failure probability a part draws its two amplitudes once. For the "
            "cycle-by-cycle life it draws them anew each cycle. The material has no scatter.",
            "A part inside the safe triangle never fails. Elsewhere the life formula holds."
            if outcome.study.spare_safe_region
            else "The failure probability applies the life formula over the whole plane.",
        ],
    )


def _facts(outcome: CombinedOutcome) -> list[Fact]:
    study = outcome.study
    figure, words = chance(outcome.chosen.failure_probability)
    label, other = (
        ("By the paper's added damages", outcome.added)
        if study.summed_stress
        else ("By the summed stress", outcome.summed)
    )
    where = {
        "safe": "on stress: they are in the safe region",
        "finite life": "on life: in the finite-life region",
        "outside": "none: the means are outside the model",
    }[outcome.region]
    return [
        Fact("Chance of failure", figure, f"{words}, by {number(study.life)} cycles"),
        Fact(
            label,
            chance(other.failure_probability)[0],
            f"life at the means {number(other.life_at_means)}, against "
            f"{number(outcome.chosen.life_at_means)} cycles"
            if outcome.region == "finite life"
            else chance(other.failure_probability)[1],
        ),
        Fact(
            "By the linearised index",
            chance(outcome.linearised_probability)[0],
            "the paper does not use it in the safe region"
            if outcome.region == "safe"
            else f"the paper's index, {_signed(outcome.linearised_index)}; not for design",
        ),
        Fact("Safety factor at the means", number(outcome.safety_factor), where),
        _cycle_by_cycle(outcome),
    ]


def _cycle_by_cycle(outcome: CombinedOutcome) -> Fact:
    life, outside = outcome.cycle_by_cycle_life, 1 - outcome.regions.p2
    if np.isnan(life):
        return Fact("Cycle-by-cycle life", "none", "most of the damage is outside the model")
    remark = "if each cycle draws new amplitudes"
    if outside > 1e-6 and not outcome.study.summed_stress:
        remark = f"leaves out {number(100 * outside, 2)} % of the cycles"
    return Fact(
        "Cycle-by-cycle life", "unlimited" if np.isinf(life) else f"{number(life)} cycles", remark
    )


def _signed(index: float) -> str:
    return "minus infinity" if index == -np.inf else number(index, 4)


def _table(outcome: CombinedOutcome) -> ResultTable:
    rows = [
        ("P1: the amplitudes are in the safe triangle", outcome.regions.p1),
        ("P2: they are in the larger triangle, where the model holds", outcome.regions.p2),
        ("P3: they are in the finite-life region between the two", outcome.regions.p3),
        ("Reliability index against the safe line", _signed(outcome.safe_index)),
        ("Linearised reliability index for the required life", _signed(outcome.linearised_index)),
        ("Life at the means, by added damages (cycles)", outcome.added.life_at_means),
        ("Life at the means, by the summed stress (cycles)", outcome.summed.life_at_means),
    ]
    return ResultTable("Regions and indices", ("Quantity", "Value"), rows)
