import mpmath as mp
import numpy as np
import pytest
from notices import refused
from scipy import stats

import fatiguekit as fk
from fatiguekit.reliability.distributions import weibull_shape


@pytest.mark.parametrize("family", [fk.weibull, fk.lognormal])
@pytest.mark.parametrize("minimum", [0, 0.4])
def test_mean_and_cv_are_those_of_the_whole_variable(family, minimum):
    mean, cv = np.array([[1.0], [7.0]]), np.array([0.02, 0.5, 2])
    made = family(mean=mean, cv=cv, minimum=minimum)
    assert made.mean() == pytest.approx(mean + 0 * cv, rel=1e-12)
    assert made.std() == pytest.approx(mean * cv, rel=1e-9)
    assert np.all(made.support()[0] == minimum)


@pytest.mark.parametrize("cv", [1e-9, 1e-4, 0.02, 0.06, 0.07, 0.8, 1, 2, 100])
def test_the_weibull_shape_is_exact(cv):
    with mp.workdps(60):
        t = 1 / mp.mpf(weibull_shape(cv))
        found = mp.sqrt(mp.gamma(1 + 2 * t) / mp.gamma(1 + t) ** 2 - 1)
    assert float(found) == pytest.approx(cv, rel=1e-13, abs=0)


@pytest.mark.parametrize("family", [fk.weibull, fk.lognormal])
def test_no_scatter_is_a_fixed_value(family):
    assert family(mean=3, cv=0).rvs(4, random_state=0).tolist() == [3] * 4


@pytest.mark.parametrize("family", [fk.weibull, fk.lognormal])
@pytest.mark.parametrize(
    ("arguments", "fault"),
    [
        ({"mean": 1, "cv": -0.1}, ("out-of-range", "cv")),
        ({"mean": np.nan, "cv": 1}, ("out-of-range", "mean")),
        ({"mean": 1, "cv": 1, "minimum": 1}, ("out-of-range", "mean", "above the minimum")),
        ({"mean": 1}, ("missing-key", "mean")),
        ({"mean": 1, "shape": 1}, ("conflicting-keys", "mean")),
        ({"mean": [1, 2], "cv": [1, 2, 3]}, ("wrong-shape", None, r"mean \(2,\), cv \(3,\)")),
    ],
)
def test_bad_parameters_are_named(family, arguments, fault):
    with refused(*fault):
        family(**arguments)


@pytest.mark.parametrize(
    ("family", "own"), [(fk.weibull, stats.weibull_min), (fk.lognormal, stats.lognorm)]
)
def test_it_is_scipys_own_frozen_distribution_and_shares_no_state(family, own):
    made, other, expected = (
        family(scale=2, shape=3, minimum=1),
        family(scale=5, shape=1),
        own(3, 1, 2),
    )
    made.random_state, expected.random_state, other.random_state = 4, 4, 5
    assert type(made) is type(expected)
    assert made.support() == expected.support()
    assert made.rvs(3).tolist() == expected.rvs(3).tolist()
    assert made.expect(np.log) == expected.expect(np.log)
