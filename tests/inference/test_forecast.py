"""Forecasts as users make them, in a small hospital with invented series."""

import json
import os

import numpy as np
import pandas as pd
import pytest
from small import cli

import hospsim
from hospsim.inference.forecast import folder, outlook
from hospsim.inference.forecast.scores import LEVELS

pytestmark = pytest.mark.filterwarnings("ignore::hospsim.InputWarning")

FROM, LAST_ROW, BEDS = "2023-12-17", 55, 120
BOTH = {"admissions": "ours.csv", "observed": "ours.csv"}


def ours(virus="flu", first="2023-10-23", rate=4.0):
    """Twelve weeks of steady admissions, who each stay six days. FROM ends the eighth."""
    admitted = np.resize(np.round(rate * np.array([1, 1.5, 0.5, 1.25, 0.75])), 89).astype(int)
    return pd.DataFrame(
        {
            "date": pd.date_range(first, periods=84),
            f"{virus}_admissions": admitted[5:],
            f"{virus}_beds": np.convolve(admitted, np.ones(6, int), "valid"),
            "hospital_onset": np.resize([0, 1, 0, 0, 2, 0], 84),
        }
    )


@pytest.fixture(autouse=True)
def fewer_draws(monkeypatch):
    monkeypatch.setattr(outlook, "DRAWS", 400)


def forecast(rows, scenario="flu", **options):
    rows.to_csv("ours.csv", index=False)
    usual = {"beds": BEDS, "from_date": FROM, "replicates": 2, "progress": False}
    return hospsim.forecast(scenario, **usual | (options if options.keys() & BOTH else BOTH | options))


@pytest.fixture
def no_runs(monkeypatch):
    """For what is settled before the hospital is simulated."""
    monkeypatch.setattr(folder, "add_spread", lambda *_: None)
    monkeypatch.setattr(folder.tables, "hub_table", folder.tables.weeks_table)


def medians(results, target):
    return results.findings.set_index("target")["median"][target].to_numpy()


def said(results):
    return " ".join(results.cautions)


def test_the_command_writes_the_hubs_table_a_report_and_a_backtest(here):
    rows = ours()
    rows.to_csv("ours.csv", index=False)
    files = ["--admissions", "ours.csv", "--observed", "ours.csv", "--beds", BEDS, "--from", FROM]
    others = ["--threshold", 40, "--backtest", 2, "-n", 2, "--out", "out"]
    printed = " ".join(cli("forecast", "flu", *files, *others).stdout.split())
    assert "more than 40 beds" in printed
    assert "unknown stream" not in printed
    hub = pd.read_csv("out/forecast.csv")
    assert hub.columns.tolist() == [
        *("reference_date", "target", "horizon", "target_end_date", "location"),
        *("output_type", "output_type_id", "value"),
    ]
    assert set(hub["target"]) == {"flu_admissions", "flu_beds", "hospital_onset", "staff_absent"}
    assert set(hub["target_end_date"][hub["horizon"] == 1]) == {"2023-12-24"}
    assert hub["output_type_id"].tolist() == [*LEVELS] * 16
    assert (np.diff(hub["value"].to_numpy().reshape(16, 23)) >= 0).all()
    assert hub["value"].tolist() == pd.read_parquet("out/forecast.parquet")["value"].tolist()
    results = hospsim.open_results("out")
    assert medians(results, "flu_admissions")[0] == pytest.approx(28, rel=0.3)
    assert medians(results, "flu_beds")[0] == pytest.approx(24, rel=0.3)
    scored = results.table("backtest").query("target == 'flu_beds'")
    weeks = [rows["flu_beds"][first : first + 7].mean() for first in (49, 42, 49)]
    assert scored["observed"].tolist() == pytest.approx(weeks)
    assert (here / "out/report.html").read_text(encoding="utf-8").count("<img") == 3
    with pytest.raises(hospsim.InputError, match="no daily table"):
        results.table("daily")
    assert "hospsim forecast" in cli("run", "out/manifest.json", code=2).stderr


@pytest.mark.parametrize("options", [BOTH, {"observed": "ours.csv"}, BOTH | {"given_admissions": True}])
def test_later_rows_change_nothing(here, options):
    rows, altered = ours(), ours().astype({"hospital_onset": object})
    altered.loc[LAST_ROW + 1 :, ["flu_beds", "hospital_onset"]] = [9999, "not known yet"]
    if "given_admissions" not in options:
        altered.loc[LAST_ROW + 1 :, "flu_admissions"] *= 50
        rows = rows[: LAST_ROW + 1]
    one, other = (forecast(each, **options).table("forecast") for each in (rows, altered))
    pd.testing.assert_frame_equal(one, other, check_exact=True)


def test_a_week_that_has_only_begun_is_not_used(here):
    weekly = pd.DataFrame({"week_start": pd.date_range("2023-11-06", periods=7, freq="7D"), "admissions": 28})
    weekly.loc[6, "admissions"] = 280
    results = forecast(weekly, admissions="ours.csv", from_date="2023-12-20")
    assert results.manifest["reference_date"] == FROM
    assert medians(results, "flu_admissions")[0] < 40


