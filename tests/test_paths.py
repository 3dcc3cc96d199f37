"""Every path that a user gives: odd names, and ~ for the home folder."""

import sys
from pathlib import Path

import pandas as pd
import pytest
from small import SMALL, cli, flags, small

import hospsim
from hospsim.paths import user_path
from hospsim.results.writer import Writer

pytestmark = pytest.mark.filterwarnings("ignore::hospsim.InputWarning")
NAMES = ["a%20b #1", "[x]", "replicate=7", "Zürich 病院", "_a", ".a", "~nobody-here"]
NAMES += ["run-12:30", "file:a", "s3:/a", "what?*"] * (sys.platform != "win32")
NOT_UTF_8 = ["caf\udce9"] * (sys.platform == "linux")
CRITERIA = 'sets_wanted = 2\n[[criteria]]\nname = "any"\ncolumn = "staff_infections"\nlow = 0\nhigh = 9999\n'


@pytest.fixture
def home(here, monkeypatch):
    """With some tables in it. The working folder is another, and must stay empty."""
    folder = here / "home"
    for each in (folder, here / "work"):
        each.mkdir()
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(folder))
    monkeypatch.chdir(here / "work")
    days = pd.date_range("2020-03-01", periods=70)
    pd.DataFrame({"date": days, "admissions": 3}).to_csv(folder / "a.csv", index=False)
    (folder / "wards.csv").write_text("name,bays,beds_per_bay\nAsh,3,4\nElm,2,4\n")
    (folder / "p.toml").write_text("[pcr]\nsensitivity = 0.25\n")
    yield folder
    assert not list((here / "work").iterdir())


@pytest.mark.parametrize("name", NAMES + NOT_UTF_8)
def test_a_folder_of_any_name_is_written_resumed_and_read(here, monkeypatch, name):
    def stop(_):
        raise KeyboardInterrupt

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(Writer, "finish", stop)
        hospsim.run(small(), replicates=2, out=name)
    unfinished = hospsim.open_results(name).daily
    assert len(unfinished) == 2 * 70
    results = hospsim.run(small(), replicates=2, out=name)
    assert results.complete
    pd.testing.assert_frame_equal(results.daily, unfinished)
    assert here / name / "csv/summary.csv" in [path.absolute() for path in results.export("csv")]


def test_a_community_result_of_any_name_supplies_the_wave(here):
    folder = hospsim.run("bristol", replicates=2, out="plain").path
    changes = SMALL["england"] | {"admissions.file": "plain"}
    expected = hospsim.load("england", changes).catchments
    for name in NAMES:
        Path(name).parent.mkdir(exist_ok=True)
        folder = folder.rename(name)
        assert hospsim.load("england", changes | {"admissions.file": name}).catchments == expected


def test_the_commands_find_the_home_folder(home):
    cli("init", "~/ours.toml")
    assert "210" in cli("inspect", "~/a.csv").stdout
    inputs = ["--set", "admissions.file=~/a.csv", "--beds", 240, "--with", "masks-universal+~/p.toml"]
    cli("run", "~/ours.toml", *inputs, *flags(), "-n", 1, "--out=~/run-12", "--no-report")
    cli("run", "~/run-12/manifest.json", "--out=~/again", "--no-report")
    cli("report", "~/again", "--out=~/pages/r.html", "--export", "csv")
    assert {path.name for path in (home / "pages").iterdir()} == {"r.html", "csv"}


def test_the_functions_find_the_home_folder(home):
    (home / "design.csv").write_text("pcr.sensitivity\n0.5\n1\n")
    results = hospsim.sweep(small(), design="~/design.csv", replicates=1, out=Path("~/sweep"))
    assert results.path == hospsim.open_results("~/sweep/manifest.json").path == home / "sweep"
    assert home / "tables/summary.csv" in results.export("csv", "~/tables")
    assert hospsim.load("~/sweep/manifest.json").settings == small().settings
    assert hospsim.load("masking", {"wards": "~/wards.csv"}).settings.bed_count == 20
    assert small().with_policy("~/p.toml@2020-04-01..").policies[0].changes == {"pcr": {"sensitivity": 0.25}}
    hospsim.run("bristol", replicates=1, out="~/city")
    start = hospsim.load("england", {"admissions.file": "~/city"}).settings.start_date
    assert start == hospsim.load("bristol").settings.start_date


def test_a_calibration_finds_the_home_folder(home):
    (home / "criteria.toml").write_text(CRITERIA)
    scenario = small(**{"admissions.file": "~/a.csv", "admissions.file_beds": 240})
    sizes = {"vary": {"pcr.sensitivity": "0.5..1"}, "samples": 20, "iterations": 1, "replicates": 1}
    hospsim.calibrate(scenario, criteria="~/criteria.toml", out="~/fit", **sizes)
    assert hospsim.load("~/fit/scenario.toml").settings.admissions.file == str(home / "a.csv")
    with pytest.raises(hospsim.InputError) as refusal:
        hospsim.calibrate(scenario, observed="~/absent.csv")
    assert str(home / "absent.csv") in str(refusal.value)


def test_a_scenario_file_finds_the_home_folder(home, here):
    text = 'days = 70\nwards = "~/wards.csv"\n[admissions]\nfile = "~/a.csv"\nfile_beds = 240\n'
    (here / "ours.toml").write_text(text)
    settings = hospsim.load(here / "ours.toml").settings
    assert (settings.bed_count, settings.admissions.file) == (20, str(home / "a.csv"))


def test_a_folder_named_with_a_tilde_can_still_be_meant(home):
    assert user_path(user_path("./~/a")) == Path.cwd() / "~" / "a"


def test_an_impossible_name_is_refused():
    with pytest.raises(hospsim.InputError, match="cannot be the name"):
        hospsim.run(small(), out="a\0b")
