"""The damage that one pass of a load does."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from fatiguekit.check import Array
from fatiguekit.damage.exposure import Exposure
from fatiguekit.damage.miner import cycle_damage, miner_damage
from fatiguekit.damage.record import PIECE, RecordDamage
from fatiguekit.damage.spectral import SPECTRAL_METHODS, spectral_damage_rate
from fatiguekit.errors import InputError, collect_warnings
from fatiguekit.loads.cycles import Cycles, joined, taken
from fatiguekit.loads.long_term import WeibullRanges
from fatiguekit.loads.summaries import bin_of, binned, damage_equivalent_range
from fatiguekit.material.curve import SNCurve
from fatiguekit.material.mean_stress import Correction
from fatiguekit.messages import Notice
from fatiguekit.studies.context import Context
from fatiguekit.studies.sections.load import BlockLoad, Load, RecordLoad, SpectrumLoad

_RANGE_BINS, _MEAN_BINS = 320, 32


@dataclass(frozen=True, eq=False)
class Damage:
    """What some load does on one curve: one pass of it, or a sum of passes.

    A pass is a record or blocks from end to end, or a second of a spectrum or of Weibull ranges.

    Attributes:
        amount, without_mean: the Miner sum, and the same with the means ignored.
        upcrossings: the number of cycles, but for a spectrum that of its mean's upcrossings.
        equivalent_range: the constant range that does the same damage on the first slope, in as
            many cycles.
        extremes: the lowest and the highest stress.
        largest_range: the largest that was counted; zero if none was.
        mean_moment, amplitude_moment: the sums over counted cycles of the mean and of the
            amplitude, each times the cycle's damage.
        in_open_residue: the damage of a record's half cycles that were left unclosed.
        errors: for each record, by its fingerprint, how far the ends of its 90 % interval lie from
            its damage.
    """

    amount: float
    without_mean: float
    cycles: float
    upcrossings: float
    seconds: float | None
    exposure: Exposure
    equivalent_range: float
    extremes: tuple[float, float]
    largest_range: float = 0.0
    mean_moment: float = 0.0
    amplitude_moment: float = 0.0
    in_open_residue: float = 0.0
    errors: Mapping[Hashable, Array] = field(default_factory=dict)

    @property
    def interval(self) -> tuple[float, float] | None:
        """The 90 % interval on the amount, if records give it. Different ones err independently."""
        if not self.errors:
            return None
        below, above = np.hypot.reduce(list(self.errors.values()), initial=0)
        return max(self.amount - float(below), 0.0), self.amount + float(above)

    @classmethod
    def total(
        cls, parts: Sequence[tuple["Damage", float]], curve: SNCurve, correction: Correction
    ) -> "Damage":
        """The sum of so many passes of each part. A record that recurs has the same error again."""
        sums = {name: sum(getattr(d, name) * count for d, count in parts) for name in _ADDITIVE}
        applied = [each for each, count in parts if count] or [parts[0][0]]
        cycles = np.array([each.cycles * count for each, count in parts])
        ranges = np.array([each.equivalent_range for each, _ in parts])
        moment = cycles @ (ranges / (ranges.max() or 1)) ** curve.exponent / (cycles.sum() or 1)
        exposure = Exposure.total(each.exposure.times(count) for each, count in parts)
        seconds = [each.seconds and each.seconds * count for each, count in parts]
        errors: dict[Hashable, Array] = {}
        for each, count in parts:
            for record, error in each.errors.items():
                errors[record] = errors.get(record, 0) + error * count
        return cls(
            **sums,
            seconds=None if None in seconds else sum(filter(None, seconds)),
            exposure=exposure.merged(curve.exponent, correction),
            equivalent_range=float(ranges.max() * moment ** (1 / curve.exponent)),
            extremes=(min(d.extremes[0] for d in applied), max(d.extremes[1] for d in applied)),
            largest_range=max(each.largest_range for each in applied),
            errors=errors,
        )


_ADDITIVE = (
    *("amount", "without_mean", "cycles", "upcrossings"),
    *("mean_moment", "amplitude_moment", "in_open_residue"),
)


class Histogram:
    """The counted cycles in bins of range and mean, and their damage by range, for the plots."""

    def __init__(self, extremes: tuple[float, float]) -> None:
        low, high = extremes
        high = high if high > low else low + max(abs(low), 1)
        self.range_edges = np.linspace(0, high - low, _RANGE_BINS + 1)
        self.mean_edges = np.linspace(low, high, _MEAN_BINS + 1)
        self.counts = np.zeros((_RANGE_BINS, _MEAN_BINS))
        self.damage_by_range = np.zeros(_RANGE_BINS)

    def add(self, cycles: Cycles, damage: Array) -> None:
        edges = self.range_edges
        self.counts += binned(cycles, edges, self.mean_edges)
        self.damage_by_range += np.bincount(bin_of(cycles.range, edges), damage, _RANGE_BINS)


class OnePass(NamedTuple):
    """The damage of one pass, with the details that only a single load has.

    Attributes:
        record: what is known of the record's length and sampling, if one was checked.
        running_shares: for blocks, the shares of the cycles and of the damage after each one.
    """

    damage: Damage
    histogram: Histogram | None = None
    record: RecordDamage | None = None
    running_shares: tuple[Array, Array] | None = None


def one_pass(
    load: Load | WeibullRanges,
    curve: SNCurve,
    correction: Correction,
    context: Context,
    *,
    plotted: bool = False,
    quick: bool = False,
) -> OnePass:
    """What one pass of a load does. If `quick`, a record gets no interval and no checks."""
    if isinstance(load, RecordLoad | BlockLoad):
        return _counted(load, curve, correction, context, plotted, quick)
    if isinstance(load, WeibullRanges):
        exposure, rate_hz = Exposure.of(load, curve), load.rate_hz
        amount, extremes, regularity = (
            exposure.damage(curve),
            (-load.range / 2, load.range / 2),
            1.0,
        )
    elif load.simulated and load.method == "rainflow":
        found = _counted(load.simulated, curve, correction, context, plotted, quick)
        upcrossings = found.damage.cycles * load.spectrum.irregularity
        changes = {"extremes": load.extremes, "in_open_residue": 0.0, "upcrossings": upcrossings}
        return found._replace(damage=replace(found.damage, **changes))
    else:
        spectrum, extremes = load.spectrum, load.extremes
        rate_hz, regularity = spectrum.peak_rate_hz, spectrum.irregularity
        exposure = Exposure.of(spectrum, curve, method=load.method, mean=load.mean)
        amount = spectral_damage_rate(
            spectrum, curve, load.method, mean=load.mean, correction=correction
        )
    without_mean = amount if isinstance(load, WeibullRanges) else exposure.damage(curve)
    counts = rate_hz, rate_hz * regularity
    equivalent = exposure.equivalent_range(curve.exponent, rate_hz)
    return OnePass(Damage(amount, without_mean, *counts, 1.0, exposure, equivalent, extremes))


def _counted(
    load: RecordLoad | BlockLoad,
    curve: SNCurve,
    correction: Correction,
    context: Context,
    plotted: bool,
    quick: bool,
) -> OnePass:
    """One pass of a record or of blocks, whose cycles come a batch at a time."""
    if isinstance(load, BlockLoad):
        load = replace(load, blocks=taken(load.blocks, load.blocks.count > 0))
    extremes, is_open = load.extremes, isinstance(load, RecordLoad) and load.residue == "half"
    histogram = Histogram(extremes) if plotted else None
    parts: list[tuple[Damage, float]] = []

    def add(cycles: Cycles, damage: Array) -> None:
        if not (count := float(cycles.count.sum())):
            return
        if histogram is not None:
            histogram.add(cycles, damage)
        batch = Damage(
            amount=float(damage.sum()),
            without_mean=miner_damage(cycles, curve) if correction else float(damage.sum()),
            cycles=count,
            upcrossings=count,
            seconds=None,
            exposure=Exposure.of(cycles, curve),
            equivalent_range=damage_equivalent_range(cycles, curve.exponent, count),
            extremes=extremes,
            largest_range=float(cycles.range.max()),
            mean_moment=float(damage @ cycles.mean),
            amplitude_moment=float(damage @ cycles.amplitude),
            in_open_residue=float(damage[cycles.in_residue].sum()) if is_open else 0.0,
        )
        parts.append((batch, 1))
        if not quick or parts[1:]:
            parts[:] = [(Damage.total(parts, curve, correction), 1)]

    record, running_shares = None, None
    errors: dict[Hashable, Array] = {}
    if isinstance(load, RecordLoad) and not quick:
        record = load.damage(curve, correction, context, add)
        errors = {load.record.fingerprint(): np.subtract((record.low, record.high), record.damage)}
    else:
        in_one = isinstance(load, RecordLoad) and load.record.samples <= PIECE
        for cycles in [joined(list(load.batches()))] if in_one else load.batches():
            add(cycles, damage := cycle_damage(cycles, curve, correction))
        load.require_cycles(len(parts))
        if isinstance(load, BlockLoad) and damage.any():
            running_shares = _running_share(cycles.count), _running_share(damage)
    total = replace(parts[0][0], seconds=load.duration_s, errors=errors)
    return OnePass(total, histogram, record, running_shares)


def _running_share(values: Array) -> Array:
    return np.append(0, np.cumsum(values) / values.sum())


def by_each_method(
    load: SpectrumLoad, curve: SNCurve, correction: Correction, context: Context
) -> dict[str, tuple[OnePass | None, list[Notice]]]:
    """The damage of a spectrum by every method, with that method's warnings or its error."""
    found: dict[str, tuple[OnePass | None, list[Notice]]] = {}
    for method in (*SPECTRAL_METHODS, *(["rainflow"] if load.simulated else [])):
        with collect_warnings() as warnings:
            try:
                by_it = replace(load, method=method)
                found[method] = one_pass(by_it, curve, correction, context, plotted=True), warnings
            except InputError as error:
                found[method] = None, [error.notice]
    return found
