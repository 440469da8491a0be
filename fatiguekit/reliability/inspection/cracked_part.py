"""A part with a random crack, what is uncertain about its load, and what is known of its past."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from fatiguekit import check, limits
from fatiguekit.cancelling import stop_if_cancelled
from fatiguekit.check import Array, Distribution, Values
from fatiguekit.damage.crack_load import warn_if_peak_is_low
from fatiguekit.damage.cracks import CrackGrowth
from fatiguekit.display import Displayable
from fatiguekit.errors import InputError
from fatiguekit.loads.spectrum import Spectrum
from fatiguekit.messages import Key, Wording
from fatiguekit.reliability.inspection._factors import Populations
from fatiguekit.reliability.inspection._schedule import Schedule
from fatiguekit.reliability.inspection._single_crack import Detection, Past
from fatiguekit.reliability.inspection.service import InspectedService
from fatiguekit.reliability.uncertainty import Uncertainty


@dataclass(frozen=True, eq=False)
class CrackedPart(Displayable):
    """A part whose crack has a random `initial_size`, a frozen `scipy.stats` distribution.

    Its growth constant is log-normal with CV `coefficient_cv`, about the median that `growth` was
    made with. Each part keeps its own constant for life.

    Each of the `uncertainties` multiplies every stress, the peak stress too, or divides the rate
    of growth. It is log-normal unless it names its family, and a shared one is common to a part
    and all its replacements. `stress_factor` is one more that is shared, of any distribution.

    Args:
        growth: from `crack_growth`.
        initial_size: a distribution, in the law's unit of length.
        coefficient_cv: no unit.
        uncertainties, stress_factor: each an Uncertainty, and a distribution; no unit.

    >>> import fatiguekit as fk
    >>> from fatiguekit.damage.cracks import ParisLaw, crack_growth
    >>> growth = crack_growth(ParisLaw(5e-13, 3, toughness=2000), fk.Cycles.from_amplitudes(50))
    >>> part = CrackedPart(growth, fk.lognormal(mean=0.5, cv=0.5))
    >>> round(part.failure_probability(8e5), 2)
    0.14
    """

    growth: CrackGrowth
    initial_size: Distribution
    coefficient_cv: float = 0.0
    uncertainties: Sequence[Uncertainty] = field(default=(), kw_only=True)
    stress_factor: Distribution | None = field(default=None, kw_only=True)
    _past: Past | None = field(default=None, kw_only=True, repr=False)

    def __post_init__(self) -> None:
        check.scalar("coefficient_cv", check.between("coefficient_cv", self.coefficient_cv, 0, 3))
        if not hasattr(self.initial_size, "isf"):
            rule = " must be a distribution: lognormal(mean=..., cv=...)."
            raise InputError(Key("initial_size"), rule, code="wrong-type")
        self.growth._checked_size(check.one_positive("initial_size", self.initial_size.median()))
        if not isinstance(self.uncertainties, Sequence):
            raise InputError(Key("uncertainties"), " must be a list.", code="wrong-type")
        for each in self.uncertainties:
            check.instance("Each of the uncertainties", each, Uncertainty)
        if (factor := self.stress_factor) is not None:
            if not hasattr(factor, "pdf") or not hasattr(factor, "dist"):
                rule = " must be a frozen, continuous distribution."
                raise InputError(Key("stress_factor"), rule, code="wrong-type")
            check.one_positive("The median of stress_factor", factor.median())
            if factor.cdf(0) > 1e-3:
                rule = " must be positive, but is often below zero."
                raise InputError(Key("stress_factor"), rule, code="out-of-range")

    @property
    def age(self) -> float:
        """The cycles that the part is known to have survived."""
        return self._past.age if self._past else 0.0

    def with_nothing_found(
        self, detection: Detection, times: ArrayLike, age: float | None = None
    ) -> Self:
        """The part, given that inspections at `times` found nothing and that it is whole at `age`.

        `age` is by default that of the last inspection. Probabilities are then those of fracture
        after it, by Bayes' rule. Shared uncertainties are updated for the replacements too.

        Args:
            detection: the probability of detection against size, as from `detection_curve`.
            times, age: from new, in cycles.

        >>> import fatiguekit as fk
        >>> from fatiguekit.reliability.inspection import detection_curve
        >>> from fatiguekit.damage.cracks import ParisLaw, crack_growth
        >>> growth = crack_growth(ParisLaw(5e-13, 3, toughness=2000), fk.Cycles.from_amplitudes(50))
        >>> part = CrackedPart(growth, fk.lognormal(mean=0.5, cv=0.5))
        >>> round(part.with_nothing_found(detection_curve(2, 5), [4e5]).failure_probability(8e5), 2)
        0.03
        """
        when = rising_times(times, limits.INSPECTIONS, "Past inspections", "Leave the first out.")
        if age is None and not when.size:
            raise InputError("Give ", Key("times"), " or ", Key("age"), ".", code="missing-key")
        now = float(when[-1]) if age is None else check.one_positive("age", age)
        check.require("times", when, when <= now, f"no later than the age, {now:g}")
        if self._past is not None:
            message = "This part has a past already. Give all its inspections in one call."
            raise InputError(message, code="conflicting-keys", key="times")
        updated = replace(self, _past=Past(detection, when, now))
        updated.__dict__["_populations"] = self._populations  # they are costly, and the same
        return updated

    def failure_probability(self, cycles: ArrayLike, least_life: float = 0.0) -> Values:
        """The probability of fracture within `cycles` from new, with no further inspection.

        `least_life` is added to every life. That is the shortcut by which Lukens proposed to
        allow for inspection; it needs `inspection_risk` to say how much to add.

        Args:
            cycles, least_life: in cycles.

        >>> import fatiguekit as fk
        >>> from fatiguekit.damage.cracks import ParisLaw, crack_growth
        >>> growth = crack_growth(ParisLaw(5e-13, 3, toughness=2000), fk.Cycles.from_amplitudes(50))
        >>> part = CrackedPart(growth, fk.lognormal(mean=0.5, cv=0.5))
        >>> round(part.failure_probability(8e5), 2)
        0.14
        """
        served = check.non_negative("cycles", cycles)
        self._warn_if_peak_is_low(float(served.max(initial=0)))
        shift = check.one_non_negative("least_life", least_life)
        return check.plain(self._broken_by(served - shift))

    def _broken_by(self, age: Array, in_order: bool | None = None) -> Array:
        """`failure_probability` without its checks. See `InspectedService.risk` for `in_order`."""
        stop_if_cancelled()
        broken, due = np.zeros(age.shape), age > self.age if self._past else age >= 0
        ages, which = np.unique(np.maximum(age[due], 1e-200), return_inverse=True)
        if ages.size:
            service = InspectedService(
                self._populations, self._past, np.zeros_like, float(ages[-1])
            )
            schedule = Schedule(self.age, np.empty(0), ages)
            risk = service.risk(schedule, at_every_age=True, in_order=in_order)
            broken[due] = risk.probability[1:][which]
        return broken

    def _warn_if_peak_is_low(self, cycles: float) -> None:
        load = self.growth._model and self.growth._model.load
        if load and isinstance(load.load, Spectrum) and cycles > self.age:
            warn_if_peak_is_low(load.peak_stress, load.load, load.mean, cycles - self.age)

    @cached_property
    def _populations(self) -> Populations:
        return Populations(
            self.growth,
            self.initial_size,
            self.coefficient_cv,
            self.uncertainties,
            self.stress_factor,
        )


def rising_times(times: ArrayLike, most: int, what: str, remedy: Wording) -> Array:
    """Check that times of inspections are positive, rise, and number `most` or fewer."""
    when = check.vector("times", check.positive("times", times))
    check.require("times", when, np.diff(when, prepend=0) > 0, "above the one before it")
    limits.refuse_above(most, when.size, what, remedy)
    return when
