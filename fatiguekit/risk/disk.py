"""The turbine disk in low-cycle fatigue (report, sections 5.2 and 6.2).

A reconstruction: the report's own equation is in its volume I, which was not available.
"""

from __future__ import annotations

import inspect
import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from fatiguekit import check
from fatiguekit.check import Array, Values
from fatiguekit.risk.curves import RandomCurves
from fatiguekit.risk.simulation import ComponentModel, require_names
from fatiguekit.risk.specimens import reversed_amplitude

_POSITIVE_INPUTS = ("reference_speed", "kd", "kt", "kd_accuracy", "kt_accuracy")


def disk_stress(
    *,
    speed: ArrayLike,
    reference_speed: ArrayLike,
    mechanical_stress: ArrayLike,
    coolant_shift: ArrayLike = 0.0,
    metal_stress: ArrayLike = 0.0,
    metal_stress_per_degree: ArrayLike = 0.0,
    metal_per_coolant: ArrayLike = 0.0,
    gradient_stress: ArrayLike = 0.0,
    gradient_stress_per_degree: ArrayLike = 0.0,
    gradient_per_colder_coolant: ArrayLike = 0.0,
    gradient_per_warmer_coolant: ArrayLike = 0.0,
    kd: ArrayLike = 1.0,
    kt: ArrayLike = 1.0,
    kd_accuracy: ArrayLike = 1.0,
    kt_accuracy: ArrayLike = 1.0,
) -> Values:
    """The stress of one start and stop of the report's turbine disk.

    S = [S_M (ω/ω0)² + S_m + C_m C_mf ΔT + S_G + C_G C_Gi ΔT] · λ_Kd λ_Kt Kd / Kt.

    The three stresses are those at the reference speed ω0 and the nominal coolant temperature,
    from which the coolant is off by ΔT. S is the reference stress of one start and stop, in the
    measure of the tests: their maximum stress, at their own stress ratio.

    `kd` adjusts the two-dimensional analysis. `kt` divides: the report's tests are of notched
    specimens, and it turns a local stress into their nominal one. For a sharper notch in the disk,
    raise `kd` or the stresses.

    Args:
        speed, reference_speed: ω and ω0, in any one unit.
        mechanical_stress, metal_stress, gradient_stress: S_M, S_m and S_G, in one unit of stress.
        coolant_shift: ΔT, in degrees.
        metal_stress_per_degree, gradient_stress_per_degree: C_m and C_G, in stress per degree.
        metal_per_coolant: C_mf, in degrees of the metal per degree of the coolant.
        gradient_per_colder_coolant, gradient_per_warmer_coolant: C_Gi for ΔT < 0 and > 0, no unit.
        kd, kt, kd_accuracy, kt_accuracy: Kd, Kt, λ_Kd and λ_Kt, no unit.

    >>> disk_stress(speed=150, reference_speed=100, mechanical_stress=100, metal_stress=5)
    230.0
    """
    arguments = dict(locals())
    given = {
        name: (check.positive if name in _POSITIVE_INPUTS else check.finite)(name, value)
        for name, value in arguments.items()
    }
    check.broadcast(**given)
    shift = given["coolant_shift"]
    with np.errstate(over="ignore", invalid="ignore"):
        mechanical = given["mechanical_stress"] * (given["speed"] / given["reference_speed"]) ** 2
        metal = given["metal_stress_per_degree"] * given["metal_per_coolant"] * shift
        colder, warmer = given["gradient_per_colder_coolant"], given["gradient_per_warmer_coolant"]
        gradient = given["gradient_stress_per_degree"] * np.where(shift < 0, colder, warmer) * shift
        nominal = mechanical + given["metal_stress"] + metal + given["gradient_stress"] + gradient
        return check.plain(
            nominal * given["kd_accuracy"] * given["kt_accuracy"] * given["kd"] / given["kt"]
        )


@dataclass(frozen=True, eq=False)
class Disk(ComponentModel):
    """The disk as a model: `disk_stress` is a maximum at `ratio`, converted as the tests were."""

    ratio: float = -1.0
    yield_strength: float | None = None
    ultimate_strength: float | None = None

    def require_drivers(self, names: list[str]) -> None:
        taken = inspect.signature(disk_stress).parameters
        require_names(names, list(taken), [k for k, p in taken.items() if p.default is p.empty])

    def lives(self, values: Mapping[str, Array], curves: RandomCurves) -> Array:
        peak = check.non_negative("The disk's stress", disk_stress(**values))
        broken = peak >= (self.ultimate_strength or math.inf)
        amplitude = peak * (1 - self.ratio) / 2
        if self.ratio != -1:
            assert self.ultimate_strength is not None
            strengths = self.yield_strength, self.ultimate_strength
            amplitude = reversed_amplitude(amplitude, ~broken * (peak - amplitude), *strengths)
        return np.where(broken, 0, curves.life(amplitude))
