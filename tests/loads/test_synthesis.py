import numpy as np
import pytest
from notices import refused, warned
from scipy import signal

import fatiguekit as fk


def test_the_history_has_the_mean_variance_and_duration_asked_for(triangle):
    history = fk.synthesize(triangle, 20, mean=0.5, seed=3)
    found = history.values.mean(), history.values.std(), history.duration_s
    assert found == pytest.approx((0.5, 2, 20), rel=1e-12)


def test_the_seed_decides_the_history(triangle):
    a, b, c = (fk.synthesize(triangle, 1, seed=seed).values for seed in (1, 1, 2))
    assert np.array_equal(a, b)
    assert not np.allclose(a, c)


@pytest.mark.parametrize(
    "points",
    [([30, 50, 80], [0, 1, 0]), ([49, 50, 51], [0, 1, 0]), ([4, 5, 6, 90, 100], [0, 99, 0, 0, 1])],
)
def test_default_sampling_clips_under_one_percent_at_exponent_14(points):
    values = fk.synthesize(fk.Spectrum(*points), 100, seed=5).values
    curve = fk.SNCurve(100, 14)
    coarse, fine = (
        fk.miner_damage(fk.rainflow(x, "repeat"), curve)
        for x in (values, signal.resample(values, 8 * values.size))
    )
    assert 0.99 < coarse / fine <= 1


def test_random_amplitudes_give_the_scatter_of_a_real_record():
    """The variance of a record of bandwidth B and length T has a CV of 1/√(BT)."""
    spectrum, random = fk.Spectrum([10, 20], [1, 1]), np.random.default_rng(0)
    variances = [
        fk.synthesize(
            spectrum, 10, seed=random, sample_rate_hz=50, random_amplitudes=True
        ).values.var()
        for _ in range(500)
    ]
    assert np.mean(variances) == pytest.approx(10, rel=0.015)
    assert np.std(variances) == pytest.approx(1, rel=0.1)


def test_variance_that_cannot_be_sampled_is_reported(triangle):
    with warned("lost-variance", "sample_rate_hz", says="60.0%"):
        fk.synthesize(triangle, 1000, seed=0, sample_rate_hz=100)
    with warned("lost-variance", "duration_s"):
        fk.synthesize(fk.Spectrum([0, 1, 50], [9, 0, 0.01]), 1, seed=0)


def test_too_many_samples_are_refused(triangle):
    with refused("over-limit", says="limit of 200,000,000"):
        fk.synthesize(triangle, 1e9, seed=0)
