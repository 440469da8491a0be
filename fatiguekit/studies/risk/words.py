"""A B-life study's answers in words, tables and JSON."""

import math
from typing import Any

import numpy as np

from fatiguekit.risk.b_lives import BLife
from fatiguekit.risk.importance import Sensitivity
from fatiguekit.risk.material import StressMaterial
from fatiguekit.studies.result import Fact, Findings, ResultTable, number, understood
from fatiguekit.studies.risk.keys import RiskStudy
from fatiguekit.studies.risk.lives import ANGLES
from fatiguekit.studies.risk.outcome import RiskOutcome, b_name
from fatiguekit.studies.risk.updating import Stage

RECONSTRUCTED = (
    "The component's stress equations are reconstructions. Volume I of JPL 92-15, which holds the "
    "originals, was not available; these are textbook forms chosen to fit its printed runs."
)
_DUCTS = (
    "The reference histories repeat for the whole life. All their cycles take the mean stress of "
    "the largest, relaxed by yielding; a compressive mean earns no credit."
)


def findings(outcome: RiskOutcome) -> Findings:
    study = outcome.study
    origin, outlook, unit = outcome.origin, outcome.outlook, study.unit_of_life
    stages = {"prior": outlook.prior, "posterior": outlook.posterior}
    summary: dict[str, Any] = {
        "life_unit": unit,
        "lives": origin.lives.total,
        "b_lives": [life._asdict() for life in outcome.b_lives],
        "target": study.target.model_dump(),
        **{name: _stage(stage) for name, stage in stages.items()},
    }
    if outlook.testing is not None:
        summary["testing_needed"] = dict(
            zip(("b_life", "assured_life"), outlook.testing, strict=True)
        )
    name = b_name(study.target.probability)
    tables = [
        *understood("the lives" if origin.material is None else "the tests", origin.read_as),
        ResultTable(
            f"B-lives from {origin.lives.total:,} lives, with 95 % intervals",
            ("Name", "Failure probability", *(f"{h} ({unit})" for h in ("Life", "Low", "High"))),
            [(b_name(life.probability), *life) for life in outcome.b_lives],
        ),
        ResultTable(
            "The life model, before and after experience",
            ("Stage", "α", "β", f"θ ({unit}^β)", f"{name} ({unit})", f"Assured {name} ({unit})"),
            [(stage, *summary[stage].values()) for stage in stages],
        ),
    ]
    if origin.material is not None:
        summary["material"], table = _material(origin.material)
        tables.append(table)
    if origin.sensitivity is not None:
        summary["sensitivity"], table = _sensitivity(origin.sensitivity, unit)
        tables.append(table)
    if origin.by_angle is not None:
        summary["worst_angle_degrees"] = ANGLES[np.argmin(origin.by_angle)]
    return Findings(
        summary=summary,
        facts=[*simulated_facts(outcome), *updated_facts(outcome)],
        tables=tables,
        assumptions=_assumptions(study),
    )


def simulated_facts(outcome: RiskOutcome) -> list[Fact]:
    """The B.1, B1 and median lives, or failing those the first three."""
    study = outcome.study
    usual = [life for life in outcome.b_lives if life.probability in (0.001, 0.01, 0.5)]
    return [
        Fact(
            f"{b_name(life.probability)} life, {'given' if study.lives else 'simulated'}",
            f"{number(life.life)} {study.unit_of_life}",
            f"{number(100 * life.probability)} % fail by then; 95 % interval {number(life.low)} to "
            f"{number(life.high)}",
        )
        for life in usual or outcome.b_lives[:3]
    ]


def updated_facts(outcome: RiskOutcome) -> list[Fact]:
    study = outcome.study
    outlook, target, unit = outcome.outlook, study.target, study.unit_of_life
    name, before, after = b_name(target.probability), outlook.prior, outlook.posterior
    cautious = after.assured_life <= after.b_life
    facts = [
        Fact(
            f"{name} life after experience",
            f"{number(after.b_life)} {unit}",
            f"before it, the fitted tail gives {number(before.b_life)}",
        ),
        Fact(
            f"{name} life at {100 * target.assurance:g} % assurance",
            f"{number(after.assured_life)} {unit}",
            f"before experience, {number(before.assured_life)}"
            if cautious
            else "above the B-life, so not cautious: raise the assurance",
        ),
    ]
    if outlook.testing is not None:
        length, goal = outlook.testing[0], f"{name} of {number(target.life)} {unit}"
        parts = "one new part" if target.units == 1 else f"each of {target.units:,} new parts"
        hours = f" ({number(length / 3600)} h)" if unit == "s" else ""
        answer = f"{number(length)} {unit}", f"on {parts}{hours}, none failing, for a {goal}"
        met = "none", f"the target, a {goal}, is met"
        facts.append(Fact("More testing needed", *(answer if length else met)))
    return facts


def _stage(stage: Stage) -> dict[str, float]:
    model = {name: getattr(stage.model, name) for name in ("alpha", "beta", "theta")}
    return {**model, "b_life": stage.b_life, "assured_life": stage.assured_life}


def _material(material: StressMaterial) -> tuple[dict[str, Any], ResultTable]:
    regions = [
        {
            "up_to_cycles": end,
            "tests": each.regression.tests if each.regression else 0,
            "fitted_exponent": each.regression.exponent if each.regression else None,
            "low": each.low,
            "median_exponent": middle,
            "high": each.high,
            "scatter": each.regression.scatter if each.regression else None,
        }
        for each, middle, end in zip(
            material.exponents,
            material.median_exponents,
            (*material.boundaries, math.inf),
            strict=True,
        )
    ]
    table = ResultTable(
        f"The S-N exponent m by region. Strength has the Weibull shape {material.shape:.4g}",
        (
            "Up to (cycles)",
            "Tests",
            "Fitted m",
            "Least m",
            "Median m",
            "Greatest m",
            "CV of strength",
        ),
        [list(region.values()) for region in regions],
    )
    return {"strength_shape": material.shape, "regions": regions}, table


def _sensitivity(ranking: Sensitivity, unit: str) -> tuple[list[dict[str, Any]], ResultTable]:
    cases: list[tuple[str | None, BLife]] = [(None, ranking.held), *ranking.free.items()]
    table = ResultTable(
        "The B1 life with one driver free at a time, with 95 % intervals",
        ("Free driver", *(f"{heading} ({unit})" for heading in ("B1", "Low", "High"))),
        [(name or "none: material scatter only", *life[1:]) for name, life in cases],
    )
    return [{"driver": name, **life._asdict()} for name, life in cases], table


def _assumptions(study: RiskStudy) -> list[str]:
    simulated = [
        RECONSTRUCTED,
        "The drivers are independent. Strength is Weibull about an S-N curve of uncertain "
        "exponent, with no endurance limit; beyond the tests the curve is extrapolated.",
        *([_DUCTS] if study.duct else []),
    ]
    beta = {
        "material": "that of the material's scatter alone",
        "tail": "the slope of that same tail, which leaves α poorly settled",
    }.get(str(study.tail.beta), "given")
    return [
        *([] if study.lives else simulated),
        "A B-life's interval is the error of having finitely many lives, not that of the model.",
        f"The life model is Weibull with a Gamma-distributed rate, fitted from a failure "
        f"probability of {study.tail.low:g} to {study.tail.high:g}. Its shape β is {beta}.",
        "All parts of the design share that one unknown rate, and tested parts see service loads. "
        "Scatter from part to part is thus treated as something that tests can remove, which "
        "flatters a failure-free test.",
    ]
