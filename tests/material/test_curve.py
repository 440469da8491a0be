import numpy as np
import pytest
from notices import refused

import fatiguekit as fk


def test_basquin_in_amplitudes_and_in_ranges():
    assert fk.SNCurve(coefficient=30, exponent=12).life(15) == 4096
    assert fk.SNCurve.from_ranges(60, 12) == fk.SNCurve(30, 12)


@pytest.mark.parametrize(
    ("category", "knee", "cut_off"), [(160, 118, 65), (71, 52, 29), (36, 27, 15)]
)
def test_eurocode_curves_have_their_tabulated_limits(category, knee, cut_off):
    curve = fk.SNCurve.eurocode(category)
    assert curve.life(category / 2) == pytest.approx(2e6)
    assert 2 * curve.strength(5e6) == pytest.approx(knee, abs=0.5)
    assert 2 * curve.endurance_limit == pytest.approx(cut_off, abs=0.5)
    assert 2 * curve.endurance_limit == pytest.approx(category * 0.4 ** (1 / 3) * 0.05**0.2)


def test_life_damage_and_strength_are_one_curve():
    curve = fk.SNCurve(900, 3, knees=((1e4, 5), (1e6, 9)), endurance_limit=10)
    stress = np.geomspace(10.01, 800, 200)
    assert curve.life(stress) * curve.damage_per_cycle(stress) == pytest.approx(1)
    assert curve.strength(curve.life(stress)) == pytest.approx(stress)
    assert curve.life([0, 10]).tolist() == [np.inf, np.inf]
    assert curve.damage_per_cycle([0, 10]).tolist() == [0, 0]
    assert curve.strength(1e30) == 10


def test_haibach_goes_on_with_twice_the_exponent_less_one():
    curve = fk.SNCurve(1000, 5, endurance_limit=100).with_haibach_extension()
    assert curve.life([200, 100, 50]) == pytest.approx([5**5, 1e5, 1e5 * 2**9])


@pytest.mark.parametrize(
    ("make", "fault"),
    [
        (lambda: fk.SNCurve(100, -5), ["out-of-range", "exponent"]),
        (lambda: fk.SNCurve(np.nan, 5), ["out-of-range", "coefficient"]),
        (lambda: fk.SNCurve(100, 5, knees=((1e7, 7), (1e6, 9))), ["wrong-shape", "knees"]),
        (lambda: fk.SNCurve(100, 5).life(-1), ["out-of-range", "amplitude"]),
        (lambda: fk.SNCurve(100, 5).with_haibach_extension(), ["missing-key", "endurance_limit"]),
        (lambda: fk.SNCurve.eurocode(70), ["unknown-choice", "category", "71"]),
    ],
)
def test_a_bad_curve_is_named(make, fault):
    with refused(*fault):
        make()
