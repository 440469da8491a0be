"""What must hold of any B-life study. All data are synthetic, but for JPL's examples."""

import copy
import runpy

import every_key
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from notices import codes, notice, refused

import fatiguekit as fk
from fatiguekit.publications import jpl
from fatiguekit.studies.text import study_data
from fatiguekit.ui.draft import write_key

SMALL = {"simulation.lives": 2000, "simulation.sensitivity_lives": 0}
SHARED = {"simulation.per_part": []}
STRAIN = {
    "unit": "%",
    "material": {
        "total_strain": jpl.STRAIN_TESTS.total.tolist(),
        "cycles": jpl.STRAIN_TESTS.cycles.tolist(),
        "plastic_strain": jpl.STRAIN_TESTS.plastic.tolist(),
        "tensile_strain": [4.17],
        "fit_uncertainty": True,
    },
    "drivers": {"strain": {"distribution": "uniform", "low": 1.1, "high": 1.4}},
    "stress": {"amplitude": ["strain"]},
    "experience": {"survivals": [300]},
    "target": {"probability": 0.01, "life": 250},
    **SHARED,
}
GENERATED = {
    "duct.period_s": None,
    "duct.sample_rate_hz": 4000,
    "duct.samples": 20,
    "duct.damping": 0.05,
    "duct.loads": [
        {"kind": "random", "moment_y": 3000, "frequency_hz": 200, "load_set": 1},
        {"kind": "sine", "moment_y": 8000, "frequency_hz": 400},
    ],
    "experience": {},
    "simulation.lives": 500,
}
TABLE = {
    "format": 1,
    "kind": "risk",
    "component": "table",
    "life_unit": "h",
    "lives": {"values": np.sort(np.random.default_rng(1).lognormal(8, 1, 2000)).tolist()},
    "tail": {"beta": 6},
    "experience": {"survivals": [200]},
}


def data_of(name, changes=None):
    data = study_data(fk.example(name))
    for key, value in (SMALL | (changes or {})).items():
        write_key(data, key, copy.deepcopy(value))
    return data


def run(name, changes=None, files=None):
    return every_key.run(data_of(name, changes), files)


def answers(result):
    summary = result.summary
    stages = (summary[s][k] for s in ("prior", "posterior") for k in ("b_life", "assured_life"))
    return np.array([*(row["life"] for row in summary["b_lives"]), *stages])


LABELS = {
    "unit": "It names the unit of the typed stresses. Only a file is converted to it.",
    "life_unit": "It names the unit of the typed lives.",
    "stress.usage[].name": "It tells the conditions apart.",
}
VALUES = {
    "simulation.lives": 3000,
    "simulation.inner": 2,
    "simulation.sensitivity_lives": 100,
    "probabilities": [0.2],
    "duct.gate_range": 3e4,
    "duct.offset_table": [[1, 2], [300, 2]],
    "material.region": 2,
    "lives.values": TABLE["lives"]["values"][1:],
}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("data", "values"),
    [
        (data_of("jpl-disk"), {"simulation.held": ["kt"], "simulation.per_part": ["speed"]}),
        (
            data_of("jpl-duct"),
            {"material.yield_strength": 1e5, "duct.loads[].shear_y": 9e3, "duct.loads[].torque": 0},
        ),
        (data_of("jpl-duct", GENERATED), {"material.yield_strength": 1e5}),
        (
            data_of("own-part", SHARED),
            {"material.yield_strength": 350, "stress.usage_concentration": 5},
        ),
        (data_of("own-part", STRAIN), {}),
        (TABLE, {}),
    ],
    ids=["disk", "typed duct", "generated duct", "own part", "strain", "table"],
)
def test_every_key_counts(data, values):
    assert every_key.ignored_keys(data, VALUES | values, LABELS) == []


def test_the_synthetic_example_runs_without_a_warning():
    assert fk.run_study(fk.example("own-part")).warnings == []


def test_other_units_give_the_same_lives():
    material = fk.example("own-part").material
    changes = {
        "unit": "kPa",
        "material.max_stress": [1000 * each for each in material.max_stress],
        "material.yield_strength": 700e3,
        "material.ultimate_strength": 900e3,
        "drivers.bending": 160e3,
        "drivers.steady": 40e3,
    }
    np.testing.assert_allclose(answers(run("own-part", changes)), answers(run("own-part")), 1e-6)


