"""The wall's stresses against equilibrium, elasticity and the thin-wall limits."""

import numpy as np
import pytest
from scipy import integrate

from fatiguekit.risk import tube as theory
from fatiguekit.risk.tube import Bending, Tube

ANGLE = np.linspace(0, 2 * np.pi, 64, endpoint=False)


def tube(inner, outer, radius):
    return Tube(*np.broadcast_arrays(*np.atleast_1d(float(inner), float(outer), radius)))


def test_lame_stresses():
    axial, hoop, radial = theory.pressure_stresses(tube(1, 2, [1, 2]), 300, 0)
    np.testing.assert_allclose(
        [axial, hoop, radial], [[100, 100], [500, 200], [-300, 0]], atol=1e-9
    )
    r = np.linspace(1, 2, 401)
    _, hoop, radial = theory.pressure_stresses(tube(1, 2, r), 300, 70)
    np.testing.assert_allclose(radial[[0, -1]], [-300, -70])
    assert integrate.simpson(hoop, x=r) == pytest.approx(300 * 1 - 70 * 2)


def test_beam_stresses_add_up_to_the_forces():
    radii, weights = np.polynomial.legendre.leggauss(4)
    r, angle = (grid.ravel() for grid in np.meshgrid(1.5 + radii / 2, ANGLE))
    area = r * np.tile(weights / 2, ANGLE.size) * 2 * np.pi / ANGLE.size
    axial, hoop, shear = theory.beam_stresses(
        tube(1, 2, r), angle, theory.straight_bending(angle)
    ).transpose(1, 0, 2)
    z, y = r * np.cos(angle), r * np.sin(angle)
    resultants = [area @ axial, (area * r) @ shear, (area * z) @ axial, (area * y) @ axial]
    resultants += [-(area * np.cos(angle)) @ shear, -(area * np.sin(angle)) @ shear]
    np.testing.assert_allclose(resultants, np.eye(6), atol=1e-12)
    assert not hoop.any()


def test_thermal_stress_is_the_walls_distance_from_the_mean_temperature():
    r = np.linspace(1, 2, 401)
    temperature = np.log(2 / r) / np.log(2)
    mean = integrate.simpson(temperature * r, x=r) / 1.5
    found = theory.thermal_stress(tube(1, 2, [1, 2]), 1.0, 0.3)
    np.testing.assert_allclose(found, (mean - np.array([1, 0])) / 0.7)
    thin = theory.thermal_stress(tube(1, 1.001, [1, 1.001]), 1.0, 0.3)
    np.testing.assert_allclose(thin, [-1 / 1.4, 1 / 1.4], rtol=1e-3)


def test_ovality_adds_no_moment_and_fades_in_a_gentle_bend():
    whole, straight = Bending(1, 1, 1, 1), theory.straight_bending(ANGLE)
    sharp = theory.elbow_bending(ANGLE, 0.2, 0, 0.3, whole)
    assert 2 * np.mean(sharp.axial_z * np.sin(ANGLE)) == pytest.approx(1)
    assert 2 * np.mean(sharp.axial_y * np.cos(ANGLE)) == pytest.approx(1)
    np.testing.assert_allclose(theory.elbow_bending(ANGLE, 1e5, 0, 0.3, whole), straight, atol=1e-4)


def test_ovality_tends_to_von_karmans_first_approximation():
    """With one harmonic, cos 2φ has 18 λ / (1 + 12 λ²) and sin 3φ has 3 / (1 + 12 λ²)."""
    found = theory.elbow_bending(ANGLE, 2.0, 0, 0, Bending(1, 1, 1, 1))
    assert 2 * np.mean(found.hoop_z * np.cos(2 * ANGLE)) == pytest.approx(36 / 49, rel=1e-3)
    assert 2 * np.mean(found.axial_z * np.sin(3 * ANGLE)) == pytest.approx(3 / 49, rel=0.01)


def test_a_torus_is_most_stressed_inside_its_bend():
    found = theory.torus_factor(tube(0.9, 1.1, 1), 3, np.radians([-90, 0, 90]))
    np.testing.assert_allclose(found, [5 / 4, 1, 7 / 8])
