"""Fitting any hospital to its own series, with no free parameters named."""

import numpy as np
import pandas as pd
import pytest
from small import cli, flags, present_day

import hospsim
from hospsim.errors import collecting
from hospsim.inference.hospital import series_fit
from hospsim.inference.hospital.series_prior import prior_of
from hospsim.inference.request import Request

FLU = {"wards.count": 3, "staff.count": 200, "warmup_days": 0, "history_days": 0}
BRIEFLY = {"samples": 60, "iterations": 2, "replicates": 1, "progress": False}


@pytest.mark.parametrize(
    "preset",
    [
        *("england", "england-published", "masking", "utrecht", "utrecht-described"),
        *("flu", "rsv", "covid", "norovirus", "winter"),
    ],
)
def test_every_hospital_has_usual_parameters_that_start_from_its_own(preset):
    scenario = hospsim.load(preset)
    prior = prior_of(scenario, {"hospital_onset", "staff_absent"}, {})
    middle = prior.sets(np.full((3, prior.dimensions), 0.5))
    assert prior.dimensions >= 1
    drawn = pd.DataFrame(scenario.ensemble.columns)[:3] if scenario.ensemble else pd.DataFrame(index=range(3))
    pd.testing.assert_frame_equal(middle[drawn.columns], drawn, check_column_type=False)
    higher = prior.sets(np.full((3, prior.dimensions), 0.6))
    assert (higher[prior.free] > middle[prior.free]).any().all()


def test_a_stream_frees_only_the_parameters_of_its_own_virus():
    assert prior_of(hospsim.load("winter"), {"rsv_beds"}, {}).free == [
        *("rsv.admissions.scale", "rsv.stays.covid_days.mean")
    ]


def test_a_fit_finds_a_larger_wave_from_weekly_rows_with_a_gap_and_says_what_moved(here):
    daily = hospsim.run(present_day(**FLU, **{"admissions.scale": 5}), replicates=1, progress=False).daily
    daily[["date", "flu_beds"]][::7].drop(index=21).to_csv("beds.csv", index=False)
    with pytest.warns(hospsim.InputWarning, match="a row a week"):
        results = hospsim.calibrate(present_day(**FLU), "beds.csv", **BRIEFLY)
    found = results.findings.set_index("key").loc["admissions.scale"]
    assert found["moved"]
    assert 2 < found["median"] < 10
    assert "The data moved admissions.scale" in " ".join(str(results).split())
    assert not [text for text in results.cautions if "cannot follow" in text]
    assert len(results.table("fit")) == 8


def test_a_series_that_the_model_cannot_follow_is_named(here):
    days = pd.date_range("2023-12-01", periods=28)
    pd.DataFrame({"date": days, "beds_closed": [0] * 14 + [80] * 14}).to_csv("closed.csv", index=False)
    options = ["--samples", 50, "--iterations", 1, "-n", 1, "--no-report"]
    printed = cli("calibrate", "flu", "--observed", "closed.csv", *options, *flags(FLU)).stderr
    assert "cannot follow closed_beds" in printed


@pytest.mark.parametrize(("peak", "season"), [("2018-12-28", "hard"), ("2019-02-05", "usual")])
@pytest.mark.filterwarnings("ignore::hospsim.InputWarning")
def test_the_run_moves_to_the_winter_and_the_season_of_the_beds(here, peak, season):
    days = pd.date_range("2018-11-15", "2019-03-31")
    beds = 60 * np.exp(-(((days - pd.Timestamp(peak)).days / 25) ** 2))
    pd.DataFrame({"date": days, "flu_beds": np.round(beds)}).to_csv("beds.csv", index=False)
    request = Request(hospsim.load("flu"), 1, observed=(here / "beds.csv",), beds=100_000)
    settings = series_fit.plan(request).__self__.scenario.settings
    assert (str(settings.start_date), settings.season) == ("2018-10-01", season)
    assert 2000 < settings.bed_count < 3000


def test_absence_of_any_cause_is_not_silently_taken_for_the_viruss(here):
    days = pd.date_range("2020-04-01", periods=28)
    pd.DataFrame({"date": days, "staff_absent": 800, "staff_absent_covid": 300}).to_csv(
        "ours.csv", index=False
    )
    with collecting(quiet=True) as warnings:
        series_fit.plan(Request(hospsim.load("utrecht"), 1, observed=(here / "ours.csv",)))
    assert "'staff_absent_covid' is not used" in " ".join(warnings)


@pytest.mark.filterwarnings("ignore::hospsim.InputWarning")
def test_a_fit_refuses_more_cases_than_beds(here):
    pd.DataFrame({"date": pd.date_range("2023-12-01", periods=28), "flu_beds": 80}).to_csv(
        "beds.csv", index=False
    )
    with pytest.raises(hospsim.InputError, match="flu_beds averages 80 in its highest week"):
        hospsim.calibrate("flu", "beds.csv", beds=30, **BRIEFLY)


def test_a_column_that_gives_the_wave_is_no_unknown_stream(here):
    days = pd.date_range("2023-12-01", periods=28)
    pd.DataFrame({"date": days, "flu_admissions": 2, "flu_beds": 12}).to_csv("ours.csv", index=False)
    with collecting(quiet=True) as warnings:
        scenario = hospsim.load("flu", {"admissions.file": "ours.csv", "admissions.file_beds": 850})
        series_fit.plan(Request(scenario, 1, observed=(here / "ours.csv",)))
    assert "unknown stream" not in " ".join(warnings)
