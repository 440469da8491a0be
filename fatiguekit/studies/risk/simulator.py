"""A B-life study's component, ready to simulate in the ways that the study asks for."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fatiguekit import check, limits, risk
from fatiguekit.check import Array
from fatiguekit.errors import DataWarning, InputError, collect_warnings, warn
from fatiguekit.risk.designs import Designs
from fatiguekit.risk.disk import Disk
from fatiguekit.risk.drivers import Driver, is_fixed, median
from fatiguekit.risk.duct import Duct
from fatiguekit.risk.importance import Sensitivity, held_inputs
from fatiguekit.risk.material import Material
from fatiguekit.risk.simulation import Component, require_inputs
from fatiguekit.studies.context import Context
from fatiguekit.studies.risk.lives import Lives, SimulationSection
from fatiguekit.studies.risk.material import MaterialSection, ReadAs
from fatiguekit.studies.risk.schema import RiskStudy
from fatiguekit.studies.schema import Section

ANGLES = np.arange(0.0, 361, 5)
_SLOPE_LIVES = 10_000
_USUAL_DESIGNS = 20_000
_DESIGN_SAMPLES = 400_000_000
"""Designs × history samples, beyond which a duct gets only the usual number of designs."""
_PART_SAMPLES = 3_000_000
"""About how many lives a simulation of designs takes, at most, if drivers vary by part."""


@dataclass(frozen=True)
class Simulator:
    context: Context
    settings: SimulationSection
    model: Component
    drivers: dict[str, Driver]
    material: Material
    per_part: list[str]
    read_as: ReadAs

    @classmethod
    def of(cls, study: RiskStudy, context: Context) -> "Simulator":
        assert study.material and study.simulation and study.unit and study.drivers is not None
        settings, section = study.simulation, study.material
        material, told = section.fit(context, study.unit)
        drivers = {k: d.driver() if isinstance(d, Section) else d for k, d in study.drivers.items()}
        per_part = [check.choice("simulation.per_part", k, drivers) for k in settings.per_part]
        model: Component
        if study.duct is not None:
            exponent = material.median_exponents[0]
            model = study.duct.build(context, study.component, section, study.unit, exponent, told)
        elif study.stress is not None:
            model, shares = study.stress.build(section), study.stress.share_drivers()
            drivers, per_part = drivers | shares, [*per_part, *shares]
        else:
            model = _disk(section)
        require_inputs(model, drivers, material)
        for name in settings.held:
            drivers[name] = median(drivers[check.choice("simulation.held", name, drivers)])
        return cls(context, settings, model, drivers, material, per_part, told)

    def __post_init__(self) -> None:
        if 0 < self.settings.sensitivity_lives < 100:
            raise InputError("simulation.sensitivity_lives must be 100 or more, or 0 for none.")
        runs = 3 + sum(not is_fixed(driver) for driver in self.drivers.values())
        lives, ranking = self.settings.lives, runs * self.settings.sensitivity_lives
        limits.refuse_above(limits.SIMULATED_LIVES, lives, "Lives to simulate", "Ask for fewer.")
        remedy = "Lower sensitivity_lives."
        limits.refuse_above(limits.SIMULATED_LIVES, ranking, "Lives to rank the drivers", remedy)
        if isinstance(self.model, Duct):
            walls = 2 if self.model.wall == "worse" else 1
            lives += ranking + ANGLES.size + (0 if self.material.is_one_line else _SLOPE_LIVES)
            lives += _PART_SAMPLES if self.per_part else 0
            samples = max(np.size(np.asarray(load.history)) for load in self.model.loads)
            remedy = "Ask for fewer lives or shorter histories, or call simulate from Python."
            work = lives * samples * walls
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

    def designs(self) -> Designs | None:
        """As many as there are lives. None without scatter, where Bayes' rule cannot serve."""
        if self.material.variation == "none":
            return None
        most = limits.SIMULATED_LIVES
        if isinstance(self.model, Duct):
            most = max(_DESIGN_SAMPLES // self.model.samples, _USUAL_DESIGNS)
        return self._designs(self.material, most, "Simulating designs")

    def designs_with_fit_uncertainty(self) -> Designs | None:
        """For a study that leaves it out: what it would do."""
        if self.material.variation == "none" or self.material.fit_uncertainty:
            return None
        long = isinstance(self.model, Duct) and self.model.samples > 1000
        drawn, most = replace(self.material, fit_uncertainty=True), 5000 if long else 100_000
        return self._designs(drawn, most, "Trying the fit's uncertainty")

    def _designs(self, material: Material, most: int, doing: str) -> Designs:
        with collect_warnings():  # the lives give the same ones
            return risk.simulate_designs(
                self.model,
                self.drivers,
                material,
                designs=min(self.settings.lives, most),
                per_part=self.per_part,
                **self._shared(doing),
            )

    def sensitivity(self) -> Sensitivity | None:
        if not (lives := self.settings.sensitivity_lives):
            return None
        shared = self._shared("Ranking the drivers")
        with collect_warnings():  # the lives give the same ones
            return risk.sensitivity(self.model, self.drivers, self.material, lives=lives, **shared)

    def by_angle(self) -> Array | None:
        if not isinstance(self.model, Duct):
            return None
        return self.model.life_by_angle(self.drivers, self.material, ANGLES)

    def scatter_shape(self) -> float:
        """The Weibull shape of life when only the material's scatter varies: β0/m on one line."""
        if self.material.variation == "none":
            raise InputError(
                'With variation = "none" there is no scatter to give the Weibull shape. Set '
                "tail.beta."
            )
        if self.material.is_one_line:
            return self.material.shape / self.material.median_exponents[0]
        held, shared = (
            held_inputs(self.drivers, self.material),
            self._shared("Finding the Weibull shape"),
        )
        with collect_warnings():
            run = risk.simulate(self.model, *held, lives=_SLOPE_LIVES, **shared)
        return risk.tail_slope(run.lives, between=(0.002, 0.2))

    def _shared(self, doing: str) -> dict[str, Any]:
        self.context.progress(0, doing)
        return {
            "locations": self.settings.locations,
            "seed": self.settings.seed,
            "executor": self.context.executor,
            "progress": lambda done: self.context.progress(done, doing),
        }


def _disk(material: MaterialSection) -> Disk:
    ratio, *others = np.unique(material.ratio).tolist()
    if others:
        ratio = 0.0
        warn(
            DataWarning,
            "The tests have several values of material.ratio, so the disk's stress is taken to "
            "rise from zero at each start, and is converted as a test at the ratio 0.",
        )
    return Disk(ratio, material.yield_strength, material.ultimate_strength)