@pytest.mark.slow
@pytest.mark.parametrize(
    "changes",
    [
        {"drivers.bending": 80, "drivers.two": 2, "stress.amplitude": None},
        {"stress.usage": [{"share": s, "amplitude": a} for s, a in ((9, 0.8), (9, 0.8), (2, 1.1))]},
        {"experience": {"survivals": [3e5] * 3}},
        {"stress.usage_concentration": 1e9},
        {"material.regions": [{"up_to_cycles": 1e30}, {"exponent": 30}], "simulation.seed": 2},
    ],
    ids=["a factor split", "a condition halved", "a test as survivals", "steady usage", "far knee"],
)
def test_the_same_part_said_another_way(changes):
    base = {"simulation.lives": 100_000, "probabilities": [0.1]} | SHARED
    if "drivers.two" in changes:
        changes = changes | {"stress.amplitude": [*fk.example("own-part").stress.amplitude, "two"]}
    drawn_anew = "simulation.seed" in changes or "stress.usage_concentration" in changes
    found, expected = (answers(run("own-part", base | each)) for each in (changes, {}))
    np.testing.assert_allclose(found, expected, rtol=0.03 if drawn_anew else 1e-6)


def test_a_sine_typed_or_generated_at_any_rate():
    """A moment of 8,000 at 1 kHz. Four samples a cycle at 45° all miss the peaks."""
    static = fk.example("jpl-duct").duct.loads[0].model_dump(exclude_none=True)
    sine = {"kind": "sine", "moment_y": 8000}
    typed = {"duct.period_s": 0.001, "duct.loads": [static, sine | {"values": [1, -1]}]}
    generated = {
        "duct.period_s": None,
        "duct.sample_rate_hz": 4000,
        "duct.samples": 40,
        "duct.loads": [static, sine | {"frequency_hz": 1000, "phase_degrees": 45}],
    }
    found, expected = (run("jpl-duct", each | {"experience": {}}) for each in (generated, typed))
    np.testing.assert_allclose(answers(found)[1:], answers(expected)[1:], rtol=0.02)


def test_a_table_of_lives_in_hours_or_in_minutes():
    rows = "\n".join(str(60 * life) for life in TABLE["lives"]["values"])
    data = TABLE | {"lives": {"file": "a.csv"}}
    found = every_key.run(data, {"a.csv": f"Life (min)\n{rows}"})
    np.testing.assert_allclose(answers(found), answers(every_key.run(TABLE)), rtol=1e-6)
    other = every_key.run(data | {"life_unit": "cycles"}, {"a.csv": f"Life (min)\n{rows}"})
    assert notice(other, "unit-mismatch").key == "life_unit"
    assert "is in min" in notice(other, "unit-mismatch").text


def test_the_disks_stress_is_converted_as_its_tests_are():
    strengths = {"material.yield_strength": 3e5, "material.ultimate_strength": 3e6}
    found, plain = run("jpl-disk", {"material.ratio": 0.05, **strengths}), run("jpl-disk")
    np.testing.assert_allclose(answers(found), answers(plain), rtol=0.06)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "key", "value"),
    [
        ("own-part", "drivers.bending", 160),
        ("own-part", "drivers.steady", 40),
        ("jpl-disk", "drivers.mechanical_stress", 159_807),
        ("jpl-duct", "drivers.sine_load", 10),
    ],
)
@settings(max_examples=8, deadline=None, derandomize=True)
@given(low=st.floats(0.5, 4), step=st.floats(1.05, 3))
def test_more_load_never_gives_more_life(name, key, value, low, step):
    """Before experience: a part that survives a higher load is rightly taken to be stronger."""
    fixed = {"experience": {}, "target.life": None, **SHARED}
    less, more = (answers(run(name, fixed | {key: value * k})) for k in (low, low * step))
    assert np.all(more <= less)


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("jpl-duct", {"drivers.inner_pressure": 40_000}),
        ("jpl-exchanger", {"drivers.inner_pressure": 40_000}),
        ("jpl-disk", {"material.ultimate_strength": 2e5, "drivers.mechanical_stress": 6e5}),
        ("own-part", {"drivers.steady": 600}),
    ],
)
def test_a_part_past_its_static_strength_has_no_life(name, changes):
    result = run(name, changes)
    assert not answers(result).any()
    assert "life of zero" in notice(result, "above-static-strength").text
    assert result.summary["fitted_tail"] is None


@pytest.mark.parametrize(
    ("name", "changes", "code"),
    [
        ("jpl-disk", {"drivers.kt": 3}, "specimen-kt"),
        ("jpl-disk", {}, "fit-taken-as-exact"),
        ("own-part", {"drivers.bending": 50}, "extrapolated-curve"),
        ("jpl-duct", GENERATED, "short-record"),
    ],
)
def test_what_is_outside_the_methods_range_is_said(name, changes, code):
    assert code in codes(run(name, changes))


