"""Moving sums and means: how many days' admissions each value holds."""

from typing import NamedTuple

import numpy as np

from ...errors import InputError
from ..columns import vocabulary as words
from ..columns.cells import Column
from ..columns.vocabulary import says
from ..dates.spacing import DAYS_A_WEEK
from ..dates.time_axis import days_to_other_end
from ..decisions import assume, decide
from .quantities import Numbers

_NUMERALS = {"seven": 7, "fourteen": 14, "two": 2, "four": 4}
_DAYS = r"(\d\d?|seven|fourteen) ?(?:d|days?|daysum|dav|davg|t|tage|j|jours|dias|giorni|dagen)"
_WEEKS = r"(\d\d?|two|four) (?:weeks?|wk)"
_WEEKLY = (
    r"\w*week(?!day|end)\w*|wk|rolling ?sum|moving (sum|total)|rolling total|last 7|hebdo\w*|\w*woche\w*"
)
_OF_PATIENTS = (
    r"(within|after|than|over|stays?|readmi\w+|positive|aged?) (\w+ ){0,4}\d+ (d|days?|weeks?)|\d+ \d+ days$"
    r"|\d+ (d|days?) (\w+ ){0,2}(test|pos|positive|onset)"
)
# A title may run to several sentences, and may give the period that it covers. Only these phrases count.
_COUNTED = r"(admi|hospitali)\w+"
_OF_NUMBERS = rf"{_COUNTED}|{words.MEAN}|{_DAYS}|inc|new|counts?|sum|totals?"
_IN_TITLE = (
    rf"(mean|average) (daily|weekly) (\w+ ){{0,4}}{_COUNTED}|daily (mean|average)( of \w+| {_COUNTED}|$)"
    rf"|(mean|average) (\w+ ){{0,4}}{_COUNTED} (per|a) (day|week)|{_COUNTED} daily (mean|average)"
    rf"|(?<!last )(?<!past ){_DAYS} (\w+ ){{0,2}}(mean|average|avg|sum|total)"
    rf"|(rolling|moving|trailing) (mean|average|sum|total|{_DAYS}( mean| average)?)"
    r"|in (the )?(last|past|previous) (7|seven) days"
)


class Window(NamedTuple):
    days: int  # a mean holds one day's admissions
    why: str
    mean: bool = False
    per_day: bool = False  # said in so many words


def stated_window(numbers: Numbers, days: Column) -> Window | None:
    """What the heading, the labels, the title or a pair of dates says, in that order."""
    for place, (where, text) in enumerate(numbers.descriptions.items()):
        # A label such as 'Weekly sitrep' may say how often the file appears, not what a row holds.
        if (window := _in_name(text, where)) and (not place or says(_OF_NUMBERS, text)):
            return window
    title = numbers.table.title
    phrase = None if says(_OF_PATIENTS, title) else says(_IN_TITLE, title)
    if phrase and not any(_in_name(each.name, "") for each in numbers.siblings):
        window = _in_name(phrase[0], "the table's title")
        covers = phrase[0].startswith("in ") and (len(numbers.totals) <= 8 or says(words.A_DAY, title))
        if window and not covers and (window.mean or not _is_rough(numbers.totals)):
            return window
    for other in numbers.table.columns:
        if abs(days_to_other_end(days, other)) == DAYS_A_WEEK - 1:
            return Window(DAYS_A_WEEK, f"the dates of '{other.name}'")
    return None


def _in_name(text: str, where: str) -> Window | None:
    days, weeks = (None, None) if says(_OF_PATIENTS, text) else (says(_DAYS, text), says(_WEEKS, text))
    if says(words.MEAN, text):
        if says("per week|a week|(mean|average) weekly|(mean|average) of weekly", text):
            return Window(DAYS_A_WEEK, where)
        return Window(1, where, mean=True, per_day=bool(days or says(words.A_DAY, text)))
    if found := days or weeks:
        length = (_NUMERALS.get(found[1]) or int(found[1])) * (1 if days else DAYS_A_WEEK)
        if length > 1:
            return Window(length, where)
    return Window(DAYS_A_WEEK, where) if says(_WEEKLY, text) else None


def _is_rough(totals: np.ndarray) -> bool:
    """Counts of separate days swing back after each swing; sums that share most of their days do not."""
    steps = np.diff(totals)
    return len(steps) >= 20 and steps[1:] @ steps[:-1] < -0.25 * (steps @ steps)


def days_held(numbers: Numbers, window: Window | None) -> int:
    """What each value is divided by, to give one day's."""
    name, path = numbers.column.name, numbers.column.path
    if window is None and numbers.weekly and says(words.A_DAY, name) and not says("sum|totals?", name):
        window = Window(1, "its name", mean=True, per_day=not says("daily", name))
    if window is None or (numbers.weekly and window.days == DAYS_A_WEEK):
        return DAYS_A_WEEK if numbers.weekly else 1
    if not window.mean:
        length = "seven" if window.days == DAYS_A_WEEK else window.days
        assume(path, f"'{name}' is a {length}-day sum, by {window.why}, so it was divided by {window.days}.")
    elif not numbers.weekly:
        decide(f"'{name}' is a mean, by {window.why}, so each value stands for its day.")
    elif window.per_day:
        assume(path, f"'{name}' is a daily mean, by {window.why}, so each value holds for all seven days.")
    else:
        raise InputError(
            f"'{path}': column '{name}' has a row a week, and {window.why} leaves open whether each "
            "is a count of days or of weeks. Call it mean_daily_admissions or weekly_admissions."
        )
    return window.days
