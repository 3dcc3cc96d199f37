"""Weeks, the spacing of rows, and times of day."""

import shlex
from datetime import date, timedelta

import pandas as pd
import pytest
from tables import COUNTS, assert_names, read, refused, table

pytestmark = pytest.mark.usefixtures("here")
SUNDAY, FRIDAY = date(2025, 1, 12), date(2025, 1, 10)


def weekly(header, first, labels=None):
    values = [f"{label},{n}" for label, n in zip(labels, COUNTS, strict=False)] if labels else COUNTS
    return table(header, values, first, step=7)


def numbered(header, *weeks):
    return "\n".join([f"{header},admissions", *(f"{week},7" for week in weeks)])


@pytest.mark.parametrize(
    ("text", "options", "first", "assumed"),
    [
        (weekly("weekendingdate,admissions", FRIDAY), "", "2025-01-04", False),
        (weekly("wkending,admissions", SUNDAY), "", "2025-01-06", False),
        (weekly("PERIODEND,admissions", SUNDAY), "", "2025-01-06", False),
        (weekly("first_day_of_week,admissions", date(2025, 1, 11)), "", "2025-01-11", False),
        (weekly("W/E,admissions", SUNDAY), "", "2025-01-06", False),
        (weekly("target_end_date,admissions", SUNDAY), "", "2025-01-06", False),
        (weekly("week commencing,admissions", date(2025, 1, 11)), "", "2025-01-11", False),
        (weekly("week_ending,admissions", SUNDAY), "--week-dates first", "2025-01-12", False),
        (weekly("date_final,admissions", FRIDAY), "", "2025-01-10", True),
        (weekly("date,admissions_last_7_days", FRIDAY), "", "2025-01-04", False),
        (weekly("date,mmwr_week,admissions", SUNDAY, [3, 4, 5]), "", "2025-01-12", False),
        (weekly("date,week,admissions", SUNDAY, [2, 3, 4]), "", "2025-01-06", False),
        (weekly("date,week,admissions", date(2026, 1, 11), [2, 3, 4]), "", "2026-01-11", True),
        (weekly("date,iso_week,admissions", date(2026, 1, 11), [2, 3, 4]), "", "2026-01-05", False),
        (weekly("date,year_week,admissions", FRIDAY, ["2025-W02", "2025-W03"]), "", "2025-01-06", False),
        (
            weekly("date,week_start,admissions", SUNDAY, ["2025-01-06", "2025-01-13"]),
            "--date-column date",
            "2025-01-06",
            False,
        ),
        (numbered("week", "2025-W02-7", "2025-W03-7"), "", "2025-01-06", False),
        (numbered("week", "2020-W52", "2020-W53", "2021-W01"), "", "2020-12-21", False),
        (numbered("week", "2025-W52", "2025-W53", "2026-W01"), "", "2025-12-21", False),
        (numbered("epiweek", "202502", "202503"), "", "2025-01-05", True),
        (numbered("epiweek", "202551", "202552", "202601"), "", "2025-12-15", False),
        (numbered("year,week", "2025,2", "2025,3"), "", "2025-01-06", True),
        (numbered("year,mmwr_week", "2025.0,2.0", "2025.0,3.0"), "", "2025-01-05", False),
        (numbered("Jahr,KW", "2025,2", "2025,3"), "", "2025-01-06", False),
        (
            numbered("MMWR Year,MMWR Week", "2025,2", "2025,3"),
            "--date-column 'MMWR Week'",
            "2025-01-05",
            False,
        ),
        (numbered("By MMWR week\nyear,week", "2025,2", "2025,3"), "", "2025-01-05", False),
        (
            numbered("updated,iso_year,iso_week", "2025-03-01,2025,W02", "2025-03-01,2025,W03"),
            "",
            "2025-01-06",
            False,
        ),
        (numbered("week", "Week 2 2025", "Week 3 2025"), "", "2025-01-06", True),
    ],
)
def test_weeks_begin_where_the_file_shows_and_otherwise_say_what_is_assumed(text, options, first, assumed):
    found = read(text, *shlex.split(options))
    assert (found["first_date"], found["step"], 0 in found["daily"]) == (first, "week", False)
    assert any("assumed" in each or "taken for" in each for each in found["warnings"]) == assumed


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (numbered("iso_week", "2025-W52", "2025-W53"), ["row 3", "52 ISO weeks"]),
        (numbered("year,week", "2024,51", "2024,52", "2024,1"), ["row 4", "same year"]),
        (numbered("date", "202411", "202412", "202501"), ["a month or a week"]),
        (numbered("date", "2025-01-01", "2025-02-01"), ["monthly"]),
        (numbered("week", "2025-W02", "2025-W04", "2025-W06", "2025-W08"), ["14 days apart"]),
        (
            numbered("date", "2025-01-06", "2025-01-13", "2025-01-21", "2025-01-27", "2025-02-03"),
            ["2025-01-21"],
        ),
        (weekly("report_date,year,week,admissions", FRIDAY, ["2025,1", "2025,2"]), ["--date-column 'week'"]),
        (table("date,admissions", step=3), ["3 days apart"]),
        (table("date,admissions", [9, None, None, 8, None, None, None] * 3), ["days apart"]),
        (weekly("date,week,admissions", FRIDAY, ["2025-W01", "2025-W02"]), ["do not lie in the weeks"]),
        (table("date,admissions", [1] * 9 + (["NA"] * 6 + [7]) * 4), ["weekly rows in one part"]),
    ],
)
def test_rows_that_are_neither_days_nor_weeks_are_refused(text, words):
    assert_names(refused(text), words)


def test_days_without_admissions_may_be_left_out_of_a_quiet_series():
    assert read(table("date,admissions", [1, None, 2, None, None, 1, None, None, None, 1]))["total"] == 5


def test_week_dates_says_when_it_does_not_apply():
    assert "does not apply" in read(table("date,admissions"), "--week-dates", "last")["warnings"][0]
    assert "does not apply" in read(numbered("week", "2025-W02"), "--week-dates", "last")["warnings"][0]
    assert "first, last" in refused(table("date,admissions"), "--week-dates", "middle")


@pytest.mark.parametrize(
    "zone", ["Europe/London", "Europe/Amsterdam", "Asia/Kolkata", "Australia/Sydney", "America/Denver"]
)
@pytest.mark.parametrize("spelling", ["%Y-%m-%dT%H:%M:%S.000Z", "%Y/%m/%d %H:%M:%S+00", "unix"])
def test_local_midnights_written_in_utc_keep_their_days_across_summer_time(zone, spelling):
    days = pd.date_range("2025-03-01", periods=48, tz=zone).tz_convert("UTC")
    cells = days.as_unit("ms").astype("int64") if spelling == "unix" else days.strftime(spelling)
    found = read(pd.DataFrame({"date": cells, "admissions": COUNTS * 6}).to_csv(index=False))
    assert (found["first_date"], found["daily"]) == ("2025-03-01", COUNTS * 6)


@pytest.mark.parametrize("time", ["T18:00:00", "T17:00:00Z", "T12:00:00Z", "T23:59:59Z", "T23:00:00+01:00"])
def test_other_times_of_day_stay_on_their_date(time):
    assert read(table("date,admissions", spelling=f"%F{time}"))["first_date"] == "2025-01-06"


def test_the_times_of_a_list_of_patients_are_not_midnights():
    times = [pd.Timestamp("2025-01-06 19:00") + timedelta(minutes=40 * n) for n in range(8)]
    assert read("\n".join(["admitted", *(f"{each:%FT%TZ}" for each in times)]))["daily"] == [8]
