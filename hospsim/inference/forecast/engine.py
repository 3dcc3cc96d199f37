"""The scenario's hospital, run through the recent weeks and the coming ones, on a path for each replicate."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date, timedelta
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...errors import InputError, collecting, warn
from ...experiments.executors import in_order
from ...experiments.review import reviewed
from ...experiments.runner import Runner
from ...experiments.simulator import Simulator, timed_batch
from ...results.manifest import Experiment
from ...scenario.catchments import Catchment
from ...scenario.ensemble import value_at
from ...scenario.keys.pathogen import bare
from ...scenario.phases import START_DATES
from ...scenario.scenario import BASELINE, Scenario
from ..own_hospital import of_size, settings_of
from .latent import Array
from .request import Request

_MOST_BEDS = 1200  # a larger hospital, or a region, is scaled up from this
_BATCH = 10
_FEWEST_FOR_EFFECTS = 20  # replicates, for a range that holds 90% of them
# Keys for the calendar, and for curves that were fitted to a whole season, later days included.
_REPLACED = (
    *("start_date", "days", "warmup_days", "history_days", "season", "region", "admissions.scale"),
    *("admissions.curve", "admissions.bell", "admissions.curve_scale", "admissions.curve_beds"),
    *("variant.curve", "variant.curve_start_date", "vaccination.start_date", "community.prevalence_curve"),
)


def warn_of_replaced_keys(scenario: Scenario) -> None:
    if idle := [name for name in scenario.origin.chosen if bare(name) in _REPLACED]:
        warn(
            f"A forecast takes its dates and its wave from your files alone, so it ignores {', '.join(idle)}."
        )
    for own in settings_of(scenario).each_pathogen:
        outside = own.community
        if outside.prevalence_curve and not (
            outside.prevalence_per_admission or outside.infections_per_admission
        ):
            warn(
                "Only a shipped curve infects this scenario's staff outside, and a forecast uses none, so "
                "infections and absence will be too low. Set community.prevalence_per_admission."
            )


def experiment_on(
    request: Request, paths: dict[str, Array], days: NDArray[np.int64], origin: date
) -> Experiment:
    """`paths` are each pathogen's admissions by draw and day. The policies begin the day after `origin`."""
    with collecting(quiet=True):
        hospital = of_size(replace(request.scenario, catchments=()), min(request.beds, _MOST_BEDS))
        hospital = hospital.changed(_as_it_stands(hospital, days, origin))
    chosen = tuple(name for name in request.scenario.origin.chosen if bare(name) not in _REPLACED)
    origin_of_keys = hospital.origin.model_copy(update={"chosen": chosen, "wave_warnings": ()})
    catchments = tuple(_catchment(request, paths, number, len(days)) for number in range(request.replicates))
    baseline = replace(hospital, catchments=catchments, origin=origin_of_keys, name=BASELINE)
    try:
        others = [baseline.with_policy(text, origin + timedelta(1)) for text in request.policies]
    except InputError as error:
        raise InputError(f"A forecast dates its policies from {origin + timedelta(1)}. {error}") from None
    experiment = reviewed(
        Experiment("compare", (baseline, *others), request.seed, request.replicates), baseline
    )
    for text in experiment.warnings:
        warn(text)
    if others and request.replicates < _FEWEST_FOR_EFFECTS:
        warn(f"With {request.replicates} run(s), a policy's effect is rough, its range too narrow. Raise -n.")
    return experiment


def _as_it_stands(scenario: Scenario, days: NDArray[np.int64], origin: date) -> dict[str, Any]:
    """With no rollout, no new variant, and no tests that the preset brings in only later."""
    changes: dict[str, Any] = {
        **{"start_date": date.fromordinal(days[0]), "days": len(days), "warmup_days": 0, "history_days": 0},
        **{"admissions.scale": 1.0, "variant.curve": None, "vaccination.start_date": None},
        "community.prevalence_curve": None,
    }
    for gate in (each for each in START_DATES.values() if each not in scenario.origin.chosen):
        if (value_at(scenario.settings, gate) or origin) > origin:
            changes[gate] = date.fromordinal(days[-1] + 1)
    return changes


def _catchment(request: Request, paths: dict[str, Array], number: int, days: int) -> Catchment:
    nothing = (0.0,) * days
    first, *others = (
        Catchment.model_construct(
            name=f"path {number}",
            admissions_per_bed=tuple((paths[name][number] / request.beds).tolist())
            if name in paths
            else nothing,
            variant_share=nothing,
            prevalence=nothing,
            from_file=name in paths,
        )
        for name in request.settings.pathogens
    )
    return first.model_copy(update={"others": tuple(others)})


def simulate(experiment: Experiment, columns: Sequence[str], beds: float, runner: Runner) -> dict[str, Array]:
    """Each column by scenario, replicate and day, scaled to the hospital's own beds."""
    simulator, runs = Simulator(experiment), experiment.runs
    runner.compile(simulator.compile)
    batches = (range(first, min(first + _BATCH, runs)) for first in range(0, runs, _BATCH))
    parts = []
    with runner.progress.track("Runs", runs) as shown:
        advance = simulator.ahead.counting(shown)
        for tables, _ in in_order(runner.executor, timed_batch, simulator, batches):
            parts.append([tables["daily"][name].to_numpy() for name in columns])
            advance(len(tables["summary"]))
    scale = beds / settings_of(experiment.scenarios[0]).bed_count
    shape = (len(columns), len(experiment.scenarios), experiment.replicates, -1)
    return dict(zip(columns, scale * np.concatenate(parts, axis=1).reshape(shape), strict=True))
