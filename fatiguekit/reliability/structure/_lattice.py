"""Unlike members, or members with a stress or a fatigue limit of their own, on a curve that bends.

Given the shared factors, members fail independently. So one member's probability F(x, v) is found
on an even lattice of x, the logarithm of the stress that all share, against v, that of the time
over the shared life factor. The members' ln(1 − F) add up, and the shared factors are integrated
last. Each sum over spots or over an own factor is a convolution along x, so its cost hardly grows
with the number of members.
"""

from typing import NamedTuple

import numpy as np
from scipy import ndimage, sparse, special

from fatiguekit.cancelling import stop_if_cancelled
from fatiguekit.check import Array, Values
from fatiguekit.errors import ConvergenceWarning, warn
from fatiguekit.numerics.log_factor import LogFactor
from fatiguekit.numerics.quadrature import Z_EDGES, composite_gauss, normal_rule
from fatiguekit.reliability.structure._profile import NO_DAMAGE, Profile

_STENCIL = np.arange(-3, 5)
_OTHERS = np.array([np.delete(_STENCIL, i) for i in range(_STENCIL.size)])
_LAGRANGE = np.array([np.poly(o) / np.prod(s - o) for s, o in zip(_STENCIL, _OTHERS, strict=True)])
_STEPS_A_WIDTH = 10
_LONGEST = 3000
_TAKEN_APART = 12
"""The worst spots, whose jumps in damage are followed exactly."""
_REACH = np.array([-8.5, 8.5])


class Parts(NamedTuple):
    """As in `System`, with None for an own stress that does not scatter."""

    profile: Profile
    shared_stress: LogFactor
    own_stress: LogFactor | None
    shared_life: LogFactor
    own_life: LogFactor
    spots: Array
    counts: Array
    limit: LogFactor | None
    power: float


