import csv
import io
import itertools
import time
from urllib.parse import parse_qsl, urlsplit

import numpy as np
import pytest
from driving import inputs

import fatiguekit as fk
from fatiguekit.plots import scripts
from fatiguekit.studies.explorer.schema import BOUNDS, ExplorerStudy
from fatiguekit.studies.keys import keys_of
from fatiguekit.studies.report import charts
from fatiguekit.studies.text import parse_study, study_text
from fatiguekit.ui.explorer import link

LIFE, FACTOR = "Failure probability against life", "Failure probability against safety"


def linked(page):
    study, notices = link.from_query(dict(parse_qsl(urlsplit(page.page.url).query)))
    assert notices == []
    return study


def after(page, action):
    """Do something, and give the study that the address bar then holds."""
    before = page.page.url
    action()
    page.until(lambda: page.page.url != before)
    page.page.wait_for_timeout(400)
    return linked(page)


def assert_shows(page, study):
    """Every layer of every plot, and every read-out, is what Python makes of the study."""
    result = fk.run_study(study)
    assert page.facts() == [tuple(fact) for fact in result.facts]
    for chart in charts(result).values():
        plot = page.plot(chart.title)
        assert plot["log"] == chart.y.log
        assert plot["y"] == pytest.approx(chart.y.limits)
        for key, layer in chart.layers.items():
            for name, column in layer.columns().items():
                close = (
                    column
                    if name == "Label"
                    else pytest.approx(column, rel=1e-6, abs=1e-20, nan_ok=True)
                )
                assert plot["layers"][key][name] == close, (chart.title, key, name)


def test_the_browsers_integral_is_pythons_over_the_whole_range(browser):
    random = np.random.default_rng(0)
    least, most = BOUNDS["damage_cv"]
    cvs = [least, 0.3, most]
    corners = list(itertools.product(cvs, cvs, [1, 2, BOUNDS["members"][1]]))
    inside = [
        (*np.exp(random.uniform(np.log(least), np.log(most), 2)), int(10 ** random.uniform(0, 6)))
        for _ in range(80)
    ]
    script = f"""(settings) => {{ {scripts.source("fatiguekit.ui.explorer", "model", "layers")}
      return Object.keys(NAMES).flatMap((name) => settings.map((setting) => {{
        const [damage_cv, critical_cv, members] = setting
        const s = solved(name, {{damage_cv, critical_cv, members}}), n = [0.1, 1e4, ...s.factors]
        return [name, ...setting, n, n.map(s.probability), [1e-12, 0.5].map(s.requiredFactor)]
      }}))
    }}"""
    page = browser.new_page()
    answers = page.evaluate(script, [list(map(float, s)) for s in corners + inside])
    page.close()
    assert len(answers) == 2 * 107
    for name, damage_cv, critical_cv, members, factors, found, required in answers:
        family = getattr(fk, name)
        critical, shown = family(mean=1, cv=critical_cv), np.array(found) > 1e-17
        kept = shown | (np.cumsum(~shown) < 4)  # and the first that are too small to show
        expected = fk.failure_probability(
            family(mean=1 / np.array(factors)[kept], cv=damage_cv), critical, members
        )
        assert np.array(found)[kept] == pytest.approx(expected, rel=1e-6, abs=1e-21)
        at_required = fk.failure_probability(
            family(mean=1 / np.array(required), cv=damage_cv), critical, members
        )
        assert at_required == pytest.approx([1e-12, 0.5], rel=1e-6, abs=0)


