"""The explorer's page, which is the same when served, in a file and in a notebook."""

import secrets
from collections.abc import Callable
from functools import cache
from html import escape
from typing import Any
from urllib.parse import parse_qsl

from fatiguekit import limits
from fatiguekit.plots import scripts
from fatiguekit.plots.chart import Line
from fatiguekit.plots.render import heading_html, look
from fatiguekit.studies import example, load_study, run_study
from fatiguekit.studies.explorer import thesis
from fatiguekit.studies.explorer.schema import BOUNDS, ExplorerStudy, thesis_case
from fatiguekit.studies.keys import keys_of
from fatiguekit.studies.report import FOOTER, charts, report_html, standalone_html
from fatiguekit.studies.text import of_kind, study_data, study_text
from fatiguekit.ui import frame
from fatiguekit.ui.connection import Connection, Message, user_message
from fatiguekit.ui.explorer import link
from fatiguekit.ui.upload_store import UploadStore
from fatiguekit.ui.worker import Worker

_CASE_DESCRIPTIONS = {
    "1983": "The 1983 case: a part under a random stress of 2 ksi RMS, at its long-run damage. "
    "Both models have the same means and CVs. Only their shapes differ.",
    "printed": "As printed in 1983: the open marks are the thesis's ten results. The lives rest on "
    "its one record of 2 s, and are 3.5 times too long at β = 12. Its log-normal marks lie low "
    "because its program took a wrong CV.",
}


def offline_html(study: ExplorerStudy | None = None) -> str:
    """The explorer as one file that needs no server and no network."""
    name = '<span class="fk-name">fatiguekit explorer</span>'
    header = f"{frame.opening_script(10**9)}<header>{name}<nav></nav>{frame.THEME_BUTTON}</header>"
    body = header + _body_html(study or ExplorerStudy(), "file", FOOTER)
    return standalone_html("Explorer · fatiguekit", body, frame.CSS, page="fk-page")


def cell_html(study: ExplorerStudy) -> str:
    """The explorer for a notebook's cell, where it neither reads nor changes the address."""
    return f"<style>{frame.CSS}</style>{_body_html(study, 'cell')}"


def _body_html(study: ExplorerStudy, host: str, footer: str = "") -> str:
    """The explorer's HTML and scripts. `host` is "server", "file" or "cell"."""
    place = f"fk-{secrets.token_hex(8)}"
    names = "controls", "location", *["connection", "reload_store"] * (host == "server")
    shared = scripts.source("fatiguekit.ui.js", *names)
    own = scripts.source("fatiguekit.ui.explorer", "model", "layers", "address", "controller")
    data = {"place": place, "host": host, "charts": _charts(), "footer": footer}
    call = f"explorer({scripts.as_json(data)}, {scripts.as_json(_settings(study))})"
    code = f"{{{shared}{own};{call}}}"
    return f'<div class="fk-app" id="{place}"></div>{scripts.when_loaded(code)}'


@cache
def _charts() -> dict[str, Any]:
    """The look of each chart. `layers.js` gives it its data."""
    return {
        name: {
            "look": look(chart),
            "title": chart.title,
            "heading": heading_html(chart),
            "caption": chart.caption,
            "series": {k: v.label or k for k, v in chart.layers.items() if isinstance(v, Line)},
        }
        for name, chart in charts(run_study(example("explorer"))).items()
    }


def _state(study: ExplorerStudy) -> dict[str, Any]:
    """The values that the browser's controls and buttons change."""
    data = study_data(study)
    return {key: data[key] for key in link.STATE} | {"marked": link.example_keys(study)}


def _control(key: str) -> dict[str, Any]:
    """What the schema declares of a key that has a slider or a switch."""
    info = keys_of(ExplorerStudy)[key]
    return {**vars(info.declared), "whole": info.holds == "whole"}


