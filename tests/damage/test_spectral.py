import math

import numpy as np
import pytest
from notices import refused, warned
from scipy import integrate, stats

import fatiguekit as fk
from fatiguekit.damage.spectral import SPECTRAL_METHODS

pytestmark = pytest.mark.filterwarnings("ignore::fatiguekit.RangeWarning")


def lives(spectrum, curve):
    return [1 / fk.spectral_damage_rate(spectrum, curve, method) for method in SPECTRAL_METHODS]


def test_lives_of_the_triangle_match_flife(triangle):
    expected = [5.18408e7, 9.77572e7, 5.49428e7, 6.43927e7, 5.58035e7]
    assert lives(triangle, fk.SNCurve(30, 12)) == pytest.approx(expected, rel=1e-5)


def test_lives_of_the_finite_element_spectrum_of_mrsnik_slavic_and_boltezar(data):
    table = np.loadtxt(data / "psd_flife_evms_derived.csv", delimiter=",", skiprows=1)
    found = lives(fk.Spectrum(*table.T), fk.SNCurve(1201.28423, 5.570503))
    assert found == pytest.approx([10421.6, 14041.7, 10756.1, 10608.8, 12696.6], rel=2e-3)


@pytest.mark.parametrize("method", SPECTRAL_METHODS)
def test_each_method_is_near_rainflow_where_it_applies(triangle, method):
    curve = fk.SNCurve(30, 3)
    counted = fk.miner_damage(fk.rainflow(fk.synthesize(triangle, 300, seed=1)), curve) / 300
    assert fk.spectral_damage_rate(triangle, curve, method) == pytest.approx(counted, rel=0.11)


@pytest.mark.parametrize("width", [1e-2, 1e-4, 1e-7])
@pytest.mark.parametrize("method", ["narrow-band", "dirlik", "tovo-benasciutti", "zhao-baker"])
def test_a_pure_tone_gives_miles_closed_form(method, width):
    spectrum = fk.Spectrum([50 - width, 50 + width], [2 / width] * 2)
    miles = 50 * (math.sqrt(2) * 2 / 30) ** 5 * math.gamma(3.5)
    found = fk.spectral_damage_rate(spectrum, fk.SNCurve(30, 5), method)
    assert found == pytest.approx(miles, rel=1e-5)


@pytest.mark.parametrize(
    ("mean", "correction"),
    [
        (0, None),
        (9, fk.MeanStressCorrection("gerber", 20)),
        (3, fk.MeanStressCorrection("walker", gamma=0.6)),
        (-2, fk.MeanStressCorrection("smith-watson-topper", compressive_credit=True)),
    ],
)
def test_several_slopes_and_a_mean_equal_quadrature(triangle, mean, correction):
    curve = fk.SNCurve(30, 4, knees=((2e3, 7),), endurance_limit=2.5)
    amplitude = np.linspace(0, 30, 1_000_001)
    stress = correction.equivalent_amplitude(amplitude, mean) if correction else amplitude
    terms = curve.damage_per_cycle(stress) * stats.rayleigh(0, 2).pdf(amplitude)
    expected = triangle.upcrossing_rate_hz * integrate.trapezoid(terms, amplitude)
    found = fk.spectral_damage_rate(
        triangle, curve, "narrow-band", mean=mean, correction=correction
    )
    assert found == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("method", SPECTRAL_METHODS)
def test_a_stack_equals_its_spectra_and_an_unloaded_one_does_no_damage(method):
    f, g = np.arange(1.0, 20), np.random.default_rng(0).random((3, 19))
    g[1] = 0
    curve = fk.SNCurve(50, 4)
    singly = [fk.spectral_damage_rate(fk.Spectrum(f, row), curve, method) for row in g]
    assert fk.spectral_damage_rate(fk.Spectrum(f, g), curve, method) == pytest.approx(singly)
    assert singly[1] == 0 < singly[0]


def test_a_method_outside_its_range_says_so(triangle):
    with warned("spectral-method-range", says="3 to 6"):
        fk.spectral_damage_rate(triangle, fk.SNCurve(30, 12), "wirsching-light")
    wide = fk.Spectrum([0.5, 1, 1.5, 99, 100, 101], [0, 1, 0, 0, 0.001, 0])
    with warned("spectral-method-range", says="wide band"):
        fk.spectral_damage_rate(wide, fk.SNCurve(30, 3), "narrow-band")
    with warned("spectral-method-range", says="empirical fit"):
        fk.spectral_damage_rate(wide, fk.SNCurve(30, 7), "dirlik")
    with refused("out-of-range", says="irregularity"):
        fk.spectral_damage_rate(wide, fk.SNCurve(30, 3), "zhao-baker")


def test_a_mean_without_a_correction_is_refused(triangle):
    with refused("out-of-range", "mean", says="correction"):
        fk.spectral_damage_rate(triangle, fk.SNCurve(30, 12), mean=5)
