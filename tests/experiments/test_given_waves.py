"""Files and community runs that feed a hospital. Here they wait for the one compilation of hospitals."""

import json
from pathlib import Path

import pandas as pd
from small import cli

import hospsim

CASES = Path(__file__).parents[1] / "inputs/cases"


def test_where_and_week_dates_reach_a_run_and_are_stored_with_it(here):
    options = [
        "--where",
        "target=weekly count",
        "--week-dates",
        "first",
        "--beds",
        500,
        "-n",
        1,
        "--no-report",
    ]
    calendar = ["--set", "start_date=2025-01-11", "--set", "days=28", "--set", "history_days=0"]
    cli("run", "--admissions", CASES / "targets.csv", *options, *calendar, "--out", "out")
    (scenario,) = json.loads((here / "out/manifest.json").read_text())["scenarios"]
    assert scenario["settings"]["admissions"]["where"] == ["target=weekly count"]
    assert hospsim.load(here / "out/manifest.json").catchments[0].admissions_per_bed[:7] == (3 / 500,) * 7


def test_each_hospital_replicate_follows_one_trajectory(here):
    cli(
        "compare",
        "two-variant",
        "--region",
        "london",
        "--with",
        "three-week-interval",
        "-n",
        3,
        "--out",
        "wave",
    )
    size = ["--set", "wards.count=10", "--set", "staff.count=500", "--set", "admissions.occupancy=0.3"]
    policy = ["--with", "admissions.area=three-week-interval"]
    cli("compare", "england", "--admissions", "wave", *policy, *size, "-n", 3, "--no-report", "--out", "ours")
    wave, ours = (hospsim.open_results(name) for name in ("wave", "ours"))
    assert (ours.daily["date"] == wave.daily["date"]).all()
    arrivals = ours.summary["covid_admissions"] + ours.summary["covid_turned_away"]
    per_admission = arrivals / wave.summary["covid_admissions"]
    assert per_admission.max() / per_admission.min() < 1.01


def test_a_run_takes_the_sheet_that_is_named(here):
    days = pd.DataFrame({"date": pd.date_range("2020-03-01", periods=50), "admissions": 9})
    with pd.ExcelWriter("file.xlsx") as book:
        days.assign(admissions=1).to_excel(book, sheet_name="March", index=False)
        days.to_excel(book, sheet_name="All", index=False)
    wave = ["--admissions", "file.xlsx", "--sheet", "All", "--beds", 1008]
    cli("run", *wave, "--set", "days=50", "-n", 1, "--no-report", "--out", "out")
    assert abs(hospsim.open_results("out").summary["covid_admissions"].item() - 450) <= 1
