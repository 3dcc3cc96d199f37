"""Observed series to fit: a column for each stream, or a row for each with `stream` and `value`."""

import difflib
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path

import numpy as np

from ..errors import InputError, warn
from ..names import name_key, quoted
from .choices import Choices
from .columns.cells import Column, Table
from .columns.numeric import read_numbers
from .columns.vocabulary import MEASURE, VALUE
from .dates.spacing import DAYS_A_WEEK
from .dates.time_axis import read_days, rows_until, with_days
from .decisions import assume, decide
from .meaning.counts import count_candidates
from .meaning.labels import label_columns
from .meaning.quantities import check_observed
from .reading import Series, Spread, select_series, spread_of, with_spacing
from .selection.areas import Area, Places, several_areas
from .selection.where import applies, rows_where, with_merged_cells_filled
from .streams import NHS_ONSET, OF_PRESENT_DAY, Streams, by_name_key, counts_events, counts_people_present
from .table import read_table

_MOST_SPLITS = 200
_Found = tuple[str, dict[date, float], dict[date, str]]


@dataclass
class Observed:
    """Only the days that have a value. `places` says where each stood, for messages."""

    values: dict[str, dict[date, float]] = field(default_factory=dict)
    places: dict[str, dict[date, str]] = field(default_factory=dict)


def read_observed(
    paths: Sequence[Path],
    streams: Streams,
    choices: Choices,
    *,
    split: str = "",
    usual_area: str | None = None,
    until: date | None = None,
    besides: Collection[str] = (),
) -> Observed:
    """The streams of all the files. A column that matches `split` divides them, as in 'first_dose 80'.

    `usual_area` is taken from a file that has several, if none is chosen. Each of `choices.where` holds in
    the files that have its column. Rows dated after `until` are not read. The columns `besides` are read
    elsewhere, so nothing is said of them.
    """
    observed, tables = Observed(), [read_table(path, choices) for path in paths]
    of_none = {each for each in choices.where if not any(applies(table, each) for table in tables)}
    for path, table in zip(paths, tables, strict=True):
        own = replace(choices, where=tuple(c for c in choices.where if c in of_none or applies(table, c)))
        for stream, values, places in observed_in(table, streams, own, split, usual_area, until, besides):
            earlier = observed.values.get(stream, {})
            if differing := sum(earlier.get(day, value) != value for day, value in values.items()):
                warn(f"'{path}' differs from an earlier file on {differing} day(s) of {stream}; it prevails.")
            observed.values[stream] = earlier | values
            observed.places[stream] = observed.places.get(stream, {}) | places
    return observed


def observed_in(
    table: Table,
    streams: Streams,
    choices: Choices,
    split: str = "",
    usual_area: str | None = None,
    until: date | None = None,
    besides: Collection[str] = (),
) -> Iterator[_Found]:
    table, asked = rows_where(with_merged_cells_filled(table, choices.where), choices.where)
    table, day_name = with_days(table, choices.date_column)
    known = by_name_key(streams)
    plain = table.without([*table.matching(split), *(each for each in table.columns if each.key in known)])
    places = Places(table.named(day_name), label_columns(plain, day_name, ""), asked)
    area, labels = _area(places, choices.area, usual_area), [column.name for column in places.labels]
    table = table.take(area.rows)
    early = rows_until(table.named(day_name), choices.date_order, table.title, until)
    for stream, heading, rows in _streams(table.without(table.matching(split)), day_name, streams, besides):
        for name, own in _divided(table, split, stream, rows[early[rows]]):
            series = _series(table.take(own), day_name, heading, labels, area, choices) if len(own) else None
            if series:
                complete = _of_every_member(series, area, area.rows[own])
                if counts_people_present(stream):
                    complete &= ~np.isin(series.known, series.short)
                yield name, *_by_day(series, complete, _spread(series, stream))


def _area(places: Places, chosen: str | None, usual: str | None) -> Area:
    """A file with no places is taken whole, since the area that was chosen may be that of another file."""
    if chosen and places.columns:
        return places.chosen(chosen)
    if (wanted := chosen or usual) and not places.columns and places.has(wanted):
        return places.chosen(wanted)
    area, *others = places.areas(usual)
    if others:
        raise several_areas(places.days.path, [each.name for each in (area, *others)])
    return area


def stream_names(table: Table, streams: Streams) -> list[str]:
    """The table's own words for the streams that it holds."""
    known = by_name_key(streams)
    listed = table.matching(MEASURE)[:1] if table.matching(VALUE) else []
    names = listed[0].sample() if listed else [column.name for column in table.columns]
    return [name for name in names if name_key(name) in known]


