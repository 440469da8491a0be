"""The keys of a combined-loading study."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator
from scipy import stats

from fatiguekit.errors import InputError
from fatiguekit.reliability.combined import Curve, IndependentAmplitudes, NormalAmplitudes
from fatiguekit.reliability.combined.amplitudes import Amplitudes
from fatiguekit.reliability.combined.material import EXPONENTS
from fatiguekit.reliability.distributions import FAMILIES
from fatiguekit.studies.schema import Section, Study, Unit

Stress = Annotated[float, Field(ge=1e-9, le=1e12)]
Amplitude = Annotated[float, Field(ge=0, le=1e12)]
Cycles = Annotated[float, Field(ge=1, le=1e15)]
_FURTHEST = 100
"""Means and deviations may be this many fatigue limits. More is a slip of the unit."""


class Component(Section):
    """One of the two loads: its amplitude, and the material's curve under it alone."""

    distribution: Literal["normal", "weibull", "lognormal"] = "normal"
    mean: Amplitude
    deviation: Amplitude
    fatigue_limit: Stress
    top: Stress
    exponent: Annotated[float, Field(ge=EXPONENTS[0], le=EXPONENTS[1])]
    cycles_at_limit: Cycles

    @model_validator(mode="after")
    def _fits_together(self) -> Self:
        self.curve()
        if max(self.mean, self.deviation, self.top) > _FURTHEST * self.fatigue_limit:
            raise ValueError(
                f"mean, deviation and top must be at most {_FURTHEST} times fatigue_limit. "
                "Give all of them in one unit."
            )
        usable = 1e-4 * self.mean < self.deviation <= 3 * self.mean
        if self.distribution != "normal" and not usable:
            raise ValueError(
                "deviation must be above 0.0001 and at most 3 times mean, for a "
                f"{self.distribution} distribution."
            )
        return self

    def curve(self) -> Curve:
        return Curve(**self.model_dump(exclude={"distribution", "mean", "deviation"}))

    def frozen(self) -> Any:
        if self.distribution == "normal":
            return stats.norm(self.mean, self.deviation)
        return FAMILIES[self.distribution](mean=self.mean, cv=self.deviation / self.mean)


class CombinedStudy(Study):
    kind: Literal["combined-loading"] = "combined-loading"
    unit: Unit
    life: Cycles
    correlation: Annotated[float, Field(ge=-1, le=1)] = 0.0
    spare_safe_region: bool = False
    summed_stress: bool = False
    bending: Component
    tension: Component

    def amplitudes(self) -> Amplitudes:
        b, t = self.bending, self.tension
        if b.distribution == t.distribution == "normal":
            return NormalAmplitudes(
                means=(b.mean, t.mean),
                deviations=(b.deviation, t.deviation),
                correlation=self.correlation,
            )
        if self.correlation:
            raise InputError("correlation must be 0, unless both amplitudes are normal.")
        for name, component in (("bending", b), ("tension", t)):
            if not component.deviation:
                raise InputError(
                    f"{name}.deviation must be above zero, unless both amplitudes are normal."
                )
        return IndependentAmplitudes(bending=b.frozen(), tension=t.frozen())
