"""What a choice set aside comes back, and an entry with an error stays."""

import tomllib

import pytest
from driving import enter, field, opened, press, record, reloaded, upload

import fatiguekit as fk
from fatiguekit.studies.text import parse_study
from fatiguekit.ui.upload_store import BrowserUpload

TESTS = b"Stress amplitude (MPa),Cycles\n400,2e4\n400,3e4\n300,2e5\n300,3e5\n250,9e5\n250,2e6\n"


@pytest.mark.slow
def test_a_part_that_was_left_comes_back_after_a_reload_with_its_file_and_its_marks():
    page = opened("risk")
    page.edit(field(page, "Upload S-N tests"), [BrowserUpload("mine.csv", TESTS, "token")])
    enter(page, "Ultimate strength", "777")
    mine, facts = parse_study(page.saved_text()), page.result.facts
    assert page.error is None
    enter(page, "The part", "JPL's turbine disk")
    page = reloaded(page, "risk")
    enter(page, "The part", "Your own part")
    assert (parse_study(page.saved_text()), page.result.facts) == (mine, facts)


def test_a_source_that_was_left_comes_back_after_a_reload_but_not_into_another_study():
    page = opened("assessment")
    enter(page, "The load is", "Weibull ranges")
    control = next(c for c in page.controls if c.key == "weibull.range")
    page.edit(control, "123")
    enter(page, "The load is", "Typed blocks")
    page = reloaded(page, "assessment")
    enter(page, "The load is", "Weibull ranges")
    assert page.draft["weibull"]["range"] == 123 and not field(page, control.label).is_marked
    enter(page, "The load is", "Typed blocks")
    page.open(fk.example("lukens"))
    enter(page, "The load is", "Weibull ranges")
    assert page.draft["weibull"]["range"] != 123 and field(page, control.label).is_marked


def test_a_design_code_that_was_left_comes_back_with_its_thickness_and_environment():
    page = opened("assessment")
    page.open(fk.example("offshore-weld"))
    enter(page, "Thickness", "60")
    enter(page, "Category", "F1")
    material, facts = page.data()["material"], page.result.facts
    enter(page, "Code", "BS 7608")
    assert page.error is None and page.result.facts != facts
    page = reloaded(page, "assessment")
    enter(page, "Code", "DNV-RP-C203")
    assert (page.data()["material"], page.result.facts) == (material, facts)


def test_a_source_that_was_left_never_takes_another_file_of_its_files_name():
    page = opened("assessment")
    enter(page, "The load is", "A record in time")
    upload(page, "Upload a record", {"data.csv": record(100)})
    facts = page.result.facts
    enter(page, "The load is", "A spectrum")
    upload(page, "Upload a spectrum", {"data.csv": b"1,5\n2,9\n3,1\n4,7\n"})
    assert "kept as 'upload 2/data.csv'" in page.notice
    enter(page, "The load is", "A record in time")
    assert (page.error, page.result.facts) == (None, facts)


@pytest.mark.parametrize(
    ("choice", "there", "back"),
    [
        ("The load is", "Typed blocks", "Weibull ranges"),
        ("Its duration is given as", "A number of events", "A share of the service"),
    ],
)
def test_each_case_gets_back_what_its_own_choice_set_aside(choice, there, back):
    page = opened("assessment")
    enter(page, "The load is", "Weibull ranges")
    largest = next(control for control in page.controls if control.key == "weibull.range")
    for index in range(1, 4):
        enter(page, "Add a load case")
        enter(page, "Share of the time", str(index / 10))
        page.edit(largest, str(100 * index))
    cases = page.data()["cases"]
    for index in range(1, 5):
        enter(page, "Load case", f"{index}. Case {index}")
        enter(page, choice, there)
    enter(page, "Load case", "1. Case 1")
    enter(page, "Remove this case")
    page = reloaded(page, "assessment")
    for index in range(1, 4):
        enter(page, "Load case", f"{index}. Case {index + 1}")
        enter(page, choice, back)
    assert page.error is None and page.data()["cases"] == cases[1:]


@pytest.mark.parametrize(
    ("name", "label", "choice", "entry"),
    [
        ("assessment", "Static gain", "Use JCSS's defaults", ""),
        ("assessment", "Static gain", "Add hot spots", ""),
        ("inspection", "Detectable size", "The stress is uncertain", True),
        ("inspection", "Detectable size", "The part is already in service", True),
    ],
)
def test_an_entry_with_an_error_outlasts_a_choice_elsewhere(name, label, choice, entry):
    page = opened(name)
    enter(page, label, "3,5")
    enter(page, choice, entry)
    assert field(page, label).entry == "3,5" and "'3,5' is not a number" in str(page.error)


def test_a_table_with_one_bad_cell_keeps_its_good_ones():
    page, rows = opened("inspection"), [["70", "60", "1"], ["42,5", "60", "150"]]
    table = next(c for c in page.controls if c.type == "table" and c.visible)
    page.edit(table, rows)
    enter(page, "The stress is uncertain", True)
    assert table.entry == rows and "'42,5'" in str(page.error)


def test_a_choice_that_replaces_an_entry_with_an_error_says_so():
    page = opened("assessment")
    enter(page, "Static gain", "3,5")
    enter(page, "The load is", "Weibull ranges")
    assert page.error is None and "“Static gain” held an error" in page.notice


@pytest.mark.parametrize(
    ("label", "entry"), [("Load case", "1. Case 1"), ("Add a load case", ""), ("Remove this", "")]
)
def test_no_other_case_is_shown_while_a_field_holds_an_error(label, entry):
    page = opened("assessment")
    enter(page, "Add a load case")
    enter(page, "Scale", "1,4")
    enter(page, label, entry)
    assert (field(page, "Load case").entry, field(page, "Scale").entry) == ("2. Case 2", "1,4")
    assert page.notice == "Correct “Scale” first." and len(page.draft["cases"]) == 2


def test_the_list_of_values_to_replace_survives_a_reload():
    page = opened("risk")
    press(page, "Start with my own part")
    again = reloaded(page, "risk")
    assert "These are left" in page._reminder.text == again._reminder.text
    assert field(again, "New parts to test").entry == "1"


def test_a_saved_entry_returns_to_its_own_field_though_another_has_its_label():
    page, again = opened("assessment"), opened("assessment")
    enter(page, "The load is", "Weibull ranges")
    enter(page, "The critical damage is", "A Weibull scale and shape")
    enter(page, "Weibull shape k", "1,2")
    again.open_data(tomllib.loads(page.saved_text()))
    assert [control.key for control in again.unreadable] == ["weibull.shape"]


def test_each_value_to_replace_is_listed_once():
    page = opened("risk")
    press(page, "Start with my own part")
    assert page._reminder.text.count("S-N tests") == 1
