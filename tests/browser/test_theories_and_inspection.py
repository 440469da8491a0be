import numpy as np
import pytest

from fatiguekit.studies import run_study
from fatiguekit.studies.report import charts
from fatiguekit.studies.text import study_from_token


def shown_as_computed(page, title, chart, layer):
    """Wait until the plot holds what the library gives for the study in the address bar."""

    def agreed():
        token = page.page.evaluate("new URL(location).searchParams.get('study')")
        if not token:
            return None
        result = run_study(study_from_token(token))
        wanted, shown = charts(result)[chart].layers[layer], page.layer(title, layer)
        same = shown["x"].shape == wanted.x.shape and np.allclose(shown["x"], wanted.x, 1e-12)
        y = np.nan_to_num(shown["y"].astype(float))  # a zero on a log axis is a gap
        return same and np.allclose(y, wanted.y, 1e-9, 0) and result

    return page.until(agreed)


def test_the_theories_follow_the_switch_and_a_slider(visit):
    page = visit("theories")
    figure = page.plot("Damage by")["id"]
    for act in (lambda: page.click("Reverse the order"), lambda: page.drag("Scale of the", 0.4)):
        before = page.facts()
        act()
        page.until(lambda before=before: page.facts() != before)
    study = shown_as_computed(page, "Damage by", "damage", "henry").study
    assert study.reverse and study.load.scale == pytest.approx(0.9, abs=0.02)
    assert page.plot("Damage by")["id"] == figure


def test_the_interval_follows_the_target_until_it_is_dragged(visit):
    page = visit("inspection")
    before = page.facts()
    page.drag("Target", 0.8)
    page.until(lambda: page.facts() != before)
    assert (
        shown_as_computed(page, "Probability of", "probability", "inspected").study.interval is None
    )
    page.drag("Interval", 0.9)
    page.until(lambda: "misses the target" in page.facts()[1][2])
    result = shown_as_computed(page, "Probability of", "probability", "inspected")
    assert result.study.interval > result.summary["longest_interval"]
    assert page.errors() == []


def test_an_uncertain_stress_and_a_clean_past_reach_the_plot(visit):
    page = visit("inspection")
    page.click("The stress is uncertain")
    page.click("The part is already in service")
    page.type("Inspections with no detection", "10000; 20000")
    page.until(lambda: page.facts()[2][0] == "Probability with no further inspection")
    page.until(
        lambda: shown_as_computed(page, "Probability of", "probability", "inspected").study.age
    )
    assert page.layer("Probability of", "inspected")["x"][0] == 20_000
    assert page.errors() == []
