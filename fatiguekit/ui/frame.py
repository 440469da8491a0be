"""The frame that every page shares: its bar of links, its theme and its downloads."""

import io
from collections.abc import Callable, Sequence
from html import escape
from typing import Any

import panel as pn
import panel_material_ui as pmui
from panel.util import edit_readonly

from fatiguekit.studies.kinds import KINDS
from fatiguekit.ui.live import html

_BAR = "#17597f"
_THEME = {
    "light": {"palette": {"primary": {"main": _BAR}}},
    "dark": {"palette": {"primary": {"main": "#5aaee4", "contrastText": "#fff"}}},
}


def frame(kind: str | None, main: Sequence[Any], sidebar: Sequence[Any] = ()) -> Any:
    """A page of the given kind of study. Links are relative, so they work behind a proxy."""
    entries = "".join(
        f'<a href="{entry.module}"{" aria-current=page" if name == kind else ""}>'
        f"{escape(entry.title)}</a>"
        for name, entry in KINDS.items()
    )
    navigation = html(
        f'<nav class="fk-nav"><a href="./">Home</a>{entries}</nav>', align="center", margin=(0, 16)
    )
    column = {"sizing_mode": "stretch_width", "margin": (10, 16)}
    page = pmui.Page(
        title="fatiguekit",
        meta_title=f"{KINDS[kind].title} · fatiguekit" if kind else "fatiguekit",
        site_url="./",
        header=[navigation],
        sidebar=[pn.Column(*sidebar, styles={"gap": "4px"}, **column)] if sidebar else [],
        main=[pn.Column(*main, styles={"gap": "12px"}, **column)],
        sidebar_width=340,
        busy_indicator=None,
        theme_config=_THEME,
        sx={"& .MuiAppBar-root": {"background": f"{_BAR} !important"}},
    )
    # Left to follow the server's busy state, the whole page is rendered twice at every event.
    with edit_readonly(page):
        page.busy = False
    return page


BUTTON: dict[str, Any] = {
    "variant": "outlined",
    "size": "small",
    "margin": 0,
    "sx": {"textTransform": "none"},
}


def buttons(*items: Any) -> Any:
    return pn.FlexBox(
        *items, gap="8px", align_items="center", sizing_mode="stretch_width", margin=0
    )


def download(label: str, filename: str, text: Callable[[], str]) -> Any:
    """A button that saves what `text` gives at the time of the click."""
    # Without the byte-order mark, Excel shows the β and Δ of a CSV file as other letters.
    encoding = "utf-8-sig" if filename.endswith(".csv") else "utf-8"

    def content() -> io.BytesIO:
        # The browser saves only when the data change, so they are cleared once they are sent.
        pn.state.execute(lambda: setattr(button, "data", None), schedule=True)
        return io.BytesIO(text().encode(encoding))

    button = pmui.FileDownload(label=label, filename=filename, callback=content, **BUTTON)
    return button


def query() -> dict[str, str]:
    """The values in the address bar of the visitor whose page is being built."""
    arguments = pn.state.session_args or {}
    return {key: values[-1].decode(errors="replace") for key, values in arguments.items() if values}
