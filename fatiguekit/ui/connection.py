"""The connection between one visitor's browser and their page, through its Panel session."""

import json
import logging
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import panel as pn
from bokeh.document.events import MessageSentEvent
from bokeh.models import Spacer

from fatiguekit.errors import InputError

Message = dict[str, Any]


def user_message(error: BaseException) -> str:
    """What a visitor reads of an error. One that is our own fault is logged."""
    if isinstance(error, InputError):
        return str(error)
    logging.getLogger("fatiguekit").error("A page failed", exc_info=error)
    return f"fatiguekit failed on these inputs ({type(error).__name__}). Please report it."


class Connection:
    """Sends and receives the messages of one browser.

    No callback may raise: Bokeh would then take this visitor's document for the next one's.
    """

    def __init__(self, document: Any, receive: Callable[[Message], None]) -> None:
        self._document = document
        document.config.update(reconnect_session=False, notify_connection_status=False)
        document.add_root(Spacer(name="line", visible=False))
        document.on_message(
            "fatiguekit", lambda text: self.later(lambda: receive(json.loads(text)))
        )

    @classmethod
    def of_this_session(cls, receive: Callable[[Message], None]) -> "Connection | None":
        """The current visitor's connection; None outside a server, as in a test."""
        document = pn.state.curdoc
        is_served = (
            document and document.session_context and document.session_context.server_context
        )
        return cls(document, receive) if is_served else None

    def show(self, template: Any, **variables: str) -> None:
        self._document.template = template
        self._document.template_variables.update(variables)

    def on_leaving(self, act: Callable[[], None]) -> None:
        self._document.on_session_destroyed(lambda _context: act())

    def send(self, message: Message) -> None:
        event = MessageSentEvent(self._document, "fatiguekit", json.dumps(message))
        self._document.callbacks.trigger_on_change(event)

    def later(self, act: Callable[[], None]) -> None:
        """Call `act` on the server's thread when it may send, unless the visitor has left."""

        async def guarded() -> None:  # from 3.10, Bokeh gives a plain function to another thread
            try:
                act()
            except Exception as error:
                self.send({"notice": user_message(error), "ack": True})

        if self._document.session_context is not None:
            with suppress(AttributeError):
                self._document.add_next_tick_callback(guarded)
