"""An assessment's computation, from the damage of the service to the probability of failure."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import NamedTuple

from scipy import special

from fatiguekit.damage.scatter import crandall_cv
from fatiguekit.errors import InputError
from fatiguekit.loads.long_term import WeibullRanges
from fatiguekit.loads.spectrum import Spectrum
from fatiguekit.material.curve import SNCurve
from fatiguekit.messages import Notice
from fatiguekit.reliability.distributions import FAMILIES
from fatiguekit.reliability.structure import Reliability, Uncertainty
from fatiguekit.reliability.structure.model import (
    FIT_SOURCE,
    LIMIT_SOURCE,
    Loading,
    Source,
    StructureModel,
)
from fatiguekit.studies.assessment.damage import Damage, OnePass, by_each_method
from fatiguekit.studies.assessment.resolve import ResolvedAssessment, resolve
from fatiguekit.studies.assessment.schema import AssessmentStudy, StructureSection
from fatiguekit.studies.assessment.service import ServiceDamage, service_damage
from fatiguekit.studies.assessment.spots import Spots
from fatiguekit.studies.context import Context
from fatiguekit.studies.result import Outcome
from fatiguekit.studies.sections.load import Load, RecordLoad, SpectrumLoad

DAMAGE_SCATTER, CRITICAL, RECORD = "Scatter of the damage", "Critical damage", "Record length"


class AgainstTarget(NamedTuple):
    """One family's `risk`, whether it `meets` the target, and three ways to meet that exactly.

    They are the length of the service, a factor on every stress, and the design fatigue factor.
    """

    risk: float
    meets: bool
    service: float
    stress_scale: float
    design_fatigue_factor: float


@dataclass(frozen=True, eq=False)
class OnCurve:
    """The structure's result on one S-N curve. Its probabilities are computed on first use.

    Attributes:
        index: the curve's place among the study's exponents.
        total: the sums over the service at the worst hot spot, as computed.
        loading: the same cycles with their curve, which gives the damage at any other stress.
        sources: the sources of uncertainty.
    """

    index: int
    loading: Loading
    total: Damage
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
        """The Miner sum at the end of the service."""
        return self.loading.damage

    @cached_property
    def by_family(self) -> dict[str, Reliability]:
        """The reliability by family. A source that names no family of its own takes that one."""
        factors, counts = self.spots.factors, self.spots.counts * self.structure.members
        spots, structure = (factors / factors.max(), counts), self.structure
        return {
            family: Reliability(
                StructureModel(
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
    def against_target(self) -> dict[str, AgainstTarget]:
        """Each family's result, held against the target."""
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
        """The uncertainty of the long-run damage, from the upper end of the records' interval."""
        if not (self.total.interval and self.total.amount):
            return None
        deviation = math.log(self.total.interval[1] / self.total.amount) / special.ndtri(0.95)
        cv = min(math.sqrt(math.expm1(deviation**2)), 5)
        return Source.of(Uncertainty(RECORD, "life", cv, family="lognormal"))


@dataclass(frozen=True, eq=False)
class AssessmentOutcome(Outcome):
    """An assessment's results on each curve, and the details of its load if it has only one.

    Attributes:
        load: the one load; None if there are several cases or files.
        spectrum: that load's own, or an estimate from its record.
        by_method: the damage of that load by each method, if it is a spectrum.
    """

    study: AssessmentStudy
    inputs: ResolvedAssessment
    service: ServiceDamage
    curves: list[OnCurve]
    load: Load | WeibullRanges | None
    spectrum: Spectrum | None
    by_method: dict[str, tuple[OnePass | None, list[Notice]]]

    @property
    def record(self) -> RecordLoad | None:
        """The one load's record, measured or simulated."""
        if isinstance(self.load, SpectrumLoad):
            return self.load.simulated
        return self.load if isinstance(self.load, RecordLoad) else None

    @property
    def counted(self) -> OnePass | None:
        """One pass of the one load on the first curve, if it has cycles that were counted."""
        if isinstance(self.load, SpectrumLoad):
            return self.by_method.get("rainflow", (None,))[0]
        found = self.service.cases[0].one_pass.by_curve[0]
        return found if found.histogram else None


def compute(study: AssessmentStudy, context: Context) -> AssessmentOutcome:
    """Resolve the study, sum its damage, and set up the probability on each curve."""
    inputs = resolve(study, context)
    service, material = service_damage(inputs, context), inputs.material
    loads = [(each.case.load, each.passes) for each in service.cases]
    depends_on = loads, study.material, inputs.unit, inputs.spots.factors.max()
    curves = []
    for index, (curve, total) in enumerate(zip(material.curves, service.total, strict=True)):
        make = partial(
            Loading, total.exposure, curve, material.correction, total.amount, material.fit
        )
        # The loading keeps its damage against the stress scale, which takes a while to find.
        loading = context.step(f"loading {index}", (depends_on, total.cycles, total.amount), make)
        cv = _damage_cv(inputs.structure, curve, total)
        found = OnCurve(
            index,
            loading,
            total,
            cv,
            _sources(inputs, cv),
            inputs.structure,
            inputs.spots,
            material.fit_uncertainty,
        )
        if inputs.structure.record_uncertainty and found.record_source:
            found = replace(found, sources=[*found.sources, found.record_source])
        curves.append(found)

    load, by_method = service.cases[0].one_pass.load, {}
    spectrum = load.record.spectrum() if isinstance(load, RecordLoad) else None
    if isinstance(load, SpectrumLoad):
        work = partial(by_each_method, load, material.curves[0], material.correction, context)
        by_method = context.step("methods", (inputs.cases[0].load, depends_on[1:]), work)
        spectrum = load.spectrum
    return AssessmentOutcome(study, inputs, service, curves, load, spectrum, by_method)


def _sources(inputs: ResolvedAssessment, damage_cv: float) -> list[Source]:
    """The study's named uncertainties, and then those that every assessment has."""
    lumped = {family: make(mean=1, cv=damage_cv) for family, make in FAMILIES.items()}
    critical = inputs.critical
    built_in = [
        *filter(None, [inputs.material.scatter]),
        Source(DAMAGE_SCATTER, "damage", True, lumped.__getitem__),
        Source(
            CRITICAL,
            "life",
            False,
            critical.by_family.__getitem__,
            is_test_scatter=critical.from_tests,
        ),
    ]
    taken = {FIT_SOURCE, LIMIT_SOURCE, RECORD, *(source.name for source in built_in)}
    named = map(Source.of, inputs.uncertainties)
    return [
        replace(s, name=f"{s.name} (given)") if s.name in taken else s for s in named
    ] + built_in


def _damage_cv(structure: StructureSection, curve: SNCurve, total: Damage) -> float:
    """The given CV of the damage, joined to Crandall's if the study asks for that."""
    damping = structure.crandall_damping_ratio
    if damping is None:
        return structure.damage_cv
    from_load = crandall_cv(curve.exponent, damping, total.upcrossings)
    if from_load > 5:
        message = f"The service is too short for Crandall's CV, which comes to {from_load:.3g}."
        raise InputError(message, code="out-of-range", key="structure.crandall_damping_ratio")
    return math.sqrt(math.expm1(math.log1p(structure.damage_cv**2) + math.log1p(from_load**2)))
