import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, special, stats

from fatiguekit.numerics import quadrature


@pytest.mark.parametrize("order", [1, 3, 10, 40])
def test_the_rules_are_scipys(order):
    assert_allclose(quadrature.gauss_legendre(order), special.roots_legendre(order), atol=1e-14)
    nodes, weights, total = special.roots_hermitenorm(order, mu=True)
    assert_allclose(quadrature.gauss_hermite(order), (nodes, weights / total), atol=1e-13)


def test_a_rule_is_exact_for_polynomials_on_each_of_many_panels():
    low, high = np.array([[0.0], [1.0]]), np.array([1.0, 2.0, 5.0])
    x, weights = quadrature.gauss_legendre(3, low, high)
    assert x.shape == weights.shape == (2, 3, 3)
    assert_allclose((weights * x**5).sum(axis=-1), (high**6 - low**6) / 6, rtol=1e-14)


def test_a_composite_rule_has_a_row_for_each_row_of_edges():
    x, weights = quadrature.composite_gauss(8, np.array([[0.0, 1, 2], [-1, -1, 0.5]]))
    assert_allclose((weights * np.exp(x)).sum(axis=1), np.exp([2, 0.5]) - np.exp([0, -1]), 1e-14)


def test_the_normal_rule_integrates_steps_at_its_breaks():
    breaks = np.array([[-0.3], [2.2], [50]])
    z, weights = quadrature.normal_rule(breaks)
    assert_allclose((weights * (z > breaks)).sum(axis=1), stats.norm.sf(breaks[:, 0]), rtol=1e-8)


EDGES = np.array([-16.0, -6, -3, 0, 3, 6, 16])


def expectation(integrand, cases=1, **settings):
    no_breaks = np.full((cases, 1), np.nan)
    return quadrature.normal_expectation(integrand, EDGES, no_breaks, **settings)


@pytest.mark.parametrize(("order", "tolerance"), [(17, 1e-8), (25, 1e-11)])
def test_an_unannounced_step_is_found_in_each_of_many_cases(order, tolerance):
    steps = np.append(np.linspace(-5, 12, 600), 3 + 1e-6)
    found, error = expectation(
        lambda z, case: z > steps[case], steps.size, tolerance=tolerance, order=order
    )
    assert_allclose(found, stats.norm.sf(steps), rtol=10 * tolerance)
    assert not error.any()


def test_a_cusp_against_scipy():
    def weighted(z):
        return np.sqrt(abs(z - 0.7)) * stats.norm.pdf(z)

    exact = sum(integrate.quad(weighted, *ends, epsabs=0)[0] for ends in [(-16, 0.7), (0.7, 16)])
    found, _ = expectation(lambda z, _: np.sqrt(abs(z - 0.7)), tolerance=1e-11, order=25)
    assert_allclose(found, exact, rtol=1e-9)


def test_a_narrow_band_is_seen_between_its_breaks():
    band = np.array([[1.2345, 1.2346]])
    found, _ = quadrature.normal_expectation(
        lambda z, _: (z > band[0, 0]) & (z < band[0, 1]), EDGES, band, tolerance=1e-8
    )
    assert_allclose(found, np.diff(stats.norm.cdf(band[0])), rtol=1e-7)


def test_a_noisy_case_reports_its_error_and_leaves_the_others_alone():
    random = np.random.default_rng(0)
    found, error = expectation(
        lambda z, case: np.where(case == 1, random.random(z.shape), z > 1), 3, tolerance=1e-8
    )
    assert_allclose(found[[0, 2]], stats.norm.sf(1), rtol=1e-7)
    assert (error > 0).tolist() == [False, True, False]
    assert abs(found[1] - 0.5) < error[1]
