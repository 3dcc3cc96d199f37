"""Whatever a table holds, the rules give a reading or an InputError."""

import contextlib
import csv
import io
from datetime import date, timedelta

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from hospsim.errors import InputError, collecting
from hospsim.inputs.columns.cells import UNCALCULATED, Column, Source
from hospsim.inputs.columns.numeric import read_numbers
from hospsim.inputs.dates.date_spellings import read_dates
from hospsim.inputs.meaning.ages import age_band
from hospsim.inputs.records import read_records
from hospsim.report.inspection import describe_file, inspect_file

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")
seeded = settings(
    max_examples=100, derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)

ODD = st.one_of(
    st.sampled_from(["", "NA", "-1", "1e400", "Total", "9999-12-31", "0", "²", "٣", "9" * 13, UNCALCULATED]),
    st.text("0123456789-/.,:+ TWwZe", max_size=12),
    st.text(max_size=4),
)
DAYS = st.builds(
    lambda n, step: date(2024, 12, 21) + timedelta(n * step),
    st.integers(0, 4),
    st.shared(st.sampled_from([1, 7])),
)
NUMBERS = st.integers(0, 60).map(str)


def among(*cells):
    return st.sampled_from(cells)


TIMES = {
    "date": DAYS.map(str),
    "week_ending": DAYS.map(str),
    "admitted": DAYS.map("{}T23:00:00Z".format),
    "week": DAYS.map("{:%G-W%V}".format),
    "mmwr_week": st.integers(0, 54).map(str),
    "day": among("0", "7", "14"),
}
VALUES = dict.fromkeys(
    ["admissions", "value", "count", "sum_7d", "mean_daily", "covid_beds", "hospital_onset"], NUMBERS
)
LABELS = {
    "year": among("2024", "2025"),
    "region": among("London", "Midlands", "England", ""),
    "site": among("1", "2", "12"),
    "age": among("0-64", "65+", "0+", "all", "7", ""),
    "sex": among("F", "M", "0"),
    "indicator": among("admissions", "covid_beds", "rate"),
    "pathogen": among("flu", "", "COVID"),
    "as_of": DAYS.map(str),
    "week_start": DAYS.map(str),
    "mrn": among("1", "2", "3", ""),
    "icu": among("0", "1"),
    "los": NUMBERS,
    "kind": among("a", "b", "Total"),
    "": NUMBERS,
}
CELLS = TIMES | VALUES | LABELS
OPTIONS = st.fixed_dictionaries(
    {},
    optional={
        "area": among("all", "London", "1+2", "site=1", "+"),
        "week_dates": among("first", "last"),
    },
)


@st.composite
def tables(draw):
    names = [draw(among(*TIMES)), draw(among(*VALUES)), *draw(st.lists(among(*CELLS), max_size=3))]
    rows = draw(st.lists(st.tuples(*(CELLS[name] for name in names)).map(list), min_size=1, max_size=10))
    for row in draw(st.lists(st.sampled_from(rows), max_size=1)):
        row[draw(st.integers(0, len(names) - 1))] = draw(ODD)
    text = io.StringIO()
    csv.writer(text).writerows([names, *rows])
    named = st.sampled_from(names)
    conditions = st.builds("{}={}".format, named, st.sampled_from([*rows[0], "all"]))
    choices = {
        "column": named | st.just("rows"),
        "date_column": named,
        "where": st.lists(conditions, max_size=2),
    }
    chosen = {name: draw(each) for name, each in choices.items() if draw(st.integers(0, 4)) == 4}
    return text.getvalue(), draw(OPTIONS) | chosen


@seeded
@given(tables(), st.booleans())
def test_any_table_is_read_or_refused(tmp_path, case, observed):
    path, (text, options) = tmp_path / "file.csv", case
    path.write_bytes(text.encode())
    with collecting(quiet=True):
        with contextlib.suppress(InputError):
            assert read_records(path)
        with contextlib.suppress(InputError):
            found = inspect_file(path, observed, **options)
            assert "How it was read" in describe_file(found)
            assert all(np.isfinite(value) and value >= 0 for value in found.get("daily", ()))


@seeded
@given(among("date", "week", "x"), st.lists(ODD | TIMES["date"] | TIMES["week"], min_size=1, max_size=3))
def test_any_cells_are_dates_or_numbers_or_refused(tmp_path, name, cells):
    column = Column.of(Source(tmp_path, ";"), name, cells, np.arange(len(cells)))
    for parse in (read_dates, read_numbers):
        with collecting(quiet=True), contextlib.suppress(InputError):
            assert len(parse(column)) == len(cells)
    assert all(band is None or band[0] <= band[1] for band in map(age_band, cells))


@settings(seeded, max_examples=40)
@given(st.lists(st.tuples(st.integers(0, 99), st.integers(0, 99)), min_size=1, max_size=6), st.randoms())
def test_parts_add_up_in_any_order_but_never_with_a_row_twice(tmp_path, counts, random):
    rows = [
        f"2025-01-0{day},{age},{n}"
        for day, pair in enumerate(counts, 1)
        for age, n in zip(("0-64", "65+"), pair, strict=True)
    ]
    random.shuffle(rows)
    path = tmp_path / "file.csv"
    path.write_text("\n".join(["date,age,admissions", *rows]))
    with collecting(quiet=True):
        assert inspect_file(path)["daily"] == list(map(sum, counts))
        path.write_text("\n".join(["date,age,admissions", *rows, rows[0]]))
        with pytest.raises(InputError, match="no column tells them apart"):
            inspect_file(path)
