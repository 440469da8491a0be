"""The explorer's read-outs. `ui/explorer/layers.js` writes the same in the browser."""

from collections.abc import Iterator

from fatiguekit.display import FAMILY_NAME, Fact, number
from fatiguekit.studies.explorer.compute import ExplorerOutcome
from fatiguekit.studies.result import Findings, figure_and_odds, odds
from fatiguekit.studies.verdict import SMALLEST_SHOWN, of_both_families


def summarize(outcome: ExplorerOutcome) -> Findings:
    cycles, probability, allowed = outcome.cycles, outcome.probability, outcome.allowed_cycles
    what = f"the probability of failure by {number(cycles)} {outcome.study.life_unit}"
    risks = {family: [each] for family, each in probability.items()}
    return Findings(
        summary={"cycles": cycles, "failure_probability": probability, "allowed_cycles": allowed},
        verdict=of_both_families(risks, outcome.study.risk, what),
        facts=list(_facts(outcome)),
        assumptions=[
            "The damage and the critical damage are independent, and both Weibull or both "
            "log-normal, matched on mean and CV.",
            "All members share one damage. Each has its own critical damage, and the structure "
            "fails when any member fails (a series system).",
            "The S-N coefficient is held constant while the exponent changes.",
        ],
    )


def _facts(outcome: ExplorerOutcome) -> Iterator[Fact]:
    unit = outcome.study.life_unit
    for name, probability in outcome.probability.items():
        figure, words = figure_and_odds(probability)
        remark = f"{words}, by {number(outcome.cycles)} {unit}"
        yield Fact(f"Probability of failure, {FAMILY_NAME[name]}", figure, remark)
    yield Fact("Ratio of the two probabilities", *_ratio(outcome.probability))
    for name, life in outcome.allowed_cycles.items():
        remark = f"{unit}, at a risk of {odds(outcome.study.risk)}"
        yield Fact(f"Allowable life, {FAMILY_NAME[name]}", number(life), remark)


def _ratio(probability: dict[str, float]) -> tuple[str, str]:
    """The higher probability over the lower, and a remark on which is the higher."""
    least, most = sorted(probability.values())
    if most < SMALLEST_SHOWN:
        return "–", "both are negligible"
    if most < 1.005 * least:
        return "1 ×", "the two agree here"
    higher = FAMILY_NAME[max(probability, key=probability.__getitem__)]
    size = number(most / max(least, SMALLEST_SHOWN))
    return f"{'over ' if least < SMALLEST_SHOWN else ''}{size} ×", f"{higher} is higher"
