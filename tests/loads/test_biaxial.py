import numpy as np
import pytest
from notices import warned

import fatiguekit as fk
from fatiguekit.errors import collect_warnings

WAVE = np.sin(np.linspace(0.1, 30, 400))


@pytest.mark.parametrize("parts", [(1, 0, 0), (1, 1, 0), (3, -1, 0.5), (-2, 0.5, 2), (1, 0.3, 0.1)])
def test_both_criteria_equal_their_principal_stress_forms(parts):
    x, y, shear = parts
    a, b = np.linalg.eigvalsh([[x, shear], [shear, y]])
    sign, histories = np.sign(max(a, b, key=abs)), np.outer(parts, WAVE)
    assert fk.equivalent_stress(*histories) == pytest.approx(
        sign * np.sqrt(a * a - a * b + b * b) * WAVE
    )
    tresca = sign * max(abs(a), abs(b), b - a) * WAVE
    assert fk.equivalent_stress(*histories, criterion="tresca") == pytest.approx(tresca)


def test_torsion_keeps_its_whole_range_even_with_noise():
    noise = 1e-4 * np.random.default_rng(0).normal(size=WAVE.size)
    assert fk.equivalent_stress(noise, 0, WAVE) == pytest.approx(np.sqrt(3) * WAVE, abs=1e-3)


@pytest.mark.parametrize("criterion", ["von-mises", "tresca"])
@pytest.mark.parametrize("y", [0.5, -0.5])
def test_spectra_first_equals_histories_first(triangle, criterion, y):
    spectra = [fk.Spectrum(triangle.frequency_hz, triangle.density * k**2) for k in (1, y, 0.7)]
    x = fk.synthesize(triangle, 5, seed=1, sample_rate_hz=2000).values
    joined = fk.equivalent_spectrum(*spectra, criterion=criterion, opposed=y < 0)
    expected = fk.equivalent_stress(x, y * x, 0.7 * x, criterion=criterion)
    assert fk.synthesize(joined, 5, seed=1, sample_rate_hz=2000).values == pytest.approx(
        expected, abs=1e-6
    )


def test_components_in_separate_bands_add_their_variances():
    joined = fk.equivalent_spectrum(
        fk.Spectrum([1, 2], [1, 1]), shear=fk.Spectrum([500, 501], [1, 1])
    )
    assert joined.rms == pytest.approx(2, rel=1e-5)


@pytest.mark.parametrize("static", np.geomspace(1e-3, 1e3, 25))
def test_a_static_stress_never_hides_the_cycles_of_torsion_unsaid(static):
    with collect_warnings() as warnings:
        found = fk.equivalent_stress(static, 0, WAVE)
    assert warnings or np.ptp(found) == pytest.approx(2 * np.sqrt(3), rel=0.01)
    assert bool(warnings) == (static > 0.07)


def test_components_out_of_phase_are_reported():
    with warned("non-proportional-stress"):
        fk.equivalent_stress(WAVE, 0, np.roll(WAVE, 20))
