"""Each ward control acts through its own mechanism, and keeps its rules in any hospital."""

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from small import present_day, summary_of

import hospsim

pytestmark = pytest.mark.filterwarnings("ignore::hospsim.InputWarning")
SHARES, SMALL_NUMBERS = st.sampled_from([0, 0.3, 1]), st.integers(0, 3)
WARDS = st.fixed_dictionaries(
    {
        "kind": st.sampled_from(["ward", "ward", "ward", "icu", "covid-ward"]),
        "count": st.integers(1, 3),
        "bays": st.integers(1, 3),
        "beds_per_bay": st.integers(1, 5),
        **dict.fromkeys(["small_bays", "single_rooms"], SMALL_NUMBERS),
    }
)
CHANGES = st.fixed_dictionaries(
    {"wards": st.lists(WARDS, min_size=1, max_size=3)},
    optional={
        **dict.fromkeys(["rooms.taken_share", "beds.single_room_share", "rapid_test.admission_prob"], SHARES),
        **dict.fromkeys(
            ["prophylaxis.coverage", "testing.admission_other_prob", "isolation.sick_leave_prob"], SHARES
        ),
        **dict.fromkeys(["patients.readmission_prob", "admissions.other_icu_prob"], SHARES),
        **dict.fromkeys(
            ["closures.bay_cases", "closures.ward_bays", "closures.ward_delay_days"], SMALL_NUMBERS
        ),
        **dict.fromkeys(
            ["cases.least_days", "patients.follow_up_days", "disease.immunity_days"], SMALL_NUMBERS
        ),
        **dict.fromkeys(["testing.repeat_interval_days", "screening.interval_days"], SMALL_NUMBERS),
        **dict.fromkeys(["rooms.isolate", "rooms.cohort_bays", "cases.on_symptoms"], st.booleans()),
        **dict.fromkeys(
            ["staff.replace_absent", "testing.symptoms_confirm", "closures.hold_transfers"], st.booleans()
        ),
    },
)
OVERRUN = {
    "admissions.scale": 15,
    "admissions.curve_scale": 1,
    "staff.count": 60,
    "days": 15,
    "ensemble": "unset",
}


def events_of(scenario, seed=1):
    results = hospsim.run(scenario, replicates=1, seed=seed, events=True, workers=1, progress=False)
    return results.events, results.daily


def follow(events):
    """Nobody shares a bed, and nobody is admitted to a closed bay. Gives the beds held at the end."""
    beds, closed = {}, set()
    kinds = ["admission", "move", "discharge", "death", "closure", "reopening"]
    for event in events[events["event"].isin(kinds) & (events["role"] != "staff")].itertuples():
        if event.event in ("closure", "reopening"):
            (closed.add if event.event == "closure" else closed.remove)((event.bay, event.pathogen))
        elif event.event in ("discharge", "death"):
            assert beds.pop(event.person) == event.bed
        else:
            beds[event.person] = event.bed
            assert event.event == "move" or event.bay not in {bay for bay, _ in closed}
        assert event.event == "move" or len(set(beds.values())) == len(beds)
    return beds


@settings(max_examples=40, derandomize=True, deadline=None, database=None)
@given(changes=CHANGES, seed=st.integers(0, 1000))
def test_any_hospital_with_four_viruses_keeps_the_rules(changes, seed):
    scenario = hospsim.load(
        "winter", {"warmup_days": 0, "history_days": 0, "start_date": "2024-01-01"} | OVERRUN | changes
    )
    events, daily = events_of(scenario, seed)
    assert len(follow(events)) == daily["occupied_beds"].iloc[-1]
    assert (daily.select_dtypes("number") >= 0).all(axis=None)
    assert (daily["closed_bed_days"] <= scenario.settings.bed_count).all()
    for column in ("patient_infections", "staff_infections", "hospital_onset", "deaths"):
        own = daily[[f"{name}_{column}" for name in scenario.settings.pathogens]]
        assert own.sum(axis=1).equals(daily[column].astype("int64"))
    unlogged = hospsim.run(scenario, replicates=1, seed=seed, workers=1, progress=False).daily
    pd.testing.assert_frame_equal(unlogged, daily)


@pytest.fixture(scope="module")
def usual():
    return summary_of(present_day(**{"admissions.scale": 2}))


@pytest.mark.parametrize(
    ("policy", "falls", "uses"),
    [
        ("air-cleaning", "patient_indirect", "air_cleaner_years"),
        ("single-rooms", "patient_from_bay", "new_room_years"),
        ("ffp3", "staff_from_patient", "ffp3_masks"),
        ("masks-universal", "staff_from_staff", "surgical_masks"),
        ("limit-visitors", "patient_from_visitor", None),
        ("staff-vaccination", "staff_community_infections", "flu_staff_doses"),
        ("sick-leave", "staff_from_staff", "staff_days_lost"),
        ("prophylaxis", "hospital_onset", "antiviral_courses"),
        ("rapid-tests", "patient_from_bay", "rapid_tests"),
        ("close-wards", "other_admissions", "closed_bed_days"),
        ("close-bays", "other_admissions", "terminal_cleans"),
    ],
)
def test_a_policy_cuts_its_own_route_and_counts_what_it_uses(usual, policy, falls, uses):
    under = summary_of(present_day("flu", policy, **{"admissions.scale": 2}))
    saved = usual[falls] - under[falls]
    assert saved.mean() > 2 * saved.sem() > 0
    assert uses is None or (under[uses] - usual[uses]).mean() > 0


