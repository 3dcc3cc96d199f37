"""Keeping the rows that --where names."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from enum import Enum, auto

import numpy as np

from ...errors import InputError, unknown
from ...names import name_key
from ...regions.england import match_region
from ..columns.cells import Column, Table, renumbered
from ..dates.date_spellings import spelt_date
from ..decisions import assume, decide
from ..meaning.labels import MEASURES, PATHOGENS, PLACES, kind_by_heading

ALL = "all"


class Asking(Enum):
    """How a user asked for a column's rows to be added."""

    FOR_ALL = auto()
    BY_NAME = auto()


Asked = dict[str, Asking]  # by the column's name


def with_merged_cells_filled(table: Table, conditions: Sequence[str], names_recur: bool = True) -> Table:
    named = {name_key(split_condition(table, condition)[0]) for condition in conditions}
    columns = (
        _filled_down(c, names_recur) if kind_by_heading(c) or c.key in named else c for c in table.columns
    )
    return replace(table, columns=tuple(columns))


def _filled_down(column: Column, names_recur: bool) -> Column:
    """Saved as text, merged cells have their name only in their first row. A blank part may be a total."""
    if "" not in column.distinct[1:2]:
        return column
    may_recur = names_recur and kind_by_heading(column) in (PATHOGENS, MEASURES)
    filled = column.codes != 1
    if 2 * filled.sum() > len(filled) or (not may_recur and filled.sum() >= len(column.distinct)):
        return column
    assume(column.path, f"Blank cells of '{column.name}' were given the name above them.")
    codes, used = renumbered(column.codes[filled][np.cumsum(filled) - 1])
    return replace(column, codes=codes, distinct=[column.distinct[code] for code in used.tolist()])


def split_condition(table: Table, condition: str) -> tuple[str, str]:
    """The column's name and the value. Either may hold an equals sign."""
    places = [place for place, character in enumerate(condition) if character == "=" and place]
    place = next((each for each in places if table.has(condition[:each])), places[0])
    return condition[:place].strip(), condition[place + 1 :].strip()


def applies(table: Table, condition: str) -> bool:
    return table.has(split_condition(table, condition)[0])


def names_places(table: Table, area: str) -> bool:
    """Whether --area has anything to choose among."""
    return table.has(area) or any(kind_by_heading(c) is PLACES or area in c.distinct for c in table.columns)


def rows_where(table: Table, conditions: Sequence[str]) -> tuple[Table, Asked]:
    """The rows that have, in each named column, one of the values given for it."""
    wanted: dict[Column, list[str]] = {}
    for condition in conditions:
        name, value = split_condition(table, condition)
        if not table.has(name):
            raise unknown(
                f"column (--where, admissions.where) in '{table.path}':",
                name,
                (c.name for c in table.columns),
            )
        wanted.setdefault(table.named(name), []).append(value)
    kept, asked = np.ones(len(table), bool), Asked()
    for column, values in wanted.items():
        found = [codes for value in values for codes in _named(column, value)]
        if len(found) > 1:
            asked[column.name] = Asking.FOR_ALL if [v.casefold() for v in values] == [ALL] else Asking.BY_NAME
        kept &= np.isin(column.codes, [code for codes in found for code in codes])
        decide(f"Only rows whose '{column.name}' is {' or '.join(map(repr, values))} are kept (--where).")
    if not kept.any():
        raise InputError(f"'{table.path}' has no row with {' and '.join(conditions)}.")
    return table.take(np.flatnonzero(kept)), asked


def _named(column: Column, value: str) -> list[list[int]]:
    """The codes of each thing that `value` names: one, all, or several joined by +."""
    column.check_calculated()
    if codes := _codes_of(column, value):
        return [codes]
    if value.casefold() == ALL:
        return [[code] for code in range(len(column.distinct))]
    if "+" in value[1:-1] and all(parts := [_codes_of(column, part.strip()) for part in value.split("+")]):
        return parts
    raise unknown(
        f"value (--where) in column '{column.name}':", value, (c or "(blank)" for c in column.distinct)
    )


def _plain(cell: str) -> str:
    """Without case, accents and spaces, but with the signs that tell 65+ from 65, or 0-4 from 04."""
    region = match_region(cell)
    signs = "".join(character for character in cell if character in "+<>%\u2264\u2265")
    digits = cell.lstrip("-")[:1].isdigit()
    return region.name if region else cell.casefold().replace(" ", "") if digits else name_key(cell) + signs


def _as_number(cell: str) -> str:
    return cell.lstrip("0").removesuffix(".0") + "#" if cell[:1].isdecimal() else cell


_ALIKE: tuple[Callable[[str], object], ...] = (_plain, _as_number, lambda cell: spelt_date(cell) or cell)


def _codes_of(column: Column, value: str) -> list[int]:
    for identity in _ALIKE:
        wanted = identity(value)
        if codes := [code for code, cell in enumerate(column.distinct) if identity(cell) == wanted]:
            return codes
    return []
