"""Rows that are totals of other rows, and would count their patients twice."""

import numpy as np

from ...errors import warn
from ...names import name_key
from .cells import Column
from .vocabulary import TOTAL, means

_MOST_PARTS = 500
_TOLERANCE = 0.02  # Totals often include a few people whom no part does.


def without_double_counts(
    labels: list[Column], days: np.ndarray, values: np.ndarray, rows: list[int]
) -> list[int]:
    """Where a label has a total beside its parts, such as both sexes, only the total's rows."""
    for column in labels:
        if len(set(days[rows].tolist())) == len(rows):
            break
        cells = [column.cells[row] for row in rows]
        if (total := _total(cells, days[rows], np.nan_to_num(values[rows]))) is not None:
            warn(
                f"'{column.path}': '{total}' in column '{column.name}' is the total of the others, so "
                "only it is used."
            )
            rows = [row for row, cell in zip(rows, cells, strict=True) if cell == total]
    return rows


def _total(cells: list[str], days: np.ndarray, values: np.ndarray) -> str | None:
    names, part = np.unique(cells, return_inverse=True)
    if not 1 < len(names) <= _MOST_PARTS:
        return None
    by_day = np.zeros((len(names), np.ptp(days) + 1))
    np.add.at(by_day, (part, days - days.min()), values)
    sums = by_day.sum(axis=1)
    largest = int(sums.argmax())
    others = np.delete(by_day, largest, axis=0)
    adds_up = np.abs(by_day[largest] - others.sum(axis=0)).sum() <= _TOLERANCE * sums[largest]
    divided = others.sum(axis=1).max() < 0.9 * others.sum() and (by_day[largest] > 0).sum() > 2
    return str(names[largest]) if means(TOTAL, name_key(names[largest])) or (adds_up and divided) else None
