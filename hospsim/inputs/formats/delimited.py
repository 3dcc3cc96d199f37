"""Delimited text as rows of cells."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import chain, islice
from pathlib import Path

from ...errors import InputError
from ..columns.cells import SAMPLE_ROWS
from .budget import Budget
from .rows import Rows, check_cells, collect_rows

# The comma comes late because it also occurs inside the numbers of files split by the others.
DELIMITERS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas"}
LONGEST_ROW = 10_000_000
_BLOCK = 1 << 16
_LINE_START = re.compile(r"^(?!#)[^\S\n]*+\S.{0,100000}", re.MULTILINE)


def split_text(budget: Budget, text: str) -> tuple[Rows, str]:
    """The rows, and the delimiter."""
    lines = text.count("\n")
    check_cells(budget.path, lines)
    budget.spend(lines // 4, "lines")
    declared = re.match(r'"?sep=([^"\n])"?[\t;,]*\n', text, re.IGNORECASE)
    if declared:
        text = "\n" + text[declared.end() :]
    delimiter = declared[1] if declared else _find_delimiter(text)
    usual = csv.field_size_limit(LONGEST_ROW)
    try:
        return collect_rows(budget, _split(budget.path, text, delimiter)), delimiter
    finally:
        csv.field_size_limit(usual)


def _find_delimiter(text: str) -> str:
    lines = islice(_LINE_START.finditer(text), SAMPLE_ROWS)
    unquoted = [re.sub(r'"[^"]*"', "cell", line[0]) for line in lines]
    counts = {delimiter: sum(delimiter in line for line in unquoted) for delimiter in DELIMITERS}
    if most := max(counts.values()):
        return next(delimiter for delimiter, count in counts.items() if count > most / 2)
    widths = {len(line.split()) for line in unquoted}
    return " " if widths and min(widths) > 1 and max(widths) - min(widths) <= 1 else ","


def _split(path: Path, text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    number = 1

    def blocks() -> Iterator[io.StringIO]:
        """Whole lines. The reader keeps all of a row in memory, so it is stopped in one that goes on."""
        start = row_start = row = 0
        while start < len(text):
            end = text.find("\n", start + _BLOCK) + 1 or len(text)
            if row != number:
                row, row_start = number, start
            if end - row_start > LONGEST_ROW:
                raise csv.Error(f"a row from here on is longer than the limit of {LONGEST_ROW:,} characters")
            yield io.StringIO(text[start:end].removesuffix("\n") + "\n")
            start = end

    reader = csv.reader(chain.from_iterable(blocks()), delimiter=delimiter, skipinitialspace=True)
    try:
        for cells in reader:
            if reader.line_num > number and any(c.count(delimiter) >= c.count("\n") >= 2 for c in cells):
                raise InputError(f"'{path}', row {number}: a quotation mark is not closed.")
            if cells:
                yield number, cells
            number = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"'{path}', row {number}: {error}. Is a quotation mark not closed?") from None
