"""The names that Pople et al. 2022 give to parameters, and the key that each stands for."""

import math
from collections.abc import Callable
from datetime import date, timedelta
from typing import Any, NamedTuple

_DAY_ZERO = date(2020, 3, 1)
_STEP_HOURS = 4
_AGE_BANDS = ("16_to_49", "50_to_54", "55_to_59", "60_to_64", "65_to_69", "70_to_74", "75_to_79", "80_plus")


class Target(NamedTuple):
    key: str
    convert: Callable[[float], Any] = float


def _whole(value: float) -> float:
    return int(value) if value.is_integer() else value


def _date(day: float) -> date:
    return _DAY_ZERO + timedelta(day)


def _logistic(tag: str, key: str) -> dict[str, Target]:
    parts = {"A": "ceiling", "k": "rate_per_day", "mu": "midpoint_day"}
    return {f"{tag}_{part}": Target(f"{key}.{name}") for part, name in parts.items()}


def _patient_group(group: str, name: str) -> dict[str, Target]:
    return {
        f"shapeLOS_{group}": Target(f"stays.{name}_days.shape", math.exp),
        f"scaleLOS_{group}_int": Target(f"stays.{name}_days.scale", math.exp),
        f"scaleLOS_{group}_age": Target(f"stays.{name}_days.per_year_of_age"),
        f"scaleLOS_{group}_female": Target(f"stays.{name}_days.female"),
        f"scaleLOS_{group}_age_female": Target(f"stays.{name}_days.female_per_year_of_age"),
        f"deathOnDisch_{group}_Int": Target(f"patients.{name}_death.constant"),
        f"deathOnDisch_{group}_X": Target(f"patients.{name}_death.linear"),
        f"deathOnDisch_{group}_X2": Target(f"patients.{name}_death.square"),
    }


# The example file and Table A1 name some parameters differently; both names are read.
XML_KEYS: dict[str, Target] = {
    "occupancy": Target("admissions.occupancy"),
    "hcws": Target("staff.count", _whole),
    "patients": Target("admissions.initial_occupancy"),
    "testSens": Target("pcr.sensitivity"),
    "testSpec": Target("pcr.specificity"),
    "testSens_PCR": Target("pcr.sensitivity"),
    "testSpec_PCR": Target("pcr.specificity"),
    "testSens_LFD": Target("lateral_flow.sensitivity"),
    "testSpec_LFD": Target("lateral_flow.specificity"),
    "incubationPeriodDays_shape": Target("disease.latent_days.shape"),
    "incubationPeriodDays_rate": Target("disease.latent_days.rate"),
    "onsetPeriodDays_mean": Target("disease.presymptomatic_days.meanlog"),
    "onsetPeriodDays_sd": Target("disease.presymptomatic_days.sdlog"),
    "wards": Target("wards.count", _whole),
    "single_bays": Target("wards.single_rooms", _whole),
    "shared_bays": Target("wards.bays", _whole),
    "bedsPerBay": Target("wards.beds_per_bay", _whole),
    "probMale": Target("patients.male_prob"),
    "ageShape": Target("patients.age_years.shape"),
    "ageScale": Target("patients.age_years.scale"),
    **_patient_group("Susc", "other"),
    **_patient_group("Inf", "covid"),
    "patientAsymProb": Target("disease.patient_asymptomatic_prob"),
    "bP2P": Target("mixing.bay_rate_per_4h"),
    "bP2P_hosp": Target("mixing.indirect_rate_per_4h"),
    "bH2P": Target("mixing.staff_to_patient_per_visit"),
    "bP2H": Target("mixing.patient_to_staff_per_visit"),
    "bH2H": Target("mixing.staff_to_staff_per_contact"),
    "recoveryRatePat_Shape": Target("disease.recovery_days.shape"),
    "recoveryRatePat_Rate": Target("disease.recovery_days.rate"),
    "testOnAdmProb_Inf": Target("testing.admission_symptomatic_prob"),
    "testOnAdmProb_Other": Target("testing.admission_other_prob"),
    "testInHospProb": Target("testing.symptoms_prob_per_4h"),
    "testPeriodSteps": Target("testing.result_delay_hours", lambda steps: steps * _STEP_HOURS),
    "readmitProb": Target("patients.readmission_prob"),
    "expOnAdmissionProb": Target("admissions.exposed_prob_per_covid_admission"),
    "retestProb_per_step": Target("testing.retest_prob_per_4h"),
    "dayToRetest": Target("testing.retest_from_days"),
    "non_covid_symp_prob": Target("admissions.covid_like_prob"),
    "hcw_to_patient_contacts": Target("mixing.visits_made_per_shift"),
    "patient_to_hcw_contacts": Target("mixing.visits_received_per_day"),
    "shiftLengthHrs": Target("staff.shift_hours", _whole),
    "hcwAsymProb": Target("disease.staff_asymptomatic_prob"),
    "absentThroughSick_self": Target("isolation.symptoms_prob_per_4h"),
    "absentDays": Target("isolation.symptoms_days"),
    "testProbHCWDays": Target("screening.interval_days"),
    "lfd_test_compliance": Target("screening.compliance"),
    "beginTestingDay": Target("screening.start_date", _date),
    "commScale": Target("community.staff_scale"),
    "prob_ward_based": Target("staff.ward_based_share"),
    "careHomeProb": Target("patients.care_home_prob"),
    "caseScale": Target("admissions.scale"),
    "hcw_vaccination_start_day": Target("vaccination.start_date", _date),
    "days_to_vaccine_efficacy": Target("vaccination.protection_delay_days"),
    "vaccine_efficacy_one_dose": Target("vaccination.efficacy_one_dose"),
    "vacc_scale_to1": Target("vaccination.efficacy_one_dose"),
    "vacc_scale_to2": Target("vaccination.efficacy_two_doses"),
    "vacc_scale_from": Target("vaccination.infectiousness"),
    "var_scale_from": Target("variant.transmissibility"),
    "var_scale_alpha": Target("variant.transmissibility"),
    **_logistic("hcw_vaccine_eq", "vaccination.staff"),
    **_logistic("prop_117_eq", "variant.curve"),
    **{
        tag: target
        for band, ages in enumerate(_AGE_BANDS)
        for tag, target in _logistic(f"comm_vac_{ages}", f"vaccination.patients.{band}").items()
    },
}
