"""The probability that any member fails: D(B·S)·t ≥ X·Δ, for factors that are shared or its own.

Wherever the members can be taken as one, it is a single integral over the stress factor. That
leaves unlike members, or those with a stress or a fatigue limit of their own, on a bent curve.

Given the shared factors, those fail independently. So one member's probability F(x, v) is found
on an even lattice of x, the logarithm of the stress that all share, against v, that of the time
over the shared life factor. The members' ln(1 − F) add up, and the shared factors are integrated
last. Each sum over spots or over an own factor is a convolution along x, so its cost hardly grows
with the number of members.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import ndimage, sparse, special

from fatiguekit.cancelling import stop_if_cancelled
from fatiguekit.check import Array, Values
from fatiguekit.errors import ConvergenceWarning, warn
from fatiguekit.numerics.log_factor import LogFactor, normal_score, sum_of
from fatiguekit.numerics.quadrature import Z_EDGES, composite_gauss, normal_rule
from fatiguekit.reliability.structure._profile import NO_DAMAGE, Profile

_ROWS_AT_ONCE = 500
_NO_FACTOR = LogFactor.gaussian(0, 0)
_STENCIL = np.arange(-3, 5)
_OTHERS = np.array([np.delete(_STENCIL, i) for i in range(_STENCIL.size)])
_LAGRANGE = np.array([np.poly(o) / np.prod(s - o) for s, o in zip(_STENCIL, _OTHERS, strict=True)])
_STEPS_PER_WIDTH = 10
_MOST_STEPS = 3000
_EXACT_SPOTS = 12
"""The number of the worst spots, whose jumps in damage are followed exactly."""
_REACH = np.array([-8.5, 8.5])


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
            return np.clip(_probability_on_lattice(self._for_lattice(log_scale), log_time), 0, 1)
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


class _Lattice(NamedTuple):
    """Evenly spaced points, between which values are interpolated by polynomials."""

    start: float
    step: float
    size: int

    @classmethod
    def over(cls, low: float, high: float, width: float) -> "_Lattice":
        """A lattice that resolves changes over `width`, with room for the stencil at its ends."""
        step = max(width / _STEPS_PER_WIDTH, (high - low) / _MOST_STEPS, 1e-9)
        if step > width / 2:
            warn(
                ConvergenceWarning,
                "The members' own scatter is very small compared with the other uncertainties, so "
                "the probability may be off by some per cent. Give the critical damage a larger "
                "CV, or none.",
                code="not-converged",
            )
        return cls(low - 12 * step, step, int((high - low) / step) + 26)

    @property
    def points(self) -> Array:
        return self.start + self.step * np.arange(self.size)

    def interpolation(self, at: Array) -> Values:
        """The sparse matrix from values on the lattice to values `at` other points."""
        place = np.clip((at - self.start) / self.step, 3, self.size - 5 - 1e-9)
        cell = place.astype(np.intp)
        weights = np.vander(place - cell, _STENCIL.size) @ _LAGRANGE.T
        starts = np.arange(at.size + 1) * _STENCIL.size
        entries = weights.ravel(), (cell[:, None] + _STENCIL).ravel(), starts
        return sparse.csr_array(entries, shape=(at.size, self.size))

    def shifted_sum(self, values: Array, shifts: Array, weights: Array) -> Array:
        """Σ weight · values(x + shift), at every x of the lattice."""
        first = np.floor(shifts.min() / self.step) - 4
        near = _Lattice(first * self.step, self.step, int(np.ptp(shifts) / self.step) + 12)
        kernel = weights @ near.interpolation(shifts)
        rows = np.clip(np.arange(self.size + near.size) + int(first), 0, self.size - 1)
        summed = ndimage.correlate1d(values[rows], kernel, axis=0, origin=-(near.size // 2))
        return np.asarray(summed[: self.size])


def _probability_on_lattice(system: System, log_time: Array) -> Array:
    """The probability that any member has failed after exp(`log_time`) services."""
    stop_if_cancelled()
    life = system.shared_life
    if life.is_fixed:
        return _given_shared_life(system, log_time - life.median)
    low, high = life.at(_REACH)
    width = max(system.own_life.width, 1e-3)
    high = min(high, life.median + 9 * life.width)
    times = _Lattice.over(log_time.min() - high, log_time.max() - low, width)
    failing = _given_shared_life(system, times.points)
    y, weight = _factor_rule(life, 4 * times.step)
    return np.array([weight @ (times.interpolation(at - y) @ failing) for at in log_time])


def _factor_rule(factor: LogFactor, panel: float, breaks: Values = ()) -> tuple[Array, Array]:
    """Values of a log factor and their weights, on panels that are no wider than `panel`."""
    if factor.is_fixed:
        return np.array([factor.median]), np.ones(1)
    low, high = factor.at(_REACH)
    even = np.linspace(low, high, min(int((high - low) / panel), _MOST_STEPS) + 2)
    z, weight = normal_rule(factor.z_of(np.append(even, breaks)), Z_EDGES[1:-1])
    return factor.at(z), weight


def _failing_by_life(system: System, stress: Array, v: Array) -> Array:
    """F of a member whose only own factor is on its life, by stress and v."""
    stop_if_cancelled()
    damage = system.profile(stress)[:, None]
    return np.asarray(special.ndtr(system.own_life.z_of(damage + v)) * (damage > NO_DAMAGE + 1))


def _log_survival(failing: Array) -> Array:
    return np.log1p(-np.clip(failing, 0, 1 - 1e-16))


def _given_shared_life(system: System, v: Array) -> Array:
    """The probability that any member has failed, at each v."""
    profile, own_life, order = system.profile, system.own_life, np.argsort(-system.spots)
    spots, counts = system.spots[order], system.counts[order]
    low, high = own_life.at(_REACH)
    shear = system.power * (system.shared_stress.median + spots[0])
    slope = profile.steepest(low - v.max() - shear, high - v.min()) + system.power
    life_width = own_life.width / slope  # the scatter of a member's life, as one of stress
    own = [] if system.own_stress.is_fixed else [system.own_stress]
    own += [] if system.limit is None else [system.limit]
    widths = [factor.width for factor in own]
    width = float(np.linalg.norm([life_width, *widths]))
    if own and profile.breaks.size:  # an own factor smooths a jump only over its own width
        width = min(widths)
    if system.limit is not None:
        width = min(width, max(own_life.width / system.power, width / 4))
    exact = 0 if own else spots.size if system.shared_stress.is_fixed else _EXACT_SPOTS
    jumps = np.subtract.outer(profile.breaks, spots[:exact]).ravel()
    u, weight = _factor_rule(system.shared_stress, max(width, 1e-4) / 2, jumps)
    surviving = np.zeros((u.size, v.size))
    chunks = exact * u.size * v.size // 10**6 + 1
    for chunk in np.array_split(np.arange(spots[:exact].size), chunks):
        logs = _log_survival(_failing_by_life(system, np.add.outer(spots[chunk], u).ravel(), v))
        surviving += np.tensordot(counts[chunk], logs.reshape(chunk.size, u.size, v.size), 1)
    if exact < spots.size:
        rest, rest_counts = spots[exact:], counts[exact:]
        reach = sum(np.abs(f.at(_REACH) - f.median).max() + abs(f.median) for f in own)
        # Far below the median of the shared stress, or of the worst spot, nothing is added.
        floor = max(u.min(), system.shared_stress.median - 9 * system.shared_stress.width)
        lowest = floor + max(rest[-1], rest[0] - 5) - min(reach, 9 * sum(widths) + 1)
        x = _Lattice.over(lowest, u.max() + rest[0] + reach, width)
        logs = _log_survival(_failing_on_lattice(system, x, v, life_width))
        summed = x.shifted_sum(logs, np.maximum(rest - rest[0], -5), rest_counts)
        surviving += np.minimum(x.interpolation(u + rest[0]) @ summed, 0)
    return np.asarray(weight @ -np.expm1(surviving))


def _failing_on_lattice(system: System, x: _Lattice, v: Array, life_width: float) -> Array:
    """F on the lattice, integrated over the member's own stress and fatigue limit."""
    if system.own_stress.is_fixed and system.limit is None:
        return _failing_by_life(system, x.points, v)
    # F is projected on the lattice from panels that end at its jumps, which so keep their place.
    first, last = x.points[[3, -5]]
    panels = min(int((last - first) / min(2 * x.step, max(life_width, 1e-4))), 2 * _MOST_STEPS)
    breaks = system.profile.breaks
    inside = breaks[(breaks > first) & (breaks < last)]
    nodes, weight = composite_gauss(5, np.union1d(np.linspace(first, last, panels + 2), inside))
    project = x.interpolation(nodes).T.multiply(weight / x.step).tocsr()

    def projected(at: Array) -> Array:
        found = project @ _failing_by_life(system, nodes, at)
        found[:8], found[-9:] = found[8], found[-10]
        return np.asarray(found)

    if system.limit is None:
        failing = projected(v)
    else:
        # A limit γ times the median acts as the stress over γ, with the time sheared by x^power.
        sheared = v + system.power * x.points[:, None]
        times = _Lattice.over(sheared.min(), sheared.max(), max(system.own_life.width, 1e-3))
        gamma, share = _factor_rule(system.limit, 4 * x.step)
        table = x.shifted_sum(projected(times.points), -gamma, share)
        failing = np.array(
            [times.interpolation(at) @ row for at, row in zip(sheared, table, strict=True)]
        )
    if not system.own_stress.is_fixed:
        failing = x.shifted_sum(failing, *_factor_rule(system.own_stress, 4 * x.step))
    return failing
