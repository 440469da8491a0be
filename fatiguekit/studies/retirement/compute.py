"""A part's life for a reliability, and for a failure-rate allocation."""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from fatiguekit import limits
from fatiguekit.check import Array
from fatiguekit.errors import DataWarning, InputError, RangeWarning, warn
from fatiguekit.files.table import read_table
from fatiguekit.files.usage import read_conditions, usage_from
from fatiguekit.reliability import retirement
from fatiguekit.reliability.retirement import Fleet, Part, Usage
from fatiguekit.reliability.retirement.lives import (
    Critical,
    critical_parts,
    failure_curve,
    lives_at_rates,
    unreachable,
)
from fatiguekit.reliability.retirement.part import Service
from fatiguekit.reliability.retirement.scatter import miner_sum_cv, real_risk, scattered_log_life
from fatiguekit.studies.context import Context
from fatiguekit.studies.result import Outcome
from fatiguekit.studies.retirement.schema import Group, RetirementStudy
from fatiguekit.studies.sections.keys import warn_unused

USUAL_PARTS = (10, 100, 1000)
_FAINTEST = 0.02
_QUANTILES = np.append(np.linspace(-8.5, 0, 52), np.linspace(0.25, 5, 12))


class Flown(NamedTuple):
    hours: float
    damage: float
    remaining_hours: float


class Scattered(NamedTuple):
    """With the scatter of each part's Miner sum, where the mean damage understates the risk."""

    probability: float
    """By the life that the mean damage gives."""
    life_hours: float


@dataclass(frozen=True, eq=False)
class RetirementOutcome(Outcome):
    study: RetirementStudy
    conditions: list[dict[str, Any]]
    """The rows of the usage table, as a study would hold them."""
    read_as: dict[str, str]
    usage: Usage
    """Of the group that has the most failures."""
    life_hours: float
    allocated: dict[int, float | None]
    """The life allowed, by the number of critical parts."""
    critical: Critical
    miner_sum_cv: float
    scattered: Scattered | None
    failure_probability: float | None
    scattered_probability: float | None
    """By `service_hours`, where the mean damage understates it."""
    flown: Flown | None
    hours: Array
    probability: Array

    @property
    def critical_limit(self) -> float:
        return float(self.critical.limits[self.critical.governing])

    @property
    def damage_shares(self) -> Array:
        return self.critical.damage_shares

    @property
    def allocated_hours(self) -> float | None:
        return self.allocated[self.study.critical_parts]


def compute(study: RetirementStudy, context: Context) -> RetirementOutcome:
    rows, nominal, read_as = context.step(
        "usage", (study.usage, study.unit), lambda: _read(study, context)
    )
    usage = nominal.scaled(study.load_scale)
    part = Part(**study.curve.model_dump(), endurance_limit=study.endurance_limit.frozen())
    fleet = _fleet(study, part, usage)
    service = Service(part, fleet)
    _warn_of_inputs(study, rows, service)
    life = retirement.retirement_life(part, fleet, study.reliability)
    critical = critical_parts(service, study.reliability, life)
    context.progress(0.3, "Allocating the failure rate")
    allocated = _allocations(study, part, fleet, context)
    probability = with_scatter = None
    if study.service_hours is not None:
        probability = retirement.failure_probability(part, fleet, study.service_hours)
        with_scatter = real_risk(service, np.log(study.service_hours), probability)
    row = critical.governing
    return RetirementOutcome(
        study,
        rows,
        read_as,
        [each for each, share in zip(fleet.usages, fleet.shares, strict=True) if share][row],
        life,
        allocated,
        critical,
        miner_sum_cv(service, critical.limits[row], life, row),
        _scattered(study, service, life),
        probability,
        with_scatter,
        _flown(study, part, usage, fleet, rows),
        *failure_curve(part, fleet, _QUANTILES),
    )


def _scattered(study: RetirementStudy, service: Service, life: float) -> Scattered | None:
    risk, log_life = 1 - study.reliability, float(np.log(max(life, 1e-300)))
    real = real_risk(service, log_life, risk)
    if real is None:
        return None
    return Scattered(real, float(np.exp(scattered_log_life(service, risk, log_life))))


def _flown(
    study: RetirementStudy, part: Part, usage: Usage, fleet: Fleet, rows: list[dict[str, Any]]
) -> Flown | None:
    """Every group has flown the recorded hours, at its own scale of load."""
    hours = np.array([row.get("flown_hours", 0.0) for row in rows])
    if not (total := hours.sum()):
        return None
    recorded = replace(usage, shares=hours / total)
    so_far: Usage | Fleet = recorded
    if study.fleet:
        so_far = Fleet([recorded.scaled(group.load_scale) for group in study.fleet], fleet.shares)
    left = retirement.remaining_life(
        part, fleet, study.reliability, flown=so_far, flown_hours=total
    )
    return Flown(total, *left)


def _warn_of_inputs(study: RetirementStudy, rows: list[dict[str, Any]], service: Service) -> None:
    if study.usage.file is None:
        warn_unused(study.usage, "usage", ("sheet", "decimal", "encoding"), "without a file")
    if all("slope" in row or "mean" in row for row in rows):
        warn_unused(study.usage, "usage", ["slope"], "where no Weibull row lacks its own")
    if (service.table[0] + service.table[1]).max() < _FAINTEST * study.endurance_limit.mean:
        warn(
            DataWarning,
            f"Every load is under {100 * _FAINTEST:g} % of the mean endurance limit. Check that "
            f"both are in {study.unit}.",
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


def groups(study: RetirementStudy) -> list[Group]:
    """Without a `fleet`, all aircraft are one group."""
    return study.fleet or [Group(share=1.0)]


def _fleet(study: RetirementStudy, part: Part, usage: Usage) -> Fleet:
    if study.usage_concentration is not None:
        remedy = "Merge some, or leave usage_concentration out."
        limits.refuse_above(limits.VARIED_CONDITIONS, len(usage.loads), "Conditions", remedy)
        return retirement.varying_fleet(part, usage, study.usage_concentration)
    work = len(study.fleet) * len(usage.loads)
    limits.refuse_above(limits.CONDITIONS, work, "Conditions times fleet groups", "Merge some.")
    try:
        usages = []
        for group in groups(study):
            shares = np.array(group.shares or usage.shares)
            total = shares.sum() if study.usage.normalise and shares.any() else 1.0
            usages.append(replace(usage, shares=shares / total).scaled(group.load_scale))
        return Fleet(usages, [group.share for group in groups(study)])
    except InputError as error:
        raise InputError(f"fleet: {error}") from None


def _allocations(
    study: RetirementStudy, part: Part, fleet: Fleet, context: Context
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
