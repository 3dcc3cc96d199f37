"""Columns of dates. The order of day and month is taken from the column as a whole, never assumed."""

import re
from datetime import date

from hospsim.inputs.table import Column

# Spelled out because the calendar module's names follow the locale.
_MONTHS = (
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
)
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*[.,]?\s+")
_TIME_OF_DAY = re.compile(
    r"(t|,?\s+)\d{1,2}:\d\d(:\d\d([.,]\d+)?)?\s*([ap]m)?\s*(z|utc|gmt|[-+]\d\d:?(\d\d)?)?$"
)
_ORDINAL = re.compile(r"(?<=\d)(st|nd|rd|th)\b")
_COMPACT = re.compile(r"((?:19|20)\d\d)(\d\d)(\d\d)")
_FIELD = r"(\d{1,4}|[a-z]{3,9})"
_THREE_FIELDS = re.compile(rf"{_FIELD}[-/.,\s]+{_FIELD}[-/.,\s]+(\d{{1,4}})\.?")
_RUN_TOGETHER = re.compile(r"(\d\d?)([a-z]{3})(\d{4})")
_FIRST_YEAR, _LAST_YEAR = 1900, 2199

Readings = tuple[date | None, date | None]


def holds_dates(column: Column) -> bool:
    sample = column.sample()
    return 2 * sum(any(_readings(cell)) for cell in sample) >= len(sample) > 0


def read_dates(column: Column) -> list[date]:
    by_cell = {cell: _readings(cell) for cell in set(column.cells)}
    readings = [by_cell[cell] for cell in column.cells]
    for index, pair in enumerate(readings):
        if not any(pair):
            raise column.error(index, "is not a date. Write dates as YYYY-MM-DD")
    day_first = [reading for reading, _ in readings if reading]
    month_first = [reading for _, reading in readings if reading]
    likelier, side = (day_first, 0) if len(day_first) >= len(month_first) else (month_first, 1)
    if len(likelier) < len(readings):
        index = next(index for index, pair in enumerate(readings) if not pair[side])
        raise column.error(index, "has day and month in another order than other rows")
    if len(day_first) == len(month_first) and day_first != month_first:
        index = next(index for index, pair in enumerate(readings) if pair[0] != pair[1])
        choices = f"{day_first[index]} (day first) or {month_first[index]} (month first)"
        raise column.error(index, f"could be {choices}, and no row settles it. Write dates as YYYY-MM-DD")
    return likelier


def _readings(cell: str) -> Readings:
    """The date if days come before months, and if months come before days. Most spellings give one date."""
    text = _ORDINAL.sub("", _TIME_OF_DAY.sub("", _WEEKDAY.sub("", cell.lower())))
    match = _COMPACT.fullmatch(text) or _THREE_FIELDS.fullmatch(text) or _RUN_TOGETHER.fullmatch(text)
    if not match:
        return None, None
    first, second, third = match.groups()
    if first.isalpha():
        only = _date(third, first, second)
    elif len(first) == 4:
        only = _date(first, second, third)
    elif second.isalpha():
        only = _date(third, second, first)
    else:
        return _date(third, second, first), _date(third, first, second)
    return only, only


def _date(year: str, month: str, day: str) -> date | None:
    named = (number for number, name in enumerate(_MONTHS, 1) if name.startswith(month))
    try:
        full_year = int(year) + (2000 if len(year) == 2 else 0)
        found = date(full_year, next(named, None) or int(month), int(day))
    except ValueError:
        return None
    return found if _FIRST_YEAR <= found.year <= _LAST_YEAR else None
