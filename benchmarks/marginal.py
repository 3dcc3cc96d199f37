"""The CPU time that one more replicate adds to `hospsim run`, beside one more run of epiworldpy."""

import time
from collections.abc import Iterator
from importlib.util import find_spec
from statistics import median
from tempfile import TemporaryDirectory

from .peers import epiworld
from .timing import Job, whole_process

_PRESETS = ("england-published", "england", "winter")
_FEW, _MANY = 130, 630  # The few already build every set's rules.
_TURNS, _PEER_RUNS = 7, 5


def _command(preset: str, replicates: int) -> float:
    with TemporaryDirectory() as scratch:
        options = "-n", str(replicates), "--workers", "1", "--no-report", "--out", scratch
        return whole_process("run", preset, *options).cpu_seconds


def _milliseconds(job: Job) -> float:
    started = time.process_time()
    return 1000 / sum(job() for _ in range(_PEER_RUNS)) * (time.process_time() - started)


def lines() -> Iterator[str]:
    peer = epiworld() if find_spec("epiworldpy") else None
    times: dict[str, list[float]] = {}
    _command("england", 1)
    for _ in range(_TURNS):
        for preset in _PRESETS:
            added = _command(preset, _MANY) - _command(preset, _FEW)
            times.setdefault(preset, []).append(1000 * added / (_MANY - _FEW))
            if peer:
                times.setdefault("epiworldpy SEIR", []).append(_milliseconds(peer))
    for name, taken in times.items():
        ratio = median(taken) / median(times[_PRESETS[0]])
        yield f"{name:24}{median(taken):9.1f} ms{ratio:8.2f} x {_PRESETS[0]}"
