"""Fits to grouped lives and to lives between inspections, and the bounds on them."""

import numpy as np
import pytest
from notices import refused
from scipy import integrate, optimize, stats

import fatiguekit as fk
from fatiguekit.reliability.life_data import _likelihood
from fatiguekit.reliability.life_data.fitting import life_lower_bound

pytestmark = pytest.mark.filterwarnings("ignore:.* failures are few")
FAMILIES = {"weibull": stats.weibull_min, "lognormal": stats.lognorm}
MIXED = fk.Sample(
    [100, 200, 300, 260, 400, 150, 400],
    [0, 0, 0, 0, 0, 1, 1],
    count=[2, 7, 9, 1, 5, 3, 11],
    last_intact=[0, 100, 200, 260, 300, 150, 400],
)


def log_likelihood(sample, made):
    exact = ~sample.runout & ~sample.between
    upper, lower = sample.values[sample.between], sample.last_intact[sample.between]
    return (
        made.logpdf(sample.values[exact]).sum()
        + made.logsf(sample.values[sample.runout]).sum()
        + np.log(made.cdf(upper) - made.cdf(lower)).sum()
    )


@pytest.mark.parametrize("family", FAMILIES)
def test_every_kind_of_row_at_once_against_scipy(family):
    def loss(x):
        return -log_likelihood(MIXED, FAMILIES[family](np.exp(x[0]), scale=np.exp(x[1])))

    best = optimize.minimize(loss, [0, 6], method="Nelder-Mead", tol=1e-10)
    fit = fk.fit_distribution(MIXED, family)
    assert (fit.shape, fit.scale) == pytest.approx(np.exp(best.x), rel=1e-6)
    assert fit.log_likelihood == pytest.approx(-best.fun)
    three = fk.fit_distribution(
        fk.Sample(MIXED.values + 500, MIXED.runout, last_intact=MIXED.last_intact + 500),
        family,
        parameters=3,
    )
    assert 0 < three.minimum < 600


@pytest.mark.parametrize("family", FAMILIES)
def test_narrow_intervals_are_exact_lives(family):
    lives = 1e5 * np.random.default_rng(3).weibull(2, 12)
    exact = fk.fit_distribution(lives, family)
    narrow = fk.fit_distribution(fk.Sample(lives * 1.0001, last_intact=lives / 1.0001), family)
    assert (narrow.shape, narrow.scale) == pytest.approx((exact.shape, exact.scale), rel=1e-6)
    assert narrow.life_bounds(0.01) == pytest.approx(exact.life_bounds(0.01), rel=1e-4)


@pytest.mark.parametrize("size", [3, 4, 10, 60, 400])
def test_lognormal_bounds_are_the_noncentral_t_and_chi_square_ones(size):
    logs = np.random.default_rng(size).normal(12, 0.4, size)
    fit, mean, deviation = (
        fk.fit_distribution(np.exp(logs), "lognormal"),
        logs.mean(),
        logs.std(ddof=1),
    )
    for share in (0.001, 0.1, 0.5):
        k = stats.nct.ppf([0.95, 0.05], size - 1, -stats.norm.ppf(share) * size**0.5) / size**0.5
        found = (mean - np.log(fit.life_bounds(share, 0.9))) / deviation
        assert found == pytest.approx(k, rel=2e-3, abs=1e-3)
    expected = deviation * np.sqrt((size - 1) / stats.chi2.ppf([0.95, 0.05], size - 1))
    assert fit.parameter_bounds(0.9)["shape"] == pytest.approx(expected, rel=1e-3)


def test_weibull_bounds_against_the_integral_over_the_shape_alone():
    """Given the shape b, Σ(t/scale)^b has a gamma distribution, which leaves one integral."""
    sample = fk.Sample([1.2, 4.1, 5.2, 7.0, 3.0, 6.0], [0, 0, 0, 0, 1, 1], count=[1, 2, 1, 1, 6, 4])
    t, failures = sample.values, sample.values[~sample.runout]

    def weight(b):
        return b**3 * np.prod(failures**b) / np.sum(t**b) ** 5

    def below(life):
        def part(b):
            return weight(b) * stats.gamma.sf(-np.log(0.9) * np.sum((t / life) ** b), 5)

        return integrate.quad(part, 0, 40)[0] / integrate.quad(weight, 0, 40)[0]

    ends = fk.fit_distribution(sample).life_bounds(0.1)
    assert list(map(below, ends)) == pytest.approx([0.025, 0.975], abs=2e-4)


