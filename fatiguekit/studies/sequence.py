"""The load of the theories and inspection studies: blocks, a test programme, or a file."""

from dataclasses import dataclass, replace
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from fatiguekit import limits
from fatiguekit.damage.programme import random_programme
from fatiguekit.errors import InputError
from fatiguekit.files.blocks import read_blocks
from fatiguekit.files.history import read_history
from fatiguekit.files.spectrum import read_spectrum
from fatiguekit.loads.cycles import Cycles, rainflow
from fatiguekit.loads.spectrum import Spectrum
from fatiguekit.studies.base import Column, Name, Section, Seed, TableFile
from fatiguekit.studies.context import Context
from fatiguekit.studies.inputs import converted, exactly_one, reader_options, unit_factor
from fatiguekit.studies.result import ResultTable, understood

_LARGEST = 1e15

Size = Annotated[float, Field(ge=1 / _LARGEST, le=_LARGEST)]
"""A positive quantity, in any unit that leaves its powers within the range of a float."""
SizeOrZero = Annotated[float, Field(ge=0, le=_LARGEST)]


class Block(Section):
    amplitude: SizeOrZero
    cycles: Annotated[float, Field(ge=1e-6, le=_LARGEST)]
    mean: Annotated[float, Field(ge=-_LARGEST, le=_LARGEST)] = 0.0


class ProgrammeSection(Section):
    lowest: SizeOrZero
    highest: Size
    decay: SizeOrZero
    levels: Annotated[int, Field(ge=2, le=1000)] = 6
    steps: Annotated[int, Field(ge=1, le=limits.ORDERED_CYCLES)]
    cycles_per_step: Annotated[float, Field(ge=1, le=_LARGEST)] = 1.0
    seed: Seed = 0


@dataclass(frozen=True)
class Loading:
    load: Cycles | Spectrum
    tables: list[ResultTable]
    assumption: str


class LoadSection(TableFile):
    blocks: Annotated[list[Block], Field(min_length=1, max_length=limits.TYPED_BLOCKS)] | None = (
        None
    )
    programme: ProgrammeSection | None = None
    holds: Literal["history", "blocks", "spectrum"] | None = None
    """What the `file` holds."""
    scale: Annotated[float, Field(ge=1e-9, le=1e9)] = 1.0
    column: Column | None = None
    time_column: Column | None = None
    holes: Literal["error", "split", "bridge"] | None = None
    stress_column: Column | None = None
    cycles_column: Column | None = None
    stress_is: Literal["amplitude", "range"] | None = None
    multiplier: Size | None = None
    frequency_column: Column | None = None
    frequency_unit: Name | None = None
    density_unit: Name | None = None
    interpolation: Literal["linear", "log-log"] | None = None

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        exactly_one(self, "blocks", "programme", "file")
        if self.file is not None and self.holds is None:
            raise ValueError('say what the file holds: holds = "history", "blocks" or "spectrum".')
        if self.file is None and (self.stress_is == "range" or self.multiplier):
            raise ValueError("stress_is and multiplier go with a file of blocks.")
        return self

    def read(self, context: Context, unit: str) -> Loading:
        """The load in the study's unit. A change of `scale` alone does not read the file again."""
        unscaled = self.model_copy(update={"scale": 1.0})
        loading = context.step("load", (unscaled, unit), lambda: self._unscaled(context, unit))
        return replace(loading, load=_scaled(loading.load, self.scale))

    def _unscaled(self, context: Context, unit: str) -> Loading:
        if self.blocks is not None:
            columns = np.transpose([(b.amplitude, b.cycles, b.mean) for b in self.blocks])
            return Loading(Cycles.from_amplitudes(*columns), [], "The blocks repeat.")
        if self.programme is not None:
            drawn = random_programme(**self.programme.model_dump())
            steps = (drawn.cycles.amplitude == level for level in drawn.amplitude)
            rows = list(zip(drawn.amplitude, drawn.probability, map(np.sum, steps), strict=True))
            header = f"Amplitude before scaling ({unit})", "Probability (–)", "Steps drawn"
            levels = ResultTable("Levels of the test programme", header, rows)
            return Loading(drawn.cycles, [levels], "The programme drawn repeats.")

        context.progress(0, "Reading the load")
        load, file_unit, read_as, assumption = self._from_file(context)
        factor = unit_factor(self.file or "", file_unit, unit, "Set the study's unit to match.")
        tables = understood("the load", read_as | converted(file_unit, unit, factor))
        if isinstance(load, Cycles):
            limits.refuse_above(
                limits.ORDERED_CYCLES, len(load), "Cycles or blocks", "Use a shorter record."
            )
            if not load.count.any():
                raise InputError(f"{self.file} holds no cycles. Choose another column or file.")
        largest = load.rms if isinstance(load, Spectrum) else load.range.max()
        if not 1 / _LARGEST <= largest <= _LARGEST:
            raise InputError(f"The stresses of {self.file} are about {largest:.3g}. Check them.")
        return Loading(_scaled(load, factor), tables, assumption)

    def _from_file(self, context: Context) -> tuple[Cycles | Spectrum, str, dict[str, str], str]:
        file = context.file(self.file or "")
        if self.holds == "blocks":
            keys = "stress_column", "cycles_column", "stress_is", "multiplier"
            blocks = read_blocks(file, **reader_options(self, *keys))
            return blocks.cycles, blocks.unit, blocks.read_as, "The blocks repeat."
        if self.holds == "history":
            options = reader_options(self, "column", "time_column")
            history = read_history(file, holes=self.holes or "error", **options)
            assumption = "The record repeats. Its rainflow cycles act in the order that they close."
            cycles = rainflow(history, "repeat", ordered=True)
            return cycles, history.unit, history.read_as, assumption
        options = reader_options(
            self, "column", "frequency_column", "frequency_unit", "density_unit"
        )
        spectrum = read_spectrum(file, interpolation=self.interpolation or "linear", **options)
        assumption = (
            f"The load is Gaussian, with Dirlik's ranges. A cycle is one peak, and there are "
            f"{spectrum.peak_rate_hz:.4g} a second."
        )
        return spectrum, spectrum.unit, spectrum.read_as, assumption


def _scaled(load: Cycles | Spectrum, factor: float) -> Cycles | Spectrum:
    if isinstance(load, Spectrum):
        return replace(load, density=load.density * factor**2)
    return replace(load, range=load.range * factor, mean=load.mean * factor)
