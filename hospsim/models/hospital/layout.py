"""The ward list and staff as rows of places."""

from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...kernels.hospital.codes import Pool
from ...kernels.hospital.tables import Layout
from ...scenario.keys.building import Ward
from ...scenario.keys.hospital import HospitalSettings
from ...scenario.teams import team_sizes, ward_order

POOL_OF_KIND = {
    "ward": Pool.WARD,
    "icu": Pool.ICU,
    "covid-ward": Pool.CASE_WARD,
    "covid-icu": Pool.CASE_ICU,
}


class Listing(NamedTuple):
    """By the engine's ward, bay and bed: its number in the order of the user's list."""

    ward: NDArray[np.int32]
    bay: NDArray[np.int32]
    bed: NDArray[np.int32]


@lru_cache(maxsize=4)
def listing_of(listed: tuple[Ward, ...], single_share: float) -> Listing:
    wards, numbers = ward_order(listed)
    sizes = np.array([(1, len(ward.bay_sizes(single_share)), ward.beds) for ward in wards])
    return Listing(
        *(np.repeat(numbers, each).argsort(kind="stable").argsort().astype(np.int32) for each in sizes.T)
    )


def _starts(sizes: Any) -> NDArray[np.int64]:
    return np.concatenate([[0], np.cumsum(sizes)])


def build_layout(settings: HospitalSettings) -> Layout:
    staff = settings.staff_count, settings.staff.ward_based_share, settings.shifts
    return _layout(settings.wards, settings.beds.single_room_share, *staff)


@lru_cache(maxsize=4)
def _layout(
    listed: tuple[Ward, ...], single_share: float, staff: int, ward_based_share: float, shifts: int
) -> Layout:
    wards, _ = ward_order(listed)
    by_ward = [ward.bay_sizes(single_share) for ward in wards]
    bays = [size for sizes in by_ward for size in sizes]
    teams = team_sizes(wards, staff, ward_based_share, shifts)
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
        group_start=_starts(group_sizes),
        side=np.arange(len(group_sizes)) // len(wards),
        cell=np.repeat(np.arange(len(cell_sizes)), cell_sizes),
        cell_start=_starts(cell_sizes),
        bay_start=_starts(list(map(len, by_ward))),
        fixed_pool=[POOL_OF_KIND[ward.kind] for ward in wards],
        first_doctor=group_sizes.cumsum() - np.concatenate([np.zeros(len(wards), int), doctors.ravel()]),
    )


@lru_cache(maxsize=4)
def _single_rooms(listed: tuple[Ward, ...], single_share: float) -> tuple[NDArray[Any], NDArray[Any]]:
    """Their beds; and which of them are in the ward list, not built by a policy."""
    beds, in_list, first = [], [], 0
    for ward in ward_order(listed)[0]:
        sizes = np.array(ward.bay_sizes(single_share))
        beds.append(singles := first + _starts(sizes)[:-1][sizes == 1])
        in_list.append(np.arange(len(singles)) >= len(singles) - ward.single_rooms)
        first += ward.beds
    return np.concatenate(beds), np.concatenate(in_list)


def spare_rooms(listed: tuple[Ward, ...], single_share: float, taken_share: float) -> NDArray[np.int64]:
    """The single rooms that other needs leave, by bed. They take the same rooms, however many are built."""
    beds, in_list = _single_rooms(listed, single_share)
    # Taken rooms are spread evenly along the list, so that the share holds for the hospital too.
    return beds[np.diff(np.floor(taken_share * in_list.cumsum() + 0.5), prepend=0) == 0]
