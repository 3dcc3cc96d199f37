"""Fitting a hospital to its own COVID beds, hospital-onset cases and staff absence."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...errors import InputError
from ...scenario.design import Range
from ...scenario.keys.hospital import HospitalSettings
from ...scenario.scenario import Scenario
from ..abc import sample_posterior
from ..parameters import parameter_table, with_ensemble
from ..request import Fit, Method, Request
from ..workspace import Workspace
from .calipro import RATES
from .trials import Trials, free_parameters, sets_at
from .weeks import observed_weeks, week_measures

# Each rate runs from where its route is negligible to where it alone would infect much of the hospital.
_RATE_LIMITS = ((1e-4, 3e-2), (1e-7, 2e-4), (1e-4, 1e-1), (1e-5, 3e-3), (1e-4, 5e-3))
_USUAL = {
    name: Range(low=low, high=high, log=True) for name, (low, high) in zip(RATES, _RATE_LIMITS, strict=True)
}
_USUAL["stays.covid_days.scale"] = Range(low=3, high=30, log=True)
_SAMPLES = 1000
_ROUNDS = 6
_KEPT = 100
_FEWEST_SAMPLES = 50


def plan(request: Request) -> Method:
    request.refuse("abc", "criteria")
    if len(request.scenario.catchments) > 1:
        raise InputError(
            "Observed series are one hospital's: give its --admissions and --beds, or a --region."
        )
    priors = free_parameters(request, _USUAL)
    if (request.samples or _SAMPLES) < (fewest := max(_FEWEST_SAMPLES, 4 * len(priors))):
        raise InputError(f"--samples must be at least {fewest} for this fit.")
    scenario = _of_own_size(replace(request.scenario, ensemble=None))
    scenario.changed(sets_at(priors, np.zeros((1, len(priors)))).to_dict("records")[0])  # type: ignore[arg-type]
    return _SeriesFit(request, scenario, priors, observed_weeks(request)).run


def _settings(scenario: Scenario) -> HospitalSettings:
    assert isinstance(scenario.settings, HospitalSettings)
    return scenario.settings


def _of_own_size(scenario: Scenario) -> Scenario:
    """With as many wards, and staff, as --beds calls for, unless the scenario lists several kinds of ward."""
    settings = _settings(scenario)
    beds, (ward, *others) = settings.admissions.file_beds, settings.wards
    if beds is None or others:
        return scenario
    count = max(round(beds / ward.beds), 1)
    staff = {"staff.count": round(settings.staff.count * count / ward.count)} if settings.staff.count else {}
    return scenario.changed({"wards.count": count, **staff})


@dataclass(frozen=True)
class _SeriesFit:
    request: Request
    scenario: Scenario
    priors: dict[str, Range]
    weeks: pd.DataFrame

    def _simulate(self, work: Workspace, name: str, sets: pd.DataFrame, tried: int) -> NDArray[np.float64]:
        """By set and week, scaled from the simulated beds to the observed hospital's."""
        settings, measures = _settings(self.scenario), week_measures(self.weeks)
        summary = Trials(self.scenario, self.request.seed, measures).run(work, name, sets, tried)
        scale = (settings.admissions.file_beds or settings.bed_count) / settings.bed_count
        return scale * summary[[measure.name for measure in measures]].to_numpy()

    def _distance(self, simulated: NDArray[np.float64]) -> NDArray[np.float64]:
        """The geometric mean over streams of the error in square roots, so no stream's scale prevails."""
        squares = (np.sqrt(simulated) - np.sqrt(self.weeks["observed"].to_numpy())) ** 2
        days = [
            self.weeks["days"] * (self.weeks["stream"] == stream) for stream in self.weeks["stream"].unique()
        ]
        errors = [np.sqrt(np.average(squares, axis=1, weights=each)) for each in days]
        return np.exp(np.log(np.add(errors, 0.01)).mean(axis=0))

    def run(self, work: Workspace) -> Fit:
        request, samples = self.request, self.request.samples or _SAMPLES
        rounds = request.iterations or _ROUNDS

        def distance(number: int, points: NDArray[np.float64]) -> NDArray[np.float64]:
            sets = sets_at(self.priors, points)
            return self._distance(self._simulate(work, f"round-{number}", sets, (number - 1) * samples))

        keep = min(_KEPT, samples // 2)
        posterior = sample_posterior(distance, len(self.priors), samples, rounds, keep, request.seed)
        accepted = sets_at(self.priors, posterior.resample(np.random.default_rng(request.seed)))
        fresh = self._simulate(work, "accepted-sets", accepted, rounds * samples)
        low, median, high = np.quantile(fresh, [0.05, 0.5, 0.95], axis=0)
        fitted = self.weeks.assign(low=low, median=median, high=high)
        parameters = parameter_table(accepted, self.priors)
        diagnostics: dict[str, Any] = {
            "effective_size": posterior.effective_size,
            "tolerances": posterior.tolerances,
        }
        notes = [
            f"The {keep} closest of {rounds * samples:,} sets are kept; weighted, they count as "
            f"{posterior.effective_size:.0f}.",
            *self._notes(fitted, parameters),
        ]
        return Fit(
            "abc", with_ensemble(self.scenario, accepted), accepted, parameters, notes, fitted, diagnostics
        )

    def _notes(self, fitted: pd.DataFrame, parameters: pd.DataFrame) -> list[str]:
        settings, notes = _settings(self.scenario), []
        if beds := settings.admissions.file_beds:
            notes.append(
                f"The simulated hospital has {settings.bed_count:,} beds and {settings.staff_count:,} staff. "
                f"For the fit, its series are scaled to the {beds:,.0f} beds of --beds."
            )
        for stream, weeks in fitted.groupby("stream", sort=False):
            inside = weeks["observed"].between(weeks["low"], weeks["high"]).sum()
            error = (weeks["median"] - weeks["observed"]).abs().mean()
            notes.append(
                f"{stream}: {inside} of {len(weeks)} weeks lie in the fit's 90% interval. The daily mean is "
                f"off by {error:.3g} in an average week, against an observed {weeks['observed'].mean():.3g}."
            )
        if loose := parameters["key"][~parameters["constrained"]].tolist():
            notes.append(f"These series leave unconstrained: {', '.join(loose)}.")
        return notes
