"""How hospsim tells users about their input."""

import difflib
import sys
import traceback
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import islice
from pathlib import Path

_MOST_COMPARED = 20_000


class InputError(ValueError):
    """Bad input, such as an unknown key or a table that cannot be read. The message names the cause.

    It is a kind of `ValueError`. The command line prints the message and exits with 2.
    """


class InputWarning(UserWarning):
    """Input that was usable, but not exactly as given, or a setting that will do nothing.

    It is given through Python's `warnings`, and a result keeps those of its run in `Results.cautions`.
    """


class Stopped(OSError):
    """The disk or the cluster gave out. What was finished is kept; the command line exits with 1."""

    def __init__(self, cause: str, advice: str) -> None:
        super().__init__(f"Stopped: {cause}. {advice}")
        self.cause = cause


# The list that the innermost `collecting` fills, and whether warnings are shown as well.
_collector: ContextVar[tuple[list[str], bool] | None] = ContextVar("collector", default=None)


def warn(message: str) -> None:
    found, shown = _collector.get() or ([], True)
    if message not in found:
        found.append(message)
        if shown:
            warnings.warn(message, InputWarning, stacklevel=_users_level())


def _users_level() -> int:
    """That of the line which called hospsim. A line of its own source would tell the user nothing."""
    modules = [frame.f_globals.get("__name__", "") for frame, _ in traceback.walk_stack(sys._getframe(1))]
    return 1 + max(level for level, name in enumerate(modules, 1) if name.partition(".")[0] == __package__)


@contextmanager
def collecting(quiet: bool = False) -> Iterator[list[str]]:
    """The warnings given inside the block, to be stored with what it makes. Outer blocks do not get them."""
    found: list[str] = []
    _, shown = _collector.get() or ([], True)
    token = _collector.set((found, shown and not quiet))
    try:
        yield found
    finally:
        _collector.reset(token)


@contextmanager
def naming(subject: str | None) -> Iterator[None]:
    """Say what the block's warnings and errors are about, where that could be one of several things."""
    about = f"For {subject}: " * (subject is not None)
    try:
        with collecting(quiet=True) as found:
            yield
    except InputError as error:
        raise InputError(f"{about}{error}") from None
    for message in found:
        warn(about + message)


def nearest(name: str, choices: Iterable[str], cutoff: float = 0.5) -> str | None:
    """The choice most like `name`, whatever its case; None if none is alike."""
    by_folded = {choice.casefold(): choice for choice in islice(choices, _MOST_COMPARED) if len(choice) < 200}
    matches = difflib.get_close_matches(name.casefold(), by_folded, n=1, cutoff=cutoff)
    return by_folded[matches[0]] if matches else None


def unknown(what: str, name: str, choices: Iterable[str]) -> InputError:
    """The error for a name that is not among `choices`."""
    choices = list(choices)
    message = f"Unknown {what} '{name}'."
    if match := nearest(name, choices):
        message += f" Did you mean '{match}'?"
    shown = ", ".join(choices[:20]) + (f" and {len(choices) - 20} more" if len(choices) > 20 else "")
    return InputError(f"{message} Choices: {shown}.")


def missing_file(path: Path) -> InputError:
    """The error for a file that is not there, with the most similar name in its folder."""
    try:
        match = nearest(path.name, (other.name for other in path.parent.iterdir()))
    except OSError:
        match = None
    hint = f" Did you mean '{path.with_name(match)}'?" if match else ""
    return InputError(f"No such file: '{path}'.{hint}")
