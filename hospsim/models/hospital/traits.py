"""Settings and a catchment as the engine's traits of each pathogen."""

import hashlib
from collections.abc import Hashable
from datetime import date

import numpy as np
from numpy.typing import NDArray

from ...kernels.hospital.codes import NONE, Assay, Course, Isolation
from ...kernels.hospital.rules import Traits
from ...kernels.random import LONGEST
from ...scenario.catchments import Catchment
from ...scenario.keys.hospital import HospitalSettings
from ...scenario.keys.pathogen import PUBLISHED_PATHOGEN
from . import curves
from .community import wave_traits
from .remaking import Members, Part, remade
from .ticks import hazard_of, interval, tick_hazard, whole_ticks
from .wards import ward_traits

_NEW_STAY_FROM = {"all": Course.MODERATE, "severe": Course.SEVERE, "none": len(Course)}
# By `isolation.return_recovered`: the isolation in the paper that has the rule, in days, and whom it covers.
_CURES = {
    "always": (7, (Isolation.SYMPTOMS, Isolation.TRUE_POSITIVE)),
    "after-test": (10, (Isolation.TRUE_POSITIVE,)),
    "never": (0, ()),
}


def build_traits(
    hospital: HospitalSettings,
    each: list[HospitalSettings],
    number: int,
    catchment: Catchment,
    coverage: NDArray[np.float64],
    label: Hashable,
) -> Traits:
    """`each` is the hospital's settings with each pathogen alone."""
    own = each[number]
    with_wards = hospital if hospital.on_wards else own  # A ward's changes may name any of the pathogens.
    parts = [
        Part(_panel, own, _place_on_panel(each, number)),
        Part(ward_traits, with_wards, (own.pathogens[0],)),
        Part(wave_traits, own, (catchment,)),
        Part(_vaccination, own, (coverage,)),
        *(
            Part(make, own)
            for make in (_spells, _admissions, _disease, _surfaces, _tests, _cases, _isolation)
        ),
    ]
    return remade(Traits, parts, (label, number))


def _spells(settings: HospitalSettings) -> Members:
    return {
        "quantiles": curves.pathogen_quantiles(settings.stays, settings.disease, settings.ticks_per_day),
        "stay_factor": curves.stay_factors(curves.case_stays(settings.stays)),
        "new_stay_from_course": _NEW_STAY_FROM[settings.stays.redrawn_at_onset],
    }


def _salt(name: str) -> int:
    """By name, so that a pathogen meets the same luck whichever others are there."""
    return 0 if name == PUBLISHED_PATHOGEN else int.from_bytes(hashlib.sha256(name.encode()).digest()[:8])


def _panel_name(settings: HospitalSettings) -> str:
    return settings.testing.panel or settings.pathogens[0]


def _place_on_panel(each: list[HospitalSettings], number: int) -> tuple[int, bool]:
    """The first pathogen on its panel, and whether its screening is unlike that of all before it there."""
    panel, screening = _panel_name(each[number]), each[number].screening
    mates = [earlier for earlier in range(number) if _panel_name(each[earlier]) == panel]
    return min(mates, default=number), all(each[mate].screening != screening for mate in mates)


def _panel(settings: HospitalSettings, first: int, counts_screens: bool) -> Members:
    return {
        "salt": _salt(settings.pathogens[0]),
        "panel": first,
        "panel_salt": _salt(_panel_name(settings)),
        "counts_screens": counts_screens,
    }


def _screening_start(settings: HospitalSettings) -> int:
    """With no date it goes on throughout, and one round falls on day 0."""
    screening = settings.screening
    tick = settings.day_of(screening.start_date or settings.start_date) * settings.ticks_per_day
    return tick if screening.start_date else tick % max(interval(settings, screening.interval_days), 1)


def _admissions(settings: HospitalSettings) -> Members:
    admissions, patients, disease = settings.admissions, settings.patients, settings.disease
    return {
        "severe_admission_prob": admissions.severe_prob,
        "symptom_age": admissions.days_with_symptoms * settings.ticks_per_day,
        "imports_within_course": admissions.infection_age == "course",
        "import_window": admissions.infection_window_days * settings.ticks_per_day,
        "lookalike_prob": admissions.covid_like_prob,
        "death_prob": patients.covid_death.at(curves.AGES),
        "added_death_prob": [disease.acquired_death_prob, 0, disease.admitted_death_prob],
        "readmission_prob": patients.readmission_prob,
    }


def _disease(settings: HospitalSettings) -> Members:
    disease = settings.disease
    return {
        "asymptomatic_prob": [disease.patient_asymptomatic_prob, disease.staff_asymptomatic_prob],
        "severe_prob": disease.severe_prob,
        "recovery_from_infection": disease.recovery_from == "infection",
        "silent_tail": whole_ticks(settings, disease.infectious_after_days),
        "immune_prob": disease.immune_share,
        "immunity_wanes": disease.immunity_days is not None,
        "immunity_builds": disease.prior_events > 0,
        "susceptibility_after": (1 - disease.protection_per_event) ** np.arange(256),
        "asymptomatic_infectiousness": disease.asymptomatic_infectiousness,
        "variant_infectiousness": settings.variant.transmissibility,
        "infectiousness": curves.infectiousness(disease.generation_days, settings.ticks_per_day),
    }


