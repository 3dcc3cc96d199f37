"""What each key of a hospital needs before it can act, and what to tell a user when that is missing."""

from collections.abc import Iterable
from functools import cache

from ...waves.curves import curve_names
from ..keys.pathogen import split_key
from .facts import Facts
from .needs import Need
from .ward_needs import WARD_NEEDS


def _by_age_or_sex(f: Facts, *terms: str) -> bool:
    stays = (f.s.stays.other_days, f.s.stays.icu_days, f.s.stays.covid_days, f.s.stays.severe_days)
    return any(getattr(stay, term) for stay in stays if stay for term in (*terms, "female_per_year_of_age"))


def _age_matters(f: Facts) -> bool:
    deaths = any(each.linear or each.square for each in (f.s.patients.covid_death, f.s.patients.other_death))
    return deaths or _by_age_or_sex(f, "per_year_of_age") or bool(f.vaccinates and f.s.vaccination.patients)


def _staff_move(f: Facts) -> bool:
    swap = f.s.staff.swap_prob_per_day > 0 and f.s.ward_count > 1
    return swap or (f.has_roaming_staff and f.s.contacts != "rounds")


def _surgical(f: Facts) -> bool:
    """Or FFP3 takes the place of one, among the precautions."""
    return f.s.precautions.with_cases if f.s.masks.ffp3 else f.wears_masks


def _ppe_matters(f: Facts) -> bool:
    return f.wears_ppe or (f.takes_precautions and f.s.tracing.precaution_efficacy is None)


def _finds_staff(f: Facts) -> bool:
    return bool(f.staff_assays) or f.goes_off


def _of_kernel(kernel: str) -> Need:
    return Need(kernel, lambda f: f.s.contacts == kernel, f"contacts is not '{kernel}'")


def _of_assay(assay: str) -> list[Need]:
    return [
        Need(assay, lambda f: assay in f.assays, "nobody takes that test"),
        Need(f"{assay} hold_peak", lambda f: getattr(f.s, assay).curve, "the test has no curve"),
    ]


_NO_WAVE = "nobody is admitted for the infection"
_NO_PREVALENCE = "the community has no prevalence"
_NO_SCREENING = "staff are not screened then (see screening.interval_days, compliance and start_date)"
_NO_REPEATS = (
    "no routine swab is taken then (see testing.repeat_interval_days, repeat_prob and repeat_start_date)"
)

