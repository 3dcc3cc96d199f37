"""What must hold in any hospital. conftest.py turns Numba's bounds checks on."""

import numba
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from replay import REBUILT, ROUTES, Replay
from small import RATES, SMALL, small

import hospsim
from hospsim.kernels.hospital.fetching import LARGE_HOSPITAL
from hospsim.models.hospital import state
from hospsim.models.hospital.events import event_table
from hospsim.models.hospital.model import HospitalModel
from hospsim.models.hospital.state import Room
from hospsim.scenario.scenario import history_days

pytestmark = pytest.mark.filterwarnings("ignore::hospsim.InputWarning")
SHARES = st.sampled_from([0.0, 0.1, 0.5, 1.0])
WARDS = st.fixed_dictionaries(
    {
        "kind": st.sampled_from(["ward", "ward", "icu", "covid-ward", "covid-icu"]),
        "count": st.integers(1, 3),
        "bays": st.integers(0, 3),
        "beds_per_bay": st.integers(1, 5),
        "single_rooms": st.integers(1, 4),
        "nurses_per_shift": st.integers(0, 4),
        "doctors_per_shift": st.integers(0, 2),
    }
)
CHANGES = st.fixed_dictionaries(
    {"wards": st.lists(WARDS, min_size=1, max_size=3), "staff.count": st.integers(220, 240)},
    optional={
        **dict.fromkeys(
            [
                *("admissions.occupancy", "admissions.initial_occupancy", "admissions.other_icu_prob"),
                *("admissions.severe_prob", "admissions.covid_like_prob", "community.prevalence"),
                *("disease.severe_prob", "patients.readmission_prob", "staff.swap_prob_per_day"),
                *("testing.admission_other_prob", "testing.retest_prob_per_4h", "pcr.specificity"),
                *("isolation.symptoms_prob_per_4h", "masks.adherence_with_staff", "screening.compliance"),
            ],
            SHARES,
        ),
        **dict.fromkeys(
            [
                *("staff.replace_absent", "staff.cohorting", "admissions.other_queue"),
                *("testing.symptoms_confirm", "screening.staggered", "tracing.asymptomatic_index"),
            ],
            st.booleans(),
        ),
        **dict.fromkeys(
            [
                *("screening.interval_days", "disease.immunity_days", "disease.latent_days"),
                *("isolation.symptoms_days", "patients.follow_up_days", "tracing.window_days"),
                *("isolation.true_positive_days", "isolation.recovered_after_days"),
                *("testing.repeat_interval_days", "pcr.positive_after_recovery_days"),
                *("admissions.other_per_day", "admissions.scale", "disease.transmissibility"),
            ],
            st.sampled_from([0, 1, 3, 14]),
        ),
        "beds.allocation": st.sampled_from(["cohort", "random"]),
        "stays.redrawn_at_onset": st.sampled_from(["all", "severe", "none"]),
        "isolation.return_recovered": st.sampled_from(["always", "after-test", "never"]),
        "testing.repeat_start_date": st.just("unset"),
        "ppe.wards": st.sampled_from(["none", "covid", "all"]),
        "warmup_days": st.integers(0, 3),
        "history_days": st.integers(0, 3),
    },
)
IN_A_WAVE = {
    "start_date": "2020-03-22",
    "days": 14,
    "warmup_days": 0,
    "history_days": 0,
    "screening.start_date": "unset",
}
ONE_BED = {"wards": [{"single_rooms": 1, "nurses_per_shift": 1}], "staff.count": 6}
TWO_WARDS = {"wards": [{"count": 2, "bays": 2, "beds_per_bay": 4, "nurses_per_shift": 3}], "staff.count": 24}
CERTAIN = {
    "england": dict.fromkeys(RATES, 1),
    "masking": {f"network.{name}_rate_per_4h": 1 for name in ("bay", "ward", "staff_patient", "staff")},
    "utrecht": {"rounds.contact_rate": 1e-6},
}


def check(scenario, seed=1):
    """The log obeys the rules and rebuilds the daily table, and people are conserved."""
    results = hospsim.run(scenario, replicates=1, seed=seed, events=True, workers=1, progress=False)
    daily, events, stated = results.daily, results.events, scenario.settings
    pd.testing.assert_frame_equal(
        Replay(stated, history_days(scenario)).daily(events), daily[REBUILT], check_dtype=False
    )
    arrived = daily[["covid_admissions", "other_admissions", "readmissions"]].sum(axis=1)
    left = daily[["discharges", "covid_deaths", "other_deaths"]].sum(axis=1)
    assert (daily["occupied_beds"].diff() == arrived - left).iloc[1:].all()
    counts = daily.drop(columns="extra_bed_days")  # A stay that is drawn again may be shorter.
    assert (counts.select_dtypes("number") >= 0).all(axis=None)
    employed = (events["event"] == "start_work").sum() - (events["event"] == "stop_work").sum()
    assert employed == stated.staff_count + stated.staff.replace_absent * daily["staff_absent"].iloc[-1]
    return results.summary.iloc[0]


def test_bounds_are_checked():
    assert numba.config.BOUNDSCHECK


@pytest.mark.parametrize("preset", SMALL)
@settings(max_examples=40, derandomize=True, deadline=None, database=None)
@given(changes=CHANGES, seed=st.integers(0, 1000))
def test_any_small_hospital_keeps_the_rules(preset, changes, seed):
    untraced = {"tracing.window_days": 0} if preset == "england" else {}
    check(small(preset, **IN_A_WAVE | changes | untraced), seed)


