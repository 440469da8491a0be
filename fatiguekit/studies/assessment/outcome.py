"""From the load to its damage, and on to the probability that the structure fails."""

import math
from dataclasses import dataclass
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from fatiguekit import _checks as check
from fatiguekit._checks import Values
from fatiguekit.damage.miner import SECONDS_PER_YEAR
from fatiguekit.damage.scatter import crandall_cv
from fatiguekit.errors import InputError
from fatiguekit.loads.spectrum import Spectrum
from fatiguekit.material.curve import SNCurve
from fatiguekit.reliability.distributions import FAMILIES
from fatiguekit.reliability.interference import allowed_life, failure_bounds, failure_probability
from fatiguekit.studies.assessment.damage import Damage, by_each_method, damage_of
from fatiguekit.studies.assessment.keys import AssessmentStudy, StructureSection
from fatiguekit.studies.assessment.material import Critical, Material
from fatiguekit.studies.context import Context
from fatiguekit.studies.result import Outcome
from fatiguekit.studies.sections.load import BlockLoad, Load, RecordLoad, SpectrumLoad

_SECONDS_IN = {"seconds": 1.0, "hours": 3600.0, "years": SECONDS_PER_YEAR}


class AtTheEnd(NamedTuple):
    """The probability after the service, its bounds, and the service that the risk allows."""

    probability: float
    bounds: list[float]
    allowed_service: float


@dataclass(frozen=True)
class OnCurve:
    """The structure on one S-N curve, at the end of its service."""

    curve: SNCurve
    per_pass: Damage
    passes: float
    damage_cv: float
    critical: Critical
    structure: StructureSection

    @property
    def damage(self) -> float:
        return self.per_pass.amount * self.passes

    def probability(self, family: str, times: Values) -> Values:
        """After `times` the service."""
        return failure_probability(*self._given(family, times)) * (self.damage > 0)

    @cached_property
    def at_the_end(self) -> dict[str, AtTheEnd]:
        """By family."""
        if not self.damage:
            return {family: AtTheEnd(0.0, [0.0, 0.0], math.inf) for family in FAMILIES}
        found = {}
        for family in FAMILIES:
            given = self._given(family, 1.0)
            allowed = allowed_life(self.structure.risk, *given, life=self.structure.service)
            bounds = list(failure_bounds(*given))
            found[family] = AtTheEnd(failure_probability(*given), bounds, allowed)
        return found

    def _given(self, family: str, times: Values) -> tuple[Values, Values, int]:
        damage = FAMILIES[family](
            mean=np.clip(self.damage * times, 1e-290, 1e200), cv=self.damage_cv
        )
        return damage, self.critical.by_family[family], self.structure.members


@dataclass(frozen=True, eq=False)
class AssessmentOutcome(Outcome):
    study: AssessmentStudy
    load: Load
    spectrum: Spectrum | None
    """The load's own, or an estimate from its record."""
    material: Material
    critical: Critical
    curves: list[OnCurve]
    by_method: dict[str, tuple[Damage | None, str]]

    @property
    def record(self) -> RecordLoad | None:
        """Measured or simulated."""
        if isinstance(self.load, SpectrumLoad):
            return self.load.simulated
        return self.load if isinstance(self.load, RecordLoad) else None

    @property
    def by_counting(self) -> Damage | None:
        """The first curve's damage from cycles, if there are any: blocks, or those of a record."""
        if isinstance(self.load, SpectrumLoad):
            return self.by_method.get("rainflow", (None,))[0]
        return self.curves[0].per_pass


def compute(study: AssessmentStudy, context: Context) -> AssessmentOutcome:
    load, material = (
        study.load.read(context, study.unit),
        study.material.material(context, study.unit),
    )
    work_critical = partial(study.critical.critical, context, material.fit)
    critical = context.step("critical", (study.critical, study.material, study.unit), work_critical)
    inputs = study.load, study.unit, material.curves, material.correction
    curves, structure = [], study.structure
    for index, curve in enumerate(material.curves):
        work = partial(damage_of, load, curve, material.correction, context)
        damage = context.step(f"damage {index}", inputs, work)
        passes = _passes(structure, load, damage)
        check.finite("The damage (are the stress units alike?)", damage.amount * passes)
        cv = _damage_cv(structure, load, curve, damage.cycles * passes)
        curves.append(OnCurve(curve, damage, passes, cv, critical, structure))
    spectrum = load.record.spectrum() if isinstance(load, RecordLoad) else None
    by_method = {}
    if isinstance(load, SpectrumLoad):
        compare = partial(by_each_method, load, material.curves[0], material.correction, context)
        spectrum, by_method = load.spectrum, context.step("methods", inputs, compare)
    return AssessmentOutcome(study, load, spectrum, material, critical, curves, by_method)


def _passes(structure: StructureSection, load: Load, damage: Damage) -> float:
    """How many passes of the load make up the service."""
    if structure.service_unit == "cycles":
        return structure.service / damage.cycles
    if structure.service_unit == "repeats":
        return structure.service
    if damage.seconds is None:
        cause = "the record has no time column. Give its sample rate"
        if isinstance(load, BlockLoad):
            cause = "the blocks have no duration. Give the duration_s of one pass"
        raise InputError(
            f"The service is in {structure.service_unit}, but {cause}, or the service in cycles "
            "or repeats."
        )
    return structure.service * _SECONDS_IN[structure.service_unit] / damage.seconds


def _damage_cv(structure: StructureSection, load: Load, curve: SNCurve, cycles: float) -> float:
    damping = structure.crandall_damping_ratio
    if damping is None:
        return structure.damage_cv
    if isinstance(load, SpectrumLoad):
        cycles *= load.spectrum.irregularity
    from_load = crandall_cv(curve.exponent, damping, cycles)
    if from_load > 5:
        raise InputError(
            f"The service is too short for Crandall's CV, which comes to {from_load:.3g}."
        )
    return math.sqrt(math.expm1(math.log1p(structure.damage_cv**2) + math.log1p(from_load**2)))
