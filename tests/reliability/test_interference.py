import itertools

import mpmath as mp
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from notices import refused, warned
from scipy import integrate, stats

import fatiguekit as fk
from fatiguekit.numerics.batch import Batch
from fatiguekit.reliability import _adaptive_rule

FAMILIES = [fk.weibull, fk.lognormal]
cvs, families = st.floats(0.02, 2), st.sampled_from(FAMILIES)


def close(expected, rel=1e-8):
    return pytest.approx(expected, rel=rel, abs=0)


def by_mpmath(damage, critical, members):
    """The integral over u = ln(D − its minimum), in 25 digits."""

    def parts(d):
        shape = mp.mpf(d.args[0])
        weibull = d.dist.name == "weibull_min"
        return (
            weibull,
            1 / shape if weibull else shape,
            mp.mpf(d.kwds["loc"]),
            mp.log(d.kwds["scale"]),
        )

    def integrand(u):
        t, excess = (u - d_log) / d_spread, mp.exp(u) + (d_least - c_least)
        if excess <= 0:
            return 0
        s = min((mp.log(excess) - c_log) / c_spread, 30)
        log_survival = -mp.exp(s) if c_weibull else mp.log1p(-mp.ncdf(s))
        density = mp.exp(t - mp.exp(t)) if d_weibull else mp.npdf(t)
        return -mp.expm1(members * log_survival) * density / d_spread

    with mp.workdps(25):
        (d_weibull, d_spread, d_least, d_log) = parts(damage)
        (c_weibull, c_spread, c_least, c_log) = parts(critical)
        steps = [-50, -20, -8, -3, 0, 1.5, 2.5, 3.5, 4.5] if d_weibull else range(-10, 13, 2)
        edges = [d_log + d_spread * t for t in steps]
        levels = np.array([0, 1e-12, 1e-6, 1e-3, 0.1, 1, 4, 30]) / members
        for x in critical.ppf(-np.expm1(-levels)):
            if x > d_least and edges[0] < mp.log(x - d_least) < edges[len(steps) - 1]:
                edges.append(mp.log(x - d_least))
        size = mp.quad(integrand, sorted(edges), maxdegree=1)  # mpmath's tolerance is absolute
        return float(size * mp.quad(lambda u: integrand(u) / size / 1e12, sorted(edges)) * 1e12)


CORNERS = [
    (d, c, *rest)
    for (d, c), rest in itertools.product(
        itertools.product(FAMILIES, repeat=2),
        [
            (0.02, 0.02, 10**6, 0, 1e-15),
            (0.02, 2, 1, 0, 1e-15),
            (2, 0.02, 10**6, 0, 1e-15),
            (2, 2, 10**6, 0, 0.9),
            (0.8, 0.76, 50, 0, 1e-6),
            (0.02, 2, 10**6, 0.18, 1e-15),
            (2, 0.02, 1, 0.18, 1e-9),
            (0.5, 0.65, 50, 0.01, 0.1),
        ],
    )
]


@pytest.mark.slow
@pytest.mark.parametrize(("d", "c", "d_cv", "c_cv", "members", "minimum", "target"), CORNERS)
def test_against_mpmath(d, c, d_cv, c_cv, members, minimum, target):
    critical = c(mean=1, cv=c_cv, minimum=minimum)
    mean = fk.allowed_life(target, d(mean=1, cv=d_cv), critical, members)
    damage = d(mean=mean, cv=d_cv)
    expected = by_mpmath(damage, critical, members)
    assert fk.failure_probability(damage, critical, members) == close(expected)
    assert expected == close(target)


@pytest.mark.slow
@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("least", [0.05, 0.1, 0.2])
def test_a_minimum_on_both_sides_against_mpmath(family, least):
    damage, critical = family(mean=0.3, cv=1, minimum=least), family(mean=1, cv=2, minimum=0.1)
    assert fk.failure_probability(damage, critical, 7) == close(by_mpmath(damage, critical, 7))


