"""From the damage of the service to the probability that the structure fails."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np
from scipy import special

from fatiguekit import check
from fatiguekit.damage.scatter import crandall_cv
from fatiguekit.errors import InputError
from fatiguekit.loads.spectrum import Spectrum
from fatiguekit.material.curve import SNCurve
from fatiguekit.reliability.distributions import FAMILIES
from fatiguekit.reliability.structure import Reliability, Uncertainty
from fatiguekit.reliability.structure.model import FIT, LIMIT, Loading, Model, Source
from fatiguekit.studies.assessment.cases import load_of
from fatiguekit.studies.assessment.critical import Critical
from fatiguekit.studies.assessment.damage import Damage, by_each_method
from fatiguekit.studies.assessment.material import Material
from fatiguekit.studies.assessment.schema import AssessmentStudy, StructureSection
from fatiguekit.studies.assessment.service import Service, service_of
from fatiguekit.studies.assessment.spots import Spots
from fatiguekit.studies.context import Context
from fatiguekit.studies.result import (
    Outcome,
)
from fatiguekit.studies.sections.load import (
    Load,
    LongTermLoad,
    RecordLoad,
    SpectrumLoad,
)

LUMPED, CRITICAL, RECORD = "Scatter of the damage", "Critical damage", "Record length"


class AgainstTarget(NamedTuple):
    """The risk to hold to the target, and the service, stress scale and factor that meet it."""

    risk: float
    meets: bool
    service: float
    stress_scale: float
    design_fatigue_factor: float


@dataclass(frozen=True, eq=False)
class OnCurve:
    """The structure on one S-N curve. Its worst hot spot has the `loading`."""

    loading: Loading
    per_pass: Damage
    passes: float
    damage_cv: float
    sources: Sequence[Source]
    structure: StructureSection
    spots: Spots
    fit_uncertainty: bool

    @property
    def curve(self) -> SNCurve:
        return self.loading.curve

    @property
    def damage(self) -> float:
        return self.loading.damage

    @cached_property
    def by_family(self) -> dict[str, Reliability]:
        factors, counts = self.spots.factors, self.spots.counts * self.structure.members
        spots, structure = (factors / factors.max(), counts), self.structure
        return {
            family: Reliability(
                Model(
                    self.loading,
                    self.sources,
                    [family] * len(self.sources),
                    *spots,
                    self.fit_uncertainty,
                ),
                structure.service,
                structure.year,
                structure.survived,
            )
            for family in FAMILIES
        }

    @cached_property
    def verdicts(self) -> dict[str, AgainstTarget]:
        target, annual, found = self.structure.target, self.structure.annual_risk is not None, {}
        for family, each in self.by_family.items():
            risk, scale = each.risk(annual=annual), each.stress_scale(target, annual=annual)
            damage = self.loading.damage_at(scale) if 0 < scale < math.inf else math.nan
            service = each.allowed_service(target, annual=annual)
            found[family] = AgainstTarget(
                risk, risk <= target, service, scale, 1 / damage if damage else math.inf
            )
        return found

    @property
    def record_source(self) -> Source | None:
        """The doubt about the long-run damage, from the upper end of the records' interval."""
        if not (self.per_pass.interval and self.per_pass.amount):
            return None
        deviation = math.log(self.per_pass.interval[1] / self.per_pass.amount) / special.ndtri(0.95)
        cv = min(math.sqrt(math.expm1(deviation**2)), 5)
        return Source.of(Uncertainty(RECORD, "life", cv, family="lognormal"))


@dataclass(frozen=True, eq=False)
class AssessmentOutcome(Outcome):
    study: AssessmentStudy
    service: Service
    spectrum: Spectrum | None
    """The load's own, or an estimate from its record."""
    material: Material
    critical: Critical
    spots: Spots | None
    curves: list[OnCurve]
    by_method: dict[str, tuple[Damage | None, str]]

    @property
    def load(self) -> Load | LongTermLoad | None:
        """None if there are cases."""
        return self.service.load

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
        return self.curves[0].per_pass if self.curves[0].per_pass.counted else None


def compute(study: AssessmentStudy, context: Context) -> AssessmentOutcome:
    spots = Spots.of(study.hot_spots) if study.hot_spots else None
    if (table := study.hot_spot_table) is not None:
        spots = context.step("hot spots", table, lambda: table.read(context))
    places = spots or Spots([""], np.ones(1), np.ones(1), {})
    worst, material = float(places.factors.max()), study.material.material(context, study.unit)
    service = service_of(study, material, worst, context)
    work = partial(study.critical.critical, context, material.fit)
    critical = context.step("critical", (study.critical, study.material, study.unit), work)
    loads = study.cases or load_of(study), study.wind, study.share_table, study.unit, worst

    curves = []
    for index, (curve, damage) in enumerate(zip(material.curves, service.per_pass, strict=True)):
        total = check.one_finite(
            "The damage (are the stress units alike?)", damage.amount * service.passes
        )
        make = partial(
            Loading,
            damage.exposure.times(service.passes),
            curve,
            material.correction,
            total,
            material.fit,
        )
        # The loading keeps its damage against the stress scale, which takes a while to find.
        loading = context.step(
            f"loading {index}", (loads, study.material, service.passes, total), make
        )
        cv = _damage_cv(study.structure, service, curve, damage.cycles * service.passes)
        sources = _sources(study, material, critical, cv)
        doubted = study.material.fit_uncertainty and material.fit is not None
        found = OnCurve(
            loading, damage, service.passes, cv, sources, study.structure, places, doubted
        )
        if study.structure.record_uncertainty and found.record_source:
            found = replace(found, sources=[*sources, found.record_source])
        curves.append(found)

    load, by_method = service.load, {}
    spectrum = load.record.spectrum() if isinstance(load, RecordLoad) else None
    if isinstance(load, SpectrumLoad):
        on = material.curves[0], material.correction
        by_method = context.step(
            "methods", (loads, on), partial(by_each_method, load, *on, context)
        )
        spectrum = load.spectrum
    return AssessmentOutcome(study, service, spectrum, material, critical, spots, curves, by_method)


def _sources(
    study: AssessmentStudy, material: Material, critical: Critical, damage_cv: float
) -> list[Source]:
    lumped = {family: make(mean=1, cv=damage_cv) for family, make in FAMILIES.items()}
    built_in = [
        *filter(None, [material.scatter]),
        Source(LUMPED, "damage", True, lumped.__getitem__),
        Source(
            CRITICAL,
            "life",
            False,
            critical.by_family.__getitem__,
            is_test_scatter=study.critical.from_tests,
        ),
    ]
    taken = {FIT, LIMIT, RECORD, *(source.name for source in built_in)}
    named = [Source.of(each.uncertainty()) for each in study.uncertainties]
    return [
        replace(s, name=f"{s.name} (given)") if s.name in taken else s for s in named
    ] + built_in


def _damage_cv(
    structure: StructureSection, service: Service, curve: SNCurve, cycles: float
) -> float:
    damping = structure.crandall_damping_ratio
    if damping is None:
        return structure.damage_cv
    if isinstance(service.load, SpectrumLoad):
        cycles *= service.load.spectrum.irregularity
    from_load = crandall_cv(curve.exponent, damping, cycles)
    if from_load > 5:
        raise InputError(
            f"The service is too short for Crandall's CV, which comes to {from_load:.3g}."
        )
    return math.sqrt(math.expm1(math.log1p(structure.damage_cv**2) + math.log1p(from_load**2)))
