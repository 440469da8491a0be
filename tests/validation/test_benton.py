"""Benton (2009): Table 3, its footnote, and the closed forms of Table 2."""

import numpy as np
import pytest
from scipy import special, stats

from fatiguekit.publications import benton
from fatiguekit.reliability import retirement
from fatiguekit.studies import example, run_study

TABLE = np.array(benton.TABLE_3)


def half_a_digit(printed, digits):
    return 0.5 * 10.0 ** (np.floor(np.log10(printed)) - digits + 1)


@pytest.mark.parametrize("row", benton.comparisons(), ids=lambda row: row.quantity)
def test_printed_totals(row):
    if row.tolerance is None:
        assert row.remark and abs(row.difference) > 0.05
    else:
        assert abs(row.difference) <= row.tolerance


def test_characteristic_loads():
    ours = np.array([load.characteristic for load in benton.USAGE.loads])
    assert np.all(np.abs(ours - TABLE[:, 2]) <= half_a_digit(TABLE[:, 2], 10))


@pytest.mark.parametrize("column", [0, 1])
def test_every_term_of_table_3_is_equation_12_over_alpha(column):
    printed, limit = TABLE[:, 3 + column], benton.CRITICAL_LIMITS[column]
    ours = retirement.damage_per_cycle(benton.PART, benton.USAGE, limit) / 0.92
    error = np.abs(ours - printed) - half_a_digit(ours + 1e-300, 6)
    assert np.all(error[TABLE[:, 0] >= 700] <= 0)
    # Below 700 psi the printed terms differ from the exact ones, by up to 9e-5 where they are
    # above zero. That is no more than his alternating sum makes of gamma functions that are good
    # to single precision, and of the rounding in 1 − GAMMADIST.
    w0 = 0.92 * limit / TABLE[:, 2]
    sizes = sum(
        c * w0 ** (2 - k) * special.gamma(1 + k / 4) * special.gammaincc(1 + k / 4, w0**4)
        for k, c in enumerate((1, 2, 1))
    )
    noise = 2 * np.finfo(np.float32).eps * sizes + np.finfo(float).eps * (1 + w0) ** 2
    assert np.all(error <= noise * TABLE[:, 1] * (TABLE[:, 2] / limit) ** 2 / 588_800)
    assert np.all(ours >= 0)


@pytest.mark.parametrize(
    ("limit", "reliability", "as_printed", "by_equation"),
    [
        (538.4492308, 0.999998039, 1056.2000, 1148.0435),
        (523.4949291, 0.999999056, 944.0308, 1026.1204),
    ],
)
def test_lives_with_either_coefficient(limit, reliability, as_printed, by_equation):
    exact = benton.PART.endurance_limit.sf(limit)
    assert exact == pytest.approx(reliability, abs=5e-10)
    life = retirement.retirement_life(benton.PART, benton.USAGE, exact)
    assert life == pytest.approx(by_equation, abs=5e-5)
    # The printed life carries the errors of the table's small terms, 6e-8 of it.
    assert 0.92 * life == pytest.approx(as_printed, rel=1e-7)
    for part, hours in ((benton.AS_TABULATED, as_printed), (benton.PART, by_equation)):
        back = retirement.failure_probability(part, benton.USAGE, hours)
        assert 1 - back == pytest.approx(reliability, abs=5e-10)


def test_the_footnote():
    assert retirement.b_function(2.4370, 2, 4) == pytest.approx(2.6997e-19, abs=5e-24)


@pytest.mark.parametrize(
    ("m", "p", "q"),
    [
        (0, [1], [0]),
        (1, [-1, 0], [1]),
        (2, [1, 0, 1], [-1, 0]),
        (3, [-1, 0, -3, 0], [1, 0, 2]),
        (4, [1, 0, 6, 0, 3], [-1, 0, -5, 0]),
        (5, [-1, 0, -10, 0, -15, 0], [1, 0, 9, 0, 8]),
    ],
)
def test_table_2(m, p, q):
    z = np.linspace(-6, 2, 17)
    printed = np.polyval(p, z) * stats.norm.sf(z) + np.polyval(q, z) * stats.norm.pdf(z)
    np.testing.assert_allclose(retirement.a_function(z, m), printed, rtol=1e-9)


def test_simulated_cycles_side_with_the_equation_against_the_table():
    limit, rng = benton.CRITICAL_LIMITS[0], np.random.default_rng(1)
    loads = TABLE[:, 2, None] * rng.weibull(4, (len(TABLE), 100_000))
    damage = np.maximum(loads / limit - 0.92, 0) ** 2 / 640_000
    mean = TABLE[:, 1] @ damage.mean(axis=1)
    error = np.sqrt(TABLE[:, 1] ** 2 @ damage.var(axis=1) / loads.shape[1])
    equation = retirement.damage_per_cycle(benton.PART, benton.USAGE, limit).sum()
    assert abs(mean - equation) < 4 * error
    assert abs(mean - benton.PRINTED_DAMAGE[0]) > 40 * error


def test_the_bundled_example_is_the_round_robin():
    result = run_study(example("round-robin"))
    assert result.summary["life_hours"] == pytest.approx(1148.04, abs=0.005)
    assert result.outcome.usage.loads == benton.USAGE.loads
    np.testing.assert_array_equal(result.outcome.usage.shares, benton.USAGE.shares)
    assert result.warnings == []
