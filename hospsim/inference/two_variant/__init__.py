"""Calibration of the two-variant model, a region at a time."""

from dataclasses import replace

import pandas as pd

from ...errors import InputError, warn
from ...models.community import transmissibility_of
from ...scenario.ensemble import value_at
from ...scenario.keys.two_variant import TwoVariantSettings, region_title
from ..diagnostics import FEWEST_DRAWS
from ..parameters import with_ensemble
from ..request import Fit, Method, Request
from ..workspace import Workspace
from .filter_noise import filter_noise
from .optimise import find_mode
from .outcome import Outcome, outcome_of
from .posterior import Posterior
from .priors import Prior, regional_priors, uniform_over
from .sampling import begin, burn_in, sample, sample_until_converged, usual_burn_in
from .streams import read_streams
from .tangent import Tangent, log_posterior

_CHAINS, _PARTICLES = 4, 192
_METHODS, _FILTERED_STEPS = ("mean-value", "pmcmc"), 1500
_MOST_CHAINS, _MOST_PARTICLES = 64, 10_000


def plan(request: Request) -> Method:
    method, settings = request.choose_method(*_METHODS), request.scenario.settings
    assert isinstance(settings, TwoVariantSettings)
    request.refuse(method, "criteria", "samples", *["particles"] * (method == "mean-value"))
    _check(request, settings)
    if method == "pmcmc" and any(settings.regions[name].bed_correlation for name in settings.chosen_regions):
        raise InputError("A particle's beds carry their own chance from day to day: set bed_correlation = 0.")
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


def _by_means(request: Request, posterior: Posterior, mode: Tangent, work: Workspace) -> Outcome:
    chains = begin(posterior, mode, request.seed, request.chains or _CHAINS, work)
    if steps := request.iterations:
        draws = sample(burn_in(chains, steps // 3, work), steps - steps // 3, work)
    else:
        draws = sample_until_converged(chains, work)
    return outcome_of(posterior, draws, work)


def _by_particles(request: Request, posterior: Posterior, mode: Tangent, work: Workspace) -> Outcome:
    """The emulator is learnt from the means, and only proposes."""
    particles, count = request.particles or _PARTICLES, request.chains or _CHAINS
    steps, title = request.iterations or _FILTERED_STEPS, region_title(posterior.name)
    noise = filter_noise(posterior, mode.scores, particles, request.seed, work)
    words = noise.sentences(count * steps, min(work.runner.executor.slots(), count))
    (work.runner.progress.say if noise.tolerable else warn)(f"{title}: {words}")
    chains = burn_in(begin(posterior, mode, request.seed, count, work), usual_burn_in(posterior), work)
    outcome = outcome_of(posterior, sample(chains.anew(steps // 3, particles), steps, work), work)
    outcome.diagnostics.update(filter_deviation=noise.deviation, particles_needed=noise.particles_needed)
    return outcome._replace(note=outcome.note + f" {words}" * noise.tolerable)


def _fit_region(request: Request, method: str, posterior: Posterior, work: Workspace) -> Outcome:
    work.runner.compile(lambda: posterior.mean_terms(posterior.start()))
    work.runner.progress.say(f"{region_title(posterior.name)}: fitting {len(posterior.priors)} parameters")
    mode = find_mode(posterior, work)
    outcome = (_by_particles if method == "pmcmc" else _by_means)(request, posterior, mode, work)
    outcome.diagnostics["log_posterior_at_mode"] = log_posterior(mode.terms, mode.scores)
    return outcome


def _fit(request: Request, method: str, posteriors: list[Posterior], work: Workspace) -> Fit:
    each = {posterior.name: _fit_region(request, method, posterior, work) for posterior in posteriors}
    accepted = pd.concat([outcome.accepted for outcome in each.values()], axis=1)
    verdicts = {f"regions.{name}.converged": own.diagnostics["mixed"] for name, own in each.items()}
    return Fit(
        method,
        with_ensemble(request.scenario.changed(verdicts), accepted),
        accepted,
        pd.concat([outcome.parameters for outcome in each.values()], ignore_index=True),
        [outcome.note for outcome in each.values()],
        pd.concat([outcome.observed for outcome in each.values()], ignore_index=True),
        {
            "mixed": all(outcome.diagnostics["mixed"] for outcome in each.values()),
            "regions": {name: outcome.diagnostics for name, outcome in each.items()},
        },
    )
