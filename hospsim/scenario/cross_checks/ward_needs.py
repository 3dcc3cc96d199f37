"""What the keys of rooms, closures, air, visitors and the other ward controls need before they can act."""

from math import inf

from ...waves.seasons import seasonal_names
from .facts import Facts
from .needs import Need

_NO_CASES = "no patient is ever found to be a case (see the keys of [testing])"
_AT_THE_DOOR = "cases are found only on arrival, before they have a bed (see the keys of [testing])"
_NO_BAYS = "the hospital has no shared bays"
_NO_MEETING = "with contacts = 'rounds', patients do not meet each other"
_NO_VISITS = "visitors infect nobody (see visitors.per_patient_day and community.visit_infection_prob)"


def _finds_any(f: Facts) -> bool:
    """Of any pathogen, since what is done for one case bears on all."""
    return any(
        Facts(own, f.catchments, f.first, f.last, f.whole).finds_cases for own in f.whole.each_pathogen
    )


def _masked(f: Facts) -> bool:
    return f.wears_masks or (f.s.masks.ffp3 and _finds_any(f))


def _moves_cases(f: Facts) -> bool:
    return f.s.isolates or f.forms_cohort_bays


def _has_shipped_winter(f: Facts) -> bool:
    given = f.s.admissions
    return given.curve in seasonal_names() and not (given.bell or f.catchments[0].from_file)


def _all_go_at_once(f: Facts) -> bool:
    given = f.s.isolation
    return given.symptoms_prob_per_4h == given.goes_off_prob == 1 and not given.goes_off_after_days


def _some_go_before_sick_leave(f: Facts) -> bool:
    given = f.s.isolation
    sooner = given.goes_off_after_days * 24 < given.sick_leave_hours
    return sooner or given.goes_off_prob > given.sick_leave_prob or not given.sick_leave_prob


def _could_separate(f: Facts) -> bool:
    by_ward = f.s.beds.allocation == "cohort" or f.has_ward("covid-ward", "covid-icu")
    return by_ward or f.s.rooms.isolate or f.s.rooms.cohort_bays


def _age_of_infection_matters(f: Facts) -> bool:
    return bool(f.s.disease.generation_days or f.s.pcr.curve or f.s.lateral_flow.curve)


