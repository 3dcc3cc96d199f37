"""A region's chains, from the mode to their last draw. Each block of steps is saved, so they can resume."""

from contextlib import closing
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from ...experiments.executors import in_order
from ..diagnostics import converged, effective_size, split_r_hat
from ..workspace import Workspace
from .chains import Link, Sampler, lesson_at, rng_for
from .emulator import gauge_at, heights_of, learn, term_count
from .posterior import Posterior
from .tangent import Tangent

_Array = NDArray[np.float64]
_MOST_STEPS = 40_000
_FIRST_STRIDE, _FIRST_TIME = 0.05, 0.3
_FIRST_SPREAD = 0.7  # of the first lessons, in standard deviations at the mode
_FIRST_LESSONS_A_TERM, _LESSONS_A_TERM, _SPARE = 2, 6, 200
_ROUNDS, _BLOCK = 8, 1000
_MARGIN = 2  # chains that stopped as soon as they passed the test would often have passed it by luck


@dataclass(frozen=True)
class Chains:
    sampler: Sampler
    history: _Array  # by chain and step: the scores, then the rest of a Link

    @property
    def steps(self) -> int:
        return self.history.shape[1]

    @property
    def ends(self) -> list[Link]:
        return [Link(row[:-3], *row[-3:]) for row in self.history[:, -1]]

    @property
    def draws(self) -> _Array:
        """Normal scores by chain, step and parameter."""
        return self.history[:, self.sampler.burn_in :, :-3]

    def extended(self, end: int, work: Workspace) -> tuple["Chains", list[_Array]]:
        tasks = [(chain, range(self.steps, end), link) for chain, link in enumerate(self.ends)]
        with closing(in_order(work.runner.executor, Sampler.extend, self.sampler, tasks)) as results:
            links, lessons = zip(*results, strict=True)
        added = [[np.hstack(link) for link in own] for own in links]
        history = np.concatenate([self.history, added], axis=1)
        return replace(self, history=history), [lesson for own in lessons for lesson in own]


def usual_burn_in(posterior: Posterior) -> int:
    return term_count(len(posterior.priors)) + _SPARE


def burn_in(
    posterior: Posterior, mode: Tangent, seed: int, count: int, steps: int, work: Workspace
) -> Chains:
    """The emulator is fitted anew in each round. Only the chains' ends are given back."""
    name, size, gauge = f"{posterior.name}-burn-in", len(mode.scores), gauge_at(mode)
    state = work.load(name) or _first_lessons(posterior, mode, seed, count, work)
    history, lessons = state["history"], state["lessons"]
    ends = np.unique(np.linspace(0, steps, _ROUNDS + 1, dtype=int))[1:]
    with work.runner.progress.track("Burn-in of each chain", steps, history.shape[1]) as advance:
        for end in ends[ends >= history.shape[1]]:
            emulator = learn(posterior.priors, lessons[:, :size], lessons[:, size:])
            sampler = Sampler(posterior, gauge, emulator, seed, steps)
            if end == history.shape[1]:
                continue
            chains, more = Chains(sampler, history).extended(end, work)
            if end < steps:  # the last round suits the steps to the emulator that will stay
                lessons = np.vstack([lessons, *more])[-(_LESSONS_A_TERM * term_count(size) + _SPARE) :]
            advance(end - history.shape[1])
            work.save(name, {"history": (history := chains.history), "lessons": lessons})
    return Chains(replace(sampler, burn_in=0), history[:, -1:])


def _first_lessons(
    posterior: Posterior, mode: Tangent, seed: int, count: int, work: Workspace
) -> dict[str, _Array]:
    """Around the mode. Each chain starts at another of the better tenth."""
    size, axes = len(mode.scores), np.linalg.inv(np.linalg.cholesky(mode.precision))
    places = rng_for(seed, posterior, 0).normal(
        size=(_FIRST_LESSONS_A_TERM * term_count(size) + _SPARE, size)
    )
    points, shared = mode.scores + _FIRST_SPREAD * places @ axes, (posterior, gauge_at(mode))
    lessons = np.array(list(in_order(work.runner.executor, lesson_at, shared, points)))
    heights = heights_of(points, lessons[:, size:])
    starts = np.argsort(-heights)[np.linspace(0, max(len(points) // 10, count), count, dtype=int)]
    history = [[np.hstack(Link(points[at], heights[at], _FIRST_STRIDE, _FIRST_TIME))] for at in starts]
    return {"history": np.array(history), "lessons": lessons}


def sample(chains: Chains, steps: int, work: Workspace) -> _Array:
    chains, block = _resumed(chains, work), 1 if chains.sampler.particles else _BLOCK
    with work.runner.progress.track("Steps of each chain", steps, chains.steps) as advance:
        while (done := chains.steps) < steps:
            chains = _saved(chains, min(done + block, steps), work)
            advance(chains.steps - done)
    return chains.draws


def sample_until_converged(chains: Chains, work: Workspace) -> _Array:
    chains, block = _resumed(chains, work), min(_BLOCK, usual_burn_in(chains.sampler.posterior))
    while chains.steps == 1 or (chains.steps < _MOST_STEPS and not converged(chains.draws, _MARGIN)):
        chains = _saved(chains, chains.steps // block * block + block, work)
        work.runner.progress.say(
            f"After {chains.steps:,} steps: R-hat at most {split_r_hat(chains.draws).max():.2f}, "
            f"effective size at least {effective_size(chains.draws).min():,.0f}"
        )
    return chains.draws


def _resumed(chains: Chains, work: Workspace) -> Chains:
    saved = work.load(f"{chains.sampler.posterior.name}-draws")
    return replace(chains, history=saved["history"]) if saved else chains


def _saved(chains: Chains, end: int, work: Workspace) -> Chains:
    longer = chains.extended(end, work)[0]
    work.save(f"{chains.sampler.posterior.name}-draws", {"history": longer.history})
    return longer
