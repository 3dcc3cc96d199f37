"""Whether every part of a sum has a value on every date."""

import numpy as np

from ...errors import InputError
from ..columns.cells import groups
from ..dates.spacing import DAYS_A_WEEK, FAR_FROM_ZERO
from ..decisions import assume
from .dated_rows import Rows

_NOTICEABLE = 0.05  # of the whole


def short_days(rows: Rows) -> np.ndarray:
    """The days on which a part that usually matters has a gap. Any missing part gives a warning."""
    given = rows.given
    if not given.dividing:
        return np.array([], int)
    part, days = groups(*(column.codes for column in given.dividing)), given.days.numbers
    usual = np.bincount(part, given.values) / np.bincount(part)
    _check_spacing(given, part, usual)
    usual[usual < FAR_FROM_ZERO] = 0  # Such a part may leave out its days of zero.
    known, day = np.unique(days, return_inverse=True)
    present, slack = np.bincount(day, usual[part]), _NOTICEABLE * usual.sum()
    blank = np.isin(known, rows.days.numbers[np.isnan(rows.values)])
    if (short := known[blank | (usual.sum() - present > slack)]).size:
        assume(
            rows.days.column.path,
            f"On {len(short):,} date(s) some of the parts have no value, so their sum may be too low "
            f"(the first is {rows.days.label(short[0])}).",
        )
    first, last = _extremes(part, day)
    under_way = np.bincount(first, usual, len(known) + 1) - np.bincount(last + 1, usual, len(known) + 1)
    return known[under_way.cumsum()[:-1] - present > slack + 1e-6]


def _extremes(part: np.ndarray, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    least, most = np.full(part.max() + 1, values.max()), np.full(part.max() + 1, values.min())
    np.minimum.at(least, part, values)
    np.maximum.at(most, part, values)
    return least, most


def _check_spacing(rows: Rows, part: np.ndarray, usual: np.ndarray) -> None:
    weekdays = rows.days.numbers % DAYS_A_WEEK
    least, most = _extremes(part, weekdays)
    weekly = (least == most) & (np.bincount(part) > 2) & (usual >= FAR_FROM_ZERO)
    if weekly.any() and np.ptp(weekdays):
        column, row = rows.dividing[-1], int(np.argmax(weekly[part]))
        raise InputError(
            f"'{column.path}': '{column.distinct[column.codes[row]]}' in column '{column.name}' has a row a "
            "week, but others have rows on other days, so they cannot be added. Keep one kind, with --where."
        )
