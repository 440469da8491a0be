"""A sequence of blocks that repeats, and the curve of damage that a theory draws along it."""

from __future__ import annotations

from collections.abc import Callable
from copy import copy
from dataclasses import dataclass, field

import numpy as np

from fatiguekit import check
from fatiguekit.cancelling import stop_if_cancelled
from fatiguekit.check import Array, Values
from fatiguekit.damage.miner import corrected_amplitudes
from fatiguekit.display import Displayable
from fatiguekit.loads.cycles import Cycles
from fatiguekit.material.curve import SNCurve
from fatiguekit.material.mean_stress import Correction

_POINTS = 240
_TRACED_PASSES = 40
_NEGLIGIBLE = 1e-100
"""The Miner sum per pass below which there is taken to be no damage."""


@dataclass(frozen=True, eq=False)
class DamageCurve(Displayable):
    """What a theory makes of a sequence: the `life` in cycles, and Σ n/N at that life.

    `damage` is the theory's own measure after each of `cycles`, as a share of its value at
    failure. With no damage the life is infinite, the sum zero and the curve empty. `life_s` is
    the life in seconds, if the cycles have a duration, which is spread evenly over them.

    Args:
        life, cycles: in cycles.
        miner_sum, damage: no unit.
        life_s: in s.

    >>> import fatiguekit as fk
    >>> from fatiguekit.damage.theories import miner
    >>> found = miner(fk.Cycles.from_amplitudes(100), fk.SNCurve(1000, 5))
    >>> round(found.life), round(found.miner_sum, 6)
    (100000, 1.0)
    """

    life: float
    miner_sum: float
    cycles: Array = field(repr=False)
    damage: Array = field(repr=False)
    life_s: float | None = field(default=None, kw_only=True)


class BlockSequence:
    """The blocks of one pass that hold cycles: their `stress`, `count` and damage `per_cycle`."""

    def __init__(self, cycles: Cycles, curve: SNCurve, correction: Correction) -> None:
        stress = corrected_amplitudes(cycles, curve, correction)
        count = check.non_negative("count", cycles.count)
        check.same_length(amplitude=stress, count=count)
        per_cycle = curve.damage_per_cycle(stress)
        self.kept = count > 0
        rule = f"below {curve.coefficient:.6g}, where the S-N curve gives one cycle"
        check.require("amplitude", stress, (per_cycle < 1) | ~self.kept, rule)
        self.stress, self.count = stress[self.kept], count[self.kept]
        self.per_cycle = per_cycle[self.kept]
        self.ends = np.append(0, np.cumsum(self.count))
        self.length = float(self.ends[-1])
        self.duration_s = cycles.duration_s
        self.harmless = self.count @ self.per_cycle < _NEGLIGIBLE * max(self.length, 1)

    def scaled(self, factor: float, curve: SNCurve) -> BlockSequence:
        """The same blocks at a higher stress. One that did no damage still does none."""
        other = copy(self)
        other.stress = np.where(self.per_cycle > 0, factor * self.stress, self.stress)
        other.per_cycle = curve.damage_per_cycle(other.stress)
        return other

    def running_sum(self, per_cycle: Array) -> Callable[[Values], Values]:
        """The sum of a value per cycle over the first n cycles, as a function of n."""
        stop_if_cancelled()
        sums = np.append(0, np.cumsum(self.count * per_cycle))
        return lambda n: n // self.length * sums[-1] + np.interp(n % self.length, self.ends, sums)

    def plotted_cycles(self, life: float) -> Array:
        """The cycles at which to draw a curve: evenly spaced, and the blocks' ends if few."""
        even = np.linspace(0, life, _POINTS)
        passes = life // self.length + 1
        if passes * self.count.size > _POINTS:
            return even
        ends = (np.arange(passes)[:, None] * self.length + self.ends[1:]).ravel()
        return np.union1d(even, ends[ends < life])

    def result(self, cycles: Array, damage: Array) -> DamageCurve:
        """The DamageCurve through these points, of which the last is the failure."""
        life = float(cycles[-1])
        life_s = self.duration_s and life / self.length * self.duration_s
        miner_sum = float(self.running_sum(self.per_cycle)(life))
        return DamageCurve(life, miner_sum, cycles, damage, life_s=life_s)

    def no_failure(self) -> DamageCurve:
        return DamageCurve(np.inf, 0.0, np.empty(0), np.empty(0), life_s=self.duration_s and np.inf)

    def linear(self, per_cycle: Array) -> DamageCurve:
        """The result of a rule that sums this damage per cycle of each block, up to one."""
        if self.harmless:
            return self.no_failure()
        sums = np.append(0, np.cumsum(self.count * per_cycle))
        passes = np.ceil(1 / sums[-1]) - 1
        rest = np.clip(1 - passes * sums[-1], 1e-16 * sums[-1], sums[-1])
        block = int(np.searchsorted(sums, rest)) - 1
        life = passes * self.length + self.ends[block] + (rest - sums[block]) / per_cycle[block]
        cycles = self.plotted_cycles(life)
        return self.result(cycles, self.running_sum(per_cycle)(cycles))

    def quadratic(self, g: Array, c: Array, limit: Array) -> DamageCurve:
        """The result of the rule dD/dn = c (g + D)², which fails when D reaches `limit`."""
        from fatiguekit.damage import _sequence_loops as loops

        blocks = np.column_stack([self.count, g, c, limit])
        passes, damages = loops.passes_to_failure(blocks)
        rest, final = loops.last_pass(blocks, damages[-1])
        life = passes[-1] * self.length + rest
        if passes[-1] < _TRACED_PASSES:
            cycles = self.plotted_cycles(life)[:-1]
            damages = np.minimum(loops.trace(blocks, cycles), final)
        else:
            shown = np.unique(np.linspace(0, passes.size - 1, _POINTS).astype(int))
            cycles, damages = passes[shown] * self.length, damages[shown]
        return self.result(np.append(cycles, life), np.append(damages / final, 1))
