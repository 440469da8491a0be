"""Miner's rule and four rivals, on a sequence of blocks or counted cycles that repeats to failure.

The order of `cycles` is the order of loading: count a history with `rainflow(ordered=True)`.
Without a `correction` the means are ignored. Sources, as reviewed by Rabbani (1974): Shanley
(1952), Henry (1955), Freudenthal and Heller (1959), Gatts (1961).
"""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize

from fatiguekit import _checks as check
from fatiguekit._checks import Array, Values
from fatiguekit.errors import InputError, RangeWarning, warn
from fatiguekit.loads.cycles import Cycles
from fatiguekit.material.curve import SNCurve
from fatiguekit.material.mean_stress import MeanStressCorrection

__all__ = ["DamageCurve", "freudenthal_heller", "gatts", "henry", "miner", "shanley"]

Correction = MeanStressCorrection | None
_POINTS = 240
_TRACED_PASSES = 40
_NEGLIGIBLE = 1e-100
"""A Miner sum per pass below this counts as no damage."""


@dataclass(frozen=True, eq=False)
class DamageCurve:
    """What a theory makes of a sequence: the `life` in cycles, and Σ n/N at that life.

    `damage` is the theory's own measure after each of `cycles`, as a share of its value at
    failure. With no damage the life is infinite, the sum zero and the curve empty.
    """

    life: float
    miner_sum: float
    cycles: Array = field(repr=False)
    damage: Array = field(repr=False)


_ENDLESS = DamageCurve(np.inf, 0.0, np.empty(0), np.empty(0))


class _Sequence:
    """The blocks that hold cycles: their stress, count, and 1/N."""

    def __init__(self, cycles: Cycles, curve: SNCurve, correction: Correction) -> None:
        stress, count = cycles.amplitude, check.non_negative("count", cycles.count)
        check.same_length(amplitude=stress, count=count)
        if correction is not None:
            stress = correction.equivalent_amplitude(stress, cycles.mean)
        each = curve.damage_per_cycle(stress)
        self.kept = count > 0
        rule = f"below {curve.coefficient:.6g}, where the S-N curve gives one cycle"
        check.require("amplitude", stress, (each < 1) | ~self.kept, rule)
        self.stress, self.count, self.each = stress[self.kept], count[self.kept], each[self.kept]
        self.ends = np.append(0, np.cumsum(self.count))
        self.length = float(self.ends[-1])
        self.harmless = self.count @ self.each < _NEGLIGIBLE * max(self.length, 1)

    def running(self, each: Array) -> Callable[[Values], Values]:
        """The sum of a value per cycle over the first n cycles, as a function of n."""
        sums = np.append(0, np.cumsum(self.count * each))
        return lambda n: n // self.length * sums[-1] + np.interp(n % self.length, self.ends, sums)

    def stations(self, life: float) -> Array:
        """Where to draw a curve: evenly, and at the ends of blocks if they are few."""
        even = np.linspace(0, life, _POINTS)
        passes = life // self.length + 1
        if passes * self.count.size > _POINTS:
            return even
        ends = (np.arange(passes)[:, None] * self.length + self.ends[1:]).ravel()
        return np.union1d(even, ends[ends < life])

    def result(self, cycles: Array, damage: Array) -> DamageCurve:
        life = float(cycles[-1])
        return DamageCurve(life, float(self.running(self.each)(life)), cycles, damage)

    def linear(self, each: Array) -> DamageCurve:
        sums = np.append(0, np.cumsum(self.count * each))
        passes = np.ceil(1 / sums[-1]) - 1
        rest = np.clip(1 - passes * sums[-1], 1e-16 * sums[-1], sums[-1])
        block = int(np.searchsorted(sums, rest)) - 1
        life = passes * self.length + self.ends[block] + (rest - sums[block]) / each[block]
        cycles = self.stations(life)
        return self.result(cycles, self.running(each)(cycles))

    def quadratic(self, g: Array, c: Array, limit: Array) -> DamageCurve:
        from fatiguekit.damage import _sequence_loops as loops

        blocks = np.column_stack([self.count, g, c, limit])
        passes, damages = loops.passes_to_failure(blocks)
        rest, final = loops.last_pass(blocks, damages[-1])
        life = passes[-1] * self.length + rest
        if passes[-1] < _TRACED_PASSES:
            cycles = self.stations(life)[:-1]
            damages = np.minimum(loops.trace(blocks, cycles), final)
        else:
            shown = np.unique(np.linspace(0, passes.size - 1, _POINTS).astype(int))
            cycles, damages = passes[shown] * self.length, damages[shown]
        return self.result(np.append(cycles, life), np.append(damages / final, 1))


def miner(cycles: Cycles, curve: SNCurve, *, correction: Correction = None) -> DamageCurve:
    """Failure at Σ n/N = 1, which may come part of the way through a pass.

    >>> round(miner(Cycles.from_amplitudes([200, 100], [1000, 5000]), SNCurve(1000, 5)).life)
    12812
    """
    sequence = _Sequence(cycles, curve, correction)
    return _ENDLESS if sequence.harmless else sequence.linear(sequence.each)


