"""Where a B-life study's lives come from: a simulation, or a table of them."""

from dataclasses import dataclass, field
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from fatiguekit import limits
from fatiguekit.check import Array
from fatiguekit.errors import DataWarning, InputError, warn
from fatiguekit.files.sample import read_sample
from fatiguekit.risk.b_lives import BLife, Simulation, ranked_life
from fatiguekit.studies.context import Context
from fatiguekit.studies.schema import Column, Name, Section, Seed, Size, TableFile
from fatiguekit.studies.sections.keys import (
    converted,
    exactly_one,
    only_with_a_file,
    reader_options,
)
from fatiguekit.units import seconds_in, spelling


@dataclass(frozen=True, eq=False)
class Lives:
    """The `shortest` of `total` lives, in order."""

    shortest: Array
    total: int
    simulation: Simulation | None = None
    read_as: dict[str, str] = field(default_factory=dict)

    def b_life(self, probability: float) -> BLife:
        if self.simulation is not None:
            return self.simulation.b_life(probability)
        return ranked_life(self.shortest, self.total, probability)

    def reaches(self, probability: float) -> bool:
        return 1 - 1e-9 <= probability * self.total <= self.shortest.size + 1e-9

    def curve(self) -> Array:
        """Rows of (probability, life, low, high), evenly spread on a logarithmic scale."""
        ranks = np.unique(
            np.geomspace(1, min(self.shortest.size, 0.99 * self.total), 80).astype(int)
        )
        return np.array([self.b_life(rank / self.total) for rank in ranks])


class LivesSection(TableFile):
    """Lives simulated elsewhere. They may be only the shortest of `total`."""

    values: list[Size] | None = None
    column: Column | None = None
    group: Name | None = None
    total: Annotated[int, Field(ge=1, le=10**12)] | None = None

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        exactly_one(self, "file", "values")
        only_with_a_file(self, "group")
        return self

    def read(self, context: Context, unit: str) -> Lives:
        values, told = np.array(self.values or []), {}
        if self.file is not None:
            sample = read_sample(context.file(self.file), **reader_options(self, "column", "group"))
            if sample.between.any():
                raise InputError(
                    f"{self.file} has lives between inspections, and this study needs exact "
                    "ones. A fitting study takes them."
                )
            if sample.runout.any():
                raise InputError(f"{self.file} has run-outs. Give them as experience.survivals.")
            factor = _life_factor(self.file, sample.unit, unit)
            values, told = (
                sample.values * factor,
                sample.read_as | converted(sample.unit, unit, factor),
            )
        limits.refuse_above(limits.SIMULATED_LIVES, values.size, "Lives", "Give the shortest only.")
        if not 5 <= values.size <= (self.total or values.size):
            raise InputError(f"There are {values.size:,} lives: give 5 or more, and at most total.")
        return Lives(np.sort(values), self.total or values.size, read_as=told)


def _life_factor(file: str, file_unit: str, unit: str) -> float:
    old, new = seconds_in(file_unit), seconds_in(unit)
    if old and new:
        return old / new
    if file_unit and spelling(file_unit).rstrip("s") != spelling(unit).rstrip("s"):
        warn(
            DataWarning,
            f"{file} is in {file_unit}, but life_unit is {unit}. The lives are not converted.",
        )
    return 1.0


class SimulationSection(Section):
    lives: Annotated[int, Field(ge=100, le=10**18)] = 20_000
    inner: Annotated[int, Field(ge=1, le=10**18)] = 1
    locations: Annotated[int, Field(ge=1, le=10**9)] = 1
    seed: Seed = 0
    held: Annotated[list[Name], Field(max_length=100)] = Field(default_factory=list)
    per_part: Annotated[list[Name], Field(max_length=100)] = Field(default_factory=list)
    sensitivity_lives: Annotated[int, Field(ge=0, le=10**18)] = 2_000
