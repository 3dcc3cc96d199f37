"""Which day of its week a weekly row's date is."""

from collections.abc import Callable
from datetime import date
from typing import NamedTuple

import numpy as np

from ...errors import InputError
from ..columns.cells import Column, Table, groups
from ..columns.vocabulary import BEGINNING, ENDING, RELEASE, WEEK, YEAR, means, says
from ..decisions import assume, decide
from .date_spellings import names_weeks
from .spacing import DAYS_A_WEEK
from .time_axis import Days, days_to_other_end, holds_week_numbers
from .week_spellings import ISO, MMWR, named_system, week_alone, week_number, year_and_week

FIRST, LAST = 0, 6
_WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
_MONDAY, _SATURDAY = 0, 5
_IN_TITLE = {
    LAST: r"(weeks?|days|period) (end\w*|to|up to)|w e|(last|past|previous) (7|seven) days?",
    FIRST: r"weeks? (begin\w*|start\w*|commenc\w*)|w c",
}


class Weeks(NamedTuple):
    """The evidence. `table` and `days` have the rows with a value, and `listed` spans all rows."""

    table: Table
    days: Days
    values_name: str
    listed: tuple[int, int]
    chosen: str | None

    @property
    def weekday(self) -> int:
        return date.fromordinal(self.days.numbers[0]).weekday()


Found = tuple[int, str] | None  # the days from the week's first to the date, and what shows it


def days_into_week(weeks: Weeks) -> int:
    """By the first of the rules that applies, and otherwise by the weekday."""
    spread, path = "Each row is a week, spread evenly over its seven days", weeks.table.path
    if names_weeks(weeks.days.column):
        unused = " --week-dates does not apply to numbered weeks." if weeks.chosen else ""
        assume(path, f"{spread}.{unused}")
        return FIRST
    rules = _RULES if weeks.days.dated else (_by_option,)
    offset, why = next(filter(None, (rule(weeks) for rule in rules)), None) or _by_weekday(weeks)
    which = {FIRST: "the first day", LAST: "the last day"}.get(offset, f"day {offset + 1}")
    assume(path, f"{spread}. Its date is {which} of its week, {why}.")
    return offset


def _by_option(weeks: Weeks) -> Found:
    return (LAST if weeks.chosen == "last" else FIRST, "as --week-dates says") if weeks.chosen else None


def _by_heading(weeks: Weeks) -> Found:
    name = weeks.days.column.name
    found = [offset for offset, pattern in ((FIRST, BEGINNING), (LAST, ENDING)) if says(pattern, name)]
    return (found[0], f"as the heading '{name}' says") if len(found) == 1 else None


def _by_other_end(weeks: Weeks) -> Found:
    for other in weeks.table.columns:
        if abs(apart := days_to_other_end(weeks.days.column, other)) == LAST:
            return FIRST if apart > 0 else LAST, f"as '{other.name}' shows"
    return None


def _by_title(weeks: Weeks) -> Found:
    text = f"{weeks.table.title} {weeks.values_name}"
    found = [offset for offset, pattern in _IN_TITLE.items() if says(pattern, text)]
    return (found[0], "as the title or the heading of the numbers says") if len(found) == 1 else None


def _by_week_numbers(weeks: Weeks) -> Found:
    """A column that numbers the weeks shows in which system's weeks the dates lie."""
    has_years = bool(weeks.table.matching(YEAR))
    for column in weeks.table.columns:
        dated = names_weeks(column) or has_years
        if not means(RELEASE, column.key) and (systems := _fitting_systems(column, weeks.days, dated)):
            offsets = {(weeks.weekday + (system == MMWR)) % DAYS_A_WEEK for system in systems}
            ends = offsets & {FIRST, LAST}
            if len(sure := ends if ends or not _states_weeks(column) else offsets) == 1:
                return sure.pop(), f"as '{column.name}' shows"
    return None


def _states_weeks(column: Column) -> bool:
    return bool(named_system(column.name) or names_weeks(column))


def _fitting_systems(column: Column, days: Days, dated: bool) -> list[str]:
    if column.name == days.column.name:
        return [ISO] if "-W" in column.distinct[0].upper() else []
    if not (names_weeks(column) or (means(WEEK, column.key) and holds_week_numbers(column))):
        return []
    rows = np.unique(groups(days.numbers, column.codes), return_index=True)[1]
    pairs = [(date.fromordinal(days.numbers[row]), column.distinct[column.codes[row]]) for row in rows]
    numbers = [(day, (year_and_week(cell, True) or (0, week_alone(cell)))[1]) for day, cell in pairs if cell]
    named = named_system(column.name) or (ISO if "-W" in column.distinct[0] else None)
    fitting = [each for each in (ISO, MMWR) if all(week_number(day, each) == n for day, n in numbers)]
    if not fitting and (_states_weeks(column) or says(r"report\w*|publi\w+|updat\w+", days.column.name)):
        weeks = f"--date-column '{column.name}'" if dated else "a column of years"
        raise InputError(
            f"'{column.path}': the dates of '{days.column.name}' do not lie in the weeks of '{column.name}'. "
            f"Use the weeks with {weeks}, or the dates with --week-dates first or last."
        )
    return [named] if named in fitting else fitting


def _by_blank_days(weeks: Weeks) -> Found:
    """Where every day has a row, the blank ones lead up to their week's value, or follow it."""
    before, after = weeks.days.numbers.min() - weeks.listed[0], weeks.listed[1] - weeks.days.numbers.max()
    if (before, after) in ((LAST, 0), (0, LAST)):
        return int(before), "as the blank days beside it show"
    if max(before, after) > 0 and before % DAYS_A_WEEK + after % DAYS_A_WEEK and weeks.weekday != _MONDAY:
        return LAST, "which is assumed of a value among blank days. If not, give --week-dates first"
    return None


_RULES: tuple[Callable[[Weeks], Found], ...] = (
    _by_option,
    _by_heading,
    _by_other_end,
    _by_title,
    _by_week_numbers,
    _by_blank_days,
)


def _by_weekday(weeks: Weeks) -> tuple[int, str]:
    if not weeks.days.dated:
        return FIRST, "which is assumed. If it is the last, give --week-dates last"
    if weeks.weekday == _SATURDAY:
        return (
            LAST,
            "since Saturday ends a surveillance (MMWR) week. If it is the first, give --week-dates first",
        )
    why = (
        "since Monday begins an ISO week"
        if weeks.weekday == _MONDAY
        else (f"which is assumed: a {_WEEKDAYS[weeks.weekday]} may begin or end its week")
    )
    return FIRST, f"{why}. If it is the last, give --week-dates last"


def note_daily(days: Days, chosen: str | None, reading: str = "Each row is a day") -> None:
    decide(f"{reading}.")
    if chosen:
        assume(days.column.path, "Its rows are not weeks, so --week-dates does not apply.")
