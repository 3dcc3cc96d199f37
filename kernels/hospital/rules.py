"""A scenario as the engine reads it: times in ticks, distributions as quantiles, curves as tables."""

import numpy as np

from ..structs import Column, Grid, Struct


class Rules(Struct, read_only=True):
    """What holds for the hospital, whatever the pathogen."""

    ticks_per_day: int
    ticks_per_shift: int
    shifts: int
    quantiles: Grid[np.float32]  # Sampled, quantile

    # Admissions
    initial_patients: int
    target_patients: int
    other_arrivals: float  # mean of each intake
    intake_interval: int
    others_queue: bool
    icu_prob: float
    female_prob: float
    care_home_prob: float
    stay_factor: Grid[np.float64]  # 2 * stay + female, age
    death_prob: Column[np.float64]  # by age
    follow_up: int

    # Beds
    cohort_wards: bool
    preferences: Grid[np.int8]  # 2 * Cohort + needs ICU, rank -> Pool; NONE ends a row
    proper_pools: Column[np.int8]  # how many of a row are not a fallback
    transfer_interval: int
    move_hazard: float
    isolates: bool
    cohort_bays: bool
    rooms: Column[np.int32]  # the single rooms that infection control may use
    room_wait: float
    room_factor: float  # what is left of the ward route from someone isolated
    cohort_factor: float  # and from someone in a cohort bay

    # Staff
    replace_absent: bool
    cohort_staff: bool
    swap_prob: float  # a day
    tracing_window: int  # zero: no tracing
    tracing_delay: int
    tracing_assay: int
    asymptomatic_index: bool
    tracing_factor: float  # what a contact's precautions leave of the risk
    ppe_factor: Column[np.float64]  # other wards, red wards

    visits_allowed: Column[np.float64]  # by ward

    # What controls use
    staff_masks: Column[np.float64]  # a day: surgical, FFP3
    case_masks: Grid[np.float64]  # the same for each suspect or case, ward
    precautions_with_cases: bool
    wears_ppe: Column[np.bool_]  # other wards, red wards
    air_cleaners: float
    new_rooms: float


class Traits(Struct, read_only=True):
    """A pathogen, and what the hospital does about it."""

    salt: np.uint64  # sets its draws apart from those of other pathogens
    panel: int  # pathogens of one panel share a swab, and the draws that lead to one
    panel_salt: np.uint64
    quantiles: Grid[np.float32]  # Spell, quantile

    # By day
    arrivals: Column[np.float64]
    imported_prob: Column[np.float64]
    community_hazard: Column[np.float64]  # for each tick off shift, or for midnight
    visitor_hazard: Column[np.float64]
    variant_share: Column[np.float64]
    community_at_midnight: bool

    # Admissions
    severe_admission_prob: float
    listed_severe: Column[np.bool_]  # a line list's admissions, in order
    listed_stay: Column[np.float64]
    symptom_age: float  # of those admitted for it
    imports_within_course: bool
    import_window: float
    lookalike_prob: float
    stay_factor: Grid[np.float64]  # 2 * stay + female, age
    new_stay_from_course: int
    death_prob: Column[np.float64]  # by age, after symptoms
    added_death_prob: Column[np.float64]  # by Caught
    readmission_prob: float

    # Disease
    asymptomatic_prob: Column[np.float64]  # patients, staff
    severe_prob: float
    recovery_from_infection: bool
    silent_tail: int  # infectious for this long after symptoms end
    immune_prob: float
    immunity_wanes: bool
    immunity_builds: bool
    susceptibility_after: Column[np.float64]  # by number of earlier infections and doses
    asymptomatic_infectiousness: float
    variant_infectiousness: float
    infectiousness: Column[np.float64]  # by ticks since infection

    # Surfaces
    surface_rate: float  # the hazard a tick from a tick's worth of a patient's symptoms, in their bay
    ward_surface_rate: float  # and on their ward
    staff_surface_rate: float  # to its staff
    surface_survival: float  # a tick
    left_after_clean: float

    # Vaccination
    coverage: Grid[np.float64]  # group, day: share with a first dose by the day's start
    coverage_lead: int  # days of that table that come before the run
    first_covered: Grid[np.int32]  # group, part of the queue: the first day on which any of it has a dose
    vaccine_group: Column[np.int8]  # by age; staff are group 0
    second_dose_matters: bool  # if not, it is given only for the log
    second_dose_delay: int
    protection_delay: int
    vaccine_susceptibility: Grid[np.float64]  # staff, doses in effect
    vaccine_infectiousness: Column[np.float64]

    # Tests
    sensitivity: Grid[np.float64]  # Assay, ticks since infection
    sensitivity_ticks: int
    specificity: Column[np.float64]
    lingering_ticks: Column[np.int64]  # by Assay: it still finds an infection this long after recovery
    symptoms_confirm: bool
    admission_test_prob: Column[np.float64]  # without symptoms, with
    rapid_test_prob: float
    new_symptoms_prob: Column[np.float64]  # on other wards, in an outbreak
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
    counts_screens: bool  # not if an earlier pathogen of the panel has counted the same tests

    # Cases
    onset_day: int  # of the stay, from which a case is of hospital onset
    reported_on_symptoms: bool
    case_ticks: int  # a patient counts as a case for at least this long after their swab
    case_tail: int  # and after their symptoms
    outbreak_gap: int

    # Closures and prophylaxis
    closes: bool
    bay_closes_at: Column[np.int32]  # by ward: cases in a bay; zero for never
    ward_closes_at: Column[np.int32]  # by ward: bays with cases; zero for never
    ward_closing_delay: Column[np.int32]  # by ward
    holds_transfers: bool
    closed_after_case: int
    closed_after_exposure: int
    prophylaxis_prob: Column[np.float64]  # by ward
    prophylaxis_within: int
    prophylaxis_ticks: int
    prophylaxis_susceptibility: float
    prophylaxis_symptoms: float

    # Staff who are ill
    goes_off_prob: float
    self_isolation_hazard: float
    goes_off_after: float
    sick_leave_prob: float
    sick_leave_within: float
    isolation_ticks: Column[np.float64]  # by Isolation
    off_after_symptoms: int  # NONE: symptoms have no bearing on the return
    cure_ticks: Column[np.int64]  # by Isolation: the infection ends at most this long after it begins
    old_infection_ticks: int

    # What protection leaves of the risk, by ward
    to_patient: Grid[np.float64]  # the patient is a suspect or case, ward
    to_staff: Grid[np.float64]
    between_staff: Column[np.float64]
    air_factor: Column[np.float64]
