"""Every later version must open the files in format2/. Never write them anew: add a migration."""

import html
import shutil
from pathlib import Path

import pandas as pd
import pytest

import hospsim
from hospsim.scenario.scenario import history_days

pytestmark = pytest.mark.filterwarnings("ignore::hospsim.InputWarning")
STORED = Path(__file__).parents[1] / "format2"


@pytest.mark.parametrize("name", ["compare", "compare/across/masking", "sweep"])
def test_a_stored_folder_opens_whole_with_its_warnings_and_runs_again(here, name):
    results = hospsim.open_results(shutil.copytree(STORED / name, "stored"))
    for path in results.path.glob("*.parquet"):
        stored = pd.read_parquet(path).drop(columns="date", errors="ignore")
        pd.testing.assert_frame_equal(results.table(path.stem)[stored.columns], stored)
    page = html.unescape(results.report().read_text(encoding="utf-8"))
    assert results.cautions
    assert all(text in page for text in results.cautions)
    again = hospsim.run("stored/manifest.json")
    assert set(results.summary) <= set(again.summary)
    assert again.summary["scenario"].equals(results.summary["scenario"])


def test_a_stored_comparison_has_its_other_presets():
    assert set(hospsim.open_results(STORED / "compare").across["preset"]) == {"scenario.toml", "masking"}


def test_a_stored_scenario_keeps_its_meaning():
    scenario, stored = hospsim.load(STORED / "scenario.toml"), hospsim.load(STORED / "compare/manifest.json")
    assert (scenario.settings.bed_count, scenario.settings.staff_count, history_days(scenario)) == (
        18,
        143,
        10,
    )
    assert scenario.settings == stored.settings.model_copy(
        update={"admissions": scenario.settings.admissions}
    )
    assert stored.origin.inherited == scenario.origin.inherited
