"""The engine and its slow twin agree in distribution, route by route."""

import os
from dataclasses import replace

import pandas as pd
import pytest
import twin
from scipy import stats

import hospsim

RUNS = int(os.environ.get("TWIN_RUNS", 100))
COMPARED = [
    *("patient_from_bay", "patient_indirect", "patient_from_staff", "staff_from_patient", "staff_from_staff"),
    *("staff_community_infections", "infected_on_admission", "covid_admissions", "other_admissions"),
    *("readmissions", "misplaced", "discharges", "covid_deaths", "other_deaths", "new_cases"),
    *("hospital_onset_8plus", "patient_tests", "staff_tests", "positive_tests", "replacement_staff"),
    *("staff_days_lost", "precaution_days", "traced_contacts"),
]
COMMON = {"start_date": "2020-12-01", "days": 25, "warmup_days": 0, "history_days": 0, "variant.share": 0.5}
MASKS = {"masks.adherence_with_patients": 0.6, "masks.adherence_with_staff": 0.8}
TRACING = {"tracing.window_days": 3, "tracing.test_after_days": 2, "ppe.efficacy": 0.6}
SWABS = {
    **{"testing.repeat_interval_days": 3, "testing.repeat_from_days": 2, "testing.repeat_prob": 0.6},
    **{"testing.repeat_start_date": "2020-12-06", "pcr.positive_after_recovery_days": 6},
    **{"screening.test": "pcr", "isolation.true_positive_days": 1, "isolation.recovered_after_days": 4},
}
MIXING = COMMON | {
    "region": "London",
    "wards": [{"count": 5, "bays": 2, "beds_per_bay": 3, "single_rooms": 2, "nurses_per_shift": 2}],
    "staff.count": 50,
    "admissions.occupancy": 0.7,
    "admissions.initial_occupancy": 0.7,
    "admissions.exposed_prob_per_covid_admission": 0.01,
    "community.staff_scale": 1,
    "patients.readmission_prob": 0.6,
    "testing.retest_prob_per_4h": 0.1,
    "isolation.symptoms_prob_per_4h": 0.03,
    "lateral_flow.specificity": 0.97,
    "screening.interval_days": 5,
    "vaccination.start_date": "2020-11-01",
    "vaccination.protection_delay_days": 8,
    "vaccination.second_dose_days": 6,
    "vaccination.efficacy_one_dose": 0.4,
    "mixing.bay_rate_per_4h": 0.015,
    "mixing.indirect_rate_per_4h": 6e-4,
    "mixing.staff_to_patient_per_visit": 0.015,
    "mixing.patient_to_staff_per_visit": 0.005,
    "mixing.staff_to_staff_per_contact": 0.004,
}
NETWORK = COMMON | {
    "wards": [{"count": 3, "bays": 3, "beds_per_bay": 4, "nurses_per_shift": 5}],
    "staff.count": 60,
    "admissions.initial_occupancy": 0.6,
    "admissions.other_per_day": 3,
    "community.prevalence": 0.04,
    "community.staff_scale": 0.7,
    "disease.immunity_days": 5,
    "network": {
        **{"bay_rate_per_4h": 0.02, "ward_rate_per_4h": 0.015, "staff_rate_per_4h": 0.04},
        **{"staff_patient_rate_per_4h": 0.02, "ward_contacts": 4, "colleagues": 4},
        **{"ward_staff_per_patient": 4, "roaming_staff_per_patient": 4},
    },
}
TEAM = {"single_rooms": 8, "nurses_per_shift": 2, "doctors_per_shift": 1, "patients_per_nurse": 2}
ROUNDS = COMMON | {
    "start_date": "2020-03-20",
    "days": 20,
    "tick_minutes": 60,
    "wards": [
        TEAM | {"kind": kind, "patients_per_doctor": 6, "single_rooms": 16 if "covid" in kind else 10}
        for kind in ("ward", "ward", "covid-ward")
    ],
    "admissions.other_per_day": 2,
    "admissions.other_icu_prob": 0,
    "admissions.severe_prob": 0,
    "admissions.other_queue": False,
    "disease.severe_prob": 0,
    "community.prevalence": 0.015,
    "admissions.infected_per_prevalence": 6,
    "staff.swap_prob_per_day": 0.1,
    "ppe.efficacy": 0.6,
    "rounds": {"nurse_interval_minutes": 120, "visit_minutes": 60, "contact_rate": 16},
}
CASES = {
    "mixing": ("england-published", MIXING),
    "mixing-protected": (
        "england-published",
        MIXING | MASKS | SWABS | {"ppe.wards": "covid", "ppe.efficacy": 0.5, "staff.cohorting": True},
    ),
    "network": ("masking", NETWORK),
    "network-traced": (
        "masking",
        NETWORK | TRACING | {"tracing.precaution_efficacy": 0.4, "testing.admission_symptomatic_prob": 0.8},
    ),
    "rounds": ("utrecht", ROUNDS),
    "rounds-traced": (
        "utrecht",
        ROUNDS
        | TRACING
        | {"isolation.symptoms_days": 2}
        | {"screening.interval_days": 7, "screening.start_date": "unset"},
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_the_engine_agrees_with_its_twin(case):
    scenario = replace(hospsim.load(*CASES[case]), ensemble=None)
    fast = hospsim.run(scenario, replicates=10 * RUNS, workers=1, progress=False).summary[COMPARED]
    slow = pd.DataFrame([twin.simulate(scenario, seed) for seed in range(RUNS)], columns=COMPARED).fillna(0)
    errors = fast.std() * (1 / len(fast) + 1 / len(slow)) ** 0.5
    table = pd.DataFrame({"engine": fast.mean(), "twin": slow.mean()})
    table["z"] = ((table["engine"] - table["twin"]) / errors.clip(lower=0.01)).round(1)
    assert table["z"].abs().max() < 4, table.to_string()
    routes = COMPARED[2 * case.startswith("rounds") : 6]
    assert (table["engine"][routes] > 0.5).all()
    assert stats.ks_2samp(fast[routes].sum(axis=1), slow[routes].sum(axis=1)).pvalue > 1e-4
