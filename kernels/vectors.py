"""Vector instructions that LLVM does not find by itself. Columns need `LANES` spare rows at their end."""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from .jit import inlined
from .struct_lowering import load_vector, store_vector
from .structs import Column

LANES = 32
FEW_LANES = 8
FILLED_LANES = 4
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
def _compare(_: Any, left: Any, right: Any, first: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        columns = zip(signature.args[:2], arguments, strict=False)
        one, other = (load_vector(context, builder, *column, arguments[2], LANES) for column in columns)
        return as_bits(builder, builder.fcmp_ordered(">", one, other))

    return types.uint64(left, right, types.int64), generate


@inlined
def above(left: Column[np.float64], right: Column[np.float64], first: int, end: int) -> np.uint64:
    """A bit for each of `LANES` rows from `first`, before `end`, in which left is above right."""
    bits = _compare(left, right, first)
    return bits if first + LANES <= end else bits & ((np.uint64(1) << np.uint64(end - first)) - np.uint64(1))


def _splitter(lanes: int) -> Any:
    @intrinsic
    def split(_: Any, column: Any, first: Any, end: Any, limit: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            values = load_vector(context, builder, signature.args[0], arguments[0], arguments[1], lanes)
            count, limit = builder.sub(arguments[2], arguments[1]), spread(builder, arguments[3], lanes)
            count = spread(builder, builder.trunc(count, _INDEX), lanes)
            wanted = builder.icmp_signed("<", count.type(list(range(lanes))), count)
            infinite = values.type([float("inf")] * lanes)
            values = builder.select(wanted, values, infinite)
            below = builder.fcmp_ordered("<", values, limit)
            least = _least_lane(builder, builder.select(below, infinite, values))
            return context.make_tuple(builder, signature.return_type, (as_bits(builder, below), least))

        parts = types.Tuple((types.uint64, types.float64))
        return parts(column, types.int64, types.int64, types.float64), generate

    return split


_split_few, _split_many = _splitter(FEW_LANES), _splitter(LANES)


@inlined
def split_at(column: Column[np.float64], first: int, end: int, limit: float) -> tuple[np.uint64, float]:
    """Of `LANES` rows from `first`, before `end`: a bit for each below `limit`, and the least other."""
    if end - first <= FEW_LANES:
        return _split_few(column, first, end, limit)
    return _split_many(column, first, end, limit)


@intrinsic
def _fill_few(_: Any, column: Any, first: Any, value: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        values = spread(builder, arguments[2], FILLED_LANES)
        store_vector(context, builder, column, arguments[0], arguments[1], values, None)
        return context.get_dummy_value()

    return types.none(column, types.int64, types.float64), generate


@inlined
def fill_on(column: Column[np.float64], first: int, end: int, value: float) -> None:
    """These rows, and up to `FILLED_LANES` after them."""
    _fill_few(column, first, value)
    while first + FILLED_LANES < end:
        first += FILLED_LANES
        _fill_few(column, first, value)
