"""Fitting a hospital to its own beds, hospital-onset cases, staff absence and closed beds."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...errors import InputError, collecting, warn
from ...inputs.observed import read_observed
from ...results.manifest import Experiment
from ...scenario.keys.hospital import HospitalSettings
from ...scenario.scenario import Scenario
from ..abc import sample_posterior
from ..own_hospital import of_size, settings_of, streams_of, warn_of_all_cause_absence
from ..parameters import with_ensemble
from ..request import Fit, Method, Request
from ..workspace import Workspace
from .series_prior import Prior, prior_of
from .series_winter import in_season_of, in_year_of
from .weeks import Weeks, observed_weeks

_SAMPLES = 500
_ROUNDS = 4
_KEPT = 100
_FEWEST_SAMPLES = 50
_MOST_BEDS = 2500  # a region's series are scaled up from a hospital of this size
_FOLLOWED = 0.7  # of the weeks, within the 90% interval
_FAR_OFF = 2  # a factor between the observed total and the fit's
_NOISE_DRAWS = 20  # for each accepted set


def plan(request: Request) -> Method:
    request.refuse("abc", "criteria")
    settings = settings_of(request.scenario)
    besides = _admissions_columns(settings)
    observed = read_observed(request.observed, streams_of(settings), request.choices, besides=besides).values
    warn_of_all_cause_absence(settings, request.observed, request.choices)
    beds = request.beds or settings.admissions.file_beds
    scenario = in_season_of(in_year_of(request.scenario, observed), observed)
    scenario = of_size(scenario, beds and min(beds, _MOST_BEDS))
    weeks = observed_weeks(observed, scenario.settings, request)
    _check_size(weeks, beds)
    prior = prior_of(scenario, set(weeks.table["stream"]), request.vary)
    if (request.samples or _SAMPLES) < (fewest := max(_FEWEST_SAMPLES, 4 * prior.dimensions)):
        raise InputError(f"--samples must be at least {fewest} for this fit.")
    with_ensemble(scenario, prior.sets(np.full((1, prior.dimensions), 0.5)))
    if len(scenario.catchments) > 1:
        warn(
            "Observed series are one hospital's, and this scenario meets the waves of several regions in "
            "turn. Give its --admissions and --beds, or a --region."
        )
    return _SeriesFit(request, scenario, prior, weeks, beds).run


def _admissions_columns(settings: HospitalSettings) -> list[str]:
    """One file may hold both the wave and the series to fit."""
    sources = {name: settings.of(name).admissions for name in settings.pathogens}
    return [own.column or f"{name}_admissions" for name, own in sources.items() if own.file]


def _check_size(weeks: Weeks, beds: float | None) -> None:
    for stream, most in weeks.table.groupby("stream")["observed"].max().items():
        if beds and stream != "staff_absent" and most > beds:
            raise InputError(
                f"{stream} averages {most:,.0f} in its highest week, and --beds is {beds:,.0f}. "
                "Give all the hospital's beds."
            )


@dataclass(frozen=True)
class _SeriesFit:
    request: Request
    scenario: Scenario
    prior: Prior
    weeks: Weeks
    beds: float | None

    def _simulate(self, work: Workspace, name: str, number: int, sets: pd.DataFrame) -> NDArray[np.float64]:
        """By set and week, scaled to the observed hospital's beds. Each round has a seed of its own."""
        settings, measures = settings_of(self.scenario), self.weeks.measures
        with collecting(quiet=True):
            shorter = self.scenario.changed({"days": (self.weeks.last_date - settings.start_date).days + 1})
            trial = with_ensemble(shorter, sets)
        seed = self.request.seed + 1 + number
        experiment = Experiment("run", (trial,), seed, len(sets), daily=False, measures=measures)
        summary = work.sweep(name, experiment, name.replace("-", " ").capitalize())
        scale = (self.beds or settings.bed_count) / settings.bed_count
        return scale * summary[[measure.name for measure in measures]].to_numpy()

    def run(self, work: Workspace) -> Fit:
        samples, rounds = self.request.samples or _SAMPLES, self.request.iterations or _ROUNDS
        tried, rng = list[pd.DataFrame](), np.random.default_rng(self.request.seed)

        def distance(number: int, points: NDArray[np.float64]) -> NDArray[np.float64]:
            tried.append(self.prior.sets(points))
            return self.weeks.distance(self._simulate(work, f"round-{number}", number, tried[-1]))

        fewest = min(_KEPT, samples // 5)
        posterior = sample_posterior(
            distance, self.prior.dimensions, samples, rounds, fewest, self.request.seed
        )
        accepted = pd.concat(tried).iloc[posterior.resample(_KEPT, rng)].reset_index(drop=True)
        fresh = np.repeat(self._simulate(work, "accepted-sets", rounds + 1, accepted), _NOISE_DRAWS, axis=0)
        low, median, high = np.quantile(self.weeks.as_reported(fresh, rng), [0.05, 0.5, 0.95], axis=0)
        fitted, parameters = (
            self.weeks.table.assign(low=low, median=median, high=high),
            self.prior.changes(accepted),
        )
        notes = [
            f"{_KEPT} sets are drawn from {rounds * samples:,}, which count as "
            f"{posterior.effective_size:.0f} once they are weighted.",
            *self._size(),
            *_agreement(fitted.assign(mean=fresh.mean(axis=0))),
            *_lessons(parameters),
        ]
        diagnostics = {"effective_size": posterior.effective_size, "tolerances": posterior.tolerances}
        return Fit(
            "abc", with_ensemble(self.scenario, accepted), accepted, parameters, notes, fitted, diagnostics
        )

    def _size(self) -> Iterator[str]:
        settings = settings_of(self.scenario)
        size = f"The simulated hospital has {settings.bed_count:,} beds and {settings.staff_count:,} staff."
        if self.beds:
            yield f"{size} For the fit, its series are scaled to the {self.beds:,.0f} beds of --beds."
        else:
            yield f"{size} If yours is of another size, give --beds."


def _agreement(fitted: pd.DataFrame) -> Iterator[str]:
    for stream, weeks in fitted.groupby("stream", sort=False):
        observed, median = weeks["observed"], weeks["median"]
        inside = observed.between(weeks["low"] - 1e-9, weeks["high"] + 1e-9).sum()
        yield (
            f"{stream}: {inside} of {len(weeks)} weeks lie in the fit's 90% interval, with reporting noise. "
            f"The daily mean is off by {_figure((median - observed).abs().mean())} in an average week, "
            f"against an observed {_figure(observed.mean())}."
        )
        seen, simulated = (weeks["days"] @ each + len(weeks) for each in (observed, weeks["mean"]))
        if inside < _FOLLOWED * len(weeks) or not 1 / _FAR_OFF < seen / simulated < _FAR_OFF:
            warn(
                f"The model cannot follow {stream}: its mean is {_figure(weeks['mean'].mean())} against your "
                f"{_figure(observed.mean())}, and its interval holds {inside} of {len(weeks)} weeks. Do not "
                "rely on this fit. Check that the scenario counts what your series counts, and has your own "
                "--admissions: the timing of a shipped wave is not fitted."
            )


def _figure(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def _lessons(parameters: pd.DataFrame) -> Iterator[str]:
    moved = [
        f"{row['key']} from {row['prior_median']:.3g} to {row['median']:.3g}"
        for row in parameters[parameters["moved"]].to_dict("records")
    ]
    yield (
        f"The data moved {'; '.join(moved)}." if moved else "The data moved no parameter far from its prior."
    )
    if loose := parameters["key"][~parameters["constrained"]].tolist():
        yield f"These series leave unconstrained: {', '.join(loose)}."
