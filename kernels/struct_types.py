"""What Numba knows of a struct: the types of its members, and where each lies."""

import hashlib
import struct
from typing import Any

import numpy as np
from numba import from_dtype, types

from . import numba_private

SCALARS = {int: types.int64, float: types.float64, bool: types.boolean, np.uint64: types.uint64}


class ArrayType(types.Type):
    def __init__(self, dtype: np.dtype, ndim: int, member: str = "") -> None:
        self.dtype, self.ndim, self.member = dtype, ndim, member
        self.stored = from_dtype(dtype)
        # Narrow in memory, wide in arithmetic: sums of small integers cannot wrap.
        self.loaded = types.int64 if dtype.kind == "i" else self.stored
        super().__init__(f"Table({dtype}, {ndim}){member}")

    def unify(self, context: Any, other: Any) -> Any:
        """As an argument, or in a variable that holds several, a column forgets which member it is."""
        alike = isinstance(other, ArrayType) and (self.dtype, self.ndim) == (other.dtype, other.ndim)
        return ArrayType(self.dtype, self.ndim) if alike else None

    def can_convert_to(self, context: Any, other: Any) -> Any:
        return numba_private.SAFE_CONVERSION if self.unify(context, other) == other else None


class FieldType(ArrayType):
    """A column that lies `offset` bytes into rows of `stride` bytes. It cannot be passed as an argument."""

    def __init__(self, dtype: np.dtype, member: str, offset: int, stride: int) -> None:
        super().__init__(dtype, 1, f"{member}@{offset}/{stride}")
        self.offset, self.stride = offset, stride

    def unify(self, context: Any, other: Any) -> Any:
        return None


def lay_fields(dtypes: dict[str, np.dtype]) -> dict[str, FieldType]:
    """The widest go first, so that all are aligned. A row's size is a power of two."""
    names = sorted(dtypes, key=lambda name: -dtypes[name].itemsize)
    *offsets, size = np.cumsum([0, *(dtypes[name].itemsize for name in names)]).tolist()
    stride = 1 << (size - 1).bit_length()
    return {name: FieldType(dtypes[name], name, at, stride) for name, at in zip(names, offsets, strict=True)}


class CursorType(types.SimpleIteratorType):
    """Where a loop over a tuple has got to."""


class TupleType(ArrayType, types.IterableType):
    """Structs of one class, as a column of their addresses with a zero after the last."""

    def __init__(self, item: Any) -> None:
        super().__init__(np.dtype(np.int64), 1, f"[{item}]")
        self.loaded = item

    @property
    def iterator_type(self) -> Any:
        return CursorType(f"Cursor({self.loaded})", self.loaded)

    def unify(self, context: Any, other: Any) -> Any:
        return None


def _words_of(kind: Any) -> int:
    """A struct lies within the one that holds it, which saves a load at every use."""
    return kind.words if type(kind) is StructType else 1 + getattr(kind, "ndim", 0)


def slot_of(kind: Any, offset: int) -> tuple[Any, int, struct.Struct]:
    """How Python sets a member: its type, or Python's own for a number; its first byte; and its packing."""
    code = {types.float64: "d", types.uint64: "Q"}.get(kind, "q")
    plain = float if code == "d" else int if kind in SCALARS.values() else kind
    return plain, 8 * offset, struct.Struct(code * _words_of(kind))


class StructType(types.Type):
    def __init__(self, name: str, members: dict[str, Any], read_only: bool) -> None:
        self.read_only = read_only
        self.members = members
        self.offsets: dict[str, int] = {}
        self.fields = {member: kind for member, kind in members.items() if type(kind) is FieldType}
        self.words = 2 if self.fields else 0  # They share one address and length.
        for member, kind in members.items():
            self.offsets[member] = 0 if member in self.fields else self.words
            self.words += 0 if member in self.fields else _words_of(kind)
        # Numba takes two types of one name to be the same, in this process and in its cache.
        layout = hashlib.sha256(repr((members, read_only)).encode()).hexdigest()[:12]
        super().__init__(f"{name}_{layout}")
