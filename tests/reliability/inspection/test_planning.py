"""The checks use the closed form of Paris' law at b = 3, and nothing of the package's own rule."""

import numpy as np
import pytest
from notices import refused
from scipy import integrate, special, stats

import fatiguekit as fk
from fatiguekit.damage.cracks import ParisLaw, crack_growth
from fatiguekit.reliability.inspection import (
    CrackedPart,
    detection_curve,
    inspection_risk,
    longest_interval,
)

CRITICAL = 400 / np.pi
RATE = 5e-13 * (100 * np.sqrt(np.pi)) ** 3 / 2
"""The fall of 1/√a in one cycle."""
POD = detection_curve(2, 5)


def part(size_cv=0.5, growth_cv=0.3, threshold=0.0):
    law = ParisLaw(5e-13, 3, toughness=2000, threshold_range=threshold)
    growth = crack_growth(law, fk.Cycles.from_amplitudes(50, mean=50))
    return CrackedPart(growth, fk.lognormal(mean=0.5, cv=size_cv), growth_cv)


def simulate(part, pod, life, times, threshold=0.0, count=200_000):
    """Whether each structure broke, and its repairs."""
    random = np.random.default_rng(7)

    def new(n):
        size = part.initial_size.rvs(n, random_state=random)
        speed = np.exp(np.sqrt(np.log1p(part.coefficient_cv**2)) * random.standard_normal(n))
        return size**-0.5, RATE * speed * (100 * np.sqrt(np.pi * size) > threshold)

    (u, rate), whole, repairs = new(count), np.ones(count, bool), np.zeros(count)
    for time, step in zip([*times, life], np.diff([0, *times, life]), strict=True):
        u = u - rate * step
        whole &= u > CRITICAL**-0.5
        found = whole & (random.random(count) < pod(u**-2.0)) & (time < life)
        u[found], rate[found] = new(found.sum())
        repairs += found
    return ~whole, repairs


def one_part_by_quadrature(part, pod, inspections, end):
    """Fracture of the first part by `end`: over its life and its speed, period by period."""
    z = np.linspace(-7, 9, 641)[:, None]
    rate = RATE * np.exp(np.sqrt(np.log1p(part.coefficient_cv**2)) * z)
    nodes, weights = special.roots_legendre(60)
    edges, total = [0, *inspections, end], 0.0
    for k in range(len(edges) - 1):
        half = (edges[k + 1] - edges[k]) / 2
        u = CRITICAL**-0.5 + rate * (edges[k] + half * (nodes + 1))
        density = part.initial_size.pdf(u**-2) * 2 * u**-3 * rate
        for age in inspections[:k]:
            density = density * (1 - pod((u - rate * age) ** -2))
        total += integrate.simpson(density @ weights * half * stats.norm.pdf(z[:, 0]), x=z[:, 0])
    return total


def test_detection_curves_pass_through_both_sizes():
    for form in ("lognormal", "log-logistic"):
        np.testing.assert_allclose(detection_curve(2, 5, form)([2, 5, 0.8]), [0.5, 0.9, 0.1])
    assert 1 - detection_curve(2, 5, "log-logistic")(30) > 10 * (1 - POD(30))


@pytest.mark.parametrize("life", [1e5, 2e5, 1e6])
@pytest.mark.parametrize("size_cv", [0.2, 0.5, 1.0])
def test_with_no_detection_it_is_the_uninspected_curve(life, size_cv):
    given = part(size_cv)
    risk = inspection_risk(given, np.zeros_like, life, interval=life / 4.5)
    np.testing.assert_allclose(
        risk.probability[1:], given.failure_probability(risk.cycles[1:]), 1e-6, 1e-17
    )
    exact = one_part_by_quadrature(given, np.zeros_like, [], life) + given.initial_size.sf(CRITICAL)
    assert risk.failure_probability == pytest.approx(exact, rel=2e-3, abs=1e-15)
    assert risk.expected_repairs == 0


@pytest.mark.parametrize("interval", [1.5e5, 6e5])
def test_with_sure_detection_every_inspection_renews(interval):
    given = part()
    risk = inspection_risk(given, np.ones_like, 4.5 * interval, interval=interval)
    whole, half = given.failure_probability([interval, interval / 2])
    exact = -np.expm1(4 * np.log1p(-whole) + np.log1p(-half))
    assert risk.failure_probability == pytest.approx(exact, rel=1e-6, abs=0)
    np.testing.assert_allclose(risk.repairs, (1 - whole) ** np.arange(1, 5), rtol=1e-9)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("size_cv", "growth_cv", "threshold", "pod"),
    [
        (0.5, 0.3, 0, POD),
        (1.0, 0.2, 0, detection_curve(2, 5, "log-logistic")),
        (0.5, 0.5, 120, POD),
        (0.0, 0.4, 0, POD),
        (0.5, 0.0, 0, POD),
        (0.0, 0.0, 0, detection_curve(20, 50)),
        (0.1, 0.6, 0, detection_curve(4, 4.001)),
    ],
)
def test_against_simulation(size_cv, growth_cv, threshold, pod):
    given = part(size_cv, growth_cv, threshold)
    for schedule in ({"interval": 4.3e5}, {"times": [5e5, 8e5, 9e5, 1.5e6]}):
        risk = inspection_risk(given, pod, 2e6, **schedule)
        broke, repairs = simulate(given, pod, 2e6, risk.inspections, threshold)
        assert broke.sum() > 1000
        assert abs(risk.failure_probability - broke.mean()) < 4 * stats.sem(broke)
        assert abs(risk.expected_repairs - repairs.mean()) < 4 * stats.sem(repairs)


