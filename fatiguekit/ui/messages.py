"""A notice as a page shows it: with the labels of fields in place of the keys that it names."""

from collections.abc import Callable

from fatiguekit.messages import Key, Notice, Option, Question, Setting
from fatiguekit.studies.keys import find_key
from fatiguekit.studies.schema import Study
from fatiguekit.ui.controls import Control

FindControl = Callable[[str], Control | None]
"""Gives the page's control for a dotted key of the study, if it has one."""


def in_page_words(notice: Notice, study_class: type[Study], control_for: FindControl) -> str:
    """The text of a notice whose keys have been resolved."""

    def worded(key: Key) -> str:
        info = find_key(study_class, key.path)
        if info is None:
            return str(key)
        label = f"“{label_of(key.path, study_class, control_for)}”"
        if isinstance(key, Question):
            return f"Choose one under “{info.declared.label}”."
        if isinstance(key, Option | Setting):
            value = f"“{info.choices[key.value]}”" if key.value in info.choices else str(key.value)
            value = ("on" if key.value else "off") if isinstance(key.value, bool) else value
            return value if isinstance(key, Option) else f"{label} to {value}"
        return label

    return "".join(worded(part) if isinstance(part, Key) else part for part in notice.parts)


def label_of(path: str, study_class: type[Study], control_for: FindControl) -> str:
    """The label of a key's own control, or else the one that its schema declares."""
    info, control = find_key(study_class, path), control_for(path)
    if control is not None and control.is_a_value and control.key.endswith(path.split(".")[-1]):
        return control.label
    return info.declared.label if info else path
