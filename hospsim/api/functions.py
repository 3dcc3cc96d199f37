"""The public functions."""

import os
import shutil
import tempfile
import weakref
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from datetime import date
from functools import partial, reduce
from pathlib import Path
from typing import Any

from ..errors import InputError, collecting
from ..experiments import plans
from ..experiments.executors import open_executor
from ..experiments.optimise import search
from ..experiments.optimise.pilot import pilot
from ..experiments.optimise.request import Request
from ..experiments.optimise.request import new_request as new_search
from ..experiments.precision import MOST_REPLICATES, Precision, run_to_precision
from ..experiments.progress import Progress
from ..experiments.runner import Runner
from ..inputs.choices import as_conditions
from ..paths import user_path
from ..results.headlines import INFECTIONS
from ..results.manifest import Experiment, is_manifest, read_manifest
from ..results.writer import NewFolder
from ..scenario.loading import load_scenario
from ..scenario.scenario import Scenario
from ..scenario.sources.documents import DEFAULT_PRESET
from .results import Results

_Path = str | os.PathLike[str]
_Work = Callable[[Runner, Path], None]
_Source = _Path | Scenario
_Texts = _Path | Iterable[_Path]


def load(source: _Source = DEFAULT_PRESET, changes: Mapping[str, Any] | None = None) -> Scenario:
    """A preset, a TOML or XML file, or the first scenario of a manifest, with some keys changed.

    >>> load("england", {"region": "London", "staff.count": 6000})
    """
    if not isinstance(source, str | os.PathLike | Scenario):
        raise InputError(f"A scenario is a preset's name, a file or what `load` returns; not {source!r}.")
    if not isinstance(source, Scenario):
        if not is_manifest(source):
            return load_scenario(source, changes or {})
        source = Experiment.from_json(_manifest_of_runs(source)).scenarios[0]
    return source.changed(changes) if changes else source


def open_results(path: _Path, prices: Mapping[str, Any] | _Path | None = None) -> Results:
    """A result folder, finished or not.

    With `prices`, such as {"bed_day": 600} or a TOML file, costs are worked out anew but not stored.
    """
    return Results(path, prices)


def run(
    scenario: _Source = DEFAULT_PRESET,
    policies: _Texts = (),
    *,
    replicates: int | None = None,
    precision: float | None = None,
    seed: int | None = None,
    events: bool = False,
    out: _Path | None = None,
    workers: int | None = None,
    scheduler: Any = None,
    progress: bool = True,
) -> Results:
    """Replicates of a scenario, or of it under each policy. A manifest repeats its own experiment.

    Results go to the folder `out`, where an unfinished run goes on; without it, to a temporary folder that
    lasts as long as the returned object. `scheduler` is a Dask client, its address, or "local".
    With `precision`, replicates are added until the headline's Monte Carlo error is at most that percentage
    of it; `replicates` is then the most to run.
    """
    if not isinstance(scenario, Scenario) and is_manifest(scenario) and not policies:
        manifest = _manifest_of_runs(scenario)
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
        experiment = plans.run(load(scenario), _texts(policies), replicates, seed, events)
    return _in_folder(_work(experiment, precision, replicates), out, workers, scheduler, progress)


def compare(
    scenario: _Source,
    policies: _Texts,
    *,
    across: _Texts = (),
    replicates: int | None = None,
    precision: float | None = None,
    seed: int | None = None,
    events: bool = False,
    out: _Path | None = None,
    workers: int | None = None,
    scheduler: Any = None,
    progress: bool = True,
) -> Results:
    """Paired replicates of a scenario and of it under each policy, such as ["screen-3d", "A+B"].

    `across` names presets in which the same policies are compared too. `precision` is as for `run`, and
    applies to what each policy averts.
    """
    experiment = plans.compare(load(scenario), _texts(policies), replicates, seed, events, _texts(across))
    return _in_folder(_work(experiment, precision, replicates), out, workers, scheduler, progress)


def optimise(
    scenario: _Source,
    policies: _Texts,
    *,
    budget: float | None = None,
    minimise: str = INFECTIONS,
    replicates: int | None = None,
    seed: int | None = None,
    out: _Path | None = None,
    workers: int | None = None,
    scheduler: Any = None,
    progress: bool = True,
) -> Results:
    """Search the combinations of the policies for the one with the lowest mean of the column `minimise`.

    `budget` limits the mean `policy_cost` over the baseline's. The result's `best` is the package, as
    confirmed on fresh replicates, and its `findings` have a row for every package.
    """
    request = new_search(load(scenario), _texts(policies), budget, minimise, replicates, seed)
    return _search(request, out, workers, scheduler, progress)


def sweep(
    scenario: _Source,
    vary: Mapping[str, Any] | None = None,
    *,
    samples: int | None = None,
    design: Any = None,
    sheet: str | None = None,
    policies: _Texts = (),
    outcomes: _Texts = (),
    daily: bool | None = None,
    replicates: int | None = None,
    seed: int | None = None,
    events: bool = False,
    out: _Path | None = None,
    workers: int | None = None,
    scheduler: Any = None,
    progress: bool = True,
) -> Results:
    """Replicates at each point of a design, for the scenario and for it under each policy.

    `vary` gives each key a list of values, or a range such as "0.1..0.9" or "1e-6..1e-2:log" from which
    `samples` points are taken. Or `design` is a file or DataFrame with a column for each key.
    A key that begins with "policy." is varied inside the policies, and not in the baseline.
    """
    base = plans.swept("sweep", load(scenario), _texts(policies), _texts(outcomes), replicates, seed)
    experiment = plans.sweep(replace(base, events=events), vary or {}, samples, design, sheet, daily)
    return _carry_out(experiment, out, workers, scheduler, progress)


