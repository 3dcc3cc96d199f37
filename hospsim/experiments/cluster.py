"""The same batches on a Dask cluster. Tasks carry all that they need, so workers share no disk."""

import inspect
import logging
import pickle
import sys
import time
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import ExitStack, contextmanager
from functools import lru_cache, partial
from types import ModuleType
from typing import Any

from ..errors import InputError, warn
from ..inputs.frames import frames_in, hold_again
from . import on_worker

try:
    import distributed
except ImportError:
    raise InputError("--scheduler needs Dask. In hospsim's folder, run: pip install '.[cluster]'") from None

_CONNECT_SECONDS = 5
_LOOPBACK = "127.0.0.1"
_ON_WORKER = inspect.getsource(on_worker)


class Cluster:
    def __init__(self, client: Any, shares_disk: bool) -> None:
        self._client, self.shares_disk = client, shares_disk
        self._slots, self._counted_at = 1, -float("inf")

    def slots(self) -> int:
        """Counted now and then, as workers come and go."""
        if time.monotonic() - self._counted_at > 5:
            with _connected():
                self._slots = max(sum(self._client.nthreads().values()), 1)
            self._counted_at = time.monotonic()
        return self._slots

    def share(self, value: Any) -> Any:
        # A task's result, unlike scattered data, is made again when the worker that held it dies.
        with _connected():
            return self._client.submit(bytes, _pickled(value), pure=False)

    def submit(self, function: Callable[[Any, Any], Any], shared: Any, task: Any) -> Any:
        work = pickle.dumps(partial(_with_shared, function, task))
        with _connected():
            call = _remote_call("attempt", on_worker.installed(), work, shared)
            return self._client.submit(*call, pure=False)

    def result(self, future: Any) -> Any:
        with _connected():
            value, unlike = future.result()
        if unlike:
            raise _mismatch(*unlike)
        return value


@contextmanager
def _connected() -> Iterator[None]:
    try:
        yield
    except distributed.KilledWorker:
        raise ConnectionError("workers died again and again on one batch; they may lack memory") from None
    except (CancelledError, distributed.client.ClosedClientError, distributed.comm.CommClosedError):
        raise ConnectionError("the connection to the Dask scheduler was lost") from None


@contextmanager
def open_cluster(scheduler: Any, workers: int) -> Iterator[Cluster]:
    """`scheduler` is a Dask client, an address, or 'local' for `workers` processes on this machine."""
    with ExitStack() as stack:
        client = scheduler
        if isinstance(scheduler, str):
            target = stack.enter_context(_local(workers)) if scheduler == "local" else scheduler
            client = stack.enter_context(_connect(target))
        elif not isinstance(scheduler, distributed.Client):
            raise InputError(f"scheduler must be an address, 'local' or a Dask client; not {scheduler!r}.")
        _check_workers(client)
        yield Cluster(client, shares_disk=scheduler == "local")


def _local(workers: int) -> Any:
    # A new process imports the main script, and so would run one that has no `__main__` guard again.
    script, sys.modules["__main__"] = sys.modules["__main__"], ModuleType("__main__")
    try:
        return distributed.LocalCluster(
            n_workers=workers,
            threads_per_worker=1,
            host=_LOOPBACK,
            dashboard_address=f"{_LOOPBACK}:0",
            scheduler_kwargs={"dashboard": False},
            silence_logs=logging.CRITICAL,
        )
    finally:
        sys.modules["__main__"] = script


def _connect(target: Any) -> Any:
    try:
        return distributed.Client(target, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(
            f"Cannot reach a Dask scheduler at '{target}' ({error}). Give tcp://HOST:PORT, or 'local'."
        ) from None


def _check_workers(client: Any) -> None:
    """Before any work. Workers that join later are checked by each task."""
    if not client.nthreads():
        warn("The Dask scheduler has no workers yet. The run waits for one; Ctrl-C stops it.")
    for worker, found in client.run(*_remote_call("installed"), on_error="ignore").items():
        if tuple(found) != on_worker.installed():
            raise _mismatch(worker, found)


def _mismatch(worker: str, found: tuple[str, str]) -> InputError:
    theirs, ours = (" on ".join(each) for each in (found, on_worker.installed()))
    return InputError(f"Worker {worker} has {theirs}, and this is {ours}. Install the same on both.")


def _remote_call(name: str, *arguments: Any) -> tuple[Any, ...]:
    """A function of `on_worker` with its arguments, as a call that any Python can unpickle."""
    scope = {"source": _ON_WORKER, "arguments": arguments}
    return eval, f"exec(source, globals()) or {name}(*arguments)", scope


def _with_shared(function: Callable[[Any, Any], Any], task: Any, shared: bytes) -> Any:
    return function(_unpickled(shared), task)


def _pickled(shared: Any) -> bytes:
    """With the DataFrames that it names, which a worker cannot read from any disk."""
    data = pickle.dumps(shared)
    return pickle.dumps((data, frames_in(data.decode("latin-1"))))


@lru_cache(maxsize=2)
def _unpickled(shared: bytes) -> Any:
    """Once in each worker, so that its tasks share the models that have been built."""
    data, frames = pickle.loads(shared)
    hold_again(frames)
    return pickle.loads(data)
