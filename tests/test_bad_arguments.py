"""Each number given to a top-level function is replaced by NaN, and must be refused by name."""

import numpy as np
import pytest

import fatiguekit as fk

SPECTRUM, CURVE = fk.Spectrum([30, 50, 80], [0, 0.16, 0]), fk.SNCurve(30, 5)
CYCLES, PAIR = fk.rainflow([0, 3, 1, 2]), {"damage": 0.1, "critical": fk.weibull(mean=1, cv=0.5)}
GOODMAN, TESTS = fk.MeanStressCorrection("goodman", 60), fk.SNTests([1, 2, 3], [900, 40, 5])
CALLS = [
    (fk.History, {"values": [1, 2], "sample_rate_hz": 5}),
    (fk.Spectrum, {"frequency_hz": [1, 2], "density": [1, 2]}),
    (SPECTRUM.moment, {"order": 2}),
    (SPECTRUM.density_at, {"frequency_hz": 2}),
    (fk.rice_density, {"level": [1, 2], "rms": [1, 2], "irregularity": 0.5}),
    (
        fk.synthesize,
        {"spectrum": SPECTRUM, "duration_s": 1, "seed": 1, "mean": 0, "sample_rate_hz": 900},
    ),
    (fk.welch_spectrum, {"history": fk.History(np.arange(99), 1), "segment_samples": 16}),
    (
        fk.base_response,
        {"base": SPECTRUM, "natural_frequency_hz": 50, "damping_ratio": 0.1, "static_gain": 1},
    ),
    (fk.equivalent_stress, {"x": [1, 2], "y": [1, 2], "shear": 0}),
    (fk.rainflow, {"history": [1, 2], "gate_range": 0}),
    (fk.turning_points, {"history": [1, 2]}),
    (fk.Cycles.from_amplitudes, {"amplitude": [1, 2], "count": [1, 2], "mean": 0}),
    (fk.range_mean_matrix, {"cycles": CYCLES, "bins": 3}),
    (fk.damage_equivalent_range, {"cycles": CYCLES, "exponent": 3, "reference_cycles": 9}),
    (fk.SNCurve, {"coefficient": 30, "exponent": 5, "endurance_limit": 1}),
    (fk.SNCurve.through, {"amplitude": 30, "cycles": 9, "exponent": 5}),
    (fk.SNCurve.from_ranges, {"range_coefficient": 30, "exponent": 5, "endurance_limit_range": 1}),
    (CURVE.life, {"amplitude": 1}),
    (CURVE.strength, {"cycles": 1}),
    (fk.MeanStressCorrection, {"method": "goodman", "strength": 60}),
    (GOODMAN.equivalent_amplitude, {"amplitude": [1, 2], "mean": [1, 2]}),
    (fk.SNTests, {"stress": [1, 2], "cycles": [1, 2], "runout": [0, 1]}),
    (fk.Sample, {"values": [1, 2], "runout": [0, 1]}),
    (fk.fit_sn, {"tests": TESTS, "confidence": 0.9}),
    (fk.miner_life, {"damage_rate": [1, 2], "cycle_rate_hz": [1, 2]}),
    (fk.record_damage, {"history": [0, 1], "curve": CURVE, "gate_range": 0, "confidence": 0.9}),
    (
        fk.spectral_damage_rate,
        {"spectrum": SPECTRUM, "curve": CURVE, "mean": 1, "correction": GOODMAN},
    ),
    (fk.weibull, {"mean": [1, 2], "cv": [1, 2], "minimum": 0}),
    (fk.lognormal, {"scale": [1, 2], "shape": [1, 2], "minimum": 0}),
    (fk.failure_probability, {**PAIR, "members": 2}),
    (fk.failure_bounds, {**PAIR, "members": 2}),
    (fk.allowed_life, {"probability": 0.1, **PAIR, "members": [1, 2], "life": [1, 2]}),
    (fk.required_safety_factor, {"probability": 0.1, **PAIR, "members": 2}),
]

pytestmark = [
    pytest.mark.filterwarnings("ignore::fatiguekit.FatigueWarning"),
    pytest.mark.parametrize(("function", "good"), CALLS, ids=[f.__qualname__ for f, _ in CALLS]),
]


def test_nan_is_refused_by_name(function, good):
    function(**good)
    for name, value in good.items():
        if isinstance(value, int | float | list):
            bad = [1, np.nan] if isinstance(value, list) else np.nan
            with pytest.raises(fk.InputError, match=name) as caught:
                function(**{**good, name: bad})
            assert caught.value.code in ("out-of-range", "wrong-type"), name


def test_a_wrong_sort_of_thing_or_shape_is_refused_by_name(function, good):
    lists = [name for name, value in good.items() if isinstance(value, list)]
    for name, bad in [
        *((name, "text") for name in good),
        *((name, [1, 1, 1]) for name in lists[1:]),
    ]:
        with pytest.raises(fk.InputError, match=name) as caught:
            function(**{**good, name: bad})
        assert caught.value.code in ("wrong-type", "wrong-shape", "unknown-choice"), name
