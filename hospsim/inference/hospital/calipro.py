"""CaliPro (Joslyn et al. 2021), as Pople et al. 2022 apply it: sample, judge, narrow, and sample again."""

import math
from functools import partial

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.ndimage import uniform_filter1d

from ...experiments.designs import latin_hypercube
from ...scenario.design import Range
from ..request import Fit, Method, Request
from ..workspace import Workspace
from .accepted import fit_of
from .criteria import Criteria
from .trials import Trials, free_parameters, sets_at

_Array = NDArray[np.float64]

RATES = (
    "mixing.bay_rate_per_4h",
    "mixing.indirect_rate_per_4h",
    "mixing.staff_to_patient_per_visit",
    "mixing.patient_to_staff_per_visit",
    "mixing.staff_to_staff_per_contact",
)
_PRIOR = Range(low=1e-10, high=1, log=True)
_SAMPLES = 1000
_ROUNDS = 10
_ENOUGH_TO_NARROW = 20  # sets that pass every criterion
_KEPT_OPEN = 0.1  # the weight that stays on the last distribution, until then
_NEIGHBOURS = 5  # on each side share a set's weight, so that the search cannot close on one lucky run
_COVERAGE = 0.95
_CONSTRAINED_WITHIN = 0.2  # of the range: a factor of 100 in the rates


def plan(request: Request, criteria: Criteria) -> Method:
    priors = criteria.priors(request) or free_parameters(request, dict.fromkeys(RATES, _PRIOR))
    return partial(_calibrate, request, priors, criteria)


def _calibrate(request: Request, priors: dict[str, Range], criteria: Criteria, work: Workspace) -> Fit:
    trials = Trials(request.scenario, request.seed, criteria.measures)
    samples = request.samples or _SAMPLES
    # Each parameter's distribution is a row of evenly spaced quantiles, as parts of its first range.
    quantiles = [np.array([0.0, 1.0])] * len(priors)
    rounds: list[pd.DataFrame] = []
    accepted = np.empty((0, len(priors)))
    for number in range(1, (request.iterations or _ROUNDS) + 1):
        cube = latin_hypercube(len(priors), samples, np.random.default_rng([request.seed, number]))
        points = np.column_stack([_at(row, shares) for row, shares in zip(quantiles, cube.T, strict=True)])
        sets = sets_at(priors, points)
        values = criteria.values(
            trials.run(work, f"round-{number}", sets, len(rounds) * samples), request.scenario
        )
        passed = criteria.passed(values).to_numpy()
        rounds.append(
            pd.concat([sets, values], axis=1).assign(round=number, passes=np.array(passed.all(axis=1)))
        )
        accepted = np.vstack([accepted, points[passed.all(axis=1)]])
        work.runner.progress.say(f"Round {number}: {rounds[-1]['passes'].sum():,} sets pass every criterion")
        if len(accepted) >= criteria.sets_wanted or not passed.any():
            break
        if len(accepted) >= _ENOUGH_TO_NARROW:
            quantiles = [highest_density_range(column) for column in accepted.T]
        else:
            quantiles = [_where_passing(column, passed) for column in points.T]
    return fit_of(
        "calipro", request, priors, criteria, pd.concat(rounds, ignore_index=True), _CONSTRAINED_WITHIN
    )


def _at(quantiles: _Array, shares: _Array) -> _Array:
    return np.interp(shares, np.linspace(0, 1, len(quantiles)), quantiles)


def _where_passing(values: _Array, passed: NDArray[np.bool_]) -> _Array:
    """The deciles of the sets that pass any criterion, each weighted by how rarely those are passed.

    Unweighted, the many sets that meet an easy criterion would hide the narrow band that meets a hard one.
    """
    rarity = np.where(passed, len(passed) / np.maximum(passed.sum(axis=0), 1), 1.0)
    weights = rarity.prod(axis=1) * passed.any(axis=1)
    order = np.argsort(values)
    weights = uniform_filter1d(weights[order], 2 * _NEIGHBOURS + 1) + _KEPT_OPEN * weights.mean()
    below = (weights.cumsum() - weights / 2) / weights.sum()
    return np.concatenate([[0], np.interp(np.arange(1, 10) / 10, below, values[order]), [1]])


def highest_density_range(values: _Array) -> _Array:
    """The shortest range that holds 95% of values in 0 to 1, widened so that a flat density is not cut."""
    ordered, inside = np.sort(values), math.ceil(_COVERAGE * len(values))
    lows, highs = ordered[: len(values) - inside + 1], ordered[inside - 1 :]
    shortest = np.argmin(highs - lows)
    margin = (highs - lows)[shortest] * (1 - _COVERAGE + 1 / len(values))
    return np.clip([lows[shortest] - margin, highs[shortest] + margin], 0, 1)
