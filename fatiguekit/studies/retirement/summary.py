"""A retirement study in words and tables."""

from typing import Any

import numpy as np

from fatiguekit.display import FAMILY_NAME, Fact, ResultTable, number
from fatiguekit.studies.result import Findings, figure_and_odds, odds, reading_table
from fatiguekit.studies.retirement.compute import RetirementOutcome
from fatiguekit.studies.retirement.schema import RetirementStudy
from fatiguekit.studies.verdict import (
    SMALLEST_SHOWN,
    Verdict,
    depends_on,
    figure_beside,
    met_or_missed,
    risk_beside,
)


def summarize(outcome: RetirementOutcome) -> Findings:
    study = outcome.study
    summary: dict[str, Any] = {
        "life_hours": outcome.life_hours,
        "reliability": study.reliability,
        "allocated_life_hours": outcome.allocated_hours,
        "critical_endurance_limit": outcome.critical_limit,
        "damage_shares": outcome.critical.damage_shares,
        "miner_sum_cv": outcome.miner_sum_cv,
    }
    if outcome.scattered is not None:
        summary["with_load_scatter"] = {
            "failure_probability_at_life": outcome.scattered.probability,
            "life_hours": outcome.scattered.life_hours,
        }
    if outcome.failure_probability is not None:
        summary["failure_probability"] = outcome.failure_probability
    if outcome.scattered_probability is not None:
        summary["failure_probability_with_load_scatter"] = outcome.scattered_probability
    if outcome.flown is not None:
        summary |= zip(
            ("flown_hours", "damage_to_date", "remaining_hours"), outcome.flown, strict=True
        )
    lives = [
        (parts, study.system_rate / parts, hours) for parts, hours in outcome.allocated.items()
    ]
    header = "Critical parts", "Allocated failure rate per part (1/h)", "Life (h)"
    return Findings(
        summary=summary,
        verdict=_verdict(outcome),
        facts=_facts(outcome),
        tables=[
            ResultTable("Lives by failure-rate allocation", header, lives),
            *_group_tables(outcome),
            *reading_table("the usage table", outcome.read_as),
        ],
        assumptions=_assumptions(study),
    )


def _verdict(outcome: RetirementOutcome) -> Verdict:
    """Hold the risk against the reliability, over the service hours or those flown already."""
    study, flown, scattered = outcome.study, outcome.flown, outcome.scattered
    target, service = 1 - study.reliability, study.service_hours
    goal = f"a reliability of {study.reliability:.15g}"
    if flown is not None and not flown.remaining_hours:
        return met_or_missed(
            False, f"the {_hours(flown.hours)} flown have used up the life at {goal}."
        )
    if service is None or outcome.failure_probability is None:
        life = _hours(scattered.life_hours if scattered else outcome.life_hours)
        answer = (
            f"the retirement life at {goal} is {life}{', with load scatter' * bool(scattered)}."
        )
        if flown is not None:
            answer += (
                f" After the {_hours(flown.hours)} flown, the remaining life is "
                f"{_hours(flown.remaining_hours)}{', without load scatter' * bool(scattered)}."
            )
        return Verdict("no target", "This study has no service life to check", answer)
    risk = outcome.scattered_probability or outcome.failure_probability
    meets = risk <= target
    reason = (
        f"the probability of failure by {number(service, 6)} h is {risk_beside(risk, target)}"
        f"{' with load scatter' * bool(outcome.scattered_probability)}, against a target of "
        f"{number(target, 6)}."
    )
    if meets and (allocated := outcome.allocated_hours or 0) < service:
        allows = f"only {figure_beside(allocated, service)} h" if allocated else "no life"
        reason += f" The failure-rate allocation, a separate criterion, allows {allows}."
    if flown is None or ((end := flown.hours + flown.remaining_hours) >= service) == meets:
        return met_or_missed(meets, reason)
    ends = "is unlimited" if np.isinf(end) else f"ends at {figure_beside(end, service)} h"
    if meets:
        return met_or_missed(
            False, f"after the hours flown, the life {ends}. For a new part, {reason}"
        )
    more = f" After the hours flown, the life by the mean damage {ends}."
    return depends_on("the hours flown", f"for a new part, {reason}{more}")


