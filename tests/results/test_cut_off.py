"""A peak on the run's last day is pointed out, in every model and kind of result."""

import html
import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from small import cli, small

import hospsim
from hospsim.models.peaks import last_day_columns
from hospsim.results.cut_off import as_percent, last_day_shares

SPRING = {"days": 55}  # to 24 March 2020, when beds are filling


def said(results):
    return " ".join(text for text in results.cautions if "last day" in text)


def test_only_a_series_that_moves_and_ends_at_its_peak_is_cut_off():
    beds = np.array([[0, 0, 0, 0], [4, 4, 4, 4], [1, 2, 3, 4], [1, 5, 2, 4], [1, 2, 4, 4], [4, 3, 2, 1]])
    summary = {"peak_covid_beds": beds.max(axis=1), "reopening_peak_beds": beds[:, 2:].max(axis=1)}
    found = last_day_columns(summary | {"reopening_peak_share": np.ones(6)}, {"covid_beds": beds})
    assert {name: flags.tolist() for name, flags in found.items()} == {
        "peak_covid_beds_on_last_day": [0, 0, 1, 0, 1, 0],
        "reopening_peak_beds_on_last_day": [0, 0, 1, 1, 1, 0],
    }


def test_a_share_is_never_rounded_to_none_or_all():
    assert list(map(as_percent, (0.001, 0.25, 0.999, 1))) == ["<1%", "25%", ">99%", "100%"]


def test_a_comparison_gives_each_scenarios_share_wherever_it_is_shown(here):
    command = ("compare", "bristol", "--with", "uptake-75", "--across", "bristol-published", "-n", 10)
    own, other = json.loads(cli(*command, "--out", "a", "--json").stdout)["cautions"]
    results = hospsim.open_results("a")
    autumn = results.daily.query("date >= '2021-06-21'").set_index("day")
    late = autumn.groupby(["scenario", "replicate"])["covid_beds"].idxmax().eq(701).groupby("scenario").mean()
    assert 0 < late.min() < 1
    words = f"{late['baseline']:.0%} of replicates under baseline, {late['uptake-75']:.0%} under uptake-75"
    assert f"reopening_peak_beds in {words}" in own
    assert "january" not in own
    assert "last day in bristol-published" in other
    assert own in " ".join(str(results).split())
    assert own in html.unescape(Path("a/report.html").read_text(encoding="utf-8"))


def test_a_sweep_needs_no_daily_table():
    vary = {"disease.initial_cases": [0, 5]}
    results = hospsim.sweep(hospsim.load("bristol", SPRING), vary, daily=False, replicates=2)
    assert "peak_covid_beds in 50% of replicates;" in said(results)
    assert "All points are counted together" in said(results)


@pytest.mark.parametrize("changes", [{"days": 200}, {"disease.initial_cases": 0}])
def test_nothing_is_said_of_a_wave_that_has_passed_or_never_came(changes):
    assert said(hospsim.run(hospsim.load("bristol", changes), replicates=3)) == ""


def test_the_other_models_say_so_too():
    hospital = small(days=32, region="London")
    community = hospsim.load("two-variant", {"region": "London"})
    community = community.changed({"days": community.settings.day_of(pd.Timestamp("2020-03-25").date())})
    for scenario in (hospital, community):
        results = hospsim.run(scenario, replicates=4)
        beds = results.daily["covid_beds"].to_numpy().reshape(4, -1)
        share = np.mean(beds[:, -1] == beds.max(axis=1))
        assert f"peak_covid_beds in {share:.0%} of replicates" in said(results)


def test_an_older_folder_is_judged_by_its_daily_table(here):
    results = hospsim.compare("bristol", "uptake-75", replicates=10, out="a")
    shares, summary = last_day_shares(results), results.summary
    summary.drop(columns=summary.filter(like="_on_last_day").columns).to_parquet("a/summary.parquet")
    results.daily.to_parquet("a/daily.parquet", row_group_size=1000)
    assert shares.any(axis=None)
    pd.testing.assert_frame_equal(last_day_shares(hospsim.open_results("a")), shares)
    Path("a/daily.parquet").unlink()
    assert said(hospsim.open_results("a")) == ""
