"""Where a B-life study's lives come from: a simulation, or a table of them."""

from dataclasses import dataclass, field
from typing import Annotated, Any, Self

import numpy as np
from pydantic import Field, model_validator

from fatiguekit import _checks as check
from fatiguekit import limits, risk
from fatiguekit._checks import Array
from fatiguekit.errors import InputError
from fatiguekit.files.sample import read_sample
from fatiguekit.risk.b_lives import BLife, Simulation, ranked_life
from fatiguekit.risk.drivers import Driver, is_fixed, median
from fatiguekit.risk.duct import Duct
from fatiguekit.risk.importance import Sensitivity, held_inputs
from fatiguekit.risk.material import StressMaterial
from fatiguekit.risk.simulation import Model, require_inputs
from fatiguekit.studies.base import Column, Name, Section, Seed, Size, TableFile
from fatiguekit.studies.context import Context
from fatiguekit.studies.sections.keys import exactly_one, reader_options

ANGLES = np.arange(0.0, 361, 5)
_SLOPE_LIVES = 10_000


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
    total: Annotated[int, Field(ge=1, le=10**12)] | None = None

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        exactly_one(self, "file", "values")
        return self

    def read(self, context: Context) -> Lives:
        values, told = np.array(self.values or []), {}
        if self.file is not None:
            sample = read_sample(context.file(self.file), **reader_options(self, "column"))
            if sample.runout.any():
                raise InputError(f"{self.file} has run-outs. Give them as experience.survivals.")
            values, told = sample.values, sample.read_as
        limits.refuse_above(limits.SIMULATED_LIVES, values.size, "Lives", "Give the shortest only.")
        if not 5 <= values.size <= (self.total or values.size):
            raise InputError(f"There are {values.size:,} lives: give 5 or more, and at most total.")
        return Lives(np.sort(values), self.total or values.size, read_as=told)


class SimulationSection(Section):
    lives: Annotated[int, Field(ge=100, le=10**18)] = 20_000
    inner: Annotated[int, Field(ge=1, le=10**18)] = 1
    locations: Annotated[int, Field(ge=1, le=10**9)] = 1
    seed: Seed = 0
    held: Annotated[list[Name], Field(max_length=100)] = Field(default_factory=list)
    sensitivity_lives: Annotated[int, Field(ge=0, le=10**18)] = 2_000


@dataclass(frozen=True)
class Simulator:
    """A component, ready to simulate in the ways that a study asks for."""

    context: Context
    settings: SimulationSection
    model: Model
    drivers: dict[str, Driver]
    material: StressMaterial

    def __post_init__(self) -> None:
        require_inputs(self.model, self.drivers, self.material)
        for name in self.settings.held:
            check.choice("simulation.held", name, self.drivers)
            self.drivers[name] = median(self.drivers[name])
        if 0 < self.settings.sensitivity_lives < 100:
            raise InputError("simulation.sensitivity_lives must be 100 or more, or 0 for none.")
        runs = 3 + sum(not is_fixed(driver) for driver in self.drivers.values())
        lives, ranking = self.settings.lives, runs * self.settings.sensitivity_lives
        limits.refuse_above(limits.SIMULATED_LIVES, lives, "Lives to simulate", "Ask for fewer.")
        remedy = "Lower sensitivity_lives."
        limits.refuse_above(limits.SIMULATED_LIVES, ranking, "Lives to rank the drivers", remedy)
        if isinstance(self.model, Duct):
            walls = 2 if self.model.wall == "worse" else 1
            lives += ranking + ANGLES.size + (0 if self._is_one_line() else _SLOPE_LIVES)
            remedy = "Ask for fewer lives or shorter histories, or call simulate from Python."
            work = lives * self.model.samples * walls
            limits.refuse_above(limits.COUNTED_SAMPLES, work, "Lives × history samples", remedy)

    def lives(self) -> Lives:
        settings = self.settings
        run = risk.simulate(
            self.model,
            self.drivers,
            self.material,
            lives=settings.lives,
            inner=settings.inner,
            **self._shared("Simulating lives"),
        )
        return Lives(run.ordered, settings.lives, run)

    def sensitivity(self) -> Sensitivity | None:
        if not (lives := self.settings.sensitivity_lives):
            return None
        shared = self._shared("Ranking the drivers")
        return risk.sensitivity(self.model, self.drivers, self.material, lives=lives, **shared)

    def by_angle(self) -> Array | None:
        if not isinstance(self.model, Duct):
            return None
        return self.model.life_by_angle(self.drivers, self.material, ANGLES)

    def scatter_shape(self) -> float:
        """The Weibull shape of life when only the material's scatter varies: β0/m on one line."""
        if self.material.variation == "none":
            raise InputError(
                'With variation = "none" there is no scatter to give β. Set tail.beta.'
            )
        if self._is_one_line():
            return self.material.shape / self.material.median_exponents[0]
        held, shared = held_inputs(self.drivers, self.material), self._shared("Finding β")
        run = risk.simulate(self.model, *held, lives=_SLOPE_LIVES, **shared)
        return risk.tail_slope(run.lives, between=(0.002, 0.2))

    def _is_one_line(self) -> bool:
        return not self.material.boundaries and self.material.tensile_point is None

    def _shared(self, doing: str) -> dict[str, Any]:
        self.context.progress(0, doing)
        return {
            "locations": self.settings.locations,
            "seed": self.settings.seed,
            "executor": self.context.executor,
            "progress": lambda done: self.context.progress(done, doing),
        }
