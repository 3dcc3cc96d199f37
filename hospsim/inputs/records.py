"""Tables whose columns are scenario keys: ward lists and sweep designs."""

from datetime import date
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import InputError
from .choices import Choices
from .columns.cells import Column
from .columns.numeric import is_blank, is_number, read_numbers
from .dates.date_spellings import holds_dates, read_dates
from .table import read_table

_SWITCHES = {"true": True, "false": False}


def read_records(path: Path, *, sheet: str | None = None) -> list[dict[str, Any]]:
    """A mapping for each row, of numbers, switches, ISO dates and text. A blank is None."""
    table = read_table(path, Choices(sheet=sheet), of_settings=True)
    columns = [column for column in table.columns if column.name != "unnamed 1"]  # the row names
    if not columns:
        raise InputError(f"'{path}' needs a row of column names.")
    typed = {column.name: _typed(table.named(column.name)) for column in columns}
    return [dict(zip(typed, row, strict=True)) for row in zip(*typed.values(), strict=True)]


def _typed(column: Column) -> list[Any]:
    column.check_calculated()
    cells = ["" if is_blank(cell) and cell != "none" else cell for cell in column.cells]
    if holds_dates(column):
        dates = iter(read_dates(column.take(np.flatnonzero(list(map(bool, cells))))).tolist())
        return [date.fromordinal(next(dates)).isoformat() if cell else None for cell in cells]
    numeric = column.mapped(lambda cell: cell if is_number(cell) else "")
    numbers = read_numbers(numeric, allow_negative=True).tolist()
    return [
        number if is_number(cell) else _SWITCHES.get(cell.casefold(), cell or None)
        for cell, number in zip(cells, numbers, strict=True)
    ]
