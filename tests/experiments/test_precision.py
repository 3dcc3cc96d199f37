"""--precision adds replicates until the headline is known well enough, and says so where it cannot."""

import json

import pytest
from pandas.testing import assert_frame_equal
from small import cli

import hospsim
from hospsim.experiments import precision

pytestmark = pytest.mark.filterwarnings("ignore::hospsim.InputWarning")
SMALL = {"days": 20, "wards.count": 2, "staff.count": 100, "start_date": "2023-12-15", "ensemble": "unset"}


@pytest.fixture(scope="module")
def scenario():
    return hospsim.load("flu", SMALL | {"disease.transmissibility": 3})


def percent_error(values):
    return 100 * values.sem() / abs(values.mean())


def test_a_run_grows_until_it_is_precise_and_is_then_what_n_would_give(scenario):
    first = hospsim.run(scenario, replicates=100).summary["patient_infections"]
    wanted = percent_error(first) / 1.3
    grown = hospsim.run(scenario, ["ffp3", "rapid-tests"], precision=wanted)
    count = grown.manifest["replicates"]
    assert 100 < count < 500
    assert grown.summary.groupby("scenario")["patient_infections"].agg(percent_error).max() <= wanted
    plain = hospsim.run(grown.path / "manifest.json")
    for table in ("summary", "daily", "wards"):
        assert_frame_equal(grown.table(table), plain.table(table))
    assert not (grown.path / "rounds").exists()


def test_a_comparison_is_judged_by_what_is_averted_and_warns_at_its_limit(scenario):
    policy = "disease.transmissibility=0.5"
    loose = hospsim.compare(scenario, policy, precision=50)
    row = loose.findings.iloc[0]
    assert loose.manifest["replicates"] == 100
    reached = 100 * row["monte_carlo_error"] / row["averted"]
    short = hospsim.compare(scenario, policy, precision=reached / 10, replicates=110)
    assert short.manifest["replicates"] == 110
    assert ["was not reached" in " ".join(each.cautions) for each in (loose, short)] == [False, True]


def test_a_stopped_command_goes_on_and_another_is_refused(scenario, here, monkeypatch):
    def stop(*_):
        raise KeyboardInterrupt

    given = {"precision": 0.01, "replicates": 30, "events": True}
    monkeypatch.setattr(precision, "_FIRST_ROUND", 5)
    with monkeypatch.context() as patched, pytest.raises(KeyboardInterrupt, match="goes on"):
        patched.setattr(precision, "_shortfall", stop)
        hospsim.run(scenario, out="out", **given)
    with pytest.raises(hospsim.InputError, match="precision"):
        hospsim.run(scenario, out="out", replicates=30, events=True)
    with monkeypatch.context() as patched:
        patched.setattr(precision, "Simulator", stop)
        hospsim.run(scenario, out="out", **given)
        resumed = hospsim.run(scenario, out="out", **given)
    assert_frame_equal(resumed.events, hospsim.run(scenario, replicates=30, events=True).events)


def test_other_presets_are_run_to_the_same_precision(here):
    options = "--with", "ppe-all-wards", "--across", "utrecht", "--precision", "90%", "-n", "3"
    found = json.loads(cli("compare", "flu", *options, "--json", "--no-report", "--out", "out").stdout)
    assert found["replicates"] == 3 and len(found["across"]) > 0
    assert hospsim.open_results("out/across/utrecht").manifest["precision"]["percent"] == 90


@pytest.mark.parametrize(
    "options", [["0"], ["-1"], ["100"], ["nan"], ["two"], ["5", "-n", "1"]], ids=lambda each: " ".join(each)
)
def test_a_precision_that_makes_no_sense_is_refused(options, here):
    assert "precision" in cli("run", "flu", "--precision", *options, code=2).stderr


def test_a_headline_that_is_always_zero_is_not_passed_as_precise(scenario):
    results = hospsim.run(hospsim.load(scenario, {"disease.transmissibility": 0}), precision=5, replicates=3)
    assert "zero in all 3 replicates" in " ".join(results.cautions)


def test_advice_to_run_more_does_not_offer_a_limit_as_a_count():
    with_sets = hospsim.load("flu", {key: value for key, value in SMALL.items() if key != "ensemble"})
    loose = hospsim.compare(with_sets, "disease.transmissibility=0", precision=90)
    assert loose.manifest["replicates"] == 100
    words = " ".join(str(loose).split())
    assert "use -n 400 in place of --precision." in words
    assert "(-n)" not in words
    assert "--precision" not in str(hospsim.compare(with_sets, "ffp3", replicates=100))
