import numpy as np
import pytest
from notices import warned

import fatiguekit as fk

pytestmark = pytest.mark.filterwarnings("ignore::fatiguekit.RecordWarning")


@pytest.mark.parametrize("residue", ["half", "repeat"])
def test_the_damage_is_miners_sum_of_the_whole_record(residue):
    history = fk.History(np.random.default_rng(0).normal(3, 1, 5003), breaks=(1200,))
    curve, goodman = fk.SNCurve(20, 5, endurance_limit=1), fk.MeanStressCorrection("goodman", 30)
    cycles = fk.rainflow(history, residue, gate_range=0.5)
    each = fk.cycle_damage(cycles, curve, goodman)
    found = fk.record_damage(history, curve, goodman, residue=residue, gate_range=0.5)
    assert (found.damage, found.cycles) == pytest.approx((each.sum(), cycles.count.sum()))
    assert found.residue_share == pytest.approx(each[cycles.in_residue].sum() / each.sum())
    assert found.low < found.damage < found.high


@pytest.mark.slow
def test_the_interval_covers_the_long_run_damage(triangle):
    long = fk.synthesize(triangle, 2400, seed=1, sample_rate_hz=500, random_amplitudes=True)
    curve = fk.SNCurve(30, 5)
    truth = fk.miner_damage(fk.rainflow(long), curve) / 200
    found = [fk.record_damage(part, curve) for part in long.values.reshape(200, -1)]
    assert 0.85 < np.mean([each.low < truth < each.high for each in found]) < 0.99


def test_a_record_like_the_thesis_is_called_too_short(triangle):
    with warned("short-record"):
        fk.record_damage(fk.synthesize(triangle, 2, seed=1), fk.SNCurve(30, 12))


def test_clipping_is_estimated_near_its_true_size(triangle):
    fine, curve = (
        fk.synthesize(triangle, 300, seed=1, sample_rate_hz=4000).values,
        fk.SNCurve(30, 12),
    )
    with warned("coarse-sampling"):
        coarse = fk.record_damage(fine[::8], curve)
    true_loss = 1 - coarse.damage / fk.record_damage(fine, curve).damage
    assert coarse.clipping_loss == pytest.approx(true_loss, abs=0.03)


@pytest.mark.filterwarnings("error::fatiguekit.RecordWarning")
def test_a_steady_sine_is_trusted():
    found = fk.record_damage(np.sin(2 * np.pi * np.arange(200_000) / 100), fk.SNCurve(10, 8))
    assert (found.low, found.high) == pytest.approx((2e-5, 2e-5), rel=0.03)


@pytest.mark.parametrize("values", [[], [1.0], [2.0] * 50])
def test_a_record_without_cycles_does_no_damage(values):
    assert fk.record_damage(values, fk.SNCurve(1, 3)).high == 0
