"""The `[[uncertainties]]` of a study."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from fatiguekit import limits
from fatiguekit.reliability.uncertainty import Family, Uncertainty
from fatiguekit.studies.schema import Name, Section

Factor = Annotated[float, Field(ge=1e-6, le=1e6)]


class UncertaintySection(Section):
    name: Annotated[Name, Field(min_length=1)]
    acts_on: Literal["stress", "life"]
    cv: Annotated[float, Field(ge=0, le=5)]
    median: Factor | None = None
    mean: Factor | None = None
    shared: bool = True
    family: Family | None = None

    @model_validator(mode="after")
    def _has_one_centre(self) -> Self:
        self.uncertainty()
        return self

    def uncertainty(self) -> Uncertainty:
        return Uncertainty(**self.model_dump())


def _named_apart(given: list[UncertaintySection]) -> list[UncertaintySection]:
    names = [each.name for each in given]
    if twice := next((name for name in names if names.count(name) > 1), None):
        raise ValueError(f"two are named {twice!r:.60}. Give each its own name.")
    return given


Uncertainties = Annotated[
    list[UncertaintySection], Field(max_length=limits.UNCERTAINTIES), AfterValidator(_named_apart)
]
