"""Settings and a catchment as the engine's rules."""

import math
from datetime import date
from typing import Any

import numpy as np

from ...kernels.hospital.codes import Assay, Course, Isolation
from ...kernels.hospital.rules import Rules
from ...kernels.random import LONGEST
from ...scenario.catchments import Catchment
from ...scenario.keys.hospital import HospitalSettings
from . import curves
from .bed_preferences import bed_preferences

_Members = dict[str, Any]
_REFERENCE_BEDS = 1008  # the hospital for which Pople et al. 2022 state expOnAdmissionProb
# By `isolation.return_recovered`: the isolation in the paper that has the rule, in days, and whom it covers.
_CURES = {
    "always": (7, (Isolation.SYMPTOMS, Isolation.TRUE_POSITIVE)),
    "after-test": (10, (Isolation.TRUE_POSITIVE,)),
    "never": (0, ()),
}


def build_rules(settings: HospitalSettings, catchment: Catchment) -> Rules:
    return Rules(
        ticks_per_day=settings.ticks_per_day,
        ticks_per_shift=settings.ticks_per_day // settings.shifts,
        shifts=settings.shifts,
        quantiles=curves.quantile_table(
            settings.stays, settings.disease, settings.patients, settings.ticks_per_day
        ),
        **_wave(settings, catchment),
        **_admissions(settings),
        **_beds(settings),
        **_disease(settings),
        **_vaccination(settings),
        **_tests(settings),
        **_isolation(settings),
        **_protection(settings),
    )


def whole_ticks(settings: HospitalSettings, days: float) -> int:
    return round(days * settings.ticks_per_day)


def _interval(settings: HospitalSettings, days: float) -> int:
    """Zero switches something off, so nothing else is rounded to it."""
    return max(whole_ticks(settings, days), days > 0)


def _screening_start(settings: HospitalSettings) -> int:
    """With no date it goes on throughout, and one round falls on day 0."""
    screening = settings.screening
    tick = settings.day_of(screening.start_date or settings.start_date) * settings.ticks_per_day
    return tick if screening.start_date else tick % max(_interval(settings, screening.interval_days), 1)


def _hazard_of(probability: float) -> float:
    return math.inf if probability == 1 else abs(math.log1p(-probability))


def _hazard(settings: HospitalSettings, probability_per_4h: float) -> float:
    """The hazard a tick that gives this probability in four hours."""
    return _hazard_of(probability_per_4h) * settings.tick_minutes / 240


def _variant_share(settings: HospitalSettings, catchment: Catchment) -> Any:
    variant = settings.variant
    if variant.share is not None:
        return np.full(settings.simulated_days, variant.share)
    if variant.curve is not None:
        return variant.curve.at(
            np.arange(settings.simulated_days) - settings.day_of(variant.curve_start_date)
        )
    return catchment.variant_share


def _admissions_per_bed(settings: HospitalSettings, catchment: Catchment) -> np.ndarray:
    return settings.admissions.scale * np.array(catchment.admissions_per_bed)


def community_prevalence(settings: HospitalSettings, catchment: Catchment) -> np.ndarray:
    community, per_bed = settings.community, _admissions_per_bed(settings, catchment)
    return community.prevalence + community.prevalence_per_admission * per_bed + catchment.prevalence


def _wave(settings: HospitalSettings, catchment: Catchment) -> _Members:
    admissions, community = settings.admissions, settings.community
    per_bed = _admissions_per_bed(settings, catchment)
    prevalence = community_prevalence(settings, catchment)
    hazard_a_day = (
        settings.disease.transmissibility * community.staff_scale * prevalence / community.infectious_days
    )
    if community.staff_from_date is not None:
        hazard_a_day[: max(settings.day_of(community.staff_from_date), 0)] = 0
    ticks_off = settings.ticks_per_day * (1 - 1 / settings.shifts)
    exposed = admissions.exposed_prob_per_covid_admission * _REFERENCE_BEDS * per_bed
    return {
        "covid_arrivals": per_bed * settings.bed_count,
        "imported_prob": exposed + admissions.infected_per_prevalence * prevalence,
        "community_hazard": hazard_a_day / (1 if community.staff_at_midnight else ticks_off),
        "community_at_midnight": community.staff_at_midnight,
        "variant_share": _variant_share(settings, catchment),
        "listed_severe": [severe for severe, _ in catchment.cases],
        "listed_stay": [days * settings.ticks_per_day for _, days in catchment.cases],
    }


