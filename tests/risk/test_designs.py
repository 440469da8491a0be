"""Bayes' rule on designs, against quadrature and against the simulated lives. Synthetic data."""

import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from notices import refused, warned
from scipy import optimize, stats

import fatiguekit as fk
from fatiguekit import risk
from fatiguekit.errors import collect_warnings
from fatiguekit.publications import jpl
from fatiguekit.studies.context import Context
from fatiguekit.studies.risk.simulator import Simulator

TESTS = risk.Specimens([400, 400, 350, 300, 300, 200], [9e3, 2e4, 2.4e4, 5e4, 8e4, 5e5])
KNOWN = risk.fit_material(TESTS, variation="intrinsic")
SHAPE = KNOWN.shape / KNOWN.median_curve.exponent
STRESS = {"s": risk.Normal(250, 25)}


def itself(s):
    return s


@pytest.fixture(scope="module")
def prior():
    return risk.simulate_designs(itself, STRESS, KNOWN, designs=200_000, locations=2, seed=1)


@pytest.mark.parametrize(
    ("failures", "survivals"),
    [([], []), ([], [1e5] * 4), ([6e4], [1e5]), ([], np.linspace(1e3, 6e4, 1000))],
)
def test_against_a_grid_of_stresses(prior, failures, survivals):
    stress = np.linspace(120, 400, 2801)
    rate = 2 * np.log(2) / KNOWN.median_curve.life(stress) ** SHAPE
    weight = stats.norm.pdf(stress, 250, 25) * rate ** len(failures)
    weight *= np.exp(-rate * np.sum(np.append(failures, survivals) ** SHAPE))
    weight /= weight.sum()
    b1 = optimize.brentq(lambda t: weight @ -np.expm1(-rate * t**SHAPE) - 0.01, 1, 1e7)
    assured = (-np.log(0.99) / np.interp(0.9, np.cumsum(weight), rate)) ** (1 / SHAPE)
    found = prior.update(failures, survivals)
    assert found.b_life(0.01) == pytest.approx(b1, rel=0.01)
    assert found.assured_life(0.01, 0.9) == pytest.approx(assured, rel=0.01)
    assert found.assurance(assured, 0.01) == pytest.approx(0.9, abs=0.005)
    passing = weight @ np.exp(-3 * rate * 8e4**SHAPE)
    assert found.passing_probability(8e4, units=3) == pytest.approx(passing, abs=0.005)


def test_the_planned_test_reaches_the_target_unless_scatter_forbids_it(prior):
    target = 1.5 * prior.b_life(0.01)
    plain, assured = (prior.testing_needed(target, 0.01, units=3, assurance=a) for a in (None, 0.9))
    assert prior.update(survivals=[plain] * 3).b_life(0.01) == pytest.approx(target)
    after = prior.update(survivals=[assured] * 3)
    assert after.assured_life(0.01, 0.9) == pytest.approx(target, rel=0.005)
    assert prior.testing_needed([target / 2, 1e3 * target], 0.01).tolist() == [0, np.inf]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("material", "driver"),
    [
        (
            risk.fit_material(
                TESTS, regions=[risk.Region(up_to_cycles=6e5), risk.Region(exponent=(9, 14))]
            ),
            risk.Uniform(130, 220),
        ),
        (risk.fit_material(TESTS, tensile_point=(900, 2e4)), risk.Uniform(300, 450)),
        (risk.fit_material(TESTS, heat_variance_ratio=3, fit_uncertainty=True), 250),
        (risk.fit_strain_material(jpl.STRAIN_TESTS, fit_uncertainty=True), risk.Uniform(1, 1.6)),
    ],
)
@pytest.mark.parametrize("per_part", [[], ["s"]])
def test_before_experience_the_designs_fail_as_the_simulated_lives_do(material, driver, per_part):
    given = itself, {"s": driver}, material
    with collect_warnings() as notices:
        lives = risk.simulate(*given, lives=200_000, locations=4, seed=1)
        designs = risk.simulate_designs(*given, locations=4, per_part=per_part, seed=2)
    assert {notice.code for notice in notices} <= {"under-one-cycle"}
    shares = designs.failure_probability([lives.b_life(p).life for p in (0.01, 0.1, 0.5)])
    np.testing.assert_allclose(shares, [0.01, 0.1, 0.5], rtol=0.1)


