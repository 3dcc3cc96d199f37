"""Users' files of admissions."""

from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from ..errors import InputError
from ..names import quoted
from ..regions.england import Region
from .choices import Choices
from .columns.cells import Column, Table
from .columns.numeric import holds_numbers, is_blank, read_numbers
from .columns.vocabulary import AREA
from .dates.series import daily_values
from .dates.spacing import check_skipped_days
from .dates.time_axis import read_days, rows_until, with_days
from .decisions import assume
from .line_list import ROWS, Case, check_rows, is_line_list, read_cases, row_counts, seems_of_patients
from .meaning.counts import find_counts, is_per_bed, is_published, with_one_measure
from .meaning.labels import label_columns
from .meaning.quantities import check_admissions
from .meaning.viruses import Virus
from .reading import select_series, spread_of, with_spacing
from .selection.areas import Area, Places
from .selection.english import english_region
from .selection.of_virus import Absent, columns_of, patients_of, rows_are_settled, rows_of, virus_columns
from .selection.where import rows_where, with_merged_cells_filled
from .table import read_table
from .virus_evidence import account_for, weigh

_Found = TypeVar("_Found")


@dataclass(frozen=True)
class Admissions:
    """One area's admissions, a value a day.

    `first_date` is None if the file counts days from the start of the run. `published` counts include
    hospital-acquired cases. Only a line list with stays has `cases`. `reading` says how the file was read.
    `region` is the English region that the file shows the area to be. `names_pathogen` says that its
    column, rows or title show it to be of the virus that was asked for.
    """

    area: str | None
    first_date: date | None
    values: np.ndarray
    per_bed: bool
    published: bool
    cases: tuple[Case, ...] = ()
    reading: dict[str, str] = field(default_factory=dict)
    region: Region | None = None
    names_pathogen: bool = False


class PathogenAbsent(InputError):
    """The file has series of named viruses, and none of the one that was wanted."""


def read_admissions(
    path: Path,
    usual_area: str | None = None,
    *,
    pathogen: str | None = None,
    until: date | None = None,
    **settled: Any,
) -> tuple[Admissions, ...]:
    """The series of one area, or of each English region. `settled` are the members of `Choices`.

    `usual_area` is taken from a file that has several, if none is chosen. So is the `pathogen`: without
    one, nothing is chosen by virus, and the series is expected to be of COVID-19. Rows dated after `until`
    are not read.
    """
    choices = Choices(**settled)
    return admissions_in(read_table(path, choices), choices, usual_area, pathogen, until)


def admissions_in(
    whole: Table,
    choices: Choices,
    usual_area: str | None = None,
    pathogen: str | None = None,
    until: date | None = None,
) -> tuple[Admissions, ...]:
    virus = None if pathogen is None else Virus.called(pathogen)
    # In a list of patients, a blank under a virus is someone without one, and not a merged cell.
    whole = with_merged_cells_filled(whole, choices.where, not (virus and seems_of_patients(whole)))
    table, asked = rows_where(whole, choices.where)
    unsettled = virus if virus and not rows_are_settled(whole, virus, choices) else None
    if unsettled:
        table = _present(rows_of(table, unsettled), table, unsettled)
    table, column = with_one_measure(table, choices.column, virus)
    table, day_name = with_days(table, choices.date_column)
    chosen = choices.area
    if chosen is not None and column is None and table.has(chosen) and holds_numbers(table.named(chosen)):
        chosen, column = None, chosen  # a column for each area
    choices = replace(choices, column=column)
    table, counts = _counts_or_patients(table, day_name, choices, virus, unsettled is not None)
    places = Places(table.named(day_name), label_columns(table, day_name, counts or ""), asked)
    # The wards and towns in a list of patients say who they are, not whose list it is.
    areas = [places.chosen(chosen)] if chosen else places.areas(usual_area, ".*" if counts else AREA)
    labels = [each.name for each in places.labels]
    if unsettled and counts is None:  # Each patient has the virus, whatever its kind or company.
        listing = [each.name for each in virus_columns(table, unsettled)[:1]]
        labels = [name for name in labels if name not in listing]
    found = []
    for area in areas:
        own = table.take(area.rows)  # so that a bad cell in another area does no harm
        if not (early := rows_until(own.named(day_name), choices.date_order, own.title, until)).any():
            raise InputError(f"'{table.path}' begins after {until}.")
        own = own if early.all() else own.take(np.flatnonzero(early))
        if counts is None:
            series = _from_line_list(own, area, day_name, labels, choices)
        elif len(areas) == 1 or not all(map(is_blank, own.named(counts).distinct)):
            series = _from_counts(own, area, day_name, counts, labels, choices, of_covid=virus is None)
        else:
            assume(table.path, f"Left out '{area.name}', which has only blank cells.")
            continue
        english = series.published or (day_name, counts) == ("X", "y")
        series = replace(series, region=english_region(area.name, own, whole, english))
        found.append(_with_evidence(series, own, counts, virus) if virus else series)
    if not found:
        raise only_blanks(table)
    return tuple(found)


