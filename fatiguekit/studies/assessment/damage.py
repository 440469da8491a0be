"""The damage that one pass of a load does."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from fatiguekit.check import Array
from fatiguekit.damage.exposure import Correction, Exposure
from fatiguekit.damage.miner import cycle_damage, miner_damage
from fatiguekit.damage.record import PIECE, RecordDamage
from fatiguekit.damage.spectral import SPECTRAL_METHODS, spectral_damage_rate
from fatiguekit.errors import InputError, collect_warnings
from fatiguekit.loads.cycles import Cycles, joined, taken
from fatiguekit.loads.summaries import bin_of, binned, damage_equivalent_range
from fatiguekit.material.curve import SNCurve
from fatiguekit.studies.context import Context
from fatiguekit.studies.sections.load import (
    BlockLoad,
    Load,
    LongTermLoad,
    RecordLoad,
    SpectrumLoad,
)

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
        self.exposure, self._weighted = Exposure(), np.zeros(2)
        self._curve, self._correction = curve, correction

    def add(self, cycles: Cycles, damage: Array) -> None:
        edges = self.range_edges
        self.counts += binned(cycles, edges, self.mean_edges)
        self.damage_by_range += np.bincount(bin_of(cycles.range, edges), damage, _RANGE_BINS)
        self.cycles += float(cycles.count.sum())
        self.damage += float(damage.sum())
        self.without_mean += miner_damage(cycles, self._curve) if self._correction else damage.sum()
        self._moment += cycles.count @ (cycles.range / edges[-1]) ** self._curve.exponent
        self.largest_range = cycles.range.max(initial=self.largest_range)
        self._weighted += [damage @ cycles.mean, damage @ cycles.amplitude]
        both = Exposure.total([self.exposure, Exposure.of(cycles, self._curve)])
        self.exposure = both.merged(self._curve.exponent, self._correction)

    @property
    def mean_over_amplitude(self) -> float:
        """Of the cycles that do the damage."""
        return float(self._weighted[0] / self._weighted[1]) if self._weighted[1] else 0.0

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
    exposure: Exposure
    equivalent_range: float
    """The constant range that does the same damage on the first slope, in as many cycles."""
    interval: tuple[float, float] | None = None
    """At 90 %, on the amount, if it comes from records."""
    counted: Counted | None = None
    """Set if the amount comes from the cycles of one record, or from blocks."""
    trust: RecordDamage | None = None
    """Set if those are a record's."""

    @classmethod
    def total(
        cls, parts: Sequence[tuple["Damage", float]], curve: SNCurve, correction: Correction
    ) -> "Damage":
        """Of so many passes of each. The errors of their records are independent."""
        passes = np.array([count for _, count in parts])
        amount, without_mean, cycles = (
            np.array([getattr(each, name) for each, _ in parts]) * passes
            for name in ("amount", "without_mean", "cycles")
        )
        ranges = np.array([each.equivalent_range for each, _ in parts])
        moment = cycles @ (ranges / (ranges.max() or 1)) ** curve.exponent / (cycles.sum() or 1)
        exposure = Exposure.total(each.exposure.times(count) for each, count in parts)
        errors = [np.subtract(d.interval, d.amount) * count for d, count in parts if d.interval]
        low, high = amount.sum() + np.linalg.norm(errors or [[0, 0]], axis=0) * [-1, 1]
        seconds = [each.seconds and each.seconds * count for each, count in parts]
        return cls(
            float(amount.sum()),
            float(without_mean.sum()),
            float(cycles.sum()),
            None if None in seconds else sum(filter(None, seconds)),
            exposure.merged(curve.exponent, correction),
            float(ranges.max() * moment ** (1 / curve.exponent)),
            (float(low), float(high)) if errors else None,
        )


def damage_of(
    load: Load | LongTermLoad,
    curve: SNCurve,
    correction: Correction,
    context: Context,
    *,
    quick: bool = False,
) -> Damage:
    """If `quick`, a record gets no interval, and none of the checks that go with one."""
    if isinstance(load, SpectrumLoad) and load.simulated and load.method == "rainflow":
        load = load.simulated
    if isinstance(load, SpectrumLoad | LongTermLoad):
        return _of_a_distribution(load, curve, correction)
    if isinstance(load, BlockLoad):
        load = replace(load, blocks=taken(load.blocks, load.blocks.count > 0))
    if isinstance(load, RecordLoad) and quick and load.record.samples <= PIECE:
        return _of_one_record_among_many(load, curve, correction)
    counted, trust = Counted(load.extremes, curve, correction), None
    if isinstance(load, RecordLoad) and not quick:
        trust = load.damage(curve, correction, context, counted.add)
    else:
        for lot in load.lots():
            counted.add(lot, cycle_damage(lot, curve, correction))
        load.require_cycles(counted.cycles)
    sums = counted.damage, counted.without_mean, counted.cycles, load.duration_s
    interval = (trust.low, trust.high) if trust else None
    return Damage(*sums, counted.exposure, counted.equivalent_range, interval, counted, trust)


def _of_one_record_among_many(load: RecordLoad, curve: SNCurve, correction: Correction) -> Damage:
    """No plot shows it, so its cycles are not put in bins."""
    cycles = joined(list(load.lots()))
    load.require_cycles(count := float(cycles.count.sum()))
    amount = miner_damage(cycles, curve, correction)
    plain = miner_damage(cycles, curve) if correction else amount
    equivalent = damage_equivalent_range(cycles, curve.exponent, count)
    return Damage(amount, plain, count, load.duration_s, Exposure.of(cycles, curve), equivalent)


def _of_a_distribution(
    load: SpectrumLoad | LongTermLoad, curve: SNCurve, correction: Correction
) -> Damage:
    if isinstance(load, LongTermLoad):
        exposure, rate_hz = Exposure.of(load.ranges, curve), load.ranges.rate_hz
        amount = exposure.damage(curve)
    else:
        rate_hz = load.spectrum.peak_rate_hz
        exposure = Exposure.of(load.spectrum, curve, method=load.method, mean=load.mean)
        amount = spectral_damage_rate(
            load.spectrum, curve, load.method, mean=load.mean, correction=correction
        )
    equivalent = exposure.equivalent_range(curve.exponent, rate_hz)
    return Damage(amount, exposure.damage(curve), rate_hz, 1.0, exposure, equivalent)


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
