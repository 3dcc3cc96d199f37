"""Tables that reach a kernel as one pointer.

Numba passes a tuple of arrays by value and counts a reference to each at every call, which costs more
than most of the functions being called. A `Struct` keeps the addresses of its columns in one block of
memory instead. Inside a kernel a column can be indexed and has a length, and that is all. Negative
indices do not wrap, so loops vectorise, and NONE used as an index fails under NUMBA_BOUNDSCHECK=1.
The compiler is told that different members do not overlap: never give one written array to two.
"""

import hashlib
import operator
from collections.abc import Callable
from functools import lru_cache
from typing import Any, ClassVar, NamedTuple, Self, TypeVar, get_args, get_origin, get_type_hints

import numpy as np
from llvmlite import ir
from numba import from_dtype, types
from numba.extending import (
    NativeValue,
    lower_builtin,
    lower_cast,
    lower_getattr_generic,
    lower_setattr_generic,
    models,
    register_model,
    unbox,
)

from . import numba_private

_Scalar = TypeVar("_Scalar", bound=np.generic)
Column = np.ndarray[tuple[int], np.dtype[_Scalar]]
Grid = np.ndarray[tuple[int, int], np.dtype[_Scalar]]

_CACHE_LINE = 64
_WORD = ir.IntType(64)
_SCALARS = {int: types.int64, float: types.float64, bool: types.boolean, np.uint64: types.uint64}


class _ArrayType(types.Type):
    def __init__(self, dtype: np.dtype, ndim: int, member: str = "") -> None:
        self.dtype, self.ndim, self.member = dtype, ndim, member
        self.stored = from_dtype(dtype)
        # Narrow in memory, wide in arithmetic: sums of small integers cannot wrap.
        self.loaded = types.int64 if dtype.kind == "i" else self.stored
        super().__init__(f"Table({dtype}, {ndim}){member}")

    def unify(self, context: Any, other: Any) -> Any:
        """As an argument, or in a variable that holds several, a column forgets which member it is."""
        alike = isinstance(other, _ArrayType) and (self.dtype, self.ndim) == (other.dtype, other.ndim)
        return _ArrayType(self.dtype, self.ndim) if alike else None

    def can_convert_to(self, context: Any, other: Any) -> Any:
        return numba_private.SAFE_CONVERSION if self.unify(context, other) == other else None


class _CursorType(types.SimpleIteratorType):
    """Where a loop over a tuple has got to."""


class _TupleType(_ArrayType, types.IterableType):
    """Structs of one class, as a column of their addresses with a zero after the last."""

    def __init__(self, item: Any) -> None:
        super().__init__(np.dtype(np.int64), 1, f"[{item}]")
        self.loaded = item

    @property
    def iterator_type(self) -> Any:
        return _CursorType(f"Cursor({self.loaded})", self.loaded)

    def unify(self, context: Any, other: Any) -> Any:
        return None


class _StructType(types.Type):
    def __init__(self, name: str, members: dict[str, Any], read_only: bool) -> None:
        self.read_only = read_only
        self.members = members
        self.offsets: dict[str, int] = {}
        self.words = 0
        for member, member_type in members.items():
            self.offsets[member] = self.words
            self.words += 1 + getattr(member_type, "ndim", 0)
        # Numba takes two types of one name to be the same, in this process and in its cache.
        layout = hashlib.sha256(repr((members, read_only)).encode()).hexdigest()[:12]
        super().__init__(f"{name}_{layout}")


def numba_type(annotation: Any) -> Any:
    """The Numba type that a member or argument with this annotation has."""
    if annotation in _SCALARS:
        return _SCALARS[annotation]
    if isinstance(annotation, type) and issubclass(annotation, Struct):
        return annotation._numba_type_
    if get_origin(annotation) is tuple:
        return _TupleType(numba_type(get_args(annotation)[0]))
    shape, dtype = get_args(annotation)
    return _ArrayType(np.dtype(get_args(dtype)[0]), len(get_args(shape)))