@pytest.mark.slow
@pytest.mark.parametrize(("d", "c"), list(itertools.product(FAMILIES, repeat=2)))
def test_the_two_rules_agree_over_the_whole_range(d, c):
    random = np.random.default_rng(7)
    d_cv, c_cv = np.exp(random.uniform(np.log(0.02), np.log(2), (2, 1500)))
    members = np.round(10 ** random.uniform(0, 6, 1500))
    margin = random.uniform(-1, 12, 1500) * np.hypot(d_cv, c_cv)
    damage, critical = d(mean=np.exp(-margin), cv=d_cv), c(mean=1, cv=c_cv)
    adaptive = _adaptive_rule.integrate(
        Batch.of("d", damage), [(Batch.of("c", critical).flat((1500,)), members)]
    )
    assert fk.failure_probability(damage, critical, members) == pytest.approx(
        adaptive, rel=1e-10, abs=1e-290
    )


@pytest.mark.parametrize("members", [1, 10**6])
def test_weibulls_of_one_shape_have_a_closed_form(members):
    scale = np.geomspace(1e-30, 1e3, 60)
    odds = members * scale**2.5
    found = fk.failure_probability(
        fk.weibull(scale=scale, shape=2.5), fk.weibull(scale=1, shape=2.5), members
    )
    assert found == close(odds / (1 + odds))


def test_other_scipy_distributions_against_closed_forms():
    gap = np.linspace(-3, 8, 12) * 5
    assert fk.failure_probability(stats.norm(10, 3), stats.norm(10 + gap, 4)) == close(
        stats.norm.sf(gap / 5)
    )
    assert fk.failure_probability(stats.uniform(0, 2), stats.uniform(1, 2)) == close(1 / 8)
    assert fk.failure_probability(stats.gamma(2), stats.gamma(a=5, scale=1e3)) == close(
        stats.beta(5, 2).cdf(1 / 1001)
    )
    assert fk.failure_probability(stats.uniform(0, 1), stats.uniform(2, 1), 9) == 0


def test_a_kink_is_found_wherever_it_lies_in_a_panel():
    critical, tops = stats.triang(0.5, 0.5, 2), np.linspace(1.5, 2.5, 41)
    areas = [
        sum(integrate.quad(lambda x: 1 - critical.sf(x) ** 3, *ends)[0] for ends in pieces)
        for pieces in ([(0.5, 1.5), (1.5, top)] for top in tops)
    ]
    found = fk.failure_probability(stats.uniform(0, tops), critical, 3)
    assert found == close(areas / tops, 1e-10)


def test_a_noisy_distribution_warns_that_the_accuracy_is_not_reached():
    class Noisy(stats.rv_continuous):
        def _cdf(self, x):
            return x * (1 - 1e-4 * np.sin(1e9 * x) ** 2)

        def _ppf(self, q):
            return q

    with warned("not-converged"):
        found = fk.failure_probability(stats.uniform(), Noisy(a=0, b=1)())
    assert found == close(0.5, 1e-4)


def test_unlike_members_multiply_their_survivals():
    damage, sorts = stats.expon(0, 1), [stats.expon(0, 1e9), stats.expon(0, 1e10)]
    rate = 3e-9 + 50e-10
    assert fk.failure_probability(damage, sorts, [3, 50]) == close(rate / (1 + rate))
    assert fk.failure_bounds(damage, sorts, [3, 50]) == close((1e-9, rate))
    assert fk.failure_probability(damage, sorts) == close(1.1e-9)


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("minimum", [0, 0.1])
def test_no_scatter_is_the_limit(family, minimum):
    spread, fixed = family(mean=1, cv=0.4, minimum=minimum), family(mean=0.5, cv=0, minimum=minimum)
    assert fk.failure_probability(fixed, spread, 9) == close(1 - spread.sf(0.5) ** 9)
    assert fk.failure_probability(0.5, spread) == close(spread.cdf(0.5))
    assert fk.failure_probability(spread, fixed, 9) == close(spread.sf(0.5))
    both = fk.failure_probability(family(mean=[0.4, 0.6], cv=0), fixed)
    assert both == pytest.approx([0, 1], abs=1e-15)
    mixed = fk.failure_probability(family(mean=0.5, cv=[0, 1e-7]), spread)
    assert mixed[0] == close(mixed[1])


