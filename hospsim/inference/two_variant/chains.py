"""Markov chains that travel over an emulator, and accept or reject each journey by the true posterior.

That is a surrogate transition (Liu 2001), or delayed acceptance (Christen and Fox 2005), with Hamiltonian
trajectories. During the burn-in the emulator learns from every proposal. After it, nothing adapts.
"""

from dataclasses import dataclass
from typing import NamedTuple
from zlib import crc32

import numpy as np
from numpy.typing import NDArray

from ...kernels.fitting.trajectory import Emulator, Trajectory, leapfrog
from .emulator import Gauge, heights_of
from .posterior import Posterior

_Array = NDArray[np.float64]
_LONGEST_TIME, _MOST_STRIDES = 3.0, 300
_SMOOTH, _ACCEPTED = 0.85, 0.35  # the shares of trajectories that should pass the first test, and the second
_REFILTER_EVERY = 100


class Link(NamedTuple):
    scores: _Array
    log_posterior: float
    stride: float
    time: float  # the longest of a trajectory


@dataclass(frozen=True)
class Sampler:
    posterior: Posterior
    gauge: Gauge
    emulator: Emulator
    seed: int
    burn_in: int  # steps
    stage: int  # gives each burn-in, and the draws after it, random numbers of their own
    heat: float = 1  # divides the log posterior; with particles, only the emulator's
    particles: int | None = None  # None follows the means

    def extend(self, task: tuple[int, range, Link]) -> tuple[list[Link], list[_Array]]:
        """The links, and a lesson from each proposal: its scores, then its outputs."""
        chain, steps, link = task
        links: list[Link] = []
        lessons: list[_Array] = []
        for step in steps:
            rng = rng_for(self.seed, self.posterior, self.stage, chain, step)
            if self.particles and step < self.burn_in and step % _REFILTER_EVERY == 1:
                # One lucky estimate of the likelihood can hold a chain still.
                link = link._replace(log_posterior=self._log_posterior(link.scores, rng, lessons))
            link = self._move(link, step, rng, lessons)
            links.append(link)
        return links, lessons

    def _log_posterior(self, scores: _Array, rng: np.random.Generator, lessons: list[_Array]) -> float:
        if self.particles:
            fit = self.posterior.filtered_log_likelihood(scores, self.particles, rng)
            return float(np.nan_to_num(fit - scores @ scores / 2, nan=-np.inf))
        lessons.append(lesson_at((self.posterior, self.gauge), scores))
        return float(heights_of(scores, lessons[-1][len(scores) :]))

    def _travel(self, link: Link, rng: np.random.Generator) -> tuple[Trajectory, float]:
        """With the chance of passing the first test, which is of the trajectory's own error."""
        size = len(link.scores)
        momentum, stride = rng.normal(0, self.heat**0.5, size), link.stride * rng.uniform(0.3, 1.5)
        path = Trajectory(
            size,
            scores=link.scores.copy(),
            momentum=momentum.copy(),
            bend=np.zeros(self.emulator.linear.size),
        )
        leapfrog(self.emulator, path, stride, min(int(link.time * rng.random() / stride) + 1, _MOST_STRIDES))
        slowing = float(momentum @ momentum - path.momentum @ path.momentum) / 2
        return path, _chance((path.height - path.first_height + slowing) / self.heat)

    def _move(self, link: Link, step: int, rng: np.random.Generator, lessons: list[_Array]) -> Link:
        # A filter's noise rejects journeys of any length, so it is nothing to adapt to.
        rate = (step < self.burn_in and not self.particles) / np.sqrt(step + 10)
        path, chance = self._travel(link, rng)
        link = link._replace(stride=min(link.stride * np.exp(rate * (chance - _SMOOTH)), 1))
        if rng.random() >= chance:
            return link
        height = self._log_posterior(path.scores, rng, lessons)
        gain = (height - link.log_posterior) * (self.heat if self.particles else 1)
        chance = _chance((gain - path.height + path.first_height) / self.heat)
        link = link._replace(time=min(link.time * np.exp(rate * (chance - _ACCEPTED)), _LONGEST_TIME))
        return link._replace(scores=path.scores, log_posterior=height) if rng.random() < chance else link


def _chance(log_ratio: float) -> float:
    return 0.0 if np.isnan(log_ratio) else float(np.exp(min(log_ratio, 0)))


def rng_for(seed: int, posterior: Posterior, *place: int) -> np.random.Generator:
    return np.random.default_rng([seed, crc32(posterior.name.encode()), *place])


def lesson_at(shared: tuple[Posterior, Gauge], scores: _Array) -> _Array:
    posterior, gauge = shared
    return np.append(scores, gauge.outputs(posterior.mean_terms(scores)))
