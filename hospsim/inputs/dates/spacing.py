"""Whether rows are days or weeks. Any other spacing is refused, since the days between are unknown."""

import numpy as np

from ...errors import InputError
from ..columns.vocabulary import WEEK, means
from .date_spellings import names_weeks
from .time_axis import Days

DAYS_A_WEEK = 7
_ENOUGH_GAPS = 3  # to show a pattern
FAR_FROM_ZERO = 5  # among counts of this size, most days cannot have had none


def is_weekly(days: Days, given: np.ndarray, moving: bool = False) -> bool:
    """`given` are the distinct days that have a value. A `moving` sum or mean may skip any days."""
    gaps, of_weeks = np.diff(given), bool(means(WEEK, days.column.key) or names_weeks(days.column))
    if not (gaps % DAYS_A_WEEK).any() and (DAYS_A_WEEK in gaps or (of_weeks and len(gaps) < _ENOUGH_GAPS)):
        return True
    if not gaps.size or (moving and 1 in gaps):
        return False
    where, usual = f"'{days.column.path}': column '{days.column.name}'", np.median(gaps)
    if usual >= 28 and (len(gaps) > 1 or (usual <= 31 and days.label(given[0]).endswith("-01"))):
        raise InputError(
            f"{where} has rows a month or more apart, and monthly totals are too coarse. "
            "If the counts are daily, add a row with 0 for each day without admissions."
        )
    if len(gaps) > 1 and not (gaps % DAYS_A_WEEK).any():
        raise _too_far_apart(where, f"{gaps.min()}")
    if 5 <= usual <= 9 and (of_weeks or 2 * np.sum(gaps == DAYS_A_WEEK) >= len(gaps) >= _ENOUGH_GAPS):
        odd = given[1 + np.argmax(gaps % DAYS_A_WEEK > 0)]
        raise InputError(
            f"{where} has weekly rows, but {days.label(odd)} is not seven days after the date before it. "
            "Date every week by the same weekday, and keep daily rows in another file."
        )
    if "www" in "".join(np.where(gaps == DAYS_A_WEEK, "w", "-")):
        raise InputError(f"{where} has weekly rows in one part and not in another. Use one of them.")
    return False


def check_skipped_days(days: Days, given: np.ndarray, totals: np.ndarray) -> None:
    """A day with no row is taken to have had no admissions, which cannot be so of most days."""
    gaps = np.diff(given)
    regular = len(gaps) > _ENOUGH_GAPS and not np.ptp(gaps)
    if len(gaps) >= _ENOUGH_GAPS and np.median(gaps) > 1 and (regular or np.median(totals) >= FAR_FROM_ZERO):
        apart = f"about {np.median(gaps):.0f}" if np.ptp(gaps) else f"{gaps[0]}"
        raise _too_far_apart(f"'{days.column.path}': column '{days.column.name}'", apart)


def _too_far_apart(where: str, days: str) -> InputError:
    return InputError(
        f"{where} has rows that are {days} days apart, so they are neither days nor weeks. "
        "Give a row for each day or week, with 0 where there were none."
    )
