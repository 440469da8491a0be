"""The document that every page shares: its bar of links, its styles and its scripts."""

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
THEME = '<button type="button" id="fk-theme" title="Light or dark">◐</button>'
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


def show(line: Connection, kind: str | None, body: str) -> None:
    """Make `body` the visitor's page. Links are relative, so they work behind a proxy."""
    line.show(_DOCUMENT, bokeh=_bokeh(), head=_head(kind), body=header(kind) + body)


def run(*names: str, call: str, data: Any) -> str:
    """HTML that loads the named scripts of `js/`, and calls one of their functions."""
    code = scripts.own("fatiguekit.ui.js", *names).removesuffix("}")
    return f"<script>{code}\n;{call}({scripts.as_json(data)})}}</script>"


@cache
def header(kind: str | None) -> str:
    entries = "".join(
        f'<a href="{entry.module}"{" aria-current=page" if name == kind else ""}>'
        f"{escape(entry.title)}</a>"
        for name, entry in KINDS.items()
    )
    return (
        f'<header><a class="fk-name" href="./">fatiguekit</a><nav>{entries}</nav>{THEME}</header>'
    )


@cache
def _head(kind: str | None) -> str:
    title = f"{KINDS[kind].title} · fatiguekit" if kind else "fatiguekit"
    return (
        f'<title>{title}</title><link rel="icon" href="data:,"><style>{markup.CSS}{CSS}</style>'
        f"{opening(limits.QUERY_CHARACTERS)}<script>{scripts.plotting()}</script>"
    )


def opening(longest_query: int) -> str:
    return run("opening", call="opening", data=longest_query)


@cache
def _bokeh() -> str:
    """With a version in its address, the browser keeps the script."""
    return f"static/js/bokeh.min.js?v={version('bokeh')}"
