"""The rows of one series as one value a day."""

from typing import NamedTuple

import numpy as np

from ..decisions import assume
from .spacing import DAYS_A_WEEK
from .time_axis import Days


class Daily(NamedTuple):
    first: int
    values: np.ndarray


def day_totals(days: Days, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The days that have a value, in order, and the sum of each one's rows."""
    given = ~np.isnan(values)
    first = days.numbers.min()
    places = days.numbers[given] - first
    known = np.flatnonzero(np.bincount(places))
    return known + first, np.bincount(places, values[given])[known]


def daily_values(days: Days, values: np.ndarray, weekly: bool = False, moving: bool = False) -> Daily:
    """A value for each day or week from the first. One with no row is zero, unless they are `moving`."""
    known, totals = day_totals(days, values)
    step, unit = (DAYS_A_WEEK, "week") if weekly else (1, "day")
    span = np.arange(known[0] if days.dated else known[0] % step, known[-1] + 1, step)
    listed = np.unique(days.numbers[(days.numbers - known[0]) % step == 0])
    absent, between = np.setdiff1d(span, listed), "filled from those on either side"
    repairs = {
        f"{unit}(s) have no row and were {between if moving else 'filled with zero'}": absent,
        f"{unit}(s) are blank and were {between}": np.setdiff1d(np.intersect1d(span, listed), known),
        f"blank {unit}(s) at the start or end were left out": np.setdiff1d(listed, span),
    }
    for repair, found in repairs.items():
        if found.size:
            assume(days.column.path, f"{len(found):,} {repair} (the first is {days.label(found[0])}).")
    filled = np.interp(span, known, totals)
    return Daily(int(span[0]), filled if moving else np.where(np.isin(span, absent), 0.0, filled))
