"""Lukens (1983), appendix C, sample case 8. Printed values are the thesis's own; the recomputed
ones start from its printed damage, with the right CV of the critical damage."""

import numpy as np
import pytest

import fatiguekit as fk
from fatiguekit.publications import lukens

EXPONENTS = np.array([12, 12.5, 13, 13.5, 14])
DAMAGE = np.array([0.98248701, 0.43336336, 0.19194002, 0.085328408, 0.038060802])
CRITICAL = fk.weibull(scale=0.9791, shape=1.3289)
MEAN, CV = CRITICAL.mean(), CRITICAL.std() / CRITICAL.mean()


def lognormal(critical_cv):
    return fk.failure_probability(
        fk.lognormal(mean=DAMAGE, cv=0.8), fk.lognormal(mean=MEAN, cv=critical_cv)
    )


def test_the_spectrum(triangle):
    found = triangle.rms, triangle.upcrossing_rate_hz, triangle.peak_rate_hz, triangle.irregularity
    assert found == pytest.approx((2.0, 54.31390, 58.11541, 0.934587), rel=1e-6)
    assert round(triangle.irregularity, 3) == 0.935


def test_the_critical_damage_and_the_safety_factors():
    assert round(MEAN, 6) == 0.900414
    assert round(CV, 7) == 0.7598568
    assert np.round(MEAN / DAMAGE, 6) == pytest.approx(
        [0.916464, 2.077734, 4.691120, 10.552331, 23.657243], rel=1e-6
    )


def test_printed_lognormal_values_to_six_decimals_with_the_cv_as_programmed():
    assert np.round(lognormal(0.6712782), 6).tolist() == [
        0.511088,
        0.197269,
        0.042155,
        0.004702,
        0.000266,
    ]


def test_recomputed_values():
    weibull = fk.failure_probability(fk.weibull(mean=DAMAGE, cv=0.8), CRITICAL)
    assert weibull == pytest.approx(
        [0.5208392, 0.2728133, 0.1139288, 0.04212776, 0.01484370], rel=1e-6
    )
    assert lognormal(CV) == pytest.approx(
        [0.5277088, 0.2206328, 0.05420240, 0.007406121, 0.0005472604], rel=1e-6
    )


def test_printed_weibull_values_but_for_its_cut_off_integral():
    weibull = fk.failure_probability(fk.weibull(mean=DAMAGE, cv=0.8), CRITICAL)
    assert weibull[:4] == pytest.approx([0.518595, 0.272411, 0.114002, 0.042219], rel=0.005)
    assert 0.015745 / weibull[4] == pytest.approx(1.06, abs=0.005)
    assert weibull[1:] == pytest.approx([0.272529, 0.113990, 0.042177, 0.014855], rel=0.005)


def test_printed_damage_and_life_follow_from_its_printed_moments(triangle):
    """A few digits of the moments are illegible, which leaves 0.2 %."""
    moments = [2.138600e11, 7.307062e11, 2.509870e12, 8.632479e12, 2.984030e13]
    lives = [1.7513195e8, 3.9704527e8, 8.9645123e8, 2.0165016e9, 4.5207894e9]
    for exponent, moment, damage, life in zip(EXPONENTS, moments, DAMAGE, lives, strict=True):
        cycles = fk.Cycles.from_amplitudes(moment ** (1 / exponent) / 2, count=1e10)
        assert fk.miner_damage(cycles, fk.SNCurve.from_ranges(60, exponent)) == pytest.approx(
            damage, rel=2e-3
        )
        rate = triangle.peak_rate_hz
        assert fk.miner_life(damage / 1e10 * rate, rate).seconds == pytest.approx(life, rel=2e-4)


def test_the_long_run_life_by_counting(triangle):
    """Three simulated hours, whose standard error is 5 %."""
    curve, goodman = fk.SNCurve(30, 12), fk.MeanStressCorrection("goodman", 60)
    parts = [fk.rainflow(fk.synthesize(triangle, 600, mean=0.5, seed=seed)) for seed in range(18)]
    lives = [10_800 / sum(fk.miner_damage(c, curve, way) for c in parts) for way in (goodman, None)]
    assert lives == pytest.approx([5.0e7, 5.53e7], rel=0.15)
    assert lives[1] / lives[0] == pytest.approx(5.53 / 5.0, rel=0.01)


def test_the_table_of_the_manual_holds():
    held = [row for row in lukens.comparisons() if row.tolerance is not None]
    assert len(held) == 11
    assert [row.quantity for row in held if abs(row.difference) > row.tolerance] == []
