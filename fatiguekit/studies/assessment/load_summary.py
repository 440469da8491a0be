"""An assessment's load, in numbers and tables."""

from typing import Any

from fatiguekit.damage.miner import miner_life
from fatiguekit.display import ResultTable, number
from fatiguekit.studies.assessment.compute import AssessmentOutcome, OnCurve
from fatiguekit.studies.assessment.damage import Damage
from fatiguekit.studies.result import understood
from fatiguekit.studies.sections.load import BlockLoad, LongTermLoad, RecordLoad, SpectrumLoad

_CASES_DESCRIBED = 30


def life_of(amount: float, per_pass: Damage) -> dict[str, float | None]:
    seconds = per_pass.seconds or 1.0
    life = miner_life(amount / seconds, per_pass.cycles / seconds)
    timed = per_pass.seconds is not None
    return {
        "life_cycles": life.cycles,
        "life_seconds": life.seconds if timed else None,
        "life_years": life.years if timed else None,
    }


def load_statistics(outcome: AssessmentOutcome) -> dict[str, tuple[str, float]]:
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
            f"Damage-equivalent range, at the counted number of cycles ({unit})",
            damage.counted.equivalent_range,
        ),
        "record_damage": (
            f"Damage of {'the record' if damage.trust else 'one pass'}",
            damage.amount,
        ),
    }
    if (trust := damage.trust) is not None:
        found["residue_share"] = (
            "Share of the damage from the rainflow residue",
            trust.residue_share,
        )
        found["clipping_loss"] = (
            "Estimated share of the damage missed between samples",
            trust.clipping_loss,
        )
    return found


def methods(outcome: AssessmentOutcome) -> list[ResultTable]:
    if not isinstance(outcome.load, SpectrumLoad):
        return []
    rows, chosen = [], outcome.curves[0].per_pass
    for method, (damage, remark) in outcome.by_method.items():
        life = damage and life_of(damage.amount, damage)["life_seconds"]
        if damage and damage.trust and damage.amount:
            ends = (damage.trust.high, damage.trust.low)
            low, high = (number(life_of(end, damage)["life_seconds"]) for end in ends)
            remark = f"Simulated; 90 % interval {low} to {high} s. {remark}"
        ratio = life * chosen.amount / (chosen.seconds or 1) if life and chosen.amount else None
        rows.append((method + " (used)" * (method == outcome.load.method), life, ratio, remark))
    title = f"Life by each method, at β = {number(outcome.curves[0].curve.exponent, 4)}"
    return [
        ResultTable(
            title, ("Method", "Life (s)", "Life relative to the chosen method", "Remark"), rows
        )
    ]


def damage_by_case(outcome: AssessmentOutcome, index: int) -> list[dict[str, Any]]:
    """On the curve of this index. One load alone is one case."""
    cases = outcome.service.cases
    damages = [(case.name, case.each.damages[index].amount * case.passes) for case in cases]
    named = damages or [("The load", outcome.curves[index].damage)]
    return [{"name": name, "damage": damage} for name, damage in named]


def equivalent_load(on_curve: OnCurve) -> tuple[float, float]:
    """The lifetime damage-equivalent range, and the cycles for which it acts."""
    structure, cycles = on_curve.structure, on_curve.per_pass.cycles * on_curve.passes
    reference = structure.equivalent_cycles or structure.seconds or cycles
    return on_curve.per_pass.equivalent_range * (cycles / reference) ** (
        1 / on_curve.curve.exponent
    ), reference


def cases_table(outcome: AssessmentOutcome) -> list[ResultTable]:
    total = outcome.curves[0].damage
    rows: list[tuple[Any, ...]] = []
    for case in outcome.service.cases:
        each = case.each.damages[0]
        damage = each.amount * case.passes
        numbers = each.cycles * case.passes, damage, damage / total if total else None
        rows.append((case.name, case.share, case.occurrences, case.each.files, *numbers))
    if not rows:
        return []
    if rest := outcome.service.at_rest:
        rows.append(("At rest", rest, None, None, 0, 0, 0))
    header = (
        "Case",
        "Share of the time",
        "Occurrences",
        "Loads",
        "Cycles",
        "Damage",
        "Share of the damage",
    )
    return [ResultTable("Damage by case", header, rows)]


def cases_understood(outcome: AssessmentOutcome) -> list[ResultTable]:
    """A line for each case with a file: what was read from it."""
    read = [case for case in outcome.service.cases if case.each.read_as][:_CASES_DESCRIBED]
    lines = {c.name: "; ".join(f"{k}: {v}" for k, v in c.each.read_as.items()) for c in read}
    shares = understood("the load cases' shares", outcome.service.shares_read_as)
    return understood("the load cases", lines) + shares


def load_assumptions(outcome: AssessmentOutcome) -> list[str]:
    load, rest = outcome.load, outcome.service.at_rest
    if load is None:
        said = (
            "The cases are well mixed over the service, and their damages add. No cycle is counted "
            "from one case, or one record, to the next."
        )
        if rest:
            said += f" Their shares leave {number(100 * rest)} % of the time, which is at rest."
        joins = {case.spectrum.interpolation for case in outcome.study.cases or () if case.spectrum}
        spectra = (
            f"A spectrum is Gaussian, with straight lines on {' or '.join(sorted(joins))} axes."
        )
        return [said, *[spectra] * bool(joins)]
    if isinstance(load, BlockLoad):
        said = "The blocks repeat for the whole service."
    elif isinstance(load, LongTermLoad):
        said = "The stress ranges are Weibull over the whole service, with no largest range."
    elif isinstance(load, RecordLoad):
        rule = "half cycles" if load.residue == "half" else "if the record repeated"
        said = (
            "The record is taken as representative of the whole service. Cycles are counted by "
            f"the rainflow method, with the residue counted as {rule}."
        )
    else:
        said = (
            f"The stress is stationary and Gaussian. Its damage is computed by the {load.method} "
            "method, and each peak counts as one cycle."
        )
    return [said, *load.assumptions()]
