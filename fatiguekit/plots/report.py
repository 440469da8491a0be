"""A result's charts, and the whole result as one self-contained HTML file."""

import os
from html import escape
from importlib import import_module

from bokeh.embed import components
from bokeh.resources import Resources

from fatiguekit._version import __version__
from fatiguekit.files.export import write_whole
from fatiguekit.plots import markup
from fatiguekit.plots.chart import Chart
from fatiguekit.plots.render import caption_html, heading_html, render
from fatiguekit.studies.kinds import KINDS
from fatiguekit.studies.result import Result, ResultTable
from fatiguekit.studies.text import study_text

CAUTION = "fatiguekit is an analysis and teaching aid, not a certified design tool."
FOOTER = markup.paragraph(f"Made by fatiguekit {__version__}. {CAUTION}", quiet=True)
_CSS = """
body { max-width: 1100px; margin: 24px auto; padding: 0 16px; font-family: system-ui, sans-serif; }
h1 { overflow-wrap: anywhere; }
body > * { margin-bottom: 14px !important; }
.plots { display: grid; gap: 24px;
  grid-template-columns: repeat(auto-fit, minmax(min(420px, 100%), 1fr)); }
figure { margin: 0; min-width: 0; break-inside: avoid; }
pre { padding: 12px; background: #8882; white-space: pre-wrap; overflow-wrap: anywhere; }
"""


def charts(result: Result) -> dict[str, Chart]:
    """The charts of a result, by name, as its page and its report show them."""
    module = import_module(f"fatiguekit.plots.{KINDS[result.study.kind].module}")
    return dict(module.charts(result.outcome))


def write_report(result: Result, path: str | os.PathLike[str]) -> None:
    """Write one HTML file: results, warnings, plots, assumptions, inputs and version."""
    write_whole(path, report_html(result))


def report_html(result: Result) -> str:
    study, shown = result.study, list(charts(result).values())
    title = study.title or KINDS[study.kind].title
    script, places = components([render(chart) for chart in shown])
    figures = "".join(
        f"<figure>{heading_html(chart)}{place}{caption_html(chart)}</figure>"
        for chart, place in zip(shown, places, strict=True)
    )
    files = ResultTable("Files", ("Name", "Bytes", "SHA-256"), result.inputs)
    body = [
        f"<h1>{escape(title)}</h1>",
        markup.paragraph(study.note),
        markup.heading("Results"),
        markup.facts(result.facts),
        markup.heading("Warnings"),
        markup.notices(result.warnings) or markup.paragraph("None."),
        *map(markup.table, result.tables),
        markup.bullets("Assumptions", result.assumptions),
        markup.heading("Plots"),
        f'<div class="plots">{figures}</div>',
        markup.heading("Inputs"),
        markup.table(files) if result.inputs else "",
        markup.paragraph("Saved as a .toml file, this study gives the same results:"),
        f"<pre>{escape(study_text(study))}</pre>",
        FOOTER,
    ]
    return standalone_html(title, "".join(body) + script)


def standalone_html(title: str, body: str, css: str = "", *, widgets: bool = False) -> str:
    """A whole document, with Bokeh's scripts inside it."""
    bokeh = Resources(mode="inline", components=["bokeh", *["bokeh-widgets"] * widgets]).render_js()
    return (
        '<!DOCTYPE html><html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>{escape(title)}</title><style>{markup.CSS}{_CSS}{css}</style>{bokeh}</head>"
        f"<body>{body}</body></html>"
    )
