"""Results as HTML, for pages, notebooks and reports. All text is escaped here."""

from collections.abc import Iterable
from html import escape
from importlib.resources import files

from fatiguekit.display import Fact, ResultTable, number

CAUTION = "fatiguekit is an analysis and teaching aid, not a certified design tool."
CSS = (files("fatiguekit.plots") / "style.css").read_text(encoding="utf-8")


def heading(text: str) -> str:
    return f'<h2 class="fk-heading">{escape(text)}</h2>'


def paragraph(text: str, *, quiet: bool = False) -> str:
    return f'<p class="{"fk-quiet" if quiet else "fk-lead"}">{escape(text)}</p>' if text else ""


def facts(items: Iterable[Fact]) -> str:
    """The headline facts as cards."""
    cards = "".join(
        f'<div class="fk-fact"><span>{escape(label)}</span><b>{escape(value)}</b>'
        f'<span class="fk-quiet">{escape(remark)}</span></div>'
        for label, value, remark in items
    )
    return f'<div class="fk-facts">{cards}</div>'


def notices(messages: Iterable[str], *, error: bool = False) -> str:
    """Each message in a box, as a warning or an `error`."""
    look = 'class="fk-notice fk-error" role="alert"' if error else 'class="fk-notice" role="status"'
    return "".join(f"<p {look}>{escape(message)}</p>" for message in messages if message)


def bullets(title: str, items: Iterable[str]) -> str:
    entries = "".join(f"<li>{escape(item)}</li>" for item in items)
    return (
        entries and f'<h3 class="fk-title">{escape(title)}</h3><ul class="fk-list">{entries}</ul>'
    )


def pairs(result_table: ResultTable) -> str:
    """A table of names and values as one running paragraph."""
    parts = " &nbsp;·&nbsp; ".join(
        f"<b>{escape(key)}:</b> {escape(value)}" for key, value in result_table.rows
    )
    return f'<p class="fk-notice fk-read"><b>{escape(result_table.title)}.</b><br>{parts}</p>'


def table(result_table: ResultTable, digits: int = 4) -> str:
    columns = range(len(result_table.header))
    textual = [all(isinstance(row[i], str) for row in result_table.rows) for i in columns]

    def row(tag: str, cells: Iterable[object]) -> str:
        starts = (f'<{tag} class="fk-text">' if text else f"<{tag}>" for text in textual)
        pairs = zip(starts, cells, strict=True)
        parts = (f"{start}{escape(number(cell, digits))}</{tag}>" for start, cell in pairs)
        return f"<tr>{''.join(parts)}</tr>"

    rows = "".join(row("td", cells) for cells in result_table.rows)
    body = f"<thead>{row('th', result_table.header)}</thead><tbody>{rows}</tbody>"
    return (
        f'<h3 class="fk-title">{escape(result_table.title)}</h3>'
        f'<div class="fk-scroll"><table class="fk-table">{body}</table></div>'
    )


def in_a_cell(body: str) -> str:
    """The HTML with its styles, for a notebook, which is told to read no equations in it."""
    return f'<style>{CSS}</style><div class="fk-cell tex2jax_ignore mathjax_ignore">{body}</div>'


def summary(title: str, rows: Iterable[tuple[str, str]]) -> str:
    """The short table of an object in a notebook."""
    return in_a_cell(table(ResultTable(title, ("Quantity", "Value"), list(rows))))
