"""The `[blocks]` table: blocks of cycles, typed in, in a file or drawn as a test programme."""

from dataclasses import replace
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from fatiguekit import limits
from fatiguekit.damage.programme import random_programme
from fatiguekit.display import ResultTable
from fatiguekit.errors import InputError
from fatiguekit.files.blocks import read_blocks
from fatiguekit.loads.cycles import Cycles
from fatiguekit.studies.context import Context
from fatiguekit.studies.schema import Column, Section, Seed, Signed, Size, SizeOrZero
from fatiguekit.studies.sections.keys import exactly_one, reader_options
from fatiguekit.studies.sections.load.forms import BlockLoad, Load
from fatiguekit.studies.sections.load.keys import LoadKeys

_ROWS = Field(min_length=1, max_length=limits.TYPED_BLOCKS)


class ProgrammeSection(Section):
    lowest: SizeOrZero
    highest: Size
    decay: SizeOrZero
    levels: Annotated[int, Field(ge=2, le=limits.PROGRAMME_LEVELS)] = 6
    steps: Annotated[int, Field(ge=1, le=limits.ORDERED_CYCLES)]
    cycles_per_step: Annotated[float, Field(ge=1, le=1e15)] = 1.0
    seed: Seed = 0


class BlocksSection(LoadKeys):
    FILE_KEYS = ("stress_column", "cycles_column", "stress_is", "multiplier", "stress_per_unit")

    amplitude: Annotated[list[SizeOrZero], _ROWS] | None = None
    count: Annotated[list[SizeOrZero], _ROWS] | None = None
    mean: Signed | Annotated[list[Signed], _ROWS] | None = None
    programme: ProgrammeSection | None = None
    stress_column: Column | None = None
    cycles_column: Column | None = None
    stress_is: Literal["amplitude", "range"] | None = None
    multiplier: Size | None = None
    duration_s: Size | None = None
    """The time that one pass of the blocks stands for."""
    gate_range: SizeOrZero = 0.0

    def check(self) -> None:
        exactly_one(self, "amplitude", "programme", "file")
        super().check()
        if self.amplitude is None:
            if self.count is not None or self.mean is not None:
                raise ValueError("count and mean go with amplitude.")
        elif self.count is None or any(
            isinstance(column, list) and len(column) != len(self.amplitude)
            for column in (self.count, self.mean)
        ):
            raise ValueError("give one count for each amplitude, and one mean for each or for all.")

    def _read(self, context: Context, unit: str) -> Load:
        levels, read_as = None, {}
        if self.amplitude is not None:
            blocks = Cycles.from_amplitudes(self.amplitude, self.count or [], self.mean or 0.0)
        elif self.programme is not None:
            drawn = random_programme(**self.programme.model_dump())
            steps = (drawn.cycles.amplitude == level for level in drawn.amplitude)
            rows = list(zip(drawn.amplitude, drawn.probability, map(np.sum, steps), strict=True))
            header = f"Amplitude before scaling ({unit})", "Probability (–)", "Steps drawn"
            blocks, levels = drawn.cycles, ResultTable("Levels of the test programme", header, rows)
        else:
            context.progress(0, f"Reading {self.file}")
            keys = "stress_column", "cycles_column", "stress_is", "multiplier"
            read = read_blocks(context.file(self.file or ""), **reader_options(self, *keys))
            factor, told = self._conversion(read.unit, unit)
            blocks, read_as = read.cycles.scaled(factor), read.read_as | told
        if not blocks.count.any():
            raise InputError(
                f"{self.file or 'The load'} holds no cycles. Check the blocks' counts."
            )
        return BlockLoad(
            blocks=replace(blocks, unit=unit, duration_s=self.duration_s),
            levels=levels,
            gate_range=self.gate_range,
            unit=unit,
            read_as=read_as,
        )
