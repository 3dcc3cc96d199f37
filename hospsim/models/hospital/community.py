"""What reaches the hospital from outside, day by day: admissions, and the prevalence that goes with them."""

from typing import Any

import numpy as np

from ...scenario.catchments import Catchment
from ...scenario.keys.hospital import HospitalSettings

_REFERENCE_BEDS = 1008  # the hospital for which Pople et al. 2022 state expOnAdmissionProb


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


def _prevalence(settings: HospitalSettings, catchment: Catchment, per_bed: np.ndarray) -> np.ndarray:
    community = settings.community
    prevalence = community.prevalence + community.prevalence_per_admission * per_bed + catchment.prevalence
    if community.infections_per_admission:
        days = np.arange(len(per_bed))
        later = np.interp(days + community.admission_lag_days, days, per_bed)  # level past the run's end
        incidence = community.infections_per_admission * later / community.people_per_bed
        prevalence = np.minimum(prevalence + incidence * community.infectious_days, 1)
    return prevalence


def community_prevalence(settings: HospitalSettings, catchment: Catchment) -> np.ndarray:
    return _prevalence(settings, catchment, _admissions_per_bed(settings, catchment))


def _visitor_hazard(settings: HospitalSettings) -> float:
    """A day's, if everyone outside were infected."""
    visitors, disease = settings.visitors, settings.disease
    coming = 1 - visitors.stay_away_prob * (1 - disease.staff_asymptomatic_prob)
    return (
        disease.transmissibility * settings.community.visit_infection_prob * visitors.per_patient_day * coming
    )


def wave_traits(settings: HospitalSettings, catchment: Catchment) -> dict[str, Any]:
    admissions, community = settings.admissions, settings.community
    per_bed = _admissions_per_bed(settings, catchment)
    prevalence = _prevalence(settings, catchment, per_bed)
    hazard_a_day = (
        settings.disease.transmissibility * community.staff_scale * prevalence / community.infectious_days
    )
    if community.staff_from_date is not None:
        hazard_a_day[: max(settings.day_of(community.staff_from_date), 0)] = 0
    ticks_off = settings.ticks_per_day * (1 - 1 / settings.shifts)
    exposed = admissions.exposed_prob_per_covid_admission * _REFERENCE_BEDS * per_bed
    return {
        "arrivals": per_bed * settings.bed_count * (1 if catchment.from_file else admissions.curve_scale),
        "imported_prob": exposed + admissions.infected_per_prevalence * prevalence,
        "community_hazard": hazard_a_day / (1 if community.staff_at_midnight else ticks_off),
        "visitor_hazard": _visitor_hazard(settings) * prevalence,
        "community_at_midnight": community.staff_at_midnight,
        "variant_share": _variant_share(settings, catchment),
        "listed_severe": [severe for severe, _ in catchment.cases],
        "listed_stay": [days * settings.ticks_per_day for _, days in catchment.cases],
    }
