"""A typed S-N curve, and a mean-stress correction."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from fatiguekit.errors import InputError
from fatiguekit.material.curve import SNCurve
from fatiguekit.material.mean_stress import MeanStressCorrection, Method
from fatiguekit.messages import Key
from fatiguekit.studies.schema import STRESS, Section, Size, SizeOrZero, Unit, declare
from fatiguekit.studies.sections.keys import unit_factor

Exponent = Annotated[float, Field(ge=1, le=100)]
Knee = Annotated[list[Size], Field(min_length=2, max_length=2)]


class CurveSection(Section):
    """N = reference_cycles · (coefficient / S)^exponent. Each exponent gives a result."""

    coefficient: Size = declare(
        "Fatigue strength", "The stress at the reference life, on the first slope.", unit=STRESS
    )
    exponent: Exponent | Annotated[list[Exponent], Field(min_length=1, max_length=20)] = declare(
        "S-N exponent β", "The codes' m. Give several to compare them.", usual=(3, 15, 0.1)
    )
    reference_cycles: Size = declare(
        "Reference life", "With 1, the strength is Basquin's coefficient.", 1.0, unit="cycles"
    )
    stress_is: Literal["amplitude", "range"] = declare(
        "The curve's stresses are",
        "A range is twice an amplitude.",
        "amplitude",
        choices={"amplitude": "Amplitudes", "range": "Ranges"},
    )
    knees: Annotated[list[Knee], Field(max_length=50)] = declare(
        "Further slopes", "Pairs of the cycles at a knee and the next exponent.", []
    )
    endurance_limit: SizeOrZero = declare(
        "Endurance limit", "No damage up to this stress; 0 for none.", 0.0, unit=STRESS
    )
    haibach: bool = declare(
        "Haibach's extension",
        "Continues the curve below the endurance limit with exponent 2β − 1.",
        False,
    )

    @model_validator(mode="after")
    def _is_on_the_first_slope(self) -> Self:
        if self.knees and self.knees[0][0] < self.reference_cycles:
            raise InputError(
                Key("reference_cycles"),
                " lies beyond the first knee. Give a point on the first slope.",
                code="out-of-range",
            )
        return self

    def curves(self) -> list[SNCurve]:
        """The curve for each exponent, in amplitudes."""
        half = 0.5 if self.stress_is == "range" else 1.0
        made = [
            SNCurve.through(
                amplitude=half * self.coefficient,
                cycles=self.reference_cycles,
                exponent=exponent,
                knees=tuple((cycles, slope) for cycles, slope in self.knees),
                endurance_limit=half * self.endurance_limit,
            )
            for exponent in (self.exponent if isinstance(self.exponent, list) else [self.exponent])
        ]
        return [curve.with_haibach_extension() if self.haibach else curve for curve in made]


class MeanStressSection(Section):
    """The correction that turns a cycle with a mean stress into an equivalent amplitude."""

    method: Method = declare(
        "Mean-stress correction",
        "A tensile mean shortens life.",
        choices={"sae": "SAE, which is Morrow's", "smith-watson-topper": "Smith-Watson-Topper"},
    )
    strength: Size | None = declare(
        "Static strength",
        "Ultimate; yield for Soderberg; true fracture for Morrow.",
        None,
        unit="{material.mean_stress.unit|unit}",
    )
    unit: Unit | None = declare("Unit of the strength", "If it is not the study's.", None)
    gamma: Annotated[float, Field(gt=0, le=1)] | None = declare(
        "Walker's γ", "From 0 to 1; at 1 the mean has no effect.", None, usual=(0.3, 1, 0.01)
    )
    compressive_credit: bool = declare(
        "Credit for compression", "Lets a compressive mean lengthen life.", False
    )

    def correction(self, unit: str) -> MeanStressCorrection:
        """The correction, with its strength in the study's `unit`."""
        remedy = "Give ", Key("unit"), " as a unit of stress, or leave it out."
        factor = unit_factor("The strength", self.unit or "", unit, remedy)
        keys = self.model_dump(exclude={"unit", "strength"})
        return MeanStressCorrection(strength=self.strength and factor * self.strength, **keys)
