"""The hand-written vector and bit operations against NumPy."""

import numpy as np

from hospsim.kernels.bits import next_bit, set_bit
from hospsim.kernels.jit import narrow_entry_point
from hospsim.kernels.structs import Column, Struct
from hospsim.kernels.vectors import FILLED_LANES, LANES, above, fill_on, split_at


class Pair(Struct):
    left: Column[np.float64]
    right: Column[np.float64]
    words: Column[np.uint64]


@narrow_entry_point
def scan(pair: Pair, first: int, end: int):
    for row in range(len(pair.left)):
        set_bit(pair.words, row, pair.left[row] > 0.9)
    parts = split_at(pair.left, first, end, 0.3)
    return above(pair.left, pair.right, first, end), parts, next_bit(pair.words, first, end)


@narrow_entry_point
def fill(pair: Pair, first: int, end: int):
    fill_on(pair.left, first, end, 2.0)


def as_bits(flags):
    return sum(1 << int(position) for position in np.flatnonzero(flags))


def test_scans_agree_with_numpy_on_every_part_of_a_column():
    rng = np.random.default_rng(1)
    left, right = rng.random((2, 140 + LANES))
    left[rng.random(len(left)) < 0.1] = np.inf
    pair = Pair(left=left, right=right, words=np.full(3, 2**64 - 1, np.uint64))
    for first in range(140):
        for end in range(first + 1, 141):
            seen = left[first:end][:LANES]
            others = np.where(seen < 0.3, np.inf, seen)
            assert scan(pair, first, end) == (
                as_bits((left > right)[first:end][:LANES]),
                (as_bits(seen < 0.3), others.min()),
                first + np.append(left[first:end] > 0.9, True).argmax(),
            )


def test_a_fill_covers_its_rows_and_few_after_them():
    for end in range(4, 40):
        fill(pair := Pair(40 + LANES), 3, end)
        (filled,) = np.nonzero(pair.left)
        assert filled.tolist() == list(range(3, filled[-1] + 1))
        assert end <= filled[-1] + 1 < end + FILLED_LANES
