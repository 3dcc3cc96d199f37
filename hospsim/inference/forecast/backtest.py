"""The forecasts that would have been made in earlier weeks, beside what then happened."""

from dataclasses import replace
from datetime import timedelta
from typing import Any

import numpy as np
import pandas as pd

from ...errors import InputError, collecting, warn
from ...experiments.progress import Progress
from ...experiments.runner import Runner
from .history import History, read_history
from .outlook import Outlook, add_spread, engine_targets, waves
from .request import Request
from .scores import HIGH, LEVELS, LOW, MEDIAN, flat_forecast, interval_score


def backtest(request: Request, now: History, runner: Runner) -> pd.DataFrame:
    """A row for each earlier forecast, observed target and week that has passed since."""
    rows, skipped = [], []
    with runner.progress.track("Backtest", request.backtest) as advance:
        for ago in range(1, request.backtest + 1):
            try:
                rows += _scored(_made(request, now, ago, runner), now, ago)
            except InputError as error:
                skipped.append(str(error))
            advance(1)
    if skipped:
        warn(f"The backtest leaves out {len(skipped)} of its {request.backtest} weeks. {skipped[0]}")
    return pd.DataFrame(rows)


def _made(request: Request, now: History, ago: int, runner: Runner) -> Outlook:
    """The files are read again up to that day, so that it knows no more than it would have."""
    request, day = replace(request, policies=()), now.origin - timedelta(weeks=ago)
    with collecting(quiet=True):
        history = read_history(request, day)
        if history.origin != day:
            raise InputError(f"Nothing was observed on {day}.")
        outlook = waves(request, history)
        if history.usable.keys() & engine_targets(outlook):
            add_spread(outlook, replace(runner, progress=Progress(False)))
    return outlook


def _scored(then: Outlook, now: History, ago: int) -> list[dict[str, Any]]:
    rows, history = [], then.history
    for target in (name for name in history.usable if name not in history.planned):
        quantiles = np.quantile(then.weekly[target], LEVELS, axis=0).T
        past = history.weekly(target)
        flat = flat_forecast(past[: np.flatnonzero(~np.isnan(past)).max(initial=0) + 1], then.request.weeks)
        for week, seen in enumerate(now.weekly(target)[-ago:][: then.request.weeks]):
            if not np.isnan([seen, flat[week, 0]]).any():
                rows.append(
                    {
                        "reference_date": history.origin,
                        "target": target,
                        "horizon": week + 1,
                        "observed": seen,
                    }
                    | dict(zip(("low", "median", "high"), quantiles[week, [LOW, MEDIAN, HIGH]], strict=True))
                    | {"score": float(interval_score(quantiles[week], seen))}
                    | {"flat_score": float(interval_score(flat[week], seen))}
                )
    return rows
