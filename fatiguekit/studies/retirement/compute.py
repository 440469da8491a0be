"""A part's life for a reliability, and for a failure-rate allocation."""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from fatiguekit import limits
from fatiguekit.check import Array
from fatiguekit.errors import DataWarning, RangeWarning, concerning, warn
from fatiguekit.files.table import read_table
from fatiguekit.files.usage import read_conditions, usage_from
from fatiguekit.messages import Key
from fatiguekit.reliability import retirement
from fatiguekit.reliability.retirement import Fleet, Part, Usage, lives, scatter
from fatiguekit.reliability.retirement.part import FleetDamage
from fatiguekit.reliability.retirement.usage import require_sum_of_one
from fatiguekit.studies.context import Context
from fatiguekit.studies.result import Outcome
from fatiguekit.studies.retirement.schema import FleetGroup, RetirementStudy
from fatiguekit.studies.sections.keys import reader_options, warn_unused

USUAL_PARTS = (10, 100, 1000)
_MIN_LOAD_RATIO = 0.02
"""Loads that are all below this share of the endurance limit suggest a wrong unit."""
_CURVE_QUANTILES = np.append(np.linspace(-8.5, 0, 52), np.linspace(0.25, 5, 12))


class FlownUsage(NamedTuple):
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
    """The usage of the group that has the most failures."""
    life_hours: float
    allocated: dict[int, float | None]
    """The life allowed, by the number of critical parts."""
    critical: lives.CriticalParts
    miner_sum_cv: float
    scattered: scatter.ScatterCorrection | None
    failure_probability: float | None
    scattered_probability: float | None
    """The risk by `service_hours` with load scatter, where the mean damage understates it."""
    flown: FlownUsage | None
    hours: Array
    probability: Array
    """The failure curve: the probability at each of `hours`."""

    @property
    def critical_limit(self) -> float:
        return float(self.critical.limits[self.critical.governing])

    @property
    def allocated_hours(self) -> float | None:
        return self.allocated[self.study.critical_parts]


def compute(study: RetirementStudy, context: Context) -> RetirementOutcome:
    rows, nominal, read_as = context.step(
        "usage", (study.usage, study.unit), lambda: _read_usage(study, context)
    )
    usage = nominal.scaled(study.load_scale)
    part = Part(**study.curve.model_dump(), endurance_limit=study.endurance_limit.frozen())
    fleet = _fleet(study, part, usage)
    model = FleetDamage(part, fleet)
    _warn_of_inputs(study, rows, model)
    life = retirement.retirement_life(part, fleet, study.reliability)
    critical = lives.critical_parts(model, study.reliability, life)
    context.progress(0.3, "Allocating the failure rate")
    allocated = _allocated_lives(study, model)
    context.progress(0.8, "Drawing the curve")
    probability = with_scatter = None
    if study.service_hours is not None:
        probability = retirement.failure_probability(part, fleet, study.service_hours)
        with_scatter = scatter.risk_if_understated(model, np.log(study.service_hours), probability)
    worst = critical.governing
    return RetirementOutcome(
        study,
        rows,
        read_as,
        [each for each, share in zip(fleet.usages, fleet.shares, strict=True) if share][worst],
        life,
        allocated,
        critical,
        scatter.miner_sum_cv(model, critical.limits[worst], life, worst),
        scatter.correction_at(model, life, 1 - study.reliability),
        probability,
        with_scatter,
        _flown_usage(study, part, usage, fleet, rows),
        *lives.failure_curve(model, _CURVE_QUANTILES),
    )


def _flown_usage(
    study: RetirementStudy, part: Part, usage: Usage, fleet: Fleet, rows: list[dict[str, Any]]
) -> FlownUsage | None:
    """The life left after any recorded hours, which each group has flown at its own load scale."""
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
    return FlownUsage(total, *left)


def _warn_of_inputs(study: RetirementStudy, rows: list[dict[str, Any]], model: FleetDamage) -> None:
    if study.usage.file is None:
        warn_unused(study.usage, "usage", ("sheet", "decimal", "encoding"), "without a file")
    if all("slope" in row or "mean" in row for row in rows):
        warn_unused(study.usage, "usage", ["slope"], "where no Weibull row lacks its own")
    origin, scale = model.parameters[:2]
    if (origin + scale).max() < _MIN_LOAD_RATIO * study.endurance_limit.mean:
        warn(
            DataWarning,
            f"Every load is under {100 * _MIN_LOAD_RATIO:g} % of the mean endurance limit. Check "
            f"that both are in {study.unit}.",
            code="implausibly-light-load",
            key="endurance_limit.mean",
        )


def _read_usage(
    study: RetirementStudy, context: Context
) -> tuple[list[dict[str, Any]], Usage, dict[str, str]]:
    """The conditions as rows, their usage, and what was understood of any file."""
    given, read_as = study.usage, dict[str, str]()
    options = given.model_dump(include={"slope", "normalise"})
    rows = [row.model_dump(exclude_none=True) for row in given.conditions or ()]
    with concerning("usage", file=given.file or ""):
        if given.file is not None:
            table = read_table(context.file(given.file), **reader_options(given))
            rows, _, read_as = read_conditions(table, unit=study.unit, **options)
        return rows, usage_from(rows, given.cycles_per_hour, unit=study.unit, **options), read_as


def _fleet(study: RetirementStudy, part: Part, usage: Usage) -> Fleet:
    """The study's fleet. With no groups and no concentration, all aircraft are one group."""
    if study.usage_concentration is not None:
        remedy = "Merge some, or leave ", Key("usage_concentration"), " out."
        limits.refuse_above(limits.VARIED_CONDITIONS, len(usage.loads), "Conditions", remedy)
        return retirement.varying_fleet(part, usage, study.usage_concentration)
    groups, usages = study.fleet or [FleetGroup(share=1.0)], []
    with concerning("fleet", prefix=(Key("fleet"), ": ")):
        work = len(study.fleet) * len(usage.loads)
        limits.refuse_above(limits.CONDITIONS, work, "Conditions times groups", "Merge some.")
        for group in groups:
            shares = np.array(group.shares or usage.shares)
            total = shares.sum() if study.usage.normalise and shares.any() else 1.0
            usages.append(replace(usage, shares=shares / total).scaled(group.load_scale))
        require_sum_of_one("share", sum(group.share for group in groups))
        return Fleet(usages, [group.share for group in groups])


def _allocated_lives(study: RetirementStudy, model: FleetDamage) -> dict[int, float | None]:
    """The life allowed for each count of critical parts; None where no life is short enough."""
    counts = sorted({*USUAL_PARTS, study.critical_parts})
    hours = lives.lives_at_rates(model, study.system_rate / np.array(counts))
    allocated = {n: None if np.isnan(h) else float(h) for n, h in zip(counts, hours, strict=True)}
    if allocated[study.critical_parts] is None:
        rate = study.system_rate / study.critical_parts
        warn(RangeWarning, lives.unreachable_rate_message(rate), code="no-solution")
    return allocated
