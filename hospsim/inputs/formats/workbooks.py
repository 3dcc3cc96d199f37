"""An Excel workbook's sheet as rows of cells."""

import zipfile
import zlib
from collections import deque
from collections.abc import Iterator
from datetime import date
from itertools import islice, takewhile
from typing import NamedTuple
from xml.parsers.expat import ExpatError

from openpyxl.styles.numbers import BUILTIN_FORMATS
from openpyxl.utils.datetime import MAC_EPOCH

from ...errors import InputError, unknown
from ...names import name_key, quoted
from ..columns.cells import SAMPLE_ROWS, UNCALCULATED
from .budget import Budget
from .kinds import holds_table
from .merged_cells import with_merged_values
from .rows import Rows, check_columns, collect_rows, shortened
from .safe_xml import local
from .workbook_cells import DOUBTFUL_ZERO, Cells, Conventions, SharedStrings
from .workbook_parts import Archive

_EAST_ASIAN_DATES = (*range(27, 32), *range(50, 59))
_BUILT_IN = BUILTIN_FORMATS | dict.fromkeys(_EAST_ASIAN_DATES, "yyyy-mm-dd")
_YES = ("1", "true")
# zipfile raises RuntimeError for a password, and for features that it lacks.
_DAMAGE = (zipfile.BadZipFile, zlib.error, ExpatError, EOFError, RuntimeError, LookupError, ValueError)


class Sheet(NamedTuple):
    rows: Rows
    name: str
    serial_zero: date


def read_sheet(budget: Budget, data: bytes, chosen: str | None, of_settings: bool) -> Sheet:
    try:
        book = _Workbook(Archive(budget, data))
        name = book.choose(chosen)
        return Sheet(book.rows(name, of_settings), name, book.conventions.epoch.date())
    except InputError:
        raise
    except (*_DAMAGE, OverflowError) as error:
        problem = shortened(str(error))
        raise InputError(f"'{budget.path}' is not an xlsx workbook that can be read: {problem}") from None


class _Workbook:
    def __init__(self, archive: Archive) -> None:
        self.archive, self.path = archive, archive.budget.path
        self.conventions = Conventions()
        self.sheets: dict[str, str] = {}  # the part of each, by name
        main = dict(archive.related("").values())["officeDocument"]
        related = archive.related(main)
        self._read_contents(main, related)
        parts = dict(related.values())
        if (strings := parts.get("sharedStrings", "xl/sharedStrings.xml")) in archive:
            deque(archive.feed(strings, SharedStrings(self.path, self.conventions.strings.append)), 0)
        if (styles := parts.get("styles", "xl/styles.xml")) in archive:
            self.conventions.formats = self._number_formats(styles)

    def _read_contents(self, main: str, related: dict[str, tuple[str, str]]) -> None:
        for _, tag, attributes in self.archive.elements(main):
            if tag == "workbookPr" and attributes.get("date1904") in _YES:
                self.conventions.epoch = MAC_EPOCH
            elif tag == "calcPr":
                self.conventions.recalculates = attributes.get("fullCalcOnLoad") in _YES
            elif tag == "sheet":
                link = next((value for name, value in attributes.items() if local(name) == "id"), "")
                kind, part = related.get(link, ("", ""))
                if kind == "worksheet" and part in self.archive:
                    self.sheets[shortened(attributes["name"])] = part
        if not self.sheets:
            raise ValueError("it has no sheet of cells")

    def _number_formats(self, styles: str) -> list[str]:
        formats, used = dict(_BUILT_IN), []
        for parent, tag, attributes in self.archive.elements(styles):
            if (parent, tag) == ("numFmts", "numFmt"):
                formats[int(attributes["numFmtId"])] = attributes.get("formatCode", "")
            elif (parent, tag) == ("cellXfs", "xf"):
                used.append(int(attributes.get("numFmtId", 0)))
        return [formats.get(number, "") for number in used]

    def choose(self, chosen: str | None) -> str:
        names = list(self.sheets)
        if chosen is not None:
            found = [chosen] if chosen in names else [n for n in names if name_key(n) == name_key(chosen)]
            if not found:
                raise unknown("sheet", chosen, names)
            return found[0]
        if len(names) > 1:
            names = [name for name in names if self._holds_table(name)] or names
        if len(names) > 1:
            raise InputError(f"'{self.path}' has several sheets: {quoted(names)}. Choose one with --sheet.")
        return names[0]

    def _holds_table(self, name: str) -> bool:
        numbered = islice(self._numbered(name, Cells(self.path, self.conventions)), SAMPLE_ROWS)
        top = collect_rows(self.archive.budget, takewhile(lambda row: row[0] <= SAMPLE_ROWS, numbered))
        return holds_table(_settled(top, UNCALCULATED))

    def rows(self, name: str, of_settings: bool) -> Rows:
        cells = Cells(self.path, self.conventions)
        rows = collect_rows(self.archive.budget, self._numbered(name, cells))
        rows = _settled(rows, "0" if cells.has_results else UNCALCULATED)
        return with_merged_values(rows, cells.merged, numbers_too=of_settings)

    def _numbered(self, name: str, cells: Cells) -> Iterator[tuple[int, list[str]]]:
        for _ in self.archive.feed(self.sheets[name], cells):
            for number, by_column in cells.rows:
                check_columns(self.path, width := max(by_column))
                row = [""] * width
                for column, text in by_column.items():
                    row[column - 1] = text
                yield number, row
            cells.rows.clear()


def _settled(rows: Rows, zero: str) -> Rows:
    """A formula's 0 is believed if the sheet's other formulas have results."""
    if DOUBTFUL_ZERO in rows.lexicon:
        rows.codes[rows.codes == rows.lexicon[DOUBTFUL_ZERO]] = rows.lexicon[zero]
    return rows
