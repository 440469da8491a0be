"""Uncertain factors, inspections that found nothing, and a load whose order matters."""

import numpy as np
import pytest
from notices import refused, warned
from scipy import stats

import fatiguekit as fk
from fatiguekit.damage.cracks import ParisLaw, crack_growth, edge_crack
from fatiguekit.reliability.inspection import (
    CrackedPart,
    detection_curve,
    inspection_risk,
    longest_interval,
)
from fatiguekit.reliability.uncertainty import Uncertainty

POD = detection_curve(1.5, 3)
SIZE = fk.lognormal(mean=0.4, cv=0.5)
STEADY = fk.Cycles.from_amplitudes(22, mean=60)
SEASONS = fk.Cycles.from_amplitudes([12, 45, 25], [1.5e6, 3e5, 7e5], 60)


def part(load=STEADY, threshold=0.0, size=SIZE, cv=0.3, geometry=1.12, **known):
    law = ParisLaw(5e-13, 3, toughness=2500, threshold_range=threshold)
    return CrackedPart(crack_growth(law, load, geometry), size, cv, **known)


def risk(given, interval=1e6, life=1e7):
    return inspection_risk(given, POD, life, interval=interval).failure_probability


@pytest.mark.parametrize(
    ("inspected", "whole_at", "years", "expected"),
    [
        ([], 0, [5, 10, 20, 30], [3.5122e-4, 4.0040e-3, 2.6561e-2, 6.3343e-2]),
        ([], 10, [11], [1.3626e-3]),
        ([10], 10, [11, 15, 20], [1.9655e-4, 2.8714e-3, 1.0503e-2]),
        ([5, 10], 10, [15], [1.8401e-3]),
    ],
)
def test_nothing_found_against_independent_quadrature(inspected, whole_at, years, expected):
    """The inputs are those of the IMP-MARL project (Leroy, Morato and others, 2023). The values
    come from a quadrature written apart from this package."""
    law = ParisLaw(np.exp(-35.2), 3.5, toughness=1e6)
    growth = crack_growth(law, fk.Cycles.from_amplitudes(35, mean=35), critical_size=20)
    given = CrackedPart(
        growth, stats.expon(), np.sqrt(np.expm1(0.25)), stress_factor=stats.norm(1, 10 / 70)
    )
    if whole_at:
        times = 1e6 * np.array(inspected)
        given = given.with_nothing_found(lambda a: -np.expm1(-a / 8), times, 1e6 * whole_at)
    np.testing.assert_allclose(given.failure_probability(1e6 * np.array(years)), expected, 0.005)
    planned = inspection_risk(given, POD, 1e6 * years[-1], times=[])
    assert planned.failure_probability == pytest.approx(expected[-1], rel=0.005)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("load", "family", "interval"),
    [(STEADY, "lognormal", 2e5), (STEADY, "weibull", 1e6), (SEASONS, "lognormal", 1e6)],
)
def test_a_shared_factor_is_the_mean_over_scaled_loads(load, family, interval):
    """So it acts through the threshold and the critical size, and on every replacement."""
    source = Uncertainty("Stress", "stress", 0.12, mean=1.05, family=family)
    keys, z = {"threshold": 60, "geometry": edge_crack(200)}, np.arange(-4.5, 7, 0.4)
    scales = source.distribution().isf(stats.norm.sf(z))
    each = [risk(part(load.scaled(scale), **keys), interval) for scale in scales]
    found = risk(part(load, **keys, uncertainties=[source]), interval)
    assert found == pytest.approx(np.average(each, weights=stats.norm.pdf(z)), rel=0.005, abs=0)


def test_whether_a_factor_is_shared_matters_only_once_parts_are_replaced():
    shared, own = (
        part(uncertainties=[Uncertainty("Stress", "stress", 0.2, shared=s)]) for s in (True, False)
    )
    assert own.failure_probability(5e6) == pytest.approx(shared.failure_probability(5e6), rel=1e-4)
    assert risk(own) < 0.7 * risk(shared)


@pytest.mark.parametrize("shared", [True, False])
def test_factors_multiply(shared):
    two = [Uncertainty(n, "stress", 0.1, median=1.1, shared=shared) for n in "ab"]
    one = [Uncertainty("c", "stress", np.sqrt(1.01**2 - 1), median=1.21, shared=shared)]
    assert risk(part(uncertainties=two)) == pytest.approx(risk(part(uncertainties=one)), rel=1e-3)


def test_a_factor_with_no_scatter_is_a_scale():
    fixed = [Uncertainty("a", "stress", 0, median=1.3), Uncertainty("b", "life", 0, median=2)]
    scaled = risk(part(STEADY.scaled(1.3), 60), 5e5, 5e6)
    assert risk(part(STEADY, 60, uncertainties=fixed)) == pytest.approx(scaled, rel=1e-4)


@pytest.mark.parametrize("shared", [True, False])
def test_a_factor_on_life_is_more_scatter_of_the_growth_constant(shared):
    found = part(uncertainties=[Uncertainty("a", "life", 0.4, shared=shared)])
    wider = part(cv=np.sqrt(1.09 * 1.16 - 1))
    ages = [1e6, 3e6, 1e7]
    np.testing.assert_allclose(
        found.failure_probability(ages), wider.failure_probability(ages), 2e-3
    )


