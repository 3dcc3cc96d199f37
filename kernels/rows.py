"""Whole rows of a struct's tables."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from .struct_lowering import address_of, any_address

_INDEX = ir.IntType(32)


@intrinsic
def clear_row(_: Any, field: Any, row: Any) -> Any:
    """Set every field in a row of this field's struct to zero."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address_of(context, builder, field, *arguments)  # for its check of the bounds
        zeros = ir.VectorType(ir.IntType(8), field.stride)(None)
        start = any_address(builder, field, *arguments)
        builder.store(zeros, builder.bitcast(start, zeros.type.as_pointer()), align=1)
        return context.get_dummy_value()

    return types.none(field, types.int64), generate


@intrinsic
def prefetch(_: Any, column: Any, row: Any) -> Any:
    """Have the processor begin to fetch a row that may be needed, so that several waits overlap.

    A grid counts as one long column. A row that does not exist does no harm.
    """

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        pointer = any_address(builder, signature.args[0], *arguments)
        kind = ir.FunctionType(ir.VoidType(), [pointer.type, _INDEX, _INDEX, _INDEX])
        fetch = builder.module.declare_intrinsic("llvm.prefetch.p0", fnty=kind)
        builder.call(fetch, [pointer, _INDEX(0), _INDEX(3), _INDEX(1)])  # to read, to keep, data
        return context.get_dummy_value()

    return types.none(column, types.int64), generate
