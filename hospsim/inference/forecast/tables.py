"""A forecast's draws as the tables of its folder."""

from datetime import timedelta

import numpy as np
import pandas as pd

from ...inputs.streams import NHS_ONSET
from ..series import WEEK
from .history import History
from .outlook import Outlook
from .scores import HIGH, LEVELS, LOW, MEDIAN

_WEEKS_SHOWN = 12


def hub_table(outlook: Outlook) -> pd.DataFrame:
    """Where the hospital's own cut-off is day 8, its cases stand under both names, as in the daily table."""
    origin, weekly = outlook.history.origin, outlook.weekly
    weekly = weekly if "hospital_onset" in weekly else weekly | {"hospital_onset": weekly[NHS_ONSET]}
    rows = [
        (
            origin,
            target,
            week,
            origin + timedelta(weeks=week),
            outlook.history.location,
            "quantile",
            level,
            value,
        )
        for target, draws in weekly.items()
        for week, quantiles in enumerate(np.quantile(draws, LEVELS, axis=0).T, 1)
        for level, value in zip(LEVELS, quantiles.round(3), strict=True)
    ]
    columns = [
        "reference_date",
        "target",
        "horizon",
        "target_end_date",
        "location",
        "output_type",
        "output_type_id",
    ]
    return pd.DataFrame(rows, columns=[*columns, "value"])


def weeks_table(outlook: Outlook) -> pd.DataFrame:
    """The median and the 90% interval, and what each target rests on."""
    history = outlook.history
    rows = [
        (target, week, history.origin + timedelta(weeks=week), *quantiles, _basis(target, history))
        for target, draws in outlook.weekly.items()
        for week, quantiles in enumerate(
            np.quantile(draws, LEVELS[[LOW, MEDIAN, HIGH]], axis=0).T.round(3), 1
        )
    ]
    return pd.DataFrame(
        rows, columns=["target", "horizon", "target_end_date", "low", "median", "high", "basis"]
    )


def _basis(target: str, history: History) -> str:
    return "given" if target in history.planned else "observed" if target in history.usable else "model"


def observed_table(history: History) -> pd.DataFrame:
    rows = [
        (target, history.origin - timedelta(weeks=ago), value)
        for target in history.series
        for ago, value in enumerate(history.weekly(target)[::-1][:_WEEKS_SHOWN])
        if not np.isnan(value)
    ]
    return pd.DataFrame(rows[::-1], columns=["target", "target_end_date", "observed"])


def threshold_table(outlook: Outlook, threshold: float) -> pd.DataFrame:
    """The chance that all pathogens' cases fill more beds than this on some day: in a week, or by its end."""
    above = (
        (np.sum(list(outlook.beds.values()), axis=0) > threshold)
        .reshape(-1, outlook.request.weeks, WEEK)
        .any(axis=2)
    )
    weeks = range(1, outlook.request.weeks + 1)
    return pd.DataFrame(
        {
            "horizon": weeks,
            "target_end_date": [outlook.history.origin + timedelta(weeks=week) for week in weeks],
            "threshold": threshold,
            "chance": above.mean(axis=0),
            "chance_by_then": np.logical_or.accumulate(above, axis=1).mean(axis=0),
        }
    )


def effects_table(outlook: Outlook) -> pd.DataFrame:
    """What each policy averts over all the weeks, in people or in days, from paired runs."""
    rows = []
    for column, means in outlook.simulated.items():
        ratio, power = outlook.scalings.get(column, (1, 1))
        baseline, *others = WEEK * means.sum(axis=2) * ratio
        for policy, total in zip(map(str, outlook.request.policies), others, strict=True):
            averted = pd.Series(power * (baseline - total))
            share = 100 * averted.mean() / baseline.mean() if baseline.any() else np.nan
            rows.append(
                (policy, column, averted.mean(), averted.sem(), share, *averted.quantile([0.05, 0.95]))
            )
    return pd.DataFrame(
        rows, columns=["policy", "outcome", "averted", "monte_carlo_error", "percent", "low", "high"]
    )
