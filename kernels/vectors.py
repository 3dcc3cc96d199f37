"""Vector instructions that LLVM does not find by itself. Columns need `LANES` spare rows at their end."""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from .bits import lowest_bit
from .jit import inlined
from .struct_lowering import address_of, any_address, load_vector
from .structs import Column

LANES = 32
FEW_LANES = 8
_INDEX = ir.IntType(32)


def as_bits(builder: Any, flags: Any) -> Any:
    return builder.zext(builder.bitcast(flags, ir.IntType(flags.type.count)), ir.IntType(64))


def spread(builder: Any, value: Any, lanes: int) -> Any:
    first = builder.insert_element(ir.VectorType(value.type, lanes)(ir.Undefined), value, _INDEX(0))
    return builder.shuffle_vector(first, first, ir.VectorType(_INDEX, lanes)([0] * lanes))


def _least_lane(builder: Any, vector: Any) -> Any:
    while (half := vector.type.count // 2) > 0:
        halves = (ir.VectorType(_INDEX, half)(list(range(start, start + half))) for start in (0, half))
        low, high = (builder.shuffle_vector(vector, vector, lanes) for lanes in halves)
        vector = builder.select(builder.fcmp_ordered("<", low, high), low, high)
    return builder.extract_element(vector, _INDEX(0))


@intrinsic
def _compare(_: Any, left: Any, right: Any, first: Any, margin: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        columns = zip(signature.args[:2], arguments, strict=False)
        one, other = (load_vector(context, builder, *column, arguments[2], LANES) for column in columns)
        one = builder.fadd(one, spread(builder, arguments[3], LANES), flags=("nsz",))
        return as_bits(builder, builder.fcmp_ordered(">", one, other))

    return types.uint64(left, right, types.int64, types.float64), generate


@inlined
def above(
    left: Column[np.float64], right: Column[np.float64], first: int, end: int, margin: float
) -> np.uint64:
    """A bit for each of `LANES` rows from `first`, before `end`, in which left + margin is above right."""
    bits = _compare(left, right, first, margin)
    return bits if first + LANES <= end else bits & ((np.uint64(1) << np.uint64(end - first)) - np.uint64(1))


@intrinsic
def _split(_: Any, column: Any, first: Any, count: Any, limit: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        values = load_vector(context, builder, signature.args[0], arguments[0], arguments[1], FEW_LANES)
        count, limit = (spread(builder, each, FEW_LANES) for each in arguments[2:])
        wanted = builder.icmp_signed("<", count.type(list(range(FEW_LANES))), count)
        infinite = values.type([float("inf")] * FEW_LANES)
        values = builder.select(wanted, values, infinite)
        below = builder.fcmp_ordered("<", values, limit)
        others = builder.select(below, infinite, values)
        least = _least_lane(builder, others)
        at_least = builder.fcmp_ordered("==", others, spread(builder, least, FEW_LANES))
        parts = as_bits(builder, below), least, as_bits(builder, at_least)
        return context.make_tuple(builder, signature.return_type, parts)

    parts = types.Tuple((types.uint64, types.float64, types.uint64))
    return parts(column, types.int64, types.int64, types.float64), generate


@inlined
def split_at(column: Column[np.float64], first: int, end: int, limit: float) -> tuple[np.uint64, float, int]:
    """Of `FEW_LANES` rows from `first`, before `end`: a bit for each below the limit, and the least
    other, with its row.
    """
    below, least, at_least = _split(column, first, end - first, limit)
    return below, least, first + lowest_bit(at_least)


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
