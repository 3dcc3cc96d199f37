"""The same batches on a Dask cluster. Tasks carry all that they need, so workers share no disk."""

import logging
import sys
import time
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import ExitStack, contextmanager
from types import ModuleType
from typing import Any

from .._version import VERSION
from ..errors import InputError, warn

try:
    import distributed
except ImportError:
    raise InputError("--scheduler needs Dask. In hospsim's folder, run: pip install '.[cluster]'") from None

_CONNECT_SECONDS = 5
_LOOPBACK = "127.0.0.1"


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
        import cloudpickle

        # A task's result, unlike scattered data, is made again when the worker that held it dies.
        return self.submit(cloudpickle.loads, cloudpickle.dumps(value))

    def submit(self, function: Callable[..., Any], *arguments: Any) -> Any:
        with _connected():
            return self._client.submit(function, *arguments, pure=False)

    def result(self, future: Any) -> Any:
        with _connected():
            return future.result()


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
        _check_versions(client)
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


def _check_versions(client: Any) -> None:
    def installed() -> str | None:  # Nested, so that it is sent whole to a worker that lacks hospsim.
        try:
            from hospsim._version import VERSION
        except ImportError:
            return None
        return VERSION

    versions = client.run(installed)
    if not versions:
        warn("The Dask scheduler has no workers yet. The run waits for one; Ctrl-C stops it.")
    for worker, version in versions.items():
        if version != VERSION:
            has = f"hospsim {version}" if version else "no hospsim"
            raise InputError(f"Worker {worker} has {has}, and this is {VERSION}. Install the same on both.")
