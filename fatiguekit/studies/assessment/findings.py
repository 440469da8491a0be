"""An assessment's results, in numbers and in words."""

import math
from typing import Any

from fatiguekit.damage.miner import miner_life
from fatiguekit.reliability.distributions import FAMILIES
from fatiguekit.studies.assessment.load import Damage, Load
from fatiguekit.studies.assessment.structure import Assessed, Outcome, StructureSection
from fatiguekit.studies.result import (
    FAMILY_NAME,
    SMALLEST_SHOWN,
    Fact,
    Findings,
    ResultTable,
    chance,
    number,
    odds,
    understood,
)


def findings(assessed: Assessed) -> Findings:
    structure = assessed.outcomes[0].structure
    results = [_result(outcome) for outcome in assessed.outcomes]
    fit, fitted = assessed.material.fit, assessed.outcomes[0].critical.fitted
    statistics = load_statistics(assessed.load, assessed.counted, assessed.unit)
    tables = [
        *understood("the load", assessed.load.read_as),
        *understood("the tests", fit.tests.read_as if fit else {}),
        *understood("the sample", fitted.sample.read_as if fitted else {}),
        ResultTable("The load", ("Quantity", "Value"), list(statistics.values())),
        *_methods(assessed),
        _probabilities(structure, results),
        _lives(results),
    ]
    summary = {
        "unit": assessed.unit,
        "service_unit": structure.service_unit,
        "results": results,
        "load": {key: value for key, (_, value) in statistics.items()},
        "life_seconds_by_method": {
            method: damage and _life(damage.amount, damage).get("life_seconds")
            for method, (damage, _) in assessed.by_method.items()
        },
    }
    return Findings(
        summary=summary,
        facts=_facts(structure, results),
        tables=tables,
        assumptions=_assumptions(assessed),
        detail=assessed,
    )


def _life(amount: float, per_pass: Damage) -> dict[str, float | None]:
    seconds = per_pass.seconds or 1.0
    life = miner_life(amount / seconds, per_pass.cycles / seconds)
    timed = per_pass.seconds is not None
    return {
        "life_cycles": life.cycles,
        "life_seconds": life.seconds if timed else None,
        "life_years": life.years if timed else None,
    }


def _result(outcome: Outcome) -> dict[str, Any]:
    per_pass = outcome.per_pass
    result: dict[str, Any] = {
        "exponent": outcome.curve.exponent,
        **_life(per_pass.amount, per_pass),
        "without_mean": _life(per_pass.without_mean, per_pass),
        "damage": outcome.damage,
        "damage_cv": outcome.damage_cv,
        "safety_factor": outcome.critical.mean / outcome.damage if outcome.damage else math.inf,
    }
    ends = {name: outcome.at_the_end(name) for name in FAMILIES}
    for index, key in enumerate(("failure_probability", "failure_bounds", "allowed_service")):
        result[key] = {name: found[index] for name, found in ends.items()}
    if per_pass.counted is not None:
        trust = per_pass.counted.trust
        result["damage_interval"] = [trust.low * outcome.passes, trust.high * outcome.passes]
    return result


def load_statistics(load: Load, counted: Damage | None, unit: str) -> dict[str, tuple[str, float]]:
    found: dict[str, tuple[str, float]] = {}
    if load.spectrum is not None and load.spectrum.rms > 0:
        found = {
            "rms": (f"RMS about the mean ({unit})", load.spectrum.rms),
            "upcrossing_rate_hz": ("Up-crossing rate (Hz)", load.spectrum.upcrossing_rate_hz),
            "peak_rate_hz": ("Peak rate (Hz)", load.spectrum.peak_rate_hz),
            "irregularity": ("Irregularity factor", load.spectrum.irregularity),
        }
    if counted is None or counted.counted is None:
        return found
    record, trust = counted.counted, counted.counted.trust
    if counted.seconds is not None:
        found["duration_s"] = (
            "Simulated time (s)" if load.given else "Duration (s)",
            counted.seconds,
        )
    return found | {
        "cycles": ("Cycles counted", trust.cycles),
        "largest_range": (f"Largest range ({unit})", record.largest_range),
        "equivalent_range": (
            f"Damage-equivalent range, at as many cycles ({unit})",
            record.equivalent_range,
        ),
        "record_damage": ("Damage of the record", trust.damage),
        "residue_share": ("Share of it from the residue", trust.residue_share),
        "clipping_loss": ("Share missed between samples, estimated", trust.clipping_loss),
    }


