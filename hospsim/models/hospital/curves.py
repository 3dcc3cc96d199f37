"""Distributions and curves as the tables that kernels look up."""

from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import bdtr

from ...kernels.hospital.codes import Spell
from ...kernels.random import LONGEST, QUANTILES, Quantiles
from ...scenario.keys.building import MAX_AGE, Stays
from ...scenario.keys.controls import Assay, RapidTest, Vaccination
from ...scenario.keys.distributions import Distribution, Stay
from ...scenario.keys.hospital import HospitalSettings
from ...scenario.keys.infection import Disease

AGES = np.arange(MAX_AGE + 1)
CURVE_DAYS = 120  # a curve by time since infection keeps its last value after this
_PROBABILITIES = (np.arange(QUANTILES) + 0.5) / QUANTILES


_TABLES_KEPT = 2048  # of 16 kB: those of every set in `winter`, which all of a comparison's policies share


def _quantiles(distribution: Distribution) -> NDArray[np.float64]:
    with np.errstate(over="ignore"):
        return distribution.quantiles(_PROBABILITIES if distribution.value is None else _PROBABILITIES[:1])


@lru_cache(maxsize=16)
def _prior_exposures(events: int, probability: float) -> Quantiles:
    return Quantiles(values=bdtr(np.arange(events), events, probability).searchsorted(_PROBABILITIES))


@lru_cache(maxsize=256)
def _shedding(dispersion: float | None) -> Quantiles:
    """The table cuts off the tail, so it is scaled to a mean of exactly 1."""
    if dispersion is None:
        return Quantiles(values=[1])
    factors = _quantiles(Distribution(family="gamma", shape=dispersion, mean=1))
    return Quantiles(values=factors / factors.mean())


@lru_cache(maxsize=_TABLES_KEPT)
def _in_ticks(distribution: Distribution | None, ticks_per_day: int) -> Quantiles:
    days = np.zeros(1) if distribution is None else _quantiles(distribution)
    return Quantiles(values=np.minimum(days, LONGEST / ticks_per_day) * ticks_per_day)


@lru_cache(maxsize=8)
def _ages(ages: Distribution, cap: int) -> Quantiles:
    return Quantiles(values=np.minimum(_quantiles(ages), cap))


def other_stays(stays: Stays) -> tuple[Stay, Stay]:
    return stays.other_days, stays.icu_days or stays.other_days


def case_stays(stays: Stays) -> tuple[Stay, Stay]:
    usual = stays.covid_days or stays.other_days
    return usual, stays.severe_days or usual


def hospital_quantiles(
    stays: tuple[Stay, Stay], ages: Distribution, age_cap: int, ticks_per_day: int
) -> list[Quantiles]:
    """In the order of `Sampled`."""
    return [*(_in_ticks(stay, ticks_per_day) for stay in stays), _ages(ages, age_cap)]


def pathogen_quantiles(stays: Stays, disease: Disease, ticks_per_day: int) -> list[Quantiles]:
    durations: dict[Spell, Distribution | None] = {
        **dict(zip((Spell.CASE_STAY, Spell.SEVERE_STAY), case_stays(stays), strict=True)),
        Spell.EXTRA_STAY: stays.extra_days,
        Spell.LATENT: disease.latent_days,
        Spell.PRESYMPTOMATIC: disease.presymptomatic_days,
        Spell.RECOVERY: disease.recovery_days,
        Spell.SEVERE_RECOVERY: disease.severe_recovery_days or disease.recovery_days,
        Spell.STAFF_RECOVERY: disease.staff_recovery_days or disease.recovery_days,
        Spell.IMMUNITY: disease.immunity_days,
    }
    tables = {spell: _in_ticks(distribution, ticks_per_day) for spell, distribution in durations.items()}
    tables[Spell.PRIOR_EXPOSURES] = _prior_exposures(disease.prior_events, disease.prior_event_prob)
    tables[Spell.SHEDDING] = _shedding(disease.dispersion)
    return [tables[spell] for spell in Spell]


@lru_cache(maxsize=8)
def stay_factors(stays: tuple[Stay, Stay]) -> NDArray[np.float64]:
    return np.concatenate([stay.factors(AGES) for stay in stays])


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
def assay_tables(pcr: Assay, lateral_flow: Assay, rapid: RapidTest, ticks_per_day: int) -> dict[str, Any]:
    quick = {"sensitivity": pcr.sensitivity * rapid.relative_sensitivity, "specificity": rapid.specificity}
    assays = [pcr, lateral_flow, Assay(sensitivity=1, specificity=1), pcr.model_copy(update=quick)]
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
    longest = int(vaccination.second_dose_days + vaccination.protection_delay_days) + 1
    if vaccination.staff_share or vaccination.patient_share:
        return longest
    return max(min(-settings.day_of(vaccination.start_date) if vaccination.start_date else 0, longest), 0)


def coverage(settings: HospitalSettings, lead: int) -> NDArray[np.float64]:
    start = settings.vaccination.start_date
    return _coverage(settings.vaccination, lead, settings.simulated_days, start and settings.day_of(start))


@lru_cache(maxsize=512)
def _coverage(
    vaccination: Vaccination, lead: int, simulated_days: int, start: int | None
) -> NDArray[np.float64]:
    curves = [vaccination.staff, None, *sorted(vaccination.patients, key=lambda band: band.from_age)]
    run_days = np.arange(-lead, simulated_days)
    table = np.zeros((len(curves), len(run_days)))
    if start is not None:
        days = run_days - start
        for row, curve in zip(table, curves, strict=True):
            if curve is not None:
                row[:] = np.minimum(vaccination.uptake * curve.at(days) * (days >= 0), 1.0)
    shares = [vaccination.staff_share, *[vaccination.patient_share] * (len(curves) - 1)]
    return np.maximum(table, np.array(shares)[:, None])
