"""Which column of an admissions table holds the days, and which the admissions."""

import re

from hospsim.errors import InputError
from hospsim.inputs.areas import AREA_COLUMNS
from hospsim.inputs.dates import holds_dates
from hospsim.inputs.names import quoted
from hospsim.inputs.numeric import holds_numbers
from hospsim.inputs.table import Column, Table

# Patterns match names without case, spaces or punctuation.
_DAY_NUMBER = r"x|t|days?|daynumber"
_ADMISSIONS = r".*admi(ssion|t).*"
_PLAIN_COUNT = r"y|n|counts?|number|values?|(new)?cases"
_LABEL = rf"unnamed\d+|id|index|row|year|month|week|weekday|{_DAY_NUMBER}|{AREA_COLUMNS}"
_OCCUPANCY = (
    r".*(occup|census|prevalen|ventilat|hospitalcases|adultga).*"
    r"|(?!.*(admi|diagnos)).*(beds|inpatients|inhospital).*|current.*"
)
_NOT_DAILY = r"cum.*|.*(cumulative|runningtotal|rollingsum|week|monthly|per100).*"


def find_days(table: Table, chosen: str | None, *, line_list: bool) -> Column:
    """The column of dates or, failing that, of day numbers."""
    if chosen is not None:
        return table.named(chosen)
    if line_list and (admitted := table.matching("in")):
        return admitted[0]
    candidates = (
        [column for column in table.columns if holds_dates(column)]
        or table.matching("date")
        or ([] if table.matching("year|month") else table.matching(_DAY_NUMBER))
    )
    if len(candidates) > 1:
        raise InputError(
            f"'{table.path}' has several date columns: {_names(candidates)}. Choose one with --date-column."
        )
    if not candidates:
        _refuse_weeks(table)
        raise InputError(
            f"'{table.path}' has no column of dates among {_names(list(table.columns))}. "
            "Write dates as YYYY-MM-DD, or name a column of day numbers with --date-column."
        )
    return candidates[0]


def holds_day_numbers(days: Column) -> bool:
    return "date" not in days.key and holds_numbers(days) and not holds_dates(days)


def find_counts(table: Table, chosen: str | None, days: Column) -> Column:
    if re.search("week|month", days.key):
        raise not_daily(days)
    if chosen is not None:
        counts = table.named(chosen)
        _check_kind(counts, days)
        return counts
    if published := [column for column in table.columns if is_published(table, column)]:
        return table.named(published[0].name)
    numeric = [column for column in table.columns if column is not days and _may_be_counts(column)]
    candidates = [column for column in numeric if not re.fullmatch(f"{_OCCUPANCY}|{_NOT_DAILY}", column.key)]
    if numeric and not candidates:
        _check_kind(numeric[0], days)
    return _only_candidate(table, candidates)


def is_published(table: Table, counts: Column) -> bool:
    """Whether the counts are the gov.uk dashboard's, which include hospital-acquired cases."""
    return counts.key == "newadmissions" and bool(table.matching("area(name|code|type)"))


def is_per_bed(counts: Column, days: Column) -> bool:
    return (days.key, counts.key) == ("x", "y") or "perbed" in counts.key


def has_admissions_column(table: Table) -> bool:
    return any(holds_numbers(column) for column in table.matching(r"(new|covid|daily)?admissions"))


def not_daily(column: Column) -> InputError:
    return InputError(
        f"'{column.path}': column '{column.name}' is weekly, monthly, cumulative or a rate, by its name. "
        "Only counts of each day's new admissions can be read."
    )


def _refuse_weeks(table: Table) -> None:
    if weeks := table.matching(r".*week(?!day).*"):
        raise not_daily(weeks[0])


def _may_be_counts(column: Column) -> bool:
    if re.fullmatch(_LABEL, column.key) or holds_dates(column):
        return False
    return holds_numbers(column) or bool(re.fullmatch(f"admissions|{_PLAIN_COUNT}", column.key))


def _check_kind(counts: Column, days: Column) -> None:
    if counts is days:
        raise InputError(f"'{counts.path}': column '{counts.name}' holds the days, not the admissions.")
    if re.fullmatch(_OCCUPANCY, counts.key):
        raise InputError(
            f"'{counts.path}': column '{counts.name}' is occupancy (patients in hospital), by its name. "
            "The model needs each day's new admissions."
        )
    if re.fullmatch(_NOT_DAILY, counts.key):
        raise not_daily(counts)


def _only_candidate(table: Table, candidates: list[Column]) -> Column:
    if not candidates:
        raise InputError(
            f"'{table.path}' has no column of admissions among {_names(list(table.columns))}. "
            "It needs daily counts, or a row per admission with columns IN, icu and LoS_days."
        )
    if len(candidates) > 1:
        raise InputError(
            f"'{table.path}' has several columns that could be admissions: {_names(candidates)}. "
            "Choose one with --column."
        )
    if not re.fullmatch(f"{_ADMISSIONS}|{_PLAIN_COUNT}", candidates[0].key):
        raise InputError(
            f"'{table.path}' has no column called admissions. "
            f"If {_names(candidates)} holds each day's new admissions, say so with --column."
        )
    return candidates[0]


def _names(columns: list[Column]) -> str:
    return quoted(column.name for column in columns)
