"""Columns of dates. The order of day and month is taken from the column as a whole, never assumed."""

import re
from datetime import date, timedelta
from functools import lru_cache

import numpy as np

from ...errors import unknown
from ...names import name_key
from ..columns.cells import UNCALCULATED, Column, judged_once
from ..columns.vocabulary import DATE, WEEK, means, says
from ..decisions import decide
from .midnights import DAY, HOUR, Clock, days_behind
from .week_spellings import read_weeks, year_and_week

ORDERS = ("dmy", "mdy")
# English, French, German, Dutch, Spanish, Italian and Portuguese; the calendar module's follow the locale.
_MONTHS = (
    "january janvier januar januari enero gennaio janeiro",
    "february fevrier februar februari febrero febbraio fevereiro",
    "march mars marz mrz maart mrt marzo marco",
    "april avril abril aprile",
    "may mai mei mayo maggio maio",
    "june juin juni junio giugno junho",
    "july juillet juli julio luglio julho",
    "august aout augustus agosto",
    "september septembre septiembre settembre setembro",
    "october octobre oktober octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december decembre dezember diciembre dicembre dezembro",
)
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*[.,]?\s+|^x(?=\d)")  # R puts X before a heading
_TIME_OF_DAY = re.compile(
    r"(?:t|,?\s+)(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,]\d+)?)?\s*([ap]m)?\s*(z|utc|gmt|bst|ces?t|[-+]\d\d:?(?:\d\d)?)?$"
)
_UTC = re.compile(r"z|utc|gmt|[-+]00:?(00)?")
_ORDINAL = re.compile(r"(?<=\d)(st|nd|rd|th|er)\b|\bde\b")
_COMPACT = re.compile(r"((?:19|20)\d\d)(\d\d)(\d\d)")
_FIELD = r"(\d{1,4}|[^\W\d_]{3,10})"
_GAP = r"[-/._,\s\u2010-\u2013\u5e74\u6708]+"
_THREE_FIELDS = re.compile(rf"{_FIELD}{_GAP}{_FIELD}{_GAP}(\d{{1,4}})[.\u65e5]?")
_RUN_TOGETHER = re.compile(r"(\d\d?)([a-z]{3})(\d{4})")
_WEEK_AND_DAY = re.compile(r"((?:19|20)\d\d)-?w(\d\d)-?([1-7])")
_STAMP = re.compile(r"(\d{5}|\d{10}|\d{13})([.,]\d+)?")
_SERIALS = range(31_412, 73_051)  # about 1990 to 2099, whichever day they are counted from
_OF_COUNTS = r"admissions|cases|counts?|total|sum|new|to date|(this|last|per|a) week"
_FIRST_YEAR, _LAST_YEAR = 1900, 2199

Readings = tuple[date | None, date | None]


def is_date(cell: str) -> bool:
    """Whether a cell is a day or a week, whatever its heading."""
    return any(_readings(cell)) or year_and_week(cell) is not None


def spelt_date(cell: str) -> date | None:
    """The date of a cell that can be read in only one way."""
    found = set(_readings(cell)) - {None}
    return found.pop() if len(found) == 1 else None


@judged_once
def holds_dates(column: Column) -> bool:
    sample = [cell for cell in column.sample() if cell != UNCALCULATED]
    return 2 * sum(bool(_in_column(column, cell)) for cell in sample) >= len(sample) > 0 or names_weeks(
        column
    )


@judged_once
def names_weeks(column: Column) -> bool:
    sample, of_time = column.sample(), _heads_time(column)
    bare = of_time and means(WEEK, column.key)
    weeks = sum(bool(year_and_week(cell, bare or (of_time and cell.isdecimal()))) for cell in sample)
    return 2 * weeks >= len(sample) > 0


def read_dates(column: Column, order: str | None = None, title: str = "") -> np.ndarray:
    """Each row's day as an ordinal. A week gives its first day."""
    if order is not None and order not in ORDERS:
        raise unknown("--date-order", order, ORDERS)
    if names_weeks(column):
        return read_weeks(column, title)[column.codes]
    readings = {cell: _in_column(column, cell) or _refuse(column, cell) for cell in column.distinct}
    side = ORDERS.index(order) if order else _settled_order(column, readings)
    for cell, pair in readings.items():
        if pair[side] is None:
            problem = "has day and month in another order than " + (order or "other rows")
            raise column.error(column.first_row(cell), problem)
    if any(one != other for one, other in readings.values()):
        why = "--date-order says" if order else "its rows show"
        decide(f"In '{column.name}' the {('day', 'month')[side]} comes first, as {why}.")
    ordinals = np.array([day.toordinal() for pair in readings.values() if (day := pair[side])])
    return (ordinals + days_behind(column, list(map(_clock, column.distinct))))[column.codes]


