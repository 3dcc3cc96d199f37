"""Serving the page, to this computer only."""

import os
import signal
import socket
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

import uvicorn
from shiny import App

from ..errors import InputError
from .guard import Guard
from .page import page
from .visit import visit

ADDRESS, USUAL_PORT = "127.0.0.1", 8765
_MOST_MESSAGE_BYTES = 1_000_000


def serve(port: int | None, announce: Callable[[str], None]) -> None:
    """Until it is interrupted. `announce` is given the page's address once that can be opened."""
    for name in ("SIGTERM", "SIGHUP"):  # so that closing the window deletes the user's files too
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), signal.default_int_handler)
    with _listening(port) as listener, tempfile.TemporaryDirectory(prefix="hospsim-app-") as folder:
        port = listener.getsockname()[1]
        app = App(page(), partial(visit, Path(folder)), static_assets=Path(__file__).parent / "static")
        config = uvicorn.Config(
            Guard(app, port),
            log_level="warning",
            proxy_headers=False,
            ws_max_size=_MOST_MESSAGE_BYTES,
            ws_ping_timeout=None,  # A laptop that sleeps, or a large file, must not end the visit.
            timeout_graceful_shutdown=3,
        )
        announce(f"http://{ADDRESS}:{port}/")
        uvicorn.Server(config).run([listener])


def _listening(port: int | None) -> socket.socket:
    """Without a port, the usual one, or any that is free."""
    try:
        return socket.create_server((ADDRESS, USUAL_PORT if port is None else port))
    except OSError as error:
        if port is None:
            return _listening(0)
        cause = os.strerror(error.errno) if error.errno else str(error)
        raise InputError(f"Cannot listen on port {port}: {cause}. Choose another with --port.") from None
