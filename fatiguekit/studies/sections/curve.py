"""A typed S-N curve, and a mean-stress correction."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from fatiguekit.material.curve import SNCurve
from fatiguekit.material.mean_stress import Method
from fatiguekit.studies.schema import Section, Size, SizeOrZero

Exponent = Annotated[float, Field(ge=1, le=100)]


class CurveSection(Section):
    """N = reference_cycles · (coefficient / S)^exponent. Each exponent gives a result."""

    coefficient: Size
    exponent: Exponent | Annotated[list[Exponent], Field(min_length=1, max_length=20)]
    reference_cycles: Size = 1.0
    stress_is: Literal["amplitude", "range"] = "amplitude"
    knees: Annotated[
        list[Annotated[list[Size], Field(min_length=2, max_length=2)]], Field(max_length=50)
    ] = Field(default_factory=list)
    endurance_limit: SizeOrZero = 0.0
    haibach: bool = False

    @model_validator(mode="after")
    def _is_on_the_first_slope(self) -> Self:
        if self.knees and self.knees[0][0] < self.reference_cycles:
            raise ValueError(
                "reference_cycles lies beyond the first knee. Give a point on the first slope."
            )
        return self

    def curves(self) -> list[SNCurve]:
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
    method: Method
    strength: Size | None = None
    gamma: Annotated[float, Field(gt=0, le=1)] | None = None
    compressive_credit: bool = False