def _refuse(column: Column, cell: str) -> Readings:
    raise column.error(column.first_row(cell), "is not a date. Write dates as YYYY-MM-DD")


def _settled_order(column: Column, readings: dict[str, Readings]) -> int:
    day_first, month_first = (sum(pair[side] is not None for pair in readings.values()) for side in (0, 1))
    for cell, (one, other) in readings.items() if day_first == month_first == len(readings) else ():
        if one != other:
            raise column.error(
                column.first_row(cell),
                f"could be {one} (day first) or {other} (month first), and no row settles it. "
                "Choose with --date-order dmy or mdy",
            )
    return int(month_first > day_first)


def _heads_time(column: Column) -> bool:
    return means(f"{DATE}|{WEEK}", column.key) and not says(_OF_COUNTS, column.name)


def _in_column(column: Column, cell: str) -> Readings | None:
    """Under a heading that says so, a number may be a spreadsheet's serial or a Unix time."""
    if any(readings := _readings(cell)):
        return readings
    if not ((stamp := _STAMP.fullmatch(cell)) and _heads_time(column)):
        return None
    if int(stamp[1]) in _SERIALS:
        rounds_up = (stamp[2] or "")[1:].startswith("999999")  # a midnight, but for a formula's rounding
        only = column.source.serial_zero + timedelta(int(stamp[1]) + rounds_up)
    elif int(stamp[1]) >= 10**9:
        only = date(1970, 1, 1) + timedelta(seconds=int(stamp[1][:10]))
    else:
        return None
    return only, only


def _clock(cell: str) -> Clock:
    if (stamp := _STAMP.fullmatch(cell)) and len(stamp[1]) > 5:
        return Clock(int(stamp[1][:10]) % DAY, "utc")
    if not (match := _TIME_OF_DAY.search(cell.lower())):
        return Clock()
    hours, minutes, seconds, half, zone = match.groups("")
    hour = int(hours) % 12 + 12 * (half == "pm") if half else int(hours)
    zone = "utc" if _UTC.fullmatch(zone) else zone and "local"
    return Clock((hour * HOUR + int(minutes) * 60 + int(seconds or 0)) % DAY, zone)


@lru_cache(maxsize=1 << 14)
def _readings(cell: str) -> Readings:
    """The date if days come before months, and if months come before days. Most spellings give one date."""
    if not 5 < len(cell) < 50:
        return None, None
    text = _ORDINAL.sub("", _TIME_OF_DAY.sub("", _WEEKDAY.sub("", cell.lower())))
    match = _COMPACT.fullmatch(text) or _THREE_FIELDS.fullmatch(text) or _RUN_TOGETHER.fullmatch(text)
    if not match:
        return (_in_iso_week(text),) * 2
    first, second, third = match.groups()
    if first.isalpha():
        only = _date(third, first, second)
    elif len(first) == 4:
        only = _date(first, second, third)
    elif second.isalpha() or ("." in text and not cell.lower().startswith("x")):
        only = _date(third, second, first)
    else:
        return _date(third, second, first), _date(third, first, second)
    return only, only


def _in_iso_week(text: str) -> date | None:
    match = _WEEK_AND_DAY.fullmatch(text)
    try:
        return date.fromisocalendar(*map(int, match.groups())) if match else None
    except ValueError:
        return None


@lru_cache(maxsize=1 << 16)  # Timestamps differ, but their dates recur.
def _date(year: str, month: str, day: str) -> date | None:
    word = name_key(month)
    named = [n for n, names in enumerate(_MONTHS, 1) if f" {word}" in f" {names}"]
    try:
        found = date(
            int(year) + 2000 * (len(year) == 2), named[0] if len(named) == 1 else int(month), int(day)
        )
    except ValueError:
        return None
    return found if _FIRST_YEAR <= found.year <= _LAST_YEAR else None
