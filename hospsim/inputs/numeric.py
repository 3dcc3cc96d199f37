"""Columns of numbers, with either decimal mark and with or without grouped thousands."""

import math
import re

import numpy as np

from hospsim.errors import warn
from hospsim.inputs.table import Column


def _number_pattern(decimal: str, group: str) -> re.Pattern[str]:
    whole = rf"(?:\d+|[1-9]\d{{0,2}}(?:[{group}\s'\u2019]\d{{3}})+)"
    return re.compile(rf"[-+\u2212]?(?:{whole}(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][-+]?\d+)?")


_BY_DECIMAL_MARK = {".": _number_pattern(".", ","), ",": _number_pattern(",", ".")}
_EITHER_WAY = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")


def holds_numbers(column: Column) -> bool:
    """Whether any of the first cells is a number, so that a bad cell is named and not its column ignored."""
    return any(_possible_marks(cell) for cell in column.sample())


def read_numbers(column: Column, *, allow_negative: bool = False) -> np.ndarray:
    """Finite numbers, with NaN for blank cells."""
    mark = _decimal_mark(column)
    values = np.full(len(column.cells), np.nan)
    for index, cell in enumerate(column.cells):
        if not cell:
            continue
        if not _BY_DECIMAL_MARK[mark].fullmatch(cell):
            hint = f" with '{mark}' as its decimal mark, as in other rows" if _possible_marks(cell) else ""
            raise column.error(index, f"is not a number{hint}")
        value = _to_float(cell, mark)
        if not math.isfinite(value):
            raise column.error(index, "is too large")
        if value < 0 and not allow_negative:
            raise column.error(index, "is negative")
        values[index] = value
    return values


def read_whole_numbers(column: Column, limit: int) -> list[int]:
    values = read_numbers(column)
    wrong = np.flatnonzero((values != np.round(values)) | (values > limit))
    if wrong.size:
        raise column.error(wrong[0], f"is not a whole number from 0 to {limit:,}")
    return [int(value) for value in values]


def _possible_marks(cell: str) -> list[str]:
    return [mark for mark, pattern in _BY_DECIMAL_MARK.items() if pattern.fullmatch(cell)]


def _to_float(cell: str, mark: str) -> float:
    plain = re.sub(rf"[^\deE+{mark}-]", "", cell.replace("\u2212", "-"))
    return float(plain.replace(mark, "."))


def _decimal_mark(column: Column) -> str:
    for cell in dict.fromkeys(column.cells):
        if len(marks := _possible_marks(cell)) == 1:
            return marks[0]
    doubtful = [index for index, cell in enumerate(column.cells) if _EITHER_WAY.fullmatch(cell)]
    if not doubtful:
        return "."
    cell = column.cells[doubtful[0]]
    if column.delimiter != ",":
        raise column.error(
            doubtful[0], "could hold a decimal mark or a thousands separator. Save numbers without grouping"
        )
    warn(f"'{column.path}', column '{column.name}': read '{cell}' as {_to_float(cell, '.'):g}.")
    return "."
