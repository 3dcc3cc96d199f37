"""Keeping the rows and columns of one virus, in a table that may have several."""

from dataclasses import dataclass

import numpy as np

from ...errors import InputError
from ...names import name_key, quoted
from ..choices import Choices
from ..columns.cells import Column, Table
from ..columns.numeric import holds_numbers, is_blank
from ..columns.vocabulary import ADMISSIONS, means
from ..dates.date_spellings import holds_dates
from ..decisions import assume, decide
from ..meaning.counts import count_candidates, is_published
from ..meaning.labels import MEASURES, PATHOGENS, kind_by_heading
from ..meaning.quantities import EITHER, meaning_of
from ..meaning.viruses import Virus
from .where import split_condition

_ONLY_OF_VIRUSES = r"(pathogen|virus|organism|erreger)(name)?"
_OF_RESULT = r"(is|has|[ab]|virus|pos|positive|result|status|test|pcr|confirmed|detected|flag)*"
_YES = r"1|y|yes|true|pos|positive|detected"
_NO = r"0|n|no|false|neg|negative|notdetected|nottested"


@dataclass(frozen=True)
class Absent:
    """The table's series, none of which is of the virus, and the option that would take one all the same."""

    held: list[str]
    option: str


def virus_columns(table: Table, virus: Virus) -> list[Column]:
    """Those whose cells say which virus a row is of. Any with a heading that says so come first."""
    found = [column for column in table.columns if _lists_viruses(column, virus)]
    return sorted(found, key=lambda column: kind_by_heading(column) is not PATHOGENS)


def _lists_viruses(column: Column, virus: Virus) -> bool:
    """A town called Corona, a COVID ward and an occasional note say nothing of the kind."""
    kind, cells = kind_by_heading(column), [cell for cell in column.sample() if not is_blank(cell)]
    if kind not in (None, PATHOGENS, MEASURES) or holds_numbers(column) or holds_dates(column):
        return False
    named = [frozenset(found) for cell in cells if (found := virus.viruses_in(cell))]
    if not named:
        return means(_ONLY_OF_VIRUSES, column.key) and any(len(cell) > 3 for cell in cells)
    if kind or means(".*diagnos.*", column.key):
        return True
    mostly_filled = column.each(is_blank, bool).mean() < 0.5
    return bool(mostly_filled) and (2 * len(named) >= len(cells) or len(set(named)) > 1)


def rows_are_settled(whole: Table, virus: Virus, choices: Choices) -> bool:
    """An option about something else, such as ages, leaves the virus open."""
    if choices.column is not None and virus.viruses_in(choices.column):
        return True
    filtered = {name_key(split_condition(whole, each)[0]) for each in choices.where}
    areas = [part.rpartition("=")[2] for part in (choices.area or "").split("+")]
    given = {name_key(name) for name in (choices.column, *areas) if name}
    return any(
        column.key in filtered or given & set(map(name_key, column.sample()))
        for column in virus_columns(whole, virus)
    )


def rows_of(table: Table, virus: Virus) -> Table | Absent:
    """Several kinds of the virus, such as influenza A and B, are all kept, for the usual rules to judge."""
    listing = virus_columns(table, virus)
    column = next((each for each in listing if any(map(virus.is_alone_in, each.distinct))), None)
    if column is None:
        if not listing or any(virus.is_alone_in(each.name) for each in table.columns):
            return table
        return Absent(listing[0].sample(), listing[0].condition(listing[0].sample()[0]))
    if blank := int(column.each(is_blank, bool).sum()):
        assume(table.path, f"Left out {blank:,} row(s) whose '{column.name}' is blank.")
    kept = table.take(np.flatnonzero(column.each(virus.is_in, bool)))
    cells = quoted(filter(virus.is_in, column.distinct))
    decide(f"Only rows whose '{column.name}' names {virus.title} are kept: {cells}.")
    return kept


def result_columns(table: Table, virus: Virus) -> list[Column]:
    """In a list of patients, those that say yes or no for one virus."""
    return [
        column
        for column in table.columns
        if virus.viruses_in(column.name)
        and means(_OF_RESULT, name_key(virus.beside_name(column.name)))
        and all(is_blank(cell) or means(f"{_YES}|{_NO}", name_key(cell)) for cell in column.distinct)
    ]


def is_positive(cell: str) -> bool:
    return means(_YES, name_key(cell))


def patients_of(table: Table, virus: Virus, choices: Choices) -> Table | Absent:
    """The rows of a line list that has a column of results for each virus."""
    results = [each for each in result_columns(table, virus) if any(map(is_positive, each.distinct))]
    filtered = {name_key(split_condition(table, each)[0]) for each in choices.where}
    if not results or any(each.key in filtered for each in result_columns(table, virus)):
        return table
    own = [column for column in results if virus.is_alone_in(column.name)]
    first = (own or results)[0]
    option = first.condition(next(filter(is_positive, first.distinct)))
    if not own:
        return Absent([column.name for column in results], option)
    if len(own) > 1:
        raise InputError(
            f"'{table.path}' has several columns of {virus.title}: {quoted(each.name for each in own)}. "
            f"Keep the patients of one, as in {option}."
        )
    decide(f"Only rows that are positive in '{first.name}' are kept.")
    return table.take(np.flatnonzero(first.each(is_positive, bool)))


def columns_of(table: Table, virus: Virus, day_name: str) -> list[Column] | Absent:
    """Those among which the admissions must be, or none if headings do not narrow the choice."""
    candidates = count_candidates(table, day_name)
    if virus.is_covid and any(is_published(table, column) for column in candidates):
        return []
    others = [c for c in candidates if virus.viruses_in(c.name) and not virus.is_alone_in(c.name)]
    own = [column for column in candidates if virus.is_alone_in(column.name)]
    if not own and others:
        # A column that is mostly '<5' must be refused for that, and not passed over.
        filled = [c for c in table.columns if not all(map(is_blank, c.distinct)) and not holds_dates(c)]
        unreadable = [column for column in filled if virus.is_alone_in(column.name)]
        return unreadable or Absent([column.name for column in others], "--column")
    # Beside `covid_beds` or `covid_cases`, plain `admissions` may well be the virus's.
    has_plain = any(_may_be_admissions(c) for c in candidates if not virus.viruses_in(c.name))
    rivalled = any(map(_may_be_admissions, others))
    clear = any(
        _may_be_admissions(c) and (means(ADMISSIONS, c.key) or not virus.beside_name(c.name)) for c in own
    )
    return own if clear or rivalled or not has_plain else []


def _may_be_admissions(column: Column) -> bool:
    return meaning_of(column.name) in (None, EITHER)
