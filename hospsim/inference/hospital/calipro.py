"""CaliPro (Joslyn et al. 2021), as Pople et al. 2022 apply it: sample, judge, narrow, and sample again."""

import math
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...experiments.designs import latin_hypercube
from ...scenario.design import Range
from ..parameters import parameter_table, with_ensemble
from ..request import Fit, Method, Request
from ..workspace import Workspace
from .criteria import Criteria, read_criteria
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
_COVERAGE = 0.95
_CONSTRAINED_WITHIN = 0.2  # of the range: a factor of 100 in the rates


def plan(request: Request) -> Method:
    request.refuse("calipro", "fit_from", "fit_to")
    priors = free_parameters(request, dict.fromkeys(RATES, _PRIOR))
    return partial(_calibrate, request, priors, read_criteria(request.criteria, request.scenario))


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
        values = criteria.values(trials.run(work, f"round-{number}", sets, len(rounds) * samples))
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
    return _fit(request, priors, criteria, pd.concat(rounds, ignore_index=True))


def _at(quantiles: _Array, shares: _Array) -> _Array:
    return np.interp(shares, np.linspace(0, 1, len(quantiles)), quantiles)


def _where_passing(values: _Array, passed: NDArray[np.bool_]) -> _Array:
    """The deciles of the sets that pass any criterion, each weighted by how rarely those are passed.

    Unweighted, the many sets that meet an easy criterion would hide the narrow band that meets a hard one.
    """
    rarity = np.where(passed, len(passed) / np.maximum(passed.sum(axis=0), 1), 1.0)
    weights = rarity.prod(axis=1) * passed.any(axis=1)
    weights += _KEPT_OPEN * weights.mean()
    order = np.argsort(values)
    below = (weights[order].cumsum() - weights[order] / 2) / weights.sum()
    return np.concatenate([[0], np.interp(np.arange(1, 10) / 10, below, values[order]), [1]])


def highest_density_range(values: _Array) -> _Array:
    """The shortest range that holds 95% of values in 0 to 1, widened so that a flat density is not cut."""
    ordered, inside = np.sort(values), math.ceil(_COVERAGE * len(values))
    lows, highs = ordered[: len(values) - inside + 1], ordered[inside - 1 :]
    shortest = np.argmin(highs - lows)
    margin = (highs - lows)[shortest] * (1 - _COVERAGE + 1 / len(values))
    return np.clip([lows[shortest] - margin, highs[shortest] + margin], 0, 1)


def _fit(request: Request, priors: dict[str, Range], criteria: Criteria, tried: pd.DataFrame) -> Fit:
    accepted = tried[tried["passes"]].drop(columns="passes").reset_index(drop=True)
    parameters = parameter_table(accepted, priors, _CONSTRAINED_WITHIN)
    rounds = int(tried["round"].max())
    notes = [f"{len(accepted):,} of {len(tried):,} sets, tried in {rounds} round(s), meet every criterion."]
    if accepted.empty:
        notes += _why_none(criteria, tried)
    elif len(accepted) < criteria.sets_wanted:
        notes.append(f"That is short of the {criteria.sets_wanted} wanted: raise --iterations or --samples.")
    if loose := [
        name for name, firm in zip(parameters["key"], parameters["constrained"], strict=True) if not firm
    ]:
        notes.append(
            f"The criteria leave these unconstrained, or at most bounded on one side: {', '.join(loose)}. "
            "Results that depend on them, such as the split of infections by route, are that uncertain."
        )
    fixed = replace(request.scenario, ensemble=None)
    scenario = with_ensemble(fixed, accepted[list(priors)]) if len(accepted) else None
    diagnostics = {"passed_by_round": tried.groupby("round")["passes"].sum().tolist()}
    return Fit("calipro", scenario, accepted, parameters, notes, diagnostics=diagnostics)


def _why_none(criteria: Criteria, tried: pd.DataFrame) -> list[str]:
    passed = criteria.passed(tried)
    never = [each for each in criteria.criteria if not passed[each.name].any()]
    if never:
        return [
            f"No set meets '{each.name}' ({each.low:g} to {each.high:g}): the values reached run from "
            f"{tried[each.name].min():.3g} to {tried[each.name].max():.3g}."
            for each in never
        ]
    best = passed[passed.sum(axis=1) == passed.sum(axis=1).max()]
    failing = ", ".join(f"'{name}' ({count:,})" for name, count in (~best).sum().items() if count)
    return [
        f"Each criterion is met by some set, but never all at once. The {len(best):,} best fail {failing}."
    ]
