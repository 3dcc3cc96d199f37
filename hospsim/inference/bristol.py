"""The Latin-hypercube fit of the Bristol model to hospital beds (Booton et al. 2021, 2022)."""

import re
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass, replace
from datetime import timedelta

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.special import ndtr, ndtri

from ..errors import InputError
from ..experiments.designs import from_unit_cube, latin_hypercube
from ..experiments.executors import in_order
from ..inputs.observed import read_observed
from ..inputs.streams import BRISTOL
from ..kernels.community.bristol import Output
from ..models.bristol import solve
from ..models.community import transmissibility_of
from ..scenario.design import Range
from ..scenario.ensemble import value_at, with_values
from ..scenario.keys.bristol import BristolSettings
from .parameters import parameter_table, with_ensemble
from .request import Fit, Method, Request
from .window import between, fitted_dates, nothing_to_fit
from .workspace import Workspace

_Array = NDArray[np.float64]
_METHOD = "latin-hypercube"
_SAMPLES, _ROUNDS, _KEPT = 100_000, 5, 100
_AS_PUBLISHED = "bristol-published"  # the preset that is fitted in one round
_BATCH, _SAVED_EVERY, _FEWEST_A_ROUND = 500, 10_000, 20
_TRUSTS = "RA7+RVJ"
_UNSETTLED_DAYS = 5  # the latest counts are still being revised
_FITTABLE = r"disease\..*|restrictions\.levels\..*|variant\.extra.*|vaccination\.(rate|uptake|efficacy).*"
# Booton et al. 2021, Table 1; from child_susceptibility on, Booton et al. 2022.
PRIORS = {
    "disease.reproduction_number": (1.63, 3.95),
    "disease.initial_cases": (0, 10),
    "disease.symptomatic_prob": (0.7315, 0.9105),
    "disease.infectious_days": (2, 14),
    "disease.acute_days": (2, 14),
    "disease.icu_days": (3, 11),
    "disease.icu_prob": (0, 0.3),
    "disease.acute_death_prob": (0.05, 0.35),
    "disease.admission_prob.age_30": (0.0204, 0.07),
    "disease.admission_prob.age_40": (0.0253, 0.0868),
    "disease.admission_prob.age_50": (0.0486, 0.167),
    "disease.admission_prob.age_60": (0.0701, 0.24),
    "disease.admission_prob.age_70": (0.0987, 0.376),
    "disease.child_susceptibility": (0.31, 0.55),
    "disease.child_infectivity": (0.37, 0.88),
    "variant.extra_transmission": (0.1, 0.7),
    "restrictions.levels.distancing": (0.85, 1),
    "restrictions.levels.first_lockdown": (0.05, 0.4),
    "restrictions.levels.outdoors": (0.15, 0.6),
    "restrictions.levels.hospitality": (0.4, 0.8),
    "restrictions.levels.schools_open": (0.4, 0.95),
    "restrictions.levels.later_lockdowns": (0.05, 0.6),
    "restrictions.levels.tier_three": (0.1, 0.8),
    "restrictions.levels.christmas": (0.4, 0.95),
    "restrictions.levels.new_year": (0.15, 0.8),
    "restrictions.levels.retail": (0.15, 0.6),
}


def plan(request: Request) -> Method:
    request.choose_method(_METHOD)
    request.refuse(_METHOD, "criteria", "chains", "particles")
    if not request.observed:
        raise InputError(f"This model is fitted to beds: give --observed FILE, with {' or '.join(BRISTOL)}.")
    if (request.samples or _SAMPLES) < (fewest := _FEWEST_A_ROUND * _rounds(request)):
        raise InputError(f"--samples must be at least {fewest:,} for that many rounds.")
    beds, scenario = _observed_beds(request), request.scenario
    assert isinstance(scenario.settings, BristolSettings)
    transmissibility = transmissibility_of(replace(scenario, ensemble=None))(0)[: beds["day"].max() + 1]
    search = _Search(scenario.settings, _priors(request), beds, transmissibility)
    return lambda work: _fit(request, search, work)


def _rounds(request: Request) -> int:
    return request.iterations or (1 if request.scenario.origin.preset == _AS_PUBLISHED else _ROUNDS)


def _priors(request: Request) -> dict[str, Range]:
    for name, prior in request.vary.items():
        if prior.whole or not re.fullmatch(_FITTABLE, name):
            raise InputError(f"'{name}' cannot be fitted: this method varies rates, chances and levels only.")
    scenario = request.scenario
    usual = {
        name: Range(low=low, high=high)
        for name, (low, high) in PRIORS.items()
        if value_at(scenario.settings, name) is not None
    }
    drawn = scenario.ensemble.keys if scenario.ensemble else ()
    return request.vary or {name: prior for name, prior in usual.items() if name in drawn} or usual


def _observed_beds(request: Request) -> pd.DataFrame:
    observed = read_observed(request.observed, BRISTOL, request.choices, usual_area=_TRUSTS)
    first, last = fitted_dates(request)
    rows = [
        (stream, day, request.scenario.settings.day_of(day), beds)
        for stream, values in observed.values.items()
        if values
        for day, beds in between(values, first, min(last, max(values) - timedelta(_UNSETTLED_DAYS))).items()
        if beds > 0
    ]
    if not rows:
        raise nothing_to_fit(request)
    return pd.DataFrame(rows, columns=["stream", "date", "day", "observed"])