def _settings(study: ExplorerStudy) -> dict[str, Any]:
    """All that the browser needs to know of a study."""
    cases = {"1983": thesis_case("1983"), "printed": thesis_case("printed"), "own": study.own}
    printed = ExplorerStudy(
        case="printed",
        exponent=13.0,
        safety_factor=thesis.PRINTED_SAFETY_FACTOR[2],
        exponent_family=True,
        from_example=list(BOUNDS),
    )
    descriptions = {**_CASE_DESCRIPTIONS, "own": f"{study.title or 'Your case'}. {study.note}"}
    return {
        "state": _state(study),
        "presets": {
            "printed": _state(printed),
            "reset": _state(study if study.own else ExplorerStudy(from_example=list(BOUNDS))),
        },
        "cases": {name: case.model_dump() for name, case in cases.items() if case},
        "printed": {
            **thesis.PRINTED_PROBABILITY,
            "exponents": thesis.EXPONENTS,
            "factors": thesis.PRINTED_SAFETY_FACTOR,
            "cycles": thesis.CYCLES,
            "as_programmed": thesis.AS_PROGRAMMED,
        },
        "descriptions": {case: escape(text) for case, text in descriptions.items()},
        "controls": {key: _control(key) for key in (*BOUNDS, *link.SWITCHES)},
        "bounds": BOUNDS,
        "most_pins": limits.PINS,
        "study_token": link.study_token(study),
        "longest_link": limits.LINK_CHARACTERS,
        "longest_query": limits.QUERY_CHARACTERS,
        "largest_study": limits.STUDY_BYTES,
        "hours": limits.KEPT_HOURS,
    }


def _with_true_labels(study: ExplorerStudy) -> ExplorerStudy:
    """The study with a title, a note and marks that are true of what is on screen."""
    given, marked = example("explorer"), link.example_keys(study)
    labels: dict[str, Any] = {"from_example": marked or None}
    is_unmoved = all(getattr(study, key) == getattr(given, key) for key in ("case", *BOUNDS))
    if study.title == given.title and is_unmoved and len(marked) == len(BOUNDS):
        labels["from_example"] = None
    elif study.case != "own" and (study.own or study.title == given.title):
        note = "The load and the S-N curve are those of Lukens (1983)."
        labels |= {"title": "Weibull against log-normal", "note": note, "part": None, "own": None}
    return study.model_copy(update=labels)


_DOWNLOADS: dict[str, Callable[[ExplorerStudy], str]] = {
    "explorer.html": offline_html,
    "explorer-report.html": lambda study: report_html(run_study(study)),
    "explorer.toml": study_text,
}


@cache
def opening_html() -> str:
    """The served page. It is the same for every visitor, whose browser then reads its address."""
    study: Any = example("explorer")
    return _body_html(study, "server")


class ExplorerPage:
    """One visitor's explorer. The server only opens studies, and writes files to save."""

    def __init__(self) -> None:
        self._uploads, self._worker = UploadStore(), Worker()

    def servable(self) -> None:
        if connection := Connection.of_this_session(self._receive):
            self._connection = self._worker.connection = connection
            frame.show(connection, "explorer", opening_html())

    def _receive(self, message: Message) -> None:
        def done(answer: Message | None, error: BaseException | None) -> None:
            notice = user_message(error) if error else ""
            self._connection.send({"ack": True, "notice": notice, **(answer or {})})

        self._worker.submit(lambda _stop: self._answer(message), done)

    def _answer(self, message: Message) -> Message:
        """The reply to a piece of an upload, a study to open, a file to save, or a link."""
        if "piece" in message:
            self._uploads.add_piece(message["piece"], message["data"])
            return {}
        if "files" in message:
            file = self._uploads.arrived(message["files"], limits.STUDY_BYTES)[0]
            opened: Any = of_kind(load_study(file), "explorer")
            return {"settings": _settings(opened)}
        study, notices = link.from_query(dict(parse_qsl(message["query"])))
        if "save" in message:
            name = message["save"]
            return {"save": [name, _DOWNLOADS[name](_with_true_labels(study))]}
        return {"settings": _settings(study), "notice": " ".join(notices)}
