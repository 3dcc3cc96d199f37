"""The ward list and staff as rows of places."""

from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...kernels.hospital.codes import Pool
from ...kernels.hospital.tables import Layout
from ...scenario.keys.building import Ward
from ...scenario.keys.hospital import HospitalSettings

POOL_OF_KIND = {
    "ward": Pool.WARD,
    "icu": Pool.ICU,
    "covid-ward": Pool.COVID_WARD,
    "covid-icu": Pool.COVID_ICU,
}


def each_ward(wards: tuple[Ward, ...]) -> list[Ward]:
    return [ward for ward in wards for _ in range(ward.count)]


def _starts(sizes: Any) -> NDArray[np.int64]:
    return np.concatenate([[0], np.cumsum(sizes)])


def _share_out(total: int, shifts: int, beds: NDArray[np.int64]) -> NDArray[np.int64]:
    """Staff by shift and ward: evenly over shifts, and over wards in proportion to their beds."""
    by_shift = np.diff(total * np.arange(shifts + 1) // shifts)
    return np.diff(np.outer(by_shift, _starts(beds)) // beds.sum(), axis=1)


def _team_sizes(wards: list[Ward], staff: int, ward_based_share: float, shifts: int) -> NDArray[np.int64]:
    """Posts by shift, ward-based or roaming, and ward."""
    beds = np.array([ward.beds for ward in wards])
    if wards[0].nurses_per_shift is None:
        based = _share_out(round(staff * ward_based_share), shifts, beds)
    else:
        based = np.tile([(w.nurses_per_shift or 0) + w.doctors_per_shift for w in wards], (shifts, 1))
    return np.stack([based, _share_out(staff - based.sum(), shifts, beds)], axis=1)


def build_layout(settings: HospitalSettings) -> Layout:
    return _layout(settings.wards, settings.staff_count, settings.staff.ward_based_share, settings.shifts)


@lru_cache(maxsize=4)
def _layout(listed: tuple[Ward, ...], staff: int, ward_based_share: float, shifts: int) -> Layout:
    wards = each_ward(listed)
    bays = [size for ward in wards for size in [ward.beds_per_bay] * ward.bays + [1] * ward.single_rooms]
    teams = _team_sizes(wards, staff, ward_based_share, shifts)
    group_sizes = np.concatenate([[ward.beds for ward in wards], teams.ravel()])
    cell_sizes = np.concatenate([bays, teams.ravel()])
    group = np.repeat(np.arange(len(group_sizes)), group_sizes)
    doctors = np.zeros_like(teams)
    doctors[:, 0] = [ward.doctors_per_shift for ward in wards]
    return Layout(
        beds=sum(bays),
        bays=len(bays),
        wards=len(wards),
        ward=group % len(wards),
        group=group,
        group_start=_starts(group_sizes),
        cell=np.repeat(np.arange(len(cell_sizes)), cell_sizes),
        cell_start=_starts(cell_sizes),
        fixed_pool=[POOL_OF_KIND[ward.kind] for ward in wards],
        first_doctor=group_sizes.cumsum() - np.concatenate([np.zeros(len(wards), int), doctors.ravel()]),
    )
