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


@dataclass(frozen=True, eq=False)
class System:
    """Laws of logarithms. There are `counts` members at each of the stress factors exp(`spots`).

    With a random fatigue `limit`, the profile is `Profile.above_limit` at the median limit and this
    `power`, and the law is that of the limit over its median.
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
        """After exp(`log_time`) services, with every stress times exp(`log_scale`)."""
        stop_if_cancelled()
        if self._as_one is None:
            return np.clip(_lattice.probability(self._parts(log_scale), log_time), 0, 1)
        return self._over_stress(*self._as_one, log_time, np.full(log_time.shape, log_scale))

    def each_alone(self, log_time: float) -> Array:
        """The probability of one member at each spot."""
        one = replace(self, spots=np.zeros(1), counts=np.ones(1))
        if one._as_one is not None:
            return one._over_stress(*one._as_one, np.full(self.spots.size, log_time), self.spots)
        known = np.unique(self.spots)
        if known.size > 24:
            known = known[-1] - np.ptp(known) * np.linspace(1, 0, 24) ** 2
        found = np.array([one.probability(np.array([log_time]), at)[0] for at in known])
        return np.asarray(
            special.ndtr(np.interp(self.spots, known, normal_score(found, 1 - found)))
        )

    @cached_property
    def _as_one(self) -> tuple[LogFactor, LogFactor] | None:
        """The laws of stress and of life of a single member that fails as the whole does."""
        members, top = self.counts.sum(), float(self.spots.max())
        if self.limit is not None:
            if members > 1 or not (self.shared_stress.is_fixed and self.own_stress.is_fixed):
                return None
            return self.limit.shifted(
                self._fixed_stress + top, -1
            ), self.shared_life + self.own_life
        if members == 1 or (self.own_stress.is_fixed and np.ptp(self.spots) == 0):
            stress, life = self.own_stress.shifted(top), self.own_life.least_of(members)
        elif self.own_life.is_fixed:
            highest = (
                self.own_stress.shifted(0, -1).least_among(-self.spots, self.counts).shifted(0, -1)
            )
            stress, life = highest, self.own_life
        elif slope := self.profile.slope:  # on a straight line a stress factor is one on life
            own = self.own_life + self.own_stress.shifted(0, -slope)
            stress, life = (
                LogFactor.gaussian(0, 0),
                own.least_among(-slope * self.spots, self.counts),
            )
        else:
            return None
        return sum_of([self.shared_stress, stress]), sum_of([self.shared_life, life])

    @property
    def _fixed_stress(self) -> float:
        return self.shared_stress.median + self.own_stress.median

    def _over_stress(
        self, stress: LogFactor, life: LogFactor, log_time: Array, log_scale: Array
    ) -> Array:
        if self.limit is not None:
            log_time = log_time + self.power * (log_scale + stress.median)
        found = np.empty(log_time.size)
        for start in range(0, found.size, _ROWS_AT_ONCE):
            rows = np.s_[start : start + _ROWS_AT_ONCE]
            time, scale = log_time[rows, None], log_scale[rows, None]
            z: Values = np.zeros(time.shape)
            weight: Values = 1.0
            if not stress.is_fixed:
                turns = self.profile.inverse(
                    life.at(Z_EDGES[: 1 if life.is_fixed else None]) - time
                )
                breaks = np.broadcast_to(self.profile.breaks, (time.size, self.profile.breaks.size))
                z, weight = normal_rule(stress.z_of(np.hstack([turns, breaks]) - scale))
            damage = self.profile(stress.at(z) + scale)
            failing = special.ndtr(life.z_of(damage + time)) * (damage > NO_DAMAGE + 1)
            found[rows] = (weight * failing).sum(axis=1)
        return np.clip(np.where(found > 1e-290, found, 0), 0, 1)

    def _parts(self, log_scale: float) -> _lattice.Parts:
        shared, own = self.shared_stress.shifted(log_scale), self.own_stress
        if own.is_fixed:
            shared = shared.shifted(own.median)
        lives = self.shared_life, self.own_life
        if self.counts.sum() == 1:
            lives = LogFactor.gaussian(0, 0), self.shared_life + self.own_life
        return _lattice.Parts(
            self.profile,
            shared,
            None if own.is_fixed else own,
            *lives,
            self.spots,
            self.counts,
            self.limit,
            self.power,
        )
