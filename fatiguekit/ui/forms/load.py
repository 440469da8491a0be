"""The load's controls, which the assessment, theories and inspection pages share."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from fatiguekit import limits
from fatiguekit.errors import InputError
from fatiguekit.studies import example
from fatiguekit.studies.keys import KeyInfo, find_key, keys_of
from fatiguekit.studies.sections.load import SpectrumSection
from fatiguekit.studies.sections.load.blocks import ProgrammeSection
from fatiguekit.studies.sections.load.either import TABLES, Block, form_of
from fatiguekit.studies.text import study_data
from fatiguekit.ui.choices import NumberPairs, alternatives, one_of
from fatiguekit.ui.controls import Control, Select
from fatiguekit.ui.draft import Binding, Draft, read_key
from fatiguekit.ui.fields import default_columns, default_control
from fatiguekit.ui.page import StudyPage
from fatiguekit.ui.table_editor import TableEditor
from fatiguekit.ui.uploads import FILE_OPTIONS, column_question, forget_file, upload

MainAndReading = tuple[list[Control], list[Control]]
"""The main controls of a form of load, and those for reading its file."""
When = Callable[[Draft], Any]

_BLOCKS = {"amplitude": [100.0, 60.0, 30.0], "count": [10.0, 1000.0, 100_000.0]}
_POINTS = {"frequency_hz": [0.5, 1.0, 2.0], "density": [0.0, 200.0, 0.0]}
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
        forms = {"history": _history, "spectrum": _spectrum, "blocks": _blocks}
        if self._in_one_table:
            page.leave_out("load.holds")
        else:
            sources["Weibull ranges"], forms["weibull"] = {"weibull": _WAVES}, _weibull
        opening = sources[self._source(page.draft)]
        opening.update({table: page.draft[table] for table in opening})
        binding, names = one_of(sources, self._source), {name: name for name in sources}
        main = [
            Select(binding, "The load is", "Where its cycles come from.", names),
            page.field("unit"),
        ]
        reading: list[Control] = []
        for form, controls in forms.items():
            first, second = controls(self._fields(page, form))
            main, reading = main + first, reading + second
        self.form = page.form(*main, *more)
        self.reading = page.reading("How to read the load's file", *reading)
        self.table = page.control(_block_editor(self._fields(page, "blocks")))

    def _fields(self, page: StudyPage, form: str) -> "LoadFields":
        return LoadFields(page, form, self._table(form), lambda draft: self._form(draft) == form)

    def _table(self, form: str) -> str:
        return "load" if self._in_one_table else form

    def _start(self, form: str, keys: Mapping[str, Any]) -> dict[str, Any]:
        """The table with which a source of load starts."""
        own = {"scale": 1.0, **({"holds": form} if "file" in keys else {})}
        return {self._table(form): {**keys, **(own if self._in_one_table else {})}}

    def _form(self, draft: Draft) -> str:
        if self._in_one_table:
            return form_of(draft["load"])
        return next(form for form in (*TABLES, "weibull") if form in draft)

    def _source(self, draft: Draft) -> str:
        """The name of the draft's source of load, as the list shows it."""
        form = self._form(draft)
        if form in _NAMES:
            return _NAMES[form]
        table = draft[self._table(form)]
        if "programme" in table:
            return "A random test programme"
        return "Blocks in a file" if "file" in table else "Typed blocks"


class LoadFields(NamedTuple):
    """Makes the controls of one `form` of load, which the draft's `table` holds when `chosen`."""

    page: StudyPage
    form: str
    table: str
    chosen: When

    def key(self, name: str) -> str:
        return f"{self.table}.{name}"

    def has(self, name: str) -> When:
        """A test of whether this form is chosen and has a key."""
        return lambda draft: self.chosen(draft) and read_key(draft, self.key(name)) is not None

    def fields(self, *names: str, needs: str = "") -> list[Control]:
        """The default controls for keys, shown with this form and with any key that they `need`."""
        shown = [needs or name.rpartition(".")[0] for name in names]
        return [
            default_control(
                self.key(name), self._info(name), when=self.has(on) if on else self.chosen
            )
            for name, on in zip(names, shown, strict=True)
        ]

    def _info(self, name: str) -> KeyInfo:
        """The declaration in the form's own table, with the defaults that `[load]` has instead."""
        if self.table != "load":
            return self.page.key_info(self.key(name))
        info = find_key(TABLES[self.form], name)
        assert info is not None
        if name == "method":
            choices = {None: "Default", **info.choices}
            help = "By default Dirlik's, or rainflow if a record is simulated."
            return replace(
                info, default=None, choices=choices, declared=replace(info.declared, help=help)
            )
        return replace(info, default="repeat") if name == "residue" else info

    def upload(self, label: str, meaning: str, when: When, *typed: str) -> list[Control]:
        """The upload of this form's file, and the list for its reader's question."""
        control = upload(self.table, label, meaning, typed, when=when)
        name_the_file = control.binding.write

        def write(draft: Draft, name: str) -> None:
            name_the_file(draft, name)
            if self.table == "load":
                draft["load"]["holds"] = self.form

        control.binding = control.binding._replace(write=write)
        question = column_question(self.page, self.table)
        is_asked = question.when
        question.when = lambda draft: self.chosen(draft) and is_asked and is_asked(draft)
        return [control, question]

    def biaxial(self, *more: str) -> list[Control]:
        """The choice of a biaxial stress, and its keys."""
        states = {
            "Uniaxial": {},
            "Biaxial, in phase": {self.key("biaxial"): {"criterion": "von-mises"}},
        }
        meaning, keys = (
            "The chosen column is then σx.",
            ("criterion", "y_column", "shear_column", *more),
        )
        choice = alternatives("Stress state", meaning, states, when=self.has("file"))
        return [choice, *self.fields(*(f"biaxial.{key}" for key in keys))]


