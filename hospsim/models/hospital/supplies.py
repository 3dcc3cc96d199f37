"""The rates at which standing controls use masks, gowns and equipment."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...kernels.hospital.supplies import VISITS_A_DAY
from ...scenario.keys.hospital import HospitalSettings
from ...scenario.teams import ward_order
from .layout import build_layout
from .wards import ward_values

_YEAR = 365
# All three are assumed.
_BEDS_PER_CLEANER = 6  # on a ward that has no bays
_MASKS_A_DAY = 4 * 0.6  # for each member of staff: four a shift, and 0.6 shifts in a calendar day
_MASKS_A_VISIT = 4 / 20  # four masks and twenty visits in a shift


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


def _new_rooms(settings: HospitalSettings) -> int:
    listed = settings.model_copy(update={"beds": settings.beds.model_copy(update={"single_room_share": 0})})
    return settings.single_rooms - listed.single_rooms


def supply_rules(settings: HospitalSettings) -> dict[str, Any]:
    wards, share = ward_order(settings.wards)[0], settings.beds.single_room_share
    rows, layout = ward_values(settings, _on_one_ward).T, build_layout(settings)
    units = (ward.bays + ward.small_bays or math.ceil(ward.beds / _BEDS_PER_CLEANER) for ward in wards)
    return {
        "staff_masks": _MASKS_A_DAY
        * rows[:2]
        @ np.bincount(layout.ward[layout.beds :], minlength=layout.wards),
        "case_masks": _MASKS_A_VISIT * VISITS_A_DAY * rows[2:4],
        "precautions_with_cases": settings.precautions.with_cases,
        "wears_ppe": [settings.ppe.wards == "all", settings.ppe.wards != "none"],
        "air_cleaners": rows[4] @ list(units) if rows[4].any() else 0,
        "new_rooms": share and _new_rooms(settings),
    }


def equipment_years(units: NDArray[np.float64]) -> NDArray[np.float64]:
    """From units by replicate and day. They are bought for the whole year, however short the run."""
    days = units.shape[1]
    return np.broadcast_to(units.max(axis=1, keepdims=True) * max(days / _YEAR, 1) / days, units.shape)
