"""An assessment's load, in numbers and tables."""

from typing import Any

from fatiguekit.damage.miner import miner_life
from fatiguekit.display import ResultTable, number
from fatiguekit.loads.long_term import WeibullRanges
from fatiguekit.studies.assessment.cases import LoadTable
from fatiguekit.studies.assessment.compute import AssessmentOutcome, OnCurve
from fatiguekit.studies.assessment.damage import Damage
from fatiguekit.studies.result import reading_table
from fatiguekit.studies.sections.load import (
    BlocksSection,
    HistorySection,
    SpectrumLoad,
    SpectrumSection,
)

_CASES_DESCRIBED = 30


def life_of(amount: float, damage: Damage) -> dict[str, float | None]:
    """The life to a Miner sum of one, if `amount` is done in the cycles and time of `damage`."""
    seconds = damage.seconds or 1.0
    life = miner_life(amount / seconds, damage.cycles / seconds)
    timed = damage.seconds is not None
    return {
        "life_cycles": life.cycles,
        "life_seconds": life.seconds if timed else None,
        "life_years": life.years if timed else None,
    }


def load_statistics(outcome: AssessmentOutcome) -> dict[str, tuple[str, float]]:
    """The label and the value of each statistic of a single load, by its key in the JSON."""
    found: dict[str, tuple[str, float]] = {}
    spectrum, counted, unit = outcome.spectrum, outcome.counted, outcome.study.unit
    if spectrum is not None and spectrum.rms > 0:
        found = {
            "rms": (f"RMS about the mean ({unit})", spectrum.rms),
            "upcrossing_rate_hz": ("Up-crossing rate (Hz)", spectrum.upcrossing_rate_hz),
            "peak_rate_hz": ("Peak rate (Hz)", spectrum.peak_rate_hz),
            "irregularity": ("Irregularity factor", spectrum.irregularity),
        }
    if counted is None:
        return found
    damage, record = counted.damage, counted.record
    if damage.seconds is not None:
        label = "Simulated time (s)" if isinstance(outcome.load, SpectrumLoad) else "Duration (s)"
        found["duration_s"] = label, damage.seconds
    found |= {
        "cycles": ("Cycles counted", damage.cycles),
        "largest_range": (f"Largest range ({unit})", damage.largest_range),
        "equivalent_range": (
            f"Damage-equivalent range, at the counted number of cycles ({unit})",
            damage.equivalent_range,
        ),
        "record_damage": (
            f"Damage of {'the record' if record else 'one pass'}",
            damage.amount,
        ),
    }
    if record is not None:
        found["residue_share"] = (
            "Share of the damage from the rainflow residue",
            record.residue_share,
        )
        found["clipping_loss"] = (
            "Estimated share of the damage missed between samples",
            record.clipping_loss,
        )
    return found


def methods(outcome: AssessmentOutcome) -> list[ResultTable]:
    """The table of lives by each method, if the one load is a spectrum."""
    if not isinstance(outcome.load, SpectrumLoad):
        return []
    rows, chosen = [], outcome.service.cases[0].one_pass.by_curve[0].damage
    for method, (found, notices) in outcome.by_method.items():
        remark = " ".join(notice.text for notice in notices)
        life = found and life_of(found.damage.amount, found.damage)["life_seconds"]
        if found and found.damage.interval and found.damage.amount:
            lives = (life_of(end, found.damage)["life_seconds"] for end in found.damage.interval)
            longest, shortest = map(number, lives)
            remark = f"Simulated; 90 % interval {shortest} to {longest} s. {remark}"
        ratio = life * chosen.amount / (chosen.seconds or 1) if life and chosen.amount else None
        rows.append((method + " (used)" * (method == outcome.load.method), life, ratio, remark))
    title = f"Life by each method, at β = {number(outcome.curves[0].curve.exponent, 4)}"
    return [
        ResultTable(
            title, ("Method", "Life (s)", "Life relative to the chosen method", "Remark"), rows
        )
    ]


def damage_by_case(outcome: AssessmentOutcome, curve: int) -> list[dict[str, Any]]:
    """The name and the damage of each case, on the curve with this index."""
    cases = outcome.service.cases
    return [{"name": each.case.name or "The load", "damage": each.damage(curve)} for each in cases]


def equivalent_load(on_curve: OnCurve) -> tuple[float, float]:
    """The lifetime damage-equivalent range, and the cycles for which it acts."""
    structure, total = on_curve.structure, on_curve.total
    reference = structure.equivalent_cycles or structure.seconds or total.cycles
    factor = (total.cycles / reference) ** (1 / on_curve.curve.exponent)
    return total.equivalent_range * factor, reference


def cases_table(outcome: AssessmentOutcome) -> list[ResultTable]:
    """The table of the cycles and the damage of each case, if the study names its cases."""
    if outcome.study.cases is None:
        return []
    total = outcome.curves[0].damage
    rows: list[tuple[Any, ...]] = []
    for each in outcome.service.cases:
        case, cycles = each.case, each.one_pass.by_curve[0].damage.cycles * each.passes
        numbers = cycles, each.damage(0), each.damage(0) / total if total else None
        rows.append((case.name, case.share, case.occurrences, len(case.files) or 1, *numbers))
    if rest := outcome.inputs.at_rest:
        rows.append(("At rest", rest, None, None, 0, 0, 0))
    header = "Case", "Share of the time", "Occurrences", "Loads", "Cycles", "Damage"
    return [ResultTable("Damage by case", (*header, "Share of the damage"), rows)]


def what_was_read(outcome: AssessmentOutcome) -> list[ResultTable]:
    """The tables of what was read from the load's files, with a line for each named case."""
    cases = outcome.service.cases
    if outcome.study.cases is None:
        if outcome.load is None or isinstance(outcome.load, WeibullRanges):
            return reading_table("the load", cases[0].one_pass.read_as)
        return outcome.load.tables()
    read = [each for each in cases if each.one_pass.read_as][:_CASES_DESCRIBED]
    lines = {
        c.case.name: "; ".join(f"{k}: {v}" for k, v in c.one_pass.read_as.items()) for c in read
    }
    shares = reading_table("the load cases' shares", outcome.inputs.shares_read_as)
    return reading_table("the load cases", lines) + shares


def load_assumptions(outcome: AssessmentOutcome) -> list[str]:
    """What is assumed of the cases together, and of their loads; each sentence once."""
    cases, rest, sentences = outcome.service.cases, outcome.inputs.at_rest, []
    if outcome.study.cases or len(cases[0].case.files) > 1:
        sentences.append(
            "The cases are well mixed over the service, and their damages add. No cycle is counted "
            "from one case, or one record, to the next."
            + f" Their shares leave {number(100 * rest)} % of the time, which is at rest."
            * bool(rest)
        )
    for each in cases[:_CASES_DESCRIBED]:
        sentences += [_form_assumption(each.case.load), *each.one_pass.assumptions]
    return list(dict.fromkeys(sentences))


def _form_assumption(load: LoadTable) -> str:
    if isinstance(load, BlocksSection):
        return "The blocks repeat for as long as their load acts."
    if isinstance(load, HistorySection):
        rule = "half cycles" if load.residue == "half" else "if the record repeated"
        return (
            "A record is taken as representative of its load. Cycles are counted by the rainflow "
            f"method, with the residue counted as {rule}."
        )
    if isinstance(load, SpectrumSection):
        return (
            f"A spectrum is stationary and Gaussian. Its damage is computed by the {load.method} "
            "method, and each peak counts as one cycle."
        )
    return "Weibull stress ranges have no largest range."
