"""The risk of a part and its replacements over a service life.

An uncertain factor that is each part's own is integrated inside the renewal equation, and a shared
one outside it.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cache

import numpy as np

from fatiguekit.cancelling import stop_if_cancelled
from fatiguekit.check import Array
from fatiguekit.display import Displayable
from fatiguekit.errors import InputError, RangeWarning, warn
from fatiguekit.reliability.inspection._factors import Populations
from fatiguekit.reliability.inspection._in_order import terms_in_order
from fatiguekit.reliability.inspection._schedule import RenewalTerms, Schedule
from fatiguekit.reliability.inspection._single_crack import Detection, Inspector, Past

_NEGLIGIBLE = 1e-5


@dataclass(frozen=True, eq=False)
class InspectionRisk(Displayable):
    """The risk over a service life, of a part and all those that replace it.

    `probability` is that of fracture by each of `cycles`. `hazard` is per cycle, as the mean from
    each of `cycles` to the next. `repairs` is the chance of a repair at each of `inspections`.
    `interval` is None for an uneven schedule. `in_order` says whether the order of the load was
    followed, and `past_probability` how likely the part's past was, before it was known.

    Args:
        failure_probability, probability, repairs, past_probability: probabilities, no unit.
        expected_repairs: the mean number over the service, no unit.
        interval, inspections, cycles: in cycles.
        in_order: true or false.

    >>> import fatiguekit as fk
    >>> from fatiguekit.damage.cracks import ParisLaw, crack_growth
    >>> from fatiguekit.reliability.inspection import CrackedPart, detection_curve, inspection_risk
    >>> growth = crack_growth(ParisLaw(5e-13, 3, toughness=2000), fk.Cycles.from_amplitudes(50))
    >>> part = CrackedPart(growth, fk.lognormal(mean=0.5, cv=0.5))
    >>> inspection_risk(part, detection_curve(2, 5), 8e5, interval=3e5).inspections.tolist()
    [300000.0, 600000.0]
    """

    failure_probability: float
    expected_repairs: float
    interval: float | None
    inspections: Array = field(repr=False)
    repairs: Array = field(repr=False)
    cycles: Array = field(repr=False)
    probability: Array = field(repr=False)
    in_order: bool = field(default=False, kw_only=True, repr=False)
    past_probability: float = field(default=1.0, kw_only=True, repr=False)

    @property
    def hazard(self) -> Array:
        return mean_hazard(self.cycles, self.probability)


def mean_hazard(cycles: Array, probability: Array) -> Array:
    """The hazard from each of `cycles` to the next. It ends once under one in a billion survive."""
    lasting = probability < 1 - 1e-9
    return np.asarray(-np.diff(np.log1p(-probability[lasting])) / np.diff(cycles[lasting]))


class InspectedService:
    """Parts that serve until `end`, under one method of inspection."""

    def __init__(
        self, populations: Populations, past: Past | None, detection: Detection, end: float
    ) -> None:
        self.populations, self.past, self.end = populations, past, end
        self.start = past.age if past else 0.0
        span = max(end, 1e-30) / populations.life.value(0)
        self._inspector_at = cache(lambda i: Inspector(populations.at(i), detection, span, past))

    def risk(
        self, schedule: Schedule, *, at_every_age: bool = False, in_order: bool | None = None
    ) -> InspectionRisk:
        """The risk under a schedule, averaged over the uncertain factors and given the past.

        Factors too rare to bear on the risk at the last age, or `at_every_age`, are skipped.
        Unless `in_order` settles it, the load's order is followed where the schedule can feel it.
        """
        shared, own = self.populations.shared, self.populations.own
        if in_order is None:
            model = self.populations.growth._model
            clocks = model and model.load.clocks
            in_order = bool(clocks and clocks.drift > schedule.tolerated_drift)
        kept: dict[tuple[int, int], RenewalTerms] = {}
        repairs, probability = np.zeros(schedule.inspections.size), np.zeros(schedule.ages.size)
        of_past = least_risk = 0.0
        for weight, i, j in shared:
            mixture: RenewalTerms | None = None
            for share, di, dj in own:
                node, joint = (i + di, j + dj), weight * share
                mild = node[0] <= 0 <= node[1]
                if joint < _NEGLIGIBLE * (max(of_past / 10, least_risk) if mild else least_risk):
                    continue
                terms = kept.get(node) or self._terms(schedule, *node, in_order)
                if len(own) > 1 < len(shared):
                    kept[node] = terms
                of_past += joint * float(terms.past_probability)
                least_risk += joint * terms.first_broken[0 if at_every_age else -1]
                mixture = terms.added(share, mixture)
            if mixture is not None:
                renewals, broken = schedule.solve_renewal(mixture)
                repairs += weight * renewals
                probability += weight * broken
        of_past = _checked_past(of_past) if self.past else 1.0
        probability = np.minimum(np.maximum.accumulate(np.append(0, probability / of_past)), 1)
        return InspectionRisk(
            failure_probability=float(probability[-1]),
            expected_repairs=float(repairs.sum() / of_past),
            interval=schedule.interval and float(schedule.interval),
            inspections=schedule.inspections,
            repairs=repairs / of_past,
            cycles=np.append(schedule.start, schedule.ages),
            probability=probability,
            in_order=in_order,
            past_probability=of_past,
        )

    def _terms(self, schedule: Schedule, stress: int, life: int, in_order: bool) -> RenewalTerms:
        """The renewal terms at one index of the factor on stress, and one of that on life."""
        stop_if_cancelled()
        parts, speed = self.populations.at(stress), 1 / self.populations.life.value(life)
        if in_order and (zones := parts.growth._zones):
            return terms_in_order(zones, schedule, self._inspector_at(stress), speed)
        if self.past is None and not schedule.inspections.size and schedule.grid is None:
            none, broken = np.empty(0), parts.broken_by(speed * schedule.ages)
            return RenewalTerms(none, broken, np.ones(()), none, none)
        return schedule.terms(self._inspector_at(stress), speed)


def _checked_past(probability: float) -> float:
    """Return the probability of a part's past. Warn of a small one, and refuse a vanishing one."""
    finding = "By these inputs the part would have broken by now, or its crack been found"
    if probability < 1e-9:
        message = f"{finding}, all but surely. Check the past, the load and the growth."
        raise InputError(message, code="unlikely-past", key="past")
    if probability < 0.01:
        warn(
            RangeWarning,
            f"{finding}, more than 99 times in 100. Either they overstate the growth, or the "
            "inspections miss more than the detection curve says, and the risk is then far higher.",
            code="unlikely-past",
            key="past",
        )
    return probability
