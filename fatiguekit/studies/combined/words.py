"""Combined loading in words and tables."""

import numpy as np

from fatiguekit.studies.combined.outcome import CombinedOutcome
from fatiguekit.studies.result import Fact, Findings, ResultTable, chance, number


def findings(outcome: CombinedOutcome) -> Findings:
    summary = {
        "failure_probability": outcome.failure_probability,
        "linearised_failure_probability": outcome.linearised_probability,
        "linearised_index": outcome.linearised_index,
        "safe_index": outcome.safe_index,
        "region": outcome.region,
        "safety_factor": outcome.safety_factor,
        "life_at_means": outcome.life_at_means,
        **outcome.regions._asdict(),
        "cycle_by_cycle_life": outcome.cycle_by_cycle_life,
    }
    return Findings(
        summary=summary,
        facts=_facts(outcome),
        tables=[_table(outcome)],
        assumptions=[
            "Bending and tension are in phase and fully reversed, and their damages add.",
            "For the failure probability a part draws its two amplitudes once. For the "
            "cycle-by-cycle life it draws them anew each cycle. The material has no scatter.",
            "A part inside the safe triangle never fails. Elsewhere the life formula holds."
            if outcome.study.spare_safe_region
            else "The failure probability applies the life formula over the whole plane.",
        ],
    )


def _facts(outcome: CombinedOutcome) -> list[Fact]:
    (figure, words), life = (chance(outcome.failure_probability), outcome.cycle_by_cycle_life)
    where = {
        "safe": "on stress: they are in the safe region",
        "finite life": "on life: in the finite-life region",
        "outside": "none: the means are outside the model",
    }[outcome.region]
    outside = 1 - outcome.regions.p2
    left_out = f"leaves out {number(100 * outside, 2)} % of the cycles"
    return [
        Fact(
            "Chance of failure, exact", figure, f"{words}, by {number(outcome.study.life)} cycles"
        ),
        Fact(
            "By the linearised index",
            chance(outcome.linearised_probability)[0],
            f"the paper's method: index {_signed(outcome.linearised_index)}",
        ),
        Fact("Safety factor at the means", number(outcome.safety_factor), where),
        Fact(
            "Cycle-by-cycle life",
            "none" if outside > 0.5 else f"{number(life)} cycles",
            left_out if outside > 1e-6 else "if each cycle draws new amplitudes",
        ),
    ]


def _signed(index: float) -> str:
    return "minus infinity" if index == -np.inf else number(index, 4)


def _table(outcome: CombinedOutcome) -> ResultTable:
    rows = [
        ("P1: the amplitudes are in the safe triangle", outcome.regions.p1),
        ("P2: they are in the larger triangle, where the model holds", outcome.regions.p2),
        ("P3: they are in the finite-life region between the two", outcome.regions.p3),
        ("Reliability index against the safe line", _signed(outcome.safe_index)),
        ("Linearised reliability index for the required life", _signed(outcome.linearised_index)),
        ("Life at the mean amplitudes (cycles)", outcome.life_at_means),
    ]
    return ResultTable("Regions and indices", ("Quantity", "Value"), rows)