def sensitivity(
    scenario: _Source,
    vary: Mapping[str, str],
    *,
    samples: int | None = None,
    policies: _Texts = (),
    outcomes: _Texts = (),
    replicates: int | None = None,
    seed: int | None = None,
    out: _Path | None = None,
    workers: int | None = None,
    scheduler: Any = None,
    progress: bool = True,
) -> Results:
    """Sobol indices of outcomes, and of what each policy averts, over ranges such as "0.1..0.9"."""
    base = plans.swept("sensitivity", load(scenario), _texts(policies), _texts(outcomes), replicates, seed)
    return _carry_out(plans.sensitivity(base, vary, samples), out, workers, scheduler, progress)


def calibrate(
    scenario: _Source = DEFAULT_PRESET,
    observed: _Texts = (),
    *,
    policies: _Texts = (),
    vary: Mapping[str, str] | None = None,
    criteria: _Path | None = None,
    area: str | None = None,
    date_column: str | None = None,
    date_order: str | None = None,
    sheet: str | None = None,
    where: str | Iterable[str] | Mapping[str, Any] = (),
    week_dates: str | None = None,
    beds: float | None = None,
    fit_from: date | str | None = None,
    fit_to: date | str | None = None,
    method: str | None = None,
    samples: int | None = None,
    iterations: int | None = None,
    chains: int | None = None,
    particles: int | None = None,
    replicates: int | None = None,
    seed: int | None = None,
    out: _Path | None = None,
    workers: int | None = None,
    scheduler: Any = None,
    progress: bool = True,
) -> Results:
    """Fit the keys in `vary` to criteria, or to the files `observed`, then run the fitted scenario.

    `area`, `where` and the other choices describe those files. The admissions' own are keys of the scenario.
    `beds` is the size of the observed hospital, where the scenario has no admissions of its own to say so.
    `policies` are taken to have been in force, all together, when the observations were made.
    The folder holds `scenario.toml`, which draws from the accepted sets, and the table `accepted`.
    """
    from ..inference import calibrate as fitting
    from ..inference.request import new_request

    loaded = reduce(Scenario.with_policy, _texts(policies), load(scenario))
    check = plans.run(
        loaded, (), plans.default(replicates, min(loaded.settings.default_replicates, 200)), seed
    )
    request = new_request(
        loaded,
        check.seed,
        vary or {},
        criteria,
        _texts(observed),
        dates={"fit_from": fit_from, "fit_to": fit_to},
        sizes={"samples": samples, "iterations": iterations, "chains": chains, "particles": particles},
        names={
            "area": area,
            "date_column": date_column,
            "date_order": date_order,
            "sheet": sheet,
            "where": as_conditions(where),
            "week_dates": week_dates,
            "method": method,
            "beds": beds,
        },
    )
    with collecting() as found:
        fit = fitting.plan(request)

    def work(runner: Runner, folder: Path) -> None:
        fitting.calibrate(request, fit, check.replicates, (*check.warnings, *found), runner, folder)

    return _in_folder(work, out, workers, scheduler, progress)


def _manifest_of_runs(path: _Path) -> dict[str, Any]:
    manifest = read_manifest(user_path(path))
    if manifest["kind"] == "forecast":
        raise InputError(f"'{path}' is of a forecast, which is made from its files. Use `hospsim forecast`.")
    return manifest


def _texts(given: _Texts) -> tuple[str, ...]:
    return tuple(map(str, [given] if isinstance(given, str | os.PathLike) else given))


def _carry_out(experiment: Experiment, *resources: Any) -> Results:
    return _in_folder(_work(experiment, None, None), *resources)


def _work(experiment: Experiment, precision: float | None, most: int | None) -> _Work:
    if precision is None:
        return lambda runner, folder: runner.run(experiment, folder)
    if experiment.design:
        raise InputError("A sweep has no one headline, so a precision does not apply. Give -n.")
    return partial(run_to_precision, experiment, Precision(precision, plans.default(most, MOST_REPLICATES)))


def _search(request: Request, *resources: Any) -> Results:
    return _in_folder(partial(search.optimise, request), *resources, check=partial(pilot, request))


def _in_folder(work: _Work, *resources: Any, check: Callable[[Runner], None] | None = None) -> Results:
    out, workers, scheduler, progress = resources
    with open_executor(workers, scheduler) as executor:
        runner = Runner(executor, Progress(progress))
        if check:
            check(runner)
        if out is None:
            folder = Path(tempfile.mkdtemp(prefix="hospsim-"))
        else:
            folder = out.make() if isinstance(out, NewFolder) else user_path(out)
        work(runner, folder)
    results = Results(folder)
    if out is None:
        weakref.finalize(results, shutil.rmtree, folder, ignore_errors=True)
    return results
