"""Calibration of the two-variant model, a region at a time."""

from dataclasses import replace

import pandas as pd

from ...errors import InputError
from ...models.community import transmissibility_of
from ...scenario.ensemble import value_at
from ...scenario.keys.two_variant import TwoVariantSettings, region_title
from ..diagnostics import FEWEST_DRAWS
from ..parameters import with_ensemble
from ..request import Fit, Method, Request
from ..workspace import Workspace
from .optimise import find_mode
from .outcome import Outcome, outcome_of
from .posterior import Posterior
from .priors import Prior, regional_priors, uniform_over
from .sampling import burn_in, sample, usual_burn_in
from .streams import read_streams
from .tangent import log_posterior

_CHAINS, _PARTICLES = 4, 192
_ITERATIONS = {"mean-value": 6000, "pmcmc": 1500}
_MOST_CHAINS, _MOST_PARTICLES = 64, 10_000


def plan(request: Request) -> Method:
    method, settings = request.choose_method(*_ITERATIONS), request.scenario.settings
    assert isinstance(settings, TwoVariantSettings)
    request.refuse(method, "criteria", "samples", *["particles"] * (method == "mean-value"))
    _check(request, settings)
    posteriors = [_posterior(request, settings, name) for name in settings.chosen_regions]
    return lambda work: _fit(request, method, posteriors, work)


def _check(request: Request, settings: TwoVariantSettings) -> None:
    if not request.observed:
        raise InputError("This model is fitted to observed streams: give --observed FILE.")
    if len(settings.chosen_regions) > 1 and (request.vary or request.area):
        raise InputError("Regions are fitted one by one: with --vary or --area, choose one with --region.")
    if request.iterations and request.iterations < 2 * FEWEST_DRAWS:
        raise InputError(f"--iterations must be at least {2 * FEWEST_DRAWS}.")
    if (request.chains or 0) > _MOST_CHAINS or (request.particles or 0) > _MOST_PARTICLES:
        raise InputError(f"The limits are {_MOST_CHAINS} chains and {_MOST_PARTICLES:,} particles.")
    for key, given in request.vary.items():
        if given.whole:
            raise InputError(f"'{key}' is a whole number, and this method fits continuous keys only.")


def _priors(request: Request, settings: TwoVariantSettings, name: str) -> dict[str, Prior]:
    """Those asked for; else the published ones, less any key that the user has fixed."""
    if request.vary:
        return {key: uniform_over(given) for key, given in request.vary.items()}
    usual, ensemble = regional_priors(settings, name), request.scenario.ensemble
    drawn = usual.keys() & (ensemble.keys if ensemble else ()) or usual.keys()
    return {key: prior for key, prior in usual.items() if key in drawn or value_at(settings, key) is None}


def _posterior(request: Request, settings: TwoVariantSettings, name: str) -> Posterior:
    streams = read_streams(request, name, alone=len(settings.chosen_regions) == 1)
    days = max(stream.days[-1] for stream in streams) + 1
    transmissibility = transmissibility_of(replace(request.scenario, ensemble=None))(0)[:days]
    return Posterior(settings, name, _priors(request, settings, name), streams, transmissibility)


def _fit_region(request: Request, method: str, posterior: Posterior, work: Workspace) -> Outcome:
    work.runner.compile(lambda: posterior.mean_terms(posterior.start()))
    work.runner.progress.say(f"{region_title(posterior.name)}: fitting {len(posterior.priors)} parameters")
    particles = (request.particles or _PARTICLES) if method == "pmcmc" else None
    mode = find_mode(posterior, work)
    chains = burn_in(posterior, mode, request.seed, request.chains or _CHAINS, usual_burn_in(posterior), work)
    outcome = outcome_of(posterior, sample(chains, request.iterations, work), work)
    outcome.diagnostics["log_posterior_at_mode"] = log_posterior(mode.terms, mode.scores)
    return outcome


def _fit(request: Request, method: str, posteriors: list[Posterior], work: Workspace) -> Fit:
    each = {posterior.name: _fit_region(request, method, posterior, work) for posterior in posteriors}
    accepted = pd.concat([outcome.accepted for outcome in each.values()], axis=1)
    return Fit(
        method,
        with_ensemble(request.scenario, accepted),
        accepted,
        pd.concat([outcome.parameters for outcome in each.values()], ignore_index=True),
        [outcome.note for outcome in each.values()],
        pd.concat([outcome.observed for outcome in each.values()], ignore_index=True),
        {
            "mixed": all(outcome.diagnostics["mixed"] for outcome in each.values()),
            "regions": {name: outcome.diagnostics for name, outcome in each.items()},
        },
    )
