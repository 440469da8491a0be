"""The messages between one browser and its study's editor."""

import json
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from fatiguekit import limits
from fatiguekit.errors import InputError
from fatiguekit.files.table import ChooseColumn
from fatiguekit.messages import Notice
from fatiguekit.plots import markup
from fatiguekit.studies.context import NotUploaded
from fatiguekit.studies.kinds import KINDS
from fatiguekit.studies.text import link_token, study_from_data, study_from_token, unchecked_data
from fatiguekit.ui import frame
from fatiguekit.ui.connection import Connection, Message, user_message
from fatiguekit.ui.controls import Control, File, Opener, Select
from fatiguekit.ui.editor import StudyEditor
from fatiguekit.ui.marks import Marks
from fatiguekit.ui.messages import in_page_words
from fatiguekit.ui.parts import Button, Element, Fold, Reply, State
from fatiguekit.ui.worker import Worker


class StudySession(StudyEditor):
    """Handles the messages of one browser, one at a time, and answers each with what changed."""

    def __init__(self, kind: str, examples: Sequence[str] = ()) -> None:
        super().__init__(kind, examples)
        self.parts: list[Element] = []
        self.replies: list[Reply] = []
        self.is_own = False
        """Whether the user has started with their own part."""
        self._connection: Connection | None = None
        self._sent: list[State] = []
        self._pressed: list[Button] = []
        self._presses, self._reader = Worker(), Worker()
        self._shown_error: tuple[BaseException | None, str, Control | None] = None, "", None
        self._is_slow = self._is_edited = False

    def servable(self) -> None:
        """Show the page to the visitor for whom it was made."""
        self._connection = Connection.of_this_session(self.receive)
        self.worker.connection = self._presses.connection = self._reader.connection = (
            self._connection
        )
        if self._connection is None:
            return
        self._connection.on_leaving(self.worker.cancel)
        places = {id(part): place for place, part in enumerate(self.parts)}
        self._sent = [part.state() for part in self.parts]
        data = {
            "parts": self._sent,
            "children": [[places[id(child)] for child in part.children] for part in self.parts],
            "name": KINDS[self.kind].module,
            "hours": limits.KEPT_HOURS,
            "longest_query": limits.QUERY_CHARACTERS,
        }
        names = "controls", "table", "parts", "connection", "reload_store", "location", "page"
        frame.show(self._connection, self.kind, frame.run(*names, call="studyPage", data=data))

    def take_in(self, sent: dict[str, Any]) -> None:
        """Take what another page has sent to this one."""
        raise InputError("This page takes nothing from another.", code="not-transferable")

    def receive(self, message: Message) -> None:
        """Handle one message from the browser."""
        if "piece" in message:
            self.files.add_piece(message["piece"], message["data"])
            return self._send({"ack": True})
        self.notice = ""
        if "link" in message:
            return self._open(lambda: study_from_token(message["link"]), self.open)
        if "id" in message and isinstance(self.parts[message["id"]], Opener):
            arrived = partial(self.files.arrived, message["files"], limits.STUDY_BYTES)
            return self._open(lambda: unchecked_data(arrived()[0].content), self.open_data)
        self._answer(lambda: self._handle(message))

    def _answer(self, act: Callable[[], None]) -> None:
        try:
            act()
        except InputError as error:
            self.notice = self.in_words(error)
        self.send_changes(ack=True)

    def _open(self, read: Callable[[], Any], take: Callable[[Any], None]) -> None:
        """Read a study in another thread, so that no other visitor waits, and then `take` it."""

        def opened(found: Any, error: BaseException | None) -> None:
            if error is not None:
                raise error
            take(found)
            self._is_edited = True

        self._reader.submit(
            lambda _stop: read(), lambda *ended: self._answer(lambda: opened(*ended))
        )

    def _handle(self, message: Message) -> None:
        """Apply a press, an upload, an edit or a restored draft."""
        part = self.parts[message["id"]] if "id" in message else None
        self._is_edited = self._is_edited or not isinstance(part, Button) or part.edits
        if isinstance(part, Button):
            self.press(part)
        elif isinstance(part, File):
            self.edit(part, self.files.arrived(message["files"], limits.UPLOAD_BYTES))
        elif isinstance(part, Control) and "entry" in message:
            self._sent[message["id"]] = self._sent[message["id"]] | {"entry": message["entry"]}
            self.edit(part, message["entry"])
        elif isinstance(part, Control):
            self.adopt(part)
        elif "kept" in message:
            kept = json.loads(message["kept"])
            self.files.restore(message["files"])
            for name, inactive_values in self.inactive_by_choice().items():
                inactive_values.update(kept.get("aside", {}).get(name, {}))
            draft, self.is_own = kept["draft"], bool(kept.get("is_own"))
            self.resume(
                lambda: (Marks(draft, kept["borrowed"], self.inactive_drafts()), draft),
                kept["typed"],
            )
        elif "carried" in message:
            self.take_in(message["carried"])
        elif "cancel" in message:
            self.worker.cancel()

    def press(self, button: Button) -> None:
        """Do what a button does, or queue that until there is a result."""
        if button.needs_a_result:
            self._pressed.append(button)
            self._run_presses()
        elif reply := button.act():
            self.replies.append(reply)

    def _run_presses(self) -> None:
        """Run the queued button presses in another thread, once computing has ended."""
        if not self._pressed or self.worker.is_busy or self._presses.is_busy:
            return
        button = self._pressed.pop(0)
        if self.error is not None:
            remedy = "Press “Run again”" if self.was_cancelled else "Correct the error"
            self.notice = f"“{button.label}” needs a result. {remedy} first."
            return self._run_presses()

        def done(reply: Reply | None, error: BaseException | None) -> None:
            self.notice = self.in_words(error) if error else ""
            self.replies += filter(None, [reply])
            self._run_presses()
            self.send_changes(has_changed=button.edits)

        self._presses.submit(lambda _stop: button.act(), done)

    def waited(self) -> None:
        self._is_slow = self.worker.is_busy
        self.send_changes()

    def ran(self) -> None:
        self._is_slow = self._is_slow and self.worker.is_busy
        self._run_presses()
        self.send_changes()

    def draft_key(self, path: str) -> str:
        """The draft's key for a dotted key of the study. They differ if `draft_of` reshapes it."""
        return path

    def is_on_show(self, path: str) -> bool:
        """Whether the controls now stand for the table that holds a dotted key of the study."""
        return True

    def control_for(self, path: str) -> Control | None:
        """The control that edits a dotted key of the study, or the list that holds it.

        One on show comes first, then one for that very key, and then one that is typed in.
        """
        key = self.draft_key(path)
        found = (
            control
            for control in self.controls
            if any(
                own and f"{key}.".startswith(f"{own}.")
                for own in (control.key, *control.binding.covers)
            )
        )
        return min(
            found, key=lambda c: (not c.visible, c.key != key, not c.is_a_value), default=None
        )

    def in_words(self, message: Notice | BaseException) -> str:
        """A warning or an error as the page shows it."""
        if isinstance(message, InputError):
            message = message.notice
        if isinstance(message, BaseException):
            return user_message(message)
        return in_page_words(message, self)

    def place_of(self, notice: Notice) -> Control | None:
        """The control on show beside which an error belongs, if there is one."""
        if notice.category is NotUploaded:
            files = (each for each in self.controls if isinstance(each, File) and each.visible)
            if found := next((each for each in files if each.brings(notice.file)), None):
                return found
        if notice.category is ChooseColumn:
            lists = (each for each in self.controls if isinstance(each, Select) and each.visible)
            key = self.draft_key(notice.key)
            if question := next((each for each in lists if key in each.binding.covers), None):
                return question
        named = map(self.control_for, (notice.key, *notice.named_keys))
        return next((control for control in named if control and control.visible), None)

    def error_text(self) -> str:
        """The error in the page's own words. It is also put beside the control that it is about."""
        if (error := self.error) is not self._shown_error[0]:
            place = self.place_of(error.notice) if isinstance(error, InputError) else None
            self._shown_error = (
                error,
                self.in_words(error) if error else "",
                place or self.last_edited,
            )
            for fold in (part for part in self.parts if isinstance(part, Fold)):
                fold.open_requests += any(part is place for part in fold.walk())
        _, message, about = self._shown_error
        for control in self.controls:
            control.message = message if control is about else ""
        return message

    def send_changes(self, *, ack: bool = False, has_changed: bool = False) -> None:
        """Send the browser each state that changed, with the error, the notice and the replies."""
        error_text = self.error_text()
        if self._connection is None:
            return
        changes = {}
        for place, part in enumerate(self.parts):
            before, self._sent[place] = self._sent[place], part.state()
            if changed := {
                k: v for k, v in self._sent[place].items() if _differs(v, before.get(k))
            }:
                changes[place] = changed
        is_busy = self.worker.is_busy
        dimmed = " The dimmed results are from before this change." * self.has_a_result
        message = {
            "ack": ack,
            "changes": changes,
            "busy": is_busy,
            "progress": self.progress if is_busy and self._is_slow else None,
            "error": markup.notices([error_text and error_text + dimmed], error=True),
            "results": "none" if not self.has_a_result else "old" if error_text else "good",
            "notice": self.notice,
            "replies": self.replies,
        }
        self.replies = []
        self._send(message | (self._to_keep() if (ack or has_changed) and self._is_edited else {}))

    def _to_keep(self) -> Message:
        """What the browser keeps for a reload, and the link to the fields as they stand."""
        typed = self.unreadable_entries()
        kept = {"draft": self.draft, "borrowed": list(self.marks.example_values), "typed": typed}
        more = {"aside": self.inactive_by_choice(), "is_own": self.is_own}
        try:
            token = "" if typed else link_token(study_from_data(self.data()))
        except InputError:
            token = ""
        link = token if len(token) <= limits.LINK_CHARACTERS else ""
        return {"kept": json.dumps(kept | more), "files": self.files.kept(), "link": link}

    def _send(self, message: Message) -> None:
        if self._connection is not None:
            self._connection.send(message)


def _differs(now: Any, before: Any) -> bool:
    return now is not before and now != before
