"""Each kind of experiment, checked in full before any work starts."""

import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..errors import InputError, unknown, warn
from ..inputs.records import read_records
from ..results.headlines import HEADLINES, TOTALS
from ..results.manifest import Experiment
from ..scenario.scenario import BASELINE, Scenario, phases
from . import designs
from .simulator import Simulator

DEFAULT_SEED = 1
DAILY_UP_TO = 10_000  # runs of a sweep
_PAIRS = 200
_PER_POINT = 50
_SOBOL_SAMPLES = 256


def default(given: int | None, otherwise: int) -> int:
    return otherwise if given is None else given


def _under_each(scenario: Scenario, policies: tuple[str, ...]) -> tuple[Scenario, ...]:
    scenarios = tuple(map(scenario.with_policy, policies))
    for text, changed in zip(policies, scenarios, strict=True):
        same = all(each.settings == scenario.settings for _, each in phases(changed))
        if same and changed.ensemble == scenario.ensemble:
            warn(f"'{text}' changes nothing in {scenario.source}, which has those settings already.")
    return scenarios


def run(
    scenario: Scenario,
    policies: tuple[str, ...],
    replicates: int | None,
    seed: int | None,
    events: bool = False,
) -> Experiment:
    scenarios = _under_each(scenario, policies) or (scenario,)
    replicates = default(replicates, scenario.settings.default_replicates)
    return Experiment("run", scenarios, default(seed, DEFAULT_SEED), replicates, events)


def repeat(stored: Experiment, changes: Mapping[str, Any]) -> Experiment:
    """A calibration's manifest repeats the run of its fitted scenario."""
    return replace(stored, kind="run" if stored.kind == "calibrate" else stored.kind, **changes)


def _with_baseline(scenario: Scenario, policies: tuple[str, ...]) -> tuple[Scenario, ...]:
    baseline = replace(scenario, name=BASELINE)
    return (baseline, *_under_each(baseline, policies))


def compare(
    scenario: Scenario, policies: tuple[str, ...], replicates: int | None, seed: int | None, events: bool
) -> Experiment:
    if not policies:
        raise InputError("Name a policy to compare with --with. `hospsim list` shows the shipped ones.")
    replicates = default(replicates, min(scenario.settings.default_replicates, _PAIRS))
    return Experiment(
        "compare", _with_baseline(scenario, policies), default(seed, DEFAULT_SEED), replicates, events
    )


def swept(
    kind: str,
    scenario: Scenario,
    policies: tuple[str, ...],
    outcomes: tuple[str, ...],
    replicates: int | None,
    seed: int | None,
) -> Experiment:
    """All but the design."""
    usual = tuple(line.column for line in HEADLINES[scenario.settings.model].averted)
    each = default(
        replicates, min(scenario.settings.default_replicates, _PER_POINT) if kind == "sweep" else 1
    )
    experiment = Experiment(kind, _with_baseline(scenario, policies), default(seed, DEFAULT_SEED), each)
    if not set(outcomes) <= set(usual):
        check_outcomes(experiment, outcomes)
    return replace(experiment, outcomes=tuple(dict.fromkeys(outcomes)) or usual)


def check_outcomes(experiment: Experiment, outcomes: tuple[str, ...]) -> None:
    columns = Simulator(experiment).simulate(range(1))["summary"].column_names[3:]
    columns += [name for name, parts in TOTALS.items() if set(parts) <= set(columns)]
    for outcome in outcomes:
        if outcome not in columns:
            raise unknown("outcome", outcome, columns)


def sweep(
    base: Experiment,
    vary: Mapping[str, Any],
    samples: int | None,
    table: Any,
    sheet: str | None,
    daily: bool | None,
) -> Experiment:
    scenario = base.scenarios[0]
    if bool(vary) == (table is not None) or (table is not None and samples is not None):
        raise InputError(
            "Give either --vary KEY=A,B,C, or --vary KEY=LOW..HIGH with --samples, or --design FILE."
        )
    if vary:
        design = designs.varied_design(scenario, vary, samples, base.seed)
    elif isinstance(table, str | os.PathLike):
        design = designs.table_design(scenario, read_records(Path(table), sheet=sheet))
    else:
        design = designs.table_design(
            scenario, table.to_dict("records") if hasattr(table, "to_dict") else table
        )
    experiment = replace(base, design=design)
    designs.check_points(base.scenarios, design)
    return replace(experiment, daily=experiment.runs <= DAILY_UP_TO if daily is None else daily)


def sensitivity(base: Experiment, vary: Mapping[str, str], samples: int | None) -> Experiment:
    if not vary:
        raise InputError("Give the keys to study with --vary KEY=LOW..HIGH.")
    samples = default(samples, _SOBOL_SAMPLES)
    design = designs.sobol_design(base.scenarios[0], vary, samples, base.replicates, base.seed)
    experiment = replace(base, design=design, daily=False)
    designs.check_points(base.scenarios, design)
    return experiment
