"""The cells of a sheet, and the strings that sheets share.

openpyxl's reader gives a formula or its value but not both, fills in missing rows, and keeps to no budget.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import datetime
from functools import lru_cache
from pathlib import Path

from openpyxl.styles.numbers import is_date_format, is_timedelta_format
from openpyxl.utils.cell import column_index_from_string
from openpyxl.utils.datetime import WINDOWS_EPOCH, from_excel, from_ISO8601

from ..columns.cells import UNCALCULATED, as_cell
from .safe_xml import XmlReader, local

DOUBTFUL_ZERO = "\0"  # XML cannot hold this character, so no cell is mistaken for it.
_HAIR = 0.9 / 86_400  # Less than a second, so that 23:59:59 stays in its day.
_LONGEST_FORMAT = 255


@dataclass
class Conventions:
    """What the workbook as a whole says about its cells."""

    strings: list[str] = field(default_factory=list)
    formats: list[str] = field(default_factory=list)  # the number format of each style
    epoch: datetime = WINDOWS_EPOCH
    recalculates: bool = False  # it asks for its formulas to be worked out when it is opened


class _Strings(XmlReader):
    """A string is the `t` elements of its runs, without the guides to pronunciation."""

    def __init__(self, path: Path) -> None:
        super().__init__(path, forbid_dtd=True)
        self.runs: list[str] = []
        self._in_guide = False

    def start_element(self, name: str, attributes: Mapping[str, str]) -> None:
        self.pieces.clear()
        self._in_guide |= local(name) == "rPh"

    def end_element(self, name: str) -> None:
        if (name := local(name)) == "t" and not self._in_guide:
            self.runs.append(self.take_text())
        self._in_guide &= name != "rPh"

    def take_string(self) -> str:
        text = "".join(self.runs)
        self.runs.clear()
        return text


class SharedStrings(_Strings):
    def __init__(self, path: Path, keep: Callable[[str], None]) -> None:
        super().__init__(path)
        self._keep = keep

    def end_element(self, name: str) -> None:
        if local(name) == "si":
            self._keep(self.take_string().replace("_x005F_", "_"))
        else:
            super().end_element(name)


class Cells(_Strings):
    """Gathers `rows`, each with its number and its cells by column, from 1."""

    def __init__(self, path: Path, book: Conventions) -> None:
        super().__init__(path)
        self.rows: list[tuple[int, dict[int, str]]] = []
        self.has_results = False  # whether any formula has stored something other than 0
        self.merged: list[str] = []  # ranges, such as A2:A9
        self._book = book
        self._number = self._column = 0
        self._row: dict[int, str] = {}
        self._cell: Mapping[str, str] = {}
        self._value: str | None = None
        self._formula = False

    def start_element(self, name: str, attributes: Mapping[str, str]) -> None:
        name = local(name) if ":" in name else name
        if name == "c":
            self._cell, self._value, self._formula = attributes, None, False
        elif name == "v":
            self.pieces.clear()
        elif name == "row":
            self._number = max(int(float(attributes.get("r", self._number + 1))), self._number + 1)
            self._row, self._column = {}, 0
        elif name == "mergeCell":
            self.merged.append(attributes.get("ref", ""))
        elif name == "f":
            self._formula = True
        else:
            super().start_element(name, attributes)

    def end_element(self, name: str) -> None:
        name = local(name) if ":" in name else name
        if name == "v":
            self._value = self.take_text()
        elif name == "c":
            letters = self._cell.get("r", "").rstrip("0123456789")
            self._column = column_index_from_string(letters) if letters else self._column + 1
            if text := self._result() if self._formula else self._stored():
                self._row[self._column] = text
        elif name == "is":
            self._value = self.take_string()
        elif name != "row":
            super().end_element(name)
        elif self._row:
            self.rows.append((self._number, self._row))

    def _result(self) -> str:
        """Some writers store 0 for every formula. No calculated date is 0."""
        is_text = self._cell.get("t") in ("str", "inlineStr")
        if self._value is None or not (self._value or is_text):
            return UNCALCULATED
        if self._book.recalculates and self._value in ("0", "0.0"):
            return UNCALCULATED if _shows_time(self._format()) else DOUBTFUL_ZERO
        self.has_results |= bool(self._value)
        return self._stored()

    def _stored(self) -> str:
        value, kind = self._value, self._cell.get("t", "n")
        if not value:
            return ""
        if kind == "n":
            return _number(value, self._format(), self._book.epoch)
        if kind == "s":
            return self._book.strings[int(value)]
        if kind == "b":
            return str(bool(int(value)))
        return as_cell(from_ISO8601(value)) if kind == "d" else value

    def _format(self) -> str:
        style, formats = int(self._cell.get("s") or 0), self._book.formats
        return formats[style] if 0 <= style < len(formats) else ""


@lru_cache(maxsize=1 << 10)
def _shows_time(number_format: str) -> bool:
    return is_date_format(number_format[:_LONGEST_FORMAT])


@lru_cache(maxsize=1 << 14)
def _number(text: str, number_format: str, epoch: datetime) -> str:
    value = int(text) if text.lstrip("-").isdecimal() else float(text)
    if not _shows_time(number_format):
        return as_cell(value)
    try:
        serial = math.ceil(value) if math.ceil(value) - value < _HAIR else value
        return as_cell(from_excel(serial, epoch, is_timedelta_format(number_format[:_LONGEST_FORMAT])))
    except (OverflowError, ValueError):
        return "#VALUE!"
