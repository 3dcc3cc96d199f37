"""Statistics of the daily table, taken on the worker so that the table need not be kept."""

from typing import Any

import numpy as np
import pyarrow as pa

from ..errors import InputError, unknown
from ..models.tables import ratio
from ..scenario.design import Measure


def measure(daily: pa.Table, replicates: int, measures: tuple[Measure, ...]) -> dict[str, Any]:
    first, days = daily["date"][0].as_py(), len(daily) // replicates
    series = {}
    for column in {each.column for each in measures}:
        if column not in daily.column_names:
            raise unknown("daily column", column, daily.column_names[5:])
        series[column] = daily[column].to_numpy().reshape(replicates, days).astype(float)
    found = {}
    for each in measures:
        start = (each.start_date - first).days if each.start_date else 0
        stop = (each.end_date - first).days + 1 if each.end_date else days
        if not 0 <= start < stop <= days:
            raise InputError(f"The dates of '{each.name}' are not within the run's {days} days from {first}.")
        found[each.name] = _statistic(series[each.column], each.statistic, start, stop)
    return found


def _statistic(values: Any, statistic: str, start: int, stop: int) -> Any:
    if statistic in ("last", "change", "incidence"):
        before = values[:, start - 1] if statistic != "last" and start else 0
        rise = values[:, stop - 1] - before
        return ratio(rise, 1 - before) if statistic == "incidence" else rise
    return getattr(np, statistic)(values[:, start:stop], axis=1)
