"""The home page."""

from html import escape

from fatiguekit.studies.kinds import KINDS
from fatiguekit.ui import frame
from fatiguekit.ui.connection import Connection


def cards() -> str:
    each = "".join(
        f'<a class="fk-fact fk-card" href="{kind.module}"><b>{escape(kind.title)}</b>'
        f"<span>{escape(kind.purpose)}</span></a>"
        for kind in KINDS.values()
    )
    grid = "grid-template-columns: repeat(auto-fill, minmax(min(290px, 100%), 1fr))"
    return f'<div class="fk-facts" style="{grid}">{each}</div>'


def serve(*texts: str) -> None:
    """Show these pieces of HTML, one under another."""
    if line := Connection.of_this_session(lambda _message: None):
        frame.show(line, None, f'<div class="fk-app"><main>{"".join(texts)}</main></div>')
