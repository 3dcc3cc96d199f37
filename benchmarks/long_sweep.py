"""A sweep of 100,000 replicates: its memory as it goes, and its time outside the kernels. Needs Linux."""

import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack, contextmanager
from multiprocessing import get_context
from pathlib import Path
from typing import Any
from unittest.mock import patch

import hospsim
from hospsim.models.hospital import running
from hospsim.models.hospital.model import HospitalModel
from hospsim.models.hospital.state import Reusable
from hospsim.results import parts
from hospsim.results.writer import Writer

_POINTS, _EACH = 2000, 50
_VARY = {"isolation.symptoms_days": "5..12"}
# No function here calls another of them.
_STAGES: dict[str, list[tuple[Any, str]]] = {
    "kernels": [(running, "run_until")],
    "rules": [(HospitalModel, "_plan")],
    "copying": [(Reusable, "empty"), (HospitalModel, "_outcome")],
    "tables": [(HospitalModel, "tabulate")],
    "saving": [(parts, "write_part"), (parts, "join_parts")],
}


def _megabytes() -> float:
    return int(Path("/proc/self/statm").read_text().split()[1]) * 4096 / 2**20


def swept(points: int, each: int, preset: str = "england", **options: Any) -> list[str]:
    """In a new process, so that nothing which another benchmark has built or loaded counts."""
    with ProcessPoolExecutor(1, get_context("spawn")) as process:
        return process.submit(
            _swept, points, each, preset, {"vary": _VARY, "daily": False} | options
        ).result()


def _timed(function: Callable[..., Any], spent: list[float]) -> Callable[..., Any]:
    def timed(*arguments: Any) -> Any:
        started = time.thread_time()
        result = function(*arguments)
        spent.append(time.thread_time() - started)
        return result

    return timed


@contextmanager
def _stages_timed() -> Iterator[dict[str, list[float]]]:
    """The seconds of each call, by stage."""
    spent: dict[str, list[float]] = {stage: [] for stage in _STAGES}
    with ExitStack() as patches:
        for stage, functions in _STAGES.items():
            for owner, name in functions:
                patches.enter_context(patch.object(owner, name, _timed(getattr(owner, name), spent[stage])))
        yield spent


def _swept(points: int, each: int, preset: str, options: dict[str, Any]) -> list[str]:
    runs, add, memory = points * each, Writer.add, []

    def add_and_weigh(*arguments: Any) -> None:
        add(*arguments)
        memory.append(_megabytes())

    hospsim.run(replicates=1, progress=False)
    wall, cpu = time.perf_counter(), time.process_time()
    with _stages_timed() as spent, patch.object(Writer, "add", add_and_weigh):
        hospsim.sweep(preset, samples=points, replicates=each, progress=False, **options)
    wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
    seconds = {stage: sum(calls) for stage, calls in spent.items()}
    seconds["the rest"] = cpu - sum(seconds.values())
    kind = f"{points:,} points of {each}{', daily tables' * options['daily']}, {', '.join(options['vary'])}"
    tenths = (memory[(len(memory) - 1) * tenth // 10] for tenth in range(1, 11))
    return [
        f"{preset}, {kind}: {wall:.0f} s, {1 - seconds['kernels'] / cpu:.1%} of CPU time outside the kernels",
        f"  ms a run: {', '.join(f'{stage} {1000 * taken / runs:.2f}' for stage, taken in seconds.items())}",
        f"  MB after each tenth: {', '.join(f'{size:.0f}' for size in tenths)}",
    ]


def lines() -> Iterator[str]:
    yield from swept(_POINTS, _EACH)
