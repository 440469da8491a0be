"""The served explorer. The server only opens studies, and writes the files that are saved."""

from functools import cache
from typing import Any
from urllib.parse import parse_qsl

from fatiguekit import limits
from fatiguekit.studies import example, load_study, run_study
from fatiguekit.studies.explorer.schema import BOUNDS, ExplorerStudy
from fatiguekit.studies.report import report_html
from fatiguekit.studies.text import of_kind, study_text
from fatiguekit.ui import frame
from fatiguekit.ui.connection import Connection, Message, user_message
from fatiguekit.ui.explorer import link, view
from fatiguekit.ui.files import Uploads
from fatiguekit.ui.worker import Worker

_FILES: dict[str, Any] = {
    "explorer.html": view.offline_html,
    "explorer-report.html": lambda study: report_html(run_study(study)),
    "explorer.toml": study_text,
}


@cache
def opening_html() -> str:
    """The same for every visitor, whose browser then reads its own address."""
    study: Any = example("explorer")
    return view.body_html(study, "server")


def _labelled(study: ExplorerStudy) -> ExplorerStudy:
    """With a title and a note that are true of what is on screen."""
    given, marked = example("explorer"), link.marked(study)
    labels: dict[str, Any] = {"from_example": marked or None}
    is_unmoved = all(getattr(study, key) == getattr(given, key) for key in ("case", *BOUNDS))
    if study.title == given.title and is_unmoved and len(marked) == len(BOUNDS):
        labels["from_example"] = None
    elif study.case != "own" and (study.own or study.title == given.title):
        note = "The load and the S-N curve are those of Lukens (1983)."
        labels |= {"title": "Weibull against log-normal", "note": note, "part": None, "own": None}
    return study.model_copy(update=labels)


class Explorer:
    def __init__(self) -> None:
        self._uploads, self._worker = Uploads(), Worker()

    def servable(self) -> None:
        if line := Connection.of_this_session(self._receive):
            self._line = self._worker.line = line
            frame.show(line, "explorer", opening_html())

    def _receive(self, message: Message) -> None:
        def done(answer: Message | None, error: BaseException | None) -> None:
            self._line.send(
                {"ack": True, "notice": user_message(error) if error else "", **(answer or {})}
            )

        self._worker.submit(lambda _stop: self._answer(message), done)

    def _answer(self, message: Message) -> Message:
        if "piece" in message:
            self._uploads.add_piece(message["piece"], message["data"])
            return {}
        if "files" in message:
            file = self._uploads.arrived(message["files"], limits.STUDY_BYTES)[0]
            opened: Any = of_kind(load_study(file), "explorer")
            return {"settings": view.settings(opened)}
        study, notices = link.from_query(dict(parse_qsl(message["query"])))
        if "save" in message:
            return {"save": [message["save"], _FILES[message["save"]](_labelled(study))]}
        return {"settings": view.settings(study), "notice": " ".join(notices)}
