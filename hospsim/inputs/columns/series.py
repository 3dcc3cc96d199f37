"""Turning a table's rows into one value a day for each area."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from ...errors import InputError, warn
from .areas import RowsByArea
from .date_spellings import names_weeks
from .time_axis import Days
from .vocabulary import WEEK, WEEK_END, means

DAYS_A_WEEK = 7
_REPAIRS = {
    "repeated": "{count:,} row(s) repeat a {step} and were summed with it",
    "absent": "{count:,} {step}(s) have no row and were filled with zero",
    "blank": "{count:,} {step}(s) are blank and were filled from those on either side",
    "blank ends": "{count:,} blank {step}(s) at the start or end were left out",
}
_Repairs = dict[str, Counter[int]]


class Daily(NamedTuple):
    first: int
    values: np.ndarray


def is_weekly(days: Days, areas: RowsByArea) -> bool:
    """Rows that are neither daily nor weekly throughout are refused."""
    gaps = [np.diff(np.unique(days.numbers[rows])) for rows in areas.values()]
    pooled = np.concatenate(gaps)
    if not (pooled % DAYS_A_WEEK).any() and (DAYS_A_WEEK in pooled or means(WEEK, days.column.key)):
        return True
    if any("www" in "".join(np.where(area == DAYS_A_WEEK, "w", "-")) for area in gaps):
        raise InputError(
            f"'{days.column.path}' has weekly rows in one part and not in another. Use one of them."
        )
    if pooled.size > 1 and np.median(pooled) >= 28:
        raise InputError(
            f"'{days.column.path}' has rows a month or more apart, and monthly totals are too coarse. "
            "If the counts are daily, add a row with 0 for each day without admissions."
        )
    return False


def daily_values(
    days: Days, values: np.ndarray, areas: RowsByArea, weekly: bool = False
) -> dict[str | None, Daily]:
    """Each area's first day and its values from then on. Repairs are reported once for the whole file."""
    repairs: _Repairs = {kind: Counter() for kind in _REPAIRS}
    path, step, series = days.column.path, DAYS_A_WEEK if weekly else 1, {}
    for area, rows in areas.items():
        if not np.isnan(values[rows]).all():
            series[area] = _fill(days.numbers[rows], values[rows], step, repairs, from_zero=not days.dated)
    if not series:
        raise InputError(f"'{path}' has only blank cells for its values.")
    if blank := [str(area) for area in areas if area not in series]:
        warn(f"'{path}': left out {len(blank)} area(s) with only blank cells (the first is '{blank[0]}').")
    for kind, found in repairs.items():
        if found:
            what = _REPAIRS[kind].format(count=found.total(), step="week" if weekly else "day")
            warn(f"'{path}': {what} (the first is {days.label(min(found))}).")
    return _spread(days, series) if weekly else series


def _spread(days: Days, weeks: dict[str | None, Daily]) -> dict[str | None, Daily]:
    column = days.column
    ending = days.dated and means(WEEK_END, column.key) and not names_weeks(column)
    stated = ending or names_weeks(column) or means(".*(begin|start|commenc|from|debut).*", column.key)
    advice = "" if stated else " If it is the last, call the column week_ending."
    warn(
        f"'{column.path}' has weekly totals, each spread evenly over the week whose "
        f"{'last' if ending else 'first'} day is its date.{advice}"
    )
    return {
        area: Daily(first - (DAYS_A_WEEK - 1) * ending, np.repeat(totals / DAYS_A_WEEK, DAYS_A_WEEK))
        for area, (first, totals) in weeks.items()
    }


def _fill(numbers: np.ndarray, values: np.ndarray, step: int, repairs: _Repairs, *, from_zero: bool) -> Daily:
    given = ~np.isnan(values)
    first, last = int(numbers[given].min()), int(numbers[given].max())
    first = first % step if from_zero else first
    span, places = np.arange(first, last + 1, step), (numbers[given] - first) // step
    totals, row_counts = np.bincount(places, weights=values[given]), np.bincount(places)
    listed, known = np.isin(span, numbers), row_counts > 0
    blank = listed & ~known
    totals[blank] = np.interp(span[blank], span[known], totals[known])
    repairs["repeated"].update(
        {int(day): int(n) - 1 for day, n in zip(span, row_counts, strict=True) if n > 1}
    )
    repairs["absent"].update(span[~listed].tolist())
    repairs["blank"].update(span[blank].tolist())
    repairs["blank ends"].update(np.setdiff1d(numbers, span).tolist())
    return Daily(first, totals)
