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
    few: dict[str, list[float]] = {preset: [] for preset in _PRESETS}
    many: dict[str, list[float]] = {preset: [] for preset in _PRESETS}
    of_peer = []
    _command("england", 1)
    for _ in range(_TURNS):
        for preset in _PRESETS:
            many[preset].append(_command(preset, _MANY))
            few[preset].append(_command(preset, _FEW))
            of_peer += [_milliseconds(peer)] if peer else []
    # Other work on the machine only adds time, so the least is the steadier of the two.
    for label, pick in (("least", min), ("median", median)):
        times = {name: 1000 * (pick(many[name]) - pick(few[name])) / (_MANY - _FEW) for name in _PRESETS}
        times |= {"epiworldpy SEIR": pick(of_peer)} if peer else {}
        for name, taken in times.items():
            yield f"{label:8}{name:20}{taken:7.1f} ms{taken / times[_PRESETS[0]]:8.2f} x {_PRESETS[0]}"
