"""Small invented files, each with one fault that real exports have."""

import json
import shlex
from pathlib import Path

import pytest
from tables import assert_names, read, refused

import hospsim

CASES = Path(__file__).with_name("cases")
pytestmark = pytest.mark.usefixtures("here")


@pytest.mark.parametrize(
    ("name", "options", "words", "settled_by", "total"),
    [
        ("vintages", "--date-column date", ["as_of", "2025-01-10"], "--where as_of=2025-01-17", 36),
        ("vintages", "", ["as_of", "2025-01-10"], "--where as_of=2025-01-17", 36),
        ("revised-days", "--column admissions", ["issue", "'1'", "'2'"], "--where issue=1", 31),
        ("pathogens", "--area Marrowby", ["Influenza"], "--where pathogen=COVID-19", 27),
        ("pathogens-as-areas", "", ["Influenza"], "--where pathogen=COVID-19", 27),
        ("pathogens-as-areas", "--area all", ["Influenza"], "--where pathogen=COVID-19", 27),
        (
            "targets",
            "--area Marrowby --column observation",
            ["weekly rate"],
            "--where 'target=weekly count'",
            154,
        ),
        ("ages-and-total", "", ["0-64", "65+"], "--where age_group=0+", 59),
        ("nation-and-regions", "--area all", ["region", "total"], "--area 'Ostrevia'", 70),
        ("subset-rows", "--area 'Quillon General'", ["of which ICU"], "--where 'care=any ward'", 47),
        ("same-name-twice", "--area Fenholt", ["Tessick"], "--where province=Marrowby", 22),
    ],
)
def test_a_refusal_gives_the_option_that_settles_it(name, options, words, settled_by, total):
    path, options = CASES / f"{name}.csv", shlex.split(options)
    assert_names(refused(path, *options), [*words, settled_by])
    assert read(path, *options, *shlex.split(settled_by))["total"] == total


def test_pathogens_are_not_called_areas_nor_offered_for_adding():
    message = refused(CASES / "pathogens-as-areas.csv").replace("pathogens-as-areas", "")
    assert "area" not in message
    assert "=all" not in message


@pytest.mark.parametrize(
    ("name", "options", "words"),
    [
        ("pasted-twice", [], ["2025-01-08", "rows 4 and 6", "no column tells them apart"]),
        ("covid-beside-flu", [], ["'covid'", "'flu'", "--column"]),
        ("rate", ["--column", "admission_rate"], ["'admission_rate' is a rate"]),
        ("rate-in-title", ["--column", "value"], ["'value' is a rate", "title", "per 100,000"]),
        ("running-total", [], ["total_admissions", "never falls, like a running total"]),
        ("weekly-holiday", [], ["week_ending", "2024-12-27", "seven days"]),
        ("fortnights", [], ["'date'", "14 days apart"]),
    ],
)
def test_refusals_name_their_cause(name, options, words):
    assert_names(refused(CASES / f"{name}.csv", *options), words)


@pytest.mark.parametrize(
    ("name", "options", "total", "first", "warning"),
    [
        ("covid-beside-flu.csv", ["--column", "covid"], 78, "2025-01-06", ""),
        ("covid-as-line-list.csv", [], 78, "2025-01-06", ""),
        ("daily-mean-by-week.csv", [], 182, "2025-01-06", "daily mean"),
        ("seven-day-sum-short.csv", [], 53, "2025-01-06", "divided by 7"),
        ("seven-day-sum-gaps.csv", [], 120, "2025-01-06", "on either side"),
        ("weekly-among-blanks.csv", [], 112, "2025-01-06", "week"),
        ("sunday-beside-iso-week.csv", [], 182, "2025-01-06", "iso_week"),
        ("saturdays.csv", [], 182, "2025-01-05", "--week-dates"),
        ("sundays.csv", [], 182, "2025-01-12", "--week-dates"),
        ("sundays.csv", ["--week-dates", "last"], 182, "2025-01-06", ""),
        ("week-ending-in-title.csv", [], 182, "2025-01-06", "title"),
        ("calendar-week.csv", [], 182, "2025-01-06", ""),
        ("mmwr-columns.csv", [], 182, "2025-12-14", ""),
        ("mmwr-as-iso.csv", [], 182, "2026-01-04", ""),
        ("iso-week-with-day.csv", [], 182, "2025-01-06", ""),
        ("number-called-hospital.json", ["--column", "admissions"], 43, "2025-01-06", ""),
        ("hospitalised-new.csv", ["--column", "hospitalised_that_day"], 43, "2025-01-06", ""),
        ("weekly-observation.csv", [], 1169, "2025-01-05", ""),
        ("seven-day-smooth.csv", [], 234, "2025-01-06", "divided by 7"),
    ],
)
def test_readings(name, options, total, first, warning):
    found = read(CASES / name, *options)
    assert (found["total"], found["first_date"]) == (total, first)
    assert warning in " ".join(found["warnings"])


NORTH_WEST = {
    "admissions.file": CASES / "north-west.csv",
    "admissions.area": "North West",
    "start_date": "2020-12-01",
    "days": 4,
}


@pytest.mark.filterwarnings("ignore::hospsim.InputWarning")
def test_a_foreign_north_west_takes_neither_englands_beds_nor_its_variant():
    with pytest.raises(hospsim.InputError, match="--beds"):
        hospsim.load("england", NORTH_WEST)
    foreign = hospsim.load("england", NORTH_WEST | {"admissions.file_beds": 900})
    assert sum(foreign.catchments[0].admissions_per_bed) == pytest.approx(27 / 900)
    assert "as in England overall" in " ".join(foreign.origin.all_warnings)
    said = hospsim.load("england", NORTH_WEST | {"region": "North West"})
    assert sum(said.catchments[0].admissions_per_bed) == pytest.approx(27 / 14_186)
    assert said.catchments[0].variant_share != foreign.catchments[0].variant_share


@pytest.mark.filterwarnings("ignore::hospsim.InputWarning")
@pytest.mark.parametrize("where", ['"issue=1"', '["issue=1"]', "{ issue = 1 }"])
def test_a_scenario_file_gives_where_as_text_a_list_or_a_table(here, where):
    file = json.dumps(str(CASES / "revised-days.csv"))
    text = f"start_date = 2025-01-06\ndays = 6\n[admissions]\nfile = {file}\nfile_beds = 100\nwhere = {where}"
    (here / "ours.toml").write_text(text)
    assert sum(hospsim.load("ours.toml").catchments[0].admissions_per_bed) == pytest.approx(0.31)


@pytest.mark.filterwarnings("ignore::hospsim.InputWarning")
def test_a_later_condition_keeps_those_on_other_columns(here):
    file = json.dumps(str(CASES / "pathogens.csv"))
    text = f"start_date = 2025-01-06\ndays = 4\n[admissions]\nfile = {file}\nfile_beds = 1\n"
    (here / "ours.toml").write_text(text + 'where = ["region=Tessick"]')
    covid = hospsim.load("ours.toml", {"admissions.where": ["pathogen=COVID-19"]})
    assert covid.catchments[0].admissions_per_bed == (2, 0, 3, 1)
    flu = covid.changed({"admissions.where": "pathogen=Influenza"})
    assert flu.catchments[0].admissions_per_bed == (1, 4, 0, 2)
