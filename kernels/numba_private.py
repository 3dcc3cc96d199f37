"""All that hospsim takes from parts of Numba that are not documented.

tests/kernels/test_numba_private.py tries each, and pyproject.toml allows only versions that have passed.
"""

import hashlib
import pickle
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import llvmlite
import numba
from numba.core import caching, serialize
from numba.core.registry import cpu_target
from numba.core.typeconv import Conversion
from numba.core.typing.templates import AbstractTemplate, AttributeTemplate, infer_global
from numba.extending import infer_getattr

SAFE_CONVERSION = Conversion.safe


def dispatcher(function: Callable[..., Any], from_python: bool, **options: Any) -> Any:
    """Compiles without Numba's runtime, so the function cannot allocate, and counts no references."""
    wrappers = {"no_cfunc_wrapper": True, "no_cpython_wrapper": not from_python}
    return numba.njit(_nrt=False, **wrappers, **options)(function)


def fix_arguments(dispatcher: Any, types_of: Callable[[], tuple[Any, ...]]) -> None:
    """Other compiled functions convert what they pass to these types."""
    template_for = dispatcher.get_call_template
    dispatcher.get_call_template = lambda args, keywords: template_for(types_of(), {})


def declare_call(function: Callable[..., Any], signature_of: Callable[..., Any]) -> None:
    """`signature_of` takes the arguments' types, and gives None for those that are not its business."""
    members = {"generic": lambda self, args, keywords: signature_of(*args)}
    infer_global(function)(type(f"Table_{function.__name__}", (AbstractTemplate,), members))


def declare_members(kind: type, type_of: Callable[[Any, str], Any]) -> None:
    members = {"key": kind, "generic_resolve": lambda self, owner, name: type_of(owner, name)}
    infer_getattr(type("Members", (AttributeTemplate,), members))


def checks_bounds(context: Any) -> bool:
    return context.enable_boundscheck


def emit_raise(context: Any, builder: Any, error: type[Exception], message: str) -> None:
    context.call_conv.return_user_exc(builder, error, (f"{message} in {context.fndesc.qualname}",))


def memory_model(context: Any, kind: Any) -> Any:
    """Its `as_data` and `from_data` turn a value into the form that is stored, and back."""
    return context.data_model_manager[kind]


def target() -> str:
    """What machine code depends on besides its source: the compiler, its settings and the processor."""
    processor = cpu_target.target_context.codegen().magic_tuple()
    settings = numba.config.BOUNDSCHECK, numba.config.OPT
    return repr((numba.__version__, llvmlite.__version__, settings, processor))


def cache_on_disk(dispatcher: Any) -> None:
    with suppress(RuntimeError, OSError):  # No folder is writable: compile in every process.
        dispatcher._cache = _Cache(dispatcher.py_func)


class _Checksummed(caching.CompileResultCacheImpl):
    """Damaged machine code can unpickle without complaint, and then crash or give wrong numbers."""

    def reduce(self, compiled: Any) -> tuple[bytes, bytes]:
        data = serialize.dumps(super().reduce(compiled))
        return hashlib.sha256(data).digest(), data

    def rebuild(self, context: Any, stored: tuple[bytes, bytes]) -> Any:
        checksum, data = stored
        if hashlib.sha256(data).digest() != checksum:
            raise ValueError("damaged machine code")
        return super().rebuild(context, pickle.loads(data))


class _Cache(caching.FunctionCache):
    """Unpickling a damaged file can raise anything, and the only harm in a miss is the time to compile."""

    _impl_class = _Checksummed

    def load_overload(self, signature: Any, context: Any) -> Any:
        with suppress(Exception):
            compiled = super().load_overload(signature, context)
            # Processes that save at once can give two signatures the same data file.
            if compiled is None or compiled.signature.args == tuple(signature):
                return compiled
        with suppress(OSError):
            self.flush()
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(Exception):
            super().save_overload(signature, compiled)
