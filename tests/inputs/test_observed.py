"""Observed series and ward lists pass through the same rules as admissions."""

from datetime import date
from itertools import accumulate

import pytest
from small import cli
from tables import COUNTS, LESSER, added, assert_names, read, refused, table

import hospsim
from hospsim.errors import InputError
from hospsim.inputs.choices import Choices
from hospsim.inputs.observed import read_observed
from hospsim.inputs.streams import HOSPITAL

pytestmark = [pytest.mark.usefixtures("here"), pytest.mark.filterwarnings("ignore::hospsim.InputWarning")]
RELEASES = table("date,as_of,covid_beds", {"2025-02-01": LESSER, "2025-02-08": COUNTS})


def test_inspect_shows_observed_series_and_never_as_admissions():
    text = table("date,hospital_cases,hospital_onset", ["40,1", "42,", "45,3"])
    found = read(text)
    assert "total" not in found
    assert found["streams"]["covid_beds"]["daily"] == [40, 42, 45]
    assert found["streams"]["hospital_onset_8plus"]["daily"] == [1, None, 3]
    assert_names(cli("inspect", "file.csv").stdout, ["'hospital_cases' is the stream covid_beds", "█"])


def test_a_file_of_both_kinds_is_shown_as_either():
    text = table("date,admissions,covid_beds", ["4,40", "6,42"])
    assert read(text)["total"] == 10
    assert read(text, "--observed")["streams"]["covid_beds"]["daily"] == [40, 42]
    assert_names(refused(table("date,hospital_cases")), ["occupancy", "--observed"])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (RELEASES, ["--where as_of=2025-02-08"]),
        (table("date,pathogen,staff_absent", {"flu": COUNTS, "RSV": LESSER}), ["--where pathogen=flu"]),
        (table("date,covid_beds") + "2025-01-07,9\n", ["2025-01-07", "rows 3 and 10"]),
        (table("date,stream,value", {"covid_beds": COUNTS, "hospital_cases": COUNTS}), ["--where stream="]),
        (table("date,unit,covid_beds", {"per 100000": COUNTS}), ["a rate"]),
        (table("date,hospital_onset_8plus", list(accumulate(COUNTS * 2))), ["running total"]),
        (table("date,hospital_onset_8plus", step=14), ["14 days apart"]),
    ],
)
def test_observed_rows_that_are_not_one_series_are_refused(text, words):
    assert_names(refused(text), words)


def test_a_weeks_cases_are_shared_among_its_days_but_its_beds_are_not():
    text = table("week_ending,covid_beds,hospital_onset_8plus", ["40,14", "50,21"], date(2025, 1, 12), step=7)
    beds, onset = (read(text)["streams"][name] for name in ("covid_beds", "hospital_onset_8plus"))
    assert (onset["first_date"], onset["daily"]) == ("2025-01-06", [2] * 7 + [3] * 7)
    assert (beds["first_date"], beds["days_observed"], beds["mean"]) == ("2025-01-12", 2, 45)


def test_a_day_that_a_joined_area_lacks_is_a_gap():
    text = table("date,site,sex,covid_beds", {"A,F": COUNTS, "A,M": COUNTS, "B,F": [2, None, *LESSER[2:]]})
    expected = added(COUNTS, COUNTS, LESSER)
    with_hole = table("date,site,covid_beds", {"A": [40] * 3, "B": [30, None, 30]})
    assert read(with_hole, "--area", "all")["streams"]["covid_beds"]["daily"] == [70, None, 70]
    assert read(text, "--area", "A+B")["streams"]["covid_beds"]["daily"] == [expected[0], None, *expected[2:]]


def test_a_condition_holds_in_the_files_that_have_its_column(here):
    paths = [here / "beds.csv", here / "staff.csv"]
    paths[0].write_text(RELEASES)
    paths[1].write_text(table("date,staff_absent", LESSER))
    values = read_observed(paths, HOSPITAL, Choices(where=("as_of=2025-02-08",))).values
    assert [list(each.values()) for each in values.values()] == [COUNTS, LESSER]
    with pytest.raises(InputError, match="Did you mean 'as_of'"):
        read_observed(paths, HOSPITAL, Choices(where=("as_off=2025-02-08",)))


def test_calibrate_gives_each_condition_to_the_files_that_it_describes(here):
    (here / "beds.csv").write_text(RELEASES)
    (here / "new.csv").write_text(table("date,pathogen,admissions", {"COVID": COUNTS, "flu": LESSER}))
    command = ["calibrate", "--admissions", "new.csv", "--beds", 500, "--observed", "beds.csv"]
    command += ["--set", "start_date=2025-01-06", "--set", "days=8", "--where", "pathogen=COVID"]
    assert "--where as_of=2025-02-08" in cli(*command, code=2).stderr
    (here / "beds.csv").write_text(RELEASES.replace("date,", "date,site,").replace(",2025-02", ",A,2025-02"))
    late = ["--area", "A", "--where", "as_of=2025-02-08", "--fit-from", "2025-03-01"]
    assert "Nothing was observed from 2025-03-01" in cli(*command, *late, code=2).stderr


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("name,bays\nAsh,2\nElm,3\nAsh,2", "ward 1 and as ward 3, and no column tells them apart"),
        ("name,bays\nAsh,2\nElm,3\nMedicine total,5\nOak,4", "'Medicine total' looks like a total"),
        ("name,bays\nAsh,2\nElm,3\n,5", "ward 3: '' looks like a total"),
        ("name,bays" + "\nAsh,2\nElm,3" * 3, "ward 1 and as ward 3"),
        ("name,bays,as_of\nAsh,2,2025-01-01\nAsh,3,2025-02-01", "'2025-02-01' in column 'as_of'"),
    ],
)
def test_a_ward_list_has_each_ward_once(here, rows, words):
    (here / "wards.csv").write_text(rows)
    with pytest.raises(InputError, match=words):
        hospsim.load("england", {"wards": "wards.csv"})


def test_wards_of_one_name_on_two_sites_are_two_wards(here):
    (here / "wards.csv").write_text("site,name,bays\nNorth,Ward 1,2\nSouth,Ward 1,2")
    assert hospsim.load("england", {"wards": "wards.csv"}).settings.bed_count == 24
