"""What cannot act is said before the run, stored with the result and shown in the report."""

import html
import json
import re

import pytest
from small import cli, flags, of, small

import hospsim
from hospsim import InputError, InputWarning
from hospsim.experiments import plans
from hospsim.scenario.sources.documents import shipped_names

COMPLIANCE = "screening.compliance"


def said(scenario, *policies):
    with pytest.warns(InputWarning):
        return " ".join(plans.run(hospsim.load(*scenario), policies, 1, 1).warnings)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("preset", shipped_names("presets"))
def test_a_preset_and_its_file_give_no_warning(here, preset):
    cli("init", preset, "ours.toml")
    for source in (preset, "ours.toml"):
        assert plans.run(hospsim.load(source), (), 1, 1).warnings == ()


@pytest.mark.parametrize(
    ("scenario", "policies", "words"),
    [
        (("masking", {"testing.admission_other_prob": 1}), (), "Nothing follows a patient's positive result"),
        (("masking", {"tracing.test": "perfect"}), (), "tracing.test has no effect: nobody is traced"),
        (("masking", {"ppe.wards": "covid"}), (), "no COVID wards"),
        (("masking", {"wards": [{"bays": 4}, {"kind": "icu", "bays": 1}]}), (), "other_icu_prob is 0"),
        (("utrecht", {"wards.bays": 1}), (), "a bay is as safe as single rooms"),
        (("utrecht", {"wards.nurses_per_shift": 1}), (), "too few nurses"),
        (("utrecht", {"start_date": "2021-01-01"}), (), "The admissions end on 2020-08-24"),
        (("england", {"days": 100}), ("no-vaccine",), "nobody is vaccinated by then"),
        (("england", {}), ("no-vaccine@2020-04-01..2020-05-01",), "nobody is vaccinated by then"),
        (("england", {}), (f"{COMPLIANCE}=1@..2020-05-01",), "staff are not screened then"),
        (("england", {}), ("screen-3d",), "begins on 2020-11-09"),
        (("england", {"testing.result_delay_hours": 1}), (), "no whole number of ticks"),
        (("england", {"vaccination.efficacy_two_doses": 0.1}), (), "Protection falls at the second dose"),
        (("masking", {COMPLIANCE: 0.2}), ("screen-7d",), f"--vary policy.{COMPLIANCE}"),
        (("england", {COMPLIANCE: 0.7}), ("screen-7d",), "in place of your 0.7"),
        (("england", {}), (f"screen-3d@..2020-05-01+{COMPLIANCE}=0.2",), f"{COMPLIANCE}=0.2@..2020-05-01"),
        (("england", {}), ("wards.single_rooms=4",), "the number of beds from 1,008 to 1,176"),
        (("england", {}), ("staff.shift_hours=8",), "the hours that each person works"),
        (("england", {"start_date": "2026-11-01", "days": 9}), (), "its protection never wanes"),
        (("masking", {}), ("no-masks+masks.efficacy_to_wearer=0.9",), "nobody wears a mask"),
        (("bristol", {"start_date": "2021-01-01"}), (), "none of that history"),
    ],
)
def test_it_is_said(scenario, policies, words):
    assert words in said(scenario, *policies)


@pytest.mark.filterwarnings("error")
def test_a_key_that_only_a_policy_wakes_is_not_called_idle():
    plans.compare(hospsim.load("masking", {COMPLIANCE: 0.2}), ("screening.interval_days=3",), 1, 1, False)


@pytest.mark.parametrize("command", ["run", "compare --with no-masks", "sweep --vary pcr.sensitivity=0.5,1"])
def test_every_warning_reaches_the_folder_the_report_and_a_repeat(here, command):
    (here / "ours.csv").write_text("date,admissions\n2020-03-01,0\n2020-03-03,4\n")
    (here / "wards.csv").write_text("bays,notes\n3,old\n")
    options = [
        "--admissions",
        "ours.csv",
        "--beds",
        50,
        "--set",
        "wards=wards.csv",
        "--set",
        "days=9",
        "-n",
        2,
    ]
    done = cli(*command.split(), *options, "--out", "a", "--json")
    shown = [
        line.removeprefix("Warning: ") for line in done.stderr.splitlines() if line.startswith("Warning")
    ]
    assert any("the run's last 6 day(s) have none" in line for line in shown)
    assert len(shown) >= 4
    assert set(shown) <= set(json.loads(done.stdout)["cautions"])
    cli("run", "a/manifest.json", "--out", "b")
    for folder in "ab":
        page = html.unescape((here / folder / "report.html").read_text(encoding="utf-8"))
        assert [line for line in shown if line not in page] == []


