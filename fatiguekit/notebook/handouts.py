"""The course as static HTML: each page holds its own plots, equations, images and scripts."""

import os
import re
from collections.abc import Iterator, Sequence
from html import escape, unescape
from pathlib import Path
from typing import Any
from urllib.parse import quote, unquote

from fatiguekit.bundle import bundled, notebooks_in, without_folds
from fatiguekit.errors import InputError
from fatiguekit.files.export import write_whole
from fatiguekit.files.faults import refusing_os_errors
from fatiguekit.notebook import _cells
from fatiguekit.notebook._cells import Cell, read_cells
from fatiguekit.notebook.display import Output, TextOutput, recording, warnings_shown
from fatiguekit.notebook.exercises import BaseExercise
from fatiguekit.plots import markup, scripts
from fatiguekit.plots.render import figures_html
from fatiguekit.studies.report import FOOTER, standalone_html

_CSS = """
body.fk-paper { max-width: 900px; line-height: 1.5; }
h2 { margin-top: 32px; }
h1, h2, h3 { line-height: 1.25; break-after: avoid; }
pre { margin: 0; background: #f5f6f7; font-size: 13px; line-height: 1.4; break-inside: avoid; }
pre.printed { padding: 2px 12px; background: none; border-left: 3px solid #8886; }
blockquote { margin: 0; padding: 1px 16px; border-left: 4px solid #009e73; background: #009e7312; }
table { border-collapse: collapse; }
th, td { padding: 4px 12px; border-bottom: 1px solid #8884; text-align: left; }
img { max-width: 100%; }
summary { cursor: pointer; }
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
"""The script that typesets equations with Bokeh's MathJax, whose SVG needs no fonts."""

_SIGNATURE = b"\npre.printed { padding: 2px 12px;"
"""A piece of every handout's styles, which tells it from a lecturer's own file."""
_NOTEBOOK_LINK = re.compile(r'<a href="([^":]+)\.ipynb(?:#[^"]*)?"[^>]*>(.*?)</a>', re.DOTALL)
_COLOURS = re.compile(r"\x1b\[[\d;]*m")
_MAKES_AN_EXERCISE = re.compile(r"\b(?:Exercise|FunctionExercise|Choice)\(")
_INDEX = Path("index.ipynb")


def write_handouts(
    folder: str | os.PathLike[str],
    lessons: Sequence[Path] | None = None,
    *,
    source: str | os.PathLike[str] | None = None,
    solutions: bool = True,
) -> Iterator[Path]:
    """Run the `lessons`, by default all, and yield each page as it is written. The index is last.

    `source` is a folder of notebooks to print in place of the installed course. Without
    `solutions`, folded blocks and cells tagged `solution` are left out. Plots show the default
    values of their sliders. A link to a notebook that gets no page becomes plain text. No file is
    replaced but an earlier handout.
    """
    root = bundled("notebooks") if source is None else Path(source)
    if lessons is None:
        places = {path: path.relative_to(root) for path in _printable_notebooks(root)}
    else:
        places = {path: Path("lessons", path.name) for path in lessons}
    places[root / _INDEX] = _INDEX
    pages = {path.resolve(): place.with_suffix(".html") for path, place in places.items()}
    _prepare_folder(Path(folder), list(pages.values()))
    for notebook, place in places.items():
        is_missing = place == _INDEX and not notebook.exists()
        body = "<h1>Handouts</h1>" if is_missing else _notebook_html(notebook, pages, solutions)
        if place == _INDEX:
            body += _unlisted_links(body, pages)
        page = Path(folder, place.with_suffix(".html"))
        write_whole(page, _page_html("Handouts" if is_missing else _title(notebook), body))
        yield page


def _printable_notebooks(root: Path) -> list[Path]:
    """Every notebook but the index, empty ones, and the studies whose cells nobody has edited."""
    if not root.is_dir():
        raise InputError(
            f"{root} is not a folder. Give the folder that holds the notebooks.",
            code="missing-file",
        )

    def text(path: Path) -> list[str]:
        return [cell.source for cell in read_cells(path) if cell.source.strip()]

    studies = [text(path) for path in notebooks_in(bundled("notebooks") / "studies")]
    found = [path for path in notebooks_in(root) if text(path) not in ([], *studies)]
    if not found:
        raise InputError(f"{root} holds no notebook to print.", code="missing-file")
    return [path for path in found if path != root / _INDEX]


