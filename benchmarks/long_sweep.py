"""A sweep of 100,000 replicates: its memory as it goes, and its time outside the kernels. Needs Linux."""

import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from typing import Any
from unittest.mock import patch

import hospsim
from hospsim.models.hospital import running

_POINTS, _EACH = 2000, 50
_VARY = {"isolation.symptoms_days": "5..12"}


def _megabytes() -> float:
    return int(Path("/proc/self/statm").read_text().split()[1]) * 4096 / 2**20


def swept(points: int, each: int, preset: str = "england", **options: Any) -> list[str]:
    """In a new process, so that nothing which another benchmark has built or loaded counts."""
    with ProcessPoolExecutor(1, get_context("spawn")) as process:
        return process.submit(
            _swept, points, each, preset, {"vary": _VARY, "daily": False} | options
        ).result()


def _swept(points: int, each: int, preset: str, options: dict[str, Any]) -> list[str]:
    kernel, spent, memory = running.run_until, [], []

    def timed(*arguments: Any) -> None:
        started = time.thread_time()
        kernel(*arguments)
        spent.append(time.thread_time() - started)
        if len(spent) % (points * each // 10) == 0:
            memory.append(_megabytes())

    hospsim.run(replicates=1, progress=False)
    wall, cpu = time.perf_counter(), time.process_time()
    with patch.object(running, "run_until", timed):
        hospsim.sweep(preset, samples=points, replicates=each, progress=False, **options)
    outside = 1 - sum(spent) / (time.process_time() - cpu)
    kind = f"{points:,} points of {each}{', daily tables' * options['daily']}, {', '.join(options['vary'])}"
    taken = f"{time.perf_counter() - wall:.0f} s"
    return [
        f"{preset}, {kind}: {taken}, {outside:.1%} of CPU time outside the kernels",
        f"  MB after each tenth: {', '.join(f'{each:.0f}' for each in memory[:10])}",
    ]


def lines() -> Iterator[str]:
    yield from swept(_POINTS, _EACH)
