"""The probabilities and weights of each stratum."""

from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...kernels.community.compartments import (
    GROUPS,
    RESIDENTS,
    ROW_LENGTH,
    STEPS_A_DAY,
    STRATA,
    VACCINE_STRATA,
    WORKERS,
    Factor,
    Survey,
)
from ...kernels.community.lanes import aligned_zeros
from ...scenario.keys.two_variant import Region, TwoVariantSettings, Vaccines

_Array = NDArray[np.float64]
_GROUP = np.arange(GROUPS)
IN_PILLAR2 = _GROUP >= 5  # 25 and over, and care homes
IN_REACT = (_GROUP >= 1) & (_GROUP <= WORKERS)
IN_SEROSURVEY = (_GROUP >= 3) & (_GROUP <= 12)  # 15 to 64


def step_prob(mean_days: Any) -> Any:
    """Of leaving a stage in one step."""
    return -np.expm1(-1 / (STEPS_A_DAY * np.asarray(mean_days)))


def _effectiveness(vaccines: Vaccines, variant: str, product: str) -> _Array:
    """By endpoint, and for one dose, two, and two waned."""
    table = np.array([values for _, values in getattr(vaccines, f"{variant}_{product}")])
    if variant == "delta":
        table[:, 2] += vaccines.delta_waning_shift * (table[:, 1] - table[:, 2])
    table = vaccines.scale * table + [vaccines.first_dose_shift, *[vaccines.second_dose_shift] * 2]
    table[:2, 1:] += vaccines.second_dose_mild_shift
    return np.clip(table, 0, vaccines.highest)


@lru_cache(maxsize=8)
def _risks_left(vaccines: Vaccines) -> _Array:
    """One less the effectiveness, by endpoint, infection, vaccine stratum and group."""
    mrna = np.array(vaccines.mrna_share)
    left = np.ones((5, 3, VACCINE_STRATA, GROUPS))
    for infection, variant in enumerate(("alpha", "delta", "delta")):
        for product, share in (("az", 1 - mrna), ("mrna", mrna)):
            left[:, infection, 1:] -= _effectiveness(vaccines, variant, product)[:, :, None] * share
    return left


def _for_delta(factor: float, again: float = 1.0) -> _Array:
    return np.array([1, factor, factor * again])[:, None, None]


def _infectious_days(settings: TwoVariantSettings, symptoms: _Array) -> _Array:
    """Weighted by infectivity, with the stages as long as whole steps make them."""
    durations = settings.durations
    nominal = [durations.asymptomatic_days, durations.presymptomatic_days, durations.symptomatic_days]
    without, before, during = 1 / (STEPS_A_DAY * step_prob(nominal))
    return settings.infection.asymptomatic_infectivity * (1 - symptoms) * without + symptoms * (
        before + during
    )


def stratum_factors(settings: TwoVariantSettings, region: Region) -> _Array:
    infection, illness, severe, death, transmission = _risks_left(settings.vaccines)
    profiles = settings.profiles
    symptoms = np.minimum(profiles.symptoms * (illness / infection), 1)
    dying = death / severe * _for_delta(region.delta_mortality)
    worse = severe / illness * _for_delta(region.delta_severity, settings.infection.reinfection_severity)
    outside = np.where(_GROUP == RESIDENTS, region.care_home_death_prob, region.community_death_prob)
    rows = {
        Factor.ALL: 1,
        Factor.SYMPTOMS: symptoms,
        Factor.SEVERE: worse * profiles.severe,
        Factor.DIES_OUTSIDE: dying * outside,
        Factor.ICU: _for_delta(region.delta_icu) * profiles.icu,
        Factor.DIES_ON_WARD: dying * region.ward_death_prob * profiles.ward_death,
        Factor.DIES_IN_ICU: dying * region.icu_death_prob * profiles.icu_death,
        Factor.DIES_AFTER_ICU: dying * region.step_down_death_prob * profiles.step_down_death,
        Factor.SUSCEPTIBILITY: infection,
        Factor.INFECTIVITY: transmission * _for_delta(region.delta_transmissibility),
        Factor.INFECTIOUS_DAYS: _infectious_days(settings, symptoms),
        Factor.HAS_DELTA: 1 - _for_delta(0),
        Factor.IS_RESIDENT: _GROUP == RESIDENTS,
        Factor.IN_PILLAR2: IN_PILLAR2,
        Factor.IN_REACT: IN_REACT,
        Factor.IN_SEROSURVEY: IN_SEROSURVEY,
        Factor.LEAVES_R: step_prob(settings.durations.immunity_days),
        Factor.DOSE: np.array([0, 0, step_prob(settings.vaccines.waning_days), 0])[:, None],
    }
    table = np.zeros((len(Factor), *infection.shape))
    for row, values in rows.items():
        table[row] = values
    factors = aligned_zeros(len(Factor), ROW_LENGTH)
    factors[:, :STRATA] = table.reshape(len(Factor), STRATA)
    factors[[Factor.LEAVES_SURVEY, Factor.TURNS_POSITIVE], : len(Survey)] = _surveys(settings)
    return factors


def _surveys(settings: TwoVariantSettings) -> _Array:
    """By Survey: the chance of leaving in a step, and that a leaver turns positive."""
    days, converts = settings.durations, settings.infection.seroconversion_prob
    stays = (
        *(days.before_pcr_days, days.pcr_days),
        *(days.before_antibodies_days, days.euroimmun_days),
        *(days.before_antibodies_days, days.roche_days),
    )
    return np.array([step_prob(stays), [1, 0, converts, 0, converts, 0]])
