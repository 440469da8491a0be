"""The home page's cards."""

from html import escape

from fatiguekit.studies.kinds import KINDS


def cards() -> str:
    each = "".join(
        f'<a class="fk-fact fk-card" href="{kind.module}"><b>{escape(kind.title)}</b>'
        f"<span>{escape(kind.purpose)}</span></a>"
        for kind in KINDS.values()
    )
    grid = "grid-template-columns: repeat(auto-fill, minmax(min(290px, 100%), 1fr))"
    return f'<div class="fk-facts" style="{grid}">{each}</div>'
