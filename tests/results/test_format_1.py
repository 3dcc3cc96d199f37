"""Every later version must open the files in format1/. Never write them anew: add a migration."""

import shutil
from pathlib import Path

import pandas as pd
import pytest
from small import cli

import hospsim

STORED = Path(__file__).parents[1] / "format1"
FOLDERS = ["compare", "sweep", "bristol", "two-variant"]


@pytest.mark.parametrize("name", FOLDERS)
def test_a_stored_folder_opens_whole(name):
    results = hospsim.open_results(STORED / name)
    assert results.complete
    tables = sorted((STORED / name).glob("*.parquet"))
    assert tables
    for path in tables:
        stored, opened = pd.read_parquet(path), results.table(path.stem)
        dates = dict.fromkeys({"date"} & set(stored), opened.get("date", stored).dtypes)
        pd.testing.assert_frame_equal(opened[stored.columns], stored.astype(dates))
    assert "seed 1" in str(results)


@pytest.mark.parametrize("name", FOLDERS)
def test_a_stored_folder_gives_its_report_and_runs_again(here, name):
    shutil.copytree(STORED / name, "stored")
    cli("report", "stored")
    assert f"--out {name}" in Path("stored/report.html").read_text(encoding="utf-8")
    before, again = hospsim.open_results("stored").summary, hospsim.run("stored/manifest.json").summary
    assert set(before) <= set(again)
    assert again[["scenario", "replicate", "region"]].equals(before[["scenario", "replicate", "region"]])


@pytest.mark.filterwarnings("ignore::hospsim.InputWarning")
def test_a_stored_scenario_and_policy_keep_their_meaning():
    scenario = hospsim.load(STORED / "scenario.toml")
    assert (scenario.settings.bed_count, scenario.settings.staff_count) == (18, 16)
    assert scenario.settings == hospsim.load(STORED / "compare/manifest.json").settings.model_copy(
        update={"admissions": scenario.settings.admissions}
    )
    summary = hospsim.compare(scenario, STORED / "policy.toml", replicates=2).summary
    assert (summary["covid_admissions"] + summary["covid_turned_away"] == 5).all()


@pytest.mark.parametrize("header", ["", 'preset = "england"\n', 'preset = "england"\nensemble = "england"\n'])
def test_england_in_format_1_is_the_published_preset(here, header):
    Path("old.toml").write_text(f"format = 1\n{header}")
    old, published = hospsim.load("old.toml"), hospsim.load("england-published")
    assert (old.settings, old.ensemble) == (published.settings, published.ensemble)
