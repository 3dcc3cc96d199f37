"""Delimited text as rows of cells."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from ...errors import InputError
from ..columns.cells import SAMPLE_ROWS
from .rows import Row, collect_rows

# The comma comes late because it also occurs inside the numbers of files split by the others.
DELIMITERS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas"}


def split_text(path: Path, text: str) -> tuple[list[Row], str]:
    """The rows, and the delimiter."""
    declared = re.match(r'"?sep=(.)"?[\t;,]*\n', text, re.IGNORECASE)
    if declared:
        text = "\n" + text[declared.end() :]
    delimiter = declared[1] if declared else _find_delimiter(text)
    return collect_rows(path, _split(path, text, delimiter)), delimiter


def _find_delimiter(text: str) -> str:
    lines = islice((line for line in io.StringIO(text) if line.strip() and line[0] != "#"), SAMPLE_ROWS)
    unquoted = [re.sub(r'"[^"]*"', "cell", line) for line in lines]
    counts = {delimiter: sum(delimiter in line for line in unquoted) for delimiter in DELIMITERS}
    if most := max(counts.values()):
        return next(delimiter for delimiter, count in counts.items() if count > most / 2)
    widths = {len(line.split()) for line in unquoted}
    return " " if widths and min(widths) > 1 and max(widths) - min(widths) <= 1 else ","


def _split(path: Path, text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    number = 1
    try:
        for cells in reader:
            if reader.line_num > number + 1 and any(c.count(delimiter) >= c.count("\n") >= 2 for c in cells):
                raise InputError(f"'{path}', row {number}: a quotation mark is not closed.")
            yield number, cells
            number = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"'{path}', row {number}: {error}. Is a quotation mark not closed?") from None
