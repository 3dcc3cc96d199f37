import threading
import webbrowser
from contextlib import suppress
from importlib.util import find_spec

import click

from ..errors import InputError


@click.command()
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    metavar="N",
    help="The port.  [default: 8765, or any that is free]",
)
@click.option("--no-browser", is_flag=True, help="Only print the page's address.")
def app(port: int | None, no_browser: bool) -> None:
    """Open a web page for comparisons and forecasts.

    It needs no programming, and only this computer can reach it. Ctrl+C stops it.
    """
    if find_spec("shiny") is None:
        raise InputError(
            "The app needs hospsim's extra 'app', which is not installed. In hospsim's folder, run: "
            'pip install -e ".[app]"'
        )
    from ..app.serving import serve

    def announce(address: str) -> None:
        click.echo(f"hospsim is at {address}\nKeep this window open. Ctrl+C stops it.")
        if not no_browser:  # A browser in the terminal would not return.
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()

    with suppress(KeyboardInterrupt):
        serve(port, announce)