@pytest.mark.parametrize("family", FAMILIES)
def test_a_large_sample_has_the_same_bounds_by_either_route(family, monkeypatch):
    rows = np.repeat(np.arange(MIXED.values.size), 20)
    sample = fk.Sample(MIXED.values[rows], MIXED.runout[rows], last_intact=MIXED.last_intact[rows])
    integral = fk.fit_distribution(sample, family)
    widths = np.log(integral.life_bounds(0.1) / np.float64(integral.life(0.1)))
    shape = integral.parameter_bounds()["shape"]
    monkeypatch.setattr(_likelihood, "_MOST_FAILURES", 0)
    ratio = fk.fit_distribution(sample, family)
    assert np.log(ratio.life_bounds(0.1) / np.float64(ratio.life(0.1))) == pytest.approx(
        widths, rel=0.05
    )
    assert ratio.parameter_bounds()["shape"] == pytest.approx(shape, rel=0.005)


def test_a_fleet_of_a_million_is_fitted_by_its_different_rows():
    sample = fk.Sample(
        [100, 200, 300, 300],
        [0, 0, 0, 1],
        count=[10, 30, 50, 10**6],
        last_intact=[0, 100, 200, 300],
    )
    assert fk.fit_distribution(sample).shape == pytest.approx(2, abs=1e-3)


def test_turnbulls_positions_for_common_inspections_are_the_shares_found():
    sample = fk.Sample([1, 2, 3, 3], [0, 0, 0, 1], count=[2, 3, 1, 4], last_intact=[0, 1, 2, 3])
    times, shares = fk.plotting_positions(sample)
    assert (times.tolist(), shares) == (
        [1, 2, 3],
        pytest.approx((np.array([2, 5, 6]) - 0.3) / 10.4),
    )


def test_with_no_failures_the_bound_is_that_of_the_success_run():
    """If n parts outlast t, the reliability at t is at least (1 − confidence)^(1/n)."""
    survivors, share = fk.Sample([800], [True], count=[22]), 1 - 0.1 ** (1 / 22)
    for shape in (0.7, 3):
        assert life_lower_bound(survivors, share, shape=shape, confidence=0.9) == pytest.approx(800)
    with refused("too-few-data", "sample", says="life_lower_bound"):
        fk.fit_distribution(survivors)


def test_with_failures_the_bound_is_poissons():
    sample = fk.Sample([300, 500, 900], [0, 0, 1], count=[1, 1, 8])
    scale = life_lower_bound(sample, 1 - np.exp(-1), shape=2.5)
    assert stats.poisson.cdf(2, np.sum((sample.values / scale) ** 2.5)) == pytest.approx(0.05)


@pytest.mark.parametrize(
    ("call", "fault"),
    [
        (lambda: fk.Sample([1, 2], count=[1, 0.5]), ("out-of-range", "count")),
        (lambda: fk.Sample([1, 2], count=[1, 10**9]), ("over-limit",)),
        (lambda: fk.Sample([1, 2], last_intact=[0, 3]), ("out-of-range", "last_intact")),
        (
            lambda: fk.fit_distribution(fk.Sample([5, 6, 7], last_intact=[1, 2, 3])),
            ("too-few-data", "sample", "no scatter"),
        ),
        (
            lambda: fk.fit_distribution(MIXED, parameters=3).life_bounds(0.1),
            ("conflicting-keys", "parameters"),
        ),
        (
            lambda: life_lower_bound(fk.Sample([5], last_intact=[0]), 0.1, shape=2),
            ("too-few-data", "sample"),
        ),
    ],
)
def test_refusals(call, fault):
    with refused(*fault):
        call()
