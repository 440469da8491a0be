"""A control that edits a list of rows: type in any cell, add a row, remove a row."""

from collections.abc import Mapping, Sequence
from importlib.resources import files
from typing import Any, NamedTuple, Unpack

import param
from panel.custom import JSComponent

from fatiguekit import limits
from fatiguekit.errors import InputError
from fatiguekit.ui.controls import Binding, Control, Options, number_to_edit, typed_number

# Colours come from the page's text and paper, so the table follows dark mode.
_CSS = """
h3 { margin: 0 0 4px; font-size: 16px; font-weight: 600; }
.scroll { max-height: 330px; overflow: auto; scroll-padding-top: 48px;
  border: 1px solid #8885; border-radius: 4px; }
table { width: 100%; border-collapse: separate; border-spacing: 0; font-size: 14px; }
th { padding: 4px 8px; font-weight: 600; text-align: right; }
th.text { min-width: 110px; text-align: left; }
thead th { position: sticky; top: 0; vertical-align: bottom; border-bottom: 1px solid #8888;
  background: var(--mui-palette-background-paper, Canvas); }
tbody th { width: 1%; font-weight: 400; color: color-mix(in srgb, currentColor 70%, transparent); }
td { padding: 0; border-left: 1px solid #8883; border-bottom: 1px solid #8883; }
td:last-child { width: 1%; }
input, button { font: inherit; color: inherit; background: none; border: 0; }
input { box-sizing: border-box; width: 100%; min-width: 64px; padding: 4px 8px; }
input.number { text-align: right; font-variant-numeric: tabular-nums; }
input:focus { outline: 2px solid #3c96d1; outline-offset: -2px; }
button { padding: 3px 10px; border-radius: 4px; cursor: pointer; }
button:hover:enabled, input:hover { background: #8882; }
button:disabled { opacity: 0.35; cursor: default; }
.add { margin: 6px 0; border: 1px solid #8888; font-size: 13px; }
"""


class TableColumn(NamedTuple):
    key: str
    """Its key in each row of the study."""
    heading: str
    meaning: str = ""
    """A sentence, shown when the pointer rests on the heading."""
    numeric: bool = True
    whole: bool = False
    fresh: str | None = None
    """What the cell of a new row holds. None copies the row above."""


class TextGrid(JSComponent):  # type: ignore[misc]
    label = param.String()
    columns = param.List()
    rows = param.List()
    fewest = param.Integer()
    most = param.Integer()
    edits = param.Integer(doc="Counts the changes that the user made.")

    _esm = (files("fatiguekit.ui") / "table_editor.js").read_text(encoding="utf-8")
    _stylesheets = (_CSS,)


class TableEditor(Control):
    """Edits a list of tables in the study, a row each. An empty cell leaves its key out.

    `widget.rows` holds the cells as text. `display` may be called at any time: it is no edit.
    """

    event = "edits"

    def __init__(
        self,
        key: str | Binding,
        label: str,
        meaning: str,
        columns: Sequence[TableColumn],
        *,
        fewest: int = 1,
        most: int = 1000,
        **options: Unpack[Options],
    ) -> None:
        self.columns, self._most, self._displaying = tuple(columns), most, False
        grid = TextGrid(
            label=label,
            columns=[column._asdict() for column in columns],
            fewest=fewest,
            most=most,
            sizing_mode="stretch_width",
            margin=0,
        )
        grid.param.watch(self._count_edit, "rows")
        super().__init__(key, grid, meaning, **options)

    def value(self) -> list[dict[str, Any]]:
        label, rows = self.widget.label, self.widget.rows
        limits.refuse_above(self._most, len(rows), f"Rows in {label}", "Remove some.")
        return [self._read(f"{label}, row {number}", row) for number, row in enumerate(rows, 1)]

    def display(self, value: Sequence[Mapping[str, Any]] | None) -> None:
        rows = [[_text(row.get(column.key)) for column in self.columns] for row in value or ()]
        self._displaying = True
        try:
            self.widget.rows = rows
        finally:
            self._displaying = False

    def _count_edit(self, _event: Any) -> None:
        if not self._displaying:
            self.widget.edits += 1

    def _read(self, where: str, cells: Any) -> dict[str, Any]:
        if not isinstance(cells, list) or len(cells) != len(self.columns):
            raise InputError(f"{where} must have {len(self.columns)} cells. Reload the page.")
        row: dict[str, Any] = {}
        for column, cell in zip(self.columns, cells, strict=True):
            text = str(cell).strip()
            if text and column.numeric:
                number = typed_number(f"{where}, {column.heading}", text)
                row[column.key] = int(number) if column.whole and number.is_integer() else number
            elif text:
                row[column.key] = text
        return row


def _text(value: object) -> str:
    if isinstance(value, int | float):
        return number_to_edit(value)
    return "" if value is None else str(value)
