"""A notebook's cells: read from its file, run without a kernel, and written as HTML."""

import ast
import base64
import io
import json
import mimetypes
import os
import re
import sys
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from functools import cache
from html import escape, unescape
from pathlib import Path
from typing import Any, NamedTuple
from unittest.mock import patch
from urllib.parse import unquote

from IPython.core.displayhook import DisplayHook
from IPython.core.inputtransformer2 import TransformerManager
from IPython.core.interactiveshell import InteractiveShell
from markdown_it import MarkdownIt
from pygments import highlight  # type: ignore[import-untyped]
from pygments.formatters import HtmlFormatter  # type: ignore[import-untyped]
from pygments.lexers import PythonLexer  # type: ignore[import-untyped]
from traitlets.config import Config

from fatiguekit.errors import InputError
from fatiguekit.files.faults import refusing_os_errors
from fatiguekit.notebook import display
from fatiguekit.notebook.display import Output, recording

_CODE_OR_MATH = re.compile(
    r"```.*?```|`[^`]*`|\\\$|\$\$(.+?)\$\$|\$([^$\n]+)\$|(\\begin\{(\w+\*?)\}.*?\\end\{\4\})",
    re.DOTALL,
)
_IMAGE = re.compile(r"""(<img\b[^>]*?\ssrc\s*=\s*)(?:"([^"]*)"|'([^']*)'|([^\s>]+))""", re.I)
CODE_CSS = HtmlFormatter().get_style_defs(".code")


class Cell(NamedTuple):
    """One cell of a notebook. It is `hidden` if Jupyter shows its output without its source."""

    is_code: bool
    source: str
    tags: Sequence[str]
    hidden: bool
    attachments: Mapping[str, Any]


def read_cells(notebook: Path) -> list[Cell]:
    """A notebook's cells. A raw cell is left empty, so that the others count as in Jupyter."""
    with refusing_os_errors(f"read {notebook}", "unreadable-file"):
        content = notebook.read_bytes()
    try:
        return [
            Cell(
                is_code=cell["cell_type"] == "code",
                source="".join(cell["source"]) * (cell["cell_type"] != "raw"),
                tags=cell["metadata"].get("tags", ()),
                hidden=cell["metadata"].get("jupyter", {}).get("source_hidden", False),
                attachments=cell.get("attachments", {}),
            )
            for cell in json.loads(content)["cells"]
        ]
    except (ValueError, KeyError, TypeError, AttributeError):
        raise InputError(
            f"Cannot read {notebook}: it is not a Jupyter notebook.", code="unsupported-format"
        ) from None


def run_cell(source: str, names: dict[str, Any]) -> list[Output]:
    """What a cell prints and shows, with its last expression as Jupyter would show it."""
    python = TransformerManager().transform_cell(source)
    statements = ast.parse(python, "<cell>").body
    last = statements[-1] if statements else None
    with recording() as outputs:
        if isinstance(last, ast.Expr):
            statements.pop()
        exec(compile(ast.Module(statements, []), "<cell>", "exec"), names)
        if isinstance(last, ast.Expr):
            value = eval(compile(ast.Expression(last.value), "<cell>", "eval"), names)
            is_quiet = DisplayHook.semicolon_at_end_of_expression(python)
            if value is not None and not is_quiet:
                _display(value)
        if pyplot := sys.modules.get("matplotlib.pyplot"):
            _display(*map(pyplot.figure, pyplot.get_fignums()))
    return outputs


@contextmanager
def namespace(folder: Path) -> Iterator[dict[str, Any]]:
    """The names of a notebook in `folder`, whose cells find its files, `display` and magics."""
    names: dict[str, Any] = {"__name__": "__main__", "display": _display}
    folder, modules = folder.resolve(), set(sys.modules)
    with ExitStack() as undo:

        @cache
        def shell() -> InteractiveShell:
            config = Config({"HistoryManager": {"enabled": False}})
            made = InteractiveShell(user_ns=names, config=config)
            undo.callback(made.cleanup)
            made.register_magic_function(lambda line: None, magic_name="matplotlib")
            return made

        names["get_ipython"] = shell
        undo.callback(os.chdir, Path.cwd())
        os.chdir(folder)
        undo.enter_context(patch.object(sys, "path", [str(folder), *sys.path]))
        undo.enter_context(patch.dict(os.environ, MPLBACKEND="agg"))
        undo.enter_context(patch("IPython.display.display", _display))
        undo.enter_context(warnings.catch_warnings())
        warnings.filterwarnings("ignore", "FigureCanvasAgg is non-interactive")
        undo.callback(_forget_modules, folder, modules)
        yield names


