"""The keys of an explorer study."""

from functools import cache, partial
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from fatiguekit import limits
from fatiguekit.errors import InputError
from fatiguekit.messages import Key, Option
from fatiguekit.studies.explorer import thesis
from fatiguekit.studies.keys import keys_of
from fatiguekit.studies.schema import Section, Study, Unit, declare

CV = Annotated[float, Field(ge=0.005, le=5.0)]
Exponent = Annotated[float, Field(ge=1.0, le=60.0)]
Members = Annotated[int, Field(ge=1, le=1_000_000)]
SAFETY_FACTOR_SLIDER = (0.1, 1e4, 0.02)


class ExplorerCase(Section):
    """A load and a material: the cycles to a Miner sum of one, at each S-N exponent."""

    critical_mean: Annotated[float, Field(ge=1e-6, le=1e6)] = declare(
        "Mean critical damage", "The mean Miner sum at failure, Δ."
    )
    exponents: Annotated[list[Exponent], Field(min_length=2, max_length=400)] = declare(
        "S-N exponents", "In rising order. The study's exponent must lie within them."
    )
    cycles: list[Annotated[float, Field(ge=1e-100, le=1e200)]] = declare(
        "Lives", "The cycles to a Miner sum of one, at each of the exponents.", unit="{own.unit}"
    )
    unit: Unit | None = declare(
        "Unit of life",
        "Such as years; cycles by default. It only labels the lives: nothing is converted, and the "
        "keys of the JSON stay cycles and allowed_cycles.",
        None,
    )

    @model_validator(mode="after")
    def _has_a_life_for_each_exponent(self) -> Self:
        if len(self.cycles) != len(self.exponents) or np.any(np.diff(self.exponents) <= 0):
            rule = " must rise, and ", Key("cycles"), " must have one value for each."
            raise InputError(Key("exponents"), rule, code="wrong-shape")
        return self

    def mean_life(self, exponent: float) -> float:
        """The cycles at which the mean damage reaches the mean critical damage, so that n = 1."""
        log_cycles = np.interp(exponent, self.exponents, np.log(self.cycles))
        return self.critical_mean * float(np.exp(log_cycles))


@cache
def thesis_case(name: str) -> ExplorerCase:
    """The thesis's case: with its "printed" damages, or else with the long-run ones."""
    if name == "printed":
        exponents = list(thesis.EXPONENTS)
        cycles = [thesis.CYCLES / damage for damage in thesis.PRINTED_DAMAGE]
    else:
        exponents = [tenths / 10 for tenths in range(30, 201)]
        cycles = [thesis.SPECTRUM.peak_rate_hz / thesis.long_run_damage_rate(e) for e in exponents]
    return ExplorerCase(critical_mean=thesis.CRITICAL_MEAN, exponents=exponents, cycles=cycles)


# The keys that a pin shares with the study, where they also have a default.
_cv = partial(declare, usual=(0.02, 2.0, 0.01))
_damage_cv = partial(_cv, "CV of the damage", "The standard deviation of D over its mean.")
_critical_cv = partial(_cv, "CV of the critical damage", "Scatter of the Miner sum at failure, Δ.")
_exponent = partial(declare, "S-N exponent β", "Life is proportional to stress to the power −β.")
_members = partial(declare, "Members", "Parts under the same load, in a series system.")


class Pin(Section):
    """Settings whose curves stay on the plots for comparison."""

    damage_cv: CV = _damage_cv()
    critical_cv: CV = _critical_cv()
    exponent: Exponent = _exponent()
    members: Members = _members()


class ExplorerStudy(Study):
    """One operating point of a case. Each key with a usual range has a slider."""

    kind: Literal["explorer"] = "explorer"
    case: Literal["1983", "printed", "own"] = declare(
        "Case",
        "The thesis's load and curve at their long-run damage (1983, for exponents from 3 to 20) "
        "or as printed (from 12 to 14), or your own.",
        "1983",
    )
    damage_cv: CV = _damage_cv(thesis.DAMAGE_CV)
    critical_cv: CV = _critical_cv(round(thesis.CRITICAL_CV, 7))
    exponent: Exponent = _exponent(12.0, usual=(3.0, 20.0, 0.1))
    safety_factor: Annotated[float, Field(ge=1e-3, le=1e8)] = declare(
        "Central safety factor",
        "Mean Δ over mean D: the operating point.",
        10.0,
        usual=SAFETY_FACTOR_SLIDER,
        log=True,
    )
    members: Members = _members(1, usual=(1, 10_000, 0.02), log=True)
    risk: Annotated[float, Field(ge=1e-12, le=0.5)] = declare(
        "Target probability",
        "The allowable life is found for this probability of failure.",
        1e-3,
        usual=(1e-9, 0.1, 0.1),
        log=True,
    )
    log_probability: bool = declare(
        "Log probability", "Shows the tails, where the models diverge.", True
    )
    exponent_family: bool = declare(
        "Family of β = 12 to 14", "Adds the thesis's five life curves.", False
    )
    upper_bound: bool = declare(
        "Upper bound", "Adds the number of members times one member's probability.", False
    )
    pins: Annotated[list[Pin], Field(max_length=limits.PINS)] = declare(
        "Pins", f"Up to {limits.PINS} settings whose curves stay on the plots for comparison.", []
    )
    own: ExplorerCase | None = declare("Own case", "It is used only if the case is own.", None)

    @model_validator(mode="after")
    def _exponents_are_in_the_case(self) -> Self:
        low, *_, high = self.chosen_case().exponents
        used = [self.exponent, *(pin.exponent for pin in self.pins)]
        if min(used) < low or max(used) > high:
            rule = f" must be from {low:g} to {high:g} in the case ", Option("case", self.case), "."
            raise InputError(Key("exponent"), rule, code="out-of-range")
        return self

    @property
    def life_unit(self) -> str:
        return self.chosen_case().unit or "cycles"

    def chosen_case(self) -> ExplorerCase:
        if self.case != "own":
            return thesis_case(self.case)
        if self.own is None:
            need = " is missing, and the case ", Option("case", "own"), " needs it."
            raise InputError(Key("own"), need, code="missing-key")
        return self.own


def _hard_bounds(key: str) -> tuple[float, float]:
    rules = ExplorerStudy.model_fields[key].metadata
    low, high = (getattr(r, end) for end in ("ge", "le") for r in rules if hasattr(r, end))
    return low, high


BOUNDS = {
    key: _hard_bounds(key) for key, info in keys_of(ExplorerStudy).items() if info.declared.usual
}
"""The hard limits of each slider's key. A typed value may pass the slider's ends, up to these."""
