"""Users' admissions files, and their conversion to admissions per bed on a run's calendar."""

import math
from dataclasses import dataclass
from datetime import date, timedelta
from pathlib import Path

import numpy as np

from hospsim.errors import InputError, warn
from hospsim.inputs import layout
from hospsim.inputs.areas import rows_by_area
from hospsim.inputs.daily import check_daily, daily_values, read_days
from hospsim.inputs.line_list import Case, has_stays, read_cases
from hospsim.inputs.numeric import read_numbers
from hospsim.inputs.regions import match_region
from hospsim.inputs.table import Table, read_table
from hospsim.inputs.timeline import COMMUNITY_SHARE, FIRST_PUBLISHED, HALVING_DAYS, lay_on_run

__all__ = ["Admissions", "Case", "daily_per_bed", "read_admissions"]


@dataclass(frozen=True)
class Admissions:
    """One area's admissions, a value a day.

    `first_date` is None if the file counts days from the start of the run. `published` counts include
    hospital-acquired cases. Only a line list has `cases`.
    """

    area: str | None
    first_date: date | None
    values: np.ndarray
    per_bed: bool
    published: bool
    cases: tuple[Case, ...] = ()


def read_admissions(
    path: Path, *, area: str | None = None, column: str | None = None, date_column: str | None = None
) -> tuple[Admissions, ...]:
    """A series for each area in the file, or for `area` (a name or a code) alone."""
    table = read_table(path)
    if column is None and has_stays(table) and not layout.has_admissions_column(table):
        return _read_line_list(table, area, date_column)
    return _read_daily_table(table, area, column, date_column)


def daily_per_bed(series: Admissions, start: date, days: int, beds: float | None) -> np.ndarray:
    """Community-acquired admissions per bed on each day of a run. `beds` are those the counts belong to."""
    values = series.values / _divisor(series, beds)
    first_day = (series.first_date - start).days if series.first_date else 0
    _check_overlap(series, first_day, start, days)
    extend_back = series.published and series.first_date == FIRST_PUBLISHED and first_day > 0
    if series.published:
        values = values * COMMUNITY_SHARE
        warn(
            f"Published admissions include hospital-acquired cases, so they were scaled by {COMMUNITY_SHARE}."
        )
    if extend_back:
        warn(
            f"Nothing was published before {FIRST_PUBLISHED}, so admissions were extended backward, "
            f"halving every {HALVING_DAYS} days."
        )
    elif first_day > 0:
        warn(f"The admissions begin on {series.first_date}, so the run's first {first_day} day(s) have none.")
    if (days_after := days - first_day - len(values)) > 0:
        last_date = start + timedelta(days=days - days_after - 1)
        warn(f"The admissions end on {last_date}, so the run's last {days_after} day(s) have none.")
    return lay_on_run(values, first_day, days, extend_back=extend_back)


def _read_daily_table(
    table: Table, area: str | None, column: str | None, date_column: str | None
) -> tuple[Admissions, ...]:
    day_column = layout.find_days(table, date_column, line_list=False)
    counts = layout.find_counts(table, column, day_column)
    areas = rows_by_area(table, area)
    days = read_days(day_column, dated=not layout.holds_day_numbers(day_column))
    check_daily(days, areas)
    values = read_numbers(counts.only(areas.values()))
    per_bed = layout.is_per_bed(counts, day_column)
    if per_bed and (values > 1).any():
        problem = "is too high for admissions per bed a day. If it is a count, call the column 'admissions'"
        raise counts.error(int(np.argmax(values > 1)), problem)
    return tuple(
        Admissions(name, days.to_date(first), daily, per_bed, layout.is_published(table, counts))
        for name, (first, daily) in daily_values(days, values, areas).items()
    )


def _read_line_list(table: Table, area: str | None, date_column: str | None) -> tuple[Admissions, ...]:
    days = read_days(layout.find_days(table, date_column, line_list=True), dated=True)
    cases_by_row = read_cases(table, days)
    series = []
    for name, rows in rows_by_area(table, area).items():
        first = int(days.numbers[rows].min())
        counts = np.bincount(days.numbers[rows] - first, weights=[len(cases_by_row[row]) for row in rows])
        cases = sorted((case for row in rows for case in cases_by_row[row]), key=lambda case: case.date)
        series.append(
            Admissions(name, days.to_date(first), counts, per_bed=False, published=False, cases=tuple(cases))
        )
    return tuple(series)


def _divisor(series: Admissions, beds: float | None) -> float:
    if series.per_bed:
        if beds is not None:
            raise InputError("The admissions are already per bed, so --beds does not apply. Leave it out.")
        return 1.0
    if beds is not None:
        if not (math.isfinite(beds) and beds > 0):
            raise InputError(f"--beds must be a number above zero, not {beds:g}.")
        return beds
    region = match_region(series.area) if series.area else None
    if region is None:
        whose = f" for '{series.area}'" if series.area else ""
        raise InputError(
            f"The admissions{whose} are counts. Give the number of beds they belong to with --beds."
        )
    if not series.published:
        warn(
            "The counts were divided by all of the region's beds. If they cover only part of it, give --beds."
        )
    return region.beds


def _check_overlap(series: Admissions, first_day: int, start: date, days: int) -> None:
    if series.first_date and not -len(series.values) < first_day < days:
        last_date = series.first_date + timedelta(days=len(series.values) - 1)
        raise InputError(
            f"The admissions ({series.first_date} to {last_date}) do not overlap the run "
            f"({days} days from {start}). Change the run's start date or use other data."
        )
