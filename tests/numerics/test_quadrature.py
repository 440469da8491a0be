import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import special, stats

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
