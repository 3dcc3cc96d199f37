import json
import subprocess
import sys

import pandas as pd
import pyarrow as pa
import pytest
from small import SMALL, assert_same_tables, cli, flags, small

import hospsim
from hospsim.models.catchment_order import catchment_of
from hospsim.models.registry import build_model
from hospsim.regions.england import regions


@pytest.mark.parametrize("preset", SMALL)
def test_workers_do_not_change_the_tables(preset, tmp_path):
    for workers in (1, 2):
        hospsim.run(small(preset), replicates=9, workers=workers, out=tmp_path / str(workers))
    assert_same_tables(tmp_path / "1", tmp_path / "2")


@pytest.mark.parametrize("preset", SMALL)
def test_a_replicate_depends_on_neither_their_number_nor_events(preset):
    many = 1000 if preset == "england" else 30
    few, more = (
        hospsim.run(small(preset), replicates=10, events=True),
        hospsim.run(small(preset), replicates=many),
    )
    assert few.summary["staff_infections"].sum() > 0
    pd.testing.assert_frame_equal(few.summary, more.summary.head(10), check_exact=True)
    pd.testing.assert_frame_equal(few.daily, more.daily.head(len(few.daily)), check_exact=True)


def test_a_winter_replicate_is_the_same_alone_in_a_batch_or_with_events():
    scenario = hospsim.load("winter", {"days": 25, "wards.count": 4, "start_date": "2023-12-10"})
    model = build_model(scenario.with_policy("masks-triggered+prophylaxis+rapid-tests"))
    together = model.simulate(1, range(6), False)["daily"]
    for events in (False, True):
        alone = [model.simulate(1, range(each, each + 1), events)["daily"] for each in range(6)]
        assert pa.concat_tables(alone).equals(together)


def test_second_doses_with_no_effect_leave_the_tables_alone():
    scenario = small(**{"vaccination.start_date": "2020-01-01", "vaccination.second_dose_days": 10})
    logged, plain = (hospsim.run(scenario, replicates=4, events=events) for events in (True, False))
    assert (logged.events["detail"] == "second_dose").any()
    pd.testing.assert_frame_equal(logged.daily, plain.daily, check_exact=True)


def test_seeds_differ():
    one, other = (hospsim.run(small(), replicates=3, seed=seed).summary for seed in (1, 2))
    assert not one.equals(other)


def test_regions_are_sampled_in_proportion_to_beds():
    beds = tuple(region.beds for region in regions())
    order = pd.Series([catchment_of(beds, replicate) for replicate in range(1000)])
    assert sorted(order[:7]) == list(range(7))
    assert order.value_counts().sort_index().tolist() == pytest.approx(
        [1000 * b / sum(beds) for b in beds], abs=1
    )


def test_the_wards_table_holds_the_first_replicates_infections():
    results = hospsim.run(small(), replicates=103)
    by_replicate = results.table("wards").groupby("replicate")["patient_infections"].sum()
    assert by_replicate.tolist() == results.summary["patient_infections"][:100].tolist()


def test_run_prints_a_table_and_never_overwrites(here):
    first, second = (cli("run", "-n", 7, *flags()) for _ in range(2))
    folders = list((here / "results").iterdir())
    assert len(folders) == 2
    for words in ("Patients infected in hospital", "by a colleague", "Peak COVID beds", "95% interval"):
        assert words in first.stdout
    assert any(folder.name in second.stdout for folder in folders)
    assert "7 of 7" in first.stderr
    assert_same_tables(*folders)


def test_json_gives_the_numbers_of_the_summary(here):
    printed = json.loads(cli("run", "-n", 9, "--region", "london", "--json", "--out", "a", *flags()).stdout)
    summary = pd.read_parquet("a/summary.parquet")
    row = next(row for row in printed["findings"] if row["outcome"] == "staff_infections")
    assert row["median"] == summary["staff_infections"].median()
    assert row["high"] == pytest.approx(summary["staff_infections"].quantile(0.975))
    assert set(summary["region"]) == {"London"}


def test_a_manifest_repeats_its_experiment_without_the_input_file(here):
    days = pd.date_range("2020-03-01", periods=70)
    pd.DataFrame({"date": days, "admissions": 3}).to_csv("ours.csv", index=False)
    policy = "screen-3d+screening.start_date=2020-03-10+masks-universal@2020-04-01.."
    cli(
        "compare",
        "--admissions",
        "ours.csv",
        "--beds",
        240,
        "--with",
        policy,
        "-n",
        4,
        "--out",
        "a",
        *flags(),
    )
    (here / "ours.csv").unlink()
    cli("run", "a/manifest.json", "--out", "b")
    assert_same_tables(here / "a", here / "b")
    assert pd.read_parquet("b/summary.parquet")["covid_admissions"].between(104, 106).all()


def test_an_overrun_hospital_is_reported(here):
    assert "found no bed" in cli("run", "-n", 2, "--set", "admissions.scale=30", *flags()).stdout


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--set", "staff.cuont=5"], ["staff.cuont", "staff.count"]),
        (["--set", "bP2P=0.1"], ["mixing.bay_rate_per_4h"]),
        (["--set", "pcr.sensitivity=1.2"], ["pcr.sensitivity", "1.2", "at most 1"]),
        (["--set", "ppe.wards=al"], ["'al'", "'all'"]),
        (["--set", "days=0"], ["days", "at least 1"]),
        (["--set", "patients.age_cap_years=500"], ["at most 120"]),
        (["--set", "days"], ["KEY=VALUE"]),
        (["--set", "wards.count=9000"], ["limit"]),
        (["--region", "Lundon"], ["Lundon", "London"]),
        (["--admissions", "nowhere.csv"], ["nowhere.csv"]),
        (["--admissions", "."], ["folder"]),
        (["englnd"], ["englnd", "england"]),
        (["absent.toml"], ["absent.toml"]),
        (["absent/manifest.json"], ["manifest.json"]),
        (["--with", "screen-3"], ["screen-3d"]),
        (["-n", "0"], ["replicates"]),
        (["-n", "1000000000"], ["limit"]),
        (["--seed", "-1"], ["seed"]),
        (["--workers", "0"], ["workers"]),
    ],
)
def test_bad_input_gets_one_message_before_any_work(here, arguments, words):
    result = cli("run", *arguments, code=2)
    assert len(result.stderr.strip().splitlines()) == 1
    assert all(word in result.stderr for word in words), result.stderr
    assert not list(here.iterdir())


@pytest.mark.parametrize("preset", json.loads(cli("list", "--json").stdout)["presets"])
def test_init_writes_a_file_that_is_the_preset(here, preset):
    cli("init", preset, "ours.toml")
    written, shipped = hospsim.load("ours.toml"), hospsim.load(preset)
    assert (written.settings, written.ensemble) == (shipped.settings, shipped.ensemble)
    assert "exists" in cli("init", preset, "ours.toml", code=2).stderr


def test_help_imports_nothing_heavy():
    script = "import sys, hospsim.cli; print(*{'numpy', 'numba', 'pandas', 'pydantic'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == ""


def test_the_models_own_files_run(shared, here):
    inputs = shared / "inputs"
    result = cli("run", inputs / "parameters.xml", "--admissions", inputs / "East Of England.csv", "-n", 1)
    assert result.stderr.count("does not use") == 1
    assert "East of England" in " ".join(result.stdout.split())