def test_without_isolation_more_bay_mates_are_infected(usual):
    without = summary_of(present_day("flu", "no-isolation", **{"admissions.scale": 2}))
    assert without["patient_from_bay"].mean() > 1.1 * usual["patient_from_bay"].mean()
    assert without[["precaution_days", "room_wait_days"]].eq(0).all(axis=None)


def test_air_cleaning_leaves_of_the_ward_route_what_a_well_mixed_room_would():
    closed = {f"mixing.{name}": 0 for name in ("bay_rate_per_4h", "staff_to_patient_per_visit")}
    weak = closed | {"mixing.ward_rate_per_4h": 2e-4, "admissions.scale": 10, "ensemble": "unset"}
    without, cleaned = (
        summary_of(present_day(**weak, **{"air.cleaner_changes_per_hour": added}), 300)[
            "patient_indirect"
        ].sum()
        for added in (0, 6)
    )
    assert cleaned / without == pytest.approx(1 - 0.5 + 0.5 * 3 / 9, abs=0.05)


def test_the_extra_stay_is_added_once_for_each_case_caught_here_and_never_shortens_a_stay():
    scenario = present_day(**{"stays.extra_days": 3, "disease.transmissibility": 3, "ensemble": "unset"})
    events, daily = events_of(scenario)
    caught = events.query("event == 'infection' and role == 'patient' and route != 'patient_from_community'")
    onsets = events[(events["event"] == "onset") & events["person"].isin(caught["person"])]
    assert daily["extra_bed_days"].sum() == 3 * len(onsets) > 0
    left = events[events["event"].isin(["discharge", "death"])].set_index("person")["tick"]
    assert ((left - onsets.set_index("person")["tick"]).dropna() > 3 * 6).all()


def test_true_infections_do_not_depend_on_the_definition_of_a_recorded_one():
    early, late = (summary_of(present_day(**{"cases.onset_day": day}), 20) for day in (3, 8))
    assert early["patient_infections"].equals(late["patient_infections"])
    assert early["hospital_onset"].sum() > late["hospital_onset"].sum() == late["hospital_onset_8plus"].sum()
    assert early["hospital_onset"].sum() < early["patient_infections"].sum()


def test_fewer_rooms_mean_a_longer_queue_and_cohort_bays():
    ample, short = (
        summary_of(present_day(**{"rooms.taken_share": share, "admissions.scale": 3}), 20) for share in (0, 1)
    )
    assert short["room_wait_days"].mean() > ample["room_wait_days"].mean()
    assert short["reserved_bed_days"].mean() > 5 * ample["reserved_bed_days"].mean()


def test_a_policy_on_named_wards_acts_there_and_is_paid_for_there():
    wards = [{"name": name, "count": 3, "bays": 4} for name in ("St. Mary", "Surgery")]
    changes = {
        "wards": wards,
        "beds.moves_per_stay": 0,
        "disease.airborne_share": 1,
        "disease.transmissibility": 2,
    }
    scenario = hospsim.load("flu", changes | {"days": 120, "start_date": "2023-12-01", "history_days": 0})
    results = hospsim.compare(scenario, "air-cleaning@wards:st mary", replicates=60, progress=False)
    table = results.table("wards")
    base, cleaned = (
        table.groupby(["scenario", table["ward"] // 3], sort=False)["patient_infections"]
        .sum()
        .unstack()
        .to_numpy()[:, ::1]
    )
    assert cleaned[0] / base[0] < 0.6 < 0.75 < cleaned[1] / base[1]
    assert results.summary["air_cleaner_years"].max() == pytest.approx(12)


def test_a_named_ward_may_be_dated_and_triggered():
    scenario = present_day(
        "winter", "close-bays@wards:ward 2@flu_new_cases>1@2023-12-10..", **{"pathogens": ["flu", "rsv"]}
    )
    events, daily = events_of(scenario.changed({"admissions.scale": 5}))
    closures = events.query("event == 'closure'")
    assert set(closures["ward"]) == {1}
    assert closures["day"].min() >= 9 == daily["triggered_days"].idxmax()


@pytest.mark.parametrize(
    ("policy", "message"),
    [
        ("air-cleaning@wards:Elderly", "Unknown ward 'Elderly'"),
        ("sick-leave@wards:ward 1", "holds for the whole hospital"),
        ("rsv.rapid_test.admission_prob=1", "There is no rsv"),
        ("masks-universal@rsv_new_cases>3", "there is no rsv"),
        ("masks-universal@flu_beds>3", "cannot know 'flu_beds'"),
        ("masks-universal@flu_cases>3", "cannot watch 'flu_cases'"),
        ("staff-vaccination@2024-01-01..", "cannot change during a run"),
        ("flu.admissions.occupancy=0.5", "cannot be set for flu alone"),
        ('pathogens=["rsv"]', "cannot change 'pathogens'"),
    ],
)
def test_impossible_policies_are_refused_with_the_reason(policy, message):
    with pytest.raises(hospsim.InputError, match=message):
        present_day("flu", policy)
