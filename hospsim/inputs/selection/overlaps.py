"""Whether a label's values are separate parts: with no total, subset or shared age among them."""

import numpy as np

from ...errors import InputError
from ...names import name_key, quoted
from ..columns.cells import Column, groups, splits
from ..columns.vocabulary import SUBSET, means, says
from ..decisions import assume
from ..meaning.ages import NOT_KNOWN, age_band
from ..meaning.labels import AGES, PLACES, SEXES, is_sex, kind_of
from .dated_rows import Rows
from .refusals import not_added
from .totals import likely_total, named_whole, outweighs_others, proven_total
from .where import Asking


def without_overlaps(rows: Rows, column: Column) -> Rows:
    if not splits(rows.day_codes, column):
        return rows
    known = [cell for cell in column.distinct if not means(NOT_KNOWN, name_key(cell))]
    bands = [age_band(cell) for cell in known] if kind_of(column) is AGES else []
    if any(band and band[0] < band[1] for band in bands):
        return _of_separate_ages(rows, column)
    if kind_of(column) is SEXES and all(map(is_sex, known)) and not _is_led_by_unknown(rows, column):
        return rows
    return of_total(rows, column) or _checked_for_wholes(rows, column)


def _is_led_by_unknown(rows: Rows, column: Column) -> bool:
    """A blank or NA may stand for all of the others."""
    return means(NOT_KNOWN, name_key(column.distinct[rows.parts(column).largest]))


def of_total(rows: Rows, column: Column) -> Rows | None:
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


def _of_separate_ages(rows: Rows, column: Column) -> Rows:
    bands = [age_band(cell) for cell in column.distinct]
    unread = [
        c
        for c, band in zip(column.distinct, bands, strict=True)
        if not (band or means(NOT_KNOWN, name_key(c)))
    ]
    overlap = _overlapping_band(rows, column, np.array([band or (np.nan, np.nan) for band in bands]))
    if not (unread or overlap or _is_led_by_unknown(rows, column)):
        return rows
    largest, read = bands[rows.parts(column).largest], list(filter(None, bands))
    spans = largest is None or (largest[0] <= min(read)[0] and largest[1] >= max(last for _, last in read))
    if spans and (total := of_total(rows, column)):
        return total
    if overlap:
        raise not_added([column], f"age bands that overlap ({overlap})", _widest_bands(column))
    if unread and column.name not in rows.asked:
        raise not_added(
            [column], f"age bands, of which {quoted(unread[:3])} may overlap others", can_add=True
        )
    return _checked_for_wholes(rows, column)


def _widest_bands(column: Column) -> list[str]:
    """Bands that share no age, from the youngest up."""
    bands = sorted((band[0], -band[1], cell) for cell in column.distinct if (band := age_band(cell)))
    kept, reached = [], 0.0
    for first, last, cell in bands:
        if first >= reached:
            kept.append(cell)
            reached = -last
    return kept[:25]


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
        raise not_added([column], f"'{subset}', which is a part of another of its values")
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
    some = column.condition("+".join([cell for cell in column.distinct[:3] if cell != name][:2]))
    raise InputError(
        f"{not_added([column], doubt, [name])}{by_area} To add some instead, name each, as in {some}."
    )