@pytest.mark.parametrize("preset", SMALL)
def test_the_presets_keep_the_rules(preset):
    assert (check(small(preset))[ROUTES[2:5]] > 0).any()


def test_a_hospital_so_large_that_its_rows_are_fetched_ahead_keeps_the_rules():
    scenario = small(**IN_A_WAVE | {"wards.count": 130, "days": 8})
    assert scenario.settings.bed_count > LARGE_HOSPITAL
    assert (check(scenario)[["patient_infections", "staff_days_lost", "patient_tests"]] > 0).all()


@pytest.mark.parametrize("preset", SMALL)
def test_one_bed(preset):
    assert check(small(preset, **IN_A_WAVE | ONE_BED | {"admissions.scale": 50}))["peak_covid_beds"] <= 1


@pytest.mark.parametrize("preset", SMALL)
def test_no_staff(preset):
    wards = [{"count": 3, "bays": 4, "nurses_per_shift": 0}]
    summary = check(small(preset, **IN_A_WAVE | {"wards": wards, "staff.count": 0}))
    assert summary["staff_infections"] == summary["patient_from_staff"] == 0


@pytest.mark.parametrize("preset", ["england", "utrecht"])
def test_a_hospital_overrun(preset):
    assert check(small(preset, **IN_A_WAVE | TWO_WARDS | {"admissions.scale": 100}))["covid_turned_away"] > 20


@pytest.mark.parametrize("preset", SMALL)
def test_hazards_of_one(preset):
    wave = {"admissions.scale": 5, "community.prevalence": 0.2, "days": 40}
    summary = check(small(preset, **IN_A_WAVE | TWO_WARDS | CERTAIN[preset] | wave))
    assert summary["staff_ever_infected_share"] > 0.45


@pytest.mark.parametrize("preset", SMALL)
def test_ten_years_of_reinfection_overflow_no_column(preset):
    quick = {"disease.immunity_days": 1, "disease.protection_per_event": 0, "disease.recovery_days": 1}
    quick |= {"disease.presymptomatic_days": 0, "community.prevalence": 0.5, "community.staff_scale": 10}
    quick |= {
        "isolation.symptoms_prob_per_4h": 0,
        "screening.interval_days": 0,
        "admissions.other_per_day": 0.1,
    }
    summary = check(small(preset, **IN_A_WAVE | ONE_BED | quick | {"days": 3653}))
    assert summary["staff_community_infections"] > 6 * 256


@pytest.mark.parametrize("preset", SMALL)
def test_a_full_event_buffer_or_table_of_people_loses_nothing(preset):
    model = HospitalModel(small(preset, **{"patients.follow_up_days": 14, "staff.replace_absent": True}))
    ample, cramped = (model.replicate(1, 0, room) for room in (model.room(True), Room(0, 1)))
    assert event_table(cramped, model.listing, ("covid",)).equals(
        event_table(ample, model.listing, ("covid",))
    )
    assert (cramped.daily == ample.daily).all()


@pytest.mark.parametrize("preset", SMALL)
def test_a_calendar_that_runs_out_of_pages_loses_nothing(preset, monkeypatch):
    model = HospitalModel(small(preset))
    ample = model.replicate(1, 0, room := model.room(False))
    monkeypatch.setattr(state, "_SPARE_PAGES", 2 - len(ample.people.id))
    cramped = model.replicate(1, 0, room)
    assert len(cramped.people.id) > len(ample.people.id)
    assert (cramped.daily == ample.daily).all()
    assert (cramped.pathogens[0].daily == ample.pathogens[0].daily).all()


@pytest.mark.parametrize("preset", SMALL)
def test_zero_rates_give_zero_infections(preset):
    rates = {"rounds.reproduction_number": 0} if preset == "utrecht" else dict.fromkeys(CERTAIN[preset], 0)
    summary = hospsim.run(small(preset, **rates), replicates=10).summary
    assert (summary[ROUTES[:5]] == 0).all(axis=None)
    assert summary[["infected_on_admission", "staff_community_infections"]].sum().all()


@pytest.mark.parametrize(("rate", "route"), list(zip(RATES, ROUTES, strict=False)))
def test_each_rate_opens_its_own_route_alone(rate, route):
    changes = dict.fromkeys(RATES, 0) | {rate: RATES[rate], "community.staff_scale": 1}
    totals = hospsim.run(small(**changes), replicates=10).summary[ROUTES[:5]].sum()
    assert totals[totals > 0].index.tolist() == [route]


def test_england_with_room_keeps_its_cohorts_apart():
    roomy = {"wards.count": 12, "admissions.occupancy": 0.3, "admissions.initial_occupancy": 0.3}
    results = hospsim.run(small(**roomy, region="South West"), replicates=1, events=True)
    events, beds, cohorts = results.events.query("role == 'patient'"), {}, {}
    assert results.summary["misplaced"].item() == 0
    assert results.summary["new_cases"].item() > 20
    for _, tick in events.groupby("tick"):
        for event in tick.itertuples():
            if event.event in ("admission", "move"):
                beds[event.person] = (event.ward, event.bay)
            if event.event in ("admission", "cohort"):
                cohorts[event.person] = event.detail if event.event == "cohort" else "general"
            if event.event in ("discharge", "death"):
                del beds[event.person]
        in_bays = {(bay, cohorts[person]) for person, (_, bay) in beds.items()}
        on_wards = {(ward, cohorts[person] == "general") for person, (ward, _) in beds.items()}
        assert len(dict(in_bays)) == len(in_bays), "a bay holds two cohorts"
        assert len(dict(on_wards)) == len(on_wards), "a red ward holds a general patient"
