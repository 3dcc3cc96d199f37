"""Coordinates in which the posterior is nearly standard normal.

Along its loosest directions the posterior is a curved valley: an earlier seeding can be traded for slower
growth, for one. So the tight coordinates are measured from the valley's floor, a polynomial in the loose
ones. That is a shear, and changes no volume.
"""

from itertools import combinations_with_replacement
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..workspace import Workspace
from .posterior import Posterior
from .tangent import Tangent, log_posterior, terms_at

_Array = NDArray[np.float64]
_MOST_LOOSE, _DEGREE, _POINTS_A_TERM, _CORRECTIONS = 9, 3, 4, 4


class Valley(NamedTuple):
    mode: _Array
    axes: _Array  # a row for each coordinate, loosest first, one standard deviation long
    powers: NDArray[np.int64]  # by term of the polynomial and loose coordinate
    floor: _Array  # by term and parameter

    def scores(self, positions: _Array) -> _Array:
        return self.mode + positions @ self.axes + _terms(positions, self.powers) @ self.floor


def _terms(positions: _Array, powers: NDArray[np.int64]) -> _Array:
    return (positions[..., None, : powers.shape[1]] ** powers).prod(axis=-1)


def _powers(loose: int) -> NDArray[np.int64]:
    picks = np.array(list(combinations_with_replacement(range(loose + 1), _DEGREE)))
    return (picks[:, :, None] == np.arange(loose)).sum(axis=1)


def map_valley(posterior: Posterior, mode: Tangent, seed: int, work: Workspace) -> Valley:
    precisions, directions = np.linalg.eigh(mode.precision)
    axes, loose = (directions / np.sqrt(precisions)).T, min(_MOST_LOOSE, len(precisions) // 2)
    powers = _powers(loose)
    positions = np.random.default_rng(seed).normal(size=(_POINTS_A_TERM * len(powers), loose))
    straight = points = mode.scores + positions @ axes[:loose]
    for _ in range(_CORRECTIONS):
        points = (
            straight + mode.pull(points, terms_at(posterior, points, work)) @ axes[loose:].T @ axes[loose:]
        )
    heights = np.array(list(map(log_posterior, terms_at(posterior, points, work), points)))
    # Points that did not reach the floor, or where no chain will go, count for little.
    weights = 1 / np.maximum(log_posterior(mode.terms, mode.scores) - heights, max(loose, 1))[:, None]
    floor = np.linalg.lstsq(weights * _terms(positions, powers), weights * (points - straight), rcond=None)[0]
    return Valley(mode.scores, axes, powers, floor)
