"""Files and community runs that feed a hospital. Here they wait for the one compilation of hospitals."""

import json
from pathlib import Path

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
