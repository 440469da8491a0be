"""Integrals of the amplitudes' density over the model's regions, with no checks of range."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import special

from fatiguekit.check import Array
from fatiguekit.errors import ConvergenceWarning, warn
from fatiguekit.numerics import quadrature
from fatiguekit.reliability.combined.amplitudes import Amplitudes, NormalAmplitudes
from fatiguekit.reliability.combined.material import Material, bending_for, damage, tension_for

_REACH = 16.0
"""Beyond this many deviations lies a probability of 1e-57, which is left out."""
_EDGES = np.array([-_REACH, -10, -6, -3, 0, 3, 6, 10, _REACH])
_NODES, _WEIGHTS = quadrature.gauss_legendre(40, 0, 1)
_BELOW_ZERO = -1e-300
"""The lower edge of the triangles, which hold an amplitude of exactly zero."""


class RegionShares(NamedTuple):
    """The probabilities of four regions that fill the plane."""

    safe: float
    finite_life: float
    too_high: float
    negative: float


def region_shares(material: Material, amplitudes: Amplitudes) -> RegionShares:
    def integrand(u: Array, case: NDArray[np.intp]) -> Array:
        b = amplitudes._bending_at(u)
        limit, top = _triangle_sides(material, b)
        regions = [case == 0, case == 1, case == 2]
        low = np.select(regions, [_BELOW_ZERO, limit, top], -np.inf)
        high = np.select(regions, [limit, top, np.inf], _BELOW_ZERO)
        return np.where(b < 0, case == 3, _tension_between(amplitudes, low, high, u))

    found = _expectation(integrand, np.tile(_triangle_breaks(material, amplitudes), (4, 1)))
    return RegionShares(*np.minimum(found, 1).tolist())


def mean_damage(material: Material, amplitudes: Amplitudes) -> float:
    """∫ f/N over the finite-life region. Each of the two terms of 1/N has one variable only."""
    mirrored = Material(bending=material.tension, tension=material.bending)
    return _bending_damage(material, amplitudes) + _bending_damage(mirrored, amplitudes._swapped())


def _bending_damage(material: Material, amplitudes: Amplitudes) -> float:
    """The bending's term of `mean_damage`."""

    def integrand(u: Array, _case: NDArray[np.intp]) -> Array:
        b = amplitudes._bending_at(u)
        per_cycle = damage(material, np.clip(b, 0, material.bending.top), 0.0)
        return per_cycle * _tension_between(amplitudes, *_triangle_sides(material, b), u)

    return float(_expectation(integrand, _triangle_breaks(material, amplitudes)[None])[0])


def extended_mean_damage(material: Material, amplitudes: Amplitudes, summed: bool) -> float:
    """∫ f/N over all but the safe region: no cycle is left out, and the curves are extended."""
    swapped = amplitudes._swapped()

    def integrand(u: Array, _case: NDArray[np.intp]) -> Array:
        b = np.abs(amplitudes._bending_at(u))
        edge, total = _triangle_sides(material, b)[0], np.zeros(u.shape)
        tails = (
            (1, amplitudes._tension_sf(edge, u)),
            (-1, amplitudes._tension_cdf(_BELOW_ZERO - edge.clip(0), u)),
        )
        for sign, tail in tails:
            if (possible := tail > 1e-200).any():
                # Gauss-Legendre along v, the tension's normal quantile, from the safe line out.
                start = np.maximum(-special.ndtri(tail[possible]), -7)
                width = np.clip(start + 7, 11, 37) - start
                v = start[:, None] + width[:, None] * _NODES
                if isinstance(amplitudes, NormalAmplitudes):
                    centre = amplitudes._tension_median(u[possible])[:, None]
                    t = centre + amplitudes._tension_deviation * sign * v
                else:
                    t = swapped._bending_at(sign * v)
                per_cycle = np.minimum(damage(material, b[possible][:, None], t, summed), 1e100)
                total[possible] += (per_cycle * quadrature.normal_density(v)) @ _WEIGHTS * width
        return total

    breaks = _triangle_breaks(material, amplitudes)[None]
    return float(_expectation(integrand, breaks, tolerance=1e-4)[0])


