"""A notice as a page shows it: with the labels of fields in place of the keys that it names."""

import re
from typing import Protocol

from fatiguekit.messages import Key, Notice, Option, Place, Question, Setting
from fatiguekit.studies.keys import find_key
from fatiguekit.studies.schema import Study
from fatiguekit.ui.controls import Control, File, NumberList
from fatiguekit.ui.table_editor import TableEditor


class Labelled(Protocol):
    """A page, as far as messages need it: its kind's schema, and the control for each key."""

    schema: type[Study]

    def draft_key(self, path: str) -> str: ...
    def control_for(self, path: str) -> Control | None: ...


def in_page_words(notice: Notice, page: Labelled) -> str:
    """The text of a notice whose keys have been resolved."""

    def worded(key: Key) -> str:
        info = find_key(page.schema, key.path)
        if info is None:
            return str(key)
        label, row = f"“{label_of(key.path, page)}”", _row_of(key.path, page)
        case = f"the case {notice.case!r}" * bool(notice.case and key.path.startswith("cases."))
        if isinstance(key, Place):
            where = ", ".join(filter(None, (case, row))) or ("" if notice.named_keys else label)
            return where and f"In {where}: "
        if isinstance(key, Question):
            return f"Choose one under “{question_label(key.path)}”."
        if isinstance(key, Option | Setting):
            value = f"“{info.choices[key.value]}”" if key.value in info.choices else str(key.value)
            value = ("on" if key.value else "off") if isinstance(key.value, bool) else value
            return value if isinstance(key, Option) else f"{label} to {value}"
        if key.table:  # the message has said in which row or case it arose
            return label
        if row:
            label = f"{'The entry' if row.endswith(label) else label} in {row}"
        return f"{label} in {case}" if case else label

    return "".join(worded(part) if isinstance(part, Key) else part for part in notice.parts)


def label_of(path: str, page: Labelled) -> str:
    """The label of the field that shows a dotted key, or else the one that its schema declares.

    A table's columns have the declared labels.
    """
    info, control, key = find_key(page.schema, path), page.control_for(path), page.draft_key(path)
    if control is not None and (control.key == key or not isinstance(control, TableEditor | File)):
        return control.label
    return info.declared.label if info else path


def question_label(path: str) -> str:
    """The label of the list in which a reader's question about a dotted key is answered."""
    return path.rpartition(".")[2].replace("_", " ").capitalize()


def _row_of(path: str, page: Labelled) -> str:
    """Where in a list a key lies, such as "row 2 of “Hot spots”"; empty if it has its own field."""
    control, key = page.control_for(path), page.draft_key(path)
    row = re.search(r"\.(\d+)(\.|$)", key)
    if row is None or (control is not None and control.key == key):
        return ""
    whole = control.label if control else label_of(key[: row.start()], page)
    return f"{'place' if isinstance(control, NumberList) else 'row'} {int(row[1]) + 1} of “{whole}”"
