"""The elbow's own terms in a life, and the checks on a duct's wall and histories. Synthetic."""

import numpy as np
import pytest
from notices import warned
from scipy import special

from fatiguekit import risk
from fatiguekit.errors import collect_warnings
from fatiguekit.risk import tube as theory
from fatiguekit.risk.histories import _damage_cv

TESTS = risk.Specimens([400, 400, 350, 300, 300, 200], [9e3, 2e4, 2.4e4, 5e4, 8e4, 5e5])
MATERIAL = risk.fit_material(TESTS, variation="none")
CURVE = MATERIAL.median_curve
SHARED = {"yield_strength": 800, "ultimate_strength": 900, "offset_table": [[1, 1], [50, 1]]}
SIZE = {"inner_diameter": 20, "thickness": 2, "modulus": 2e5, "bend_radius": 40, "angle_degrees": 0}
AREA, INERTIA = np.pi * (12**2 - 10**2), np.pi / 4 * (12**4 - 10**4)


def life(loads, period_s=1.0, wall="outer", **drivers):
    elbow = risk.ElbowDuct(loads=loads, period_s=period_s, wall=wall, **SHARED)
    return risk.simulate(elbow, SIZE | drivers, MATERIAL, lives=1).lives[0]


@pytest.mark.parametrize(("wall", "side"), [("outer", 1), ("inner", -1)])
def test_ovality_is_the_bending_of_a_ring_under_the_pull_of_the_curved_fibres(wall, side):
    """Axial stress σ in a bend presses the wall towards its centre with σ t / Rb.

    Of that, the normal load q(φ) = −σ t sin φ / Rb and the tangential one have second harmonics
    that bend a thin ring with M = q r² / 2. The outer surface is in tension where q is outward.
    """
    angle = np.linspace(0, 2 * np.pi, 32, endpoint=False)
    r, t, bend = 1.0, 0.01, 3000.0
    tube = theory.Tube(*np.array([[r - t / 2], [r + t / 2], [r + side * t / 2]]))
    lam = theory.bend_parameter(tube, bend, 0)
    found = theory.at_wall(theory.elbow_bending(angle, lam, 0, 0, theory.Bending(1, 1, 1, 1)), tube)
    for hoop, axial in ((found.hoop_z, np.sin(angle)), (found.hoop_y, np.cos(angle))):
        load = -axial * t * np.sin(angle) / bend
        moment = (load - load.mean()) * r**2 / 2
        np.testing.assert_allclose(hoop, side * 6 * moment / t**2, atol=1e-3 * np.abs(hoop).max())


@pytest.mark.parametrize(("wall", "radius", "side"), [("outer", 12, 1), ("inner", 10, -1)])
def test_an_elbow_against_its_terms_written_out(wall, radius, side):
    shares = {"axial_y": 0.4, "axial_z": 0.5, "hoop_y": 0.6, "hoop_z": 0.7}
    loads = [risk.Load("static", axial=3e4), risk.Load("sine", [1, -1], 0, 0, 3e4, 8e4)]
    with collect_warnings() as notices:
        found = life(
            loads, wall=wall, angle_degrees=25, inner_pressure=20, weld_distance=2.2,
            ovality_accuracy=1.1, static_accuracy=1.2,
            **{f"carryover_{term}": share for term, share in shares.items()},
        )  # fmt: skip
    assert {notice.code for notice in notices} <= {"masked-cycles"}
    phi, reach = np.radians(25), 1.1 * (1 - 2.2 / 11)
    lam, psi = 2 * 40 / (121 * 0.91**0.5), 20 * 40**2 / (2e5 * 11 * 2)
    x1, x2 = 5 + 6 * lam**2 + 24 * psi, 17 + 600 * lam**2 + 480 * psi
    q = reach / (0.91 * (x1 * x2 - 6.25 - 4.5 * x2))

    def along(wave, share):
        return wave(phi) + share * q * ((1.5 * x2 - 18.75) * wave(3 * phi) + 11.25 * wave(5 * phi))

    def around(wave, share):
        return side * share * q * lam * (9 * x2 * wave(2 * phi) + 225 * wave(4 * phi))

    swing, ends = np.array([1, -1]) * radius / INERTIA, 20 * 100 / 44
    torus = (80 + 11 * np.sin(phi)) / (80 + 22 * np.sin(phi))
    axial = 1.2 * 3e4 / AREA + ends + swing * (3e4 * along(np.cos, 0.4) + 8e4 * along(np.sin, 0.5))
    hoop = torus * ends * (1 + 144 / radius**2)
    hoop += swing * (8e4 * around(np.cos, 0.7) - 3e4 * around(np.sin, 0.6))
    radial = -20 if wall == "inner" else 0
    stress = np.sqrt(((axial - hoop) ** 2 + (axial - radial) ** 2 + (hoop - radial) ** 2) / 2)
    assert found == pytest.approx(CURVE.life(np.ptp(stress) / 2 / (1 - stress.mean() / 900)))


