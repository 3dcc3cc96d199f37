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
_FIRST_STRIDE, _FIRST_TIME = 0.05, 0.3
_FIRST_SPREAD = 0.7  # of the first lessons, in standard deviations at the mode
_FIRST_LESSONS_A_TERM, _LESSONS_A_TERM, _SPARE = 2, 6, 200
_HEAT = 1.6  # while the emulator learns, so that it knows the tails and chains do not stick there
_ROUNDS, _BLOCK = 8, 1000
_BLOCKS_A_TRY = (2, 4, 8, 32)
_MARGIN = 2  # chains that stopped as soon as they passed the test would often have passed it by luck


@dataclass(frozen=True)
class Chains:
    sampler: Sampler
    history: _Array  # by chain and step: the scores, then the rest of a Link
    lessons: _Array  # from which the emulator was learnt

    @property
    def steps(self) -> int:
        return self.history.shape[1]

    @property
    def draws(self) -> _Array:
        """Normal scores by chain, step and parameter."""
        return self.history[:, self.sampler.burn_in :, :-3]

    def anew(self, burn_in: int, particles: int | None = None) -> "Chains":
        """The next stage, from where the chains are now."""
        # A filter's posterior is wider than that of the means, so its proposals must be too.
        heat = 1 + self.draws.shape[2] ** -0.5 if particles else 1
        stage = self.sampler.stage + 1
        sampler = replace(self.sampler, stage=stage, burn_in=burn_in, heat=heat, particles=particles)
        return replace(self, sampler=sampler, history=self.history[:, -1:])

    def taught(self) -> "Chains":
        size, priors = len(self.sampler.posterior.priors), self.sampler.posterior.priors
        emulator = learn(priors, self.lessons[:, :size], self.lessons[:, size:])
        return replace(self, sampler=replace(self.sampler, emulator=emulator))

    def extended(self, end: int, work: Workspace, learning: bool = False) -> "Chains":
        ends = (Link(row[:-3], *row[-3:]) for row in self.history[:, -1])
        tasks = [(chain, range(self.steps, end), link) for chain, link in enumerate(ends)]
        with closing(in_order(work.runner.executor, Sampler.extend, self.sampler, tasks)) as results:
            links, lessons = zip(*results, strict=True)
        added = [[np.hstack(link) for link in own] for own in links]
        longer = replace(self, history=np.concatenate([self.history, added], axis=1))
        if learning:
            most = _LESSONS_A_TERM * term_count(self.draws.shape[2]) + _SPARE
            every = np.vstack([self.lessons, *(lesson for own in lessons for lesson in own)])
            longer = replace(longer, lessons=every[-most:]).taught()
        learnt = self.sampler.burn_in and not self.sampler.particles
        work.save(self._name, {"history": longer.history} | ({"lessons": longer.lessons} if learnt else {}))
        return longer

    def resumed(self, work: Workspace) -> "Chains":
        saved = work.load(self._name) or {}
        return replace(self, **saved).taught() if "lessons" in saved else replace(self, **saved)

    @property
    def _name(self) -> str:
        return f"{self.sampler.posterior.name}-stage-{self.sampler.stage}"


def usual_burn_in(posterior: Posterior) -> int:
    return term_count(len(posterior.priors)) + _SPARE


def begin(posterior: Posterior, mode: Tangent, seed: int, count: int, work: Workspace) -> Chains:
    """The first lessons lie around the mode. Each chain starts at another of the better tenth."""
    size, axes, gauge = len(mode.scores), np.linalg.inv(np.linalg.cholesky(mode.precision)), gauge_at(mode)
    shape = _FIRST_LESSONS_A_TERM * term_count(size) + _SPARE, size
    points = mode.scores + rng_for(seed, posterior, 0).normal(0, _FIRST_SPREAD, shape) @ axes
    lessons = np.array(list(in_order(work.runner.executor, lesson_at, (posterior, gauge), points)))
    outputs = lessons[:, size:]
    heights, emulator = heights_of(points, outputs), learn(posterior.priors, points, outputs)
    starts = np.argsort(-heights)[np.linspace(0, max(len(points) // 10, count), count, dtype=int)]
    history = [[np.hstack(Link(points[at], heights[at], _FIRST_STRIDE, _FIRST_TIME))] for at in starts]
    return Chains(Sampler(posterior, gauge, emulator, seed, burn_in=0, stage=0), np.array(history), lessons)


def burn_in(chains: Chains, steps: int, work: Workspace) -> Chains:
    """The emulator learns in every round but the last, which suits the steps to the one that will stay."""
    chains, ends = chains.anew(burn_in=steps).resumed(work), np.linspace(0, steps, _ROUNDS + 1, dtype=int)
    with work.runner.progress.track("Burn-in of each chain", steps, chains.steps) as advance:
        for end in np.unique(ends[ends > chains.steps]).tolist():
            done, sampler = chains.steps, replace(chains.sampler, heat=_HEAT if end < steps else 1)
            chains = replace(chains, sampler=sampler).extended(end, work, learning=end < steps)
            advance(end - done)
    return chains.anew(burn_in=0)


def sample(chains: Chains, steps: int, work: Workspace) -> _Array:
    chains, block = chains.resumed(work), 1 if chains.sampler.particles else _BLOCK
    with work.runner.progress.track("Steps of each chain", steps, chains.steps) as advance:
        while (done := chains.steps) < steps:
            chains = chains.extended(min(done + block, steps), work)
            advance(chains.steps - done)
    return chains.draws


def sample_until_converged(chains: Chains, work: Workspace) -> _Array:
    """Chains that are slow to converge have outrun the emulator. Their draws go, and it learns more."""
    steps = usual_burn_in(chains.sampler.posterior)
    block = min(_BLOCK, steps)
    for blocks in _BLOCKS_A_TRY:
        chains = burn_in(chains, steps, work).resumed(work)
        while chains.steps < blocks * block and not _enough(chains):
            chains = chains.extended(chains.steps // block * block + block, work)
            work.runner.progress.say(
                f"After {chains.steps:,} steps: R-hat at most {split_r_hat(chains.draws).max():.2f}, "
                f"effective size at least {effective_size(chains.draws).min():,.0f}"
            )
        if _enough(chains):
            break
    return chains.draws


def _enough(chains: Chains) -> bool:
    return chains.steps > 1 and converged(chains.draws, _MARGIN)
