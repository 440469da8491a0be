"""The load's controls, which the assessment, theories and inspection pages share."""

from collections.abc import Mapping, Sequence
from typing import Any

from fatiguekit.studies.sections.load.either import form_of
from fatiguekit.ui.choices import one_of
from fatiguekit.ui.controls import Control, Select, Slider, TextInput
from fatiguekit.ui.draft import Draft
from fatiguekit.ui.forms.load import blocks, history, spectrum, weibull
from fatiguekit.ui.forms.load.place import Place
from fatiguekit.ui.page import StudyPage

_BLOCKS = {"amplitude": [100.0, 60.0, 30.0], "count": [10.0, 1000.0, 100_000.0]}
_POINTS = {"frequency_hz": [0.5, 1.0, 2.0], "density": [0.0, 200.0, 0.0]}
_CONTROLS = {
    "history": history.controls,
    "spectrum": spectrum.controls,
    "blocks": blocks.controls,
    "weibull": weibull.controls,
}
_WAVES = {"shape": 1.0, "range": 150.0, "once_in": 1e8, "rate_hz": 0.16}
_NAMES = {"history": "A record in time", "spectrum": "A spectrum", "weibull": "Weibull ranges"}


class LoadControls:
    """The `form` that chooses and describes the load, the `reading` options, and the typed `table`.

    A study keeps its load in `[load]`, or else in the table of its form. Each source starts on the
    page's own example, or on made-up values, which `programme` and `spectrum` amend.
    """

    def __init__(
        self,
        page: StudyPage,
        *,
        programme: Mapping[str, float],
        spectrum: Mapping[str, Any],
        more: Sequence[Control] = (),
    ) -> None:
        self._in_one_table = "load" in page.draft
        drawn = {"levels": 6, "cycles_per_step": 1, "seed": 0, **programme}
        sources = {
            "A record in time": self._start("history", {"file": ""}),
            "A spectrum": self._start("spectrum", {**_POINTS, **spectrum}),
            "Typed blocks": self._start("blocks", _BLOCKS),
            "Blocks in a file": self._start("blocks", {"file": ""}),
            "A random test programme": self._start("blocks", {"programme": drawn}),
        }
        if not self._in_one_table:
            sources["Weibull ranges"] = {"weibull": _WAVES}
        opening = sources[self._source(page.draft)]
        opening.update({table: page.draft[table] for table in opening})
        main: list[Control] = [
            Select(
                one_of(sources, self._source),
                "The load is",
                "Where its cycles come from.",
                {name: name for name in sources},
            ),
            TextInput(
                "unit",
                "Unit of stress",
                "It applies to every stress typed here. A file in another unit is converted.",
            ),
        ]
        reading: list[Control] = []
        for form, controls in _CONTROLS.items():
            if form != "weibull" or not self._in_one_table:
                first, second = controls(self._place(page, form))
                main, reading = main + first, reading + second
        self.form = page.form(*main, *more)
        self.reading = page.reading("How to read the load's file", *reading)
        self.table = page.control(blocks.editor(self._place(page, "blocks")))

    def _place(self, page: StudyPage, form: str) -> Place:
        return Place(page, form, self._table(form), lambda draft: self._form(draft) == form)

    def _table(self, form: str) -> str:
        return "load" if self._in_one_table else form

    def _start(self, form: str, keys: Mapping[str, Any]) -> dict[str, Any]:
        own = {"scale": 1.0, **({"holds": form} if "file" in keys else {})}
        return {self._table(form): {**keys, **(own if self._in_one_table else {})}}

    def _form(self, draft: Draft) -> str:
        return (
            form_of(draft["load"])
            if self._in_one_table
            else next(f for f in _CONTROLS if f in draft)
        )

    def _source(self, draft: Draft) -> str:
        form = self._form(draft)
        if form in _NAMES:
            return _NAMES[form]
        table = draft[self._table(form)]
        if "programme" in table:
            return "A random test programme"
        return "Blocks in a file" if "file" in table else "Typed blocks"


def scale_slider() -> Control:
    return Slider("load.scale", "Scale of the load", "Multiplies every stress.", 0.5, 1.5, 0.01)
