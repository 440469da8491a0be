"""Parts whose cycles have known sizes: one whose stress is a product of factors, and the disk.

The turbine disk (report, sections 5.2 and 6.2) is a reconstruction: the report's own equation is in
its volume I, which was not available.
"""

from __future__ import annotations

import inspect
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from fatiguekit import check
from fatiguekit.check import Array, Values
from fatiguekit.errors import InputError, RangeWarning, warn
from fatiguekit.messages import Key, listing
from fatiguekit.risk.curves import Curves
from fatiguekit.risk.material import Material
from fatiguekit.risk.simulation import Component, require_names
from fatiguekit.risk.specimens import require_strengths, reversed_amplitude

_FEWEST_CYCLES = 30
_POSITIVE_DISK_INPUTS = ("reference_speed", "kd", "kt", "kd_accuracy", "kt_accuracy")


class Condition(NamedTuple):
    """A way in which a part is used, with its multiples of the part's amplitude and mean.

    Its `share` of the cycles is a number, or the name of a driver. Shares are divided by their sum.

    Args:
        share, amplitude, mean: no unit.

    >>> FactoredPart(amplitude=["load"], usage=[Condition(0.9), Condition(0.1, 2)]).usage[1]
    Condition(share=0.1, amplitude=2, mean=1.0)
    """

    share: float | str = 1.0
    amplitude: float = 1.0
    mean: float = 1.0


@dataclass(frozen=True, eq=False, kw_only=True)
class FactoredPart(Component):
    """A model for `simulate`, whose `amplitude` and `mean` are products of named drivers.

    The mean is relaxed by yielding and enters by Goodman's rule, as that of the tests does. A part
    whose peak stress reaches `ultimate_strength` has a life of zero. Life is in cycles, by Miner's
    rule over the conditions of its `usage`.

    Args:
        amplitude, mean: names of drivers, whose product is in the tests' unit of stress.
        usage: each a Condition.
        yield_strength, ultimate_strength: in the tests' unit of stress.

    >>> from fatiguekit import risk
    >>> tests = risk.Specimens([400, 400, 300, 300, 200], [9e3, 2e4, 5e4, 8e4, 5e5])
    >>> part, material = FactoredPart(amplitude=["load", "kt"]), risk.fit_material(tests)
    >>> run = risk.simulate(part, {"load": 150, "kt": 2}, material, seed=1)
    >>> round(run.b_life(0.5).life, -4)
    70000.0
    """

    amplitude: Sequence[str]
    mean: Sequence[str] = ()
    usage: Sequence[Condition] = (Condition(),)
    yield_strength: float | None = None
    ultimate_strength: float | None = None

    def __post_init__(self) -> None:
        if not self.amplitude or isinstance(self.amplitude, str) or isinstance(self.mean, str):
            raise InputError(
                listing(["amplitude", "mean"]),
                " are lists of names, and the first needs one.",
                code="wrong-type",
            )
        if not self.usage or not all(isinstance(each, Condition) for each in self.usage):
            raise InputError(
                Key("usage"), " must be a list of one or more Condition.", code="wrong-type"
            )
        for each in self.usage:
            check.one_non_negative("A condition's amplitude", each.amplitude)
            check.one_finite("A condition's mean", each.mean)
            if not isinstance(each.share, str):
                check.one_positive("A condition's share", each.share)
        if self.ultimate_strength is not None:
            ultimate = check.one_positive("ultimate_strength", self.ultimate_strength)
            if self.yield_strength is not None:
                strength = check.one_positive("yield_strength", self.yield_strength)
                require_strengths(strength, ultimate)
        elif self.mean:
            raise InputError(
                "A mean stress needs the material's ",
                Key("ultimate_strength"),
                ".",
                code="missing-key",
            )

    def require_drivers(self, names: list[str]) -> None:
        shares = [each.share for each in self.usage if isinstance(each.share, str)]
        used = list(dict.fromkeys([*self.amplitude, *self.mean, *shares]))
        require_names(names, used, used)

    def lives(self, values: Mapping[str, Array], curves: Curves) -> Array:
        share, damage, broken = self._damage_by_condition(values, curves)
        with np.errstate(divide="ignore", invalid="ignore"):
            rate = np.sum(share * damage, axis=0, where=share > 0)
            return np.where(broken, 0, 1 / rate)

    def warn_of_range(self, held: Mapping[str, Array], material: Material) -> None:
        """Warn if a few large cycles do the damage: a mean rate does not stand for those."""
        share, damage, broken = self._damage_by_condition(held, material.median_curves())
        if len(self.usage) > 1 and not broken[0] and 0 < damage.max() < math.inf:
            cycles = float(np.sum(share * damage) / np.sum(share * damage**2))
            if cycles < _FEWEST_CYCLES:
                warn(
                    RangeWarning,
                    f"The median part's damage comes from only about {cycles:.2g} cycles. Their "
                    "timing then governs its life, and early failures are likelier than stated.",
                    code="few-damaging-cycles",
                    key="usage",
                )

    def _damage_by_condition(
        self, values: Mapping[str, Array], curves: Curves
    ) -> tuple[Array, ...]:
        """Shares and damages of a cycle as [condition, part], and the parts that break at once."""
        ones = np.ones_like(values[self.amplitude[0]])
        with np.errstate(over="ignore", invalid="ignore"):
            products = [math.prod(values[k] for k in keys) for keys in (self.amplitude, self.mean)]
        amplitude, mean = (check.finite("The product of the factors", each) for each in products)
        amplitude = np.outer([each.amplitude for each in self.usage], np.abs(amplitude))
        mean = np.outer([each.mean for each in self.usage], mean * ones * bool(self.mean))
        given = [
            values[c.share] if isinstance(c.share, str) else c.share * ones for c in self.usage
        ]
        share = check.non_negative("A condition's share", given)
        share = share / check.positive("The sum of the shares", share.sum(axis=0))
        broken = amplitude + np.abs(mean) >= (self.ultimate_strength or math.inf)
        if self.mean:
            assert self.ultimate_strength is not None
            strengths = self.yield_strength, self.ultimate_strength
            amplitude = reversed_amplitude(amplitude, np.where(broken, 0, mean), *strengths)
        with np.errstate(divide="ignore", over="ignore"):
            return share, 1 / curves.life(amplitude), np.any(broken, axis=0)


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
        name: (check.positive if name in _POSITIVE_DISK_INPUTS else check.finite)(name, value)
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
class Disk(Component):
    """The disk as a model: `disk_stress` is a maximum at `ratio`, converted as the tests were."""

    ratio: float = -1.0
    yield_strength: float | None = None
    ultimate_strength: float | None = None

    def require_drivers(self, names: list[str]) -> None:
        taken = inspect.signature(disk_stress).parameters
        require_names(names, list(taken), [k for k, p in taken.items() if p.default is p.empty])

    def lives(self, values: Mapping[str, Array], curves: Curves) -> Array:
        peak = check.non_negative("The disk's stress", disk_stress(**values))
        broken = peak >= (self.ultimate_strength or math.inf)
        amplitude = peak * (1 - self.ratio) / 2
        if self.ratio != -1:
            assert self.ultimate_strength is not None
            strengths = self.yield_strength, self.ultimate_strength
            amplitude = reversed_amplitude(amplitude, ~broken * (peak - amplitude), *strengths)
        return np.where(broken, 0, curves.life(amplitude))