def risk_at_lives(
    material: Material, amplitudes: Amplitudes, life: Array, spare: bool, summed: bool = False
) -> Array:
    """P(N < life) for a list of lives. If `spare`, the safe region never fails."""
    widest = bending_for(material, life)
    can_be_negative = amplitudes._tension_cdf(_BELOW_ZERO, np.array([-_REACH, _REACH])).any()
    corner = material.bending.fatigue_limit if spare else 0.0

    def integrand(u: Array, case: NDArray[np.intp]) -> Array:
        b = np.abs(amplitudes._bending_at(u))
        safe = spare * _triangle_sides(material, b)[0]
        most = np.maximum(tension_for(material, b, life[case], summed), safe)
        failing = amplitudes._tension_sf(most, u)
        if can_be_negative:
            failing = failing + amplitudes._tension_cdf(_BELOW_ZERO - most, u)
        return np.where(b > np.maximum(widest, corner)[case], 1.0, failing)

    corners = np.broadcast_arrays(widest, -widest, corner, -corner)
    per_life = amplitudes._bending_quantile(np.column_stack(corners))
    mildest = _least_damage_quantile(material, amplitudes, summed)
    shared = np.append(mildest, _triangle_breaks(material, amplitudes)[:2])
    breaks = np.hstack([per_life, np.tile(shared, (life.size, 1))])
    return np.minimum(_expectation(integrand, breaks), 1)


def _expectation(integrand: quadrature.Integrand, breaks: Array, tolerance: float = 1e-8) -> Array:
    """∫ integrand(u, case) φ(u) du, for each case's row of `breaks`, where it is not smooth."""
    found, error = quadrature.normal_expectation(integrand, _EDGES, breaks, tolerance=tolerance)
    if error.any():
        fault = "An integral over the amplitudes did not reach its accuracy."
        warn(ConvergenceWarning, fault, code="not-converged")
    return found


def _triangle_sides(material: Material, bending: Array) -> tuple[Array, Array]:
    """The tension on the sloping side of each triangle (equations 2.18 and 2.19)."""
    b, t = material.bending, material.tension
    return (
        np.maximum(t.fatigue_limit * (1 - bending / b.fatigue_limit), _BELOW_ZERO),
        np.maximum(t.top * (1 - bending / b.top), _BELOW_ZERO),
    )


def _tension_between(amplitudes: Amplitudes, low: Array, high: Array, u: Array) -> Array:
    """P(low < tension ≤ high), from the tail in which it loses no digits."""
    ends = np.stack([low, high])
    above, below = amplitudes._tension_sf(ends, u), amplitudes._tension_cdf(ends, u)
    inside = np.where(above[0] < 0.5, above[0] - above[1], below[1] - below[0])
    return np.asarray(np.maximum(inside, 0))


def _triangle_breaks(material: Material, amplitudes: Amplitudes) -> Array:
    """The u of the triangles' corners, and where the density's ridge crosses their sides.

    The first two are those of zero bending and of zero tension.
    """
    b, t = material.bending, material.tension
    zero, *corners = amplitudes._bending_quantile(np.array([0, b.fatigue_limit, b.top]))
    u = np.array([0.0, 1.0])
    x, y = amplitudes._bending_at(u), amplitudes._tension_median(u)
    sides = np.array([y, x / b.fatigue_limit + y / t.fatigue_limit - 1, x / b.top + y / t.top - 1])
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        return np.array([zero, *(sides[:, 0] / (sides[:, 0] - sides[:, 1])), *corners])


def _least_damage_quantile(material: Material, amplitudes: Amplitudes, summed: bool) -> float:
    """The u of least damage along the ridge. Survivors, however few, are found around it."""
    if amplitudes.correlation == 0:
        return np.nan  # it is then at zero bending, which is a break already
    best = 0.0
    for reach in _REACH / 100.0 ** np.arange(4):
        u = best + np.linspace(-reach, reach, 201)
        along = damage(material, amplitudes._bending_at(u), amplitudes._tension_median(u), summed)
        best = float(u[np.argmin(along)])
    return best
