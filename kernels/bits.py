"""Sets of numbers, as a bit for each."""

from typing import Any

import numpy as np
from llvmlite import ir
from numba.extending import intrinsic

from .jit import inlined
from .structs import Column


@intrinsic
def _trailing_zeros(_: Any, bits: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], ir.IntType(1)(0))

    return bits(bits), generate


@inlined
def lowest_bit(bits: np.uint64) -> int:
    return int(np.int64(_trailing_zeros(bits)))


@inlined
def set_bit(words: Column[np.uint64], number: int, on: bool) -> None:
    shift = np.uint64(number & 63)
    words[number >> 6] = words[number >> 6] & ~(np.uint64(1) << shift) | np.uint64(on) << shift


@inlined
def next_bit(words: Column[np.uint64], first: int, end: int) -> int:
    """The first number in the set from `first` on; or `end` if there is none before that."""
    while first < end:
        bits = words[first >> 6] >> np.uint64(first & 63)
        if bits != 0:
            return min(first + lowest_bit(bits), end)
        first = (first | 63) + 1
    return end
