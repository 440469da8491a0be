import mpmath as mp
import numpy as np
import pytest
from notices import refused
from scipy import integrate, stats

import fatiguekit as fk


@pytest.mark.parametrize("order", [0, 0.75, 1, 2, 4])
@pytest.mark.parametrize("interpolation", ["linear", "log-log"])
@pytest.mark.parametrize("f", [[20, 80, 350, 2000], [1e4, 1e4 + 1e-3, 1e4 + 3e-3, 1e4 + 4e-3]])
def test_moments_are_exact(f, interpolation, order):
    g = [0.01, 0.04, 0.04, 0.007]

    def segment(i):
        f1, f2, g1, g2 = map(mp.mpf, (f[i], f[i + 1], g[i], g[i + 1]))
        if interpolation == "linear":
            return mp.quad(lambda x: x**order * (g1 + (g2 - g1) * (x - f1) / (f2 - f1)), [f1, f2])
        slope = mp.log(g2 / g1) / mp.log(f2 / f1)
        return mp.quad(lambda x: x**order * g1 * (x / f1) ** slope, [f1, f2])

    with mp.workdps(30):
        expected = float(sum(map(segment, range(3))))
    found = fk.Spectrum(f, g, interpolation=interpolation).moment(order)
    assert found == pytest.approx(expected, rel=1e-12)


def test_the_navmat_p9492_screening_profile_has_its_published_rms():
    f, g = [20, 80, 350, 2000], [0.01, 0.04, 0.04, 0.007]
    assert fk.Spectrum(f, g, interpolation="log-log").rms == pytest.approx(6.06, abs=0.005)


def test_a_slope_of_minus_one_integrates_to_a_logarithm():
    spectrum = fk.Spectrum([1, 100], [1, 0.01], interpolation="log-log")
    assert spectrum.variance_below([0.5, 10, 500]) == pytest.approx(np.log([1, 10, 100]))
    assert spectrum.density_at([0.5, 10, 500]) == pytest.approx([0, 0.1, 0])


def test_a_stack_gives_each_spectrum_its_own_statistics():
    f, g = np.arange(1.0, 8), np.random.default_rng(0).random((2, 3, 7))
    assert fk.Spectrum(f, g).irregularity[1, 2] == pytest.approx(
        fk.Spectrum(f, g[1, 2]).irregularity
    )


def test_rice_density_has_its_two_limits():
    x = np.linspace(-6, 9, 61)
    assert fk.rice_density(x, 2, 0) == pytest.approx(stats.norm(0, 2).pdf(x))
    assert fk.rice_density(x, 2, 1) == pytest.approx(stats.rayleigh(0, 2).pdf(x))


def test_rice_density_describes_simulated_peaks():
    spectrum = fk.Spectrum([1, 50], [1, 1])
    x = fk.synthesize(spectrum, 600, seed=1).values
    peaks = x[1:-1][(x[1:-1] > x[:-2]) & (x[1:-1] > x[2:])]
    assert peaks.size / 600 == pytest.approx(spectrum.peak_rate_hz, rel=0.01)
    assert np.sum((x[:-1] < 0) & (x[1:] >= 0)) / 600 == pytest.approx(
        spectrum.upcrossing_rate_hz, rel=0.01
    )
    for level in (0, 7, 14, 80):
        below = integrate.quad(spectrum.peak_density, -80, level)[0]
        assert np.mean(peaks < level) == pytest.approx(below, abs=0.01)


@pytest.mark.parametrize(
    ("f", "g", "fault"),
    [
        ([1, 3, 2], [1, 1, 1], ["out-of-range", "frequency_hz", "index 2"]),
        ([1, 2], [1, -1], ["out-of-range", "density", "index 1"]),
        ([1, 2], [np.nan, 1], ["out-of-range", "density", "index 0"]),
        ([1, 2], [1, 1, 1], ["wrong-shape", "density"]),
        ([1], [1], ["too-few-data", "frequency_hz"]),
    ],
)
def test_a_bad_spectrum_is_named(f, g, fault):
    with refused(*fault):
        fk.Spectrum(f, g)


def test_an_empty_spectrum_has_no_rates():
    with refused("out-of-range", says="area"):
        _ = fk.Spectrum([1, 2], [0, 0]).peak_rate_hz
