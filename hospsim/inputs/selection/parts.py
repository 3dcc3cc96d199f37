"""Rows that share a date are added only if a column shows them to be separate parts of one whole."""

import numpy as np

from ...errors import InputError
from ...names import name_key
from ..columns.cells import Column, groups, splits
from ..columns.vocabulary import DESCRIBES, means
from ..decisions import assume, decide
from ..meaning.labels import (
    MEASURES,
    PATHOGENS,
    PLACES,
    RELEASES,
    UNKNOWN,
    kind_by_heading,
    kind_of,
    pathogen_of,
)
from .dated_rows import Rows
from .overlaps import of_total, without_overlaps
from .refusals import not_added, repeated_date
from .where import Asking

_MOST_LABELS = 50


def one_series(rows: Rows) -> Rows:
    """The rows whose sum on each day is the series. Anything that cannot be shown to be one is refused."""
    check_unmixed(rows.given.labels, rows.given.others)
    if rows.given.day_codes.max() + 1 == len(rows.given.values):
        return rows
    rows = _told_apart(rows)
    if len(rows.dividing) > _MOST_LABELS:
        raise InputError(f"'{rows.days.column.path}' divides its dates by more than {_MOST_LABELS} columns.")
    for name in [column.name for column in rows.dividing]:
        rows = without_overlaps(rows, rows.label(name))
    _report_sum(rows)
    return rows


def check_unmixed(labels: list[Column], others: list[Column]) -> None:
    """Pathogens and measures do not make one series, even if they have no date in common."""
    for column in labels:
        if len(column.distinct) > 1 and _is_mixed(column):
            raise not_added([column, *(c for c in labels + others if _is_several_releases(c))])


def _is_mixed(column: Column) -> bool:
    cells, kind = column.sample(), kind_of(column)
    if kind is PATHOGENS and kind_by_heading(column):
        return len({pathogen_of(cell) or name_key(cell) for cell in cells}) > 1
    if kind is PATHOGENS:
        named = [pathogen_of(cell) for cell in cells]
        return len(set(named) - {""}) > 1 and 2 * named.count("") < len(named)
    return kind is MEASURES and means(DESCRIBES, column.key) and len(set(map(name_key, cells))) > 1


def _is_several_releases(column: Column) -> bool:
    return len(column.distinct) > 1 and kind_by_heading(column) is RELEASES


def _told_apart(rows: Rows) -> Rows:
    """With no two rows of the same day and parts. Of an unknown label, only a total can be kept."""
    while True:
        given = rows.given
        times = [given.days.column] if given.days.column.name in rows.asked else []
        key = groups(given.day_codes, *(column.codes for column in given.dividing + times))
        if key.max() + 1 == len(key):
            return rows
        telling = _telling(given, key)
        if not telling:
            raise repeated_date(given, key)
        unknown = [each for each in telling if kind_of(each) is UNKNOWN and each in given.labels]
        totals = (of_total(rows, rows.label(each.name)) for each in unknown)
        if (kept := next(filter(None, totals), None)) is None:
            raise not_added(telling, has_places=any(kind_of(each) is PLACES for each in rows.labels))
        rows = kept


def _telling(rows: Rows, key: np.ndarray) -> list[Column]:
    """The few columns that tell apart the rows of one `key`. Known kinds come first, then short lists."""
    found: list[Column] = []
    others = set(rows.others)
    varying = [column for column in rows.labels + rows.others if len(column.distinct) > 1]
    for column in sorted(
        varying, key=lambda each: (kind_of(each) is UNKNOWN, each in others, len(each.distinct))
    ):
        numbers_rows = len(column.distinct) == len(key) > 4 and rows.day_codes.max() > 0
        if len(found) < 4 and not numbers_rows and splits(key, column):
            found.append(column)
            key = groups(key, column.codes)
    return found


def _report_sum(rows: Rows) -> None:
    given = rows.given
    if not given.dividing:
        return
    names = " and ".join(
        f"the {len(c.distinct):,} {kind_of(c).plural} of '{c.name}'" for c in given.dividing[:4]
    )
    sentence = f"The rows of each date were summed over {names}."
    if all(kind_of(c) is PLACES or rows.asked.get(c.name) is Asking.BY_NAME for c in given.dividing):
        decide(sentence)
    else:
        assume(rows.days.column.path, sentence)
