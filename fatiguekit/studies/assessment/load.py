"""The assessment's load, a record or a spectrum, and the damage that it does."""

from dataclasses import dataclass, field

import numpy as np

from fatiguekit.damage.miner import miner_damage
from fatiguekit.damage.spectral import SPECTRAL_METHODS, spectral_damage_rate
from fatiguekit.errors import InputError, collect_warnings
from fatiguekit.loads.cycles import Residue, rainflow_pieces
from fatiguekit.loads.spectrum import Spectrum
from fatiguekit.loads.summaries import welch_spectrum
from fatiguekit.material.curve import SNCurve
from fatiguekit.material.mean_stress import MeanStressCorrection
from fatiguekit.studies.assessment.record import (
    Counted,
    HistorySection,
    Record,
    count,
)
from fatiguekit.studies.context import Context

Correction = MeanStressCorrection | None


@dataclass(frozen=True)
class Damage:
    """What one pass of the load does: a record from end to end, or a second of a spectrum."""

    amount: float
    without_mean: float
    cycles: float
    seconds: float | None
    counted: Counted | None = None
    """Set if the amount comes from counting."""


@dataclass(frozen=True)
class Load:
    """`method` is a spectral one, or "rainflow" for the record."""

    method: str
    spectrum: Spectrum | None
    record: Record | None
    given: bool
    """Whether the spectrum was given; otherwise it is estimated from the record."""
    mean: float = 0.0
    rule: tuple[Residue, float] = ("half", 0.0)
    read_as: dict[str, str] = field(default_factory=dict)
    criterion: str | None = None

    def damage(
        self, curve: SNCurve, correction: Correction, context: Context, method: str = ""
    ) -> Damage:
        method = method or self.method
        if method == "rainflow":
            assert self.record is not None
            counted = count(self.record, curve, correction, self.rule, context)
            trust = counted.trust
            return Damage(
                trust.damage,
                counted.damage_without_mean,
                trust.cycles,
                self.record.duration_s,
                counted,
            )
        assert self.spectrum is not None
        plain = spectral_damage_rate(self.spectrum, curve, method)
        amount = spectral_damage_rate(
            self.spectrum, curve, method, mean=self.mean, correction=correction
        )
        return Damage(amount, plain, self.spectrum.peak_rate_hz, 1.0)

    def amounts(self, curves: list[SNCurve], correction: Correction) -> list[float]:
        """The damage of one pass on each of many curves, counting only once."""
        if self.method != "rainflow":
            return [self.damage(curve, correction, Context()).amount for curve in curves]
        assert self.record is not None
        total = np.zeros(len(curves))
        for pieces in self.record.segments():
            for cycles in rainflow_pieces(pieces, self.rule[0], gate_range=self.rule[1]):
                total += [miner_damage(cycles, curve, correction) for curve in curves]
        return list(map(float, total))

    def by_each_method(
        self, curve: SNCurve, correction: Correction, context: Context
    ) -> dict[str, tuple[Damage | None, str]]:
        """The damage of a given spectrum by every method, with its warnings as a remark."""
        found: dict[str, tuple[Damage | None, str]] = {}
        for method in (*SPECTRAL_METHODS, *(["rainflow"] if self.record else [])):
            with collect_warnings() as warnings:
                try:
                    damage = self.damage(curve, correction, context, method)
                    found[method] = (
                        damage,
                        " ".join(str(w).partition(". ")[0] + "." for w in warnings),
                    )
                except InputError as error:
                    found[method] = None, str(error)
        return found


def history_load(section: HistorySection, context: Context, unit: str) -> Load:
    record = section.record(context, unit)
    start = record.start
    estimable = start.sample_rate_hz is not None and max(map(len, start.segments())) >= 16
    spectrum = welch_spectrum(start) if estimable else None
    return Load(
        "rainflow",
        spectrum,
        record,
        False,
        rule=(section.residue, section.gate_range),
        read_as=start.read_as,
        criterion=section.biaxial.criterion if section.biaxial else None,
    )
