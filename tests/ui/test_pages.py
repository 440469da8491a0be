"""Every page, without a browser."""

import itertools
import json
import runpy

import numpy as np
import pytest

import fatiguekit as fk
from fatiguekit.files.source import Upload
from fatiguekit.plots.chart import Line
from fatiguekit.plots.report import report_html
from fatiguekit.studies.explorer.keys import BOUNDS, ExplorerStudy
from fatiguekit.studies.kinds import KINDS
from fatiguekit.studies.text import study_data
from fatiguekit.ui.controls import Choice, Number, Switch

STUDY_PAGES = [kind.module for name, kind in KINDS.items() if name != "explorer"]


@pytest.fixture
def open_page(root):
    return lambda name: runpy.run_path(str(root / "apps" / f"{name}.py"))["page"]


def on_show(page, label=""):
    shown = (c.widget for c in page.controls if c.view.visible)
    return [widget for widget in shown if getattr(widget, "label", "").startswith(label)]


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


@pytest.mark.parametrize("name", STUDY_PAGES)
def test_the_corners_of_the_sliders(open_page, name):
    """Each end of each slider on its own, and then ends drawn at random for all at once."""
    page = open_page(name)
    sliders = [w for w in on_show(page) if hasattr(w, "start") and w.label != "Lives to simulate"]
    opening, random = [slider.value for slider in sliders], np.random.default_rng(0)
    assert sliders
    for slider, value in zip(sliders, opening, strict=True):
        for position in (slider.start, slider.end, value):
            slider.value = position
            assert_a_plot_or_a_message(page)
    for _ in range(12):
        slider = sliders[random.integers(len(sliders))]
        slider.value = (
            slider.start if slider.value == slider.end or random.random() < 0.5 else slider.end
        )
        assert_a_plot_or_a_message(page)


@pytest.mark.parametrize("name", STUDY_PAGES)
def test_every_choice_and_an_empty_or_absurd_number(open_page, name):
    page = open_page(name)
    opening = page.result.study
    for control in [c for c in page.controls if c.view.visible]:
        tried = {Switch: [True, False], Number: ["", "-1", "1e300", "1e-300"]}.get(
            type(control), []
        )
        for value in list(control.choices) if isinstance(control, Choice) else tried:
            control.widget.value = value
            assert_a_plot_or_a_message(page)
        if page.draft != study_data(opening) or page.error:
            page.open(opening)
    assert (page.error, page.result.study) == (None, opening)


def test_the_corners_of_the_explorer():
    bounds = {**BOUNDS, "exponent": (3.0, 20.0)}
    del bounds["risk"]
    for corner in itertools.product(*bounds.values()):
        summary = fk.run_study(ExplorerStudy(**dict(zip(bounds, corner, strict=True)))).summary
        assert all(0 <= p <= 1 for p in summary["failure_probability"].values())
        assert all(0 < life < np.inf for life in summary["allowed_cycles"].values())


@pytest.mark.parametrize("kind", KINDS)
def test_a_users_text_stays_text_in_the_report(kind):
    markup = "</script><img src=x>"
    data = study_data(fk.example(KINDS[kind].example)) | {"title": markup, "note": markup}
    if kind not in ("explorer", "inspection"):
        data["unit"] = markup
    report = report_html(fk.run_study(fk.make_study(data)))
    assert "<img src=x" not in report
    assert "&lt;/script&gt;&lt;img src=x&gt;" in report


def test_a_bad_number_keeps_the_last_result_until_it_is_mended(open_page):
    page, other = open_page("assessment"), open_page("assessment")
    opening = page.result
    (service,), (members,) = on_show(page, "Service"), on_show(page, "Members")
    service.value, members.value = "1,5", "9"
    assert "Service: '1,5' is not a number" in str(page.error)
    assert page.result is opening
    service.value = "200"
    assert page.result.summary["results"][0]["damage"] == pytest.approx(
        2 * opening.summary["results"][0]["damage"]
    )
    assert (page.error, page.result.study.structure.members) == (None, 9)
    assert other.result is opening
    assert other.draft == other.draft_of(opening.study)


def test_a_saved_study_asks_for_its_file_and_keeps_its_options(open_page):
    page = open_page("assessment")
    data = study_data(page.result.study) | {
        "spectrum": None,
        "history": {"file": "logs/a.csv", "column": "b"},
    }
    page.open(fk.make_study(data))
    assert "Upload it" in str(page.error)
    rows = "".join(f"{i},{i % 3},{30 * (i % 2)}\n" for i in range(50))
    file = Upload("a.csv", f"time,a,b\n{rows}".encode())
    on_show(page, "Upload a record")[0].param.update(filename=file.name, value=file.content)
    assert page.error is None
    assert page.result.summary["load"]["largest_range"] == 30


def test_an_uploaded_spectrum_does_not_pass_through_the_examples_resonance(open_page):
    page = open_page("assessment")
    on_show(page, "Upload a spectrum")[0].param.update(
        filename="g.csv", value=b"f,psd\n20,5\n100,5"
    )
    assert page.result.summary["load"]["rms"] == pytest.approx(20)
