import numpy as np
import pytest
from notices import refused, warned
from scipy import stats

import fatiguekit as fk

LAWS = {"weibull": stats.weibull_min, "lognormal": stats.lognorm}


def test_the_ball_bearings_of_lieblein_and_zelen():
    """Millions of revolutions, and the estimates that Lawless (1982) gives for them."""
    lives = [17.88, 28.92, 33.00, 41.52, 42.12, 45.60, 48.48, 51.84, 51.96, 54.12, 55.56, 67.80]
    lives += [68.64, 68.64, 68.88, 84.12, 93.12, 98.64, 105.12, 105.84, 127.92, 128.04, 173.40]
    both = fk.compare_distributions(lives)
    assert (both.weibull.shape, both.weibull.scale) == pytest.approx((2.102, 81.88), rel=3e-4)
    assert np.log(both.lognormal.scale) == pytest.approx(4.150, abs=1e-3)
    assert both.better is None
    assert "cannot tell" in both.statement


@pytest.mark.parametrize("family", LAWS)
def test_a_censored_fit_equals_scipys(family):
    values = fk.weibull(mean=1, cv=0.6).rvs(60, random_state=1)
    runout, values = values > 1.2, np.minimum(values, 1.2)
    shape, _, scale = LAWS[family].fit(stats.CensoredData.right_censored(values, runout), floc=0)
    fit = fk.fit_distribution(fk.Sample(values, runout), family)
    assert (fit.shape, fit.scale) == pytest.approx((shape, scale), rel=2e-4)
    made = fit.distribution
    assert fit.log_likelihood == pytest.approx(
        np.where(runout, made.logsf(values), made.logpdf(values)).sum()
    )


@pytest.mark.parametrize("family", LAWS)
@pytest.mark.parametrize(("parameters", "minimum"), [(2, 0), (3, 0.18)])
def test_points_on_a_line_of_the_paper_give_that_line(family, parameters, minimum):
    values = LAWS[family](1.3289, minimum, 0.9791).ppf((np.arange(1, 38) - 0.3) / 37.4)
    fit = fk.fit_distribution(values, family, method="paper", parameters=parameters)
    assert (fit.shape, fit.scale, fit.minimum) == pytest.approx((1.3289, 0.9791, minimum), rel=1e-5)


@pytest.mark.parametrize(("family", "shape"), [("weibull", 2.5), ("lognormal", 0.5)])
def test_a_minimum_by_likelihood_equals_scipys(family, shape):
    values = LAWS[family](shape, 0.5, 1).rvs(400, random_state=2)
    fit = fk.fit_distribution(values, family, parameters=3)
    expected = LAWS[family].fit(values, shape, loc=0.45, scale=1)
    assert (fit.shape, fit.minimum, fit.scale) == pytest.approx(expected, rel=1e-3)


def test_a_likelihood_with_no_peak_is_reported():
    values = stats.weibull_min(0.6).ppf(np.linspace(0.02, 0.98, 30))
    with warned("undetermined-minimum", "parameters"):
        assert fk.fit_distribution(values, parameters=3).minimum == 0


def test_johnsons_ranks_by_hand():
    values, shares = fk.plotting_positions(fk.Sample([4, 1, 2, 3, 5], [1, 0, 1, 0, 0]))
    assert values.tolist() == [1, 3, 5]
    assert shares * 5.4 + 0.3 == pytest.approx([1, 2.25, 4.125])


@pytest.mark.parametrize("family", LAWS)
def test_a_large_sample_tells_its_family(family):
    assert fk.compare_distributions(LAWS[family](1.2).rvs(300, random_state=3)).better == family


@pytest.mark.parametrize(
    ("sample", "fault"),
    [
        ([1, 1, 1, 1], ("too-few-data", "sample", "1 different")),
        (fk.Sample([1, 2, 3], [1, 1, 1]), ("too-few-data", "sample", "0 different")),
        ([1, 0, 2], ("out-of-range", "values", "index 1")),
    ],
)
def test_samples_that_give_no_fit_are_refused(sample, fault):
    with refused(*fault):
        fk.fit_distribution(sample)
