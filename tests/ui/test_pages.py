"""Every page, without a browser."""

import itertools
import json

import numpy as np
import pytest
from driving import enter, opened, upload

import fatiguekit as fk
from fatiguekit.files.source import Upload
from fatiguekit.plots.chart import Line
from fatiguekit.studies.context import files_named
from fatiguekit.studies.explorer.schema import BOUNDS, ExplorerStudy
from fatiguekit.studies.kinds import KINDS
from fatiguekit.studies.report import report_html
from fatiguekit.studies.text import study_data
from fatiguekit.ui.controls import File, Files, Number, Select, Slider, Switch

STUDY_PAGES = [kind.module for name, kind in KINDS.items() if name != "explorer"]


def assert_a_plot_or_a_message(page):
    assert page.error is None or isinstance(page.error, fk.InputError)
    assert "nan" not in " ".join(itertools.chain(*page.result.facts)).lower().split()
    json.loads(page.result.to_json())
    for chart in page.charts.values():
        for axis in (chart.x, chart.y):
            assert axis.limits is None or (
                np.isfinite(axis.limits).all() and axis.limits[0] != axis.limits[1]
            )
    lines = (layer for chart in page.charts.values() for layer in chart.layers.values())
    assert any(
        np.isfinite(layer.columns()["y"]).any() for layer in lines if isinstance(layer, Line)
    )


@pytest.mark.slow
@pytest.mark.parametrize("name", STUDY_PAGES)
def test_the_corners_of_the_sliders(name):
    """Each end of each slider on its own, and then ends drawn at random for all at once."""
    page = opened(name)
    sliders = [c for c in page.controls if c.visible and isinstance(c, Slider)]
    sliders = [slider for slider in sliders if slider.label != "Lives to simulate"]
    random = np.random.default_rng(0)
    assert sliders
    for slider in sliders:
        for entry in (slider.start, slider.end, slider.entry):
            page.edit(slider, entry)
            assert_a_plot_or_a_message(page)
    for _ in range(12):
        slider = sliders[random.integers(len(sliders))]
        page.edit(slider, slider.start if random.random() < 0.5 else slider.end)
        assert_a_plot_or_a_message(page)


@pytest.mark.slow
@pytest.mark.parametrize("name", STUDY_PAGES)
def test_every_choice_and_an_empty_or_absurd_number(name):
    page = opened(name)
    opening = page.result.study
    for control in [c for c in page.controls if c.visible]:
        absurd = ["", "-1", "0", "1e300", "1e-300"]
        tried = {Switch: [True, False], Number: absurd, Slider: absurd}.get(type(control), [])
        for value in list(control.choices) if isinstance(control, Select) else tried:
            page.edit(control, value)
            assert_a_plot_or_a_message(page)
        if page.draft != study_data(opening) or page.error:
            page.open(opening)
    assert (page.error, page.result.study) == (None, opening)


@pytest.mark.slow
@pytest.mark.parametrize("name", STUDY_PAGES)
def test_every_upload_that_a_choice_brings_into_view_reads_its_file(name):
    page, tried = opened(name), set()
    examples = [fk.example(each) for each in page.examples]
    page.run = lambda: None
    for study in examples:
        page.open(study)
        choices = [c for c in page.controls if c.visible and isinstance(c, Select | Switch)]
        for choice in choices:
            for value in list(getattr(choice, "choices", [True, False])):
                page.open(study)
                page.edit(choice, value)
                shown = {c for c in page.controls if c.visible and isinstance(c, File)}
                for control in shown - tried:
                    page.open(study)
                    page.edit(choice, value)
                    page.edit(control, [Upload("mine.csv", b"")])
                    assert "mine.csv" in dict(files_named(page.data())).values(), control.label
                    assert "mine.csv" in page.files.in_use, control.label
                tried |= shown
    assert tried == {c for c in page.controls if type(c) in (File, Files)}


@pytest.mark.slow
def test_the_corners_of_the_explorer():
    bounds = {**BOUNDS, "exponent": (3.0, 20.0)}
    del bounds["risk"]
    for corner in itertools.product(*bounds.values()):
        summary = fk.run_study(ExplorerStudy(**dict(zip(bounds, corner, strict=True)))).summary
        assert all(0 <= p <= 1 for p in summary["failure_probability"].values())
        assert all(0 < life < np.inf for life in summary["allowed_cycles"].values())


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
def test_a_users_text_stays_text_in_the_report(kind):
    markup = "</script><img src=x>"
    data = study_data(fk.example(KINDS[kind].example)) | {"title": markup, "note": markup}
    if kind not in ("explorer", "inspection"):
        data["unit"] = markup
    report = report_html(fk.run_study(fk.make_study(data)))
    assert "<img src=x" not in report
    assert "&lt;/script&gt;&lt;img src=x&gt;" in report


def test_a_bad_number_keeps_the_last_result_until_it_is_mended():
    page, other = opened("assessment"), opened("assessment")
    opening = page.result
    enter(page, "Service", "1,5")
    enter(page, "Members", "9")
    assert "Service: '1,5' is not a number" in str(page.error)
    assert page.result is opening
    enter(page, "Service", "200")
    assert page.result.summary["results"][0]["damage"] == pytest.approx(
        2 * opening.summary["results"][0]["damage"]
    )
    assert (page.error, page.result.study.structure.members) == (None, 9)
    assert other.result is opening
    assert other.draft == other.draft_of(study_data(opening.study))


def test_a_saved_study_asks_for_its_file_and_keeps_its_options():
    page = opened("assessment")
    data = study_data(page.result.study) | {
        "spectrum": None,
        "history": {"file": "logs/a.csv", "column": "b"},
    }
    page.open(fk.make_study(data))
    assert "Upload it" in str(page.error)
    rows = "".join(f"{i},{i % 3},{30 * (i % 2)}\n" for i in range(50))
    upload(page, "Upload a record", {"a.csv": f"time,a,b\n{rows}".encode()})
    assert page.error is None
    assert page.result.summary["load"]["largest_range"] == 30
