"""A B-life study's component, ready to simulate in the ways that the study asks for."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fatiguekit import check, limits, risk
from fatiguekit.check import Array
from fatiguekit.errors import DataWarning, InputError, collect_warnings, concerning, warn
from fatiguekit.messages import Key, Option, Wording
from fatiguekit.risk.components import Disk
from fatiguekit.risk.designs import Designs
from fatiguekit.risk.drivers import Driver, is_fixed, median
from fatiguekit.risk.duct import Duct
from fatiguekit.risk.importance import Sensitivity, held_inputs
from fatiguekit.risk.material import MaterialModel
from fatiguekit.risk.simulation import ComponentModel, require_inputs
from fatiguekit.studies.context import Context
from fatiguekit.studies.risk.lives import LifeSimulationSection, RankedLives
from fatiguekit.studies.risk.material import MaterialTestsSection, ReadAs
from fatiguekit.studies.risk.schema import RiskStudy
from fatiguekit.studies.schema import Section

ANGLES = np.arange(0.0, 361, 5)
_SHAPE_LIVES = 10_000
_USUAL_DESIGNS = 20_000
_DESIGN_SAMPLES = 400_000_000
"""Designs × history samples, beyond which a duct gets only the usual number of designs."""
_PART_SAMPLES = 3_000_000
"""About how many lives a simulation of designs takes, at most, if drivers vary by part."""


@dataclass(frozen=True)
class Simulator:
    """A model with its drivers and material. `per_part` names the drivers that vary by part."""

    context: Context
    settings: LifeSimulationSection
    model: ComponentModel
    drivers: dict[str, Driver]
    material: MaterialModel
    per_part: list[str]
    read_as: ReadAs

    @classmethod
    def of(cls, study: RiskStudy, context: Context) -> "Simulator":
        """Read a study's files, fit its material, and build its component."""
        assert study.material and study.simulation and study.unit and study.drivers is not None
        settings, section = study.simulation, study.material
        with concerning("material"):
            material, read_as = section.fit(context, study.unit)
        drivers = {k: d.driver() if isinstance(d, Section) else d for k, d in study.drivers.items()}
        per_part = [check.choice("simulation.per_part", k, drivers) for k in settings.per_part]
        model: ComponentModel
        if study.duct is not None:
            with concerning("duct"):
                exponent = material.median_exponents[0]
                loads, histories_read_as = study.duct.read_loads(context, study.unit, exponent)
                model = study.duct.build(study.component, loads, section)
            read_as |= histories_read_as
        elif study.stress is not None:
            model, shares = study.stress.build(section), study.stress.share_drivers()
            drivers, per_part = drivers | shares, [*per_part, *shares]
        else:
            model = _disk(section)
        require_inputs(model, drivers, material)
        for name in settings.held:
            drivers[name] = median(drivers[check.choice("simulation.held", name, drivers)])
        return cls(context, settings, model, drivers, material, per_part, read_as)

    def __post_init__(self) -> None:
        """Refuse counts of lives that do not fit together, or that are too much work."""
        ranking_key = Key("simulation.sensitivity_lives")
        if 0 < self.settings.sensitivity_lives < 100:
            raise InputError(ranking_key, " must be 0, or 100 or more.", code="out-of-range")
        if self.settings.lives % self.settings.inner:
            rule = Key("simulation.lives"), " must be a multiple of ", Key("simulation.inner")
            raise InputError(rule, ".", code="conflicting-keys")
        runs = 3 + sum(not is_fixed(driver) for driver in self.drivers.values())
        lives, ranking = self.settings.lives, runs * self.settings.sensitivity_lives
        remedy: Wording = "Lower ", Key("simulation.lives"), "."
        limits.refuse_above(limits.SIMULATED_LIVES, lives, "Lives to simulate", remedy)
        remedy = "Lower ", ranking_key, "."
        limits.refuse_above(limits.SIMULATED_LIVES, ranking, "Lives to rank the drivers", remedy)
        if isinstance(self.model, Duct):
            walls = 2 if self.model.wall == "worse" else 1
            lives += ranking + ANGLES.size + (0 if self.material.is_one_line else _SHAPE_LIVES)
            lives += _PART_SAMPLES if self.per_part else 0
            samples = max(np.size(np.asarray(load.history)) for load in self.model.loads)
            remedy = "Ask for fewer lives or shorter histories, or call simulate from Python."
            work = lives * samples * walls
            limits.refuse_above(limits.COUNTED_SAMPLES, work, "Lives × history samples", remedy)

    def lives(self) -> RankedLives:
        """Simulate the lives that the study asks for."""
        total = self.settings.lives
        options = self._options("Simulating lives", lives=total, inner=self.settings.inner)
        table = {Disk: "drivers", risk.FactoredPart: "stress"}.get(type(self.model), "duct")
        with concerning(table):  # where the keys that the model names are
            run = risk.simulate(self.model, self.drivers, self.material, **options)
        return RankedLives(run.ordered, total, run)

    def designs(self) -> Designs | None:
        """One design for each life. None without scatter, where Bayes' rule cannot serve."""
        if self.material.variation == "none":
            return None
        most = limits.SIMULATED_LIVES
        if isinstance(self.model, Duct):
            most = max(_DESIGN_SAMPLES // self.model.samples, _USUAL_DESIGNS)
        return self._designs(self.material, most, "Simulating designs")

    def designs_with_fit_uncertainty(self) -> Designs | None:
        """The designs that the fit's uncertainty would give, if the study leaves it out."""
        if self.material.variation == "none" or self.material.fit_uncertainty:
            return None
        long = isinstance(self.model, Duct) and self.model.samples > 1000
        drawn, most = replace(self.material, fit_uncertainty=True), 5000 if long else 100_000
        return self._designs(drawn, most, "Trying the fit's uncertainty")

    def _designs(self, material: MaterialModel, most: int, activity: str) -> Designs:
        count = min(self.settings.lives, most)
        options = self._options(activity, designs=count, per_part=self.per_part)
        with concerning("simulation"), collect_warnings():  # the lives give the same warnings
            return risk.simulate_designs(self.model, self.drivers, material, **options)

    def sensitivity(self) -> Sensitivity | None:
        """The ranking of the drivers, if the study asks for one."""
        if not (lives := self.settings.sensitivity_lives):
            return None
        options = self._options("Ranking the drivers")
        with collect_warnings():  # the lives give the same ones
            return risk.sensitivity(self.model, self.drivers, self.material, lives=lives, **options)

    def by_angle(self) -> Array | None:
        """A duct's median life at each of the `ANGLES`."""
        if not isinstance(self.model, Duct):
            return None
        with concerning("duct"):
            return self.model.life_by_angle(self.drivers, self.material, ANGLES)

    def scatter_shape(self) -> float:
        """The Weibull shape of life when only the material's scatter varies: β0/m on one line."""
        if self.material.variation == "none":
            fault = Key("material.variation"), " is ", Option("material.variation", "none")
            remedy = ", so no scatter gives the Weibull shape. Set ", Key("tail.beta"), "."
            raise InputError(fault, remedy, code="conflicting-keys", key="tail.beta")
        if self.material.is_one_line:
            return self.material.shape / self.material.median_exponents[0]
        held = held_inputs(self.drivers, self.material)
        options = self._options("Finding the Weibull shape")
        with collect_warnings():
            run = risk.simulate(self.model, *held, lives=_SHAPE_LIVES, **options)
        return risk.tail_slope(run.lives, between=(0.002, 0.2))

    def _options(self, activity: str, **more: Any) -> dict[str, Any]:
        """Report that an activity starts, and return `more` with every simulation's options."""
        self.context.progress(0, activity)
        return more | {
            "locations": self.settings.locations,
            "seed": self.settings.seed,
            "executor": self.context.executor,
            "progress": lambda done: self.context.progress(done, activity),
        }


def _disk(material: MaterialTestsSection) -> Disk:
    """The turbine disk, whose stress is converted at the tests' own stress ratio."""
    ratio, *others = np.unique(material.ratio).tolist()
    if others:
        ratio = 0.0
        warn(
            DataWarning,
            ("The tests differ in ", Key("material.ratio"), ", so the disk's stress is taken to "),
            "rise from zero at each start, and is converted as a test at the ratio 0.",
            code="mixed-stress-ratios",
        )
    return Disk(ratio, material.yield_strength, material.ultimate_strength)
