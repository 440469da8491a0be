import io

import numpy as np
import pytest

import fatiguekit as fk
from fatiguekit.studies.kinds import KINDS
from fatiguekit.studies.report import charts
from fatiguekit.studies.text import link_token, study_data

NAME = "<img src=x onerror=alert(1)>$$a$$"


def test_from_an_upload_to_a_study_a_report_and_the_explorer(visit, tmp_path):
    page = visit("assessment")
    opening = page.facts()
    page.choose("The load is", "A record in time")
    page.upload("Upload a record", "bad.csv", b"t,s\n0,1\n1,oops\n2,3\n3,1\n")
    page.until(lambda: sum("oops" in message for message in page.errors()) == 2)
    assert page.facts() == opening

    stress = np.random.default_rng(0).normal(0, 20, 3000).round(2)
    table = io.StringIO()
    np.savetxt(
        table,
        np.c_[np.arange(3000) / 50, stress, 2 * stress],
        "%.2f",
        ";",
        header=f"Time;{NAME};other",
        comments="",
    )
    content = table.getvalue().replace(".", ",").encode("utf-16")
    (tmp_path / "r.csv").write_bytes(content)
    page.upload("Upload a record", "r.csv", content)
    page.choose("Column", NAME)
    page.until(lambda: page.facts() != opening and not page.errors())
    assert NAME in page.page.locator(".fk-read").inner_text()
    assert page.layer("Record", "stress")["y"].max() == stress.max()

    before = page.facts()
    page.drag("CV of the damage", 0.5)
    page.settle()
    assert page.facts() != before and "damage_cv = 1.0" in page.download("Save the study")
    (tmp_path / "s.toml").write_text(page.download("Save the study"), encoding="utf-8")
    result = fk.run_study(tmp_path / "s.toml")
    assert page.facts()[: len(result.facts)] == [tuple(fact) for fact in result.facts]
    assert "Synthetic" not in result.study.note
    expected = result.summary["results"][0]["failure_probability"]["weibull"]
    assert page.layer("Failure probability", "weibull_point")["y"] == pytest.approx([expected])

    (tmp_path / "r.html").write_text(page.download("Report"), encoding="utf-8")
    report = visit((tmp_path / "r.html").as_uri())
    assert report.facts() == page.facts()[: len(result.facts)]
    assert result.inputs[0].sha256 in report.page.inner_text("body")
    assert NAME in report.page.inner_text("body")

    with page.page.expect_navigation(url="**/explorer*"):
        page.click("Send this case to the explorer")
    explorer = page
    explorer.until(explorer.facts)
    # The explorer has no slider for the record's uncertainty, and says so.
    saved = (tmp_path / "s.toml").read_text(encoding="utf-8")
    plain = saved.replace("record_uncertainty = true", "record_uncertainty = false")
    (tmp_path / "s.toml").write_text(plain, encoding="utf-8")
    expected = [fact[1] for fact in fk.run_study(tmp_path / "s.toml").facts[:2]]
    assert [fact[1] for fact in explorer.facts()[:2]] == expected
    assert explorer.page.get_by_text("Record length").first.is_visible()


def test_a_fit_follows_its_slider_and_a_reload_keeps_it_from_other_visitors(visit):
    page = visit("fitting")
    before = page.layer("Tests and fitted", "quantile")["x"]
    page.drag("Probability of failure", 0, release=False)
    tests = fk.example("sn-fit").tests
    fit = fk.fit_sn(fk.SNTests(tests.amplitude, tests.cycles, tests.runout))
    expected = fit.life(page.layer("Tests and fitted", "quantile")["y"], 1e-4)
    page.until(lambda: page.layer("Tests and fitted", "quantile")["x"] == pytest.approx(expected))
    page.page.mouse.up()
    assert visit("fitting").layer("Tests and fitted", "quantile")["x"] == pytest.approx(before)
    page.until(lambda: "study=" in page.page.url)
    page.go(page.page.url)
    page.until(lambda: page.layer("Tests and fitted", "quantile")["x"] == pytest.approx(expected))


def test_the_home_page_leads_to_every_app(visit):
    cards = visit("", ready=".fk-card").page.locator(".fk-card")
    assert [card.get_attribute("href") for card in cards.all()] == [
        kind.module for kind in KINDS.values()
    ]


def test_a_link_to_a_slow_study_brings_its_own_plots(visit):
    study = fk.example("wind-turbine")
    visitor = visit(f"assessment?study={link_token(study)}")
    expected = charts(fk.run_study(study))["annual"].layers["weibull"].y
    assert visitor.layer("Annual probability", "weibull")["y"] == pytest.approx(expected)
    visitor.page.get_by_text("Simulated record", exact=True).wait_for(state="hidden")
    visitor.page.get_by_text("Cancel", exact=True).wait_for(state="hidden")


def test_cases_whose_patterns_overlap_get_the_files_of_a_disk_and_keep_them(visit, tmp_path):
    """The first case's files move to a folder, so that one upload is kept under two paths."""
    data = study_data(fk.example("bracket"))
    del data["spectrum"]
    data["cases"] = [
        {"name": name, "share": 0.3, "history": {"file": pattern}}
        for name, pattern in {"A": "?_1.csv", "B": "a_*.csv", "C": "x_*.csv"}.items()
    ]
    files = {}
    for height, name in enumerate(["a_1.csv", "a_2.csv", "x_1.csv", "x_2.csv"], 10):
        rows = (b"%d,%d\n" % (i, 10 * height * (i % 2)) for i in range(60))
        files[name] = b"Time (s),Stress (MPa)\n" + b"".join(rows)
        (tmp_path / name).write_bytes(files[name])
    study = fk.make_study(data)
    page = visit("assessment")
    page.go(f"{page.page.url}?study={link_token(study)}", ready=".fk-error:visible")
    page.upload_many("Upload many records", {n: c for n, c in files.items() if n != "x_2.csv"})
    page.until(lambda: "x_*.csv" in " ".join(page.errors()))
    page.choose("Load case", "3. C")
    page.settle()
    page.upload_many("Upload many records", {n: c for n, c in files.items() if "x" in n})
    expected = [fact.value for fact in fk.run_study(study, folder=tmp_path).facts]
    page.until(lambda: [fact[1] for fact in page.facts()[:6]] == expected)
    page.page.reload()
    page.until(lambda: [fact[1] for fact in page.facts()[:6]] == expected, seconds=30)
