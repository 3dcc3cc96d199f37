"""Tables that reach a kernel as one pointer.

Numba passes a tuple of arrays by value and counts a reference to each at every call, which costs more
than most of the functions being called. A `Struct` keeps the addresses of its columns in one block of
memory instead. Inside a kernel a column can be indexed and has a length, and that is all. Negative
indices do not wrap, so loops vectorise, and NONE used as an index fails under NUMBA_BOUNDSCHECK=1.
The compiler is told that different members do not overlap: never give one written array to two.
"""

import ctypes
import math
from collections.abc import Iterator
from functools import lru_cache
from typing import Annotated, Any, ClassVar, NamedTuple, Self, TypeVar, get_args, get_origin, get_type_hints

import numpy as np

from . import struct_lowering  # noqa: F401  It registers itself with Numba.
from .struct_types import SCALARS, ArrayType, FieldType, StructType, TupleType, lay_fields, slot_of

_Scalar = TypeVar("_Scalar", bound=np.generic)
Column = np.ndarray[tuple[int], np.dtype[_Scalar]]
Grid = np.ndarray[tuple[int, int], np.dtype[_Scalar]]
# A struct's fields are columns that lie side by side in memory, a row at a time. Loops over a field do not
# vectorise, but a visit to one row at random misses the processor's cache only once.
Field = Annotated[np.ndarray[tuple[int], np.dtype[_Scalar]], "field"]

CACHE_LINE = 64


def numba_type(annotation: Any) -> Any:
    """The Numba type that a member or argument with this annotation has."""
    if annotation in SCALARS:
        return SCALARS[annotation]
    if hasattr(annotation, "_numba_type_"):
        return annotation._numba_type_
    if get_origin(annotation) is tuple:
        return TupleType(numba_type(get_args(annotation)[0]))
    shape, dtype = get_args(annotation)
    return ArrayType(np.dtype(get_args(dtype)[0]), len(get_args(shape)))


def _address(array: np.ndarray) -> int:
    """NumPy's own way is three times as slow, but it takes arrays that are empty or read-only too."""
    try:
        return ctypes.addressof(ctypes.c_char.from_buffer(array))  # type: ignore[arg-type]
    except (TypeError, ValueError):
        return array.ctypes.data


