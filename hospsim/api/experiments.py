"""The public functions that run experiments."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from ..errors import InputError
from ..experiments import plans
from ..experiments.optimise import search
from ..experiments.optimise.pilot import pilot
from ..experiments.optimise.request import Request
from ..experiments.optimise.request import new_request as new_search
from ..experiments.precision import MOST_REPLICATES, Precision, run_to_precision
from ..results.headlines import INFECTIONS
from ..results.manifest import Experiment, is_manifest
from ..scenario.sources.documents import DEFAULT_PRESET
from ..scenario.sources.named_policies import listed_policies
from .arguments import Names, PathName, Policies, ScenarioSource, Table, by_key, names, with_plain_values
from .opening import load, manifest_of_runs
from .results import Results
from .working import Work, in_folder


@with_plain_values
def run(
    scenario: ScenarioSource = DEFAULT_PRESET,
    policies: Policies = (),
    *,
    replicates: int | None = None,
    precision: float | None = None,
    seed: int | None = None,
    events: bool = False,
    out: PathName | None = None,
    workers: int | None = None,
    scheduler: Any = None,
    progress: bool = True,
) -> Results:
    """Simulate replicates of a scenario, or of the scenario under each policy.

    Args:
        scenario: A preset's name, a scenario's file, or what `load` returns. A result's `manifest.json`
            repeats the experiment that made it.
        policies: Policies in any form that `compare` takes. Each is run by itself, with no baseline.
        replicates: The number of runs of each scenario. The default is the model's own, 1,000 for a hospital.
        precision: Add replicates until the headline's Monte Carlo error is at most this percentage of it.
            `replicates` is then the most to run.
        seed: The seed of all random numbers; 1 by default.
        events: Whether to keep every event, which makes a large table.
        out: The folder to fill, or to go on with. Without it, the results are in a temporary folder.
        workers: Threads, or local processes; by default, one for each core.
        scheduler: A Dask client, its address, or "local", to run on a cluster.
        progress: Whether to show progress on standard error.

    Returns:
        Results whose `findings` have each outcome's mean, median and 95% interval.

    Raises:
        InputError: An argument cannot be used, or `out` holds a different experiment.

    Examples:
        >>> hospsim.run("flu", replicates=100).summary["patient_infections"].mean()
    """
    listed = listed_policies(policies)
    if isinstance(scenario, str | os.PathLike) and is_manifest(scenario) and not listed:
        manifest = manifest_of_runs(scenario)
        if manifest["kind"] == "optimise":
            if events:
                raise InputError("A search keeps no events. Use `hospsim compare --events` on its package.")
            if precision is not None:
                raise InputError("A search chooses its own replicates, so a precision does not apply.")
            request = Request.from_json(manifest).with_runs(replicates, seed)
            return _search(request, out, workers, scheduler, progress)
        stored = Experiment.from_json(manifest)
        given: dict[str, Any] = {"replicates": replicates, "seed": seed, "events": events or None}
        experiment = plans.repeat(stored, {name: value for name, value in given.items() if value is not None})
    else:
        experiment = plans.run(load(scenario), listed, replicates, seed, events)
    return in_folder(_work(experiment, precision, replicates), out, workers, scheduler, progress)


@with_plain_values
def compare(
    scenario: ScenarioSource,
    policies: Policies,
    *,
    across: Names = (),
    replicates: int | None = None,
    precision: float | None = None,
    seed: int | None = None,
    events: bool = False,
    out: PathName | None = None,
    workers: int | None = None,
    scheduler: Any = None,
    progress: bool = True,
) -> Results:
    """Find what each policy averts, from paired replicates with it and without it.

    Args:
        scenario: A preset's name, a scenario's file, or what `load` returns. It is the baseline.
        policies: One policy, or a list of them. A policy is a shipped name or a file, with any `+` and `@`
            that `--with` takes, or an entry of a dictionary: `{"Name": {"dotted.key": value}}`. An entry
            holds what a policy's file would, such as `start_date` or `trigger`. It may instead hold a shipped
            name, or a list of names and dictionaries of keys that apply together.
        across: Presets in which the same policies are compared too. See `Results.across`.
        replicates: The number of paired runs. By default there are enough to cover the scenario's ensemble.
        precision: Add replicates until the Monte Carlo error of what each policy averts is at most this
            percentage of it. `replicates` is then the most to run.
        seed: The seed of all random numbers; 1 by default.
        events: Whether to keep every event, which makes a large table.
        out: The folder to fill, or to go on with. Without it, the results are in a temporary folder.
        workers: Threads, or local processes; by default, one for each core.
        scheduler: A Dask client, its address, or "local", to run on a cluster.
        progress: Whether to show progress on standard error.

    Returns:
        Results whose `findings` have a row for each policy and outcome.

    Raises:
        InputError: An argument cannot be used, or `out` holds a different experiment.

    Examples:
        >>> hospsim.compare("flu", ["rapid-tests", {"Half single": {"beds.single_room_share": 0.5}}])
    """
    experiment = plans.compare(
        load(scenario), listed_policies(policies), replicates, seed, events, names("across", across)
    )
    return in_folder(_work(experiment, precision, replicates), out, workers, scheduler, progress)


@with_plain_values
def optimise(
    scenario: ScenarioSource,
    policies: Policies,
    *,
    budget: float | None = None,
    minimise: str = INFECTIONS,
    replicates: int | None = None,
    seed: int | None = None,
    out: PathName | None = None,
    workers: int | None = None,
    scheduler: Any = None,
    progress: bool = True,
) -> Results:
    """Search the combinations of some policies for the best package within a budget.

    Args:
        scenario: A preset's name, a scenario's file, or what `load` returns. It must be a hospital.
        policies: At most ten policies to combine, in any form that `compare` takes.
        budget: The most that a package's mean `policy_cost` may exceed the baseline's; by default, no limit.
        minimise: The summary column whose mean should be lowest; by default, the infections of patients and
            staff together.
        replicates: The runs of each package that stays in the search to its end, and of the confirmation.
        seed: The seed of all random numbers; 1 by default.
        out: The folder to fill, or to go on with. Without it, the results are in a temporary folder.
        workers: Threads, or local processes; by default, one for each core.
        scheduler: A Dask client, its address, or "local", to run on a cluster.
        progress: Whether to show progress on standard error.

    Returns:
        Results whose `best` is the package, as confirmed on fresh replicates, and whose `findings` have a row
            for every package.

    Raises:
        InputError: An argument cannot be used, or `out` holds a different experiment.
    """
    request = new_search(load(scenario), listed_policies(policies), budget, minimise, replicates, seed)
    return _search(request, out, workers, scheduler, progress)


@with_plain_values
def sweep(
    scenario: ScenarioSource,
    vary: Mapping[str, Any] | None = None,
    *,
    samples: int | None = None,
    design: Table | Sequence[Mapping[str, Any]] | None = None,
    sheet: str | None = None,
    policies: Policies = (),
    outcomes: Names = (),
    daily: bool | None = None,
    replicates: int | None = None,
    seed: int | None = None,
    events: bool = False,
    out: PathName | None = None,
    workers: int | None = None,
    scheduler: Any = None,
    progress: bool = True,
) -> Results:
    """Run a scenario at each of many values of its keys. Give either `vary` or `design`.

    Args:
        scenario: A preset's name, a scenario's file, or what `load` returns.
        vary: For each key, a list of values, or a range such as "0.1..0.9" or "1e-6..1e-2:log". Lists make a
            grid. A key that begins with "policy." is varied inside the policies, and not in the baseline.
        samples: The number of points to take from the ranges, as a Latin hypercube.
        design: The points themselves: a file or a DataFrame with a column for each key, or a list with a
            dictionary for each point. A blank leaves the scenario's own value.
        sheet: The sheet to read, if the design is a workbook.
        policies: Policies to run beside the baseline at every point, in any form that `compare` takes.
        outcomes: The summary columns to report; by default, the model's leading ones.
        daily: Whether to keep the daily table. By default it is kept for up to 10,000 runs.
        replicates: The runs of each scenario at each point; 50 by default for a hospital.
        seed: The seed of all random numbers; 1 by default.
        events: Whether to keep every event, which makes a large table.
        out: The folder to fill, or to go on with. Without it, the results are in a temporary folder.
        workers: Threads, or local processes; by default, one for each core.
        scheduler: A Dask client, its address, or "local", to run on a cluster.
        progress: Whether to show progress on standard error.

    Returns:
        Results whose `findings` have the mean of each outcome at each point.

    Raises:
        InputError: An argument cannot be used, or `out` holds a different experiment.

    Examples:
        >>> hospsim.sweep("flu", {"beds.single_room_share": [0.2, 0.5, 1.0]})
    """
    base = plans.swept(
        "sweep", load(scenario), listed_policies(policies), names("outcomes", outcomes), replicates, seed
    )
    experiment = plans.sweep(
        replace(base, events=events), by_key("vary", vary), samples, design, sheet, daily
    )
    return _carry_out(experiment, out, workers, scheduler, progress)


@with_plain_values
def sensitivity(
    scenario: ScenarioSource,
    vary: Mapping[str, str],
    *,
    samples: int | None = None,
    policies: Policies = (),
    outcomes: Names = (),
    replicates: int | None = None,
    seed: int | None = None,
    out: PathName | None = None,
    workers: int | None = None,
    scheduler: Any = None,
    progress: bool = True,
) -> Results:
    """Find which keys drive the outcomes, and what each policy averts, as Sobol indices.

    Args:
        scenario: A preset's name, a scenario's file, or what `load` returns.
        vary: For each key, a range such as "0.1..0.9" or "1e-6..1e-2:log".
        samples: A power of two, at least 8; 256 by default. Each sample takes three points, and one more
            for each key.
        policies: Policies whose effects are studied too, in any form that `compare` takes.
        outcomes: The summary columns to study; by default, the model's leading ones.
        replicates: The runs of each scenario at each point; 1 by default.
        seed: The seed of all random numbers; 1 by default.
        out: The folder to fill, or to go on with. Without it, the results are in a temporary folder.
        workers: Threads, or local processes; by default, one for each core.
        scheduler: A Dask client, its address, or "local", to run on a cluster.
        progress: Whether to show progress on standard error.

    Returns:
        Results whose `findings` have the first-order and total index of each key, and of chance.

    Raises:
        InputError: An argument cannot be used, or `out` holds a different experiment.
    """
    base = plans.swept(
        "sensitivity",
        load(scenario),
        listed_policies(policies),
        names("outcomes", outcomes),
        replicates,
        seed,
    )
    return _carry_out(
        plans.sensitivity(base, by_key("vary", vary), samples), out, workers, scheduler, progress
    )


def _carry_out(experiment: Experiment, *resources: Any) -> Results:
    return in_folder(_work(experiment, None, None), *resources)


def _work(experiment: Experiment, precision: float | None, most: int | None) -> Work:
    if precision is None:
        return lambda runner, folder: runner.run(experiment, folder)
    if experiment.design:
        raise InputError("A sweep has no one headline, so a precision does not apply. Give -n.")
    return partial(run_to_precision, experiment, Precision(precision, plans.default(most, MOST_REPLICATES)))


def _search(request: Request, *resources: Any) -> Results:
    return in_folder(partial(search.optimise, request), *resources, check=partial(pilot, request))
