"""What must hold for any retirement study. All inputs but the round robin are synthetic."""

import copy
from dataclasses import replace

import numpy as np
import pytest
from every_key import ignored_keys, run
from hypothesis import given, settings
from hypothesis import strategies as st
from notices import codes, notice
from real_stories import misses
from scipy import stats

import fatiguekit as fk
from fatiguekit.errors import collect_warnings
from fatiguekit.reliability import retirement
from fatiguekit.studies.text import study_data

ROUND_ROBIN = study_data(fk.example("round-robin"))
ROWS = [
    {"share": 0.05, "peak": 160.0, "flown_hours": 8.0},
    {"share": 0.95, "mean": 60.0, "deviation": 10.0, "flown_hours": 40.0},
]
LINK = {
    "format": 1,
    "kind": "retirement",
    "unit": "MPa",
    "reliability": 0.9999,
    "service_hours": 900.0,
    "curve": {"coefficient": 2e5, "exponent": 2.5, "threshold": 0.9},
    "endurance_limit": {"distribution": "lognormal", "mean": 110.0, "cv": 0.08},
    "usage": {"cycles_per_hour": 12_000.0, "slope": 3.0, "conditions": ROWS},
}
FLEET = LINK | {"fleet": [{"share": 0.8}, {"share": 0.2, "load_scale": 1.1, "shares": [0.1, 0.9]}]}
FEW_LARGE = LINK | {
    "reliability": 0.999999,
    "service_hours": None,
    "curve": {"coefficient": 1e7, "exponent": 10, "threshold": 0},
    "endurance_limit": {"distribution": "lognormal", "mean": 100, "cv": 0.05},
    "usage": {
        "cycles_per_hour": 18_000,
        "slope": 2,
        "conditions": [{"share": 1e-4, "peak": 250}, {"share": 0.9999, "mean": 10, "deviation": 0}],
    },
}
ANSWERS = "life_hours", "allocated_life_hours", "remaining_hours", "failure_probability"
TABLE = "share,peak [GPa],mean [GPa],deviation [GPa],hours flown\n5,0.16,,,8\n95,,0.06,0.01,40\n"


def with_usage(study, **keys):
    return study | {"usage": study["usage"] | keys}


def answers(study, files=None):
    summary = run(study, files).summary
    return [summary[key] for key in ANSWERS]


IN_A_FILE = with_usage(LINK, conditions=None, file="u.csv")


@pytest.mark.parametrize("study", [ROUND_ROBIN, LINK, FLEET], ids=["round robin", "link", "fleet"])
def test_a_sound_case_has_no_warning(study):
    assert codes(run(study)) == []


def test_a_few_large_cycles_are_not_averaged_unsaid():
    result = run(FEW_LARGE | {"service_hours": 107.57})
    real = result.summary["with_load_scatter"]
    assert result.summary["life_hours"] == pytest.approx(107.6, abs=0.05)
    assert real["failure_probability_at_life"] == pytest.approx(3.2e-3, rel=0.05)
    # A cycle's damage is an exponential variable to the fifth: 10!/5!² is 252.
    assert result.summary["miner_sum_cv"] == pytest.approx(np.sqrt(252 / 193.6), rel=1e-3)
    first = result.notices[0]
    assert (first.code, first.key) == ("few-damaging-cycles", "usage")
    assert "about 0.0033, not 1e-06" in first.text and "CV of 1.1" in first.text
    assert result.summary["failure_probability_with_load_scatter"] == pytest.approx(3.2e-3, 0.05)
    assert result.facts[-1].value == "0.00331" and "unconservative" in result.facts[2].remark
    assert real["life_hours"] < 0.1 and result.facts[0].value.startswith("0.0")


def test_a_fleets_remaining_life_is_the_fleets():
    study = copy.deepcopy(ROUND_ROBIN)
    study["fleet"] = [{"share": 0.5, "load_scale": scale} for scale in (1.2, 1.5)]
    for row in study["usage"]["conditions"]:
        row["flown_hours"] = 100 * row["share"]
    found = run(study).summary
    assert found["life_hours"] == pytest.approx(282, abs=0.5)
    assert found["remaining_hours"] == pytest.approx(found["life_hours"] - 100, rel=1e-7)
    assert found["damage_to_date"] == pytest.approx(100 / found["life_hours"])


def test_the_critical_part_is_one_that_flies():
    found = run(FLEET).summary
    harsh = [row | {"share": share} for row, share in zip(ROWS, (0.1, 0.9), strict=True)]
    limit = fk.lognormal(mean=110, cv=0.08).sf(found["critical_endurance_limit"])
    alone = run(with_usage(LINK, conditions=harsh) | {"load_scale": 1.1, "reliability": limit})
    assert alone.summary["life_hours"] == pytest.approx(found["life_hours"])
    assert alone.summary["damage_shares"] == pytest.approx(found["damage_shares"])


