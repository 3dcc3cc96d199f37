"""A polynomial that stands in for the posterior, so that chains can follow its slope at little cost.

The posterior is a narrow, curved valley: an earlier seeding can be traded for slower growth, for one. No low
polynomial has that shape, but a sum of squares of polynomials has. So the emulator is fitted to the misfits,
which are the changes in the expected counts in standard errors, and to what they leave of the log likelihood.
Chains accept or reject by the true posterior, so a poor emulator makes them slow, and never wrong.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import linalg

from ...kernels.fitting.trajectory import Emulator
from .likelihood import Terms
from .priors import HIGHEST_SCORE, LOWEST_SCORE, Prior, value_of
from .tangent import Tangent

_Array = NDArray[np.float64]
_ADDITIVE = (".beta.", "_seed_day", "_rate_per_day")  # the counts' logarithms follow the others' logarithms
_GRID, _SPACING = np.linspace(LOWEST_SCORE, HIGHEST_SCORE, 1901, retstep=True)
_RIDGE = 1.0


class Gauge(NamedTuple):
    """Reduces a run of the model to what the emulator learns: the remainder, then the misfits."""

    expected: _Array
    weights: _Array  # by observation and misfit

    def outputs(self, terms: Terms) -> _Array:
        misfits = np.log(terms.expected / self.expected) @ self.weights
        return np.append(terms.log_density.sum() + misfits @ misfits / 2, misfits)


def gauge_at(mode: Tangent) -> Gauge:
    """Its misfits are the combinations of the observations that the parameters can move."""
    scale = np.sqrt(mode.terms.information)
    directions = np.linalg.svd(mode.jacobian * scale, full_matrices=False)[2]
    return Gauge(mode.terms.expected, (directions * scale).T)


def heights_of(scores: _Array, outputs: _Array) -> _Array:
    """The log posterior at each point."""
    squares = (outputs[..., 1:] ** 2).sum(axis=-1) + (scores**2).sum(axis=-1)
    return np.where(np.isfinite(squares + outputs[..., 0]), outputs[..., 0] - squares / 2, -np.inf)


def term_count(parameters: int) -> int:
    return (parameters + 1) * (parameters + 2) // 2


def learn(priors: dict[str, Prior], scores: _Array, outputs: _Array) -> Emulator:
    """By least squares. Points far below the best, where no chain will go, count for little."""
    heights = heights_of(scores, outputs)
    scores, outputs, heights = (each[np.isfinite(heights)] for each in (scores, outputs, heights))
    weights = 1 / np.maximum((heights.max() - heights) / (len(priors) + 5), 1)
    scales = np.array([_natural_scale(*each, weights) for each in zip(priors.items(), scores.T, strict=True)])
    natural = np.column_stack([np.interp(own, _GRID, row) for own, row in zip(scores.T, scales, strict=True)])
    whitening = np.linalg.inv(_axes(natural, weights))
    return Emulator(
        axes=_axes(scores, weights),
        scales=scales,
        first_score=LOWEST_SCORE,
        spacing=_SPACING,
        cells=len(_GRID) - 1,
        whitening=whitening,
        unwhitening=whitening.T,
        **_coefficients(natural @ whitening, outputs, weights),
    )


def _natural_scale(named: tuple[str, Prior], scores: _Array, weights: _Array) -> _Array:
    """At each point of the grid: a measure of the parameter in which the model is nearly linear."""
    key, prior = named
    scale = np.array([value_of(prior, score) for score in _GRID])
    if scale[0] > 0 and not any(part in key for part in _ADDITIVE):
        # The spread is added so that a value which may be next to nothing has no long tail.
        scale = np.log(scale + _axes(np.interp(scores, _GRID, scale), weights).item())
    return scale - np.average(np.interp(scores, _GRID, scale), weights=weights**2)


def _axes(points: _Array, weights: _Array) -> _Array:
    """A row for each, one standard deviation long."""
    return np.linalg.cholesky(np.atleast_2d(np.cov(points.T, aweights=weights**2))).T


def _coefficients(place: _Array, outputs: _Array, weights: _Array) -> dict[str, Any]:
    size = place.shape[1]
    first, second = np.triu_indices(size)
    terms = np.column_stack([np.ones(len(place)), place, place[:, first] * place[:, second]])
    terms *= weights[:, None]
    ridge = np.diag(_RIDGE * (np.arange(terms.shape[1]) > size))
    found = linalg.solve(terms.T @ terms + ridge, terms.T @ (outputs * weights[:, None]), assume_a="pos")
    constant, linear, pairs = np.split(found, [1, 1 + size])
    quadratic = np.zeros((size, outputs.shape[1], size))
    quadratic[first, :, second] = pairs / 2
    quadratic[second, :, first] += pairs / 2
    return {"constant": constant[0], "linear": linear.T, "quadratic": quadratic.reshape(size, -1)}
