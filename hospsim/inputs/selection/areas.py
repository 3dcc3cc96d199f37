"""Splitting a table's rows by area. Areas are names or codes, in any column."""

import re
from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import product

import numpy as np

from ...errors import InputError, nearest, unknown
from ...names import name_key, quoted
from ...regions.england import match_region
from ..columns.cells import Column, count_groups, groups
from ..columns.numeric import holds_numbers, is_number
from ..columns.vocabulary import AREA, PLACE_LEVELS, means, says
from ..decisions import decide
from ..meaning.labels import PLACES, UNKNOWN, kind_of
from .where import ALL, Asked, Asking


@dataclass(frozen=True)
class Area:
    """`members` has the rows of each place that the user joined with +."""

    name: str | None
    rows: np.ndarray
    asked: Asked = field(default_factory=dict)
    members: tuple[np.ndarray, ...] = ()


@dataclass(frozen=True)
class Places:
    """A table's labels, among which its areas are found."""

    days: Column
    labels: list[Column]
    asked: Asked

    @property
    def columns(self) -> list[Column]:
        return [column for column in self.labels if kind_of(column) is PLACES]

    def areas(self, usual: str | None = None, heading: str = ".*") -> list[Area]:
        """Each English region, or else the one area. Of several others, only the `usual` one is taken."""
        named = [column for column in self.columns if means(heading, column.key)]
        if not named or any(column.name in self.asked for column in named):
            return [Area(None, np.arange(len(self.days.codes)), self.asked)]
        column = _finest(named)
        column.check_calculated()
        spellings: dict[str, str] = {}
        column = column.mapped(lambda cell: spellings.setdefault(_identity(cell), cell or "(blank)"))
        if len(column.distinct) > 1 and usual and all(self._find(part) for part in usual.split("+")):
            return [self.chosen(usual)]
        if len(column.distinct) > 1 and (usual or not all(map(match_region, column.distinct))):
            raise several_areas(column.path, column.distinct, column.name)
        decide(f"The areas are those of '{column.name}'.")
        return [
            Area(name, np.flatnonzero(column.codes == code), self.asked)
            for code, name in enumerate(column.distinct)
        ]

    def has(self, chosen: str) -> bool:
        return chosen.casefold() == ALL or any(self._find(part.strip()) for part in chosen.split("+"))

    def chosen(self, chosen: str) -> Area:
        """`A+B` and `all` are taken as one area."""
        if found := self._find(chosen):
            return found
        if chosen.casefold() == ALL:
            return Area(None, np.arange(len(self.days.codes)), self._unnamed_places() | self.asked)
        members = [self._find(part.strip()) or self._refuse(part) for part in chosen.split("+")]
        asked = {name: asking for member in members for name, asking in member.asked.items()}
        rows = tuple(member.rows for member in members)
        return Area(chosen, np.unique(np.concatenate(rows)), asked, rows)

    def _unnamed_places(self) -> Asked:
        """Where no column is called one of places, `all` means the one that divides the rows most finely."""
        unnamed = [c for c in self.labels if kind_of(c) is UNKNOWN and 1 < len(c.distinct) < len(c.codes)]
        if not unnamed or any(len(column.distinct) > 1 for column in self.columns):
            return {}
        return {_finest(unnamed).name: Asking.FOR_ALL}

    def _find(self, chosen: str) -> Area | None:
        labels, (heading, equals, name) = self.labels, chosen.partition("=")
        if equals and (named := [column for column in labels if column.key == name_key(heading)]):
            labels, chosen = named, name
        alike: list[Callable[[str], str]] = [_identity, _as_number, _transcribed]
        for columns, identity in product(([c for c in labels if means(AREA, c.key)], labels), alike):
            found = {column: rows for column in columns if (rows := _rows_of(column, chosen, identity)).size}
            if found:
                return self._one_of(chosen, found)
        return None

    def _one_of(self, chosen: str, found: dict[Column, np.ndarray]) -> Area:
        (column, rows), *others = found.items()
        if any(not np.array_equal(other, rows) for _, other in others):
            raise InputError(
                f"'{column.path}' has '{chosen}' in the columns {quoted(each.name for each in found)}. "
                f"Choose as in --area '{column.name}={chosen}'."
            )
        self._check_one_place(chosen, column, rows)
        size = len(column.distinct)
        twins = [c for c in self.columns if len(c.distinct) == size == count_groups(c.codes, column.codes)]
        named = _finest(twins or [column])
        decide(f"Only rows whose '{column.name}' is '{chosen}' are kept (--area).")
        within = {each.name: Asking.FOR_ALL for each in self.labels if _subdivides(each, column)}
        return Area(
            named.distinct[named.codes[rows[0]]], rows, within | {column.name: Asking.BY_NAME} | self.asked
        )

    def _check_one_place(self, chosen: str, column: Column, rows: np.ndarray) -> None:
        """Two places may have one name. A column that tells them apart is then not one of their parts."""
        days = groups(self.days.codes[rows])
        of_places = kind_of(column) in (PLACES, UNKNOWN)
        for other in self.columns:
            unasked = other is not column and other.name not in self.asked
            if unasked and not of_places and len(names := other.take(rows).distinct) > 1:
                raise InputError(
                    f"{several_areas(other.path, names, other.name)} Give {column.condition(chosen)} too."
                )
            if (
                unasked
                and not _is_narrower(other, column)
                and count_groups(days, other.codes[rows]) > days.max() + 1
            ):
                names = other.take(rows).distinct
                raise InputError(
                    f"'{column.path}' has several places called '{chosen}': column '{other.name}' tells them "
                    f"apart, with {quoted(names)}. Keep one, as in {other.condition(names[0])}."
                )

    def _refuse(self, chosen: str) -> Area:
        if not self.labels:
            raise InputError(f"'{self.days.path}' has no area column, so --area '{chosen}' cannot apply.")
        named = self.columns or self.labels
        match = nearest(chosen, [cell for column in named[:20] for cell in column.distinct[:5000]])
        raise unknown(
            "area", chosen, next((c for c in named if match in c.distinct), _finest(named)).distinct
        )


