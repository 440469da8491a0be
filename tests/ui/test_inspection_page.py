"""The two pages, driven through their widgets with no browser."""

import pytest
from driving import enter, field, opened

from fatiguekit.files.source import Upload
from fatiguekit.studies.text import make_study


def test_the_interval_slider_follows_the_target_without_fixing_it():
    page = opened("inspection")
    enter(page, "Target", "1e-3")
    interval = page.result.summary["interval"]
    assert float(field(page, "Interval").entry) == pytest.approx(interval // 100 * 100)
    assert page.result.study.interval is None

    enter(page, "Interval", "1000")
    assert (page.result.study.interval, field(page, "Find the interval").entry) == (1000, False)
    enter(page, "Find the interval", True)
    assert page.result.summary["interval"] == interval

    enter(page, "Detectable size", "0")
    assert page.error_text() == "“Detectable size” must be above zero."
    enter(page, "Detectable size", "1")
    assert (page.result.study.detection.a50, page.result.study.detection.a90) == (0.5, 1)


def test_an_uneven_schedule_opens_and_yields_to_the_slider():
    page = opened("inspection")
    page.open(make_study(page.draft | {"times": [3e4], "time_unit": "flights"}))
    assert (page.error, page.result.summary["inspections"]) == (None, 1)
    assert field(page, "Interval").entry == ""
    enter(page, "Interval", "1e4")
    assert (page.result.study.times, page.result.summary["inspections"]) == (None, 5)
    enter(page, "Inspection times", "2e4 5e4")
    assert (page.error, page.result.study.interval, page.result.study.times) == (
        None,
        None,
        [2e4, 5e4],
    )


def test_measured_paths_replace_the_typed_law_and_give_it_back():
    page = opened("inspection")
    before = page.result.summary
    enter(page, "Paris' law is", "Fitted to measured paths")
    enter(page, "Stress range of the tests", "100")
    assert page.error.code == "missing-file"
    page.files.in_use["a"] = Upload(
        "a", b"Cycles,Size (mm)\n0,9\n25000,11.22\n50000,14.4\n100000,26.6\n"
    )
    page.draft["paths"]["file"] = "a"
    page.run()
    assert page.result.summary["fit"]["exponent"] == pytest.approx(3, abs=0.1)
    assert "fit" in page.rendered
    enter(page, "Paris' law is", "Typed")
    assert page.result.summary == before


@pytest.mark.parametrize("name", ["theories", "inspection"])
def test_each_source_of_load_runs_or_asks_for_its_file(name):
    page = opened(name)
    before = page.result.summary
    enter(page, "The load is", "A random test programme")
    assert (page.error, page.result.warnings) == (None, [])
    assert page.result.summary != before
    enter(page, "The load is", "A record in time")
    assert page.error.code == "missing-file"
    enter(page, "The load is", "Typed blocks")
    assert (page.error, page.result.summary) == (None, before)


@pytest.mark.slow
def test_uncertainties_and_a_past_appear_behind_their_switches():
    page = opened("inspection")
    enter(page, "Target", "1e-3")
    before = page.result.summary
    hidden = [c for c in page.controls if c.label in ("Uncertainties", "Age now")]
    assert [control.visible for control in hidden] == [False, False]

    enter(page, "The stress is uncertain", True)
    uncertain = page.result.summary["interval"]
    assert uncertain < 0.8 * before["interval"]
    enter(page, "The part is already", True)
    enter(page, "Inspections with no detection", "10000, 2e4; 30000")
    assert [control.visible for control in hidden] == [True, True]
    assert (page.result.summary["age"], page.result.warnings) == (30_000, [])
    credited = page.result.summary["interval"]
    assert credited > uncertain
    enter(page, "Past inspections used another method", True)
    enter(page, "Past a90", "4")
    assert page.result.summary["interval"] < credited
    enter(page, "Past detection curve", "Log-logistic")
    assert page.result.study.past.detection.form == "log-logistic"

    enter(page, "Inspections with no detection", "10,000")
    assert "'10,000'" in str(page.error)
    for label in ("The stress is uncertain", "The part is already"):
        enter(page, label, False)
    assert (page.error, page.result.summary) == (None, before)


def test_a_change_of_geometry_leaves_no_idle_key_behind():
    page = opened("inspection")
    before = page.result.summary
    enter(page, "Geometry of the part", "Constant factor")
    assert (page.result.study.crack.width, page.result.warnings) == (None, [])
    enter(page, "Geometry of the part", "Edge crack")
    assert page.result.summary == before and field(page, "Width of the part").is_marked
    assert list(field(page, "Unit of length").choices) == ["mm", "m", "in"]


def test_a_timed_load_replaces_the_examples_rate_of_cycles():
    page = opened("inspection")
    enter(page, "The load is", "A spectrum")
    enter(page, "Interval", "1000")
    rate = 3600 * page.result.outcome.load.acting.peak_rate_hz
    assert page.result.summary["cycles_per_unit"] == pytest.approx(rate)
    enter(page, "The load is", "Typed blocks")
    assert page.result.summary["cycles_per_unit"] == 200
