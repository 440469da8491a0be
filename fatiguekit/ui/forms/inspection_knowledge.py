"""The inspection page's controls for what is uncertain, and for what is known of the past.

Each is one switch until the study has such keys.
"""

import re
from typing import Any

from fatiguekit.ui.choices import has, one_of
from fatiguekit.ui.controls import Control, Number, Switch, TextInput, number_to_edit, typed_number
from fatiguekit.ui.draft import Binding, Draft, read_key, write_key
from fatiguekit.ui.forms.inspection import length, time
from fatiguekit.ui.forms.uncertainties import uncertainties
from fatiguekit.ui.page import StudyPage
from fatiguekit.ui.parts import Box


def _switch(key: str, start: Any, label: str, meaning: str) -> Switch:
    """Gives the study `key`, at first as `start` and later as it was left."""

    def is_on(draft: Draft) -> bool:
        return read_key(draft, key) not in (None, [])

    sets = one_of({"on": {key: start}, "off": {}}, lambda draft: "on" if is_on(draft) else "off")
    binding = sets._replace(read=is_on, write=lambda d, on: sets.write(d, "on" if on else "off"))
    return Switch(binding, label, meaning)


def _under(switch: Any, body: Any) -> Any:
    return Box("column", switch, body)


def uncertain_stress(page: StudyPage) -> Any:
    first = {"name": "Stress analysis", "acts_on": "stress", "cv": 0.1, "median": 1.0}
    switch = _switch(
        "uncertainties", [first], "The stress is uncertain", "Otherwise it is taken as exact."
    )
    table = uncertainties(
        "Each multiplies the stress or the life. A shared one is common to a part and its "
        "replacements."
    )
    table.when = switch.binding.read
    return _under(page.control(switch), page.control(table))


def past(page: StudyPage) -> Any:
    label = "Inspections with no detection"

    def read(draft: Draft) -> str:
        return "; ".join(map(number_to_edit, read_key(draft, "past.inspections") or ()))

    def write(draft: Draft, text: str | None) -> None:
        # A comma with no space after it may be a decimal or a thousands mark, so it parts nothing.
        cells = re.split(r",?\s+|;", text or "")
        write_key(draft, "past.inspections", [typed_number(label, cell) for cell in cells if cell])

    switch = _switch(
        "past",
        {"inspections": []},
        "The part is already in service",
        "The plan then starts at its age, and takes credit for inspections that found nothing.",
    )
    other = _switch(
        "past.detection",
        dict(page.draft["detection"]),
        "Past inspections used another method",
        "Otherwise they have the same detection curve as the planned ones.",
    )
    other.when = lambda draft: read_key(draft, "past.inspections") or other.binding.read(draft)
    controls: list[Control] = [
        TextInput(
            Binding(read, write), label, "Times from new, such as 5000; 12000.", when=has("past")
        ),
        Number(
            "past.age",
            "Age now",
            "If empty, it is the age at the last inspection.",
            when=has("past"),
            unit=time,
        ),
        other,
        *(
            Number(
                f"past.detection.{key}",
                f"Past {key}",
                meaning,
                when=has("past.detection"),
                unit=length,
            )
            for key, meaning in (
                ("a50", "The size with a 50 % probability of detection."),
                ("a90", "The size with a 90 % probability of detection."),
            )
        ),
    ]
    return _under(page.control(switch), page.form(*controls))
