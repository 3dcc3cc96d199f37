"""Which region each replicate simulates."""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

CYCLE = 100_000


@lru_cache(maxsize=8)
def _order(weights: tuple[float, ...]) -> NDArray[np.intp]:
    shares = np.array(weights) / sum(weights)
    turns = [np.arange(int(share * CYCLE) + 1) for share in shares]
    times = np.concatenate(
        [(turn + 0.5) * (turn > 0) / share for turn, share in zip(turns, shares, strict=True)]
    )
    return np.repeat(np.arange(len(shares)), [len(turn) for turn in turns])[np.argsort(times, kind="stable")]


def catchment_of(weights: tuple[float, ...], replicate: int) -> int:
    """Each once, then in proportion to weight (Sainte-Lague), so the first n are a weighted sample."""
    return int(_order(weights)[replicate % CYCLE]) if len(weights) > 1 else 0
