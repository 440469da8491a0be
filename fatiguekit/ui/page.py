"""A page that edits one study and shows its result. Each visitor has their own."""

import copy
import logging
import threading
from collections.abc import Callable, Sequence
from functools import cache, partial
from typing import Any, TypeVar

import panel as pn
import panel_material_ui as pmui

from fatiguekit import limits
from fatiguekit.errors import InputError
from fatiguekit.files.export import csv_text
from fatiguekit.files.source import Upload
from fatiguekit.plots import markup
from fatiguekit.plots.chart import Chart
from fatiguekit.plots.report import charts, report_html
from fatiguekit.studies import Result, Study, example, example_names, load_study
from fatiguekit.studies.context import Cancelled, Context, Memory
from fatiguekit.studies.kinds import KINDS
from fatiguekit.studies.result import UNDERSTOOD
from fatiguekit.studies.running import run_in
from fatiguekit.studies.text import (
    link_token,
    of_kind,
    study_data,
    study_from,
    study_from_token,
    study_text,
)
from fatiguekit.ui import frame
from fatiguekit.ui.controls import Control, take_upload, upload_widget
from fatiguekit.ui.live import LivePlot, html, side_by_side
from fatiguekit.ui.worker import Worker, in_a_session

C = TypeVar("C", bound=Control)
Shown = tuple[Result, dict[str, Chart]]
_CSV_HEADER = ("chart", "series", "x_name", "x", "y_name", "y")


@cache
def opening(name: str) -> tuple[Shown, Memory]:
    """An example's result, computed once for all visitors. Nothing may change it."""
    context = Context()
    result = run_in(context, example(name))
    return (result, charts(result)), context.memory


