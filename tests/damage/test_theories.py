import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from notices import refused, warned
from scipy import integrate

import fatiguekit as fk
from fatiguekit.damage.theories import freudenthal_heller, gatts, henry, miner, shanley

LIMIT, ULTIMATE = 250.0, 700.0
CURVE = fk.SNCurve.through(amplitude=LIMIT, cycles=1e6, exponent=8, endurance_limit=LIMIT)
blocks = fk.Cycles.from_amplitudes
THEORIES = {
    "miner": miner,
    "freudenthal-heller": lambda cycles, curve: freudenthal_heller(cycles, curve, 1),
    "shanley": shanley,
    "henry": henry,
    "gatts": lambda cycles, curve: gatts(cycles, curve, ULTIMATE),
}
every_theory = pytest.mark.parametrize("theory", THEORIES.values(), ids=THEORIES)


def henry_by_hand(stresses, counts):
    """Block by block, through the equivalent cycle ratio."""
    damage, done = 0.0, 0.0
    lives = CURVE.life(stresses).tolist()
    while True:
        for stress, count, life in zip(stresses, counts, lives, strict=True):
            if stress > LIMIT:
                g = stress / LIMIT - 1
                ratio = damage * (1 + g) / (g + damage)
                if ratio + count / life >= 1:
                    return done + (1 - ratio) * life
                ratio += count / life
                damage = ratio / (1 + (1 - ratio) / g)
            done += count


def gatts_by_hand(stresses, counts, k):
    """Block by block, through the endurance limit itself."""
    limit, done = LIMIT, 0.0
    while True:
        for stress, count in zip(stresses, counts, strict=True):
            breaking = stress * LIMIT / ULTIMATE
            if limit <= breaking:
                return done
            if stress > limit:
                left = (1 / (stress - limit) - 1 / (stress - breaking)) / k
                if left <= count:
                    return done + left
                limit = stress - 1 / (1 / (stress - limit) - k * count)
            done += count


@every_theory
@pytest.mark.parametrize("count", [1e-9, 1, 777, 1e12])
def test_a_constant_amplitude_gives_the_sn_life(theory, count):
    found = theory(blocks(320, count), CURVE)
    assert found.life == pytest.approx(CURVE.life(320), rel=1e-5)
    assert found.miner_sum == pytest.approx(1, rel=1e-5)


@every_theory
def test_no_cycle_above_the_limit_gives_an_endless_life(theory):
    for load in (blocks([250, 100], 1e9), blocks([400], 0), fk.rainflow([1, 1])):
        found = theory(load, CURVE)
        assert (found.life, found.miner_sum, found.cycles.size) == (np.inf, 0, 0)


@pytest.mark.slow
@every_theory
@given(
    load=st.lists(st.tuples(st.floats(0, 690), st.floats(-4, 9)), max_size=5),
    top=st.floats(256, 690),
)
def test_damage_rises_from_nothing_to_one(theory, load, top):
    stress, logs = np.transpose([*load, (top, 0)])
    with fk.errors.collect_warnings():
        found = theory(blocks(stress, 10**logs), CURVE)
    assert (found.cycles[0], found.damage[0], found.cycles[-1]) == (0, 0, found.life)
    assert found.damage[-1] == pytest.approx(1)
    assert np.diff(found.damage).min() > -1e-9
    assert np.diff(found.cycles).min() >= 0


def test_miner_fails_part_of_the_way_through_a_block():
    high, low = CURVE.life([400, 300])
    found = miner(blocks([400, 100, 300], [0.25 * high, 5, 1e9]), CURVE)
    assert found.life == pytest.approx(0.25 * high + 5 + 0.75 * low, rel=1e-12)


def test_freudenthal_heller_solves_its_sum():
    stress, share, w = np.array([400, 300]), np.array([0.1, 0.9]), np.array([1, 3])
    life = freudenthal_heller(blocks(stress, share), CURVE, w).life
    assert life * np.sum(share * w / CURVE.life(stress)) == pytest.approx(1, rel=1e-4)


def test_shanley_is_the_life_at_the_reduced_stress():
    stress, share, curve = np.array([400.0, 300, 100]), np.array([1, 3, 6]) / 10, fk.SNCurve(2e3, 8)
    reduced = (share @ stress**16) ** (1 / 16)
    assert shanley(blocks(stress, share), curve).life == pytest.approx(curve.life(reduced), 1e-5)
    load = blocks([400, 300], [1e4, 1e6])
    assert shanley(load, CURVE, 1).life == pytest.approx(miner(load, CURVE).life, rel=1e-12)


def test_shanleys_mean_is_over_the_whole_pass_but_not_before_the_load_comes():
    with warned("failure-at-rest"):
        life = shanley(blocks([400, 0], [1000, 1e9]), CURVE).life
    assert life == pytest.approx(CURVE.life(400) * np.sqrt(1e6 + 1))
    assert 1e9 < shanley(blocks([0, 400], [1e9, 1000]), CURVE).life < 1e9 + 1000
    breaks_in_the_first = blocks([400, 260], [1e5, 1e12])
    assert shanley(breaks_in_the_first, CURVE).life == pytest.approx(CURVE.life(400))


@every_theory
def test_a_duration_gives_the_life_in_time(theory):
    assert theory(blocks(320, 50), CURVE).life_s is None
    assert theory(blocks(100, 50, duration_s=10), CURVE).life_s == np.inf
    timed = theory(blocks(320, 50, duration_s=10), CURVE)
    assert timed.life_s == pytest.approx(CURVE.life(320) / 5, rel=1e-5)


