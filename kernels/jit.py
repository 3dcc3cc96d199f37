"""The one way that kernels are compiled."""

import hashlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, get_type_hints

import numba
import numpy as np
from numba.core import event
from numba.cpython.unsafe.numbers import trailing_zeros

from .structs import numba_type

_Function = TypeVar("_Function", bound=Callable[..., Any])

# Without Numba's runtime a kernel cannot allocate, and counts no references.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: _Function) -> _Function:
    """A function that only other kernels call. It compiles on first use, once, for its annotated types."""
    return _dispatcher(function, no_cpython_wrapper=True)


def inlined(function: _Function) -> _Function:
    """A small kernel on a hot path."""
    return _dispatcher(function, no_cpython_wrapper=True, forceinline=True)


def entry_point(function: _Function) -> _Function:
    """A kernel that Python calls. It releases the GIL and is cached on disk."""
    # Numba names its cache files after the function, and would miss an edit to a callee in another file.
    function.__qualname__ += f"_{_digest(Path(function.__code__.co_filename).parent)}"
    dispatcher = _dispatcher(function, nogil=True)
    with suppress(RuntimeError):  # No folder is writable: compile in every process.
        dispatcher.enable_caching()
    return dispatcher


def _dispatcher(function: Callable[..., Any], **options: bool) -> Any:
    dispatcher = numba.njit(**_OPTIONS, **options)(function)
    template_for = dispatcher.get_call_template

    def annotated_template(args: Any, keywords: Any) -> Any:
        # Numba would otherwise compile a copy for every literal and enum that a caller passes.
        hints = get_type_hints(function)
        return template_for(tuple(numba_type(hints[name]) for name in hints if name != "return"), {})

    dispatcher.get_call_template = annotated_template
    return dispatcher


@cache
def _digest(folder: Path) -> str:
    """Of every source that a kernel in `folder` may call: those in it and in the folders above."""
    digest = hashlib.sha256(repr(numba.config.BOUNDSCHECK).encode())
    for parent in (folder, *folder.parents):
        if parent.is_relative_to(Path(__file__).parent):
            for source in sorted(parent.glob("*.py")):
                digest.update(source.read_bytes())
    return digest.hexdigest()[:12]


@contextmanager
def on_compile(notify: Callable[[], None]) -> Iterator[None]:
    """Call `notify` once if anything has to be compiled inside the block."""

    class Listener(event.Listener):
        notified = False

        def on_start(self, _: Any) -> None:
            if not self.notified:
                self.notified = True
                notify()

        def on_end(self, _: Any) -> None:
            pass

    with event.install_listener("numba:compile", Listener()):
        yield


@inlined
def lowest_bit(bits: np.uint64) -> int:
    return int(np.int64(trailing_zeros(bits)))
