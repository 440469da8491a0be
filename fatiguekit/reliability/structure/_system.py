"""The probability that any member fails: D(B·S)·t ≥ X·Δ, for factors that are shared or its own.

Wherever the members can be taken as one, it is a single integral over the stress factor. Otherwise
`_lattice` integrates over each member's own factors first.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import special

from fatiguekit.cancelling import stop_if_cancelled
from fatiguekit.check import Array, Values
from fatiguekit.numerics.log_factor import LogFactor, normal_score, sum_of
from fatiguekit.numerics.quadrature import Z_EDGES, normal_rule
from fatiguekit.reliability.structure import _lattice
from fatiguekit.reliability.structure._profile import NO_DAMAGE, Profile

_ROWS_AT_ONCE = 500
_NO_FACTOR = LogFactor.gaussian(0, 0)


@dataclass(frozen=True, eq=False)
class System:
    """A series system, with `counts` members at each of the stress factors exp(`spots`).

    With a random fatigue `limit`, the profile is `Profile.above_limit` at the median limit and this
    `power`, and `limit` is the factor of the limit over its median.
    """

    profile: Profile
    shared_stress: LogFactor
    own_stress: LogFactor
    shared_life: LogFactor
    own_life: LogFactor
    spots: Array
    counts: Array
    limit: LogFactor | None = None
    power: float = 0.0

    def probability(self, log_time: Array, log_scale: float = 0.0) -> Array:
        """The failure probability after exp(`log_time`) services, at exp(`log_scale`) × stress."""
        stop_if_cancelled()
        if self._equivalent_member is None:
            return np.clip(_lattice.probability(self._for_lattice(log_scale), log_time), 0, 1)
        return self._integrate_over_stress(log_time, np.full(log_time.shape, log_scale))

    def each_alone(self, log_time: float) -> Array:
        """The probability of one member at each spot."""
        one = replace(self, spots=np.zeros(1), counts=np.ones(1))
        if one._equivalent_member is not None:
            return one._integrate_over_stress(np.full(self.spots.size, log_time), self.spots)
        computed = np.unique(self.spots)
        if computed.size > 24:
            computed = computed[-1] - np.ptp(computed) * np.linspace(1, 0, 24) ** 2
        found = np.array([one.probability(np.array([log_time]), at)[0] for at in computed])
        z = np.interp(self.spots, computed, normal_score(found, 1 - found))
        return np.asarray(special.ndtr(z))

    @cached_property
    def _equivalent_member(self) -> tuple[LogFactor, LogFactor] | None:
        """The factors on stress and life of one member that fails as the whole does, if any."""
        members, top = self.counts.sum(), float(self.spots.max())
        if self.limit is not None:
            if members > 1 or not (self.shared_stress.is_fixed and self.own_stress.is_fixed):
                return None
            fixed_stress = self.shared_stress.median + self.own_stress.median
            return self.limit.shifted(fixed_stress + top, -1), self.shared_life + self.own_life
        if members == 1 or (self.own_stress.is_fixed and np.ptp(self.spots) == 0):
            stress, life = self.own_stress.shifted(top), self.own_life.least_of(members)
        elif self.own_life.is_fixed:
            negated = self.own_stress.shifted(0, -1).least_among(-self.spots, self.counts)
            stress, life = negated.shifted(0, -1), self.own_life
        elif slope := self.profile.slope:  # on a straight line a stress factor is one on life
            own = self.own_life + self.own_stress.shifted(0, -slope)
            stress, life = _NO_FACTOR, own.least_among(-slope * self.spots, self.counts)
        else:
            return None
        return sum_of([self.shared_stress, stress]), sum_of([self.shared_life, life])

    def _integrate_over_stress(self, log_time: Array, log_scale: Array) -> Array:
        """The equivalent member's failure probability, at each pair of a time and a scale."""
        assert self._equivalent_member is not None
        stress, life = self._equivalent_member
        if self.limit is not None:
            log_time = log_time + self.power * (log_scale + stress.median)
        found = np.empty(log_time.size)
        for start in range(0, found.size, _ROWS_AT_ONCE):
            rows = np.s_[start : start + _ROWS_AT_ONCE]
            time, scale = log_time[rows, None], log_scale[rows, None]
            z: Values = np.zeros(time.shape)
            weight: Values = 1.0
            if not stress.is_fixed:
                lives = life.at(Z_EDGES[: 1 if life.is_fixed else None])
                turns = self.profile.inverse(lives - time)
                breaks = np.broadcast_to(self.profile.breaks, (time.size, self.profile.breaks.size))
                z, weight = normal_rule(stress.z_of(np.hstack([turns, breaks]) - scale))
            damage = self.profile(stress.at(z) + scale)
            failing = special.ndtr(life.z_of(damage + time)) * (damage > NO_DAMAGE + 1)
            found[rows] = (weight * failing).sum(axis=1)
        return np.clip(np.where(found > 1e-290, found, 0), 0, 1)

    def _for_lattice(self, log_scale: float) -> "System":
        """The same system, with the scale and any fixed own stress taken into the shared one."""
        system = replace(self, shared_stress=self.shared_stress.shifted(log_scale))
        if self.own_stress.is_fixed:
            shared = system.shared_stress + self.own_stress
            system = replace(system, shared_stress=shared, own_stress=_NO_FACTOR)
        if self.counts.sum() == 1:  # all of a lone member's life factor is its own
            own = self.shared_life + self.own_life
            system = replace(system, shared_life=_NO_FACTOR, own_life=own)
        return system
