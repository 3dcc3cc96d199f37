"""Keyed random numbers.

A draw is a hash of a key, a purpose and an occurrence, never the next number of a shared stream. So
the order in which people are handled, and what happens to anyone else, cannot change it. The hash is
Wang Yi's wyrand, a counter and one wide multiplication, read at a chosen position.
"""

import math
from functools import lru_cache
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from .jit import inlined
from .structs import Column, Grid, Struct

Key = np.uint64

QUANTILES = 4096
MAX_PURPOSES = 64
LONGEST = 1 << 29  # ticks; longer than any run, and twice it still fits 32 bits

_STEP = np.uint64(0xA0761D6478BD642F)
_TWIST = np.uint64(0xE7037ED1A0B428DB)
_MULTIPLIER = np.uint64(6364136223846793005)  # Knuth's, for MMIX


@lru_cache(maxsize=1024)  # A sweep asks for the same few at every point.
def replicate_key(seed: int, replicate: int) -> Key:
    return np.random.SeedSequence(seed, spawn_key=(replicate,)).generate_state(1, np.uint64)[0]


@intrinsic
def _folded_product(_: Any, left: Any, right: Any) -> Any:
    """The two halves of a 128-bit product, one laid over the other."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        wide, word = ir.IntType(128), ir.IntType(64)
        product = builder.mul(*(builder.zext(argument, wide) for argument in arguments))
        return builder.xor(builder.trunc(product, word), builder.trunc(builder.lshr(product, wide(64)), word))

    return types.uint64(types.uint64, types.uint64), generate


@inlined
def derive(key: Key, purpose: int, occurrence: int) -> Key:
    """64 random bits, which may serve as a key in their turn."""
    counter = key + _STEP * np.uint64(occurrence * MAX_PURPOSES + purpose + 1)
    return _folded_product(counter, counter ^ _TWIST)


@inlined
def uniform(key: Key, purpose: int, occurrence: int) -> float:
    """Uniform on (0, 1), never at either end."""
    return float(np.int64(derive(key, purpose, occurrence) >> np.uint64(11)) | 1) * 2.0**-53


@inlined
def chance(probability: float, key: Key, purpose: int, occurrence: int) -> bool:
    """In whole numbers, so that a loop converts its probability only once."""
    bits = np.int64(derive(key, purpose, occurrence) >> np.uint64(11))
    return int(bits) < int(min(probability, 1.0) * 2.0**53)


@inlined
def below(count: int, key: Key, purpose: int, occurrence: int) -> int:
    """Uniform on 0 .. count - 1."""
    return scaled(derive(key, purpose, occurrence), count)


@inlined
def scaled(bits: Key, count: int) -> int:
    return int(np.int64(bits >> np.uint64(32))) * count >> 32


@inlined
def following(bits: Key) -> Key:
    """For many small draws: a congruential stream, of which `scaled` uses only the high bits."""
    return bits * _MULTIPLIER + _STEP


@inlined
def exponential(key: Key, purpose: int, occurrence: int) -> float:
    return -math.log(uniform(key, purpose, occurrence))


@inlined
def waiting_ticks(hazard: float, key: Key, purpose: int, occurrence: int) -> int:
    """Ticks that pass before an event with this hazard a tick; zero if it happens in the first."""
    return int(min(exponential(key, purpose, occurrence) / hazard, LONGEST))


@inlined
def rounded(value: float, key: Key, purpose: int, occurrence: int) -> int:
    """Round up or down at random, so that the mean is kept."""
    return int(value + uniform(key, purpose, occurrence))


class Quantiles(Struct, read_only=True):
    """A distribution, as equally likely values."""

    values: Column[np.float32]


@inlined
def looked_up(distribution: Quantiles, bits: Key) -> float:
    return distribution.values[scaled(bits, len(distribution.values))]


@inlined
def quantile(distribution: Quantiles, scale: float, bits: Key) -> int:
    """`scale` times such a draw, rounded without bias."""
    fraction = float(np.int64(bits & np.uint64(0xFFFFFFFF))) * 2.0**-32
    return int(min(scale * looked_up(distribution, bits) + fraction, LONGEST))


@inlined
def shuffle(table: Grid[np.int32], row: int, first: int, count: int, key: Key) -> None:
    """Fisher-Yates on part of a row."""
    for last in range(1, count):
        key = following(key)
        other = first + scaled(key, last + 1)
        table[row, first + last], table[row, other] = table[row, other], table[row, first + last]


@inlined
def poisson(mean: float, key: Key, purpose: int, occurrence: int) -> int:
    """By inversion, in parts small enough that exp(-mean) does not underflow."""
    key = derive(key, purpose, occurrence)
    parts = int(mean / 500.0) + 1
    total = 0
    for part in range(parts):
        remaining = uniform(key, purpose, part)
        mass = math.exp(-mean / parts)
        count = 0
        while remaining > mass > 0.0:
            remaining -= mass
            count += 1
            mass *= mean / parts / count
        total += count
    return total
