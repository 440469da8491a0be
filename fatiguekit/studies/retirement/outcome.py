"""A part's life for a reliability, and for a failure-rate allocation."""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from fatiguekit import limits
from fatiguekit._checks import Array
from fatiguekit.errors import InputError, RangeWarning, warn
from fatiguekit.files.table import read_table
from fatiguekit.files.usage import read_conditions, usage_from
from fatiguekit.reliability import retirement
from fatiguekit.reliability.retirement import Fleet, Part, Usage
from fatiguekit.reliability.retirement._lives import (
    damage_shares,
    failure_curve,
    lives_at_rates,
    unreachable,
)
from fatiguekit.studies.context import Context
from fatiguekit.studies.result import Outcome
from fatiguekit.studies.retirement.keys import RetirementStudy

USUAL_PARTS = (10, 100, 1000)
_QUANTILES = np.append(np.linspace(-8.5, 0, 52), np.linspace(0.25, 5, 12))


class Flown(NamedTuple):
    hours: float
    damage: float
    remaining_hours: float


@dataclass(frozen=True, eq=False)
class RetirementOutcome(Outcome):
    study: RetirementStudy
    conditions: list[dict[str, Any]]
    """The rows of the usage table, as a study would hold them."""
    read_as: dict[str, str]
    usage: Usage
    life_hours: float
    allocated: dict[int, float | None]
    """The life allowed, by the number of critical parts."""
    critical_limit: float
    damage_shares: Array
    failure_probability: float | None
    flown: Flown | None
    hours: Array
    probability: Array

    @property
    def allocated_hours(self) -> float | None:
        return self.allocated[self.study.critical_parts]


def compute(study: RetirementStudy, context: Context) -> RetirementOutcome:
    rows, nominal, read_as = context.step(
        "usage", (study.usage, study.unit), lambda: _read(study, context)
    )
    usage = nominal.scaled(study.load_scale)
    fleet = _fleet(study, usage)
    part = Part(**study.curve.model_dump(), endurance_limit=study.endurance_limit.frozen())
    life = retirement.retirement_life(part, fleet, study.reliability)
    context.progress(0.3, "Allocating the failure rate")
    allocated = _allocations(study, part, fleet, context)
    probability = flown = None
    if study.service_hours is not None:
        probability = retirement.failure_probability(part, fleet, study.service_hours)
    flown_hours = np.array([row.get("flown_hours", 0.0) for row in rows])
    if total := flown_hours.sum():
        so_far = replace(usage, shares=flown_hours / total)
        left = retirement.remaining_life(
            part, usage, study.reliability, flown=so_far, flown_hours=total
        )
        flown = Flown(total, *left)
    return RetirementOutcome(
        study,
        rows,
        read_as,
        usage,
        life,
        allocated,
        float(part.endurance_limit.isf(study.reliability)),
        damage_shares(part, usage, study.reliability),
        probability,
        flown,
        *failure_curve(part, fleet, _QUANTILES),
    )


def _read(
    study: RetirementStudy, context: Context
) -> tuple[list[dict[str, Any]], Usage, dict[str, str]]:
    given = study.usage
    options: dict[str, Any] = {
        "slope": given.slope,
        "normalise": given.normalise,
        "unit": study.unit,
    }
    read_as: dict[str, str] = {}
    if given.file is None:
        rows = [row.model_dump(exclude_none=True) for row in given.conditions or ()]
    else:
        source = context.file(given.file)
        table = read_table(
            source, sheet=given.sheet, decimal=given.decimal, encoding=given.encoding
        )
        rows, _, read_as = read_conditions(table, **options)
    usage = usage_from(rows, given.cycles_per_hour, **options)
    return rows, usage, read_as


def _fleet(study: RetirementStudy, usage: Usage) -> Usage | Fleet:
    work = len(study.fleet) * len(usage.loads)
    limits.refuse_above(limits.CONDITIONS, work, "Conditions times fleet groups", "Merge some.")
    try:
        usages = [
            replace(usage, shares=np.array(group.shares or usage.shares)).scaled(group.load_scale)
            for group in study.fleet
        ]
        return Fleet(usages, [group.share for group in study.fleet]) if usages else usage
    except InputError as error:
        raise InputError(f"fleet: {error}") from None


def _allocations(
    study: RetirementStudy, part: Part, fleet: Usage | Fleet, context: Context
) -> dict[int, float | None]:
    """A count of parts that no life satisfies has None, and leaves the rest of the study."""
    counts = sorted({*USUAL_PARTS, study.critical_parts})
    lives = lives_at_rates(part, fleet, study.system_rate / np.array(counts))
    context.progress(0.8, "Drawing the curve")
    found = {
        n: None if np.isnan(life) else float(life) for n, life in zip(counts, lives, strict=True)
    }
    if found[study.critical_parts] is None:
        warn(RangeWarning, unreachable(study.system_rate / study.critical_parts))
    return found
