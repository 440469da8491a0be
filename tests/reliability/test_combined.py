import re
from dataclasses import replace

import numpy as np
import pytest
from notices import refused
from scipy import integrate, optimize, stats

import fatiguekit as fk
from fatiguekit.errors import collect_warnings
from fatiguekit.publications.kolenda import POINT_A, POINT_B, STEEL
from fatiguekit.reliability.combined import (
    IndependentAmplitudes,
    Material,
    NormalAmplitudes,
    cycle_by_cycle_life,
    failure_probability,
    region_probabilities,
    reliability_index,
)

pytestmark = pytest.mark.filterwarnings("ignore::fatiguekit.RangeWarning")
DRAWS = 400_000
RANGE, SHAPE, TYPE = "out-of-range", "wrong-shape", "wrong-type"


def damage(b, t):
    return np.abs(b / 240) ** 11 / 1.2e6 + np.abs(t / 180) ** 10 / 1.1e6


def normal(means, deviations, correlation=0.0):
    return NormalAmplitudes(means=means, deviations=deviations, correlation=correlation)


def draw(amplitudes):
    rng = np.random.default_rng(0)
    if isinstance(amplitudes, IndependentAmplitudes):
        return amplitudes.bending.rvs(DRAWS, rng), amplitudes.tension.rvs(DRAWS, rng)
    (u, v), r = rng.standard_normal((2, DRAWS)), amplitudes.correlation
    (mb, mt), (sb, st) = amplitudes.means, amplitudes.deviations
    return mb + sb * u, mt + st * (r * u + np.sqrt(1 - r * r) * v)


def assert_is_the_mean(value, sample):
    """Within four standard errors, and four draws for an event too rare to have one."""
    one_draw = 1 if sample.dtype == bool else sample.max()
    assert abs(value - sample.mean()) <= 4 * sample.std() / np.sqrt(DRAWS) + 4 * one_draw / DRAWS


@pytest.mark.slow
@pytest.mark.parametrize(
    "amplitudes",
    [
        normal((140, 110), (30, 25), 0.6),
        normal((140, 110), (30, 25), -1),
        normal((120, 100), (30, 25), 1),
        normal((120, 100), (0, 25), 0.5),
        normal((230, 0), (30, 0)),
        normal((20, 150), (40, 40), -0.9),
        IndependentAmplitudes(
            bending=stats.rayleigh(scale=90), tension=fk.lognormal(mean=90, cv=0.4)
        ),
        IndependentAmplitudes(bending=stats.uniform(50, 150), tension=stats.uniform(60, 130)),
    ],
)
def test_against_simulation(amplitudes):
    b, t = draw(amplitudes)
    positive, size = (b >= 0) & (t >= 0), np.abs(b) / 240 + np.abs(t) / 180
    safe, held = positive & (size <= 1), positive & (b / 370 + t / 300 <= 1)
    for ours, inside in zip(
        region_probabilities(STEEL, amplitudes), (safe, held, held & ~safe), strict=True
    ):
        assert_is_the_mean(ours, inside)
    counted, life = damage(b, t) * (held & ~safe), cycle_by_cycle_life(STEEL, amplitudes)
    if np.mean(damage(b, t) * (size > 1)) > 2 * counted.mean():
        assert np.isnan(life)
    else:
        assert_is_the_mean(1 / life, counted)
    for life in (1e4, 1.15e6, 1e9):
        used = (
            np.abs(b) / 240 * (life / 1.2e6) ** (1 / 11) + np.abs(t) / 180 * (life / 1.1e6) ** 0.1
        )
        ours = failure_probability(
            STEEL, amplitudes, life, spare_safe_region=True, summed_stress=True
        )
        assert_is_the_mean(ours, (used > 1) & (size > 1))
    for life in (1e6, 3e7, 1e9):
        short = damage(b, t) > 1 / life
        assert_is_the_mean(failure_probability(STEEL, amplitudes, life), short)
        spared = failure_probability(STEEL, amplitudes, life, spare_safe_region=True)
        assert_is_the_mean(spared, short & (size > 1))


