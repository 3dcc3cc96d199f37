"""Pathogens as data: files, keys that address one or all, values with ranges, and a user's own waves."""

import json
from datetime import date, timedelta

import numpy as np
import pytest
from small import cli, present_day, summary_of

import hospsim
from hospsim import InputError
from hospsim.experiments import plans
from hospsim.scenario.loading import scenario_from_json, scenario_to_json, scenario_to_toml
from hospsim.scenario.scenario import member

pytestmark = pytest.mark.filterwarnings("ignore::hospsim.InputWarning")
FOUR = ("flu", "rsv", "covid", "norovirus")
TINY = ["--set", "wards.count=4", "-n", 4, "--no-report", "--out", "out"]
ALONE = {"rooms.isolate": False, "rooms.cohort_bays": False, "precautions.with_cases": False}
ALONE |= {"closures.bay_cases": 0, "closures.ward_bays": 0, "closures.hold_transfers": False}


def own(settings):
    return {name: settings.of(name).disease.transmissibility for name in settings.pathogens}


def test_a_key_addresses_every_pathogen_and_a_prefix_one():
    scenario = hospsim.load("winter", {"disease.transmissibility": 2, "rsv.disease.transmissibility": 3})
    assert own(scenario.settings) == {"flu": 2, "rsv": 3, "covid": 2, "norovirus": 2}
    later = scenario.changed({"flu.disease.transmissibility": 5})
    assert own(later.settings) == {"flu": 5, "rsv": 3, "covid": 2, "norovirus": 2}
    assert set(own(later.changed({"disease.transmissibility": 4}).settings).values()) == {4}
    assert hospsim.load("england", {"covid.stays.case_days": 3}).settings.stays.covid_days.value == 3


def test_fixing_a_drawn_key_for_one_pathogen_leaves_it_drawn_for_the_rest():
    usual = hospsim.load("winter")
    for fixed in (
        usual.changed({"rsv.testing.new_symptoms_prob": 0.1}),
        usual.with_policy("rsv.testing.new_symptoms_prob=0.1"),
    ):
        for replicate in range(3):
            chances = [each.testing.new_symptoms_prob for each in member(fixed, replicate).each_pathogen]
            drawn = member(usual, replicate).testing.new_symptoms_prob
            assert chances == [drawn, 0.1, drawn, drawn]


@pytest.mark.parametrize("name", FOUR)
def test_a_pathogen_has_the_same_sets_alone_and_in_winter(name):
    alone, together = hospsim.load(name), hospsim.load("winter")
    assert len(alone.ensemble.rows) == 100
    for replicate in (0, 57):
        one, other = member(alone, replicate), member(together, replicate).of(name)
        assert one.model_dump(exclude={"description"}) == other.model_dump(exclude={"description"})


def test_a_range_is_drawn_evenly_on_each_side_of_its_value():
    scenario = hospsim.load("utrecht", {"ppe.efficacy": {"value": 0.8, "range": [0.2, 0.9]}})
    drawn = np.array(scenario.ensemble.columns["ppe.efficacy"])
    assert scenario.settings.ppe.efficacy == 0.8
    assert np.quantile(drawn, [0, 0.25, 0.5, 0.75, 1]) == pytest.approx([0.2, 0.5, 0.8, 0.85, 0.9], abs=0.01)
    assert scenario.changed({"ppe.efficacy": 0.5}).ensemble is None


def test_a_policys_range_is_drawn_unless_it_is_given_a_value():
    flu, key = hospsim.load("flu"), "air.cleaner_changes_per_hour"
    assert (
        len({member(flu.with_policy("air-cleaning"), n).air.cleaner_changes_per_hour for n in range(9)}) == 9
    )
    assert key not in flu.with_policy(f"air-cleaning+{key}=4").ensemble.keys


