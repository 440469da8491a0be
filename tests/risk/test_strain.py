import numpy as np
import pytest
from notices import refused
from scipy import optimize

from fatiguekit import risk
from fatiguekit.publications.jpl import STRAIN_TESTS


def synthetic(kp, ke, count, recorded, seed):
    rng = np.random.default_rng(seed)
    cycles = 10 ** rng.uniform(1, 6, count)
    phi = (rng.exponential(size=count) / np.log(2)) ** (1 / 40)
    plastic, elastic = phi * kp * cycles ** (-1 / 2), phi * ke * cycles ** (-1 / 8)
    return risk.StrainSpecimens(plastic + elastic, cycles, plastic[:recorded])


def test_known_lines_are_recovered_with_a_related_set():
    own, related = synthetic(5, 2, 2000, 300, 1), synthetic(10, 4, 500, 500, 2)
    material = risk.fit_strain_material(own, related=[related])
    found = [(line.coefficient, line.exponent) for line in material.median_lines]
    np.testing.assert_allclose(found, [(5, 2), (2, 8)], rtol=0.02)
    assert material.shape == pytest.approx(40, rel=0.08)
    np.testing.assert_allclose(material.strains.sum(axis=0), own.total)


def test_life_agrees_with_a_bracketed_root():
    curves = risk.fit_strain_material(STRAIN_TESTS).random_curves(5, seed=1)
    assert np.all(curves.exponent[:, 0] < curves.exponent[:, 1])
    for strain in (1e-3, 1.5, 50):
        for m, log_k, life in zip(
            curves.exponent, curves.log_coefficient, curves.life(strain), strict=True
        ):
            root = optimize.brentq(
                lambda y, m, log_k, e: np.exp(log_k - y / m).sum() - e, -50, 200, (m, log_k, strain)
            )
            assert np.log(life) == pytest.approx(root, abs=1e-9)
    assert np.all(curves.life(0) == np.inf)


def test_a_strain_model_can_be_simulated():
    material = risk.fit_strain_material(STRAIN_TESTS, variation="intrinsic")
    life = risk.simulate(lambda strain: strain, {"strain": 1.5}, material, seed=1).b_life(0.5).life
    assert sum(line.strength(life) for line in material.median_lines) == pytest.approx(1.5, 2e-3)


@pytest.mark.parametrize(
    ("make", "fault"),
    [
        (
            lambda: risk.StrainSpecimens([1, 2], [9, 3], [1.5]),
            ("out-of-range", "plastic", "below its test's total"),
        ),
        (
            lambda: risk.StrainSpecimens([1], [9], [0.1, 0.1]),
            ("wrong-shape", "plastic", "plastic has 2 values"),
        ),
        (lambda: risk.StrainSpecimens([1], [np.nan], [0.1]), ("out-of-range", "cycles")),
        (
            lambda: risk.fit_strain_material(synthetic(5, 2, 9, 2, 1)),
            ("too-few-data", None, "too few tests for the plastic"),
        ),
        (
            lambda: risk.fit_strain_material(STRAIN_TESTS, variation="normal"),
            ("missing-key", "exponent"),
        ),
        (
            lambda: risk.fit_strain_material(STRAIN_TESTS, elastic=risk.Region(exponent=(1, 2))),
            ("no-solution", "exponent"),
        ),
    ],
)
def test_refusals(make, fault):
    with refused(*fault):
        make()
