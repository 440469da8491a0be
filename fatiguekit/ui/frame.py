"""The document that every page shares: its bar of links, styles and scripts; and the home page."""

from functools import cache
from html import escape
from importlib.metadata import version
from importlib.resources import files
from typing import Any

import jinja2

from fatiguekit import limits
from fatiguekit.plots import markup, scripts
from fatiguekit.studies.kinds import KINDS
from fatiguekit.ui.connection import Connection

CSS = (files("fatiguekit.ui.js") / "page.css").read_text(encoding="utf-8")
THEME_BUTTON = '<button type="button" id="fk-theme" title="Light or dark">◐</button>'
_BOKEH_URL = f"static/js/bokeh.min.js?v={version('bokeh')}"  # the version lets a browser cache it
# The page draws itself before Bokeh's script arrives, and needs none of Panel's.
_DOCUMENT = jinja2.Template(
    '<!DOCTYPE html><html lang="en"><head><meta charset="utf-8">'
    '<meta name="viewport" content="width=device-width, initial-scale=1">'
    '<link rel="preload" as="script" href="{{ bokeh }}">{{ head }}</head>'
    '<body class="fk-page">{{ body }}<script src="{{ bokeh }}"></script>'
    '<script>dispatchEvent(new Event("fatiguekit"))</script>'
    "{% for doc in docs %}{% for root in doc.roots %}"
    '<div id="{{ root.elementid }}" hidden></div>'
    "{% endfor %}{% endfor %}{{ plot_script }}</body></html>"
)


def show(connection: Connection, kind: str | None, body: str) -> None:
    """Make `body` the visitor's page. Links are relative, so they work behind a proxy."""
    connection.show(_DOCUMENT, bokeh=_BOKEH_URL, head=_head(kind), body=_header(kind) + body)


def show_home(*pieces: str) -> None:
    """Show these pieces of HTML, one under another, as the home page."""
    if connection := Connection.of_this_session(lambda _message: None):
        show(connection, None, f'<div class="fk-app"><main>{"".join(pieces)}</main></div>')


def page_cards() -> str:
    """A card for each page, which says what it is for and links to it."""
    cards = "".join(
        f'<a class="fk-fact fk-card" href="{kind.module}"><b>{escape(kind.title)}</b>'
        f"<span>{escape(kind.purpose)}</span></a>"
        for kind in KINDS.values()
    )
    grid = "grid-template-columns: repeat(auto-fill, minmax(min(290px, 100%), 1fr))"
    return f'<div class="fk-facts" style="{grid}">{cards}</div>'


def run(*names: str, call: str, data: Any) -> str:
    """HTML that loads the named scripts of `js/`, and calls one of their functions."""
    code = scripts.source("fatiguekit.ui.js", *names)
    return f"<script>{{{code};{call}({scripts.as_json(data)})}}</script>"


def _header(kind: str | None) -> str:
    entries = "".join(
        f'<a href="{entry.module}"{" aria-current=page" if name == kind else ""}>'
        f"{escape(entry.title)}</a>"
        for name, entry in KINDS.items()
    )
    name = '<a class="fk-name" href="./">fatiguekit</a>'
    return f"<header>{name}<nav>{entries}</nav>{THEME_BUTTON}</header>"


@cache
def _head(kind: str | None) -> str:
    title = f"{KINDS[kind].title} · fatiguekit" if kind else "fatiguekit"
    return (
        f'<title>{title}</title><link rel="icon" href="data:,"><style>{markup.CSS}{CSS}</style>'
        f"{opening_script(limits.QUERY_CHARACTERS)}<script>{scripts.plotting()}</script>"
    )


def opening_script(longest_query: int) -> str:
    """The script that sets the theme, and moves a query that is too long to after the #."""
    return run("opening", call="opening", data=longest_query)