def test_each_slider_redraws_while_it_is_dragged_and_the_link_gives_the_view_again(visit):
    page = visit("explorer")
    assert_shows(page, ExplorerStudy())
    figure, entries = page.plot(LIFE)["id"], page.page.evaluate("history.length")
    for key, to in zip(BOUNDS, (0.15, 0.7, 0.3, 0.6, 0.5, 0.2), strict=True):
        before, label = linked(page), keys_of(ExplorerStudy)[key].declared.label
        study = after(page, lambda: page.drag(label, to, release=False))  # noqa: B023
        moved = {name for name, value in study if value != getattr(before, name)}
        assert moved == {key, "from_example"} and key not in study.from_example
        assert_shows(page, study)
        page.page.mouse.up()
    assert page.plot(LIFE)["id"] == figure
    for label in ("Pin this curve", "Upper bound", "Family of β = 12 to 14", "Log probability"):
        after(page, lambda: page.click(label))  # noqa: B023
    after(page, lambda: page.type("Target probability", "0.01"))
    study = after(page, lambda: page.drag("CV of the damage", 1))
    assert (study.damage_cv, len(study.pins), study.risk) == (2, 1, 0.01)
    assert_shows(page, study)
    assert page.page.evaluate("history.length") == entries

    rows = list(csv.DictReader(io.StringIO(page.download("Curves as CSV"))))
    expected = [row for chart in charts(fk.run_study(study)).values() for row in chart.rows()]
    assert [(r["chart"], r["series"]) for r in rows] == [row[:2] for row in expected]
    assert [float(r["y"]) for r in rows] == pytest.approx([row[-1] for row in expected], rel=1e-6)
    first, second = (parse_study(page.download("Save the study")) for _ in range(2))
    assert first == second and inputs(first) == inputs(study) and "1983" not in first.title

    page.go(page.page.url)
    assert_shows(page, study)


def test_zoom_survives_a_slider_and_the_preset_lays_on_the_printed_results(visit):
    page = visit("explorer")
    box = page.page.locator(".bk-Canvas").first.bounding_box()
    page.page.mouse.move(box["x"] + 150, box["y"] + 60)
    page.page.mouse.down()
    page.page.mouse.move(box["x"] + 300, box["y"] + 200, steps=5)
    page.page.mouse.up()
    page.until(lambda: page.plot(LIFE)["x"][0] > 1e5)
    zoomed = page.plot(LIFE)
    after(page, lambda: page.drag("S-N exponent β", 0.1))
    assert (page.plot(LIFE)["x"], page.plot(LIFE)["y"]) == (zoomed["x"], zoomed["y"])

    after(page, lambda: page.click("As printed in 1983"))
    assert page.layer(FACTOR, "weibull_printed")["y"].tolist() == [
        0.518595,
        0.272411,
        0.114002,
        0.042219,
        0.015745,
    ]
    assert page.layer(LIFE, "lognormal_printed")["y"][-1] == 0.000266
    assert [value for _, value, _ in page.facts()[:2]] == ["0.114", "0.0542"]


def test_a_link_is_held_to_the_bounds_and_a_study_opens(visit):
    page = visit("explorer?damage_cv=7&members=-3&exponent=nan&safety_factor=<b>")
    assert_shows(page, ExplorerStudy(damage_cv=5.0))
    assert page.page.get_by_text("damage_cv must be from 0.005 to 5").is_visible()

    own = {"critical_mean": 1, "exponents": [3, 4], "cycles": [1e6, 1e7]}
    title = "<img src=x onerror=alert(1)></script>"
    study = fk.make_study(
        {"format": 1, "kind": "explorer", "title": title, "case": "own", "own": own, "exponent": 4}
    )
    after(page, lambda: page.upload("Open a study", "a.toml", study_text(study).encode()))
    page.go(page.page.url)
    moved = after(page, lambda: page.drag("Members", 1))
    assert (moved.own, moved.members) == (study.own, 10_000)
    assert_shows(page, moved)
    assert page.page.get_by_text(title).is_visible()


def test_an_exact_value_may_pass_a_sliders_end_and_a_bad_one_makes_no_report(visit):
    page = visit("explorer")
    after(page, lambda: page.type("Members", "250000"))
    study = after(page, lambda: page.type("Central safety factor", "31415.9"))
    assert (study.members, study.safety_factor) == (250_000, 31415.9)
    assert_shows(page, study)
    page.type("CV of the damage", "0,5")
    page.click("Report")
    assert "from 0.005 to 5" in page.errors()[0] and page.results() == "old"
    assert page.page.get_by_text("Correct the error").is_visible()
    page.field("CV of the damage").fill("0.5")
    assert parse_study(page.download("Save the study")).damage_cv == 0.5
    page.type("S-N exponent β", "7")
    page.page.reload()
    assert page.field("S-N exponent β").input_value() == "7"
    page.page.get_by_role("link", name="Fitting").click()
    page.page.get_by_role("link", name="Explorer").click()
    assert page.field("Members").input_value() == "250000"


