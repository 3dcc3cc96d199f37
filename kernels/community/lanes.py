"""Eight numbers at a time, so that a kernel can do bulk arithmetic and still read like a formula.

LLVM splits them into whatever vectors the processor has, with the same results. A row that is read in lanes
needs `WIDTH` spare places at its end.
"""

import operator
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic, lower_builtin, lower_cast, models, register_model

from .. import numba_private
from ..struct_lowering import load_element, load_vector, store_vector
from ..structs import Grid
from ..vectors import as_bits, spread

WIDTH = 8
_REALS, _WORDS = ir.VectorType(ir.DoubleType(), WIDTH), ir.VectorType(ir.IntType(64), WIDTH)
_LANE = ir.IntType(32)


def aligned_zeros(rows: int, length: int) -> Grid[np.float64]:
    """Where `length` is a multiple of `WIDTH`, no eight that begin at one straddle two lines of the cache."""
    block = np.zeros(rows * length + WIDTH)
    return block[-block.ctypes.data // block.itemsize % WIDTH :][: rows * length].reshape(rows, length)


class _VectorType(types.Type):
    def __init__(self, name: str, element: Any) -> None:
        super().__init__(name)
        self.vector = ir.VectorType(element, WIDTH)

    def can_convert_from(self, _: Any, other: Any) -> Any:
        return numba_private.SAFE_CONVERSION if self is _LANES and isinstance(other, types.Number) else None


_LANES, _FLAGS = _VectorType("Lanes", ir.DoubleType()), _VectorType("Flags", ir.IntType(1))


class _Lanes:
    """Eight floats. A number stands for eight of itself, and a comparison gives flags for `where`."""

    _numba_type_ = _LANES


if TYPE_CHECKING:
    Lanes = Any
else:
    Lanes = _Lanes


@register_model(_VectorType)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, kind.vector)


@lower_cast(types.Number, _VectorType)
def _in_every_lane(context: Any, builder: Any, source: Any, _: Any, value: Any) -> Any:
    return spread(builder, context.cast(builder, value, source, types.float64), WIDTH)


def _define(function: Callable[..., Any], operand: Any, result: Any, emit: Callable[..., Any]) -> None:
    numba_private.declare_call(
        function, lambda *given: result(*[operand] * len(given)) if operand in given else None
    )
    for count in (1, 2):
        lower_builtin(function, *[operand] * count)(lambda _, builder, __, given: emit(builder, *given))


def _call(name: str) -> Callable[..., Any]:
    def emit(builder: Any, *values: Any) -> Any:
        kind = ir.FunctionType(_REALS, [_REALS] * len(values))
        return builder.call(builder.module.declare_intrinsic(f"llvm.{name}.v{WIDTH}f64", fnty=kind), values)

    return emit


def _compared(sign: str) -> Callable[..., Any]:
    return lambda builder, left, right: builder.fcmp_ordered(sign, left, right)


def _lesser(builder: Any, left: Any, right: Any) -> Any:
    return builder.select(builder.fcmp_ordered("<", left, right), left, right)


def sqrt(_: Lanes) -> Lanes: ...
def floor(_: Lanes) -> Lanes: ...
def lesser(_: Lanes, __: Lanes) -> Lanes: ...


for _name, _emit in {"add": "fadd", "sub": "fsub", "mul": "fmul", "truediv": "fdiv"}.items():
    for _form in (_name, f"i{_name}"):
        _define(getattr(operator, _form), _LANES, _LANES, getattr(ir.IRBuilder, _emit))
for _name, _sign in {"lt": "<", "le": "<=", "gt": ">", "ge": ">="}.items():
    _define(getattr(operator, _name), _LANES, _FLAGS, _compared(_sign))
for _name, _emit in {"and_": "and_", "or_": "or_", "invert": "not_"}.items():
    _define(getattr(operator, _name), _FLAGS, _FLAGS, getattr(ir.IRBuilder, _emit))
_define(operator.neg, _LANES, _LANES, ir.IRBuilder.fneg)
_define(abs, _LANES, _LANES, _call("fabs"))
_define(sqrt, _LANES, _LANES, _call("sqrt"))
_define(floor, _LANES, _LANES, _call("floor"))
_define(lesser, _LANES, _LANES, _lesser)


