"""All that hospsim takes from parts of Numba that are not documented.

tests/kernels/test_numba_private.py tries each, and pyproject.toml allows only versions that have passed.
"""

import gc
import hashlib
import pickle
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from types import SimpleNamespace
from typing import Any

import llvmlite
import numba
from llvmlite.binding import Linkage, create_pass_builder, create_pipeline_tuning_options, parse_assembly
from numba.core import caching, cgutils, codegen, compiler, imputils, serialize, typed_passes, untyped_passes
from numba.core.compiler_machinery import PassManager
from numba.core.registry import cpu_target
from numba.core.typeconv import Conversion
from numba.core.typing.templates import AbstractTemplate, AttributeTemplate, infer_global
from numba.extending import infer_getattr, lower_builtin

SAFE_CONVERSION = Conversion.safe

# Numba's other passes are for what no kernel has: closures, `with`, array expressions and counted references.
_PASSES = (
    untyped_passes.TranslateByteCode,
    untyped_passes.FixupArgs,
    untyped_passes.ReconstructSSA,
    typed_passes.NopythonTypeInference,
    typed_passes.PreLowerStripPhis,
    typed_passes.AnnotateTypes,
    typed_passes.NativeLowering,
    typed_passes.NoPythonBackend,
)


def dispatcher(function: Callable[..., Any], from_python: bool, form: str = "usual", **options: Any) -> Any:
    """Compiles without Numba's runtime, so the function cannot allocate, and counts no references.

    An entry point's form may be "narrow", and any other kernel's "apart" or "seldom".
    """
    wrappers = {"no_cfunc_wrapper": True, "no_cpython_wrapper": not from_python}
    pipeline = _pipeline((_PROGRAMS if from_python else _PARTS)[form])
    return numba.njit(_nrt=False, pipeline_class=pipeline, **wrappers, **options)(function)


class _Part(codegen.JITCodeLibrary):
    """A kernel's own LLVM code, and no more.

    Numba would optimise each kernel together with all that it calls, and make machine code of that too: the
    same work again at every level of calls. Here it is done once, for the entry point.
    """

    _final_module: Any

    def add_llvm_module(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout
        module.link_in(self._final_module)  # This way round, there is almost nothing to move.
        self._final_module = module

    def finalize(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        self._ensure_finalized()
        return 0

    @property
    def codegen(self) -> Any:
        return SimpleNamespace(set_env=lambda *_: None) if self._finalized else self._codegen


class _Apart(_Part):
    attributes: tuple[str, ...] = ("noinline",)

    def add_ir_module(self, module: Any) -> None:
        for function in module.functions:
            if not function.is_declaration and not function.linkage:  # Numba's helpers have a linkage.
                for attribute in self.attributes:
                    function.attributes.add(attribute)
        super().add_ir_module(module)


class _Seldom(_Apart):
    attributes = ("noinline", "cold")


class _Program(codegen.JITCodeLibrary):
    """An entry point, with every kernel that it reaches as a private function."""

    _linking_libraries: list[Any]

    def _optimize_final_module(self) -> None:
        """In one pass, as there are no references to prune. Most loops are too short to gain by unrolling."""
        options = create_pipeline_tuning_options(int(numba.config.OPT))
        options.loop_vectorization = True
        options.loop_unrolling = options.loop_interleaving = options.slp_vectorization = False
        builder = create_pass_builder(self._codegen._tm, options)
        builder.getModulePassManager().run(self._final_module, builder)

    def finalize(self) -> None:
        own = {function.name for function in self._final_module.functions if not function.is_declaration}
        libraries, self._linking_libraries = list(dict.fromkeys(self._linking_libraries)), []
        for library in libraries:  # The list grows as it is read.
            if isinstance(library, _Part):
                self._final_module.link_in(library._final_module, preserve=True)
                libraries += [
                    each for each in dict.fromkeys(library._linking_libraries) if each not in libraries
                ]
        for library in libraries:  # Numba's own helpers are linked only where something calls them.
            if not isinstance(library, _Part):
                self._final_module.link_in(library._get_module_for_linking(), preserve=True)
        for function in self._final_module.functions:
            if not function.is_declaration and function.name not in own:
                function.linkage = Linkage.internal
        super().finalize()


class _NarrowProgram(_Program):
    """Its vectors are split to the width that the processor prefers, and not the widest that it has."""

    _final_module: Any

    def _optimize_final_module(self) -> None:
        """Inlining Numba's helpers would drop the attribute, and llvmlite can add it only as text."""
        super()._optimize_final_module()
        name, code = self._final_module.name, str(self._final_module)
        code = re.sub(r"(?m)^attributes #\d+ = {.*(?= }$)", r'\g<0> "min-legal-vector-width"="0"', code)
        self._final_module = parse_assembly(code)
        self._final_module.name = name


@contextmanager
def _no_collection() -> Iterator[None]:
    """Compiling makes millions of objects that live on, so looking for garbage only slows it."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled and not gc.get_freeze_count():
            gc.freeze()  # Once thawed they count as old, and the next collection passes them over.
            gc.unfreeze()
        if was_enabled:
            gc.enable()


def _with_room_for_calls(function: Callable[..., Any]) -> Callable[..., Any]:
    """CPython gets memory for its frames 16 kB at a time, and gives it back to the system at each return.

    Compiling would cross such a boundary some 200,000 times. A huge frame brings as much room again with it.
    """
    function.__code__ = function.__code__.replace(co_stacksize=1 << 15)
    return function


class _Pipeline(compiler.Compiler):
    library_class: type

    def define_pipelines(self) -> list[Any]:
        pipeline = PassManager("nopython")
        for step in _PASSES:
            pipeline.add_pass(step)
        pipeline.finalize()
        return [pipeline]

    @_with_room_for_calls
    def compile_extra(self, function: Callable[..., Any]) -> Any:
        self.state.library = self.library_class(self.state.targetctx.codegen(), function.__qualname__)
        self.state.library.enable_object_caching()
        with _no_collection():
            return super().compile_extra(function)


_PROGRAMS = {"usual": _Program, "narrow": _NarrowProgram}
_PARTS = {"usual": _Part, "apart": _Apart, "seldom": _Seldom}


@cache
def _pipeline(library: type) -> type:
    return type("Pipeline", (_Pipeline,), {"library_class": library})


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


def declare_next(kind: type, advance: Callable[[Any, Any], tuple[Any, Any]]) -> None:
    """`advance(builder, iterator)` emits a step of a loop, and gives the item and whether there was one."""

    @lower_builtin("iternext", kind)
    @imputils.iternext_impl(imputils.RefType.UNTRACKED)
    def step(context: Any, builder: Any, signature: Any, args: Any, result: Any) -> None:
        item, valid = advance(builder, args[0])
        result.set_valid(valid)
        result.yield_(item)


def local_variable(builder: Any, value: Any) -> Any:
    """A pointer to a place on the stack that now holds this value."""
    return cgutils.alloca_once_value(builder, value)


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
