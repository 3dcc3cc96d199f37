"""The readers and the shipped curves against the real data."""

import re
import tomllib
from datetime import date
from pathlib import Path

import numpy as np
import pytest

from hospsim.inputs.admissions import read_admissions
from hospsim.regions.england import find_region
from hospsim.regions.files import read_shipped
from hospsim.regions.refit import admissions as fit_regions
from hospsim.regions.refit import seasons as fit_seasons
from hospsim.regions.refit import utrecht as fit_utrecht
from hospsim.waves.curves import regional_wave

SHARED = Path(__file__).resolve().parents[3] / "shared"
DASHBOARD = SHARED / "data/england/dashboard_nhsRegion_newAdmissions_2022-12-15.csv"
UTRECHT = SHARED / "data/utrecht"

pytestmark = pytest.mark.skipif(not SHARED.is_dir(), reason="the real data in ../shared are absent")


def assert_same_as_shipped(path, file_name):
    refitted, shipped = tomllib.loads(path.read_text()), read_shipped(file_name)
    assert refitted.keys() == shipped.keys()
    for name, curve in shipped.items():
        assert len(curve["coefficients"]) <= 50
        assert refitted[name]["coefficients"] == pytest.approx(curve["coefficients"], abs=2e-4)


def test_each_regions_curve_matches_its_total_and_both_peaks():
    published = read_admissions(DASHBOARD)
    assert sum(series.values[:407].sum() for series in published) == 397_795
    for series in published:
        region, observed = find_region(series.area), series.values[:407] * 0.846
        fitted = regional_wave(region).on_run(date(2020, 3, 19), 407) * region.beds
        assert fitted.sum() == pytest.approx(observed.sum(), rel=0.03)
        for wave in (slice(0, 166), slice(166, 407)):
            weekly_mean = np.convolve(observed[wave], np.ones(7) / 7, mode="valid")
            assert fitted[wave].max() == pytest.approx(weekly_mean.max(), rel=0.1)


def test_refitting_gives_the_shipped_regional_curves(tmp_path, capsys):
    fit_regions.main([str(DASHBOARD), "--out", str(tmp_path / "curves.toml")])
    assert "North West" in capsys.readouterr().out
    assert_same_as_shipped(tmp_path / "curves.toml", "england-admissions.toml")


def test_the_english_models_example_is_read():
    (series,) = read_admissions(SHARED / "inputs/East Of England.csv")
    assert (series.area, series.per_bed, series.values[20]) == ("East Of England", True, 0.012061)


@pytest.mark.parametrize(("name", "total", "severe"), [("model_input", 158, 78), ("all", 177, 84)])
def test_the_utrecht_line_lists_are_read(name, total, severe):
    (series,) = read_admissions(UTRECHT / f"covid_admissions_{name}.csv")
    assert (series.first_date, series.values.sum()) == (date(2020, 2, 27), total)
    assert sum(case.severe for case in series.cases) == severe


def test_refitting_gives_the_shipped_utrecht_curves(tmp_path):
    files = [UTRECHT / "covid_admissions_model_input.csv", UTRECHT / "community_prevalence.csv"]
    fit_utrecht.main([*map(str, files), "--out", str(tmp_path / "curves.toml")])
    assert_same_as_shipped(tmp_path / "curves.toml", "utrecht.toml")


def test_refitting_gives_the_shipped_winters_with_their_totals_and_peaks(tmp_path, capsys):
    fit_seasons.main([str(SHARED / "data/winter"), "--out", str(tmp_path / "curves.toml")])
    assert_same_as_shipped(tmp_path / "curves.toml", "seasons.toml")
    errors = np.array(re.findall(r"total (\S+)%, in peak (\S+)%", capsys.readouterr().out), dtype=float)
    assert errors.shape == (6, 2)
    assert np.abs(errors[:, 0]).max() < 0.1
    assert (np.abs(errors[:, 1]) < [10, 10, 25, 25, 10, 10]).all()  # RSV's highest weeks are partly noise