def test_a_warning_that_no_longer_holds_is_not_stored():
    with pytest.warns(InputWarning, match="have none"):
        long = small(days=500)
    assert hospsim.run(long.changed({"days": 9}), replicates=1).manifest["warnings"] == []


def test_a_sweep_of_a_key_that_the_policy_sets_is_warned_of():
    with pytest.warns(InputWarning, match=f"moves only the baseline.*--vary policy.{COMPLIANCE}"):
        hospsim.sweep(small("masking"), {COMPLIANCE: [0.2, 1]}, policies="screen-7d", replicates=1)


@pytest.mark.filterwarnings("ignore::hospsim.InputWarning")
@pytest.mark.parametrize("dates", ["", "@2023-12-10.."])
def test_a_key_is_varied_inside_the_policy_that_sets_it(dates):
    policies = [f"screen-7d{dates}", "no-masks"]
    results = hospsim.sweep(
        small("masking"), {f"policy.{COMPLIANCE}": [0.2, 1]}, policies=policies, replicates=4
    )
    tests = results.summary.groupby(["policy", "point"])["staff_tests"].mean()
    assert tests[policies[0], 0] == pytest.approx(0.2 * tests[policies[0], 1], rel=0.15)
    for arm in ("", "+no-masks"):
        one, other = (of(results.summary, f"point-{point}{arm}")["staff_infections"] for point in (0, 1))
        assert one.equals(other)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--vary", f"policy.{COMPLIANCE}=0.2,1"], "--with"),
        (["--vary", f"policy.{COMPLIANCE}=0.2,2", "--with", "screen-7d"], "at most 1"),
        (["--vary", "policy.screening.complaince=0.2,1", "--with", "screen-7d"], COMPLIANCE),
        (["--vary", "policy.days=5,6", "--with", "screen-7d"], "cannot change 'days'"),
    ],
)
def test_a_policys_bad_values_are_refused(here, arguments, words):
    assert words in cli("sweep", *arguments, *flags(), code=2).stderr
    assert not list(here.iterdir())


def test_a_policy_cannot_change_the_history():
    with pytest.raises(InputError, match="cannot change 'history_days'"):
        small().with_policy("history_days=5")


@pytest.mark.filterwarnings("ignore::hospsim.InputWarning")
@pytest.mark.parametrize("dates", ["", "@2023-12-10..2023-12-30"])
def test_the_advice_on_an_overridden_value_works(dates):
    scenario = small("masking", **{COMPLIANCE: 0.2})
    whole = hospsim.run(scenario, f"screen-7d{dates}", replicates=4)
    advised = re.search(r"To keep yours: --with (\S+)\. To vary", " ".join(whole.cautions))[1]
    kept = hospsim.run(scenario, advised, replicates=4)
    assert kept.summary["staff_tests"].sum() == pytest.approx(
        0.2 * whole.summary["staff_tests"].sum(), rel=0.15
    )
    assert "in place of your" not in " ".join(kept.cautions)


@pytest.mark.filterwarnings("ignore::hospsim.InputWarning")
def test_a_scenario_that_has_its_policy_already_is_warned_of_too():
    screened = small("masking").with_policy("screen-7d")
    assert "overrides the sweep" in " ".join(
        hospsim.sweep(screened, {COMPLIANCE: [0.2, 1]}, replicates=1).cautions
    )
    assert "vaccination.uptake has no effect" in str(
        hospsim.run(screened.with_policy("no-vaccine"), replicates=1)
    )


def test_a_policys_own_dates_are_varied():
    swept = hospsim.sweep(
        small(), {"policy.start_date": "2020-03-10,2020-04-20"}, policies="masks-universal", replicates=3
    )
    alone = hospsim.run(small(), "masks-universal@2020-04-20..", replicates=3).summary
    assert of(swept.summary, "point-1+masks-universal")["staff_infections"].equals(alone["staff_infections"])
    with pytest.raises(InputError, match="POLICY@FROM"):
        small().with_policy("masks-universal+start_date=2020-04-20")
