"""Which column of a table holds the admissions. Occupancy is never taken for them."""

import re
from dataclasses import replace

import numpy as np

from ...errors import InputError, unknown, warn
from ...names import name_key, quoted
from . import vocabulary as words
from .areas import label_columns
from .cells import Column, Table
from .date_spellings import holds_dates
from .numeric import holds_numbers
from .vocabulary import means

_NOT_ADMISSIONS = {
    words.OCCUPANCY: "occupancy (patients in hospital)",
    words.CUMULATIVE: "cumulative",
    words.PER_HEAD: "a rate per head",
    words.MONTHLY: "monthly",
}
_NAMED = f"{words.ADMISSIONS}|{words.PLAIN_COUNT}"


def with_one_measure(table: Table, chosen: str | None) -> tuple[Table, str | None]:
    """Where a column names each row's measure: the rows of one, whose name the column of values then has."""
    named = [
        c
        for c in table.columns
        if not holds_numbers(c) and (means(words.MEASURE, c.key) or _lists_measures(c))
    ]
    values = table.matching(words.VALUE)
    if not named or len(values) != 1:
        return table, chosen
    measures = [cell for cell in dict.fromkeys(named[0].cells) if cell]
    if chosen is None or table.has(chosen):
        found = [each for each in measures if not _why_not(name_key(each))] or measures[:1]
        if len(found) > 1:
            raise InputError(
                f"'{table.path}' has several measures: {quoted(found)}. Choose one with --column."
            )
    else:
        found = [each for each in measures if name_key(each) == name_key(chosen)]
        found = found or [each for each in measures if name_key(chosen) in name_key(each)]
        if len(found) != 1:
            raise unknown("measure (--column)", chosen, measures)
    columns = (replace(c, name=found[0]) if c is values[0] else c for c in table.columns if c is not named[0])
    rows = [row for row, cell in enumerate(named[0].cells) if cell == found[0]]
    return replace(table, columns=tuple(columns)).take(rows), found[0]


def _lists_measures(column: Column) -> bool:
    keys = [name_key(cell) for cell in column.sample()]
    return 1 < len(keys) < 30 and any(means(words.ADMISSIONS, key) or "occup" in key for key in keys)


def count_candidates(table: Table, day_name: str) -> list[Column]:
    labels = [*label_columns(table, day_name), table.named(day_name)]
    return [
        column
        for column in table.columns
        if column is not labels[-1]
        and not holds_dates(column)
        and (
            means(f"admissions|{words.PLAIN_COUNT}", column.key)
            or (column not in labels and _may_count(column))
        )
    ]


def _may_count(column: Column) -> bool:
    if column.key.startswith("unnamed"):  # Row names are all different, and mostly in order.
        return not _counts_rows(column)
    return holds_numbers(column) and (
        means(words.ADMISSIONS, column.key) or not means(words.LABEL, column.key)
    )


def _counts_rows(column: Column) -> bool:
    whole = all(cell.isdecimal() for cell in column.cells)
    return not holds_numbers(column) or (whole and column.name == "unnamed 1")


def find_counts(table: Table, chosen: str | None, day_name: str) -> Column:
    if chosen is not None:
        counts = table.named(chosen)
        if counts is table.named(day_name):
            raise InputError(f"'{counts.path}': column '{counts.name}' holds the days, not the admissions.")
        _check_name(counts)
        return counts
    if published := [column for column in table.columns if is_published(table, column)]:
        return table.named(published[0].name)
    numeric = count_candidates(table, day_name)
    candidates = [column for column in numeric if not _why_not(column.key)]
    if numeric and not candidates:
        _check_name(numeric[0])
    if any(means(words.ADMISSIONS, column.key) for column in candidates):
        candidates = [column for column in candidates if not means(words.OTHER_COUNT, column.key)]
    return _only_candidate(table, candidates)


def is_published(table: Table, counts: Column) -> bool:
    """Whether the counts are the gov.uk dashboard's, which include hospital-acquired cases."""
    return counts.key == "newadmissions" and bool(table.matching("area(name|code|type)"))


def is_per_bed(counts: Column, days: Column) -> bool:
    return (days.key, counts.key) == ("x", "y") or "perbed" in counts.key


def _why_not(key: str) -> str | None:
    return next((reason for pattern, reason in _NOT_ADMISSIONS.items() if means(pattern, key)), None)


def _check_name(counts: Column) -> None:
    if reason := _why_not(counts.key):
        raise InputError(
            f"'{counts.path}': column '{counts.name}' is {reason}, by its name. "
            "The model needs the new admissions of each day or week."
        )


def _only_candidate(table: Table, candidates: list[Column]) -> Column:
    names = quoted(column.name for column in candidates or table.columns)
    if not candidates:
        raise InputError(
            f"'{table.path}' has no column of admissions among {names}. "
            "If each row is one admission, say so with --column rows."
        )
    if len(candidates) > 1:
        raise InputError(
            f"'{table.path}' has several columns that could be admissions: {names}. Choose one with --column."
        )
    key, title = candidates[0].key, name_key(table.title)
    of_beds = not means(words.ADMISSIONS, key + title) and re.search("occup|beds|inhospital|beleg", title)
    if means(words.OTHER_COUNT, key) or of_beds:
        raise _doubted(
            candidates[0], "is occupancy, by the table's title" if of_beds else "counts something else"
        )
    return candidates[0]


def check_unnamed(table: Table, counts: Column, daily: np.ndarray) -> None:
    """Nothing says that the only column of numbers is admissions, so it must at least behave like them."""
    if means(_NAMED, counts.key) or "perbed" in counts.key or means(words.ADMISSIONS, name_key(table.title)):
        return
    if len(daily) >= 14 and daily[-1] > daily[0] and (np.diff(daily) >= 0).all():
        raise _doubted(counts, "never falls, like a running total")
    # The second difference of independent Poisson counts has six times their mean as its variance.
    if len(daily) >= 14 and np.mean(np.diff(daily, 2) ** 2) < 2 * daily.mean():
        raise _doubted(counts, "changes too smoothly for admissions, like occupancy")
    warn(f"'{counts.path}': took column '{counts.name}', the only one of numbers, for new admissions.")


def _doubted(counts: Column, reason: str) -> InputError:
    return InputError(
        f"'{counts.path}': column '{counts.name}' {reason}. If it does hold new admissions, say so with "
        "--column."
    )
