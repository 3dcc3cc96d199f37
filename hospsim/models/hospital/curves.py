"""Distributions and curves as the tables that kernels look up."""

from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import bdtr

from ...kernels.hospital.codes import Sampled
from ...kernels.hospital.vaccination import QUEUE_PARTS
from ...kernels.random import LONGEST, QUANTILES
from ...scenario.keys.building import MAX_AGE, Patients, Stays
from ...scenario.keys.controls import Assay
from ...scenario.keys.distributions import Distribution, Stay
from ...scenario.keys.hospital import HospitalSettings
from ...scenario.keys.infection import Disease

AGES = np.arange(MAX_AGE + 1)
CURVE_DAYS = 120  # a curve by time since infection keeps its last value after this
_PROBABILITIES = (np.arange(QUANTILES) + 0.5) / QUANTILES


@lru_cache(maxsize=256)
def _quantiles(distribution: Distribution) -> NDArray[np.float64]:
    with np.errstate(over="ignore"):
        return distribution.quantiles(_PROBABILITIES)


@lru_cache(maxsize=16)
def _prior_exposures(events: int, probability: float) -> NDArray[np.float64]:
    return bdtr(np.arange(events), events, probability).searchsorted(_PROBABILITIES).astype(float)


def _stays(stays: Stays) -> dict[Sampled, Stay]:
    covid = stays.covid_days or stays.other_days
    return {
        Sampled.OTHER_STAY: stays.other_days,
        Sampled.ICU_STAY: stays.icu_days or stays.other_days,
        Sampled.COVID_STAY: covid,
        Sampled.SEVERE_STAY: stays.severe_days or covid,
    }


@lru_cache(maxsize=8)
def quantile_table(
    stays: Stays, disease: Disease, patients: Patients, ticks_per_day: int
) -> NDArray[np.float32]:
    durations: dict[Sampled, Distribution | None] = {
        **_stays(stays),
        Sampled.LATENT: disease.latent_days,
        Sampled.PRESYMPTOMATIC: disease.presymptomatic_days,
        Sampled.RECOVERY: disease.recovery_days,
        Sampled.SEVERE_RECOVERY: disease.severe_recovery_days or disease.recovery_days,
        Sampled.IMMUNITY: disease.immunity_days,
    }
    table = np.zeros((len(Sampled), QUANTILES), np.float32)
    for row, distribution in durations.items():
        if distribution is not None:
            table[row] = np.minimum(_quantiles(distribution), LONGEST / ticks_per_day) * ticks_per_day
    table[Sampled.AGE] = np.minimum(_quantiles(patients.age_years), patients.age_cap_years)
    table[Sampled.PRIOR_EXPOSURES] = _prior_exposures(disease.prior_events, disease.prior_event_prob)
    return table


def stay_factors(stays: Stays) -> NDArray[np.float64]:
    return np.concatenate([stay.factors(AGES) for stay in _stays(stays).values()])


def _days_since_infection(ticks_per_day: int) -> NDArray[np.float64]:
    return np.arange(CURVE_DAYS * ticks_per_day) / ticks_per_day


@lru_cache(maxsize=16)
def infectiousness(generation_days: Distribution | None, ticks_per_day: int) -> NDArray[np.float64]:
    if generation_days is None:
        return np.ones(1)
    # A density may be infinite at zero; nobody infects in the tick of their own infection.
    return generation_days.density(np.maximum(_days_since_infection(ticks_per_day), 0.5 / ticks_per_day))


def _sensitivity(assay: Assay, days: NDArray[np.float64]) -> NDArray[np.float64]:
    points = np.array(assay.curve or [(0, 1)])
    curve = np.interp(days, points[:, 0], points[:, 1])
    return assay.sensitivity * (np.maximum.accumulate(curve) if assay.hold_peak else curve)


@lru_cache(maxsize=8)
def assay_tables(pcr: Assay, lateral_flow: Assay, ticks_per_day: int) -> dict[str, Any]:
    assays = [pcr, lateral_flow, Assay(sensitivity=1, specificity=1)]
    days = _days_since_infection(ticks_per_day)
    return {
        "sensitivity": np.array([_sensitivity(assay, days) for assay in assays]),
        "sensitivity_ticks": len(days),
        "specificity": [assay.specificity for assay in assays],
        "lingering_ticks": [round(assay.positive_after_recovery_days * ticks_per_day) for assay in assays],
    }


def vaccine_groups(settings: HospitalSettings) -> NDArray[np.intp]:
    """By age: the row of `coverage`. Row 0 is staff, and row 1 those too young for any band."""
    return 1 + np.searchsorted(
        sorted(band.from_age for band in settings.vaccination.patients), AGES, side="right"
    )


def coverage_lead(settings: HospitalSettings) -> int:
    """Days before the run on which a first dose must be dated: any earlier one has had its whole effect."""
    vaccination = settings.vaccination
    since = -settings.day_of(vaccination.start_date) if vaccination.start_date else 0
    return max(min(since, int(vaccination.second_dose_days + vaccination.protection_delay_days) + 1), 0)


def coverage(settings: HospitalSettings) -> NDArray[np.float64]:
    vaccination = settings.vaccination
    curves = [vaccination.staff, None, *sorted(vaccination.patients, key=lambda band: band.from_age)]
    run_days = np.arange(-coverage_lead(settings), settings.simulated_days)
    table = np.zeros((len(curves), len(run_days)))
    if vaccination.start_date is not None:
        days = run_days - settings.day_of(vaccination.start_date)
        for row, curve in zip(table, curves, strict=True):
            if curve is not None:
                row[:] = np.minimum(vaccination.uptake * curve.at(days) * (days >= 0), 1.0)
    return table


def queue(coverage: NDArray[np.float64]) -> dict[str, Any]:
    ranks = np.arange(QUEUE_PARTS) / QUEUE_PARTS
    return {
        "coverage": coverage,
        "first_covered": [row.searchsorted(ranks, side="right") for row in coverage],
    }
