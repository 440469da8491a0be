"""A control that edits a list of rows: type in any cell, add a row, remove a row."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from operator import ne
from typing import Any, NamedTuple, Unpack

from fatiguekit import limits
from fatiguekit.errors import InputError
from fatiguekit.ui.controls import Control, ControlOptions, number_to_edit, typed_number
from fatiguekit.ui.draft import Binding, Draft
from fatiguekit.ui.parts import State


class TableColumn(NamedTuple):
    """One column of a table editor."""

    key: str
    """The column's key in each row of the study."""
    heading: str
    meaning: str = ""
    """A sentence, shown when the pointer rests on the heading."""
    numeric: bool = True
    whole: bool = False
    fresh: str | None = None
    """What the cell of a new row holds. None copies the row above."""
    choices: Mapping[Any, str] = {}
    """The label of each value that the column may hold. A cell takes the label or the value."""
    default: Any = None
    """What a cell shows if its row leaves the key out."""


class TableEditor(Control):
    """Edits a list of tables in the study, a row each. An empty cell leaves its key out.

    Its entry is the cells as text.
    """

    type = "table"
    is_typed_whole = False

    def __init__(
        self,
        key: str | Binding,
        label: str,
        meaning: str,
        columns: Sequence[TableColumn],
        *,
        fewest: int = 1,
        most: int = 1000,
        **options: Unpack[ControlOptions],
    ) -> None:
        super().__init__(key, label, meaning, **options)
        self.columns, self._fewest, self._most = tuple(columns), fewest, most
        self.entry, self._marks = [], list[list[bool]]()

    def enter(self, entry: Any) -> None:
        self.entry = list(entry)

    def value(self) -> list[dict[str, Any]]:
        label, rows = self.label, self.entry
        limits.refuse_above(self._most, len(rows), f"Rows in {label}", "Remove some.")
        return [self._read(f"{label}, row {number}", row) for number, row in enumerate(rows, 1)]

    def display(self, value: Sequence[Mapping[str, Any]] | None) -> None:
        self.entry = self._cells(value)

    def follow(self, draft: Draft, bare: Draft) -> None:
        super().follow(draft, bare)
        self._marks = []
        if self.is_marked:
            cells = self._cells(self.binding.read(draft))
            with suppress(LookupError, TypeError, ValueError):  # it is then marked as a whole
                own = self._cells(self.binding.read(bare))
                self._marks = [list(map(ne, *rows)) for rows in zip(cells, own, strict=True)]

    def _extra_state(self) -> State:
        columns = [column._asdict() for column in self.columns]
        return {"columns": columns, "rows": [self._fewest, self._most], "marks": self._marks}

    def _cells(self, value: Sequence[Mapping[str, Any]] | None) -> list[list[str]]:
        return [
            [_text(column, row.get(column.key, column.default)) for column in self.columns]
            for row in value or ()
        ]

    def _read(self, where: str, cells: Any) -> dict[str, Any]:
        if not isinstance(cells, list) or len(cells) != len(self.columns):
            raise InputError(
                f"{where} must have {len(self.columns)} cells. Reload the page.", code="wrong-shape"
            )
        row: dict[str, Any] = {}
        for column, cell in zip(self.columns, cells, strict=True):
            text = str(cell).strip()
            if text and column.choices:
                row[column.key] = _chosen(where, column, text)
            elif text and column.numeric:
                number = typed_number(f"{where}, {column.heading}", text)
                row[column.key] = int(number) if column.whole and number.is_integer() else number
            elif text:
                row[column.key] = text
        return row


def _chosen(where: str, column: TableColumn, text: str) -> Any:
    for value, label in column.choices.items():
        if text.casefold() in (label.casefold(), str(value).casefold()):
            return value
    labels = " or ".join(label for value, label in column.choices.items() if value is not None)
    raise InputError(f"{where}: under {column.heading}, type {labels}.", code="unknown-choice")


def _text(column: TableColumn, value: object) -> str:
    if value is not None and value in column.choices:
        return column.choices[value]
    if isinstance(value, int | float):
        return number_to_edit(value)
    return "" if value is None else str(value)
