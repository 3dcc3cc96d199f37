"""A ward list given as the name of a table."""

import re
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..inputs.cells import as_cell
from ..inputs.records import read_records
from .building import Ward
from .documents import Document
from .validation import validate

_OTHER_NAMES = {"ward": "name", "ward_name": "name", "type": "kind"}


def with_ward_list(changes: Document) -> Document:
    """`wards = "wards.csv"` becomes the list in that file: a row for each entry, a column for each key."""
    source = changes.get("wards")
    if not isinstance(source, str):
        return changes

    rows = read_records(Path(source))
    return changes | {"wards": [_ward(source, number, row) for number, row in enumerate(rows, 1)]}


def _ward(source: str, number: int, row: dict[str, Any]) -> Document:
    ward = {}
    for heading, value in row.items():
        name = re.sub(r"[\s.-]+", "_", heading.strip().casefold())
        name = _OTHER_NAMES.get(name, name)
        if value is not None:
            ward[name] = _cell(name, value)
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
