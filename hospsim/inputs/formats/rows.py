"""A file's rows of cells, before its table is found among them."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from ...errors import InputError

MAX_CELLS = 30_000_000


class Row(NamedTuple):
    number: int
    cells: list[str]


def collect_rows(path: Path, numbered: Iterable[tuple[int, Sequence[str]]]) -> list[Row]:
    """The rows that hold anything, without blank cells at their ends. Equal cells share their memory."""
    rows, size = [], 0
    trimmed: dict[str, str] = {}
    for number, raw in numbered:
        check_cells(path, size := size + len(raw) + 1)
        cells = [trimmed.get(cell) or trimmed.setdefault(cell, _trim(cell)) for cell in raw]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            rows.append(Row(number, cells))
    return rows


def _trim(cell: str) -> str:
    """Excel users write ="01" to keep a code's leading zero."""
    cell = cell.strip().strip("\ufeff\u200b")
    return cell[2:-1] if cell.startswith('="') and cell.endswith('"') else cell


def check_cells(path: Path, count: int) -> None:
    if count > MAX_CELLS:
        raise InputError(f"'{path}' has more cells than the limit of {MAX_CELLS:,}.")
