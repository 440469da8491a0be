"""The theories in words and tables."""

import math
from typing import Any

from fatiguekit.damage.theories import DamageCurve
from fatiguekit.display import Fact, ResultTable, number
from fatiguekit.files.export import csv_text
from fatiguekit.studies.result import Findings
from fatiguekit.studies.theories.compute import THEORY_NAME, Results, TheoriesOutcome
from fatiguekit.studies.verdict import Verdict, without_target


def summarize(outcome: TheoriesOutcome) -> Findings:
    study, shown, other = outcome.study, outcome.shown, outcome.other
    return Findings(
        summary={
            "reverse": study.reverse,
            "cycles_per_pass": outcome.cycles.count.sum(),
            "life": {key: result.life for key, result in shown.items()},
            "miner_sum": {key: result.miner_sum for key, result in shown.items()},
            "life_in_other_order": {key: result.life for key, result in other.items()},
            **_lives_in_seconds(outcome),
        },
        verdict=_verdict(shown),
        facts=[_fact(key, result) for key, result in shown.items()],
        tables=[
            _table(other, shown) if study.reverse else _table(shown, other),
            *outcome.load.load.tables(),
        ],
        assumptions=[*outcome.load.assumptions(), *_assumptions(outcome)],
    )


def _verdict(shown: Results) -> Verdict:
    lives = {THEORY_NAME[key]: result.life for key, result in shown.items()}
    least, most = (end(lives, key=lives.__getitem__) for end in (min, max))
    if math.isinf(lives[least]):
        return without_target("no theory predicts failure under this load.")
    low, high = number(lives[least]), number(lives[most])
    if low == high:
        return without_target(f"every theory predicts a life of {low} cycles.")
    high = "no failure" if math.isinf(lives[most]) else f"{high} cycles"
    return without_target(f"the predictions run from {low} cycles ({least}) to {high} ({most}).")


def _lives_in_seconds(outcome: TheoriesOutcome) -> dict[str, Any]:
    if outcome.cycles.duration_s is None:
        return {}
    return {
        "seconds_per_pass": outcome.cycles.duration_s,
        "life_s": {key: result.life_s for key, result in outcome.shown.items()},
        "life_in_other_order_s": {key: result.life_s for key, result in outcome.other.items()},
    }


def _assumptions(outcome: TheoriesOutcome) -> list[str]:
    study = outcome.study
    power = f"w = (highest amplitude / amplitude)^{study.interaction_power:g}"
    assumptions = [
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
    if outcome.cycles.duration_s:
        assumptions.append(
            "Within a record, a life is converted to time by the Miner sum accumulated up to it. "
            "In blocks, all cycles have the same duration."
        )
    return assumptions


def _fact(key: str, result: DamageCurve) -> Fact:
    time = f", or {_time(result.life_s)}" if result.life_s else ""
    remark = (
        f"cycles{time}; Σ n/N = {number(result.miner_sum)}" if result.miner_sum else "no damage"
    )
    return Fact(THEORY_NAME[key], number(result.life), remark)


def _time(seconds: float) -> str:
    return f"{number(seconds / 3600)} h" if seconds >= 3600 else f"{number(seconds)} s"


def _table(given: Results, reverse: Results) -> ResultTable:
    header = ["Theory", "Life as given (cycles)", "Σ n/N", "Life reversed (cycles)", "Σ n/N"]
    if given["miner"].life_s:
        header += ["Life as given (h)", "Life reversed (h)"]
    rows = []
    for key, result in given.items():
        both = result, reverse[key]
        cells = [value for each in both for value in (each.life, each.miner_sum)]
        rows.append((THEORY_NAME[key], *cells, *(e.life_s / 3600 for e in both if e.life_s)))
    return ResultTable("Life in the given and the reversed order", header, rows)


def sequence_csv(outcome: TheoriesOutcome) -> str:
    """The sequence in the order shown, as a table for a test machine. `read_blocks` reads it."""
    cycles, unit = outcome.cycles, outcome.study.unit
    rows = zip(range(1, len(cycles) + 1), cycles.amplitude, cycles.mean, cycles.count, strict=True)
    return csv_text(("Step", f"Amplitude ({unit})", f"Mean ({unit})", "Cycles"), rows)
