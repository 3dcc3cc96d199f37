"""An Excel workbook's sheet as rows of cells."""

import io
import warnings
import zipfile
from itertools import islice
from pathlib import Path
from typing import Any

from ...errors import InputError, unknown
from ...names import name_key, quoted
from ..columns.cells import SAMPLE_ROWS, as_cell
from .outline import holds_table
from .rows import Row, collect_rows
from .text import check_size


def read_sheet(path: Path, data: bytes, chosen: str | None) -> tuple[list[Row], str]:
    """The rows, and the sheet's name."""
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            check_size(path, sum(part.file_size for part in archive.infolist()))
            if any(b"<!ENTITY" in archive.read(name)[:4096] for name in archive.namelist()):
                raise InputError(f"'{path}' declares XML entities, which are not expanded.")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
            sheet = _choose(path, book.worksheets, chosen)
            return _rows(path, sheet), sheet.title
    except InputError:
        raise
    except Exception as error:  # openpyxl lets through whatever its parsers raise.
        raise InputError(f"'{path}' is not an xlsx workbook that can be read: {error}") from None


def _rows(path: Path, sheet: Any, most: int | None = None) -> list[Row]:
    sheet.reset_dimensions()  # Some programs state them wrongly.
    numbered = enumerate(islice(sheet.iter_rows(values_only=True), most), 1)
    return collect_rows(path, ((number, [as_cell(value) for value in row]) for number, row in numbered))


def _choose(path: Path, sheets: list[Any], chosen: str | None) -> Any:
    if chosen is not None:
        found = [s for s in sheets if s.title == chosen] or [
            s for s in sheets if name_key(s.title) == name_key(chosen)
        ]
        if not found:
            raise unknown("sheet", chosen, (sheet.title for sheet in sheets))
        return found[0]
    with_tables = [sheet for sheet in sheets if holds_table(_rows(path, sheet, SAMPLE_ROWS))] or sheets
    if len(with_tables) > 1:
        names = quoted(sheet.title for sheet in with_tables)
        raise InputError(f"'{path}' has several sheets: {names}. Choose one with --sheet.")
    return with_tables[0]
