"""The life of a welded duct in high-cycle fatigue (report, section 5.1). A reconstruction.

For each simulated part: beam-end forces → stresses at one place on the wall → von Mises, signed by
the axial stress → rainflow, as a block that repeats → one mean stress, from the largest cycle and
relaxed by yielding → Goodman → Miner.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar, Literal, NamedTuple, get_args

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fatiguekit import check
from fatiguekit.check import Array
from fatiguekit.errors import InputError, RangeWarning, collect_warnings, warn
from fatiguekit.loads.history import History
from fatiguekit.material.mean_stress import MeanStressCorrection
from fatiguekit.messages import Key
from fatiguekit.risk import histories
from fatiguekit.risk import tube as tube_stress
from fatiguekit.risk.curves import RandomCurves
from fatiguekit.risk.drivers import Driver, median
from fatiguekit.risk.histories import Load
from fatiguekit.risk.material import MaterialModel
from fatiguekit.risk.simulation import CHUNK, ComponentModel, require_inputs, require_names
from fatiguekit.risk.tube import Bending, Tube

Wall = Literal["inner", "outer", "worse"]
DriverValues = Mapping[str, Array]
_CHUNK_SAMPLES = 4_000_000
_SIGNED_DRIVERS = ("angle", "temperature", "pressure", "expansion", "_load")
_NON_NEGATIVE_DRIVERS = ("weld_offset", "weld_distance", "carryover")


class WallTerms(NamedTuple):
    """The terms of the stress at one wall that differ between the elbow and the straight tube."""

    bending: Bending
    hoop_factor: Array | float
    thermal: Array | float


@dataclass(frozen=True, eq=False, kw_only=True)
class Duct(ComponentModel):
    """The base of the elbow and the exchanger tube. Life is in seconds.

    The reference histories of the `loads` last `period_s`. `offset_table` has rows (R/t, F_k) for
    the weld's offset. `wall` may be "worse", for the shorter life of the two. Cycles with a range
    below `gate_range` are left out. A part whose nominal stress reaches `ultimate_strength` has a
    life of zero.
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
        require_rising_table("offset_table", self.offset_table, "(R/t, F_k)", 0)
        if not isinstance(self.loads, Sequence) or not all(isinstance(e, Load) for e in self.loads):
            raise InputError(Key("loads"), " must be a list of Load.", code="wrong-type")
        for load in self.loads:
            check.choice("A load's kind", load.kind, self.KINDS)
            if isinstance(load.history, History) and load.history.sample_rate_hz is not None:
                duration, step = load.history.duration_s, 1 / load.history.sample_rate_hz
                if abs(duration - self.period_s) > 1.001 * step + 1e-4 * duration:
                    raise InputError(
                        Key("period_s"),
                        f" is {self.period_s:g}, but a history lasts {duration:g}.",
                        code="conflicting-keys",
                    )
        sizes = {np.size(np.asarray(e.history)) for e in self.loads if e.history is not None}
        if len(sizes) != 1:
            raise InputError(
                Key("loads"),
                " must hold one or more dynamic loads, with histories of one length. Their "
                f"lengths are: {sorted(sizes)}.",
                code="wrong-shape",
            )

    def _wall_terms(self, drawn: DriverValues, tube: Tube, angle: Array) -> WallTerms:
        raise NotImplementedError

    def _load_scales(self, drawn: DriverValues) -> DriverValues:
        """The factor on each kind of load."""
        raise NotImplementedError

    def _relaxed_mean(self, drawn: DriverValues, amplitude: Array, mean: Array) -> Array:
        """The mean stress that is left after yielding."""
        raise NotImplementedError

    @cached_property
    def _basis(self) -> tuple[list[tuple[str, int]], Array]:
        """The force histories, summed into a row for each (kind of load, force), and those keys."""
        rows: dict[tuple[str, int], Array] = {}
        times = histories.refinement_factor(self.loads)
        for load in self.loads:
            if load.history is not None:
                history = histories.refined(load.history, times)
                for force in np.flatnonzero(load.forces).tolist() or [0]:
                    key = load.kind, force
                    rows[key] = rows.get(key, 0) + load.forces[force] * history
        return list(rows), np.array(list(rows.values()))

    @cached_property
    def _static_forces(self) -> Array:
        return sum((load.forces for load in self.loads if load.history is None), np.zeros(6))

    @cached_property
    def _extremes(self) -> Array:
        """The least and the greatest of each row of the basis."""
        return np.column_stack([self._basis[1].min(axis=1), self._basis[1].max(axis=1)])

    @property
    def shortest_life(self) -> tuple[float, str]:
        return self.period_s, "one pass of the reference histories"

    @property
    def samples(self) -> int:
        """The length of the histories as counted, after generated ones are refined."""
        return int(self._basis[1].shape[1])

    @property
    def chunk(self) -> int:  # type: ignore[override]
        return min(max(_CHUNK_SAMPLES // self.samples, 1), CHUNK)

    def require_drivers(self, names: list[str]) -> None:
        needed = [name for name, default in self.DRIVERS.items() if default is None]
        require_names(names, list(self.DRIVERS), needed)

    def life_by_angle(
        self, drivers: Mapping[str, Driver], material: MaterialModel, angle_degrees: ArrayLike
    ) -> Array:
        """The life at each angle round the wall, on the median curve with the median drivers.

        Args:
            drivers: as for `simulate`, in the duct's units.
            material: from `fit_material`.
            angle_degrees: in degrees. The lives are in s.

        >>> from fatiguekit import risk
        >>> wave = risk.sine_history(50, sample_rate_hz=500, samples=100)
        >>> given = {"loads": [risk.Load("sine", wave, axial=2e4)], "period_s": 0.2}
        >>> given |= {"ultimate_strength": 900, "offset_table": [(1, 1), (100, 1)]}
        >>> tube = risk.ExchangerTube(**given, neuber_table=[(1.8, 0.003), (14, 0.02)])
        >>> drivers = {"inner_diameter": 19, "thickness": 1, "modulus": 2e5, "expansion": 1e-5}
        >>> drivers |= {"inner_temperature": 20, "outer_temperature": 20}
        >>> tests = risk.Specimens([400, 400, 300, 300, 200], [9e3, 2e4, 5e4, 8e4, 5e5])
        >>> tube.life_by_angle(drivers, risk.fit_material(tests), [0, 90]).round(-1).tolist()
        [950.0, 950.0]
        """
        angles = check.vector("angle_degrees", check.finite("angle_degrees", angle_degrees))
        require_inputs(self, {**drivers, "angle_degrees": 0}, material)
        held, curve = {name: median(d) for name, d in drivers.items()}, material.median_curves()
        lives = [np.empty(0)]
        for first in range(0, angles.size, self.chunk):
            some = angles[first : first + self.chunk]
            values = {name: np.full(some.size, value) for name, value in held.items()}
            lives.append(self.lives(values | {"angle_degrees": some}, curve))
        return np.concatenate(lives)

    def lives(self, values: DriverValues, curves: RandomCurves) -> Array:
        drawn = self._with_defaults(values)
        with np.errstate(all="ignore"):  # an overflow is refused where the cycles are counted
            intact = ~(self._nominal_stress(drawn) >= self.ultimate_strength)
            by_wall = [self._damage(drawn, wall, curves, intact) for wall in self._walls]
            damage = np.max(by_wall, axis=0)
            return np.where(intact, self.period_s * drawn["damage_accuracy"] / damage, 0)

    def warn_of_range(self, held: DriverValues, material: MaterialModel) -> None:
        drawn, exponent = self._with_defaults(held), material.median_exponents[0]
        if not self._nominal_stress(drawn)[0] < self.ultimate_strength:
            return
        curve, intact = material.median_curves(), np.ones(1, bool)
        with np.errstate(all="ignore"), collect_warnings():  # the lives gave those warnings
            wall = max(self._walls, key=lambda wall: self._damage(drawn, wall, curve, intact)[0])
            static, weights, per_force = self._stresses(drawn, wall)
        counted = float(np.ptp(self._count_cycles(static, weights)[1]))
        tube_stress.warn_of_masking(counted, weights[0] @ self._basis[1], exponent)
        dynamic, scales = [e for e in self.loads if e.history is not None], self._load_scales(drawn)
        variances = [
            np.sum((scales[each.kind] * (per_force[0] @ each.forces)) ** 2)
            * np.var(np.asarray(each.history))
            for each in dynamic
        ]
        histories.warn_of_short_records(dynamic, np.array(variances), exponent)

    @property
    def _walls(self) -> tuple[str, ...]:
        return ("inner", "outer") if self.wall == "worse" else (self.wall,)

    def _with_defaults(self, values: DriverValues) -> DriverValues:
        """The checked `values`, and the default of each driver that they lack."""
        size = values["thickness"].size
        drawn = {name: np.full(size, d) for name, d in self.DRIVERS.items() if d is not None}
        return drawn | {name: _checked_driver(name, each) for name, each in values.items()}

    def _nominal_stress(self, drawn: DriverValues) -> Array:
        """The stress on the section with each force at its peak, as if those came together."""
        scales = self._load_scales(drawn)
        ends = np.stack([np.outer(self._static_forces, scales["static"])] * 2)
        for (kind, force), extremes in zip(self._basis[0], self._extremes, strict=True):
            one, other = np.outer(extremes, scales[kind])
            ends[:, force] += np.minimum(one, other), np.maximum(one, other)
        pressure = drawn["inner_pressure"] - drawn["outer_pressure"]
        return tube_stress.nominal_stress(_tube(drawn, "outer"), pressure, np.abs(ends).max(axis=0))

    def _offset_factor(self, drawn: DriverValues, tube: Tube) -> Array:
        """K_off, the concentration of axial stress by the weld's offset."""
        slenderness, table = tube.mean_radius / tube.thickness, np.asarray(self.offset_table, float)
        offset = drawn["weld_offset"]
        if np.any(offset * ((slenderness < table[0, 0]) | (slenderness > table[-1, 0]))):
            warn(
                RangeWarning,
                "R/t lies outside ",
                Key("offset_table"),
                ", whose nearest row was used.",
                code="beyond-table",
            )
        factor: Array = 1 + 3 * np.interp(slenderness, *table.T) * offset
        return drawn["offset_accuracy"] * factor

    def _stresses(self, drawn: DriverValues, wall: str) -> tuple[Array, Array, Array]:
        """The stresses: static (axial, hoop, shear, radial), per basis row and per unit force."""
        tube, angle = _tube(drawn, wall), np.radians(drawn["angle_degrees"])
        terms, scales = self._wall_terms(drawn, tube, angle), self._load_scales(drawn)
        offset = self._offset_factor(drawn, tube)
        axial_k = offset * drawn[f"weld_k_{wall}"] * drawn[f"notch_k_{wall}"]
        hoop_k = drawn[f"hoop_k_{wall}"]
        per_force = tube_stress.beam_stresses(tube, angle, terms.bending)
        per_force[:, 0] *= axial_k[:, None]
        per_force[:, 1] *= hoop_k[:, None]
        beam = scales["static"] * np.einsum("pcf,f->cp", per_force, self._static_forces)
        pressures = drawn["inner_pressure"], drawn["outer_pressure"]
        axial, hoop, radial = tube_stress.pressure_stresses(tube, *pressures)
        static = (
            beam[0] + axial_k * axial + offset * terms.thermal,
            beam[1] + hoop_k * terms.hoop_factor * hoop + terms.thermal,
            beam[2],
            radial,
        )
        weights = [per_force[:, :, f] * scales[kind][:, None] for kind, f in self._basis[0]]
        return np.column_stack(static), np.ascontiguousarray(np.stack(weights, axis=2)), per_force

    def _count_cycles(self, static: Array, weights: Array) -> tuple[Array, Array]:
        """The ranges as [cycle, part], and the lowest and the highest stress of each part."""
        from fatiguekit.risk._duct_loops import count_blocks

        ranges, peaks = np.zeros((len(static), self.samples // 2 + 1)), np.empty((len(static), 2))
        smooth = histories.are_smooth(self.loads)
        most = count_blocks(static, weights, self._basis[1], ranges, peaks, smooth)
        if most < 0:
            raise InputError(
                "The duct's stresses overflow. Check its size, its loads and the units.",
                code="overflow",
            )
        return ranges[:, :most].T, peaks.T

    def _damage(
        self, drawn: DriverValues, wall: str, curves: RandomCurves, intact: NDArray[np.bool_]
    ) -> Array:
        """Miner's sum over one period, for the parts that stay `intact` under the first load."""
        static, weights, _ = self._stresses(drawn, wall)
        cycles, peaks = self._count_cycles(static, weights)
        low, high = peaks * intact
        tube_stress.warn_of_jumps(static, low, high)
        mean = self._relaxed_mean(drawn, (high - low) / 2, (high + low) / 2)
        goodman = MeanStressCorrection("goodman", self.ultimate_strength)
        amplitude = cycles * goodman.equivalent_amplitude(0.5, mean)
        counted = (cycles >= self.gate_range) & (cycles > 0)
        damage = np.exp(-curves.log_life(np.log(np.where(counted, amplitude, 1))))
        return np.asarray(np.sum(damage, axis=0, where=counted))


def _tube(drawn: DriverValues, wall: str) -> Tube:
    """The duct's section, with the stress wanted at this wall."""
    inner = drawn["inner_diameter"] / 2
    outer = inner + drawn["thickness"]
    return Tube(inner, outer, inner if wall == "inner" else outer)


def require_rising_table(name: str, table: ArrayLike, row: str, *columns: int) -> None:
    """Refuse a table unless it has two positive columns, and rises in these `columns`."""
    values = check.positive(name, table)
    is_a_table = values.shape[1:] == (2,) and len(values) >= 2
    if not is_a_table or np.any(np.diff(values, axis=0)[:, columns] <= 0):
        raise InputError(
            Key(name),
            f" must have two or more rows {row}, in rising order.",
            code="out-of-range" if is_a_table else "wrong-shape",
        )


def _checked_driver(name: str, drawn: Array) -> Array:
    """A driver's values, if they lie in the range that its name calls for."""
    if any(word in name for word in _SIGNED_DRIVERS):
        return check.finite(name, drawn)
    if name == "poisson":
        return check.between(name, drawn, 0, 0.5)
    zero_is_fine = any(word in name for word in _NON_NEGATIVE_DRIVERS)
    return (check.non_negative if zero_is_fine else check.positive)(name, drawn)
