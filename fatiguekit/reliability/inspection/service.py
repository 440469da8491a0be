"""The risk of a part and its replacements, integrated over the uncertainties.

A factor on stress makes a new curve of growth, with its own threshold and critical size. A factor
that is each part's own is integrated inside the renewal equation, and a shared one outside it.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import cache
from itertools import product
from typing import NamedTuple

import numpy as np

from fatiguekit.cancelling import stop_if_cancelled
from fatiguekit.check import Array, Distribution
from fatiguekit.damage.cracks import CrackGrowth
from fatiguekit.errors import InputError, RangeWarning, warn
from fatiguekit.reliability.distributions import lognormal
from fatiguekit.reliability.inspection._factor_rule import FactorRule, is_lognormal, log_moments
from fatiguekit.reliability.inspection._in_order import fates_in_order
from fatiguekit.reliability.inspection._schedule import Fates, Schedule
from fatiguekit.reliability.inspection._single_crack import Inspector, Known, Population

Detection = Callable[[Array], Array]
_NEGLIGIBLE = 1e-5


class Factor(NamedTuple):
    distribution: Distribution
    on_stress: bool
    shared: bool


class Past(NamedTuple):
    """The part is whole at `age`, and `detection` found nothing at its `inspections`."""

    detection: Detection
    inspections: Array
    age: float


class Risk(NamedTuple):
    """Given the past, whose probability was `evidence`."""

    repairs: Array
    probability: Array
    evidence: float
    in_order: bool


class Parts:
    """New parts, at each value of the uncertain factors."""

    def __init__(
        self, growth: CrackGrowth, size: Distribution, cv: float, factors: Sequence[Factor]
    ) -> None:
        self.growth, self._size, self._made = growth, size, dict[int, Population]()
        groups: dict[tuple[bool, bool], list[Distribution]] = defaultdict(list)
        for factor, on_stress, shared in factors:
            if not on_stress and not shared and is_lognormal(factor):
                # It is one more scatter of the growth constant.
                centre, spread = log_moments(factor)
                cv = float(np.sqrt((1 + cv**2) * np.exp(spread**2) - 1))
                factor = lognormal(mean=np.exp(centre), cv=0)
            groups[on_stress, shared].append(factor)
        self.cv = cv
        in_stress, in_life = self._smoothness() if factors else (1.0, 1.0)
        self.stress = FactorRule(groups[True, True], groups[True, False], in_stress)
        self.life = FactorRule(groups[False, True], groups[False, False], in_life)
        self.shared = _pairs(self.stress.shared, self.life.shared)
        self.own = _pairs(self.stress.own, self.life.own)

    def _smoothness(self) -> tuple[float, float]:
        """Over how much of ln(stress), and of ln(life), the parts' own scatter smooths the risk."""
        if self.growth._model is None:
            raise InputError("With uncertainties, growth must be what crack_growth gives.")
        law, of_size = self.growth._model.law, log_moments(self._size)[1]
        # Life goes about as a^(1 − b/2), and as ln a near b = 2.
        of_life = of_size * max(abs(law.exponent / 2 - 1), 0.15)
        in_life = max(np.hypot(np.sqrt(np.log1p(self.cv**2)), of_life / 2), 1e-9)
        in_stress = in_life / law.exponent
        return min(in_stress, of_size / 2 + 1e-9) if law.threshold_range else in_stress, in_life

    def at(self, place: int) -> Population:
        if place not in self._made:
            stress, growth = self.stress.value(place), self.growth
            if stress != 1 and growth._model is not None:
                growth = growth._model.growth(stress, growth)
            averaged = self.stress.spread > 0.05
            self._made[place] = Population(growth, self._size, self.cv, averaged=averaged)
        return self._made[place]


def _pairs(
    stress: list[tuple[float, int]], life: list[tuple[float, int]]
) -> list[tuple[float, int, int]]:
    """The likeliest first."""
    return sorted(((v * w, i, j) for (v, i), (w, j) in product(stress, life)), reverse=True)


class Service:
    """Parts that serve until `end`, under one method of inspection."""

    def __init__(self, parts: Parts, past: Past | None, detection: Detection, end: float) -> None:
        self.parts, self.past, self.end = parts, past, end
        self.start = past.age if past else 0.0
        span = max(end, 1e-30) / parts.life.value(0)

        @cache
        def inspectors(place: int) -> tuple[Inspector, Known | None]:
            known = past and Known(Inspector(parts.at(place), past.detection, span), *past[1:])
            return Inspector(parts.at(place), detection, span), known

        self._inspectors = inspectors

    def risk(
        self, schedule: Schedule, *, at_every_age: bool = False, in_order: bool | None = None
    ) -> Risk:
        """Factors too rare to bear on the risk at the last age, or `at_every_age`, are skipped.

        Unless `in_order` settles it, the load's order is followed where the schedule can feel it.
        """
        if in_order is None:
            model = self.parts.growth._model
            clocks = model and model.load.clocks
            in_order = bool(clocks and clocks.sway > schedule.tolerated_sway)
        kept: dict[tuple[int, int], Fates] = {}
        repairs, probability = np.zeros(schedule.inspections.size), np.zeros(schedule.ages.size)
        evidence = least_risk = 0.0
        for weight, i, j in self.parts.shared:
            mixed: Fates | None = None
            for share, di, dj in self.parts.own:
                place, joint = (i + di, j + dj), weight * share
                mild = place[0] <= 0 <= place[1]
                if joint < _NEGLIGIBLE * (max(evidence / 10, least_risk) if mild else least_risk):
                    continue
                fates = kept.get(place) or self._fates(schedule, *place, in_order)
                if len(self.parts.own) > 1 < len(self.parts.shared):
                    kept[place] = fates
                evidence += joint * float(fates.evidence)
                least_risk += joint * fates.first_broken[0 if at_every_age else -1]
                mixed = fates.added(share, mixed)
            if mixed is not None:
                births, broken = schedule.renewed(mixed)
                repairs += weight * births
                probability += weight * broken
        if self.past is None:
            return Risk(repairs, probability, 1.0, in_order)
        _judge(evidence)
        return Risk(repairs / evidence, probability / evidence, evidence, in_order)

    def _fates(self, schedule: Schedule, stress: int, life: int, in_order: bool) -> Fates:
        stop_if_cancelled()
        parts, pace = self.parts.at(stress), 1 / self.parts.life.value(life)
        if in_order and (zones := parts.growth._zones):
            return fates_in_order(zones, schedule, *self._inspectors(stress), pace)
        if self.past is None and not schedule.inspections.size and schedule.grid is None:
            none = np.empty(0)
            return Fates(none, parts.broken_by(pace * schedule.ages), np.ones(()), none, none)
        return schedule.fates(*self._inspectors(stress), pace)


def _judge(evidence: float) -> None:
    said = "By these inputs the part would have broken by now, or its crack been found"
    if evidence < 1e-9:
        raise InputError(f"{said}, all but surely. Check the past, the load and the growth.")
    if evidence < 0.01:
        warn(
            RangeWarning,
            f"{said}, more than 99 times in 100. Either they overstate the growth, or the "
            "inspections miss more than the detection curve says, and the risk is then far higher.",
        )
