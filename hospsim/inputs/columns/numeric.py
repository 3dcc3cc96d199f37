"""Columns of numbers, with either decimal mark and with or without grouped thousands."""

import re

import numpy as np

from ...errors import warn
from .cells import TYPED, UNCALCULATED, Column, judged_once


def _number_pattern(decimal: str, group: str) -> re.Pattern[str]:
    whole = rf"(?:\d+|[1-9]\d{{0,2}}(?:[{group}\s'\u2019]\d{{3}})+)"
    return re.compile(rf"[-+\u2212]?(?:{whole}(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][-+]?\d+)?")


_BY_DECIMAL_MARK = {".": _number_pattern(".", ","), ",": _number_pattern(",", ".")}
_EITHER_WAY = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_MISSING = {
    "",
    "na",
    "n/a",
    "#n/a",
    "nan",
    "<na>",
    "null",
    "none",
    "-",
    "\u2013",
    "\u2014",
    ".",
    "..",
    "...",
    ":",
}


def is_blank(cell: str) -> bool:
    return cell.casefold() in _MISSING


def is_number(cell: str) -> bool:
    return bool(_possible_marks(cell))


@judged_once
def holds_numbers(column: Column) -> bool:
    """Whether a good part are numbers, so that a bad cell is named and not its column ignored."""
    sample = [cell for cell in column.sample() if not is_blank(cell)]
    return 3 * sum(is_number(cell) or cell == UNCALCULATED for cell in sample) >= len(sample) > 0


def read_numbers(column: Column, *, allow_negative: bool = False, counts: bool = False) -> np.ndarray:
    """Finite numbers, with NaN for blank cells. Among whole `counts` in the hundreds, 1.234 is 1234."""
    distinct = [cell for cell in column.distinct if not is_blank(cell)]
    mark = _decimal_mark(column, distinct, counts)
    values = {cell: _read(column, cell, mark, allow_negative) for cell in distinct}
    return column.each(lambda cell: values.get(cell, np.nan), float)


def _read(column: Column, cell: str, mark: str, allow_negative: bool) -> float:
    if cell.isascii() and cell.isdecimal() and len(cell) < 15:
        return float(cell)
    if mark not in _possible_marks(cell):
        hint = f" with '{mark}' as its decimal mark, as in other rows" if is_number(cell) else ""
        raise column.error(column.first_row(cell), f"is not a number{hint}")
    value = _to_float(cell, mark)
    if not abs(value) < 1e15:
        raise column.error(column.first_row(cell), "is too large")
    if value < 0 and not allow_negative:
        raise column.error(column.first_row(cell), "is negative")
    return value


def read_whole_numbers(column: Column, limit: int) -> np.ndarray:
    values = read_numbers(column)
    wrong = np.flatnonzero((values != np.round(values)) | (values > limit))
    if wrong.size:
        raise column.error(int(wrong[0]), f"is not a whole number from 0 to {limit:,}")
    return values.astype(int)


def _possible_marks(cell: str) -> list[str]:
    return [mark for mark, pattern in _BY_DECIMAL_MARK.items() if len(cell) < 100 and pattern.fullmatch(cell)]


def _to_float(cell: str, mark: str) -> float:
    plain = re.sub(rf"[^\deE+{mark}-]", "", cell.replace("\u2212", "-"))
    return float(plain.replace(mark, "."))


def _decimal_mark(column: Column, distinct: list[str], counts: bool) -> str:
    for cell in distinct:
        if len(marks := _possible_marks(cell)) == 1:
            return marks[0]
    doubtful = next((cell for cell in distinct if _EITHER_WAY.fullmatch(cell)), None)
    if doubtful is None or (column.source.delimiter == TYPED and "." in doubtful):
        return "."
    if column.source.delimiter in (",", TYPED):
        mark = "."
    elif counts and any(cell.isdecimal() and int(cell[:9]) >= 100 for cell in distinct):
        mark = "," if "." in doubtful else "."
    else:
        problem = "could hold a decimal mark or a thousands separator. Save numbers without grouping"
        raise column.error(column.first_row(doubtful), problem)
    warn(f"'{column.path}', column '{column.name}': read '{doubtful}' as {_to_float(doubtful, mark):g}.")
    return mark
