"""The explorer's study: Weibull against log-normal, at one operating point and along the curves.

The probability depends on stress, cycles and exponent only through the central safety factor n.
So there is one curve against n, and each exponent's curve against cycles is that one, shifted.
`ui/explorer` redraws all this in the browser; a test holds it to the numbers made here.
"""

from dataclasses import dataclass
from functools import cache
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator
from scipy import special

from fatiguekit import limits
from fatiguekit._checks import Array, Distribution, Values
from fatiguekit.publications import lukens
from fatiguekit.reliability.distributions import FAMILIES
from fatiguekit.reliability.interference import (
    failure_bounds,
    failure_probability,
    required_safety_factor,
)
from fatiguekit.studies.base import Section, Study
from fatiguekit.studies.context import Context
from fatiguekit.studies.result import (
    FAMILY_NAME,
    SMALLEST_SHOWN,
    Fact,
    Findings,
    chance,
    number,
    odds,
)

BOUNDS = {
    "damage_cv": (0.02, 2.0),
    "critical_cv": (0.02, 2.0),
    "exponent": (1.0, 60.0),
    "safety_factor": (0.1, 1e4),
    "members": (1, 10_000),
    "risk": (1e-12, 0.5),
}
_POINTS = 241

CV = Annotated[float, Field(ge=BOUNDS["damage_cv"][0], le=BOUNDS["damage_cv"][1])]
Exponent = Annotated[float, Field(ge=BOUNDS["exponent"][0], le=BOUNDS["exponent"][1])]
Members = Annotated[int, Field(ge=BOUNDS["members"][0], le=BOUNDS["members"][1])]
Lifetime = Annotated[float, Field(ge=1e-100, le=1e200)]


class Case(Section):
    """A load and a material: the cycles to a Miner sum of one, at each S-N exponent."""

    critical_mean: Annotated[float, Field(ge=1e-6, le=1e6)]
    exponents: Annotated[list[Exponent], Field(min_length=2, max_length=400)]
    cycles: list[Lifetime]

    @model_validator(mode="after")
    def _is_a_table(self) -> Self:
        if len(self.cycles) != len(self.exponents) or np.any(np.diff(self.exponents) <= 0):
            raise ValueError("exponents must rise, and cycles must have one value for each.")
        return self

    def mean_life(self, exponent: float) -> float:
        """The cycles at which the mean damage reaches the mean critical damage, so that n = 1."""
        return self.critical_mean * float(
            np.exp(np.interp(exponent, self.exponents, np.log(self.cycles)))
        )


@cache
def thesis_case(name: str) -> Case:
    if name == "printed":
        exponents = list(lukens.EXPONENTS)
        cycles = [lukens.CYCLES / damage for damage in lukens.PRINTED_DAMAGE]
    else:
        exponents = [tenths / 10 for tenths in range(30, 201)]
        cycles = [lukens.SPECTRUM.peak_rate_hz / lukens.long_run_damage_rate(e) for e in exponents]
    return Case(critical_mean=lukens.CRITICAL_MEAN, exponents=exponents, cycles=cycles)


class Pin(Section):
    """Settings whose curves stay on the plots for comparison."""

    damage_cv: CV
    critical_cv: CV
    exponent: Exponent
    members: Members


@dataclass(frozen=True)
class Curves:
    """Failure probabilities by family, at `factors`. NaN stands for one below 1e-15."""

    factors: Array
    exact: dict[str, Array]


@dataclass(frozen=True)
class Densities:
    """Per unit of ln(damage). The area under `failing` is the failure probability."""

    x: Array
    damage: Array
    weakest: Array
    failing: Array


@dataclass(frozen=True)
class View:
    curves: Curves
    upper_bound: Curves
    pinned: list[Curves]
    as_programmed: Curves
    densities: dict[str, Densities]


