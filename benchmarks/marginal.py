"""The CPU time that one more replicate adds to `hospsim run`, beside a run of epiworldpy. Needs Linux.

A shared core's speed can change by half from one second to the next. So a command is paused after each short
slice while the peer does one run on the same core, and its time is reckoned in such runs.
"""

import os
import signal
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from statistics import mean, median
from tempfile import TemporaryDirectory

from .peers import bare_sweep, epiworld
from .timing import Job, seconds_each

_PRESETS = ("england-published", "england", "winter")
_FEW, _MANY = 130, 630  # The few already build every set's rules.
_TURNS, _SLICE_SECONDS = 5, 0.5


@contextmanager
def _on_one_core() -> Iterator[None]:
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(cores)})
    try:
        yield
    finally:
        os.sched_setaffinity(0, cores)


def _in_slices(command: list[str], peer: Job) -> tuple[float, list[float]]:
    """The command's CPU seconds, and those of each of the peer's runs between its slices."""
    of_peer, before = [seconds_each(peer)], os.times()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True)
    try:
        while process.poll() is None:
            process.send_signal(signal.SIGCONT)
            time.sleep(_SLICE_SECONDS)
            process.send_signal(signal.SIGSTOP)
            of_peer.append(seconds_each(peer))
    finally:
        process.kill()
    _, errors = process.communicate()  # A few lines of progress cannot fill the pipe meanwhile.
    assert process.returncode == 0, errors
    after = os.times()
    used = after.children_user + after.children_system - before.children_user - before.children_system
    return used, of_peer


def _in_peer_runs(preset: str, replicates: int, peer: Job, peer_seconds: list[float]) -> float:
    with TemporaryDirectory() as scratch:
        options = "-n", str(replicates), "--workers", "1", "--no-report", "--out", scratch
        used, of_peer = _in_slices([sys.executable, "-m", "hospsim", "run", preset, *options], peer)
    peer_seconds += of_peer
    return used / mean(of_peer)


def lines() -> Iterator[str]:
    if not hasattr(os, "sched_setaffinity"):
        yield "Left out: keeping to one core needs Linux."
        return
    name, peer = ("epiworldpy SEIR", epiworld()) if find_spec("epiworldpy") else ("a bare sweep", bare_sweep)
    added: dict[str, list[float]] = {preset: [] for preset in _PRESETS}
    peer_seconds: list[float] = []
    with _on_one_core():
        _in_peer_runs("england", 1, peer, [])
        for _ in range(_TURNS):
            for preset, turns in added.items():
                many, few = (_in_peer_runs(preset, each, peer, peer_seconds) for each in (_MANY, _FEW))
                turns.append((many - few) / (_MANY - _FEW))
    milliseconds, first = 1000 * mean(peer_seconds), median(added[_PRESETS[0]])
    yield f"{name:20}{milliseconds:7.1f} ms"
    for preset, turns in added.items():
        share, each = median(turns), ", ".join(f"{1 / turn:.1f}" for turn in turns)
        yield (
            f"{preset:20}{share * milliseconds:7.1f} ms{share / first:6.2f} x {_PRESETS[0]}; "
            f"{1 / share:.1f} times as fast as {name} (by turn: {each})"
        )
