"""One visitor's study as they edit it: the draft, its runs, and the last good result."""

import copy
import threading
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from typing import Any, NamedTuple, TypeVar

import tomli_w

from fatiguekit.errors import InputError
from fatiguekit.files.source import Upload
from fatiguekit.plots.chart import Chart
from fatiguekit.plots.render import render
from fatiguekit.studies import Result, Study, example
from fatiguekit.studies.context import Cancelled, Context, Memory, files_named
from fatiguekit.studies.kinds import KINDS, study_class
from fatiguekit.studies.report import charts
from fatiguekit.studies.running import run_in
from fatiguekit.studies.schema import HEADING_KEYS
from fatiguekit.studies.text import UNFINISHED, of_kind, study_data, study_from_data, study_text
from fatiguekit.ui import marks
from fatiguekit.ui.controls import Control, File, Slider
from fatiguekit.ui.draft import Draft
from fatiguekit.ui.marks import Marks
from fatiguekit.ui.upload_store import UploadStore
from fatiguekit.ui.worker import Worker

C = TypeVar("C", bound=Control)
_CHANGED, _DIFFERS = " (changed)", "Some values now differ from the example's. "


class RenderedResult(NamedTuple):
    """A result with its charts, and those as the browser draws them."""

    result: Result
    charts: dict[str, Chart]
    rendered: dict[str, Any]

    @classmethod
    def of(cls, result: Result) -> "RenderedResult":
        found = charts(result)
        return cls(result, found, {name: render(chart) for name, chart in found.items()})


@cache
def opening(name: str) -> tuple[RenderedResult, Memory]:
    """An example's result, computed once for all visitors. Nothing may change it."""
    context = Context()
    return RenderedResult.of(run_in(context, example(name))), context.memory


