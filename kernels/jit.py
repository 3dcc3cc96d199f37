"""The one way that kernels are compiled."""

import hashlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast, get_type_hints

import numba
from numba.core import event

from ..errors import InputError
from . import numba_private
from .structs import numba_type

_Function = TypeVar("_Function", bound=Callable[..., Any])


def kernel(function: _Function) -> _Function:
    """A function that only other kernels call. It compiles on first use, once, for its annotated types."""
    # Left unsaid, it would be inherited from whichever caller is compiled first.
    return _dispatcher(function, from_python=False, forceinline=False)


def inlined(function: _Function) -> _Function:
    """A small kernel on a hot path."""
    return _dispatcher(function, from_python=False, forceinline=True)


def apart(function: _Function) -> _Function:
    """A kernel that is never merged into its caller: a whole step of a tick, or a long one.

    LLVM merges whatever has one caller, and would then take twice as long over a few huge functions.
    """
    return _dispatcher(function, from_python=False, forceinline=False, form="apart")


def seldom(function: _Function) -> _Function:
    """A kernel apart, which its callers mostly do not reach. They keep their registers for the usual path."""
    return _dispatcher(function, from_python=False, forceinline=False, form="seldom")


def entry_point(function: _Function) -> _Function:
    """A kernel that Python calls. It releases the GIL and is cached on disk."""
    return _entry_point(function, "usual")


def narrow_entry_point(function: _Function) -> _Function:
    """The same, for work that is mostly not on vectors.

    On many Xeons a few 512-bit instructions lower the clock for all the rest, so there it uses none.
    """
    return _entry_point(function, "narrow")


def _entry_point(function: _Function, form: str) -> _Function:
    if numba.config.DISABLE_JIT:
        return cast(_Function, lambda *_: require_compiler())
    # Numba names its cache files after the function. It would miss an edit to a callee in another file,
    # and two processors that saved at the same moment could each be given the other's code.
    function.__qualname__ += f"_{_digest(Path(function.__code__.co_filename).parent)}"
    dispatcher = _dispatcher(function, from_python=True, form=form, nogil=True)
    numba_private.cache_on_disk(dispatcher)
    return dispatcher


def require_compiler() -> None:
    """As plain Python, the kernels' sums of narrow columns would wrap, and so give other results."""
    if numba.config.DISABLE_JIT:
        raise InputError("NUMBA_DISABLE_JIT is set, but hospsim's models run only when compiled. Unset it.")


def _dispatcher(function: Callable[..., Any], **options: Any) -> Any:
    def annotated_types() -> tuple[Any, ...]:
        return tuple(numba_type(hint) for name, hint in get_type_hints(function).items() if name != "return")

    if numba.config.DISABLE_JIT:
        return function
    dispatcher = numba_private.dispatcher(function, error_model="numpy", **options)
    # Numba would otherwise compile a copy for every literal and enum that a caller passes.
    numba_private.fix_arguments(dispatcher, annotated_types)
    return dispatcher


@cache
def _digest(folder: Path) -> str:
    """Of the target, and every source that a kernel in `folder` may call: those in it and above it."""
    digest = hashlib.sha256(numba_private.target().encode())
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
