from collections import Counter
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from notices import refused

import fatiguekit as fk

records = st.lists(st.integers(-6, 6).map(float), max_size=120)


def tally(*parts):
    counts = Counter()
    for cycles in parts:
        for key in zip(cycles.range, cycles.mean, cycles.count, strict=True):
            counts[key[:2]] += key[2]
    return counts


def by_the_standard(record, repeat=False):
    """The three-point steps of ASTM E1049, 5.4.4 and 5.4.5, with no thought for speed."""
    record = list(record)
    if repeat and record:
        top = record.index(max(record))
        record = record[top:] + record[: top + 1]
    points = []
    for x in record:
        if len(points) >= 2 and (points[-2] < points[-1]) == (points[-1] < x) and x != points[-1]:
            points[-1] = x
        elif not points or x != points[-1]:
            points.append(x)
    counts, held = Counter(), []
    for point in points:
        held.append(point)
        while len(held) >= 3 and abs(held[-1] - held[-2]) >= abs(held[-2] - held[-3]):
            key = abs(held[-2] - held[-3]), (held[-2] + held[-3]) / 2
            if len(held) == 3 and not repeat:
                counts[key] += 0.5
                del held[0]
            else:
                counts[key] += 1
                del held[-3:-1]
    for a, b in pairwise(held):
        counts[abs(a - b), (a + b) / 2] += 0.5
    return counts


@pytest.mark.parametrize(
    ("residue", "expected"),
    [("half", {3: 0.5, 4: 1.5, 6: 0.5, 8: 1, 9: 0.5}), ("repeat", {3: 1, 4: 1, 7: 1, 9: 1})],
)
def test_the_worked_example_of_astm_e1049(residue, expected):
    cycles = fk.rainflow([-2, 1, -3, 5, -1, 3, -4, 4, -2], residue)
    assert {r: cycles.count[cycles.range == r].sum() for r in cycles.range} == expected
    assert np.array_equal(cycles.amplitude, cycles.range / 2)


@given(records, st.sampled_from(["half", "repeat"]), st.booleans())
def test_ties_and_plateaus_count_as_the_standard_says(record, residue, ordered):
    found = fk.rainflow(record, residue, ordered=ordered)
    assert tally(found) == by_the_standard(record, residue == "repeat")


@pytest.mark.parametrize("residue", ["half", "repeat"])
@pytest.mark.parametrize("kind", ["white", "8-bit", "walk", "diverging", "converging", "square"])
def test_long_records_count_as_the_standard_says(kind, residue):
    noise, i = np.random.default_rng(1).normal(size=20_001), np.arange(20_001)
    record = {
        "white": noise,
        "8-bit": np.round(np.convolve(noise, np.ones(30), "same") * 4).astype(np.int8),
        "walk": np.cumsum(np.round(noise)),
        "diverging": i * (-1.0) ** i,
        "converging": i[::-1] * (-1.0) ** i,
        "square": (i // 4096 % 2) * 1.0,
    }[kind]
    expected = by_the_standard(record.tolist(), residue == "repeat")
    assert tally(fk.rainflow(record, residue)) == expected


@given(records, st.integers(2, 4))
def test_points_that_do_not_turn_change_nothing(record, steps):
    filled = [x for a, b in pairwise(record) for x in (a, *np.linspace(a, b, steps + 1))]
    assert tally(fk.rainflow(filled)) == tally(fk.rainflow(record))


@given(records, st.sampled_from([2.0**-40, 2.0**-900, 2.0**500, -1.0]))
def test_cycles_scale_with_the_record(record, factor):
    scaled = {(r * abs(factor), m * factor): n for (r, m), n in tally(fk.rainflow(record)).items()}
    assert tally(fk.rainflow(np.array(record) * factor)) == scaled


@given(records, st.lists(st.integers(0, 120), max_size=8), st.sampled_from(["half", "repeat"]))
def test_pieces_give_the_cycles_of_the_whole(record, cuts, residue):
    pieces = np.split(np.array(record), sorted(cuts))
    assert tally(*fk.rainflow_pieces(pieces, residue)) == tally(fk.rainflow(record, residue))


@given(records)
def test_turning_points_hold_all_the_cycles(record):
    points = np.array(record)[fk.turning_points(record)]
    assert tally(fk.rainflow(points)) == tally(fk.rainflow(record))
    assert np.all(np.diff(points)[1:] * np.diff(points)[:-1] < 0)


@pytest.mark.parametrize("record", [[], [3.0], [2.0] * 9000])
def test_a_record_that_never_moves_has_no_cycles(record):
    assert len(fk.rainflow(record)) == len(fk.rainflow(record, "repeat")) == 0


def test_a_monotonic_record_is_one_half_cycle():
    assert tally(fk.rainflow([1, 2, 2, 5])) == {(4, 3): 0.5}


def test_ordered_cycles_come_as_they_close():
    cycles = fk.rainflow([0, 9, 7, 8, 1, 4, 0, 10], ordered=True)
    assert cycles.range.tolist() == [1, 3, 9, 10]
    assert cycles.in_residue.tolist() == [False, False, False, True]


def test_the_gate_drops_only_smaller_ranges():
    assert fk.rainflow([0, 9, 7, 8, 1, 4, 0], gate_range=3).range.tolist() == [3, 9, 9]


def test_no_cycle_crosses_a_break():
    assert tally(fk.rainflow(fk.History([0, 1, 50, 52], breaks=(2,)))) == {
        (1, 0.5): 0.5,
        (2, 51): 0.5,
    }


@pytest.mark.parametrize("bad", [np.nan, np.inf, -np.inf])
@pytest.mark.parametrize("index", [0, 1, 4096, 9999])
def test_an_unusable_sample_is_named_by_its_index(bad, index):
    record = np.zeros(10_000)
    record[index] = bad
    with refused("out-of-range", "history", says=f"index {index}\\."):
        fk.rainflow(record)
    with refused("out-of-range", "history", says=f"index {index}\\."):
        list(fk.rainflow_pieces(np.split(record, 10)))


@pytest.mark.parametrize(
    ("arguments", "fault"),
    [
        (([[1, 2], [3, 4]],), ["wrong-shape", "history"]),
        (([1, 2], "halfs"), ["unknown-choice", "residue", "Did you mean 'half'"]),
        (([1j, 2],), ["wrong-type", "history"]),
        ((np.ma.array([1, 9, 2], mask=[0, 1, 0]),), ["out-of-range", "history", "index 1"]),
    ],
)
def test_bad_arguments_are_named(arguments, fault):
    with refused(*fault):
        fk.rainflow(*arguments)