class StudyEditor:
    """One visitor's study. Controls edit its `draft`, and each change runs it.

    After an `error` the last good `result` is out of date, and `has_a_result` is false if it is not
    even of the study that was opened.
    """

    def __init__(self, kind: str, examples: Sequence[str] = ()) -> None:
        self.kind, self.examples = kind, list(dict.fromkeys([KINDS[kind].example, *examples]))
        self.schema = study_class(kind)
        (self.result, self.charts, self.rendered), memory = opening(self.examples[0])
        self.draft: Draft
        self.marks: Marks
        self.controls: list[Control] = []
        self.files = UploadStore()
        self.error: BaseException | None = None
        self.notice = ""
        """Why the last thing that the user asked for was not done, or what else it did."""
        self.last_edited: Control | None = None
        """The control that was last edited, beside which an error with no key is shown."""
        self.unreadable: dict[Control, InputError] = {}
        """The controls whose entries could not be written to the draft."""
        self.progress, self.was_cancelled = (0.0, ""), False
        self.worker = Worker(self.waited)
        self._memory = dict(memory)
        self._refreshers: list[Callable[[], None]] = []
        self._take_up(self.result.study)
        self.has_a_result = True

    def draft_of(self, data: Draft) -> Draft:
        """The draft for a study's data. A page may give it another shape than the file's."""
        return data

    def data_of(self, draft: Draft) -> Draft:
        """The study's data for a draft: the inverse of `draft_of`."""
        return copy.deepcopy(draft)

    def waited(self) -> None:
        """Report progress. The worker calls this now and then during a slow run."""

    def ran(self) -> None:
        """React to the end of a run."""

    def control(self, control: C) -> C:
        """Add a control to those that follow the draft, and return it."""
        self.controls.append(control)
        return control

    def on_result(self, refresh: Callable[[], None]) -> None:
        """Call `refresh` now, and after each new result."""
        self._refreshers.append(refresh)
        refresh()

    def data(self) -> Draft:
        """The fields as they stand, as the keys of a study."""
        data = self.data_of(self.draft)
        keys = [] if self._is_an_example(data) else self.marks.keys(data)
        return data | ({"from_example": keys} if keys else {})

    def saved_text(self) -> str:
        """The study's TOML. If fields hold an error, it is a file that only this page opens."""
        data = self.data()
        try:
            if not self.unreadable:
                return study_text(study_from_data(data))
        except InputError:
            pass
        typed = self.unreadable_entries()
        return tomli_w.dumps(data | {UNFINISHED: {"shown": self.draft.get("shown", 0), **typed}})

    def unreadable_entries(self) -> dict[str, Any]:
        """The entries that hold an error, by label; or by key, where two fields share a label."""
        labels = Counter(control.label for control in self.controls if control.visible)
        return {
            c.key if labels[c.label] > 1 and c.key else c.label: c.entry for c in self.unreadable
        }

    def open(self, study: Study) -> None:
        self._take_up(of_kind(study, self.kind))
        self._start_afresh()
        self.display()
        self.run()

    def open_data(self, data: Draft) -> None:
        """Open what a file holds, even if it was saved unfinished."""
        if UNFINISHED not in data or data.get("kind") != self.kind:
            return self.open(study_from_data({k: v for k, v in data.items() if k != UNFINISHED}))
        typed, example_values = data.pop(UNFINISHED), data.pop("from_example", ())
        self._start_afresh()
        shown = {"shown": typed["shown"]} if "cases" in data and "shown" in typed else {}
        self.resume(lambda: (Marks.under(data, example_values), self.draft_of(data | shown)), typed)

    def _start_afresh(self) -> None:
        """Forget the uploads and inactive values, which could pass for the new study's."""
        self.files = UploadStore()
        for inactive_values in self.inactive_by_choice().values():
            inactive_values.clear()

    def inactive_by_choice(self) -> dict[str, dict[str, Draft]]:
        """The inactive values of each choice, under a name that is the same in every visit."""
        bindings = ((f"{i} {c.label}", c.binding) for i, c in enumerate(self.controls))
        return {
            name: each.inactive_values
            for name, each in bindings
            if each.inactive_values is not None
        }

    def inactive_drafts(self) -> list[Draft]:
        """The parts of the draft that choices have taken out, and may bring back."""
        return [
            draft
            for inactive_values in self.inactive_by_choice().values()
            for draft in inactive_values.values()
        ]

    def resume(self, read: Callable[[], tuple[Marks, Draft]], typed: dict[str, Any]) -> None:
        """Go on from a draft that nobody has checked. `typed` has the fields that held an error."""
        before = self.marks, self.draft, self.unreadable
        try:
            (self.marks, self.draft), self.unreadable = read(), {}
            self.display()
            for control in [c for c in self.controls if c.visible]:
                # Released pages saved some labels with their units.
                names = {control.key, control.label, f"{control.label} ({control.unit})"}
                for name in names & set(typed):
                    self._enter(control, typed[name])
            self.data()
        except (LookupError, TypeError, ValueError, AttributeError, StopIteration):
            self.marks, self.draft, self.unreadable = before
            self.display()
            raise InputError(
                "That unfinished study is damaged, and cannot be opened.", code="unreadable-file"
            ) from None
        self.has_a_result, self.last_edited = False, None
        self.run()

    def _take_up(self, study: Study) -> None:
        data = study_data(study)
        self.marks = Marks.under(data, data.pop("from_example", ()))
        if study.from_example is None:
            self.marks = Marks(data, self._of_an_example(data))
        self.draft, self.last_edited, self.has_a_result = self.draft_of(data), None, False
        self.unreadable = {}

    def _of_an_example(self, data: Draft) -> set[marks.Pair]:
        """The values of the example whose title the data have, if any."""
        alike = (each for each in map(example, self.examples) if each.title == data.get("title"))
        return {pair for each in alike for pair in marks.pairs(each.model_dump(exclude_unset=True))}

    def edit(self, control: Control, entry: Any) -> None:
        """Apply the `entry` that the user put in a control, or the files uploaded through it."""
        if not control.visible:
            return
        typed = (each for each in self.unreadable if each.is_a_value and not control.is_a_value)
        stood_for = {each: copy.deepcopy(each.binding.read(self.draft)) for each in typed}
        if stood_for and control.reuses_fields:
            self.notice = f"Correct {_labels(stood_for)} first."
            return
        try:
            self._enter(control, entry)
        except InputError as refusal:
            self.notice = f"Nothing was changed, because {refusal}"
            return
        if self.error is None or self.last_edited is None or not self.last_edited.visible:
            self.last_edited = control
        self.display(but=control)
        self._drop_displaced(stood_for)
        self.run()

    def _drop_displaced(self, stood_for: dict[Control, Any]) -> None:
        """Drop each entry with an error whose field a choice has hidden or set anew."""
        gone = [c for c, v in stood_for.items() if not c.visible or c.binding.read(self.draft) != v]
        if gone:
            self.unreadable = {c: error for c, error in self.unreadable.items() if c not in gone}
            self.notice = f"What you typed in {_labels(gone)} held an error, and was not kept."
            self.display()

    def change(self, act: Callable[[Draft], None]) -> None:
        """Change the draft otherwise than by a control."""
        act(self.draft)
        self.drop_example_heading()
        self.display()
        self.run()

    def adopt(self, control: Control) -> None:
        """Make a control's example value the user's own."""
        self.change(lambda draft: self.marks.adopt(draft, control.inputs))

    def _enter(self, control: Control, entry: Any) -> None:
        """Write an entry to the draft. One with an error stays in its field, unwritten."""
        before, was_unreadable = marks.pairs(self.draft), self.unreadable.pop(control, None)
        heading = self.draft.get("title"), self.draft.get("note")
        if isinstance(control, File):
            self._take(control, entry)
        else:
            try:
                control.enter(entry)
                control.binding.write(self.draft, control.value())
            except InputError as error:
                self.unreadable[control] = error
                return
        after = marks.pairs(self.draft)
        if control.is_a_value:
            self.marks.typed(after - before)
            if control.is_marked and control.is_typed_whole:
                self.marks.adopt(self.draft, control.binding.read)
        else:
            self.marks.offered(after - before, self._of_an_example(self.draft))
            if not was_unreadable and not isinstance(control, File):
                self.unreadable = {c: error for c, error in self.unreadable.items() if c.is_a_value}
        is_the_same_study = heading == (self.draft.get("title"), self.draft.get("note"))
        if is_the_same_study and (after != before or isinstance(control, File)):
            self.drop_example_heading(lightly=isinstance(control, Slider))

    def _take(self, control: File, files: list[Upload]) -> None:
        uploads, self.notice = control.take(
            files, self.draft, self.files.all(), self.inactive_drafts()
        )
        self.files.use(uploads, [name for _, name in files_named(self.data())])
        self.last_edited = control

    def drop_example_heading(self, *, lightly: bool = False) -> None:
        """Remove an example's title and note after an edit, or `lightly` mark them as changed."""
        for given in map(example, self.examples):
            title, note = given.title + _CHANGED, _DIFFERS + given.note
            if self.draft.get("title") in (given.title, title):
                self.draft["title"] = title if lightly else ""
            if self.draft.get("note") in (given.note, note):
                self.draft["note"] = note if lightly else ""

    def _is_an_example(self, data: Draft) -> bool:
        """True if the data are an example's, unchanged."""
        heading = data.get("title"), data.get("note")
        alike = (e for e in map(example, self.examples) if heading == (e.title, e.note))
        shapes = (self.data_of(self.draft_of(study_data(each))) for each in alike)
        return any(_inputs(data) == _inputs(shape) for shape in shapes)

    def display(self, but: Control | None = None) -> None:
        """Bring the controls into line with the draft."""
        bare = self.marks.bare(self.draft)
        for control in self.controls:
            control.visible = control.when is None or bool(control.when(self.draft))
            if not control.visible:
                self.unreadable.pop(control, None)
                continue
            control.follow(self.draft, bare)
            is_typed_in = control is but and not isinstance(control, File)
            if not is_typed_in and control not in self.unreadable:
                control.display(control.binding.read(self.draft))

    def run(self) -> None:
        """Run the draft. Call this after changing `draft` by hand."""
        data, self.progress, self.was_cancelled = self.data(), (0.0, ""), False
        self.files.keep_for([name for _, name in files_named(data)])
        uploads, unreadable = dict(self.files.in_use), next(iter(self.unreadable.items()), None)
        if unreadable:
            self.last_edited = unreadable[0]

        def work(stop: threading.Event) -> RenderedResult:
            if unreadable:
                raise unreadable[1]
            context = Context(
                uploads=uploads, on_progress=self._note_progress, cancel=stop, memory=self._memory
            )
            return RenderedResult.of(run_in(context, study_from_data(data)))

        opened = self.marks
        self.worker.submit(work, lambda shown, error: self._finished(shown, error, opened))

    def _finished(
        self, shown: RenderedResult | None, error: BaseException | None, opened: Marks
    ) -> None:
        """Show a run's result or error. One that is overtaken shows if it is of the same study."""
        if self.worker.is_busy and (shown is None or opened is not self.marks):
            return
        self.was_cancelled = isinstance(error, Cancelled)
        self.error = InputError("Cancelled.", code="cancelled") if self.was_cancelled else error
        if shown is not None:
            (self.result, self.charts, self.rendered), self.has_a_result = shown, True
            for refresh in self._refreshers:
                refresh()
        self.display(but=self.last_edited if self.error is None else None)
        self.ran()

    def _note_progress(self, done: float, what: str) -> None:
        self.progress = done, what


def _labels(controls: Iterable[Control]) -> str:
    return " and ".join(f"“{control.label}”" for control in controls)


def _inputs(data: Draft) -> Draft:
    return {key: value for key, value in data.items() if key not in HEADING_KEYS}
