"""The life of a welded duct in high-cycle fatigue (report, section 5.1). A reconstruction.

For each simulated part: beam-end forces → stresses at one place on the wall → von Mises, signed by
the axial stress → rainflow, as a block that repeats → one mean stress, from the largest cycle and
relaxed by yielding → Goodman → Miner.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar, Literal, NamedTuple, get_args

import numpy as np
from numpy.typing import ArrayLike

from fatiguekit import _checks as check
from fatiguekit._checks import Array
from fatiguekit.errors import InputError, RangeWarning, warn
from fatiguekit.loads.history import History
from fatiguekit.material.mean_stress import MeanStressCorrection
from fatiguekit.risk.curves import Curves
from fatiguekit.risk.drivers import Driver, median
from fatiguekit.risk.histories import Load
from fatiguekit.risk.material import Material
from fatiguekit.risk.simulation import CHUNK, Component, require_inputs, require_names
from fatiguekit.risk.tube import Bending, Tube, beam_stresses, pressure_stresses

Wall = Literal["inner", "outer", "worse"]
Drawn = Mapping[str, Array]
_CHUNK_SAMPLES = 4_000_000
_SIGNED = ("angle", "temperature", "pressure", "expansion", "_load")
_MAY_BE_ZERO = ("weld_offset", "weld_distance", "carryover")


class Shape(NamedTuple):
    """What sets one kind of duct apart, at one wall. `scales` multiply each kind of load."""

    bending: Bending
    hoop_factor: Array | float
    thermal: Array | float
    scales: Drawn


@dataclass(frozen=True, eq=False, kw_only=True)
class Duct(Component):
    """What the elbow and the tube share. Life is in seconds.

    The reference histories of the `loads` last `period_s`. `offset_table` has rows (R/t, F_k) for
    the weld's offset. `wall` may be "worse", for the shorter life of the two. Cycles with a range
    below `gate_range` are left out.
    """

    loads: Sequence[Load]
    period_s: float
    ultimate_strength: float
    offset_table: ArrayLike
    wall: Wall = "worse"
    gate_range: float = 0.0

    KINDS: ClassVar[tuple[str, ...]] = ("static", "random", "sine")
    DRIVERS: ClassVar[dict[str, float | None]] = {
        **dict.fromkeys(["inner_diameter", "thickness", "angle_degrees", "modulus"]),
        **dict.fromkeys(["inner_pressure", "outer_pressure", "weld_offset"], 0.0),
        "poisson": 0.3,
        **{
            f"{name}_k_{at}": 1.0 for name in ("weld", "notch", "hoop") for at in ("inner", "outer")
        },
        **dict.fromkeys(["static_load", "random_load", "sine_load"], 1.0),
        **dict.fromkeys(["dynamic_accuracy", "offset_accuracy", "damage_accuracy"], 1.0),
    }
    """Each driver's default, or None where it must be given."""

    def __post_init__(self) -> None:
        check.choice("wall", self.wall, get_args(Wall))
        check.one_positive("period_s", self.period_s)
        check.one_positive("ultimate_strength", self.ultimate_strength)
        check.one_non_negative("gate_range", self.gate_range)
        rising_table("offset_table", self.offset_table, "(R/t, F_k)", 0)
        if not isinstance(self.loads, Sequence) or not all(isinstance(e, Load) for e in self.loads):
            raise InputError("loads must be a list of Load.")
        for load in self.loads:
            check.choice("A load's kind", load.kind, self.KINDS)
            if isinstance(load.history, History) and load.history.sample_rate_hz is not None:
                lasts, step = load.history.duration_s, 1 / load.history.sample_rate_hz
                if abs(lasts - self.period_s) > 1.001 * step + 1e-4 * lasts:
                    raise InputError(
                        f"period_s is {self.period_s:g}, but a history lasts {lasts:g}."
                    )
        sizes = {np.size(np.asarray(e.history)) for e in self.loads if e.history is not None}
        if len(sizes) != 1:
            raise InputError(
                "loads need one or more dynamic loads, with histories of one length. Their "
                f"lengths are: {sorted(sizes)}."
            )

    def _shape(self, v: Drawn, tube: Tube, angle: Array) -> Shape:
        raise NotImplementedError

    def _relaxed_mean(self, v: Drawn, amplitude: Array, mean: Array) -> Array:
        raise NotImplementedError

    @cached_property
    def _basis(self) -> tuple[list[tuple[str, int]], Array]:
        """Loads of one kind scale together, so they are summed: a row for each kind and force."""
        rows: dict[tuple[str, int], Array] = {}
        for load in self.loads:
            if load.history is not None:
                history = np.asarray(load.history, float)
                for force in np.flatnonzero(load.forces).tolist() or [0]:
                    key = load.kind, force
                    rows[key] = rows.get(key, 0) + load.forces[force] * history
        return list(rows), np.array(list(rows.values()))

    @property
    def samples(self) -> int:
        return int(self._basis[1].shape[1])

    @property
    def chunk(self) -> int:  # type: ignore[override]
        return min(max(_CHUNK_SAMPLES // self.samples, 1), CHUNK)

    def require_drivers(self, names: list[str]) -> None:
        needed = [name for name, default in self.DRIVERS.items() if default is None]
        require_names(names, list(self.DRIVERS), needed)

    def life_by_angle(
        self, drivers: Mapping[str, Driver], material: Material, angle_degrees: ArrayLike
    ) -> Array:
        """The life at each angle round the wall, on the median curve with the median drivers."""
        angles = check.vector("angle_degrees", check.finite("angle_degrees", angle_degrees))
        require_inputs(self, {**drivers, "angle_degrees": 0}, material)
        held, curve = {name: median(d) for name, d in drivers.items()}, material.median_curves()
        lives = [np.empty(0)]
        for first in range(0, angles.size, self.chunk):
            some = angles[first : first + self.chunk]
            values = {name: np.full(some.size, value) for name, value in held.items()}
            lives.append(self.lives(values | {"angle_degrees": some}, curve))
        return np.concatenate(lives)

    def lives(self, values: Drawn, curves: Curves) -> Array:
        size = values["thickness"].size
        v = {name: np.full(size, d) for name, d in self.DRIVERS.items() if d is not None}
        v |= {name: _checked(name, drawn) for name, drawn in values.items()}
        walls = ("inner", "outer") if self.wall == "worse" else (self.wall,)
        with np.errstate(all="ignore"):  # an overflow is refused where the cycles are counted
            damage = np.max([self._damage(v, wall, curves) for wall in walls], axis=0)
            return np.asarray(self.period_s * v["damage_accuracy"] / damage)

    def _stresses(self, v: Drawn, wall: str) -> tuple[Array, Array]:
        """The static (axial, hoop, shear, radial), and the first three per row of the basis."""
        radii = {
            "inner": v["inner_diameter"] / 2,
            "outer": v["inner_diameter"] / 2 + v["thickness"],
        }
        tube, angle = Tube(**radii, radius=radii[wall]), np.radians(v["angle_degrees"])
        shape = self._shape(v, tube, angle)
        slenderness, table = tube.mean_radius / tube.thickness, np.asarray(self.offset_table, float)
        if np.any(v["weld_offset"] * ((slenderness < table[0, 0]) | (slenderness > table[-1, 0]))):
            warn(RangeWarning, "R/t lies outside offset_table, whose nearest row was used.")
        offset = v["offset_accuracy"] * (
            1 + 3 * np.interp(slenderness, *table.T) * v["weld_offset"]
        )
        axial_k, hoop_k = offset * v[f"weld_k_{wall}"] * v[f"notch_k_{wall}"], v[f"hoop_k_{wall}"]
        per_force = beam_stresses(tube, angle, shape.bending)
        per_force[:, 0] *= axial_k[:, None]
        per_force[:, 1] *= hoop_k[:, None]
        steady = sum((load.forces for load in self.loads if load.history is None), np.zeros(6))
        beam = shape.scales["static"] * np.einsum("pcf,f->cp", per_force, steady)
        axial, hoop, radial = pressure_stresses(tube, v["inner_pressure"], v["outer_pressure"])
        static = (
            beam[0] + axial_k * axial + offset * shape.thermal,
            beam[1] + hoop_k * shape.hoop_factor * hoop + shape.thermal,
            beam[2],
            radial,
        )
        weights = [per_force[:, :, f] * shape.scales[kind][:, None] for kind, f in self._basis[0]]
        return np.column_stack(static), np.ascontiguousarray(np.stack(weights, axis=2))

    def _damage(self, v: Drawn, wall: str, curves: Curves) -> Array:
        """Miner's sum over one period."""
        from fatiguekit.risk._duct_loops import count_blocks

        static, weights = self._stresses(v, wall)
        ranges, peaks = np.zeros((len(static), self.samples // 2 + 1)), np.empty((len(static), 2))
        most = count_blocks(static, weights, self._basis[1], ranges, peaks)
        if most < 0:
            raise InputError(
                "The duct's stresses overflow. Check its size, its loads and the units."
            )
        low, high = peaks.T
        _warn_of_jumps(static, low, high)
        mean = self._relaxed_mean(v, (high - low) / 2, (high + low) / 2)
        goodman = MeanStressCorrection("goodman", self.ultimate_strength)
        cycles = ranges[:, :most].T
        amplitude = cycles * goodman.equivalent_amplitude(0.5, mean)
        counted = (cycles >= self.gate_range) & (cycles > 0)
        damage = np.exp(-curves.log_life(np.log(np.where(counted, amplitude, 1))))
        return np.asarray(np.sum(damage, axis=0, where=counted))


def rising_table(name: str, table: ArrayLike, row: str, *rising: int) -> None:
    values = check.positive(name, table)
    if (
        values.shape[1:] != (2,)
        or len(values) < 2
        or np.any(np.diff(values, axis=0)[:, rising] <= 0)
    ):
        raise InputError(f"{name} must have two or more rows {row}, in rising order.")


def _checked(name: str, drawn: Array) -> Array:
    if any(word in name for word in _SIGNED):
        return check.finite(name, drawn)
    if name == "poisson":
        return check.between(name, drawn, 0, 0.5)
    zero_is_fine = any(word in name for word in _MAY_BE_ZERO)
    return (check.non_negative if zero_is_fine else check.positive)(name, drawn)


def _warn_of_jumps(static: Array, low: Array, high: Array) -> None:
    """Where the axial stress passes zero, the signed stress leaps by twice what the others give."""
    _, hoop, shear, radial = static.T
    rest = np.sqrt(hoop**2 + radial**2 - hoop * radial + 3 * shear**2)
    if np.any((low < 0) & (high > 0) & (4 * rest > high - low)):
        warn(
            RangeWarning,
            "In some parts the axial stress changes sign under a large steady hoop or shear "
            "stress. The signed von Mises stress then jumps, which makes their lives too short.",
        )
