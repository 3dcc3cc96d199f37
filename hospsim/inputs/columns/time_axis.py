"""Which column of a table holds the days, and each row's day."""

from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from ...errors import InputError, warn
from ...names import quoted
from .cells import Column, Table
from .date_spellings import holds_dates, read_dates
from .numeric import holds_numbers, is_blank, read_whole_numbers
from .vocabulary import ARRIVAL, DATE, DAY_NUMBER, NOT_ARRIVAL, WEEK, means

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


def with_days(table: Table, chosen: str | None) -> tuple[Table, str]:
    """The rows that have a day, and the name of its column. Year, month and day, or week, are joined."""
    if chosen is None and not any(map(holds_dates, table.columns)):
        table = _with_joined_dates(table)
    column = table.named(chosen) if chosen is not None else _find(table)
    dated = [row for row, cell in enumerate(column.cells) if not is_blank(cell)]
    if not dated:
        raise InputError(f"'{table.path}': column '{column.name}' is blank.")
    if len(dated) < len(table):
        first = next(n for n, cell in zip(column.row_numbers, column.cells, strict=True) if is_blank(cell))
        warn(
            f"'{table.path}': left out {len(table) - len(dated):,} row(s) with no date (the first is row "
            f"{first})."
        )
    return table.take(dated), column.name


def _with_joined_dates(table: Table) -> Table:
    for names, gap in ((("year|jahr", "month|monat", "day|tag"), "-"), (("(iso)?year|jahr", WEEK), "-W")):
        parts = [found[0] for name in names if (found := table.matching(name))]
        if len(parts) == len(names):
            cells = [gap.join(row) for row in zip(*(part.cells for part in parts), strict=True)]
            joined = Column.of(
                parts[0].source, " ".join(part.name for part in parts), cells, parts[0].row_numbers
            )
            return replace(table, columns=(joined, *(c for c in table.columns if c not in parts)))
    return table


def _find(table: Table) -> Column:
    candidates = (
        [column for column in table.columns if holds_dates(column)]
        or table.matching("date")
        or ([] if table.matching("year|month") else table.matching(DAY_NUMBER))
    )
    candidates = _distinct(candidates)
    if len(candidates) > 1:
        names = quoted(column.name for column in candidates)
        raise InputError(f"'{table.path}' has several date columns: {names}. Choose one with --date-column.")
    if not candidates:
        raise InputError(
            f"'{table.path}' has no column of dates among {quoted(c.name for c in table.columns)}. Write "
            "dates "
            "as YYYY-MM-DD and weeks as YYYY-Www, or name a column of day numbers with --date-column."
        )
    return candidates[0]


def _distinct(candidates: list[Column]) -> list[Column]:
    """Without those that are no real choice: a discharge, a week beside its days, or a week's other end."""
    if any(means(ARRIVAL, column.key) for column in candidates):
        candidates = [column for column in candidates if not means(NOT_ARRIVAL, column.key)] or candidates
    in_days = [column for column in candidates if is_day_column(column)]
    if all(means(WEEK, column.key) for column in in_days) and len({len(set(c.cells)) for c in in_days}) == 1:
        return in_days[:1]
    return in_days or candidates


def is_day_column(column: Column) -> bool:
    return not any("w" in cell.lower() and len(cell) < 10 for cell in column.sample())


def read_days(column: Column, order: str | None = None) -> Days:
    undated = holds_numbers(column) and not holds_dates(column)
    if undated and (means(DAY_NUMBER, column.key) or not means(f"{DATE}|{WEEK}", column.key)):
        return Days(column, np.array(read_whole_numbers(column, MAX_DAYS)), dated=False)
    numbers = np.array([day.toordinal() for day in read_dates(column, order)])
    if np.ptp(numbers) > MAX_DAYS:
        farthest = int(np.argmax(np.abs(numbers - np.median(numbers))))
        raise column.error(farthest, "is more than fifty years from other dates")
    return Days(column, numbers, dated=True)