def freudenthal_heller(
    cycles: Cycles, curve: SNCurve, interaction: ArrayLike, *, correction: Correction = None
) -> DamageCurve:
    """Failure at Σ w n/N = 1, with one `interaction` factor w for each block, or one for all.

    A factor above one says that the other levels make this one more harmful. It comes from tests.
    """
    factor, _ = check.broadcast(
        interaction=check.between("interaction", interaction, 1e-30, 1e30), count=cycles.count
    )
    check.same_length(interaction=factor, count=cycles.count)
    sequence = _Sequence(cycles, curve, correction)
    return _ENDLESS if sequence.harmless else sequence.linear(factor[sequence.kept] * sequence.each)


def shanley(
    cycles: Cycles, curve: SNCurve, power: float = 2.0, *, correction: Correction = None
) -> DamageCurve:
    """Failure when n = N(S_r), at the reduced stress S_r = (Σ n S^(λβ) / Σ n)^(1/λβ).

    `power` is λ: Shanley has 2, and 1 is Miner's rule. The sums run over the cycles applied so
    far, and the damage is n/N(S_r). They are taken of (1/N)^λ, which is the same on one slope and
    also serves a curve with knees or an endurance limit.
    """
    power = check.scalar("power", check.between("power", power, 1, 10))
    sequence = _Sequence(cycles, curve, correction)
    if sequence.harmless:
        return _ENDLESS
    worst = sequence.each.max()
    total = sequence.running((sequence.each / worst) ** power)

    def damage(n: Values) -> Values:
        return worst * n ** (1 - 1 / power) * total(n) ** (1 / power)

    life = sequence.linear(sequence.each).life  # a mean of higher order can only shorten it
    if damage(life) > 1 + 1e-12:
        root = optimize.brentq(lambda n: damage(n) - 1, 0, life, xtol=1e-14, maxiter=2000)
        life = root * (1 + 2e-14)  # on the far side of the root, however steep the damage
    stations = sequence.stations(life)
    return sequence.result(stations, damage(stations) / damage(life))


def henry(cycles: Cycles, curve: SNCurve, *, correction: Correction = None) -> DamageCurve:
    """The endurance limit falls by a share D = r / (1 + (1 − r)/g), and the part fails at D = 1.

    Here r = n/N and g = (S − Se)/Se, with Se the curve's endurance limit. D is carried from block
    to block. Amplitudes up to Se do nothing. High before low gives Σ n/N < 1.
    """
    limit = _endurance_limit(curve, "Henry's")
    sequence = _Sequence(cycles, curve, correction)
    if sequence.harmless:
        return _ENDLESS
    g = np.where(sequence.each > 0, (sequence.stress - limit) / limit, 1.0)
    c = sequence.each / g / (g + 1)
    weight = sequence.count * c * (g + 0.5) ** 2
    if np.ptp(g[c > 0]) and weight[g < 0.02].sum() > 0.5 * weight.sum():
        warn(
            RangeWarning,
            "Henry's life is set here by amplitudes within 2 % of the endurance limit, where the "
            "S-N curve jumps to an infinite life. It is very sensitive to that limit.",
        )
    return sequence.quadratic(g, c, np.ones(g.size))


def gatts(
    cycles: Cycles,
    curve: SNCurve,
    ultimate_strength: float,
    *,
    rate: float | None = None,
    correction: Correction = None,
) -> DamageCurve:
    """The endurance limit falls as dSe/dn = −k (S − Se)², so ever smaller cycles do damage.

    The strength falls in proportion, and the part fails when it meets the amplitude. The theory
    has its own S-N curve, kN = 1/(S − Se) − 1/(S (1 − C)), with C = Se / `ultimate_strength`.
    `rate` is k. Without it, k is such that the Miner sum of one pass is the same on that curve as
    on `curve`, so what differs from Miner's life is the theory and not the curve.
    """
    limit = _endurance_limit(curve, "Gatts'")
    strength = check.positive("ultimate_strength", ultimate_strength)
    rule = f"above the endurance limit, {limit:g}"
    ultimate = check.scalar(
        "ultimate_strength", check.require("ultimate_strength", strength, strength > limit, rule)
    )
    k = None if rate is None else check.scalar("rate", check.between("rate", rate, 1e-60, 1e60))
    sequence = _Sequence(cycles, curve, correction)
    stress = sequence.stress
    if stress.max(initial=0) >= ultimate:
        raise InputError(
            f"An amplitude of {stress.max():.6g} reaches the ultimate strength, {ultimate:.6g}: "
            "the part breaks at once, and not by fatigue. Lower the load."
        )
    if sequence.harmless:
        return _ENDLESS
    if k is None:
        above = sequence.each > 0
        s = stress[above]
        per_k = s * (s - limit) * (ultimate - limit) / (limit * (ultimate - s))  # 1 / kN
        k = (sequence.count @ sequence.each) / (sequence.count[above] @ per_k)
    c = np.full(stress.size, k * limit)
    return sequence.quadratic((stress - limit) / limit, c, 1 - stress / ultimate)


def _endurance_limit(curve: SNCurve, whose: str) -> float:
    if not curve.endurance_limit:
        raise InputError(f"{whose} theory lowers the endurance limit: give the curve one.")
    return curve.endurance_limit
