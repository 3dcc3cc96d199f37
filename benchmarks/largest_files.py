"""`hospsim inspect` on ordinary files just under the limits on bytes and cells."""

from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from .files import export

_AREAS = {"csv": 5000, "parquet": 5990, "json": 1950, "xlsx": 660}


def lines() -> Iterator[str]:
    with TemporaryDirectory() as scratch:
        yield from (export(Path(scratch), form, areas) for form, areas in _AREAS.items())
