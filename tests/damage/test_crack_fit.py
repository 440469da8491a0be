import numpy as np
import pytest
from notices import refused
from scipy import optimize

import fatiguekit as fk
from fatiguekit.damage.crack_fit import CrackPaths, fit_paris
from fatiguekit.damage.cracks import ParisLaw, centre_crack, crack_growth
from fatiguekit.files.crack_paths import read_crack_paths


def synthetic(coefficients, noise=0.0):
    cycles, load = np.linspace(0, 2e4, 12), fk.Cycles.from_amplitudes(50, mean=50)
    laws = (ParisLaw(c, 3.2, toughness=5000) for c in coefficients)
    size = np.array([crack_growth(x, load, centre_crack(150)).size_after(9, cycles) for x in laws])
    size[:, 1:] *= 1 + noise * np.random.default_rng(1).standard_normal(size[:, 1:].shape)
    names = np.repeat([f"S{i:02}" for i in range(len(size))], cycles.size)
    return CrackPaths(names[::-1], np.tile(cycles, len(size))[::-1] + 500, size.ravel()[::-1])


def test_exact_paths_give_their_law_back():
    given = 4e-13 * np.exp(np.linspace(-0.3, 0.3, 6))
    fit = fit_paris(synthetic(given), 100, centre_crack(150))
    assert fit.exponent == pytest.approx(3.2, rel=1e-5)
    np.testing.assert_allclose(list(fit.coefficients.values()), given, rtol=1e-3)
    assert fit.coefficient == pytest.approx(4e-13, rel=1e-3, abs=0)
    assert np.log1p(fit.coefficient_cv**2) == pytest.approx(np.log(given).var(ddof=1), rel=1e-4)


def test_noise_is_measured_and_does_not_bend_the_fit():
    paths = synthetic(np.linspace(4e-13, 6e-13, 40), noise=0.005)
    fit = fit_paris(paths, 100, centre_crack(150))
    assert fit.exponent == pytest.approx(3.2, rel=0.02)
    assert fit.size_error == pytest.approx(0.005, rel=0.1)
    assert fit_paris(paths, 100, centre_crack(150), exponent=3).exponent == 3


def test_hudaks_paths(data):
    """Twelve of the 21 reach 1.6 in by 120,000 cycles, and the fit makes those the fastest.

    It takes the twelfth there in 120,900. A direct fit of the sizes checks the constants.
    """
    paths = read_crack_paths(data / "crack_hudak_alloya.csv")
    fit = fit_paris(paths, 1.0)
    load = fk.Cycles.from_amplitudes(0.5, mean=0.5)
    laws = [
        ParisLaw(c, fit.exponent, toughness=np.sqrt(1.6 * np.pi)) for c in fit.coefficients.values()
    ]
    assert len(laws) == 21
    reached = set(paths.specimen[paths.size >= 1.6])
    fastest = np.argsort([crack_growth(law, load).life(0.9) for law in laws])[:12]
    assert set(np.array(list(fit.coefficients))[fastest]) == reached

    which = np.unique(paths.specimen, return_inverse=True)[1]

    def misfit(x):
        power, rate = 1 - x[0] / 2, x[1:][which] * 1e-6
        return np.log(0.9**power + power * rate * paths.cycles) / power - np.log(paths.size)

    direct = optimize.least_squares(misfit, [5.0, *[3.0] * 21]).x
    assert fit.exponent == pytest.approx(direct[0], rel=0.005)
    assert np.log1p(fit.coefficient_cv**2) == pytest.approx(np.log(direct[1:]).var(ddof=1), 0.01)


def test_few_paths_and_straight_paths_warn():
    with fk.errors.collect_warnings() as warnings:
        fit_paris(CrackPaths(["a"] * 4, [0, 1, 2, 3], [1, 2, 3, 4]), 1)
    assert [w.code for w in warnings] == ["exponent-at-bound", "few-specimens"]
    assert [w.category for w in warnings] == [fk.ConvergenceWarning, fk.DataWarning]


@pytest.mark.parametrize(
    ("names", "cycles", "size", "fault"),
    [
        ("aaa", [0, 1, 2], [1, np.nan, 3], ("out-of-range", "size")),
        ("aa", [0, 1, 2], [1, 2, 3], ("wrong-shape", None, r"specimen \(2,\)")),
        ("aaaa", [0, 1, 0, 1], [1, 2, 1, 2], ("repeated-reading", None, "'a'")),
        ("aaab", [0, 1, 2, 0], [1, 2, 4, 1], ("no-growth", None, "'b'")),
        ("aa", [0, 1], [1, 2], ("too-few-data", "exponent")),
        ("aaaa", [0, 1, 2, 3], [1, 2, 3, 80], ("out-of-range", "size", "width")),
    ],
)
def test_bad_paths_are_refused_by_name(names, cycles, size, fault):
    with refused(*fault):
        fit_paris(CrackPaths(list(names), cycles, size), 1, centre_crack(150))
