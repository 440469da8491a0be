"""The parts of a page that edits one study, and their layout."""

from collections.abc import Callable, Sequence
from typing import Any

import panel as pn
import panel_material_ui as pmui

from fatiguekit import limits
from fatiguekit.files.export import csv_text
from fatiguekit.plots import markup
from fatiguekit.plots.report import report_html
from fatiguekit.studies import Result, example, load_study
from fatiguekit.studies.kinds import KINDS
from fatiguekit.studies.result import UNDERSTOOD
from fatiguekit.studies.text import study_from_token, study_text
from fatiguekit.ui import frame
from fatiguekit.ui.controls import Control, take_upload, upload_widget
from fatiguekit.ui.editor import StudyEditor
from fatiguekit.ui.live import LivePlot, html, side_by_side
from fatiguekit.ui.worker import in_a_session

_CSV_HEADER = ("chart", "series", "x_name", "x", "y_name", "y")


_STICKY = {
    "position": "sticky",
    "top": "0",
    "z-index": "5",
    "background": "var(--mui-palette-background-paper)",
}


class StudyPage(StudyEditor):
    """A page makes its parts with `control`, `form`, `plots` and `text`, and hands them to
    `layout`. Each visitor has their own."""

    def __init__(self, kind: str) -> None:
        super().__init__(kind)
        self.live: dict[str, LivePlot] = {}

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

        self._redrawers.append(refresh)
        refresh()
        return grid

    def text(self, make: Callable[[Result], str]) -> Any:
        """HTML that follows the result. Make it with `plots.markup`, which escapes text."""
        pane = html()
        self.on_result(lambda: setattr(pane, "object", make(self.result)))
        return pane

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
