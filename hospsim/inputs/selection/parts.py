"""Rows that share a date are added only if a column shows them to be separate parts of one whole."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...errors import InputError
from ...names import name_key, quoted
from ..columns.ages import NOT_KNOWN, age_band
from ..columns.cells import Column, count_groups, groups
from ..columns.date_spellings import spelt_date
from ..columns.labels import (
    AGES,
    MEASURES,
    PATHOGENS,
    PLACES,
    RELEASES,
    SEXES,
    UNKNOWN,
    Adding,
    is_sex,
    kind_by_heading,
    kind_of,
    pathogen_of,
)
from ..columns.time_axis import Days
from ..columns.vocabulary import DESCRIBES, SUBSET, means, says
from ..decisions import assume, decide
from .totals import Parts, likely_total, named_whole, outweighs_others, proven_total
from .where import ALL, Asked, Asking


@dataclass(frozen=True)
class Rows:
    """`labels` may show rows to be parts. `others` can only be named as what tells them apart."""

    days: Days
    values: np.ndarray
    labels: list[Column]
    others: list[Column]
    asked: Asked
    places: np.ndarray  # in the table that they were first taken from

    def take(self, rows: np.ndarray) -> "Rows":
        if len(rows) == len(self.values):
            return self
        labels, others = ([column.take(rows) for column in each] for each in (self.labels, self.others))
        return Rows(self.days.take(rows), self.values[rows], labels, others, self.asked, self.places[rows])

    @cached_property
    def given(self) -> "Rows":
        return self.take(np.flatnonzero(~np.isnan(self.values)))

    @cached_property
    def day_codes(self) -> np.ndarray:
        return groups(self.days.numbers - self.days.numbers.min())

    @cached_property
    def dividing(self) -> list[Column]:
        """The labels whose rows may be added, if they differ within a day. Places come last."""
        found = [
            column for column in self.labels if self._may_add(column) and _splits(self.day_codes, column)
        ]
        return sorted(found, key=lambda column: kind_of(column) is PLACES)

    def _may_add(self, column: Column) -> bool:
        adding = kind_of(column).adding if len(column.distinct) > 1 else Adding.NEVER
        return adding is Adding.PARTS or (adding is Adding.IF_ASKED and column.name in self.asked)

    def parts(self, column: Column) -> Parts:
        return Parts(column, self.day_codes, np.nan_to_num(self.values))

    def label(self, name: str) -> Column:
        return next(column for column in self.labels + self.others if column.name == name)


def _splits(key: np.ndarray, column: Column) -> bool:
    return len(column.distinct) > 1 and count_groups(key, column.codes) > key.max() + 1


def one_series(rows: Rows) -> Rows:
    """The rows whose sum on each day is the series. Anything that cannot be shown to be one is refused."""
    check_unmixed(rows.given.labels, rows.given.others)
    if rows.given.day_codes.max() + 1 == len(rows.given.values):
        return rows
    rows = _told_apart(rows)
    for name in [column.name for column in rows.dividing]:
        rows = _without_overlaps(rows, rows.label(name))
    _report_sum(rows)
    return rows


def check_unmixed(labels: list[Column], others: list[Column]) -> None:
    """Pathogens and measures do not make one series, even if they have no date in common."""
    for column in labels:
        if len(column.distinct) > 1 and _is_mixed(column):
            raise _refusal([column, *(c for c in labels + others if _is_several_releases(c))])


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
            raise _repeated(given, key)
        unknown = [each for each in telling if kind_of(each) is UNKNOWN and each in given.labels]
        totals = (_of_total(rows, rows.label(each.name)) for each in unknown)
        if (kept := next(filter(None, totals), None)) is None:
            raise _refusal(telling, has_places=any(kind_of(each) is PLACES for each in rows.labels))
        rows = kept


def _telling(rows: Rows, key: np.ndarray) -> list[Column]:
    """The few columns that tell apart the rows of one `key`. Known kinds come first, then short lists."""
    found: list[Column] = []
    varying = [column for column in rows.labels + rows.others if len(column.distinct) > 1]
    for column in sorted(
        varying, key=lambda each: (kind_of(each) is UNKNOWN, each in rows.others, len(each.distinct))
    ):
        numbers_rows = len(column.distinct) == len(key) > 4 and rows.day_codes.max() > 0
        if len(found) < 4 and not numbers_rows and _splits(key, column):
            found.append(column)
            key = groups(key, column.codes)
    return found


def _of_total(rows: Rows, column: Column) -> Rows | None:
    """Only the rows of the column's total, if it has one wherever its parts have patients."""
    parts = rows.parts(column)
    if (whole := proven_total(parts)) is None:
        return None
    own, of_places = column.codes == whole, kind_of(column) is PLACES
    places = [] if of_places else [each.codes for each in rows.dividing if kind_of(each) is PLACES]
    key = groups(rows.day_codes, *places)
    too_small = of_places and 2.2 * parts.sums[whole] < parts.sums.sum()
    if too_small or not np.isin(key[parts.values > 0], key[own]).all():
        return None
    name = column.distinct[whole] or "(blank)"
    assume(column.path, f"'{name}' in column '{column.name}' is the total of the others, so only it is used.")
    return rows.take(np.flatnonzero(own))