def test_no_test_removes_what_varies_from_part_to_part():
    own = risk.simulate_designs(itself, STRESS, KNOWN, per_part=["s"], seed=1)
    assert own.update(survivals=[1e5] * 4).b_life(0.01) == pytest.approx(own.b_life(0.01))
    assert own.assured_life(0.01) == pytest.approx(own.b_life(0.01))
    with warned("few-part-draws", "per_part"):
        own.b_life(1e-6)


def test_the_disk_over_ten_seeds():
    """Rejection sampling of two million designs gives 106."""
    disk, found = Simulator.of(fk.example("jpl-disk"), Context()), []
    for seed in range(10):
        designs = risk.simulate_designs(
            disk.model, disk.drivers, disk.material, locations=50, seed=seed
        ).update(survivals=[250] * 4)
        found.append((designs.b_life(0.001), designs.assured_life(0.001)))
    np.testing.assert_allclose(found, [(106, 50)] * 10, rtol=0.05)


def test_an_executor_gives_the_same_designs():
    options = {"designs": 120_000, "seed": 3}
    with ThreadPoolExecutor(2) as pool:
        shared = risk.simulate_designs(itself, STRESS, KNOWN, executor=pool, **options)
    alone = risk.simulate_designs(itself, STRESS, KNOWN, **options)
    assert shared.b_life(0.01) == alone.b_life(0.01)


def test_experience_that_the_model_cannot_explain_is_warned_of(prior):
    with warned("unlikely-experience"):
        prior.update(survivals=[4e6] * 5)
    with warned("impossible-experience", "survivals"):
        assert prior.update(survivals=[1e12]) is prior
    with warned("few-designs", says="fewer than 10"):
        risk.simulate_designs(itself, STRESS, KNOWN, designs=100, seed=1).assured_life(0.01)


def test_a_survival_rules_out_the_designs_that_break_at_once():
    part = risk.FactoredPart(amplitude=["s"], ultimate_strength=300)
    with warned("above-static-strength"):
        prior = risk.simulate_designs(part, STRESS, KNOWN, seed=1)
    assert prior.b_life(0.01) == 0 < prior.update(survivals=[1]).b_life(0.01)
    assert prior.failure_probability(1e-3) == pytest.approx(stats.norm.sf(2), rel=0.15)


@pytest.mark.slow
@pytest.mark.parametrize("tests", [6, 9, 20])
def test_with_the_fits_uncertainty_95_per_cent_assurance_holds(tests):
    """A known material, with m = 8 and β0 = 20, is tested 200 times over."""
    rng, stress, safe = np.random.default_rng(tests), np.resize([400.0, 340, 280], tests), []
    true = (1500 / 340 * (-np.log(0.999) / np.log(2)) ** (1 / 20)) ** 8
    for seed in range(200):
        strength = 1500 * (rng.exponential(size=tests) / np.log(2)) ** (1 / 20)
        specimens = risk.Specimens(stress, (strength / stress) ** 8)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", fk.FatigueWarning)
            material = risk.fit_material(specimens, fit_uncertainty=True)
            designs = risk.simulate_designs(itself, {"s": 340}, material, designs=1000, seed=seed)
        safe.append(designs.assured_life(0.001) <= true)
    assert 0.9 <= np.mean(safe) <= 0.99


@pytest.mark.parametrize(
    ("options", "fault"),
    [
        ({"material": None}, ("conflicting-keys", "variation", "needs a material with scatter")),
        (
            {"material": risk.fit_material(TESTS, variation="none")},
            ("conflicting-keys", "variation", "use fit_tail"),
        ),
        ({"per_part": ["t"]}, ("unknown-choice", "per_part", "per_part cannot be 't'")),
        ({"per_part": "s"}, ("wrong-type", "per_part")),
        ({"designs": 10**9}, ("over-limit",)),
    ],
)
def test_refusals(options, fault):
    with refused(*fault):
        risk.simulate_designs(**{"model": itself, "drivers": STRESS, "material": KNOWN, **options})
