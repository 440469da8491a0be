"""The parts of a page that edits one study, and their layout."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from itertools import accumulate
from typing import Unpack

from fatiguekit.files.export import csv_text
from fatiguekit.files.source import Upload
from fatiguekit.plots import markup
from fatiguekit.studies import Result, example
from fatiguekit.studies.keys import KeyInfo, all_keys, find_key
from fatiguekit.studies.kinds import KINDS
from fatiguekit.studies.report import report_html, verdict_html
from fatiguekit.studies.result import ReadingTable
from fatiguekit.studies.schema import HEADING_KEYS
from fatiguekit.ui.controls import Control, File, Opener, Paragraph
from fatiguekit.ui.draft import Draft
from fatiguekit.ui.fields import (
    FieldOptions,
    control_arguments,
    default_columns,
    default_control,
    default_slider,
)
from fatiguekit.ui.parts import Box, Button, Element, Fold, Html, Plot, Reply, buttons, download
from fatiguekit.ui.session import StudySession
from fatiguekit.ui.table_editor import TableEditor

_CSV_HEADER = ("chart", "series", "x_name", "x", "y_name", "y")


class StudyPage(StudySession):
    """One visitor's page. An app makes its parts with these methods, and hands them to `layout`."""

    def __init__(self, kind: str, examples: Sequence[str] = ()) -> None:
        super().__init__(kind, examples)
        self.own_start: Callable[[Draft], None] = lambda _draft: None
        """A function that takes out of the draft what only the example's part has."""
        self._heading, self._reminder = Html(), Html()
        self._again = Button("Run again", self.run)
        self._readings: list[Fold] = []
        self._forms: list[Box] = []
        self._left_out = ["format", "kind", "from_example"]

    def key_info(self, key: str) -> KeyInfo:
        """The declaration of a dotted key of the draft."""
        info = find_key(self.schema, key)
        assert info is not None, f"A study of kind {self.kind} has no key {key}"
        return info

    def field(self, key: str, **options: Unpack[FieldOptions]) -> Control:
        """The default control for a dotted key: a box, a list or a switch."""
        return default_control(key, self.key_info(key), **options)

    def fields(self, table: str, *names: str, **options: Unpack[FieldOptions]) -> list[Control]:
        """The default controls for several keys of one table."""
        return [self.field(f"{table}.{name}".lstrip("."), **options) for name in names]

    def slider(
        self,
        key: str,
        ends: Callable[[Draft], tuple[float, float] | None] | None = None,
        **options: Unpack[FieldOptions],
    ) -> Control:
        """A slider over a key's usual range, or between `ends` that follow the draft."""
        return default_slider(key, self.key_info(key), ends, **options)

    def rows(
        self,
        key: str,
        *,
        fresh: Mapping[str, str],
        fewest: int = 1,
        most: int = 1000,
        **options: Unpack[FieldOptions],
    ) -> Control:
        """The editor for a list of tables. `fresh` has the cells of a new row, by their keys."""
        info = self.key_info(key)
        assert info.section is not None
        words, more = control_arguments(key, info, options)
        columns = default_columns(info.section, fresh)
        return TableEditor(*words, columns, fewest=fewest, most=most, **more)

    def leave_out(self, *keys: str) -> None:
        """Give these keys or tables no default control. An opened study still keeps them."""
        self._left_out += keys

    def form(self, *controls: Control) -> Element:
        """Controls in as many columns as fit."""
        self._forms.append(box := Box("form", *map(self.control, controls)))
        return box

    def folded(self, title: str, *controls: Control) -> Fold:
        """A folded form, for controls that are seldom needed."""
        return Fold(title, self.form(*controls))

    def reading(self, title: str, *controls: Control) -> Fold:
        """A folded form of options for a file. It opens on an upload if any of them is set."""
        self._readings.append(fold := self.folded(title, *controls))
        return fold

    def understood(self, *subjects: str) -> Element:
        """What was read from the files: columns, units, rate and rows."""

        def lines(result: Result) -> str:
            tables = (table for table in result.tables if isinstance(table, ReadingTable))
            return "".join(markup.pairs(t) for t in tables if not subjects or t.subject in subjects)

        return self.text(lines)

    def plots(self, *names: str, width: int = 380) -> Element:
        """The named charts side by side. One that a result lacks is left out until it comes."""
        plots = {name: Plot() for name in names}

        def refresh() -> None:
            for name, plot in plots.items():
                plot.chart = self.rendered.get(name)

        self.on_result(refresh)
        return Box("grid", *plots.values(), width=width)

    def text(self, make: Callable[[Result], str], *, dimmed: bool = True) -> Element:
        """HTML that follows the result. Make it with `plots.markup`, which escapes text."""
        part = Html(result=dimmed)
        self.on_result(lambda: setattr(part, "text", make(self.result)))
        return part

    def warnings(self, result: Result) -> str:
        return markup.notices(map(self.in_words, result.notices))

    def cautions(self, result: Result) -> str:
        """The verdict, where there is a target, and the warnings."""
        has_a_target = result.verdict.status != "no target"
        return verdict_html(result.verdict) * has_a_target + self.warnings(result)

    def answer(self) -> Element:
        """The headline facts and the warnings."""
        return self.text(lambda r: markup.facts(r.facts) + self.cautions(r))

    def small_print(self) -> Element:
        """The tables and the assumptions."""
        return self.text(
            lambda r: (
                "".join(map(markup.table, r.tables)) + markup.bullets("Assumptions", r.assumptions)
            )
        )

    def layout(self, main: Sequence[Element], sidebar: Sequence[Element] = ()) -> "StudyPage":
        """Lay out the whole page. Each key that no form has placed gets its default control."""
        note = self.key_info("note").declared
        labels = self.folded(
            "Title, part, author and note",
            *self.fields("", "title", "part", "author"),
            Paragraph("note", note.label, note.help),
        )
        has_a_form = any(control.key not in HEADING_KEYS for control in self.controls)
        others = self._place_other_keys()
        more = self.folded("More settings", *others) if has_a_form else self.form(*others)
        main, sidebar = (
            ([more, *main], ()) if has_a_form and not sidebar else (main, [*sidebar, more])
        )
        top = buttons(self._again), self._heading, self._buttons(), labels, self._reminder
        root = Box("app", Box("aside", *sidebar), Box("main", *top, *main))
        self.parts = list(root.walk())
        self.display()
        return self

    def editable_keys(self) -> Iterator[tuple[str, KeyInfo]]:
        """Each dotted key that the draft may hold, outside rows."""
        return all_keys(self.schema)

    def _place_other_keys(self) -> list[Control]:
        """Add a control for each key that has none to its table's form, and return the rest."""
        taken = {*self._left_out, *(k for c in self.controls for k in (c.key, *c.binding.covers))}
        taken |= {key.rpartition(".")[0] for key in taken if key.rpartition(".")[2].isdigit()}
        forms = {
            control.key.rpartition(".")[0]: form
            for form in reversed(self._forms)
            for control in form.children
            if isinstance(control, Control) and "." in control.key
        }
        rest = []
        for key, info in self.editable_keys():
            is_taken = not taken.isdisjoint(accumulate(key.split("."), "{}.{}".format))
            if is_taken or info.section is not None or not info.declared.help:
                continue
            always_set = info.required or info.default is not None
            control = self.slider(key) if info.declared.usual and always_set else self.field(key)
            if form := forms.get(key.rpartition(".")[0]):
                form.children = [*form.children, self.control(control)]
            else:
                rest.append(control)
        return rest

    def display(self, but: Control | None = None) -> None:
        super().display(but)
        self._again.visible = self.was_cancelled
        title, note = self.draft.get("title") or KINDS[self.kind].title, self.draft.get("note", "")
        self._heading.text = markup.heading(title) + markup.paragraph(note, quiet=True)
        self._reminder.text = self._left_to_replace() if self.is_own else ""

    def _take(self, control: File, files: list[Upload]) -> None:
        super()._take(control, files)
        for fold in self._readings:
            controls = (part for part in fold.walk() if isinstance(part, Control))
            fold.open_requests += any(
                c.visible and c.key and c.binding.read(self.draft) for c in controls
            )

    def start_my_own(self) -> Reply:
        """Start the user's own part: keep their entries, and open the folds with an example's."""
        self.is_own = True
        self.change(self.own_start)
        for fold in (part for part in self.parts if isinstance(part, Fold)):
            controls = (part for part in fold.walk() if isinstance(part, Control) and part.visible)
            fold.open_requests += any(
                control.is_marked or control.key == "title" for control in controls
            )
        return {"focus": "Title"}

    def _left_to_replace(self) -> str:
        """The reminder of which values are still an example's."""
        marked = [control for control in self.controls if control.visible and control.is_marked]
        typed = {key for c in marked if c.is_a_value for key in (c.key, *c.binding.covers)}
        own = (c for c in marked if c.is_a_value or typed.isdisjoint(c.binding.covers))
        left = dict.fromkeys(f"“{control.label}”" for control in own)
        if left:
            reminder = (
                "Replace each value that is marked “example”, or press its mark if your part has "
                f"the same. These are left: {', '.join(left)}."
            )
        elif count := len(self.marks.keys(self.data_of(self.draft))):
            reminder = f"{count} values out of sight are still an example's. The report lists them."
        else:
            reminder = "No value is an example's now."
        return markup.notices([reminder])

    def _buttons(self) -> Element:
        def open_example(name: str) -> None:
            self.is_own = False
            self.open(example(name))

        examples = (
            Button(example(name).title, partial(open_example, name), edits=True)
            for name in self.examples
        )
        return buttons(
            Button("Start with my own part", self.start_my_own, edits=True, strong=True),
            Fold("Examples", Box("menu", *examples)),
            Opener("Open a study"),
            download("Save the study", f"{self.kind}.toml", self.saved_text, of_the_result=False),
            download("Report", f"{self.kind}-report.html", lambda: report_html(self.result)),
            download("Curves as CSV", f"{self.kind}-curves.csv", self.curves_csv),
        )

    def curves_csv(self) -> str:
        return csv_text(
            _CSV_HEADER, (row for chart in self.charts.values() for row in chart.rows())
        )