def test_henry_follows_its_formula_and_minds_the_order():
    found, g = henry(blocks(350, 1e9), CURVE), 0.4
    ratio = found.cycles / CURVE.life(350)
    np.testing.assert_allclose(found.damage, ratio / (1 + (1 - ratio) / g), rtol=1e-10)
    for stresses, sign in (([400, 300], -1), ([300, 400], 1)):
        load = blocks(stresses, [CURVE.life(stresses[0]) / 2, 1e9])
        assert sign * (henry(load, CURVE).miner_sum - 1) > 0.1


def test_gatts_has_its_own_sn_curve():
    k, stress = 1e-7, 330
    exact = (1 / (stress - LIMIT) - 1 / (stress * (1 - LIMIT / ULTIMATE))) / k
    assert gatts(blocks(stress, 1e9), CURVE, ULTIMATE, rate=k).life == pytest.approx(exact, 1e-12)


@pytest.mark.parametrize("scale", [1000, 30, 2])
def test_leaps_over_many_passes_agree_with_every_block_stepped(scale):
    """The last scale takes thousands of passes. Two levels wake only as the limit falls."""
    stresses, counts = [270.0, 420.0, 240.0, 200.0], [scale * n for n in (20, 3, 50, 900)]
    load = blocks(stresses, counts)
    assert henry(load, CURVE).life == pytest.approx(henry_by_hand(stresses, counts), rel=1e-4)
    found = gatts(load, CURVE, ULTIMATE, rate=1e-8).life
    assert found == pytest.approx(gatts_by_hand(stresses, counts, 1e-8), rel=1e-4)


@pytest.mark.parametrize("k", [1e-11, 1e-14, 1e-30])
def test_gatts_beyond_1e10_cycles_is_the_averaged_equation(k):
    history = np.random.default_rng(3).normal(0, 90, 3000)
    load = fk.rainflow(history, "repeat", ordered=True)
    limits = np.linspace(load.amplitude.max() * LIMIT / ULTIMATE, LIMIT, 4001)
    rate = (np.maximum(load.amplitude - limits[:, None], 0) ** 2).mean(axis=1)
    exact = integrate.simpson(1 / rate, x=limits) / k
    assert exact > 1e10
    assert gatts(load, CURVE, ULTIMATE, rate=k).life == pytest.approx(exact, rel=1e-5)


def test_henry_over_many_passes_is_the_averaged_equation():
    curve = fk.SNCurve.through(amplitude=LIMIT, cycles=1e12, exponent=8, endurance_limit=LIMIT)
    levels = [(s / LIMIT - 1, curve.life(s)) for s in (265, 400)]
    exact = mpmath.quad(
        lambda d: 2 / sum((g + d) ** 2 / (g * (g + 1) * life) for g, life in levels), [0, 1]
    )
    assert henry(blocks([265, 400], 1), curve).life == pytest.approx(float(exact), rel=1e-6)


def test_a_mean_counts_only_with_a_correction():
    goodman = fk.MeanStressCorrection("goodman", ULTIMATE)
    load = blocks(270, 10, mean=70)
    assert henry(load, CURVE, correction=goodman).life == pytest.approx(CURVE.life(300), 1e-5)
    assert henry(load, CURVE).life == pytest.approx(CURVE.life(270), 1e-5)


def test_henry_warns_where_the_endurance_limit_decides():
    with warned("near-endurance-limit"):
        henry(blocks([400, 250.1], [1, 100]), CURVE)


@pytest.mark.parametrize(
    ("call", "fault"),
    [
        (lambda: gatts(blocks(700), CURVE, ULTIMATE), ["above-static-strength"]),
        (lambda: gatts(blocks(300), CURVE, 200), ["out-of-range", "ultimate_strength"]),
        (lambda: gatts(blocks(300), CURVE, ULTIMATE, rate=np.nan), ["out-of-range", "rate"]),
        (lambda: henry(blocks(300), fk.SNCurve(2000, 8)), ["missing-key", "endurance_limit"]),
        (lambda: miner(blocks(5000), CURVE), ["out-of-range", "amplitude"]),
        (lambda: shanley(blocks(300), CURVE, 0.5), ["out-of-range", "power"]),
        (
            lambda: freudenthal_heller(blocks([300, 400]), CURVE, [1, 2, 3]),
            ["wrong-shape", None, r"interaction \(3,\)"],
        ),
        (
            lambda: freudenthal_heller(blocks([300]), CURVE, [1, 2]),
            ["wrong-shape", None, r"interaction \(2,\)"],
        ),
        (
            lambda: freudenthal_heller(blocks([300, 400]), CURVE, [1, -2]),
            ["out-of-range", "interaction"],
        ),
    ],
)
def test_bad_input_is_refused_by_name(call, fault):
    with refused(*fault):
        call()


def test_a_load_is_converted_to_the_unit_of_the_curve():
    curve = fk.SNCurve(900, 6, endurance_limit=100, unit="MPa")
    in_mpa = fk.Cycles.from_amplitudes([300, 180], [50, 400])
    in_gpa = fk.Cycles.from_amplitudes([0.3, 0.18], [50, 400], unit="GPa")
    for theory in (miner, shanley, henry):
        assert theory(in_gpa, curve).life == pytest.approx(theory(in_mpa, curve).life)
