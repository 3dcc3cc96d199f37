"""Rows and columns of cells. Every format becomes text, so that all are understood in one way."""

import math
import shlex
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime, time
from functools import cached_property, wraps
from itertools import islice
from pathlib import Path
from typing import Any, Self, TypeVar
from weakref import WeakKeyDictionary

import numpy as np

from ...errors import InputError, unknown
from ...names import name_key
from .vocabulary import means

_Verdict = TypeVar("_Verdict")
SAMPLE_ROWS = 100
TYPED = ""  # the delimiter of a format whose numbers are stored as numbers
UNCALCULATED = "=formula"  # the cell of a workbook's formula that has no stored value


def as_cell(value: Any) -> str:
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return ""
    if isinstance(value, datetime) and value.time() == time():
        value = value.date()
    elif isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        value = int(value)
    return str(value)


@dataclass(frozen=True)
class Source:
    """What a file's format says about how to read its cells."""

    path: Path
    delimiter: str = TYPED
    serial_zero: date = date(1899, 12, 30)  # a workbook may count its days from 1904 instead


@dataclass(frozen=True, eq=False)
class Column:
    """Each distinct cell once, in the order first met, and for each row its place among them.

    So the work on text grows with the distinct cells, and the work on rows is NumPy's.
    """

    source: Source
    name: str
    distinct: Sequence[str]
    codes: np.ndarray
    row_numbers: np.ndarray

    @classmethod
    def of(cls, source: Source, name: str, cells: Iterable[str], row_numbers: np.ndarray) -> Self:
        places: dict[str, int] = {}
        codes = np.fromiter((places.setdefault(cell, len(places)) for cell in cells), np.int32)
        return cls(source, name, list(places), codes, row_numbers)

    @property
    def path(self) -> Path:
        return self.source.path

    @cached_property
    def key(self) -> str:
        return name_key(self.name)

    @cached_property
    def cells(self) -> list[str]:
        return [self.distinct[code] for code in self.codes.tolist()]

    def sample(self) -> list[str]:
        return list(islice(filter(None, self.distinct), SAMPLE_ROWS))

    def check_calculated(self) -> None:
        if UNCALCULATED in self.distinct:
            raise self.error(self.first_row(UNCALCULATED), "")

    def first_row(self, cell: str) -> int:
        return int(np.argmax(self.codes == self.distinct.index(cell)))

    def each(self, convert: Callable[[str], Any], dtype: Any) -> np.ndarray:
        """`convert` of each row's cell."""
        return np.array([convert(cell) for cell in self.distinct], dtype)[self.codes]

    def mapped(self, convert: Callable[[str], str]) -> Self:
        new = Column.of(self.source, self.name, map(convert, self.distinct), self.row_numbers)
        return replace(self, distinct=new.distinct, codes=new.codes[self.codes])

    def take(self, rows: np.ndarray) -> Self:
        if len(self.distinct) == 1:
            return replace(self, codes=self.codes[: len(rows)], row_numbers=self.row_numbers[rows])
        codes, used = renumbered(self.codes[rows])
        distinct = [self.distinct[code] for code in used.tolist()]
        return replace(self, distinct=distinct, codes=codes, row_numbers=self.row_numbers[rows])

    def condition(self, cell: str) -> str:
        """The option that keeps the rows of this cell."""
        return f"--where {shlex.quote(f'{self.name}={cell}')}"

    def error(self, index: int, problem: str) -> InputError:
        cell = self.distinct[self.codes[index]]
        shown = f"'{cell[:40]}'" if cell else "a blank cell"
        if cell == UNCALCULATED:
            shown, problem = "a formula", "has no stored value. Open the workbook in Excel and save it again"
        place = f"'{self.path}', row {self.row_numbers[index]}, column '{self.name}'"
        return InputError(f"{place}: {shown} {problem}.")


def judged_once(judge: Callable[[Column], _Verdict]) -> Callable[[Column], _Verdict]:
    """Remember each column's verdict for as long as the column lasts."""
    verdicts: WeakKeyDictionary[Column, _Verdict] = WeakKeyDictionary()

    @wraps(judge)
    def remembering(column: Column) -> _Verdict:
        if column not in verdicts:
            verdicts[column] = judge(column)
        return verdicts[column]

    return remembering


def groups(*keys: np.ndarray) -> np.ndarray:
    """A number from 0 for each row, the same for rows that agree in all the keys."""
    found = renumbered(keys[0] - keys[0].min(initial=0))[0]
    for key in keys[1:]:
        found = renumbered(found.astype(np.int64) * (int(key.max(initial=0)) + 1) + key)[0]
    return found


def count_groups(*keys: np.ndarray) -> int:
    return int(groups(*keys).max(initial=-1)) + 1


def splits(key: np.ndarray, column: Column) -> bool:
    """Whether the column tells apart some rows of one group. `key` is as `groups` gives it."""
    return len(column.distinct) > 1 and count_groups(key, column.codes) > key.max() + 1


def renumbered(codes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The codes counted from 0 in the order first met, and the old code of each new one."""
    if codes.max(initial=0) > 4 * len(codes):
        used, first, codes = np.unique(codes, return_index=True, return_inverse=True)
    else:
        used = np.arange(codes.max(initial=0) + 1)
        first = np.full(len(used), len(codes))
        np.minimum.at(first, codes, np.arange(len(codes)))
    order = np.argsort(first)[: np.count_nonzero(first < len(codes))]
    places = np.empty(len(used), np.int32)
    places[order] = np.arange(len(order))
    return places[codes], used[order]


@dataclass(frozen=True)
class Table:
    path: Path
    columns: tuple[Column, ...]
    form: str = ""  # such as "xlsx, sheet 'Admissions'"
    title: str = ""  # what stands above the header
    header_row: int = 1

    def __len__(self) -> int:
        return len(self.columns[0].codes)

    def take(self, rows: np.ndarray) -> Self:
        return (
            self
            if len(rows) == len(self)
            else replace(self, columns=tuple(c.take(rows) for c in self.columns))
        )

    def without(self, columns: Collection[Column]) -> Self:
        return replace(self, columns=tuple(column for column in self.columns if column not in columns))

    def matching(self, pattern: str) -> list[Column]:
        """The columns whose whole name, without case or punctuation, matches `pattern`."""
        return [column for column in self.columns if means(pattern, column.key)]

    def has(self, name: str) -> bool:
        return any(column.key == name_key(name) for column in self.columns)

    def named(self, name: str) -> Column:
        exact = [column for column in self.columns if column.name == name]
        found = exact or [column for column in self.columns if column.key == name_key(name)]
        if not found:
            raise unknown("column", name, (column.name for column in self.columns))
        if len(found) > 1:
            raise InputError(f"'{self.path}' has {len(found)} columns called '{name}'. Rename all but one.")
        return found[0]