@pytest.mark.parametrize(("life", "correlation"), [(1e6, 0.5), (2e4, -0.7), (2e3, 0)])
def test_the_tail_against_quadrature_in_the_other_order(life, correlation):
    def failing(t):
        most = 240 * (1.2e6 * max(1 / life - damage(0, t), 0)) ** (1 / 11)
        centre, spread = 150 + correlation * (t - 150), 15 * np.sqrt(1 - correlation**2)
        return stats.norm.sf(most, centre, spread) * stats.norm.pdf(t, 150, 15)

    last = 180 * (1.1e6 / life) ** 0.1
    edges = np.append(0, last - np.logspace(2, -10, 7))
    parts = [
        integrate.fixed_quad(np.vectorize(failing), *ends, n=60)[0]
        for ends in np.column_stack([edges[:-1], edges[1:]])
    ]
    ours = failure_probability(STEEL, replace(POINT_B, correlation=correlation), life)
    assert ours == pytest.approx(sum(parts) + stats.norm.sf(last, 150, 15), rel=1e-7, abs=0)


def test_a_narrow_window_of_survivors_is_not_missed():
    def along(u):
        return damage(150 + 15 * u, 110 - 15 * u)

    best = optimize.minimize_scalar(lambda u: np.log(along(u)), (-1, 1))
    life = 1 / (1.00001 * along(best.x))
    ends = [optimize.brentq(lambda u: along(u) * life - 1, best.x, best.x + far) for far in (-1, 1)]
    surviving = 1 - failure_probability(STEEL, normal((150, 110), (15, 15), -1), life)
    assert surviving == pytest.approx(np.diff(stats.norm.cdf(ends))[0], rel=1e-4)


def test_no_scatter_is_the_constant_amplitude():
    fixed, life = normal((150, 150), (0, 0)), STEEL.life(150, 150)
    lives = [0.999 * life, 1.001 * life]
    np.testing.assert_allclose(failure_probability(STEEL, fixed, lives), [0, 1], atol=1e-9)
    assert reliability_index(STEEL, fixed, lives).tolist() == [np.inf, -np.inf]
    assert cycle_by_cycle_life(STEEL, fixed) == pytest.approx(life, rel=1e-9)
    assert cycle_by_cycle_life(STEEL, normal((50, 50), (0, 0))) == np.inf


@pytest.mark.parametrize("correlation", [-0.8, 0.4])
def test_the_indices_with_correlation(correlation):
    a, b = (replace(point, correlation=correlation) for point in (POINT_A, POINT_B))
    assert stats.norm.cdf(reliability_index(STEEL, a)) == pytest.approx(
        region_probabilities(STEEL, a).p1
    )
    slopes = (
        np.array([damage(150 + x, 150 + y) - damage(150 - x, 150 - y) for x, y in 1e-3 * np.eye(2)])
        / 2e-3
    )
    deviation = 15 * 2e6 * np.sqrt(slopes @ [[1, correlation], [correlation, 1]] @ slopes)
    assert reliability_index(STEEL, b, 2e6) == pytest.approx(
        (1 - 2e6 * damage(150, 150)) / deviation
    )


@pytest.mark.parametrize(
    "amplitudes",
    [
        normal((140, 110), (15, 12), 0.6),
        normal((200, 5), (20, 15), -0.5),
        normal((120, 90), (20, 0)),
        IndependentAmplitudes(
            bending=fk.weibull(mean=120, cv=0.2), tension=fk.lognormal(mean=80, cv=0.15)
        ),
    ],
)
def test_the_cycle_by_cycle_life_of_a_summed_stress(amplitudes):
    one_curve = Material(bending=STEEL.bending, tension=STEEL.bending)
    stress = np.abs(draw(amplitudes)).sum(axis=0)
    life = cycle_by_cycle_life(one_curve, amplitudes, summed_stress=True)
    assert_is_the_mean(1 / life, damage(stress, 0) * (stress > 240))


def test_at_the_life_by_the_summed_stress_the_shares_of_strength_fill_one():
    steep = Material(
        bending=replace(STEEL.bending, exponent=60), tension=replace(STEEL.tension, exponent=1)
    )
    b, t = np.array([150, 250, 1e-6, 0]), np.array([150, 20, 200, 200])
    life = steep.life(b, t, summed_stress=True)
    np.testing.assert_allclose(b / 240 * (life / 1.2e6) ** (1 / 60) + t / 180 * life / 1.1e6, 1)


