"""Many binomial draws at once: by inversion where few succeed, and by BTRS (Hörmann 1993) where many do.

Most draws give nothing, which one comparison shows. The rest are listed by method, and made eight at a time.
Each depends only on the key and its own place, so paired runs share their luck.
"""

from enum import IntEnum, auto

import numpy as np

from ..bits import lowest_bit
from ..jit import inlined, kernel
from ..random import Key, derive
from ..structs import Column, Grid, Struct
from .lanes import (
    WIDTH,
    Lanes,
    aligned_zeros,
    bits_of,
    counting_from,
    floor,
    gather,
    hashed,
    lane,
    lesser,
    load,
    sqrt,
    store,
    where,
)
from .series import log_ratio, survival

_FEW = 10.0  # expected successes; BTRS holds from here up
_NEGLIGIBLE = 1e-15  # a mass at which inversion stops, should rounding have left it something over
_WORD = 64


class Draw(IntEnum):
    TRIALS = 0  # whole numbers
    PROBABILITY = auto()
    SUCCESSES = auto()
    PLACE = auto()  # 0, 1, 2 and so on
    ATTEMPT = auto()


class Binomials(Struct):
    table: Grid[np.float64]  # by Draw and place
    few: Column[np.int64]
    many: Column[np.int64]
    few_count: int
    many_count: int


def new_binomials(length: int) -> Binomials:
    """`length` includes the spare places that lanes need."""
    table = aligned_zeros(len(Draw), length)
    table[Draw.PLACE] = np.arange(length)
    return Binomials(length, table=table)


@inlined
def _append(places: Column[np.int64], count: int, first: int, bits: np.uint64) -> int:
    while bits != 0:
        places[count] = first + lowest_bit(bits)
        bits, count = bits & (bits - np.uint64(1)), count + 1
    return count


@inlined
def sift(draws: Binomials, start: int, end: int, key: Key) -> None:
    """List those of these places, and of any that share their last eight, that need a draw."""
    table = draws.table
    for word in range(start, end, _WORD):
        few = many = np.uint64(0)
        for first in range(word, min(word + _WORD, end), WIDTH):
            trials, probability = load(table, Draw.TRIALS, first), load(table, Draw.PROBABILITY, first)
            mean = trials * lesser(probability, 1 - probability)
            # The chance of none is at least 1 - np, which needs no power.
            some = hashed(key, load(table, Draw.PLACE, first)) >= 1 - mean
            few |= bits_of(some & (mean < _FEW)) << np.uint64(first - word)
            many |= bits_of(mean >= _FEW) << np.uint64(first - word)
            store(table, Draw.SUCCESSES, first, where(probability > 0.5, trials, 0))
        draws.few_count = _append(draws.few, draws.few_count, word, few)
        draws.many_count = _append(draws.many, draws.many_count, word, many)


@kernel
def draw_listed(draws: Binomials, key: Key) -> None:
    """Under the key with which they were sifted."""
    for first in range(0, draws.few_count, WIDTH):
        _by_inversion(draws, first, draws.few_count, key)
    draws.few_count = attempt = 0
    while draws.many_count > 0:
        draws.many_count = _by_rejection(draws, draws.many_count, derive(key, 1, attempt))
        attempt += 1


@inlined
def _by_inversion(draws: Binomials, first: int, end: int, key: Key) -> None:
    table, listed = draws.table, draws.few
    trials, given = gather(table, Draw.TRIALS, listed, first), gather(table, Draw.PROBABILITY, listed, first)
    probability = lesser(given, 1 - given)
    level = where(counting_from(first) < end, hashed(key, gather(table, Draw.PLACE, listed, first)), 0)
    mass, odds = survival(trials * log_ratio(1, 1 - probability)), probability / (1 - probability)
    count, passed = 0 * trials, 0.0
    while True:
        further = (level > mass) & (mass > _NEGLIGIBLE) & (trials > passed)
        if bits_of(further) == 0:
            break
        count += where(further, 1, 0)
        level -= mass
        mass *= odds * (trials - passed) * (1 / (passed + 1))
        passed += 1
    successes = where(given > 0.5, trials - count, count)
    for number in range(WIDTH):
        place = listed[first + number] if first + number < end else len(listed) - 1
        table[Draw.SUCCESSES, place] = lane(successes, number)


@kernel
def _by_rejection(draws: Binomials, size: int, key: Key) -> int:
    """One attempt for each that is listed. Those that fail stay on the list, and their number is returned."""
    table, listed = draws.table, draws.many
    for first in range(0, size, WIDTH):
        trials, given = (
            gather(table, Draw.TRIALS, listed, first),
            gather(table, Draw.PROBABILITY, listed, first),
        )
        pair = 2 * gather(table, Draw.PLACE, listed, first)
        count = _attempt(trials, lesser(given, 1 - given), hashed(key, pair) - 0.5, hashed(key, pair + 1))
        store(table, Draw.ATTEMPT, first, where((given > 0.5) & (count >= 0), trials - count, count))
    failed = 0
    for position in range(size):
        listed[failed] = place = listed[position]
        table[Draw.SUCCESSES, place] = table[Draw.ATTEMPT, position]
        failed += table[Draw.ATTEMPT, position] < 0.0
    return failed


@inlined
def _attempt(n: Lanes, p: Lanes, u: Lanes, v: Lanes) -> Lanes:
    """The count, or -1 if it is rejected. The letters are the paper's."""
    spread, edge = sqrt(n * p * (1 - p)), 1 / (0.5 - abs(u))
    b = 1.15 + 2.53 * spread
    a = -0.0873 + 0.0248 * b + 0.01 * p
    k, m = floor((2 * a * edge + b) * u + n * p + 0.5), floor((n + 1) * p)
    height = log_ratio(v * (2.83 * b + 5.1) * spread, b * (a * edge * edge + b))
    mass = (
        (m + 0.5) * log_ratio((m + 1) * (1 - p), (n - m + 1) * p)
        + (n + 1) * log_ratio(n - m + 1, n - k + 1)
        + (k + 0.5) * log_ratio((n - k + 1) * p, (k + 1) * (1 - p))
        + (_stirling(m + 1, n - m + 1) - _stirling(k + 1, n - k + 1))
    )
    return where((k >= 0) & (k <= n) & (height <= mass), k, -1)


@inlined
def _stirling(x: Lanes, y: Lanes) -> Lanes:
    """What Stirling's formula leaves out of log gamma(x) + log gamma(y); to 3e-4 at 1, and 1e-9 from 7 up."""
    both = 1 / (x * y)
    return _tail(y * both) + _tail(x * both)


@inlined
def _tail(inverse: Lanes) -> Lanes:
    square = inverse * inverse
    return inverse * (1 / 12 - square * (1 / 360 - square * (1 / 1260)))
