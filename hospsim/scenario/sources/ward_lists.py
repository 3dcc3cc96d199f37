"""A ward list given as the name of a table."""

import re
from typing import Any

from ...errors import InputError, nearest, warn
from ...inputs.columns.cells import as_cell
from ...inputs.columns.vocabulary import PLACE, RELEASE, SUBSET, SUBTOTAL, TOTAL, WHOLE, YEAR, means, says
from ...inputs.dates.date_spellings import is_date
from ...inputs.records import read_records
from ...names import name_key, quoted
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
    rows = read_records(user_path(source))
    _check_each_once(source, rows)
    rows = _without_remarks(source, rows)
    return changes | {"wards": [_ward(source, number, row) for number, row in enumerate(rows, 1)]}


def _key(heading: str) -> str:
    name = re.sub(r"[\s.-]+", "_", heading.strip().casefold())
    return _OTHER_NAMES.get(name, name)


def _check_each_once(source: str, rows: list[dict[str, Any]]) -> None:
    """The rows are added up into one hospital, so none may be a total, a copy or another release."""
    heading = next((each for each in rows[0] if _key(each) == "name"), None)
    names = [as_cell(row[heading]) for row in rows] if heading and len(rows) > 1 else []
    different = list(dict.fromkeys(names))
    pasted = len(different) > 1 and names == different * (len(names) // len(different))
    # As against one name, such as Medicine, for many wards.
    identifying = pasted or 2 * len(different) >= len(names)
    firsts: dict[str, int] = {}
    for number, name in enumerate(names):
        if (
            means(TOTAL, name_key(name))
            or says(f"{SUBTOTAL}|{WHOLE}|{SUBSET}", name)
            or (not name and _sums_others(rows, number))
        ):
            raise InputError(
                f"'{source}', ward {number + 1}: '{name}' looks like a total of other rows, or a part of "
                "one. Remove its row, or give it another name."
            )
        if name and (first := firsts.setdefault(name, number)) != number:
            found = f"'{source}' has '{name}' as ward {first + 1} and as ward {number + 1}"
            _check_repeat(found, rows[first], rows[number], identifying)


def _sums_others(rows: list[dict[str, Any]], number: int) -> bool:
    """Whether the last row's bays are those of all the rows above it."""
    if not (
        number == len(rows) - 1 > 1 and (heading := next((h for h in rows[0] if _key(h) == "bays"), None))
    ):
        return False
    bays = [row[heading] if isinstance(row[heading], float) else 0 for row in rows]
    return bays[-1] == sum(bays[:-1]) > max(bays[:-1])


def _check_repeat(found: str, first: dict[str, Any], again: dict[str, Any], identifying: bool) -> None:
    differing = [heading for heading in first if first[heading] != again[heading]]
    for heading in differing:
        if means(f"{RELEASE}|{YEAR}|quarter|month|period", name_key(heading)) or is_date(
            as_cell(first[heading])
        ):
            values = quoted(as_cell(row[heading]) for row in (first, again))
            raise InputError(f"{found}, with {values} in column '{heading}'. Keep the rows of one.")
    if identifying and not differing:
        raise InputError(
            f"{found}, and no column tells them apart. Remove the copy; or if they are two wards, name each."
        )
    if identifying and not any(means(f"{PLACE}|kind|type", name_key(heading)) for heading in differing):
        warn(f"{found}. They are taken for two wards.")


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
    if name == "kind" and isinstance(value, str):
        return re.sub(r"[\s_]+", "-", value.casefold())
    return int(value) if isinstance(value, float) and value.is_integer() else value
