"""The damage that one pass of a load does."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from fatiguekit._checks import Array
from fatiguekit.damage.miner import cycle_damage, miner_damage
from fatiguekit.damage.record import RecordDamage
from fatiguekit.damage.spectral import SPECTRAL_METHODS, spectral_damage_rate
from fatiguekit.errors import InputError, collect_warnings
from fatiguekit.loads.cycles import Cycles, taken
from fatiguekit.loads.summaries import bin_of, binned
from fatiguekit.material.curve import SNCurve
from fatiguekit.material.mean_stress import MeanStressCorrection
from fatiguekit.studies.context import Context
from fatiguekit.studies.sections.load import BlockLoad, Load, RecordLoad, SpectrumLoad

Correction = MeanStressCorrection | None
_RANGE_BINS, _MEAN_BINS = 320, 32


class Counted:
    """Gathers a load's cycles, a lot at a time: in bins for the plots, and as a few sums."""

    def __init__(
        self, extremes: tuple[float, float], curve: SNCurve, correction: Correction
    ) -> None:
        low, high = extremes
        high = high if high > low else low + max(abs(low), 1)
        self.range_edges = np.linspace(0, high - low, _RANGE_BINS + 1)
        self.mean_edges = np.linspace(low, high, _MEAN_BINS + 1)
        self.counts = np.zeros((_RANGE_BINS, _MEAN_BINS))
        self.damage_by_range = np.zeros(_RANGE_BINS)
        self.cycles = self.damage = self.without_mean = self.largest_range = self._moment = 0.0
        self._curve, self._corrected = curve, correction is not None

    def add(self, cycles: Cycles, damage: Array) -> None:
        edges = self.range_edges
        self.counts += binned(cycles, edges, self.mean_edges)
        self.damage_by_range += np.bincount(bin_of(cycles.range, edges), damage, _RANGE_BINS)
        self.cycles += float(cycles.count.sum())
        self.damage += float(damage.sum())
        self.without_mean += miner_damage(cycles, self._curve) if self._corrected else damage.sum()
        self._moment += cycles.count @ (cycles.range / edges[-1]) ** self._curve.exponent
        self.largest_range = cycles.range.max(initial=self.largest_range)

    @property
    def equivalent_range(self) -> float:
        """The constant range that does the same damage on the first slope, in as many cycles."""
        return float(
            self.range_edges[-1] * (self._moment / self.cycles) ** (1 / self._curve.exponent)
        )


@dataclass(frozen=True)
class Damage:
    """What one pass does: a record or blocks from end to end, or a second of a spectrum."""

    amount: float
    without_mean: float
    cycles: float
    seconds: float | None
    counted: Counted | None = None
    """Set if the amount comes from cycles."""
    trust: RecordDamage | None = None
    """Set if those are a record's."""


def damage_of(load: Load, curve: SNCurve, correction: Correction, context: Context) -> Damage:
    load = _as_assessed(load)
    if isinstance(load, SpectrumLoad):
        rate = partial(spectral_damage_rate, load.spectrum, curve, load.method)
        plain = rate()
        amount = rate(mean=load.mean, correction=correction)
        return Damage(amount, plain, load.spectrum.peak_rate_hz, 1.0)
    counted, trust = Counted(load.extremes, curve, correction), None
    if isinstance(load, RecordLoad):
        trust = load.damage(curve, correction, context, counted.add)
    else:
        for cycles in load.lots():
            counted.add(cycles, cycle_damage(cycles, curve, correction))
        load.require_cycles(counted.cycles)
    return Damage(
        counted.damage, counted.without_mean, counted.cycles, load.duration_s, counted, trust
    )


def amounts(load: Load, curves: list[SNCurve], correction: Correction) -> list[float]:
    """The damage of one pass on each of many curves, counting only once."""
    load = _as_assessed(load)
    if isinstance(load, SpectrumLoad):
        return [damage_of(load, curve, correction, Context()).amount for curve in curves]
    total = np.zeros(len(curves))
    for cycles in load.lots():
        total += [miner_damage(cycles, curve, correction) for curve in curves]
    return list(map(float, total))


def by_each_method(
    load: SpectrumLoad, curve: SNCurve, correction: Correction, context: Context
) -> dict[str, tuple[Damage | None, str]]:
    """The damage of a spectrum by every method, with its warnings as a remark."""
    found: dict[str, tuple[Damage | None, str]] = {}
    for method in (*SPECTRAL_METHODS, *(["rainflow"] if load.simulated else [])):
        with collect_warnings() as warnings:
            try:
                damage = damage_of(replace(load, method=method), curve, correction, context)
                found[method] = damage, " ".join(str(w).partition(". ")[0] + "." for w in warnings)
            except InputError as error:
                found[method] = None, str(error)
    return found


def _as_assessed(load: Load) -> Load:
    if isinstance(load, SpectrumLoad) and load.simulated and load.method == "rainflow":
        return load.simulated
    if isinstance(load, BlockLoad):
        return replace(load, blocks=taken(load.blocks, load.blocks.count > 0))
    return load
