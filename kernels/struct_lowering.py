"""The code that is emitted for a struct's members."""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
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
from .struct_types import SCALARS, ArrayType, CursorType, FieldType, StructType, TupleType

_WORD = ir.IntType(64)


# In compiled code a struct is a pointer to its words, and a column a pointer to its address and shape.
@register_model(StructType)
@register_model(ArrayType)
@register_model(FieldType)
@register_model(TupleType)
@register_model(CursorType)
class _PointerModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _WORD.as_pointer())


@unbox(StructType)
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


@lower_cast(ArrayType, ArrayType)
def _forget_member(context: Any, builder: Any, source: Any, target: Any, value: Any) -> Any:
    return value


numba_private.declare_members(StructType, lambda struct, name: struct.members.get(name))


@lower_getattr_generic(StructType)
def _get_member(context: Any, builder: Any, struct: Any, base: Any, name: str) -> Any:
    kind, offset = struct.members[name], struct.offsets[name]
    if isinstance(kind, ArrayType | StructType):
        return _word(builder, base, offset)
    stored = types.int64 if kind == types.boolean else kind
    pointer = _word(builder, base, offset, context.get_value_type(stored))
    if struct.read_only:
        return context.cast(builder, _load_fixed(builder, pointer), stored, kind)
    value = _mark(builder, builder.load(pointer), struct.name, name)
    return context.cast(builder, value, stored, kind)


@lower_setattr_generic(StructType)
def _set_member(context: Any, builder: Any, signature: Any, args: Any, name: str) -> None:
    struct, given = signature.args
    if struct.read_only or struct.members[name] not in SCALARS.values():
        raise TypeError(f"a kernel may not assign to {struct}.{name}")
    stored = types.int64 if struct.members[name] == types.boolean else struct.members[name]
    value = context.cast(builder, args[1], given, stored)
    pointer = _word(builder, args[0], struct.offsets[name], value.type)
    _mark(builder, builder.store(value, pointer), struct.name, name)


def _declare(function: Callable[..., Any], signature_of: Callable[..., Any]) -> None:
    numba_private.declare_call(
        function, lambda *args: signature_of(*args) if isinstance(args[0], ArrayType) else None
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
    stored = context.get_data_type(array.stored).as_pointer()
    if type(array) is not FieldType:
        return builder.gep(_load_fixed(builder, _word(builder, args[0], 0, stored)), [offset], inbounds=True)
    rows = _word(builder, args[0], 0, ir.ArrayType(ir.IntType(8), array.stride).as_pointer())
    field = builder.gep(_load_fixed(builder, rows), [offset, _WORD(array.offset)], inbounds=True)
    return builder.bitcast(field, stored)


def address_of(context: Any, builder: Any, array: Any, values: Any, place: Any, row: Any = None) -> Any:
    """Of a place in a column, or in a row of a grid."""
    if row is None:
        return _element(context, builder, types.none(array, types.int64), (values, place))
    pair = types.UniTuple(types.int64, 2)
    index = context.make_tuple(builder, pair, (row, place))
    return _element(context, builder, types.none(array, pair), (values, index))


def any_address(builder: Any, array: Any, values: Any, row: Any) -> Any:
    """Of a row that need not exist, as a pointer to a byte."""
    start = _load_fixed(builder, _word(builder, values, 0, ir.IntType(8).as_pointer()))
    stride = array.stride if type(array) is FieldType else array.dtype.itemsize
    return builder.gep(start, [builder.mul(row, _WORD(stride))])


def load_element(context: Any, builder: Any, array: Any, values: Any, place: Any, row: Any = None) -> Any:
    address = address_of(context, builder, array, values, place, row)
    return _mark(builder, builder.load(address), "columns", array.member)


def _vector_at(context: Any, builder: Any, array: Any, values: Any, first: Any, lanes: int, row: Any) -> Any:
    last = address_of(context, builder, array, values, builder.add(first, _WORD(lanes - 1)), row)
    vector = ir.VectorType(context.get_data_type(array.stored), lanes).as_pointer()
    return builder.bitcast(builder.gep(last, [_WORD(1 - lanes)]), vector)


def load_vector(
    context: Any, builder: Any, array: Any, values: Any, first: Any, lanes: int, row: Any = None
) -> Any:
    pointer = _vector_at(context, builder, array, values, first, lanes, row)
    return _mark(builder, builder.load(pointer, align=array.dtype.itemsize), "columns", array.member)


def store_vector(
    context: Any, builder: Any, array: Any, values: Any, first: Any, vector: Any, row: Any
) -> None:
    pointer = _vector_at(context, builder, array, values, first, vector.type.count, row)
    _mark(builder, builder.store(vector, pointer, align=array.dtype.itemsize), "columns", array.member)


def _require(context: Any, builder: Any, condition: Any, error: type[Exception]) -> None:
    with builder.if_then(builder.not_(condition), likely=False):
        numba_private.emit_raise(context, builder, error, "out of range")


@lower_builtin(len, ArrayType)
def _length(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    return _load_fixed(builder, _word(builder, args[0], 1))


@lower_builtin(operator.getitem, ArrayType, types.Any)
def _get_element(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    array = signature.args[0]
    if type(array) is TupleType:
        address = _element(context, builder, signature, args)
        return _load_fixed(builder, builder.bitcast(address, _WORD.as_pointer().as_pointer()))
    data = _mark(builder, builder.load(_element(context, builder, signature, args)), "columns", array.member)
    value = numba_private.memory_model(context, array.stored).from_data(builder, data)
    return context.cast(builder, value, array.stored, array.loaded)


@lower_builtin(operator.setitem, ArrayType, types.Any, types.Any)
def _set_element(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    array = signature.args[0]
    value = context.cast(builder, args[2], array.loaded, array.stored)
    if numba_private.checks_bounds(context) and array.loaded != array.stored:
        widened = context.cast(builder, value, array.stored, array.loaded)
        _require(context, builder, builder.icmp_signed("==", widened, args[2]), OverflowError)
    data = numba_private.memory_model(context, array.stored).as_data(builder, value)
    _mark(builder, builder.store(data, _element(context, builder, signature, args)), "columns", array.member)
    return context.get_dummy_value()


@lower_builtin("getiter", TupleType)
def _first(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    """A word that holds the address of the next item's address."""
    return numba_private.local_variable(builder, _load_fixed(builder, args[0]))


def _next(builder: Any, cursor: Any) -> tuple[Any, Any]:
    address = builder.inttoptr(builder.load(cursor), _WORD.as_pointer().as_pointer())
    builder.store(builder.ptrtoint(builder.gep(address, [_WORD(1)], inbounds=True), _WORD), cursor)
    item = _load_fixed(builder, address)
    return item, builder.icmp_unsigned("!=", item, item.type(None))


numba_private.declare_next(CursorType, _next)
