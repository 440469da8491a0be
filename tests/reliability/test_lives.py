import numpy as np
import pytest
from notices import refused, warned
from scipy import stats

import fatiguekit as fk
from fatiguekit.reliability.lives import hazard, largest_value


def test_each_mechanism_gives_its_own_distribution_and_not_the_others():
    random = np.random.default_rng(1)
    mechanisms = {
        fk.lognormal: np.prod(1 + random.uniform(-0.03, 0.03, (5000, 400)), axis=1),
        fk.weibull: (random.random((5000, 400)) ** (1 / 3)).min(axis=1),
        largest_value: random.exponential(size=(5000, 400)).max(axis=1),
    }
    for own, lives in mechanisms.items():
        fits = {f: f(mean=lives.mean(), cv=stats.variation(lives)) for f in mechanisms}
        assert max(fits, key=lambda f: fits[f].logpdf(lives).sum()) is own
        assert stats.kstest(lives, fits[own].cdf).pvalue > 0.05


def test_hazards_rise_level_off_and_fall():
    lives = np.array([1.0, 3, 30])
    np.testing.assert_allclose(hazard(fk.weibull(scale=2, shape=3), lives), 1.5 * (lives / 2) ** 2)
    gumbel = largest_value(mean=1, cv=0.3)
    assert (gumbel.mean(), gumbel.std()) == pytest.approx((1, 0.3))
    assert hazard(gumbel, 30) == pytest.approx(np.pi / np.sqrt(6) / 0.3)
    assert np.argmax(hazard(fk.lognormal(mean=1, cv=0.3), lives)) == 1


def test_bad_input_is_refused_and_negative_lives_warn():
    with refused("out-of-range", "cv"):
        largest_value(mean=1, cv=-1)
    with refused("out-of-range", "life"):
        hazard(stats.expon(), np.nan)
    with refused("out-of-range", "life", says="survive"):
        hazard(stats.uniform(), 2)
    with refused("wrong-shape", says=r"life \(3,\)"):
        hazard(stats.expon(scale=[1, 2]), [1, 2, 3])
    with warned("negative-life", "cv"):
        largest_value(mean=1, cv=1)


def test_the_hazard_of_scipys_newer_distributions():
    assert hazard(stats.Normal(mu=5, sigma=2), 5) == pytest.approx(1 / np.sqrt(2 * np.pi))


@pytest.mark.parametrize("given", [3.0, None, stats.weibull_min, stats.Normal, stats.poisson(3)])
def test_the_hazard_of_what_is_no_distribution_of_life(given):
    with refused("wrong-type", "distribution"):
        hazard(given, 1)
