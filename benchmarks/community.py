"""The community models: particle-days, and whole runs."""

from collections.abc import Iterator

import numpy as np

import hospsim
from hospsim.kernels.random import replicate_key
from hospsim.models.two_variant.epidemic import advance, new_epidemic
from hospsim.scenario.scenario import member

from .timing import Job, replicates, take_turns


def _days(region: str, stochastic: bool, particles: int) -> Job:
    settings = member(hospsim.load("two-variant"), 0)

    def job() -> int:
        key = replicate_key(1, 0) if stochastic else None
        advance(new_epidemic(settings, region, np.ones(settings.days), key, particles), 0, settings.days)
        return particles * settings.days

    return job


def lines() -> Iterator[str]:
    days = {"stochastic": _days("midlands", True, 8), "mean-value": _days("midlands", False, 8)}
    for name, taken in take_turns(days, 5).items():
        yield f"two-variant, Midlands, {name}: {1000 / taken:,.0f} particle-days a core-second"
    whole = {"two-variant, England": replicates("two-variant", 2), "bristol": replicates("bristol", 100)}
    for name, taken in take_turns(whole, 5).items():
        yield f"{name}: {taken:.1f} ms a replicate"
