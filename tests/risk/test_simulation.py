import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from notices import refused, warned
from scipy import integrate, stats

import fatiguekit as fk
from fatiguekit import risk
from fatiguekit.risk.b_lives import Simulation
from fatiguekit.risk.simulation import CHUNK

TESTS = risk.Specimens([400, 400, 350, 300, 300, 200], [9e3, 2e4, 2.4e4, 5e4, 8e4, 5e5])
MATERIAL = risk.fit_material(TESTS)


def itself(x):
    return x


def test_the_double_loop_agrees_with_quadrature():
    run = risk.simulate(
        itself, {"x": risk.Uniform(150, 250)}, MATERIAL, lives=200_000, locations=5, seed=1
    )
    low, high = MATERIAL.exponents[0].low, MATERIAL.exponents[0].high

    def failing(stress, m, life):
        z = np.log(TESTS.amplitude) + np.log(TESTS.cycles) / m
        shape = np.pi / np.sqrt(6) / z.std(ddof=1)
        scale = np.exp(z.mean() + np.euler_gamma / shape)
        return -np.expm1(-5 * (stress * life ** (1 / m) / scale) ** shape) / (100 * (high - low))

    for p in (0.001, 0.5):
        exact = integrate.dblquad(failing, low, high, 150, 250, (run.b_life(p).life,), 1e-6)[0]
        assert abs(exact - p) < 4 * np.sqrt(p * (1 - p) / 200_000)


def test_the_interval_of_the_median_of_100_is_the_textbook_one():
    assert Simulation(np.arange(100.0, 0, -1)).b_life(0.5) == (0.5, 50, 40, 61)
    assert Simulation(np.arange(1.0, 1001)).b_life(0.001)[1:] == (1, 0, 4)


@pytest.mark.parametrize("inner", [1, 25])
def test_intervals_cover_the_true_life(inner):
    """Intervals that took 2,000 lives in 80 groups as independent would cover about 1 in 2."""
    driver, covered = risk.Normal((20, 26), 1), 0
    true = next(x for x in np.arange(19, 23, 0.005) if driver.cdf(x) >= 0.1)
    for seed in range(300):
        found = risk.simulate(itself, {"x": driver}, lives=2000, inner=inner, seed=seed).b_life(0.1)
        covered += found.low <= true <= found.high
    assert 0.91 <= covered / 300 <= 0.99


def test_a_long_inner_loop_keeps_its_outer_draw_across_chunks():
    inner = CHUNK + 10
    run = risk.simulate(
        itself, {"x": risk.Normal((1, 2), 1e-9)}, lives=2 * inner, inner=inner, seed=1
    )
    groups = run.lives.reshape(2, inner)
    assert np.ptp(groups, axis=1).max() < 1e-7 < np.ptp(groups)
    assert not np.array_equal(groups[0, :10], groups[0, CHUNK:])
    with warned("few-outer-draws", "inner", says="only 2 draws"):
        run.b_life(0.5)


def test_an_executor_gives_the_same_lives_and_progress_can_stop_it():
    given, shares_done = (itself, {"x": stats.lognorm(0.1, scale=200)}, MATERIAL), []
    alone = risk.simulate(*given, lives=120_000, seed=7, progress=shares_done.append)
    assert shares_done == [5 / 12, 10 / 12, 1]
    assert np.unique(alone.lives).size == 120_000
    with ThreadPoolExecutor(3) as pool:
        shared = risk.simulate(*given, lives=120_000, seed=7, executor=pool)
        with pytest.raises(ZeroDivisionError):
            risk.simulate(*given, lives=120_000, executor=pool, progress=lambda done: done / 0)
    np.testing.assert_array_equal(alone.lives, shared.lives)
    assert not np.array_equal(alone.lives, risk.simulate(*given, lives=120_000, seed=8).lives)


def test_holding_one_driver_leaves_the_draws_of_another():
    a, b = (
        risk.simulate(lambda w, x: x, {"w": w, "x": risk.Uniform(1, 2)}, seed=1).lives
        for w in (0, risk.Normal(0, 1))
    )
    np.testing.assert_array_equal(a, b)


def test_sensitivity_ranks_known_effects():
    drivers = {name: stats.lognorm(s) for name, s in (("a", 0.1), ("b", 0.5))} | {"c": 100}
    found = risk.sensitivity(lambda a, b, c: a * b * c, drivers, lives=100_000, seed=1)
    assert (found.held.life, list(found.free)) == (100, ["b", "a"])
    exact = 100 * np.exp(stats.norm.ppf(0.01) * np.array([0.5, 0.1]))
    np.testing.assert_allclose([each.life for each in found.free.values()], exact, rtol=0.02)


def test_the_exponent_and_the_heat_count_as_drivers():
    material = risk.fit_material(TESTS, heat_variance_ratio=4)
    found = risk.sensitivity(itself, {"x": 100}, material, seed=1)
    assert set(found.free) == {"S-N exponent", "heat to heat"}
    assert all(each.high < found.held.low for each in found.free.values())


def test_disk_stress_by_hand():
    stress = risk.disk_stress(
        speed=120, reference_speed=100, mechanical_stress=100, coolant_shift=[-10, 10],
        metal_stress=5, metal_stress_per_degree=2, metal_per_coolant=0.5, gradient_stress=7,
        gradient_stress_per_degree=10, gradient_per_colder_coolant=0.04,
        gradient_per_warmer_coolant=0.07, kd=3, kt=2, kd_accuracy=1.1, kt_accuracy=0.9,
    )  # fmt: skip
    np.testing.assert_allclose(stress, np.array([156 - 10 - 4, 156 + 10 + 7]) * 1.5 * 0.99)
    with refused("wrong-shape", says=r"speed \(2,\)"):
        risk.disk_stress(speed=[1, 2], reference_speed=1, mechanical_stress=[1, 2, 3])


@pytest.mark.parametrize(
    ("options", "fault"),
    [
        ({"drivers": {"xx": 1}}, ("unknown-choice", "drivers", "no driver 'xx'. Did you mean 'x'")),
        ({"drivers": {}}, ("missing-key", "drivers", "needs a value for these drivers: x")),
        ({"drivers": {"x": np.nan}}, ("out-of-range", None, "driver x must be a finite")),
        (
            {"drivers": {"x": -2}},
            ("out-of-range", None, "must be zero or more, but is -2 at x = -2"),
        ),
        ({"drivers": {"x": stats.norm([1, 2])}}, ("wrong-type", None, "one distribution")),
        ({"model": lambda x: x[:3]}, ("wrong-shape", None, "one value a part")),
        ({"model": lambda x: x * np.nan}, ("out-of-range", None, "but is nan")),
        ({"lives": 10**9}, ("over-limit",)),
        ({"lives": 10, "inner": 3}, ("conflicting-keys", "lives")),
        ({"locations": 2}, ("conflicting-keys", "locations")),
        ({"material": fk.SNCurve(1, 1)}, ("wrong-type", "material")),
        ({"lives": 999}, ("too-few-data", "lives", "needs at least 1,000 lives")),
    ],
)
def test_refusals(options, fault):
    with refused(*fault):
        risk.simulate(**{"model": itself, "drivers": {"x": 1}, **options}).b_life(0.001)


@pytest.mark.slow
def test_the_import_is_light():
    heavy = "{'numba', 'pandas', 'bokeh', 'holoviews', 'panel', 'distributed'}"
    code = f"import sys, fatiguekit.risk; print(*{heavy} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == ""
