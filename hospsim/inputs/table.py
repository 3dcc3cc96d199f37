"""Delimited text as named columns of cells: finds the delimiter, the header and the end of the data."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path
from statistics import mode
from typing import NamedTuple, Self

from hospsim.errors import InputError, unknown, warn
from hospsim.inputs.names import name_key
from hospsim.inputs.text import read_text

# The comma comes last because it also occurs inside the numbers of files split by the others.
_DELIMITERS = "\t;|,"
_SAMPLE_ROWS = 100
_VALUE = re.compile(r"[-+]?[.,]?\d[\d\s.,/:+TZeE-]*|.*\d\W+[A-Za-z]{3,9}\W+\d.*|[A-Za-z]{3,9}\W+\d+\w*\W+\d+")
_WIDE_HEADING = re.compile(r"\d{1,4}[-/. ]\w{1,9}[-/. ]\d{1,4}")
_TOTAL = re.compile(r"(grand)?totals?|sum")


class _Row(NamedTuple):
    number: int
    cells: list[str]


@dataclass(frozen=True)
class Column:
    """A column's cells, with what a message needs to point at one of them."""

    path: Path
    delimiter: str
    name: str
    cells: tuple[str, ...]
    row_numbers: tuple[int, ...]

    @property
    def key(self) -> str:
        return name_key(self.name)

    def sample(self) -> list[str]:
        return list(islice(filter(None, self.cells), _SAMPLE_ROWS))

    def only(self, groups: Iterable[list[int]]) -> Self:
        """The column with all other rows blank, so that a bad cell in an unused area does no harm."""
        kept = {index for group in groups for index in group}
        return replace(
            self, cells=tuple(cell if index in kept else "" for index, cell in enumerate(self.cells))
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

    def matching(self, pattern: str) -> list[Column]:
        """The columns whose whole name, without case or punctuation, matches `pattern`."""
        return [column for column in self.columns if re.fullmatch(pattern, column.key)]

    def named(self, name: str) -> Column:
        exact = [column for column in self.columns if column.name == name]
        found = exact or self.matching(re.escape(name_key(name)))
        if not found:
            raise unknown("column", name, (column.name for column in self.columns))
        if len(found) > 1:
            raise InputError(f"'{self.path}' has {len(found)} columns called '{name}'. Rename all but one.")
        return found[0]


def read_table(path: Path) -> Table:
    text = read_text(path)
    if re.match(r'\s*(\{|\[\s*[\[{"\d\]]|<)', text):
        raise InputError(f"'{path}' is JSON or markup, not a table. Save the data as CSV.")
    delimiter = _find_delimiter(path, text)
    rows = list(_split(path, text, delimiter))
    _refuse_wide(path, rows[:_SAMPLE_ROWS])
    header = _find_header(path, rows[:_SAMPLE_ROWS])
    body = [row for row in rows if row.number > header.number and row.cells != header.cells]
    body = _without_footer(path, body)
    _check_widths(path, header, body)
    numbers = tuple(row.number for row in body)
    columns = (
        Column(path, delimiter, name or f"unnamed {place + 1}", _cells_at(place, body), numbers)
        for place, name in enumerate(header.cells)
    )
    return Table(path, tuple(columns))


def _split(path: Path, text: str, delimiter: str) -> Iterator[_Row]:
    """The rows that hold anything, without blank cells at their ends."""
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    number = 1
    try:
        for raw in reader:
            cells = [cell.strip().strip("\ufeff\u200b") for cell in raw]
            if any("\n" in cell and cell.count(delimiter) > cell.count("\n") >= 2 for cell in raw):
                raise InputError(f"'{path}', row {number}: a quotation mark is not closed.")
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                yield _Row(number, cells)
            number = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"'{path}', row {number}: {error}. Is a quotation mark not closed?") from None


def _find_delimiter(path: Path, text: str) -> str:
    lines = list(islice(filter(str.strip, io.StringIO(text)), _SAMPLE_ROWS))
    unquoted = [re.sub(r'"[^"]*"', "cell", line) for line in lines]
    counts = {delimiter: sum(delimiter in line.strip() for line in unquoted) for delimiter in _DELIMITERS}
    most = max(counts.values())
    if not most:
        raise InputError(
            f"'{path}' has only one column. It needs dates and admissions, "
            "separated by commas, semicolons or tabs."
        )
    return next(delimiter for delimiter, count in counts.items() if count > most / 2)


def _refuse_wide(path: Path, rows: list[_Row]) -> None:
    for row in rows:
        dates = sum(bool(_WIDE_HEADING.match(cell)) for cell in row.cells)
        if dates > 3 and dates > len(row.cells) / 2:
            raise InputError(f"'{path}' has a column for each date. Reshape it to a row for each date.")


def _find_header(path: Path, rows: list[_Row]) -> _Row:
    """The first row of names above a typical row of data. Titles stand above other kinds of row."""
    shapes = [tuple(bool(_VALUE.fullmatch(cell)) for cell in row.cells) for row in rows]
    names = [index for index, shape in enumerate(shapes) if len(shape) > 1 and not any(shape)]
    above_data = [index for index in names if index + 1 < len(rows) and any(shapes[index + 1])]
    if not above_data:
        raise InputError(
            f"'{path}' needs a row of column names, such as 'date,admissions', with rows of data below it."
        )
    typical = mode(shape for shape in reversed(shapes) if any(shape))
    index = next((index for index in above_data if shapes[index + 1] == typical), above_data[0])
    # A row of units under the header has fewer names than the header itself.
    if index - 1 in names and _count_names(rows[index - 1]) > _count_names(rows[index]):
        index -= 1
    # Joined files repeat their header.
    return next(row for row in rows if row.cells == rows[index].cells)


def _count_names(row: _Row) -> int:
    return len({name_key(cell) for cell in row.cells} - {""})


def _without_footer(path: Path, body: list[_Row]) -> list[_Row]:
    end = len(body)
    while end > 1 and _is_footer(body[end - 1]):
        end -= 1
    if end < len(body):
        warn(f"'{path}': left out the notes or totals from row {body[end].number} on.")
    return body[:end]


def _is_footer(row: _Row) -> bool:
    filled = [cell for cell in row.cells if cell]
    is_note = len(filled) == 1 and not filled[0][0].isdigit()
    return is_note or bool(_TOTAL.fullmatch(name_key(filled[0])))


def _check_widths(path: Path, header: _Row, body: list[_Row]) -> None:
    for row in body:
        if len(row.cells) > len(header.cells):
            raise InputError(
                f"'{path}', row {row.number}: {len(row.cells)} cells, but the header in row {header.number} "
                f"names {len(header.cells)}. Put quotation marks around any cell that holds the delimiter."
            )


def _cells_at(place: int, body: list[_Row]) -> tuple[str, ...]:
    return tuple(row.cells[place] if place < len(row.cells) else "" for row in body)
