from dataclasses import replace

import numpy as np
import pytest
from notices import refused, warned
from scipy import integrate, stats

import fatiguekit as fk
from fatiguekit.publications import benton
from fatiguekit.reliability.retirement import (
    Fleet,
    NormalLoad,
    Part,
    Usage,
    WeibullLoad,
    allocated_life,
    damage_per_cycle,
    failure_probability,
    remaining_life,
    retirement_life,
)

# Synthetic: a short-lived part, so that every cycle of a fleet can be simulated.
PART = Part(
    coefficient=400, exponent=1.7, threshold=0.8, endurance_limit=fk.weibull(mean=100, cv=0.15)
)
LOADS = [NormalLoad(90, 20), WeibullLoad(110, 2.5, minimum=30), NormalLoad(95, 0)]
USAGE = Usage(LOADS, [0.5, 0.2, 0.3], cycles_per_hour=10)
HARSH = replace(USAGE, shares=[0.1, 0.8, 0.1], cycles_per_hour=12)
FLEET = Fleet([USAGE, HARSH], [0.75, 0.25])


def with_strength(distribution, part=benton.PART):
    return replace(part, endurance_limit=distribution)


def miner_sums(rng, usage, limits, hours):
    """Every cycle draws a condition and then a load."""
    shape = limits.size, round(hours * usage.cycles_per_hour)
    draws = rng.normal(90, 20, shape), 30 + 80 * rng.weibull(2.5, shape), 95
    loads = np.choose(rng.choice(3, shape, p=usage.shares), draws)
    return (np.maximum(loads / limits[:, None] - 0.8, 0) ** 1.7).sum(axis=1) / 400


def quantiles(count):
    return PART.endurance_limit.ppf((np.arange(count) + 0.5) / count)


def test_damage_against_quadrature():
    def mean_damage(load):
        return integrate.quad(lambda s: (s / 85 - 0.8) ** 1.7 * load.pdf(s), 68, 600, epsabs=0)[0]

    each = [
        mean_damage(stats.norm(90, 20)),
        mean_damage(stats.weibull_min(2.5, 30, 80)),
        (95 / 85 - 0.8) ** 1.7,
    ]
    np.testing.assert_allclose(damage_per_cycle(PART, USAGE, 85), USAGE.shares * each / 400, 1e-8)


def test_a_simulated_fleet_fails_as_predicted():
    rng, life = np.random.default_rng(0), retirement_life(PART, FLEET, 0.7)
    failed = [np.mean(miner_sums(rng, usage, quantiles(600), life) >= 1) for usage in FLEET.usages]
    # Only the few parts next to the critical limit can fall on either side.
    assert failed == pytest.approx(
        [failure_probability(PART, u, life) for u in FLEET.usages], abs=0.015
    )
    assert FLEET.shares @ failed == pytest.approx(0.3, abs=0.01)


def test_simulated_past_and_future_add_up_to_one():
    rng, limits = np.random.default_rng(1), np.full(200, PART.endurance_limit.isf(0.9))
    damage, hours = remaining_life(PART, USAGE, 0.9, flown=HARSH, flown_hours=50)
    past = miner_sums(rng, HARSH, limits, 50).mean()
    assert past == pytest.approx(damage, rel=0.01) and 0.2 < damage < 0.8
    assert past + miner_sums(rng, USAGE, limits, hours).mean() == pytest.approx(1, abs=0.01)


def test_each_group_of_a_fleet_goes_on_from_its_own_record():
    flown = Fleet([HARSH, USAGE], FLEET.shares)
    left = remaining_life(PART, FLEET, 0.8, flown=flown, flown_hours=[0, 40, 1e4]).hours
    assert left[0] == pytest.approx(retirement_life(PART, FLEET, 0.8)) and left[2] == 0
    rng, limits = np.random.default_rng(2), quantiles(600)
    failed = [
        np.mean(miner_sums(rng, past, limits, 40) + miner_sums(rng, then, limits, left[1]) >= 1)
        for past, then in zip(flown.usages, FLEET.usages, strict=True)
    ]
    assert FLEET.shares @ failed == pytest.approx(0.2, abs=0.01)


@pytest.mark.parametrize("single", ["usage", "flown"])
def test_one_usage_beside_a_fleet_is_flown_by_every_group(single):
    def left(usage, flown):
        return remaining_life(PART, usage, 0.8, flown=flown, flown_hours=40)

    fleets, alike = {"usage": FLEET, "flown": FLEET}, Fleet([USAGE, USAGE], FLEET.shares)
    assert left(**fleets | {single: USAGE}) == left(**fleets | {single: alike})


