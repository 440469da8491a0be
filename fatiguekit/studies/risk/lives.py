"""Where a B-life study's lives come from: a simulation, or a table of them."""

from dataclasses import dataclass
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from fatiguekit import limits
from fatiguekit.check import Array
from fatiguekit.errors import DataWarning, InputError, warn
from fatiguekit.files.sample import read_sample
from fatiguekit.messages import Key
from fatiguekit.risk.b_lives import BLife, Simulation, ranked_life
from fatiguekit.studies.context import Context
from fatiguekit.studies.risk.drivers import DriverNames
from fatiguekit.studies.schema import Column, Name, Section, Seed, Size, TableFile, column, declare
from fatiguekit.studies.sections.keys import (
    converted,
    exactly_one,
    only_with_a_file,
    reader_options,
)
from fatiguekit.units import seconds_in, spelling

LIFE = "{life_unit}"
"""The unit of a key that holds a life."""


@dataclass(frozen=True, eq=False)
class RankedLives:
    """The `shortest` of `total` lives, in order."""

    shortest: Array
    total: int
    simulation: Simulation | None = None

    def b_life(self, probability: float) -> BLife:
        if self.simulation is not None:
            return self.simulation.b_life(probability)
        return ranked_life(self.shortest, self.total, probability)

    def reaches(self, probability: float) -> bool:
        """True if one of the lives has the rank of this failure probability."""
        return 1 - 1e-9 <= probability * self.total <= self.shortest.size + 1e-9

    def curve(self) -> Array:
        """Rows of (probability, life, low, high), evenly spread on a logarithmic scale."""
        ranks = np.unique(
            np.geomspace(1, min(self.shortest.size, 0.99 * self.total), 80).astype(int)
        )
        return np.array([self.b_life(rank / self.total) for rank in ranks])


class LifeTableSection(TableFile):
    """Lives simulated elsewhere. They may be only the shortest of `total`."""

    values: list[Size] | None = declare("Lives", "Typed, in place of a file.", None, unit=LIFE)
    column: Column | None = column("lives")
    group: Name | None = declare("Group of lives", "One of the file's series, or all.", None)
    total: Annotated[int, Field(ge=1, le=10**12)] | None = declare(
        "Total number of lives", "If only the shortest of them are given.", None
    )

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        exactly_one(self, "file", "values")
        only_with_a_file(self, "group")
        return self

    def read(self, context: Context, unit: str) -> tuple[RankedLives, dict[str, str]]:
        """The lives in `unit`, and what was understood of their file."""
        values, read_as = np.array(self.values or []), {}
        if self.file is not None:
            sample = read_sample(context.file(self.file), **reader_options(self, "column", "group"))
            if sample.between.any():
                raise InputError(
                    f"{self.file} has lives between inspections, and this study needs exact "
                    "ones. A fitting study takes them.",
                    code="has-intervals",
                )
            if sample.runout.any():
                remedy = "Give them as ", Key("experience.survivals"), "."
                raise InputError(f"{self.file} has run-outs. ", remedy, code="has-runouts")
            factor = _life_factor(self.file, sample.unit, unit)
            values = sample.values * factor
            read_as = sample.read_as | converted(sample.unit, unit, factor)
        limits.refuse_above(limits.SIMULATED_LIVES, values.size, "Lives", "Give the shortest only.")
        if not 5 <= values.size <= (total := self.total or values.size):
            rule = f"There are {values.size:,} lives: give 5 or more, and at most ", Key("total")
            raise InputError(rule, ".", code="too-few-data" if values.size < 5 else "out-of-range")
        return RankedLives(np.sort(values), total), read_as


def _life_factor(file: str, file_unit: str, unit: str) -> float:
    """The factor from a file's unit of time to the study's. Other units that differ only warn."""
    old, new = seconds_in(file_unit), seconds_in(unit)
    if old and new:
        return old / new
    if file_unit and spelling(file_unit).rstrip("s") != spelling(unit).rstrip("s"):
        fault = f"{file} is in {file_unit}, but ", Key("life_unit"), f" is {unit}."
        warn(DataWarning, fault, " The lives are not converted.", code="unit-mismatch")
    return 1.0


class LifeSimulationSection(Section):
    """How many lives are simulated, and which drivers vary between them."""

    lives: Annotated[int, Field(ge=100, le=10**18)] = declare(
        "Lives to simulate", "More give tighter bounds.", 20_000, usual=(1e3, 1e7, 0.1), log=True
    )
    inner: Annotated[int, Field(ge=1, le=10**18)] = declare(
        "Lives per outer draw", "They share one S-N curve, and the drivers' parameters.", 1
    )
    locations: Annotated[int, Field(ge=1, le=10**9)] = declare(
        "Identical locations", "A part fails with its weakest.", 1, usual=(1, 1000, 0.05), log=True
    )
    seed: Seed = declare("Seed", "Another seed draws other lives.", 0)
    held: DriverNames = declare("Fix a driver", "Fixes it at its median, as if it were known.", [])
    per_part: DriverNames = declare(
        "Drivers that vary by part", "Tests cannot reduce their scatter. Parts share the rest.", []
    )
    sensitivity_lives: Annotated[int, Field(ge=0, le=10**18)] = declare(
        "Lives to rank the drivers", "For each driver: 100 or more, or 0 for no ranking.", 2_000
    )