def test_an_edit_survives_a_reload_that_began_before_the_address_had_it(visit):
    page = visit("explorer")
    after(page, lambda: page.type("Members", "40"))
    page.page.route("**/explorer?*", lambda route: (time.sleep(0.6), route.continue_()))
    page.type("Members", "50")
    page.page.reload()
    assert page.field("Members").input_value() == "50"


def test_a_link_after_the_hash_wins_over_what_the_tab_kept(visit):
    page = visit("explorer")
    after(page, lambda: page.type("Members", "40"))
    with page.page.expect_event("load"):
        page.page.evaluate("location.hash = 'members=77'")
    assert page.field("Members").input_value() == "77"


def test_back_from_a_link_after_the_hash_and_a_plain_anchor(visit):
    page = visit("explorer?members=40#top")
    assert page.field("Members").input_value() == "40"
    for step, members in (("location.hash = 'members=77'", "77"), ("history.back()", "40")):
        page.until(lambda: "#" not in page.page.url)
        with page.page.expect_event("load"):
            page.page.evaluate(f"setTimeout(() => {step})")
        assert page.field("Members").input_value() == members


def test_the_offline_copy_works_without_its_server(visit, tmp_path):
    served = visit("explorer?members=50")
    (tmp_path / "a.html").write_text(served.download("Offline copy"), encoding="utf-8")
    page = visit((tmp_path / "a.html").as_uri())
    study = after(page, lambda: page.drag("CV of the critical damage", 0.1))
    assert (study.members, study.critical_cv < 0.4) == (50, True)
    assert_shows(page, study)
    page.go(page.page.url)
    page.until(lambda: page.facts() == [tuple(fact) for fact in fk.run_study(study).facts])


def test_an_examples_values_are_marked_until_replaced_or_confirmed(visit):
    page = visit("explorer")
    assert len(page.marked()) == len(BOUNDS)
    after(page, lambda: page.drag("CV of the damage", 0.1))
    after(page, lambda: page.type("Members", "1"))
    after(page, page.page.locator(".fk-mark:visible").last.click)
    page.page.reload()
    left = ["CV of the critical damage", "S-N exponent β", "Central safety factor"]
    assert page.marked() == left
    saved = parse_study(page.download("Save the study"))
    assert saved.from_example == ["critical_cv", "exponent", "safety_factor"]
    assert "3 values are still those of an example" in page.download("Report")


def test_the_marks_of_an_assessment_come_along_to_the_explorer(visit):
    page = visit("assessment")
    page.type("Members", "7")
    page.type("CV of the damage", "0.3")
    with page.page.expect_navigation(url="**/explorer*"):
        page.click("Send this case to the explorer")
    page.until(lambda: page.field("Members").input_value() == "7")
    kept = ["CV of the critical damage", "S-N exponent β", "Central safety factor"]
    assert page.marked() == [*kept, "Target probability"]
    page.type("Central safety factor", "12")
    saved = parse_study(page.download("Save the study"))
    assert saved.from_example == ["critical_cv", "exponent", "risk"]
    assert "still rest on values from an example" in saved.note
    page.click("As printed in 1983")
    assert len(page.marked()) == len(BOUNDS)
    report = page.download("Report")
    assert "bracket" not in report and "6 values are still those of an example" in report


def test_a_pressed_mark_is_saved_and_a_preset_marks_all_that_it_sets(visit):
    page = visit("explorer")
    page.page.locator(".fk-mark:visible").last.click()
    saved = page.download("Save the study")
    page = visit("explorer?members=9")
    page.upload("Open a study", "a.toml", saved.encode())
    page.until(lambda: page.field("Members").input_value() == "1")
    assert len(page.marked()) == 5 and "Target probability" not in page.marked()
    after(page, lambda: page.drag("CV of the damage", 0.1))
    after(page, lambda: page.click("Reset"))
    assert parse_study(page.download("Save the study")).from_example == list(BOUNDS)
