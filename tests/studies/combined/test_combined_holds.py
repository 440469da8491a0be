"""What must hold for any combined-loading study. All amplitudes are synthetic, or the paper's."""

import json

import numpy as np
import pytest
from every_key import ignored_keys, run
from hypothesis import given, settings
from hypothesis import strategies as st
from notices import codes, notice
from real_stories import misses

import fatiguekit as fk
from fatiguekit.studies.text import study_data

KOLENDA, ROD = (study_data(fk.example(name)) for name in ("kolenda", "tie-rod"))
CURVE = {"fatigue_limit": 200, "top": 340, "exponent": 10, "cycles_at_limit": 1e6}
ANSWERS = "failure_probability", "life_at_means", "safety_factor", "cycle_by_cycle_life"


def changed(study, bending=(), tension=(), **keys):
    loads = {
        "bending": study["bending"] | dict(bending),
        "tension": study["tension"] | dict(tension),
    }
    return study | loads | keys


def on_one_curve(bending, tension, deviations=(3, 4), **keys):
    loads = zip((bending, tension), deviations, strict=True)
    tables = (CURVE | {"mean": mean, "deviation": sd} for mean, sd in loads)
    return changed(KOLENDA, *tables, **keys)


def answers(study):
    summary = run(study).summary
    return [summary[key] for key in ANSWERS]


POINT_A = changed(KOLENDA, {"mean": 100, "deviation": 12}, {"mean": 80, "deviation": 10})


@pytest.mark.parametrize(
    "study",
    [ROD, POINT_A | {"summed_stress": True}, on_one_curve(260, 0, (0, 0))],
    ids=["example", "safe region", "one load"],
)
def test_a_sound_case_has_no_warning(study):
    assert codes(run(study)) == []


def test_added_damages_are_shown_beside_the_summed_stress():
    result, alone = run(on_one_curve(130, 130)), run(on_one_curve(260, 0, (5, 0))).summary
    summed = result.summary["by_summed_stress"]
    assert result.summary["failure_probability"] < 1e-15
    assert summed["failure_probability"] == pytest.approx(1) == alone["failure_probability"]
    assert summed["life_at_means"] == pytest.approx(alone["life_at_means"])
    assert result.summary["life_at_means"] == pytest.approx(512 * alone["life_at_means"])
    warning = notice(result, "added-damages")
    assert warning.key == "summed_stress" and "is 1, not below 1e-15" in warning.text
    assert "72,500" in result.facts[1].remark


def test_a_life_that_is_too_long_warns_though_both_risks_are_nil():
    (warning,) = run(on_one_curve(130, 130, life=100)).notices
    assert (warning.code, warning.key) == ("added-damages", "summed_stress")
    assert "72,500 cycles, not 3.71e7" in warning.text


def test_the_safe_region_is_spared_in_the_examples_and_named_elsewhere():
    assert ROD["spare_safe_region"]
    spared = run(POINT_A | {"life": 1e10}).summary
    assert spared["failure_probability"] == pytest.approx(0.0315678, rel=1e-5) == 1 - spared["p1"]
    whole = run(POINT_A | {"life": 1e10, "spare_safe_region": False})
    assert whole.summary["failure_probability"] == pytest.approx(0.908, abs=5e-4)
    warning = notice(whole, "fails-below-limit")
    assert warning.key == "spare_safe_region" and "0.0316, not 0.908" in warning.text
    assert "exact" not in str(whole.facts)


@pytest.mark.parametrize("mean", [162, 200])
def test_no_cycle_by_cycle_life_where_most_damage_is_left_out(mean):
    result = run(changed(KOLENDA, {"mean": mean}, {"mean": mean}))
    assert json.loads(result.to_json())["cycle_by_cycle_life"] is None
    assert result.facts[-1].value == "none"


@pytest.mark.slow
@pytest.mark.parametrize(
    "study",
    [KOLENDA, ROD, changed(POINT_A, {"distribution": "weibull"}, {"distribution": "lognormal"})],
    ids=["added", "summed", "not normal"],
)
def test_every_key_counts(study):
    values = {"*.distribution": "lognormal"}
    assert ignored_keys(study, values, {"unit": "Every stress shares it."}) == []


@pytest.mark.parametrize("study", [KOLENDA, ROD], ids=["added", "summed"])
def test_another_unit_or_the_loads_swapped_give_the_same(study):
    stresses = "mean", "deviation", "fatigue_limit", "top"
    in_psi = ({k: 145.04 * study[load][k] for k in stresses} for load in ("bending", "tension"))
    expected = pytest.approx(answers(study), rel=1e-5)
    assert answers(changed(study, *in_psi, unit="psi")) == expected
    assert answers(changed(study, study["tension"], study["bending"])) == expected


@pytest.mark.parametrize(("bending", "deviations"), [(130, (3, 4)), (200, (0, 5)), (40, (4, 3))])
def test_a_summed_stress_is_the_same_however_it_is_split(bending, deviations):
    alone = answers(on_one_curve(260, 0, (5, 0), life=5e4))
    split = on_one_curve(bending, 260 - bending, deviations, life=5e4, summed_stress=True)
    assert answers(split) == pytest.approx(alone, rel=1e-5)


@pytest.mark.slow
@settings(max_examples=25, derandomize=True, deadline=None)
@given(
    means=st.tuples(st.floats(40, 220), st.floats(40, 220)),
    more=st.floats(1.02, 1.4),
    cv=st.floats(0.02, 0.15),
    family=st.sampled_from(["normal", "weibull", "lognormal"]),
    summed=st.booleans(),
    life=st.sampled_from([1e4, 1e6, 1e9]),
)
def test_more_load_never_gives_more_life(means, more, cv, family, summed, life):
    def at(scale):
        loads = (
            {"mean": mean, "deviation": cv * mean, "distribution": family}
            for mean in (scale * means[0], means[1])
        )
        return run(changed(KOLENDA, *loads, summed_stress=summed, life=life)).summary

    less, heavier = at(1), at(more)
    assert heavier["failure_probability"] >= less["failure_probability"] * (1 - 1e-7) - 1e-50
    assert not heavier["life_at_means"] > less["life_at_means"]
    if summed or heavier["p2"] > 1 - 1e-6:  # otherwise it warns that it leaves cycles out
        assert not heavier["cycle_by_cycle_life"] > 1.001 * less["cycle_by_cycle_life"]
    by_rule = [less[key]["failure_probability"] for key in ("by_added_damages", "by_summed_stress")]
    assert np.diff(by_rule) >= -1e-7 * by_rule[0]


def test_a_stated_risk_is_the_real_one():
    assert misses("combined", 0.05) == []
