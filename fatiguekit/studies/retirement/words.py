"""A retirement study in words and tables."""

from typing import Any

import numpy as np

from fatiguekit.studies.result import (
    FAMILY_NAME,
    Fact,
    Findings,
    ResultTable,
    chance,
    number,
    odds,
    understood,
)
from fatiguekit.studies.retirement.keys import RetirementStudy
from fatiguekit.studies.retirement.outcome import RetirementOutcome


def findings(outcome: RetirementOutcome) -> Findings:
    study = outcome.study
    summary: dict[str, Any] = {
        "life_hours": outcome.life_hours,
        "reliability": study.reliability,
        "allocated_life_hours": outcome.allocated_hours,
        "critical_endurance_limit": outcome.critical_limit,
        "damage_shares": outcome.damage_shares,
    }
    if outcome.failure_probability is not None:
        summary["failure_probability"] = outcome.failure_probability
    if outcome.flown is not None:
        summary |= zip(
            ("flown_hours", "damage_to_date", "remaining_hours"), outcome.flown, strict=True
        )
    lives = [
        (parts, study.system_rate / parts, hours) for parts, hours in outcome.allocated.items()
    ]
    header = "Critical parts", "Rate allowed to each (1/h)", "Life (h)"
    return Findings(
        summary=summary,
        facts=_facts(outcome),
        tables=[
            ResultTable("Lives by failure-rate allocation", header, lives),
            *understood("the usage table", outcome.read_as),
        ],
        assumptions=_assumptions(study),
    )


def _facts(outcome: RetirementOutcome) -> list[Fact]:
    study, usage, shares = outcome.study, outcome.usage, outcome.damage_shares
    worst = int(np.argmax(shares))
    facts = [
        Fact(
            "Retirement life",
            _hours(outcome.life_hours),
            f"chance of failure by then: {odds(1 - study.reliability)}",
        ),
        Fact(
            f"Life allowed to 1 of {study.critical_parts:,} parts",
            _hours(outcome.allocated_hours),
            f"at {number(study.system_rate / study.critical_parts)} failures an hour",
        ),
        Fact(
            "Critical endurance limit",
            f"{number(outcome.critical_limit, 4)} {study.unit}",
            "the weakest part that must last",
        ),
    ]
    if shares.any():
        remark = (
            f"{number(100 * shares[worst], 2)} % of damage, "
            f"{number(100 * usage.shares[worst], 2)} % of cycles"
        )
        name = usage.names[worst][:40] or f"Row {worst + 1}"
        facts.append(Fact("Most damaging condition", name, remark))
    if (p := outcome.failure_probability) is not None:
        facts.append(Fact(f"Chance of failure by {_hours(study.service_hours)}", *chance(p)))
    if (flown := outcome.flown) is not None:
        remark = f"damage {number(flown.damage)} after {_hours(flown.hours)}"
        facts.append(Fact("Life remaining", _hours(flown.remaining_hours), remark))
    return facts


def _assumptions(study: RetirementStudy) -> list[str]:
    family = FAMILY_NAME.get(study.endurance_limit.distribution, "normal")
    usage = (
        "Each aircraft stays in its group of the fleet for life. The critical endurance "
        "limit, the shares of damage and the life remaining are those of the spectrum itself."
        if study.fleet
        else "Every aircraft flies the same spectrum, and its conditions are well mixed."
    )
    return [
        f"Each part has one endurance limit, drawn from a {family} distribution. So far out "
        "in its tail, that choice weighs heavily on the life.",
        "Each cycle's load is drawn anew. A part fails when its Miner sum reaches one.",
        "Loads are amplitudes. A peak is the 95th percentile of a Weibull load.",
        usage,
    ]


def _hours(life: float | None) -> str:
    if life is None:
        return "none"
    return "unlimited" if np.isinf(life) else f"{number(life, 4)} h"
