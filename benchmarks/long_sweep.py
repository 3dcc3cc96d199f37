"""A sweep of 100,000 replicates: its memory as it goes, and its time outside the kernels. Needs Linux."""

import gc
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from unittest.mock import patch

import hospsim
from hospsim.models.hospital import running

_POINTS, _EACH = 2000, 50


def _megabytes() -> float:
    return int(Path("/proc/self/statm").read_text().split()[1]) * 4096 / 2**20


def swept(points: int, each: int, preset: str = "england", daily: bool = False) -> Iterator[str]:
    kernel, spent, memory = running.run_until, [], []

    def timed(*arguments: Any) -> None:
        started = time.thread_time()
        kernel(*arguments)
        spent.append(time.thread_time() - started)
        if len(spent) % (points * each // 10) == 0:
            memory.append(_megabytes())

    hospsim.run(replicates=1, progress=False)
    gc.freeze()  # The collector would otherwise walk all that other benchmarks have loaded.
    wall, cpu = time.perf_counter(), time.process_time()
    with patch.object(running, "run_until", timed):
        vary = {"isolation.symptoms_days": "5..12"}
        hospsim.sweep(preset, vary, samples=points, replicates=each, daily=daily, progress=False)
    outside = 1 - sum(spent) / (time.process_time() - cpu)
    gc.unfreeze()
    taken = f"{points:,} points of {each}{' with daily tables' * daily} in {time.perf_counter() - wall:.0f} s"
    yield f"{preset}: {taken}, {outside:.1%} of CPU time outside the kernels"
    yield f"  MB after each tenth: {', '.join(f'{each:.0f}' for each in memory[:10])}"


def lines() -> Iterator[str]:
    yield from swept(_POINTS, _EACH)