# Only some values of these are idle, so a change to such a value from another has an effect.
IDLE_BY_VALUE = {
    "cases.least_days",
    *(f"isolation.{name}" for name in ("symptoms_days", "goes_off_prob", "goes_off_after_days")),
}
WARD_NEEDS = [
    Need(
        "admissions days_with_symptoms",
        _age_of_infection_matters,
        "neither infectiousness nor any test changes as symptoms go on",
    ),
    Need("beds separate_cases", _could_separate, "cases have no wards, bays or rooms of their own"),
    Need("pcr specificity", lambda f: f.sends_swabs or "pcr" in f.staff_assays, "nobody takes that test"),
    Need("rapid_test specificity", lambda f: f.has_lookalikes, "only the infected take that test"),
    Need("cases on_symptoms", lambda f: f.sends_swabs, "nobody is swabbed for their symptoms"),
    Need(
        "masks ffp3_from_wearer",
        lambda f: f.swabs or f.traces or f.wears_masks,
        "FFP3 is worn only with patients who are infected already",
    ),
    Need(
        "isolation sick_leave_prob sick_leave_hours",
        lambda f: not _all_go_at_once(f),
        "staff with symptoms all go off at once already",
    ),
    Need(
        "isolation symptoms_prob_per_4h goes_off_prob goes_off_after_days",
        _some_go_before_sick_leave,
        "sick leave sends the same staff off sooner (see isolation.sick_leave_prob)",
    ),
    Need(
        "isolation symptoms_days",
        lambda f: f.s.isolation.symptoms_days > (f.s.isolation.after_symptoms_days or -1),
        "isolation.after_symptoms_days keeps staff off for longer",
    ),
    Need(
        "cases least_days",
        lambda f: not f.s.cases.on_symptoms or (f.s.cases.least_days or inf) > f.s.cases.after_symptoms_days,
        "cases.after_symptoms_days keeps patients apart for longer",
    ),
    Need(
        "rooms cohort_bays own_staff_share",
        lambda f: not f.s.closures.hold_transfers,
        "no bay is cleared for cases, because closures.hold_transfers keeps their ward's patients in place",
    ),
    Need("season", _has_shipped_winter, "no admissions follow a shipped winter's curve"),
    Need(
        "wards beds_per_small_bay", lambda f: any(ward.small_bays for ward in f.s.wards), "no ward has those"
    ),
    Need("beds single_room_share", lambda f: any(w.beds > w.single_rooms for w in f.s.wards), _NO_BAYS),
    Need("beds moves_per_stay", lambda f: f.s.ward_count > 1, "there is only one ward"),
    Need("beds separate_cases", lambda f: f.finds_cases, _NO_CASES),
    Need("admissions curve", lambda f: not f.s.admissions.bell, "admissions.bell takes its place"),
    Need("disease admitted_death_prob", lambda f: f.admits_cases, "nobody is admitted for the infection"),
    Need("disease mask_effect", _masked, "nobody wears a mask"),
    Need("disease airborne_share", lambda f: f.s.air.cleaner_changes_per_hour, "no air is cleaned"),
    Need(
        "community admission_lag_days",
        lambda f: f.s.community.infections_per_admission,
        "community.infections_per_admission is 0",
    ),
    Need(
        "community people_per_bed",
        lambda f: f.s.community.infections_per_admission or f.s.admissions.bell or _has_shipped_winter(f),
        "nothing is given for each head of the population",
    ),
    Need("community visit_infection_prob", lambda f: f.s.visitors.per_patient_day, _NO_VISITS),
    Need("visitors", lambda f: f.s.community.visit_infection_prob, _NO_VISITS),
    Need("visitors not per_patient_day", lambda f: f.s.visitors.per_patient_day, _NO_VISITS),
    Need("visitors", lambda f: f.has_prevalence, "the community has no prevalence"),
    Need(
        "environment not rate_per_4h", lambda f: f.s.environment.rate_per_4h, "environment.rate_per_4h is 0"
    ),
    Need("environment staff_exposure", lambda f: f.s.environment.ward_share, "environment.ward_share is 0"),
    Need(
        "environment terminal_clean_efficacy",
        lambda f: f.finds_cases and (f.closes or f.s.single_rooms),
        "nothing is closed, and no case has a room, so there is no terminal clean",
    ),
    Need("air", lambda f: f.has_patient_routes, _NO_MEETING),
    Need(
        "air changes_per_hour",
        lambda f: f.s.air.cleaner_changes_per_hour,
        "it only says how much a cleaner adds",
    ),
    Need("air", lambda f: f.s.disease.airborne_share, "disease.airborne_share is 0"),
    Need("masks", lambda f: f.s.disease.mask_effect, "masks do not stop it (disease.mask_effect is 0)"),
    Need("masks ffp3", lambda f: f.wears_masks or _finds_any(f), "nobody wears a mask, and no case is found"),
    Need(
        "masks ffp3_from_wearer ffp3_to_wearer", lambda f: f.s.masks.ffp3 and _masked(f), "nobody wears FFP3"
    ),
    Need(
        "rapid_test",
        lambda f: f.arrive_undiagnosed,
        "symptoms alone confirm a case (testing.symptoms_confirm)",
    ),
    Need("rapid_test not admission_prob", lambda f: f.s.rapid_test.admission_prob, "nobody takes that test"),
    Need("testing panel", lambda f: f.whole.others, "there is only one pathogen"),
    Need("testing outbreak_prob", lambda f: f.finds_cases, _NO_CASES),
    Need(
        "vaccination patient_efficacy",
        lambda f: f.s.vaccination.patient_share or f.s.vaccination.patients,
        "no patient is vaccinated",
    ),
    Need(
        "isolation goes_off_prob goes_off_after_days",
        lambda f: f.s.isolation.symptoms_prob_per_4h,
        "isolation.symptoms_prob_per_4h is 0",
    ),
    Need(
        "isolation sick_leave_hours",
        lambda f: f.s.isolation.sick_leave_prob,
        "isolation.sick_leave_prob is 0",
    ),
    *(Need(section, lambda f: f.finds_cases, _NO_CASES) for section in ("closures", "prophylaxis")),
    *(Need(section, _finds_any, _NO_CASES) for section in ("cases", "rooms", "precautions")),
    *(
        Need(keys, lambda f: f.finds_cases_in_beds, _AT_THE_DOOR)
        for keys in ("closures", "prophylaxis", "testing outbreak_prob", "cases onset_day outbreak_gap_days")
    ),
    Need(
        "cases after_symptoms_days", lambda f: f.s.cases.least_days is not None, "cases.least_days is unset"
    ),
    Need("cases precaution_efficacy", lambda f: f.s.precautions.with_cases, "precautions.with_cases is off"),
    Need(
        "cases on_symptoms",
        lambda f: not f.s.testing.symptoms_confirm,
        "symptoms alone confirm a case (testing.symptoms_confirm)",
    ),
    Need("rooms", lambda f: f.s.beds.separate_cases, "beds.separate_cases is off"),
    Need("rooms isolate", lambda f: f.s.single_rooms, "the hospital has no single rooms"),
    Need("rooms cohort_bays taken_share wait_hours own_staff_share", lambda f: f.s.has_bays, _NO_BAYS),
    Need(
        "rooms taken_share ward_route_left",
        lambda f: f.s.isolates and f.s.single_rooms,
        "nobody is isolated in a single room",
    ),
    Need(
        "rooms ward_route_left own_staff_share",
        lambda f: f.has_patient_routes or f.s.environment.rate_per_4h,
        _NO_MEETING,
    ),
    Need(
        "rooms isolate",
        lambda f: f.s.has_bays or f.has_patient_routes or f.s.environment.rate_per_4h,
        _NO_MEETING,
    ),
    Need("rooms wait_hours", _moves_cases, "nobody is moved to a single room or a cohort bay"),
    Need("rooms own_staff_share", lambda f: f.forms_cohort_bays, "rooms.cohort_bays is off"),
    Need("closures bay_cases after_exposure_days", lambda f: f.s.has_bays, _NO_BAYS),
    Need(
        "closures after_case_days after_exposure_days",
        lambda f: f.closes or f.s.closures.hold_transfers,
        "nothing is closed",
    ),
    Need(
        "closures hold_transfers",
        lambda f: f.s.beds.moves_per_stay or (_moves_cases(f) and f.s.has_bays),
        "patients keep to their wards already",
    ),
    Need("closures ward_delay_days", lambda f: f.s.closures.ward_bays, "closures.ward_bays is 0"),
    Need("prophylaxis", lambda f: f.s.has_bays, _NO_BAYS),
    Need("prophylaxis not coverage", lambda f: f.s.prophylaxis.coverage, "prophylaxis.coverage is 0"),
    Need(
        "prophylaxis not within_hours",
        lambda f: f.s.cases.on_symptoms or f.s.testing.result_delay_hours <= f.s.prophylaxis.within_hours,
        "results come too late for it (see testing.result_delay_hours and prophylaxis.within_hours)",
    ),
]
