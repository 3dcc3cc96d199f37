"""A few runs of each candidate alone, which find a hopeless request before a folder is made for it."""

import numpy as np
import pandas as pd
import pyarrow as pa

from ...errors import InputError, unknown
from ...results.choice import affordable, scores_of, threshold
from ...results.summaries import with_totals
from ...scenario.keys.hospital import HospitalSettings
from ..executors import in_order
from ..runner import Runner
from ..simulator import timed_batch
from .heats import Heat
from .packages import Package, name_of
from .request import Request

_REPLICATES = 8
_SURE = 0.999


def pilot(request: Request, runner: Runner) -> None:
    _check_column(request.minimise, _runs(request, runner, [()], 1))
    if request.budget is not None:
        _check_budget(request, runner, request.budget)


def _runs(request: Request, runner: Runner, packages: list[Package], replicates: int) -> pd.DataFrame:
    heat = Heat(request, packages, range(replicates))
    runner.compile(heat.compile)
    batches = (range(run, min(run + _REPLICATES, heat.runs)) for run in range(0, heat.runs, _REPLICATES))
    done = in_order(runner.executor, timed_batch, heat, batches)
    return with_totals(pa.concat_tables(tables["summary"] for tables, _ in done).to_pandas())


def _check_column(name: str, runs: pd.DataFrame) -> None:
    columns = list(runs.select_dtypes("number").columns.drop("replicate"))
    if name not in columns:
        raise unknown("column to minimise", str(name), columns)


def _check_budget(request: Request, runner: Runner, budget: float) -> None:
    """A few replicates settle it, unless the budget is close to the cheapest candidate's cost."""
    packages: list[Package] = [(), *((place,) for place in range(len(request.candidates)))]
    names = [name_of(request, package) for package in packages]
    for replicates in sorted({min(_REPLICATES, request.search_replicates), request.search_replicates}):
        runner.progress.say(f"Costing each policy on {replicates:,} replicates")
        cost = scores_of(_runs(request, runner, packages, replicates), names, request.minimise).cost[1:]
        mean, error = cost.mean(axis=1), cost.std(axis=1, ddof=1) / replicates**0.5
        if affordable(mean, budget).any():
            return
        if (mean - threshold(replicates, _SURE) * error > budget).all():
            break
    settings, cheapest = request.baseline.settings, int(np.argmin(mean))
    assert isinstance(settings, HospitalSettings)
    currency = settings.prices.currency
    raise InputError(
        f"A budget of {budget:,.10g} {currency} is below every option. The cheapest is "
        f"{names[1 + cheapest]}, which costs about {np.ceil(mean[cheapest]):,.0f} {currency} "
        "more than the baseline."
    )
