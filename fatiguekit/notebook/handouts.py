"""The course as static HTML: each page holds its own plots, equations and scripts."""

import json
import os
import re
from collections.abc import Iterator, Sequence
from html import escape
from pathlib import Path
from typing import Any, NamedTuple

from bokeh.embed import components
from bokeh.resources import Resources
from markdown_it import MarkdownIt
from pygments import highlight  # type: ignore[import-untyped]
from pygments.formatters import HtmlFormatter  # type: ignore[import-untyped]
from pygments.lexers import PythonLexer  # type: ignore[import-untyped]

from fatiguekit._bundle import bundled
from fatiguekit.errors import InputError
from fatiguekit.files.export import write_whole
from fatiguekit.notebook.display import Drawn, Output, recording
from fatiguekit.plots import markup
from fatiguekit.plots.render import caption_html, heading_html, render
from fatiguekit.plots.report import FOOTER, standalone_html

_CSS = """
body { max-width: 900px; line-height: 1.5; }
h2 { margin-top: 32px; }
h1, h2, h3 { line-height: 1.25; break-after: avoid; }
pre { margin: 0; background: #f5f6f7; font-size: 13px; line-height: 1.4; break-inside: avoid; }
pre.printed { padding: 2px 12px; background: none; border-left: 3px solid #8886; }
blockquote { margin: 0; padding: 1px 16px; border-left: 4px solid #009e73; background: #009e7312; }
table { border-collapse: collapse; }
th, td { padding: 4px 12px; border-bottom: 1px solid #8884; text-align: left; }
summary { cursor: pointer; }
.plots { grid-template-columns: repeat(auto-fit, minmax(min(380px, 100%), 1fr)); }
.display { display: block; margin: 12px 0; text-align: center; overflow: auto hidden; }
@media print { body { width: 680px; } nav { display: none; } }
"""
_TYPESET = """<script>
for (const place of document.querySelectorAll(".math")) {
  const {tex2svg} = Bokeh.require("models/text/mathjax/index")
  const display = place.classList.contains("display")
  place.setAttribute("role", "img")
  place.setAttribute("aria-label", place.textContent)
  place.replaceChildren(tex2svg(place.textContent, {display}).querySelector("svg"))
}
</script>"""
"""Bokeh ships MathJax, whose SVG needs no fonts."""

_CODE_OR_MATH = re.compile(r"```.*?```|`[^`]*`|\$\$(.+?)\$\$|\$([^$\n]+)\$", re.DOTALL)
_NOTEBOOK_LINK = re.compile(r'<a href="([^":]+)\.ipynb">(.*?)</a>')


class Cell(NamedTuple):
    is_code: bool
    source: str
    tags: Sequence[str]
    hidden: bool


def write_handouts(
    folder: str | os.PathLike[str], lessons: Sequence[Path] | None = None
) -> Iterator[Path]:
    """Run the `lessons`, by default all, and yield each page as it is written. The index is last.

    Plots show the default values of their sliders. A link to a notebook that gets no page becomes
    plain text.
    """
    source = bundled("notebooks")
    chosen = sorted(source.glob("lessons/[0-9]*.ipynb")) if lessons is None else lessons
    pages = {path.resolve(): Path(folder, "lessons", f"{path.stem}.html") for path in chosen}
    pages[(source / "index.ipynb").resolve()] = Path(folder, "index.html")
    try:
        Path(folder, "lessons").mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"Cannot write the handouts to {folder}: {error.strerror}.") from None
    for notebook, page in pages.items():
        write_whole(page, _page(notebook, pages))
        yield page


def read_cells(notebook: Path) -> list[Cell]:
    return [
        Cell(
            is_code=cell["cell_type"] == "code",
            source="".join(cell["source"]),
            tags=cell["metadata"].get("tags", ()),
            hidden=cell["metadata"].get("jupyter", {}).get("source_hidden", False),
        )
        for cell in json.loads(notebook.read_text(encoding="utf-8"))["cells"]
    ]


def run_cell(source: str, names: dict[str, Any]) -> list[Output]:
    """What a cell prints and shows. The lessons are plain Python, so they need no kernel."""
    with recording() as outputs:
        exec(source, names)
    return outputs


def _page(notebook: Path, pages: dict[Path, Path]) -> str:
    def link(found: re.Match[str]) -> str:
        has_page = (notebook.parent / f"{found[1]}.ipynb").resolve() in pages
        return f'<a href="{found[1]}.html">{found[2]}</a>' if has_page else found[2]

    cells, parts = read_cells(notebook), []
    names: dict[str, Any] = {}
    for cell in cells:
        outputs = run_cell(cell.source, names) if cell.is_code else []
        if "notebook-only" in cell.tags:
            continue
        if not cell.hidden:
            text = _code(cell.source) if cell.is_code else _markdown(cell.source)
            parts.append(_NOTEBOOK_LINK.sub(link, text))
        parts += map(_output, outputs)
    body = "".join(parts) + FOOTER
    if 'class="math' in body:
        body += Resources(mode="inline", components=["bokeh-mathjax"]).render_js() + _TYPESET
    title = cells[0].source.splitlines()[0].lstrip("# ")
    return standalone_html(title, body, _CSS + HtmlFormatter().get_style_defs(".code"))


def _markdown(text: str) -> str:
    """Equations are set aside first, or Markdown would eat their backslashes and underscores."""
    equations: list[str] = []

    def set_aside(found: re.Match[str]) -> str:
        if not (tex := found[1] or found[2]):
            return found[0]
        equations.append(f'<span class="math{" display" * bool(found[1])}">{escape(tex)}</span>')
        return f"\ue000{len(equations) - 1}\ue001"

    parser = MarkdownIt("commonmark", {"highlight": lambda code, *_: _code(code)}).enable("table")
    html = parser.render(_CODE_OR_MATH.sub(set_aside, text))
    return re.sub("\ue000([0-9]+)\ue001", lambda found: equations[int(found[1])], html)


def _code(source: str) -> str:
    return f'<pre class="code">{highlight(source, PythonLexer(), HtmlFormatter(nowrap=True))}</pre>'


def _output(output: Output) -> str:
    if not isinstance(output, Drawn):
        return f'<pre class="printed">{escape(output.text)}</pre>' if output.plain else output.text
    script, places = components([render(chart) for chart in output.charts])
    figures = "".join(
        f"<figure>{heading_html(chart)}{place}{caption_html(chart)}</figure>"
        for chart, place in zip(output.charts, places, strict=True)
    )
    settings = "; ".join(map(_setting, output.controls.values()))
    note = settings and f"In the notebook this plot has controls. Here they stand at: {settings}."
    return f'{markup.paragraph(note, quiet=True)}<div class="plots">{figures}</div>{script}'


def _setting(control: Any) -> str:
    value = getattr(control, "label", control.value)
    return f"{control.description} = {value if isinstance(value, str) else format(value, ',g')}"
