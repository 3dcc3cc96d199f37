"""Approximate Bayesian computation by adaptive importance sampling, for any simulator and distance."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..experiments.designs import latin_hypercube

_Array = NDArray[np.float64]
_KERNEL_WIDTH = 0.6  # of the spread of the closest sets


@dataclass(frozen=True)
class Posterior:
    """The closest sets of all rounds, in the unit cube, weighted back to a uniform prior."""

    points: _Array
    weights: _Array
    tolerances: list[float]  # after each round, the distance of the last set kept

    @property
    def effective_size(self) -> float:
        return float(1 / (self.weights**2).sum())

    def resample(self, rng: np.random.Generator) -> _Array:
        """As many again, of equal weight and in random order."""
        marks = (rng.random() + np.arange(len(self.weights))) / len(self.weights)
        chosen = np.minimum(np.searchsorted(self.weights.cumsum(), marks), len(marks) - 1)
        return self.points[rng.permutation(chosen)]


def sample_posterior(
    distance: Callable[[int, _Array], _Array],
    dimensions: int,
    samples: int,
    rounds: int,
    keep: int,
    seed: int,
) -> Posterior:
    """Each round draws near the closest sets so far. All rounds are pooled (Cornuet et al. 2012).

    The work is done on the probit scale, where the prior is a standard normal and nothing has an edge.
    """
    from scipy import special, stats

    prior = stats.multivariate_normal(np.zeros(dimensions))
    proposals: list[Any] = []
    drawn, distances, tolerances = np.empty((0, dimensions)), np.empty(0), []
    new = special.ndtri(latin_hypercube(dimensions, samples, np.random.default_rng([seed, 0])))
    for number in range(1, rounds + 1):
        drawn = np.vstack([drawn, new])
        distances = np.concatenate([distances, distance(number, special.ndtr(new))])
        order = np.argsort(distances, kind="stable")[:keep]
        closest = drawn[order]
        tolerances.append(float(distances[order[-1]]))
        weights = 1 / (1 + sum(each.pdf(closest.T) for each in proposals) / prior.pdf(closest))
        # Evened weights keep the proposal from collapsing on to a few sets.
        proposals.append(stats.gaussian_kde(closest.T, _KERNEL_WIDTH, np.sqrt(weights)))
        new = proposals[-1].resample(samples, np.random.default_rng([seed, number])).T
    return Posterior(special.ndtr(closest), weights / weights.sum(), tolerances)
