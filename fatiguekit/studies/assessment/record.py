"""A stress record as the assessment counts it: from memory, or from a large npy file in pieces."""

import os
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from fatiguekit._checks import Array
from fatiguekit.damage.miner import cycle_damage
from fatiguekit.damage.record import PIECE, RecordDamage, Tally
from fatiguekit.errors import InputError
from fatiguekit.files.history import is_npy, read_history, read_history_pieces
from fatiguekit.files.source import Source, Upload
from fatiguekit.loads.biaxial import equivalent_stress
from fatiguekit.loads.cycles import Cycles, Residue
from fatiguekit.loads.history import History
from fatiguekit.loads.summaries import bin_of, binned, envelope
from fatiguekit.material.curve import SNCurve
from fatiguekit.material.mean_stress import MeanStressCorrection
from fatiguekit.studies.base import Column, Name, Section, Size, SizeOrZero, Unit
from fatiguekit.studies.context import Context
from fatiguekit.studies.inputs import ScaledFile, converted, reader_options
from fatiguekit.units import is_strain

IN_PIECES_ABOVE_BYTES = 50_000_000
_RANGE_BINS, _MEAN_BINS = 320, 32


@dataclass(frozen=True)
class Record:
    """`segments()` gives each unbroken stretch as pieces. `start` is as much as is in memory."""

    segments: Callable[[], Iterable[Iterable[Array]]]
    start: History
    samples: int
    extremes: tuple[float, float]
    outline: tuple[Array, Array]
    """Sample numbers and values: a few thousand points that hold every extreme."""

    @classmethod
    def of(cls, history: History) -> "Record":
        def segments() -> Iterator[Iterator[Array]]:
            for part in history.segments():
                yield (part[i : i + PIECE] for i in range(0, part.size, PIECE))

        kept, values = envelope(history.values, 1500), history.values
        return cls(
            segments,
            history,
            values.size,
            (values.min(), values.max()),
            (kept.astype(float), values[kept]),
        )

    @property
    def duration_s(self) -> float | None:
        return (
            None if self.start.sample_rate_hz is None else self.samples / self.start.sample_rate_hz
        )


@dataclass(frozen=True)
class Counted:
    """A record's damage, and its cycles in bins for the plots."""

    trust: RecordDamage
    damage_without_mean: float
    largest_range: float
    equivalent_range: float
    """The constant range that does the same damage on the first slope, in as many cycles."""
    range_edges: Array
    mean_edges: Array
    counts: Array
    damage_by_range: Array


def count(
    record: Record,
    curve: SNCurve,
    correction: MeanStressCorrection | None,
    rule: tuple[Residue, float],
    context: Context,
) -> Counted:
    low, high = record.extremes
    if low == high:
        raise InputError(
            f"The record is {low + 0:g} throughout, so it has no cycles. Check the column and "
            "the scale."
        )
    ranges, means = (
        np.linspace(0, high - low, _RANGE_BINS + 1),
        np.linspace(low, high, _MEAN_BINS + 1),
    )
    counts, by_range, sums = np.zeros((_RANGE_BINS, _MEAN_BINS)), np.zeros(_RANGE_BINS), np.zeros(3)

    def add(cycles: Cycles, damage: Array) -> None:
        context.progress(tally.seen / record.samples, "Counting cycles")
        counts[:] += binned(cycles, ranges, means)
        by_range[:] += np.bincount(bin_of(cycles.range, ranges), damage, _RANGE_BINS)
        sums[0] += (damage if correction is None else cycle_damage(cycles, curve)).sum()
        sums[1] += cycles.count @ (cycles.range / ranges[-1]) ** curve.exponent
        sums[2] = cycles.range.max(initial=sums[2])

    tally = Tally(record.samples, curve, correction, *rule, on_cycles=add)
    for pieces in record.segments():
        tally.add(pieces)
    trust = tally.result()
    if not trust.cycles:
        raise InputError(f"No cycle is as large as the gate_range, {rule[1]:g}. Lower the gate.")
    equivalent = ranges[-1] * (sums[1] / trust.cycles) ** (1 / curve.exponent)
    return Counted(trust, sums[0], sums[2], equivalent, ranges, means, counts, by_range)


