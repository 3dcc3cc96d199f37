"""Splitting a table's rows by area."""

from functools import cache

from hospsim.errors import InputError, unknown
from hospsim.inputs.names import name_key
from hospsim.inputs.regions import match_region
from hospsim.inputs.table import Column, Table

AREA_COLUMNS = (
    r"(nhs)?(area|region|trust|hospital|site|provider|org|organisation|location)(name|code|id)?|code"
)

RowsByArea = dict[str | None, list[int]]


def rows_by_area(table: Table, chosen: str | None) -> RowsByArea:
    """The row indices of each area, in the file's order, or of the chosen area alone."""
    columns = _area_columns(table)
    if not columns:
        if chosen is not None:
            raise InputError(f"'{table.path}' has no area column, so --area '{chosen}' cannot apply.")
        return {None: list(range(len(table.columns[0].cells)))}
    groups = _group(columns[0])
    if chosen is None:
        return dict(groups.items())
    for name, rows in groups.items():
        if any(_identity(column.cells[rows[0]]) == _identity(chosen) for column in columns):
            return {name: rows}
    raise unknown("area", chosen, groups)


def _area_columns(table: Table) -> list[Column]:
    """The columns that divide the rows most finely (trusts, not their regions), with names before codes."""
    columns = [column for column in table.matching(AREA_COLUMNS) if any(column.cells)]
    sizes = [len({_identity(cell) for cell in set(column.cells) if cell}) for column in columns]
    finest = [column for column, size in zip(columns, sizes, strict=True) if size == max(sizes)]
    return sorted(finest, key=lambda column: ("region" in column.key, column.key.endswith(("code", "id"))))


def _group(column: Column) -> dict[str, list[int]]:
    first_spelling: dict[str, str] = {}
    groups: dict[str, list[int]] = {}
    for index, cell in enumerate(column.cells):
        if not cell:
            raise column.error(index, "names no area")
        groups.setdefault(first_spelling.setdefault(_identity(cell), cell), []).append(index)
    return groups


@cache
def _identity(name: str) -> str:
    region = match_region(name)
    return name_key(region.name if region else name)
