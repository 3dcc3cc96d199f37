"""Time and memory at ten times the size, and two workers against one."""

import subprocess
import sys
import time
import tracemalloc
from collections.abc import Iterator
from statistics import median
from typing import Any

import hospsim

from .timing import Job, replicates, take_turns

# The indirect rate is for each infectious patient in the hospital, so it falls as the hospital grows.
_INDIRECT = "mixing.indirect_rate_per_4h"
_SIZES: dict[str, tuple[str, dict[str, Any], dict[str, Any]]] = {
    "england, beds and staff": (
        "england",
        {_INDIRECT: 1e-5},
        {_INDIRECT: 1e-6, "wards.count": 420, "staff.count": 80_000},
    ),
    "masking, days": ("masking", {"history_days": 0}, {"history_days": 0, "days": 1170}),
}
_REPLICATES = 400


def _peak_memory(job: Job) -> int:
    tracemalloc.start()
    job()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def _threads(workers: int) -> float:
    started = time.perf_counter()
    hospsim.run(replicates=_REPLICATES, workers=workers, progress=False)
    return time.perf_counter() - started


def _two_processes() -> float:
    """The same work in two independent processes, let go together once both are warm."""
    script = (
        "import time, hospsim; hospsim.run(replicates=1, progress=False); print(flush=True); input(); "
        f"t = time.perf_counter(); hospsim.run(replicates={_REPLICATES // 2}, workers=1, progress=False); "
        "print(time.perf_counter() - t)"
    )
    pipes: Any = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    pair: list[Any] = [subprocess.Popen([sys.executable, "-c", script], **pipes) for _ in range(2)]
    for process in pair:
        process.stdout.readline()
    for process in pair:
        print(file=process.stdin, flush=True)
    return max(float(process.communicate()[0]) for process in pair)


def lines() -> Iterator[str]:
    for name, (preset, usual, large) in _SIZES.items():
        times = take_turns(
            {"usual": replicates(preset, 7, "", usual), "large": replicates(preset, 7, "", large)}, 5
        )
        small, big = (_peak_memory(replicates(preset, 1, "", changes)) for changes in (usual, large))
        slower = times["large"] / times["usual"]
        yield f"ten times {name}: {slower:.1f} x the time, {big / small:.1f} x the memory"
    turns = [(_threads(1), _threads(2), _two_processes()) for _ in range(3)]
    threads, processes = (median(turn[0] / turn[each] for turn in turns) for each in (1, 2))
    yield f"two workers against one: {threads:.2f} x; two independent processes: {processes:.2f} x"
