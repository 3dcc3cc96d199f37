"""The pages of a Parquet file, by their own headers. Arrow unpacks by these, whatever the footer says.

Arrow does not show them, and its view of a column in the footer ends the process if that is damaged.
Damage here raises ValueError, LookupError, TypeError, AttributeError or RecursionError.
"""

import io
from collections.abc import Iterator
from typing import Any, NamedTuple

Fields = dict[int, Any]
# Thrift's types, and the numbers that Parquet's definition gives to fields and encodings.
_TRUE, _FALSE, _BYTE, _I16, _I32, _I64, _DOUBLE, _BINARY, _LIST, _SET, _MAP, _STRUCT = range(1, 13)
_ROW_GROUPS, _COLUMNS, _ROWS, _ABOUT = 4, 1, 3, 3
_VALUES, _DATA_START, _DICTIONARY_START = 5, 9, 11
_UNPACKED, _PACKED, _DATA, _DICTIONARY, _DATA_V2 = 2, 3, 5, 7, 8
_DELTA_ENCODINGS = (6, 7)


class Page(NamedTuple):
    size: int  # unpacked
    header_size: int
    is_delta: bool  # text that Arrow cannot read as a dictionary


class Layout:
    def __init__(self, data: bytes) -> None:
        self._file = io.BytesIO(data)
        self._file.seek(len(data) - 8 - int.from_bytes(data[-8:-4], "little"))
        self._groups = self._struct()[_ROW_GROUPS]
        self.rows: int = sum(max(group[_ROWS], 0) for group in self._groups)

    def pages(self, place: int) -> Iterator[Page]:
        for group in self._groups:
            chunk = group[_COLUMNS][place][_ABOUT]
            start, left = chunk[_DATA_START], chunk[_VALUES]
            self._file.seek(min(start, max(chunk.get(_DICTIONARY_START, 0), 0) or start))
            while left > 0:
                page, rows = self._page(group[_ROWS])
                left -= rows
                yield page

    def _page(self, most_rows: int) -> tuple[Page, int]:
        start, header = self._file.tell(), self._struct()
        about = header.get(_DATA) or header.get(_DATA_V2) or {}
        rows, entries = about.get(1, 0), header.get(_DICTIONARY, {}).get(1, 0)
        if not (0 <= rows <= most_rows and 0 <= entries <= header[_UNPACKED] and header[_PACKED] >= 0):
            raise ValueError("a page misstates its size")
        is_delta = about.get(2 if _DATA in header else 4) in _DELTA_ENCODINGS
        page = Page(header[_UNPACKED], self._file.tell() - start, is_delta)
        self._file.seek(header[_PACKED], io.SEEK_CUR)
        return page, rows

    def _struct(self) -> Fields:
        """In Thrift's compact protocol. Only whole numbers, lists and structures are kept."""
        fields: Fields = {}
        field = 0
        while byte := self._byte():
            step, kind = divmod(byte, 16)
            field = field + step if step else self._value(_I16)
            if field in fields:
                raise ValueError("a field is given twice")
            fields[field] = None if kind in (_TRUE, _FALSE) else self._value(kind)
        return fields

    def _value(self, kind: int) -> Any:
        if kind in (_I16, _I32, _I64):
            value = self._unsigned()
            return (value >> 1) ^ -(value & 1)
        if kind == _STRUCT:
            return self._struct()
        if kind in (_LIST, _SET):
            count, inner = divmod(self._byte(), 16)
            return [self._value(inner) for _ in range(self._unsigned() if count == 15 else count)]
        if kind in (_TRUE, _FALSE, _BYTE):
            return self._byte()
        if kind not in (_BINARY, _DOUBLE):
            raise ValueError("a field has an unknown type")
        size = self._unsigned() if kind == _BINARY else 8
        if len(self._file.read(size)) < size:
            raise ValueError("it is cut short")
        return None

    def _unsigned(self) -> int:
        value = 0
        for shift in range(0, 70, 7):
            byte = self._byte()
            value |= (byte & 127) << shift
            if byte < 128:
                return value
        raise ValueError("a number does not end")

    def _byte(self) -> int:
        if byte := self._file.read(1):
            return byte[0]
        raise ValueError("it is cut short")