def several_areas(path: object, names: Collection[str | None], column: str = "") -> InputError:
    return InputError(
        f"'{path}' holds {len(names):,} areas{f' in column {column!r}' if column else ''}: "
        f"{quoted(map(str, names))}. Choose one with --area, or add them up with --area {ALL}."
    )


def _level(column: Column) -> int | None:
    return next((level for level, pattern in enumerate(PLACE_LEVELS) if says(pattern, column.name)), None)


def _is_narrower(one: Column, other: Column) -> bool:
    """By their headings, or else by how many places each has. A place's code is no narrower than its name."""
    levels = _level(one), _level(other)
    if levels[0] is not None and levels[1] is not None and levels[0] != levels[1]:
        return levels[0] > levels[1]
    stems = {re.sub("name|code|id$", "", column.key) for column in (one, other)}
    if len(stems) == 1 or (levels[0] is None and len(one.distinct) < 1.5 * len(other.distinct)):
        return False
    return len(one.distinct) > len(other.distinct)


def _subdivides(column: Column, areas: Column) -> bool:
    """Whether each of its values lies within one area, in several areas, as towns do and age bands do not."""
    size = len(column.distinct)
    if not 3 < len(areas.distinct) + 2 <= size <= len(column.codes) / 2:
        return False
    pairs = np.unique(groups(column.codes, areas.codes), return_index=True)[1]
    return len(pairs) == size and bool(np.sum(np.bincount(areas.codes[pairs]) > 1) > 1)


def _finest(columns: list[Column]) -> Column:
    """The column that divides the rows most finely (trusts, not their regions), with names before codes."""
    return min(
        columns,
        key=lambda column: (
            -len(set(map(_identity, column.distinct))),
            _level(column) == 0,
            "region" in column.key,
            column.key.endswith(("code", "id")) or holds_numbers(column),
        ),
    )


def _rows_of(column: Column, name: str, identity: Callable[[str], str]) -> np.ndarray:
    wanted = identity(name)
    same = [code for code, cell in enumerate(column.distinct) if cell and identity(cell) == wanted]
    return np.flatnonzero(np.isin(column.codes, same) if same else [])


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
