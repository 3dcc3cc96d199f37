"""Users' files of admissions."""

from dataclasses import dataclass, field
from datetime import date
from pathlib import Path

import numpy as np

from ..errors import warn
from .columns.areas import RowsByArea, label_columns, rows_by_area
from .columns.cells import Table
from .columns.counts import check_unnamed, find_counts, is_per_bed, is_published, with_one_measure
from .columns.numeric import holds_numbers, read_numbers
from .columns.series import DAYS_A_WEEK, daily_values, is_weekly
from .columns.time_axis import read_days, with_days
from .columns.totals import without_double_counts
from .columns.vocabulary import SEVEN_DAY_SUM, means
from .line_list import Case, is_line_list, read_cases, row_counts
from .table import Choices, read_table


@dataclass(frozen=True)
class Admissions:
    """One area's admissions, a value a day.

    `first_date` is None if the file counts days from the start of the run. `published` counts include
    hospital-acquired cases. Only a line list with stays has `cases`. `reading` says how the file was read.
    """

    area: str | None
    first_date: date | None
    values: np.ndarray
    per_bed: bool
    published: bool
    cases: tuple[Case, ...] = ()
    reading: dict[str, str] = field(default_factory=dict)


def read_admissions(path: Path, **settled: str | None) -> tuple[Admissions, ...]:
    """A series for each area in the file, or for the chosen one. `settled` are the members of `Choices`."""
    choices = Choices(**settled)
    table, column = with_one_measure(read_table(path, choices), choices.column)
    table, day_name = with_days(table, choices.date_column)
    area = choices.area
    if area is not None and column is None and table.has(area) and holds_numbers(table.named(area)):
        area, column = None, area  # a column for each area
    if is_line_list(table, column, day_name):
        return _from_line_list(
            *_in_areas(table, rows_by_area(table, day_name, area, unnamed=False)), day_name, choices
        )
    counts = find_counts(table, column, day_name).name
    found = _from_counts(*_in_areas(table, rows_by_area(table, day_name, area)), day_name, counts, choices)
    if column is None:
        check_unnamed(table, table.named(counts), max((each.values for each in found), key=np.sum))
    return found


def _in_areas(table: Table, areas: RowsByArea) -> tuple[Table, RowsByArea]:
    """Without other areas' rows, so that a bad cell there does no harm."""
    if len(areas) > 1:
        return table, areas
    ((name, rows),) = areas.items()
    return table.take(rows), {name: list(range(len(rows)))}


def _from_counts(
    table: Table, areas: RowsByArea, day_name: str, name: str, choices: Choices
) -> tuple[Admissions, ...]:
    days, counts = read_days(table.named(day_name), choices.date_order), table.named(name)
    per_bed, weekly = is_per_bed(counts, days.column), is_weekly(days, areas)
    values = read_numbers(counts, counts=not per_bed)
    if per_bed and (values > 1).any():
        problem = "is too high for admissions per bed a day. If it is a count, call the column 'admissions'"
        raise counts.error(int(np.argmax(values > 1)), problem)
    if means(SEVEN_DAY_SUM, counts.key) and not weekly:
        warn(
            f"'{table.path}': '{name}' is a seven-day sum for each day, by its name, so it was divided by 7."
        )
        values = values / DAYS_A_WEEK
    labels = [column for column in label_columns(table, day_name) if column is not counts]
    areas = {area: without_double_counts(labels, days.numbers, values, rows) for area, rows in areas.items()}
    reading = {"format": table.form, "dates": day_name, "values": name, "step": "week" if weekly else "day"}
    return tuple(
        Admissions(area, days.to_date(first), daily, per_bed, is_published(table, counts), reading=reading)
        for area, (first, daily) in daily_values(days, values, areas, weekly).items()
    )


def _from_line_list(
    table: Table, areas: RowsByArea, day_name: str, choices: Choices
) -> tuple[Admissions, ...]:
    days = read_days(table.named(day_name), choices.date_order)
    counts, listed = np.array(row_counts(table)), read_cases(table, days)
    reading = {"format": table.form, "dates": day_name, "values": "one row per admission", "step": "day"}
    series = []
    for area, rows in areas.items():
        first = int(days.numbers[rows].min()) if days.dated else 0
        daily = np.bincount(days.numbers[rows] - first, weights=counts[rows])
        cases = sorted((listed[row] for row in np.repeat(rows, counts[rows]) if listed), key=lambda c: c.date)
        series.append(Admissions(area, days.to_date(first), daily, False, False, tuple(cases), reading))
    return tuple(series)
