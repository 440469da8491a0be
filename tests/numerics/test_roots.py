import math

import pytest
from scipy import special

from fatiguekit.numerics.roots import rising_root

SEARCH = {"step": 0.1, "reach": 100, "tolerance": 1e-13}
both_ways = pytest.mark.parametrize("secant", [False, True])


@both_ways
@pytest.mark.parametrize("start", [-60, 0, 1.7, 90])
def test_the_root_is_found_from_either_side_and_no_point_is_tried_twice(start, secant):
    tried = []

    def function(x):
        tried.append(x)
        return math.asinh(x + math.exp(min(x, 50)) - 7)

    root = rising_root(function, start, secant=secant, **SEARCH)
    assert root == pytest.approx(7 - special.lambertw(math.exp(7)).real, abs=1e-12)
    assert len(set(tried)) == len(tried)


@both_ways
@pytest.mark.parametrize("level", [-2, 2])
def test_with_no_root_the_infinity_on_its_side_is_returned(level, secant):
    found = rising_root(lambda x: math.tanh(x) - level, 0, secant=secant, **SEARCH)
    assert found == level * math.inf


@both_ways
def test_the_search_ends_where_a_function_only_nears_zero(secant):
    assert rising_root(lambda x: -math.exp(-x * x) - 1e-300, 0, secant=secant, **SEARCH) == math.inf


@both_ways
def test_the_search_stays_within_its_limits(secant):
    def search(root):
        def function(x):
            assert -1 <= x <= 2
            return x - root

        return rising_root(function, 0, lowest=-1, highest=2, secant=secant, **SEARCH)

    assert [search(root) for root in (-1.1, -1, 0, 2, 2.1)] == [-math.inf, -1, 0, 2, math.inf]
