"""The scripts that draw charts: inside a file or once in a notebook, never from elsewhere."""

import base64
import gzip
import json
import sys
from functools import cache
from importlib.resources import files
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from fatiguekit.plots import markup

_LOADER = """<script>(async () => {
  const unpacked = (text) => new Response(
    new Blob([Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0))]).stream()
      .pipeThrough(new DecompressionStream("gzip"))).text()
  const [core, widgets, ours] = await Promise.all(%s.map(unpacked))
  if (!window.Bokeh?.embed) (0, eval)(core)
  if (!Bokeh.Widgets) (0, eval)(widgets)
  ;(0, eval)(ours)
  dispatchEvent(new Event("fatiguekit"))
})()</script>"""
_WHEN_LOADED = """<script>{
  const note = document.currentScript?.previousElementSibling
  const draw = () => { note?.remove(); %s }
  if (window.fatiguekit) draw()
  else addEventListener("fatiguekit", draw, {once: true})
}</script>"""
_NO_SCRIPTS_NOTE = markup.paragraph(
    "If no plot appears, open this page in a browser that runs scripts. In a notebook, trust the "
    "notebook and run fatiguekit.notebook.start() in a cell.",
    quiet=True,
)


def as_json(value: Any) -> str:
    """JSON that may stand inside a script element."""
    return json.dumps(value, separators=(",", ":")).replace("<", "\\u003c")


@cache
def source(package: str, *names: str) -> str:
    """The text of our named scripts. Put it in braces, so that its names stay inside."""
    return "".join((files(package) / f"{name}.js").read_text(encoding="utf-8") for name in names)


def plotting() -> str:
    """The script that draws charts."""
    return "{" + source("fatiguekit.plots", "ticks", "live") + "}"


def bokeh(bundle: str = "bokeh") -> str:
    """One of Bokeh's bundles, found without the time that importing Bokeh takes."""
    spec = find_spec("bokeh")
    assert spec is not None and spec.origin is not None
    folder = Path(spec.origin).parent / "server" / "static" / "js"
    return (folder / f"{bundle}.min.js").read_text(encoding="utf-8")


def when_loaded(code: str) -> str:
    """HTML that runs `code` once the scripts are there."""
    return _NO_SCRIPTS_NOTE + _WHEN_LOADED % code


def shell() -> Any:
    """The notebook kernel's shell, or None outside one."""
    found = getattr(sys.modules.get("IPython"), "get_ipython", lambda: None)()
    return found if hasattr(found, "kernel") else None


class _LastSent:
    """The request in whose output the scripts last went to the browser."""

    session: object = None
    cell: object = None
    request: object = None


def load_scripts(*, again: bool = False) -> None:
    """Send the scripts, if this browser lacks them or the cell that held them is being rerun."""
    if (kernel := shell()) is None:
        return
    parent = kernel.get_parent()
    header, cell = parent.get("header", {}), parent.get("metadata", {}).get("cellId")
    session, request = header.get("session"), header.get("msg_id")
    is_lost = session != _LastSent.session or (cell and cell == _LastSent.cell)
    is_a_new_request = request != _LastSent.request
    if (again or is_lost) and is_a_new_request and header.get("msg_type") == "execute_request":
        _LastSent.session, _LastSent.cell, _LastSent.request = session, cell, request
        kernel.display_pub.publish({"text/html": _loader(), "text/plain": ""})


@cache
def _loader() -> str:
    """HTML that holds the scripts compressed, and unpacks and runs them."""
    texts = bokeh(), bokeh("bokeh-widgets"), plotting()
    return _LOADER % as_json([base64.b64encode(gzip.compress(t.encode())).decode() for t in texts])
