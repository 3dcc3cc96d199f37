"""Which summary columns are peaks, and whether a run's last day cuts one off."""

import re
from collections.abc import Collection, Iterator
from typing import Any, NamedTuple

ON_LAST_DAY = "_on_last_day"  # after a peak's name, the summary column that says so
_PEAK = re.compile(r"(january_|reopening_)?peak_(.+)")
_SERIES = {"beds": "covid_beds", "staff_absent_share": "staff_absent"}


class Peak(NamedTuple):
    column: str  # of the summary
    series: str  # of the daily table
    whole_run: bool


def peaks_in(summary: Collection[str], daily: Collection[str]) -> Iterator[Peak]:
    for column in summary:
        if (found := _PEAK.fullmatch(column)) and (series := _SERIES.get(found[2], found[2])) in daily:
            yield Peak(column, series, not found[1])


def on_last_day(peak: Any, last: Any, lowest: Any) -> Any:
    """A series that never moves has no peak."""
    return (last == peak) & (lowest < peak)


def last_day_columns(summary: dict[str, Any], daily: dict[str, Any]) -> dict[str, Any]:
    """1 or 0 for each peak and replicate, so that it is known where the daily table is not kept."""
    columns = {}
    for peak in peaks_in(summary, daily):
        series = daily[peak.series]
        top = series.max(axis=1) if peak.whole_run else summary[peak.column]
        columns[peak.column + ON_LAST_DAY] = on_last_day(top, series[:, -1], series.min(axis=1)).astype("i8")
    return columns
