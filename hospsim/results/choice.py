"""Choosing among packages of policies that ran on the same replicates."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..errors import InputError
from .pricing import POLICY_COST
from .summaries import INTERVAL, with_totals
from .uncertainty import FEWEST_REPLICATES

_Array = NDArray[np.float64]
_Flags = NDArray[np.bool_]
_RESAMPLES = 4000
_ROUNDING = 1e-9


class Scores(NamedTuple):
    """By package and replicate, each less the baseline's, which is the first row. Lower is better."""

    outcome: _Array
    cost: _Array

    @property
    def replicates(self) -> int:
        return self.outcome.shape[1]


class Choice(NamedTuple):
    """Rows of the scores."""

    best: int
    leader: int  # has the lowest mean within the budget
    tied: _Flags  # within the budget, and not to be told from the leader
    rival: int | None  # has the lowest mean of the others within the budget


def by_replicate(runs: pd.DataFrame, names: Sequence[str], column: str) -> _Array:
    """Less the first scenario's, and missing where a replicate was not run."""
    values = runs.pivot(index="scenario", columns="replicate", values=column).loc[list(names)].to_numpy(float)
    return values - values[0]


def scores_of(runs: pd.DataFrame, names: Sequence[str], column: str) -> Scores:
    runs = with_totals(runs)
    if runs[column].isna().any():
        raise InputError(f"{column} has no value in some runs, so it cannot be minimised. Choose a count.")
    return Scores(by_replicate(runs, names, column), by_replicate(runs, names, POLICY_COST))


def threshold(replicates: int, sureness: float = INTERVAL[1]) -> float:
    from scipy.special import stdtrit

    return float(stdtrit(replicates - 1, sureness))


def excess(values: _Array) -> _Array:
    """By how many standard errors of the paired difference each row's mean exceeds each other's."""
    mean, together = values.mean(axis=1), np.atleast_2d(np.cov(values)) / values.shape[1]
    variance = together.diagonal()[:, None] + together.diagonal() - 2 * together
    return (mean[:, None] - mean) / np.sqrt(np.maximum(variance, _ROUNDING**2))


def affordable(cost: _Array, budget: float | None) -> _Flags:
    return cost <= (np.inf if budget is None else budget * (1 + _ROUNDING) + _ROUNDING)


def choose(scores: Scores, sizes: Sequence[int], budget: float | None) -> Choice:
    """Of the packages that cannot be told from the leader, the cheapest, and then the simplest."""
    outcome, cost = scores.outcome.mean(axis=1), scores.cost.mean(axis=1)
    within, clearly = affordable(cost, budget), threshold(scores.replicates)
    ranked = [int(row) for row in np.lexsort((sizes, cost, outcome)) if within[row]]
    tied = within & (excess(scores.outcome)[:, ranked[0]] <= clearly)
    as_cheap = tied & (excess(scores.cost)[:, np.where(tied, cost, np.inf).argmin()] <= clearly)
    best = min((row for row in ranked if as_cheap[row]), key=lambda row: sizes[row])
    others = [row for row in ranked if (scores.outcome[row] != scores.outcome[best]).any()]
    return Choice(best, ranked[0], tied, others[0] if others else None)


def on_frontier(scores: Scores, sizes: Sequence[int]) -> _Flags:
    """Better, on average, than everything that costs no more."""
    outcome = scores.outcome.mean(axis=1)
    order = np.lexsort((sizes, outcome, scores.cost.mean(axis=1)))
    found = np.zeros(len(order), bool)
    found[order] = outcome[order] < np.minimum.accumulate(np.append(np.inf, outcome[order]))[:-1]
    return found


def chances(scores: Scores, best: int, budget: float | None, sets: int, seed: int) -> _Array:
    """How often each has the lowest mean within the budget, when the replicates are resampled.

    Those of one parameter set go together, if there are sets enough. An exact tie goes to `best`.
    """
    groups = np.arange(scores.replicates) % (sets if sets >= FEWEST_REPLICATES else scores.replicates)
    count = groups.max() + 1
    weights = np.random.default_rng(seed).multinomial(count, np.full(count, 1 / count), _RESAMPLES)[:, groups]
    shares = weights / weights.sum(axis=1, keepdims=True)
    outcome = shares @ (scores.outcome - scores.outcome[best]).T
    outcome[:, best] -= _ROUNDING
    winners = np.where(affordable(shares @ scores.cost.T, budget), outcome, np.inf).argmin(axis=1)
    return np.bincount(winners, minlength=len(scores.cost)) / _RESAMPLES
