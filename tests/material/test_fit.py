import numpy as np
import pytest
from notices import refused, warned
from scipy import integrate, optimize, stats

import fatiguekit as fk

pytestmark = pytest.mark.filterwarnings("ignore::fatiguekit.DataWarning")


def synthetic(seed, stress=(300, 250, 200), each=6, stop=np.inf, law=stats.norm):
    stress = np.repeat(stress, each)
    life = (1000 / stress) ** 8 * np.exp(0.4 * law.rvs(size=stress.size, random_state=seed))
    return fk.SNTests(stress, np.minimum(life, stop), life > stop)


@pytest.mark.slow
def test_the_laminate_panel_of_shimokawa_and_hamaguchi(data):
    tests = fk.read_sn_tests(data / "sn_laminate_panel.csv")
    with warned("fatigue-limit-ignored"):
        line = fk.fit_sn(tests)
    assert (line.curve.exponent, line.scatter) == pytest.approx((16.05077, 0.522528), rel=1e-6)

    fit = fk.fit_sn(tests, model="random-fatigue-limit")  # as Pascual and Meeker (1999) print it
    found = {**fit.parameters, "b0": fit.parameters["b0"] - np.log(1000)}
    assert list(found.values()) == pytest.approx([30.272, -5.100, 0.289, 5.366, 0.031], abs=1e-3)
    assert fit.log_likelihood == pytest.approx(-86.221, abs=5e-4)


def test_a_fatigue_limit_is_pointed_out(data):
    with warned("fatigue-limit-ignored", says=r"24\.1 \(the failures alone give 8\.63\)"):
        fit = fk.fit_sn(fk.read_sn_tests(data / "sn_pylife_fractures.csv"))
    assert fit.curve.exponent == pytest.approx(24.075, abs=5e-4)


def test_without_runouts_it_is_least_squares_with_students_bounds():
    tests = synthetic(1)
    line, fit = stats.linregress(np.log(tests.stress), np.log(tests.cycles)), fk.fit_sn(tests)
    half = stats.t(16).ppf(0.975) * line.stderr
    assert fit.curve.life(1) == pytest.approx(np.exp(line.intercept))
    assert fit.parameter_bounds()["exponent"] == pytest.approx(
        (-line.slope - half, -line.slope + half)
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    ("family", "law"), [("lognormal", stats.norm), ("weibull", stats.gumbel_l)]
)
@pytest.mark.parametrize("sparse", [False, True], ids=["a third run out", "5 failures among 100"])
def test_censored_fits_equal_a_direct_search(family, law, sparse):
    tests = synthetic(2, stop=3e5, law=law)
    if sparse:
        tests = fk.SNTests(
            [300] * 3 + [250] * 2 + [250] * 100,
            [1e4, 2e4, 3e4, 2e4, 28e3] + [3e4] * 100,
            [0] * 5 + [1] * 100,
        )
    x, y = np.log(tests.stress / 250), np.log(tests.cycles)

    def misfit(p):
        each = law(p[0] - p[1] * x, np.exp(p[2]))
        return -np.where(tests.runout, each.logsf(y), each.logpdf(y)).sum()

    best = optimize.minimize(misfit, [11, 8, -1], method="Nelder-Mead", tol=1e-9)
    fit, at_250 = fk.fit_sn(tests, family), law(best.x[0], np.exp(best.x[2]))
    assert (fit.curve.exponent, fit.scatter) == pytest.approx((best.x[1], at_250.std()), rel=1e-5)
    assert fit.log_likelihood == pytest.approx(-best.fun)
    lives = fit.curve.life(250), fit.curve_at(0.01).life(250), fit.life(250, 0.01)
    assert np.log(lives) == pytest.approx(at_250.ppf([0.5, 0.01, 0.01]), rel=1e-6)
    assert fit.critical_damage().ppf(0.01) == pytest.approx(lives[1] / lives[0])


def test_bounds_on_a_low_quantile_cover_it():
    truth = (1000 / 220) ** 8 * np.exp(0.4 * stats.norm.ppf(0.05))
    fits = (fk.fit_sn(synthetic(seed, (300, 200), 10, 4e5), confidence=0.9) for seed in range(200))
    held = [low < truth < high for low, high in (fit.life_bounds(220, 0.05) for fit in fits)]
    assert np.mean(held) == pytest.approx(0.9, abs=0.06)  # three standard errors


@pytest.fixture(scope="module")
def with_limit():
    random, stress = np.random.default_rng(3), np.repeat([400.0, 320, 260, 230, 210], 60)
    excess = np.maximum(stress - 200 * np.exp(0.05 * random.normal(size=300)), 1e-9)
    life = np.exp(22 - 2 * np.log(excess) + 0.3 * random.normal(size=300))
    tests = fk.SNTests(stress, np.minimum(life, 1e8), life > 1e8)
    return fk.fit_sn(tests, model="random-fatigue-limit", confidence=0.999)


@pytest.mark.slow
def test_a_known_fatigue_limit_is_recovered(with_limit):
    truth = 22, -2, 0.3, np.log(200), 0.05
    for value, (low, high) in zip(truth, with_limit.parameter_bounds().values(), strict=True):
        assert low < value < high < low + abs(value)


def test_quantiles_with_a_fatigue_limit_equal_quadrature(with_limit):
    b0, b1, sigma, mean, spread = with_limit.parameters.values()
    life = with_limit.life(215, 0.1)

    def integrand(v):
        return stats.norm.cdf(
            np.log(life), b0 + b1 * np.log(215 - np.exp(v)), sigma
        ) * stats.norm.pdf(v, mean, spread)

    assert integrate.quad(integrand, mean - 9 * spread, np.log(215))[0] == pytest.approx(
        0.1, rel=1e-5
    )
    assert with_limit.curve_at(0.1).life(215) == pytest.approx(life, rel=0.005)
    assert with_limit.life(190) == with_limit.curve.life(190) == np.inf
    low, high = with_limit.life_bounds(215, 0.1)
    assert low < life < high


def test_tests_exactly_on_a_line_have_no_scatter():
    stress = np.array([100.0, 200, 300])
    fit = fk.fit_sn(fk.SNTests(stress, (1000 / stress) ** 5))
    assert (fit.curve.coefficient, fit.curve.exponent, fit.scatter) == pytest.approx((1000, 5, 0))


def test_few_failures_are_reported():
    with warned("few-failures", says="only 4 failures"):
        fk.fit_sn(synthetic(0, (300, 200), 2))


@pytest.mark.parametrize(
    ("tests", "options", "fault"),
    [
        (synthetic(0, (250,)), {}, ["too-few-data", None, "one stress level"]),
        (synthetic(0, (300, 100), stop=1e6), {}, ["too-few-data", None, "one stress level"]),
        (synthetic(0, stop=1), {}, ["too-few-data", None, "0 of the 18 tests failed"]),
        (fk.SNTests([1, 2, 3], [10, 25, 30]), {}, ["no-solution"]),
        (synthetic(0, (300, 200)), {"model": "random-fatigue-limit"}, ["too-few-data", "model"]),
    ],
)
def test_tests_that_give_no_curve_are_refused(tests, options, fault):
    with refused(*fault):
        fk.fit_sn(tests, **options)
