"""The Palmgren-Miner rule, and the life that follows from a rate of damage."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from fatiguekit import check
from fatiguekit.check import Array, Values
from fatiguekit.display import Displayable
from fatiguekit.loads.cycles import Cycles
from fatiguekit.material.curve import SNCurve
from fatiguekit.material.mean_stress import MeanStressCorrection
from fatiguekit.units import conversion

SECONDS_PER_YEAR = 365.25 * 24 * 3600


@dataclass(frozen=True)
class Life(Displayable):
    """The time under load until the Miner sum reaches one."""

    seconds: Values
    cycles: Values

    @property
    def years(self) -> Values:
        """Years of 365.25 days under unbroken load."""
        return self.seconds / SECONDS_PER_YEAR


def cycle_damage(
    cycles: Cycles, curve: SNCurve, correction: MeanStressCorrection | None = None
) -> Array:
    """n/N of each counted cycle. Without a `correction` the means are ignored.

    Cycles in another unit of stress are converted to the curve's, which is also the correction's.

    Args:
        cycles: counted cycles, in their own unit of stress.
        curve: the S-N curve. A load in another unit of stress is converted to its unit.
        correction: for mean stress, in the curve's unit; without one the means are ignored.

    >>> import fatiguekit as fk
    >>> cycles = fk.Cycles.from_amplitudes([200, 100], [1000, 5000])
    >>> cycle_damage(cycles, fk.SNCurve(1000, 5)).round(6).tolist()
    [0.32, 0.05]
    """
    check.instance("cycles", cycles, Cycles)
    check.instance("curve", curve, SNCurve)
    check.instance("correction", correction, MeanStressCorrection, optional=True)
    if (factor := conversion(cycles.unit, curve.unit)) != 1:
        cycles = cycles.scaled(factor)
    amplitude = cycles.amplitude
    if correction is not None:
        amplitude = correction.equivalent_amplitude(amplitude, cycles.mean)
    return np.asarray(check.non_negative("count", cycles.count) * curve.damage_per_cycle(amplitude))


def miner_damage(
    cycles: Cycles, curve: SNCurve, correction: MeanStressCorrection | None = None
) -> float:
    """D = Σ n/N over counted cycles. Without a `correction` the means are ignored.

    Args:
        cycles: counted cycles, in their own unit of stress.
        curve: the S-N curve. A load in another unit of stress is converted to its unit.
        correction: for mean stress, in the curve's unit; without one the means are ignored.

    >>> import fatiguekit as fk
    >>> cycles = fk.Cycles.from_amplitudes([200, 100], [1000, 5000])
    >>> round(miner_damage(cycles, fk.SNCurve(1000, 5)), 6)
    0.37
    """
    return float(cycle_damage(cycles, curve, correction).sum())


def miner_life(damage_rate: ArrayLike, cycle_rate_hz: ArrayLike) -> Life:
    """The life at `damage_rate` per second and `cycle_rate_hz` cycles per second.

    No damage gives an infinite life.

    Args:
        damage_rate: Miner damage per second.
        cycle_rate_hz: in Hz.

    >>> life = miner_life(1e-6, 50)
    >>> round(life.seconds), round(life.cycles)
    (1000000, 50000000)
    """
    damage, cycles = check.broadcast(
        damage_rate=check.non_negative("damage_rate", damage_rate),
        cycle_rate_hz=check.positive("cycle_rate_hz", cycle_rate_hz),
    )
    with np.errstate(divide="ignore", over="ignore"):
        return Life(check.plain(1 / damage), check.plain(cycles / damage))
