"""A B-life study's answers in words, tables and JSON."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from fatiguekit.display import Fact, ResultTable, number
from fatiguekit.risk.b_lives import BLife
from fatiguekit.risk.designs import Designs
from fatiguekit.risk.importance import Sensitivity
from fatiguekit.risk.material import Material, StressMaterial
from fatiguekit.studies.result import Findings, understood
from fatiguekit.studies.risk.assumptions import assumptions
from fatiguekit.studies.risk.compute import RiskOutcome
from fatiguekit.studies.risk.schema import b_name
from fatiguekit.studies.risk.simulator import ANGLES
from fatiguekit.studies.risk.updating import Outlook, runs
from fatiguekit.studies.verdict import Verdict, beside, depends_on, held, without_target

_STAGES = ("prior", "posterior")
_TAIL_KEYS = ("alpha", "beta", "theta")


def summarize(outcome: RiskOutcome) -> Findings:
    study = outcome.study
    origin, unit = outcome.origin, study.unit_of_life
    summary: dict[str, Any] = {
        "life_unit": unit,
        "lives": origin.lives.total,
        "b_lives": [life._asdict() for life in outcome.b_lives],
        "target": study.target.model_dump(),
        "updated_by": "fitted-tail" if origin.designs is None else "bayes",
        **_lives(outcome.outlook, outcome.fitted),
        "fitted_tail": outcome.fitted and _lives(outcome.fitted, outcome.fitted),
    }
    tables = [
        *(table for what, told in origin.read_as.items() for table in understood(what, told)),
        ResultTable(
            f"B-lives from {origin.lives.total:,} lives, with 95 % intervals",
            (
                "Name",
                "Failure probability",
                *(f"{h} ({unit})" for h in ("Life", "Lower bound", "Upper bound")),
            ),
            [(b_name(life.probability), *life) for life in outcome.b_lives],
        ),
        *_updates(outcome, summary),
    ]
    if origin.simulator is not None:
        summary["material"], table = _material(origin.simulator.material)
        tables.append(table)
    if origin.sensitivity is not None:
        summary["sensitivity"], table = _sensitivity(origin.sensitivity, unit)
        tables.append(table)
    if origin.by_angle is not None:
        summary["worst_angle_degrees"] = ANGLES[np.argmin(origin.by_angle)]
    return Findings(
        summary=summary,
        verdict=_verdict(outcome),
        facts=[*simulated_facts(outcome), *updated_facts(outcome)],
        tables=tables,
        assumptions=assumptions(outcome),
    )


def _verdict(outcome: RiskOutcome) -> Verdict:
    """The target is met only if the assured life reaches it too."""
    study, after = outcome.study, outcome.outlook.posterior
    target, unit = study.target, study.unit_of_life
    b_life, assured = (
        number(life) if target.life is None else beside(life, target.life)
        for life in (after.b_life, after.assured_life)
    )
    failures, survivals = runs(study.experience)
    when = " after experience" * bool(failures or survivals.any())
    answer = (
        f"the {b_name(target.probability)} life{when} is {b_life} {unit}, and {assured} {unit} at "
        f"{100 * target.assurance:g} % assurance"
    )
    if target.life is None:
        return without_target(f"{answer}.")
    reason = f"{answer}, against a target of {number(target.life, 6)} {unit}."
    if after.b_life >= target.life > after.assured_life:
        return depends_on("the assurance required", reason)
    return held(after.b_life >= target.life, reason)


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
    method = "the fitted tail" if outcome.origin.designs is None else "Bayes' rule"
    aside = ""
    if outcome.fitted not in (None, outlook):
        assert outcome.fitted is not None
        aside = f"; JPL's fitted tail gives {number(outcome.fitted.posterior.b_life)}"
        aside += ", but see the assumptions" * bool(outcome.remarks)
    plug_in = study.material is not None and not study.material.fit_uncertainty
    facts = [
        Fact(
            f"{name} life after experience",
            f"{number(after.b_life)} {unit}",
            f"by {method}, from {number(before.b_life)} before{aside}",
        ),
        Fact(
            f"{name} life at {100 * target.assurance:g} % assurance",
            f"{number(after.assured_life)} {unit}",
            f"before experience, {number(before.assured_life)}"
            + "; the fit's level and scatter taken as known" * plug_in
            if after.assured_life <= after.b_life
            else "above the B-life, so unconservative: raise the assurance",
        ),
    ]
    if outlook.testing is not None:
        length, goal = outlook.testing[0], f"{name} of {number(target.life)} {unit}"
        parts = "one new part" if target.units == 1 else f"each of {target.units:,} new parts"
        hours = f" ({number(length / 3600)} h)" if unit == "s" else ""
        answer = f"{number(length)} {unit}", f"on {parts}{hours}, none failing, for a {goal}"
        if length == 0:
            answer = "none", f"the target, a {goal}, is met"
        elif length == math.inf:
            answer = "out of reach", f"almost no simulated design has a {goal}"
        elif isinstance(after.model, Designs):
            passes = after.model.passing_probability(length, units=target.units)
            chance = "over 99" if passes > 0.99 else number(100 * passes, 2)
            answer = answer[0], f"{answer[1]}; the probability of passing is {chance} %"
        facts.append(Fact("More testing needed", *answer))
    return facts


def _lives(outlook: Outlook, fitted: Outlook | None) -> dict[str, Any]:
    """α, β and θ are always the fitted tail's."""
    found: dict[str, Any] = {}
    for name in _STAGES:
        stage, tail = getattr(outlook, name), fitted and getattr(fitted, name).model
        found[name] = {key: tail and getattr(tail, key) for key in _TAIL_KEYS}
        found[name] |= {"b_life": stage.b_life, "assured_life": stage.assured_life}
    if outlook.testing is not None:
        found["testing_needed"] = dict(
            zip(("b_life", "assured_life"), outlook.testing, strict=True)
        )
    return found


