"""What a report says, and in which order."""

import html
import re
from datetime import date

import pytest

import fatiguekit as fk
from fatiguekit.studies import example_values
from fatiguekit.studies.report import findings_html, main_first, report_html
from fatiguekit.studies.text import parse_study, study_data


def changed(name, **keys):
    return fk.make_study(study_data(fk.example(name)) | keys)


def test_the_report_opens_with_the_verdict_and_the_main_plot():
    study = changed("kolenda", part="Rod <i>7", author="Stress & Co", from_example=["life", "unit"])
    result, before = fk.run_study(study), date.today()
    body = report_html(result).split('<body class="fk-report">')[1]
    assert any(f">{day.day} {day:%B %Y} · " in body for day in (before, date.today()))
    order = [
        "<h1>",
        "Part: Rod &lt;i&gt;7 · Author: Stress &amp; Co",
        result.verdict.reason,
        "2 values are still those of an example",
        html.escape(result.warnings[0]),
        "<figure>",
        "fk-facts",
        example_values.TITLE,
        "<pre>",
    ]
    assert sorted(order, key=body.index) == order
    assert result.verdict.reason in findings_html(result)


@pytest.mark.parametrize("name", ["sn-fit", "round-robin", "wind-turbine"])
def test_the_study_in_the_report_is_the_study(name):
    study = changed(name, note="[\n    1,\n    2,\n]")
    body = report_html(fk.run_study(study)).split('<body class="fk-report">')[1]
    assert parse_study(html.unescape(re.search("<pre>(.*)</pre>", body, re.S)[1])) == study
    assert "Author" not in body and "of an example" not in body


@pytest.mark.parametrize(
    ("name", "title"),
    [
        ("lukens", "Failure probability against service"),
        ("offshore-weld", "Annual probability of failure"),
        ("tie-rod", "Failure probability against life"),
        ("theories", "Life in either order"),
    ],
)
def test_the_main_plot_shows_what_the_verdict_is_about(name, title):
    assert main_first(fk.run_study(fk.example(name)))[0].title == title


def test_an_examples_values_are_listed_in_words():
    peaks = [f"usage.conditions.{row}.peak" for row in (*range(8), 11)]
    keys = [*peaks, "usage.conditions.2.share", "endurance_limit.cv", "reliability", "no.such"]
    values = example_values.example_values(study := changed("round-robin", from_example=keys))
    assert example_values.notice(values).startswith("12 values are")
    assert dict(example_values.table(study, values).rows) == {
        "Reliability": "0.99999803932",
        "Endurance limit: Strength CV": "0.1",
        "Usage spectrum: Weibull peak (95 %) (psi), rows 1 to 8, 12": (
            "2,300; 1,840; 1,750; 1,400; 1,380; 1,300; … (9 in all)"
        ),
        "Usage spectrum: Share, row 3": "0.002",
    }
    one = example_values.example_values(
        study := changed("lukens", from_example=["spectrum.frequency_hz"])
    )
    assert example_values.notice(one).startswith("1 value is")
    assert example_values.table(study, one).rows == [("Spectrum: Frequencies (Hz)", "30; 50; 80")]
