"""A crack under a long pass, and what else a load carries: its unit, its duration and its mean."""

import numpy as np
import pytest
from notices import refused, warned

import fatiguekit as fk
from fatiguekit.damage.crack_fit import CrackPaths, fit_paris
from fatiguekit.damage.cracks import ParisLaw, crack_growth

LAW = ParisLaw(5e-13, 3, toughness=2500)


def by_hand(size, amplitudes, counts, threshold, critical, until=np.inf):
    """Block by block, in the closed form of b = 3: the cycles at the end, and the size."""
    u, cycles = size**-0.5, 0.0
    while True:
        for amplitude, count in zip(amplitudes, counts, strict=True):
            swing = 2 * amplitude * np.sqrt(np.pi)
            rate = 5e-13 * swing**3 / 2 * (swing / u > threshold)
            count = min(count, until - cycles)
            if u - rate * count <= critical**-0.5:
                return cycles + (u - critical**-0.5) / rate, critical
            u, cycles = u - rate * count, cycles + count
            if cycles >= until:
                return cycles, u**-2


@pytest.mark.parametrize("threshold", [0, 100])
@pytest.mark.parametrize("rows", [3, 6000])
def test_life_and_size_follow_the_blocks(threshold, rows):
    amplitudes, counts = np.array([12, 60, 25]), np.array([1.5e6, 2e5, 7e5])
    if rows > 3:  # more ranges than clocks, and more steps than are kept
        amplitudes = np.repeat(amplitudes, 2000) * np.random.default_rng(0).uniform(0.7, 1.1, rows)
        counts = np.repeat(counts / 2000, 2000)
    law = ParisLaw(5e-13, 3, toughness=2500, threshold_range=threshold)
    growth = crack_growth(law, fk.Cycles.from_amplitudes(amplitudes, counts, 60))
    load, error = (amplitudes, counts, threshold, growth.critical_size), 1e-4 if rows == 3 else 5e-3
    for size in (0.3, 1, 8):
        life = by_hand(size, *load)[0]
        assert growth.life(size) == pytest.approx(life, rel=error)
        for share in (0.4, 0.9):
            later = by_hand(size, *load, until=share * life)[1]
            assert growth.size_after(size, share * life) == pytest.approx(later, rel=4 * error)


def test_mixed_cycles_grow_a_crack_at_their_mean_rate():
    load = fk.Cycles.from_amplitudes([60, 10], [4e5, 9.6e6], 60)
    steady = fk.Cycles.from_amplitudes((0.04 * 60**3 + 0.96 * 10**3) ** (1 / 3))
    life = crack_growth(LAW, steady, peak_stress=120).life(2)
    assert crack_growth(LAW, load, mixed=True).life(2) == pytest.approx(life)
    assert crack_growth(LAW, load).life(2) < life / 20


def test_a_load_in_another_unit_is_converted_and_a_strain_is_not_taken_for_a_stress():
    def load(unit, factor=1.0):
        return fk.Cycles.from_amplitudes(50 * factor, mean=50 * factor, unit=unit)

    law, life = ParisLaw(5e-13, 3, toughness=2500, unit="MPa"), crack_growth(LAW, load("")).life(1)
    assert crack_growth(law, load("ksi", 1 / 6.894757)).life(1) == pytest.approx(life, rel=1e-5)
    for unit in ("um/m", "kN", "mPa"):
        with refused("unit-mismatch", says=unit):
            crack_growth(law, load(unit))
    with warned("unclear-unit", says="kgf/mm2"):
        crack_growth(law, load("kgf/mm2"))
    assert crack_growth(LAW, load("kgf/mm2")).life(1) == life
    with warned("unit-mismatch", says="um/m"):
        crack_growth(LAW, load("um/m"))


def test_a_timed_load_gives_its_rate(triangle):
    timed = fk.Cycles.from_amplitudes([50, 9], [1, 9], 60, duration_s=4)
    assert crack_growth(LAW, timed).cycles_per_second == 2.5
    assert crack_growth(LAW, triangle, peak_stress=99).cycles_per_second == triangle.peak_rate_hz
    assert crack_growth(LAW, fk.Cycles.from_amplitudes(50)).cycles_per_second is None


def test_a_spectrums_peak_stress_is_judged_from_its_mean(triangle):
    with warned("low-peak-stress", "peak_stress", says="mean plus three"):
        crack_growth(LAW, triangle, peak_stress=60, mean=60)


def test_a_static_block_counts_towards_the_highest_stress():
    held = fk.Cycles.from_amplitudes([20, 0], [1000, 1], [20, 250])
    assert crack_growth(LAW, held).critical_size == pytest.approx(100 / np.pi)


def test_a_given_critical_size_holds_only_if_the_toughness_allows_it():
    load = fk.Cycles.from_amplitudes(50, mean=50)
    free, capped = crack_growth(LAW, load), crack_growth(LAW, load, critical_size=20)
    assert capped.life(1) == pytest.approx(free.life(1) - free.life(20), rel=1e-5)
    assert crack_growth(LAW, load, critical_size=500).critical_size == free.critical_size


def test_a_life_outside_the_fitted_range_is_warned_of():
    cycles = np.tile(np.linspace(0, 8e4, 6), 5)
    rates = np.repeat(5e-13 * np.exp(np.linspace(-0.2, 0.2, 5)), 6) * (100 * np.pi**0.5) ** 3 / 2
    paths = CrackPaths(np.repeat(list("abcde"), 6), cycles, (1 / 3 - rates * cycles) ** -2)
    fit = fit_paris(paths, 100)
    assert fit.fitted_range == pytest.approx(100 * np.sqrt(np.pi * np.array([9, paths.size.max()])))
    growth = crack_growth(fit.law(toughness=2500), fk.Cycles.from_amplitudes(50, mean=50))
    growth.life(9)
    inside = (1 / 3 - paths.size.max() ** -0.5) / (0.4**-0.5 - growth.critical_size**-0.5)
    with warned("extrapolated-growth-law", says=f"{1 - inside:.0%} of the life"):
        growth.life(0.4)
