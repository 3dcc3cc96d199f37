"""JSON records as rows of cells under a header."""

import json
import re
import sys
from collections.abc import Iterator
from itertools import islice
from typing import Any

from ...errors import InputError, unknown
from ...names import quoted
from ..columns.cells import as_cell
from .budget import Budget
from .rows import MAX_COLUMNS, NAMES, Rows, check_cells, check_columns, collect_rows, shortened

_Records = list[dict[str, Any]]
_CONTAINERS = {list, dict}
_DEEPEST = 5
MAX_TABLES = 10_000


def read_json(budget: Budget, text: str, chosen: str | None) -> tuple[Rows, str]:
    """The rows, and the key under which they stood. `chosen` picks among several."""
    containers = text.count("[") + text.count("{")
    values = text.count(",") + containers
    check_cells(budget.path, values + containers)
    budget.spend(values + containers, "JSON values")
    try:
        records, key = _choose(budget, _parse(budget, text), chosen)
    except InputError:
        raise
    except (ValueError, RecursionError) as error:
        raise InputError(f"'{budget.path}' is not valid JSON: {error}.") from None
    return collect_rows(budget, enumerate(_rows(budget, records), NAMES)), key


def _parse(budget: Budget, text: str) -> Any:
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        if error.msg != "Extra data":
            raise
    budget.spend(3 * text.count("\n"), "lines")
    return [json.loads(line[0]) for line in re.finditer(r"\S.*", text)]


def _choose(budget: Budget, document: Any, chosen: str | None) -> tuple[_Records, str]:
    path, found = budget.path, dict(islice(_tables(document, ()), MAX_TABLES + 1))
    if not found:
        raise InputError(f"'{path}' is JSON, but holds no list of records.")
    if len(found) > MAX_TABLES:
        raise InputError(f"'{path}' holds more lists of records than the limit of {MAX_TABLES:,}.")
    if chosen is not None and chosen not in found:
        raise unknown("key (--sheet)", chosen, found)
    candidates = [name for name, records in found.items() if _has_digits(records)] or list(found)
    if chosen is None and len(candidates) > 1:
        raise InputError(f"'{path}' has records under {quoted(candidates)}. Choose one with --sheet.")
    key = chosen or candidates[0]
    return found[key], key


def _rows(budget: Budget, records: _Records) -> Iterator[list[str]]:
    """The header, and then the records, which therefore count from 1."""
    names: dict[str, Any] = {}
    for index, record in enumerate(records):
        if _holds_containers(record):
            fields = islice(_fields(record, 0), MAX_COLUMNS + 1)
            record = records[index] = {sys.intern(name): value for name, value in fields}
            budget.spend(sum(map(len, record)) // 100, "nested names")
        names.update(record)
        check_columns(budget.path, len(names))
    if not names:
        raise InputError(f"'{budget.path}' is JSON, but its records hold no text or numbers.")
    check_cells(budget.path, len(records) * len(names))
    budget.spend(len(records) * len(names) // 4, "cells")
    yield list(names)
    for record in records:
        yield [value if type(value) is str else as_cell(value) for value in map(record.get, names)]


def _has_digits(records: _Records) -> bool:
    return len(records) > 1 and re.search(r"\d", str(list(records[0].values()))) is not None


def _all(values: Any, kinds: Any) -> bool:
    return bool(values) and all(isinstance(value, kinds) for value in values)


def _holds_containers(value: Any) -> bool:
    return not _CONTAINERS.isdisjoint(map(type, value.values() if type(value) is dict else value))


def _tables(value: Any, keys: tuple[str, ...]) -> Iterator[tuple[str, _Records]]:
    if isinstance(value, list) and _all(value, dict):
        yield ".".join(keys), value
    elif isinstance(value, dict) and (records := _by_columns(value)):
        yield ".".join(keys), records
    elif isinstance(value, dict | list) and len(keys) < _DEEPEST:
        for name, inner in value.items() if isinstance(value, dict) else enumerate(value):
            if inner and type(inner) in _CONTAINERS and _holds_containers(inner):
                yield from _tables(inner, (*keys, shortened(str(name))))


def _by_columns(value: dict[str, Any]) -> _Records:
    """As R and pandas write a table: a list or a mapping for each column, or `columns` beside `data`."""
    names, rows = value.get("columns"), value.get("data")
    if isinstance(names, list) and isinstance(rows, list) and _all(names, str) and _all(rows, list):
        return [dict(zip(names, row, strict=False)) for row in rows]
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
            prefix = "" if name in ("attributes", "fields", "properties", "record") else f"{shortened(name)}."
            yield from ((prefix + inner, each) for inner, each in _fields(value, depth + 1))
        elif not isinstance(value, list | dict):
            yield name, value
