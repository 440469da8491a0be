"""Weibull against log-normal, at one operating point and along the curves.

The probability depends on stress, cycles and exponent only through the central safety factor n.
So there is one curve against n, and each exponent's curve against cycles is that one, shifted.
`ui/explorer` redraws all this in the browser; a test holds it to the numbers made here.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from fatiguekit.check import Array, Values
from fatiguekit.display import number
from fatiguekit.errors import RangeWarning, warn
from fatiguekit.messages import Setting
from fatiguekit.numerics.batch import Batch
from fatiguekit.reliability.distributions import FAMILIES
from fatiguekit.reliability.interference import (
    failure_bounds,
    failure_probability,
    required_safety_factor,
)
from fatiguekit.studies.context import Context
from fatiguekit.studies.explorer import thesis
from fatiguekit.studies.explorer.schema import ExplorerStudy, Pin
from fatiguekit.studies.result import Outcome
from fatiguekit.studies.sections.keys import warn_unused
from fatiguekit.studies.verdict import SMALLEST_SHOWN

_POINTS = 241


@dataclass(frozen=True)
class FailureCurves:
    """Failure probabilities by family, at `factors`. NaN stands for one below 1e-15."""

    factors: Array
    by_family: dict[str, Array]


@dataclass(frozen=True)
class Densities:
    """The densities of the damage and of the weakest critical damage, per unit of ln(damage).

    The area under `failing` is the failure probability.
    """

    x: Array
    damage: Array
    weakest: Array
    failing: Array


@dataclass(frozen=True, eq=False)
class ExplorerOutcome(Outcome):
    """The risk at the operating point, after `cycles`, and the curves. Mappings are by family."""

    study: ExplorerStudy
    cycles: float
    probability: dict[str, float]
    allowed_cycles: dict[str, float]
    curves: FailureCurves
    upper_bound: FailureCurves
    pinned: list[FailureCurves]
    as_programmed: FailureCurves
    densities: dict[str, Densities]


def compute(study: ExplorerStudy, context: Context) -> ExplorerOutcome:
    case = study.chosen_case()
    life = case.mean_life(study.exponent)
    probability, allowed = {}, {}
    for name, family in FAMILIES.items():
        pair = (
            family(mean=1 / study.safety_factor, cv=study.damage_cv),
            family(mean=1, cv=study.critical_cv),
        )
        probability[name] = failure_probability(*pair, study.members)
        allowed[name] = life / required_safety_factor(study.risk, *pair, study.members)
    if study.case != "own":
        warn_unused(study, "", ["own"], ("unless you set ", Setting("case", "own")))
    shortest = min(life / study.safety_factor, *allowed.values())
    if shortest < 1 and study.life_unit == "cycles":
        warn(
            RangeWarning,
            f"A life of {number(shortest)} cycles is under one cycle, where Miner's rule has no "
            "meaning. No life of this part has so small a risk.",
            code="under-one-cycle",
        )
    return ExplorerOutcome(
        study,
        cycles=life / study.safety_factor,
        probability=probability,
        allowed_cycles=allowed,
        curves=_curves(study),
        upper_bound=_curves(study, bound=True),
        pinned=[_curves(pin) for pin in study.pins],
        as_programmed=_curves(Pin.model_validate(thesis.AS_PROGRAMMED | {"exponent": 12.0})),
        densities={name: _densities(study, name, case.critical_mean) for name in FAMILIES},
    )


def _densities(study: ExplorerStudy, name: str, critical_mean: float) -> Densities:
    damage = FAMILIES[name](mean=critical_mean / study.safety_factor, cv=study.damage_cv)
    critical = FAMILIES[name](mean=critical_mean, cv=study.critical_cv)
    levels = special.log_ndtr(np.linspace(-7, 7, 71))
    ends = (damage, levels), (critical, levels / study.members)
    sides = [Batch.of("damage", of).quantile(-np.expm1(at), np.exp(at)) for of, at in ends]
    x = np.sort(np.concatenate(sides))
    with np.errstate(over="ignore", invalid="ignore"):
        log_survival = np.maximum(critical.logsf(x), -1e6)
        load = x * np.exp(damage.logpdf(x))
        weakest = (
            study.members * x * np.exp(critical.logpdf(x) + (study.members - 1) * log_survival)
        )
    return Densities(x, load, weakest, -load * np.expm1(study.members * log_survival))


def _curves(setting: ExplorerStudy | Pin, *, bound: bool = False) -> FailureCurves:
    """The probabilities, or their upper `bound`, on safety factors that crowd at the bend."""
    width = np.hypot(setting.damage_cv, setting.critical_cv) / 2
    ends = np.arcsinh(np.log([1e-3, 1e8]) / width)
    factors = np.exp(width * np.sinh(np.linspace(ends[0], ends[1], _POINTS)))
    by_family = {}
    for name, family in FAMILIES.items():
        given = (
            family(mean=1 / factors, cv=setting.damage_cv),
            family(mean=1, cv=setting.critical_cv),
            setting.members,
        )
        by_family[name] = blank_negligible(
            failure_bounds(*given)[1] if bound else failure_probability(*given)
        )
    return FailureCurves(factors, by_family)


def blank_negligible(probability: Values) -> Array:
    """The probabilities, with NaN in place of those too small to show."""
    return np.where(probability >= SMALLEST_SHOWN, probability, np.nan)