NEEDS = [
    *map(_of_kernel, ("mixing", "network", "rounds")),
    *_of_assay("pcr"),
    *_of_assay("lateral_flow"),
    Need("wards beds_per_bay", lambda f: any(ward.bays for ward in f.s.wards), "no ward has bays"),
    Need(
        "beds transfer_interval_hours",
        lambda f: f.s.testing.symptoms_confirm,
        "testing.symptoms_confirm is off",
    ),
    Need(
        "staff ward_based_share",
        lambda f: f.s.wards[0].nurses_per_shift is None,
        "the wards list their staff",
    ),
    Need(
        "beds allocation",
        lambda f: f.finds_cases or f.has_ward("icu", "covid-ward", "covid-icu"),
        "no patient is ever found to be a case (see the keys of [testing])",
    ),
    Need(
        "beds allocation",
        lambda f: f.s.beds.separate_cases or f.has_ward("icu", "covid-icu"),
        "beds.separate_cases is off",
    ),
    Need("staff swap_prob_per_day", lambda f: not f.s.staff.cohorting, "staff.cohorting stops swaps"),
    Need("staff swap_prob_per_day", lambda f: f.s.ward_count > 1, "there is only one ward"),
    Need("staff cohorting", _staff_move, "staff keep to their wards already"),
    Need("patients care_home_prob", lambda f: False, "it is only recorded, in the events"),
    Need("patients age_years age_cap_years", _age_matters, "no stay, death or dose depends on age"),
    Need("patients male_prob", lambda f: _by_age_or_sex(f, "female"), "no stay depends on sex"),
    Need(
        "patients follow_up_days", lambda f: f.s.patients.readmission_prob, "patients.readmission_prob is 0"
    ),
    Need("patients readmission_prob", lambda f: f.s.patients.follow_up_days, "patients.follow_up_days is 0"),
    Need(
        "admissions curve curve_beds bell curve_scale",
        lambda f: not f.s.admissions.file,
        "a file gives the admissions",
    ),
    Need(
        "admissions curve_beds",
        lambda f: f.s.admissions.curve in curve_names(),
        "no hospital's curve is named",
    ),
    Need(
        "admissions scale curve_scale days_with_symptoms severe_prob exposed_prob_per_covid_admission",
        lambda f: f.has_wave,
        _NO_WAVE,
    ),
    Need("admissions severe_prob", lambda f: not f.catchments[0].cases, "the line list says who is severe"),
    Need("admissions severe_prob", lambda f: f.severity_matters, "severe cases are treated like the others"),
    Need("admissions other_queue", lambda f: f.s.admissions.other_per_day, "admissions.other_per_day is 0"),
    Need(
        "admissions other_icu_prob",
        lambda f: f.has_icu or f.s.stays.icu_days,
        "intensive care has neither beds nor a stay of its own (see beds.allocation and stays.icu_days)",
    ),
    Need(
        "admissions covid_like_prob",
        lambda f: (
            f.s.testing.admission_symptomatic_prob
            or f.s.testing.admission_other_prob
            or f.s.rapid_test.admission_prob
        ),
        "nobody is swabbed on admission",
    ),
    Need("admissions infected_per_prevalence", lambda f: f.has_prevalence, _NO_PREVALENCE),
    Need(
        "admissions infection_age infection_window_days", lambda f: f.imports, "nobody else arrives infected"
    ),
    Need(
        "admissions infection_window_days",
        lambda f: f.s.admissions.infection_age == "window",
        "admissions.infection_age is 'course'",
    ),
    Need("stays icu_days", lambda f: f.s.admissions.other_icu_prob, "admissions.other_icu_prob is 0"),
    Need(
        "stays covid_days",
        lambda f: f.admits_cases or f.readmits or f.s.stays.redrawn_at_onset == "all",
        f"{_NO_WAVE}, and stays.redrawn_at_onset is not 'all'",
    ),
    Need("stays severe_days", lambda f: f.has_severe, "no case is severe"),
    Need("disease severe_recovery_days", lambda f: f.has_severe, "no case is severe"),
    Need("disease severe_prob", lambda f: f.severity_matters, "severe cases are treated like the others"),
    Need(
        "disease prior_events prior_event_prob",
        lambda f: f.s.disease.protection_per_event,
        "disease.protection_per_event is 0",
    ),
    Need("disease prior_events", lambda f: f.s.disease.prior_event_prob, "disease.prior_event_prob is 0"),
    Need("disease prior_event_prob", lambda f: f.s.disease.prior_events, "disease.prior_events is 0"),
    Need(
        "disease protection_per_event",
        lambda f: f.s.disease.immunity_days or f.s.disease.prior_events * f.s.disease.prior_event_prob,
        "nobody was infected before, and immunity never wanes",
    ),
    Need("variant transmissibility", lambda f: f.has_variant, "variant.share is 0"),
    Need(
        "variant not transmissibility",
        lambda f: f.s.variant.transmissibility != 1,
        "the variant spreads like the wild type (variant.transmissibility is 1)",
    ),
    Need("variant curve curve_start_date", lambda f: f.s.variant.share is None, "variant.share is set"),
    Need("variant curve_start_date", lambda f: f.s.variant.curve, "variant.curve is unset"),
    Need(
        "community prevalence prevalence_curve prevalence_per_admission infections_per_admission",
        lambda f: f.prevalence_matters,
        "community.staff_scale and admissions.infected_per_prevalence are both 0",
    ),
    Need("community prevalence_per_admission infections_per_admission", lambda f: f.admits_cases, _NO_WAVE),
    Need(
        "community staff_scale infectious_days staff_from_date staff_at_midnight",
        lambda f: f.has_prevalence,
        _NO_PREVALENCE,
    ),
    Need(
        "community staff_from_date staff_at_midnight",
        lambda f: f.s.community.staff_scale,
        "community.staff_scale is 0",
    ),
    Need(
        "community infectious_days",
        lambda f: f.s.community.staff_scale or f.s.community.infections_per_admission,
        "community.staff_scale is 0",
    ),
    Need(
        "community staff_scale infectious_days staff_at_midnight",
        lambda f: f.begun(f.s.community.staff_from_date),
        "community.staff_from_date comes later",
    ),
    Need(
        "vaccination start_date",
        lambda f: f.s.vaccination.staff or f.s.vaccination.patients,
        "neither vaccination.staff nor vaccination.patients gives a coverage",
    ),
    Need(
        "vaccination staff patients",
        lambda f: f.s.vaccination.start_date and f.begun(f.s.vaccination.start_date),
        "vaccination.start_date is unset, or comes later",
    ),
    Need(
        "vaccination not start_date staff patients staff_share patient_share",
        lambda f: f.has_doses,
        "nobody is vaccinated by then (see vaccination.start_date, staff and patients)",
    ),
    Need(
        "vaccination uptake protection_delay_days",
        lambda f: f.follows_curves,
        "no curve gives a coverage (see vaccination.staff_share)",
    ),
    Need(
        "vaccination not uptake staff_share patient_share",
        lambda f: f.s.vaccination.uptake or f.vaccinates,
        "vaccination.uptake is 0",
    ),
    Need(
        "vaccination not efficacy_one_dose efficacy_two_doses patient_efficacy infectiousness",
        lambda f: f.vaccine_acts,
        "the vaccine has no efficacy",
    ),
    Need(
        "vaccination second_dose_days",
        lambda f: len(set(f.s.vaccination.efficacies)) > 1,
        "the second dose protects as the first does",
    ),
    Need(
        "vaccination efficacy_two_doses",
        lambda f: f.gives_second_doses,
        "no second dose takes effect in time",
    ),
    Need(
        "testing symptoms_prob_per_4h new_symptoms_prob outbreak_prob",
        lambda f: not f.s.testing.symptoms_confirm,
        "symptoms alone confirm a case (testing.symptoms_confirm)",
    ),
    Need(
        "testing admission_symptomatic_prob",
        lambda f: f.arrive_undiagnosed,
        "symptoms alone confirm a case (testing.symptoms_confirm)",
    ),
    Need(
        "testing admission_symptomatic_prob",
        lambda f: f.s.testing.admission_other_prob < 1,
        "every arrival is swabbed already",
    ),
    Need(
        "testing retest_from_days retest_window_days",
        lambda f: f.s.testing.retest_prob_per_4h,
        "testing.retest_prob_per_4h is 0",
    ),
    Need(
        "testing retest_prob_per_4h",
        lambda f: f.s.testing.retest_window_days,
        "testing.retest_window_days is 0",
    ),
    Need(
        "testing repeat_from_days repeat_prob repeat_start_date",
        lambda f: f.s.testing.repeat_interval_days,
        _NO_REPEATS,
    ),
    Need(
        "testing repeat_from_days repeat_prob repeat_interval_days",
        lambda f: f.begun(f.s.testing.repeat_start_date),
        _NO_REPEATS,
    ),
    Need(
        "testing repeat_from_days repeat_start_date repeat_interval_days",
        lambda f: f.s.testing.repeat_prob,
        _NO_REPEATS,
    ),
    Need(
        "testing result_delay_hours",
        lambda f: f.swabs or (f.traces and f.s.tracing.test != "perfect"),
        "no patient waits for a result",
    ),
    Need("screening not interval_days", lambda f: f.s.screening.interval_days, _NO_SCREENING),
    Need("screening not start_date", lambda f: f.begun(f.s.screening.start_date), _NO_SCREENING),
    Need("screening not compliance", lambda f: f.s.screening.compliance, _NO_SCREENING),
    Need("tracing not window_days", lambda f: f.traces, "nobody is traced (tracing.window_days is 0)"),
    Need("tracing window_days", _finds_staff, "no member of staff is ever found infected"),
    Need("tracing precaution_efficacy", lambda f: f.takes_precautions, "contacts are tested at once"),
    Need(
        "isolation symptoms_days after_symptoms_days",
        lambda f: f.goes_off,
        "isolation.symptoms_prob_per_4h is 0",
    ),
    Need(
        "isolation true_positive_days false_positive_days", lambda f: f.staff_assays, "staff are not tested"
    ),
    Need(
        "isolation false_positive_days",
        lambda f: f.finds_false_positives,
        "the tests give no false positives",
    ),
    Need(
        "isolation return_recovered recovered_after_days",
        _finds_staff,
        "no member of staff is ever found infected",
    ),
    Need(
        "isolation recovered_after_days",
        lambda f: (
            f.s.isolation.return_recovered == "always"
            or (f.s.isolation.return_recovered == "after-test" and f.staff_assays)
        ),
        "nobody's infection is cut short (see isolation.return_recovered)",
    ),
    Need("isolation ignore_asymptomatic_after_days", lambda f: f.assays, "nobody is tested"),
    Need("masks efficacy_from_wearer efficacy_to_wearer", _surgical, "nobody wears a mask of that kind"),
    Need(
        "masks break_room_share", lambda f: f.s.masks.adherence_with_staff, "masks.adherence_with_staff is 0"
    ),
    Need(
        "masks adherence_with_patients adherence_with_staff break_room_share",
        lambda f: f.s.masks.ffp3 or f.s.masks.efficacy_from_wearer + f.s.masks.efficacy_to_wearer,
        "the masks have no efficacy",
    ),
    Need("ppe efficacy", _ppe_matters, "nobody wears PPE (see ppe.wards)"),
    Need("ppe wards", lambda f: f.s.ppe.efficacy, "ppe.efficacy is 0"),
]


@cache
def _needs_of(name: str) -> list[Need]:
    return [need for need in (*NEEDS, *WARD_NEEDS) if need.covers(name)]


def why_idle(name: str, periods: Iterable[Facts]) -> str | None:
    """Why a key acts in none of these periods; None if it may act in one."""
    reason, (owner, name) = None, split_key(name)
    for facts in (each for each in periods if owner in (None, *each.s.pathogens)):
        reason = next((need.otherwise for need in _needs_of(name) if not need.met(facts)), None)
        if reason is None:
            break
    return reason
