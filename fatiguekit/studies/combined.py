"""The combined-loading study: the exact failure probability, and the linearised one beside it."""

from dataclasses import dataclass
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, model_validator
from scipy import special, stats

from fatiguekit._checks import Array
from fatiguekit.errors import InputError, RangeWarning, collect_warnings, warn
from fatiguekit.reliability import combined
from fatiguekit.reliability.combined import Curve, IndependentAmplitudes, Material, NormalAmplitudes
from fatiguekit.reliability.combined._amplitudes import Amplitudes
from fatiguekit.reliability.combined._material import EXPONENTS
from fatiguekit.reliability.combined._pictures import Cloud, cloud, life_contour, life_curves
from fatiguekit.reliability.combined._probabilities import (
    checked_shares,
    exact_probability,
    linearised_index,
    mean_life,
    triangles,
    warn_of_linearisation,
)
from fatiguekit.reliability.distributions import FAMILIES
from fatiguekit.studies.base import Section, Study, Unit
from fatiguekit.studies.context import Context
from fatiguekit.studies.result import Fact, Findings, ResultTable, chance, number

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


@dataclass(frozen=True)
class View:
    cloud: Cloud
    contour: tuple[Array, Array]
    lives: Array
    exact: Array
    linearised: Array


class CombinedStudy(Study):
    kind: Literal["combined-loading"] = "combined-loading"
    unit: Unit
    life: Cycles
    correlation: Annotated[float, Field(ge=-1, le=1)] = 0.0
    spare_safe_region: bool = False
    bending: Component
    tension: Component

    def compute(self, context: Context) -> Findings:
        material = Material(bending=self.bending.curve(), tension=self.tension.curve())
        amplitudes, means = self._amplitudes(), (self.bending.mean, self.tension.mean)
        shares = checked_shares(material, amplitudes)
        life = np.array(self.life)
        exact = exact_probability(material, amplitudes, life, self.spare_safe_region, shares)
        index = linearised_index(material, amplitudes, life[None])
        warn_of_linearisation(life[None], index, np.array([exact]))
        region = material.region(*means)
        if region == "safe":
            warn(
                RangeWarning,
                "The means lie in the safe region. There the paper uses the index against the safe "
                "line, in the table, and not the linearised one.",
            )
        with collect_warnings():  # means outside the model have been warned of already
            summary = {
                "failure_probability": exact,
                "linearised_failure_probability": float(special.ndtr(-index[0])),
                "linearised_index": float(index[0]),
                "safe_index": combined.reliability_index(material, amplitudes),
                "region": region,
                "safety_factor": material.safety_factor(*means, self.life),
                "life_at_means": material.life(*means),
                **triangles(shares)._asdict(),
                "cycle_by_cycle_life": mean_life(material, amplitudes),
            }
        view = View(
            cloud(amplitudes),
            life_contour(material, self.life),
            *life_curves(material, amplitudes, self.life, self.spare_safe_region),
        )
        return Findings(
            summary=summary,
            facts=self._facts(summary),
            tables=[_table(summary)],
            assumptions=[
                "Bending and tension are in phase and fully reversed, and their damages add.",
                "For the failure probability a part draws its two amplitudes once. For the "
                "cycle-by-cycle life it draws them anew each cycle. The material has no scatter.",
                "A part inside the safe triangle never fails. Elsewhere the life formula holds."
                if self.spare_safe_region
                else "The failure probability applies the life formula over the whole plane.",
            ],
            detail=view,
        )

    def _amplitudes(self) -> Amplitudes:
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

    def _facts(self, summary: dict[str, Any]) -> list[Fact]:
        (figure, words), life = (
            chance(summary["failure_probability"]),
            summary["cycle_by_cycle_life"],
        )
        where = {
            "safe": "on stress: they are in the safe region",
            "finite life": "on life: in the finite-life region",
            "outside": "none: the means are outside the model",
        }[summary["region"]]
        outside = 1 - summary["p2"]
        left_out = f"leaves out {number(100 * outside, 2)} % of the cycles"
        return [
            Fact(
                "Chance of failure, exact",
                figure,
                f"{words}, by {number(self.life)} cycles",
            ),
            Fact(
                "By the linearised index",
                chance(summary["linearised_failure_probability"])[0],
                f"the paper's method: index {_signed(summary['linearised_index'])}",
            ),
            Fact("Safety factor at the means", number(summary["safety_factor"]), where),
            Fact(
                "Cycle-by-cycle life",
                "none" if outside > 0.5 else f"{number(life)} cycles",
                left_out if outside > 1e-6 else "if each cycle draws new amplitudes",
            ),
        ]


def _signed(index: float) -> str:
    return "minus infinity" if index == -np.inf else number(index, 4)


def _table(summary: dict[str, Any]) -> ResultTable:
    rows = [
        ("P1: the amplitudes are in the safe triangle", summary["p1"]),
        ("P2: they are in the larger triangle, where the model holds", summary["p2"]),
        ("P3: they are in the finite-life region between the two", summary["p3"]),
        ("Reliability index against the safe line", _signed(summary["safe_index"])),
        (
            "Linearised reliability index for the required life",
            _signed(summary["linearised_index"]),
        ),
        ("Life at the mean amplitudes (cycles)", summary["life_at_means"]),
    ]
    return ResultTable("Regions and indices", ("Quantity", "Value"), rows)
