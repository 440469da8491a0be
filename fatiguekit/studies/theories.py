"""The theories study: five damage theories on one sequence of loads, in both orders."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from fatiguekit import limits
from fatiguekit._checks import Array
from fatiguekit.damage import theories
from fatiguekit.damage.theories import DamageCurve
from fatiguekit.errors import DataWarning, InputError, RangeWarning, warn
from fatiguekit.files.export import csv_text
from fatiguekit.loads.cycles import Cycles
from fatiguekit.material.curve import SNCurve
from fatiguekit.material.mean_stress import MeanStressCorrection
from fatiguekit.studies.base import Section, Study, Unit
from fatiguekit.studies.context import Context
from fatiguekit.studies.result import Fact, Findings, Result, ResultTable, number
from fatiguekit.studies.sequence import LoadSection, Size, SizeOrZero

THEORY_NAME = {
    "miner": "Miner",
    "freudenthal_heller": "Freudenthal-Heller",
    "shanley": "Shanley",
    "henry": "Henry",
    "gatts": "Gatts",
}


class Material(Section):
    """An S-N curve through `amplitude` at `cycles`."""

    amplitude: Size
    cycles: Annotated[float, Field(ge=1, le=1e15)] = 1e6
    exponent: Annotated[float, Field(ge=1, le=60)]
    endurance_limit: SizeOrZero
    ultimate_strength: Size
    goodman: bool = False

    @model_validator(mode="after")
    def _limit_is_below_strength(self) -> Self:
        if self.endurance_limit >= self.ultimate_strength:
            raise ValueError("endurance_limit must be below ultimate_strength.")
        if 0 < self.endurance_limit < 1e-6 * self.ultimate_strength:
            raise ValueError("endurance_limit is too small to mean anything. Set it to zero.")
        return self

    def curve(self) -> SNCurve:
        return SNCurve.through(
            **self.model_dump(include={"amplitude", "cycles", "exponent", "endurance_limit"})
        )


@dataclass(frozen=True)
class Comparison:
    """The cycles in the order shown, and each theory's result in that order and in the other."""

    cycles: Cycles
    amplitude: Array
    """Fully reversed, after any correction for the mean."""
    shown: dict[str, DamageCurve]
    other: dict[str, DamageCurve]