@intrinsic
def where(_: Any, flags: Any, yes: Any, no: Any) -> Any:
    return _LANES(_FLAGS, _LANES, _LANES), lambda _, builder, __, given: builder.select(*given)


@intrinsic
def bits_of(_: Any, flags: Any) -> Any:
    return types.uint64(_FLAGS), lambda _, builder, __, given: as_bits(builder, given[0])


@intrinsic
def counting_from(_: Any, first: Any) -> Any:
    return _LANES(_LANES), lambda _, builder, __, given: builder.fadd(given[0], _REALS([*range(WIDTH)]))


@intrinsic
def lane(_: Any, values: Any, number: Any) -> Any:
    return types.float64(_LANES, types.int64), lambda _, builder, __, given: builder.extract_element(*given)


@intrinsic
def load(_: Any, grid: Any, row: Any, first: Any) -> Any:
    def generate(context: Any, builder: Any, _: Any, given: Any) -> Any:
        return load_vector(context, builder, grid, given[0], given[2], WIDTH, given[1])

    return _LANES(grid, types.int64, types.int64), generate


@intrinsic
def store(_: Any, grid: Any, row: Any, first: Any, values: Any) -> Any:
    def generate(context: Any, builder: Any, _: Any, given: Any) -> Any:
        store_vector(context, builder, grid, given[0], given[2], given[3], given[1])
        return context.get_dummy_value()

    return types.none(grid, types.int64, types.int64, _LANES), generate


@intrinsic
def gather(_: Any, grid: Any, row: Any, places: Any, first: Any) -> Any:
    """From a row, at the places that a column lists from `first` on."""

    def generate(context: Any, builder: Any, _: Any, given: Any) -> Any:
        values = _REALS(ir.Undefined)
        for number in range(WIDTH):
            place = load_element(
                context, builder, places, given[2], builder.add(given[3], given[3].type(number))
            )
            value = load_element(context, builder, grid, given[0], place, given[1])
            values = builder.insert_element(values, value, _LANE(number))
        return values

    return _LANES(grid, types.int64, places, types.int64), generate


def _words(value: int) -> Any:
    return _WORDS([value] * WIDTH)


@intrinsic
def hashed(_: Any, key: Any, numbers: Any) -> Any:
    """Uniform on (0, 1), for each whole number under a key. It is SplitMix64 (Steele et al. 2014)."""

    def generate(context: Any, builder: Any, _: Any, given: Any) -> Any:
        bits = builder.mul(
            builder.bitcast(builder.fadd(given[1], _REALS([2.0**52] * WIDTH)), _WORDS),
            _words(0x9E3779B97F4A7C15),
        )
        bits = builder.add(bits, spread(builder, given[0], WIDTH))
        for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB)):
            bits = builder.mul(builder.xor(bits, builder.lshr(bits, _words(shift))), _words(factor))
        bits = builder.lshr(builder.xor(bits, builder.lshr(bits, _words(31))), _words(12))
        one_to_two = builder.bitcast(builder.or_(bits, _words(1023 << 52)), _REALS)
        return builder.fsub(one_to_two, _REALS([1 - 2.0**-53] * WIDTH))

    return _LANES(types.uint64, _LANES), generate


@intrinsic
def power_of_two(_: Any, exponents: Any) -> Any:
    """For whole numbers from -1022 to 1023."""

    def generate(context: Any, builder: Any, _: Any, given: Any) -> Any:
        biased = builder.bitcast(builder.fadd(given[0], _REALS([2.0**52 + 1023] * WIDTH)), _WORDS)
        return builder.bitcast(builder.shl(biased, _words(52)), _REALS)

    return _LANES(_LANES), generate


@intrinsic
def exponent_of(_: Any, values: Any) -> Any:
    """The whole part of the logarithm to base two."""

    def generate(context: Any, builder: Any, _: Any, given: Any) -> Any:
        biased = builder.or_(builder.lshr(builder.bitcast(given[0], _WORDS), _words(52)), _words(1075 << 52))
        return builder.fsub(builder.bitcast(biased, _REALS), _REALS([2.0**52 + 1023] * WIDTH))

    return _LANES(_LANES), generate
