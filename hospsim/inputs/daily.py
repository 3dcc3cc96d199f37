"""Turning a table's rows into one value a day for each area."""

from collections import Counter
from dataclasses import dataclass
from datetime import date

import numpy as np

from hospsim.errors import InputError, warn
from hospsim.inputs.areas import RowsByArea
from hospsim.inputs.dates import read_dates
from hospsim.inputs.numeric import read_whole_numbers
from hospsim.inputs.table import Column

MAX_DAYS = 7_305  # Twenty years: anything longer is a mistyped year.
_WEEK = 7

_REPAIRS = {
    "repeated": "{count} row(s) repeat a day and were added to it",
    "absent": "{count} day(s) have no row and were filled with zero",
    "blank": "{count} day(s) are blank and were filled from the days on either side",
    "blank ends": "{count} blank day(s) at the start or end were left out",
}


@dataclass(frozen=True)
class Days:
    """Each row's day: a date's ordinal if `dated`, otherwise the day of the run."""

    column: Column
    numbers: np.ndarray
    dated: bool

    def to_date(self, number: int) -> date | None:
        return date.fromordinal(number) if self.dated else None

    def label(self, number: int) -> str:
        return str(self.to_date(number) or f"day {number}")


def read_days(column: Column, *, dated: bool) -> Days:
    if not dated:
        return Days(column, np.array(read_whole_numbers(column, MAX_DAYS)), dated)
    numbers = np.array([day.toordinal() for day in read_dates(column)])
    if np.ptp(numbers) > MAX_DAYS:
        farthest = int(np.argmax(np.abs(numbers - np.median(numbers))))
        raise column.error(farthest, "is more than twenty years from other dates")
    return Days(column, numbers, dated)


def check_daily(days: Days, areas: RowsByArea) -> None:
    """Refuse rows that are mostly a week or more apart, or that turn weekly part of the way through."""
    gaps = [np.diff(np.unique(days.numbers[rows])) for rows in areas.values()]
    pooled = np.concatenate(gaps)
    turns_weekly = any("www" in "".join(np.where(area == _WEEK, "w", "-")) for area in gaps)
    if turns_weekly or 2 * np.sum(pooled >= _WEEK) > pooled.size:
        raise InputError(
            f"'{days.column.path}' has rows a week or more apart. Weekly and monthly tables cannot be read. "
            "If the counts are daily, add a row with 0 for each day without admissions."
        )


def daily_values(
    days: Days, values: np.ndarray, areas: RowsByArea
) -> dict[str | None, tuple[int, np.ndarray]]:
    """Each area's first day and its values from then on. Repairs are reported once for the whole file."""
    repairs: dict[str, Counter[int]] = {kind: Counter() for kind in _REPAIRS}
    series = {}
    for area, rows in areas.items():
        if np.isnan(values[rows]).all():
            if len(areas) == 1 or np.isnan(values).all():
                raise InputError(f"'{days.column.path}' has only blank cells for its daily values.")
            warn(f"'{days.column.path}': left out '{area}', which has only blank cells for its daily values.")
            continue
        series[area] = _fill(days.numbers[rows], values[rows], repairs, from_zero=not days.dated)
    for kind, found in repairs.items():
        if found:
            what = _REPAIRS[kind].format(count=found.total())
            warn(f"'{days.column.path}': {what} (the first is {days.label(min(found))}).")
    return series


def _fill(
    numbers: np.ndarray, values: np.ndarray, repairs: dict[str, Counter[int]], *, from_zero: bool
) -> tuple[int, np.ndarray]:
    given = ~np.isnan(values)
    first, last = 0 if from_zero else int(numbers[given].min()), int(numbers[given].max())
    span = np.arange(first, last + 1)
    totals = np.bincount(numbers[given] - first, weights=values[given])
    row_counts = np.bincount(numbers[given] - first)
    listed, known = np.isin(span, numbers), row_counts > 0
    blank = listed & ~known
    totals[blank] = np.interp(span[blank], span[known], totals[known])
    repairs["repeated"].update(np.repeat(span[known], row_counts[known] - 1).tolist())
    repairs["absent"].update(span[~listed].tolist())
    repairs["blank"].update(span[blank].tolist())
    repairs["blank ends"].update(np.setdiff1d(numbers, span).tolist())
    return first, totals
