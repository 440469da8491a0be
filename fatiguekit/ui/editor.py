"""One visitor's study as they edit it: the draft, its runs, and the last good result."""

import copy
import logging
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache, partial
from typing import Any, TypeVar

import panel as pn
import panel_material_ui as pmui

from fatiguekit import limits
from fatiguekit.errors import InputError
from fatiguekit.files.source import Upload
from fatiguekit.plots import markup
from fatiguekit.plots.chart import Chart
from fatiguekit.plots.report import charts
from fatiguekit.studies import Result, Study, example, example_names
from fatiguekit.studies.context import Cancelled, Context, Memory, files_named
from fatiguekit.studies.kinds import KINDS
from fatiguekit.studies.running import run_in
from fatiguekit.studies.text import link_token, of_kind, study_data, study_from
from fatiguekit.ui import frame, upload_names
from fatiguekit.ui.controls import Control, Draft, File, Files
from fatiguekit.ui.live import html
from fatiguekit.ui.worker import Worker, in_a_session

C = TypeVar("C", bound=Control)
Shown = tuple[Result, dict[str, Chart]]


@cache
def opening(name: str) -> tuple[Shown, Memory]:
    """An example's result, computed once for all visitors. Nothing may change it."""
    context = Context()
    result = run_in(context, example(name))
    return (result, charts(result)), context.memory


