"""Each kind of experiment, checked in full before any work starts."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from ..errors import InputError, collecting, unknown
from ..results.headlines import HEADLINES, TOTALS
from ..results.manifest import Experiment
from ..results.uncertainty import REPLICATES_PER_SET
from ..scenario.loading import load_scenario
from ..scenario.scenario import BASELINE, Scenario
from ..scenario.sources.documents import shipped_names
from ..scenario.sources.named_policies import GivenPolicy
from . import designs
from .review import reviewed
from .simulator import Simulator

DEFAULT_SEED = 1
DAILY_UP_TO = 10_000  # runs of a sweep
_PAIRS = 200
_PER_POINT = 50
_SOBOL_SAMPLES = 256


def default(given: int | None, otherwise: int) -> int:
    return otherwise if given is None else given


def run(
    scenario: Scenario,
    policies: tuple[GivenPolicy, ...],
    replicates: int | None,
    seed: int | None,
    events: bool = False,
) -> Experiment:
    scenarios = tuple(map(scenario.with_policy, policies)) or (scenario,)
    replicates = default(replicates, scenario.settings.default_replicates)
    return reviewed(Experiment("run", scenarios, default(seed, DEFAULT_SEED), replicates, events), scenario)


def repeat(stored: Experiment, changes: Mapping[str, Any]) -> Experiment:
    """A calibration's manifest repeats the run of its fitted scenario."""
    across = tuple(
        (name, each if isinstance(each, str) else repeat(each, changes)) for name, each in stored.across
    )
    return replace(
        stored, kind="run" if stored.kind == "calibrate" else stored.kind, across=across, **changes
    )


def _with_baseline(scenario: Scenario, policies: tuple[GivenPolicy, ...]) -> tuple[Scenario, ...]:
    baseline = replace(scenario, name=BASELINE)
    return (baseline, *map(baseline.with_policy, policies))


def compare(
    scenario: Scenario,
    policies: tuple[GivenPolicy, ...],
    replicates: int | None,
    seed: int | None,
    events: bool,
    across: tuple[str, ...] = (),
) -> Experiment:
    if not policies:
        raise InputError("Name a policy to compare with --with. `hospsim list` shows the shipped ones.")
    sets = len(scenario.ensemble.rows) if scenario.ensemble else 1
    usual = min(scenario.settings.default_replicates, max(_PAIRS, REPLICATES_PER_SET * sets))
    scenarios = _with_baseline(scenario, policies)
    names = dict.fromkeys(name.strip() for text in across for name in text.split(","))
    if scenario.source in names and not scenario.origin.chosen:
        del names[scenario.source]
    others = tuple((name, _elsewhere(name, scenario, policies, replicates, seed)) for name in names)
    experiment = Experiment(
        "compare", scenarios, default(seed, DEFAULT_SEED), default(replicates, usual), events
    )
    return reviewed(replace(experiment, across=others), scenarios[0])


def _elsewhere(
    preset: str, own: Scenario, policies: tuple[GivenPolicy, ...], replicates: int | None, seed: int | None
) -> Experiment | str:
    """The comparison in another preset, of the policies that it can take; or why it can take none."""
    if preset not in shipped_names("presets"):
        raise unknown("preset (--across)", preset, shipped_names("presets"))
    with collecting(quiet=True):
        scenario, usable, refusals = load_scenario(preset, {}), [], []
        if scenario.settings.model != own.settings.model:
            raise InputError(f"--across {preset}: it is another kind of model than {own.source}.")
        for policy in policies:
            try:
                scenario.with_policy(policy)
                usable.append(policy)
            except InputError as error:
                refusals.append(str(error))
        if not usable:
            return " ".join(refusals)
        experiment = compare(scenario, tuple(usable), replicates, seed, False)
    return replace(experiment, warnings=(*refusals, *experiment.warnings))


def swept(
    kind: str,
    scenario: Scenario,
    policies: tuple[GivenPolicy, ...],
    outcomes: tuple[str, ...],
    replicates: int | None,
    seed: int | None,
) -> Experiment:
    """All but the design."""
    usual = tuple(line.column for line in HEADLINES[scenario.settings.model].leading)
    each = default(
        replicates, min(scenario.settings.default_replicates, _PER_POINT) if kind == "sweep" else 1
    )
    experiment = Experiment(kind, _with_baseline(scenario, policies), default(seed, DEFAULT_SEED), each)
    if not set(outcomes) <= set(usual):
        check_outcomes(experiment, outcomes)
    return replace(experiment, outcomes=tuple(dict.fromkeys(outcomes)) or usual)


def check_outcomes(experiment: Experiment, outcomes: tuple[str, ...]) -> None:
    columns = Simulator(experiment, shares=False).simulate(range(1))["summary"].column_names[3:]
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
    given: list[str] = []
    if vary:
        design = designs.varied_design(scenario, vary, samples, base.seed)
    else:
        with collecting() as given:
            design = designs.table_design(scenario, designs.design_records(table, sheet))
    experiment = reviewed(replace(base, design=design), scenario, given)
    return replace(experiment, daily=experiment.runs <= DAILY_UP_TO if daily is None else daily)


def sensitivity(base: Experiment, vary: Mapping[str, str], samples: int | None) -> Experiment:
    if not vary:
        raise InputError("Give the keys to study with --vary KEY=LOW..HIGH.")
    samples = default(samples, _SOBOL_SAMPLES)
    design = designs.sobol_design(base.scenarios[0], vary, samples, base.replicates, base.seed)
    return reviewed(replace(base, design=design, daily=False), base.scenarios[0])
