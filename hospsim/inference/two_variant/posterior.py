"""A region's posterior, as a function of the normal scores of its free parameters."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ...kernels.community.compartments import ROWS, Epidemic
from ...kernels.random import Key
from ...models.two_variant.epidemic import advance, new_epidemic
from ...scenario.ensemble import value_at, with_values
from ...scenario.keys.two_variant import TwoVariantSettings
from .likelihood import Observer, Terms
from .priors import Prior, score_of, value_of
from .streams import Stream

_Array = NDArray[np.float64]


@dataclass(frozen=True)
class Posterior:
    settings: TwoVariantSettings
    name: str
    priors: dict[str, Prior]
    streams: list[Stream]
    transmissibility: _Array  # on each day, up to the last observation

    def start(self) -> _Array:
        """The scenario's own values; for one that it leaves unset, the prior's median."""
        given = ((prior, value_at(self.settings, key)) for key, prior in self.priors.items())
        return np.array([0 if value is None else score_of(prior, value) for prior, value in given])

    def values(self, scores: _Array) -> dict[str, float]:
        pairs = zip(self.priors.items(), scores.tolist(), strict=True)
        return {key: value_of(prior, score) for (key, prior), score in pairs}

    def mean_terms(self, scores: _Array) -> Terms:
        """By observation, stream after stream, in the mean-value mode."""
        settings = with_values(self.settings, self.values(scores))
        epidemic = new_epidemic(settings, self.name, self.transmissibility, None)
        output, observer = advance(epidemic, 0, len(self.transmissibility))[0], Observer(settings, self.name)
        each = [observer.terms(stream, output[stream.days]) for stream in self.streams]
        return Terms(*map(np.concatenate, zip(*each, strict=True)))

    def filtered_log_likelihood(self, scores: _Array, particles: int, rng: np.random.Generator) -> float:
        """By a bootstrap particle filter. Its exponential is an unbiased estimate of the likelihood."""
        settings = with_values(self.settings, self.values(scores))
        key: Key = rng.integers(2**64, dtype=np.uint64)
        epidemic = new_epidemic(settings, self.name, self.transmissibility, key, particles)
        observer, total, reached = Observer(settings, self.name), 0.0, 0
        for day in np.unique(np.concatenate([stream.days for stream in self.streams])):
            output, reached = advance(epidemic, reached, day + 1)[:, -1:], day + 1
            today = (stream.during(day, day + 1) for stream in self.streams)
            scored = [observer.terms(each, output).log_density[:, 0] for each in today if len(each.days)]
            log_weights = np.sum(scored, axis=0)
            weights = np.exp(log_weights - log_weights.max())
            total += log_weights.max() + np.log(weights.mean())
            _resample(epidemic, weights, rng)
        return total


def _resample(epidemic: Epidemic, weights: _Array, rng: np.random.Generator) -> None:
    """Systematic. Survivors stay in place, so only those that replace another are copied."""
    edges = np.floor(len(weights) * np.cumsum(weights / weights.sum()) + rng.random()).astype(int)
    edges[-1] = len(weights)
    offspring = np.diff(np.minimum(edges, len(weights)), prepend=0)
    parents = np.repeat(np.arange(len(weights)), np.maximum(offspring - 1, 0))
    particles = epidemic.count.reshape(len(weights), ROWS, -1)
    particles[offspring == 0] = particles[parents]
