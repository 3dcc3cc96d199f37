"""Whether the series that was read is of the virus that was wanted."""

from dataclasses import dataclass

from ..names import quoted
from .columns.cells import Table
from .decisions import assume, decide
from .meaning.counts import is_published
from .meaning.viruses import Virus
from .selection.of_virus import is_positive, result_columns, virus_columns


@dataclass(frozen=True)
class Evidence:
    """`source` is the part of the table that names a virus, if any does."""

    source: str = ""
    is_for: bool = False
    is_against: bool = False


def weigh(table: Table, counts: str | None, virus: Virus) -> Evidence:
    """`table` has the rows that were read. Its heading and cells outweigh its title."""
    found = [_of(source, texts, virus) for source, texts in _own_words(table, counts, virus)]
    if telling := [each for each in found if each.is_for] or [each for each in found if each.is_against]:
        return telling[0]
    if virus.viruses_in(table.title):
        return _of(f"the title '{table.title[:120]}'", [table.title], virus)
    if counts and is_published(table, table.named(counts)):
        return Evidence("the form of England's COVID-19 dashboard", virus.is_covid, not virus.is_covid)
    if virus.viruses_in(name := table.path.name) and not virus.is_in(name):
        return Evidence("the file's name", is_against=True)
    return Evidence()


def _own_words(table: Table, counts: str | None, virus: Virus) -> list[tuple[str, list[str]]]:
    results = [] if counts else result_columns(table, virus)
    headings = [counts] if counts else [c.name for c in results if all(map(is_positive, c.distinct))]
    return [(f"column '{name}'", [name]) for name in headings if virus.viruses_in(name)] + [
        (f"{quoted(column.sample())} in column '{column.name}'", column.sample())
        for column in virus_columns(table, virus)
    ]


def _of(source: str, texts: list[str], virus: Virus) -> Evidence:
    in_all = all(map(virus.is_in, texts))
    return Evidence(source, in_all and any(map(virus.is_alone_in, texts)), not in_all)


def account_for(evidence: Evidence, table: Table, virus: Virus) -> str:
    """Record the evidence, with a warning if it is against the virus, and sum it up."""
    if evidence.is_for:
        decide(f"The series is of {virus.title}, by {evidence.source}.")
        return f"{virus.title}, by {evidence.source}"
    if evidence.is_against:
        doubt = f"By {evidence.source}, the series does not seem to count {virus.title}"
        assume(table.path, f"{doubt}, but a run takes it to.")
    else:
        decide(f"Nothing shows which virus is counted, so it is taken for {virus.title}.")
    return f"taken for {virus.title}"
