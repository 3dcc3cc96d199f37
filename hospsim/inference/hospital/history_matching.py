"""History matching: draw from the priors, pass over what a cheap stand-in rules out, and run the rest.

The sets that meet every criterion are a sample of the priors, which stay wide where nothing informs them.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...errors import InputError
from ...experiments.designs import latin_hypercube
from ...scenario.design import Range
from ..request import Fit, Method, Request
from ..workspace import Workspace
from .accepted import fit_of
from .criteria import Criteria
from .trials import Trials, sets_at

METHOD = "history-matching"
_Array = NDArray[np.float64]
_SAMPLES = 400
_ROUNDS = 10
_RULED_OUT = 2.5  # errors of the stand-in outside the criteria
_BATCH, _MOST_BATCHES = 50_000, 60  # of draws from the priors


def plan(request: Request, criteria: Criteria) -> Method:
    priors = criteria.priors(request)
    if not priors:
        raise InputError("Every key that the criteria would fit has been fixed. Name others with --vary.")
    return partial(_calibrate, request, priors, criteria)


def _terms(points: _Array, curved: bool) -> _Array:
    centred = points - 0.5
    rows, columns = np.triu_indices(points.shape[1] * curved)
    return np.column_stack([np.ones(len(points)), centred, centred[:, rows] * centred[:, columns]])


@dataclass(frozen=True)
class _StandIn:
    """A regression of each outcome on the parameters: quadratic, if there are runs enough."""

    curved: bool
    coefficients: _Array
    errors: _Array
    limits: _Array

    def implausibility(self, points: _Array) -> _Array:
        expected = _terms(points, self.curved) @ self.coefficients
        outside = np.maximum(np.maximum(self.limits[0] - expected, expected - self.limits[1]), 0)
        return np.linalg.norm(outside / self.errors, axis=1)


def _stand_in(points: _Array, values: _Array, criteria: Criteria) -> _StandIn:
    limits = np.array([(each.low, each.high) for each in criteria.criteria]).T
    unit = np.maximum(np.abs(limits).max(axis=0), 1e-12) / 10
    outcomes = np.arcsinh(np.nan_to_num(values) / unit)  # like a logarithm, but it takes zero
    curved = len(points) >= 1.5 * _terms(points[:1], True).size
    terms = _terms(points, curved)
    coefficients = np.linalg.lstsq(terms, outcomes)[0]
    squares = ((outcomes - terms @ coefficients) ** 2).sum(axis=0)
    errors = np.sqrt(squares / max(len(points) - terms.shape[1], 1))
    return _StandIn(curved, coefficients, np.maximum(errors, 1e-9), np.arcsinh(limits / unit))


def _plausible(stand_ins: list[_StandIn], shape: tuple[int, int], rng: np.random.Generator) -> _Array:
    """Each stand-in is trusted only where the earlier ones left off. If too few pass, the closest do."""
    samples, dimensions = shape
    points, scores = np.empty((0, dimensions)), np.empty(0)
    for _ in range(_MOST_BATCHES):
        drawn = rng.random((_BATCH, dimensions))
        found = np.max([each.implausibility(drawn) for each in stand_ins], axis=0, initial=_RULED_OUT)
        points, scores = np.vstack([points, drawn]), np.concatenate([scores, found])
        best = np.argsort(scores, kind="stable")[:samples]
        points, scores = points[best], scores[best]
        if len(best) == samples and scores[-1] <= _RULED_OUT:
            break
    return points


def _calibrate(request: Request, priors: dict[str, Range], criteria: Criteria, work: Workspace) -> Fit:
    trials, samples = Trials(request.scenario, request.seed, criteria.measures), request.samples or _SAMPLES
    stand_ins: list[_StandIn] = []
    rounds: list[pd.DataFrame] = []
    for number in range(1, (request.iterations or _ROUNDS) + 1):
        rng = np.random.default_rng([request.seed, number])
        shape = (samples, len(priors))
        points = _plausible(stand_ins, shape, rng) if rounds else latin_hypercube(len(priors), samples, rng)
        sets = sets_at(priors, points)
        summary = trials.run(work, f"round-{number}", sets, len(rounds) * samples)
        values = criteria.values(summary, request.scenario)
        passes = criteria.passed(values).all(axis=1)
        rounds.append(pd.concat([sets, values], axis=1).assign(round=number, passes=passes))
        work.runner.progress.say(f"Round {number}: {passes.sum():,} sets pass every criterion")
        if sum(each["passes"].sum() for each in rounds) >= criteria.sets_wanted:
            break
        stand_ins.append(_stand_in(points, values.to_numpy(), criteria))
    return fit_of(METHOD, request, priors, criteria, pd.concat(rounds, ignore_index=True))
