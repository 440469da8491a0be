"""The table of a study's uncertainties, which the assessment and inspection pages share."""

from typing import Any

from fatiguekit import limits
from fatiguekit.errors import InputError
from fatiguekit.ui.controls import Control
from fatiguekit.ui.draft import Binding, Draft
from fatiguekit.ui.table_editor import TableColumn, TableEditor

_COLUMNS = [
    TableColumn("name", "Source", "Any name.", numeric=False, fresh=""),
    TableColumn("acts_on", "Acts on", "Type stress or life.", numeric=False, fresh="stress"),
    TableColumn("cv", "CV", "Its standard deviation over its mean.", fresh="0.1"),
    TableColumn(
        "median", "Median", "The median ratio of the true value to the computed one.", fresh="1"
    ),
    TableColumn("mean", "or mean", "Fill in this or the median.", fresh=""),
    TableColumn(
        "shared", "Shared", "Yes if all members have one value.", numeric=False, fresh="yes"
    ),
    TableColumn(
        "family",
        "Distribution",
        "Type Weibull or log-normal to use that in both results.",
        numeric=False,
        fresh="",
    ),
]


def uncertainties(meaning: str) -> Control:
    def read(draft: Draft) -> list[dict[str, Any]]:
        rows = draft.get("uncertainties", ())
        return [row | {"shared": "yes" if row.get("shared", True) else "no"} for row in rows]

    def write(draft: Draft, rows: list[dict[str, Any]]) -> None:
        for number, row in enumerate(rows, 1):
            shared = row.pop("shared", "yes").lower()
            if shared not in ("yes", "no"):
                raise InputError(f"Uncertainties, row {number}: under Shared, type yes or no.")
            for key in {"acts_on", "family"} & set(row):
                row[key] = row[key].lower().replace("-", "")
            row["shared"] = shared == "yes"
            row.setdefault("name", f"Source {number}")
        draft["uncertainties"] = rows

    return TableEditor(
        Binding(read, write, "uncertainties"),
        "Uncertainties",
        meaning,
        _COLUMNS,
        fewest=0,
        most=limits.UNCERTAINTIES,
    )
