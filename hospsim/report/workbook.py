"""Tables as one Excel workbook, which says what each sheet holds and what was left out."""

import math
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd
from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Font
from openpyxl.utils import get_column_letter

from ..results.files import replacing
from .wording import printable

MOST_ROWS = 1_048_575  # Excel's limit, less the header
MOST_CELLS = 2_000_000  # of a sheet: more are slow to write and to open
_MOST_CHARACTERS = 32_767  # Excel's limit for a cell
_WIDEST, _ROWS_MEASURED = 50, 200


class Sheet(NamedTuple):
    name: str
    meaning: str
    pieces: Iterable[pd.DataFrame]


def write_workbook(path: Path, about: Sequence[tuple[str, str]], sheets: Iterable[Sheet]) -> None:
    """The first sheet has the lines of `about`, and then one for each other sheet."""
    with replacing(path) as draft, draft.open("wb") as file:
        book = Workbook(write_only=True)
        first = book.create_sheet("about")
        contents = [
            (f"Sheet {each.name}", each.meaning + _fill(book.create_sheet(each.name), each.pieces))
            for each in sheets
        ]
        first.column_dimensions["A"].width, first.column_dimensions["B"].width = 22, 110
        for label, words in (*about, *contents):
            cells = [_heading(first, label), _text(first, words)]
            for cell in cells:
                cell.alignment = Alignment(wrap_text=True, vertical="top")
            first.append(cells)
        book.save(file)


def _fill(sheet: Any, pieces: Iterable[pd.DataFrame]) -> str:
    """Returns what must be said of the rows that did not fit."""
    rows = room = 0
    for number, piece in enumerate(pieces):
        if not number:
            _begin(sheet, piece)
            room = min(MOST_ROWS, MOST_CELLS // piece.shape[1])
        for row in piece.head(max(room - rows, 0)).itertuples(index=False):
            sheet.append([_cell(sheet, value) for value in row])
        rows += len(piece)
        sheet.auto_filter.ref = f"A1:{get_column_letter(piece.shape[1])}{min(rows, room) + 1}"
    cut = f" Only the first {room:,} of its {rows:,} rows are here. The CSV export has them all."
    return cut * (rows > room)


def _begin(sheet: Any, table: pd.DataFrame) -> None:
    for place, width in enumerate(_widths(table.head(_ROWS_MEASURED)), 1):
        sheet.column_dimensions[get_column_letter(place)].width = min(width + 4, _WIDEST)
    sheet.freeze_panes = "A2"
    sheet.append([_heading(sheet, str(name)) for name in table])


def _widths(table: pd.DataFrame) -> Iterator[int]:
    for name, values in table.items():
        yield max(10, len(str(name)), *(len(value) for value in values if isinstance(value, str)))


def _cell(sheet: Any, value: Any) -> Any:
    if isinstance(value, int) or (isinstance(value, float) and math.isfinite(value)):
        return value
    if pd.isna(value) is True:
        return None
    if isinstance(value, date):
        return value.date() if isinstance(value, datetime) else value
    return _text(sheet, str(value))


def _text(sheet: Any, words: str) -> Any:
    """Left to itself, openpyxl makes a formula of text that begins with =, and an error of #N/A."""
    cell = WriteOnlyCell(sheet, printable(words)[:_MOST_CHARACTERS])
    cell.data_type = "s"
    return cell


def _heading(sheet: Any, words: str) -> Any:
    cell = _text(sheet, words)
    cell.font = Font(name="Calibri", size=11, bold=True)
    return cell
