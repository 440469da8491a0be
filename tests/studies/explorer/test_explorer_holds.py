"""What must hold for any explorer study."""

import pytest
from every_key import ignored_keys, run
from hypothesis import given, settings
from hypothesis import strategies as st
from notices import codes, refused
from real_stories import misses

import fatiguekit as fk
from fatiguekit.studies.explorer.schema import thesis_case
from fatiguekit.studies.text import study_data

THESIS = study_data(fk.example("explorer"))
CASE = {"critical_mean": 0.8, "exponents": [3.0, 5.0, 9.0], "cycles": [1e6, 4e7, 2e10]}
PIN = {"damage_cv": 0.3, "critical_cv": 0.3, "exponent": 4.0, "members": 3}
OWN = THESIS | {"case": "own", "own": CASE, "exponent": 4.0, "members": 5, "pins": [PIN]}


def answers(study):
    found = run(study).summary
    return [found["cycles"], *found["allowed_cycles"].values()], found["failure_probability"]


@pytest.mark.parametrize("study", [THESIS, OWN], ids=["thesis", "own"])
def test_a_sound_case_has_no_warning(study):
    assert run(study).warnings == []


def test_an_own_case_that_is_not_chosen_is_warned_of():
    (notice,) = run(THESIS | {"own": CASE}).notices
    assert (notice.code, notice.key, notice.may_hide_risk) == ("unused-key", "own", False)
    assert notice.named_keys == ["own", "case"]


def test_a_life_under_one_cycle_is_warned_of():
    assert codes(run(OWN | {"risk": 1e-12, "critical_cv": 1.0})) == ["under-one-cycle"]


@pytest.mark.parametrize(
    ("changes", "code", "key"),
    [
        ({"case": "own"}, "missing-key", "own"),
        ({"case": "printed", "exponent": 11.0}, "out-of-range", "exponent"),
        ({"own": CASE | {"exponents": [3.0, 9.0, 5.0]}}, "wrong-shape", "own.exponents"),
    ],
)
def test_a_case_that_cannot_be_used_is_refused(changes, code, key):
    with refused(code, key):
        run(THESIS | changes)


@pytest.mark.slow
@pytest.mark.parametrize(
    "study", [THESIS, THESIS | {"case": "printed", "exponent": 13.5}, OWN], ids=lambda s: s["case"]
)
def test_every_key_counts(study):
    labels = {"log_probability": "It sets an axis.", "own.unit": "It names the unit of life."}
    assert ignored_keys(study, {"case": "printed" if study is THESIS else "1983"}, labels) == []


def test_the_same_case_said_in_other_ways():
    halved = CASE | {"critical_mean": 0.4, "cycles": [2 * n for n in CASE["cycles"]]}
    as_own = THESIS | {"case": "own", "own": thesis_case("1983").model_dump()}
    for one, other in ((OWN, OWN | {"own": halved}), (THESIS, as_own)):
        for first, second in zip(answers(one), answers(other), strict=True):
            assert first == pytest.approx(second)


def test_the_life_allowed_has_the_risk_that_was_asked_for():
    found = run(OWN).summary
    for family, allowed in found["allowed_cycles"].items():
        there = OWN | {"safety_factor": OWN["safety_factor"] * found["cycles"] / allowed}
        assert answers(there)[1][family] == pytest.approx(OWN["risk"], rel=1e-6)


@settings(max_examples=12, derandomize=True, deadline=None)
@given(
    cvs=st.tuples(st.floats(0.02, 2), st.floats(0.02, 2)),
    factor=st.floats(0.5, 1000),
    members=st.integers(1, 5000),
    more=st.floats(1.01, 4),
)
def test_more_load_never_gives_more_life(cvs, factor, members, more):
    study = OWN | {"damage_cv": cvs[0], "critical_cv": cvs[1], "members": members, "pins": []}
    heavier = {"own": CASE | {"cycles": [n / more for n in CASE["cycles"]]}}
    lives, risks = answers(study | {"safety_factor": factor})
    shorter, higher = answers(study | heavier | {"safety_factor": factor / more})
    assert shorter == pytest.approx([lives[0], lives[1] / more, lives[2] / more])
    assert all(higher[family] >= risk * (1 - 1e-9) for family, risk in risks.items())


def test_a_stated_risk_is_the_real_one():
    assert misses("explorer", 0.05) == []
