"""The assessment's S-N curve, with its scatter and its mean-stress correction."""

from dataclasses import dataclass, replace
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from fatiguekit.display import number
from fatiguekit.errors import concerning
from fatiguekit.material.curve import SNCurve
from fatiguekit.material.design_curves import (
    ENVIRONMENTS,
    EUROCODE,
    DesignCurve,
    design_curve,
    eurocode_category_of,
)
from fatiguekit.material.mean_stress import MeanStressCorrection
from fatiguekit.material.sn_fit import SNFit
from fatiguekit.messages import Key
from fatiguekit.reliability.structure.model import Source
from fatiguekit.reliability.structure.sources import curve_scatter
from fatiguekit.reliability.structure.validity_checks import (
    warn_of_compressive_credit,
    warn_of_no_scatter,
)
from fatiguekit.studies.context import Context
from fatiguekit.studies.schema import (
    Name,
    Section,
    Size,
    declare,
)
from fatiguekit.studies.sections.curve import CurveSection, MeanStressSection
from fatiguekit.studies.sections.keys import exactly_one, needs, unit_factor, warn_unused
from fatiguekit.studies.sections.tests import TestsSection


@dataclass(frozen=True)
class ResolvedMaterial:
    """The S-N curve for each exponent and the mean-stress correction, in the study's unit."""

    curves: list[SNCurve]
    correction: MeanStressCorrection | None
    fit: SNFit | None
    scatter: Source | None
    is_of_a_code: bool
    fit_uncertainty: bool
    assumptions: list[str]


class DesignCurveSection(Section):
    """A curve from a design code, with the code's scatter where it states one."""

    code: Name = declare("Code", "Its constants are from public transcriptions: check them.")
    edition: int | None = declare("Edition", "For DNV, from 2005 to 2016; 2016 if left out.", None)
    category: Name | int = declare("Category", "The detail's class in that code.")
    environment: Literal["air", "cathodic-protection", "free-corrosion"] = declare(
        "Environment",
        "Sea water shortens the life.",
        "air",
        choices={name: name.replace("-", " ").capitalize() for name in ENVIRONMENTS},
    )


class MaterialSection(Section):
    """The S-N curve, from one of four sources, with its scatter and the mean-stress correction."""

    curve: CurveSection | None = declare("S-N curve", "A curve that is typed in.", None)
    eurocode_category: Size | None = declare(
        "Detail category", "Eurocode 3's: the range in MPa at 2e6 cycles.", None
    )
    design_curve: DesignCurveSection | None = declare("Design curve", "A design code's.", None)
    tests: TestsSection | None = declare("S-N tests", "Tests to fit the curve to.", None)
    thickness_mm: Size | None = declare(
        "Thickness", "A design curve's thickness correction applies above 25 mm.", None, unit="mm"
    )
    scatter_log10: Annotated[float, Field(ge=0, le=0.75)] | None = declare(
        "Scatter of log10 N",
        "Its standard deviation. If left out, the code's value is used, or none.",
        None,
        usual=(0.1, 0.4, 0.01),
    )
    deviations_below_mean: Annotated[float, Field(ge=-5, le=5)] | None = declare(
        "Deviations below the mean",
        "In standard deviations of log10 N. If left out, the code's value is used, or 0.",
        None,
        usual=(0, 3, 0.1),
    )
    fit_uncertainty: bool = declare(
        "Uncertainty of the fit",
        "Includes the statistical uncertainty of a fitted curve and of its scatter.",
        False,
    )
    mean_stress: MeanStressSection | None = declare(
        "Mean-stress correction", "Without one, mean stresses are ignored.", None
    )

    @model_validator(mode="after")
    def _has_one_curve(self) -> Self:
        exactly_one(self, "curve", "eurocode_category", "design_curve", "tests")
        if self.design_curve is not None:
            curve_scatter(self._design())
        elif self.thickness_mm is not None:
            raise needs("thickness_mm", "design_curve", ", whose code says how it applies")
        elif self.deviations_below_mean is not None and self.scatter_log10 is None:
            raise needs("deviations_below_mean", "scatter_log10")
        return self

    def resolve(self, context: Context, unit: str) -> ResolvedMaterial:
        """The curves and the correction in the study's `unit`, whatever their source."""
        fit, assumptions = None, []
        curves = [replace(curve, unit=unit) for curve in self.curve.curves()] if self.curve else []
        if self.tests is None:
            warn_unused(self, "", ["fit_uncertainty"], "without tests")
        else:
            with concerning("tests"):
                fit = self.tests.fit(context, unit)
            curves, assumptions = [replace(fit.curve, unit=unit)], [self._fit_assumption(fit)]
            warn_unused(self.tests, "tests", ["confidence"], "on an assessment")
        if self.design_curve or self.eurocode_category:
            design = self._design()
            factor = unit_factor(design.name, "MPa", unit, "Use a unit of stress, such as MPa.")
            curves = [replace(design.curve.scaled(factor), unit=unit)]
            assumptions.append(
                f"The S-N curve is that of {design.name}. Its constants come from public "
                f"transcriptions, and must be checked against the code. {design.remark}"
            )
        else:
            design = DesignCurve(curves[0], self.scatter_log10, self.deviations_below_mean or 0.0)
        is_eurocode = any(map(eurocode_category_of, curves))  # also if typed in, or an object
        is_of_a_code = bool(self.design_curve or self.eurocode_category) or is_eurocode
        if is_of_a_code and design.scatter_log10 is None:
            warn_of_no_scatter(("Give ", Key("scatter_log10")))
        scatter = None if design.scatter_log10 is None else curve_scatter(design)
        if scatter is not None:
            assumptions.append(
                "Each member's log10 N has a standard deviation of "
                f"{number(design.scatter_log10)}, and the curve lies "
                f"{number(design.deviations_below_mean)} standard deviations below the mean. The "
                "scatter shifts the whole curve along the life axis, so each knee stays at its "
                "stress."
            )
        with concerning("mean_stress"):
            correction = self.mean_stress.correction(unit) if self.mean_stress else None
            if is_of_a_code:
                warn_of_compressive_credit(correction)
        assumptions.append(_mean_stress_assumption(correction, unit))
        is_uncertain = self.fit_uncertainty and fit is not None
        return ResolvedMaterial(
            curves, correction, fit, scatter, is_of_a_code, is_uncertain, assumptions
        )

    def _design(self) -> DesignCurve:
        """The code's curve, with any scatter that the study gives in place of the code's."""
        if self.design_curve is None:
            design = design_curve(EUROCODE, self.eurocode_category or 0)
        else:
            with concerning("design_curve"):
                keys = self.design_curve.model_dump()
                design = design_curve(**keys, thickness_mm=self.thickness_mm)
        given = {"scatter_log10", "deviations_below_mean"}
        return replace(design, **self.model_dump(include=given, exclude_none=True))

    def _fit_assumption(self, fit: SNFit) -> str:
        start = "The S-N curve is the tests' median curve."
        if fit.model != "line":
            start += " Each member has its own fatigue limit, log-normal as fitted."
        if self.fit_uncertainty:
            return f"{start} The probabilities allow for the uncertainty of the fit."
        return f"{start} The uncertainty of the fit itself is not in the probabilities."


def _mean_stress_assumption(correction: MeanStressCorrection | None, unit: str) -> str:
    if correction is None:
        return "Mean stresses are ignored."
    strength = f", with a strength of {number(correction.strength, 4)} {unit}"
    credit = "lowers the damage" if correction.compressive_credit else "counts as zero"
    method = correction.method + strength * bool(correction.strength)
    return f"Mean stress: {method}. A compressive mean {credit}."