class Lattice(NamedTuple):
    start: float
    step: float
    size: int

    @classmethod
    def over(cls, low: float, high: float, width: float) -> "Lattice":
        """Fine enough for what changes over `width`, with room for the stencil at both ends."""
        step = max(width / _STEPS_A_WIDTH, (high - low) / _LONGEST, 1e-9)
        if step > width / 2:
            warn(
                ConvergenceWarning,
                "The members' own scatter is very small compared with the other uncertainties, so "
                "the probability may be off by some per cent. Give the critical damage a larger "
                "CV, or none.",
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
        near = Lattice(first * self.step, self.step, int(np.ptp(shifts) / self.step) + 12)
        kernel = weights @ near.interpolation(shifts)
        rows = np.clip(np.arange(self.size + near.size) + int(first), 0, self.size - 1)
        summed = ndimage.correlate1d(values[rows], kernel, axis=0, origin=-(near.size // 2))
        return np.asarray(summed[: self.size])


def probability(parts: Parts, log_time: Array) -> Array:
    stop_if_cancelled()
    life = parts.shared_life
    if life.is_fixed:
        return _given_shared_life(parts, log_time - life.median)
    low, high = life.at(_REACH)
    width = max(parts.own_life.width, 1e-3)
    times = Lattice.over(
        log_time.min() - min(high, life.median + 9 * life.width), log_time.max() - low, width
    )
    failing = _given_shared_life(parts, times.points)
    y, weight = _rule(life, 4 * times.step)
    return np.array([weight @ (times.interpolation(at - y) @ failing) for at in log_time])


def _rule(law: LogFactor, panel: float, breaks: Values = ()) -> tuple[Array, Array]:
    """Values of a law and their weights, on panels that are no wider than `panel`."""
    if law.is_fixed:
        return np.array([law.median]), np.ones(1)
    low, high = law.at(_REACH)
    even = np.linspace(low, high, min(int((high - low) / panel), _LONGEST) + 2)
    z, weight = normal_rule(law.z_of(np.append(even, breaks)), Z_EDGES[1:-1])
    return law.at(z), weight


def _failing(parts: Parts, stress: Array, v: Array) -> Array:
    """F of a member whose only own factor is on its life, by stress and v."""
    stop_if_cancelled()
    damage = parts.profile(stress)[:, None]
    return np.asarray(special.ndtr(parts.own_life.z_of(damage + v)) * (damage > NO_DAMAGE + 1))


def _log_survival(failing: Array) -> Array:
    return np.log1p(-np.clip(failing, 0, 1 - 1e-16))


def _given_shared_life(parts: Parts, v: Array) -> Array:
    profile, own_life, order = parts.profile, parts.own_life, np.argsort(-parts.spots)
    spots, counts = parts.spots[order], parts.counts[order]
    low, high = own_life.at(_REACH)
    shear = parts.power * (parts.shared_stress.median + spots[0])
    sharp = own_life.width / (profile.steepest(low - v.max() - shear, high - v.min()) + parts.power)
    own = [law.width for law in (parts.own_stress, parts.limit) if law is not None]
    # An own factor smooths the profile's jumps, but only over its own width.
    width = min(own) if own and profile.breaks.size else float(np.linalg.norm([sharp, *own]))
    if parts.limit is not None:
        width = min(width, max(own_life.width / parts.power, width / 4))
    apart = 0 if own else _TAKEN_APART if not parts.shared_stress.is_fixed else spots.size
    jumps = np.subtract.outer(profile.breaks, spots[:apart]).ravel()
    u, weight = _rule(
        parts.shared_stress, max(width, 1e-4) / 2, () if apart > _TAKEN_APART else jumps
    )
    surviving = np.zeros((u.size, v.size))
    for chunk in np.array_split(
        np.arange(spots[:apart].size), apart * u.size * v.size // 10**6 + 1
    ):
        logs = _log_survival(_failing(parts, np.add.outer(spots[chunk], u).ravel(), v))
        surviving += np.tensordot(counts[chunk], logs.reshape(chunk.size, u.size, v.size), 1)
    if apart < spots.size:
        rest, many = spots[apart:], counts[apart:]
        reach = sum(
            np.abs(law.at(_REACH) - law.median).max() + abs(law.median)
            for law in (parts.own_stress, parts.limit)
            if law is not None
        )
        # Far below the median of the shared stress, or of the worst spot, nothing is added.
        floor = max(u.min(), parts.shared_stress.median - 9 * parts.shared_stress.width)
        x = Lattice.over(
            floor + max(rest[-1], rest[0] - 5) - min(reach, 9 * sum(own) + 1),
            u.max() + rest[0] + reach,
            width,
        )
        logs = _log_survival(_one_member(parts, x, v, sharp))
        summed = x.shifted_sum(logs, np.maximum(rest - rest[0], -5), many)
        surviving += np.minimum(x.interpolation(u + rest[0]) @ summed, 0)
    return np.asarray(weight @ -np.expm1(surviving))


def _one_member(parts: Parts, x: Lattice, v: Array, sharp: float) -> Array:
    """F on the lattice, integrated over the member's own stress and fatigue limit."""
    if parts.own_stress is None and parts.limit is None:
        return _failing(parts, x.points, v)
    # F is projected on the lattice from panels that end at its jumps, which so keep their place.
    first, last = x.points[[3, -5]]
    panels = min(int((last - first) / min(2 * x.step, max(sharp, 1e-4))), 2 * _LONGEST)
    breaks = parts.profile.breaks
    edges = np.union1d(
        np.linspace(first, last, panels + 2), breaks[(breaks > first) & (breaks < last)]
    )
    nodes, weight = composite_gauss(5, edges)
    project = x.interpolation(nodes).T.multiply(weight / x.step).tocsr()

    def projected(at: Array) -> Array:
        found = project @ _failing(parts, nodes, at)
        found[:8], found[-9:] = found[8], found[-10]
        return np.asarray(found)

    if parts.limit is None:
        failing = projected(v)
    else:
        # A limit γ times the median acts as the stress over γ, with the time sheared by x^power.
        sheared = v + parts.power * x.points[:, None]
        times = Lattice.over(sheared.min(), sheared.max(), max(parts.own_life.width, 1e-3))
        gamma, share = _rule(parts.limit, 4 * x.step)
        table = x.shifted_sum(projected(times.points), -gamma, share)
        failing = np.array(
            [times.interpolation(at) @ row for at, row in zip(sheared, table, strict=True)]
        )
    if parts.own_stress is not None:
        failing = x.shifted_sum(failing, *_rule(parts.own_stress, 4 * x.step))
    return failing