@pytest.mark.parametrize("load", [STEADY, SEASONS])
def test_a_blind_inspection_tells_only_that_the_part_is_whole(load):
    given = part(load, 70, uncertainties=[Uncertainty("Stress", "stress", 0.1)])
    then, later = given.failure_probability([5e6, 9e6])
    blind = given.with_nothing_found(np.zeros_like, [2e6, 5e6])
    assert blind.failure_probability([4e6, 9e6]) == pytest.approx(
        [0, (later - then) / (1 - then)], rel=2e-3
    )


def test_finding_nothing_lengthens_the_interval():
    given = part(uncertainties=[Uncertainty("Stress", "stress", 0.15)])
    whole, clean = (given.with_nothing_found(POD, times, 4e6) for times in ([], [2e6, 4e6]))
    plan = longest_interval(clean, POD, 1e7, 1e-3)
    assert plan.inspections[0] == pytest.approx(4e6 + plan.interval)
    assert 0.98e-3 < plan.failure_probability <= 1e-3 < risk(whole, plan.interval) / 2


def test_a_past_that_the_inputs_make_unlikely_is_warned_of():
    with warned("unlikely-past"):
        part().with_nothing_found(POD, [3e7]).failure_probability(4e7)
    with refused("unlikely-past"):
        part().with_nothing_found(POD, [1e9]).failure_probability(2e9)


def test_a_harsh_block_that_comes_first():
    load = fk.Cycles.from_amplitudes([60, 10], [4e5, 9.6e6], 60)
    assert risk(part(load), 1.286e6) == pytest.approx(0.356, abs=5e-4)
    assert part(load).failure_probability(4e5) > 0.34
    plan = longest_interval(part(load), POD, 1e7, 1e-2)
    assert plan.in_order and plan.interval < 2e5 and plan.failure_probability <= 1e-2


@pytest.mark.parametrize(("threshold", "size_cv"), [(0, 0.5), (70, 0.5), (0, 1.5), (30, 0.1)])
@pytest.mark.parametrize("inspected_every", [2e5, 1e6])
def test_time_at_rest_changes_nothing_but_the_calendar(threshold, size_cv, inspected_every):
    """Rare fractures, by the method for an ordered load and by that for a steady one."""
    size = fk.lognormal(mean=0.4, cv=size_cv)
    resting = fk.Cycles.from_amplitudes([0, 22], inspected_every, 60)
    paused = inspection_risk(part(resting, threshold, size), POD, 2e7, interval=2 * inspected_every)
    steady = inspection_risk(part(STEADY, threshold, size), POD, 1e7, interval=inspected_every)
    assert paused.in_order and not steady.in_order
    assert paused.failure_probability == pytest.approx(steady.failure_probability, 0.01, 1e-15)
    assert paused.expected_repairs == pytest.approx(steady.expected_repairs, rel=0.005)


def test_a_new_part_takes_up_the_load_where_it_stands():
    """Every inspection renews, so only the part that meets the harsh block can break."""
    load = fk.Cycles.from_amplitudes([0, 60, 0], [2.5e6, 4e5, 7.1e6], 60)
    found = inspection_risk(part(load), np.ones_like, 1e7, interval=1e6)
    alone = part(fk.Cycles.from_amplitudes(60, mean=60)).failure_probability(4e5)
    assert found.failure_probability == pytest.approx(alone, rel=1e-3)
    assert np.interp([2.4e6, 3e6], found.cycles, found.probability) == pytest.approx(
        [0, alone], abs=1e-3
    )


def test_a_spectrums_peak_stress_is_judged_against_the_service(triangle):
    growth = crack_growth(ParisLaw(1e-9, 3, toughness=100), triangle, peak_stress=4 * triangle.rms)
    given = CrackedPart(growth, SIZE, 0.3)
    given.failure_probability(1000)
    with warned("low-peak-stress", "peak_stress", says="expected in the service"):
        risk(given, 1e4, 1e5)


@pytest.mark.parametrize(
    ("call", "fault"),
    [
        (lambda: part(uncertainties=[0.1]), ("wrong-type", None, "Uncertainty")),
        (lambda: part(uncertainties=Uncertainty("a", "life", 1)), ("wrong-type", "uncertainties")),
        (lambda: part(stress_factor=1.2), ("wrong-type", "stress_factor")),
        (lambda: part(stress_factor=stats.norm(1, 1)), ("out-of-range", "stress_factor")),
        (lambda: part().with_nothing_found(POD, []), ("missing-key", "times")),
        (lambda: part().with_nothing_found(POD, [2, 1]), ("out-of-range", "times")),
        (
            lambda: part().with_nothing_found(POD, [5], age=4),
            ("out-of-range", "times", "the age, 4"),
        ),
        (
            lambda: part().with_nothing_found(POD, [5]).with_nothing_found(POD, [6]),
            ("conflicting-keys", "times"),
        ),
        (lambda: risk(part().with_nothing_found(POD, [2e7])), ("out-of-range", "service_life")),
        (
            lambda: inspection_risk(part().with_nothing_found(POD, [5]), POD, 9, times=[4]),
            ("out-of-range", "times", "age, 5"),
        ),
    ],
)
def test_bad_input_is_refused_by_name(call, fault):
    with refused(*fault):
        call()
