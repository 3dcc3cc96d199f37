"""Policies as dictionaries, and NumPy's numbers and pathlib's paths in place of Python's own."""

import inspect
import re
from datetime import date
from pathlib import Path, PurePath

import numpy as np
import pandas as pd
import pytest
from small import assert_same_tables, of, present_day, small

import hospsim
from hospsim.experiments import plans
from hospsim.scenario.sources.named_policies import listed_policies

pytestmark = pytest.mark.filterwarnings("ignore::hospsim.InputWarning")
QUICK = {"replicates": 2, "progress": False}
KEY = "beds.single_room_share"
ROOMS = {"More rooms": {KEY: 0.5}}


@pytest.fixture(scope="module")
def flu():
    return present_day(**{"wards.count": 3, "staff.count": 200, "days": 30})


def test_a_dictionary_is_the_policy_that_its_file_would_be(here, flu):
    Path("late.toml").write_text("start_date = 2023-12-10\n[testing]\nresult_delay_hours = 1\n")
    late = {"start_date": np.datetime64("2023-12-10", "ns"), "testing": {"result_delay_hours": np.int8(1)}}
    given = [Path("late.toml"), f"ffp3+{KEY}=0.5", {"Late": late, "Both": ["ffp3", {KEY: np.float64(0.5)}]}]
    summary = hospsim.compare(flu, given, out="first", **QUICK).summary
    assert list(summary["scenario"].unique()) == ["baseline", "late.toml", given[1], "Late", "Both"]
    assert of(summary, "Late").equals(of(summary, "late.toml"))
    assert of(summary, "Both").equals(of(summary, given[1]))
    assert not of(summary, "Both").equals(of(summary, "baseline"))
    assert not of(summary, "Late").equals(of(summary, "baseline"))
    hospsim.run(Path("first/manifest.json"), out="again", progress=False)
    assert_same_tables(here / "first", here / "again")


def test_every_experiment_takes_dictionaries(flu):
    given, wanted = ["ffp3", ROOMS], {"ffp3", "More rooms"}
    assert set(hospsim.run(flu, given, **QUICK).summary["scenario"]) == wanted
    swept = hospsim.sweep(flu, {f"policy.{KEY}": np.array([0.5, 1])}, policies=ROOMS, **QUICK).summary
    costs = swept.groupby("scenario")["policy_cost"].mean()
    assert costs["point-0"] < costs["point-0+More rooms"] < costs["point-1+More rooms"]
    studied = hospsim.sensitivity(flu, {"staff.count": "150..250"}, policies=ROOMS, samples=8, progress=False)
    assert set(studied.findings["scenario"]) == {"baseline", "More rooms"}
    search = hospsim.optimise(flu, given, budget=np.int64(10**9), replicates=np.int32(4), progress=False)
    assert set(search.manifest["search"]["packages"]) == {"baseline", *wanted, "ffp3+More rooms"}


def test_a_dictionary_is_carried_to_other_presets(flu):
    ((_, elsewhere),) = plans.compare(flu, listed_policies(ROOMS), 2, 1, False, across=("rsv",)).across
    assert [each.name for each in elsewhere.scenarios] == ["baseline", "More rooms"]
    assert elsewhere.scenarios[1].settings.beds.single_room_share == 0.5


def test_a_fit_and_a_forecast_take_dictionaries(here, flu):
    beds = pd.Series(8, pd.date_range("2023-12-01", periods=28), name="flu_beds")
    fit = hospsim.calibrate(flu, beds, policies=ROOMS, beds=72, samples=50, iterations=1, **QUICK)
    assert hospsim.load(fit.path / "scenario.toml").settings.beds.single_room_share == 0.5

    def forecast(hours):
        policy = {"Quick": {"testing.result_delay_hours": hours}}
        return hospsim.forecast(flu, beds, beds=72, weeks=1, policies=policy, out="ahead", **QUICK)

    assert set(forecast(1).table("effects")["policy"]) == {"Quick"}
    with pytest.raises(hospsim.InputError, match="different experiment"):
        forecast(2)


def test_a_scenario_takes_a_dictionary(flu):
    scenario = flu.with_policy(ROOMS)
    assert (scenario.name, scenario.settings.beds.single_room_share) == ("More rooms", 0.5)


@pytest.mark.parametrize(
    ("policies", "message"),
    [
        ({KEY: 0.5}, "each policy's name, and then its keys"),
        ({"beds.allocation": "random"}, "each policy's name, and then its keys"),
        ({"Ours": None}, "each policy's name, and then its keys"),
        ({"Ours": {"beds.single_rooms_share": 0.5}}, f"Policy 'Ours'.*Did you mean '{KEY}'"),
        ({"Ours": {KEY: 2}}, "Policy 'Ours'.*out of range"),
        ({"Ours": {"days": 9}}, "a policy cannot change 'days'"),
        ({"baseline": {KEY: 0.5}}, "cannot be the name"),
        ({3: {KEY: 0.5}}, "cannot be the name"),
        ([ROOMS, ROOMS], "given twice"),
        ([3], "A policy is a name, a file or a dictionary"),
        ({}, "Name a policy"),
    ],
)
def test_a_bad_policy_is_refused_with_the_cause(flu, policies, message):
    with pytest.raises(hospsim.InputError, match=message):
        hospsim.compare(flu, policies, **QUICK)


def test_numpy_values_give_the_same_experiment(here):
    ours = {"wards": [{"bays": 2, "count": 3}], "days": 20, "start_date": date(2020, 3, 2)}
    numpy = {"wards": [{"bays": np.int64(2), "count": np.uint8(3)}], "days": np.array(20)}
    numpy["start_date"] = pd.Timestamp("2020-03-02")
    first = hospsim.run(small().changed(ours), replicates=2, seed=5, events=True, out="a", progress=False)
    options = {"replicates": np.int64(2), "seed": np.uint32(5), "events": np.True_, "workers": np.int8(1)}
    second = hospsim.run(small().changed(numpy), out=PurePath("b"), progress=False, **options)
    assert_same_tables(first.path, second.path)
    assert first.manifest["scenarios"] == second.manifest["scenarios"]


def test_paths_and_rows_serve_as_changes(here):
    Path("hmpv.toml").write_text('like = "rsv"')
    assert hospsim.load("winter", {"pathogens": ["flu", Path("hmpv.toml")]}).settings.pathogens[1] == "hmpv"
    assert hospsim.load("flu", pd.Series({"staff.count": 5000})).settings.staff.count == 5000


@pytest.mark.parametrize("name", [name for name in hospsim.__all__ if name.islower() and name[0] != "_"])
def test_a_function_describes_each_argument(name):
    function = getattr(hospsim, name)
    described = inspect.getdoc(function).partition("Args:")[2].partition("Returns:")[0]
    assert re.findall(r"^    (\w+): ", described, re.M) == list(inspect.signature(function).parameters)
