"""A file's rows of cells, before its table is found among them."""

import hashlib
from array import array
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple, Self

import numpy as np

from ...errors import InputError
from .budget import Budget

MAX_CELLS = 30_000_000
MAX_COLUMNS = 20_000  # A column for each day of fifty years fits.
LONGEST_CELL = 1000
_BATCH = 2000
NAMES = 0  # the number of the header in a format that names its fields; even its blanks are kept


class Row(NamedTuple):
    number: int
    cells: list[str]


class Lexicon(dict[str, int]):
    """A code for each cell of a file, given when it is first looked up. A blank is 0."""

    def __init__(self, budget: Budget) -> None:
        super().__init__({"": 0})
        self.budget = budget
        self.texts = [""]

    def __missing__(self, raw: str) -> int:
        cell = _tidy(raw)
        self.budget.spend(3 + len(cell) // 8, "different cells")
        code = self[raw] = self.setdefault(cell, len(self.texts))
        if code == len(self.texts):
            self.texts.append(cell)
        return code

    def each(self, convert: Callable[[str], Any], dtype: Any = bool) -> np.ndarray:
        """`convert` of the text of each code."""
        return np.fromiter(map(convert, self.texts), dtype, len(self.texts))


def _tidy(cell: str) -> str:
    """Excel users write ="01" to keep a code's leading zero. JSON can spell half of a character."""
    cell = cell.strip()
    if not cell.isascii():
        cell = cell.strip("\ufeff\u200b").encode(errors="backslashreplace").decode()
    return shortened(cell[2:-1] if cell.startswith('="') and cell.endswith('"') else cell)


def shortened(text: str) -> str:
    """Long texts that differ stay different."""
    if len(text) <= LONGEST_CELL:
        return text
    digest = hashlib.sha256(text.encode(errors="backslashreplace")).hexdigest()[:24]
    return f"{text[: LONGEST_CELL - 30]}... {digest}"


@dataclass(frozen=True, eq=False)
class Rows:
    """Rows that hold something, without blank cells at their ends. Each is a stretch of `codes`."""

    lexicon: Lexicon
    codes: np.ndarray
    starts: np.ndarray
    widths: np.ndarray
    numbers: np.ndarray

    @classmethod
    def of(cls, lexicon: Lexicon, codes: np.ndarray, starts: np.ndarray, numbers: np.ndarray) -> Self:
        """From rows of at least one cell, laid end to end."""
        ends = np.arange(1, len(codes) + 1, dtype=np.int32)
        ends *= codes != 0
        widths = np.maximum.reduceat(ends, starts) - starts
        if len(numbers) and numbers[0] == NAMES:
            widths[0] = starts[1] if len(starts) > 1 else len(codes)
        return cls(lexicon, codes, starts, widths, numbers).take(widths > 0)

    @classmethod
    def of_matrix(cls, lexicon: Lexicon, matrix: np.ndarray, numbers: np.ndarray) -> Self:
        starts = np.arange(0, matrix.size, matrix.shape[1], dtype=np.int32)
        return cls.of(lexicon, matrix.ravel(), starts, numbers)

    @property
    def path(self) -> Path:
        return self.lexicon.budget.path

    def __len__(self) -> int:
        return len(self.numbers)

    def __getitem__(self, index: int) -> Row:
        codes = self.codes[self.starts[index] :][: self.widths[index]]
        return Row(int(self.numbers[index]), [self.lexicon.texts[code] for code in codes.tolist()])

    def head(self, count: int) -> list[Row]:
        return [self[index] for index in range(min(count, len(self)))]

    def take(self, rows: np.ndarray | slice) -> Self:
        return replace(self, starts=self.starts[rows], widths=self.widths[rows], numbers=self.numbers[rows])

    def at(self, places: Sequence[int]) -> np.ndarray:
        """The codes in those places, with a row for each row."""
        wanted = np.array(places, np.int32)
        codes = self.codes.take(self.starts[:, None] + wanted, mode="clip")
        codes *= wanted < self.widths[:, None]
        return codes

    def count(self, marked: np.ndarray) -> np.ndarray:
        """How many cells of each row have a code that is `marked`."""
        running = np.zeros(len(self.codes) + 1, np.int32)
        running[1:] = marked[self.codes]
        np.cumsum(running, out=running)
        return running[self.starts + self.widths] - running[self.starts]

    def equal_to(self, cells: list[str]) -> np.ndarray:
        same = np.flatnonzero(self.widths == len(cells))
        for place, cell in enumerate(cells):
            same = same[self.codes[self.starts[same] + place] == self.lexicon.get(cell, -1)]
        found = np.zeros(len(self), bool)
        found[same] = True
        return found

    def columns(self) -> Iterator[tuple[int, np.ndarray]]:
        """The place and codes of each column that holds anything. Short rows cost nothing past their ends."""
        reaching, size = np.arange(len(self)), 0
        for place in range(self.widths.max(initial=0)):
            reaching = reaching[self.widths[reaching] > place]
            found = self.codes[self.starts[reaching] + place]
            if found.any():
                if (size := size + len(self)) > len(self.codes):  # Short rows are being padded.
                    check_cells(self.path, size)
                codes = np.zeros(len(self), np.int32)
                codes[reaching] = found
                yield place, codes


def collect_rows(budget: Budget, numbered: Iterable[tuple[int, Sequence[str]]]) -> Rows:
    """From rows of at least one cell, with their numbers."""
    lexicon = Lexicon(budget)
    codes, widths, numbers = array("i"), array("i"), array("q")
    for some_numbers, some_widths, cells in _batches(numbered):
        check_columns(budget.path, max(some_widths, default=0))
        check_cells(budget.path, len(codes) + len(cells))
        budget.spend(len(some_numbers) + len(cells) // 8, "rows")
        codes.fromlist(list(map(lexicon.__getitem__, cells)))
        widths.fromlist(some_widths)
        numbers.fromlist(some_numbers)
    starts = np.cumsum(widths, dtype=np.int32) - widths
    return Rows.of(lexicon, np.asarray(codes), starts, np.asarray(numbers))


def _batches(
    numbered: Iterable[tuple[int, Sequence[str]]],
) -> Iterator[tuple[list[int], list[int], list[str]]]:
    """The numbers, widths and cells of some rows at a time, so that little is done for each row."""
    numbers: list[int] = []
    widths: list[int] = []
    cells: list[str] = []
    for number, row in numbered:
        numbers.append(number)
        widths.append(len(row))
        cells += row
        if len(cells) > _BATCH:
            yield numbers, widths, cells
            numbers, widths, cells = [], [], []
    yield numbers, widths, cells


def check_cells(path: Path, count: int) -> None:
    if count > MAX_CELLS:
        raise InputError(f"'{path}' has more cells (rows times columns) than the limit of {MAX_CELLS:,}.")


def check_columns(path: Path, count: int) -> None:
    if count > MAX_COLUMNS:
        raise InputError(f"'{path}' has more columns than the limit of {MAX_COLUMNS:,}.")