def test_a_b_life_under_one_cycle_is_no_life():
    notices = run("jpl-disk", {"drivers.mechanical_stress": 6e5}).notices
    assert any(each.code == "under-one-cycle" and "The B-life" in each.text for each in notices)


def test_an_elbow_whose_section_yields_is_warned_of():
    notices = run("jpl-duct", {"drivers.inner_pressure": 10_500}).notices
    assert any(n.code == "above-static-strength" and "yield strength" in n.text for n in notices)


def test_few_outer_draws_concern_the_inner_loop():
    result = run("own-part", {"simulation.inner": 1000})
    assert notice(result, "few-outer-draws").key == "simulation.inner"


def test_a_refused_strain_concerns_its_own_key():
    related = {key: STRAIN["material"][key] for key in ("total_strain", "cycles")}
    material = STRAIN["material"] | {"related": [related | {"plastic_strain": [9]}]}
    with refused("out-of-range", "material.related.0.plastic_strain"):
        run("own-part", STRAIN | {"material": material})


def test_a_historys_unit_and_its_shortness_are_said():
    rows = (f"{t / 100},{v}" for t, v in enumerate(np.random.default_rng(1).normal(size=60)))
    changes = {"duct.period_s": None, "duct.loads": [{"kind": "random", "axial": 1, "file": "h"}]}
    result = run("jpl-duct", changes, {"h": "\n".join(["Time (s),Force (kN)", *rows])})
    unit, short = notice(result, "unit-mismatch"), notice(result, "short-record")
    assert (unit.file, unit.key) == (short.file, short.key) == ("h", "duct.loads.0")
    assert "h is in kN" in unit.text and short.text.startswith("h: ")
    assert "history of load 1" in result.tables[0].title


@pytest.mark.slow
def test_a_stated_risk_is_the_real_one(root):
    stories = runpy.run_path(str(root / "benchmarks" / "real_risk" / "risk.py"))["rows"](0.15)
    assert len(stories) == 9
    assert [row for row in stories if abs(row[2] - row[1]) > 4 * row[3]] == []


@pytest.mark.parametrize(
    ("name", "changes", "code", "key", "says"),
    [
        (
            "own-part",
            {"stress.usage": [{"share": 0.5}, {"share": 0.1}]},
            "shares-rescaled",
            "stress.usage",
            "0.6",
        ),
        ("own-part", {"drivers.bending": 0}, "no-damage", "", ""),
        ("jpl-duct", {"duct.gate_range": 1e5}, "no-damage", "duct.gate_range", ""),
    ],
)
def test_what_removes_damage_is_said(name, changes, code, key, says):
    found = notice(run(name, changes), code)
    assert found.key == key and says in found.text and found.may_hide_risk


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "changes", "key"),
    [
        ("own-part", {"simulation.held": ["bending"]}, "simulation.held"),
        ("own-part", {"material.runout_mark": "R"}, "material.runout_mark"),
        ("jpl-duct", {"drivers.weld_k_inner": 2, "duct.wall": "outer"}, "drivers"),
    ],
)
def test_an_unused_key_hides_no_risk(name, changes, key):
    found = notice(run(name, changes), "unused-key")
    assert (found.key, found.may_hide_risk) == (key, False)


def test_a_driver_with_a_shared_range_cannot_be_each_parts_own():
    driver = {"distribution": "normal", "mean": [0.8, 1.2], "sd": 0.05}
    with refused("conflicting-keys", "simulation.per_part", "'analysis'"):
        run("own-part", {"drivers.analysis": driver, "simulation.per_part": ["analysis"]})


@pytest.mark.slow
@pytest.mark.parametrize(
    ("heading", "second", "stress_is"),
    [
        ("Stress (MPa),Stress ratio", lambda s: 0.1, "maximum"),
        ("Max stress (MPa),Min stress (MPa)", lambda s: s / 10, "maximum"),
        ("Amplitude (MPa),Mean (MPa)", lambda s: s * 11 / 9, "amplitude"),
    ],
)
def test_a_files_stress_ratio_is_held_against_the_studys(heading, second, stress_is):
    tests = zip([300, 300, 250, 250, 200, 200], [2e4, 3e4, 8e4, 1e5, 4e5, 6e5], strict=True)
    files = {"t": "\n".join([f"{heading},Cycles", *(f"{s},{second(s)},{n}" for s, n in tests)])}
    changes = {"material.max_stress": None, "material.cycles": None, "material.file": "t"}
    changes["material.stress_is"] = stress_is
    assert notice(run("own-part", changes, files), "other-stress-ratio").key == "material.ratio"
    assert "other-stress-ratio" not in codes(
        run("own-part", changes | {"material.ratio": 0.1}, files)
    )
