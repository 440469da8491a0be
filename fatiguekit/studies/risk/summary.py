"""A B-life study's answers in words, tables and JSON."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from fatiguekit.display import Fact, ResultTable, number
from fatiguekit.risk.b_lives import BLife
from fatiguekit.risk.designs import Designs
from fatiguekit.risk.importance import Sensitivity
from fatiguekit.risk.material import MaterialModel, StressMaterial
from fatiguekit.studies.result import Findings, TargetFact, reading_table
from fatiguekit.studies.risk.compute import RiskOutcome, Update
from fatiguekit.studies.risk.schema import RiskStudy, b_name
from fatiguekit.studies.risk.simulator import ANGLES
from fatiguekit.studies.verdict import (
    Verdict,
    depends_on,
    figure_beside,
    met_or_missed,
    without_target,
)

_STAGES = ("prior", "posterior")
_TAIL_KEYS = ("alpha", "beta", "theta")
RECONSTRUCTED = (
    "The component's stress equations are reconstructions. Volume I of JPL 92-15, which holds the "
    "originals, was not available; these are textbook forms chosen to fit its printed runs."
)
_DISK = (
    "The disk's stress is a maximum stress at the tests' own stress ratio, and is converted as "
    "they are. kt divides it: that is the stress concentration of the notched specimens."
)
_DUCTS = (
    "The reference histories repeat for the whole life. All their cycles take the mean stress of "
    "the largest, relaxed by yielding; no credit is taken for a compressive mean. Pressure "
    "stiffens an elbow against ovality, so a higher pressure can lengthen the life: assess the "
    "lowest pressure too."
)
_OWN_PART = (
    "The amplitude and the mean are products of the named factors. The mean is relaxed by "
    "yielding and enters by Goodman's rule; no credit is taken for a compressive mean. Damage "
    "adds by Miner's rule."
)


def summarize(outcome: RiskOutcome) -> Findings:
    study, tail = outcome.study, outcome.tail_update
    source, unit = outcome.source, study.unit_of_life
    summary: dict[str, Any] = {
        "life_unit": unit,
        "lives": source.lives.total,
        "b_lives": [life._asdict() for life in outcome.b_lives],
        "target": study.target.model_dump(),
        "updated_by": "fitted-tail" if source.designs is None else "bayes",
        **_stage_summary(outcome.update, tail),
        "fitted_tail": tail and _stage_summary(tail, tail),
    }
    tables = [
        *(
            table
            for what, read_as in source.read_as.items()
            for table in reading_table(what, read_as)
        ),
        ResultTable(
            f"B-lives from {source.lives.total:,} lives, with 95 % intervals",
            ("Name", "Failure probability", *_interval_header("Life", unit)),
            [(b_name(life.probability), *life) for life in outcome.b_lives],
        ),
        *_update_tables(outcome, summary),
    ]
    if source.simulator is not None:
        summary["material"], table = _material_summary(source.simulator.material)
        tables.append(table)
    if source.sensitivity is not None:
        summary["sensitivity"], table = _sensitivity_summary(source.sensitivity, unit)
        tables.append(table)
    if source.by_angle is not None:
        summary["worst_angle_degrees"] = ANGLES[np.argmin(source.by_angle)]
    return Findings(
        summary=summary,
        verdict=_verdict(outcome),
        facts=[*simulated_facts(outcome), *_updated_facts(outcome), *_testing_facts(outcome)],
        tables=tables,
        assumptions=_assumptions(outcome),
    )


def _interval_header(life: str, unit: str) -> list[str]:
    return [f"{heading} ({unit})" for heading in (life, "Lower bound", "Upper bound")]


def _verdict(outcome: RiskOutcome) -> Verdict:
    """The verdict. The target is met only if the assured life reaches it too."""
    study, after = outcome.study, outcome.update.posterior
    target, unit = study.target, study.unit_of_life
    b_life, assured = (
        number(life) if target.life is None else figure_beside(life, target.life)
        for life in (after.b_life, after.assured_life)
    )
    when = " after experience" * any(study.experience.failures + study.experience.all_survivals)
    answer = (
        f"the {b_name(target.probability)} life{when} is {b_life} {unit}, and {assured} {unit} at "
        f"{100 * target.assurance:g} % assurance"
    )
    if target.life is None:
        return without_target(f"{answer}.")
    reason = f"{answer}, against a target of {number(target.life, 6)} {unit}."
    if after.b_life >= target.life > after.assured_life:
        return depends_on("the assurance required", reason)
    return met_or_missed(after.b_life >= target.life, reason)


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


def _updated_facts(outcome: RiskOutcome) -> list[Fact]:
    """The B-life and the assured life after experience."""
    study = outcome.study
    update, target, unit = outcome.update, study.target, study.unit_of_life
    name, before, after = b_name(target.probability), update.prior, update.posterior
    method = "the fitted tail" if outcome.source.designs is None else "Bayes' rule"
    comparison = ""
    if outcome.tail_update and outcome.tail_update is not update:
        comparison = f"; JPL's fitted tail gives {number(outcome.tail_update.posterior.b_life)}"
        comparison += ", but see the assumptions" * bool(outcome.tail_notices)
    is_fit_exact = study.material is not None and not study.material.fit_uncertainty
    return [
        Fact(
            f"{name} life after experience",
            f"{number(after.b_life)} {unit}",
            f"by {method}, from {number(before.b_life)} before{comparison}",
        ),
        Fact(
            f"{name} life at {100 * target.assurance:g} % assurance",
            f"{number(after.assured_life)} {unit}",
            f"before experience, {number(before.assured_life)}"
            + "; the fit's level and scatter taken as known" * is_fit_exact
            if after.assured_life <= after.b_life
            else "above the B-life, so unconservative: raise the assurance",
        ),
    ]


def _testing_facts(outcome: RiskOutcome) -> Iterator[Fact | TargetFact]:
    """The further testing that the target needs, if there is a target."""
    update, target, unit = outcome.update, outcome.study.target, outcome.study.unit_of_life
    if update.testing is None:
        return
    label, length = "More testing needed", update.testing[0]
    goal = f"a {b_name(target.probability)} of {number(target.life)} {unit}"
    if length == 0:
        fact = Fact(label, "none", f"the target, {goal}, is met")
        yield TargetFact(fact, f"the target, {goal}, is reached only as computed")
    elif length == math.inf:
        yield Fact(label, "out of reach", f"almost no simulated design has {goal}")
    else:
        parts = "one new part" if target.units == 1 else f"each of {target.units:,} new parts"
        hours = f" ({number(length / 3600)} h)" if unit == "s" else ""
        remark = f"on {parts}{hours}, none failing, for {goal}"
        if isinstance(model := update.posterior.model, Designs):
            passes = model.passing_probability(length, units=target.units)
            chance = "over 99" if passes > 0.99 else number(100 * passes, 2)
            remark += f"; the probability of passing is {chance} %"
        yield Fact(label, f"{number(length)} {unit}", remark)


def _stage_summary(update: Update, fitted: Update | None) -> dict[str, Any]:
    """An update's numbers for the JSON. α, β and θ are always those of the `fitted` tail."""
    found: dict[str, Any] = {}
    for name in _STAGES:
        stage, tail = getattr(update, name), fitted and getattr(fitted, name).model
        found[name] = {key: tail and getattr(tail, key) for key in _TAIL_KEYS}
        found[name] |= {"b_life": stage.b_life, "assured_life": stage.assured_life}
    if update.testing is not None:
        found["testing_needed"] = {"b_life": update.testing[0], "assured_life": update.testing[1]}
    return found