def _updates(outcome: RiskOutcome, summary: dict[str, Any]) -> Iterator[ResultTable]:
    name, unit = b_name(outcome.study.target.probability), outcome.study.unit_of_life
    lives = f"{name} ({unit})", f"Assured {name} ({unit})"
    if outcome.origin.designs is not None:
        yield ResultTable(
            "Before and after experience, by Bayes' rule on the simulated designs",
            ("Stage", *lives),
            [(s, summary[s]["b_life"], summary[s]["assured_life"]) for s in _STAGES],
        )
    if outcome.fitted is not None:
        yield ResultTable(
            "Before and after experience, by the published method: JPL's fitted tail",
            ("Stage", "α", "Weibull shape k", f"θ ({unit}^k)", *lives),
            [(stage, *summary["fitted_tail"][stage].values()) for stage in _STAGES],
        )


def _material(material: Material) -> tuple[dict[str, Any], ResultTable]:
    """The strain form has two lines in place of regions: the plastic, then the elastic."""
    ends: list[float] = [math.inf, math.inf]
    if isinstance(material, StressMaterial):
        ends = [*material.boundaries, math.inf]
    by = "by region" if isinstance(material, StressMaterial) else "of plastic, then elastic strain"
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
            ends,
            strict=True,
        )
    ]
    table = ResultTable(
        f"The S-N exponent β {by}. Strength has the Weibull shape {material.shape:.4g}",
        (
            "Up to (cycles)",
            "Tests",
            "Fitted β",
            "Lowest β",
            "Median β",
            "Highest β",
            "CV of strength",
        ),
        [list(region.values()) for region in regions],
    )
    return {"strength_shape": material.shape, "regions": regions}, table


def _sensitivity(ranking: Sensitivity, unit: str) -> tuple[list[dict[str, Any]], ResultTable]:
    cases: list[tuple[str | None, BLife]] = [(None, ranking.held), *ranking.free.items()]
    table = ResultTable(
        "Sensitivity: the B1 life with one driver varied at a time, with 95 % intervals",
        (
            "Driver varied",
            *(f"{heading} ({unit})" for heading in ("B1", "Lower bound", "Upper bound")),
        ),
        [(name or "none: material scatter only", *life[1:]) for name, life in cases],
    )
    return [{"driver": name, **life._asdict()} for name, life in cases], table
