"""A page holds to what the user entered, and says what is still an example's."""

import json
import re
import tomllib
from pathlib import Path

import pytest
from driving import enter, field, inputs, opened, press, upload
from notices import refused

import fatiguekit as fk
from fatiguekit.studies.kinds import KINDS
from fatiguekit.studies.text import parse_study, study_from_token
from fatiguekit.ui.controls import Number

each_page = pytest.mark.parametrize("name", [k.module for n, k in KINDS.items() if n != "explorer"])
RECORD = b"Time (s),a,b\n" + b"".join(b"%d,%d,%d\n" % (i, i % 3, 60 * (i % 2)) for i in range(60))


def marked(page):
    return [control.label for control in page.controls if control.visible and control.is_marked]


@pytest.mark.slow
@each_page
def test_each_value_is_marked_until_it_is_replaced_or_adopted(name):
    page = opened(name)
    assert page.result.study.from_example is None and marked(page)
    press(page, "Start with my own part")
    study = page.result.study
    assert (page.error, study.title, study.note) == (None, "", "") and study.from_example
    page.open(parse_study(page.saved_text()))
    assert page.result.study == study
    for control in [c for c in page.controls if c.visible and c.is_marked]:
        page.adopt(control)
        assert not control.is_marked
    assert inputs(page.result.study) == inputs(study)
    assert len(page.result.study.from_example or ()) < len(study.from_example)


def test_an_own_steel_is_not_said_to_be_kolendas():
    page = opened("combined")
    page.open(fk.example("kolenda"))
    enter(page, "Bending fatigue limit", "230")
    study = page.result.study
    assert "Kolenda" not in study.title + study.note
    assert "bending.fatigue_limit" not in study.from_example
    assert "tension.fatigue_limit" in study.from_example
    assert "Bending fatigue limit" not in marked(page) and "Tension fatigue limit" in marked(page)


def test_a_tables_cells_keep_their_marks_when_a_row_goes():
    page = opened("retirement")
    rows = field(page, "Usage spectrum").entry
    rows[1][2] = "1800"
    enter(page, "Shares are weights", True)
    enter(page, "Usage spectrum", rows[1:])
    keys = page.result.study.from_example
    assert "usage.conditions.0.share" in keys and "usage.conditions.0.peak" not in keys
    assert [row[1:3] for row in field(page, "Usage spectrum").state()["marks"][:2]] == [
        [True, False],
        [True, True],
    ]


def test_the_values_that_a_choice_starts_with_are_marked_but_the_users_own_come_back_as_theirs():
    page = opened("assessment")
    enter(page, "Static gain", "5")
    enter(page, "The load is", "Weibull ranges")
    assert "Reference range" in marked(page)
    enter(page, "The load is", "A spectrum")
    assert "Static gain" not in marked(page) and "Damping ratio" in marked(page)


@pytest.mark.slow
def test_an_upload_changes_no_choice():
    page = opened("assessment")
    expected = page.result.summary["results"]
    upload(
        page, "Upload a spectrum", {"a.csv": b"Freq,PSD\n20,0.005\n80,0.02\n350,0.02\n2000,0.0035"}
    )
    assert page.result.summary["results"] == expected
    enter(page, "The load is", "A record in time")
    upload(page, "Upload a record", {"a.csv": RECORD})
    for label, entry in (
        ("Column", "b"),
        ("Gaps (holes) in the data", "Split the record"),
        ("Stress per unit", "2"),
    ):
        enter(page, label, entry)
    before = page.result.study.history
    upload(page, "Upload a record", {"b.csv": RECORD})
    assert field(page, "Upload a record").entry == "b.csv"
    assert page.result.study.history == before.model_copy(update={"file": "b.csv"})
    enter(page, "The load is", "Typed blocks")
    enter(page, "The load is", "A record in time")
    assert (page.error, field(page, "Upload a record").entry) == (None, "b.csv")


def test_a_table_in_another_unit_says_that_it_was_converted():
    page = opened("retirement")
    table = {"a.csv": b"Name,Share,Peak (MPa)\nTurn,0.2,9\nCruise,0.8,4\n"}
    upload(page, "Upload a spectrum", table)
    assert "from MPa to psi" in str(page.result.tables)
    page = opened("retirement")
    life = page.result.summary["life_hours"]
    press(page, "Start with my own part")
    assert (page.result.study.unit, page.result.summary["life_hours"]) == (
        "MPa",
        pytest.approx(life, rel=0.01),
    )


@pytest.mark.parametrize(
    ("label", "entry"), [("Service", "1,5"), ("Service", ""), ("Members", "-2")]
)
def test_fields_with_an_error_are_saved_and_open_again_but_make_no_report(label, entry):
    page, other = opened("assessment"), opened("assessment")
    enter(page, "Static gain", "5")
    enter(page, label, entry)
    assert press(page, "Report") is None and "needs a result" in page.notice
    text = press(page, "Save the study")["save"][1]
    with refused("unfinished-study"):
        parse_study(text)
    other.open_data(tomllib.loads(text))
    assert [field(other, each).entry for each in ("Static gain", label)] == ["5", entry]
    assert (other.error_text(), other.has_a_result) == (page.error_text(), False)


def test_an_unfinished_study_from_a_release_opens_with_what_was_typed():
    saved = Path(__file__).parents[1] / "studies" / "released" / "unfinished" / "1-assessment.toml"
    page = opened("assessment")
    page.open_data(tomllib.loads(saved.read_text(encoding="utf-8")))
    assert [field(page, each).entry for each in ("Static gain", "Service")] == ["5", "1,5"]


