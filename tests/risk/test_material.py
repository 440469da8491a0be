"""Options without a printed example are tested on synthetic data of known parameters."""

import numpy as np
import pytest
from notices import refused, warned
from scipy import stats

import fatiguekit as fk
from fatiguekit.risk import Region, Specimens, fit_material

STRESS = [400, 400, 350, 300, 300, 250, 200, 200]
CYCLES = [9e3, 2e4, 2.4e4, 5e4, 8e4, 1.1e5, 5e5, 3.5e5]
FEW = Specimens(STRESS, CYCLES)


def synthetic(curve, stress, seed, shape=20, region=None):
    """Tests whose strength is Weibull with a median of 1 about `curve`."""
    phi = stats.weibull_min(shape, scale=np.log(2) ** (-1 / shape)).rvs(len(stress), seed)
    return Specimens(stress, curve.life(stress / phi), region=region)


def test_ratio_conversion_in_its_three_cases():
    tests = Specimens(
        [200, 400, 800], [1, 1, 1], ratio=0, yield_strength=300, ultimate_strength=500
    )
    np.testing.assert_allclose(tests.amplitude, [100 / 0.8, 200 / 0.8, 400])


def test_regression_agrees_with_scipy():
    fit = fit_material(FEW).exponents[0].regression
    line = stats.linregress(np.log(STRESS), np.log(CYCLES))
    half = stats.t.ppf(0.975, 6) * line.stderr
    np.testing.assert_allclose(fit.exponent_interval, [-line.slope - half, -line.slope + half])
    assert fit_material(fk.SNTests(STRESS, CYCLES)).median_curve == fit_material(FEW).median_curve


def test_one_line_is_recovered():
    material = fit_material(synthetic(fk.SNCurve(2000, 6), np.geomspace(150, 600, 5000), 1))
    assert material.median_curve.exponent == pytest.approx(6, rel=0.01)
    assert material.median_curve.strength(1e5) == pytest.approx(2000 * 1e5 ** (-1 / 6), rel=0.005)
    assert material.shape == pytest.approx(20, rel=0.05)


def test_related_sets_lend_their_slope_but_not_their_strength():
    own = synthetic(fk.SNCurve(2000, 6), np.full(400, 300.0), 1)
    related = [synthetic(fk.SNCurve(k, 6), np.geomspace(150, 600, 1000), k) for k in (900, 5000)]
    material = fit_material(own, related=related)
    assert material.exponents[0].regression.degrees_of_freedom == 2400 - 4
    assert material.median_curve.exponent == pytest.approx(6, rel=0.015)
    assert material.median_curve.strength((2000 / 300) ** 6) == pytest.approx(300, rel=0.01)


def test_two_regions_and_one_without_data_are_recovered():
    true = fk.SNCurve(2000, 5, knees=((1e5, 10),))
    stress = np.append(np.geomspace(260, 700, 3000), np.geomspace(70, 160, 3000))
    regions = [Region(up_to_cycles=1e5), Region(up_to_cycles=1e12), Region(exponent=(15, 25))]
    material = fit_material(synthetic(true, stress, 2), regions=regions)
    np.testing.assert_allclose(material.median_exponents, [5, 10, 20], rtol=0.015)
    lives = [1e3, 1e5, 1e8]
    np.testing.assert_allclose(material.median_curve.strength(lives), true.strength(lives), 0.01)
    assert material.shape == pytest.approx(20, rel=0.05)
    at = np.geomspace(10, 900, 40)
    found = material.median_curves().life(at[:, None])[:, 0]
    np.testing.assert_allclose(found, material.median_curve.life(at), rtol=1e-10)


def test_a_given_region_overrides_the_life():
    regions = [Region(up_to_cycles=1e4), Region(exponent=9)]
    tests = Specimens(STRESS, CYCLES, region=1)
    exponents = fit_material(tests, regions=regions).exponents
    assert (exponents[0].regression.tests, exponents[1].regression) == (8, None)


def test_the_exponent_never_falls():
    regions = [Region(up_to_cycles=1e6), Region(exponent=(3, 5.2))]
    m = fit_material(FEW, regions=regions).random_curves(2000, seed=1).exponent
    assert np.all(m[:, 0] <= m[:, 1])
    assert 5.19 < m[:, 0].max() <= m[:, 1].max() <= 5.2


