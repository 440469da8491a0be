"""A key that is declared on its field has its control, its label in messages and its manual row."""

import runpy
from pathlib import Path
from typing import Literal

import pytest
from driving import enter, field, opened
from pydantic import model_validator

from fatiguekit.errors import DataWarning, InputError, collect_warnings, concerning, warn
from fatiguekit.messages import Key, Setting
from fatiguekit.studies.assessment.schema import AssessmentStudy
from fatiguekit.studies.combined.schema import CombinedStudy
from fatiguekit.studies.keys import find_key, with_full_keys
from fatiguekit.studies.kinds import KINDS
from fatiguekit.studies.schema import declare
from fatiguekit.ui.controls import Select, Slider
from fatiguekit.ui.page import StudyPage

DOCS = Path(__file__).parents[2] / "docs"


class Extended(CombinedStudy):
    temperature: float = declare("Temperature", "In service.", 20.0, unit="°C", usual=(0, 300, 1))
    finish: Literal["ground", "as-forged"] = declare(
        "Finish", "The surface.", "ground", choices={"as-forged": "As forged"}
    )

    @model_validator(mode="after")
    def _is_cool(self):
        if self.temperature > 400:
            remedy = " is too high. Set ", Setting("finish", "as-forged"), "."
            raise InputError(Key("temperature"), remedy, code="out-of-range")
        return self


def test_a_new_key_gets_a_control_and_its_check_speaks_in_labels(monkeypatch):
    page = StudyPage("combined-loading")
    page.schema, page.draft["temperature"] = Extended, 20.0
    monkeypatch.setattr("fatiguekit.studies.text.study_class", lambda kind: Extended)
    page.layout(main=[page.answer()])
    slider, finish = field(page, "Temperature"), field(page, "Finish")
    assert isinstance(slider, Slider) and (slider.end, slider.unit, slider.entry) == (
        300,
        "°C",
        "20",
    )
    assert isinstance(finish, Select) and list(finish.choices) == ["Ground", "As forged"]
    enter(page, "Temperature", "500")
    assert str(page.error) == 'temperature is too high. Set finish = "as-forged".'
    assert page.error_text() == "“Temperature” is too high. Set “Finish” to “As forged”."
    assert slider.message == page.error_text()
    enter(page, "Temperature", "100")
    assert page.result.study.temperature == 100


@pytest.mark.parametrize(
    "kind", [kind for name, kind in KINDS.items() if name != "explorer"], ids=lambda k: k.module
)
def test_no_two_controls_on_show_edit_one_key(kind):
    """A slider may repeat a field."""
    shown = (c for c in opened(kind.module).controls if c.visible and c.key and c.is_a_value)
    keys = [(c.key, isinstance(c, Slider)) for c in shown]
    assert len(keys) > 5 and sorted(keys) == sorted(set(keys))


def test_a_key_is_sought_in_its_own_table_and_then_in_those_around_it():
    names = "unit", "share", "structure.service", "nperseg"
    with collect_warnings() as given, concerning("cases.2", case="Storm"), concerning("history"):
        warn(DataWarning, [(Key(name), " ") for name in names], code="example")
    found = with_full_keys(given[0], AssessmentStudy)
    assert found.named_keys == ["cases.2.history.unit", "cases.2.share", "structure.service"]
    assert (found.key, found.case, found.text) == (
        "cases.2.history.unit",
        "Storm",
        " ".join(names) + " ",
    )
    assert find_key(AssessmentStudy, "structure.service.0") is None


def test_a_users_text_in_a_message_is_never_taken_for_a_key():
    page = opened("assessment")
    enter(page, "Add a load case")
    enter(page, "Name of the case", "structure.service = true")
    enter(page, "The load is", "A record in time")
    assert "structure.service = true" in page.error_text()


def test_the_manuals_tables_of_keys_are_up_to_date():
    """`python docs/make_keys.py` writes them."""
    page = runpy.run_path(str(DOCS / "make_keys.py"))["page"]()
    assert page == (DOCS / "keys.md").read_text(encoding="utf-8")
