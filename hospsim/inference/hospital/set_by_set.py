"""Fitting the rates of each set of an ensemble, given the values that the set assumes.

Each criterion names the keys that raise it. Each set aims at its own draw from the criterion's range,
and its keys are scaled toward that in shrinking steps (Robbins and Monro 1951). No set is rejected, so the
assumed values keep their ranges, and pathogens that are fitted apart can be joined set by set.
"""

from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from ...errors import InputError
from ...results.manifest import Experiment
from ...results.summaries import with_totals
from ...scenario.design import Range
from ...scenario.drawing import drawing, fixing
from ...scenario.scenario import Scenario
from ...scenario.sources.ranges import SETS, draws
from ..parameters import parameter_table
from ..request import Fit, Method, Request
from ..workspace import Workspace
from .criteria import Criteria

METHOD = "set-by-set"
_ROUNDS = 16
_RUNS_PER_SET = 6  # in each round
_FIRST_GAIN, _LONGEST_STEP = 0.7, 0.7  # of the logarithm
_FULL_STEPS = 6  # rounds before the steps begin to shrink


def plan(request: Request, criteria: Criteria) -> Method:
    priors = criteria.priors(request)
    moved = {key for each in criteria.criteria for key in each.fits}
    if idle := [key for key in priors if key not in moved]:
        raise InputError(f"No criterion says that it fits {idle[0]}, so the {METHOD} method cannot move it.")
    if not priors:
        raise InputError("Every key that the criteria would fit has been fixed.")
    if fractional := [key for key, prior in priors.items() if prior.low <= 0 or prior.whole]:
        raise InputError(f"The {METHOD} method scales {fractional[0]}, so it must be a number above 0.")
    return partial(_calibrate, request, priors, criteria)


def _with_sets(scenario: Scenario, sets: pd.DataFrame) -> Scenario:
    pathogens = scenario.settings.pathogen_names
    ensemble = drawing(fixing(scenario.ensemble, sets, pathogens), sets.to_dict("list"), pathogens)  # type: ignore[arg-type]
    return replace(scenario.changed(sets.median().to_dict()), ensemble=ensemble)  # type: ignore[arg-type]


def _aims(request: Request, criteria: Criteria, sets: int) -> pd.DataFrame:
    owner = "+".join(request.scenario.settings.pathogen_names)
    aims = {
        each.name: np.resize(draws(f"{owner}: {each.name}", each.low, each.observed, each.high), sets)
        for each in criteria.criteria
        if each.fits and each.observed is not None
    }
    return pd.DataFrame(aims)


def _totals(
    request: Request, criteria: Criteria, sets: pd.DataFrame, work: Workspace, number: int
) -> list[pd.DataFrame]:
    """By set and criterion, over a round's runs: the value, and what it is divided by."""
    scenario, runs = _with_sets(request.scenario, sets), len(sets) * (request.samples or _RUNS_PER_SET)
    seed = int(np.random.default_rng([request.seed, number]).integers(1 << 31))
    experiment = Experiment("run", (scenario,), seed, runs, daily=False, measures=criteria.measures)
    summary = with_totals(work.sweep(f"round-{number}", experiment, f"Round {number}"))
    parts = {
        each.name: each.parts(summary, getattr(scenario.settings, "bed_count", 1))
        for each in criteria.criteria
    }
    sides = (pd.DataFrame({name: pair[side] for name, pair in parts.items()}) for side in (0, 1))
    return [side.groupby(summary["replicate"] % len(sets)).sum() for side in sides]


def _calibrate(request: Request, priors: dict[str, Range], criteria: Criteria, work: Workspace) -> Fit:
    ensemble, rounds = request.scenario.ensemble, request.iterations or _ROUNDS
    count = len(ensemble.rows) if ensemble else SETS
    aims = _aims(request, criteria, count)
    low, high = (
        pd.Series({key: getattr(prior, end) for key, prior in priors.items()}) for end in ("low", "high")
    )
    sets = pd.DataFrame([(low * high) ** 0.5] * count)
    for number in range(1, rounds + 1):
        top, bottom = _totals(request, criteria, sets, work, number)
        gain = _FIRST_GAIN / max(number - _FULL_STEPS + 1, 1) ** 0.7
        for each in (each for each in criteria.criteria if each.fits):
            wanted, found = aims[each.name] * bottom[each.name], top[each.name]
            # Like the logarithm of their ratio, but it takes zero, and few events do not bias it.
            error = (2 * (wanted - found) / (wanted + found)).fillna(0)
            step = np.exp((gain * error).clip(-_LONGEST_STEP, _LONGEST_STEP))
            for key in (key for key in each.fits if key in priors):
                sets[key] *= step
        sets = sets.clip(low, high, axis=1).map(lambda value: float(f"{value:.4g}"))
    top, bottom = _totals(request, criteria, sets, work, rounds + 1)
    notes = _notes(criteria, top, bottom, sets.le(low) | sets.ge(high))
    scenario = _with_sets(request.scenario, sets)
    accepted = pd.concat([sets, top / bottom], axis=1)
    return Fit(METHOD, scenario, accepted, parameter_table(accepted, priors), notes)


def _notes(criteria: Criteria, top: pd.DataFrame, bottom: pd.DataFrame, at_limit: pd.DataFrame) -> list[str]:
    notes = [f"Each of {len(top):,} sets was fitted to its own draw from the criteria's ranges. On new runs:"]
    for each in criteria.criteria:
        value = top[each.name].sum() / max(bottom[each.name].sum(), 1e-12)
        verdict = "within" if each.low <= value <= each.high else "OUTSIDE"
        notes.append(f"{each.name}: {value:.3g}, {verdict} {each.low:g} to {each.high:g}.")
    if stuck := [f"{key} ({count})" for key, count in at_limit.sum().items() if count]:
        notes.append(
            f"Some sets ended at a limit of a key's range, and may miss their aim: {', '.join(stuck)}."
        )
    return notes
