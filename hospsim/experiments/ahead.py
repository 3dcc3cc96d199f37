"""Runs that are done before their turn, because they begin as an earlier scenario's do."""

import threading
import time
from collections.abc import Iterable, Sequence
from concurrent.futures import Future
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from ..models.registry import Batching
from .progress import Advance

MOST_TOGETHER = 8  # scenarios
_BYTES_HELD = 200 << 20


class Wanted(NamedTuple):
    run: int
    replicate: int
    model: Batching
    followers: dict[int, Batching]  # later runs that may begin alike, by how much later they come


def wanted_of(models: Iterable[Any], spacing: int, first_run: int, replicates: range) -> list[Wanted]:
    """Replicates of the first model. The runs of each next model come `spacing` later."""
    own, *later = islice(models, MOST_TOGETHER)
    followers = {spacing * place: each for place, each in enumerate(later, 1) if each.may_begin_as(own)}
    return [Wanted(run, replicate, own, followers) for run, replicate in enumerate(replicates, first_run)]


class _Group(NamedTuple):
    replicate: int
    models: list[Batching]
    outcomes: list[Future[Any]]


class Ahead:
    """Their outcomes wait here, since tables are written one scenario after another. Threads share it."""

    def __init__(self, runs: int, shares: bool) -> None:
        """Nothing is done early unless it `shares`. A cluster's worker does not: it gets only some runs."""
        self._begun, self._lock = np.zeros(runs, bool), threading.Lock()
        self._room = _BYTES_HELD if shares else 0
        self._held: dict[int, tuple[Future[Any], int]] = {}  # with its bytes
        self.seconds_each = 0.0  # of the latest runs that were simulated, and not just taken from here

    def outcomes(self, seed: int, wanted: Sequence[Wanted]) -> list[Any]:
        """It waits for another thread only once it has done all that it took on."""
        groups, started = list[_Group](), time.perf_counter()
        with self._lock:
            outcomes = [self._take(each) or self._take_on(each, groups) for each in wanted]
        try:
            found = wanted[0].model.outcomes(seed, [(group.models, group.replicate) for group in groups])
            for group, results in zip(groups, found, strict=True):
                for outcome, result in zip(group.outcomes, results, strict=True):
                    outcome.set_result(result)
        except BaseException as error:
            for outcome in (each for group in groups for each in group.outcomes if not each.done()):
                outcome.set_exception(error)
            raise
        if groups:
            self.seconds_each = (time.perf_counter() - started) / len(groups)
        return [outcome.result() for outcome in outcomes]

    def _take(self, wanted: Wanted) -> Future[Any] | None:
        outcome, size = self._held.pop(wanted.run, (None, 0))
        self._room += size
        return outcome

    def _take_on(self, wanted: Wanted, groups: list[_Group]) -> Future[Any]:
        """With those of its followers that nobody has begun, while there is room for their outcomes."""
        groups.append(group := _Group(wanted.replicate, [wanted.model], [Future()]))
        self._begun[wanted.run] = True
        for later, model in wanted.followers.items():
            if not self._begun[run := wanted.run + later] and model.outcome_bytes <= self._room:
                group.models.append(model)
                group.outcomes.append(Future())
                self._begun[run], self._held[run] = True, (group.outcomes[-1], model.outcome_bytes)
                self._room -= model.outcome_bytes
        return group.outcomes[0]

    def counting(self, advance: Advance) -> Advance:
        """Progress that counts a run when it is done, and not when its turn comes."""
        early = 0

        def count(delivered: int) -> None:
            nonlocal early
            with self._lock:
                waiting = sum(outcome.done() for outcome, _ in self._held.values())
            more = max(delivered + waiting - early, 0)
            early += more - delivered
            if more:
                advance(more)

        return count
