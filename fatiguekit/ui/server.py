"""Serving the pages."""

import asyncio
import errno
import gc
import re
import socket
import threading
from collections.abc import Callable, Sequence
from typing import Any

from fatiguekit.bundle import bundled
from fatiguekit.errors import InputError

_WARM_UP_DELAY_S = 1.5
"""The time that the explorer has to open, before the other pages are prepared."""


def serve(address: str, port: int, origins: Sequence[str], on_ready: Callable[[str], None]) -> None:
    """Serve every page until interrupted. `on_ready` is given the home page's URL."""
    origins = [_host_of(origin) for origin in origins]
    _check_free(address, port)
    import panel as pn

    from fatiguekit.ui.explorer.page import opening_html

    pages = {path.stem: str(path) for path in sorted(bundled("apps").glob("[a-z]*.py"))}
    host = f"[{address}]" if ":" in address else address
    everywhere = address in ("0.0.0.0", "::")
    allowed = [f"{name}:{port}" for name in ("localhost", "127.0.0.1", host) if "[" not in name]
    server = pn.serve(
        {"/": pages["home"], **pages},
        address=address,
        port=port,
        websocket_origin=["*"] if everywhere and not origins else [*allowed, *origins],
        show=False,
        start=False,
        verbose=False,
    )
    server.start()
    server.io_loop.asyncio_loop.set_exception_handler(_log_unless_disconnected)
    server.io_loop.add_callback(on_ready, f"http://{'localhost' if everywhere else host}:{port}/")
    warming = threading.Timer(_WARM_UP_DELAY_S, _warm_up)
    warming.daemon = True
    opening_html()
    warming.start()
    server.io_loop.start()


def _warm_up() -> None:
    """Compile the counting loops and run the pages' examples, so that no visitor waits for them."""
    from fatiguekit.loads.counting import rainflow
    from fatiguekit.risk import components
    from fatiguekit.studies.kinds import KINDS
    from fatiguekit.ui.editor import opening

    for kind in KINDS.values():
        opening(kind.example)
    rainflow([0, 2, 1, 3])
    components.warm_up()
    gc.freeze()  # Bokeh collects garbage after every visitor


def _log_unless_disconnected(loop: asyncio.AbstractEventLoop, context: dict[str, Any]) -> None:
    """Log an error of the event loop, unless it is only that an update found its visitor gone."""
    from tornado.websocket import WebSocketClosedError

    if not isinstance(context.get("exception"), WebSocketClosedError):
        loop.default_exception_handler(context)


def _host_of(origin: str) -> str:
    """HOST[:PORT], as Bokeh wants it, from that or from an address copied out of a browser."""
    found = re.fullmatch(r"(?:https?://)?([\w.*-]+)(?::([0-9]{1,5}))?(?:/.*)?", origin.lower())
    if not found or not 0 < int(found[2] or 80) < 65536:
        raise InputError(
            f"Cannot use {origin!r:.100} for --allow-origin. Give HOST or HOST:PORT, such as "
            "fatigue.example.org, with a name or an IPv4 address as the host.",
            code="wrong-type",
        )
    # A browser leaves the default port out of the origin that it sends.
    is_default = found[2] == "443" and origin.lower().startswith("https:")
    return found[1] if is_default or not found[2] else f"{found[1]}:{found[2]}"


def _check_free(address: str, port: int) -> None:
    """Refuse an address and port on which the server could not listen."""
    try:
        socket.create_server(
            (address, port), family=socket.AF_INET6 if ":" in address else socket.AF_INET
        ).close()
    except (TypeError, ValueError):
        raise InputError(
            f"Cannot listen on {address!r:.100}: it is no host's name.", code="cannot-listen"
        ) from None
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            raise InputError(
                f"Port {port} is already in use, perhaps by another fatiguekit. Stop that "
                f"program, or choose another port: --port {port + 1 if port < 65535 else 5006}",
                code="cannot-listen",
            ) from None
        raise InputError(
            f"Cannot listen on {address}, port {port}: {error.strerror}.", code="cannot-listen"
        ) from None