def padded(size: int) -> int:
    """Bytes, up to the next line of the processor's cache."""
    return (size // CACHE_LINE + 1) * CACHE_LINE


def aligned_zeros(shape: tuple[int, ...], dtype: Any) -> np.ndarray:
    """They begin at a line of the processor's cache."""
    block = np.zeros(math.prod(shape) * np.dtype(dtype).itemsize + CACHE_LINE, np.uint8)
    return np.ndarray(shape, dtype, block, -_address(block) % CACHE_LINE)


class Struct:
    """Annotated members: scalars, columns, grids, structs and tuples of them. Kernels may set scalars."""

    _numba_type_: ClassVar[Any]
    _slots: ClassVar[dict[str, Any]]
    _scratch: ClassVar[
        tuple[str, ...]
    ]  # given columns, "fields" or other "columns": written before they are read

    def __init_subclass__(cls, read_only: bool = False, scratch: tuple[str, ...] = ()) -> None:
        cls._scratch = scratch
        hints = {name: hint for name, hint in get_type_hints(cls).items() if not name.startswith("_")}
        marked = get_type_hints(cls, include_extras=True)
        members = {name: numba_type(hint) for name, hint in hints.items()}
        full = {name: f"{cls.__qualname__}.{name}" for name in members}
        in_rows = [name for name in members if get_origin(marked[name]) is Annotated]
        fields = lay_fields({full[name]: members[name].dtype for name in in_rows})
        for name, kind in members.items():
            if type(kind) is ArrayType:
                members[name] = fields.get(full[name]) or ArrayType(kind.dtype, kind.ndim, full[name])
        cls._numba_type_ = StructType(cls.__qualname__, members, read_only)
        cls._slots = {name: slot_of(members[name], at) for name, at in cls._numba_type_.offsets.items()}

    def __init__(self, rows: int = 0, **members: Any) -> None:
        """Fields, and columns that are not given, get `rows` zeros; scalars start at zero."""
        words = self._lie_in(np.zeros(self._numba_type_.words, np.int64))
        blank = _blank(self._numba_type_, type(self).__name__, rows, tuple(members))
        if blank.starts:
            block = aligned_zeros((blank.size,), np.uint8)
            self.__dict__.update(
                _blank=blank, _fields=block[: blank.field_size], _columns=block[blank.field_size :]
            )
            words += blank.words + blank.is_address * _address(block)
        self._set(members)

    def __setattr__(self, name: str, value: Any) -> None:
        self._set({name: value})

    def _lie_in(self, words: np.ndarray) -> np.ndarray:
        self.__dict__.update(_words=words, _address=_address(words))
        return words

    def _set(self, members: dict[str, Any]) -> None:
        # Each replicate may set some hundreds, and NumPy's indexing and Numba's isinstance are slow.
        own, slots = self.__dict__, self._slots
        memory = own["_words"].data.cast("B")
        for name, value in members.items():
            kind, start, packing = slots[name]
            if type(kind) is type:
                packing.pack_into(memory, start, float(value) if kind is float else int(value))
            elif type(kind) is ArrayType:
                own[name] = array = np.ascontiguousarray(value, kind.dtype)
                if array.ndim != kind.ndim:
                    raise TypeError(f"{type(self).__name__}.{name} must have {kind.ndim} dimension(s)")
                packing.pack_into(memory, start, _address(array), *array.shape)
            elif type(kind) is FieldType:
                getattr(self, name)[:] = value
            elif type(kind) is StructType:
                self._hold(name, kind, value)
            else:
                for each in value:
                    self._check(name, kind.loaded, each)
                addresses = np.array([*(each.__dict__["_address"] for each in value), 0], np.int64)
                own.update({name: tuple(value), f"_{name}": addresses})
                packing.pack_into(memory, start, _address(addresses), len(value))

    def _hold(self, name: str, kind: Any, value: "Struct") -> None:
        self._check(name, kind, value)
        words = self.__dict__["_words"][self._numba_type_.offsets[name] :][: kind.words]
        words[:], self.__dict__[name] = value.__dict__["_words"], value
        if not kind.read_only:
            value._move_to(words)

    def _check(self, name: str, kind: Any, value: Any) -> None:
        if getattr(value, "_numba_type_", None) is not kind:
            raise TypeError(f"{type(self).__name__}.{name} must be a {kind}, not {value!r}")

    def _move_to(self, words: np.ndarray) -> None:
        """Into the struct that holds it, of which there may be only one unless it is read-only."""
        self._lie_in(words)
        for name, kind in self._numba_type_.members.items():
            if type(kind) is StructType and not kind.read_only:
                getattr(self, name)._move_to(words[self._numba_type_.offsets[name] :][: kind.words])

    def _member(self, name: str) -> Any:
        """A scalar, a field, or a column that was not given."""
        if name not in self._numba_type_.members:
            raise AttributeError(name)
        if type(kind := self._numba_type_.members[name]) in (ArrayType, FieldType):
            blank, strides = self.__dict__["_blank"], (kind.stride,) if type(kind) is FieldType else None
            block = self.__dict__["_fields" if strides else "_columns"]
            return np.ndarray((blank.rows,) * kind.ndim, kind.dtype, block, blank.starts[name], strides)
        _, start, packing = self._slots[name]
        return packing.unpack_from(self.__dict__["_words"], start)[0]

    def replace(self, **members: Any) -> Self:
        """A copy that shares every field, and every column not given."""
        if self._numba_type_.fields.keys() & members:
            raise TypeError("a copy cannot have fields of its own")
        copy = type(self).__new__(type(self))
        copy.__dict__.update(self.__dict__)
        copy._lie_in(self.__dict__["_words"].copy())
        copy._set(members)
        return copy

    def __getstate__(self) -> dict[str, Any]:
        """The members without their addresses, which a copy or an unpickled struct must find anew."""
        return {name: getattr(self, name) for name in self._numba_type_.members}

    def __setstate__(self, members: dict[str, Any]) -> None:
        Struct.__init__(self, len(next((members[name] for name in self._numba_type_.fields), ())), **members)


# Set outside the class so that a type checker still reports misspelt members.
Struct.__getattr__ = Struct._member  # type: ignore[attr-defined]


def structs_in(struct: Struct) -> Iterator[Struct]:
    """Itself, and all that it holds."""
    yield struct
    for value in struct.__dict__.values():
        for each in value if isinstance(value, tuple) else (value,):
            if isinstance(each, Struct):
                yield from structs_in(each)


def arrays_of(struct: Struct, scratch: bool) -> dict[str, np.ndarray]:
    """The fields are one of them, `_fields`, and the columns that were not given are `_columns`."""
    names = (*struct._numba_type_.members, "_fields", "_columns")
    arrays = {name: vars(struct)[name] for name in names if isinstance(vars(struct).get(name), np.ndarray)}
    return {name: each for name, each in arrays.items() if (name.lstrip("_") in struct._scratch) == scratch}


def replace_array(struct: Struct, name: str, target: np.ndarray) -> None:
    """One of `arrays_of` is to lie at `target`. Its contents, and any views of it, are left behind."""
    own = vars(struct)
    if name in struct._numba_type_.members:
        setattr(struct, name, target)
        return
    addresses = np.flatnonzero(own["_blank"].is_address)
    of_fields = (addresses == 0) & bool(struct._numba_type_.fields)
    own["_words"][addresses[of_fields == (name == "_fields")]] += _address(target) - _address(own[name])
    own[name] = target


def size_of(*structs: Struct) -> int:
    """Bytes, with those of the structs that they hold, and without scratch."""
    within = {id(each): each for struct in structs for each in structs_in(struct)}.values()
    arrays = (array for each in within for array in (vars(each)["_words"], *arrays_of(each, False).values()))
    return sum(array.nbytes for array in arrays)


def are_alike(one: Any, other: Any) -> bool:
    """Whether two structs, or sequences of them, hold the same values throughout."""
    if one is other:
        return True
    if isinstance(one, Struct):
        return all(are_alike(getattr(one, name), getattr(other, name)) for name in one._numba_type_.members)
    if isinstance(one, tuple | list):
        return len(one) == len(other) and all(map(are_alike, one, other))
    return np.array_equal(one, other) if isinstance(one, np.ndarray) else one == other


class _Blank(NamedTuple):
    """Columns that are not given lie in one block of zeros, since an array for each takes long to make."""

    rows: int
    size: int
    field_size: int  # They come first.
    starts: dict[str, int]  # among the fields, or the columns
    words: np.ndarray  # with addresses counted from the block's
    is_address: np.ndarray


@lru_cache(maxsize=256)
def _blank(layout: Any, struct: str, rows: int, given: tuple[str, ...]) -> _Blank:
    size, starts = 0, {}
    words, is_address = np.zeros((2, layout.words), np.int64)
    for name, kind in layout.fields.items():
        words[:2], is_address[0] = (0, rows), 1
        starts[name], size = kind.offset, padded(rows * kind.stride)
    field_size = size
    for name, kind in layout.members.items():
        if name not in given and type(kind) in (StructType, TupleType):
            raise TypeError(f"{struct} needs {name}")
        if name not in given and type(kind) is ArrayType:
            offset, starts[name] = layout.offsets[name], size - field_size
            words[offset : offset + 1 + kind.ndim], is_address[offset] = (size, *[rows] * kind.ndim), 1
            size += padded(rows**kind.ndim * kind.dtype.itemsize)
    return _Blank(rows, size, field_size, starts, words, is_address)