@pytest.mark.parametrize("preset", ["winter", "norovirus", "covid"])
def test_stored_and_written_scenarios_mean_the_same(here, preset):
    scenario = hospsim.load(preset, {"cases.least_days": "unset"}).with_policy("air-cleaning@wards:ward 3")
    (here / "whole.toml").write_text(scenario_to_toml(scenario))
    stored = scenario_from_json(json.loads(json.dumps(scenario_to_json(scenario))))
    for again in (stored, hospsim.load("whole.toml")):
        assert again.catchments == scenario.catchments
        assert member(again, 7).model_dump() == member(scenario, 7).model_dump()
    cli("init", preset, "ours.toml")
    assert member(hospsim.load("ours.toml"), 7) == member(hospsim.load(preset), 7)


@pytest.mark.parametrize(
    ("preset", "changes", "message"),
    [
        ("flu", {"pathogens": ["flu", "flu"]}, "twice"),
        ("flu", {"pathogens": ["rvs"]}, "Did you mean 'rsv'"),
        ("winter", {"rvs.disease.transmissibility": 1}, "Unknown pathogen 'rvs'. Did you mean 'rsv'"),
        ("flu", {"pathogens": []}, "write a list"),
        ("flu", {"pathogens": ["absent.toml"]}, "No such file"),
        ("england", {"pathogens": ["flu"]}, "start from the preset winter"),
        ("winter", {"rsv.disease.latent": 2}, "Did you mean 'rsv.disease.latent_days'"),
        ("winter", {"rsv.pcr.sensitivity": 2}, "rsv.pcr.sensitivity = 2 is out of range"),
        ("winter", {"rsv.masks.ffp3": True}, "cannot be set for rsv alone"),
        ("flu", {"pcr.sensitivity": {"value": 0.9, "range": [0.95, 1]}}, "outside its own range"),
        ("flu", {"pcr.sensitivity": {"value": 0.9, "range": [0.5, 1.5]}}, "out of range"),
        ("flu", {"pcr.sensitivity": {"range": [0.5, 1]}}, "write a value that is not known"),
        ("flu", {"beds.allocation": "cohort"}, "need beds.allocation = 'random'"),
    ],
)
def test_bad_pathogens_and_keys_name_the_cause(preset, changes, message):
    with pytest.raises(InputError, match=message):
        hospsim.load(preset, changes)


def test_a_pathogen_that_is_like_another_behaves_like_it_under_its_own_name(here):
    (here / "copy.toml").write_text('name = "mine"\nlike = "flu"\n')
    mine, flu = (summary_of(present_day(pathogens=[name]), 200) for name in ("copy.toml", "flu"))
    assert not mine.filter(like="flu").size
    difference = mine["mine_patient_infections"] - flu["flu_patient_infections"]
    assert difference.any()
    assert abs(difference.mean()) < 3.5 * difference.sem()


def test_seasons_move_to_any_year_and_a_hard_winter_is_harder():
    def admitted(**changes):
        return np.array(hospsim.load("flu", changes).catchments[0].admissions_per_bed)

    assert admitted(start_date=date(2031, 10, 1)) == pytest.approx(admitted())
    assert admitted(season="hard").max() > 1.8 * admitted().max()


def write_weeks(path, heading, row, first=date(2025, 9, 1)):
    lines = (f"{first + timedelta(7 * week)},{row(week)}" for week in range(32))
    path.write_text("\n".join([f"week_beginning,{heading}", *lines]))


def test_a_users_wave_reaches_staff_visitors_and_arrivals_in_its_own_winter(here):
    write_weeks(here / "ours.csv", "admissions", lambda week: 70 * (16 <= week < 20))
    scenario = hospsim.load("flu", {"admissions.file": "ours.csv", "admissions.file_beds": 1008})
    daily = hospsim.run(scenario, replicates=10).daily.groupby("date").mean(numeric_only=True)
    assert scenario.settings.start_date == date(2025, 10, 1)
    assert daily["flu_admissions"].sum() == pytest.approx(280, abs=1)
    for column in ("staff_from_community", "patient_from_visitor", "infected_on_admission"):
        assert daily.loc["2025-12-14":"2026-01-16", column].sum() == pytest.approx(daily[column].sum())
        assert daily[column].any()


def admitted(*arguments):
    printed = cli("run", "winter", *TINY, "--beds", 112, *arguments)
    summary = hospsim.open_results("out").summary
    return [summary[f"{name}_admissions"].mean() for name in FOUR], printed.stderr


