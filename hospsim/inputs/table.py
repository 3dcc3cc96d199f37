"""Any file that holds a table, as named columns of cells."""

import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from ..errors import InputError, collecting
from .choices import Choices
from .columns.cells import Column, Source, Table, renumbered
from .formats.budget import Budget
from .formats.delimited import DELIMITERS, split_text
from .formats.json_records import read_json
from .formats.outline import outline
from .formats.rows import Rows
from .formats.text import PARQUET, ZIP, decode, read_bytes


def read_table(path: Path, choices: Choices | None = None, of_settings: bool = False) -> Table:
    """In a table `of_settings`, a number that is merged over several rows holds for each."""
    choices = choices or Choices()
    data, budget = read_bytes(path)
    if data.startswith(ZIP):
        from .formats.workbooks import read_sheet

        rows, name, serial_zero = read_sheet(budget, data, choices.sheet, of_settings)
        return _found(Source(path, serial_zero=serial_zero), rows, f"xlsx, sheet '{name}'", name)
    if data.startswith(PARQUET):
        from .formats.parquet import read_parquet

        _refuse_sheet(path, choices.sheet)
        return _found(Source(path), read_parquet(budget, data), "Parquet")
    text = decode(path, data, [name for name in (choices.area, choices.column, choices.date_column) if name])
    del data
    return _from_text(budget, text, choices.sheet)


def peek_table(path: Path, choices: Choices) -> Table:
    """For a look at a file that is also read in earnest, which gives its warnings."""
    with collecting(quiet=True):
        return read_table(path, choices)


def _from_text(budget: Budget, text: str, sheet: str | None) -> Table:
    path = budget.path
    if re.match(r'\s*+(\{|\[\s*+[\[{"\d\]])', text):
        rows, key = read_json(budget, text, sheet)
        return _found(Source(path), rows, f"JSON, under '{key}'" if key else "JSON", key)
    if re.match(r"\s*+<[!?a-zA-Z][^,;\t\n]{0,10000}>\s*[<\n]", text):
        raise InputError(f"'{path}' is a web page or XML, not a table. Save the data as CSV.")
    _refuse_sheet(path, sheet)
    rows, delimiter = split_text(budget, text)
    return _found(Source(path, delimiter), rows, f"text, split at {DELIMITERS.get(delimiter, 'spaces')}")


def _refuse_sheet(path: Path, sheet: str | None) -> None:
    if sheet is not None:
        raise InputError(f"'{path}' is not a workbook, so --sheet does not apply.")


def _found(source: Source, rows: Rows, form: str, name: str = "") -> Table:
    titles, header, body = outline(rows)
    columns = [
        Column(source, heading or f"unnamed {count}", distinct, codes, body.numbers)
        for count, (heading, distinct, codes) in enumerate(_columns(header.cells, body), 1)
    ]
    return Table(source.path, tuple(columns), form, " ".join(filter(None, [name, *titles])), header.number)


def _columns(headings: list[str], body: Rows) -> Iterator[tuple[str, list[str], np.ndarray]]:
    """Those with a heading or a cell. The blank ones take no memory."""
    filled = {place: renumbered(codes) for place, codes in body.columns()}
    blank = np.broadcast_to(np.int32(0), len(body))
    for place, heading in enumerate(headings):
        if place in filled:
            codes, used = filled.pop(place)
            yield heading, [body.lexicon.texts[code] for code in used.tolist()], codes
        elif heading:
            yield heading, [""], blank
