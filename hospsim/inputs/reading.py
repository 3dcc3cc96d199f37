"""The steps that admissions and observed series share: from a table's rows to one series of numbers."""

from dataclasses import dataclass, replace

import numpy as np

from .choices import Choices
from .columns import vocabulary as words
from .columns.cells import SAMPLE_ROWS, Column, Table
from .columns.numeric import holds_numbers
from .dates.date_spellings import holds_dates
from .dates.series import day_totals
from .dates.spacing import DAYS_A_WEEK, is_weekly
from .dates.time_axis import Days
from .dates.week_dates import Weeks, days_into_week, note_daily
from .meaning.labels import MEASURES, PATHOGENS, UNKNOWN, kind_of
from .meaning.quantities import Numbers, meaning_of
from .meaning.windows import days_held, stated_window
from .selection.coverage import short_days
from .selection.dated_rows import Rows
from .selection.parts import one_series
from .selection.where import Asked, split_condition


@dataclass(frozen=True)
class Series:
    """The rows of one series. `known` are the days that have a value, and `numbers.totals` their values."""

    rows: Rows
    known: np.ndarray
    numbers: Numbers
    choices: Choices
    short: np.ndarray  # the days on which one of its parts has a gap

    @property
    def days(self) -> Days:
        return self.rows.days


@dataclass(frozen=True)
class Spread:
    """Each value is divided by `days_held`, and stands for `step` days from `days_before` its date."""

    step: int
    days_held: int
    days_before: int


def select_series(
    table: Table,
    days: Days,
    column: Column,
    values: np.ndarray,
    labels: list[str],
    asked: Asked,
    choices: Choices,
) -> Series:
    """`table` has the rows of one area, some of which have a value."""
    named = {*labels, *asked} - {column.name, days.column.name}
    own = [each for each in table.columns if each.name in named]
    others = [
        c for c in table.columns if c.name not in named and c not in (column, days.column) and _may_label(c)
    ]
    rows = one_series(Rows(days, values, own, others, asked, np.arange(len(table))))
    place, table = table.columns.index(column), table.take(rows.given.places)
    known, totals = day_totals(rows.days, rows.values)
    filtered = {
        table.named(name).name for each in choices.where if table.has(name := split_condition(table, each)[0])
    }
    describing = tuple(c for c in table.columns if c.name in named and _describes(c, c.name in filtered))
    by_day = np.argsort(rows.given.days.numbers) if len(table) == len(known) else None
    numbers = Numbers(table, table.columns[place], totals, False, describing, by_day=by_day)
    return Series(rows, known, numbers, choices, short_days(rows))


def _may_label(column: Column) -> bool:
    """Dates and short lists of numbers can mark releases. Other counts differ between any two rows."""
    if not holds_numbers(column) or holds_dates(column):
        return True
    counted = meaning_of(column.name) or words.means(f"{words.ADMISSIONS}|{words.PLAIN_COUNT}", column.key)
    return not counted and len(column.distinct) <= min(len(column.codes) / 2, SAMPLE_ROWS)


def _describes(column: Column, filtered: bool) -> bool:
    if len(column.distinct) > 1 or not column.distinct[0]:
        return False
    if not filtered and kind_of(column) is PATHOGENS:
        return True
    return words.means(words.DESCRIBES, column.key) or (filtered and kind_of(column) in (MEASURES, UNKNOWN))


def with_spacing(series: Series, named: bool) -> Series:
    """With what is known of the numbers once the spacing of their rows is."""
    window = stated_window(series.numbers, series.rows.given.days.column)
    weekly = is_weekly(series.days, series.known, moving=window is not None)
    moving = window is not None and not (weekly and window.days == DAYS_A_WEEK)
    return replace(series, numbers=replace(series.numbers, named=named, weekly=weekly, moving=moving))


def spread_of(series: Series) -> Spread:
    numbers, days = series.numbers, series.rows.given.days
    held = days_held(numbers, stated_window(numbers, days.column))
    if not numbers.weekly:
        note_daily(days, series.choices.week_dates)
        return Spread(1, held, 0)
    listed = int(series.days.numbers.min()), int(series.days.numbers.max())
    weeks = Weeks(numbers.table, days, numbers.column.name, listed, series.choices.week_dates)
    return Spread(DAYS_A_WEEK, held, days_into_week(weeks))