def _admissions(settings: HospitalSettings) -> _Members:
    admissions, patients = settings.admissions, settings.patients
    open_beds = sum(ward.count * ward.beds for ward in settings.wards if not ward.kind.startswith("covid"))
    interval = settings.ticks_per_day if admissions.other_at_midnight else 1
    new_stay_from = {"all": Course.MODERATE, "severe": Course.SEVERE, "none": len(Course)}
    return {
        "initial_patients": round(admissions.initial_occupancy * open_beds),
        "target_patients": round(admissions.occupancy * settings.bed_count),
        "other_arrivals": admissions.other_per_day * interval / settings.ticks_per_day,
        "intake_interval": interval,
        "others_queue": admissions.other_queue,
        "icu_prob": admissions.other_icu_prob,
        "severe_admission_prob": admissions.severe_prob,
        "imports_within_course": admissions.infection_age == "course",
        "import_window": admissions.infection_window_days * settings.ticks_per_day,
        "female_prob": 1 - patients.male_prob,
        "care_home_prob": patients.care_home_prob,
        "covid_like_prob": admissions.covid_like_prob,
        "stay_factor": curves.stay_factors(settings.stays),
        "new_stay_from_course": new_stay_from[settings.stays.redrawn_at_onset],
        "death_prob": [patients.other_death.at(curves.AGES), patients.covid_death.at(curves.AGES)],
        "follow_up": whole_ticks(settings, patients.follow_up_days),
        "readmission_prob": patients.readmission_prob,
    }


def _beds(settings: HospitalSettings) -> _Members:
    return {
        "cohort_wards": settings.beds.allocation == "cohort",
        "transfer_interval": max(whole_ticks(settings, settings.beds.transfer_interval_hours / 24), 1),
        **bed_preferences(settings),
    }


def _disease(settings: HospitalSettings) -> _Members:
    disease = settings.disease
    return {
        "asymptomatic_prob": [disease.patient_asymptomatic_prob, disease.staff_asymptomatic_prob],
        "severe_prob": disease.severe_prob,
        "recovery_from_infection": disease.recovery_from == "infection",
        "immunity_wanes": disease.immunity_days is not None,
        "immunity_builds": disease.prior_events > 0,
        "susceptibility_after": (1 - disease.protection_per_event) ** np.arange(256),
        "asymptomatic_infectiousness": disease.asymptomatic_infectiousness,
        "variant_infectiousness": settings.variant.transmissibility,
        "infectiousness": curves.infectiousness(disease.generation_days, settings.ticks_per_day),
        "curve_in_weight": disease.generation_days is not None and settings.contacts == "mixing",
    }


def _vaccination(settings: HospitalSettings) -> _Members:
    vaccination = settings.vaccination
    one_dose, two_doses = vaccination.efficacies
    return {
        **curves.queue(curves.coverage(settings)),
        "coverage_lead": curves.coverage_lead(settings),
        "vaccine_group": curves.vaccine_groups(settings),
        "second_dose_matters": two_doses != one_dose,
        "second_dose_delay": whole_ticks(settings, vaccination.second_dose_days),
        "protection_delay": whole_ticks(settings, vaccination.protection_delay_days),
        "vaccine_susceptibility": [1, 1 - one_dose, 1 - two_doses],
        "vaccine_infectiousness": [1, vaccination.infectiousness, vaccination.infectiousness],
    }


