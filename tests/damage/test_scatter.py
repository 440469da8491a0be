import mpmath
import numpy as np
import pytest
from notices import refused, warned
from scipy import integrate, signal, stats

import fatiguekit as fk
from fatiguekit.damage.scatter import crandall_cv, miles_amplitude, miles_damage, parzen_life


def resonance(damping, cycles, records, seed, per_cycle=32):
    """Stationary records, of unit RMS, of an oscillator under white noise."""
    step = 2 * np.pi / per_cycle
    pole = np.exp(step * (-damping + 1j * np.sqrt(1 - damping**2)))
    a1, a2 = 2 * pole.real, -(abs(pole) ** 2)
    variance = (1 - a2) / ((1 + a2) * ((1 - a2) ** 2 - a1**2))
    lead = int(6 / damping / step)
    noise = np.random.default_rng(seed).standard_normal((records, lead + cycles * per_cycle))
    return signal.lfilter([variance**-0.5], [1, -a1, -a2], noise)[:, lead:]


@pytest.mark.parametrize("exponent", [1, 2, 3, 5.5, 12])
@pytest.mark.parametrize(("damping", "halves"), [(0.02, 1), (0.02, 60), (1e-6, 20), (0.1, 7)])
def test_crandall_is_the_sum_over_half_cycles(exponent, damping, halves):
    def c(x):
        return mpmath.hyp2f1(-exponent / 2, -exponent / 2, 1, x) - 1

    lags = sum((halves - j) * c(mpmath.exp(-2 * mpmath.pi * damping * j)) for j in range(1, halves))
    exact = float(mpmath.sqrt(halves * c(1) + 2 * lags) / halves)
    assert crandall_cv(exponent, damping, halves / 2) == pytest.approx(exact, rel=1e-8)


def test_crandall_falls_as_the_root_of_any_length():
    cv = crandall_cv(12, 0.01, [1e9, 1e15])
    assert cv[0] / cv[1] == pytest.approx(1000, rel=1e-8)
    assert crandall_cv(2, 1e-5, 1e15) ** 2 * 1e10 == pytest.approx(1 / (2 * np.pi), rel=1e-8)


def test_miles_and_crandall_against_counted_records():
    curve = fk.SNCurve(10, 3)
    damage = [fk.miner_damage(fk.rainflow(x), curve) for x in resonance(0.02, 300, 600, seed=1)]
    # The standard errors of 600 records are 1 % on the mean and 3.5 % on the CV.
    assert np.mean(damage) == pytest.approx(miles_damage(1, 300, curve), rel=0.04)
    assert stats.variation(damage) == pytest.approx(crandall_cv(3, 0.02, 300), rel=0.1)


def test_miles_with_an_endurance_limit_is_the_rayleigh_integral():
    curve = fk.SNCurve(900, 6, endurance_limit=80)
    exact = integrate.quad(lambda s: stats.rayleigh.pdf(s, scale=40) / curve.life(s), 80, 800)[0]
    assert miles_damage(40, 1e6, curve) == pytest.approx(1e6 * exact, rel=1e-6)


def test_the_equivalent_amplitude_does_the_same_damage():
    curve = fk.SNCurve(900, 7)
    assert curve.life(miles_amplitude(40, 7)) * miles_damage(40, 1, curve) == pytest.approx(1)
    assert miles_amplitude(40, 7, 2) == miles_amplitude(40, 14)
    assert miles_amplitude(1, 1e6) == pytest.approx(np.sqrt(1e6 / np.e), rel=1e-5)


def test_parzen_against_simulated_first_passage():
    damage = np.random.default_rng(2).gamma(2, 1 / 800, (4000, 520))
    lives = 0.5 + (damage.cumsum(axis=1) < 1).sum(axis=1)
    life = parzen_life(2 / 800, 2 / 800**2)
    assert lives.mean() == pytest.approx(life.mean(), rel=0.002)
    assert lives.std() == pytest.approx(life.std(), rel=0.035)


def test_outside_their_range_they_warn():
    with warned("not-narrow-band"):
        crandall_cv(3, 0.3, 100)
    with warned("few-cycles"):
        parzen_life(1e-3, 1e-3)


@pytest.mark.parametrize(
    ("call", "named"),
    [
        (lambda: crandall_cv(np.nan, 0.01, 10), "exponent"),
        (lambda: crandall_cv(3, 2, 10), "damping_ratio"),
        (lambda: crandall_cv(3, 0.01, 0), "cycles"),
        (lambda: miles_damage(-1, 10, fk.SNCurve(10, 3)), "rms"),
        (lambda: miles_amplitude(1, 3, np.nan), "power"),
        (lambda: parzen_life(1e-5, -1), "variance"),
    ],
)
def test_bad_input_is_refused_by_name(call, named):
    with refused("out-of-range", named):
        call()


def test_shapes_that_do_not_fit_are_listed():
    with refused("wrong-shape", says=r"exponent \(2,\).*cycles \(3,\)"):
        crandall_cv([3, 4], 0.01, [1, 2, 3])
