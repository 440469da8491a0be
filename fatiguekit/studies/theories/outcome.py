"""Five damage theories on one sequence of loads, in both orders."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fatiguekit._checks import Array
from fatiguekit.damage import theories
from fatiguekit.damage.theories import DamageCurve
from fatiguekit.errors import DataWarning, InputError, RangeWarning, warn
from fatiguekit.loads.cycles import Cycles, taken
from fatiguekit.material.mean_stress import MeanStressCorrection
from fatiguekit.studies.context import Context
from fatiguekit.studies.result import Outcome
from fatiguekit.studies.sections.load.either import Repeated
from fatiguekit.studies.theories.keys import TheoriesStudy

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
            "A spectrum has no order of cycles. Give a history or blocks, or simulate a record "
            "from the spectrum."
        )
    amplitude = _amplitudes(study, cycles)
    either = study.model_copy(update={"reverse": False, "title": "", "note": ""})
    orders = context.step("theories", either, lambda: _both(study, context, cycles, amplitude))
    order = slice(None, None, -1 if study.reverse else 1)
    return TheoriesOutcome(study, load, taken(cycles, order), amplitude[order], *orders[order])


def _amplitudes(study: TheoriesStudy, cycles: Cycles) -> Array:
    ultimate = study.material.ultimate_strength
    peak = (cycles.amplitude + np.maximum(cycles.mean, 0))[cycles.count > 0].max()
    if peak >= ultimate:
        raise InputError(
            f"The load reaches {peak:.4g} {study.unit}, and the ultimate strength is "
            f"{ultimate:.4g}: the part breaks at once, and not by fatigue. Lower the load."
        )
    if study.material.goodman:
        goodman = MeanStressCorrection("goodman", ultimate)
        return np.asarray(goodman.equivalent_amplitude(cycles.amplitude, cycles.mean))
    if cycles.mean[cycles.range.argmax()] > 0.05 * ultimate:
        warn(DataWarning, "The load's tensile mean is ignored. Switch on Goodman's correction.")
    return cycles.amplitude


def _factors(study: TheoriesStudy, amplitude: Array) -> Array:
    if study.interaction is None:
        if study.interaction_power > study.material.exponent:
            raise InputError(
                "interaction_power is above the S-N exponent, so a small cycle would do more "
                "damage than a large one. Lower it."
            )
        share = amplitude / (amplitude.max() or 1.0)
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
    curve, factors = study.material.curve(), _factors(study, amplitude)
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
        sequence = Cycles.from_amplitudes(amplitude[::step], cycles.count[::step])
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
