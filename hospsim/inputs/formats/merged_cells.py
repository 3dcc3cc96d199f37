"""Cells of a workbook that are merged downward. Only the top one holds their value."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
from openpyxl.utils.cell import range_boundaries

from .kinds import NUMBER, kind
from .rows import Rows, check_cells


def with_merged_values(rows: Rows, ranges: Iterable[str], numbers_too: bool) -> Rows:
    """A count that is merged over several days is theirs together, so numbers are repeated only if asked."""
    fills = []
    for column, top, _, bottom in map(range_boundaries, ranges):
        first, end = np.searchsorted(rows.numbers, [top or 0, (bottom or 0) + 1])
        if column and end - first > 1 and rows.numbers[first] == top and column <= rows.widths[first]:
            rows.lexicon.budget.spend(3 + int(end - first) // 8, "merged cells")
            code = rows.codes[rows.starts[first] + column - 1]
            if code and (numbers_too or kind(rows.lexicon.texts[code]) != NUMBER):
                fills.append((np.arange(first + 1, end), column - 1, code))
    if not fills:
        return rows
    rows = _padded(rows, max(place for _, place, _ in fills) + 1)
    for below, place, code in fills:
        rows.codes[rows.starts[below] + place] = code
        rows.widths[below] = np.maximum(rows.widths[below], place + 1)
    return rows


def _padded(rows: Rows, least: int) -> Rows:
    """With room in every row for this many cells."""
    width = max(least, int(rows.widths.max()))
    check_cells(rows.path, width * len(rows))
    rows.lexicon.budget.spend(width * len(rows) // 8, "merged cells")
    starts = np.arange(len(rows), dtype=np.int32) * width
    return replace(rows, codes=rows.at(range(width)).ravel(), starts=starts, widths=rows.widths.copy())