def _update_tables(outcome: RiskOutcome, summary: dict[str, Any]) -> Iterator[ResultTable]:
    """The lives before and after experience, by each method that applies."""
    name, unit = b_name(outcome.study.target.probability), outcome.study.unit_of_life
    lives = f"{name} ({unit})", f"Assured {name} ({unit})"
    if outcome.source.designs is not None:
        yield ResultTable(
            "Before and after experience, by Bayes' rule on the simulated designs",
            ("Stage", *lives),
            [(s, summary[s]["b_life"], summary[s]["assured_life"]) for s in _STAGES],
        )
    if outcome.tail_update is not None:
        yield ResultTable(
            "Before and after experience, by the published method: JPL's fitted tail",
            ("Stage", "α", "Weibull shape k", f"θ ({unit}^k)", *lives),
            [(stage, *summary["fitted_tail"][stage].values()) for stage in _STAGES],
        )


def _material_summary(material: MaterialModel) -> tuple[dict[str, Any], ResultTable]:
    """The exponent of each region; in strain, of the plastic and then the elastic line."""
    ends, by = [math.inf, math.inf], "of plastic, then elastic strain"
    if isinstance(material, StressMaterial):
        ends, by = [*material.boundaries, math.inf], "by region"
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
            material.exponents, material.median_exponents, ends, strict=True
        )
    ]
    exponents = (f"{which} β" for which in ("Fitted", "Lowest", "Median", "Highest"))
    table = ResultTable(
        f"The S-N exponent β {by}. Strength has the Weibull shape {material.shape:.4g}",
        ("Up to (cycles)", "Tests", *exponents, "CV of strength"),
        [list(region.values()) for region in regions],
    )
    return {"strength_shape": material.shape, "regions": regions}, table


