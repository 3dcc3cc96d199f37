"""Tables with a row per admission."""

import datetime
from dataclasses import dataclass

import numpy as np

from .columns.cells import Column, Table
from .columns.counts import count_candidates
from .columns.numeric import read_numbers, read_whole_numbers
from .columns.time_axis import Days
from .columns.vocabulary import ARRIVAL, PATIENT, STAY, means

ROWS = "rows"  # what --column says of a line list
_SEVERE = r"icu|severe"
_MAX_COUNT = 1_000
_FLAG_WORDS = {"true": "1", "yes": "1", "y": "1", "false": "0", "no": "0", "n": "0"}


@dataclass(frozen=True)
class Case:
    date: datetime.date
    severe: bool
    stay_days: float


def is_line_list(table: Table, column: str | None, day_name: str) -> bool:
    if column is not None:
        return column == ROWS and not table.has(ROWS)
    numeric = [each for each in count_candidates(table, day_name) if not means(f"{PATIENT}|{STAY}", each.key)]
    if table.matching(STAY):
        return all(each.key == "count" for each in numeric)
    days = table.named(day_name)
    signs = table.matching(PATIENT) or means(ARRIVAL, days.key) or len(table.columns) == 1
    return not numeric and bool(signs)


def row_counts(table: Table) -> list[int]:
    """One for each row, unless a `count` column says otherwise."""
    return read_whole_numbers(table.named("count"), _MAX_COUNT) if table.has("count") else [1] * len(table)


def read_cases(table: Table, days: Days) -> list[Case]:
    """Each row's case, if the table gives both severity and stay."""
    if not (days.dated and table.matching(_SEVERE) and table.matching(STAY)):
        return []
    severe, stays = _read_flags(table.matching(_SEVERE)[0]), _read_stays(table.matching(STAY)[0])
    return [
        Case(datetime.date.fromordinal(day), is_severe, stay)
        for day, is_severe, stay in zip(days.numbers.tolist(), severe, stays, strict=True)
    ]


def _read_flags(column: Column) -> list[bool]:
    flags = read_numbers(column.mapped(lambda cell: _FLAG_WORDS.get(cell.lower(), cell)))
    if (wrong := np.flatnonzero(~np.isin(flags, (0, 1)))).size:
        raise column.error(int(wrong[0]), "is neither 1 (ICU) nor 0 (ward)")
    return [bool(flag) for flag in flags]


def _read_stays(column: Column) -> list[float]:
    stays = read_numbers(column)
    if (blank := np.flatnonzero(~(stays <= 36_500))).size:
        raise column.error(int(blank[0]), "is not a length of stay")
    return [float(stay) for stay in stays]