def _methods(assessed: Assessed) -> list[ResultTable]:
    rows, chosen = [], assessed.outcomes[0].per_pass
    for method, (damage, remark) in assessed.by_method.items():
        life = damage and _life(damage.amount, damage)["life_seconds"]
        if damage and damage.counted and damage.amount:
            ends = (damage.counted.trust.high, damage.counted.trust.low)
            low, high = (number(_life(end, damage)["life_seconds"]) for end in ends)
            remark = f"Simulated; 90 % interval {low} to {high} s. {remark}"
        ratio = life * chosen.amount / (chosen.seconds or 1) if life and chosen.amount else None
        rows.append((method + " (used)" * (method == assessed.load.method), life, ratio, remark))
    title = f"Life by each method, at β = {number(assessed.outcomes[0].curve.exponent, 4)}"
    return (
        [ResultTable(title, ("Method", "Life (s)", "Over the one used", "Remark"), rows)]
        if rows
        else []
    )


def _probabilities(structure: StructureSection, results: list[dict[str, Any]]) -> ResultTable:
    header = ["β", "Damage", "Safety factor", *(f"P, {name}" for name in FAMILY_NAME.values())]
    rows = [
        [
            r["exponent"],
            r["damage"],
            r["safety_factor"],
            *map(_stated, r["failure_probability"].values()),
        ]
        for r in results
    ]
    if structure.members > 1:
        header += [f"Bounds, {name}" for name in FAMILY_NAME.values()]
        for row, result in zip(rows, results, strict=True):
            row += [
                " to ".join(chance(end)[0] for end in ends)
                for ends in result["failure_bounds"].values()
            ]
    return ResultTable(
        f"After {number(structure.service, 6)} {structure.service_unit}", header, rows
    )


def _stated(probability: float) -> float | str:
    return probability if probability >= SMALLEST_SHOWN else chance(probability)[0]


def _lives(results: list[dict[str, Any]]) -> ResultTable:
    keys = "life_cycles", "life_seconds", "life_years"
    header = (
        "β",
        "Cycles",
        "Seconds",
        "Years",
        "Cycles, mean ignored",
        "Seconds, mean ignored",
        "Years, mean ignored",
    )
    rows = [
        [r["exponent"], *(r[k] for k in keys), *(r["without_mean"][k] for k in keys)]
        for r in results
    ]
    return ResultTable("Life to a Miner sum of one", header, rows)


def _facts(structure: StructureSection, results: list[dict[str, Any]]) -> list[Fact]:
    first = results[0]
    at = f", at β = {number(first['exponent'])}" if len(results) > 1 else ""
    remark = f"safety factor {number(first['safety_factor'])}{at}"
    if "damage_interval" in first:
        remark = (
            f"{' to '.join(map(number, first['damage_interval']))} (90 %, from the record's "
            f"length); {remark}"
        )
    service = f"{number(structure.service)} {structure.service_unit}"
    return [
        *(
            Fact(
                f"Chance of failure, {FAMILY_NAME[name]}",
                chance(p)[0],
                f"{chance(p)[1]}, in {service}{at}",
            )
            for name, p in first["failure_probability"].items()
        ),
        Fact("Mean damage in service", number(first["damage"]), remark),
        *(
            Fact(
                f"Service allowed, {FAMILY_NAME[name]}",
                number(life),
                f"{structure.service_unit}, at a risk of {odds(structure.risk)}",
            )
            for name, life in first["allowed_service"].items()
        ),
    ]


def _assumptions(assessed: Assessed) -> list[str]:
    load, outcome = assessed.load, assessed.outcomes[0]
    structure = outcome.structure
    if not load.given:
        rule = "half cycles" if load.rule[0] == "half" else "if the record repeated"
        said = [
            "The record stands for the whole service. Cycles are by rainflow, with the residue "
            f"counted as {rule}."
        ]
    else:
        said = [
            f"The stress is stationary and Gaussian. Its damage is by the {load.method} method, "
            "and its cycles are its peaks."
        ]
    if load.rule[1]:
        said.append(
            f"Ranges below {number(load.rule[1])} {assessed.unit} are left out, also from any "
            "number of cycles."
        )
    if load.criterion:
        said.append(f"The stress components are in phase, and combine by {load.criterion}.")
    said += [
        *assessed.material.assumptions,
        f"Damage adds up by Miner's rule. It has CV {number(outcome.damage_cv)}, and is "
        "independent of the critical damage.",
        outcome.critical.assumption,
    ]
    if structure.crandall_damping_ratio is not None:
        said.append(
            "That CV joins the given one with Crandall's, which covers only the randomness of a "
            "narrow-band load over the service: not errors in the stress, the curve or Miner's "
            "rule."
        )
    if structure.members > 1:
        said.append(
            f"The {structure.members:,} members share one damage, and the first to fail fails "
            "the structure."
        )
    return said
