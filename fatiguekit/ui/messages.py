"""A notice as a page shows it: with the labels of fields in place of the keys that it names."""

import re
from collections.abc import Callable

from fatiguekit.messages import Key, Notice, Option, Place, Question, Setting
from fatiguekit.studies.keys import find_key
from fatiguekit.studies.schema import Study
from fatiguekit.ui.controls import Control

FindControl = Callable[[str], Control | None]
"""Gives the page's control for a dotted key of the study, if it has one."""


def in_page_words(notice: Notice, study_class: type[Study], control_for: FindControl) -> str:
    """The text of a notice whose keys have been resolved."""

    def label(path: str) -> str:
        return f"“{label_of(path, study_class, control_for)}”"

    def row(path: str) -> str:
        """Where in a list a key lies, such as "entry 2 of “Hot spots”"; empty if in none."""
        found = re.fullmatch(r"(.*)\.(\d+)(\..*)?", path)
        return f"entry {int(found[2]) + 1} of {label(found[1])}" if found else ""

    def worded(key: Key) -> str:
        info = find_key(study_class, key.path)
        if info is None:
            return str(key)
        if isinstance(key, Place):
            where = row(key.path) or ("" if notice.named_keys else label(key.path))
            return where and f"In {where}: "
        if isinstance(key, Question):
            return f"Choose one under “{question_label(key.path)}”."
        if isinstance(key, Option | Setting):
            value = f"“{info.choices[key.value]}”" if key.value in info.choices else str(key.value)
            value = ("on" if key.value else "off") if isinstance(key.value, bool) else value
            return value if isinstance(key, Option) else f"{label(key.path)} to {value}"
        if key.table or not row(key.path):  # the message has said in which row it arose
            return label(key.path)
        is_an_item = key.path.rpartition(".")[2].isdigit()
        return f"{'The value' if is_an_item else label(key.path)} in {row(key.path)}"

    return "".join(worded(part) if isinstance(part, Key) else part for part in notice.parts)


def question_label(path: str) -> str:
    """The label of the list in which a reader's question about a dotted key is answered."""
    return path.rpartition(".")[2].replace("_", " ").capitalize()


def label_of(path: str, study_class: type[Study], control_for: FindControl) -> str:
    """The label of a key's own control, or else the one that its schema declares."""
    info, control = find_key(study_class, path), control_for(path)
    if control is not None and control.key.split(".")[-1] == path.split(".")[-1]:
        return control.label
    return info.declared.label if info else path