class StudyPage:
    """Controls edit the `draft`; each change runs it and redraws. A bad draft keeps the last
    good `result` on show, under a message.

    A page makes its parts with `control`, `plots` and `text`, and hands them to `layout`.
    """

    def __init__(self, kind: str) -> None:
        (self.result, self.charts), memory = opening(KINDS[kind].example)
        self.kind, self.draft = kind, study_data(self.result.study)
        self.uploads: dict[str, Upload] = {}
        self.error: BaseException | None = None
        self.controls: list[Control] = []
        self.live: dict[str, LivePlot] = {}
        self._memory = dict(memory)
        self._refreshers: list[Callable[[], None]] = []
        self._arrangers: list[Callable[[], None]] = []
        self._blamed: Control | None = None
        self._unreadable: dict[Control, InputError] = {}
        self._displaying = False
        self._progress = (0.0, "")
        self._worker = Worker(self._show_progress)
        self._banner, self._doing = html(), html(align="center")
        self._bar = pmui.LinearProgress(value=0, variant="determinate", width=200, align="center")
        cancel = pmui.Button(label="Cancel", on_click=self._worker.cancel, **frame.BUTTON)
        self._waiting = pn.Row(
            self._bar, self._doing, cancel, visible=False, sizing_mode="stretch_width"
        )
        self._address = pn.widgets.TextInput(visible=False, max_length=frame.LONGEST_LINK)
        self._address.jscallback(value=_KEEP_ADDRESS)

    # Parts

    def control(self, control: C) -> C:
        self.controls.append(control)
        control.widget.param.watch(partial(self._edited, control), control.event)
        return control

    def form(self, *controls: Control, shown: Callable[[], bool] = lambda: True) -> Any:
        """Controls in as many columns as fit. Only those on show are sent to the browser."""
        grid = side_by_side(width=250, stretch=False)
        views = [self.control(control).view for control in controls]

        def arrange() -> None:
            if (wanted := [view for view in views if view.visible and shown()]) != grid.objects:
                grid.objects = wanted

        self._arrangers.append(arrange)
        return grid

    def folded(self, title: str, *controls: Control) -> Any:
        """Controls that are seldom needed, behind a switch."""
        switch = pmui.Switch(label=title, size="small", margin=(4, 6))
        switch.param.watch(lambda _: self._display(), "value")
        body = self.form(*controls, shown=lambda: switch.value)
        view = pn.Column(switch, body, sizing_mode="stretch_width", margin=0)
        self._arrangers.append(
            lambda: setattr(view, "visible", any(c.view.visible for c in controls))
        )
        return view

    def understood(self, what: str = "") -> Any:
        """What was read from the files: columns, units, rate and rows."""

        def lines(result: Result) -> str:
            tables = (t for t in result.tables if t.title.startswith(f"{UNDERSTOOD} {what}"))
            return "".join(map(markup.pairs, tables))

        return self.text(lines)

    def plots(self, *names: str, width: int = 380) -> Any:
        """The named charts side by side. One that a result lacks is left out until it comes."""
        grid = side_by_side(width=width)

        def refresh() -> None:
            present = [name for name in names if name in self.charts]
            for name in present:
                if name not in self.live:
                    self.live[name] = LivePlot(self.charts[name])
                elif self.live[name].chart is not self.charts[name]:
                    self.live[name].update(self.charts[name])
            if (views := [self.live[name].view for name in present]) != grid.objects:
                for name in set(names) - set(present):
                    self.live.pop(name, None)
                grid.objects = views

        self.on_result(refresh)
        return grid

    def text(self, make: Callable[[Result], str]) -> Any:
        """HTML that follows the result. Make it with `plots.markup`, which escapes text."""
        pane = html()
        self.on_result(lambda: setattr(pane, "object", make(self.result)))
        return pane

    def on_result(self, refresh: Callable[[], None]) -> None:
        """Call `refresh` now, and after each new result."""
        self._refreshers.append(refresh)
        refresh()

    def answer(self) -> Any:
        """The headline facts and the warnings."""
        return self.text(lambda r: markup.facts(r.facts) + markup.notices(r.warnings))

    def small_print(self) -> Any:
        """The tables and the assumptions."""
        return self.text(
            lambda r: (
                "".join(map(markup.table, r.tables)) + markup.bullets("Assumptions", r.assumptions)
            )
        )

    def layout(
        self, main: Sequence[Any], sidebar: Sequence[Any] = (), examples: Sequence[str] = ()
    ) -> Any:
        """The whole page, on the study in the address bar if there is one."""
        self._display()
        if in_a_session():
            pn.state.on_session_destroyed(self._worker.cancel)
        if token := frame.query().get("study"):
            self._try_to_open(lambda: study_from_token(token))
        title = self.text(
            lambda r: (
                markup.heading(r.study.title or KINDS[self.kind].title)
                + markup.paragraph(r.study.note, quiet=True)
            )
        )
        status = pn.Column(self._waiting, self._banner, sizing_mode="stretch_width", styles=_STICKY)
        parts = [title, self._buttons(examples), status, *main, self._address]
        return frame.frame(self.kind, parts, sidebar)

    def _buttons(self, examples: Sequence[str]) -> Any:
        opener = upload_widget("Open a study", limits.STUDY_BYTES)

        def opened(event: Any) -> None:
            if event.new is not None:
                self._try_to_open(lambda: load_study(take_upload(opener)))

        opener.param.watch(opened, "value")
        items = [{"label": example(name).title, "example": name} for name in examples]
        menu = pmui.MenuButton(label="Examples", items=items, **frame.BUTTON)
        menu.on_click(lambda item: self.open(example(item["example"])))
        return frame.buttons(
            *([menu] if examples else []),
            opener,
            frame.download(
                "Save the study", f"{self.kind}.toml", lambda: study_text(self.result.study)
            ),
            frame.download("Report", f"{self.kind}-report.html", lambda: report_html(self.result)),
            frame.download("Curves as CSV", f"{self.kind}-curves.csv", self.curves_csv),
        )

    def curves_csv(self) -> str:
        return csv_text(
            _CSV_HEADER, (row for chart in self.charts.values() for row in chart.rows())
        )

    # Changes

    def open(self, study: Study) -> None:
        self.draft, self._blamed = study_data(of_kind(study, self.kind)), None
        self._unreadable.clear()
        self._display()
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
            if isinstance(value, Upload):
                self.uploads[value.name], value, self._blamed = value, value.name, control
                self._disown()
            control.binding.write(self.draft, value)
        except InputError as error:
            self._unreadable[control] = error
        if self.error is None or self._blamed is None or not self._blamed.view.visible:
            self._blamed = control
        self._display(but=control)
        self.run()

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
        self._displaying = True
        try:
            with pn.io.hold():
                for control in self.controls:
                    control.view.visible = control.when is None or bool(control.when(self.draft))
                    if not control.view.visible:
                        self._unreadable.pop(control, None)
                    elif control is not but and control not in self._unreadable:
                        control.display(control.binding.read(self.draft))
                for arrange in self._arrangers:
                    arrange()
        finally:
            self._displaying = False

    def run(self) -> None:
        """Run the draft. Call this after changing `draft` by hand."""
        draft, self._progress = copy.deepcopy(self.draft), (0.0, "")
        wanted = repr(draft) + repr(self.result.inputs)
        self.uploads = {
            name: file for name, file in self.uploads.items() if repr(name)[1:-1] in wanted
        }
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
        with pn.io.hold():
            self._report(error)
            if shown is not None:
                self.result, self.charts = shown
                for refresh in self._refreshers:
                    refresh()
                token = link_token(self.result.study)
                self._address.value = token if len(token) <= frame.LONGEST_LINK else ""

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


_STICKY = {
    "position": "sticky",
    "top": "0",
    "z-index": "5",
    "background": "var(--mui-palette-background-paper)",
}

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
