"""Why rows were not added, and the option that settles it."""

from collections.abc import Sequence

import numpy as np

from ...errors import InputError
from ...names import quoted
from ..columns.cells import Column
from ..columns.vocabulary import SUBSET, says
from ..dates.date_spellings import spelt_date
from ..meaning.labels import RELEASES, UNKNOWN, kind_of, pathogen_of
from .dated_rows import Rows
from .where import ALL


def not_added(
    columns: list[Column],
    holds: str = "",
    keep: Sequence[str] = (),
    can_add: bool = False,
    has_places: bool = True,
) -> InputError:
    column, kind = columns[0], kind_of(columns[0])
    column.check_calculated()
    if not holds:
        can_add = kind is UNKNOWN and not any(says(SUBSET, cell) for cell in column.sample())
        holds = "values that may overlap" if kind is UNKNOWN else f"different {kind.plural}"
    lists = "".join(f" Column '{each.name}' tells them apart too: {_values(each)}." for each in columns[1:])
    conditions = [column.condition(cell) for cell in keep or [_likely_wanted(column)]]
    conditions += [each.condition(_likely_wanted(each)) for each in columns[1:]]
    adding = f" If no patient is in two of them, {column.condition(ALL)} adds them up." if can_add else ""
    if can_add and not has_places:
        adding += " If they are places, --area takes one."
    return InputError(
        f"'{column.path}' has rows that cannot be added: column '{column.name}' holds {holds}. "
        f"Its values are {_values(column)}.{lists} "
        f"Keep {'some' if len(keep) > 1 else 'one'}, as in {' '.join(conditions)}.{adding}"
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


def repeated_date(rows: Rows, key: np.ndarray) -> InputError:
    second, days = int(np.argmax(key != np.arange(len(key)))), rows.days.column
    pair = [key[second], second]
    advice = "Remove the copies, or add a column such as 'site' if they are separate parts"
    if len(set(days.codes[pair])) > 1:
        advice = f"If they are new cases at different hours, {days.condition(ALL)} adds them up"
    return InputError(
        f"'{days.path}': the date {rows.days.label(rows.days.numbers[second])} is repeated, in rows "
        f"{' and '.join(map(str, days.row_numbers[pair]))}, and no column tells them apart. {advice}."
    )
