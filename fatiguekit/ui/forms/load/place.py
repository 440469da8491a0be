"""Where a study keeps one form of load, and the controls that every form has."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from fatiguekit.ui import uploads
from fatiguekit.ui.choices import alternatives
from fatiguekit.ui.controls import Control, Number, Select, TextInput, stress
from fatiguekit.ui.draft import Draft, read_key
from fatiguekit.ui.page import StudyPage
from fatiguekit.ui.uploads import column_question, reading_options, upload

Sets = tuple[list[Control], list[Control]]
"""The main controls, and those for reading a file."""
When = Callable[[Draft], Any]
_STRESSES = (
    "modulus",
    "gate_range",
    "mean",
    "range",
    "response.static_gain",
    "stress_per_unit",
    "programme.lowest",
    "programme.highest",
)


class Place(NamedTuple):
    """The `table` of the draft that holds a form of load, whenever `chosen`."""

    page: StudyPage
    form: str
    table: str
    chosen: When

    def key(self, name: str) -> str:
        return f"{self.table}.{name}"

    def has(self, name: str) -> When:
        return lambda draft: self.chosen(draft) and read_key(draft, self.key(name)) is not None

    def number(
        self, name: str, label: str, meaning: str, needs: str = "", whole: bool = False
    ) -> Control:
        when = self.has(needs) if needs else self.chosen
        return Number(
            self.key(name),
            label,
            meaning,
            whole=whole,
            when=when,
            unit=stress if name in _STRESSES else "",
        )

    def upload(
        self, label: str, meaning: str, when: When, typed: tuple[str, ...] = ()
    ) -> list[Control]:
        control = upload(self.table, label, meaning, typed, when=when)
        take = control.binding.write

        def write(draft: Draft, name: str) -> None:
            take(draft, name)
            if self.table == "load":
                draft["load"]["holds"] = self.form

        control.binding = control.binding._replace(write=write)
        return [control, *self._only_here([column_question(self.page, self.table)])]

    def reading(self, columns: Mapping[str, str]) -> list[Control]:
        return self._only_here(reading_options(self.table, columns))

    def scale(self) -> Control:
        return self.number(
            "scale", "Scale", "Multiplies the load, for example by a stress concentration factor."
        )

    def gate(self) -> Control:
        return self.number("gate_range", "Noise gate", "Smaller ranges are left out.")

    def stress_per_unit(self, what: str) -> Control:
        meaning = f"Only for {what}: the stress for one of its units."
        return self.number("stress_per_unit", "Stress per unit", meaning, "file")

    def biaxial(self) -> list[Control]:
        key, shown = self.key("biaxial"), self.has("biaxial")
        states = {"Uniaxial": {}, "Biaxial, in phase": {key: {"criterion": "von-mises"}}}
        criteria = {"von Mises": "von-mises", "Tresca": "tresca"}
        return [
            alternatives(
                "Stress state", "The chosen column is then σx.", states, when=self.has("file")
            ),
            Select(
                f"{key}.criterion",
                "Criterion",
                "Gives one signed equivalent stress.",
                criteria,
                when=shown,
            ),
            *(
                TextInput(
                    uploads.column_key(f"{key}.{name}"),
                    label,
                    "Leave it empty for none.",
                    when=shown,
                )
                for name, label in (("y_column", "Column of σy"), ("shear_column", "Column of τxy"))
            ),
        ]

    def _only_here(self, controls: list[Control]) -> list[Control]:
        """One table may hold any form, so that its having a file is not enough."""

        def narrowed(when: When | None) -> When:
            return lambda draft: self.chosen(draft) and (when is None or when(draft))

        for control in controls:
            control.when = narrowed(control.when)
        return controls