@pytest.mark.slow
@pytest.mark.parametrize(("interval", "size_cv"), [(7e4, 0.5), (4e4, 0.5), (7e4, 1.0), (7e4, 0.2)])
def test_rare_fractures_against_direct_quadrature(interval, size_cv):
    """The renewal sum is redone by hand, on fractures down to 1e-9 that no simulation reaches."""
    given, life = part(size_cv), 8.5 * interval
    risk = inspection_risk(given, POD, life, interval=interval)
    exact = sum(
        born
        * (
            one_part_by_quadrature(given, POD, risk.inspections[: 8 - k], life - k * interval)
            + given.initial_size.sf(CRITICAL)
        )
        for k, born in enumerate([1, *risk.repairs])
    )
    assert exact < 1e-3
    assert risk.failure_probability == pytest.approx(exact, rel=0.005, abs=0)


def test_the_hazard_is_a_saw_tooth_that_adds_up_to_the_probability():
    risk = inspection_risk(part(), POD, 1e6, interval=1e5)
    total = risk.hazard @ np.diff(risk.cycles)
    assert -np.expm1(-total) == pytest.approx(risk.failure_probability)
    after = np.searchsorted(risk.cycles, risk.inspections)
    assert np.all(risk.hazard[after] < risk.hazard[after - 1])


@pytest.mark.parametrize(("life", "target"), [(1e6, 1e-6), (6e5, 1e-2), (3e5, 1e-6), (4e5, 2e-4)])
def test_the_longest_interval_meets_the_target_and_no_longer_one_does(life, target):
    given = part()
    risk = longest_interval(given, POD, life, target)
    assert 0.98 * target < risk.failure_probability <= target
    for longer in np.geomspace(1.005 * risk.interval, life, 25):
        assert inspection_risk(given, POD, life, interval=longer).failure_probability > target


def test_a_well_placed_single_inspection_beats_two():
    """Between half the life and the whole of it, the risk first falls as the interval grows."""
    given, pod, life = part(0.2, 0.1), detection_curve(5, 12), 7e5
    at_half, later = (
        inspection_risk(given, pod, life, interval=share * life).failure_probability
        for share in (0.5, 0.7)
    )
    assert later < at_half / 1.5
    assert longest_interval(given, pod, life, 1.2 * later).interval > 0.7 * life


def test_a_target_met_anyway_needs_no_inspection():
    risk = longest_interval(part(), POD, 1e5, 1e-3)
    assert (risk.interval, risk.inspections.size) == (1e5, 0)


def test_the_least_life_slides_the_curve():
    given = part()
    shifted = given.failure_probability([1e5, 8e5], least_life=3e5)
    np.testing.assert_allclose(shifted, [0, given.failure_probability(5e5)], rtol=1e-12)


def test_cracks_that_all_stand_still_never_break_but_are_found():
    given = part(0.1, threshold=1000)
    risk = inspection_risk(given, lambda a: 0.25, 1e6, interval=2e5)
    assert (risk.failure_probability, risk.expected_repairs) == pytest.approx((0, 1))


@pytest.mark.parametrize(
    ("call", "fault"),
    [
        (
            lambda: longest_interval(part(), np.zeros_like, 1e6, 1e-6),
            ("no-solution", "target", "even 400"),
        ),
        (
            lambda: longest_interval(part(3), POD, 1e6, 1e-9),
            ("no-solution", "target", "critical crack"),
        ),
        (lambda: longest_interval(part(), POD, 1e6, np.nan), ("out-of-range", "target")),
        (
            lambda: CrackedPart(part().growth, fk.lognormal(mean=500, cv=0.1)),
            ("out-of-range", "initial_size", "critical size"),
        ),
        (
            lambda: CrackedPart(part().growth, fk.lognormal(mean=[1, 2], cv=0.1)),
            ("wrong-shape", "initial_size"),
        ),
        (lambda: CrackedPart(part().growth, 0.5), ("wrong-type", "initial_size")),
        (lambda: part(growth_cv=-1), ("out-of-range", "coefficient_cv")),
        (lambda: part().failure_probability(np.nan), ("out-of-range", "cycles")),
        (lambda: inspection_risk(part(), POD, 1e6), ("missing-key", "interval")),
        (lambda: inspection_risk(part(), POD, 1e6, interval=1), ("over-limit", "interval", "400")),
        (lambda: inspection_risk(part(), POD, 1e6, times=[2, 1]), ("out-of-range", "times")),
        (
            lambda: inspection_risk(part(), POD, 1e6, times=[2e6]),
            ("out-of-range", "times", "service life"),
        ),
        (
            lambda: inspection_risk(part(), lambda a: a, 1e6, interval=1e5),
            ("out-of-range", "detection"),
        ),
        (lambda: detection_curve(5, 2), ("out-of-range", "a90")),
    ],
)
def test_bad_input_is_refused_by_name(call, fault):
    with refused(*fault):
        call()