@pytest.mark.parametrize("steady", [{"torque": 3e6}, {"moment_z": 2e6}, {"axial": -900 * AREA}])
def test_a_section_that_cannot_carry_its_load_breaks_at_any_angle(steady):
    with warned("above-static-strength"):
        assert life([risk.Load("static", **steady), risk.Load("sine", [1, -1], 1e3)]) == 0


def test_a_steady_hoop_stress_that_hides_the_cycles_is_warned_of():
    with warned("masked-cycles"):
        life([risk.Load("sine", [1, -1], 50 * AREA)], inner_pressure=100)


@pytest.mark.parametrize(("rate", "phase"), [(4000, 45), (2500, 10), (10_000, 18)])
def test_a_generated_sine_keeps_its_peaks_at_any_rate(rate, phase):
    wave = risk.sine_history(1000, sample_rate_hz=rate, samples=rate // 10, phase_degrees=phase)
    found = life([risk.Load("sine", wave, 200 * AREA)], 0.1)
    assert CURVE.strength(1000 * found) == pytest.approx(200, rel=0.004)


def test_beside_a_typed_history_both_keep_their_peaks():
    wave = risk.sine_history(1, sample_rate_hz=4, samples=4, phase_degrees=45)
    loads = [risk.Load("sine", wave, 200 * AREA), risk.Load("random", [1, 1, 1, 1], 90 * AREA)]
    assert life(loads) == pytest.approx(CURVE.life(200 / 0.9))
    loads = [risk.Load("sine", wave, 0), risk.Load("random", [0, 1, 0, -1], 200 * AREA)]
    assert life(loads) == pytest.approx(CURVE.life(200))


def test_a_coarse_narrow_band_does_rayleighs_damage():
    band = risk.narrow_band_histories(200, damping=0.03, sample_rate_hz=600, samples=70_000, seed=1)
    m, seconds = CURVE.exponent, band[0].duration_s
    expected = CURVE.life(60 * 2**0.5) / special.gamma(1 + m / 2) / 200
    found = life([risk.Load("random", band[0], 60 * AREA)], seconds)
    assert found == pytest.approx(expected, rel=3 * _damage_cv(0.03 * 200 * seconds, m))


def test_a_short_narrow_band_is_warned_of_if_it_matters():
    """Crandall, Mark and Khabbaz's factor is 0.369 at m = 3 and 1.28 at m = 5."""
    assert [_damage_cv(1, m) ** 2 for m in (3, 5)] == pytest.approx([0.369, 1.28], rel=2e-3)
    sampling = {"sample_rate_hz": 2000, "samples": 20_000}
    band = risk.narrow_band_histories(200, damping=0.01, seed=1, **sampling)[0]
    with warned("short-record", "samples"):
        life([risk.Load("random", band, 60 * AREA)], 10)
    sine = risk.Load("sine", risk.sine_history(100, **sampling), 200 * AREA)
    assert life([risk.Load("random", band, AREA), sine], 10) < life([sine], 10)


def test_a_sine_cut_off_in_its_cycle_is_warned_of():
    wave = risk.sine_history(0.3, sample_rate_hz=100, samples=100)
    with warned("partial-cycle", says="cut off after 0.3 cycles"):
        life([risk.Load("sine", wave, 200 * AREA)])
