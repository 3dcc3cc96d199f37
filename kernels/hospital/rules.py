"""A scenario as the engine reads it: times in ticks, distributions as quantiles, curves as tables."""

import numpy as np

from ..structs import Column, Grid, Struct


class Rules(Struct, read_only=True):
    ticks_per_day: int
    ticks_per_shift: int
    shifts: int
    quantiles: Grid[np.float32]  # Sampled, quantile

    # By day
    covid_arrivals: Column[np.float64]
    imported_prob: Column[np.float64]
    community_hazard: Column[np.float64]  # for each tick off shift, or for midnight
    variant_share: Column[np.float64]
    community_at_midnight: bool

    # Admissions
    initial_patients: int
    target_patients: int
    other_arrivals: float  # mean of each intake
    intake_interval: int
    others_queue: bool
    icu_prob: float
    severe_admission_prob: float
    listed_severe: Column[np.bool_]  # a line list's COVID admissions, in order
    listed_stay: Column[np.float64]
    imports_within_course: bool
    import_window: float
    female_prob: float
    care_home_prob: float
    covid_like_prob: float
    stay_factor: Grid[np.float64]  # 2 * stay + female, age
    new_stay_from_course: int
    death_prob: Grid[np.float64]  # has had symptoms, age
    follow_up: int
    readmission_prob: float

    # Beds
    cohort_wards: bool
    preferences: Grid[np.int8]  # 2 * Cohort + needs ICU, rank -> Pool; NONE ends a row
    proper_pools: Column[np.int8]  # how many of a row are not a fallback
    transfer_interval: int

    # Disease
    asymptomatic_prob: Column[np.float64]  # patients, staff
    severe_prob: float
    recovery_from_infection: bool
    immunity_wanes: bool
    immunity_builds: bool
    susceptibility_after: Column[np.float64]  # by number of earlier infections and doses
    asymptomatic_infectiousness: float
    variant_infectiousness: float
    infectiousness: Column[np.float64]  # by ticks since infection
    curve_in_weight: bool

    # Vaccination
    coverage: Grid[np.float64]  # group, day: share with a first dose by the day's start
    coverage_lead: int  # days of that table that come before the run
    first_covered: Grid[np.int32]  # group, part of the queue: the first day on which any of it has a dose
    vaccine_group: Column[np.int8]  # by age; staff are group 0
    second_dose_matters: bool  # if not, it is given only for the log
    second_dose_delay: int
    protection_delay: int
    vaccine_susceptibility: Column[np.float64]  # by doses in effect
    vaccine_infectiousness: Column[np.float64]

    # Tests
    sensitivity: Grid[np.float64]  # Assay, ticks since infection
    sensitivity_ticks: int
    specificity: Column[np.float64]
    lingering_ticks: Column[np.int64]  # by Assay: it still finds an infection this long after recovery
    symptoms_confirm: bool
    admission_test_prob: Column[np.float64]  # without symptoms, with
    symptom_test_hazard: float
    retest_hazard: float
    retest_from: int
    retest_window: int
    repeat_interval: int  # zero: no routine swabs
    repeat_from: int  # after admission
    repeat_start: int
    repeat_hazard: float  # of a due swab being taken
    result_delay: int
    screening_interval: int  # zero: no screening
    screening_start: int
    screening_staggered: bool
    screening_assay: int
    screening_compliance: float
    false_screen_hazard: float
    tracing_window: int  # zero: no tracing
    tracing_delay: int
    tracing_assay: int
    asymptomatic_index: bool

    # Isolation
    self_isolation_hazard: float
    isolation_ticks: Column[np.float64]  # by Isolation
    cure_ticks: Column[np.int64]  # by Isolation: the infection ends at most this long after it begins
    old_infection_ticks: int
    replace_absent: bool

    # Protection
    mask_to_patient: float
    mask_to_staff: float
    mask_between_staff: float
    ppe_factor: Column[np.float64]  # other wards, COVID wards
    precaution_factor: float
    cohort_staff: bool
    swap_prob: float  # a day
