"""The report's components: a turbine disk (sections 5.2, 6.2) and two ducts (5.1.2, 5.1.3).

Their stress equations are reconstructions: the report's own are in its volume I, which was not
available.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from fatiguekit import check
from fatiguekit.check import Array, Values
from fatiguekit.errors import InputError, RangeWarning, warn
from fatiguekit.messages import Key
from fatiguekit.risk import tube as tube_stress
from fatiguekit.risk.curves import RandomCurves
from fatiguekit.risk.duct import DriverValues, Duct, WallTerms, require_rising_table
from fatiguekit.risk.material import MaterialModel
from fatiguekit.risk.simulation import ComponentModel, require_arguments
from fatiguekit.risk.specimens import require_strengths, reversed_amplitude, yielded_mean
from fatiguekit.risk.tube import Bending, Tube

_POSITIVE_DISK_INPUTS = ("reference_speed", "kd", "kt", "kd_accuracy", "kt_accuracy")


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
class Disk(ComponentModel):
    """The disk as a model: `disk_stress` is a maximum at `ratio`, converted as the tests were."""

    ratio: float = -1.0
    yield_strength: float | None = None
    ultimate_strength: float | None = None

    def require_drivers(self, names: list[str]) -> None:
        require_arguments(disk_stress, names)

    def lives(self, values: DriverValues, curves: RandomCurves) -> Array:
        peak = check.non_negative("The disk's stress", disk_stress(**values))
        broken = peak >= (self.ultimate_strength or math.inf)
        amplitude = peak * (1 - self.ratio) / 2
        if self.ratio != -1:
            assert self.ultimate_strength is not None
            strengths = self.yield_strength, self.ultimate_strength
            amplitude = reversed_amplitude(amplitude, ~broken * (peak - amplitude), *strengths)
        return np.where(broken, 0, curves.life(amplitude))


def _vibration_scales(drawn: DriverValues) -> dict[str, Array]:
    """The factors on a duct's random loads and on its sines."""
    return {kind: drawn[f"{kind}_load"] * drawn["dynamic_accuracy"] for kind in ("random", "sine")}


@dataclass(frozen=True, eq=False, kw_only=True)
class ElbowDuct(Duct):
    """A weld next to an elbow, of an elastic-perfectly-plastic material. A model for `simulate`.

    The elbow's section turns oval under bending. The share of those stresses that reaches the weld
    is a carry-over factor, and falls to nothing at one mean radius from the elbow.

    Args:
        loads: each a Load. Force, length and stress are in any consistent units.
        period_s: the length of the reference histories, in s.
        ultimate_strength, gate_range: in the unit of stress.
        offset_table: rows of (R/t, F_k), no unit.
        wall: "inner", "outer" or "worse".
        yield_strength: in the unit of stress.

    >>> from fatiguekit import risk
    >>> wave = risk.sine_history(50, sample_rate_hz=500, samples=100)
    >>> given = {"loads": [risk.Load("sine", wave, axial=2e4)], "period_s": 0.2}
    >>> given |= {"ultimate_strength": 900, "offset_table": [(1, 1), (100, 1)]}
    >>> elbow = ElbowDuct(**given, yield_strength=600)
    >>> [name for name, default in elbow.DRIVERS.items() if default is None]
    ['inner_diameter', 'thickness', 'angle_degrees', 'modulus', 'bend_radius']
    """

    yield_strength: float

    DRIVERS: ClassVar[dict[str, float | None]] = {
        **Duct.DRIVERS,
        "bend_radius": None,
        "weld_distance": 0.0,
        **{f"carryover_{term}": 1.0 for term in Bending._fields},
        "ovality_accuracy": 1.0,
        "static_accuracy": 1.0,
    }

    def __post_init__(self) -> None:
        super().__post_init__()
        strength = check.one_positive("yield_strength", self.yield_strength)
        require_strengths(strength, self.ultimate_strength)

    def _wall_terms(self, drawn: DriverValues, tube: Tube, angle: Array) -> WallTerms:
        bend, r = drawn["bend_radius"], tube.mean_radius
        check.require("bend_radius", bend, bend > tube.outer, "above the duct's outer radius")
        pressure = drawn["inner_pressure"] - drawn["outer_pressure"]
        if np.any(pressure < 0):
            raise InputError(
                "An elbow's ",
                Key("inner_pressure"),
                " must not be below its ",
                Key("outer_pressure"),
                ".",
                code="conflicting-keys",
            )
        lam = tube_stress.bend_parameter(tube, bend, drawn["poisson"])
        if np.any(lam < 0.16):
            warn(
                RangeWarning,
                "The elbow's bend parameter λ is below 0.16, where the ovality terms do not hold.",
                code="sharp-bend",
                key="bend_radius",
            )
        psi = pressure * bend**2 / (drawn["modulus"] * r * tube.thickness)
        reach = drawn["ovality_accuracy"] * np.maximum(1 - drawn["weld_distance"] / r, 0)
        shares = Bending(*(reach * drawn[f"carryover_{term}"] for term in Bending._fields))
        bending = tube_stress.elbow_bending(angle, lam, psi, drawn["poisson"], shares)
        hoop_factor = tube_stress.torus_factor(tube, bend, angle)
        return WallTerms(tube_stress.at_wall(bending, tube), hoop_factor, 0.0)

    def _load_scales(self, drawn: DriverValues) -> DriverValues:
        static = drawn["static_load"] * drawn["static_accuracy"]
        return {"static": static, **_vibration_scales(drawn)}

    def warn_of_range(self, held: DriverValues, material: MaterialModel) -> None:
        super().warn_of_range(held, material)
        nominal = self._nominal_stress(self._with_defaults(held))[0]
        if self.yield_strength < nominal < self.ultimate_strength:
            warn(
                RangeWarning,
                f"The median part's nominal stress, {nominal:.4g}, is above the yield strength. "
                "Its section yields, and the elastic stresses behind these lives do not hold.",
                code="above-static-strength",
            )

    def _relaxed_mean(self, drawn: DriverValues, amplitude: Array, mean: Array) -> Array:
        return yielded_mean(amplitude, mean, self.yield_strength)


