"""Errors and warnings as single plain messages."""

import codecs
import sys
import warnings
from typing import Any, NoReturn

import click

from ..errors import InputError, InputWarning
from ..report.wording import printable

_NARROW = "hospsim.narrow-console"
_BARS = str.maketrans("▁▂▃▄▅▆▇█", "___==###")


def _as_ascii(error: Any) -> tuple[str, int]:
    """For what a console's code page lacks: a chart keeps its shape, and a name gets escapes."""
    lacking = error.object[error.start : error.end].translate(_BARS)
    return lacking.encode("ascii", "backslashreplace").decode(), error.end


codecs.register_error(_NARROW, _as_ascii)


def say(message: str) -> None:
    click.echo(printable(message), err=True)


def _complain(message: str) -> None:
    """A log keeps each message on one line."""
    from ..report.text_table import paragraph

    say(paragraph(message) if sys.stderr.isatty() else message)


def _exit(message: str, code: int) -> NoReturn:
    _complain(message)
    raise SystemExit(code)


class PlainErrors(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        for stream in (sys.stdout, sys.stderr):
            getattr(stream, "reconfigure", dict)(errors=_NARROW)
        shown: set[str] = set()

        def show_once(message: Any, *_: Any, **__: Any) -> None:
            if str(message) not in shown:
                shown.add(str(message))
                _complain(f"Warning: {message}")

        with warnings.catch_warnings():
            warnings.simplefilter("always", InputWarning)
            warnings.showwarning = show_once
            try:
                return super().invoke(ctx)
            except InputError as error:
                _exit(f"Error: {error}", 2)
            except KeyboardInterrupt as stop:
                _exit(f"\nStopped. {stop}", 130)
            except BrokenPipeError:
                raise
            except OSError as error:
                _exit(f"Error: {error}", 1)
            except MemoryError:
                _exit("Error: out of memory. Use fewer --workers, or leave out --events.", 1)
