"""What standing controls use, day by day. The kernels count what depends on the course of a run."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...kernels.hospital.codes import Daily
from ...scenario.keys.hospital import HospitalSettings
from ...scenario.teams import ward_order
from .wards import ward_values

_YEAR = 365
_BEDS_PER_CLEANER = 6  # on a ward that has no bays
# All three are assumed.
_MASKS_A_DAY = 4 * 0.6  # for each member of staff: four a shift, and 0.6 shifts in a calendar day
_VISITS_A_DAY = 18  # to a patient (Pople et al. 2022)
_MASKS_A_VISIT = 4 / 20  # four masks and twenty visits in a shift


class Use(NamedTuple):
    """While some settings are in force."""

    surgical_masks: float  # a day
    ffp3_masks: float
    surgical_per_case: float  # a day, for each suspect or case
    ffp3_per_case: float
    with_cases: float  # 1 if they are under precautions
    ppe_everywhere: float
    ppe_on_red_wards: float
    air_cleaners: float
    new_rooms: float


def _on_one_ward(s: HospitalSettings) -> list[float]:
    masks = s.masks
    worn = max(masks.adherence_with_patients, masks.adherence_with_staff)
    with_cases = (s.precautions.with_cases or masks.ffp3) * (1 - masks.adherence_with_patients)
    kinds = [not masks.ffp3, masks.ffp3]
    return [
        *(worn * kind for kind in kinds),
        *(with_cases * kind for kind in kinds),
        s.air.cleaner_changes_per_hour > 0,
    ]


def use_of(settings: HospitalSettings) -> Use:
    wards, share = ward_order(settings.wards)[0], settings.beds.single_room_share
    rows = ward_values(settings, _on_one_ward)
    surgical, ffp3, *per_case = np.average(rows[:, :4], axis=0, weights=[ward.beds for ward in wards])
    units = (ward.bays + ward.small_bays or math.ceil(ward.beds / _BEDS_PER_CLEANER) for ward in wards)
    listed = settings.model_copy(update={"beds": settings.beds.model_copy(update={"single_room_share": 0})})
    return Use(
        _MASKS_A_DAY * settings.staff_count * surgical,
        _MASKS_A_DAY * settings.staff_count * ffp3,
        _MASKS_A_VISIT * _VISITS_A_DAY * per_case[0],
        _MASKS_A_VISIT * _VISITS_A_DAY * per_case[1],
        settings.precautions.with_cases,
        settings.ppe.wards == "all",
        settings.ppe.wards == "covid",
        rows[:, 4] @ list(units) if rows[:, 4].any() else 0,
        share and settings.single_rooms - listed.single_rooms,
    )


def supplies(
    use: NDArray[np.float64], daily: NDArray[np.int32], ticks_per_day: int
) -> dict[str, NDArray[np.float64]]:
    """By day. Equipment is bought for the whole year, however few days of it the run has."""
    each, case_days = Use(*use.T), daily[:, Daily.CASE_TICKS] / ticks_per_day
    careful = each.with_cases * case_days
    in_ppe = (
        each.ppe_everywhere * daily[:, Daily.OCCUPIED_BEDS] + each.ppe_on_red_wards * daily[:, Daily.RED_BEDS]
    )
    years = np.full(len(use), max(len(use) / _YEAR, 1) / len(use))
    return {
        "precaution_days": careful + daily[:, Daily.TRACED_TICKS] / ticks_per_day,
        "surgical_masks": each.surgical_masks + each.surgical_per_case * case_days,
        "ffp3_masks": each.ffp3_masks + each.ffp3_per_case * case_days,
        "gowned_visits": _VISITS_A_DAY
        * (np.maximum(careful, in_ppe) + daily[:, Daily.TRACED_TICKS] / ticks_per_day),
        "air_cleaner_years": np.max(each.air_cleaners) * years,
        "new_room_years": np.max(each.new_rooms) * years,
    }
