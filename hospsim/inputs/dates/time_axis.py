"""Which column of a table holds the days, and each row's day."""

import re
from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from ...errors import InputError
from ...names import quoted
from ..columns.cells import UNCALCULATED, Column, Table, groups
from ..columns.numeric import holds_numbers, is_blank, read_whole_numbers
from ..columns.vocabulary import (
    ARRIVAL,
    BEGINNING,
    DATE,
    DAY_NUMBER,
    ENDING,
    NOT_ARRIVAL,
    RELEASE,
    WEEK,
    YEAR,
    means,
    says,
    words,
)
from ..decisions import assume, decide
from .date_spellings import holds_dates, names_weeks, read_dates
from .week_spellings import week_alone

MAX_DAYS = 18_263  # Fifty years: anything longer is a mistyped year.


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

    def take(self, rows: np.ndarray) -> "Days":
        return Days(self.column.take(rows), self.numbers[rows], self.dated)


def with_days(table: Table, chosen: str | None) -> tuple[Table, str]:
    """The rows that have a day, and the name of its column. Year, month and day, or week, are joined."""
    parts, gap = _date_parts(table)
    named = table.named(chosen) if chosen is not None else None
    dates = [column for column in table.columns if holds_dates(column)]
    if parts and (named in parts if named else not any(len(each.distinct) > 1 for each in _of_events(dates))):
        column = _joined(parts, gap)
        table = replace(table, columns=(column, *table.without(parts).columns))
    else:
        column = named or _find(table, dates)
    decide(f"The dates are those of '{column.name}'.")
    return _dated_rows(table, column), column.name


def rows_until(column: Column, date_order: str | None, title: str, last: date | None) -> np.ndarray:
    """Which rows are dated no later than `last`, so that the rest can have no part in how a file is read."""
    if last is None:
        return np.ones(len(column.codes), bool)
    return read_days(column, date_order, title).numbers <= last.toordinal()


def _of_events(dates: list[Column]) -> list[Column]:
    return [column for column in dates if not means(RELEASE, column.key)]


def _date_parts(table: Table) -> tuple[list[Column], str]:
    years, months, days = (table.matching(each) for each in (YEAR, "month|monat", "day|tag"))
    if years and months and days:
        return [years[0], months[0], days[0]], "-"
    weeks = [column for column in table.matching(WEEK) if holds_week_numbers(column)]
    if years and weeks:
        system = words(weeks[0].name).split()[0]
        return [next((each for each in years if each.key.startswith(system)), years[0]), weeks[0]], " week "
    return [], ""


def holds_week_numbers(column: Column) -> bool:
    sample = column.sample()
    return 2 * sum(week_alone(cell) is not None for cell in sample) > len(sample)


def _joined(parts: list[Column], gap: str) -> Column:
    for part in parts:
        part.check_calculated()
    codes = groups(*(part.codes for part in parts))
    firsts = np.unique(codes, return_index=True)[1]
    cells = [[_whole(part.distinct[code]) for code in part.codes[firsts].tolist()] for part in parts]
    cells[-1] = [str(week_alone(cell) or cell) for cell in cells[-1]]
    distinct = [gap.join(row) if any(row) else "" for row in zip(*cells, strict=True)]
    name = " ".join(part.name for part in parts)
    return replace(parts[0], name=name, distinct=distinct, codes=codes).mapped(str)


def _whole(cell: str) -> str:
    """pandas writes 2025.0 in a column that has blanks."""
    return re.sub(r"(?<=\d)[.,]0+$", "", cell)


def _dated_rows(table: Table, column: Column) -> Table:
    blank = column.each(is_blank, bool)
    dated = len(blank) - int(blank.sum())
    if not dated:
        raise InputError(f"'{table.path}': column '{column.name}' is blank.")
    between = np.flatnonzero(~blank)[-1] + 1 - dated
    merged = not blank[0] and 1 < dated == len(column.distinct) - 1 and between >= dated - 1
    if merged and not means(ARRIVAL, column.key):
        raise column.error(
            int(blank.argmax()), "stands under a date, as in merged cells. Give every row its date"
        )
    if blank.any():
        first = column.row_numbers[blank.argmax()]
        assume(table.path, f"Left out {blank.sum():,} row(s) with no date (the first is row {first}).")
    return table.take(np.flatnonzero(~blank))


def _find(table: Table, dates: list[Column]) -> Column:
    candidates = _real_choices(
        _of_events(dates)
        or [column for column in table.matching(f"{DATE}|{WEEK}") if UNCALCULATED in column.distinct]
        or dates
        or table.matching("date")
        or ([] if table.matching("year|month") else table.matching(DAY_NUMBER))
    )
    if len(candidates) > 1:
        names = quoted(column.name for column in candidates)
        raise InputError(f"'{table.path}' has several date columns: {names}. Choose one with --date-column.")
    if not candidates:
        raise InputError(
            f"'{table.path}' has no column of dates among {quoted(c.name for c in table.columns)}. "
            "Write dates as YYYY-MM-DD and weeks as YYYY-Www. Week numbers need a column 'year' beside them, "
            "and days that are numbered from 0 need --date-column."
        )
    return candidates[0]


def _real_choices(candidates: list[Column]) -> list[Column]:
    """Without a discharge, a week beside its days, or a week's other end."""
    if any(means(ARRIVAL, column.key) for column in candidates):
        candidates = [column for column in candidates if not means(NOT_ARRIVAL, column.key)] or candidates
    in_days = [column for column in candidates if not names_weeks(column)]
    if len(in_days) == 1 and 2 * len(in_days[0].distinct) <= max(len(each.distinct) for each in candidates):
        return candidates
    if all(means(WEEK, column.key) for column in in_days) and len({len(c.distinct) for c in in_days}) == 1:
        return in_days[:1]
    if len(in_days) == 2 and abs(days_to_other_end(*in_days)) == 6:
        return in_days[:1]
    return in_days or candidates


def days_to_other_end(column: Column, other: Column) -> int:
    """If the two hold the first and last days of periods of one length: the days from one to the other."""
    ends = f"{BEGINNING}|{ENDING}"
    if (
        other.name == column.name
        or not says(ends, other.name)
        or not holds_dates(other)
        or names_weeks(other)
    ):
        return 0
    try:
        apart = np.unique(read_dates(other) - read_dates(column))
    except InputError:
        return 0
    return int(apart[0]) if len(apart) == 1 else 0


def read_days(column: Column, order: str | None = None, title: str = "") -> Days:
    undated = holds_numbers(column) and not holds_dates(column)
    if undated and (means(DAY_NUMBER, column.key) or not means(f"{DATE}|{WEEK}", column.key)):
        return Days(column, read_whole_numbers(column, MAX_DAYS), dated=False)
    numbers = read_dates(column, order, title)
    if np.ptp(numbers) > MAX_DAYS:
        farthest = int(np.argmax(np.abs(numbers - np.median(numbers))))
        raise column.error(farthest, "is more than fifty years from other dates")
    return Days(column, numbers, dated=True)
