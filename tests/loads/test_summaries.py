import numpy as np
import pytest

import fatiguekit as fk
from fatiguekit.loads.summaries import envelope

ASTM = fk.rainflow([-2, 1, -3, 5, -1, 3, -4, 4, -2])


def test_welch_gives_back_the_spectrum_of_a_history(triangle):
    found = fk.welch_spectrum(
        fk.synthesize(triangle, 400, mean=7, seed=1, sample_rate_hz=400), 1024
    )
    assert found.moments == pytest.approx(triangle.moments, rel=0.02)
    assert found.density_at([40, 65]) == pytest.approx([0.08, 0.08], rel=0.2)


@pytest.mark.parametrize("values", [np.tile([1.0, -1], 500), np.repeat([1.0, -1], 5000)])
@pytest.mark.filterwarnings("ignore:The record is not Gaussian")
def test_welch_keeps_the_variance_at_both_ends_of_its_band(values):
    assert fk.welch_spectrum(fk.History(values, 10), 64).rms == pytest.approx(1, rel=1e-3)


def test_exceedance_of_the_astm_example():
    assert [part.tolist() for part in fk.exceedance(ASTM)] == [
        [9, 8, 6, 4, 3],
        [0.5, 1.5, 2, 3.5, 4],
    ]


def test_the_matrix_equals_numpys_histogram():
    cycles = fk.rainflow(np.random.default_rng(0).normal(size=3000))
    counts, *edges = fk.range_mean_matrix(cycles, 12)
    assert np.array_equal(
        counts, np.histogram2d(cycles.range, cycles.mean, edges, weights=cycles.count)[0]
    )


def test_the_equivalent_range_does_the_same_damage():
    same = fk.Cycles.from_amplitudes(fk.damage_equivalent_range(ASTM, 5, 600) / 2, 600)
    assert fk.miner_damage(same, fk.SNCurve(9, 5)) == pytest.approx(
        fk.miner_damage(ASTM, fk.SNCurve(9, 5))
    )


def test_the_envelope_keeps_single_spikes():
    values = np.zeros(1_000_003)
    values[[17, 500_001, 1_000_001]] = 5, -7, 3
    kept = envelope(values, 1500)
    assert kept.size < 3100
    assert {17, 500_001, 1_000_001} < set(kept)