class Struct:
    """Annotated members: scalars, columns, grids, structs and tuples of them. Kernels may set scalars."""

    _numba_type_: ClassVar[Any]

    def __init_subclass__(cls, read_only: bool = False) -> None:
        hints = {name: hint for name, hint in get_type_hints(cls).items() if not name.startswith("_")}
        members = {name: numba_type(hint) for name, hint in hints.items()}
        for name, kind in members.items():
            if type(kind) is _ArrayType:
                members[name] = _ArrayType(kind.dtype, kind.ndim, f"{cls.__qualname__}.{name}")
        cls._numba_type_ = _StructType(cls.__qualname__, members, read_only)

    def __init__(self, rows: int = 0, **members: Any) -> None:
        """Columns that are not given get `rows` zeros; scalars start at zero."""
        words = np.zeros(self._numba_type_.words, np.int64)
        self.__dict__.update(_words=words, _address=words.ctypes.data)
        blank = _blank(self._numba_type_, type(self).__name__, rows, tuple(members))
        if blank.starts:
            self.__dict__.update(_blank=blank, _block=(block := np.zeros(blank.size, np.uint8)))
            words += blank.words + blank.is_address * block.ctypes.data
        for name, value in members.items():
            setattr(self, name, value)

    def __setattr__(self, name: str, value: Any) -> None:
        # Each replicate sets some hundred members, and isinstance is slow on Numba's abstract classes.
        kind, offset = self._numba_type_.members[name], self._numba_type_.offsets[name]
        words = self.__dict__["_words"]
        if type(kind) is _ArrayType:
            self.__dict__[name] = array = np.ascontiguousarray(value, kind.dtype)
            if array.ndim != kind.ndim:
                raise TypeError(f"{type(self).__name__}.{name} must have {kind.ndim} dimension(s)")
            words[offset] = array.ctypes.data
            for position, length in enumerate(array.shape, offset + 1):
                words[position] = length
        elif type(kind) is _StructType:
            words[offset] = self._address_of(name, kind, value)
            self.__dict__[name] = value
        elif type(kind) is _TupleType:
            addresses = np.array(
                [*(self._address_of(name, kind.loaded, each) for each in value), 0], np.int64
            )
            self.__dict__.update({name: tuple(value), f"_{name}": addresses})
            words[offset : offset + 2] = addresses.ctypes.data, len(value)
        else:
            words.view(_scalar_dtype(kind))[offset] = value

    def _address_of(self, name: str, kind: Any, value: Any) -> int:
        if getattr(value, "_numba_type_", None) is not kind:
            raise TypeError(f"{type(self).__name__}.{name} must be a {kind}, not {value!r}")
        return value.__dict__["_address"]

    def _member(self, name: str) -> Any:
        """A scalar, or a column that was not given."""
        if name not in self._numba_type_.members:
            raise AttributeError(name)
        if type(kind := self._numba_type_.members[name]) is _ArrayType:
            blank = self.__dict__["_blank"]
            return np.ndarray(
                (blank.rows,) * kind.ndim, kind.dtype, self.__dict__["_block"], blank.starts[name]
            )
        words = self.__dict__["_words"].view(_scalar_dtype(self._numba_type_.members[name]))
        return words[self._numba_type_.offsets[name]].item()

    def replace(self, **members: Any) -> Self:
        """A copy that shares every column not given."""
        return type(self)(**self.__getstate__() | members)

    def __getstate__(self) -> dict[str, Any]:
        """The members without their addresses, which a copy or an unpickled struct must find anew."""
        return {name: getattr(self, name) for name in self._numba_type_.members}

    def __setstate__(self, members: dict[str, Any]) -> None:
        Struct.__init__(self, **members)


# Set outside the class so that a type checker still reports misspelt members.
Struct.__getattr__ = Struct._member  # type: ignore[attr-defined]


class _Blank(NamedTuple):
    """Columns that are not given lie in one block of zeros, since an array for each takes long to make."""

    rows: int
    size: int
    starts: dict[str, int]
    words: np.ndarray  # with addresses counted from the block's
    is_address: np.ndarray


@lru_cache(maxsize=256)
def _blank(layout: Any, struct: str, rows: int, given: tuple[str, ...]) -> _Blank:
    size, starts = 0, {}
    words, is_address = np.zeros((2, layout.words), np.int64)
    for name, kind in layout.members.items():
        if name not in given and type(kind) in (_StructType, _TupleType):
            raise TypeError(f"{struct} needs {name}")
        if name not in given and type(kind) is _ArrayType:
            offset, starts[name] = layout.offsets[name], size
            words[offset : offset + 1 + kind.ndim], is_address[offset] = (size, *[rows] * kind.ndim), 1
            size += (rows**kind.ndim * kind.dtype.itemsize // _CACHE_LINE + 1) * _CACHE_LINE
    return _Blank(rows, size, starts, words, is_address)


def _scalar_dtype(kind: Any) -> str:
    return "int64" if kind is types.boolean else kind.name


# In compiled code a struct is a pointer to its words, and a column a pointer to its address and shape.
@register_model(_StructType)
@register_model(_ArrayType)
@register_model(_TupleType)
@register_model(_CursorType)
class _PointerModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _WORD.as_pointer())


@unbox(_StructType)
def _unbox(kind: Any, obj: Any, c: Any) -> Any:
    address = c.pyapi.object_getattr_string(obj, "_address")
    pointer = c.builder.bitcast(c.pyapi.long_as_voidptr(address), _WORD.as_pointer())
    c.pyapi.decref(address)
    return NativeValue(pointer)


def _word(builder: Any, base: Any, offset: int, kind: Any = _WORD) -> Any:
    return builder.bitcast(builder.gep(base, [_WORD(offset)], inbounds=True), kind.as_pointer())


def _load_fixed(builder: Any, pointer: Any) -> Any:
    """Load what no kernel changes, so that LLVM may keep it in a register across stores."""
    value = builder.load(pointer)
    value.set_metadata("invariant.load", builder.module.add_metadata([]))
    return value


def _mark(builder: Any, access: Any, *path: str) -> Any:
    """Tell LLVM that a load or store touches only what lies on this path, such as one member's column."""
    module, zero = builder.module, _WORD(0)
    node = module.add_metadata(["hospsim"])
    for name in filter(None, path):
        node = module.add_metadata([name, node, zero])
    access.set_metadata("tbaa", module.add_metadata([node, node, zero]))
    return access


