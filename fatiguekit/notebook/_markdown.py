"""A notebook's Markdown as HTML that holds its own images."""

import base64
import mimetypes
import re
from collections.abc import Mapping
from html import escape, unescape
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from markdown_it import MarkdownIt
from pygments import highlight  # type: ignore[import-untyped]
from pygments.formatters import HtmlFormatter  # type: ignore[import-untyped]
from pygments.lexers import PythonLexer  # type: ignore[import-untyped]

from fatiguekit.errors import InputError

_CODE_OR_MATH = re.compile(
    r"```.*?```|`[^`]*`|\\\$|\$\$(.+?)\$\$|\$([^$\n]+)\$|(\\begin\{(\w+\*?)\}.*?\\end\{\4\})",
    re.DOTALL,
)
_IMAGE = re.compile(r"""(<img\b[^>]*?\ssrc\s*=\s*)(?:"([^"]*)"|'([^']*)'|([^\s>]+))""", re.I)
CODE_CSS = HtmlFormatter().get_style_defs(".code")


def html(text: str) -> str:
    """Markdown as HTML. Equations bypass the parser, which would eat their backslashes."""
    equations: list[str] = []

    def set_aside(found: re.Match[str]) -> str:
        if not (tex := found[1] or found[2] or found[3]):
            return found[0]
        equations.append(f'<span class="math{" display" * (not found[2])}">{escape(tex)}</span>')
        return f"\ue000{len(equations) - 1}\ue001"

    parser = MarkdownIt("commonmark", {"highlight": lambda text, *_: code(text)})
    page = parser.enable(["table", "strikethrough"]).render(_CODE_OR_MATH.sub(set_aside, text))
    return re.sub("\ue000([0-9]+)\ue001", lambda found: equations[int(found[1])], page)


def code(source: str) -> str:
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
            try:
                data = (folder / name).read_bytes()
            except OSError as error:
                raise InputError(
                    f"Cannot read the image {name}: {error.strerror}.", code="unreadable-file"
                ) from None
        return f'{found[1]}"{data_url(kind, data)}"'

    return _IMAGE.sub(embed, page)


def data_url(kind: str, data: bytes) -> str:
    return f"data:{escape(kind)};base64,{base64.b64encode(data).decode()}"