def test_a_backtest_is_the_forecast_that_was_made_then(here):
    scored = forecast(ours(), from_date="2023-12-24", backtest=1).table("backtest").set_index("target")
    then = forecast(ours()[: LAST_ROW + 1]).findings.query("horizon == 1").set_index("target")
    assert len(scored) == 3
    for bound in ("low", "median", "high"):
        assert scored[bound].tolist() == pytest.approx(then[bound][scored.index].tolist(), abs=0.001)


@pytest.mark.parametrize(
    ("preset", "virus", "first", "changes"),
    [
        ("flu", "flu", "2023-10-23", {"season": "hard"}),
        ("england", "covid", "2020-11-23", {"region": "London"}),
    ],
)
def test_no_shipped_curve_reaches_a_forecast(here, preset, virus, first, changes):
    """The same series, half a year later and with other curves, has the same future."""
    values = []
    for weeks, scenario in ((0, preset), (26, hospsim.load(preset, changes))):
        rows = ours(virus, pd.Timestamp(first) + pd.Timedelta(weeks=weeks))
        settled = hospsim.load(scenario, {"screening.start_date": "2020-01-01"} if virus == "covid" else {})
        results = forecast(rows.drop(columns="hospital_onset"), settled, from_date=rows["date"][LAST_ROW])
        values.append(results.table("forecast")["value"].tolist())
    assert values[0] == values[1]
    assert f"ignores {next(iter(changes))}" in said(results)


def test_beds_start_from_the_last_count_and_follow_given_admissions(here):
    rows = ours()
    rows["flu_beds"] *= 2
    rows.loc[LAST_ROW + 15 :, "flu_admissions"] = 0
    results = forecast(rows, given_admissions=True, threshold=20)
    given = rows["flu_admissions"][LAST_ROW + 1 :].to_numpy().reshape(4, 7).sum(axis=1)
    assert medians(results, "flu_admissions").tolist() == given.tolist()
    beds, chances = medians(results, "flu_beds"), results.table("threshold")
    assert beds[0] == pytest.approx(rows["flu_beds"][LAST_ROW + 1 : LAST_ROW + 8].mean(), rel=0.25)
    assert beds[3] < beds[0] / 3
    assert chances["chance"][0] > 0.95 > 0.5 > chances["chance"][3]
    assert chances["chance_by_then"][3] > 0.95


def test_a_policy_acts_from_the_first_day_and_leaves_the_forecast_alone(here):
    (here / "shield.toml").write_text(
        "[mixing]\nstaff_to_staff_per_contact = 0\npatient_to_staff_per_visit = 0"
    )
    rows, policies = ours(), ["shield.toml", "shield.toml@2023-11-01..2024-06-01"]
    results = forecast(rows, policies=policies, replicates=12)
    staff = results.table("effects").query("outcome == 'staff_infections'")
    assert staff["percent"].tolist() == pytest.approx([100, 100])
    assert "begins on 2023-12-18" in said(results)
    assert "With 12 run(s)" in said(results)
    pd.testing.assert_frame_equal(results.table("forecast"), forecast(rows, replicates=12).table("forecast"))


def test_several_viruses_share_a_file_and_one_that_is_absent_is_left_out(here):
    rows = ours()[["date", "flu_beds"]].assign(rsv_beds=ours(rate=1)["flu_beds"])
    rows.to_csv("ours.csv", index=False)
    options = ["--observed", "ours.csv", "--beds", BEDS, "-n", 1, "--weeks", 1, "--json", "--no-report"]
    document = json.loads(cli("forecast", "winter", *options).stdout)
    beds = {row["target"]: row["median"] for row in document["findings"] if row["target"].endswith("_beds")}
    assert beds.keys() == {"flu_beds", "rsv_beds"}
    assert beds["flu_beds"] > 2 * beds["rsv_beds"]
    assert "nor beds for norovirus" in str(document)
    assert "stale: they end on 2024-01-14" in str(document)


@pytest.mark.parametrize(
    ("column", "last", "words"),
    [
        ("flu_beds", [20], "last day of flu_beds looks incomplete"),
        ("flu_beds", [25, 20], "last 2 days of flu_beds look incomplete"),
        ("flu_beds", [0], "not reported"),
        ("flu_admissions", [1], "last day of flu_admissions looks incomplete"),
        ("flu_admissions", [0] * 5, "last 5 days of flu_admissions look incomplete"),
    ],
)
def test_last_days_that_look_incomplete_are_left_out(here, column, last, words):
    rows = ours(rate=12)[["date", column]]
    rows.loc[LAST_ROW - len(last) + 1 : LAST_ROW, column] = last
    results = forecast(rows, **{"observed" if column == "flu_beds" else "admissions": "ours.csv"})
    assert words in said(results)
    assert medians(results, column)[0] > 0.6 * 12 * 6


