import copy
import json

import numpy as np
import pytest
from notices import codes, notice, refused

import fatiguekit as fk
from fatiguekit import risk
from fatiguekit.files.source import Upload
from fatiguekit.publications import jpl
from fatiguekit.studies import example
from fatiguekit.studies.context import Cancelled, Context
from fatiguekit.studies.report import charts, report_html
from fatiguekit.studies.running import run_in
from fatiguekit.studies.text import parse_study, study_data, study_from_data, study_text
from fatiguekit.ui.draft import write_key

RELATED = {"max_stress": [400, 300, 200], "cycles": [1e4, 9e4, 5e5], "ratio": 0.1}
SMALL = {"simulation.lives": 5000, "simulation.sensitivity_lives": 0}


def run(name, changes=None, context=None, **files):
    data = study_data(example(name))
    for key, value in {**SMALL, **(changes or {})}.items():
        write_key(data, key, copy.deepcopy(value))
    uploads = {f"{key}.csv": Upload(f"{key}.csv", text.encode()) for key, text in files.items()}
    return run_in(context or Context(uploads=uploads), study_from_data(data))


def lives_of(result):
    return result.outcome.source.lives.shortest


@pytest.mark.slow
@pytest.mark.parametrize("name", jpl.EXAMPLES.values())
def test_examples(name):
    assert parse_study(study_text(example(name))) == example(name)
    result = run(name, {"simulation.sensitivity_lives": 200, "title": "<i>x</i>"})
    found = json.loads(result.to_json())
    assert {0.001, 0.01, 0.5} <= {row["probability"] for row in found["b_lives"]}
    assert all(row["low"] < row["life"] < row["high"] for row in found["b_lives"])
    assert found["posterior"]["b_life"] > found["prior"]["b_life"]
    report = report_html(result)
    assert "are reconstructions" in report and "<i>x" not in report


def test_the_exchangers_worst_angle_is_the_reports():
    assert abs(run("jpl-exchanger").summary["worst_angle_degrees"] - 85) <= 5


def test_experience_simulates_nothing_and_the_plan_reaches_the_target():
    doing, memory = [], {}
    first = run("jpl-disk", context=Context(memory=memory))
    more = {"experience.survivals": [first.summary["testing_needed"]["b_life"]] * 4}
    again = run("jpl-disk", more, Context(memory=memory, on_progress=lambda *a: doing.append(a)))
    assert doing == [] and lives_of(again) is lives_of(first)
    assert again.summary["posterior"]["b_life"] == pytest.approx(200)


def test_a_simulation_can_be_cancelled():
    context = Context(on_progress=lambda done, _: done and context.cancel.set())
    with pytest.raises(Cancelled):
        run("jpl-disk", {"simulation.lives": 20_000_000}, context)


def test_holding_every_driver_leaves_a_weibull_of_the_materials_shape():
    held = ["speed", "kd_accuracy", "kt_accuracy", "coolant_shift"]
    result = run("jpl-disk", {"simulation.held": held, "material.variation": "intrinsic"})
    slope = risk.tail_slope(lives_of(result), between=(0.01, 0.9))
    assert result.summary["prior"]["beta"] == pytest.approx(slope, rel=0.05)


@pytest.mark.slow
def test_with_regions_beta_comes_from_the_one_in_use():
    regions = [{"up_to_cycles": 1e7}, {"exponent": 9}]
    result = run("jpl-duct", {"material.regions": regions})
    shape = result.summary["material"]["strength_shape"]
    assert result.summary["prior"]["beta"] == pytest.approx(shape / 9, rel=0.15)


@pytest.mark.slow
@pytest.mark.parametrize(("kind", "share"), [("maximum", 1), ("amplitude", 0.475), ("range", 0.95)])
def test_tests_from_a_file_in_another_unit(kind, share):
    typed = example("jpl-duct").material
    rows = (f"{s * share / 1000},{n}" for s, n in zip(typed.max_stress, typed.cycles, strict=True))
    changes = {"material.max_stress": None, "material.cycles": None, "material.file": "sn.csv"}
    text = "\n".join(["Stress (ksi),Cycles", *rows])
    found = run("jpl-duct", {**changes, "material.stress_is": kind}, sn=text)
    np.testing.assert_allclose(lives_of(found), lives_of(run("jpl-duct")), rtol=1e-6)
    with refused("missing-key", "material.stress_is"):
        run("jpl-duct", changes, sn=text)


