"""The explorer's read-outs. `ui/explorer/layers.js` writes the same in the browser."""

from fatiguekit.display import FAMILY_NAME, Fact, number
from fatiguekit.studies.explorer.compute import ExplorerOutcome
from fatiguekit.studies.explorer.schema import ExplorerStudy
from fatiguekit.studies.result import Findings, chance, odds
from fatiguekit.studies.verdict import SMALLEST_SHOWN, of_both_families


def summarize(outcome: ExplorerOutcome) -> Findings:
    cycles, probability, allowed = outcome.cycles, outcome.probability, outcome.allowed_cycles
    what = f"the probability of failure by {number(cycles)} {outcome.study.life_unit}"
    risks = {family: [each] for family, each in probability.items()}
    return Findings(
        summary={"cycles": cycles, "failure_probability": probability, "allowed_cycles": allowed},
        verdict=of_both_families(risks, outcome.study.risk, what),
        facts=_facts(probability, allowed, cycles, outcome.study),
        assumptions=[
            "The damage and the critical damage are independent, and both Weibull or both "
            "log-normal, matched on mean and CV.",
            "All members share one damage. Each has its own critical damage, and the structure "
            "fails when any member fails (a series system).",
            "The S-N coefficient is held constant while the exponent changes.",
        ],
    )


def _facts(
    probability: dict[str, float], allowed: dict[str, float], cycles: float, study: ExplorerStudy
) -> list[Fact]:
    facts = [
        Fact(
            f"Probability of failure, {FAMILY_NAME[name]}",
            chance(p)[0],
            f"{chance(p)[1]}, by {number(cycles)} {study.life_unit}",
        )
        for name, p in probability.items()
    ]
    least, most = sorted(probability.values())
    gloomier = FAMILY_NAME[max(probability, key=probability.__getitem__)]
    if most < SMALLEST_SHOWN:
        ratio = "–", "both are negligible"
    elif most < 1.005 * least:
        ratio = "1 ×", "the two agree here"
    else:
        size = number(most / max(least, SMALLEST_SHOWN))
        ratio = (
            f"{'over ' if least < SMALLEST_SHOWN else ''}{size} ×",
            f"{gloomier} is higher",
        )
    return [
        *facts,
        Fact("Ratio of the two probabilities", *ratio),
        *(
            Fact(
                f"Allowable life, {FAMILY_NAME[name]}",
                number(life),
                f"{study.life_unit}, at a risk of {odds(study.risk)}",
            )
            for name, life in allowed.items()
        ),
    ]