def _group_tables(outcome: RetirementOutcome) -> list[ResultTable]:
    """A table of each group's own risk, or none if only one group flies."""
    study, critical = outcome.study, outcome.critical
    flying = [(n, group) for n, group in enumerate(study.fleet, 1) if group.share]
    if len(flying) < 2 or np.isinf(outcome.life_hours):
        return []
    limit_heading = f"Critical endurance limit ({study.unit})"
    header = "Group", "Share (–)", limit_heading, "Probability of failure (–)"
    rows = [
        (n, group.share, *((limit, p) if p >= SMALLEST_SHOWN else (None, figure_and_odds(p)[0])))
        for (n, group), limit, p in zip(
            flying, critical.limits, critical.probabilities, strict=True
        )
    ]
    return [ResultTable("Each group at the retirement life", header, rows)]


def _life_facts(outcome: RetirementOutcome) -> list[Fact]:
    risk = f"probability of failure by then: {odds(1 - outcome.study.reliability)}"
    life, scattered = _hours(outcome.life_hours), outcome.scattered
    if scattered is None:
        return [Fact("Retirement life", life, risk)]
    real_risk = f"unconservative: {odds(scattered.probability)} fail by then"
    return [
        Fact("Retirement life, with load scatter", _hours(scattered.life_hours), risk),
        Fact("Retirement life, by the mean damage", life, real_risk),
    ]


def _facts(outcome: RetirementOutcome) -> list[Fact]:
    study, usage, shares = outcome.study, outcome.usage, outcome.critical.damage_shares
    worst = int(np.argmax(shares))
    caveat = "; by the mean damage, so unconservative" * (outcome.scattered is not None)
    facts = [
        *_life_facts(outcome),
        Fact(
            f"Allocated life, 1 of {study.critical_parts:,} critical parts",
            _hours(outcome.allocated_hours),
            f"at {number(study.system_rate / study.critical_parts)} failures an hour{caveat}",
        ),
        Fact(
            "Critical endurance limit",
            f"{number(outcome.critical_limit, 4)} {study.unit}",
            "that of the weakest part that must survive"
            + ", in the group with most failures" * (len(study.fleet) > 1)
            + ", on the aircraft that fail most" * bool(study.usage_concentration),
        ),
    ]
    if shares.any():
        remark = (
            f"{number(100 * shares[worst], 2)} % of damage, "
            f"{number(100 * usage.shares[worst], 2)} % of cycles"
        )
        name = usage.names[worst][:40] or f"Row {worst + 1}"
        facts.append(Fact("Most damaging condition", name, remark))
    if (p := outcome.scattered_probability or outcome.failure_probability) is not None:
        figure, words = figure_and_odds(p)
        words += ", with load scatter" * (outcome.scattered_probability is not None)
        facts.append(
            Fact(f"Probability of failure by {_hours(study.service_hours)}", figure, words)
        )
    if (flown := outcome.flown) is not None:
        remark = f"damage {number(flown.damage)} after {_hours(flown.hours)}{caveat}"
        facts.append(Fact("Remaining life", _hours(flown.remaining_hours), remark))
    return facts


def _assumptions(study: RetirementStudy) -> list[str]:
    family = FAMILY_NAME.get(study.endurance_limit.distribution, "normal")
    usage = (
        "Each aircraft stays in its group of the fleet for life, and has flown any recorded hours "
        "at that group's scale of load. The risk is the whole fleet's. The critical endurance "
        "limit and the shares of damage are those of the group with the most failures."
        if study.fleet
        else "Every aircraft flies the same spectrum, and its conditions are well mixed."
    )
    if study.usage_concentration is not None:
        usage = (
            "Each aircraft has its own usage shares for life, after any recorded hours. The risk "
            "is the whole fleet's. The critical endurance limit and the shares of damage are "
            "those of the aircraft with the most failures."
        )
    return [
        f"Each part has one endurance limit, drawn from a {family} distribution. The life depends "
        "on the far lower tail, and so is sensitive to that choice.",
        "The loads of successive cycles are independent. A part fails when its Miner sum reaches "
        "one. That sum is taken at its mean, with a warning where its scatter raises the "
        "probability of failure by over 50 %.",
        "An allocated rate is the average over the life. The rate in the last hour is higher.",
        "Loads are amplitudes. A peak is the 95th percentile of a Weibull load.",
        usage,
    ]


def _hours(life: float | None) -> str:
    """A life in words, with its unit."""
    if life is None:
        return "none"
    return "unlimited" if np.isinf(life) else f"{number(life, 4)} h"
