"""Whether particle MCMC can mix: how much the filter's estimate of the log likelihood varies."""

import math
import time
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...experiments.executors import in_order
from ..workspace import Workspace
from .chains import rng_for
from .posterior import Posterior

_FILTERS = 16
_BEST, _TOLERABLE = 1.5, 2.0  # standard deviations; chains mix best at 1 to 2 (Doucet et al. 2015)
_ROUGH = 5.0  # past it, the variance falls more slowly than in proportion to the particles


class FilterNoise(NamedTuple):
    particles: int
    deviation: float
    seconds: float  # of one filter, on one worker

    @property
    def tolerable(self) -> bool:
        return self.deviation <= _TOLERABLE

    @property
    def particles_needed(self) -> int:
        return max(math.ceil(self.particles * (self.deviation / _BEST) ** 2), 1)

    def sentences(self, filters: int, workers: int) -> str:
        hours = filters * self.seconds / workers / 3600
        found = (
            f"With {self.particles:,} particles the log likelihood has a standard deviation of "
            f"{self.deviation:,.1f}, and the chains take up to {_shown(hours)} hours on {workers} workers."
        )
        if self.tolerable:
            return f"{found} Chains can mix when it is under {_TOLERABLE:g}."
        needed = self.particles_needed
        return (
            f"{found} They will not mix unless it is under {_TOLERABLE:g}, which needs "
            f"{'at least' if self.deviation > _ROUGH else 'about'} {_shown(needed)} particles and "
            f"{_shown(hours * needed / self.particles)} hours. The default method needs no particles."
        )


def _shown(value: float) -> str:
    return f"{float(f'{value:.2g}'):,.10g}"


def _timed(shared: tuple[Posterior, NDArray[np.float64], int, int], number: int) -> tuple[float, float]:
    posterior, scores, particles, seed = shared
    start = time.perf_counter()
    estimate = posterior.filtered_log_likelihood(scores, particles, rng_for(seed, posterior, 0, 1, number))
    return estimate, time.perf_counter() - start


def filter_noise(
    posterior: Posterior, scores: NDArray[np.float64], particles: int, seed: int, work: Workspace
) -> FilterNoise:
    name = f"{posterior.name}-noise"
    if not (saved := work.load(name)):
        shared = (posterior, scores, particles, seed)
        saved = {"filters": np.array(list(in_order(work.runner.executor, _timed, shared, range(_FILTERS))))}
        work.save(name, saved)
    estimates, seconds = saved["filters"].T
    return FilterNoise(particles, float(estimates.std(ddof=1)), float(np.median(seconds)))
