"""Which beds each kind of patient is given, best first."""

from typing import Any

import numpy as np

from ...kernels.hospital.codes import NONE, Cohort, Pool
from ...scenario.keys.hospital import HospitalSettings
from .layout import POOL_OF_KIND

_Choices = tuple[list[Pool], list[Pool]]  # proper beds, then fallbacks from the least harmful

_COHORT_WARDS: dict[Cohort, _Choices] = {
    Cohort.GENERAL: (
        [Pool.GREEN],
        [
            Pool.GENERAL_BAY,
            Pool.RED_EMPTY_BAY,
            Pool.RED_SINGLE,
            Pool.SUSPECTED_BAY,
            Pool.MIXED_BAY,
            Pool.POSITIVE_BAY,
        ],
    ),
    Cohort.SUSPECTED: (
        [Pool.RED_SINGLE, Pool.SUSPECTED_BAY, Pool.RED_EMPTY_BAY],
        [Pool.MIXED_BAY, Pool.GENERAL_BAY, Pool.GREEN, Pool.POSITIVE_BAY],
    ),
    Cohort.POSITIVE: (
        [Pool.POSITIVE_BAY, Pool.RED_EMPTY_BAY, Pool.RED_SINGLE],
        [Pool.MIXED_BAY, Pool.SUSPECTED_BAY, Pool.GENERAL_BAY, Pool.GREEN],
    ),
}

# By (known positive, needs intensive care). The first kind that the hospital has is the proper one.
_FIXED_WARDS = {
    (False, False): [Pool.WARD, Pool.ICU, Pool.CASE_WARD, Pool.CASE_ICU],
    (False, True): [Pool.ICU, Pool.WARD, Pool.CASE_ICU, Pool.CASE_WARD],
    (True, False): [Pool.CASE_WARD, Pool.WARD, Pool.CASE_ICU, Pool.ICU],
    (True, True): [Pool.CASE_ICU, Pool.ICU, Pool.CASE_WARD, Pool.WARD],
}


def _choices(settings: HospitalSettings, cohort: Cohort, needs_icu: bool) -> _Choices:
    if settings.has_cohort_wards:
        return _COHORT_WARDS[cohort]
    cohort = cohort if settings.beds.separate_cases else Cohort.GENERAL
    needs_icu &= settings.beds.allocation == "random"
    present = {POOL_OF_KIND[ward.kind] for ward in settings.wards}
    proper, *fallbacks = (
        pool for pool in _FIXED_WARDS[cohort == Cohort.POSITIVE, needs_icu] if pool in present
    )
    # A case is safer on the other kind of ward for cases than among other patients.
    fallbacks.sort(key=lambda pool: cohort == Cohort.POSITIVE and pool < Pool.CASE_WARD)
    return [proper], [*fallbacks, Pool.COHORT_BAY]


def bed_preferences(settings: HospitalSettings) -> dict[str, Any]:
    choices = [_choices(settings, cohort, needs_icu) for cohort in Cohort for needs_icu in (False, True)]
    preferences = np.full((len(choices), len(Pool)), NONE)
    for row, (proper, fallbacks) in zip(preferences, choices, strict=True):
        row[: len(proper) + len(fallbacks)] = proper + fallbacks
    return {"preferences": preferences, "proper_pools": [len(proper) for proper, _ in choices]}
