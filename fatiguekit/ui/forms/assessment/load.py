"""Step 1 of the assessment page: the load."""

from typing import Any

from fatiguekit.ui.forms.assessment import cases
from fatiguekit.ui.forms.load import LoadControls
from fatiguekit.ui.page import StudyPage


def controls(page: StudyPage) -> list[Any]:
    programme = {"lowest": 20, "highest": 140, "decay": 0.04, "steps": 5000}
    of_the_case = page.form(*cases.controls(page))
    load = LoadControls(page, programme=programme, spectrum={}, more=[cases.add_button()])
    return [of_the_case, load.form, load.table, load.reading]
