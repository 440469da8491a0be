"""Five damage theories on one sequence of loads, in both orders."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from fatiguekit.check import Array
from fatiguekit.damage import theories
from fatiguekit.damage.theories import DamageCurve
from fatiguekit.errors import DataWarning, InputError, RangeWarning, warn
from fatiguekit.loads.cycles import Cycles, taken
from fatiguekit.material.mean_stress import MeanStressCorrection
from fatiguekit.studies.context import Context
from fatiguekit.studies.result import Outcome
from fatiguekit.studies.schema import LABELS
from fatiguekit.studies.sections.keys import warn_unused
from fatiguekit.studies.sections.load import Load, RecordLoad, SpectrumLoad
from fatiguekit.studies.sections.load.either import Repeated
from fatiguekit.studies.sections.load.pace import Pace
from fatiguekit.studies.theories.schema import TheoriesStudy

THEORY_NAME = {
    "miner": "Miner",
    "freudenthal_heller": "Freudenthal-Heller",
    "shanley": "Shanley",
    "henry": "Henry",
    "gatts": "Gatts",
}


@dataclass(frozen=True, eq=False)
class TheoriesOutcome(Outcome):
    """The cycles in the order shown, and each theory's result in that order and in the other."""

    study: TheoriesStudy
    load: Repeated
    cycles: Cycles
    amplitude: Array
    """Fully reversed, after any correction for the mean."""
    shown: dict[str, DamageCurve]
    other: dict[str, DamageCurve]


def compute(study: TheoriesStudy, context: Context) -> TheoriesOutcome:
    load = study.load.read(context, study.unit)
    cycles = load.acting
    if not isinstance(cycles, Cycles):
        raise InputError(
            "A spectrum has no load sequence. Give a history or blocks, or simulate a record from "
            "the spectrum."
        )
    amplitude = _amplitudes(study, cycles)
    _warn_of_keys(study)
    judged = study.load, study.unit, study.material
    context.step("record", judged, lambda: _judge_the_record(study, context, load.load))
    either = study.model_copy(update={"reverse": False, **dict.fromkeys(LABELS)})
    orders = context.step("theories", either, lambda: _both(study, context, cycles, amplitude))
    if load.timeline and cycles.duration_s:
        plain = replace(study.material.curve(), endurance_limit=0.0)
        if pace := load.timeline.pace(lambda ranges: plain.damage_per_cycle(ranges / 2)):
            orders = _timed(orders, pace, cycles.duration_s)
    order = slice(None, None, -1 if study.reverse else 1)
    return TheoriesOutcome(study, load, taken(cycles, order), amplitude[order], *orders[order])


def _timed(
    orders: list[dict[str, DamageCurve]], pace: Pace, duration_s: float
) -> list[dict[str, DamageCurve]]:
    def timed(found: DamageCurve, backwards: bool) -> DamageCurve:
        if np.isinf(found.life):
            return found
        return replace(found, life_s=duration_s * pace.passes(found.life, backwards=backwards))

    return [{k: timed(v, bool(i)) for k, v in each.items()} for i, each in enumerate(orders)]


def _amplitudes(study: TheoriesStudy, cycles: Cycles) -> Array:
    material, applied = study.material, taken(cycles, cycles.count > 0)
    ultimate, unit = material.ultimate_strength, study.unit
    if (peak := (applied.amplitude + np.maximum(applied.mean, 0)).max()) >= ultimate:
        raise InputError(
            f"The load reaches {peak:.4g} {unit}, and the ultimate strength is "
            f"{ultimate:.4g}: the part breaks at once, and not by fatigue. Lower the load."
        )
    if (valley := (applied.mean - applied.amplitude).min()) <= -ultimate:
        warn(
            RangeWarning,
            f"The load reaches {valley:.4g} {unit} in compression, past the ultimate strength. "
            "None of these theories covers yielding or crushing.",
        )
    goodman = MeanStressCorrection("goodman", ultimate)
    means = np.where(cycles.count > 0, cycles.mean, 0)
    corrected = np.asarray(goodman.equivalent_amplitude(cycles.amplitude, means))
    if material.goodman:
        return corrected
    without, with_means = (
        cycles.count @ material.curve().damage_per_cycle(np.where(cycles.count > 0, each, 0))
        for each in (cycles.amplitude, corrected)
    )
    if applied.mean[applied.range.argmax()] > 0.05 * ultimate or with_means > 2 * without:
        warn(
            DataWarning,
            "The load's tensile mean is ignored. Switch on Goodman's correction, material.goodman.",
        )
    return cycles.amplitude


