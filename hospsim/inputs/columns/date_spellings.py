"""Columns of dates. The order of day and month is taken from the column as a whole, never assumed."""

import re
from datetime import date, timedelta
from functools import lru_cache

from ...errors import unknown
from ...names import name_key
from .cells import Column
from .vocabulary import DATE, WEEK, means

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
    r"(t|,?\s+)\d{1,2}:\d\d(:\d\d([.,]\d+)?)?\s*([ap]m)?\s*(z|utc|gmt|bst|ces?t|[-+]\d\d:?(\d\d)?)?$"
)
_ORDINAL = re.compile(r"(?<=\d)(st|nd|rd|th|er)\b|\bde\b")
_COMPACT = re.compile(r"((?:19|20)\d\d)(\d\d)(\d\d)")
_FIELD = r"(\d{1,4}|[^\W\d_]{3,10})"
_GAP = r"[-/._,\s\u2010-\u2013\u5e74\u6708]+"
_THREE_FIELDS = re.compile(rf"{_FIELD}{_GAP}{_FIELD}{_GAP}(\d{{1,4}})[.\u65e5]?")
_RUN_TOGETHER = re.compile(r"(\d\d?)([a-z]{3})(\d{4})")
_ISO_WEEK = re.compile(r"((?:19|20)\d\d)[-_ ]?(?:k?w|s)[- ]?(\d\d?)")
_BARE_WEEK = re.compile(r"((?:19|20)\d\d)[-_ /]?(\d\d?)")
_FIRST_YEAR, _LAST_YEAR = 1900, 2199

Readings = tuple[date | None, date | None]


def is_date(cell: str) -> bool:
    return any(_readings(cell))


def holds_dates(column: Column) -> bool:
    sample = column.sample()
    return 2 * sum(any(_in_column(column, cell)) for cell in sample) >= len(sample) > 0


def names_weeks(column: Column) -> bool:
    """Whether its cells are ISO weeks, which read as their Mondays."""
    return any(_week(cell, means(WEEK, column.key) or means(DATE, column.key)) for cell in column.sample())


def read_dates(column: Column, order: str | None = None) -> list[date]:
    if order is not None and order not in ORDERS:
        raise unknown("--date-order", order, ORDERS)
    readings = {cell: _in_column(column, cell) for cell in dict.fromkeys(column.cells)}
    side = ORDERS.index(order) if order else _settled_order(column, readings)
    dates = {cell: pair[side] for cell, pair in readings.items()}
    for cell, found in dates.items():
        if found is None:
            problem = "has day and month in another order than " + (f"{order}" if order else "other rows")
            problem = problem if any(readings[cell]) else "is not a date. Write dates as YYYY-MM-DD"
            raise column.error(column.cells.index(cell), problem)
    return [day for cell in column.cells if (day := dates[cell])]


def _settled_order(column: Column, readings: dict[str, Readings]) -> int:
    day_first, month_first = (sum(pair[side] is not None for pair in readings.values()) for side in (0, 1))
    for cell, (one, other) in readings.items() if day_first == month_first == len(readings) else ():
        if one != other:
            raise column.error(
                column.cells.index(cell),
                f"could be {one} (day first) or {other} (month first), and no row settles it. "
                "Choose with --date-order dmy or mdy",
            )
    return int(month_first > day_first)


def _in_column(column: Column, cell: str) -> Readings:
    """Under a heading that says so, a number may be a week, a spreadsheet's serial or a Unix time."""
    if is_date(cell) or not (means(DATE, column.key) or means(WEEK, column.key)):
        return _readings(cell)
    only = _week(cell, True) if means(WEEK, column.key) or cell.isdecimal() else None
    if only is None and (whole := re.fullmatch(r"(\d{5}|\d{10}|\d{13})([.,]\d+)?", cell)):
        number = int(whole[1])
        if 32_874 <= number <= 73_050:  # 1990 to 2099
            only = date(1899, 12, 30) + timedelta(number)
        elif number >= 10**9:
            # Midnight in a time zone ahead of UTC falls on the evening before.
            only = date(1970, 1, 1) + timedelta(seconds=int(whole[1][:10]) + 3 * 3600)
    return only, only


def _week(cell: str, bare: bool) -> date | None:
    match = _ISO_WEEK.fullmatch(cell.lower()) or (_BARE_WEEK.fullmatch(cell) if bare else None)
    try:
        return date.fromisocalendar(int(match[1]), int(match[2]), 1) if match else None
    except ValueError:
        return None


@lru_cache(maxsize=1 << 14)
def _readings(cell: str) -> Readings:
    """The date if days come before months, and if months come before days. Most spellings give one date."""
    if not 5 < len(cell) < 50:
        return None, None
    text = _ORDINAL.sub("", _TIME_OF_DAY.sub("", _WEEKDAY.sub("", cell.lower())))
    match = _COMPACT.fullmatch(text) or _THREE_FIELDS.fullmatch(text) or _RUN_TOGETHER.fullmatch(text)
    if not match:
        return _week(cell, False), _week(cell, False)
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


def _date(year: str, month: str, day: str) -> date | None:
    word = name_key(month)
    named = [n for n, names in enumerate(_MONTHS, 1) if any(each.startswith(word) for each in names.split())]
    try:
        found = date(
            int(year) + 2000 * (len(year) == 2), named[0] if len(named) == 1 else int(month), int(day)
        )
    except ValueError:
        return None
    return found if _FIRST_YEAR <= found.year <= _LAST_YEAR else None