@dataclass(frozen=True)
class _Search:
    settings: BristolSettings
    priors: dict[str, Range]
    beds: pd.DataFrame
    transmissibility: _Array

    def simulate(self, sets: _Array) -> _Array:
        """By set and observation."""
        settings = with_values(self.settings, dict(zip(self.priors, sets.T, strict=True)))
        output = solve(settings, self.transmissibility, len(sets)).output.reshape(len(sets), -1, len(Output))
        return output[:, self.beds["day"], [Output[stream.upper()] for stream in self.beds["stream"]]]

    def score(self, sets: _Array) -> _Array:
        """Poisson log-likelihood, with each stream's divided by the root of its mean, so that both count."""
        observed = self.beds["observed"].to_numpy()
        weights = self.beds.groupby("stream")["observed"].transform("mean").to_numpy() ** -0.5
        expected = np.maximum(self.simulate(sets), 1e-12)
        return np.nan_to_num(((observed * np.log(expected) - expected) * weights).sum(axis=1), nan=-np.inf)


def _scores(search: _Search, sets: _Array, work: Workspace, label: str) -> _Array:
    work.runner.compile(lambda: search.score(sets[:1]))
    name = label.lower().replace(" ", "-")
    scores = (work.load(name) or {"scores": np.empty(0)})["scores"]
    batches = (sets[start : start + _BATCH] for start in range(len(scores), len(sets), _BATCH))
    results = in_order(work.runner.executor, _Search.score, search, batches)
    with closing(results), work.runner.progress.track(label, len(sets), len(scores)) as advance:
        for batch in results:
            scores = np.append(scores, batch)
            advance(len(batch))
            if len(scores) % _SAVED_EVERY == 0 or len(scores) == len(sets):
                work.save(name, {"scores": scores})
    return scores


def _around(best: _Array, hypercube: _Array) -> _Array:
    """The hypercube, bent to the normal distribution that the best points have on the probit scale."""
    probits = ndtri(best.clip(1e-9, 1 - 1e-9))
    spread = np.linalg.cholesky(np.atleast_2d(np.cov(probits.T)) + 1e-12 * np.eye(best.shape[1]))
    return ndtr(probits.mean(axis=0) + ndtri(hypercube) @ spread.T)


def _search(request: Request, search: _Search, work: Workspace) -> tuple[_Array, _Array]:
    """Every set tried and its score, best first. In many dimensions one hypercube is too sparse."""
    rng, dimensions = np.random.default_rng(request.seed), len(search.priors)
    sizes = np.diff(np.linspace(0, request.samples or _SAMPLES, _rounds(request) + 1, dtype=int))
    points, sets, scores = np.empty((0, dimensions)), np.empty((0, dimensions)), np.empty(0)
    for number, size in enumerate(sizes, 1):
        new = latin_hypercube(dimensions, size, rng)
        if len(points):
            new = _around(points[: max(size // 100, 4 * dimensions)], new)
        values = np.array(from_unit_cube(search.priors, new))
        scores = np.append(scores, _scores(search, values, work, f"Round {number}"))
        order = np.argsort(-scores, kind="stable")
        points, sets, scores = (
            np.vstack([points, new])[order],
            np.vstack([sets, values])[order],
            scores[order],
        )
    return sets, scores


def _fit(request: Request, search: _Search, work: Workspace) -> Fit:
    sets, scores = _search(request, search, work)
    samples, priors = len(sets), search.priors
    best = np.arange(min(_KEPT, samples // 10))
    accepted = pd.DataFrame(sets[best], columns=list(priors))
    low, median, high = np.quantile(search.simulate(sets[best]), [0.05, 0.5, 0.95], axis=0)
    fitted = search.beds.drop(columns="day").assign(low=low, median=median, high=high)
    drawn = "one Latin hypercube" if (rounds := _rounds(request)) == 1 else f"{rounds} rounds"
    notes = [
        f"The best {len(best)} of {samples:,} sets, from {drawn}, are kept. Their spread is not a posterior.",
        *_peaks(fitted),
    ]
    # What was fitted, policies and all, is the new baseline.
    scenario = replace(with_ensemble(request.scenario, accepted), past=None)
    diagnostics = {"best_score": scores[best[0]], "last_kept_score": scores[best[-1]]}
    return Fit(_METHOD, scenario, accepted, parameter_table(accepted, priors), notes, fitted, diagnostics)


def _peaks(fitted: pd.DataFrame) -> Iterator[str]:
    for stream, days in fitted.groupby("stream", sort=False):
        seen, fit = (days.nlargest(1, column).iloc[0] for column in ("observed", "median"))
        yield (
            f"{stream}: the observed peak is {seen['observed']:,.0f}, on {seen['date']}; the median of the "
            f"kept sets peaks at {fit['median']:,.0f}, on {fit['date']}."
        )
