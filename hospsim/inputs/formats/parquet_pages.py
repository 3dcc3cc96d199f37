"""The headers of a Parquet column's pages. Arrow unpacks by these, whatever the footer says, and hides them."""

import io
from collections.abc import Iterator
from typing import Any, NamedTuple

# The numbers of the format's Thrift definition.
_TRUE, _FALSE, _I16, _I32, _I64, _BINARY, _STRUCT = 1, 2, 4, 5, 6, 8, 12
_UNPACKED, _PACKED, _DATA, _DICTIONARY, _DATA_V2 = 2, 3, 5, 7, 8
_DELTA_ENCODINGS = (6, 7)
_MOST_FIELDS = 16


class Page(NamedTuple):
    size: int  # unpacked
    values: int
    is_dictionary: bool
    is_delta: bool  # text that Arrow cannot read as a dictionary


def pages(file: io.BytesIO, chunk: Any) -> Iterator[Page]:
    """Those of one column in one row group. A damaged header raises ValueError, LookupError or TypeError."""
    start = chunk.data_page_offset
    if chunk.has_dictionary_page and 0 < chunk.dictionary_page_offset < start:
        start = chunk.dictionary_page_offset
    file.seek(start)
    left = chunk.num_values
    while left > 0:
        header = _struct(file, 0)
        about = header.get(_DATA) or header.get(_DATA_V2) or {}
        encoding = about.get(2 if _DATA in header else 4)
        values = header.get(_DICTIONARY, about).get(1, 0)
        if min(header[_UNPACKED], header[_PACKED], values) < 0:
            raise ValueError("a page has a negative size")
        left -= about.get(1, 0)
        file.seek(header[_PACKED], io.SEEK_CUR)
        yield Page(header[_UNPACKED], values, _DICTIONARY in header, encoding in _DELTA_ENCODINGS)


def _struct(file: io.BytesIO, depth: int) -> dict[int, Any]:
    """The numbers and inner structures, by field, in Thrift's compact protocol."""
    fields: dict[int, Any] = {}
    field = 0
    for _ in range(_MOST_FIELDS):
        step, kind = divmod(file.read(1)[0], 16)
        if not kind:
            return fields
        field = field + step if step else _signed(file)
        if kind in (_I16, _I32, _I64):
            fields[field] = _signed(file)
        elif kind == _BINARY:
            file.seek(_unsigned(file), io.SEEK_CUR)
        elif kind == _STRUCT and depth < 2:
            fields[field] = _struct(file, depth + 1)
        elif kind not in (_TRUE, _FALSE):
            break
    raise ValueError("a page's header is damaged")


def _unsigned(file: io.BytesIO) -> int:
    value = 0
    for shift in range(0, 70, 7):
        byte = file.read(1)[0]
        value |= (byte & 127) << shift
        if byte < 128:
            return value
    raise ValueError("a page's header is damaged")


def _signed(file: io.BytesIO) -> int:
    value = _unsigned(file)
    return (value >> 1) ^ -(value & 1)
