"""The `[[uncertainties]]` of a study."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from fatiguekit import limits
from fatiguekit.errors import InputError
from fatiguekit.reliability.uncertainty import Family, Uncertainty
from fatiguekit.studies.schema import Name, Section, declare

Factor = Annotated[float, Field(ge=1e-6, le=1e6)]


class UncertaintySection(Section):
    """A named random factor: the true stress or life divided by the computed one."""

    name: Annotated[Name, Field(min_length=1)] = declare("Source", "Any name.")
    acts_on: Literal["stress", "life"] = declare(
        "Acts on", "Either stress or life.", choices={"stress": "stress", "life": "life"}
    )
    cv: Annotated[float, Field(ge=0, le=5)] = declare(
        "CV", "Its standard deviation over its mean.", usual=(0, 0.6, 0.01)
    )
    median: Factor | None = declare(
        "Median", "The median ratio of the true value to the computed one; 1 if left out.", None
    )
    mean: Factor | None = declare(
        "or mean", "The mean of that ratio, in place of its median.", None
    )
    shared: bool = declare("Shared", "Whether all members have one value.", True)
    family: Family | None = declare(
        "Distribution",
        "Weibull or log-normal, to use that one in both results.",
        None,
        choices={"lognormal": "log-normal"},
    )

    @model_validator(mode="after")
    def _has_one_centre(self) -> Self:
        self.uncertainty()
        return self

    def uncertainty(self) -> Uncertainty:
        return Uncertainty(**self.model_dump())


def _with_distinct_names(given: list[UncertaintySection]) -> list[UncertaintySection]:
    names = [each.name for each in given]
    if twice := next((name for name in names if names.count(name) > 1), None):
        raise InputError(
            f"Two are named {twice!r:.60}. Give each its own name.", code="duplicate-name"
        )
    return given


Uncertainties = Annotated[
    list[UncertaintySection],
    Field(max_length=limits.UNCERTAINTIES),
    AfterValidator(_with_distinct_names),
]
