import numpy as np
import pytest
from notices import refused
from scipy import integrate, signal

import fatiguekit as fk
from fatiguekit.reliability.residual_strength import yang_heer

CASE = {"rms": 10, "strength": 50, "strength_cv": 0.15, "growth": 2e-6, "damping_ratio": 0.02}


def simulated(correlation, parts=4000, cycles=1500):
    """The cycle at which each part breaks. Peaks are the envelope of a complex Markov process."""
    random = np.random.default_rng(4)
    noise = random.standard_normal((2, parts, cycles), dtype=np.float32)
    noise[..., 1:] *= np.sqrt(1 - correlation**2)
    peaks = 10 * np.hypot(*signal.lfilter([1], [1, -correlation], noise))
    initial = fk.lognormal(mean=50, cv=0.15).rvs((parts, 1), random_state=random)
    broken = peaks > initial * np.exp(-2e-6 / 2 * (np.cumsum(peaks**2, axis=1) - peaks**2))
    return np.where(broken.any(axis=1), broken.argmax(axis=1) + 1, np.inf)


def test_a_fixed_strength_gives_the_poisson_limit():
    found = yang_heer([0, 1e4], **CASE | {"strength_cv": 0, "growth": 0})
    np.testing.assert_allclose(found.failure_probability, [0, -np.expm1(-1e4 * np.exp(-12.5))])
    np.testing.assert_allclose(found.averaged_probability, found.failure_probability)


@pytest.mark.parametrize("strength", [50, 200])
def test_both_averages_against_quadrature(strength):
    initial = fk.lognormal(mean=strength, cv=0.15)
    r = np.geomspace(1, 1000, 20_001)
    chance, density = np.exp(-(r**2) / 200), initial.pdf(r)
    found = yang_heer(1e4, **CASE | {"growth": 0, "strength": strength})
    expected = [integrate.simpson(y * density, x=r) for y in (chance, -np.expm1(-1e4 * chance))]
    np.testing.assert_allclose([found.hazard, found.failure_probability], expected, rtol=1e-5)


@pytest.mark.slow
def test_the_poisson_form_against_independent_peaks():
    cycles, lives = np.array([500, 1000, 1500]), simulated(0.0)
    found = yang_heer(cycles, **CASE)
    observed = (lives[:, None] <= cycles).mean(axis=0)
    error = np.sqrt(observed * (1 - observed) / lives.size)
    assert np.all(np.abs(found.failure_probability - observed) < 3 * error)
    assert np.all(found.averaged_probability > observed + 5 * error)


def test_the_clumped_form_against_correlated_peaks():
    """At 2 % damping Vanmarcke's clump size is good to some 15 %. Poisson's is further off."""
    observed = np.mean(simulated(np.exp(-2 * np.pi * 0.02)) <= 1500)
    clumped, poisson = (yang_heer(1500, **CASE, clumped=c).failure_probability for c in (1, 0))
    assert clumped == pytest.approx(observed, rel=0.15)
    assert poisson - observed > 2 * abs(clumped - observed)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("damping", "strength", "cycles", "low", "high"),
    [(0.01, 33, 150, 1.3, 1.55), (0.01, 38, 500, 1.1, 1.45), (0.05, 33, 150, 0.95, 1.2)],
)
def test_the_clumped_form_is_high_on_a_lightly_damped_oscillator(
    damping, strength, cycles, low, high
):
    """The stress itself is simulated, at 24 samples a cycle, after 100 cycles to settle."""
    turn = 2 * np.pi / 24
    decay = np.exp(-damping * turn)
    a1, a2 = -2 * decay * np.cos(turn * np.sqrt(1 - damping**2)), decay**2
    gain = 10 * np.sqrt((1 - a2) * ((1 + a2) ** 2 - a1**2) / (1 + a2))
    random, broke = np.random.default_rng(1), []
    for _ in range(12):
        noise = random.standard_normal((250, 24 * (cycles + 100)))
        broke.append(signal.lfilter([gain], [1, a1, a2], noise)[:, 2400:].max(axis=1) > strength)
    case = {"strength": strength, "strength_cv": 0, "growth": 0, "damping_ratio": damping}
    stated = yang_heer(cycles, rms=10, **case, clumped=True).failure_probability
    assert low < stated / np.mean(broke) < high


def test_the_strength_falls_and_a_spent_part_has_failed():
    with fk.errors.collect_warnings():
        found = yang_heer([0, 1000, 1e15], **CASE)
    assert found.median_strength[1] / found.median_strength[0] == pytest.approx(np.exp(-0.2))
    assert found.failure_probability[2] == pytest.approx(1)


@pytest.mark.parametrize(
    "change", [{"rms": np.nan}, {"strength": 15}, {"strength_cv": -0.1}, {"growth": [1, 2]}]
)
def test_bad_input_is_refused_by_name(change):
    with refused("wrong-shape" if "growth" in change else "out-of-range", next(iter(change))):
        yang_heer(100, **CASE | change)