@pytest.mark.slow
def test_generated_histories_equal_the_same_ones_in_files():
    """A clipped history at 40 samples a cycle is counted as it stands."""
    sampling = {"sample_rate_hz": 80_000, "samples": 400}
    band = risk.narrow_band_histories(
        1306, damping=0.03, seed=np.random.default_rng([0, 1]), **sampling
    )[0]
    sine = risk.sine_history(2000, phase_degrees=-13, **sampling)
    rows = (f"{t},{a},{b}" for t, a, b in zip(band.time_s, band.values, sine.values, strict=True))
    static, random = {"kind": "static", "axial": 8000}, {"kind": "random", "moment_z": 600}
    wave = {"kind": "sine", "axial": 80}
    made = [
        static,
        {**random, "frequency_hz": 1306, "load_set": 1},
        {**wave, "frequency_hz": 2000, "phase_degrees": -13},
    ]
    read = [
        static,
        {**random, "file": "h.csv", "column": "a"},
        {**wave, "file": "h.csv", "column": "b"},
    ]
    settings = {
        f"duct.{key}": value for key, value in {**sampling, "damping": 0.03, "clip": 9}.items()
    }
    generated = run("jpl-duct", {"duct.loads": made, "duct.period_s": None, **settings})
    from_file = run(
        "jpl-duct",
        {"duct.loads": read, "duct.period_s": None},
        h="\n".join(["Time (s),a,b", *rows]),
    )
    np.testing.assert_allclose(lives_of(from_file), lives_of(generated), rtol=1e-6)


def test_a_table_of_the_shortest_lives():
    lives = jpl.TAIL.b_life(np.arange(1, 201) / 20_000).tolist()
    table = {"component": "table", "life_unit": "s", "lives": {"values": lives, "total": 20_000}}
    study = study_from_data({"format": 1, "kind": "risk", "tail": {"beta": jpl.TAIL.beta}, **table})
    result = run_in(Context(), study)
    assert result.summary["prior"]["alpha"] == pytest.approx(jpl.TAIL.alpha, rel=1e-5)
    assert [row["life"] for row in result.summary["b_lives"]] == [lives[19], lives[99], lives[199]]
    assert codes(result) == ["too-few-lives"] and "0.1, 0.5." in result.warnings[0]
    assert notice(result, "too-few-lives").key == "probabilities"
    assert list(charts(result)) == ["lives", "tail", "update"]


def test_a_fit_that_promises_more_than_the_lives_is_flagged():
    result = run(
        "jpl-disk", {"simulation.lives": 200_000, "tail.beta": 6, "target.probability": 1e-4}
    )
    (found,) = [each for each in result.outcome.tail_notices if each.code == "unconservative-tail"]
    assert any(found.text in assumption for assumption in result.assumptions)
    assert found.code not in codes(result)


def test_no_more_testing_is_needed_only_as_computed_beside_a_warning():
    sound, in_doubt = (run(name, {"target.life": 10}) for name in ("own-part", "jpl-disk"))
    assert (sound.verdict.status, in_doubt.verdict.status) == ("met", "undecided")
    assert sound.facts[-1].remark.endswith(", is met")
    assert in_doubt.facts[-1].remark.endswith(", is reached only as computed")


def test_the_disk_by_bayes_rule_beside_the_published_method():
    """Rejection sampling of two million designs gives 106."""
    found = fk.run_study(example("jpl-disk")).summary
    for summary, lives in ((found, (106, 50, 1016)), (found["fitted_tail"], (169, 147, 223))):
        after, test = summary["posterior"], summary["testing_needed"]["b_life"]
        assert (after["b_life"], after["assured_life"], test) == pytest.approx(lives, rel=0.015)
    assert found["updated_by"] == "bayes"


def test_without_scatter_the_fitted_tail_serves_and_says_so():
    result = run("jpl-disk", {"material.variation": "none", "tail.beta": 2.6})
    assert result.summary["updated_by"] == "fitted-tail"
    assert result.summary["posterior"] == result.summary["fitted_tail"]["posterior"]
    assert "by the fitted tail" in result.facts[3].remark