def test_a_record_in_another_unit_is_converted():
    usage, flown = replace(USAGE, unit="MPa"), replace(HARSH.scaled(1e-3), unit="GPa")
    assert remaining_life(PART, usage, 0.9, flown=flown, flown_hours=50) == pytest.approx(
        remaining_life(PART, USAGE, 0.9, flown=HARSH, flown_hours=50)
    )
    with refused("unit-mismatch", "flown", says="in kN"):
        remaining_life(PART, usage, 0.9, flown=replace(HARSH, unit="kN"), flown_hours=50)


# Synthetic: a rare overload of constant size, of which the eighth breaks a part of this strength.
STEADY = Part(coefficient=120, exponent=4, threshold=0, endurance_limit=stats.norm(100, 0.01))
RARE = Usage([NormalLoad(200, 0), NormalLoad(0, 0)], [1e-5, 1 - 1e-5], cycles_per_hour=1000)


def test_the_scatter_of_rare_overloads_is_poissons():
    lives = np.array([20, 100, 500])
    found = failure_probability(STEADY, RARE, lives, load_scatter=True)
    np.testing.assert_allclose(found, stats.poisson.sf(7, lives / 100), rtol=1e-3)
    life = retirement_life(STEADY, RARE, 1 - 1e-6, load_scatter=True)
    assert stats.poisson.sf(7, life / 100) == pytest.approx(1e-6, rel=2e-3)


@pytest.mark.parametrize(
    "call",
    [
        lambda: retirement_life(STEADY, RARE, 0.999),
        lambda: retirement_life(STEADY, Fleet.dirichlet(RARE, 1e7, aircraft=40, seed=0), 0.999),
        lambda: failure_probability(STEADY, RARE, [100, 300]),
        lambda: allocated_life(STEADY, RARE, 1e-7),
        lambda: remaining_life(STEADY, RARE, 0.999, flown=RARE, flown_hours=100),
    ],
)
def test_every_life_warns_where_few_cycles_share_the_damage(call):
    with warned("few-damaging-cycles"):
        call()


def test_over_millions_of_cycles_the_scatter_changes_nothing():
    life = retirement_life(benton.PART, benton.USAGE, 0.999999)
    risk = failure_probability(benton.PART, benton.USAGE, life, load_scatter=True)
    assert risk == pytest.approx(1e-6, rel=0.01)


def test_no_life_remains_past_a_damage_of_one():
    life = retirement_life(PART, USAGE, 0.9)
    found = remaining_life(PART, USAGE, 0.9, flown=USAGE, flown_hours=[0, life / 4, 2 * life])
    np.testing.assert_allclose(found, [[0, 0.25, 2], [life, 0.75 * life, 0]])


STRENGTHS = [
    stats.norm(1000, 100),
    fk.weibull(mean=1000, cv=0.1),
    fk.lognormal(mean=1000, cv=0.15, minimum=300),
    stats.uniform(600, 500),
]
MIXED = Fleet([benton.USAGE.scaled(0.7), benton.USAGE], [0.99, 0.01])


@pytest.mark.slow
@pytest.mark.parametrize("usage", [benton.USAGE, MIXED], ids=["one usage", "mixed"])
@pytest.mark.parametrize("strength", STRENGTHS, ids=lambda d: d.dist.name)
def test_the_three_questions_agree(strength, usage):
    part, risks = with_strength(strength), np.array([0.9, 0.01, 1e-6])
    lives = retirement_life(part, usage, 1 - risks)
    np.testing.assert_allclose(failure_probability(part, usage, lives), risks, rtol=1e-6)
    life = allocated_life(part, usage, 1e-6, 10)
    around = life * np.array([0.99, 1, 1.01])
    before, at, after = failure_probability(part, usage, around) / around
    assert before < at < after and at == pytest.approx(1e-7, rel=1e-6)


def test_scaling_loads_and_strength_alike_changes_nothing():
    stronger = with_strength(fk.weibull(mean=300, cv=0.15), PART)
    assert retirement_life(stronger, USAGE.scaled(3), 0.9) == pytest.approx(
        retirement_life(PART, USAGE, 0.9), rel=1e-12
    )


def test_loads_below_every_limit_give_an_infinite_life():
    part, idle = with_strength(STRENGTHS[3]), Usage([NormalLoad(500, 0)], [1], cycles_per_hour=1)
    assert retirement_life(part, idle, 0.999) == allocated_life(part, idle, 1e-7) == np.inf
    assert failure_probability(part, idle, 1e12) == 0
    assert remaining_life(part, idle, 0.9, flown=idle, flown_hours=5) == (0, np.inf)
    half = Fleet([idle, USAGE.scaled(8)], [0.5, 0.5])
    assert retirement_life(part, half, 0.4) == np.inf
    assert retirement_life(part, half, 0.9) == pytest.approx(
        retirement_life(part, half.usages[1], 0.8)
    )


