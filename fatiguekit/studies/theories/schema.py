"""The keys of a theories study."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from fatiguekit import limits
from fatiguekit.material.curve import SNCurve
from fatiguekit.studies.schema import Section, Size, SizeOrZero, Study, Unit
from fatiguekit.studies.sections.load import LoadSection


class Material(Section):
    """An S-N curve through `amplitude` at `cycles`."""

    amplitude: Size
    cycles: Annotated[float, Field(ge=1, le=1e15)] = 1e6
    exponent: Annotated[float, Field(ge=1, le=60)]
    endurance_limit: SizeOrZero
    ultimate_strength: Size
    goodman: bool = False

    @model_validator(mode="after")
    def _limit_is_below_strength(self) -> Self:
        if self.endurance_limit >= self.ultimate_strength:
            raise ValueError("endurance_limit must be below ultimate_strength.")
        if 0 < self.endurance_limit < 1e-6 * self.ultimate_strength:
            raise ValueError("endurance_limit is too small to mean anything. Set it to zero.")
        return self

    def curve(self) -> SNCurve:
        return SNCurve.through(
            **self.model_dump(include={"amplitude", "cycles", "exponent", "endurance_limit"})
        )


class TheoriesStudy(Study):
    kind: Literal["theories"] = "theories"
    unit: Unit = "MPa"
    reverse: bool = False
    shanley_power: Annotated[float, Field(ge=1, le=10)] = 2.0
    interaction_power: Annotated[float, Field(ge=0, le=20)] = 1.0
    interaction: Annotated[list[Size], Field(max_length=limits.TYPED_BLOCKS)] | None = None
    gatts_rate: Size | None = None
    material: Material
    load: LoadSection
