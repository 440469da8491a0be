"""Kolenda (1992), section 4: what it prints, and what its equations give."""

import pytest
from notices import warned
from scipy.stats import norm

from fatiguekit.errors import collect_warnings
from fatiguekit.publications import kolenda
from fatiguekit.publications.kolenda import POINT_A, POINT_B, STEEL
from fatiguekit.reliability import combined
from fatiguekit.studies import example, run_study


def to_its_digits(text):
    """Equal to a number within half a unit of its last digit."""
    mantissa, _, power = text.partition("e")
    last = int(power or 0) - len(mantissa.partition(".")[2])
    return pytest.approx(float(text), rel=0, abs=0.5 * 10.0**last)


@pytest.mark.parametrize("row", kolenda.comparisons(), ids=lambda row: row.quantity)
def test_printed_numbers(row):
    if row.tolerance is None:
        assert row.remark and abs(row.difference) > 0.005
    else:
        assert abs(row.difference) <= row.tolerance


def test_point_a():
    index = combined.reliability_index(STEEL, POINT_A)
    assert 1 - 1 / STEEL.safety_factor(*POINT_A.means, 1e6) == to_its_digits("0.138889")
    assert index == to_its_digits("1.858235")
    assert norm.sf(index) == to_its_digits("0.0315678")
    assert 1 - combined.region_probabilities(STEEL, POINT_A).p1 == to_its_digits("0.0315678")


def test_point_b():
    assert kolenda.comparisons()[-1].computed == to_its_digits("-0.458333")
    with warned("added-damages"):
        assert STEEL.life(*POINT_B.means) == to_its_digits("6.598038e6")
    with warned("extrapolated-curve", says="0.0708"):
        p1, p2, p3 = combined.region_probabilities(STEEL, POINT_B)
    with collect_warnings() as notices:
        assert combined.cycle_by_cycle_life(STEEL, POINT_B) == to_its_digits("5.55861e6")
    assert {notice.code for notice in notices} == {"added-damages", "extrapolated-curve"}
    assert p1 == to_its_digits("5.41254e-6")
    assert p2 == to_its_digits("0.929157")
    assert p3 == pytest.approx(p2 - p1, rel=1e-12)


@pytest.mark.filterwarnings("ignore::fatiguekit.RangeWarning")
@pytest.mark.parametrize(
    ("life", "index", "linearised", "exact"),
    [
        (1e6, "5.775011", "3.847e-9", "0.0176385"),
        (2e6, "2.371699", "0.008853", "0.0993643"),
        (3e6, "1.237261", "0.107995", "0.203929"),
        (5e6, "0.329711", "0.370809", "0.393182"),
    ],
)
def test_point_b_for_a_required_life(life, index, linearised, exact):
    ours = combined.reliability_index(STEEL, POINT_B, life)
    assert ours == to_its_digits(index)
    assert norm.sf(ours) == to_its_digits(linearised)
    assert combined.failure_probability(STEEL, POINT_B, life) == to_its_digits(exact)


def test_the_bundled_example_is_point_b():
    result = run_study(example("kolenda"))
    assert result.summary["failure_probability"] == to_its_digits("0.0176385")
    assert result.summary["linearised_failure_probability"] == to_its_digits("3.847e-9")
    outside, unsafe, added = result.warnings
    assert "above the upper stress limits" in outside and "is unconservative" in unsafe
    assert "summed_stress" in added
