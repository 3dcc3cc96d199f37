"""Which column of a table holds the admissions."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...errors import InputError, unknown
from ...names import name_key, quoted
from ..columns import vocabulary as words
from ..columns.cells import UNCALCULATED, Column, Table
from ..columns.numeric import holds_numbers
from ..columns.vocabulary import means, says
from ..dates.date_spellings import holds_dates
from ..decisions import decide
from .labels import MEASURES, kind_by_heading, label_columns, pathogen_of
from .quantities import EITHER, OTHER, meaning_of, objection_to_name, refusal
from .viruses import Virus


def with_one_measure(
    table: Table, chosen: str | None, virus: Virus | None = None
) -> tuple[Table, str | None]:
    """Where a column names each row's measure: the rows of one, whose name the column of values then has.

    The name that comes back is that of the column that the user chose, if they chose one.
    """
    named = [c for c in table.columns if not holds_numbers(c) and _lists_measures(c)]
    values = table.matching(words.VALUE)
    by_column = chosen is not None and table.has(chosen)
    if not named or len(values) != 1 or (by_column and name_key(chosen or "") != values[0].key):
        return table, chosen
    measures = named[0]
    found = (
        _only_measure(measures, virus) if chosen is None or by_column else _chosen_measure(measures, chosen)
    )
    decide(f"The numbers are the rows of '{found}' in column '{measures.name}'.")
    columns = (replace(c, name=found) if c is values[0] else c for c in table.columns if c is not measures)
    rows = np.flatnonzero(measures.codes == measures.distinct.index(found))
    return replace(table, columns=tuple(columns)).take(rows), chosen and found


def _lists_measures(column: Column) -> bool:
    keys = [name_key(cell) for cell in column.sample()]
    named = 1 < len(keys) < 30 and any(means(f"{words.ADMISSIONS}|.*occup.*", key) for key in keys)
    return (named and kind_by_heading(column) in (None, MEASURES)) or bool(
        keys and means(words.MEASURE, column.key)
    )


def _only_measure(column: Column, virus: Virus | None) -> str:
    measures = [cell for cell in column.distinct if cell]
    found = measures if len(measures) > 1000 else _likeliest(measures, virus) or measures[:1]
    if len(found) > 1:
        raise InputError(
            f"'{column.path}' has several measures in column '{column.name}': {quoted(found)}. "
            f"Choose one with --column, or as in {column.condition(found[0])}."
        )
    return found[0]


def _chosen_measure(column: Column, chosen: str) -> str:
    measures = [cell for cell in column.distinct if cell]
    found = [each for each in measures if each == chosen]
    found = found or [each for each in measures if name_key(each) == name_key(chosen)]
    found = found or [each for each in measures if name_key(chosen) in name_key(each)]
    if len(found) != 1:
        raise unknown("measure (--column)", chosen, measures)
    return found[0]


def _likeliest(names: list[str], virus: Virus | None) -> list[str]:
    """Those that could be admissions. Beside a name that says so, one that is in doubt is no rival."""
    meanings = {name: meaning_of(name) for name in names}
    clear = [name for name in names if meanings[name] is None]
    if named := [name for name in clear if means(words.ADMISSIONS, name_key(name))]:
        of_some = all(says(r"icu|ic|itu|intensive|critical", n) or _is_of_another(n, virus) for n in named)
        return [name for name in names if meanings[name] in ((None, EITHER) if of_some else (None,))]
    rivals = (None, EITHER) if any(means(words.VALUE, name_key(n)) for n in clear) else (None, EITHER, OTHER)
    return [name for name in names if meanings[name] in rivals]


def _is_of_another(name: str, virus: Virus | None) -> bool:
    return bool(virus.viruses_in(name) - {virus.key}) if virus else pathogen_of(name) not in ("", "covid")


def count_candidates(table: Table, day_name: str) -> list[Column]:
    days, labels = table.named(day_name), set(label_columns(table, day_name))
    return [
        column
        for column in table.columns
        if column is not days
        and not holds_dates(column)
        and (
            means(f"admissions|{words.PLAIN_COUNT}", column.key)
            or (column not in labels and _may_count(column))
        )
    ]


def _may_count(column: Column) -> bool:
    if column.key.startswith("unnamed"):  # The first, if whole numbers, holds the row names.
        return holds_numbers(column) and not (
            column.name == "unnamed 1" and all(map(str.isdecimal, column.distinct))
        )
    identifies = means(words.PATIENT_ID, column.key)
    return (
        holds_numbers(column)
        and not identifies
        and (means(words.ADMISSIONS, column.key) or not means(words.LABEL, column.key))
    )


def find_counts(
    table: Table, chosen: str | None, day_name: str, virus: Virus | None = None, among: Sequence[Column] = ()
) -> Column:
    """`among` are the columns of the `virus`, where headings tell them from the rest."""
    if chosen is not None:
        counts = table.named(chosen)
        if counts is table.named(day_name):
            raise InputError(f"'{counts.path}': column '{counts.name}' holds the days, not the admissions.")
    else:
        published = [column for column in among or table.columns if is_published(table, column)]
        counts = table.named((published or [_only_candidate(table, day_name, virus, among)])[0].name)
    if (meaning := meaning_of(counts.name)) and (meaning.certain or chosen is None):
        raise refusal(counts, objection_to_name(meaning))
    return counts


def _only_candidate(table: Table, day_name: str, virus: Virus | None, among: Sequence[Column]) -> Column:
    numeric = list(among) or count_candidates(table, day_name)
    if not numeric:
        raise InputError(
            f"'{table.path}' has no column of admissions among {quoted(c.name for c in table.columns)}. "
            "Name it with --column; if each row is one admission, say so with --column rows."
        )
    if any(means(words.ADMISSIONS, column.key) and not meaning_of(column.name) for column in numeric):
        numeric = [c for c in numeric if c.sample() != [UNCALCULATED] or means(words.ADMISSIONS, c.key)]
    names = _likeliest([column.name for column in numeric], virus)
    if len(names) > 1:
        raise InputError(
            f"'{table.path}' has several columns that could be admissions: {quoted(names)}. "
            "Choose one with --column."
        )
    return table.named(names[0]) if names else numeric[0]


def is_published(table: Table, counts: Column) -> bool:
    """Whether the counts are the gov.uk dashboard's, which include hospital-acquired cases."""
    return counts.key == "newadmissions" and bool(table.matching("area(name|code|type)"))


def is_per_bed(counts: Column, days: Column) -> bool:
    return (days.key, counts.key) == ("x", "y") or "perbed" in counts.key