class TheoriesStudy(Study):
    kind: Literal["theories"] = "theories"
    unit: Unit = "MPa"
    reverse: bool = False
    shanley_power: Annotated[float, Field(ge=1, le=10)] = 2.0
    interaction_power: Annotated[float, Field(ge=0, le=20)] = 1.0
    interaction: Annotated[list[Size], Field(max_length=limits.TYPED_BLOCKS)] | None = None
    gatts_rate: Size | None = None
    material: Material
    load: LoadSection

    def compute(self, context: Context) -> Findings:
        loading = self.load.read(context, self.unit)
        cycles = loading.load
        if not isinstance(cycles, Cycles):
            raise InputError("A spectrum has no order of cycles. Give a history or blocks.")
        amplitude = self._amplitudes(cycles)
        either = self.model_copy(update={"reverse": False, "title": "", "note": ""})
        orders = context.step("theories", either, lambda: self._both(context, cycles, amplitude))
        step = -1 if self.reverse else 1
        shown, other = orders[::step]
        in_order = Cycles.from_amplitudes(
            cycles.amplitude[::step], cycles.count[::step], cycles.mean[::step]
        )
        return Findings(
            summary={
                "reverse": self.reverse,
                "cycles_per_pass": cycles.count.sum(),
                "life": {key: found.life for key, found in shown.items()},
                "miner_sum": {key: found.miner_sum for key, found in shown.items()},
                "life_in_other_order": {key: found.life for key, found in other.items()},
            },
            facts=[_fact(key, found) for key, found in shown.items()],
            tables=[_table(*orders), *loading.tables],
            assumptions=[loading.assumption, *self._assumptions()],
            detail=Comparison(in_order, amplitude[::step], shown, other),
        )

    def _amplitudes(self, cycles: Cycles) -> Array:
        ultimate = self.material.ultimate_strength
        peak = (cycles.amplitude + np.maximum(cycles.mean, 0))[cycles.count > 0].max()
        if peak >= ultimate:
            raise InputError(
                f"The load reaches {peak:.4g} {self.unit}, and the ultimate strength is "
                f"{ultimate:.4g}: the part breaks at once, and not by fatigue. Lower the load."
            )
        if self.material.goodman:
            goodman = MeanStressCorrection("goodman", ultimate)
            return np.asarray(goodman.equivalent_amplitude(cycles.amplitude, cycles.mean))
        if cycles.mean[cycles.range.argmax()] > 0.05 * ultimate:
            warn(DataWarning, "The load's tensile mean is ignored. Switch on Goodman's correction.")
        return cycles.amplitude

    def _factors(self, amplitude: Array) -> Array:
        if self.interaction is None:
            if self.interaction_power > self.material.exponent:
                raise InputError(
                    "interaction_power is above the S-N exponent, so a small cycle would do more "
                    "damage than a large one. Lower it."
                )
            share = amplitude / (amplitude.max() or 1.0)
            return np.asarray(1 / np.maximum(share**self.interaction_power, 1e-29))
        if len(self.interaction) != amplitude.size:
            raise InputError(
                f"interaction has {len(self.interaction)} factors, but the load has "
                f"{amplitude.size:,} blocks. Give one for each, or use interaction_power."
            )
        return np.array(self.interaction)

    def _both(
        self, context: Context, cycles: Cycles, amplitude: Array
    ) -> list[dict[str, DamageCurve]]:
        curve, factors = self.material.curve(), self._factors(amplitude)
        ultimate = self.material.ultimate_strength
        rules: dict[str, Callable[[Cycles, Array], DamageCurve]] = {
            "miner": lambda c, _: theories.miner(c, curve),
            "freudenthal_heller": lambda c, w: theories.freudenthal_heller(c, curve, w),
            "shanley": lambda c, _: theories.shanley(c, curve, self.shanley_power),
        }
        if curve.endurance_limit:
            rules["henry"] = lambda c, _: theories.henry(c, curve)
            rules["gatts"] = lambda c, _: theories.gatts(c, curve, ultimate, rate=self.gatts_rate)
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

    def _assumptions(self) -> list[str]:
        power = f"w = (highest amplitude / amplitude)^{self.interaction_power:g}"
        return [
            f"Means are {'corrected by Goodman' if self.material.goodman else 'ignored'}.",
            f"Freudenthal-Heller has {'the given factors' if self.interaction else power}. Only "
            "tests under a like load can give these factors, or Shanley's λ.",
            "Shanley's reduced stress is a mean over all cycles, so even harmless ones change his "
            "Σ n/N. Noise in a record lowers it.",
            "Gatts' theory has its own S-N curve. Its constant k is "
            + (
                "given."
                if self.gatts_rate
                else "set so that one pass has the same Miner sum on it."
            ),
            "Each life is a prediction for a median part. The theories' spread is not a scatter.",
        ]


def _fact(key: str, found: DamageCurve) -> Fact:
    remark = f"cycles; Σ n/N = {number(found.miner_sum)}" if found.miner_sum else "no damage"
    return Fact(THEORY_NAME[key], number(found.life), remark)


def _table(given: dict[str, DamageCurve], reverse: dict[str, DamageCurve]) -> ResultTable:
    header = "Theory", "Life as given (cycles)", "Σ n/N", "Life reversed (cycles)", "Σ n/N"
    rows = [
        (THEORY_NAME[key], found.life, found.miner_sum, reverse[key].life, reverse[key].miner_sum)
        for key, found in given.items()
    ]
    return ResultTable("Both orders", header, rows)


def sequence_csv(result: Result) -> str:
    """The sequence in the order shown, as a table for a test machine. `read_blocks` reads it."""
    assert isinstance(result.study, TheoriesStudy)
    cycles, unit = result.detail.cycles, result.study.unit
    rows = zip(range(1, len(cycles) + 1), cycles.amplitude, cycles.mean, cycles.count, strict=True)
    return csv_text(("Step", f"Amplitude ({unit})", f"Mean ({unit})", "Cycles"), rows)
