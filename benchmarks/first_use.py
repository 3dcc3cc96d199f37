"""One replicate of each kind of hospital in turn, as separate commands, from an empty cache."""

from collections.abc import Iterator
from tempfile import TemporaryDirectory

from .timing import whole_process


def lines() -> Iterator[str]:
    seconds = []
    with TemporaryDirectory() as scratch:
        for preset in ("england", "masking", "utrecht", "winter"):
            options = "-n", "1", "--no-report", "--out", f"{scratch}/{preset}"
            seconds.append(whole_process("run", preset, *options, status=0, NUMBA_CACHE_DIR=scratch).seconds)
            yield f"{preset:24}{seconds[-1]:7.1f} s"
    yield f"together {sum(seconds) / seconds[0]:.2f} x the first"