def _forget_modules(folder: Path, known: set[str]) -> None:
    """Unload the modules from `folder`, since another notebook may have its own of that name."""
    for name in sys.modules.keys() - known:
        if Path(getattr(sys.modules[name], "__file__", None) or "").parent == folder:
            del sys.modules[name]


def _display(*items: Any, **_: Any) -> None:
    """Show items as `display.show` does, and also the pictures and Markdown of other libraries."""
    for item in items:
        if html := _foreign_html(item):
            display.show_html(html)
        else:
            display.show(item)


def _foreign_html(item: Any) -> str:
    """Another library's picture or Markdown as HTML; empty if the item is neither."""

    def shown_as(kind: str) -> Any:
        found = getattr(item, f"_repr_{kind}_", lambda: None)()
        return found[0] if isinstance(found, tuple) else found

    if isinstance(item, type):
        return ""
    if (figures := sys.modules.get("matplotlib.figure")) and isinstance(item, figures.Figure):
        item.savefig(picture := io.BytesIO(), format="png", bbox_inches="tight")
        if pyplot := sys.modules.get("matplotlib.pyplot"):
            pyplot.close(item)
        return _image("image/png", picture.getvalue())
    for kind in ("png", "jpeg"):
        if data := shown_as(kind):
            return _image(f"image/{kind}", base64.b64decode(data) if type(data) is str else data)
    if drawing := shown_as("svg"):
        return _image("image/svg+xml", drawing.encode())
    text = shown_as("markdown") or shown_as("latex")
    return markdown_html(text) if text and not shown_as("html") else ""


def _image(kind: str, data: bytes) -> str:
    return f'<p><img alt="A cell\'s output" src="{_data_url(kind, data)}"></p>'


def markdown_html(text: str) -> str:
    """Markdown as HTML. Equations bypass the parser, which would eat their backslashes."""
    equations: list[str] = []

    def set_aside(found: re.Match[str]) -> str:
        if not (tex := found[1] or found[2] or found[3]):
            return found[0]
        equations.append(f'<span class="math{" display" * (not found[2])}">{escape(tex)}</span>')
        return f"\ue000{len(equations) - 1}\ue001"

    parser = MarkdownIt("commonmark", {"highlight": lambda text, *_: code_html(text)})
    page = parser.enable(["table", "strikethrough"]).render(_CODE_OR_MATH.sub(set_aside, text))
    return re.sub("\ue000([0-9]+)\ue001", lambda found: equations[int(found[1])], page)


def code_html(source: str) -> str:
    """Python source as highlighted HTML."""
    return f'<pre class="code">{highlight(source, PythonLexer(), HtmlFormatter(nowrap=True))}</pre>'


def with_images(page: str, folder: Path, attachments: Mapping[str, Any]) -> str:
    """Put in the images that are files in `folder`, or were pasted into the cell."""

    def embed(found: re.Match[str]) -> str:
        name = unquote(unescape(found[2] or found[3] or found[4] or ""))
        if name.lower().startswith(("data:", "http:", "https:", "//")):
            return found[0]
        if pasted := attachments.get(name.removeprefix("attachment:")):
            kind, text = next(iter(pasted.items()))
            text = "".join(text)
            data = text.encode() if text.lstrip().startswith("<") else base64.b64decode(text)
        else:
            kind = mimetypes.guess_type(name)[0] or "image/png"
            with refusing_os_errors(f"read the image {name}", "unreadable-file"):
                data = (folder / name).read_bytes()
        return f'{found[1]}"{_data_url(kind, data)}"'

    return _IMAGE.sub(embed, page)


def _data_url(kind: str, data: bytes) -> str:
    return f"data:{escape(kind)};base64,{base64.b64encode(data).decode()}"
