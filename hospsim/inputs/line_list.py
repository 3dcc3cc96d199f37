"""Tables with a row per admission."""

import datetime
from dataclasses import dataclass

import numpy as np

from ..errors import InputError
from ..names import name_key
from .choices import Choices
from .columns.cells import Column, Table, count_groups, groups
from .columns.numeric import read_numbers, read_whole_numbers
from .columns.vocabulary import ADMISSIONS, ARRIVAL, PATIENT, PATIENT_ID, PLAIN_COUNT, STAY, WEEK, means
from .dates.date_spellings import holds_dates, names_weeks
from .dates.time_axis import Days
from .dates.week_dates import note_daily
from .decisions import assume
from .meaning.counts import count_candidates
from .meaning.labels import PATHOGENS, RELEASES, kind_by_heading, kind_of, label_columns
from .selection.parts import check_unmixed

ROWS = "rows"  # what --column says of a line list
_SEVERE = r"icu|severe"
_MAX_COUNT, _MAX_CASES = 1_000, 1_000_000
_FLAG_WORDS = {"true": "1", "yes": "1", "y": "1", "false": "0", "no": "0", "n": "0"}


@dataclass(frozen=True)
class Case:
    date: datetime.date
    severe: bool
    stay_days: float


def is_line_list(table: Table, column: str | None, day_name: str) -> bool:
    if column is not None:
        with_stays = name_key(column) == "count" and table.has(column) and bool(table.matching(STAY))
        return with_stays or (column == ROWS and not table.has(ROWS))
    days, candidates = table.named(day_name), count_candidates(table, day_name)
    identified = bool(table.matching(PATIENT_ID)) and len(days.distinct) < len(table)
    if identified and not any(means(f"admissions|{PLAIN_COUNT}", each.key) for each in candidates):
        return True
    if table.matching(STAY):
        return all(means(f"count|{PATIENT}|{STAY}", each.key) for each in candidates)
    signs = table.matching(PATIENT) or means(ARRIVAL, days.key) or len(table.columns) == 1
    if not signs or not all(means(PATIENT, each.key) for each in candidates):
        return False
    # A column such as 'icu' or 'vaccinated' counts patients instead, if each date and label has one row.
    labels = [each.codes for each in label_columns(table, day_name) if 2 * len(each.distinct) <= len(table)]
    flags = all(set(each.sample()) <= {"0", "1"} and not means(ADMISSIONS, each.key) for each in candidates)
    return flags or count_groups(days.codes, *labels) < len(table)


def seems_of_patients(table: Table) -> bool:
    """By its headings, before its dates are known."""
    return bool(table.matching(f"{PATIENT_ID}|{STAY}")) or any(map(holds_dates, table.matching(ARRIVAL)))


def check_rows(table: Table, days: Days, labels: list[str], choices: Choices) -> None:
    """Each row must be another admission, for one disease, on a known day."""
    if names_weeks(days.column) or means(WEEK, days.column.key):
        raise InputError(f"'{table.path}' lists admissions by week. Give their days, or weekly totals.")
    named = set(labels)
    check_unmixed(
        [column for column in table.columns if column.name in named and kind_of(column) is PATHOGENS], []
    )
    note_daily(
        days,
        choices.week_dates,
        "Each row is one admission" + ", or as many as 'count' says" * table.has("count"),
    )
    for column in table.matching(PATIENT_ID)[:1]:
        known = np.flatnonzero(column.each(bool, bool))
        _check_once(table.take(known), days.numbers[known], column.name, choices.column == ROWS)


def _check_once(table: Table, days: np.ndarray, name: str, insisted: bool) -> None:
    column = table.named(name)
    key = groups(days, column.codes)
    if not (again := np.flatnonzero(key != np.arange(len(key)))).size:
        return
    one, other = column.row_numbers[[key[again[0]], again[0]]]
    repeats = len(key) - key.max() - 1
    found = f"{repeats:,} row(s) repeat the '{name}' and the date of another (rows {one} and {other})"
    releases = [c for c in table.columns if kind_by_heading(c) is RELEASES and len(c.distinct) > 1]
    if insisted:
        assume(table.path, f"{found}, and are counted again as --column rows says.")
        return
    advice = (
        f"Keep one release, as in {releases[0].condition(releases[0].distinct[-1])}"
        if releases
        else "Remove them"
    )
    raise InputError(f"'{table.path}': {found}. {advice}, or count every row with --column rows.")


def row_counts(table: Table) -> np.ndarray:
    """One for each row, unless a `count` column says otherwise."""
    return (
        read_whole_numbers(table.named("count"), _MAX_COUNT)
        if table.has("count")
        else np.ones(len(table), int)
    )


def read_cases(table: Table, days: Days, counts: np.ndarray) -> tuple[Case, ...]:
    """In order of date, if the table gives both severity and stay."""
    if not (days.dated and table.matching(_SEVERE) and table.matching(STAY)):
        return ()
    if counts.sum() > _MAX_CASES:
        raise InputError(
            f"'{table.path}' lists more patients with their stays than the limit of {_MAX_CASES:,}."
        )
    severe, stays = _read_flags(table.matching(_SEVERE)[0]), _read_stays(table.matching(STAY)[0])
    order = np.argsort(days.numbers, kind="stable")
    return tuple(
        Case(datetime.date.fromordinal(days.numbers[row]), severe[row], stays[row])
        for row in np.repeat(order, counts[order]).tolist()
    )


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
