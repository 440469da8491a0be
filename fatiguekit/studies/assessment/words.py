"""An assessment's results, in numbers and in words."""

import math
from typing import Any

from fatiguekit.damage.miner import miner_life
from fatiguekit.studies.assessment.damage import Damage
from fatiguekit.studies.assessment.doubts import warn_of_doubts
from fatiguekit.studies.assessment.keys import StructureSection
from fatiguekit.studies.assessment.outcome import AssessmentOutcome, OnCurve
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
from fatiguekit.studies.sections.load import BlockLoad, RecordLoad, SpectrumLoad


def findings(outcome: AssessmentOutcome) -> Findings:
    warn_of_doubts(outcome)
    structure = outcome.study.structure
    results = [_result(on_curve) for on_curve in outcome.curves]
    fit, fitted = outcome.material.fit, outcome.critical.fitted
    statistics = _load_statistics(outcome)
    tables = [
        *outcome.load.tables(),
        *understood("the tests", fit.tests.read_as if fit else {}),
        *understood("the sample", fitted.sample.read_as if fitted else {}),
        ResultTable("The load", ("Quantity", "Value"), list(statistics.values())),
        *_methods(outcome),
        _probabilities(structure, results),
        _lives(results),
    ]
    summary = {
        "unit": outcome.study.unit,
        "service_unit": structure.service_unit,
        "results": results,
        "load": {key: value for key, (_, value) in statistics.items()},
        "life_seconds_by_method": {
            method: damage and _life(damage.amount, damage).get("life_seconds")
            for method, (damage, _) in outcome.by_method.items()
        },
    }
    return Findings(
        summary=summary,
        facts=_facts(structure, results),
        tables=tables,
        assumptions=_assumptions(outcome),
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


def _result(on_curve: OnCurve) -> dict[str, Any]:
    per_pass = on_curve.per_pass
    result: dict[str, Any] = {
        "exponent": on_curve.curve.exponent,
        **_life(per_pass.amount, per_pass),
        "without_mean": _life(per_pass.without_mean, per_pass),
        "damage": on_curve.damage,
        "damage_cv": on_curve.damage_cv,
        "safety_factor": on_curve.critical.mean / on_curve.damage if on_curve.damage else math.inf,
    }
    for index, key in enumerate(("failure_probability", "failure_bounds", "allowed_service")):
        result[key] = {name: found[index] for name, found in on_curve.at_the_end.items()}
    if (trust := per_pass.trust) is not None:
        result["damage_interval"] = [trust.low * on_curve.passes, trust.high * on_curve.passes]
    return result


def _load_statistics(outcome: AssessmentOutcome) -> dict[str, tuple[str, float]]:
    found: dict[str, tuple[str, float]] = {}
    spectrum, damage, unit = outcome.spectrum, outcome.by_counting, outcome.study.unit
    if spectrum is not None and spectrum.rms > 0:
        found = {
            "rms": (f"RMS about the mean ({unit})", spectrum.rms),
            "upcrossing_rate_hz": ("Up-crossing rate (Hz)", spectrum.upcrossing_rate_hz),
            "peak_rate_hz": ("Peak rate (Hz)", spectrum.peak_rate_hz),
            "irregularity": ("Irregularity factor", spectrum.irregularity),
        }
    if damage is None or damage.counted is None:
        return found
    if damage.seconds is not None:
        label = "Simulated time (s)" if isinstance(outcome.load, SpectrumLoad) else "Duration (s)"
        found["duration_s"] = label, damage.seconds
    found |= {
        "cycles": ("Cycles counted", damage.cycles),
        "largest_range": (f"Largest range ({unit})", damage.counted.largest_range),
        "equivalent_range": (
            f"Damage-equivalent range, at as many cycles ({unit})",
            damage.counted.equivalent_range,
        ),
        "record_damage": (
            f"Damage of {'the record' if damage.trust else 'one pass'}",
            damage.amount,
        ),
    }
    if (trust := damage.trust) is not None:
        found["residue_share"] = "Share of it from the residue", trust.residue_share
        found["clipping_loss"] = "Share missed between samples, estimated", trust.clipping_loss
    return found


def _methods(outcome: AssessmentOutcome) -> list[ResultTable]:
    if not isinstance(outcome.load, SpectrumLoad):
        return []
    rows, chosen = [], outcome.curves[0].per_pass
    for method, (damage, remark) in outcome.by_method.items():
        life = damage and _life(damage.amount, damage)["life_seconds"]
        if damage and damage.trust and damage.amount:
            ends = (damage.trust.high, damage.trust.low)
            low, high = (number(_life(end, damage)["life_seconds"]) for end in ends)
            remark = f"Simulated; 90 % interval {low} to {high} s. {remark}"
        ratio = life * chosen.amount / (chosen.seconds or 1) if life and chosen.amount else None
        rows.append((method + " (used)" * (method == outcome.load.method), life, ratio, remark))
    title = f"Life by each method, at β = {number(outcome.curves[0].curve.exponent, 4)}"
    return [ResultTable(title, ("Method", "Life (s)", "Over the one used", "Remark"), rows)]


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


def _assumptions(outcome: AssessmentOutcome) -> list[str]:
    load, on_curve = outcome.load, outcome.curves[0]
    structure = on_curve.structure
    if isinstance(load, BlockLoad):
        said = ["The blocks repeat for the whole service."]
    elif isinstance(load, RecordLoad):
        rule = "half cycles" if load.residue == "half" else "if the record repeated"
        said = [
            "The record stands for the whole service. Cycles are by rainflow, with the residue "
            f"counted as {rule}."
        ]
    else:
        said = [
            f"The stress is stationary and Gaussian. Its damage is by the {load.method} method, "
            "and its cycles are its peaks."
        ]
    said += [
        *load.assumptions(),
        *outcome.material.assumptions,
        f"Damage adds up by Miner's rule. It has CV {number(on_curve.damage_cv)}, and is "
        "independent of the critical damage.",
        on_curve.critical.assumption,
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
