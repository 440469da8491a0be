"""The retirement study: a part's life for a reliability and for a failure-rate allocation."""

from dataclasses import dataclass, replace
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, model_validator
from scipy import stats

from fatiguekit import limits
from fatiguekit._checks import Array
from fatiguekit.errors import InputError, RangeWarning, warn
from fatiguekit.files.table import read_table
from fatiguekit.files.usage import read_conditions, usage_from
from fatiguekit.reliability import retirement
from fatiguekit.reliability.distributions import FAMILIES
from fatiguekit.reliability.retirement import Fleet, Part, Usage
from fatiguekit.reliability.retirement._functions import MOST_EXPONENT, SLOPES
from fatiguekit.reliability.retirement._lives import (
    damage_shares,
    failure_curve,
    lives_at_rates,
    unreachable,
)
from fatiguekit.studies.base import Name, NonNegative, Probability, Section, Study, TableFile, Unit
from fatiguekit.studies.context import Context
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

USUAL_PARTS = (10, 100, 1000)
_QUANTILES = np.append(np.linspace(-8.5, 0, 52), np.linspace(0.25, 5, 12))

Size = Annotated[float, Field(ge=1e-12, le=1e15)]
Cell = Annotated[float, Field(le=1e15)]
Scale = Annotated[float, Field(ge=1e-3, le=1e3)]


class Curve(Section):
    coefficient: Size
    exponent: Annotated[float, Field(gt=0, le=MOST_EXPONENT)]
    threshold: Annotated[float, Field(ge=0, le=100)]


class EnduranceLimit(Section):
    distribution: Literal["normal", "weibull", "lognormal"]
    mean: Size
    cv: Annotated[float, Field(ge=1e-6, le=2)]

    def frozen(self) -> Any:
        if self.distribution == "normal":
            return stats.norm(self.mean, self.mean * self.cv)
        return FAMILIES[self.distribution](mean=self.mean, cv=self.cv)


class Condition(Section):
    """Its cells are checked together, by `usage_from`, which counts rows as the page does."""

    name: Name = ""
    share: Cell | None = None
    peak: Cell | None = None
    characteristic: Cell | None = None
    slope: Cell | None = None
    minimum: Cell | None = None
    mean: Cell | None = None
    deviation: Cell | None = None
    flown_hours: Cell | None = None


class Spectrum(TableFile):
    cycles_per_hour: Size
    slope: Annotated[float, Field(ge=SLOPES[0], le=SLOPES[1])] | None = None
    normalise: bool = False
    conditions: Annotated[list[Condition], Field(max_length=limits.CONDITIONS)] | None = None

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if (self.file is None) == (not self.conditions):
            raise ValueError("give either file or conditions.")
        return self


class Group(Section):
    """A part of the fleet with heavier or lighter loads, or with shares of its own."""

    share: NonNegative
    load_scale: Scale = 1.0
    shares: Annotated[list[NonNegative], Field(max_length=limits.CONDITIONS)] | None = None


@dataclass(frozen=True)
class View:
    conditions: list[dict[str, Any]]
    usage: Usage
    hours: Array
    probability: Array


