"""A result's charts, and the whole result as one self-contained HTML file."""

import os
import re
from datetime import date
from html import escape
from importlib.resources import files
from typing import Any

from fatiguekit.display import ResultTable
from fatiguekit.errors import InputError
from fatiguekit.files.export import write_whole
from fatiguekit.plots import markup, scripts
from fatiguekit.plots.chart import Chart
from fatiguekit.plots.render import figures_html, figures_in_a_cell
from fatiguekit.studies import example_values
from fatiguekit.studies.kinds import KINDS, module_of
from fatiguekit.studies.result import Result
from fatiguekit.studies.schema import Study
from fatiguekit.studies.text import study_text
from fatiguekit.studies.verdict import Verdict
from fatiguekit.version import __version__

FOOTER = markup.paragraph(f"Made by fatiguekit {__version__}. {markup.CAUTION}", quiet=True)
_REPORT_CSS = (files("fatiguekit.studies") / "report.css").read_text(encoding="utf-8")
_DRAW_ALL = (
    '<script>for (const frame of document.querySelectorAll("figure")) frame.plot.draw()</script>'
)
"""The script that draws every plot, since printing does not wait for those out of sight."""
_CSS = """
.fk-paper { max-width: 1100px; margin: 24px auto; padding: 0 16px;
  font-family: system-ui, sans-serif; }
h1 { overflow-wrap: anywhere; }
.fk-paper > * { margin-bottom: 14px !important; }
.plots { display: grid; gap: 24px;
  grid-template-columns: repeat(auto-fit, minmax(min(420px, 100%), 1fr)); }
figure { margin: 0; min-width: 0; break-inside: avoid; }
pre { padding: 12px; background: #8882; white-space: pre-wrap; overflow-wrap: anywhere; }
"""


def charts(result: Result) -> dict[str, Chart]:
    """The charts of a result, by name, as its page and its report show them.

    Args:
        result: from `run_study`.

    >>> import fatiguekit as fk
    >>> list(charts(fk.run_study(fk.example("miner-sums"))))[0]
    'weibull'
    """
    return dict(module_of(result.study.kind, "charts").charts(result.outcome))


def main_first(result: Result) -> list[Chart]:
    """The charts, led by the one that shows the answer."""
    found, study = charts(result), result.study
    main = KINDS[study.kind].main_chart or result.summary.get("better")
    if getattr(getattr(study, "structure", None), "annual_risk", None):
        main = "annual"
    return [found[name] for name in sorted(found, key=lambda name: name != main)]


def plot(result: Result, name: str | None) -> Any:
    """One chart of a result, or all of them, as a HoloViews object."""
    import holoviews as hv

    found = charts(result)
    if name is not None:
        if name not in found:
            raise InputError(
                f"This result has no chart {name!r:.60}. It has: {', '.join(found)}.",
                code="unknown-choice",
            )
        return found[name].plot()
    plots = [chart.plot() for chart in found.values()]
    return hv.Layout(plots).opts(shared_axes=False, backend="bokeh") if plots[1:] else plots[0]


def verdict_html(given: Verdict) -> str:
    rest = escape(given.sentence.removeprefix(given.headline))
    return (
        f'<p class="fk-verdict" data-status="{given.status}">'
        f"<b>{escape(given.headline)}</b>{rest}</p>"
    )


def findings_html(result: Result) -> str:
    """The verdict, answers and warnings, over the tables and the assumptions, which are folded."""
    more = "".join(map(markup.table, result.tables))
    more += markup.bullets("Assumptions", result.assumptions)
    return (
        markup.heading(result.study.title or KINDS[result.study.kind].title)
        + verdict_html(result.verdict)
        + markup.facts(result.facts)
        + markup.notices(result.warnings)
        + f"<details><summary>Tables and assumptions</summary>{more}</details>"
    )


def cell_html(result: Result) -> str:
    """The HTML that a result shows as the last line of a notebook's cell."""
    return figures_in_a_cell(main_first(result), findings_html(result))


def write_report(result: Result, path: str | os.PathLike[str]) -> None:
    """Write one HTML file: verdict, warnings, plots, results, assumptions, inputs and version.

    Args:
        result: from `run_study`.
        path: the file to write.

    >>> import fatiguekit as fk
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     write_report(fk.run_study(fk.example("miner-sums")), f"{folder}/report.html")
    ...     pathlib.Path(folder, "report.html").read_bytes()[:15]
    b'<!DOCTYPE html>'
    """
    write_whole(path, report_html(result))


def report_html(result: Result) -> str:
    """The whole report, as one HTML document."""
    study, shown, values = (
        result.study,
        main_first(result),
        example_values.example_values(result.study),
    )
    title = study.title or KINDS[study.kind].title
    inputs = ResultTable("Files", ("Name", "Bytes", "SHA-256"), result.inputs)
    beside = " beside those files" * bool(result.inputs)
    body = [
        f"<h1>{escape(title)}</h1>",
        markup.paragraph(_byline(study), quiet=True),
        verdict_html(result.verdict),
        markup.notices([example_values.notice(values)]),
        markup.notices(f"Warning: {each}" for each in result.warnings),
        figures_html(shown[:1]),
        markup.heading("Results"),
        markup.facts(result.facts),
        markup.paragraph("There are no warnings." * (not result.warnings)),
        markup.paragraph(study.note),
        markup.table(example_values.table(study, values)) if values else "",
        *map(markup.table, result.tables),
        markup.bullets("Assumptions", result.assumptions),
        markup.heading("More plots") + figures_html(shown[1:]) if shown[1:] else "",
        _DRAW_ALL,
        markup.heading("Inputs"),
        markup.table(inputs) if result.inputs else "",
        markup.paragraph(f"Saved as a .toml file{beside}, this study gives the same results:"),
        f"<pre>{escape(_compact(study_text(study)))}</pre>",
        FOOTER,
    ]
    return standalone_html(title, "".join(body), _REPORT_CSS, page="fk-report")


def _compact(toml: str) -> str:
    """The TOML with each list of numbers on one line, which wraps, and not on many."""
    numbers = r"\[\n((?: +[-+.\w]+,\n)+) *\]"
    return re.sub(numbers, lambda found: f"[{' '.join(found[1].split()).rstrip(',')}]", toml)


def _byline(study: Study) -> str:
    today = date.today()
    given = {"Part": study.part, "Author": study.author}
    named = [f"{label}: {text}" for label, text in given.items() if text and text.strip()]
    return " · ".join([f"{today.day} {today:%B %Y}", *named])


def standalone_html(title: str, body: str, css: str = "", *, page: str = "fk-paper") -> str:
    """A whole document, with its scripts inside it."""
    widgets = [scripts.bokeh("bokeh-widgets")] if "embed_items" in body else []
    texts = scripts.bokeh(), *widgets, scripts.plotting()
    bokeh = "".join(f"<script>{code}</script>" for code in texts)
    return (
        '<!DOCTYPE html><html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        '<link rel="icon" href="data:,">'
        f"<title>{escape(title)}</title><style>{markup.CSS}{_CSS}{css}</style>{bokeh}</head>"
        f'<body class="{page}">{body}</body></html>'
    )
