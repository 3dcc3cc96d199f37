"""Each control does what its name says, outside the setting of its paper too."""

import pandas as pd
import pytest
from small import of, small

import hospsim

pytestmark = pytest.mark.filterwarnings("ignore::hospsim.InputWarning")
VACCINE = {"vaccination.start_date": "2023-01-01", "vaccination.second_dose_days": 20}
VACCINE |= {"vaccination.staff": {"ceiling": 1, "rate_per_day": 1, "midpoint_day": 0}}


def found(scenario, policy, replicates=30):
    return hospsim.compare(scenario, policy, replicates=replicates).findings.set_index("outcome")


def events_of(scenario, policies=()):
    return hospsim.run(scenario, policies, replicates=1, events=True).events


def test_staff_who_stay_at_work_after_a_positive_infect_others():
    row = found("england-published", "isolation.true_positive_days=0", 56).loc["staff_infections"]
    assert -row["averted"] == pytest.approx(450, rel=0.2)


@pytest.mark.parametrize("days", [0, 1, 20])
def test_an_infection_ends_when_the_papers_isolation_would_have(days):
    changes = {
        "isolation.true_positive_days": days,
        "disease.recovery_days": 40,
        "lateral_flow.specificity": 1,
    }
    changes |= {"screening.start_date": "unset", "community.staff_scale": 1}
    staff = events_of(small(**changes)).query("role == 'staff'")
    positive = staff[staff["detail"] == "positive"].groupby("person")["tick"].min()
    lasted = (staff[staff["event"] == "recovery"].set_index("person")["tick"] - positive).dropna() / 6
    assert len(lasted) > 20
    assert lasted.median() == lasted.max() == 10


def test_where_shorter_isolation_helps_the_output_says_why():
    for preset, helps in (("utrecht", True), ("utrecht-described", False)):
        results = hospsim.compare(
            hospsim.load(preset, {"days": 120}), "isolation.symptoms_days=1", replicates=80
        )
        assert (results.findings["averted"][0] > 0) == helps
        assert ("Less isolation can mean fewer infections" in str(results)) == helps


def test_a_test_that_finds_nobody_averts_only_what_its_precautions_do():
    blind = small("masking", **{"pcr.sensitivity": 0, "pcr.specificity": 1})
    results = hospsim.compare(blind, "trace-7d", replicates=30)
    rows = results.findings.set_index("outcome")
    assert rows["baseline"]["precaution_days"] == 0 < rows["policy"]["precaution_days"]
    assert "Days under precautions" in str(results)
    bare = found(blind.changed({"tracing.precaution_efficacy": 0}), "trace-7d")["averted"]
    assert (
        bare["hospital_infections"] == bare["precaution_days"] == 0 < rows["averted"]["hospital_infections"]
    )


@pytest.mark.parametrize("key", ["admission_symptomatic_prob", "admission_other_prob"])
def test_arrivals_with_symptoms_are_swabbed(key):
    events = events_of(small("masking", **{f"testing.{key}": 1})).query("role == 'patient'")
    when = {name: rows.groupby("person")["tick"].min() for name, rows in events.groupby("event")}
    ill = when["onset"].index[when["onset"] == when["admission"][when["onset"].index]]
    assert len(ill) > 5
    assert when["test"].reindex(ill).equals(when["admission"][ill])


def test_the_day_of_admission_is_day_1():
    swabs = {"testing.repeat_start_date": "unset", "testing.repeat_prob": 1, "pcr.specificity": 0}
    swabs |= {"admissions.scale": 0, "testing.admission_other_prob": 0, "admissions.covid_like_prob": 0}
    for after, late in ((6, False), (7, True)):
        total = hospsim.run(small(**swabs, **{"testing.repeat_from_days": after}), replicates=1).summary.iloc[
            0
        ]
        assert total["new_cases"] > 50
        assert total["hospital_onset_8plus"] == late * total["new_cases"]


def test_routine_swabs_keep_their_interval_and_find_what_is_no_longer_infectious():
    swabs = {"testing.repeat_start_date": "unset", "testing.repeat_prob": 1, "pcr.specificity": 1}
    swabs |= {f"testing.{name}": 0 for name in ("admission_other_prob", "symptoms_prob_per_4h")}
    swabs |= {"testing.admission_symptomatic_prob": 0, "patients.readmission_prob": 0}
    for days in (0, 10):
        events = events_of(small(**swabs, **{"pcr.positive_after_recovery_days": days})).query(
            "role == 'patient'"
        )
        when = {name: rows.groupby("person")["tick"].max() for name, rows in events.groupby("event")}
        assert set((when["test"] - when["admission"]).dropna() % 42) == {0}
        positive = events[events["detail"] == "positive"].query("event == 'test'").set_index("person")["tick"]
        after = (positive - when["recovery"]).dropna() / 6
        assert days - 5 < after.max() < days


@pytest.mark.parametrize(
    ("policy", "column"),
    [("screen-3d", "staff_tests"), ("testing.repeat_interval_days=2", "patient_tests")],
)
def test_dated_tests_begin_and_end_with_their_policy(policy, column):
    quiet = {f"testing.{name}": 0 for name in ("admission_other_prob", "admission_symptomatic_prob")}
    scenario = small(**quiet, **{"testing.symptoms_prob_per_4h": 0})
    daily = hospsim.run(scenario, f"{policy}@2020-04-02..2020-04-20", replicates=2).daily
    tested = daily["date"][daily[column] > 0]
    assert tested.min() == pd.Timestamp("2020-04-02")
    assert pd.Timestamp("2020-04-18") <= tested.max() <= pd.Timestamp("2020-04-20")


@pytest.mark.parametrize(
    ("preset", "others"), [("masking", VACCINE), ("england", {"start_date": "2021-03-20"})]
)
def test_one_doses_protection_lasts(preset, others):
    one = others | {"days": 30, "vaccination.efficacy_one_dose": 0.95}
    both = one | {"vaccination.efficacy_two_doses": 0.95}
    given, stated = (hospsim.run(small(preset, **each), replicates=3).daily for each in (one, both))
    pd.testing.assert_frame_equal(given, stated)
    policy = hospsim.run(
        small(preset, **others | {"days": 30}), "vaccination.efficacy_one_dose=0.95", replicates=3
    )
    pd.testing.assert_frame_equal(of(policy.daily, policy.daily["scenario"][0]), of(stated, "baseline"))