@given(
    families, families, cvs, cvs, st.floats(-8, 2), st.integers(1, 10**6), st.sampled_from([0, 0.2])
)
def test_it_rises_with_damage_and_members_and_keeps_its_bounds(
    d, c, d_cv, c_cv, log, members, least
):
    damage = d(mean=np.exp(log + np.array([[0], [0.1]])), cv=d_cv)
    critical, counts = c(mean=1, cv=c_cv, minimum=least), [members, 2 * members]
    p, (lower, upper) = (
        f(damage, critical, counts) for f in (fk.failure_probability, fk.failure_bounds)
    )
    room = 1e-10 * p + 1e-290
    assert np.all((p >= 0) & (p <= 1) & (lower <= p + room) & (p <= upper + room))
    assert np.all(p[0] <= (p + room)[1])
    assert np.all(p[:, 0] <= (p + room)[:, 1])


def test_the_inverses_match_the_lognormal_closed_form():
    target = np.array([1e-12, 1e-3, 0.9])
    a, b = np.log1p(0.3**2), np.log1p(0.65**2)
    factor = np.exp(stats.norm.isf(target) * np.sqrt(a + b) - (a - b) / 2)
    damage, critical = fk.lognormal(mean=0.02, cv=0.3), fk.lognormal(mean=2, cv=0.65)
    assert fk.required_safety_factor(target, damage, critical) == close(factor)
    assert fk.allowed_life(target, damage, critical, life=5) == close(5 * 100 / factor)


@pytest.mark.parametrize(
    ("call", "fault"),
    [
        (lambda w: fk.failure_probability(w, w, 0), ("out-of-range", "members")),
        (lambda w: fk.failure_probability(w, w, 2.5), ("out-of-range", "members", "2.5")),
        (
            lambda w: fk.failure_probability(w, stats.norm(1, -1)),
            ("out-of-range", None, "critical's scale"),
        ),
        (lambda w: fk.failure_probability(stats.gamma(np.nan), w), ("out-of-range", "damage")),
        (lambda w: fk.failure_probability(stats.poisson(2), w), ("wrong-type", "damage")),
        (lambda w: fk.failure_probability(w, [w, w], [1, 2, 3]), ("wrong-shape", "critical")),
        (
            lambda w: fk.failure_probability(stats.norm([1, 2]), w, [1, 2, 3]),
            ("wrong-shape", None, r"members \(3,\)"),
        ),
        (lambda w: fk.allowed_life(1, w, w), ("out-of-range", "probability")),
        (
            lambda w: fk.allowed_life(1e-9, w, stats.norm(1, 0.5)),
            ("no-solution", "probability", "stays above"),
        ),
    ],
)
def test_bad_arguments_are_named(call, fault):
    with refused(*fault):
        call(fk.weibull(mean=1, cv=0.5))


def test_many_unlike_members_against_a_plain_sum():
    means = np.random.default_rng(0).uniform(1, 3, 450)
    sorts = [(fk.weibull if i % 3 else fk.lognormal)(mean=m, cv=0.3) for i, m in enumerate(means)]
    z, step = np.linspace(-9, 9, 4001, retstep=True)
    x = 0.05 * np.exp(0.4 * z)
    failing = -np.expm1(sum(2 * sort.logsf(x) for sort in sorts))
    found = fk.failure_probability(fk.lognormal(scale=0.05, shape=0.4), sorts, [2] * 450)
    assert found == pytest.approx(step * stats.norm.pdf(z) @ failing, rel=1e-9)
