"""Which columns are labels, that say whose a row is, and of what kind."""

from collections.abc import Callable
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from ...names import name_key
from ...regions.england import match_region
from ..columns import vocabulary as words
from ..columns.cells import Column, Table, count_groups, groups, judged_once, splits
from ..columns.numeric import holds_numbers, is_blank
from ..columns.vocabulary import means, says
from ..dates.date_spellings import holds_dates
from .ages import NOT_KNOWN, age_band

_SEXES = (
    r"m|f|males?|females?|m[ae]n|wom[ae]n|hommes?|femmes?|mannlich|weiblich|vrouw|w|h|hombres?|mujer(es)?"
)
_OF_MEASURES = (
    rf"{words.RATE}|{words.CUMULATIVE}|{words.MEAN}|^(counts?|number|deaths|cases|beds)$|occup(ancy|ied)"
)
_OF_RELEASES = r"provisional|preliminary|final|(un)?(revised|adjusted|validated|corrected)|raw|nowcast"
_OF_PATIENTS = "vaccinated|planned|scheduled|elective|resident|icu|hispanic|indigenous|smoker"
_OF_AGES = r"^((\d+|a|y|aged?|years?|yrs?|months?|to|and|plus|over|under|adults?|child(ren)?)( |$))+$"
_ENOUGH_CELLS = 30  # to show a column's kind
_COUNTED = "|".join(
    (words.ADMISSIONS, words.PLAIN_COUNT, words.OTHER_COUNT, words.OCCUPANCY, words.ADMITTED_OR_IN_BED)
)


class Adding(Enum):
    NEVER = auto()
    PARTS = auto()  # once totals and overlaps are ruled out
    IF_ASKED = auto()


class Kind(NamedTuple):
    plural: str
    adding: Adding
    heading: str
    shown_by: Callable[[list[str]], bool] = lambda cells: False


def pathogen_of(cell: str) -> str:
    """The pathogens that a cell names, or nothing."""
    return "+".join(name for name, pattern in words.PATHOGENS.items() if says(pattern, cell))


def is_sex(cell: str) -> bool:
    return means(_SEXES, name_key(cell))


def _most(test: Callable[[str], object]) -> Callable[[list[str]], bool]:
    return lambda cells: 2 * sum(bool(test(cell)) for cell in cells) > max(len(cells), 2)


def _are_ages(cells: list[str]) -> bool:
    """Ranges that begin at birth or have no end, as seasons such as 23-24 do not."""
    bands = [
        band for cell in cells if says(_OF_AGES, cell) and (band := age_band(cell)) and band[0] < band[1]
    ]
    return 2 * len(bands) > max(len(cells), 2) and any(first == 0 or last == np.inf for first, last in bands)


def _are_measures(cells: list[str]) -> bool:
    new_and_total = any(says(f"^({words.NEW})$", c) for c in cells) and any(says("^total", c) for c in cells)
    return new_and_total or any(says(_OF_MEASURES, cell) for cell in cells)


def _are_opposites(cells: list[str]) -> bool:
    keys = sorted({key for cell in cells if not means(NOT_KNOWN, key := name_key(cell))}, key=len)
    return len(keys) == 2 and means(_OF_PATIENTS, keys[0]) and means(f"(un|non|not){keys[0]}", keys[1])


RELEASES = Kind("releases", Adding.NEVER, words.RELEASE, _most(lambda cell: says(_OF_RELEASES, cell)))
PATHOGENS = Kind(
    "pathogens", Adding.NEVER, words.PATHOGEN, lambda cells: len(set(map(pathogen_of, cells))) > 1
)
MEASURES = Kind("measures", Adding.NEVER, words.TARGET, _are_measures)
AGES = Kind("age bands", Adding.PARTS, words.AGE, _are_ages)
SEXES = Kind("sexes", Adding.PARTS, words.SEX, _most(lambda cell: len(cell) > 1 and is_sex(cell)))
PLACES = Kind("places", Adding.PARTS, words.PLACE, _most(match_region))
UNKNOWN = Kind("values", Adding.IF_ASKED, "")

# A column is of the first kind that its heading names, or else of the first that its cells show.
KINDS = (
    RELEASES,
    PATHOGENS,
    PLACES,
    AGES,
    SEXES,
    MEASURES,
    Kind("levels of place", Adding.NEVER, words.PLACE_LEVEL),
    Kind("estimates or sources", Adding.NEVER, words.ESTIMATE),
    Kind("groups", Adding.PARTS, f"{words.GROUP}|{words.PATIENT_ID}", _are_opposites),
)


@judged_once
def kind_by_heading(column: Column) -> Kind | None:
    return next((kind for kind in KINDS if column.key and means(kind.heading, column.key)), None)


@judged_once
def kind_of(column: Column) -> Kind:
    if kind := kind_by_heading(column):
        return kind
    cells = [cell for cell in column.sample()[:_ENOUGH_CELLS] if not is_blank(cell)]
    return (
        RELEASES if holds_dates(column) else next((each for each in KINDS if each.shown_by(cells)), UNKNOWN)
    )


def label_columns(table: Table, day_name: str, counts: str | None = None) -> list[Column]:
    """Text, and those numbers that are codes. The column `counts` is never among them."""
    days = table.named(day_name)
    others = [
        c for c in table.columns if c is not days and c.name != counts and c.sample() and not holds_dates(c)
    ]
    numeric = [column for column in others if holds_numbers(column) and not _is_named_as_code(column)]
    plain = set(others) - set(numeric)
    recurring = [column.codes for column in others if column in plain and _recurs(column, days)]
    key = groups(days.codes, *recurring)
    codes = {column for column in numeric if _holds_codes(column, days, key)}
    if counts is None and len(numeric) == 1 and key.max() + 1 == len(key) and not kind_by_heading(numeric[0]):
        codes = set()  # The rows are told apart without it, and nothing else could be their count.
    return [column for column in others if column in plain or column in codes]


def _is_named_as_code(column: Column) -> bool:
    kind = kind_by_heading(column)
    return kind is not None and (kind is not PLACES or means(r".*(code|id|pk|fips)|cod.*", column.key))


def _recurs(column: Column, days: Column) -> bool:
    return 2 * len(column.distinct) <= len(column.codes) or len(days.distinct) == 1 or len(column.codes) < 10


def _holds_codes(column: Column, days: Column, key: np.ndarray) -> bool:
    """`key` is the same for rows that the day and the plain labels do not tell apart."""
    sample, rows, codes = column.sample(), len(key), len(column.distinct)
    if means(_COUNTED, column.key) or not all(cell.replace("-", "").isalnum() for cell in sample):
        return False
    if any(cell[0] == "0" and cell[1:2].isdecimal() for cell in sample):
        return True
    if kind_by_heading(column) is PLACES:
        needed = _recurs(column, days) and splits(key, column)
        return codes == 1 or needed or _fills_every_day(column, days)
    return (
        len(days.distinct) > 2 and 1 < codes <= rows / len(days.distinct) and _fills_every_day(column, days)
    )


def _fills_every_day(column: Column, days: Column) -> bool:
    """As codes do and counts do not: each has about every day, and as many rows on each."""
    codes, pairs = len(column.distinct), groups(column.codes, days.codes)
    sizes = np.bincount(pairs)
    return len(sizes) >= 0.95 * codes * len(days.distinct) and (
        count_groups(column.codes, sizes[pairs]) <= 1.05 * codes
    )
