import numpy as np
import pytest
from notices import refused
from scipy import stats

from fatiguekit.risk import Beta, LoadFactor, LogUniform, Mixture, Normal, Uniform
from fatiguekit.risk.drivers import draw, median


def sample(driver, outer=20_000, inner=1):
    return draw(driver, outer, inner, np.random.default_rng(1), np.random.default_rng(2))


@pytest.mark.parametrize(
    ("driver", "same"),
    [
        (Uniform(2, 5), stats.uniform(2, 3)),
        (LogUniform(0.25, 2.59), stats.loguniform(0.25, 2.59)),
        (Normal(10, 2), stats.norm(10, 2)),
        (Beta(1, 3, 0.2, 10), stats.beta(3, 9, 1, 2)),
        (LoadFactor(2, 0.15, 0.65), stats.norm(0.5, 0.075)),
        (Mixture(Uniform(0, 1), stats.uniform(1, 3), 0.25), stats.uniform(0, 4)),
        (stats.gamma(3), stats.gamma(3)),
        (stats.Normal(mu=1.0, sigma=2.0), stats.norm(1, 2)),
    ],
)
def test_drivers_agree_with_scipy(driver, same):
    assert stats.kstest(sample(driver), same.cdf).pvalue > 1e-3
    assert median(driver) == pytest.approx(same.median())


def test_uncertain_parameters_change_in_the_outer_loop_only():
    drawn = sample(Normal((0, 12), 1), 2000, 50).reshape(2000, 50)
    assert drawn.var(axis=1, ddof=1).mean() == pytest.approx(1, rel=0.02)
    assert drawn.mean(axis=1).var() == pytest.approx(12, rel=0.07)


def test_the_median_is_over_both_loops():
    driver = Beta(1.2, 3.5, (0.08, 0.35), (0.5, 10))
    assert median(driver) == pytest.approx(np.median(sample(driver, 200_000)), rel=3e-3)


@pytest.mark.parametrize(
    "driver", [3, Uniform(3, 3), Normal(3, 0), Beta(3, 3, 0, 0), Mixture(3, 9, 1)]
)
def test_a_driver_of_no_width_is_fixed(driver):
    assert set(sample(driver)) == {3} == {median(driver)}


@pytest.mark.parametrize(
    ("make", "fault"),
    [
        (lambda: Uniform(2, 1), ("out-of-range", "low", "low, 2, must not be above high")),
        (lambda: Normal(1, -1), ("out-of-range", "sd")),
        (lambda: Normal(np.nan, 1), ("out-of-range", "mean")),
        (lambda: Normal((1, 2, 3), 1), ("wrong-shape", "mean")),
        (lambda: LogUniform(0, 1), ("out-of-range", "low", "low must be above zero")),
        (lambda: Beta(0, 1, 2, 1), ("out-of-range", "rho")),
        (lambda: LoadFactor(2, -0.1), ("out-of-range", "cv")),
        (lambda: Mixture(1, 2, 1.5), ("out-of-range", "weight")),
        (lambda: Mixture(stats.norm(0, -1), 2, 0.5), ("wrong-type", "first")),
        (lambda: Mixture(1, stats.norm, 0.5), ("wrong-type", "second")),
    ],
)
def test_refusals(make, fault):
    with refused(*fault):
        make()
