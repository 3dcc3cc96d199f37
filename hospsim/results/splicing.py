"""Parquet files laid end to end, without decoding them.

Encoding a daily table again would add a twentieth to a run, and Arrow cannot copy a row group. The pages are
copied as they are, so only the footer's offsets change. The footer is in Thrift's compact protocol.
"""

import io
from collections.abc import Iterable
from pathlib import Path
from typing import Any, BinaryIO

import pyarrow as pa
import pyarrow.parquet as pq

from .files import open_table, replacing

_MAGIC = b"PAR1"
_TRAILER = 4 + len(_MAGIC)  # the footer's length, and the magic
# Thrift's types. A field that is true or false has no more than its type.
_TRUE, _FALSE, _BYTE, _SHORT, _INTEGER, _LONG, _DOUBLE, _BINARY, _LIST, _STRUCT = *range(1, 10), 12
# The fields that are offsets in the file, by their numbers in parquet.thrift: within the file's row groups,
# their column chunks, and those chunks' metadata
_OFFSET = "offset"
_Fields = dict[int, Any]
_OFFSETS: _Fields = {
    4: {5: _OFFSET, 1: {2: _OFFSET, 3: {9: _OFFSET, 10: _OFFSET, 11: _OFFSET}}},
}


class _Shifter:
    """Copies a footer, and adds to its offsets."""

    def __init__(self, footer: bytes, shift: int) -> None:
        self._rest, self._shift, self.copy = iter(footer), shift, bytearray()

    def _byte(self) -> int:
        self.copy.append(byte := next(self._rest))
        return byte

    def _number(self, added: int = 0) -> int:
        """Seven bits to a byte. An offset of zero means that there is none."""
        number = bits = 0
        for byte in self._rest:
            number, bits = number | (byte & 127) << bits, bits + 7
            if byte < 128:
                break
        rest = number and number + added
        while rest > 127:
            self.copy.append(rest & 127 | 128)
            rest >>= 7
        self.copy.append(rest)
        return number

    def struct(self, offsets: _Fields | None) -> None:
        field = 0
        while header := self._byte():
            field = field + (header >> 4) if header >> 4 else self._number() >> 1
            if header & 15 not in (_TRUE, _FALSE):
                self._value(header & 15, offsets and offsets.get(field))

    def _value(self, kind: int, offsets: Any) -> None:
        if kind in (_SHORT, _INTEGER, _LONG):
            self._number(2 * self._shift if offsets == _OFFSET else 0)  # The lowest bit is the sign.
        elif kind == _STRUCT:
            self.struct(offsets)
        elif kind == _LIST:
            header = self._byte()
            for _ in range(self._number() if header >> 4 == 15 else header >> 4):
                self._value(header & 15, offsets)
        else:
            for _ in range(self._number() if kind == _BINARY else 8 if kind == _DOUBLE else 1):
                self._byte()


def _append(part: Path, target: BinaryIO) -> pq.FileMetaData:
    """Its pages. What it returns says where they now are."""
    with open_table(part) as stored:
        length = stored.metadata.serialized_size
    data = memoryview(part.read_bytes())[:-_TRAILER]
    shifter = _Shifter(bytes(data[-length:]), target.tell() - len(_MAGIC))
    shifter.struct(_OFFSETS)
    target.write(data[len(_MAGIC) : -length])
    footer = _MAGIC + shifter.copy + len(shifter.copy).to_bytes(4, "little") + _MAGIC
    return pq.read_metadata(pa.BufferReader(footer))


def splice(path: Path, parts: Iterable[Path]) -> None:
    """They were made by `write_table`, with one schema, and so have no page indices or Bloom filters."""
    with replacing(path) as draft, draft.open("wb") as target:
        target.write(_MAGIC)
        whole, *others = (_append(part, target) for part in parts)
        for other in others:
            whole.append_row_groups(other)
        whole.write_metadata_file(footer := io.BytesIO())
        target.write(footer.getvalue()[len(_MAGIC) :])
