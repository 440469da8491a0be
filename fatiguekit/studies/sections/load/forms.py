"""A load in the study's unit, in its three forms: a record, blocks or a spectrum."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from typing import Self, TypeAlias

from fatiguekit import limits
from fatiguekit.check import Array
from fatiguekit.damage.record import RecordDamage, Tally
from fatiguekit.display import ResultTable, number
from fatiguekit.errors import InputError
from fatiguekit.loads.counting import Residue, rainflow_pieces
from fatiguekit.loads.cycles import Cycles, gated, joined
from fatiguekit.loads.long_term import WeibullRanges
from fatiguekit.loads.spectrum import Spectrum
from fatiguekit.material.curve import SNCurve
from fatiguekit.material.mean_stress import MeanStressCorrection
from fatiguekit.studies.context import Context
from fatiguekit.studies.result import understood
from fatiguekit.studies.sections.load.record import Record


@dataclass(frozen=True, eq=False, kw_only=True)
class _Form:
    unit: str
    read_as: dict[str, str] = field(default_factory=dict)
    criterion: str | None = None
    """By which the components of a biaxial stress were combined."""

    def tables(self) -> list[ResultTable]:
        return understood("the load", self.read_as)

    def assumptions(self) -> list[str]:
        said = f"The stress components are in phase, and combine by {self.criterion}."
        return [said] if self.criterion else []


@dataclass(frozen=True, eq=False, kw_only=True)
class _Countable(_Form):
    gate_range: float = 0.0

    @property
    def duration_s(self) -> float | None:
        """Of one pass, if that is known."""
        raise NotImplementedError

    def lots(self, *, ordered: bool = False) -> Iterator[Cycles]:
        """The cycles of one pass that are as large as the gate, a lot at a time."""
        raise NotImplementedError

    def cycles(self) -> Cycles:
        """All of them, in the order in which they act."""
        lots, entries = [], 0
        for lot in self.lots(ordered=True):
            lots.append(lot)
            entries += len(lot)
            remedy = "Use a shorter record, or leave its noise out by gate_range."
            limits.refuse_above(limits.ORDERED_CYCLES, entries, "Cycles or blocks", remedy)
        cycles = replace(joined(lots), unit=self.unit, duration_s=self.duration_s)
        self.require_cycles(cycles.count.sum())
        return cycles

    def require_cycles(self, count: float) -> None:
        if not count and self.gate_range:
            raise InputError(
                f"No cycle is as large as the gate_range, {self.gate_range:g}. Lower the gate."
            )
        if not count:
            raise InputError("The load holds no cycles. Choose another column or file.")

    def assumptions(self) -> list[str]:
        said = (
            f"Ranges below {number(self.gate_range)} {self.unit} are left out, also from any "
            "number of cycles."
        )
        return [said] * bool(self.gate_range) + super().assumptions()


@dataclass(frozen=True, eq=False, kw_only=True)
class RecordLoad(_Countable):
    record: Record
    residue: Residue = "half"

    @property
    def duration_s(self) -> float | None:
        return self.record.sample_rate_hz and self.record.samples / self.record.sample_rate_hz

    @property
    def extremes(self) -> tuple[float, float]:
        return self.record.extremes

    def scaled(self, factor: float) -> Self:
        return replace(self, record=self.record.scaled(factor))

    def lots(self, *, ordered: bool = False) -> Iterator[Cycles]:
        for pieces in self.record.segments():
            yield from rainflow_pieces(
                pieces, self.residue, gate_range=self.gate_range, ordered=ordered
            )

    def damage(
        self,
        curve: SNCurve,
        correction: MeanStressCorrection | None,
        context: Context,
        on_cycles: Callable[[Cycles, Array], None],
    ) -> RecordDamage:
        """The Miner sum with its interval. `on_cycles` is handed each lot, with its damages."""

        def counted(cycles: Cycles, damage: Array) -> None:
            context.progress(tally.seen / tally.samples, "Counting cycles")
            on_cycles(cycles, damage)

        tally = Tally(
            self.record.samples, curve, correction, self.residue, self.gate_range, counted
        )
        for pieces in self.record.segments():
            tally.add(pieces)
        found = tally.result()
        self.require_cycles(found.cycles)
        return found


@dataclass(frozen=True, eq=False, kw_only=True)
class BlockLoad(_Countable):
    blocks: Cycles
    levels: ResultTable | None = None
    """Those of a test programme, if the blocks were drawn from one."""

    @property
    def duration_s(self) -> float | None:
        return self.blocks.duration_s

    @property
    def extremes(self) -> tuple[float, float]:
        applied = self.blocks.count > 0
        mean, amplitude = self.blocks.mean[applied], self.blocks.amplitude[applied]
        return float((mean - amplitude).min()), float((mean + amplitude).max())

    def scaled(self, factor: float) -> Self:
        return replace(self, blocks=self.blocks.scaled(factor))

    def lots(self, *, ordered: bool = False) -> Iterator[Cycles]:
        yield gated(self.blocks, self.gate_range)

    def tables(self) -> list[ResultTable]:
        return [self.levels] if self.levels else super().tables()


@dataclass(frozen=True, eq=False, kw_only=True)
class SpectrumLoad(_Form):
    """A pass is one second. `method` is a spectral one, or "rainflow" on the `simulated` record."""

    spectrum: Spectrum
    mean: float
    method: str
    simulated: RecordLoad | None
    joined_by: str

    @property
    def extremes(self) -> tuple[float, float]:
        """Four RMS values to each side of the mean."""
        return self.mean - 4 * self.spectrum.rms, self.mean + 4 * self.spectrum.rms

    def scaled(self, factor: float) -> Self:
        simulated = self.simulated and self.simulated.scaled(factor)
        spectrum = self.spectrum.scaled(factor)
        return replace(self, spectrum=spectrum, mean=self.mean * factor, simulated=simulated)

    def assumptions(self) -> list[str]:
        return [f"The spectrum's points are joined by {self.joined_by}.", *super().assumptions()]


@dataclass(frozen=True, eq=False, kw_only=True)
class LongTermLoad(_Form):
    """A pass is one second."""

    ranges: WeibullRanges

    @property
    def extremes(self) -> tuple[float, float]:
        """Of the range that defines the distribution."""
        return -self.ranges.range / 2, self.ranges.range / 2

    def scaled(self, factor: float) -> Self:
        return replace(self, ranges=replace(self.ranges, range=self.ranges.range * abs(factor)))


Load: TypeAlias = RecordLoad | BlockLoad | SpectrumLoad
