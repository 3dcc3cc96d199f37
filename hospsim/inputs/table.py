"""Any file that holds a table, as named columns of cells."""

import re
from collections.abc import Sequence
from itertools import zip_longest
from pathlib import Path

import numpy as np

from ..errors import InputError
from .choices import Choices
from .columns.cells import TYPED, Column, Source, Table
from .formats.delimited import DELIMITERS, split_text
from .formats.json_parquet import read_json, read_parquet
from .formats.outline import outline
from .formats.rows import Row
from .formats.text import PARQUET, ZIP, decode, read_bytes
from .formats.workbooks import read_sheet


def read_table(path: Path, choices: Choices = Choices()) -> Table:
    data, sheet = read_bytes(path), choices.sheet
    if data.startswith(ZIP):
        rows, name = read_sheet(path, data, sheet)
        return _found(path, rows, TYPED, f"xlsx, sheet '{name}'", name)
    if data.startswith(PARQUET):
        _refuse_sheet(path, sheet)
        return _found(path, read_parquet(path, data), TYPED, "Parquet", named=True)
    text = decode(path, data, [name for name in (choices.area, choices.column, choices.date_column) if name])
    if re.match(r'\s*(\{|\[\s*[\[{"\d\]])', text):
        rows, key = read_json(path, text, sheet)
        return _found(path, rows, TYPED, f"JSON, under '{key}'" if key else "JSON", key, named=True)
    if re.match(r"\s*<[!?a-zA-Z][^,;\t\n]*>\s*[<\n]", text):
        raise InputError(f"'{path}' is a web page or XML, not a table. Save the data as CSV.")
    _refuse_sheet(path, sheet)
    rows, delimiter = split_text(path, text)
    return _found(path, rows, delimiter, f"text, split at {DELIMITERS.get(delimiter, 'spaces')}")


def _refuse_sheet(path: Path, sheet: str | None) -> None:
    if sheet is not None:
        raise InputError(f"'{path}' is not a workbook, so --sheet does not apply.")


def _found(
    path: Path, rows: list[Row], delimiter: str, form: str, name: str = "", named: bool = False
) -> Table:
    titles, header, body = outline(path, rows, named)
    source, numbers = Source(path, delimiter), np.array([row.number for row in body])
    cells: list[Sequence[str]] = list(zip_longest(header.cells, *(row.cells for row in body), fillvalue=""))
    columns = [
        Column.of(source, column[0] or f"unnamed {place + 1}", column[1:], numbers)
        for place, column in enumerate(filter(any, cells))
    ]
    title = " ".join([name, *(cell for row in titles for cell in row.cells)]).strip()
    return Table(path, tuple(columns), form, title, header.number)
