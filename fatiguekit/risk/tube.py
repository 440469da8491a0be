"""Stresses in the wall of a tube, for many tubes at once, and where their von Mises sum misleads.

Textbook forms that stand in for equations 2-68 to 2-80 of the report's volume I, which was not
available. The angle φ runs round the wall from the z axis, so that y = R sin φ and z = R cos φ.
"""

from typing import NamedTuple

import numpy as np

from fatiguekit.check import Array
from fatiguekit.errors import RangeWarning, warn


class Tube(NamedTuple):
    """A tube's two radii, and the `radius` at which the stress is wanted: one of those two."""

    inner: Array
    outer: Array
    radius: Array

    @property
    def mean_radius(self) -> Array:
        return (self.inner + self.outer) / 2

    @property
    def thickness(self) -> Array:
        return self.outer - self.inner

    @property
    def area(self) -> Array:
        return np.pi * (self.outer**2 - self.inner**2)

    @property
    def inertia(self) -> Array:
        return np.pi / 4 * (self.outer**4 - self.inner**4)


class Bending(NamedTuple):
    """Axial and hoop stress in units of M R / I, for the moments about y and z."""

    axial_y: Array
    axial_z: Array
    hoop_y: Array
    hoop_z: Array


def pressure_stresses(tube: Tube, inside: Array, outside: Array) -> tuple[Array, Array, Array]:
    """Lamé's axial, hoop and radial stress in a tube with closed ends."""
    a2, b2 = tube.inner**2, tube.outer**2
    axial = (inside * a2 - outside * b2) / (b2 - a2)
    swing = (inside - outside) * a2 * b2 / ((b2 - a2) * tube.radius**2)
    return axial, axial + swing, axial - swing


def thermal_stress(tube: Tube, free_stress: Array, poisson: Array) -> Array:
    """The axial and hoop stress, equal at a wall, under steady conduction through it.

    `free_stress` is E α (inner temperature − outer temperature).
    """
    a2, b2, log_ratio = tube.inner**2, tube.outer**2, np.log(tube.outer / tube.inner)
    shape = 1 / log_ratio - 2 * a2 * b2 / ((b2 - a2) * tube.radius**2)
    return free_stress / (2 * (1 - poisson)) * shape


def straight_bending(angle: Array) -> Bending:
    return Bending(np.cos(angle), np.sin(angle), np.zeros_like(angle), np.zeros_like(angle))


def bend_parameter(tube: Tube, bend_radius: Array, poisson: Array) -> Array:
    """λ = t Rb / (r² √(1 − ν²)). The ovality terms hold from 0.16 up."""
    return tube.thickness * bend_radius / (tube.mean_radius**2 * np.sqrt(1 - poisson**2))


def elbow_bending(angle: Array, lam: Array, psi: Array, poisson: Array, shares: Bending) -> Bending:
    """Beam bending plus `shares` of the stresses that come as the section turns oval.

    `psi` is the pressure's stiffening, p Rb² / (E r t). The hoop stresses are the outer wall's.
    """
    x1, x2 = 5 + 6 * lam**2 + 24 * psi, 17 + 600 * lam**2 + 480 * psi
    x4 = (1 - poisson**2) * (x1 * x2 - 6.25 - 4.5 * x2)
    third, fifth = (1.5 * x2 - 18.75) / x4, 11.25 / x4
    second, fourth = 9 * x2 * lam / x4, 225 * lam / x4
    sin, cos = ([wave(n * angle) for n in range(6)] for wave in (np.sin, np.cos))
    return Bending(
        cos[1] + shares.axial_y * (third * cos[3] + fifth * cos[5]),
        sin[1] + shares.axial_z * (third * sin[3] + fifth * sin[5]),
        -shares.hoop_y * (second * sin[2] + fourth * sin[4]),
        shares.hoop_z * (second * cos[2] + fourth * cos[4]),
    )


def at_wall(outer: Bending, tube: Tube) -> Bending:
    """The bending at the tube's own wall. Ovality gives the inner one the opposite hoop stress."""
    side = np.sign(tube.radius - tube.mean_radius)
    return outer._replace(hoop_y=side * outer.hoop_y, hoop_z=side * outer.hoop_z)


def torus_factor(tube: Tube, bend_radius: Array, angle: Array) -> Array:
    """A torus's hoop stress under pressure, over a straight tube's."""
    offset = tube.mean_radius * np.sin(angle)
    return (2 * bend_radius + offset) / (2 * (bend_radius + offset))


def beam_stresses(tube: Tube, angle: Array, bending: Bending) -> Array:
    """Stress per unit force, as [tube, (axial, hoop, shear), force], forces as in `FORCES`."""
    area, per_moment = tube.area, tube.radius / tube.inertia
    table = np.zeros((area.size, 3, 6))
    table[:, 0, 0] = 1 / area
    table[:, 0, 2], table[:, 0, 3] = bending.axial_y * per_moment, bending.axial_z * per_moment
    table[:, 1, 2], table[:, 1, 3] = bending.hoop_y * per_moment, bending.hoop_z * per_moment
    table[:, 2, 1] = per_moment / 2
    table[:, 2, 4], table[:, 2, 5] = -2 * np.cos(angle) / area, -2 * np.sin(angle) / area
    return table


def nominal_stress(tube: Tube, pressure: Array, forces: Array) -> Array:
    """The greater of the hoop and the von Mises stress that the section must carry.

    `forces` is [force, part], each at its peak. The wall's worst place counts, with no stress
    concentration, ovality or thermal stress, since yielding relieves those.
    """
    area, per_moment = tube.area, tube.outer / tube.inertia
    hoop = np.abs(pressure) * tube.mean_radius / tube.thickness
    beam = forces[0] / area + np.hypot(forces[2], forces[3]) * per_moment
    shear = forces[1] * per_moment / 2 + np.hypot(forces[4], forces[5]) / area
    return np.asarray(np.maximum(hoop, np.sqrt(0.75 * hoop**2 + beam**2 + 3 * shear**2)))


def warn_of_jumps(static: Array, low: Array, high: Array) -> None:
    """Warn if the signed von Mises stress jumps, as it does where the axial stress passes zero.

    It leaps by twice what the other `static` stresses give. `low` and `high` are its extremes.
    """
    _, hoop, shear, radial = static.T
    rest = np.sqrt(hoop**2 + radial**2 - hoop * radial + 3 * shear**2)
    if np.any((low < 0) & (high > 0) & (4 * rest > high - low)):
        warn(
            RangeWarning,
            "In some parts the axial stress changes sign under a large steady hoop or shear "
            "stress. The signed von Mises stress then jumps, which makes their lives too short.",
            code="stress-jumps",
        )


def warn_of_masking(counted_range: float, dynamic: Array, exponent: float) -> None:
    """Warn if the signed von Mises stress shows too little of the real range of stress.

    `dynamic` is [(axial, hoop, shear), sample], without the steady stresses.
    """
    axial, hoop, shear = dynamic
    space = np.array([axial - hoop / 2, 0.75**0.5 * hoop, 3**0.5 * shear])
    space -= space.mean(axis=1, keepdims=True)
    widest = float(np.ptp(np.linalg.eigh(space @ space.T)[1][:, -1] @ space))
    if widest > 0 and min(counted_range / widest, 1) ** exponent < 0.25:
        warn(
            RangeWarning,
            f"The signed von Mises stress shows only {counted_range / widest:.0%} of the median "
            "part's stress range: a steady stress in another direction, or a shear that reverses, "
            "hides the rest. The lives may be far too long, and a larger load may lengthen them.",
            code="masked-cycles",
        )
