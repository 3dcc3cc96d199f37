"""Timing on a noisy machine: contenders take turns, and medians are compared."""

import os
import subprocess
import sys
import time
from collections.abc import Callable, Mapping
from statistics import median
from typing import Any, NamedTuple

import hospsim
from hospsim.models.registry import build_model

Job = Callable[[], int]  # does some replicates, and says how many


def seconds_each(job: Job) -> float:
    """CPU seconds for one of its replicates."""
    started = time.thread_time()
    count = job()
    return (time.thread_time() - started) / count


def take_turns(jobs: Mapping[str, Job], turns: int = 9) -> dict[str, float]:
    """Median CPU milliseconds for a replicate, after a turn to warm up."""
    times: dict[str, list[float]] = {name: [] for name in jobs}
    for _ in range(turns + 1):
        for name, job in jobs.items():
            times[name].append(1000 * seconds_each(job))
    return {name: median(taken[1:]) for name, taken in times.items()}


def replicates(preset: str, count: int, policy: str = "", changes: Mapping[str, Any] | None = None) -> Job:
    """From the seed to the finished tables."""
    scenario = hospsim.load(preset, changes)
    model = build_model(scenario.with_policy(policy) if policy else scenario)
    return lambda: len(model.simulate(1, range(count), False)["summary"])


class Usage(NamedTuple):
    seconds: float
    megabytes: float


def whole_process(*arguments: str, status: int = 0, **environment: str) -> Usage:
    """What a hospsim command uses. It should exit with `status`. Needs a Unix."""
    # Through a small parent, because a child's peak counts the memory of whatever forked it.
    watch = (
        "import resource, subprocess, sys, time; started = time.perf_counter(); "
        "done = subprocess.run(sys.argv[1:], capture_output=True, text=True); "
        f"assert done.returncode == {status}, done.stderr; "
        "used = resource.getrusage(resource.RUSAGE_CHILDREN); "
        "print(time.perf_counter() - started, used.ru_maxrss)"
    )
    command = [sys.executable, "-c", watch, sys.executable, "-m", "hospsim", *arguments]
    seconds, peak = subprocess.check_output(command, env=os.environ | environment).split()
    return Usage(float(seconds), int(peak) / (2**20 if sys.platform == "darwin" else 2**10))
