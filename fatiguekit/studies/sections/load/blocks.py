"""The `[blocks]` table: blocks of cycles, typed in, in a file or drawn as a test programme."""

from dataclasses import replace
from typing import Annotated

import numpy as np
from pydantic import Field

from fatiguekit import limits
from fatiguekit.damage.programme import random_programme
from fatiguekit.display import ResultTable
from fatiguekit.errors import InputError, concerning
from fatiguekit.files.blocks import read_blocks
from fatiguekit.loads.cycles import Cycles
from fatiguekit.messages import Key
from fatiguekit.studies.context import Context
from fatiguekit.studies.schema import (
    STRESS,
    Column,
    Section,
    Seed,
    Signed,
    Size,
    SizeOrZero,
    column,
    declare,
)
from fatiguekit.studies.sections.keys import (
    StressIs,
    exactly_one,
    needs,
    reader_options,
    stress_is_in_a_file,
)
from fatiguekit.studies.sections.load.forms import BlockLoad, Load
from fatiguekit.studies.sections.load.keys import CountedKeys

_ROWS = Field(min_length=1, max_length=limits.TYPED_BLOCKS)


class ProgrammeSection(Section):
    """Freudenthal's random test programme: levels drawn from an exponential distribution."""

    lowest: SizeOrZero = declare(
        "Lowest amplitude", "Where the exponential distribution starts.", unit=STRESS
    )
    highest: Size = declare("Highest amplitude", "Where it is cut off.", unit=STRESS)
    decay: SizeOrZero = declare(
        "Decay c", "Per unit of stress: the larger, the rarer the high loads."
    )
    levels: Annotated[int, Field(ge=2, le=limits.PROGRAMME_LEVELS)] = declare(
        "Levels", "Equal steps of amplitude; Freudenthal's machine had six.", 6
    )
    steps: Annotated[int, Field(ge=1, le=limits.ORDERED_CYCLES)] = declare(
        "Steps", "How many levels are drawn, one after another."
    )
    cycles_per_step: Annotated[float, Field(ge=1, le=1e15)] = declare(
        "Cycles in a step", "Applied at each level drawn.", 1.0
    )
    seed: Seed = declare("Seed", "The same seed gives the same sequence.", 0)


class BlocksSection(CountedKeys):
    """Blocks of cycles, which act in their order: typed in, in a file, or drawn at random."""

    FILE_KEYS = ("stress_column", "cycles_column", "stress_is", "multiplier", "stress_per_unit")

    amplitude: Annotated[list[SizeOrZero], _ROWS] | None = declare(
        "Amplitude", "Half the range of stress.", None, unit=STRESS
    )
    count: Annotated[list[SizeOrZero], _ROWS] | None = declare(
        "Cycles", "How many in one pass.", None, unit="cycles"
    )
    mean: Signed | Annotated[list[Signed], _ROWS] | None = declare(
        "Mean", "The stress midway between peak and valley.", None, unit=STRESS
    )
    programme: ProgrammeSection | None = declare("Test programme", "Blocks drawn at random.", None)
    stress_column: Column | None = column("the blocks' stress")
    cycles_column: Column | None = column("the blocks' cycles")
    stress_is: StressIs | None = stress_is_in_a_file()
    multiplier: Size | None = declare("Multiplier", "1000 for cycles in thousands.", None)
    duration_s: Size | None = declare(
        "Duration of one pass", "Optional: turns cycles into time.", None, unit="s"
    )

    def check(self) -> None:
        exactly_one(self, "amplitude", "programme", "file")
        super().check()
        for key in ("count", "mean"):
            given = getattr(self, key)
            if self.amplitude is None and given is not None:
                raise needs(key, "amplitude")
            if isinstance(given, list) and len(given) != len(self.amplitude or ()):
                wording = Key(key), " must have one value for each ", Key("amplitude"), "."
                raise InputError(wording, code="wrong-shape")
        if self.amplitude is not None and self.count is None:
            raise needs("amplitude", "count")

    def _read(self, context: Context, unit: str) -> Load:
        levels, read_as = None, {}
        if self.amplitude is not None:
            blocks = Cycles.from_amplitudes(self.amplitude, self.count or [], self.mean or 0.0)
        elif self.programme is not None:
            with concerning("programme"):
                drawn = random_programme(**self.programme.model_dump())
            steps = (drawn.cycles.amplitude == level for level in drawn.amplitude)
            rows = list(zip(drawn.amplitude, drawn.probability, map(np.sum, steps), strict=True))
            header = f"Amplitude before scaling ({unit})", "Probability (–)", "Steps drawn"
            blocks, levels = drawn.cycles, ResultTable("Levels of the test programme", header, rows)
        else:
            context.progress(0, f"Reading {self.file}")
            keys = "stress_column", "cycles_column", "stress_is", "multiplier"
            read = read_blocks(context.file(self.file or ""), **reader_options(self, *keys))
            factor, conversion = self._conversion(context, read.unit, unit)
            blocks, read_as = read.cycles.scaled(factor), read.read_as | conversion
        if not blocks.count.any():
            source = context.label(self.file) if self.file else "The load"
            raise InputError(
                f"{source} holds no cycles. Check the blocks' counts.", code="no-cycles"
            )
        return BlockLoad(
            blocks=replace(blocks, unit=unit, duration_s=self.duration_s),
            levels=levels,
            gate_range=self.gate_range,
            unit=unit,
            read_as=read_as,
        )