def test_a_draft_that_is_damaged_leaves_the_page_as_it_was():
    page = opened("assessment")
    page.receive(
        {"kept": json.dumps({"draft": {"a": 1}, "borrowed": [], "typed": {}}), "files": []}
    )
    assert "damaged" in page.notice and page.saved_text() == opened("assessment").saved_text()


@pytest.mark.slow
@each_page
def test_messages_name_fields_and_not_keys(name):
    page = opened(name)
    opening = page.result.study
    for control in [c for c in page.controls if c.visible and type(c) is Number]:
        for entry in ("", "-1"):
            page.edit(control, entry)
            assert not re.search(r"[a-z][._][a-z]", page.error_text()), page.error_text()
        page.open(opening)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "entries", "remedy"),
    [
        (
            "assessment",
            {"Method": "Rainflow", "Simulate a": "No"},
            "Add one with “Simulate a record too”",
        ),
        ("assessment", {"Mean-stress": "Walker"}, "needs “Walker's γ”"),
        (
            "assessment",
            {"Add a load case": "", "Its duration": "A number of events"},
            "needs its “Event duration”",
        ),
        (
            "assessment",
            {"Add a load case": "", "Its duration": "A share from a table"},
            "“Upload the shares”",
        ),
        ("fitting", {"Unit of stress": ""}, "“Unit of stress” is missing"),
        ("retirement", {"Unit of load": ""}, "“Unit of load” is missing"),
        ("risk", {"Unit of stress": ""}, "“Unit of stress” is missing"),
    ],
)
def test_a_remedy_names_a_field_that_is_on_show(name, entries, remedy):
    page = opened(name)
    for label, entry in entries.items():
        enter(page, label, entry)
    assert remedy in page.error_text() and not re.search(r"[_[=]", page.error_text())
    assert any(c.visible and f"“{c.label}”" in page.error_text() for c in page.controls)


def test_a_readers_question_and_remedy_are_in_the_pages_words():
    page = opened("assessment")
    enter(page, "The load is", "A record in time")
    upload(page, "Upload a record", {"my_log.csv": RECORD.replace(b"7,1,60", b"7,1,")})
    assert (
        page.error_text()
        == "my_log.csv has 2 columns that could hold the load. Choose one under “Column”."
    )
    enter(page, "Column", "b")
    assert "set “Gaps (holes) in the data” to “Split the record”" in page.error_text()
    assert field(page, "Gaps (holes) in the data").message == page.error_text()


def test_a_slider_takes_a_value_beyond_its_end_and_its_unit_follows_under_an_error():
    page = opened("combined")
    enter(page, "Bending mean", "312.25")
    enter(page, "Required life", "5e6")
    assert (page.draft["bending"]["mean"], page.draft["life"]) == (312.25, 5e6)
    page = opened("inspection")
    enter(page, "Fracture toughness", "x")
    enter(page, "Unit of length", "m")
    assert page.error and field(page, "Detectable size").unit == "m"


@pytest.mark.slow
def test_a_fit_goes_to_the_assessment_in_its_unit_and_the_years_to_the_explorer():
    fitting, page = opened("fitting"), opened("assessment")
    enter(page, "Unit of stress", "ksi")
    enter(page, "Service", "50")
    enter(page, "Unit of service", "Years")
    page.receive(
        {
            "carried": json.loads(
                json.dumps(press(fitting, "Use this fit in the assessment")["carry"])
            )
        }
    )
    fit, curve = fitting.result.outcome.fit, page.result.outcome.inputs.material.curves[0]
    assert curve.life(200 / 6.894757293168) == pytest.approx(fit.life(200))
    assert "material.tests.cycles" in page.result.study.from_example
    enter(page, "Uncertainty of the fit", False)
    enter(page, "Static gain", "0.2")
    study = study_from_token(press(page, "Send this case to the explorer")["go"].partition("=")[2])
    assert fk.run_study(study).facts[0].remark.endswith("by 50 years")


def test_a_pinned_result_stands_beside_the_next_design():
    page = opened("assessment")
    first = page.result.facts[0].value
    press(page, "Pin this result")
    enter(page, "Static gain", "2")
    table = next(part.text for part in page.parts if "pinned design" in getattr(part, "text", ""))
    assert first in table and page.result.facts[0].value in table and "Static gain" in table
    assert "pinned" not in page.saved_text()


def test_a_study_that_is_opened_never_takes_an_earlier_upload():
    page = opened("assessment")
    enter(page, "The load is", "A record in time")
    upload(page, "Upload a record", {"r.csv": RECORD})
    enter(page, "Column", "b")
    saved = page.saved_text()
    for text in (saved.replace("r.csv", "rig b/r.csv"), saved):
        page.open(parse_study(text))
        assert "Upload it" in page.error_text() and not page.has_a_result
        upload(page, "Upload a record", {"r.csv": RECORD})
        assert page.error is None


@pytest.mark.slow
def test_an_examples_data_are_marked_though_they_have_no_field():
    fitting, page = opened("fitting"), opened("assessment")
    page.receive({"carried": press(fitting, "Use this fit in the assessment")["carry"]})
    assert "Upload S-N tests" in marked(fitting) and "Upload S-N tests" in marked(page)
    enter(fitting, "Fit", "A distribution to a sample")
    assert "Upload lives or Miner sums" in marked(fitting)


@pytest.mark.slow
def test_a_part_comes_back_as_it_was_left():
    page = opened("risk")
    enter(page, "Parts tested", "7")
    mine = page.result.study
    enter(page, "The part", "JPL's turbine disk")
    enter(page, "The part", "Your own part")
    assert page.result.study == mine


def test_a_tables_own_rule_names_its_fields():
    page = opened("combined")
    enter(page, "Bending fatigue limit", "600")
    assert page.error_text().startswith("“Bending upper stress limit” must be above")