def _without_overlaps(rows: Rows, column: Column) -> Rows:
    if not _splits(rows.day_codes, column):
        return rows
    known = [cell for cell in column.distinct if not means(NOT_KNOWN, name_key(cell))]
    bands = [age_band(cell) for cell in known] if kind_of(column) is AGES else []
    if any(band and band[0] < band[1] for band in bands):
        return _of_separate_ages(rows, column)
    if kind_of(column) is SEXES and all(map(is_sex, known)) and "" not in column.distinct:
        return rows
    return _of_total(rows, column) or _checked_for_wholes(rows, column)


def _of_separate_ages(rows: Rows, column: Column) -> Rows:
    bands = [age_band(cell) for cell in column.distinct]
    unread = [
        c
        for c, band in zip(column.distinct, bands, strict=True)
        if not (band or means(NOT_KNOWN, name_key(c)))
    ]
    overlap = _overlapping_band(rows, column, np.array([band or (np.nan, np.nan) for band in bands]))
    if not (unread or overlap or "" in column.distinct):
        return rows
    largest, read = bands[rows.parts(column).largest], list(filter(None, bands))
    spans = largest is None or (largest[0] <= min(read)[0] and largest[1] >= max(last for _, last in read))
    if spans and (total := _of_total(rows, column)):
        return total
    if overlap:
        raise _refusal(
            [column], f"age bands that overlap ({overlap})", column.distinct[rows.parts(column).largest]
        )
    if unread and column.name not in rows.asked:
        raise _refusal([column], f"age bands, of which {quoted(unread[:3])} may overlap others", can_add=True)
    return _checked_for_wholes(rows, column)


def _overlapping_band(rows: Rows, column: Column, bands: np.ndarray) -> str:
    """Two bands of one day that share an age. Bands such as 0-5 and 5-10 only touch."""
    first, last = bands[column.codes].T
    order = np.lexsort((column.codes, last, first, rows.day_codes))
    one, other = order[:-1], order[1:]
    same_day = (rows.day_codes[one] == rows.day_codes[other]) & (column.codes[one] != column.codes[other])
    clashes = np.flatnonzero(same_day & ((first[other] < last[one]) | (first[other] == first[one])))
    return " and ".join(
        f"'{column.distinct[column.codes[each[clashes[0]]]]}'" for each in (one, other) if clashes.size
    )