class StudyEditor:
    """Controls edit the `draft`, and each change runs it. A bad draft keeps the last good `result`
    on show, under a message."""

    def __init__(self, kind: str) -> None:
        (self.result, self.charts), memory = opening(KINDS[kind].example)
        self.kind, self.draft = kind, self.draft_of(self.result.study)
        self.uploads: dict[str, Upload] = {}
        self.error: BaseException | None = None
        self.controls: list[Control] = []
        self._memory = dict(memory)
        self._refreshers: list[Callable[[], None]] = []
        self._redrawers: list[Callable[[], None]] = []
        self._arrangers: list[Callable[[], None]] = []
        self._blamed: Control | None = None
        self._unreadable: dict[Control, InputError] = {}
        self._displayed: dict[Control, str] = {}
        self._displaying = False
        self._progress = (0.0, "")
        self._worker = Worker(self._show_progress)
        self._banner, self._doing = html(), html(align="center")
        self._bar = pmui.LinearProgress(value=0, variant="determinate", width=200, align="center")
        cancel = pmui.Button(label="Cancel", on_click=self._worker.cancel, **frame.BUTTON)
        self._waiting = pn.Row(
            self._bar, self._doing, cancel, visible=False, sizing_mode="stretch_width"
        )
        self._address = pn.widgets.TextInput(visible=False, max_length=limits.LINK_CHARACTERS)
        self._address.jscallback(value=_KEEP_ADDRESS)

    def draft_of(self, study: Study) -> Draft:
        """A page may hold its study in another shape than the file's. `data_of` is the way back."""
        return study_data(study)

    def data_of(self, draft: Draft) -> Draft:
        return copy.deepcopy(draft)

    def control(self, control: C) -> C:
        self.controls.append(control)
        control.widget.param.watch(partial(self._edited, control), control.event)
        return control

    def on_result(self, refresh: Callable[[], None]) -> None:
        """Call `refresh` now, and after each new result."""
        self._refreshers.append(refresh)
        refresh()

    def follow(self, control: C, adapt: Callable[[], None] = lambda: None) -> C:
        """Let each result move a control whose binding reads it. That counts as no edit.

        `adapt` is called first, and may change the control's label or its range.
        """

        def refresh() -> None:
            with self._not_an_edit():
                adapt()
                if control not in self._unreadable:
                    value = control.binding.read(self.draft)
                    if value != control.value():
                        control.display(value)
                        self._displayed.pop(control, None)

        self.on_result(refresh)
        return control

    def open(self, study: Study) -> None:
        self.draft, self._blamed = self.draft_of(of_kind(study, self.kind)), None
        self._unreadable.clear()
        self._display()
        if in_a_session() and not pn.state.loaded:
            # What changes before the browser has connected may never reach it.
            self._show_progress(True)
            pn.state.onload(self.run)
        else:
            self.run()

    def _try_to_open(self, read: Callable[[], Study]) -> None:
        try:
            self.open(read())
        except InputError as error:
            self._blamed = None
            self._report(error)

    def _edited(self, control: Control, event: Any) -> None:
        if self._displaying or event.new is None:
            return
        self._unreadable.pop(control, None)
        try:
            value = control.value()
            if isinstance(control, File):
                self._take(control, value if isinstance(control, Files) else [value])
            else:
                control.binding.write(self.draft, value)
        except InputError as error:
            self._unreadable[control] = error
        if self.error is None or self._blamed is None or not self._blamed.view.visible:
            self._blamed = control
        self._display(but=control)
        self.run()

    def _take(self, control: File, files: list[Upload]) -> None:
        def write(draft: Draft, names: list[str]) -> None:
            control.binding.write(draft, names if isinstance(control, Files) else names[0])

        self._blamed = control
        self._disown()
        self.uploads = upload_names.take(files, write, self.draft, self.uploads)

    def _disown(self) -> None:
        """An example's title and note say where its data come from. An upload makes them untrue."""
        for name in example_names():
            given = example(name)
            if given.kind == self.kind:
                for key in ("title", "note"):
                    if self.draft.get(key) == getattr(given, key):
                        self.draft[key] = ""

    def _display(self, but: Control | None = None) -> None:
        """Bring the controls into line with the draft."""
        with self._not_an_edit(), pn.io.hold():
            for control in self.controls:
                visible = control.when is None or bool(control.when(self.draft))
                if visible != control.view.visible:
                    control.view.visible = visible
                if not visible:
                    self._unreadable.pop(control, None)
                elif control is but or control in self._unreadable:
                    self._displayed.pop(control, None)
                else:
                    value = control.binding.read(self.draft)
                    state = repr((value, getattr(control, "choices", None)))
                    if but is None or self._displayed.get(control) != state:
                        control.display(value)
                        self._displayed[control] = state
            for arrange in self._arrangers:
                arrange()

    @contextmanager
    def _not_an_edit(self) -> Iterator[None]:
        before, self._displaying = self._displaying, True
        try:
            yield
        finally:
            self._displaying = before

    def run(self) -> None:
        """Run the draft. Call this after changing `draft` by hand."""
        draft, self._progress = self.data_of(self.draft), (0.0, "")
        named = [name for _, name in files_named(draft)] + [f.name for f in self.result.inputs]
        self.uploads = upload_names.in_use(self.uploads, named)
        uploads, unreadable = dict(self.uploads), next(iter(self._unreadable.items()), None)
        if unreadable:
            self._blamed = unreadable[0]

        def work(stop: threading.Event) -> Shown:
            if unreadable:
                raise unreadable[1]
            context = Context(
                uploads=uploads, on_progress=self._note_progress, cancel=stop, memory=self._memory
            )
            result = run_in(context, study_from(draft))
            return result, charts(result)

        self._worker.submit(work, self._finished)

    def _finished(self, shown: Shown | None, error: BaseException | None) -> None:
        if shown is None and self._worker.has_newer_work:
            return
        if shown is not None:
            self.result, self.charts = shown
            with pn.io.hold():  # the plots go first, and are painted while the words are made
                for redraw in self._redrawers:
                    redraw()
        with pn.io.hold():
            self._report(error)
            if shown is not None:
                for refresh in self._refreshers:
                    refresh()
                token = link_token(self.result.study)
                self._address.value = token if len(token) <= limits.LINK_CHARACTERS else ""

    def _report(self, error: BaseException | None) -> None:
        self.error, message = error, str(error or "")
        if isinstance(error, Cancelled):
            message = "Cancelled."
        elif error is not None and not isinstance(error, InputError):
            if not in_a_session():
                raise error
            logging.getLogger("fatiguekit").error("A study failed", exc_info=error)
            message = (
                f"fatiguekit failed on these inputs ({type(error).__name__}). Please report it."
            )
        for control in self.controls:
            control.say(message if control is self._blamed else "")
        stale = message and f"{message} The page still shows the last good result."
        if error is not None:
            self._display()  # a control may answer the error, as the list of columns does
        self._banner.object = markup.notices([stale], error=True)

    def _note_progress(self, done: float, what: str) -> None:
        self._progress = done, what

    def _show_progress(self, waiting: bool) -> None:
        if waiting:
            done, what = self._progress
            self._bar.param.update(
                value=100 * done, variant="determinate" if done else "indeterminate"
            )
            self._doing.object = markup.paragraph(
                f"{what or 'Working'}. The results shown are the earlier ones."
            )
        self._waiting.visible = waiting


# The address is replaced, not pushed, and only once the slider rests: the history stays short.
_KEEP_ADDRESS = """
clearTimeout(window.fatiguekitAddress)
const token = cb_obj.value
window.fatiguekitAddress = setTimeout(() => {
  const url = new URL(window.location)
  token ? url.searchParams.set("study", token) : url.searchParams.delete("study")
  history.replaceState(null, "", url)
}, 250)
"""
