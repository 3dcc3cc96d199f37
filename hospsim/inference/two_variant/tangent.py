"""The mean-value posterior to second order at a point, by finite differences."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...experiments.executors import in_order
from ..workspace import Workspace
from .likelihood import Terms
from .posterior import Posterior

_Array = NDArray[np.float64]
_NUDGE = 1e-5


class Tangent(NamedTuple):
    scores: _Array
    terms: Terms
    jacobian: _Array  # of the logarithms of the expected values, by parameter and observation
    slope: _Array
    precision: _Array

    def pull(self, points: _Array, found: list[Terms]) -> _Array:
        """For each point: the slope that draws its expected values back to where the tangent puts them."""
        straight = (points - self.scores) @ self.jacobian
        bend = np.log(np.array([each.expected for each in found]) / self.terms.expected) - straight
        return -(bend * self.terms.information) @ self.jacobian.T


def terms_at(posterior: Posterior, points: _Array, work: Workspace) -> list[Terms]:
    return list(in_order(work.runner.executor, Posterior.mean_terms, posterior, points))


def log_posterior(terms: Terms, scores: _Array) -> float:
    return float(np.nan_to_num(terms.log_density.sum() - scores @ scores / 2, nan=-np.inf))


def tangent_at(posterior: Posterior, scores: _Array, work: Workspace) -> Tangent:
    here, *near = terms_at(posterior, np.vstack([scores, scores + _NUDGE * np.eye(len(scores))]), work)
    slopes = np.array([each.log_density - here.log_density for each in near]) / _NUDGE
    jacobian = np.log(np.array([each.expected for each in near]) / here.expected) / _NUDGE
    # Where Fisher's information falls short, as for a dispersion or a wild outlier, the slopes' own squares
    # stand in for it.
    lacking = np.where(
        jacobian.any(axis=1), (slopes[:, _outliers(here)] ** 2).sum(axis=1), (slopes**2).sum(axis=1)
    )
    precision = (jacobian * here.information) @ jacobian.T + np.diag(1 + lacking)
    return Tangent(scores, here, jacobian, slopes.sum(axis=1) - scores, precision)


def _outliers(terms: Terms) -> NDArray[np.bool_]:
    """Counts where the model expects next to none, such as Delta's first cases."""
    return (terms.expected < 0.1) & (terms.log_density < -1)
