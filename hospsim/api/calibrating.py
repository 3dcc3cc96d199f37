"""The public function that fits a scenario."""

from collections.abc import Mapping
from datetime import date
from functools import reduce
from pathlib import Path
from typing import Any

from ..errors import collecting
from ..experiments import plans
from ..experiments.runner import Runner
from ..inputs.choices import as_conditions
from ..scenario.scenario import Scenario
from ..scenario.sources.documents import DEFAULT_PRESET
from ..scenario.sources.named_policies import listed_policies
from .arguments import (
    Conditions,
    PathName,
    Policies,
    ScenarioSource,
    Tables,
    by_key,
    table_paths,
    with_plain_values,
)
from .opening import load
from .results import Results
from .working import in_folder


@with_plain_values
def calibrate(
    scenario: ScenarioSource = DEFAULT_PRESET,
    observed: Tables = (),
    *,
    policies: Policies = (),
    vary: Mapping[str, str] | None = None,
    criteria: PathName | None = None,
    area: str | None = None,
    date_column: str | None = None,
    date_order: str | None = None,
    sheet: str | None = None,
    where: Conditions = (),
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
    out: PathName | None = None,
    workers: int | None = None,
    scheduler: Any = None,
    progress: bool = True,
) -> Results:
    """Fit a scenario to observed series or to criteria, and then run the fitted scenario.

    `area`, `where` and the other choices describe the observed tables. Those for the admissions are keys of
    the scenario.

    Args:
        scenario: A preset's name, a scenario's file, or what `load` returns.
        observed: The series to fit, as a file, a DataFrame or a list of them. Each column is named after what
            it counts, such as `flu_beds`. A frame's dates may be in its index.
        policies: Policies that were in force, all together, when the observations were made, in any form that
            `compare` takes.
        vary: The keys to fit, each with a range such as "0.1..0.9". By default the method chooses them.
        criteria: A TOML file of ranges that outcomes must fall in, to use instead of `observed`.
        area: The hospital or region to take from tables that have several.
        date_column: The column of dates, where a table has several.
        date_order: "dmy" or "mdy", where dates written as text could be either.
        sheet: The sheet to read, if the file is a workbook.
        where: The rows to keep, as `{"column": value}` or as "COLUMN=VALUE".
        week_dates: "first" or "last": the day of its week that a weekly row's date is.
        beds: The size of the observed hospital, where the scenario has no admissions of its own to say so.
        fit_from: The first day of the observed series to use.
        fit_to: The last day of the observed series to use.
        method: How to fit, where the model has several ways.
        samples: The parameter sets in each round.
        iterations: The most rounds, or the length of each chain.
        chains: The number of MCMC chains.
        particles: The particles of the filter.
        replicates: The runs of the fitted scenario; 200 by default for a hospital.
        seed: The seed of all random numbers; 1 by default.
        out: The folder to fill, or to go on with. Without it, the results are in a temporary folder.
        workers: Threads, or local processes; by default, one for each core.
        scheduler: A Dask client, its address, or "local", to run on a cluster.
        progress: Whether to show progress on standard error.

    Returns:
        Results whose `findings` have the fitted parameters, and `table("accepted")` the accepted sets. If any
            set was accepted, the folder holds `scenario.toml`, which draws from them.

    Raises:
        InputError: An argument cannot be used, or `out` holds a different experiment.
    """
    from ..inference import calibrate as fitting
    from ..inference.request import new_request

    loaded = reduce(Scenario.with_policy, listed_policies(policies), load(scenario))
    check = plans.run(
        loaded, (), plans.default(replicates, min(loaded.settings.default_replicates, 200)), seed
    )
    request = new_request(
        loaded,
        check.seed,
        by_key("vary", vary),
        criteria,
        table_paths("observed", observed),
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

    return in_folder(work, out, workers, scheduler, progress)