def test_a_quiet_weekend_is_used_and_a_sudden_leap_is_named(here):
    rows = ours().assign(flu_admissions=np.resize([20, 20, 20, 20, 20, 3, 3], 84))
    rows.loc[LAST_ROW, "flu_beds"] = 100
    warnings = said(forecast(rows))
    assert "incomplete" not in warnings
    assert "flu_beds leaps to 100 on 2023-12-17" in warnings


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"from_date": "2023-10-29"}, "too little of flu_admissions"),
        ({"from_date": "2023-01-01"}, "begins after"),
        ({"from_date": "2024-03-01"}, "stale: they end on 2024-01-14"),
        ({"from_date": "2024-01-07", "given_admissions": True}, "needs 28 days of admissions"),
        ({"observed": "ours.csv", "given_admissions": True}, "give --admissions too"),
        ({"observed": "ours.csv", "scenario": "rsv"}, "'flu_beds' needs a scenario with that virus"),
        ({"observed": ()}, "or both"),
        ({"scenario": "bristol"}, "community model"),
        ({"beds": None}, "--beds"),
        ({"beds": 20}, "all the hospital's beds"),
        ({"weeks": 9}, "--weeks"),
        ({"threshold": BEDS}, "--threshold"),
        ({"policies": "single-rooms"}, "dates its policies from 2023-12-18"),
    ],
)
def test_a_forecast_that_cannot_be_made_says_why_and_leaves_no_folder(here, options, words):
    with pytest.raises(hospsim.InputError, match=words):
        forecast(ours().drop(columns="hospital_onset"), out="out", **options)
    assert os.listdir() == ["ours.csv"]


def weekly(column, last):
    return pd.DataFrame(
        {"week_ending": pd.date_range(end=FROM, periods=4, freq="7D"), column: [30] * 3 + [last]}
    )


@pytest.mark.parametrize(
    ("column", "last", "words"),
    [
        ("flu_admissions", 6, "last week of flu_admissions may be incomplete: 6 on 2023-12-17, after 30"),
        ("flu_beds", 0, "last week of flu_beds may be incomplete"),
        ("flu_admissions", 90, "flu_admissions leaps to 90"),
    ],
)
def test_a_last_weekly_row_that_looks_wrong_is_named(here, no_runs, column, last, words):
    file = {"observed" if column == "flu_beds" else "admissions": "ours.csv"}
    assert words in said(forecast(weekly(column, last), **file))


def test_weekly_admissions_must_fit_the_hospital(here):
    with pytest.raises(hospsim.InputError, match="1,000 a day in the week to 2023-12-17"):
        forecast(weekly("flu_admissions", 7000), admissions="ours.csv")


def test_days_without_a_return_are_named_where_they_count_as_zeros(here, no_runs):
    rows = ours(rate=8).assign(staff_absent=[40] * 52 + [0] * 32)
    warnings = said(forecast(rows.drop(index=range(40, 47))))
    assert "flu_admissions is zero from 2023-12-02 to 2023-12-08" in warnings
    assert "staff_absent is zero from 2023-12-14 to 2023-12-17" in warnings
    assert "hospital_onset is zero" not in warnings


def test_figures_beyond_the_hospitals_size_are_refused_or_named(here, no_runs):
    with pytest.raises(hospsim.InputError, match="closed_beds is 500"):
        forecast(ours().assign(closed_beds=500))
    rows = ours()
    rows.loc[LAST_ROW + 1 :, "flu_admissions"] = 60
    assert "often reaches all 120 beds" in said(forecast(rows, given_admissions=True))
    rows.loc[LAST_ROW + 1, "flu_admissions"] = 600
    with pytest.raises(hospsim.InputError, match="flu_admissions is 600 on 2023-12-18"):
        forecast(rows, given_admissions=True)


def test_one_file_may_have_admissions_for_one_virus_and_only_beds_for_another(here, no_runs):
    rows = ours().assign(rsv_beds=ours(rate=1)["flu_beds"])
    basis = forecast(rows, "winter").findings.groupby("target")["basis"].first()
    assert basis[["flu_admissions", "rsv_admissions", "rsv_beds"]].tolist() == [
        "observed",
        "model",
        "observed",
    ]
    with pytest.raises(hospsim.InputError, match="has no admissions for 'flu'"):
        forecast(rows.drop(columns="flu_admissions"), "winter")


def test_it_says_how_to_give_a_series_that_it_does_not_use_or_lacks(here, no_runs):
    warnings = said(forecast(ours(), observed="ours.csv"))
    assert "'flu_admissions', which is not used. Give the file to --admissions" in warnings
    assert "unknown stream" not in warnings
    with pytest.raises(hospsim.InputError, match="the beds that cases fill as 'flu_beds'"):
        forecast(ours()[["date", "hospital_onset"]], observed="ours.csv")


def test_published_admissions_are_said_to_include_hospital_onset(here, no_runs):
    rows = ours()[["date"]].assign(areaName="London", newAdmissions=ours()["flu_admissions"])
    assert "include hospital-acquired cases" in said(forecast(rows, "england", admissions="ours.csv"))


def test_numbers_may_be_numpys(here, no_runs):
    numbers = {"beds": np.int64(BEDS), "threshold": np.int64(40), "weeks": np.int64(2)}
    assert forecast(ours(), **numbers).table("threshold")["threshold"].tolist() == [40, 40]