def _warn_of_keys(study: TheoriesStudy) -> None:
    if study.interaction is not None:
        warn_unused(study, "", ["interaction_power"], "beside interaction")
    if not study.material.endurance_limit:
        warn_unused(study, "", ["gatts_rate"], "without an endurance limit")


def _judge_the_record(study: TheoriesStudy, context: Context, load: Load) -> None:
    """Its Miner sum brings the warnings of a record that is short, or coarsely sampled."""
    record = load.simulated if isinstance(load, SpectrumLoad) else load
    if isinstance(record, RecordLoad):
        record.damage(study.material.curve(), None, context, lambda *_: None)


def _factors(study: TheoriesStudy, amplitude: Array, count: Array) -> Array:
    if study.interaction is None:
        if study.interaction_power > study.material.exponent:
            raise InputError(
                "interaction_power is above the S-N exponent, so a small cycle would do more "
                "damage than a large one. Lower it."
            )
        share = np.minimum(amplitude / (amplitude[count > 0].max() or 1.0), 1)
        return np.asarray(1 / np.maximum(share**study.interaction_power, 1e-29))
    if len(study.interaction) != amplitude.size:
        raise InputError(
            f"interaction has {len(study.interaction)} factors, but the load has "
            f"{amplitude.size:,} blocks. Give one for each, or use interaction_power."
        )
    return np.array(study.interaction)


def _both(
    study: TheoriesStudy, context: Context, cycles: Cycles, amplitude: Array
) -> list[dict[str, DamageCurve]]:
    curve, factors = study.material.curve(), _factors(study, amplitude, cycles.count)
    ultimate = study.material.ultimate_strength
    rules: dict[str, Callable[[Cycles, Array], DamageCurve]] = {
        "miner": lambda c, _: theories.miner(c, curve),
        "freudenthal_heller": lambda c, w: theories.freudenthal_heller(c, curve, w),
        "shanley": lambda c, _: theories.shanley(c, curve, study.shanley_power),
    }
    if curve.endurance_limit:
        rules["henry"] = lambda c, _: theories.henry(c, curve)
        rules["gatts"] = lambda c, _: theories.gatts(c, curve, ultimate, rate=study.gatts_rate)
    else:
        warn(RangeWarning, "Henry's and Gatts' theories need an endurance limit above zero.")
    orders: list[dict[str, DamageCurve]] = [{}, {}]
    for half, step in enumerate((1, -1)):
        sequence = Cycles.from_amplitudes(
            amplitude[::step], cycles.count[::step], unit=cycles.unit, duration_s=cycles.duration_s
        )
        for index, (key, rule) in enumerate(rules.items()):
            context.progress((half + index / len(rules)) / 2, f"Applying {THEORY_NAME[key]}")
            orders[half][key] = rule(sequence, factors[::step])
    if np.isinf(orders[0]["miner"].life):
        warn(RangeWarning, "No cycle is above the endurance limit, or does any damage.")
    elif curve.life(amplitude[cycles.count > 0].max()) < 1000:
        warn(
            RangeWarning,
            "The highest amplitude lasts under 1,000 cycles. It causes yielding, "
            "which none of these theories covers.",
        )
    return orders
