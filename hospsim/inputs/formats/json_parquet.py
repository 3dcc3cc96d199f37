"""JSON and Parquet, which name their fields, as rows of cells under a header."""

import io
import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ...errors import InputError, unknown
from ...names import quoted
from ..columns.cells import as_cell
from .rows import Row, check_cells, collect_rows
from .text import check_size

_Records = list[dict[str, Any]]
_DEEPEST = 5


def read_parquet(path: Path, data: bytes) -> list[Row]:
    import pyarrow as pa
    import pyarrow.parquet as pq

    try:
        stored = pq.ParquetFile(io.BytesIO(data))
        about = stored.metadata
        check_cells(path, about.num_rows * about.num_columns)
        check_size(path, sum(about.row_group(g).total_byte_size for g in range(about.num_row_groups)))
        table = stored.read()
        names = ["" if name.startswith("__index") else name for name in table.column_names]
        return _rows(path, names, zip(*(column.to_pylist() for column in table.columns), strict=True))
    except (OSError, OverflowError, pa.ArrowException) as error:
        raise InputError(f"'{path}' is not a Parquet file that can be read: {error}") from None


def read_json(path: Path, text: str, chosen: str | None) -> tuple[list[Row], str]:
    """The rows, and the key under which they stood. `chosen` picks among several."""
    found = dict(_tables(_parse(path, text), ()))
    if not found:
        raise InputError(f"'{path}' is JSON, but holds no list of records.")
    if chosen is not None and chosen not in found:
        raise unknown("key (--sheet)", chosen, found)
    candidates = [name for name, records in found.items() if _has_digits(records)] or list(found)
    if chosen is None and len(candidates) > 1:
        raise InputError(f"'{path}' has records under {quoted(candidates)}. Choose one with --sheet.")
    key = chosen or candidates[0]
    records = [dict(_fields(record, 0)) for record in found[key]]
    names = list(dict.fromkeys(name for record in records for name in record))
    check_cells(path, len(records) * len(names))
    return _rows(path, names, ([record.get(name) for name in names] for record in records)), key


def _rows(path: Path, names: list[str], records: Any) -> list[Row]:
    """Records count from 1."""
    numbered = ((number, [as_cell(value) for value in row]) for number, row in enumerate(records, 1))
    return [Row(0, names), *collect_rows(path, numbered)]


def _parse(path: Path, text: str) -> Any:
    try:
        try:
            return json.loads(text)
        except json.JSONDecodeError as error:
            if error.msg != "Extra data":
                raise
        return [json.loads(line) for line in text.splitlines() if line.strip()]
    except (ValueError, RecursionError) as error:
        raise InputError(f"'{path}' is not valid JSON: {error}.") from None


def _has_digits(records: _Records) -> bool:
    return len(records) > 1 and any(character.isdigit() for character in str(list(records[0].values())))


def _all(values: Any, kinds: Any) -> bool:
    return bool(values) and all(isinstance(value, kinds) for value in values)


def _tables(value: Any, keys: tuple[str, ...]) -> Iterator[tuple[str, _Records]]:
    if isinstance(value, list) and _all(value, dict):
        yield ".".join(keys), value
    elif isinstance(value, dict) and (records := _by_columns(value)):
        yield ".".join(keys), records
    elif isinstance(value, dict | list) and len(keys) < _DEEPEST:
        for name, inner in value.items() if isinstance(value, dict) else enumerate(value):
            yield from _tables(inner, (*keys, str(name)))


def _by_columns(value: dict[str, Any]) -> _Records:
    """As R and pandas write a table: a list or a mapping for each column, or `columns` beside `data`."""
    if _all(value.get("columns"), str) and isinstance(value.get("data"), list) and _all(value["data"], list):
        return [dict(zip(value["columns"], row, strict=False)) for row in value["data"]]
    if len(value) < 2 or not _all(value.values(), list | dict):
        return []
    columns = [list(each.values()) if isinstance(each, dict) else each for each in value.values()]
    if len(set(map(len, columns))) > 1 or any(isinstance(v, list | dict) for each in columns for v in each):
        return []
    return [dict(zip(value, row, strict=True)) for row in zip(*columns, strict=True)]


def _fields(record: dict[str, Any], depth: int) -> Iterator[tuple[str, Any]]:
    """An inner record's fields keep their own names, unless those say nothing alone."""
    for name, value in record.items():
        if isinstance(value, dict) and depth < _DEEPEST:
            wrapper = name in ("attributes", "fields", "properties", "record")
            yield from ((n if wrapper else f"{name}.{n}", v) for n, v in _fields(value, depth + 1))
        elif not isinstance(value, list | dict):
            yield name, value