def _streams(
    table: Table, day_name: str, streams: Streams, besides: Collection[str]
) -> Iterator[tuple[str, str, np.ndarray]]:
    """Each stream, with the heading of its values and its rows."""
    known = by_name_key(streams)
    if table.matching(MEASURE) and table.matching(VALUE):
        names = table.matching(MEASURE)[0]
        for cell in names.distinct:
            if name_key(cell) not in known:
                raise names.error(
                    names.first_row(cell), f"is an unknown stream. Choices: {', '.join(streams)}"
                )
        names = names.mapped(lambda cell: known[name_key(cell)])
        for code, stream in enumerate(names.distinct):
            yield stream, table.matching(VALUE)[0].name, np.flatnonzero(names.codes == code)
        return
    # A stream's own name prevails over its other names, and those in their order.
    found = {known[key]: table.named(key) for key in reversed(known) if table.has(key)}
    unused = [c for c in count_candidates(table, day_name) if c.key not in known and c.name not in besides]
    _check_unused(table, unused, streams, found)
    for stream in (name for name in streams if name in found):
        if found[stream].name != stream:
            decide(f"Column '{found[stream].name}' is the stream {stream}.")
        yield stream, found[stream].name, np.arange(len(table))


def _check_unused(table: Table, unused: list[Column], streams: Streams, found: Mapping[str, Column]) -> None:
    where = f"'{table.path}', row {table.header_row}"
    of_others = [column.name for column in unused if column.key in by_name_key(OF_PRESENT_DAY)]
    for column in (each for each in unused if each.name not in of_others):
        if close := difflib.get_close_matches(column.name, set(streams) - set(found), n=1, cutoff=0.85):
            raise InputError(f"{where}: unknown stream '{column.name}'. Did you mean '{close[0]}'?")
    if not found:
        names = quoted(column.name for column in unused or table.columns)
        advice = "Give the column one of these names."
        if NHS_ONSET in streams and of_others:
            advice = f"'{of_others[0]}' needs a scenario with that virus, such as its own preset or winter."
        elif NHS_ONSET in streams and "admissions" in names.casefold():
            advice += " Admissions are given with --admissions."
        raise InputError(f"{where}: no known stream among {names}. Choices: {', '.join(streams)}. {advice}")
    if unused:
        warn(f"{where}: unknown stream(s), which are not fitted: {quoted(column.name for column in unused)}.")


def _divided(table: Table, split: str, stream: str, rows: np.ndarray) -> Iterator[tuple[str, np.ndarray]]:
    if not (split and table.matching(split)):
        yield stream, rows
        return
    column = table.matching(split)[0].take(rows)
    if len(column.distinct) > _MOST_SPLITS:
        raise InputError(f"'{table.path}': column '{column.name}' has more than {_MOST_SPLITS} values.")
    for code, cell in enumerate(column.distinct):
        yield f"{stream} {cell}", rows[column.codes == code]


def _series(
    table: Table, day_name: str, heading: str, labels: list[str], area: Area, choices: Choices
) -> Series | None:
    days = read_days(table.named(day_name), choices.date_order, table.title)
    if not days.dated:
        raise InputError(f"'{table.path}': observed series need dates, and '{day_name}' holds day numbers.")
    values = read_numbers(table.named(heading), counts=True)
    if np.isnan(values).all():
        return None
    return select_series(table, days, table.named(heading), values, labels, area.asked, choices)


def _spread(series: Series, stream: str) -> Spread:
    """A level holds on its day. A week's events are shared among its days."""
    if counts_events(stream):
        series = with_spacing(series, named=True)
        check_observed(series.numbers, events=True)
        return spread_of(series)
    check_observed(series.numbers, events=False)
    gaps = np.diff(series.known)
    if gaps.size and not (gaps % DAYS_A_WEEK).any():
        unused = ", whatever --week-dates says" if series.choices.week_dates else ""
        assume(
            series.days.column.path,
            f"{stream} has a row a week. Each is fitted as the level on its date{unused}.",
        )
    return Spread(1, 1, 0)


def _of_every_member(series: Series, area: Area, rows: np.ndarray) -> np.ndarray:
    """Which of the series' days every joined area has. The others are gaps."""
    given, complete = series.rows.given, np.ones(len(series.known), bool)
    for member in area.members:
        if (own := np.isin(rows[series.rows.places], member)).any() or len(series.rows.places) == len(rows):
            complete &= np.isin(series.known, given.days.numbers[own[~np.isnan(series.rows.values)]])
    return complete


def _by_day(
    series: Series, complete: np.ndarray, spread: Spread
) -> tuple[dict[date, float], dict[date, str]]:
    days = series.rows.given.days
    row_numbers = days.column.row_numbers[np.unique(days.numbers, return_index=True)[1]]
    values, places = {}, {}
    for place in np.flatnonzero(complete).tolist():
        for offset in range(spread.step):
            day = date.fromordinal(series.known[place] - spread.days_before + offset)
            values[day] = float(series.numbers.totals[place]) / spread.days_held
            places[day] = f"'{days.column.path}', row {row_numbers[place]}"
    return values, places