class RetirementStudy(Study):
    kind: Literal["retirement"] = "retirement"
    unit: Unit
    reliability: Probability
    load_scale: Scale = 1.0
    system_rate: Annotated[float, Field(ge=1e-15, le=1)] = 1e-7
    critical_parts: Annotated[int, Field(ge=1, le=1_000_000)] = 100
    service_hours: Size | None = None
    curve: Curve
    endurance_limit: EnduranceLimit
    usage: Spectrum
    fleet: Annotated[list[Group], Field(max_length=limits.FLEET_GROUPS)] = Field(
        default_factory=list
    )

    def compute(self, context: Context) -> Findings:
        rows, nominal, read = context.step(
            "usage", (self.usage, self.unit), lambda: self._read(context)
        )
        usage = nominal.scaled(self.load_scale)
        fleet = self._fleet(usage)
        part = Part(**self.curve.model_dump(), endurance_limit=self.endurance_limit.frozen())
        life = retirement.retirement_life(part, fleet, self.reliability)
        context.progress(0.3, "Allocating the failure rate")
        allocated = self._allocations(part, fleet, context)
        summary = {
            "life_hours": life,
            "reliability": self.reliability,
            "allocated_life_hours": allocated[self.critical_parts],
            "critical_endurance_limit": float(part.endurance_limit.isf(self.reliability)),
            "damage_shares": damage_shares(part, usage, self.reliability),
        }
        if self.service_hours is not None:
            probability = retirement.failure_probability(part, fleet, self.service_hours)
            summary["failure_probability"] = probability
        flown_hours = np.array([row.get("flown_hours", 0.0) for row in rows])
        if total := flown_hours.sum():
            flown = replace(usage, shares=flown_hours / total)
            summary["flown_hours"] = total
            summary["damage_to_date"], summary["remaining_hours"] = retirement.remaining_life(
                part, usage, self.reliability, flown=flown, flown_hours=total
            )
        lives = [(parts, self.system_rate / parts, hours) for parts, hours in allocated.items()]
        header = "Critical parts", "Rate allowed to each (1/h)", "Life (h)"
        return Findings(
            summary=summary,
            facts=self._facts(summary, usage),
            tables=[ResultTable("Lives by failure-rate allocation", header, lives), *read],
            assumptions=self._assumptions(),
            detail=View(rows, usage, *failure_curve(part, fleet, _QUANTILES)),
        )

    def _read(self, context: Context) -> tuple[list[dict[str, Any]], Usage, list[ResultTable]]:
        given = self.usage
        options: dict[str, Any] = {
            "slope": given.slope,
            "normalise": given.normalise,
            "unit": self.unit,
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
        return rows, usage, understood("the usage table", read_as)

    def _fleet(self, usage: Usage) -> Usage | Fleet:
        work = len(self.fleet) * len(usage.loads)
        limits.refuse_above(limits.CONDITIONS, work, "Conditions times fleet groups", "Merge some.")
        try:
            usages = [
                replace(usage, shares=np.array(group.shares or usage.shares)).scaled(
                    group.load_scale
                )
                for group in self.fleet
            ]
            return Fleet(usages, [group.share for group in self.fleet]) if usages else usage
        except InputError as error:
            raise InputError(f"fleet: {error}") from None

    def _allocations(
        self, part: Part, fleet: Usage | Fleet, context: Context
    ) -> dict[int, float | None]:
        """A count of parts that no life satisfies has None, and leaves the rest of the study."""
        counts = sorted({*USUAL_PARTS, self.critical_parts})
        lives = lives_at_rates(part, fleet, self.system_rate / np.array(counts))
        context.progress(0.8, "Drawing the curve")
        found = {
            n: None if np.isnan(life) else float(life)
            for n, life in zip(counts, lives, strict=True)
        }
        if found[self.critical_parts] is None:
            warn(RangeWarning, unreachable(self.system_rate / self.critical_parts))
        return found

    def _facts(self, summary: dict[str, Any], usage: Usage) -> list[Fact]:
        shares = summary["damage_shares"]
        worst = int(np.argmax(shares))
        facts = [
            Fact(
                "Retirement life",
                _hours(summary["life_hours"]),
                f"chance of failure by then: {odds(1 - self.reliability)}",
            ),
            Fact(
                f"Life allowed to 1 of {self.critical_parts:,} parts",
                _hours(summary["allocated_life_hours"]),
                f"at {number(self.system_rate / self.critical_parts)} failures an hour",
            ),
            Fact(
                "Critical endurance limit",
                f"{number(summary['critical_endurance_limit'], 4)} {self.unit}",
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
        if (p := summary.get("failure_probability")) is not None:
            facts.append(Fact(f"Chance of failure by {_hours(self.service_hours)}", *chance(p)))
        if "damage_to_date" in summary:
            remark = (
                f"damage {number(summary['damage_to_date'])} after {_hours(summary['flown_hours'])}"
            )
            facts.append(Fact("Life remaining", _hours(summary["remaining_hours"]), remark))
        return facts

    def _assumptions(self) -> list[str]:
        family = FAMILY_NAME.get(self.endurance_limit.distribution, "normal")
        usage = (
            "Each aircraft stays in its group of the fleet for life. The critical endurance "
            "limit, the shares of damage and the life remaining are those of the spectrum itself."
            if self.fleet
            else "Every aircraft flies the same spectrum, and its conditions are well mixed."
        )
        return [
            f"Each part has one endurance limit, drawn from a {family} distribution. So far out "
            "in its tail, that choice weighs heavily on the life.",
            "Each cycle's load is drawn anew. A part fails when its Miner sum reaches one.",
            "Loads are amplitudes. A peak is the 95th percentile of a Weibull load.",
            usage,
        ]


def nines_of(reliability: float) -> float:
    """Six for 0.999999."""
    return float(-np.log10(1 - reliability))


def reliability_of(nines: float) -> float:
    return float(1 - 10**-nines)


def _hours(life: float | None) -> str:
    if life is None:
        return "none"
    return "unlimited" if np.isinf(life) else f"{number(life, 4)} h"
