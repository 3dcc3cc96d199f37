"""Observed series to fit: a column for each stream, or a row for each with `stream` and `value`."""

import difflib
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path

import numpy as np

from ..errors import InputError, warn
from ..names import name_key, quoted
from .columns.areas import label_columns, rows_by_area, several_areas
from .columns.cells import Column, Table
from .columns.counts import count_candidates
from .columns.numeric import read_numbers
from .columns.series import DAYS_A_WEEK
from .columns.time_axis import Days, read_days, with_days
from .columns.totals import without_double_counts
from .columns.vocabulary import MEASURE, VALUE
from .table import Choices, read_table

Streams = Mapping[str, Sequence[str]]  # by name: the other names that a file may give it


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
) -> Observed:
    """The streams of all the files. A column that matches `split` divides them, as in 'first_dose 80'.

    `usual_area` is taken from a file that has several, if none is chosen.
    """
    observed = Observed()
    for path in paths:
        for stream, values, places in _read(path, streams, choices, split, usual_area):
            earlier = observed.values.get(stream, {})
            if differing := sum(earlier.get(day, value) != value for day, value in values.items()):
                warn(f"'{path}' differs from an earlier file on {differing} day(s) of {stream}; it prevails.")
            observed.values[stream] = earlier | values
            observed.places[stream] = observed.places.get(stream, {}) | places
    return observed


def _read(
    path: Path, streams: Streams, choices: Choices, split: str, usual_area: str | None
) -> Iterator[tuple[str, dict[date, float], dict[date, str]]]:
    table, day_name = with_days(read_table(path, choices), choices.date_column)
    table, parts = _of_area(table, day_name, choices.area, split, usual_area)
    days = read_days(table.named(day_name), choices.date_order)
    if not days.dated:
        raise InputError(f"'{path}': observed series need dates, and '{day_name}' holds day numbers.")
    if len(gaps := np.diff(np.unique(days.numbers))) and not (gaps % DAYS_A_WEEK).any():
        warn(f"'{path}' has a row a week. Each is fitted as the value on its day, not as a weekly total.")
    labels = [c for c in label_columns(table, day_name) if c not in table.matching(f"{split}|{MEASURE}")]
    for stream, column, rows in _streams(_without(table, split), day_name, streams):
        values = read_numbers(column, counts=True)
        rows = [row for row in rows if not np.isnan(values[row])]
        for name, own in _divided(table, split, stream, rows).items():
            own = without_double_counts(labels, days.numbers, values, own)
            yield name, *_by_day(name, days, column, values, own, parts)


def _without(table: Table, split: str) -> Table:
    return replace(table, columns=tuple(c for c in table.columns if c not in table.matching(split)))


def _of_area(
    table: Table, day_name: str, area: str | None, split: str, usual: str | None
) -> tuple[Table, int]:
    """The area's rows, and the number of areas that were joined."""
    plain = _without(table, split)
    areas = rows_by_area(plain, day_name, None)
    if area is None and len(areas) > 1 and usual is None:
        raise several_areas(table.path, areas)
    if list(areas) != [None] and (chosen := area or (usual if len(areas) > 1 else None)):
        ((name, rows),) = rows_by_area(plain, day_name, chosen).items()
        return table.take(rows), len(chosen.split("+")) if name == chosen else 1
    return table, 1


def _streams(table: Table, day_name: str, streams: Streams) -> Iterator[tuple[str, Column, list[int]]]:
    known = {name_key(alias): name for name, aliases in streams.items() for alias in (name, *aliases)}
    if table.matching(MEASURE) and table.matching(VALUE):
        names = table.matching(MEASURE)[0]
        for cell in dict.fromkeys(names.cells):
            if name_key(cell) not in known:
                raise names.error(
                    names.cells.index(cell), f"is an unknown stream. Choices: {', '.join(streams)}"
                )
            rows = [row for row, each in enumerate(names.cells) if each == cell]
            yield known[name_key(cell)], table.matching(VALUE)[0], rows
        return
    # A stream's own name prevails over its other names, and those in their order.
    found = {known[key]: table.named(key) for key in reversed(known) if table.has(key)}
    _check_unused(table, [c for c in count_candidates(table, day_name) if c.key not in known], streams, found)
    yield from ((name, found[name], list(range(len(table)))) for name in streams if name in found)


def _check_unused(table: Table, unused: list[Column], streams: Streams, found: Mapping[str, Column]) -> None:
    where = f"'{table.path}', row {table.header_row}"
    for column in unused:
        if close := difflib.get_close_matches(column.name, set(streams) - set(found), n=1, cutoff=0.85):
            raise InputError(f"{where}: unknown stream '{column.name}'. Did you mean '{close[0]}'?")
    if not found:
        names = quoted(column.name for column in unused or table.columns)
        raise InputError(f"{where}: no known stream among {names}. Choices: {', '.join(streams)}.")
    if unused:
        warn(f"{where}: unknown stream(s), which are not fitted: {quoted(column.name for column in unused)}.")


def _divided(table: Table, split: str, stream: str, rows: list[int]) -> dict[str, list[int]]:
    dividing = table.matching(split) if split else []
    groups: dict[str, list[int]] = {}
    for row in rows:
        groups.setdefault(" ".join([stream, *(column.cells[row] for column in dividing)]), []).append(row)
    return groups


def _by_day(
    name: str, days: Days, column: Column, values: np.ndarray, rows: list[int], parts: int
) -> tuple[dict[date, float], dict[date, str]]:
    """A day that any of the joined areas lacks is a gap."""
    sums: dict[date, float] = {}
    places: dict[date, str] = {}
    seen: Counter[date] = Counter()
    for row in rows:
        day = date.fromordinal(days.numbers[row])
        sums[day] = sums.get(day, 0.0) + float(values[row])
        places.setdefault(day, f"'{column.path}', row {column.row_numbers[row]}")
        seen[day] += 1
    if repeated := [day for day, count in seen.items() if count > parts]:
        warn(
            f"'{column.path}': the rows of {name} were summed on {len(repeated):,} day(s) that have several."
        )
    return {day: total for day, total in sums.items() if seen[day] >= parts}, places
