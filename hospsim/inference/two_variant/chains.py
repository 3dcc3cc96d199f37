"""Markov chains whose proposals leave a standard normal invariant.

These are preconditioned Crank-Nicolson proposals (Cotter et al. 2013). Their steps need not shrink with the
number of parameters, as a random walk's must, but only with the posterior's departure from normal.
"""

from contextlib import closing
from dataclasses import dataclass
from typing import NamedTuple
from zlib import crc32

import numpy as np
from numpy.typing import NDArray

from ...experiments.executors import in_order
from ..workspace import Workspace
from .posterior import Posterior
from .valley import Valley

_Array = NDArray[np.float64]
_FIRST_STRIDE = 0.2
_ACCEPTANCE = 0.25
_REFILTER_EVERY = 100


class Link(NamedTuple):
    position: _Array  # standard normal, were the approximation exact
    log_weight: float  # the posterior over the approximation
    stride: float


@dataclass(frozen=True)
class Sampler:
    posterior: Posterior
    valley: Valley
    seed: int
    iterations: int
    particles: int | None  # None follows the means

    @property
    def burn_in(self) -> int:
        return self.iterations // 3

    def _log_weight(self, position: _Array, rng: np.random.Generator) -> float:
        scores = self.valley.scores(position)
        if self.particles:
            fit = self.posterior.filtered_log_likelihood(scores, self.particles, rng)
        else:
            fit = self.posterior.mean_terms(scores).log_density.sum()
        return float(np.nan_to_num(fit - scores @ scores / 2 + position @ position / 2, nan=-np.inf))

    def extend(self, task: tuple[int, range, Link | None]) -> list[Link]:
        chain, steps, link = task
        links = []
        for step in steps:
            rng = np.random.default_rng([self.seed, crc32(self.posterior.name.encode()), chain, step])
            if link is None:
                position = rng.normal(size=len(self.valley.mode)) / 2
                link = Link(position, self._log_weight(position, rng), _FIRST_STRIDE)
            elif self.particles and step < self.burn_in and step % _REFILTER_EVERY == 0:
                # One lucky estimate of the likelihood can hold a chain still.
                link = link._replace(log_weight=self._log_weight(link.position, rng))
            link = self._move(link, step, rng)
            links.append(link)
        return links

    def _move(self, link: Link, step: int, rng: np.random.Generator) -> Link:
        proposal = np.sqrt(1 - link.stride**2) * link.position + link.stride * rng.normal(
            size=len(self.valley.mode)
        )
        log_weight = self._log_weight(proposal, rng)
        chance, stride = np.exp(min(log_weight - link.log_weight, 0)), link.stride
        if step < self.burn_in and not self.particles:  # a filter's noise rejects steps of any size
            stride = min(stride * np.exp((chance - _ACCEPTANCE) / np.sqrt(step + 10)), 1)
        return Link(proposal, log_weight, stride) if rng.random() < chance else link._replace(stride=stride)


def sample(sampler: Sampler, chains: int, work: Workspace) -> _Array:
    """Normal scores after the burn-in, by chain, step and parameter."""
    name, block = f"{sampler.posterior.name}-chains", 1 if sampler.particles else 100
    empty = np.empty((chains, 0, len(sampler.valley.mode) + 2))
    history = (work.load(name) or {"history": empty})["history"]
    with work.runner.progress.track("Steps of each chain", sampler.iterations, history.shape[1]) as advance:
        for first in range(history.shape[1], sampler.iterations, block):
            steps = range(first, min(first + block, sampler.iterations))
            ends = [Link(row[-1, :-2], *row[-1, -2:]) if first else None for row in history]
            tasks = [(chain, steps, link) for chain, link in enumerate(ends)]
            with closing(in_order(work.runner.executor, Sampler.extend, sampler, tasks)) as results:
                added = [[np.hstack(link) for link in links] for links in results]
            history = np.concatenate([history, added], axis=1)
            work.save(name, {"history": history})
            advance(len(steps))
    return np.array(
        [[sampler.valley.scores(row[:-2]) for row in chain[sampler.burn_in :]] for chain in history]
    )
