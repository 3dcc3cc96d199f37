"""Whole commands: wall time and peak memory."""

from collections.abc import Iterator
from tempfile import TemporaryDirectory

from .timing import whole_process


def lines() -> Iterator[str]:
    with TemporaryDirectory() as scratch:
        cache = {"NUMBA_CACHE_DIR": f"{scratch}/cache"}
        yield f"{'--help':34}{min(whole_process('--help').seconds for _ in range(5)):7.2f} s"
        commands = ["run -n 1 --no-report", "run -n 1 --no-report", "run", "run -n 10000 --no-report"]
        for number, command in enumerate(commands):
            used = whole_process(*command.split(), "--out", f"{scratch}/{number}", status=0, **cache)
            name = command + (", compiling" if number == 0 else "")
            yield f"{name:34}{used.seconds:7.2f} s{used.megabytes:7.0f} MB"
        used = whole_process("report", f"{scratch}/{len(commands) - 1}")
        yield f"{'report of those':34}{used.seconds:7.2f} s{used.megabytes:7.0f} MB"