def _sensitivity_summary(
    ranking: Sensitivity, unit: str
) -> tuple[list[dict[str, Any]], ResultTable]:
    cases: list[tuple[str | None, BLife]] = [(None, ranking.held), *ranking.free.items()]
    table = ResultTable(
        "Sensitivity: the B1 life with one driver varied at a time, with 95 % intervals",
        ("Driver varied", *_interval_header("B1", unit)),
        [(name or "none: material scatter only", *life[1:]) for name, life in cases],
    )
    return [{"driver": name, **life._asdict()} for name, life in cases], table


def _assumptions(outcome: RiskOutcome) -> list[str]:
    """What the study takes for granted, in words."""
    study = outcome.study
    beta = {
        "material": "that of the material's scatter alone",
        "tail": "the slope of that same tail, which leaves α poorly determined",
    }.get(str(study.tail.beta), "given")
    tail = (
        "The fitted tail is Weibull with a Gamma-distributed rate, fitted from a failure "
        f"probability of {study.tail.low:g} to {study.tail.high:g}. Its Weibull shape k is {beta}."
    )
    return [
        *([] if study.lives else _simulation_assumptions(study)),
        "A B-life's interval covers the sampling error of a finite number of lives, not the model "
        "uncertainty.",
        *_update_assumptions(outcome),
        *([tail] if outcome.tail_update else []),
        *(f"On the fitted tail, which is for comparison only: {n}" for n in outcome.tail_notices),
    ]


def _simulation_assumptions(study: RiskStudy) -> list[str]:
    material = study.material
    assert material is not None
    component = [_OWN_PART] if study.stress else [RECONSTRUCTED, _DUCTS if study.duct else _DISK]
    if study.duct and study.duct.gate_range:
        component.append(f"Ranges below {study.duct.gate_range:g} {study.unit} do no damage.")
    return [
        *component,
        "The drivers (the uncertain inputs) are independent. Strength is Weibull about an S-N "
        "curve of uncertain exponent, with no endurance limit; beyond the tests the curve is "
        "extrapolated.",
        "The statistical uncertainty in the curve's level and scatter, from the limited number of "
        "tests, is included."
        if material.fit_uncertainty
        else (
            "At each exponent the curve's level and scatter are taken as known, so the assurance "
            "does not cover them. Set material.fit_uncertainty to include their uncertainty."
        ),
        "A part whose stress reaches the ultimate strength has a life of zero."
        if material.ultimate_strength
        else "The static strength is not checked, since no ultimate strength is given.",
    ]


def _update_assumptions(outcome: RiskOutcome) -> list[str]:
    source = outcome.source
    if source.designs is None or source.simulator is None:
        lacks = "A table of lives has no designs" if outcome.study.lives else "There is no scatter"
        return [
            f"{lacks} for Bayes' rule to work on, so the update is JPL's, on the fitted tail. It "
            "can overstate the updated and the assured lives severalfold.",
            "All parts of the design share that tail's one unknown rate, and tested parts see "
            "service loads. Scatter from part to part is thus treated as something that tests can "
            "remove, which overstates the benefit of a failure-free test.",
        ]
    per_part = ", ".join(source.simulator.per_part)
    return [
        "The update applies Bayes' rule to the simulated designs, each of which is one sample of "
        "the inputs that all parts share. Tested parts see service loads.",
        f"Each part has its own strength, and its own {per_part}. All parts share the S-N "
        "curve and the other drivers."
        if per_part
        else (
            "Each part has its own strength, and all share the S-N curve and the drivers. If a "
            "driver really varies from part to part, that overstates the benefit of a "
            "failure-free test: name it in simulation.per_part."
        ),
    ]