def test_a_file_with_a_column_for_each_is_read_whole(here):
    write_weeks(here / "all.csv", "Influenza,RSV,COVID-19", lambda week: "7,2,3")
    totals, warned = admitted("--admissions", "all.csv")
    assert totals[:3] == pytest.approx([183, 52.3, 78.4], abs=1)
    assert "has no norovirus, which keeps its shipped season" in warned


def test_each_pathogen_may_have_its_own_file(here):
    for name, count in (("a", 7), ("b", 2)):
        write_weeks(here / f"{name}.csv", "admissions", lambda week, count=count: count)
    assert admitted("--admissions", "rsv=a.csv", "--admissions", "covid=b.csv")[0][1:3] == pytest.approx(
        [183, 52.3], abs=1
    )
    refused = cli("run", "winter", "--admissions", "a.csv", "--beds", 100, code=2).stderr
    assert "Nothing shows which pathogen" in refused
    assert "There is no rsv" in cli("run", "flu", "--admissions", "rsv=a.csv", "--beds", 100, code=2).stderr


def gap_to_the_sum(changes, replicates):
    """Patients infected in winter less the sum of four separate runs: its share of that, and its error."""
    together, *apart = (
        summary_of(present_day(name, **changes), replicates)["patient_infections"]
        for name in ("winter", *FOUR)
    )
    gap = together - sum(apart)
    return gap.mean() / sum(apart).mean(), gap.sem() / sum(apart).mean()


def test_winter_is_the_sum_of_its_viruses_where_nothing_is_shared():
    unshared = ALONE | {"stays.extra_days": 0, "isolation.goes_off_prob": 0, "admissions.curve_scale": 0}
    gap, error = gap_to_the_sum(unshared, 200)
    assert abs(gap) < 3 * error < 0.1


def test_viruses_compete_for_single_rooms():
    short = {
        "rooms.taken_share": 0.75,
        "rooms.cohort_bays": False,
        "admissions.scale": 3,
        "rooms.wait_hours": 0,
    }
    together, *apart = (
        summary_of(present_day(name, **short), 40)["room_wait_days"].mean() for name in ("winter", *FOUR)
    )
    assert together > 1.5 * sum(apart)


def test_one_swab_serves_a_panel():
    changes = {"testing.admission_other_prob": 1, "admissions.scale": 0, "pathogens": ["flu", "rsv", "covid"]}
    together, apart = (
        summary_of(present_day("winter", **changes, **more), 2) for more in ({}, {"testing.panel": ""})
    )
    assert together["patient_tests"].equals(together["other_admissions"])
    assert apart["patient_tests"].equals(3 * apart["other_admissions"])


def test_a_comparison_gives_each_pathogen_and_names_the_assumption_that_drives_it(here):
    wide = {"pathogens": ["flu", "rsv"], "flu.disease.airborne_share": {"value": 0.5, "range": [0, 1]}}
    wide = {"ensemble": "unset", "flu.disease.transmissibility": 2} | wide
    results = hospsim.compare(present_day("winter", **wide), "air-cleaning", replicates=200)
    averted = results.findings.set_index("outcome")["averted"]
    assert averted[["flu_patient_infections", "rsv_patient_infections"]].sum() == pytest.approx(
        averted["patient_infections"]
    )
    assert "Patients, RSV" in str(results)
    page = results.report().read_text(encoding="utf-8")
    assert "matters most is the share of spread that clean air can cut (influenza)" in page


@pytest.mark.parametrize(
    ("preset", "changes", "words"),
    [
        ("flu", {"start_date": "2026-06-01"}, "misses the winter wave of influenza"),
        ("norovirus", {"start_date": "2026-07-01", "days": 60}, "misses nearly all of the wave"),
        ("winter", {"prophylaxis.coverage": 1}, "against norovirus is taken to work as well as influenza's"),
    ],
)
def test_a_run_out_of_season_or_with_a_borrowed_antiviral_says_so(preset, changes, words):
    said = [plans.run(hospsim.load(preset, each), (), 1, 1).warnings for each in ({}, changes)]
    assert [words in " ".join(each) for each in said] == [False, True]