def _counts_or_patients(
    table: Table, day_name: str, choices: Choices, virus: Virus | None, unsettled: bool
) -> tuple[Table, str | None]:
    """The rows to read, and the name of their column of counts, which a line list lacks."""
    column, choosing = choices.column, virus if unsettled else None
    only_viruses = choosing and column is None and len(table.columns) == 2 and virus_columns(table, choosing)
    if only_viruses or is_line_list(table, column, day_name):
        return _present(patients_of(table, choosing, choices), table, choosing) if choosing else table, None
    among: list[Column] = []
    if virus and column is None:
        found = columns_of(table, virus, day_name)
        if unsettled or not isinstance(found, Absent):
            among = _present(found, table, virus)
    return table, find_counts(table, column, day_name, virus, among).name


def _present(found: _Found | Absent, table: Table, virus: Virus) -> _Found:
    if isinstance(found, Absent):
        raise PathogenAbsent(
            f"'{table.path}' has no series of {virus.title}, only {quoted(found.held)}. "
            f"To take one for {virus.title} all the same, choose it with {found.option}."
        )
    return found


def _with_evidence(series: Admissions, table: Table, counts: str | None, virus: Virus) -> Admissions:
    evidence = weigh(table, counts, virus)
    return replace(
        series,
        published=series.published and virus.is_covid and not evidence.is_against,
        names_pathogen=evidence.is_for,
        reading=series.reading | {"pathogen": account_for(evidence, table, virus)},
    )


def only_blanks(table: Table) -> InputError:
    return InputError(f"'{table.path}' has only blank cells for its values.")


def _from_counts(
    table: Table, area: Area, day_name: str, name: str, labels: list[str], choices: Choices, of_covid: bool
) -> Admissions:
    days, counts = read_days(table.named(day_name), choices.date_order, table.title), table.named(name)
    per_bed = is_per_bed(counts, days.column)
    values = read_numbers(counts, counts=not per_bed)
    if np.isnan(values).all():
        raise only_blanks(table)
    if per_bed and (values > 1).any():
        problem = "is too high for admissions per bed a day. If it is a count, call the column 'admissions'"
        raise counts.error(int(np.argmax(values > 1)), problem)
    series = select_series(table, days, counts, values, labels, area.asked, choices)
    series = with_spacing(series, named=choices.column is not None)
    numbers = series.numbers
    check_admissions(numbers, of_covid)
    if not (numbers.weekly or numbers.moving):
        check_skipped_days(days, series.known, numbers.totals)
    spread = spread_of(series)
    first, totals = daily_values(series.days, series.rows.values, numbers.weekly, numbers.moving)
    daily, first = np.repeat(totals / spread.days_held, spread.step), first - spread.days_before
    reading = {
        "format": table.form,
        "dates": day_name,
        "values": name,
        "step": "week" if numbers.weekly else "day",
    }
    daily = daily[max(-first, 0) :]  # A first week that ends on day 0 of the run began before it.
    return Admissions(
        area.name, days.to_date(first), daily, per_bed, is_published(table, counts), reading=reading
    )


def _from_line_list(
    table: Table, area: Area, day_name: str, labels: list[str], choices: Choices
) -> Admissions:
    days = read_days(table.named(day_name), choices.date_order, table.title)
    check_rows(table, days, labels, choices)
    counts, first = row_counts(table), int(days.numbers.min()) if days.dated else 0
    cases = read_cases(table, days, counts) if choices.column in (None, ROWS) else ()
    daily = np.bincount(days.numbers - first, weights=counts)
    reading = {"format": table.form, "dates": day_name, "values": "one row per admission", "step": "day"}
    return Admissions(area.name, days.to_date(first), daily, False, False, cases, reading)
