"""What every model returns."""

from collections.abc import Collection, Sequence
from datetime import date
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from .peaks import last_day_columns

Tables = dict[str, pa.Table]  # by name: summary and daily, and any wards, groups and events
TABLES = ("events", "wards", "groups", "daily", "summary")  # in the order in which they are saved
DETAILED_REPLICATES = 100  # the tables of wards and groups cover only the first so many


def key_columns(
    scenario: str, replicates: Sequence[int], regions: Sequence[str], rows: Any
) -> dict[str, Any]:
    """The columns that open every table, with `rows` rows for each replicate."""
    index = np.repeat(np.arange(len(replicates)), rows)
    return {
        "scenario": pa.repeat(scenario, len(index)),
        "replicate": np.array(replicates, np.int32)[index],
        "region": pa.array(regions).take(index),
    }


def usual_tables(
    scenario: str,
    replicates: Sequence[int],
    regions: Sequence[str],
    first_date: date,
    summary: dict[str, Any],
    daily: dict[str, Any],
    kept: Collection[str] = TABLES,
) -> Tables:
    """From the summary's columns by replicate, and the daily columns by replicate and day."""
    keys, days = (scenario, replicates, regions), next(iter(daily.values())).shape[1]
    tables = {"summary": pa.table(key_columns(*keys, 1) | summary | last_day_columns(summary, daily))}
    if "daily" in kept:
        day = np.tile(np.arange(days, dtype=np.int32), len(replicates))
        calendar = {"day": day, "date": np.datetime64(first_date) + day}
        tables["daily"] = pa.table(
            key_columns(*keys, days) | calendar | {k: v.ravel() for k, v in daily.items()}
        )
    return tables


def ratio(top: Any, bottom: Any) -> NDArray[np.float64]:
    """Missing where there is nothing to divide by."""
    return np.divide(top, bottom, out=np.full(np.shape(top), np.nan), where=np.asarray(bottom) > 0)
