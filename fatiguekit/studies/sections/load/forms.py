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
from fatiguekit.loads.spectrum import Spectrum
from fatiguekit.material.curve import SNCurve
from fatiguekit.material.mean_stress import MeanStressCorrection
from fatiguekit.messages import Key
from fatiguekit.studies.context import Context
from fatiguekit.studies.result import reading_table
from fatiguekit.studies.sections.load.record import Record


@dataclass(frozen=True, eq=False, kw_only=True)
class _Form:
    """What every form of load has: its unit, and how it was read."""

    unit: str
    read_as: dict[str, str] = field(default_factory=dict)
    criterion: str | None = None
    """The criterion that combined the components of a biaxial stress."""

    def tables(self) -> list[ResultTable]:
        return reading_table("the load", self.read_as)

    def assumptions(self) -> list[str]:
        sentence = f"The stress components are in phase, and combine by {self.criterion}."
        return [sentence] if self.criterion else []


@dataclass(frozen=True, eq=False, kw_only=True)
class _Countable(_Form):
    """A load with cycles to count. One *pass* is the load from end to end."""

    gate_range: float = 0.0

    @property
    def duration_s(self) -> float | None:
        """The time of one pass, if that is known."""
        raise NotImplementedError

    def batches(self, *, ordered: bool = False) -> Iterator[Cycles]:
        """The cycles of one pass that are as large as the gate, a batch at a time."""
        raise NotImplementedError

    def cycles(self) -> Cycles:
        """All the cycles of one pass, in the order in which they act."""
        batches, entries = [], 0
        for batch in self.batches(ordered=True):
            batches.append(batch)
            entries += len(batch)
            remedy = "Use a shorter record, or leave its noise out by ", Key("gate_range"), "."
            limits.refuse_above(limits.ORDERED_CYCLES, entries, "Cycles or blocks", remedy)
        cycles = replace(joined(batches), unit=self.unit, duration_s=self.duration_s)
        self.require_cycles(cycles.count.sum())
        return cycles

    def require_cycles(self, count: float) -> None:
        """Refuse a load whose `count` of cycles is zero."""
        if not count and self.gate_range:
            raise InputError(
                "No cycle is as large as ",
                Key("gate_range"),
                f", {self.gate_range:g}. Lower the gate.",
                code="no-cycles",
            )
        if not count:
            raise InputError(
                "The load holds no cycles. Choose another column or file.", code="no-cycles"
            )

    def assumptions(self) -> list[str]:
        sentence = (
            f"Ranges below {number(self.gate_range)} {self.unit} are left out, also from any "
            "number of cycles."
        )
        return [sentence] * bool(self.gate_range) + super().assumptions()


@dataclass(frozen=True, eq=False, kw_only=True)
class RecordLoad(_Countable):
    """A record in time, which is counted by the rainflow method."""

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

    def batches(self, *, ordered: bool = False) -> Iterator[Cycles]:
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
        """The Miner sum with its interval. `on_cycles` is handed each batch, with its damages."""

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
    """Blocks of cycles, in their order."""

    blocks: Cycles
    levels: ResultTable | None = None
    """The levels of the test programme, if the blocks were drawn from one."""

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

    def batches(self, *, ordered: bool = False) -> Iterator[Cycles]:
        yield gated(self.blocks, self.gate_range)

    def tables(self) -> list[ResultTable]:
        return [self.levels] if self.levels else super().tables()


@dataclass(frozen=True, eq=False, kw_only=True)
class SpectrumLoad(_Form):
    """A spectrum, whose pass is one second. The `method` "rainflow" counts `simulated`."""

    spectrum: Spectrum
    mean: float
    method: str
    simulated: RecordLoad | None
    joined_by: str

    @property
    def extremes(self) -> tuple[float, float]:
        """The stresses four RMS values below and above the mean."""
        return self.mean - 4 * self.spectrum.rms, self.mean + 4 * self.spectrum.rms

    def scaled(self, factor: float) -> Self:
        simulated = self.simulated and self.simulated.scaled(factor)
        spectrum = self.spectrum.scaled(factor)
        return replace(self, spectrum=spectrum, mean=self.mean * factor, simulated=simulated)

    def assumptions(self) -> list[str]:
        return [f"The spectrum's points are joined by {self.joined_by}.", *super().assumptions()]


Load: TypeAlias = RecordLoad | BlockLoad | SpectrumLoad
