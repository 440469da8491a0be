import numpy as np
import pytest

import fatiguekit as fk


def test_miner_sums_the_fractions_of_life():
    blocks = fk.Cycles.from_amplitudes([100, 200], count=[25_000, 625], mean=[0, 250])
    curve = fk.SNCurve(1000, 5)
    assert fk.miner_damage(blocks, curve) == pytest.approx(0.25 + 0.2)
    goodman = fk.MeanStressCorrection("goodman", 500)
    assert fk.miner_damage(blocks, curve, goodman) == pytest.approx(0.25 + 0.2 * 32)


def test_a_sine_lives_as_long_as_the_curve_says():
    sine = 100 * np.sin(2 * np.pi * np.arange(400) / 8)  # 50 cycles in 10 s
    damage = fk.miner_damage(fk.rainflow(sine, "repeat"), fk.SNCurve(1000, 5))
    life = fk.miner_life(damage / 10, cycle_rate_hz=5)
    assert (life.cycles, life.seconds, life.years) == pytest.approx((1e5, 2e4, 2e4 / 31_557_600))


def test_no_damage_is_an_infinite_life():
    assert fk.miner_life(fk.miner_damage(fk.rainflow([]), fk.SNCurve(1, 3)), 1).years == np.inf