def test_densities():
    ours = replace(POINT_A, correlation=0.5).density(110, 70)
    assert ours == pytest.approx(
        stats.multivariate_normal([100, 80], [[144, 60], [60, 100]]).pdf([110, 70])
    )
    apart = IndependentAmplitudes(bending=stats.norm(100, 12), tension=stats.norm(80, 10))
    assert apart.density(110, 70) == pytest.approx(POINT_A.density(110, 70))


def test_constant_amplitudes():
    b, t = [120, 150, 300], [90, 150, 200]
    assert STEEL.region(b, t).tolist() == ["safe", "finite life", "outside"]
    with collect_warnings() as given:
        factors = STEEL.safety_factor(b, t, 1e6)
    assert [each.code for each in given] == ["outside-model", "added-damages"]
    np.testing.assert_allclose(factors, [1, 1e-6 / damage(150, 150), np.nan])
    assert STEEL.life(120, 90) == np.inf and STEEL.region(370, 0) == "finite life"


@pytest.mark.parametrize(
    ("call", "code", "says"),
    [
        (
            lambda: reliability_index(STEEL, POINT_B, 1e6),
            "inaccurate-index",
            "unconservative at 1e6 .* 3.85e-09, .* 0.0176",
        ),
        (
            lambda: region_probabilities(STEEL, normal((20, 50), (10, 5))),
            "negative-amplitude",
            "0.0228",
        ),
        (lambda: region_probabilities(STEEL, POINT_B), "extrapolated-curve", "0.0708"),
        (lambda: failure_probability(STEEL, POINT_A, 1e10), "fails-below-limit", "is 0.0316"),
        (lambda: failure_probability(STEEL, POINT_B, 1e6), "added-damages", "is 1, not 0.0176"),
        (lambda: STEEL.life(150, 150), "added-damages", "22,500 cycles, not 6.6e6"),
        (lambda: cycle_by_cycle_life(STEEL, POINT_A), "added-damages", "cycle-by-cycle life"),
    ],
)
def test_warnings(call, code, says):
    with collect_warnings() as given:
        call()
    (found,) = [each for each in given if each.code == code]
    assert found.category is fk.RangeWarning and re.search(says, found.text)


@pytest.mark.filterwarnings("error::fatiguekit.RangeWarning")
def test_no_warning_where_the_methods_agree():
    tight = normal((150, 150), (1, 1))
    index = reliability_index(STEEL, tight, 6.6e6)
    assert stats.norm.sf(index) == pytest.approx(failure_probability(STEEL, tight, 6.6e6), rel=0.01)


@pytest.mark.parametrize(
    ("call", "expected"),
    [
        (lambda: normal((1, 1), (1, -1)), (RANGE, "deviations", "index 1")),
        (lambda: normal((1, np.nan), (1, 1)), (RANGE, "means")),
        (lambda: normal((1, 1, 1), (1, 1)), (SHAPE, "means")),
        (lambda: normal((1, 1), (1, 1), 1.01), (RANGE, "correlation")),
        (lambda: normal((1, 1), (1, 0)).density(1, 1), ("no-scatter", "deviations")),
        (
            lambda: IndependentAmplitudes(bending=stats.norm(1, -1), tension=stats.norm()),
            (RANGE, None, "bending"),
        ),
        (
            lambda: IndependentAmplitudes(bending=stats.norm(), tension=stats.poisson(3)),
            (TYPE, "tension"),
        ),
        (lambda: replace(STEEL.bending, top=200), (RANGE, "top")),
        (lambda: replace(STEEL.bending, exponent=np.nan), (RANGE, "exponent")),
        (lambda: Material(bending=STEEL.bending, tension=3), (TYPE, "tension")),
        (lambda: STEEL.region(-1, 5), (RANGE, "bending")),
        (lambda: STEEL.safety_factor([1, 2], [1, 2], [1, 2, 3]), (SHAPE, None, r"life \(3,\)")),
        (lambda: failure_probability(STEEL, POINT_A, np.nan), (RANGE, "life")),
        (lambda: reliability_index(STEEL, POINT_A, 0), (RANGE, "life")),
        (lambda: cycle_by_cycle_life(POINT_A, STEEL), (TYPE, "material")),
        (lambda: region_probabilities(STEEL, (100, 80)), (TYPE, "amplitudes")),
    ],
)
def test_refusals(call, expected):
    with refused(*expected):
        call()
