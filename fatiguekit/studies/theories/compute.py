"""Five damage theories on one sequence of loads, in both orders."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from fatiguekit.check import Array
from fatiguekit.damage import theories
from fatiguekit.damage.theories import DamageCurve
from fatiguekit.errors import DataWarning, InputError, RangeWarning, concerning, warn
from fatiguekit.loads.cycles import Cycles, taken
from fatiguekit.material.mean_stress import MeanStressCorrection
from fatiguekit.messages import Key
from fatiguekit.studies.context import Context
from fatiguekit.studies.result import Outcome
from fatiguekit.studies.schema import HEADING_KEYS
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
Results = dict[str, DamageCurve]
"""The result of each theory, by its key in `THEORY_NAME`."""


@dataclass(frozen=True, eq=False)
class TheoriesOutcome(Outcome):
    """The cycles in the order shown, and each theory's result in that order and in the other."""

    study: TheoriesStudy
    load: Repeated
    cycles: Cycles
    amplitude: Array
    """The fully reversed amplitude of each cycle, after any correction for its mean."""
    shown: Results
    other: Results


def compute(study: TheoriesStudy, context: Context) -> TheoriesOutcome:
    load = study.load.read(context, study.unit)
    cycles = load.acting
    if not isinstance(cycles, Cycles):
        raise InputError(
            "A spectrum has no load sequence. Give a history or blocks, or simulate a record from "
            "the spectrum.",
            code="no-sequence",
            key="load",
        )
    amplitude = _amplitudes(study, cycles)
    if study.interaction is not None:
        warn_unused(study, "", ["interaction_power"], ("beside ", Key("interaction")))
    if not study.material.endurance_limit:
        warn_unused(study, "", ["gatts_rate"], "without an endurance limit")
    record_inputs = study.load, study.unit, study.material
    context.step("record", record_inputs, lambda: _check_record(study, context, load.load))
    inputs = study.model_copy(update={"reverse": False, **dict.fromkeys(HEADING_KEYS)})
    orders = context.step(
        "theories", inputs, lambda: _both_orders(study, context, cycles, amplitude)
    )
    if load.timeline and cycles.duration_s:
        plain = replace(study.material.curve(), endurance_limit=0.0)
        if pace := load.timeline.pace(lambda ranges: plain.damage_per_cycle(ranges / 2)):
            orders = _timed(orders, pace, cycles.duration_s)
    order = slice(None, None, -1 if study.reverse else 1)
    return TheoriesOutcome(study, load, taken(cycles, order), amplitude[order], *orders[order])


def _timed(orders: list[Results], pace: Pace, duration_s: float) -> list[Results]:
    """The results, with each life in seconds taken from the times at which the cycles come."""

    def timed(result: DamageCurve, backwards: bool) -> DamageCurve:
        if np.isinf(result.life):
            return result
        return replace(result, life_s=duration_s * pace.passes(result.life, backwards=backwards))

    return [{k: timed(v, bool(i)) for k, v in each.items()} for i, each in enumerate(orders)]


def _amplitudes(study: TheoriesStudy, cycles: Cycles) -> Array:
    """The amplitudes that the theories are given. Checks the peaks, and any ignored mean."""
    material, applied = study.material, taken(cycles, cycles.count > 0)
    ultimate, unit = material.ultimate_strength, study.unit
    if (peak := (applied.amplitude + np.maximum(applied.mean, 0)).max()) >= ultimate:
        raise InputError(
            f"The load reaches {peak:.4g} {unit}, and the ultimate strength is "
            f"{ultimate:.4g}: the part breaks at once, and not by fatigue. Lower the load.",
            code="above-static-strength",
            key="load",
        )
    if (valley := (applied.mean - applied.amplitude).min()) <= -ultimate:
        warn(
            RangeWarning,
            f"The load reaches {valley:.4g} {unit} in compression, past the ultimate strength. "
            "None of these theories covers yielding or crushing.",
            code="above-static-strength",
            key="load",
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
        remedy = "Switch on ", Key("material.goodman"), "."
        warn(DataWarning, "The load's tensile mean is ignored. ", remedy, code="ignored-mean")
    return cycles.amplitude


def _check_record(study: TheoriesStudy, context: Context, load: Load) -> None:
    """Give the warnings of a record that is short or coarsely sampled."""
    record = load.simulated if isinstance(load, SpectrumLoad) else load
    if isinstance(record, RecordLoad):
        with concerning("load"):
            record.damage(study.material.curve(), None, context, lambda *_: None)


def _interaction_factors(study: TheoriesStudy, amplitude: Array, count: Array) -> Array:
    """Freudenthal and Heller's w for each block: as given, or from `interaction_power`."""
    if study.interaction is None:
        if study.interaction_power > study.material.exponent:
            raise InputError(
                Key("interaction_power"),
                " is above the S-N exponent, so a small cycle would do more damage than a large "
                "one. Lower it.",
                code="out-of-range",
            )
        share = np.minimum(amplitude / (amplitude[count > 0].max() or 1.0), 1)
        return np.asarray(1 / np.maximum(share**study.interaction_power, 1e-29))
    if len(study.interaction) != amplitude.size:
        sizes = f"{len(study.interaction)} factors, but the load has {amplitude.size:,} blocks"
        remedy = "Give one for each, or use ", Key("interaction_power"), "."
        raise InputError(Key("interaction"), f" has {sizes}. ", remedy, code="wrong-shape")
    return np.array(study.interaction)


def _both_orders(
    study: TheoriesStudy, context: Context, cycles: Cycles, amplitude: Array
) -> list[Results]:
    """Each theory's result for the load as given, and then for the load reversed."""
    curve, factors = study.material.curve(), _interaction_factors(study, amplitude, cycles.count)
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
        lack = "Henry's and Gatts' theories need an endurance limit above zero."
        warn(RangeWarning, lack, code="no-endurance-limit", key="material.endurance_limit")
    orders: list[Results] = [{}, {}]
    for half, step in enumerate((1, -1)):
        sequence = Cycles.from_amplitudes(
            amplitude[::step], cycles.count[::step], unit=cycles.unit, duration_s=cycles.duration_s
        )
        for index, (key, rule) in enumerate(rules.items()):
            context.progress((half + index / len(rules)) / 2, f"Applying {THEORY_NAME[key]}")
            with concerning("load"):
                orders[half][key] = rule(sequence, factors[::step])
    if np.isinf(orders[0]["miner"].life):
        harmless = "No cycle is above the endurance limit, or does any damage."
        warn(RangeWarning, harmless, code="no-damage", key="load")
    elif curve.life(amplitude[cycles.count > 0].max()) < 1000:
        warn(
            RangeWarning,
            "The highest amplitude lasts under 1,000 cycles. It causes yielding, "
            "which none of these theories covers.",
            code="yielding-cycle",
            key="load",
        )
    return orders
