"""The served explorer. Python draws the first view, and `controller.js` every later one."""

from collections.abc import Mapping
from functools import partial
from typing import Any
from urllib.parse import parse_qsl

import panel as pn
import panel_material_ui as pmui

from fatiguekit import limits
from fatiguekit.errors import InputError
from fatiguekit.plots import markup
from fatiguekit.plots.report import charts, report_html
from fatiguekit.studies import load_study, run_study
from fatiguekit.studies.explorer import ExplorerStudy
from fatiguekit.studies.text import of_kind, study_text
from fatiguekit.ui import frame
from fatiguekit.ui.controls import FULL_WIDTH, SLIDER, take_upload, upload_widget
from fatiguekit.ui.explorer import link, wiring
from fatiguekit.ui.explorer.offline import offline_html
from fatiguekit.ui.live import LivePlot, html, side_by_side
from fatiguekit.ui.worker import in_a_session


class Explorer:
    """One visitor's explorer, opened on the state in `query`."""

    def __init__(self, query: Mapping[str, str]) -> None:
        self._opened, notices = link.from_query(query)
        result = run_study(self._opened)
        self.plots = {name: LivePlot(chart) for name, chart in charts(result).items()}
        self.controls = _controls(self._opened)
        self.message = html()
        self._mailbox = pn.widgets.TextInput(visible=False, max_length=1_000_000)
        story, facts = html(wiring.story_html(self._opened)), html(markup.facts(result.facts))
        actions = {
            key: pmui.Button(label=label, **frame.BUTTON) for key, label in wiring.ACTIONS.items()
        }

        named = {**self.controls, "story": story, "facts": facts, "mailbox": self._mailbox}
        named |= {f"{name}_heading": plot.heading for name, plot in self.plots.items()}
        drawn = {name: (plot.chart, plot.figure) for name, plot in self.plots.items()}
        arguments = {"controller": wiring.controller(self._opened, drawn), **named}
        for key, control in self.controls.items():
            control.jscallback(args=arguments, value=wiring.call(key, list(named)))
        for key, button in actions.items():
            button.js_on_click(args=arguments, code=wiring.call(key, list(named)))
        if in_a_session():
            pn.state.on_session_destroyed(
                partial(_release, [*self.controls.values(), *actions.values()])
            )

        sidebar = [
            part
            for key, control in self.controls.items()
            for part in (control, html(markup.paragraph(wiring.CONTROLS[key].meaning, quiet=True)))
        ]
        main = [
            story,
            facts,
            frame.buttons(*(button for key, button in actions.items() if key != "csv")),
            html(markup.notices(notices)),
            side_by_side(*(plot.view for plot in self.plots.values())),
            frame.buttons(actions["csv"], *self._server_buttons()),
            self.message,
            self._mailbox,
        ]
        self.page = frame.frame("explorer", main, sidebar)

    def study(self) -> ExplorerStudy:
        """The state that the browser last reported."""
        reported = self._mailbox.value
        return link.from_query(dict(parse_qsl(reported)))[0] if reported else self._opened

    def _server_buttons(self) -> list[Any]:
        opener = upload_widget("Open a study", limits.STUDY_BYTES)
        destination = pn.widgets.TextInput(visible=False, max_length=limits.LINK_CHARACTERS)
        destination.jscallback(value="window.location.assign(cb_obj.value)")

        def opened(event: Any) -> None:
            if event.new is None:
                return
            try:
                destination.value = link.link(of_kind(load_study(take_upload(opener)), "explorer"))
            except InputError as error:
                self.message.object = markup.notices([str(error)], error=True)

        opener.param.watch(opened, "value")
        return [
            frame.download("Offline copy", "explorer.html", lambda: offline_html(self.study())),
            frame.download(
                "Report", "explorer-report.html", lambda: report_html(run_study(self.study()))
            ),
            frame.download("Save the study", "explorer.toml", lambda: study_text(self.study())),
            opener,
            destination,
        ]


def _release(widgets: list[Any], _session: Any) -> None:
    """Panel keeps a callback while its widget lives. These hold their own widgets, and so would
    keep the whole page for ever."""
    for widget in widgets:
        pn.links.Callback.registry.pop(widget, None)


def _controls(study: ExplorerStudy) -> dict[str, Any]:
    label = {key: words.label for key, words in wiring.CONTROLS.items()}
    controls = {
        key: pmui.FloatSlider(label=label[key], **properties, **SLIDER)
        for key, properties in wiring.sliders(study).items()
    }
    controls["risk"] = pmui.Select(
        label=label["risk"],
        options=list(wiring.risks(study)),
        value=wiring.risk_label(study.risk),
        **{**FULL_WIDTH, "margin": (14, 0, 0, 0)},
    )
    for key in link.SWITCHES:
        layout = {**FULL_WIDTH, "margin": (6, 0, -4, 6)}
        controls[key] = pmui.Switch(label=label[key], value=getattr(study, key), **layout)
    return controls
