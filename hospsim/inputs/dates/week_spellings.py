"""Numbered weeks. ISO weeks begin on Monday, and MMWR weeks, which the Americas use, on Sunday."""

import re
from datetime import date
from functools import lru_cache
from itertools import pairwise

import numpy as np
from epiweeks import Week

from ..columns.cells import Column
from ..columns.vocabulary import WEEK, means, says
from ..decisions import assume, decide

ISO, MMWR = "ISO", "MMWR"
_SYSTEM_NAMES = {ISO: "iso", MMWR: "cdc"}  # as epiweeks has them
_NAMED = {ISO: r"iso\w*|kw|kalenderwoche|meldewoche", MMWR: r"mmwr\w*|cdc ?week"}
_EPIDEMIOLOGICAL = r"epi|epiweek|epidemiolog\w+"
_YEAR, _MARK = r"(?P<year>(?:19|20)\d\d)", r"(?:[ek]?w|wk|week|se?)"
_MARKED = (
    re.compile(rf"{_YEAR}[-_ /]?{_MARK}[- ]?(?P<week>\d\d?)"),
    re.compile(rf"{_MARK}[- ]?(?P<week>\d\d?)[-_ /,]+{_YEAR}"),
)
_BARE = (re.compile(rf"{_YEAR}[-_ /]?(?P<week>\d\d?)"), re.compile(rf"(?P<week>\d\d?)[-_/]{_YEAR}"))
_ALONE = re.compile(rf"{_MARK}?[- ]?(\d\d?)(?:[.,]0+)?")


@lru_cache(maxsize=1 << 14)
def year_and_week(cell: str, bare: bool = False) -> tuple[int, int] | None:
    """Of '2025-W02' or 'Week 2, 2025'; and if `bare`, of '202502' too."""
    if len(cell) > 20 or not ("20" in cell or "19" in cell):
        return None
    patterns = _MARKED + _BARE * bare
    match = next(filter(None, (pattern.fullmatch(cell.lower()) for pattern in patterns)), None)
    return (int(match["year"]), int(match["week"])) if match and 0 < int(match["week"]) < 54 else None


def week_alone(cell: str) -> int | None:
    match = _ALONE.fullmatch(cell.lower())
    return int(match[1]) if match and int(match[1]) < 54 else None


def first_day(week: tuple[int, int], system: str) -> date | None:
    try:
        return Week(*week, _SYSTEM_NAMES[system]).startdate()
    except ValueError:
        return None


def week_number(day: date, system: str) -> int:
    return Week.fromdate(day, _SYSTEM_NAMES[system]).week


def named_system(text: str) -> str | None:
    found = [system for system, pattern in _NAMED.items() if says(pattern, text)]
    return found[0] if len(found) == 1 else None


def read_weeks(column: Column, title: str) -> np.ndarray:
    """The ordinal of the first day of each distinct cell's week."""
    weeks = [_week(column, cell) for cell in column.distinct]
    _check_numbering(column, weeks)
    system = _system(column, title, weeks)
    firsts = [first_day(week, system) for week in weeks]
    if None in firsts:
        cell = column.distinct[firsts.index(None)]
        raise column.error(column.first_row(cell), f"is not a week: that year has 52 {system} weeks")
    return np.array([day.toordinal() for day in firsts if day])


def _week(column: Column, cell: str) -> tuple[int, int]:
    if week := year_and_week(cell, True):
        return week
    raise column.error(column.first_row(cell), "is not a week. Write weeks as YYYY-Www")


def _check_numbering(column: Column, weeks: list[tuple[int, int]]) -> None:
    marked = means(WEEK, column.key) or year_and_week(column.distinct[0])
    if not marked and max(number for _, number in weeks) <= 12:
        raise column.error(0, "could be a month or a week. If it is a week, call the column 'week'")
    for place, ((year, before), (same, after)) in enumerate(pairwise(weeks), 1):
        if year == same and before >= 52 and after == 1:
            problem = (
                f"follows week {before} of the same year. Give each week the year that it is numbered in"
            )
            raise column.error(column.first_row(column.distinct[place]), problem)


def _system(column: Column, title: str, weeks: list[tuple[int, int]]) -> str:
    if system := named_system(column.name) or (named_system(title) if says(r"weeks?", title) else None):
        decide(f"The weeks are {system} weeks, as the heading or the title says.")
        return system
    faults = {system: _faults(weeks, system) for system in (ISO, MMWR)}
    system = MMWR if says(_EPIDEMIOLOGICAL, column.name) else ISO
    if min(faults.values())[0] < faults[system][0] or (system == MMWR and faults[ISO] < faults[MMWR]):
        system = min(faults, key=faults.__getitem__)
        decide(f"The weeks are {system} weeks, since only those have a week 53 where the file has.")
    elif system == ISO and "-w" in column.distinct[0].lower() and " " not in column.name.strip():
        decide("The weeks are ISO weeks, by the way that they are written.")
    else:
        other, begins = (MMWR, "Monday") if system == ISO else (ISO, "Sunday")
        assume(
            column.path,
            f"The weeks of '{column.name}' were taken for {system} weeks, which begin on {begins}. "
            f"If they are {other} weeks, call the column {other.lower()}_week.",
        )
    return system


def _faults(weeks: list[tuple[int, int]], system: str) -> tuple[int, int]:
    """The weeks that do not exist in a system, and the weeks 53 that the file would skip."""
    present = set(weeks)
    skipped = [year for year, number in present if number == 52 and (year + 1, 1) in present]
    return (
        sum(first_day(week, system) is None for week in present),
        sum((year, 53) not in present and first_day((year, 53), system) is not None for year in skipped),
    )