def _checked_for_wholes(rows: Rows, column: Column) -> Rows:
    column.check_calculated()
    if subset := next((cell for cell in column.sample() if says(SUBSET, cell)), None):
        raise _refusal([column], f"'{subset}', which is a part of another of its values")
    parts = rows.parts(column)
    named = named_whole(parts)
    if (whole := likely_total(parts) if named is None else named) is None:
        if outweighs_others(parts):
            largest = f"'{column.distinct[parts.largest]}' in column '{column.name}'"
            assume(column.path, f"{largest} outweighs all the others. If it holds them, keep only it.")
        return rows
    name = column.distinct[whole]
    doubt = f"'{name or '(blank)'}', which looks like the total of others"
    if named is None and rows.asked.get(column.name) is Asking.BY_NAME:
        assume(column.path, f"Column '{column.name}' holds {doubt}, but it was added as asked.")
        return rows
    by_area = f" --area '{name}' does the same." if kind_of(column) is PLACES and name else ""
    raise InputError(f"{_refusal([column], doubt, name)}{by_area} To add some of them, name each, as in A+B.")


def _report_sum(rows: Rows) -> None:
    given = rows.given
    if not given.dividing:
        return
    names = " and ".join(
        f"the {len(c.distinct):,} {kind_of(c).plural} of '{c.name}'" for c in given.dividing[:4]
    )
    sentence = f"The rows of each date were summed over {names}."
    if all(column.name in rows.asked or kind_of(column) is PLACES for column in given.dividing):
        decide(sentence)
    else:
        assume(rows.days.column.path, sentence)
    if (short := np.intersect1d(rows.days.numbers[np.isnan(rows.values)], given.days.numbers)).size:
        assume(
            rows.days.column.path,
            f"On {len(short):,} date(s) some of the parts are blank, so their sum may be too low "
            f"(the first is {rows.days.label(short[0])}).",
        )


def _refusal(
    columns: list[Column],
    holds: str = "",
    keep: str | None = None,
    can_add: bool = False,
    has_places: bool = True,
) -> InputError:
    column, kind = columns[0], kind_of(columns[0])
    column.check_calculated()
    if not holds:
        can_add = kind is UNKNOWN and not any(says(SUBSET, cell) for cell in column.sample())
        holds = "values that may overlap" if kind is UNKNOWN else f"different {kind.plural}"
    lists = "".join(f" Column '{each.name}' tells them apart too: {_values(each)}." for each in columns[1:])
    conditions = [column.condition(_likely_wanted(column) if keep is None else keep)]
    conditions += [each.condition(_likely_wanted(each)) for each in columns[1:]]
    adding = f" If no patient is in two of them, {column.condition(ALL)} adds them up." if can_add else ""
    if can_add and not has_places:
        adding += " If they are places, --area takes one."
    return InputError(
        f"'{column.path}' has rows that cannot be added: column '{column.name}' holds {holds}. "
        f"Its values are {_values(column)}.{lists} Keep one, as in {' '.join(conditions)}.{adding}"
    )


def _values(column: Column) -> str:
    cells = list(column.distinct)
    return quoted(cell or "(blank)" for cell in (cells[::-1] if kind_of(column) is RELEASES else cells))


def _likely_wanted(column: Column) -> str:
    if kind_of(column) is RELEASES:
        sizes = np.bincount(column.codes)  # A release of revised rows alone is not a series.
        whole = [cell for cell, size in zip(column.distinct, sizes, strict=True) if 2 * size > sizes.max()]
        return max(whole, key=lambda cell: (str(spelt_date(cell)), len(cell), cell))
    return next((cell for cell in column.sample() if pathogen_of(cell) == "covid"), column.distinct[0])


def _repeated(rows: Rows, key: np.ndarray) -> InputError:
    second, days = int(np.argmax(key != np.arange(len(key)))), rows.days.column
    pair = [key[second], second]
    advice = "Remove the copies, or add a column such as 'site' if they are separate parts"
    if len(set(days.codes[pair])) > 1:
        advice = f"If they count different hours of the day, {days.condition(ALL)} adds them up"
    return InputError(
        f"'{days.path}': the date {rows.days.label(rows.days.numbers[second])} is repeated, in rows "
        f"{' and '.join(map(str, days.row_numbers[pair]))}, and no column tells them apart. {advice}."
    )