def test_dirichlet_usage():
    fleet = Fleet.dirichlet(USAGE, 9, aircraft=1000, seed=0)
    shares = np.array([usage.shares for usage in fleet.usages])
    np.testing.assert_allclose(shares.mean(axis=0), USAGE.shares, atol=0.015)
    np.testing.assert_allclose(
        shares.var(axis=0), USAGE.shares * (1 - USAGE.shares) / 10, rtol=0.15
    )
    few, steady = (Fleet.dirichlet(USAGE, c, aircraft=8, seed=0) for c in (9, 1e12))
    own = [failure_probability(PART, usage, 200) for usage in few.usages]
    assert failure_probability(PART, few, 200) == pytest.approx(np.mean(own), rel=1e-10)
    assert failure_probability(PART, steady, 200) == pytest.approx(
        failure_probability(PART, USAGE, 200), rel=1e-4
    )


def test_warnings_of_range():
    with warned("low-cycle-life", says="1,000 cycles"):
        retirement_life(PART, USAGE.scaled(5), 0.9)
    with warned("negative-strength", "endurance_limit", says="2.87e-07"):
        retirement_life(with_strength(stats.norm(1000, 200)), benton.USAGE, 1 - 1e-5)


WIDE = with_strength(stats.norm(1000, 250))


RANGE, SHAPE, TYPE = "out-of-range", "wrong-shape", "wrong-type"


@pytest.mark.parametrize(
    ("call", "expected"),
    [
        (lambda: NormalLoad(10, -1), (RANGE, "deviation")),
        (lambda: NormalLoad(np.nan, 1), (RANGE, "mean")),
        (lambda: WeibullLoad(10, 2, minimum=10), (RANGE, "characteristic", "minimum of 10")),
        (lambda: WeibullLoad.from_peak(10, -2), (RANGE, "slope")),
        (lambda: Usage(LOADS, [0.5, 0.2, 0.2], cycles_per_hour=1), (RANGE, "shares", "to 0.9")),
        (lambda: Usage(LOADS, [1.5, -0.5, 0], cycles_per_hour=1), (RANGE, "shares", "index 1")),
        (lambda: Usage(LOADS, [0.5, 0.5], cycles_per_hour=1), (SHAPE, "shares", "2 .* 3 loads")),
        (lambda: Usage([stats.norm()], [1], cycles_per_hour=1), (TYPE, "loads")),
        (lambda: replace(USAGE, names=["a"]), (SHAPE, "names")),
        (lambda: replace(USAGE, cycles_per_hour=np.nan), (RANGE, "cycles_per_hour")),
        (lambda: USAGE.scaled(0), (RANGE, "factor")),
        (lambda: Fleet([USAGE], [0.5]), (RANGE, "shares")),
        (
            lambda: Fleet([benton.USAGE, replace(USAGE, unit="MPa")], [0.5, 0.5]),
            ("unit-mismatch", "usages"),
        ),
        (lambda: Fleet.dirichlet(USAGE, -1, aircraft=5, seed=0), (RANGE, "concentration")),
        (lambda: Fleet.dirichlet(USAGE, 1, aircraft=10**9, seed=0), ("over-limit", "aircraft")),
        (lambda: replace(PART, exponent=13), (RANGE, "exponent")),
        (lambda: with_strength(stats.norm(1000, -5)), (RANGE, None, "endurance_limit")),
        (lambda: with_strength(stats.norm([1, 2], 1)), (SHAPE, "endurance_limit")),
        (lambda: with_strength(1000), (TYPE, "endurance_limit")),
        (lambda: damage_per_cycle(PART, USAGE, np.nan), (RANGE, "endurance_limit")),
        (lambda: damage_per_cycle(PART, FLEET, 100), (TYPE, "usage")),
        (lambda: retirement_life(USAGE, PART, 0.9), (TYPE, "part")),
        (lambda: retirement_life(PART, USAGE, 1), (RANGE, "reliability")),
        (lambda: retirement_life(WIDE, benton.USAGE, 0.999999), ("no-solution", "reliability")),
        (lambda: failure_probability(PART, USAGE, np.nan), (RANGE, "life")),
        (lambda: allocated_life(PART, USAGE, 1e-7, 2.5), (RANGE, "critical_parts")),
        (
            lambda: allocated_life(PART, USAGE, [1e-7] * 2, [1] * 3),
            (SHAPE, None, r"system_rate \(2,\)"),
        ),
        (lambda: allocated_life(WIDE, benton.USAGE, 1e-7, 100), ("no-solution", "system_rate")),
        (
            lambda: remaining_life(PART, USAGE, 0.9, flown=USAGE, flown_hours=-1),
            (RANGE, "flown_hours"),
        ),
        (lambda: remaining_life(PART, USAGE, 0.9, flown=PART, flown_hours=1), (TYPE, "flown")),
        (
            lambda: remaining_life(PART, FLEET, 0.9, flown=Fleet([USAGE], [1]), flown_hours=1),
            ("conflicting-keys", "flown"),
        ),
    ],
)
def test_refusals(call, expected):
    with refused(*expected):
        call()
