"""Rows and columns of cells. Every format becomes text, so that all are understood in one way."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, time
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple, Self

from ...errors import InputError, unknown
from ...names import name_key

MAX_CELLS = 30_000_000
SAMPLE_ROWS = 100
TYPED = ""  # the delimiter of a format whose numbers are stored as numbers


class Row(NamedTuple):
    number: int
    cells: list[str]


def as_cell(value: Any) -> str:
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return ""
    if isinstance(value, datetime) and value.time() == time():
        value = value.date()
    elif isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        value = int(value)
    return str(value)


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


@dataclass(frozen=True, eq=False)
class Column:
    """A column's cells, with what a message needs to point at one of them."""

    path: Path
    delimiter: str
    name: str
    cells: Sequence[str]
    row_numbers: Sequence[int]

    @property
    def key(self) -> str:
        return name_key(self.name)

    def sample(self) -> list[str]:
        return list(islice(filter(None, dict.fromkeys(self.cells)), SAMPLE_ROWS))

    def take(self, rows: Sequence[int]) -> Self:
        return replace(
            self, cells=[self.cells[row] for row in rows], row_numbers=[self.row_numbers[row] for row in rows]
        )

    def error(self, index: int, problem: str) -> InputError:
        cell = self.cells[index]
        shown = f"'{cell[:40]}'" if cell else "a blank cell"
        place = f"'{self.path}', row {self.row_numbers[index]}, column '{self.name}'"
        return InputError(f"{place}: {shown} {problem}.")


@dataclass(frozen=True)
class Table:
    path: Path
    columns: tuple[Column, ...]
    form: str = ""  # such as "xlsx, sheet 'Admissions'"
    title: str = ""  # what stands above the header
    header_row: int = 1

    def __len__(self) -> int:
        return len(self.columns[0].cells)

    def take(self, rows: Sequence[int]) -> Self:
        return (
            self
            if len(rows) == len(self)
            else replace(self, columns=tuple(c.take(rows) for c in self.columns))
        )

    def matching(self, pattern: str) -> list[Column]:
        """The columns whose whole name, without case or punctuation, matches `pattern`."""
        return [column for column in self.columns if re.fullmatch(pattern, column.key)]

    def has(self, name: str) -> bool:
        return bool(self.matching(re.escape(name_key(name))))

    def named(self, name: str) -> Column:
        exact = [column for column in self.columns if column.name == name]
        found = exact or self.matching(re.escape(name_key(name)))
        if not found:
            raise unknown("column", name, (column.name for column in self.columns))
        if len(found) > 1:
            raise InputError(f"'{self.path}' has {len(found)} columns called '{name}'. Rename all but one.")
        return found[0]
