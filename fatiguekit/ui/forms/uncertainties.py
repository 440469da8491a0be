"""The table of a study's uncertainties, which the assessment and inspection pages share."""

from typing import Any

from fatiguekit import limits
from fatiguekit.ui.controls import Control
from fatiguekit.ui.draft import Binding, Draft
from fatiguekit.ui.page import StudyPage

_NEW_ROW = {
    "name": "",
    "acts_on": "stress",
    "cv": "0.1",
    "median": "1",
    "mean": "",
    "shared": "yes",
    "family": "",
}


def uncertainties_table(page: StudyPage) -> Control:
    """The editor of the uncertainties. A row with no name is called by its number."""

    def write(draft: Draft, rows: list[dict[str, Any]]) -> None:
        draft["uncertainties"] = [
            {"name": f"Source {number}", "shared": True} | row for number, row in enumerate(rows, 1)
        ]

    binding = Binding.to("uncertainties")._replace(write=write)
    return page.rows(
        "uncertainties", fresh=_NEW_ROW, fewest=0, most=limits.UNCERTAINTIES, binding=binding
    )
