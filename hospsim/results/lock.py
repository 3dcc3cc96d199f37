"""Keeping a result folder to one process at a time."""

import errno
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import BaseFileLock, FileLock, SoftFileLease, Timeout

from ..errors import InputError

_LOCK, _LEASE = ".lock", ".lease"
_NO_LOCKS = {errno.ENOLCK, errno.ENOSYS, errno.EOPNOTSUPP, errno.ENOTSUP, errno.EINVAL, 524}  # NFS's ENOTSUPP
LEASE_SECONDS = 10.0


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        lock = _acquire(folder)
    except Timeout:
        raise in_use(folder) from None
    except OSError as error:
        raise InputError(f"Cannot write results to '{folder}': {error.strerror}.") from None
    try:
        yield
    finally:
        lock.release()


def in_use(folder: Path) -> InputError:
    return InputError(f"'{folder}' is in use by another process. Wait, or choose another --out.")


def remove_lock(folder: Path) -> None:
    """Only once the folder is complete: before, two processes could each lock a file of this name."""
    with suppress(OSError):
        (folder / _LOCK).unlink()


def _acquire(folder: Path) -> BaseFileLock:
    # filelock's own fallback covers only ENOSYS, and stays locked after a job is killed on another machine.
    lock = FileLock(folder / _LOCK, fallback_to_soft=False)
    try:
        lock.acquire(blocking=False)
    except OSError as error:
        if error.errno not in _NO_LOCKS:
            raise
        return _lease(folder)
    return lock


def _lease(folder: Path) -> BaseFileLock:
    """A file that its holder keeps touching. One that is seen to lie untouched is taken over."""
    lease = SoftFileLease(folder / _LEASE, lease_duration=LEASE_SECONDS)
    lease.acquire(timeout=1.5 * LEASE_SECONDS)
    return lease
