"""The Palmgren-Miner rule, and the life that follows from a rate of damage."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fatiguekit import check
from fatiguekit.check import Array, Values
from fatiguekit.display import Displayable
from fatiguekit.errors import InputError
from fatiguekit.loads.cycles import Cycles
from fatiguekit.material.curve import SNCurve
from fatiguekit.material.mean_stress import Correction, MeanStressCorrection
from fatiguekit.messages import Key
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


def working_unit(curve_unit: str, *loads: Any) -> str:
    """The unit in which the damage of `loads` is computed: the S-N curve's, or else their own.

    A curve with no unit is refused if the loads have several, since it could be in any of them.
    """
    if curve_unit:
        return curve_unit
    units = [unit for load in loads for unit in (load.unit, getattr(load, "converted_from", ""))]
    first = next(filter(None, units), "")
    for other in units:
        if conversion(other, first, "another load") != 1:
            clash = (
                f"The loads are in {first} and in {other}, and the S-N curve could be in either."
            )
            raise InputError(clash, " Give the curve its ", Key("unit"), ".", code="unit-mismatch")
    return first


def to_working_unit(load: Any, curve: SNCurve, correction: Correction) -> tuple[float, Correction]:
    """The factor that takes a load to the `working_unit`, and the correction in that unit."""
    check.instance("curve", curve, SNCurve)
    check.instance("correction", correction, MeanStressCorrection, optional=True)
    unit = working_unit(curve.unit, load)
    return conversion(load.unit, unit), correction and correction.in_unit(unit)


def corrected_amplitudes(cycles: Cycles, curve: SNCurve, correction: Correction) -> Array:
    """The amplitude at which each cycle meets the curve: in its unit, corrected for the mean."""
    check.instance("cycles", cycles, Cycles)
    factor, correction = to_working_unit(cycles, curve, correction)
    if factor != 1:
        cycles = cycles.scaled(factor)
    if correction is None:
        return cycles.amplitude
    return np.asarray(correction.equivalent_amplitude(cycles.amplitude, cycles.mean))


def cycle_damage(cycles: Cycles, curve: SNCurve, correction: Correction = None) -> Array:
    """n/N of each counted cycle. Without a `correction` the means are ignored.

    Args:
        cycles: counted cycles, in their own unit of stress.
        curve: the S-N curve. A load in another unit of stress is converted to its unit.
        correction: for mean stress, in its own unit or else the curve's; None ignores means.

    >>> import fatiguekit as fk
    >>> cycles = fk.Cycles.from_amplitudes([200, 100], [1000, 5000])
    >>> cycle_damage(cycles, fk.SNCurve(1000, 5)).round(6).tolist()
    [0.32, 0.05]
    """
    amplitude = corrected_amplitudes(cycles, curve, correction)
    return np.asarray(check.non_negative("count", cycles.count) * curve.damage_per_cycle(amplitude))


def miner_damage(cycles: Cycles, curve: SNCurve, correction: Correction = None) -> float:
    """D = Σ n/N over counted cycles. Without a `correction` the means are ignored.

    Args:
        cycles: counted cycles, in their own unit of stress.
        curve: the S-N curve. A load in another unit of stress is converted to its unit.
        correction: for mean stress, in its own unit or else the curve's; None ignores means.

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
