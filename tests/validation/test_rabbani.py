"""Rabbani (1974): its few numbers, its formulas, and the data that its sources were tested on."""

import mpmath
import numpy as np
import pytest
from scipy import stats

import fatiguekit as fk
from fatiguekit.damage.scatter import miles_amplitude, miles_damage, parzen_life
from fatiguekit.loads.spectrum import base_response
from fatiguekit.publications import rabbani


@pytest.mark.parametrize("row", rabbani.comparisons(), ids=lambda row: row.quantity)
def test_printed_figures(row):
    if row.tolerance is None:
        assert row.remark and row.difference > 0.05
    else:
        assert abs(row.difference) <= row.tolerance


@pytest.mark.parametrize("exponent", [3, 5])
def test_crandalls_factor_is_the_integral_over_all_lags(exponent):
    exact = mpmath.quad(
        lambda x: (mpmath.hyp2f1(-exponent / 2, -exponent / 2, 1, x) - 1) / x, [0, 1]
    )
    assert rabbani.crandall_factor(exponent) == pytest.approx(float(exact) / (2 * np.pi), rel=1e-7)


@pytest.mark.parametrize("order", [10, 25, 50])
def test_credes_form_is_right_with_the_missing_factor(order):
    """What is left is Stirling's next term."""
    mended = (np.pi * order) ** (1 / (2 * order)) * np.sqrt(order / np.e)
    assert miles_amplitude(1, order) / mended - 1 == pytest.approx(1 / (6 * order**2), rel=0.01)


@pytest.mark.parametrize("damping", [0.001, 0.01])
def test_crandalls_cantilever_follows_miles(damping):
    """One static gain gives the printed 2320/√ζ at any damping, and then Miles' damage."""
    natural = rabbani.NATURAL_FREQUENCY_RAD_S / (2 * np.pi)
    gain = rabbani.RMS_AT_UNIT_DAMPING / np.sqrt(np.pi / 4 * natural * rabbani.BASE_DENSITY)
    stress = base_response(fk.Spectrum([0, 2000], [0.5, 0.5]), natural, damping, gain)
    assert stress.rms == pytest.approx(2320 / np.sqrt(damping), rel=1e-3)
    curve = fk.SNCurve(4e5, 6)
    with fk.errors.collect_warnings():
        rate = fk.spectral_damage_rate(stress, curve, "narrow-band")
    assert rate == pytest.approx(miles_damage(2320 / np.sqrt(damping), natural, curve), rel=0.01)


def test_parzen_on_the_lives_of_birnbaum_and_saunders(data):
    """At 31 ksi the likeliest shape is 0.17038, and scale 131.819 kilocycles.

    Equations 3.29 and 3.30 use moments, and agree within a standard error of 101 lives.
    """
    lives = fk.read_sample(data / "life_6061T6_birnbaum_saunders.csv", 2, multiplier=1000).values
    life = parzen_life(1 / lives.mean(), lives.var(ddof=1) / lives.mean() ** 3)
    assert life.args[0] == pytest.approx(0.17038, rel=1 / np.sqrt(2 * 101))
    assert life.median() == pytest.approx(131_819, rel=0.17038 / np.sqrt(101))
    assert stats.kstest(lives, life.cdf).pvalue > 0.05