class ExplorerStudy(Study):
    kind: Literal["explorer"] = "explorer"
    case: Literal["1983", "printed", "own"] = "1983"
    damage_cv: CV = lukens.DAMAGE_CV
    critical_cv: CV = round(lukens.CRITICAL_CV, 7)
    exponent: Exponent = 12.0
    safety_factor: Annotated[
        float, Field(ge=BOUNDS["safety_factor"][0], le=BOUNDS["safety_factor"][1])
    ] = 10.0
    members: Members = 1
    risk: Annotated[float, Field(ge=BOUNDS["risk"][0], le=BOUNDS["risk"][1])] = 1e-3
    log_probability: bool = True
    exponent_family: bool = False
    upper_bound: bool = False
    pins: Annotated[list[Pin], Field(max_length=limits.PINS)] = Field(default_factory=list)
    own: Case | None = None

    @model_validator(mode="after")
    def _exponents_are_in_the_case(self) -> Self:
        low, *_, high = self.chosen_case().exponents
        used = [self.exponent, *(pin.exponent for pin in self.pins)]
        if min(used) < low or max(used) > high:
            raise ValueError(
                f"exponent must be from {low:g} to {high:g} in the case {self.case!r}."
            )
        return self

    def chosen_case(self) -> Case:
        if self.case != "own":
            return thesis_case(self.case)
        if self.own is None:
            raise ValueError('case = "own" needs the table [own].')
        return self.own

    def compute(self, context: Context) -> Findings:
        case = self.chosen_case()
        life = case.mean_life(self.exponent)
        probability, allowed = {}, {}
        for name, family in FAMILIES.items():
            pair = (
                family(mean=1 / self.safety_factor, cv=self.damage_cv),
                family(mean=1, cv=self.critical_cv),
            )
            probability[name] = failure_probability(*pair, self.members)
            allowed[name] = life / required_safety_factor(self.risk, *pair, self.members)
        slip = Pin(
            damage_cv=lukens.DAMAGE_CV,
            critical_cv=lukens.CRITICAL_CV_AS_PROGRAMMED,
            exponent=12.0,
            members=1,
        )
        view = View(
            curves=_curves(self),
            upper_bound=_curves(self, bound=True),
            pinned=[_curves(pin) for pin in self.pins],
            as_programmed=_curves(slip),
            densities={name: self._densities(name, case.critical_mean) for name in FAMILIES},
        )
        cycles = life / self.safety_factor
        return Findings(
            summary={
                "cycles": cycles,
                "failure_probability": probability,
                "allowed_cycles": allowed,
            },
            facts=_facts(probability, allowed, cycles, self.risk),
            assumptions=[
                "The damage and the critical damage are independent, and both Weibull or both "
                "log-normal, matched on mean and CV.",
                "All members share one damage. Each has its own critical damage, and the first "
                "to fail fails the structure.",
                "The S-N coefficient is held while the exponent changes.",
            ],
            detail=view,
        )

    def _densities(self, name: str, critical_mean: float) -> Densities:
        damage = FAMILIES[name](mean=critical_mean / self.safety_factor, cv=self.damage_cv)
        critical = FAMILIES[name](mean=critical_mean, cv=self.critical_cv)
        levels = special.log_ndtr(np.linspace(-7, 7, 71))
        x = np.sort(
            np.append(_quantile(damage, levels), _quantile(critical, levels / self.members))
        )
        with np.errstate(over="ignore", invalid="ignore"):
            log_survival = np.maximum(critical.logsf(x), -1e6)
            load = x * np.exp(damage.logpdf(x))
            weakest = (
                self.members * x * np.exp(critical.logpdf(x) + (self.members - 1) * log_survival)
            )
        return Densities(x, load, weakest, -load * np.expm1(self.members * log_survival))


def _quantile(distribution: Distribution, log_survival: Array) -> Values:
    """From whichever tail keeps its digits."""
    low, high = distribution.ppf(-np.expm1(log_survival)), distribution.isf(np.exp(log_survival))
    return np.where(log_survival > -1, low, high)


def _curves(setting: ExplorerStudy | Pin, *, bound: bool = False) -> Curves:
    """On safety factors from 1e-3 to 1e8, packed where the curve bends."""
    width = np.hypot(setting.damage_cv, setting.critical_cv) / 2
    ends = np.arcsinh(np.log([1e-3, 1e8]) / width)
    factors = np.exp(width * np.sinh(np.linspace(ends[0], ends[1], _POINTS)))
    exact = {}
    for name, family in FAMILIES.items():
        given = (
            family(mean=1 / factors, cv=setting.damage_cv),
            family(mean=1, cv=setting.critical_cv),
            setting.members,
        )
        exact[name] = shown(failure_bounds(*given)[1] if bound else failure_probability(*given))
    return Curves(factors, exact)


def shown(probability: Values) -> Array:
    return np.where(probability >= SMALLEST_SHOWN, probability, np.nan)


def _facts(
    probability: dict[str, float], allowed: dict[str, float], cycles: float, risk: float
) -> list[Fact]:
    facts = [
        Fact(
            f"Chance of failure, {FAMILY_NAME[name]}",
            chance(p)[0],
            f"{chance(p)[1]}, by {number(cycles)} cycles",
        )
        for name, p in probability.items()
    ]
    least, most = sorted(probability.values())
    gloomier = FAMILY_NAME[max(probability, key=probability.__getitem__)]
    if most < SMALLEST_SHOWN:
        ratio = "–", "both are negligible"
    elif most < 1.005 * least:
        ratio = "1 ×", "the two agree here"
    else:
        size = number(most / max(least, SMALLEST_SHOWN))
        ratio = (
            f"{'over ' if least < SMALLEST_SHOWN else ''}{size} ×",
            f"{gloomier} gives the higher",
        )
    return [
        *facts,
        Fact("Ratio of the two", *ratio),
        *(
            Fact(
                f"Life allowed, {FAMILY_NAME[name]}",
                number(life),
                f"cycles, at a risk of {odds(risk)}",
            )
            for name, life in allowed.items()
        ),
    ]
