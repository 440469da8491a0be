"""The theories in words and tables."""

import math
from typing import Any

from fatiguekit.damage.theories import DamageCurve
from fatiguekit.display import Fact, ResultTable, number
from fatiguekit.files.export import csv_text
from fatiguekit.studies.result import Findings
from fatiguekit.studies.theories.compute import THEORY_NAME, TheoriesOutcome
from fatiguekit.studies.theories.schema import TheoriesStudy
from fatiguekit.studies.verdict import Verdict, without_target


def summarize(outcome: TheoriesOutcome) -> Findings:
    study, shown, other = outcome.study, outcome.shown, outcome.other
    said = (
        "Within a record, a life is converted to time by the Miner sum accumulated up to it. In "
        "blocks, all cycles have the same duration."
    )
    timed = [said] * bool(outcome.cycles.duration_s)
    return Findings(
        summary={
            "reverse": study.reverse,
            "cycles_per_pass": outcome.cycles.count.sum(),
            "life": {key: found.life for key, found in shown.items()},
            "miner_sum": {key: found.miner_sum for key, found in shown.items()},
            "life_in_other_order": {key: found.life for key, found in other.items()},
            **_in_time(outcome),
        },
        verdict=_verdict(shown),
        facts=[_fact(key, found) for key, found in shown.items()],
        tables=[
            _table(other, shown) if study.reverse else _table(shown, other),
            *outcome.load.load.tables(),
        ],
        assumptions=[*outcome.load.assumptions(), *_assumptions(study), *timed],
    )


def _verdict(shown: dict[str, DamageCurve]) -> Verdict:
    lives = {THEORY_NAME[key]: found.life for key, found in shown.items()}
    least, most = (end(lives, key=lives.__getitem__) for end in (min, max))
    if math.isinf(lives[least]):
        return without_target("no theory predicts failure under this load.")
    low, high = number(lives[least]), number(lives[most])
    if low == high:
        return without_target(f"every theory predicts a life of {low} cycles.")
    high = "no failure" if math.isinf(lives[most]) else f"{high} cycles"
    return without_target(f"the predictions run from {low} cycles ({least}) to {high} ({most}).")


def _in_time(outcome: TheoriesOutcome) -> dict[str, Any]:
    if outcome.cycles.duration_s is None:
        return {}
    return {
        "seconds_per_pass": outcome.cycles.duration_s,
        "life_s": {key: found.life_s for key, found in outcome.shown.items()},
        "life_in_other_order_s": {key: found.life_s for key, found in outcome.other.items()},
    }


def _assumptions(study: TheoriesStudy) -> list[str]:
    power = f"w = (highest amplitude / amplitude)^{study.interaction_power:g}"
    return [
        f"Means are {'corrected by Goodman' if study.material.goodman else 'ignored'}.",
        f"Freudenthal-Heller has {'the given factors' if study.interaction else power}. Only "
        "tests under a similar load can give these factors, or Shanley's λ.",
        "Shanley's reduced stress is a mean over all cycles of a pass, so even non-damaging "
        "cycles change his Σ n/N. Noise in a record lowers it.",
        "Gatts' theory has its own S-N curve. Its rate constant is "
        + ("given." if study.gatts_rate else "set so that one pass has the same Miner sum on it."),
        "Each life is a prediction for a median part. The differences between the theories are "
        "not statistical scatter.",
    ]


def _fact(key: str, found: DamageCurve) -> Fact:
    time = f", or {_time(found.life_s)}" if found.life_s else ""
    remark = f"cycles{time}; Σ n/N = {number(found.miner_sum)}" if found.miner_sum else "no damage"
    return Fact(THEORY_NAME[key], number(found.life), remark)


def _time(seconds: float) -> str:
    return f"{number(seconds / 3600)} h" if seconds >= 3600 else f"{number(seconds)} s"


def _table(given: dict[str, DamageCurve], reverse: dict[str, DamageCurve]) -> ResultTable:
    header = ["Theory", "Life as given (cycles)", "Σ n/N", "Life reversed (cycles)", "Σ n/N"]
    if given["miner"].life_s:
        header += ["Life as given (h)", "Life reversed (h)"]
    rows = []
    for key, found in given.items():
        both = found, reverse[key]
        cells = [value for each in both for value in (each.life, each.miner_sum)]
        rows.append((THEORY_NAME[key], *cells, *(e.life_s / 3600 for e in both if e.life_s)))
    return ResultTable("Life in the given and the reversed order", header, rows)


def sequence_csv(outcome: TheoriesOutcome) -> str:
    """The sequence in the order shown, as a table for a test machine. `read_blocks` reads it."""
    cycles, unit = outcome.cycles, outcome.study.unit
    rows = zip(range(1, len(cycles) + 1), cycles.amplitude, cycles.mean, cycles.count, strict=True)
    return csv_text(("Step", f"Amplitude ({unit})", f"Mean ({unit})", "Cycles"), rows)