def _surfaces(settings: HospitalSettings) -> Members:
    environment, per_day = settings.environment, settings.ticks_per_day
    rate = settings.disease.transmissibility * environment.rate_per_4h * settings.tick_minutes / 240 / per_day
    return {
        "surface_rate": rate,
        "ward_surface_rate": rate * environment.ward_share,
        "staff_surface_rate": rate * environment.ward_share * environment.staff_exposure,
        "surface_survival": 0.5 ** (1 / (environment.half_life_days * per_day)),
        "left_after_clean": 1 - environment.terminal_clean_efficacy,
    }


def _vaccination(settings: HospitalSettings, coverage: NDArray[np.float64]) -> Members:
    vaccination = settings.vaccination
    one_dose, two_doses = vaccination.efficacies
    patients = (
        vaccination.efficacies if vaccination.patient_efficacy is None else [vaccination.patient_efficacy] * 2
    )
    return {
        "coverage": coverage,
        "coverage_lead": coverage.shape[1] - settings.simulated_days,
        "vaccine_group": curves.vaccine_groups(settings),
        "second_dose_delay": whole_ticks(settings, vaccination.second_dose_days),
        "protection_delay": whole_ticks(settings, vaccination.protection_delay_days),
        "vaccine_susceptibility": 1 - np.array([[0, *patients], [0, one_dose, two_doses]]),
        "vaccine_infectiousness": vaccination.infectiousness if coverage.any() else 1.0,
    }


def _tests(settings: HospitalSettings) -> Members:
    testing, screening = settings.testing, settings.screening
    assays = curves.assay_tables(
        settings.pcr, settings.lateral_flow, settings.rapid_test, settings.ticks_per_day
    )
    specificity = assays["specificity"][Assay[screening.test.upper()]]
    return {
        **assays,
        "false_screen_hazard": hazard_of(1 - specificity),
        "symptoms_confirm": testing.symptoms_confirm,
        "admission_test_prob": np.maximum(
            testing.admission_other_prob, [0, testing.admission_symptomatic_prob]
        ),
        "rapid_test_prob": settings.rapid_test.admission_prob,
        "new_symptoms_prob": np.maximum(testing.new_symptoms_prob, [0, testing.outbreak_prob])
        * (not testing.symptoms_confirm),
        "symptom_test_hazard": tick_hazard(settings, testing.symptoms_prob_per_4h),
        "retest_hazard": tick_hazard(settings, testing.retest_prob_per_4h),
        "retest_from": whole_ticks(settings, testing.retest_from_days),
        "retest_window": whole_ticks(settings, testing.retest_window_days),
        "repeat_interval": interval(settings, testing.repeat_interval_days),
        "repeat_from": whole_ticks(settings, testing.repeat_from_days),
        "repeat_start": max(settings.day_of(testing.repeat_start_date or date.min), 0)
        * settings.ticks_per_day,
        "repeat_prob": testing.repeat_prob,
        "result_delay": whole_ticks(settings, testing.result_delay_hours / 24),
        "screening_interval": interval(settings, screening.interval_days),
        "screening_start": _screening_start(settings),
        "screening_staggered": screening.staggered,
        "screening_assay": Assay[screening.test.upper()],
        "screening_compliance": screening.compliance,
    }


def _cases(settings: HospitalSettings) -> Members:
    cases, closures, prophylaxis = settings.cases, settings.closures, settings.prophylaxis
    return {
        "onset_day": cases.onset_day,
        "reported_on_symptoms": cases.on_symptoms,
        "case_ticks": LONGEST if cases.least_days is None else whole_ticks(settings, cases.least_days),
        "case_tail": whole_ticks(settings, cases.after_symptoms_days),
        "outbreak_gap": whole_ticks(settings, cases.outbreak_gap_days),
        "holds_transfers": closures.hold_transfers,
        "closed_after_case": whole_ticks(settings, closures.after_case_days),
        "closed_after_exposure": whole_ticks(settings, closures.after_exposure_days),
        "prophylaxis_within": whole_ticks(settings, prophylaxis.within_hours / 24),
        "prophylaxis_ticks": whole_ticks(settings, prophylaxis.course_days),
        "prophylaxis_susceptibility": prophylaxis.infection_left,
        "prophylaxis_symptoms": prophylaxis.symptoms_left,
    }


def _cure_ticks(settings: HospitalSettings) -> list[int]:
    rule, days = settings.isolation.return_recovered, settings.isolation.recovered_after_days
    paper_days, reasons = _CURES[rule]
    ticks = whole_ticks(settings, paper_days if days is None else days)
    return [ticks if reason in reasons else 2 * LONGEST for reason in Isolation]


def _isolation(settings: HospitalSettings) -> Members:
    isolation = settings.isolation
    days = [0, isolation.symptoms_days, isolation.true_positive_days, isolation.false_positive_days]
    old, after = isolation.ignore_asymptomatic_after_days, isolation.after_symptoms_days
    return {
        "self_isolation_hazard": tick_hazard(settings, isolation.symptoms_prob_per_4h),
        "isolation_ticks": np.multiply(days, settings.ticks_per_day),
        "cure_ticks": _cure_ticks(settings),
        "old_infection_ticks": 4 * LONGEST if old is None else whole_ticks(settings, old),
        "goes_off_prob": isolation.goes_off_prob,
        "goes_off_after": isolation.goes_off_after_days * settings.ticks_per_day,
        "sick_leave_prob": isolation.sick_leave_prob,
        "sick_leave_within": isolation.sick_leave_hours / 24 * settings.ticks_per_day,
        "off_after_symptoms": NONE if after is None else whole_ticks(settings, after),
    }