@dataclass(frozen=True, eq=False, kw_only=True)
class ExchangerTube(Duct):
    """A weld in a straight tube with heat flowing through its wall. A model for `simulate`.

    The mean stress is relaxed by Neuber's rule. `neuber_table` has rows (stress × strain, strain),
    as in the report; up to its first row the material is elastic.

    Args:
        loads: each a Load. Force, length and stress are in any consistent units.
        period_s: the length of the reference histories, in s.
        ultimate_strength, gate_range: in the unit of stress.
        offset_table: rows of (R/t, F_k), no unit.
        wall: "inner", "outer" or "worse".
        neuber_table: rows in the unit of stress, and of strain as a ratio.

    >>> from fatiguekit import risk
    >>> wave = risk.sine_history(50, sample_rate_hz=500, samples=100)
    >>> given = {"loads": [risk.Load("sine", wave, axial=2e4)], "period_s": 0.2}
    >>> given |= {"ultimate_strength": 900, "offset_table": [(1, 1), (100, 1)]}
    >>> tube = ExchangerTube(**given, neuber_table=[(1.8, 0.003), (14, 0.02)])
    >>> [name for name, default in tube.DRIVERS.items() if default is None][-3:]
    ['inner_temperature', 'outer_temperature', 'expansion']
    """

    neuber_table: ArrayLike

    KINDS: ClassVar[tuple[str, ...]] = (*Duct.KINDS, "aero")
    DRIVERS: ClassVar[dict[str, float | None]] = {
        **Duct.DRIVERS,
        **dict.fromkeys(["inner_temperature", "outer_temperature", "expansion"]),
        **dict.fromkeys(["aero_load", "aero_accuracy", "neuber_accuracy"], 1.0),
    }

    def __post_init__(self) -> None:
        super().__post_init__()
        require_rising_table("neuber_table", self.neuber_table, "(stress × strain, strain)", 0, 1)

    def _wall_terms(self, drawn: DriverValues, tube: Tube, angle: Array) -> WallTerms:
        difference = drawn["inner_temperature"] - drawn["outer_temperature"]
        free = drawn["modulus"] * drawn["expansion"] * difference
        thermal = tube_stress.thermal_stress(tube, free, drawn["poisson"])
        return WallTerms(tube_stress.straight_bending(angle), 1.0, thermal)

    def _load_scales(self, drawn: DriverValues) -> DriverValues:
        flow = {kind: drawn[f"{kind}_load"] * drawn["aero_accuracy"] for kind in ("static", "aero")}
        return flow | _vibration_scales(drawn)

    def _relaxed_mean(self, drawn: DriverValues, amplitude: Array, mean: Array) -> Array:
        """The mean by Neuber's rule: at the peak, stress × strain is as in an elastic material."""
        products, strains = np.asarray(self.neuber_table, float).T
        product = (np.abs(mean) + amplitude) ** 2 / drawn["modulus"]
        if np.any(product > products[-1]):
            warn(
                RangeWarning,
                "The stress passes the end of ",
                Key("neuber_table"),
                ", whose last row was used.",
                code="beyond-table",
            )
        product = np.minimum(product, products[-1])
        peak = drawn["neuber_accuracy"] * product / np.interp(product, products, strains)
        relaxed = np.sign(mean) * np.maximum(peak - amplitude, 0)
        return np.where(product <= products[0], mean, relaxed)


def warm_up() -> None:
    """Compile the ducts' loop, or load it from the cache, so that no visitor waits for it."""
    from fatiguekit.risk._duct_loops import count_blocks

    rows = [np.ones((1, 2)) for _ in range(3)]
    count_blocks(np.ones((1, 4)), np.ones((1, 3, 1)), rows[0], rows[1], rows[2], False)
