"""The B-life study: tests → lives → their tail → an update by experience (JPL 92-15).

Each step is kept between the runs of a page, so a change of experience simulates nothing.
"""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from fatiguekit import risk
from fatiguekit.errors import DataWarning, RangeWarning, warn
from fatiguekit.risk.b_lives import BLife
from fatiguekit.risk.simulation import Model
from fatiguekit.studies.base import Name, Section, Study, Unit
from fatiguekit.studies.context import Context
from fatiguekit.studies.result import Findings, number
from fatiguekit.studies.risk_component import DriverEntry, DuctSection
from fatiguekit.studies.risk_findings import findings
from fatiguekit.studies.risk_lives import Lives, LivesSection, SimulationSection, Simulator
from fatiguekit.studies.risk_material import MaterialSection
from fatiguekit.studies.risk_view import (
    Experience,
    Origin,
    Target,
    View,
    b_name,
    curve_band,
    outlook,
)

Chance = Annotated[float, Field(ge=1e-12, lt=1)]
LIFE_UNITS = {"disk": "cycles", "elbow": "s", "exchanger": "s"}
_TABLES = {
    "disk": ("material", "drivers", "simulation"),
    "elbow": ("material", "drivers", "simulation", "duct"),
    "exchanger": ("material", "drivers", "simulation", "duct"),
    "table": ("lives",),
}


class TailSection(Section):
    """`beta` is a number, that of the "material" scatter alone, or the slope of the "tail"."""

    low: Chance = 0.001
    high: Chance = 0.01
    beta: Annotated[float, Field(ge=0.01, le=200)] | Literal["material", "tail"] = "material"

    @model_validator(mode="after")
    def _rises(self) -> Self:
        if self.low >= self.high:
            raise ValueError("low must be below high.")
        return self


class RiskStudy(Study):
    kind: Literal["risk"] = "risk"
    component: Literal["disk", "elbow", "exchanger", "table"]
    unit: Unit | None = None
    life_unit: Unit | None = None
    probabilities: Annotated[list[Chance], Field(min_length=1, max_length=30)] = Field(
        default_factory=lambda: [0.001, 0.005, 0.01, 0.1, 0.5]
    )
    material: MaterialSection | None = None
    drivers: Annotated[dict[Name, DriverEntry], Field(max_length=100)] | None = None
    duct: DuctSection | None = None
    simulation: SimulationSection | None = None
    lives: LivesSection | None = None
    tail: TailSection = TailSection()
    experience: Experience = Experience()
    target: Target = Target()

    @model_validator(mode="after")
    def _has_its_tables(self) -> Self:
        needed = (*_TABLES[self.component], "life_unit" if self.component == "table" else "unit")
        for key in ("material", "drivers", "duct", "simulation", "lives", "unit", "life_unit"):
            if (getattr(self, key) is None) == (key in needed):
                verb = "needs" if key in needed else "does not use"
                raise ValueError(f'component = "{self.component}" {verb} {key}.')
        if self.component == "table" and self.tail.beta == "material":
            raise ValueError(
                'A table of lives has no material. Set tail.beta to a number or "tail".'
            )
        return self

    @property
    def unit_of_life(self) -> str:
        return self.life_unit or LIFE_UNITS[self.component]

    def compute(self, context: Context) -> Findings:
        inputs = self.component, self.unit, self.material, self.drivers, self.duct, self.lives
        source = inputs, self.simulation
        origin = context.step("lives", source, lambda: self._origin(context))
        lives = origin.lives
        b_lives = context.step(
            "b-lives", (source, self.probabilities), lambda: self._b_lives(lives)
        )
        prior = context.step("tail", (source, self.tail), lambda: self._prior(context, origin))
        context.step(
            "fit", (source, self.tail, self.target.probability), lambda: self._check(prior, lives)
        )
        view = View(origin, b_lives, outlook(prior, self.experience, self.target))
        return findings(self, view)

    def _simulator(self, context: Context) -> tuple[Simulator, dict[str, str]]:
        assert self.material and self.simulation and self.unit and self.drivers is not None
        material, told = self.material.fit(context, self.unit)
        model: Model = risk.disk_stress
        if self.duct is not None:
            model = self.duct.build(context, self.component, self.material)
        drivers = {k: d.driver() if isinstance(d, Section) else d for k, d in self.drivers.items()}
        return Simulator(context, self.simulation, model, drivers, material), told

    def _origin(self, context: Context) -> Origin:
        if self.lives is not None:
            table = self.lives.read(context)
            return Origin(table, table.curve(), table.read_as)
        simulator, told = self._simulator(context)
        lives = simulator.lives()
        return Origin(
            lives,
            lives.curve(),
            told,
            material=simulator.material,
            band=curve_band(simulator.material),
            sensitivity=simulator.sensitivity(),
            by_angle=simulator.by_angle(),
        )

    def _b_lives(self, lives: Lives) -> list[BLife]:
        wanted = sorted(set(self.probabilities))
        if beyond := [f"{p:g}" for p in wanted if not lives.reaches(p)]:
            warn(DataWarning, f"The lives do not reach these probabilities: {', '.join(beyond)}.")
        return [lives.b_life(p) for p in wanted if lives.reaches(p)]

    def _prior(self, context: Context, origin: Origin) -> risk.LifeModel:
        beta = None if isinstance(self.tail.beta, str) else self.tail.beta
        if self.tail.beta == "material":
            beta = self._simulator(context)[0].scatter_shape()
        lives, span = origin.lives, (self.tail.low, self.tail.high)
        return risk.fit_tail(lives.shortest, beta=beta, between=span, total=lives.total)

    def _check(self, prior: risk.LifeModel, lives: Lives) -> None:
        """Hold the fitted model to the lives at the one probability that the answers rest on."""
        p, name = self.target.probability, b_name(self.target.probability)
        if not lives.reaches(p):
            warn(RangeWarning, f"The lives do not reach {name}: the life model is extrapolated.")
        elif (fitted := prior.b_life(p)) > 1.25 * (found := lives.b_life(p)).high:
            warn(
                RangeWarning,
                f"The fitted tail puts {name} at {number(fitted)}, but the lives at "
                f"{number(found.life)}, so the updated lives are too long as well. Fit a span "
                f"of probabilities closer round {p:g}.",
            )
