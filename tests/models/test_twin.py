"""The engine and its slow twin agree in distribution, route by route and control by control."""

import os
from dataclasses import replace

import pandas as pd
import pytest
import twin
from scipy import stats
from twin.scenarios import CASES, POLICIES

import hospsim

RUNS = int(os.environ.get("TWIN_RUNS", 100))
ROUTES = [
    *("patient_from_bay", "patient_indirect", "patient_from_staff", "staff_from_patient", "staff_from_staff"),
    "staff_community_infections",
]
COMPARED = [
    *(*ROUTES, "patient_from_visitor", "patient_from_environment", "staff_from_environment"),
    *("infected_on_admission", "other_admissions", "other_turned_away", "readmissions", "misplaced"),
    *("discharges", "other_deaths", "hospital_onset_8plus", "patient_tests", "staff_tests", "positive_tests"),
    *("rapid_tests", "strip_tests", "replacement_staff", "staff_days_lost", "precaution_days"),
    *("traced_contacts", "room_wait_days", "reserved_bed_days", "closed_bed_days", "ward_moves"),
    *("antiviral_courses", "terminal_cleans", "bay_mates_exposed", "bay_mates_infected"),
    *("outbreak_patients", "outbreak_staff", "outbreak_at_risk", "outbreak_days"),
    *("surgical_masks", "ffp3_masks", "gowned_visits", "air_cleaner_years", "new_room_years"),
    "triggered_days",
]
OF_EACH = [
    *("admissions", "turned_away", "patient_infections", "staff_infections", "staff_community_infections"),
    *("deaths", "new_cases", "hospital_onset", "outbreaks", "extra_bed_days", "staff_doses"),
]


@pytest.mark.parametrize("case", CASES)
def test_the_engine_agrees_with_its_twin(case):
    scenario = replace(hospsim.load(*CASES[case]), ensemble=None)
    if case in POLICIES:
        scenario = scenario.with_policy(POLICIES[case])
    columns = COMPARED + [f"{name}_{column}" for name in scenario.settings.pathogens for column in OF_EACH]
    fast = hospsim.run(scenario, replicates=10 * RUNS, workers=1, progress=False).summary[columns]
    slow = pd.DataFrame([twin.simulate(scenario, seed) for seed in range(RUNS)], columns=columns).fillna(0)
    errors = fast.std() * (1 / len(fast) + 1 / len(slow)) ** 0.5
    table = pd.DataFrame({"engine": fast.mean(), "twin": slow.mean()})
    table["z"] = ((table["engine"] - table["twin"]) / errors.clip(lower=0.01)).round(1)
    print(table.to_string())
    assert table["z"].abs().max() < 4
    assert (0 < table["engine"]["triggered_days"] < scenario.settings.days) == (case in POLICIES)
    routes = ROUTES[2 * case.startswith("rounds") :]
    assert (table["engine"][routes] > 0.5).all()
    assert stats.ks_2samp(fast[routes].sum(axis=1), slow[routes].sum(axis=1)).pvalue > 1e-4
