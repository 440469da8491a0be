import numpy as np
import pytest
from scipy import special, stats

from fatiguekit.numerics.regression import regress


@pytest.mark.parametrize("columns", [1, 2, 3])
def test_the_posterior_of_a_complete_normal_sample_predicts_as_students_t(columns):
    x = np.linspace(-1, 1, 12)
    design, y = np.vander(x, columns), x + np.random.default_rng(0).normal(size=x.size)
    best, (squares,), *_ = np.linalg.lstsq(design, y, rcond=None)
    at, freedom = np.vander([1.5], columns)[0], x.size - columns
    spread = np.sqrt(squares / freedom * (1 + at @ np.linalg.inv(design.T @ design) @ at))

    posterior = regress("lognormal", design, y, np.zeros(x.size, bool)).posterior(100)
    deviations = np.sqrt(posterior.sigmas**2 + posterior.covariances @ at @ at)
    z = (best @ at - 4 * spread - posterior.coefficients @ at) / deviations
    assert posterior.weights @ special.ndtr(z) == pytest.approx(stats.t.cdf(-4, freedom), rel=1e-5)