def test_truncated_normal_is_the_numerical_posterior():
    region = Region(exponent=(4.6, 6), prior_exponent=6, prior_weight=0.3, log_life_variance=0.08)
    material = fit_material(FEW, regions=[region], variation="normal")
    grid = np.linspace(4.6, 6, 4001)
    residuals = np.log(CYCLES) + np.outer(grid, np.log(STRESS))
    density = np.exp(-(8 * residuals.var(axis=1) + 0.3 * (grid - 6) ** 2) / (2 * 0.08))
    cdf = np.cumsum(density) / density.sum()
    drawn = material.random_curves(20_000, seed=1).exponent[:, 0]
    assert stats.kstest(drawn, lambda m: np.interp(m, grid, cdf)).pvalue > 1e-3
    assert material.median_exponents[0] == pytest.approx(np.interp(0.5, cdf, grid), abs=1e-3)


def test_truncated_normal_recovers_the_exponent():
    tests = synthetic(fk.SNCurve(2000, 6), np.geomspace(150, 600, 500), 3)
    material = fit_material(tests, regions=[Region(exponent=(2, 20))], variation="normal")
    drawn = material.random_curves(5000, seed=1).exponent
    assert abs(drawn.mean() - 6) < 3.5 * drawn.std() < 0.2


@pytest.mark.parametrize("bound", [0.07, 0.5])
def test_the_scatter_bound_is_met_at_the_ends_of_the_range(bound):
    wide = [Region(exponent=(0.1, 1000))]
    found = fit_material(FEW, regions=wide, variation="normal", max_scatter=bound).exponents[0]
    low, high = (
        np.std(np.log(STRESS) + np.log(CYCLES) / m, ddof=2) for m in (found.low, found.high)
    )
    assert low == pytest.approx(bound)
    assert high == pytest.approx(bound) if bound < 0.1 else (found.high == 1000 and high < bound)


def test_like_locations_give_the_least_of_as_many_draws():
    material = fit_material(FEW, variation="intrinsic")
    single = material.random_curves(100_000, seed=1).life(300)
    assert np.median(single) == pytest.approx(material.median_curve.life(300), rel=0.01)
    weakest = material.random_curves(5000, locations=20, seed=2).life(300)
    assert stats.ks_2samp(weakest, single.reshape(-1, 20).min(axis=1)).pvalue > 1e-3


def test_heats_add_their_share_of_the_variance_of_life():
    tests = synthetic(fk.SNCurve(2000, 6), np.geomspace(150, 600, 2000), 4)
    one, every = (
        np.log(
            fit_material(tests, variation="intrinsic", **heats)
            .random_curves(50_000, seed=1)
            .life(300)
        )
        for heats in ({}, {"heat_strength_ratio": 0.9, "heat_variance_ratio": 3})
    )
    assert every.var() / one.var() == pytest.approx(3, rel=0.04)
    assert every.mean() - one.mean() == pytest.approx(6 * np.log(0.9), rel=0.03)


def test_the_tensile_point_follows_section_4_1_6():
    plain = fit_material(FEW, variation="intrinsic")
    tied = fit_material(FEW, variation="intrinsic", tensile_point=(900, 1e3))
    free, curves = plain.random_curves(50, seed=1), tied.random_curves(50, seed=1)
    tie, m = plain.median_curve.strength(1e3), plain.median_curve.exponent
    m0 = m * (free.log_coefficient[:, 0] - np.log(tie)) / np.log(900 / tie)
    np.testing.assert_allclose(curves.life(800), (900 / 800) ** m0)
    np.testing.assert_allclose(curves.life(300), free.life(300))
    np.testing.assert_array_equal(curves.life([[900], [5000]]), 1)
    assert tied.median_curves().life(800)[0] == pytest.approx(tied.median_curve.life(800))
    assert np.all(curves.life(0) == np.inf)


def test_warnings():
    with warned("constrained-exponent", "exponent", says="outside the 7 to 7"):
        assert fit_material(FEW, regions=[Region(exponent=7)]).median_exponents == (7,)
    with warned("vague-exponent", "exponent"):
        vague = fit_material(Specimens([400, 300, 200], [1e4, 9e4, 8e4]))
    assert np.all(vague.random_curves(1000, seed=1).life(300) > 0)


