"""Where batches run. Threads suffice on one machine, because the kernels release the GIL."""

import os
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any, Protocol, TypeVar

from ..errors import InputError
from ..kernels.jit import require_compiler

MAX_WORKERS = 1024
_Result = TypeVar("_Result")


class Executor(Protocol):
    shares_disk: bool  # and so the compiled kernels

    def slots(self) -> int: ...

    def share(self, value: Any) -> Any:
        """What to pass in place of a large argument that many tasks have."""

    def submit(self, function: Callable[[Any, Any], Any], shared: Any, task: Any) -> Any: ...

    def result(self, future: Any) -> Any: ...


class _Threads:
    shares_disk = True

    def __init__(self, pool: ThreadPoolExecutor, workers: int) -> None:
        self._pool, self._workers = pool, workers

    def slots(self) -> int:
        return self._workers

    def share(self, value: Any) -> Any:
        return value

    def submit(self, function: Callable[[Any, Any], Any], shared: Any, task: Any) -> Any:
        return self._pool.submit(function, shared, task)

    def result(self, future: Any) -> Any:
        return future.result()


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def open_executor(workers: int | None, scheduler: Any) -> Iterator[Executor]:
    if workers is not None and not (isinstance(workers, int) and 1 <= workers <= MAX_WORKERS):
        raise InputError(f"workers must be a whole number from 1 to {MAX_WORKERS:,}; not {workers!r}.")
    workers = workers or _cores()
    if scheduler in (None, "local"):
        require_compiler()
    if scheduler is not None:
        from .cluster import open_cluster

        with open_cluster(scheduler, workers) as cluster:
            yield cluster
        return
    pool = ThreadPoolExecutor(workers, "hospsim")
    try:
        yield _Threads(pool, workers)
    finally:
        pool.shutdown(wait=False, cancel_futures=True)


def in_order(
    executor: Executor, function: Callable[[Any, Any], _Result], shared: Any, tasks: Iterable[Any]
) -> Generator[_Result, None, None]:
    """`function(shared, task)` for each task, with only a few begun ahead, so that memory stays flat."""
    shared = executor.share(shared)
    pending: deque[Any] = deque()
    try:
        for task in tasks:
            pending.append(executor.submit(function, shared, task))
            while len(pending) > 2 * executor.slots():
                yield executor.result(pending.popleft())
        while pending:
            yield executor.result(pending.popleft())
    finally:
        for future in pending:
            future.cancel()
