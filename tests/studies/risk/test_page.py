"""The B-life page without a browser: its charts, and every control's ends."""

import driving
import numpy as np
import pytest
from driving import enter, field, upload

from fatiguekit.plots.chart import Line
from fatiguekit.plots.theme import FAMILY_STYLE
from fatiguekit.studies import example
from fatiguekit.studies.text import study_data, study_from_data
from fatiguekit.ui import controls
from fatiguekit.ui.parts import Fold


@pytest.fixture(scope="module")
def built():
    return driving.opened("risk")


def opened(page, name="jpl-disk"):
    data = study_data(example(name))
    data["simulation"].update(lives=4000, sensitivity_lives=100)
    page.open(study_from_data(data))
    return page


def assert_drawable(page):
    for chart in page.charts.values():
        for axis in (chart.x, chart.y):
            assert np.all(np.isfinite(axis.limits)) and axis.limits[0] < axis.limits[1], chart.title
    for chart, layer in (("lives", "lives"), ("update", "posterior")):
        assert np.isfinite(page.charts[chart].layers[layer].columns()["x"]).any()


@pytest.mark.slow
def test_the_charts_show_the_numbers(built):
    page = opened(built)
    summary, layers = page.result.summary, page.charts["update"].layers
    for stage in ("prior", "posterior"):
        at = np.interp(np.log(0.001), np.log(layers[stage].y), np.log(layers[stage].x))
        assert np.exp(at) == pytest.approx(summary[stage]["b_life"], rel=1e-3)
    ranked = [row["driver"].replace("_", " ") for row in summary["sensitivity"][1:]]
    assert list(page.charts["sensitivity"].y.ticks.values()) == ranked
    reserved = {style.color for style in FAMILY_STYLE.values()}
    lines = [(k, v) for chart in page.charts.values() for k, v in chart.layers.items()]
    assert {k for k, v in lines if isinstance(v, Line) and v.style.color in reserved} == {"assured"}


@pytest.mark.slow
@pytest.mark.parametrize("name", ["jpl-disk", "jpl-exchanger"])
def test_every_slider_end_gives_plots(built, name):
    page = opened(built, name)
    sliders = [c for c in page.controls if isinstance(c, controls.Slider) and c.visible]
    assert len(sliders) >= 8
    for end in ("start", "end"):
        for slider in sliders:
            if (slider.label, end) != ("Lives to simulate", "end"):
                page.edit(slider, getattr(slider, end))
                assert page.error is None, slider.label
                assert_drawable(page)


@pytest.mark.slow
def test_typed_controls(built):
    page = opened(built)
    before = page.result.summary["posterior"]
    enter(page, "Failures", "150, 320")
    assert page.result.summary["posterior"]["alpha"] == pytest.approx(before["alpha"] + 2)
    enter(page, "Known range of β", "7 to 10")
    assert page.result.summary["material"]["regions"][0]["median_exponent"] == 8.5
    enter(page, "Fix a driver", "kd accuracy")
    assert "kd_accuracy" not in [row["driver"] for row in page.result.summary["sensitivity"]]
    editor = field(page, "Drivers")
    editor.binding.write(copied := {"drivers": page.draft["drivers"]}, editor.value())
    assert copied["drivers"] == page.draft["drivers"]
    page.edit(editor, [[*row[:2], "2.5"] if row[0] == "kt" else row for row in editor.entry])
    assert page.result.study.drivers["kt"] == 2.5
    enter(page, "Failures", "1,500")
    assert "'1,500' is not a number" in page.error_text()


def test_uploaded_lives_replace_the_simulation(built):
    page = opened(built)
    lives = np.random.default_rng(1).lognormal(8, 1, 3000)
    upload(page, "Upload lives", {"mine.csv": ("\n".join(["Life", *map(str, lives)])).encode()})
    assert page.error is None and list(page.charts) == ["lives", "tail", "update"]
    assert page.result.summary["b_lives"][0]["life"] == pytest.approx(np.sort(lives)[2])
    assert_drawable(page)


