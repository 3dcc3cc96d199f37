"""Approximate Bayesian computation by adaptive importance sampling, for any simulator and distance.

The kernel is Gaussian, which is exact for a model whose error has that spread (Wilkinson 2013). A distance is
in units of that error, so the tolerance is never below 1, however many rounds there are.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..experiments.designs import latin_hypercube

_Array = NDArray[np.float64]
_WIDER, _LEAST_VARIANCE = 1.3, 0.05  # a proposal, against the weighted sets so far
_TOLERANCES = 1.05 ** np.arange(200)


@dataclass(frozen=True)
class Posterior:
    """The sets of all rounds, in the unit cube, weighted by their distance and back to a uniform prior."""

    points: _Array
    weights: _Array
    tolerances: list[float]  # after each round

    @property
    def effective_size(self) -> float:
        return _effective_size(self.weights)

    def resample(self, count: int, rng: np.random.Generator) -> NDArray[np.intp]:
        """The numbers of this many sets, of equal weight and in random order."""
        marks = (rng.random() + np.arange(count)) / count
        return rng.permutation(
            np.minimum(np.searchsorted(self.weights.cumsum(), marks), len(self.weights) - 1)
        )


def _effective_size(weights: _Array) -> float:
    return float(1 / (weights**2).sum())


def sample_posterior(
    distance: Callable[[int, _Array], _Array],
    dimensions: int,
    samples: int,
    rounds: int,
    fewest: int,
    seed: int,
) -> Posterior:
    """Each round draws near the best sets so far. All rounds are pooled (Cornuet et al. 2012).

    The tolerance is raised until the weighted sets count as `fewest`. The work is done on the probit scale,
    where the prior is a standard normal and nothing has an edge.
    """
    from scipy import special, stats

    proposals: list[Any] = [stats.multivariate_normal(np.zeros(dimensions))]
    drawn, distances, tolerances = np.empty((0, dimensions)), np.empty(0), []
    new = special.ndtri(latin_hypercube(dimensions, samples, np.random.default_rng([seed, 0])))
    for number in range(1, rounds + 1):
        drawn = np.vstack([drawn, new])
        distances = np.concatenate([distances, distance(number, special.ndtr(new))])
        densities = np.array([each.logpdf(drawn) for each in proposals])
        to_prior = densities[0] - special.logsumexp(densities, axis=0)
        for tolerance in _TOLERANCES:
            weights = special.softmax(to_prior - (distances / tolerance) ** 2 / 2)
            if _effective_size(weights) >= fewest:
                break
        tolerances.append(float(tolerance))
        spread = _WIDER * np.cov(drawn.T, aweights=weights) + _LEAST_VARIANCE * np.eye(dimensions)
        proposals.append(stats.multivariate_normal(weights @ drawn, spread))
        new = proposals[-1].rvs(samples, np.random.default_rng([seed, number])).reshape(samples, dimensions)
    return Posterior(special.ndtr(drawn), weights, tolerances)
