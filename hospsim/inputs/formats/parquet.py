"""Parquet as rows of cells under a header. It is measured first, and then read a column at a time."""

from collections.abc import Iterator
from datetime import datetime
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from ...errors import InputError
from ..columns.cells import as_cell
from .budget import Budget
from .parquet_pages import Layout
from .rows import NAMES, Lexicon, Rows, check_cells, check_columns
from .text import check_size

_BATCH_BYTES = 64_000_000
_DAMAGE = (OSError, OverflowError, ValueError, LookupError, TypeError, AttributeError, RecursionError)


class _Plan(NamedTuple):
    """How to read one column."""

    place: int
    name: str
    size: int  # of its pages, unpacked
    as_dictionary: bool
    widest: int  # the most bytes that a row can take once it is read


def read_parquet(budget: Budget, data: bytes) -> Rows:
    try:
        return _read(budget, data)
    except InputError:
        raise
    except (*_DAMAGE, pa.ArrowException) as error:
        raise InputError(f"'{budget.path}' is not a Parquet file that can be read: {error}") from None


def _read(budget: Budget, data: bytes) -> Rows:
    about = pq.read_metadata(pa.BufferReader(data))
    check_columns(budget.path, about.num_columns)
    layout = Layout(data)
    count = layout.rows
    places = [place for place in range(about.num_columns) if _holds_cells(about.schema.column(place))]
    if not places:
        raise InputError(f"'{budget.path}' has only nested or binary columns.")
    check_cells(budget.path, count * len(places))
    budget.spend(count, "rows")
    plans = [_plan(budget, layout, about.schema.column(place), place) for place in places]
    check_size(budget.path, sum(plan.size for plan in plans))
    as_dictionaries = [plan.place for plan in plans if plan.as_dictionary]
    reader = pq.ParquetFile(pa.BufferReader(data), metadata=about, read_dictionary=as_dictionaries).reader
    lexicon, matrix = Lexicon(budget), np.zeros((count + 1, len(plans)), np.int32)
    for column, plan in zip(matrix.T, plans, strict=True):
        column[0] = lexicon["" if plan.name.startswith("__index") else plan.name]
        _fill(column[1:], (_codes(lexicon, batch) for batch in _batches(budget, reader, plan)))
    return Rows.of_matrix(lexicon, matrix, NAMES + np.arange(count + 1))


def _holds_cells(column: Any) -> bool:
    binary = column.physical_type.endswith("BYTE_ARRAY") and column.logical_type.type in ("NONE", "BSON")
    return column.path == column.name and not column.max_repetition_level and not binary


def _plan(budget: Budget, layout: Layout, column: Any, place: int) -> _Plan:
    sizes, as_dictionary = [0], column.logical_type.type == "STRING"
    for page in layout.pages(place):
        budget.spend(20 + page.header_size, "pages")
        budget.unpack(page.size)
        sizes.append(page.size)
        as_dictionary &= not page.is_delta
    widest = max(column.length, 32)
    if column.physical_type == "BYTE_ARRAY" and not as_dictionary:
        widest += max(sizes)
    return _Plan(place, column.name, sum(sizes), as_dictionary, widest)


def _batches(budget: Budget, reader: Any, plan: _Plan) -> Iterator[Any]:
    """By place, since names may repeat."""
    size, groups = max(_BATCH_BYTES // plan.widest, 1), range(reader.num_row_groups)
    for batch in reader.iter_batches(size, groups, column_indices=[plan.place], use_threads=False):
        budget.spend(100 + batch.nbytes // 1000, "text")
        yield batch.column(0)


def _fill(column: np.ndarray, parts: Iterator[np.ndarray]) -> None:
    end = 0
    for codes in parts:
        start, end = end, end + len(codes)
        column[start:end] = codes
    if end != len(column):
        raise ValueError("its columns differ in length")


def _codes(lexicon: Lexicon, values: Any) -> np.ndarray:
    if isinstance(values, pa.ExtensionArray):
        values = values.storage
    if pa.types.is_timestamp(values.type) and values.type.unit == "ns":  # Python's times have no nanoseconds.
        values = values.cast(pa.timestamp("us", values.type.tz), safe=False)
    elif pa.types.is_float16(values.type):
        values = values.cast(pa.float32())
    encoded = values.dictionary_encode()
    distinct = encoded.dictionary
    lexicon.budget.spend(len(distinct) * (8 if pa.types.is_temporal(distinct.type) else 1), "different cells")
    codes = np.array([*(lexicon[_cell(value)] for value in distinct.to_pylist()), 0], np.int32)
    return codes[encoded.indices.cast(pa.int32()).fill_null(-1).to_numpy()]


def _cell(value: Any) -> str:
    """A time in a zone keeps its offset, even at midnight."""
    return str(value) if isinstance(value, datetime) and value.tzinfo else as_cell(value)