def test_loads_in_another_unit_than_the_limit_are_warned_of():
    strength = LINK["endurance_limit"] | {"mean": 110e6}
    warning = notice(run(LINK | {"endurance_limit": strength}), "implausibly-light-load")
    assert warning.key == "endurance_limit.mean" and "MPa" in warning.text


@pytest.mark.slow
@pytest.mark.parametrize(
    "study",
    [
        FLEET,
        IN_A_FILE,
        with_usage(LINK, slope=None, conditions=[{"share": 1, "characteristic": 90, "slope": 2}]),
        with_usage(LINK, slope=None, conditions=[{"share": 1, "mean": 90.0, "deviation": 9.0}]),
    ],
    ids=["fleet", "file", "weibull", "normal"],
)
def test_every_key_counts(study):
    labels = {
        "usage.conditions[[]].name": "It names the row.",
        "usage.normalise": "Shares that sum to one are their own weights.",
    }
    if study is IN_A_FILE:
        labels |= dict.fromkeys(["usage.sheet", "usage.encoding"], "The reader's tests hold these.")
    else:
        labels["unit"] = "Typed loads and the limit share it."
    assert ignored_keys(study, {}, labels, {"u.csv": TABLE}) == []


def test_the_same_case_said_in_other_ways():
    larger = [
        {k: v * (1.25 if k in ("peak", "mean", "deviation") else 1) for k, v in row.items()}
        for row in ROWS
    ]
    half = ROWS[0] | {"share": 0.025, "flown_hours": 4.0}
    by_scale = {"share": 0.05, "characteristic": 160 / np.log(20) ** (1 / 3), "flown_hours": 8.0}
    weights = [row | {"share": 7 * row["share"]} for row in ROWS]
    expected = answers(LINK)
    for same in (
        IN_A_FILE,
        with_usage(LINK, conditions=larger) | {"load_scale": 0.8},
        with_usage(LINK, conditions=larger) | {"fleet": [{"share": 1, "load_scale": 0.8}]},
        with_usage(LINK, conditions=[half, ROWS[1], half]),
        with_usage(LINK, conditions=[by_scale, ROWS[1]]),
        with_usage(LINK, conditions=weights, normalise=True)
        | {
            "fleet": [
                {"share": 0.3, "shares": [5, 95]},
                {"share": 0.7},
                {"share": 0, "load_scale": 3},
            ]
        },
    ):
        assert answers(same, {"u.csv": TABLE}) == pytest.approx(expected, rel=1e-6)


@pytest.mark.slow
@settings(max_examples=8, derandomize=True, deadline=None)
@given(
    scale=st.floats(0.6, 1.5),
    more=st.floats(1.01, 1.5),
    exponent=st.floats(1, 8),
    family=st.sampled_from(["normal", "weibull", "lognormal"]),
    study=st.sampled_from([LINK, FLEET]),
)
def test_more_load_never_gives_more_life(scale, more, exponent, family, study):
    study = study | {
        "curve": study["curve"] | {"exponent": exponent},
        "endurance_limit": study["endurance_limit"] | {"distribution": family},
    }
    heavier = with_usage(study, conditions=[ROWS[0] | {"peak": 160 * more}, ROWS[1]])
    (*lives, risk), (*shorter, higher) = (
        answers(s | {"load_scale": scale}) for s in (study, heavier)
    )
    assert all((b or 0) <= (a or 0) for a, b in zip(lives, shorter, strict=True))
    assert higher >= risk


@pytest.mark.slow
def test_a_stated_risk_is_the_real_one():
    assert misses("retirement", 0.1) == []


@pytest.mark.slow
@pytest.mark.parametrize("concentration", [20, 200, 1000])
def test_usage_that_varies_has_the_stated_risk_at_six_nines(concentration):
    """With two conditions a Dirichlet share is a beta one, which a fine rule integrates."""
    rows = [{"share": 0.01, "peak": 1800.0}, {"share": 0.99, "peak": 400.0}]
    limit = ROUND_ROBIN["endurance_limit"] | {"cv": 0.03}
    study = with_usage(ROUND_ROBIN, conditions=rows) | {"endurance_limit": limit}
    found = run(study | {"reliability": 1 - 1e-6, "usage_concentration": concentration}).outcome
    z = np.linspace(-3, 7.5, 211)
    shares = stats.beta(0.01 * concentration, 0.99 * concentration).isf(stats.norm.sf(z))
    usages = [replace(found.usage, shares=[share, 1 - share]) for share in shares]
    part = retirement.Part(
        **found.study.curve.model_dump(), endurance_limit=found.study.endurance_limit.frozen()
    )
    fleet = retirement.Fleet(usages, stats.norm.pdf(z) / stats.norm.pdf(z).sum())
    with collect_warnings():
        exact = retirement.retirement_life(part, fleet, 1 - 1e-6)
    assert found.life_hours == pytest.approx(exact, rel=0.02)
    assert exact < 0.9 * run(study | {"reliability": 1 - 1e-6}).outcome.life_hours
