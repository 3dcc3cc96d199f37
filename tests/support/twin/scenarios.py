"""Small, dense hospitals with high rates, in which each mechanism happens often: a preset and its changes."""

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
PUBLISHED = {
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

WARD = {"bays": 2, "beds_per_bay": 4, "small_bays": 1, "beds_per_small_bay": 3, "single_rooms": 2}
TODAY = {
    **{"ensemble": "unset", "start_date": "2024-01-01", "days": 20, "warmup_days": 0, "history_days": 0},
    "wards": [
        WARD | {"name": "Elderly", "count": 2, "nurses_per_shift": 3},
        WARD | {"name": "Stroke", "nurses_per_shift": 3},
    ],
    **{"staff.count": 30, "rooms.taken_share": 0.5, "rooms.wait_hours": 10, "beds.moves_per_stay": 1},
    **{"admissions.initial_occupancy": 0.8, "admissions.occupancy": 0.8, "admissions.other_per_day": 3},
    **{"admissions.curve": "unset", "admissions.curve_scale": 1, "admissions.days_with_symptoms": 0.75},
    "admissions.bell": {"per_100k": 40, "peak": "2024-01-10", "spread_days": 6},
    **{"community.infections_per_admission": 300, "community.admission_lag_days": 3},
    **{"community.staff_scale": 1, "community.visit_infection_prob": 0.5},
    **{"disease.admitted_death_prob": 0.3, "disease.acquired_death_prob": 0.15},
    **{"mixing.bay_rate_per_4h": 0.15, "mixing.ward_rate_per_4h": 0.06},
    **{"mixing.staff_to_patient_per_visit": 0.25, "mixing.patient_to_staff_per_visit": 0.04},
    **{"mixing.staff_to_staff_per_contact": 0.02, "environment.rate_per_4h": 0},
    **{"testing.new_symptoms_prob": 0.7, "pcr.specificity": 0.97, "cases.onset_day": 3},
    **{"cases.least_days": 2, "cases.outbreak_gap_days": 3, "closures.bay_cases": 0},
}
CLOSURES = {
    **{"closures.bay_cases": 2, "closures.ward_bays": 3, "closures.ward_delay_days": 1},
    **{"closures.after_case_days": 2, "closures.after_exposure_days": 0.5},
}
RAPID = {
    "rapid_test.admission_prob": 0.5,
    "rapid_test.relative_sensitivity": 0.7,
    "rapid_test.specificity": 0.9,
}
ANTIVIRALS = {
    **{"prophylaxis.coverage": 0.7, "prophylaxis.course_days": 3, "prophylaxis.within_hours": 24},
    **{"prophylaxis.infection_left": 0.5, "prophylaxis.symptoms_left": 0.3},
}
SICK_LEAVE = {
    "isolation.sick_leave_prob": 0.4,
    "isolation.sick_leave_hours": 18,
    "isolation.goes_off_prob": 0.7,
}
ON_WARDS = {
    "on_wards.Elderly": {"air": {"cleaner_changes_per_hour": 9}, "visitors": {"allowed_share": 0.2}},
    "on_wards.Stroke": {"masks": {"ffp3": True, "adherence_with_patients": 0.3, "adherence_with_staff": 0.7}},
}
SURFACES = {"environment.rate_per_4h": 0.015, "environment.ward_share": 0.3, "testing.new_symptoms_prob": 0.5}
STAFF_TESTS = {
    "screening.interval_days": 2,
    "screening.test": "lateral_flow",
    "isolation.true_positive_days": 2,
}
CONTROLS = {"cases.least_days": 3, "cases.onset_day": 3, "testing.new_symptoms_prob": 0.7}
CONTROLS |= {"precautions.with_cases": True, "air.cleaner_changes_per_hour": 4, "beds.moves_per_stay": 1}
PRESENT_DAY = {
    "rooms": ("flu", TODAY | RAPID | ANTIVIRALS | SICK_LEAVE | ON_WARDS),
    "surfaces": (
        "norovirus",
        TODAY
        | CLOSURES
        | SURFACES
        | STAFF_TESTS
        | {"testing.repeat_interval_days": 3, "testing.repeat_from_days": 2, "disease.immune_share": 0.1}
        | {"isolation.goes_off_after_days": 1, "admissions.occupancy": 0.9}
        | {"disease.dispersion": 0.4, "environment.staff_exposure": 2},
    ),
    "rebuilt": (
        "covid",
        TODAY
        | {"beds.single_room_share": 0.3, "rooms.cohort_bays": False, "precautions.with_cases": False}
        | {"masks.ffp3": True, "disease.mask_effect": 0.7, "disease.immunity_days": 3}
        | {"on_wards.Elderly 2": {"closures": {"bay_cases": 1}}, "admissions.bell.per_100k": 70},
    ),
    "three-pathogens": (
        "winter",
        TODAY
        | RAPID
        | SICK_LEAVE
        | {"pathogens": ["flu", "covid", "norovirus"], "days": 15, "admissions.bell.per_100k": 20}
        | {f"norovirus.{key}": value for key, value in (CLOSURES | SURFACES).items()}
        | {f"flu.{key}": value for key, value in ANTIVIRALS.items()}
        | {"covid.closures.bay_cases": 2, "covid.testing.result_delay_hours": 8},
    ),
    "red-wards-closed": (
        "england-published",
        MIXING
        | CONTROLS
        | CLOSURES
        | RAPID
        | {"days": 18, "closures.bay_cases": 1, "closures.ward_bays": 2, "disease.transmissibility": 4}
        | {"disease.latent_days": 1, "disease.presymptomatic_days": 1, "admissions.occupancy": 0.8},
    ),
    "network-rooms": (
        "masking",
        NETWORK
        | CONTROLS
        | CLOSURES
        | ANTIVIRALS
        | SICK_LEAVE
        | {"wards": [WARD | {"count": 3, "nurses_per_shift": 5}], "days": 20}
        | {"disease.transmissibility": 4, "disease.latent_days": 1, "closures.bay_cases": 1}
        | {
            "testing.admission_symptomatic_prob": 0.8,
            "rooms.isolate": True,
            "rooms.cohort_bays": True,
            "rooms.taken_share": 0.5,
        },
    ),
    "rounds-rooms": (
        "utrecht",
        ROUNDS
        | CONTROLS
        | CLOSURES
        | RAPID
        | ANTIVIRALS
        | SICK_LEAVE
        | SURFACES
        | {
            "wards": [
                TEAM | WARD | {"count": 2, "patients_per_nurse": 4, "patients_per_doctor": 6},
                TEAM | {"kind": "covid-ward", "patients_per_doctor": 6, "single_rooms": 6},
            ],
            **{"days": 12, "admissions.initial_occupancy": 0.7, "admissions.other_per_day": 4},
            **{"disease.presymptomatic_days": 1.5, "disease.recovery_days": 5, "pcr.curve": []},
            **{"testing.new_symptoms_prob": 0.8, "environment.rate_per_4h": 0.008, "closures.ward_bays": 2},
            **{"testing.symptoms_confirm": False, "testing.admission_symptomatic_prob": 0.8},
            **{"testing.result_delay_hours": 12, "isolation.symptoms_prob_per_4h": 0.05},
            **{"rooms.isolate": True, "rooms.taken_share": 0.5},
            **{"visitors.per_patient_day": 2, "community.visit_infection_prob": 0.5},
        },
    ),
}
CASES = PUBLISHED | PRESENT_DAY


def _triggered(policy, **keys):
    return "+".join([policy, *(f"trigger.{key}={value}" for key, value in keys.items())])


# Prevalence is the same in every run, so the first two check the delay and the spell to the day.
POLICIES = {
    "network": _triggered(
        "masks.adherence_with_patients=0.3@community_prevalence>0.03@..2020-12-18", delay_days=3
    ),
    "rebuilt": _triggered("air-cleaning@community_prevalence>0.085", delay_days=1, off_after_days=2),
    "surfaces": _triggered("ppe.wards=all@closed_beds>8", delay_days=1, off_after_days=1),
    "red-wards-closed": _triggered(
        "masks-triggered@new_cases>6", delay_days=2, off_after_days=2, count_days=2
    ),
    "rounds-rooms": _triggered("ffp3@positive_beds>1", delay_days=1, off_after_days=2),
}
