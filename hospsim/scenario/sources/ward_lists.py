"""A ward list given as the name of a table."""

import re
from typing import Any

from ...errors import InputError, nearest, warn
from ...inputs.columns.cells import as_cell
from ...inputs.records import read_records
from ...names import quoted
from ...paths import user_path
from ..keys.building import Ward
from ..keys.checking import validate
from .documents import Document

_OTHER_NAMES = {"ward": "name", "ward_name": "name", "type": "kind"}


def with_ward_list(changes: Document) -> Document:
    """`wards = "wards.csv"` becomes the list in that file: a row for each entry, a column for each key."""
    source = changes.get("wards")
    if not isinstance(source, str):
        return changes
    rows = _without_remarks(source, read_records(user_path(source)))
    return changes | {"wards": [_ward(source, number, row) for number, row in enumerate(rows, 1)]}


def _key(heading: str) -> str:
    name = re.sub(r"[\s.-]+", "_", heading.strip().casefold())
    return _OTHER_NAMES.get(name, name)


def _without_remarks(source: str, rows: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """An unknown column of numbers, or one named like a key, is a mistake, and stays to be refused."""
    remarks = [
        heading
        for heading in rows[0]
        if not nearest(_key(heading), Ward.model_fields, cutoff=0.7)
        and all(isinstance(row[heading], str | None) for row in rows)
    ]
    if remarks:
        warn(f"'{source}' has columns that describe no ward key, and are not used: {quoted(remarks)}.")
    return [{heading: row[heading] for heading in row if heading not in remarks} for row in rows]


def _ward(source: str, number: int, row: dict[str, Any]) -> Document:
    ward = {_key(name): _cell(_key(name), value) for name, value in row.items() if value is not None}
    try:
        validate(Ward, ward)
    except InputError as error:
        raise InputError(f"'{source}', ward {number}: {error}") from None
    return ward


def _cell(name: str, value: Any) -> Any:
    if name == "name":
        return as_cell(value)
    if isinstance(value, str):
        return re.sub(r"[\s_]+", "-", value.casefold())
    return int(value) if isinstance(value, float) and value.is_integer() else value