class Biaxial(Section):
    """The other components of an in-phase plane stress, in the same file."""

    criterion: Literal["von-mises", "tresca"] = "von-mises"
    y_column: Column | None = None
    shear_column: Column | None = None


class HistorySection(ScaledFile):
    file: Name
    column: Column | None = None
    time_column: Column | None = None
    sample_rate_hz: Size | None = None
    holes: Literal["error", "split", "bridge"] = "error"
    modulus: Size | None = None
    """In the study's unit, for a file of strains."""
    unit: Unit | None = None
    """The file's, in place of what it says."""
    residue: Residue = "half"
    gate_range: SizeOrZero = 0.0
    biaxial: Biaxial | None = None

    def record(self, context: Context, unit: str) -> Record:
        context.progress(0, f"Reading {self.file}")
        source = context.file(self.file)
        if self._is_read_in_pieces(source):
            return self._in_pieces(source, unit, context)
        history = self._channel(source, self.column, unit)
        if self.biaxial is None:
            return Record.of(history)
        if self.modulus is not None:
            raise InputError(
                "Biaxial strains need Poisson's ratio too. Give stresses, not a modulus."
            )
        columns = self.biaxial.y_column, self.biaxial.shear_column
        others = [
            None if column is None else self._channel(source, column, unit) for column in columns
        ]
        if any(
            other and (len(other), other.breaks) != (len(history), history.breaks)
            for other in others
        ):
            raise InputError(
                'The stress components have holes in different rows. Use holes = "bridge".'
            )
        values = equivalent_stress(
            history, *(other or 0.0 for other in others), criterion=self.biaxial.criterion
        )
        names = ", ".join(
            f"{part} = {h.name}"
            for part, h in zip(("σx", "σy", "τxy"), (history, *others), strict=True)
            if h
        )
        read_as = {**history.read_as, "Biaxial": f"signed {self.biaxial.criterion} of {names}"}
        return Record.of(replace(history, values=values, read_as=read_as))

    def _channel(self, source: Source, column: str | int | None, unit: str) -> History:
        options = reader_options(self, "time_column", "sample_rate_hz", "holes", "unit", "modulus")
        read = read_history(source, column, modulus_unit=unit if self.modulus else "", **options)
        remedy = "For a strain, give its modulus." * is_strain(read.unit)
        factor = self.factor(read.unit, unit, remedy)
        read_as = {**read.read_as, **converted(read.unit, unit, factor)}
        return replace(read, values=read.values * factor, unit=unit, read_as=read_as)

    def _is_read_in_pieces(self, source: Source) -> bool:
        plain = (
            self.holes == "error"
            and not (self.biaxial or self.modulus)
            and self.time_column is None
        )
        if isinstance(source, Upload) or not plain or self.sample_rate_hz is None:
            return False
        return os.path.getsize(source) > IN_PIECES_ABOVE_BYTES and is_npy(source)

    def _in_pieces(self, source: Source, unit: str, context: Context) -> Record:
        factor = self.factor(self.unit or "", unit, "")

        def pieces() -> Iterator[Array]:
            return (piece * factor for piece in read_history_pieces(source, self.column))

        samples, places, values = 0, [], []
        for piece in pieces():
            context.progress(0, f"Reading {self.file}")
            kept = envelope(piece, 250)
            places.append(samples + kept)
            values.append(piece[kept])
            samples += piece.size
        place, value = np.concatenate(places).astype(float), np.concatenate(values)
        kept = envelope(value, 1500)
        read_as = {
            "File": self.file,
            "Format": "npy, in pieces",
            "Rows": f"{samples:,}",
            **converted(self.unit or "", unit, factor),
        }
        start = History(next(pieces()), self.sample_rate_hz, unit=unit, read_as=read_as)
        return Record(
            lambda: [pieces()],
            start,
            samples,
            (value.min(), value.max()),
            (place[kept], value[kept]),
        )
