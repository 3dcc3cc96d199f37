"""Which packages earn more replicates.

After each round the clear losers go. If too many are left for the next, the places are shared between the
rivals for the best within the budget and the largest steps of the frontier.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations, pairwise

import numpy as np
from numpy.typing import NDArray

from ...results.choice import Scores, affordable, excess, threshold
from .packages import Package

_Array = NDArray[np.float64]
_FIRST_ROUNDS = (8, 24, 50)  # replicates by the end of each; after these they double
_RUNS_PER_PACKAGE, _RUNS_PER_FINAL_REPLICATE = 5, 7  # the larger sets the runs of a round
_FEWEST_PLACES = 16
_SURE = 0.999
_OWN_EFFECT = 2.5  # standard errors


def round_ends(replicates: int) -> list[int]:
    ends = list(_FIRST_ROUNDS)
    while ends[-1] < replicates:
        ends.append(2 * ends[-1])
    return [*(end for end in ends if end < replicates), replicates]


def race(
    packages: Sequence[Package],
    replicates: int,
    budget: float | None,
    run: Callable[[list[Package], range], Scores],
) -> list[Package]:
    """The packages that stay to the end. The first is the baseline; `run` gives the scores of a round."""
    ends = round_ends(replicates)
    runs = max(_RUNS_PER_PACKAGE * len(packages), _RUNS_PER_FINAL_REPLICATE * replicates)
    alive = list(packages)
    scores = run(alive, range(ends[0]))
    for start, end in pairwise(ends):
        kept = survivors(alive, scores, budget, max(runs // (end - start), _FEWEST_PLACES))
        alive = [alive[row] for row in kept]
        more = run(alive, range(start, end))
        scores = Scores(*(np.hstack([old[kept], new]) for old, new in zip(scores, more, strict=True)))
    return alive


def survivors(packages: Sequence[Package], scores: Scores, budget: float | None, places: int) -> list[int]:
    left = np.flatnonzero(~_clear_losers(scores, budget))
    if len(left) <= places:
        return left.tolist()
    pooled = Scores(_pooled(packages, scores.outcome)[left], scores.cost[left])
    ranked = dict.fromkeys(_by_promise([packages[row] for row in left.tolist()], pooled, budget))
    twins = _twins(Scores(scores.outcome[left], scores.cost[left]))
    return sorted(left[sorted(ranked, key=lambda row: twins[row])[:places]].tolist())


def _over_budget(scores: Scores, budget: float | None) -> _Array:
    """In standard errors, and below zero for what is within it."""
    if budget is None:
        return np.full(len(scores.cost), -np.inf)
    error = scores.cost.std(axis=1, ddof=1) / scores.replicates**0.5
    gap = np.abs(scores.cost.mean(axis=1) - budget) / np.maximum(error, 1e-9)
    return np.where(affordable(scores.cost.mean(axis=1), budget), -gap, gap)


def _clear_losers(scores: Scores, budget: float | None) -> NDArray[np.bool_]:
    """Clearly worse than another that costs no more. The baseline stays, as the measure of the rest."""
    sure, dearer = threshold(scores.replicates, _SURE), excess(scores.cost)
    no_cheaper = (dearer > sure) | ((dearer >= 0) & (_over_budget(scores, budget) <= -sure))
    lost = ((excess(scores.outcome) > sure) & no_cheaper).any(axis=1)
    return lost & (np.arange(len(dearer)) > 0)


def _twins(scores: Scores) -> NDArray[np.bool_]:
    """Those that match a smaller package in every run, and save nothing on it."""
    group = np.unique(scores.outcome, axis=0, return_inverse=True)[1].ravel()
    cost = scores.cost.mean(axis=1)
    return np.tril((group[:, None] == group) & (cost[:, None] >= cost), -1).any(axis=1)


def _pooled(packages: Sequence[Package], outcome: _Array) -> _Array:
    """Packages share policies, so each is judged with the luck of all of them averaged.

    Each replicate is fitted by the policies' own effects and those of pairs. A package keeps what that leaves
    unexplained only so far as it stands out from luck.
    """
    places = sorted({place for package in packages for place in package})
    terms = [set(term) for size in range(3) for term in combinations(places, size)]
    design = np.array([[term <= set(package) for term in terms] for package in packages], float)
    rest = outcome - design @ np.linalg.lstsq(design, outcome, rcond=None)[0]
    noise = _OWN_EFFECT**2 * rest.var(axis=1, ddof=1) / outcome.shape[1]
    luck = np.minimum(noise / np.maximum(rest.mean(axis=1) ** 2, 1e-18), 1)
    return (outcome - luck[:, None] * rest).round(6)  # so that rounding error does not break ties


def _by_promise(packages: Sequence[Package], scores: Scores, budget: float | None) -> Iterator[int]:
    """Every row, some more than once, beginning with those that the answer needs most."""
    outcome, cost = scores.outcome.mean(axis=1), scores.cost.mean(axis=1)
    leader = int(np.where(affordable(cost, budget), outcome, np.inf).argmin())
    behind = excess(scores.outcome)[:, leader]
    yield from (0, leader, int(outcome.argmin()))
    # These show whether each of the leader's policies earns its place.
    for row, package in enumerate(packages):
        one_fewer = len(package) + 1 == len(packages[leader]) and set(package) < set(packages[leader])
        if one_fewer and behind[row] < threshold(scores.replicates, _SURE):
            yield row
    rivals = np.maximum(behind, _over_budget(scores, budget)).argsort(kind="stable")
    by_cost = cost.argsort(kind="stable")
    cheaper_best = np.minimum.accumulate(np.append(np.inf, outcome[by_cost]))[:-1]
    steps = by_cost[(outcome[by_cost] - cheaper_best).argsort(kind="stable")]
    yield from np.column_stack([steps, rivals]).ravel().tolist()