@lower_cast(_ArrayType, _ArrayType)
def _forget_member(context: Any, builder: Any, source: Any, target: Any, value: Any) -> Any:
    return value


numba_private.declare_members(_StructType, lambda struct, name: struct.members.get(name))


@lower_getattr_generic(_StructType)
def _get_member(context: Any, builder: Any, struct: Any, base: Any, name: str) -> Any:
    kind, offset = struct.members[name], struct.offsets[name]
    if isinstance(kind, _ArrayType):
        return _word(builder, base, offset)
    stored = types.int64 if kind == types.boolean else kind
    pointer = _word(builder, base, offset, context.get_value_type(stored))
    fixed = struct.read_only or isinstance(kind, _StructType)
    value = (
        _load_fixed(builder, pointer) if fixed else _mark(builder, builder.load(pointer), struct.name, name)
    )
    return context.cast(builder, value, stored, kind)


@lower_setattr_generic(_StructType)
def _set_member(context: Any, builder: Any, signature: Any, args: Any, name: str) -> None:
    struct, given = signature.args
    if struct.read_only or struct.members[name] not in _SCALARS.values():
        raise TypeError(f"a kernel may not assign to {struct}.{name}")
    stored = types.int64 if struct.members[name] == types.boolean else struct.members[name]
    value = context.cast(builder, args[1], given, stored)
    pointer = _word(builder, args[0], struct.offsets[name], value.type)
    _mark(builder, builder.store(value, pointer), struct.name, name)


def _declare(function: Callable[..., Any], signature_of: Callable[..., Any]) -> None:
    numba_private.declare_call(
        function, lambda *args: signature_of(*args) if isinstance(args[0], _ArrayType) else None
    )


def _index_type(array: Any, given: Any) -> Any:
    return types.int64 if array.ndim == 1 else given


_declare(len, lambda array: types.int64(array))
_declare(operator.getitem, lambda array, index: array.loaded(array, _index_type(array, index)))
_declare(operator.setitem, lambda array, index, _: types.none(array, _index_type(array, index), array.loaded))


def _element(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    array, index = signature.args[:2]
    indices = [args[1]]
    if array.ndim > 1:
        given = zip((builder.extract_value(args[1], axis) for axis in range(array.ndim)), index, strict=True)
        indices = [context.cast(builder, value, kind, types.int64) for value, kind in given]
    offset = _WORD(0)
    for axis, position in enumerate(indices):
        length = _load_fixed(builder, _word(builder, args[0], 1 + axis))
        if numba_private.checks_bounds(context):
            _require(context, builder, builder.icmp_unsigned("<", position, length), IndexError)
        offset = builder.add(builder.mul(offset, length), position)
    data = _word(builder, args[0], 0, context.get_data_type(array.stored).as_pointer())
    return builder.gep(_load_fixed(builder, data), [offset], inbounds=True)


def _require(context: Any, builder: Any, condition: Any, error: type[Exception]) -> None:
    with builder.if_then(builder.not_(condition), likely=False):
        numba_private.emit_raise(context, builder, error, "out of range")


@lower_builtin(len, _ArrayType)
def _length(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    return _load_fixed(builder, _word(builder, args[0], 1))


@lower_builtin(operator.getitem, _ArrayType, types.Any)
def _get_element(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    array = signature.args[0]
    if type(array) is _TupleType:
        address = _element(context, builder, signature, args)
        return _load_fixed(builder, builder.bitcast(address, _WORD.as_pointer().as_pointer()))
    data = _mark(builder, builder.load(_element(context, builder, signature, args)), "columns", array.member)
    value = numba_private.memory_model(context, array.stored).from_data(builder, data)
    return context.cast(builder, value, array.stored, array.loaded)


@lower_builtin(operator.setitem, _ArrayType, types.Any, types.Any)
def _set_element(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    array = signature.args[0]
    value = context.cast(builder, args[2], array.loaded, array.stored)
    if numba_private.checks_bounds(context) and array.loaded != array.stored:
        widened = context.cast(builder, value, array.stored, array.loaded)
        _require(context, builder, builder.icmp_signed("==", widened, args[2]), OverflowError)
    data = numba_private.memory_model(context, array.stored).as_data(builder, value)
    _mark(builder, builder.store(data, _element(context, builder, signature, args)), "columns", array.member)
    return context.get_dummy_value()


@lower_builtin("getiter", _TupleType)
def _first(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    """A word that holds the address of the next item's address."""
    return numba_private.local_variable(builder, _load_fixed(builder, args[0]))


def _next(builder: Any, cursor: Any) -> tuple[Any, Any]:
    address = builder.inttoptr(builder.load(cursor), _WORD.as_pointer().as_pointer())
    builder.store(builder.ptrtoint(builder.gep(address, [_WORD(1)], inbounds=True), _WORD), cursor)
    item = _load_fixed(builder, address)
    return item, builder.icmp_unsigned("!=", item, item.type(None))


numba_private.declare_next(_CursorType, _next)
