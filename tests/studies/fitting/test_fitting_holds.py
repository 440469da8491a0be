"""What must hold for any fitting study."""

import json
import runpy

import numpy as np
import pytest
from every_key import ignored_keys, run
from hypothesis import given, settings
from hypothesis import strategies as st
from notices import refused
from scipy import stats

import fatiguekit as fk
from fatiguekit.studies.report import report_html

RANDOM = np.random.default_rng(5)
STRESS = np.repeat([320.0, 260, 210], 5)
CYCLES = np.round((1900 / STRESS) ** 6 * np.exp(RANDOM.normal(0, 0.3, 15)))
LIVES = np.round(900 * RANDOM.weibull(3, 14) + 400)
TESTS = {"amplitude": STRESS.tolist(), "cycles": CYCLES.tolist()}
GROUPED = {
    "values": [200.0, 400.0, 600.0, 600.0],
    "last_intact": [50.0, 200.0, 400.0, 600.0],
    "count": [3, 8, 9, 20],
    "runout": [False, False, False, True],
}
SURVIVORS = {"values": [500.0, 900.0], "count": [10, 4], "runout": [True, True], "shape": 2.0}


def table(header, *columns):
    return header + "".join("\n" + ",".join(map(str, row)) for row in zip(*columns, strict=True))


FILES = {
    "tests.csv": table("Stress (MPa),Cycles", STRESS, CYCLES),
    "ranges.csv": table("Range (GPa),kcycles", STRESS / 500, CYCLES / 1000),
    "two.csv": table(
        "Alloy,Stress,Cycles", "A" * 15 + "B" * 15, [*STRESS] * 2, [*CYCLES, *CYCLES / 9]
    ),
    "lives.csv": table("Life (h)", LIVES),
    "grouped.csv": "From,To,Count\n50,200,3\n200,400,8\n400,600,9\n600,,20",
}


def study(**keys):
    return {"format": 1, "kind": "fitting", **keys}


def numbers(data):
    def leaves(value):
        if isinstance(value, dict | list):
            for item in value.values() if isinstance(value, dict) else value:
                yield from leaves(item)
        elif isinstance(value, float):
            yield value

    result = run(data, FILES)
    whole = json.loads(result.to_json())
    return list(leaves({key: whole[key] for key in result.summary}))


@pytest.mark.slow
@pytest.mark.parametrize(
    "data",
    [
        study(unit="MPa", tests=TESTS),
        study(unit="MPa", tests={"file": "tests.csv"}),
        study(sample={"file": "lives.csv", "method": "paper"}),
        study(sample={"values": LIVES.tolist(), "parameters": 3}),
        study(sample=GROUPED),
        study(sample=SURVIVORS),
    ],
    ids=["typed tests", "a file of tests", "a file of lives", "a minimum", "grouped", "survivors"],
)
def test_every_key_counts(data):
    values = {
        "*.decimal": ",",
        "*.encoding": "utf-16",
        "*.multiplier": 10.0,
        "*.stress_is": "range",
    }
    values |= {"sample.shape": 2.5, "*_column": "other", "*.column": "other"}
    if "file" in data.get("tests", ()):
        values["unit"] = "ksi"
    labels = {} if "unit" in values else {"unit": "It names the unit of typed stresses."}
    assert ignored_keys(data, values, labels, FILES) == []


@pytest.mark.parametrize(
    "tests", [{"file": "tests.csv"}, {"file": "ranges.csv"}, {"file": "two.csv", "group": "a"}]
)
def test_the_same_tests_said_another_way(tests):
    expected = numbers(study(unit="MPa", tests=TESTS))
    assert numbers(study(unit="MPa", tests=tests)) == pytest.approx(expected, rel=1e-6)


def test_the_same_sample_said_another_way():
    rows = np.repeat(np.arange(4), GROUPED["count"])[::-1]
    singly = {key: np.array(GROUPED[key])[rows] for key in ("values", "last_intact", "runout")}
    expected = numbers(study(sample=GROUPED))
    for sample in (singly, {"file": "grouped.csv"}):
        assert numbers(study(sample=sample)) == pytest.approx(expected)


def test_another_unit_of_life_or_faint_noise_changes_only_the_scale():
    def bounds(values):
        return np.array(
            [
                b["quantile"]
                for b in run(study(sample={"values": values})).summary["bounds"].values()
            ]
        )

    tied = np.round(LIVES, -2)
    np.testing.assert_allclose(bounds(3600 * tied) / 3600, bounds(tied), rtol=1e-6)
    np.testing.assert_allclose(bounds(tied + 1e-5 * np.arange(14)), bounds(tied), rtol=1e-4)


@pytest.mark.slow
@settings(max_examples=8)
@given(seed=st.integers(0, 999), family=st.sampled_from(["lognormal", "weibull"]))
def test_more_stress_never_gives_more_life(seed, family):
    cycles = (1900 / STRESS) ** 6 * np.exp(np.random.default_rng(seed).normal(0, 0.5, 15))
    tests = {"amplitude": STRESS, "cycles": cycles, "distribution": family}
    rows = run(study(unit="MPa", tests=tests)).summary["lives"]
    for key in ("median", "life", "low", "high"):
        assert np.all(np.diff([row[key] for row in rows]) > 0)


@settings(max_examples=15)
@given(share=st.floats(0.05, 0.99), shape=st.floats(0.5, 8), failed=st.booleans())
def test_less_evidence_never_assures_more_life(share, shape, failed):
    def bound(**changes):
        return run(study(sample=SURVIVORS | {"shape": shape} | changes)).summary["lower_bound"]

    assert bound(values=[500.0, 900 * share], runout=[True, not failed]) < bound()


@pytest.mark.slow
def test_a_stated_risk_is_the_real_one(root):
    for story, stated, share, error in runpy.run_path(root / "benchmarks/real_risk/fitting.py")[
        "rows"
    ](0.08):
        assert abs(share - stated) < 3 * error, story


@pytest.mark.parametrize(
    "data", [study(unit="MPa", tests=TESTS), study(sample=GROUPED), study(sample=SURVIVORS)]
)
def test_a_sound_case_has_no_warning_and_a_report(data):
    result = run(data)
    assert result.warnings == []
    assert result.facts[0].value in report_html(result)


def test_a_given_shape_that_the_sample_contradicts_warns():
    (notice,) = run(study(sample=GROUPED | {"shape": 12.0})).notices
    assert (notice.code, notice.key) == ("contradicted-shape", "sample.shape")
    assert " is 12," in notice.text


def test_tests_need_a_unit():
    with refused("missing-key", "unit"):
        run(study(tests=TESTS))


def test_the_examples_have_no_warning():
    assert [fk.run_study(fk.example(name)).warnings for name in ("sn-fit", "miner-sums")] == [
        [],
        [],
    ]


@pytest.mark.parametrize("probability", [1e-4, 0.1, 0.9])
def test_bounds_on_a_curves_life_are_the_exact_tolerance_bounds(probability):
    design, logs = np.c_[np.ones(15), np.log(STRESS)], np.log(CYCLES)
    line, squares = np.linalg.lstsq(design, logs)[:2]
    for row in run(study(unit="MPa", probability=probability, tests=TESTS)).summary["lives"]:
        x = np.array([1, np.log(row["amplitude"])])
        root = np.sqrt(x @ np.linalg.inv(design.T @ design) @ x)
        k = root * stats.nct.ppf([0.025, 0.975], 13, stats.norm.ppf(probability) / root)
        expected = np.exp(x @ line + k * np.sqrt(squares / 13))
        assert (row["low"], row["high"]) == pytest.approx(expected, rel=1e-5)