def scale_slider(page: StudyPage) -> Control:
    """A slider for the scale of a `[load]`."""
    return page.slider("load.scale", label="Scale of the load")


def _history(load: LoadFields) -> MainAndReading:
    formats = "Text, a workbook, TDMS, MDF, MATLAB and others."
    main = [
        *load.upload("Upload a record", formats, load.chosen),
        *load.fields("sample_rate_hz", "modulus", "scale", "stress_per_unit"),
        *load.fields("holes", "residue", "gate_range"),
    ]
    reading = load.fields("column", "time_column", *FILE_OPTIONS, "unit", needs="file")
    return main, [*reading, *load.biaxial()]


def _spectrum(load: LoadFields) -> MainAndReading:
    def read_points(draft: Draft) -> list[tuple[float, float]]:
        table = draft[load.table]
        return list(zip(table.get("frequency_hz", ()), table.get("density", ()), strict=False))

    def write_points(draft: Draft, rows: list[list[float]]) -> None:
        if "file" in draft[load.table]:
            forget_file(draft, load.table, "holds", "biaxial", *SpectrumSection.FILE_KEYS)
        draft[load.table].update(frequency_hz=[r[0] for r in rows], density=[r[1] for r in rows])

    response = study_data(example("bracket"))["spectrum"]["response"]
    quantities = {"Stress": {}, "Acceleration of the base": {load.key("response"): response}}
    simulated = {"No": {}, "Yes": {load.key("simulation"): {"duration_s": 60.0}}}
    declared, shown = (
        {k: info.declared for k, info in keys_of(SpectrumSection).items()},
        load.chosen,
    )
    points = Binding(
        read_points, write_points, load.key("frequency_hz"), covers=(load.key("density"),)
    )
    quantity = alternatives("The spectrum is of", declared["response"].help, quantities, when=shown)
    quantity.binding = quantity.binding._replace(covers=(load.key("response"),))
    columns = "A column of frequencies and one of densities."
    main = [
        *load.upload("Upload a spectrum", columns, shown, "frequency_hz", "density"),
        NumberPairs(
            points,
            "Or type break points",
            "Frequency in Hz and density, a pair to a line.",
            when=shown,
        ),
        *load.fields("interpolation"),
        quantity,
        *load.fields(
            "response.natural_frequency_hz", "response.damping_ratio", "response.static_gain"
        ),
        *load.fields("scale", "mean", "method"),
        alternatives(
            declared["simulation"].label, declared["simulation"].help, simulated, when=shown
        ),
        *load.fields("simulation.duration_s", "simulation.seed"),
    ]
    load.page.leave_out(load.key("biaxial.y_density"), load.key("biaxial.shear_density"))
    reading = load.fields(*SpectrumSection.FILE_KEYS, *FILE_OPTIONS, needs="file")
    return main, [*reading, *load.biaxial("opposed")]


def _blocks(load: LoadFields) -> MainAndReading:
    meaning = "A table of stresses and cycles, a block a row."
    main = [
        *load.upload("Upload the blocks", meaning, load.has("file")),
        *load.fields(*(f"programme.{key}" for key in ProgrammeSection.model_fields)),
        *load.fields("scale", "duration_s", "gate_range"),
    ]
    return main, load.fields(*TABLES["blocks"].FILE_KEYS, *FILE_OPTIONS, needs="file")


def _weibull(load: LoadFields) -> MainAndReading:
    return load.fields("shape", "range", "once_in", "rate_hz", "scale"), []


def _block_editor(load: LoadFields) -> Control:
    """The table of typed blocks. `[load]` holds them as rows, and `[blocks]` as columns."""
    columns = {"amplitude": "amplitude", "mean": "mean", "count": "cycles"}

    def read(draft: Draft) -> list[dict[str, float]]:
        table = draft["blocks"]
        mean = table.get("mean", 0.0)
        means = mean if isinstance(mean, list) else [mean] * len(table["amplitude"])
        rows = zip(table["amplitude"], means, table.get("count", ()), strict=False)
        return [{"amplitude": a, "mean": m, "cycles": n} for a, m, n in rows]

    def write(draft: Draft, rows: list[dict[str, float]]) -> None:
        for number, row in enumerate(rows, 1):
            if "amplitude" not in row or "cycles" not in row:
                message = f"Blocks, row {number}: give its amplitude and its cycles."
                raise InputError(message, code="missing-key")
        for key, name in columns.items():
            draft["blocks"][key] = [row.get(name, 0.0) for row in rows]

    in_rows = load.table == "load"
    return TableEditor(
        "load.blocks" if in_rows else Binding(read, write, covers=tuple(map(load.key, columns))),
        "Blocks",
        "The blocks are applied in order, and the sequence repeats. Stresses are in the study's "
        "unit.",
        default_columns(Block, {}),
        most=limits.TYPED_BLOCKS,
        when=load.has("blocks" if in_rows else "amplitude"),
    )
