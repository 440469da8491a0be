"""The `[drivers]` table of a B-life study."""

from collections.abc import Callable
from typing import Annotated, Literal, Self

from pydantic import Discriminator, Field, Tag, model_validator

from fatiguekit import risk
from fatiguekit.reliability.distributions import lognormal, weibull
from fatiguekit.risk.drivers import Driver
from fatiguekit.studies.schema import Section

Value = Annotated[float, Field(ge=-1e30, le=1e30)]
Parameter = Value | Annotated[list[Value], Field(min_length=2, max_length=2)]

_FAMILIES: dict[str, tuple[Callable[..., Driver], tuple[str, ...]]] = {
    "uniform": (risk.Uniform, ("low", "high")),
    "log-uniform": (risk.LogUniform, ("low", "high")),
    "normal": (risk.Normal, ("mean", "sd")),
    "beta": (risk.Beta, ("low", "high", "rho", "theta")),
    "load-factor": (risk.LoadFactor, ("k", "cv", "gauge")),
    "weibull": (weibull, ("mean", "cv")),
    "lognormal": (lognormal, ("mean", "cv")),
    "mixture": (risk.Mixture, ("first", "second", "weight")),
}
Simple = Literal["uniform", "log-uniform", "normal", "beta", "load-factor", "weibull", "lognormal"]


class _Parameters(Section):
    distribution: str
    low: Parameter | None = None
    high: Parameter | None = None
    rho: Parameter | None = None
    theta: Parameter | None = None
    mean: Parameter | None = None
    sd: Parameter | None = None
    k: Parameter | None = None
    cv: Parameter | None = None
    gauge: Parameter | None = None

    @model_validator(mode="after")
    def _is_valid(self) -> Self:
        self.driver()
        return self

    def driver(self) -> Driver:
        make, keys = _FAMILIES[self.distribution]
        given = {key: value for key, value in self if key != "distribution" and value is not None}
        if set(given) != set(keys):
            raise ValueError(f"a {self.distribution} distribution takes {', '.join(keys)}.")
        if make in (weibull, lognormal) and any(isinstance(v, list) for v in given.values()):
            raise ValueError(f"a {self.distribution} distribution takes numbers, not ranges.")
        return make(
            **{k: v.driver() if isinstance(v, _Parameters) else v for k, v in given.items()}
        )


class SimpleDriver(_Parameters):
    distribution: Simple


class UncertainDriver(_Parameters):
    distribution: Literal[Simple, "mixture"]
    first: SimpleDriver | None = None
    second: SimpleDriver | None = None
    weight: float | None = None


DriverEntry = Annotated[
    Annotated[Value, Tag("number")] | Annotated[UncertainDriver, Tag("table")],
    Discriminator(lambda given: "table" if isinstance(given, dict | Section) else "number"),
]
