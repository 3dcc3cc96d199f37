"""A sweep of 100,000 replicates: its memory as it goes, and its time outside the kernels. Needs Linux."""

import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from unittest.mock import patch

import hospsim
from hospsim.models.hospital.contacts import mixing

_POINTS, _EACH = 2000, 50


def _megabytes() -> float:
    return int(Path("/proc/self/statm").read_text().split()[1]) * 4096 / 2**20


def lines() -> Iterator[str]:
    kernel, spent, memory = mixing.run_mixing, [], []

    def timed(*arguments: Any) -> None:
        started = time.thread_time()
        kernel(*arguments)
        spent.append(time.thread_time() - started)
        if len(spent) % (_POINTS * _EACH // 10) == 0:
            memory.append(_megabytes())

    hospsim.run(replicates=1, progress=False)
    wall, cpu = time.perf_counter(), time.process_time()
    with patch.object(mixing, "run_mixing", timed):
        hospsim.sweep("england", {"screening.compliance": "0.2..1"}, samples=_POINTS, replicates=_EACH)
    outside = 1 - sum(spent) / (time.process_time() - cpu)
    yield f"{_POINTS * _EACH:,} replicates in {time.perf_counter() - wall:.0f} s"
    yield f"{outside:.1%} of CPU time outside the kernels"
    yield f"MB after each tenth: {', '.join(f'{each:.0f}' for each in memory)}"
