"""What a column's numbers are: by its heading, by what else the table says of it, and by its values."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...errors import InputError
from ...names import name_key
from ..columns import vocabulary as words
from ..columns.cells import Column, Table
from ..columns.numeric import holds_numbers, read_numbers
from ..columns.vocabulary import means, says
from ..decisions import assume, decide
from .labels import pathogen_of

_LONG = 28  # values, from which their pattern outweighs a name that can mean two things
_MOST_SIBLINGS = 50


class Meaning(NamedTuple):
    """Something that is not new admissions. If not `certain`, --column overrules it."""

    what: str
    named_by: Callable[[str], object]
    certain: bool = True


def _in_words(pattern: str) -> Callable[[str], object]:
    return lambda text: says(pattern, text)


def _as_heading(pattern: str) -> Callable[[str], object]:
    return lambda text: means(pattern, name_key(text))


RATE = Meaning("a rate", lambda text: "perbed" not in name_key(text) and says(words.RATE, text))
CUMULATIVE = Meaning("cumulative", _in_words(words.CUMULATIVE))
OCCUPANCY = Meaning("occupancy (patients in hospital)", _as_heading(words.OCCUPANCY))
EITHER = Meaning("either occupancy or admissions", _as_heading(words.ADMITTED_OR_IN_BED), certain=False)
DERIVED = Meaning("a change or a bound", _in_words(words.DERIVED), certain=False)
OTHER = Meaning("a count of something else", _as_heading(words.OTHER_COUNT), certain=False)
MEANINGS = (
    RATE,
    CUMULATIVE,
    Meaning("for a longer period than a week", _in_words(words.MONTHLY)),
    OCCUPANCY,
    EITHER,
    DERIVED,
    OTHER,
)


def meaning_of(name: str) -> Meaning | None:
    return next((meaning for meaning in MEANINGS if meaning.named_by(name)), None)


@dataclass(frozen=True)
class Numbers:
    """The evidence about a series. `totals` has its value for each day or week that has one."""

    table: Table
    column: Column
    totals: np.ndarray
    named: bool  # by the user
    described_by: tuple[Column, ...] = ()
    weekly: bool = False
    moving: bool = False
    by_day: np.ndarray | None = None  # the table's rows in order of date, if it has one for each total

    @cached_property
    def siblings(self) -> list[Column]:
        return [each for each in self.table.columns if each is not self.column and holds_numbers(each)]

    @cached_property
    def descriptions(self) -> dict[str, str]:
        """By where they stand: the heading, then the cells that all its rows share."""
        cells = {f"'{c.distinct[0][:60]}' in column '{c.name}'": c.distinct[0] for c in self.described_by}
        return {"its name": self.column.name} | cells

    def says(self, pattern: str) -> bool:
        return any(says(pattern, text) for text in self.descriptions.values())

    def means(self, pattern: str) -> bool:
        return any(means(pattern, name_key(text)) for text in self.descriptions.values())

    def is_of_sibling(self, meaning: Meaning) -> bool:
        """Whether words about the whole table may be about another of its columns."""
        return any(meaning.named_by(each.name) for each in self.siblings)

    @property
    def fractional(self) -> bool:
        return bool(np.mean(np.abs(self.totals - self.totals.round()) > 1e-6) > 0.5)

    @property
    def said_to_be_admissions(self) -> bool:
        return self.means(f"{words.ADMISSIONS}|y|.*(perbed|inc.*hosp).*") or bool(
            says(r"admi\w+", self.table.title)
        )


class Objection(NamedTuple):
    reason: str
    certain: bool


def objection_to_name(meaning: Meaning, where: str = "its name") -> Objection:
    return Objection(f"is {meaning.what}, by {where}", meaning.certain)


def _by_description(numbers: Numbers) -> Objection | None:
    for place, (where, text) in enumerate(numbers.descriptions.items()):
        meaning = meaning_of(text)
        if (
            meaning is EITHER
            and len(numbers.totals) >= _LONG
            and _is_smooth(numbers)
            and not _running_total(numbers)
        ):
            return Objection(f"is {OCCUPANCY.what}, by {where} and by how smoothly it changes", True)
        if meaning and not (place and numbers.is_of_sibling(meaning)):
            return objection_to_name(meaning, where)
    return None


def _rate_by_title(numbers: Numbers) -> Objection | None:
    title = numbers.table.title
    counted = not numbers.fractional and (
        says("numbers?|counts?", title)
        or numbers.says("new|number|count")
        or (numbers.means(words.ADMISSIONS) and not says(r"per \d+", title))
    )
    if not RATE.named_by(title) or counted or numbers.is_of_sibling(RATE) or numbers.means("y|.*perbed.*"):
        return None
    return Objection(f"is a rate, by the table's title ('{title[:120]}')", numbers.fractional)


def _occupancy_by_title(numbers: Numbers) -> Objection | None:
    if numbers.said_to_be_admissions or not says(
        r"occup\w*|beds|in hospital|\w*beleg\w*", numbers.table.title
    ):
        return None
    return Objection("is occupancy, by the table's title", False)


def _running_total(numbers: Numbers) -> Objection | None:
    """Revisions and new seasons make a running total fall now and then. A rising wave is short or smooth."""
    steps = np.diff(numbers.totals)
    rises, falls = np.sum(steps > 0), np.sum(steps < 0)
    restarts = np.sum(numbers.totals[1:] < 0.3 * numbers.totals[:-1])
    if falls - restarts > 0.05 * rises or restarts > rises / 8 or rises < 2:
        return None
    reason = f"{'hardly ever' if falls else 'never'} falls, like a running total"
    if CUMULATIVE.named_by(numbers.table.title) and not numbers.is_of_sibling(CUMULATIVE):
        return Objection(f"{reason}, as the table's title says", True)
    if summed := _sibling_holding(numbers, steps):
        return Objection(f"is the running total of '{summed.name}'", True)
    if numbers.says(words.NEW) or numbers.moving:
        return None
    uneven = np.mean(np.diff(steps) ** 2) > 1.5 and np.mean(np.diff(steps) < 0) > 0.2
    total = numbers.says(r"total\w*")
    plain = not total and (numbers.named or numbers.means(f"{words.ADMISSIONS}|{words.PLAIN_COUNT}"))
    if plain and not uneven:
        return None
    if rises >= (7 if not plain else 20 if numbers.weekly else 13):
        return Objection(reason, bool(uneven and rises >= _LONG))
    if rises >= 5:
        doubt = f"Column '{numbers.column.name}' {reason}, but is too short to tell from a rising wave."
        assume(numbers.column.path, doubt)
    return None


def _sibling_holding(numbers: Numbers, steps: np.ndarray) -> Column | None:
    for sibling in numbers.siblings[:_MOST_SIBLINGS] if numbers.by_day is not None else ():
        plain = sibling.mapped(lambda cell: cell if cell.isdecimal() and len(cell) < 12 else "")
        values = read_numbers(plain)[numbers.by_day]
        if len(set(values[1:].tolist())) > 2 and np.array_equal(values[1:], steps):
            return sibling
    return None


def _is_smooth(numbers: Numbers) -> bool:
    """The second difference of independent Poisson counts has six times their mean as its variance."""
    if numbers.weekly or numbers.moving or len(numbers.totals) < 14:
        return False
    bends, mean = np.diff(numbers.totals, 2), numbers.totals.mean()
    return bool(np.mean(bends**2) < 2 * mean or np.mean(np.abs(bends)) < 0.04 * mean)


def _unlike_counts(numbers: Numbers) -> Objection | None:
    """Where nothing says that the numbers are admissions, they must at least behave like them."""
    if numbers.fractional and numbers.says("incidence"):
        return Objection("is an incidence with fractions, like a rate", False)
    if numbers.said_to_be_admissions or numbers.says("n|counts?|number|cases|entries"):
        return None
    if numbers.fractional and not numbers.moving:
        return Objection("holds fractions, like a rate or a mean", False)
    if _is_smooth(numbers) and not numbers.means(words.VALUE):
        return Objection("changes too smoothly for admissions, like occupancy", False)
    return None


Rule = Callable[[Numbers], Objection | None]
RULES: tuple[Rule, ...] = (
    _by_description,
    _rate_by_title,
    _occupancy_by_title,
    _running_total,
    _unlike_counts,
)


def check_admissions(numbers: Numbers, of_covid: bool) -> None:
    """Refuse what is not new admissions, and say on what grounds the rest is taken for them."""
    column, objections = numbers.column, [found for rule in RULES if (found := rule(numbers))]
    for objection in sorted(objections, key=lambda each: not each.certain):
        if objection.certain or not numbers.named:
            raise refusal(column, objection)
        assume(column.path, f"Column '{column.name}' {objection.reason}, but is read as --column says.")
    others = {pathogen_of(text) for text in numbers.descriptions.values()} - {""}
    if of_covid and others and not numbers.named and not any("covid" in each for each in others):
        assume(column.path, f"Column '{column.name}' does not seem to count COVID-19, but a run takes it to.")
    if numbers.named or numbers.said_to_be_admissions:
        why = "--column" if numbers.named else "its name or the table"
        decide(f"Column '{column.name}' holds new admissions, as {why} says.")
    elif numbers.means(f"{words.VALUE}|entries") and not _is_smooth(numbers):
        decide(f"Column '{column.name}' is taken for new admissions, as nothing says otherwise.")
    else:
        smooth = " It changes as smoothly as occupancy does." if _is_smooth(numbers) else ""
        assume(column.path, f"Took column '{column.name}' for new admissions, as no other could be.{smooth}")


def check_observed(numbers: Numbers, events: bool) -> None:
    """A stream's name says what is counted, but not that it is a count, or a day's own."""
    described = numbers.descriptions.items()
    kinds = (RATE, CUMULATIVE) if events else (RATE,)
    found = [objection_to_name(kind, at) for at, text in described for kind in kinds if kind.named_by(text)]
    if (rate := _rate_by_title(numbers)) and rate.certain:
        found.append(rate)
    if events and (total := _running_total(numbers)):
        found.append(total)
    if found:
        column = numbers.column
        raise InputError(
            f"'{column.path}': column '{column.name}' {found[0].reason}. A fit needs each date's own count."
        )


def refusal(column: Column, objection: Objection) -> InputError:
    advice = (
        "The model needs the new admissions of each day or week."
        if objection.certain
        else "If it does hold new admissions, say so with --column."
    )
    return InputError(f"'{column.path}': column '{column.name}' {objection.reason}. {advice}")