def test_the_strain_form_is_the_librarys():
    tests = jpl.STRAIN_TESTS
    material = {
        "total_strain": tests.total.tolist(),
        "plastic_strain": tests.plastic.tolist(),
        "tensile_strain": tests.tensile.tolist(),
        "cycles": tests.cycles.tolist(),
        "elastic": {"exponent": [6.5, 8]},
    }
    part = {"drivers": {"e": 1.5}, "stress": {"amplitude": ["e"]}, "simulation.per_part": []}
    result = run("own-part", {"unit": "%", "material": material, "experience": {}, **part})
    fitted = risk.fit_strain_material(tests, elastic=risk.Region(exponent=(6.5, 8)))
    expected = risk.simulate(lambda e: e, {"e": 1.5}, fitted, lives=5000, seed=1)
    np.testing.assert_allclose(lives_of(result), expected.ordered)
    assert charts(result)["material"].y.label == "Total strain (%)"


@pytest.mark.parametrize(
    ("changes", "code", "key", "says"),
    [
        ({"stress.mean": ["stedy"]}, "unknown-choice", "stress.mean", "'stedy'"),
        ({"stress.mean": []}, "conflicting-keys", "stress.amplitude", "'steady'"),
        ({"material.ultimate_strength": None}, "missing-key", "material.ultimate_strength", ""),
        (
            {"stress.usage": [], "stress.usage_concentration": 5},
            "conflicting-keys",
            "stress.usage_concentration",
            "",
        ),
        ({"material.tensile_strain": [4]}, "conflicting-keys", "material.tensile_strain", ""),
        ({"material.variation": "none"}, "conflicting-keys", "material.fit_uncertainty", ""),
        ({"simulation.per_part": ["mount"]}, "unknown-choice", "simulation.per_part", "'mount'"),
        ({"simulation.inner": 3}, "conflicting-keys", "simulation.lives", ""),
        (
            {"material.related": [RELATED]},
            "missing-key",
            "material.related.0.yield_strength",
            "set 1",
        ),
    ],
)
def test_refusals_of_an_own_part(changes, code, key, says):
    with refused(code, key, says):
        run("own-part", changes)


LONG = {"duct.sample_rate_hz": 1e4, "duct.samples": 10**6, "duct.period_s": None}
SINE = {"kind": "sine", "axial": 1, "frequency_hz": 10}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("changes", "code", "key", "says"),
    [
        ({"simulation.lives": 10**9}, "over-limit", "simulation.lives", ""),
        ({"simulation.sensitivity_lives": 10**7}, "over-limit", "simulation.sensitivity_lives", ""),
        ({**LONG, "duct.loads": [SINE], "simulation.lives": 10**6}, "over-limit", "", "Lives ×"),
        ({**LONG, "duct.loads": [SINE] * 200}, "over-limit", "duct.loads.30", "all loads"),
        ({"duct.samples": 10**9}, "out-of-range", "duct.samples", ""),
        (
            {"duct.loads": [{"kind": "sine", "file": "../loads.csv"}]},
            "missing-file",
            "duct.loads.0.file",
            "Upload it",
        ),
        ({"scheduler": "anywhere"}, "unknown-key", "scheduler", ""),
        ({"drivers.modulus": "1 + 1"}, "wrong-type", "drivers.modulus", ""),
        ({"drivers.sine_load.cv": -1}, "out-of-range", None, "drivers.sine_load: .*cv must"),
        ({"drivers.sine_load.sd": 1}, "conflicting-keys", None, "sine_load: .*k, cv and gauge"),
        ({"drivers.sine_load.guage": 1}, "unknown-key", None, "Did you mean 'gauge'"),
        ({"drivers.thicknes": 1}, "unknown-choice", "drivers", "Did you mean 'thickness'"),
        ({"simulation.held": ["weld"]}, "unknown-choice", "simulation.held", "'weld'"),
        ({"duct.loads": [SINE]}, "missing-key", "duct.sample_rate_hz", ""),
        ({"duct.loads": [{**SINE, "kind": "random"}]}, "missing-key", "duct.loads.0.load_set", ""),
        ({"component": "disk"}, "conflicting-keys", "duct", ""),
        ({"material.variation": "none"}, "conflicting-keys", "tail.beta", ""),
    ],
)
def test_refusals(changes, code, key, says):
    with refused(code, key, says):
        run("jpl-duct", changes)
