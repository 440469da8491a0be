"""The assessment's study file, and the order of its steps."""

import math
from functools import partial
from typing import Literal, Self

from pydantic import model_validator

from fatiguekit import _checks as check
from fatiguekit.damage.scatter import crandall_cv
from fatiguekit.errors import InputError
from fatiguekit.material.curve import SNCurve
from fatiguekit.studies.assessment.doubts import warn_of_doubts
from fatiguekit.studies.assessment.findings import findings
from fatiguekit.studies.assessment.load import Damage, Load, history_load
from fatiguekit.studies.assessment.material import (
    CriticalSection,
    MaterialSection,
)
from fatiguekit.studies.assessment.record import HistorySection
from fatiguekit.studies.assessment.spectrum import SpectrumSection
from fatiguekit.studies.assessment.structure import Assessed, Outcome, StructureSection
from fatiguekit.studies.base import Study, Unit
from fatiguekit.studies.context import Context
from fatiguekit.studies.inputs import exactly_one
from fatiguekit.studies.result import Findings


class AssessmentStudy(Study):
    kind: Literal["assessment"] = "assessment"
    unit: Unit
    history: HistorySection | None = None
    spectrum: SpectrumSection | None = None
    material: MaterialSection
    critical: CriticalSection
    structure: StructureSection

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        exactly_one(self, "history", "spectrum")
        if self.spectrum is not None:
            if self.spectrum.mean and self.material.mean_stress is None:
                raise ValueError(
                    "The spectrum has a mean stress, so the material needs a mean-stress "
                    "correction."
                )
            if self.structure.service_unit == "repeats":
                raise ValueError(
                    "A spectrum has no repeats. Give the service in cycles or as a time."
                )
        return self

    def load(self, context: Context) -> Load:
        def read() -> Load:
            if self.history is not None:
                return history_load(self.history, context, self.unit)
            assert self.spectrum is not None
            return self.spectrum.load(context, self.unit)

        return context.step("load", (self.history, self.spectrum, self.unit), read)

    def compute(self, context: Context) -> Findings:
        load, material = self.load(context), self.material.material(context, self.unit)
        work_critical = partial(self.critical.critical, context, material.fit)
        critical = context.step(
            "critical", (self.critical, self.material, self.unit), work_critical
        )
        outcomes = []
        inputs = self.history, self.spectrum, self.unit, material.curves, material.correction
        for index, curve in enumerate(material.curves):
            work = partial(load.damage, curve, material.correction, context)
            damage = context.step(f"damage {index}", inputs, work)
            passes = self.structure.passes(damage)
            check.finite("The damage (are the stress units alike?)", damage.amount * passes)
            outcomes.append(
                Outcome(
                    curve,
                    damage,
                    passes,
                    self._damage_cv(load, curve, damage, passes),
                    critical,
                    self.structure,
                )
            )
        work_by_method = partial(
            load.by_each_method, material.curves[0], material.correction, context
        )
        by_method = context.step("methods", inputs, work_by_method) if load.given else {}
        assessed = Assessed(self.unit, load, material, outcomes, by_method)
        warn_of_doubts(assessed)
        return findings(assessed)

    def _damage_cv(self, load: Load, curve: SNCurve, damage: Damage, passes: float) -> float:
        damping = self.structure.crandall_damping_ratio
        if damping is None:
            return self.structure.damage_cv
        cycles = damage.cycles * passes
        if load.given and load.spectrum is not None:
            cycles *= load.spectrum.irregularity
        from_load = crandall_cv(curve.exponent, damping, cycles)
        if from_load > 5:
            raise InputError(
                f"The service is too short for Crandall's CV, which comes to {from_load:.3g}."
            )
        return math.sqrt(
            math.expm1(math.log1p(self.structure.damage_cv**2) + math.log1p(from_load**2))
        )
