"""CaliPro (Joslyn et al. 2021), as Pople et al. 2022 apply it: sample, judge, narrow, and sample again."""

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
_ENOUGH_TO_NARROW = 10  # sets
_COVERAGE = 0.95
_CONSTRAINED_WITHIN = 0.2  # of the range: a factor of 100 in the rates


def plan(request: Request) -> Method:
    request.refuse("calipro", "fit_from", "fit_to")
    priors = free_parameters(request, dict.fromkeys(RATES, _PRIOR))
    return partial(_calibrate, request, priors, read_criteria(request.criteria, request.scenario))


def _calibrate(request: Request, priors: dict[str, Range], criteria: Criteria, work: Workspace) -> Fit:
    trials = Trials(request.scenario, request.seed, criteria.measures)
    samples = request.samples or _SAMPLES
    box = np.tile([0.0, 1.0], (len(priors), 1))  # each parameter's present range, as a part of its first
    rounds: list[pd.DataFrame] = []
    for number in range(1, (request.iterations or _ROUNDS) + 1):
        points = latin_hypercube(len(priors), samples, np.random.default_rng([request.seed, number]))
        sets = sets_at(priors, box[:, 0] + points * np.ptp(box, axis=1))
        values = criteria.values(trials.run(work, f"round-{number}", sets, len(rounds) * samples))
        passed = criteria.passed(values)
        rounds.append(pd.concat([sets, values], axis=1).assign(round=number, passes=passed.all(axis=1)))
        accepted = sum(each["passes"].sum() for each in rounds)
        work.runner.progress.say(f"Round {number}: {rounds[-1]['passes'].sum():,} sets pass every criterion")
        if accepted >= criteria.sets_wanted or not passed.any(axis=None):
            break
        weights = narrowing_weights(passed.to_numpy())
        parts = np.array([highest_density_range(column, weights) for column in points.T])
        box = box[:, :1] + parts * np.ptp(box, axis=1, keepdims=True)
    return _fit(request, priors, criteria, pd.concat(rounds, ignore_index=True))


def narrowing_weights(passed: NDArray[np.bool_]) -> NDArray[np.float64]:
    """Sets that pass any criterion count, each criterion's together equally; later, only those passing all.

    Unweighted, the many sets that meet an easy criterion would pull the ranges away from a hard one.
    """
    if passed.all(axis=1).sum() >= _ENOUGH_TO_NARROW:
        return passed.all(axis=1).astype(float)
    rarity = np.where(passed, len(passed) / np.maximum(passed.sum(axis=0), 1), 1.0)
    return rarity.prod(axis=1) * passed.any(axis=1)


def highest_density_range(values: NDArray[np.float64], weights: NDArray[np.float64]) -> tuple[float, float]:
    """The ends of the densest 95% of weighted values in 0 to 1. A flat density is not cut."""
    from scipy.ndimage import gaussian_filter1d

    bins = 200
    mean = np.average(values, weights=weights)
    spread = np.sqrt(np.average((values - mean) ** 2, weights=weights))
    effective = weights.sum() ** 2 / (weights**2).sum()
    width = max(spread * effective**-0.2, 0.5 / effective, 1 / bins)  # Scott's rule, and wide for few sets
    counts, _ = np.histogram(values, bins, range=(0, 1), weights=weights)
    density = gaussian_filter1d(counts, width * bins, mode="reflect")
    falling = np.sort(density)[::-1]
    level = falling[np.searchsorted(falling.cumsum(), _COVERAGE * falling.sum())]
    kept = np.flatnonzero(density >= min(level, density.max() / 4))
    return kept[0] / bins, (kept[-1] + 1) / bins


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