@pytest.mark.slow
def test_an_own_part_is_entered_with_controls(built):
    page = opened(built)
    enter(page, "The part", "Your own part")
    assert page.error is None and page.result.study == example("own-part")
    table = field(page, "Factors of the stress")
    table.binding.write(draft := study_data(page.result.study), table.value())
    assert study_from_data(draft) == example("own-part")
    page.edit(
        table,
        [
            ["Nominal", "Amplitude", "fixed", "150", "", "", "", "yes"],
            ["Kt", "both", "log-normal", "2", "0.05", "", "", "no"],
            ["Preload", "mean", "normal", "-30", "0.1", "", "", ""],
        ],
    )
    study = page.result.study
    assert (study.stress.amplitude, study.stress.mean) == (["Nominal", "Kt"], ["Kt", "Preload"])
    assert (study.simulation.per_part, study.drivers["Preload"].sd) == (["Kt"], 3)
    enter(page, "Usage concentration", "20")
    assert page.result.study.stress.usage_concentration == 20
    enter(page, "Usage", [])
    enter(page, "S-N tests", [["400", "2e4"], ["350", "9e4"], ["300", "2e5"]] * 2)
    assert page.error is None and page.result.summary["material"]["regions"][0]["tests"] == 6
    assert_drawable(page)
    page.edit(table, [["Nominal", "amplitude", "uniform", "150", "", "", "", ""]])
    assert page.error.code == "bad-cell" and "row 1: " in str(page.error)
    assert "Low and High" in str(page.error)


def test_uploaded_tests_begin_a_new_study(built):
    page = opened(built)
    text = "Stress (psi),Cycles\n160000,700\n150000,1900\n130000,4000\n110000,30000"
    upload(page, "Upload S-N tests", {"mine.csv": (text).encode()})
    study = page.result.study
    assert study.material.fit_uncertainty and study.material.file == "mine.csv"
    assert (study.experience.test_units, study.target.life) == (0, None)


@pytest.mark.slow
def test_a_part_that_bursts_is_still_drawn(built):
    page = opened(built, "jpl-duct")
    page.draft["drivers"]["inner_pressure"] = 40_000
    page.run()
    assert page.error is None and page.result.facts[0].value == "0 s"
    assert all(np.isfinite(c.x.limits + c.y.limits).all() for c in page.charts.values())


@pytest.mark.slow
def test_a_stress_ratio_is_one_number_or_one_for_each_test(built):
    page = opened(built, "own-part")
    for entry, ratio in (("0.1", 0.1), ("0.1 0.2 " * 6, [0.1, 0.2] * 6), ("", -1)):
        enter(page, "Stress ratio R", entry)
        assert (page.error, page.result.study.material.ratio) == (None, ratio)


@pytest.mark.slow
def test_a_question_about_a_loads_file_is_answered_on_the_page(built):
    page = opened(built, "jpl-duct")
    page.draft["duct"] |= {"loads": [{"kind": "sine", "axial": 9, "file": "a.csv"}]}
    page.change(lambda draft: draft["duct"].pop("period_s"))
    rows = b"".join(b"%d,%d,%d\n" % (i, i % 2, 2000 * (i % 3)) for i in range(60))
    upload(page, "Upload the loads' histories", {"a.csv": b"Time (s),A,B\n" + rows})
    assert page.error_text().endswith("Choose one under “Column”.")
    enter(page, "Column", "B")
    assert (page.error, page.result.study.duct.loads[0].column) == (None, "B")
    assert field(page, "Column").entry == "B"


def test_every_key_has_its_place_in_a_form(built):
    (more,) = [p for p in built.parts if isinstance(p, Fold) and p.title == "More settings"]
    assert [part.key for part in more.walk() if isinstance(part, controls.Control)] == []