def _tests(settings: HospitalSettings) -> _Members:
    testing, screening, tracing = settings.testing, settings.screening, settings.tracing
    assays = curves.assay_tables(settings.pcr, settings.lateral_flow, settings.ticks_per_day)
    specificity = assays["specificity"][Assay[screening.test.upper()]]
    return {
        **assays,
        "false_screen_hazard": _hazard_of(1 - specificity),
        "symptoms_confirm": testing.symptoms_confirm,
        "admission_test_prob": np.maximum(
            testing.admission_other_prob, [0, testing.admission_symptomatic_prob]
        ),
        "symptom_test_hazard": _hazard(settings, testing.symptoms_prob_per_4h),
        "retest_hazard": _hazard(settings, testing.retest_prob_per_4h),
        "retest_from": whole_ticks(settings, testing.retest_from_days),
        "retest_window": whole_ticks(settings, testing.retest_window_days),
        "repeat_interval": _interval(settings, testing.repeat_interval_days),
        "repeat_from": whole_ticks(settings, testing.repeat_from_days),
        "repeat_start": max(settings.day_of(testing.repeat_start_date or date.min), 0)
        * settings.ticks_per_day,
        "repeat_hazard": _hazard_of(testing.repeat_prob),
        "result_delay": whole_ticks(settings, testing.result_delay_hours / 24),
        "screening_interval": _interval(settings, screening.interval_days),
        "screening_start": _screening_start(settings),
        "screening_staggered": screening.staggered,
        "screening_assay": Assay[screening.test.upper()],
        "screening_compliance": screening.compliance,
        "tracing_window": _interval(settings, tracing.window_days),
        "tracing_delay": whole_ticks(settings, tracing.test_after_days),
        "tracing_assay": Assay[tracing.test.upper()],
        "asymptomatic_index": tracing.asymptomatic_index,
    }


def _cure_ticks(settings: HospitalSettings) -> list[int]:
    rule, days = settings.isolation.return_recovered, settings.isolation.recovered_after_days
    paper_days, reasons = _CURES[rule]
    ticks = whole_ticks(settings, paper_days if days is None else days)
    return [ticks if reason in reasons else 2 * LONGEST for reason in Isolation]


def _isolation(settings: HospitalSettings) -> _Members:
    isolation = settings.isolation
    days = [0, isolation.symptoms_days, isolation.true_positive_days, isolation.false_positive_days]
    old = isolation.ignore_asymptomatic_after_days
    return {
        "self_isolation_hazard": _hazard(settings, isolation.symptoms_prob_per_4h),
        "isolation_ticks": np.multiply(days, settings.ticks_per_day),
        "cure_ticks": _cure_ticks(settings),
        "old_infection_ticks": 4 * LONGEST if old is None else whole_ticks(settings, old),
        "replace_absent": settings.staff.replace_absent,
    }


def _protection(settings: HospitalSettings) -> _Members:
    masks, ppe, staff = settings.masks, settings.ppe, settings.staff
    both_ways = (1 - masks.efficacy_from_wearer * masks.adherence_with_staff) * (
        1 - masks.efficacy_to_wearer * masks.adherence_with_staff
    )
    return {
        "mask_to_patient": 1 - masks.efficacy_from_wearer * masks.adherence_with_patients,
        "mask_to_staff": 1 - masks.efficacy_to_wearer * masks.adherence_with_patients,
        "mask_between_staff": 1 - (1 - masks.break_room_share) * (1 - both_ways),
        "ppe_factor": [1 - ppe.efficacy * (ppe.wards == "all"), 1 - ppe.efficacy * (ppe.wards != "none")],
        "precaution_factor": 1 - settings.precaution_efficacy,
        "cohort_staff": staff.cohorting,
        "swap_prob": 0 if staff.cohorting or settings.ward_count == 1 else staff.swap_prob_per_day,
    }
