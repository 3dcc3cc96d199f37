"""What a cell looks like, as far as finding a table needs to know."""

import re
from functools import lru_cache

import numpy as np

from ...errors import InputError
from ...names import name_key
from ..columns.cells import UNCALCULATED
from ..columns.numeric import is_number
from ..columns.vocabulary import TOTAL, means
from ..dates.date_spellings import is_date
from .rows import Row, Rows

TEXT, NUMBER, DATE, FORMULA = range(4)
Shape = tuple[int, ...]
ERROR_VALUE = re.compile(r"#([A-Z/0]+[!?]|#+)")  # what a spreadsheet shows for a formula that failed
DIGIT = re.compile(r"\d")
_STARTS_AS_DATE = re.compile(r"\d{4}\D|\d\d?([-/.]| [^\W\d_]+ \d)")
_YEAR = re.compile(r"\b(19|20)\d\d\b")


@lru_cache(maxsize=1 << 15)
def kind(cell: str) -> int:
    if cell == UNCALCULATED:
        return FORMULA
    return DATE if is_date(cell) else NUMBER if is_number(cell) else TEXT


def shape(row: Row) -> Shape:
    return tuple(map(kind, row.cells))


def filled(row: Row) -> list[str]:
    return [cell for cell in row.cells if cell]


def is_total(cell: str) -> bool:
    return means(TOTAL, name_key(cell))


def resembles_date(cell: str, most_words: int = 1) -> bool:
    """Whether it is a date, or was meant for one: 30 Feb 2020, 2025-W53, a spreadsheet's error."""
    if kind(cell) in (DATE, FORMULA) or ERROR_VALUE.fullmatch(cell):
        return True
    if len(cell) > 40 or kind(cell) == NUMBER or len(re.findall(r"\d+", cell)) < 2:
        return False
    words = re.findall(r"[^\W\d_]{3,}", cell)
    if len(words) > most_words or any(map(is_total, words)):
        return False
    return bool(_STARTS_AS_DATE.match(cell) or (words and _YEAR.search(cell)))


def holds_table(rows: Rows) -> bool:
    """As against a sheet of notes, whose rows are text, or a label and a value."""
    kinds = rows.lexicon.each(kind, np.int8)
    numbers, dates = rows.count((kinds == NUMBER) | (kinds == FORMULA)), rows.count(kinds == DATE)
    several_values = (numbers > 0) & (numbers + dates > 1)
    return bool(np.count_nonzero(numbers) > 2 or several_values.any() or np.count_nonzero(dates) > 3)


def check_headings(rows: Rows, header: Row) -> None:
    if UNCALCULATED in header.cells:
        raise InputError(
            f"'{rows.path}', row {header.number}: a heading is a formula that has no stored value. "
            "Open the workbook in Excel and save it again."
        )
