"""Splitting a table's rows by area. Areas are names or codes, in any column."""

from collections import Counter
from collections.abc import Callable, Collection
from functools import lru_cache
from itertools import product

from ...errors import InputError, nearest, unknown, warn
from ...names import name_key, quoted
from ...regions.england import match_region
from .cells import Column, Table
from .date_spellings import holds_dates
from .numeric import holds_numbers, is_number
from .vocabulary import ADMISSIONS, AREA, MEASURE, OCCUPANCY, OTHER_COUNT, PATIENT, PLAIN_COUNT, means

ALL = "all"
RowsByArea = dict[str | None, list[int]]


def label_columns(table: Table, day_name: str) -> list[Column]:
    """The columns that say whose a row is: text, codes, and numbers that recur with every day."""
    days = table.named(day_name)
    others = [c for c in table.columns if c is not days and any(c.cells) and not holds_dates(c)]
    return [c for c in others if means(AREA, c.key) or not holds_numbers(c) or _holds_codes(c, days)]


def _holds_codes(column: Column, days: Column) -> bool:
    sample = column.sample()
    if means(f"{ADMISSIONS}|{PLAIN_COUNT}|{OTHER_COUNT}|{OCCUPANCY}", column.key):
        return False
    if any(cell[0] == "0" and cell[1:2].isdecimal() for cell in sample):
        return True
    day_count, codes = len(set(days.cells)), len(set(column.cells))
    if day_count < 3 or not 1 < codes <= len(days.cells) / day_count or not all(map(str.isalnum, sample)):
        return False
    rows = Counter(zip(column.cells, days.cells, strict=True))
    sizes = {(code, count) for (code, _), count in rows.items()}
    return len(rows) >= 0.95 * codes * day_count and len(sizes) <= 1.05 * codes


def rows_by_area(table: Table, day_name: str, chosen: str | None, *, unnamed: bool = True) -> RowsByArea:
    """The rows of each area, in the file's order, or of the chosen one. `A+B` and `all` are taken as one.

    If `unnamed`, a column that tells a day's rows apart holds areas whatever it is called.
    """
    labels = [_filled_down(column) for column in label_columns(table, day_name)]
    if chosen is not None:
        return _chosen(table, labels, chosen)
    named = [column for column in labels if means(AREA, column.key)]
    if unnamed and all(len(set(column.cells)) == 1 for column in named):
        days = table.named(day_name).cells
        named += [c for c in labels if not means(f"{PATIENT}|{MEASURE}", c.key) and _tells_apart(c, days)]
    return dict(_group(_finest(named)).items()) if named else {None: list(range(len(table)))}


def several_areas(table_path: object, names: Collection[str | None]) -> InputError:
    return InputError(
        f"'{table_path}' holds {len(names):,} areas: {quoted(map(str, names))}. "
        f"Choose one with --area, or add them up with --area {ALL}."
    )


def _tells_apart(column: Column, days: Collection[str]) -> bool:
    recurs = 2 * len(set(column.cells)) <= len(days) or len(set(days)) == 1
    return recurs and len(set(zip(column.cells, days, strict=True))) > 1.4 * len(set(days))


def _filled_down(column: Column) -> Column:
    """Merged cells name an area only in the first of its rows."""
    filled = [cell for cell in column.cells if cell]
    merged = 2 * len(filled) <= len(column.cells) and len(set(filled)) == len(filled)
    if not (merged and column.cells[0] and means(AREA, column.key)):
        return column
    warn(f"'{column.path}': blank cells of '{column.name}' were given the name above them.")
    names = list(column.cells)
    for row in range(1, len(names)):
        names[row] = names[row] or names[row - 1]
    return Column.of(column.source, column.name, names, column.row_numbers)


def _finest(columns: list[Column]) -> Column:
    """The column that divides the rows most finely (trusts, not their regions), with names before codes."""
    return min(
        columns,
        key=lambda column: (
            -len(set(map(_identity, set(column.cells)))),
            "region" in column.key,
            column.key.endswith(("code", "id")) or holds_numbers(column),
        ),
    )


def _group(column: Column) -> dict[str, list[int]]:
    first_spelling: dict[str, str] = {}
    groups: dict[str, list[int]] = {}
    for index, cell in enumerate(column.cells):
        groups.setdefault(first_spelling.setdefault(_identity(cell), cell or "(blank)"), []).append(index)
    return groups


def _chosen(table: Table, labels: list[Column], chosen: str) -> RowsByArea:
    if found := _find(table, labels, chosen):
        return {found[0]: found[1]}
    if chosen.casefold() == ALL:
        return {None: list(range(len(table)))}
    parts = {part: _find(table, labels, part.strip()) for part in chosen.split("+")}
    for part, found in parts.items():
        if found is None:
            raise _unknown_area(table, labels, part)
    return {chosen: sorted({row for found in parts.values() if found for row in found[1]})}


def _find(table: Table, labels: list[Column], chosen: str) -> tuple[str, list[int]] | None:
    heading, equals, name = chosen.partition("=")
    if equals and table.has(heading):
        labels, chosen = [table.named(heading)], name
    alike: list[Callable[[str], str]] = [_identity, _as_number, _transcribed]
    for columns, identity in product(([c for c in labels if means(AREA, c.key)], labels), alike):
        if found := {column: rows for column in columns if (rows := _rows_of(column, chosen, identity))}:
            return _one_of(table, labels, chosen, found)
    return None


def _rows_of(column: Column, name: str, identity: Callable[[str], str]) -> list[int]:
    same = {cell for cell in set(column.cells) if cell and identity(cell) == identity(name)}
    return [row for row, cell in enumerate(column.cells) if cell in same] if same else []


def _one_of(
    table: Table, labels: list[Column], chosen: str, found: dict[Column, list[int]]
) -> tuple[str, list[int]]:
    (column, rows), *others = found.items()
    if any(other != rows for _, other in others):
        raise InputError(
            f"'{table.path}' has '{chosen}' in the columns {quoted(each.name for each in found)}. "
            f"Choose as in --area '{column.name}={chosen}'."
        )
    size = len(set(column.cells))
    twins = [
        c
        for c in labels
        if means(AREA, c.key)
        and len(set(c.cells)) == size == len(set(zip(c.cells, column.cells, strict=True)))
    ]
    return _finest(twins or [column]).cells[rows[0]], rows


def _unknown_area(table: Table, labels: list[Column], chosen: str) -> InputError:
    if not labels:
        return InputError(f"'{table.path}' has no area column, so --area '{chosen}' cannot apply.")
    named = [column for column in labels if means(AREA, column.key)] or labels
    match = nearest(chosen, [cell for column in named for cell in list(dict.fromkeys(column.cells))[:5000]])
    return unknown("area", chosen, _group(next((c for c in named if match in c.cells), _finest(named))))


@lru_cache(maxsize=1 << 16)
def _identity(name: str) -> str:
    region = match_region(name)
    return name_key(region.name if region else name) or name


def _as_number(name: str) -> str:
    """Spreadsheets drop the zero of 01."""
    return name.lstrip("0") if is_number(name) else name


def _transcribed(name: str) -> str:
    """Zuerich for Zürich."""
    return name_key(name).replace("ae", "a").replace("oe", "o").replace("ue", "u")