@pytest.mark.parametrize(
    ("options", "fault"),
    [
        (
            {"tests": Specimens([3, 2], [1, 5])},
            ("too-few-data", None, "too few tests in region 1: 2"),
        ),
        ({"tests": Specimens([3, 2, 1], [9, 5, 1])}, ("no-solution", None, "does not fall")),
        ({"tests": Specimens([3, 3, 3], [9, 5, 1])}, ("too-few-data", None, "one level")),
        ({"tests": Specimens([4, 2, 1], [1, 8, 64])}, ("no-scatter",)),
        (
            {"tests": Specimens([300], [1e5]), "related": [FEW]},
            ("too-few-data", None, "two or more different"),
        ),
        (
            {"tests": Specimens(STRESS, CYCLES, region=2)},
            ("out-of-range", "region", "region must be from 1 to 1"),
        ),
        (
            {"tests": fk.SNTests(STRESS, CYCLES, [0] * 7 + [1])},
            ("has-runouts", "tests", "run-out at index 7"),
        ),
        ({"tests": [1, 2]}, ("wrong-type", "tests")),
        ({"max_scatter": 0.01}, ("no-solution", "max_scatter")),
        ({"max_scatter": -1}, ("out-of-range", "max_scatter")),
        (
            {"regions": [Region(exponent=(10, 12))]},
            ("no-solution", "exponent", "No exponent in region 1 meets every"),
        ),
        (
            {"regions": [Region(up_to_cycles=1e6), Region()]},
            ("missing-key", "exponent", "no tests in region 2"),
        ),
        (
            {"regions": [Region(up_to_cycles=1e6), Region(exponent=2)]},
            ("no-solution", None, "may not fall"),
        ),
        ({"regions": [Region(up_to_cycles=1e6)]}, ("out-of-range", "regions")),
        (
            {"regions": [Region(prior_exponent=5, prior_weight=1)]},
            ("conflicting-keys", "variation"),
        ),
        ({"variation": "normal"}, ("missing-key", "exponent", "so give its exponent")),
        ({"variation": "unifrom"}, ("unknown-choice", "variation", "Did you mean 'uniform'")),
        (
            {"tensile_point": (300, 1e3)},
            ("out-of-range", "tensile_point", "below the median curve"),
        ),
        (
            {"tensile_point": (900, np.nan)},
            ("out-of-range", "tensile_point", "tensile_point must be a finite"),
        ),
        ({"variation": "none", "fit_uncertainty": True}, ("conflicting-keys", "fit_uncertainty")),
        (
            {"variation": "none", "heat_variance_ratio": 2},
            ("conflicting-keys", "heat_variance_ratio"),
        ),
        ({"heat_variance_ratio": 0.5}, ("out-of-range", "heat_variance_ratio")),
    ],
)
def test_refusals(options, fault):
    with refused(*fault):
        fit_material(**{"tests": FEW, **options})


@pytest.mark.parametrize(
    ("make", "fault"),
    [
        (
            lambda: Specimens([1, np.nan], [1, 2]),
            ("out-of-range", "max_stress", "max_stress .* index 1"),
        ),
        (lambda: Specimens([1, 2], [1]), ("wrong-shape", None, "equal length")),
        (lambda: Specimens([1], [1], ratio=1), ("out-of-range", "ratio")),
        (lambda: Specimens([1], [1], ratio=[0, 0]), ("wrong-shape", None, "equal length")),
        (lambda: Specimens([1], [1], ratio=0), ("missing-key", "yield_strength")),
        (
            lambda: Specimens([1], [1], ratio=0, yield_strength=3, ultimate_strength=2),
            ("conflicting-keys", "yield_strength"),
        ),
        (lambda: Region(exponent=(5, 3)), ("out-of-range", "exponent")),
        (lambda: Region(prior_weight=1), ("missing-key", "prior_exponent")),
        (lambda: Region(prior_exponent=5, prior_weight=-1), ("out-of-range", "prior_weight")),
        (
            lambda: fit_material(FEW).random_curves(3).life([1, 2]),
            ("wrong-shape", "amplitude", "each of the 3 curves"),
        ),
    ],
)
def test_bad_inputs_are_named(make, fault):
    with refused(*fault):
        make()
