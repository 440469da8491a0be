"""The assessment's S-N curve, with its scatter and its mean-stress correction."""

from dataclasses import dataclass, replace
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from fatiguekit.display import number
from fatiguekit.material.curve import SNCurve
from fatiguekit.material.design_curves import EUROCODE, DesignCurve, design_curve
from fatiguekit.material.mean_stress import MeanStressCorrection
from fatiguekit.material.sn_fit import SNFit
from fatiguekit.reliability.structure.model import Source
from fatiguekit.reliability.structure.sources import curve_scatter
from fatiguekit.reliability.structure.validity_checks import warn_of_a_credit, warn_of_no_scatter
from fatiguekit.studies.context import Context
from fatiguekit.studies.schema import Name, Section, Size
from fatiguekit.studies.sections.curve import CurveSection, MeanStressSection
from fatiguekit.studies.sections.keys import exactly_one, unit_factor, warn_unused
from fatiguekit.studies.sections.tests import TestsSection


@dataclass(frozen=True)
class Material:
    curves: list[SNCurve]
    correction: MeanStressCorrection | None
    fit: SNFit | None
    scatter: Source | None
    is_of_a_code: bool
    assumptions: list[str]


class DesignCurveSection(Section):
    code: Name
    edition: int | None = None
    category: Name | int
    environment: Literal["air", "cathodic-protection", "free-corrosion"] = "air"


class MaterialSection(Section):
    curve: CurveSection | None = None
    eurocode_category: Size | None = None
    design_curve: DesignCurveSection | None = None
    tests: TestsSection | None = None
    thickness_mm: Size | None = None
    scatter_log10: Annotated[float, Field(ge=0, le=0.75)] | None = None
    deviations_below_mean: Annotated[float, Field(ge=-5, le=5)] | None = None
    fit_uncertainty: bool = False
    mean_stress: MeanStressSection | None = None

    @model_validator(mode="after")
    def _has_one_curve(self) -> Self:
        exactly_one(self, "curve", "eurocode_category", "design_curve", "tests")
        if self.thickness_mm is not None and self.design_curve is None:
            raise ValueError("thickness_mm needs a design_curve, whose code says how it applies.")
        if self.design_curve is None and self.scatter_log10 is None:
            if self.deviations_below_mean is not None:
                raise ValueError("deviations_below_mean goes with scatter_log10.")
        elif self.design_curve is not None:
            curve_scatter(self._design())
        return self

    def material(self, context: Context, unit: str) -> Material:
        fit, said = None, []
        if self.curve is not None:
            curves, design = self.curve.curves(), None
        elif self.tests is not None:
            fit = self.tests.fit(context, unit)
            curves, design, said = [fit.curve], None, [self._of_the_fit(fit)]
            warn_unused(self.tests, "material.tests", ["confidence"], "on an assessment")
        else:
            design = self._design()
            factor = unit_factor(design.name, "MPa", unit, "Use a unit of stress, such as MPa.")
            curves = [design.curve.scaled(factor)]
            said = [
                f"The S-N curve is that of {design.name}. Its constants come from public "
                f"transcriptions, and must be checked against the code. {design.remark}"
            ]
            if design.scatter_log10 is None:
                warn_of_no_scatter("Give material.scatter_log10")
        if fit is None:
            warn_unused(self, "material", ["fit_uncertainty"], "without tests")
        about = design or DesignCurve(
            curves[0], self.scatter_log10, self.deviations_below_mean or 0.0
        )
        scatter = None if about.scatter_log10 is None else curve_scatter(about)
        if scatter is not None:
            said.append(
                "Each member's log10 N has a standard deviation of "
                f"{number(about.scatter_log10)}, and the curve lies "
                f"{number(about.deviations_below_mean)} standard deviations below the mean. The "
                "scatter shifts the whole curve along the life axis, so each knee stays at its "
                "stress."
            )
        correction = None
        if self.mean_stress is None:
            said.append("Mean stresses are ignored.")
        else:
            correction = MeanStressCorrection(**self.mean_stress.model_dump())
            if design is not None:
                warn_of_a_credit(correction)
            credit = "lowers the damage" if correction.compressive_credit else "counts as zero"
            said.append(f"Mean stress: {correction.method}. A compressive mean {credit}.")
        curves = [replace(curve, unit=unit) for curve in curves]
        return Material(curves, correction, fit, scatter, design is not None, said)

    def _design(self) -> DesignCurve:
        if self.design_curve is None:
            design = design_curve(EUROCODE, self.eurocode_category or 0)
        else:
            design = design_curve(**self.design_curve.model_dump(), thickness_mm=self.thickness_mm)
        keys = {"scatter_log10", "deviations_below_mean"}
        return replace(design, **self.model_dump(include=keys, exclude_none=True))

    def _of_the_fit(self, fit: SNFit) -> str:
        said = "The S-N curve is the tests' median curve."
        if fit.model != "line":
            said += " Each member has its own fatigue limit, log-normal as fitted."
        if self.fit_uncertainty:
            return f"{said} The probabilities allow for the uncertainty of the fit."
        return f"{said} The uncertainty of the fit itself is not in the probabilities."
