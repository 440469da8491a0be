import numpy as np
import pytest
from notices import refused

import fatiguekit as fk
from fatiguekit.risk import Load, narrow_band_histories, sine_history

SAMPLING = {"damping": 0.05, "sample_rate_hz": 1000, "samples": 400_000, "seed": 1}


def test_a_narrow_band_has_the_correlation_of_a_damped_oscillator():
    values = narrow_band_histories(80, **SAMPLING)[0].values
    lags = np.array([0, 3, 6, 25, 50])
    found = [np.mean(values[lag:] * values[: values.size - lag]) for lag in lags]
    angle = 2 * np.pi * 80 * lags / 1000
    np.testing.assert_allclose(found, np.exp(-0.05 * angle) * np.cos(angle), atol=0.03)


def test_a_narrow_band_starts_at_full_size():
    short = {**SAMPLING, "samples": 2, "seed": np.random.default_rng(1)}
    first = [narrow_band_histories(80, **short)[0].values[0] for _ in range(500)]
    assert np.std(first) == pytest.approx(1, abs=0.1)


def test_one_set_shares_its_draws_and_peaks_can_be_clipped():
    a, b = narrow_band_histories([80, 80], **SAMPLING)
    np.testing.assert_array_equal(a.values, b.values)
    clipped = narrow_band_histories(80, clip=2, **SAMPLING)[0]
    np.testing.assert_array_equal(clipped.values, a.values.clip(-2, 2))


def test_a_sine_starts_at_its_phase():
    found = sine_history(1, sample_rate_hz=4, samples=4, phase_degrees=90)
    np.testing.assert_allclose(found.values, [0, -1, 0, 1], atol=1e-15)


@pytest.mark.parametrize(
    ("make", "fault"),
    [
        (
            lambda: sine_history(5, sample_rate_hz=10, samples=9),
            ("out-of-range", None, "below half the sample rate"),
        ),
        (lambda: sine_history(1, sample_rate_hz=10, samples=10**10), ("over-limit",)),
        (
            lambda: narrow_band_histories([1, np.nan], **SAMPLING),
            ("out-of-range", "frequencies_hz"),
        ),
        (
            lambda: narrow_band_histories(1, **{**SAMPLING, "damping": -1}),
            ("out-of-range", "damping"),
        ),
        (lambda: Load("static", [1, 2]), ("conflicting-keys", "kind")),
        (lambda: Load("sine", [1, np.nan]), ("out-of-range", "history")),
        (lambda: Load("sine", [1, 2], torque=np.nan), ("out-of-range", "torque")),
        (lambda: Load("sine", fk.History([1, 2, 3], breaks=(1,))), ("conflicting-keys", "history")),
    ],
)
def test_refusals(make, fault):
    with refused(*fault):
        make()
