"""Paths as users give them."""

import os
from pathlib import Path

from .errors import InputError


def user_path(given: str | os.PathLike[str], beside: Path | None = None) -> Path:
    """`given`, with a leading ~ as the home folder. One that a file names is found from `beside` that file.

    Every path from a user passes through here, and may do so twice.
    """
    if "\0" in os.fspath(given):
        raise InputError(f"{os.fspath(given)!r} cannot be the name of a file.")
    path = (beside.parent if beside else Path()) / os.path.expanduser(given)
    # Path drops the dot of "./~", and what is left would be taken for the home folder next time.
    return path.absolute() if str(path).startswith("~") else path