def _prepare_folder(folder: Path, places: Sequence[Path]) -> None:
    """Make the pages' folders. Refuse to replace a file that is not a handout."""
    pages = [folder / place for place in places]
    with refusing_os_errors(f"write the handouts to {folder}", "unwritable-file"):
        for page in pages:
            if page.exists() and not (page.is_file() and _SIGNATURE in page.read_bytes()):
                raise InputError(
                    f"{page} is not a handout. Move it, or give another folder.",
                    code="unwritable-file",
                )
        for page in pages:
            page.parent.mkdir(parents=True, exist_ok=True)


def _notebook_html(notebook: Path, pages: dict[Path, Path], solutions: bool) -> str:
    """Run a notebook and give its HTML. `pages` has the place of each notebook's page."""
    cells, folder, parts = read_cells(notebook), notebook.parent.resolve(), []
    here = pages[notebook.resolve()].parent

    def link(found: re.Match[str]) -> str:
        page = pages.get((folder / f"{unquote(unescape(found[1]))}.ipynb").resolve())
        return _link(Path(os.path.relpath(page, here)), found[2]) if page else found[2]

    with _cells.namespace(folder) as names:
        for number, cell in enumerate(cells, 1):
            try:
                parts.append(_cell_html(cell, names, folder, solutions))
            except (Exception, SystemExit) as error:
                start = cell.source.strip().partition("\n")[0]
                kind = "" if isinstance(error, InputError) else f"{type(error).__name__}: "
                raise InputError(
                    f"{notebook}, cell {number}, which starts {start[:50]!r}: {kind}{error}",
                    code="failed-cell",
                ) from error
    return _NOTEBOOK_LINK.sub(link, "".join(parts))


def _cell_html(cell: Cell, names: dict[str, Any], folder: Path, solutions: bool) -> str:
    """Run a cell and give its HTML. One that is left out still runs, for the names it makes."""
    outputs: list[Output] = []
    earlier = _exercises_in(names)
    try:
        if cell.is_code and "skip-execution" not in cell.tags:
            with recording() as notices, warnings_shown():
                outputs = _cells.run_cell(cell.source, names)
            outputs += notices
    except Exception as error:
        if "raises-exception" not in cell.tags:
            raise
        outputs = [TextOutput(f"{type(error).__name__}: {error}", plain=True)]
    is_withheld = not solutions and "solution" in cell.tags
    if is_withheld or "notebook-only" in cell.tags or not cell.source.strip():
        return ""
    is_an_exercise = _exercises_in(names) - earlier or _MAKES_AN_EXERCISE.search(cell.source)
    if cell.hidden or (cell.is_code and is_an_exercise and not solutions):
        text = ""
    elif cell.is_code:
        text = _cells.code_html(cell.source)
    else:
        text = _cells.markdown_html(cell.source if solutions else without_folds(cell.source))
        text = _cells.with_images(text, folder, cell.attachments)
    return text + "".join(map(_output_html, outputs))


def _exercises_in(names: dict[str, Any]) -> set[object]:
    return {value for value in names.values() if isinstance(value, BaseExercise)}


def _unlisted_links(index: str, pages: dict[Path, Path]) -> str:
    """Links to the pages that the index does not name."""
    links = [
        f"<li>{_link(page, escape(_title(notebook)))}</li>"
        for notebook, page in pages.items()
        if page != _INDEX.with_suffix(".html") and f'href="{quote(page.as_posix())}"' not in index
    ]
    heading = "<h2>More notebooks</h2>" * ('.html">' in index)
    return f"{heading}<ul>{''.join(links)}</ul>" if links else ""


def _link(page: Path, html: str) -> str:
    return f'<a href="{quote(page.as_posix())}">{html}</a>'


def _title(notebook: Path) -> str:
    prose = "\n".join(without_folds(c.source) for c in read_cells(notebook) if not c.is_code)
    heading = re.search(r"^#+ +(.+)", prose, re.MULTILINE)
    return heading[1] if heading else notebook.stem


def _page_html(title: str, body: str) -> str:
    body += FOOTER
    if 'class="math' in body:
        body += f"<script>{scripts.bokeh('bokeh-mathjax')}</script>{_TYPESET}"
    return standalone_html(title, body, _CSS + _cells.CODE_CSS)


def _output_html(output: Output) -> str:
    if isinstance(output, TextOutput):
        if not output.plain:
            return output.text
        return f'<pre class="printed">{escape(_COLOURS.sub("", output.text))}</pre>'
    settings = "; ".join(map(_control_text, output.controls.values()))
    note = settings and f"In the notebook this plot has controls. Here they stand at: {settings}."
    return markup.paragraph(note, quiet=True) + figures_html(output.charts)


def _control_text(control: Any) -> str:
    value = getattr(control, "label", control.value)
    return f"{control.description} = {value if isinstance(value, str) else format(value, ',g')}"
