import numpy as np
import pytest
from notices import refused, warned
from scipy import integrate, optimize, stats

from fatiguekit.risk import LifeModel, fit_tail, tail_slope

MODEL = LifeModel(alpha=1.5, beta=2.5, theta=3e6)
RANKS = np.arange(1, 201)


def test_runs_far_beyond_the_fitted_tail_are_reported():
    fitted = LifeModel(alpha=0.05, beta=2.5, theta=3e6, fitted_up_to=0.01)
    end = fitted.b_life(0.01)
    assert fitted.update(survivals=[end] * 50).b_life(0.01) > end
    with warned("beyond-fitted-tail"):
        fitted.update(survivals=[2 * end])
    with warned("beyond-fitted-tail"):
        fitted.testing_needed(10 * end, 0.001)


def test_the_update_is_bayes_rule():
    failures, survivals = np.array([250.0, 600]), np.array([400.0, 900])

    def weight(u):
        """The prior of u = λθ, times the likelihood."""
        life = stats.weibull_min(2.5, scale=(u / 3e6) ** (-1 / 2.5))
        return stats.gamma.pdf(u, 1.5) * life.pdf(failures).prod() * life.sf(survivals).prod()

    def mean(of):
        return integrate.fixed_quad(
            np.vectorize(lambda r: 2 * r * of(r * r) * weight(r * r)), 0, 2, n=40
        )[0]

    exact = mean(lambda u: -np.expm1(-u / 3e6 * 100**2.5)) / mean(lambda u: 1)
    assert MODEL.update(failures, survivals).failure_probability(100) == pytest.approx(exact, 1e-6)
    assert MODEL.update() == MODEL


def test_b_life_is_the_burr_quantile():
    p = np.array([1e-12, 1e-3, 0.9])
    burr = stats.burr12(2.5, 1.5, scale=3e6 ** (1 / 2.5))
    np.testing.assert_allclose(MODEL.b_life(p), burr.ppf(p), rtol=1e-10)
    np.testing.assert_allclose(MODEL.failure_probability(MODEL.b_life(p)), p, rtol=1e-10)
    assert MODEL.failure_probability(0) == 0


def test_the_assured_life_is_exceeded_as_often_as_stated():
    rates = np.random.default_rng(1).gamma(1.5, 1 / 3e6, 200_000)
    true = (-np.log1p(-0.001) / rates) ** (1 / 2.5)
    assert np.mean(true > MODEL.assured_life(0.001, 0.9)) == pytest.approx(0.9, abs=0.003)


def test_an_assured_life_above_the_b_life_is_flagged():
    vague = LifeModel(alpha=1e-5, beta=2, theta=1e6)
    with warned("unconservative-assurance", "assurance"):
        assert vague.assured_life(1e-6) > vague.b_life(1e-6)


@pytest.mark.parametrize("assurance", [None, 0.95])
@pytest.mark.parametrize("units", [1, 7])
def test_the_testing_needed_just_reaches_the_target(assurance, units):
    length = MODEL.testing_needed(60, 0.001, units=units, assurance=assurance)
    after = MODEL.update(survivals=[length] * units)
    reached = after.assured_life(0.001, assurance) if assurance else after.b_life(0.001)
    assert reached == pytest.approx(60)
    assert MODEL.testing_needed(1, 0.001, assurance=assurance) == 0


@pytest.mark.parametrize("unit", [1, 1e-9, 1e12])
def test_the_tail_fit_recovers_a_model_in_any_unit(unit):
    true = LifeModel(alpha=0.015, beta=2, theta=1e9 * unit**2)
    found = fit_tail(true.b_life(RANKS / 20_000)[::-1], total=20_000, beta=2)
    np.testing.assert_allclose([found.alpha, found.theta], [true.alpha, true.theta], rtol=1e-5)
    with warned("beyond-fitted-tail", says="fitted up to a failure probability of 0.01"):
        found.update(survivals=unit).b_life(0.5)


def test_the_tail_fit_agrees_with_a_general_solver():
    lives = np.sort(stats.burr12(2, 0.02).rvs(20_000, 1))
    hazard, tail = -np.log1p(-RANKS[19:] / 20_000), lives[19:200]
    best, _ = optimize.curve_fit(lambda n, a, t: a * np.log1p(n**2 / t), tail, hazard, (0.02, 1))
    found = fit_tail(lives, beta=2)
    np.testing.assert_allclose([found.alpha, found.theta], best, rtol=1e-4)


def test_a_plain_weibull_tail_does_not_settle_alpha():
    lives = stats.weibull_min(3, scale=50).ppf(RANKS / 20_000)
    assert tail_slope(lives, total=20_000) == pytest.approx(3)
    with warned("undetermined-alpha", "beta"):
        assert fit_tail(lives, total=20_000).b_life(0.001) == pytest.approx(lives[19], rel=1e-4)
    with warned("poor-fit", "beta"):
        fit_tail(lives, total=20_000, beta=30)


@pytest.mark.parametrize(
    ("make", "fault"),
    [
        (lambda: LifeModel(alpha=np.nan, beta=1, theta=1), ("out-of-range", "alpha")),
        (lambda: LifeModel(alpha=1, beta=-1, theta=1), ("out-of-range", "beta")),
        (lambda: MODEL.b_life(1), ("out-of-range", "probability")),
        (lambda: MODEL.assured_life(0.1, 95), ("out-of-range", "assurance")),
        (lambda: MODEL.update(failures=[3, 0]), ("out-of-range", "failures")),
        (lambda: MODEL.update(survivals=[[1]]), ("wrong-shape", "survivals")),
        (lambda: MODEL.update(survivals=[1e200]), ("overflow", "failures")),
        (
            lambda: MODEL.testing_needed([1, 2], 0.1, units=[1, 2, 3]),
            ("wrong-shape", None, "do not fit together"),
        ),
        (
            lambda: fit_tail([1, np.nan]),
            ("out-of-range", "lives", "lives must be zero or more, but is nan"),
        ),
        (lambda: fit_tail(RANKS), ("too-few-data", "between", "Only 2 of the lives")),
        (lambda: fit_tail(RANKS, total=100), ("conflicting-keys", "total", "total is 100")),
        (lambda: fit_tail(RANKS, ranks=RANKS), ("conflicting-keys", "ranks")),
        (lambda: fit_tail(np.ones(2000)), ("no-solution", None, "lives that differ")),
        (lambda: fit_tail(np.full(2000, np.inf)), ("no-solution", None, "lives that differ")),
        (lambda: fit_tail(RANKS, between=(0.5, 0.1)), ("wrong-shape", "between")),
        (lambda: fit_tail(RANKS * 1e20, total=20_000, beta=50), ("overflow", "beta")),
    ],
)
def test_refusals(make, fault):
    with refused(*fault):
        make()
