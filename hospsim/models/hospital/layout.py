"""The ward list and staff as rows of places."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...kernels.hospital.codes import Pool
from ...kernels.hospital.tables import Layout
from ...scenario.building import Ward
from ...scenario.hospital import HospitalSettings

POOL_OF_KIND = {
    "ward": Pool.WARD,
    "icu": Pool.ICU,
    "covid-ward": Pool.COVID_WARD,
    "covid-icu": Pool.COVID_ICU,
}


def each_ward(settings: HospitalSettings) -> list[Ward]:
    return [ward for ward in settings.wards for _ in range(ward.count)]


def _starts(sizes: Any) -> NDArray[np.int64]:
    return np.concatenate([[0], np.cumsum(sizes)])


def _share_out(total: int, shifts: int, beds: NDArray[np.int64]) -> NDArray[np.int64]:
    """Staff by shift and ward: evenly over shifts, and over wards in proportion to their beds."""
    by_shift = np.diff(total * np.arange(shifts + 1) // shifts)
    return np.diff(np.outer(by_shift, _starts(beds)) // beds.sum(), axis=1)


def _team_sizes(settings: HospitalSettings, wards: list[Ward]) -> NDArray[np.int64]:
    """Posts by shift, ward-based or roaming, and ward."""
    beds = np.array([ward.beds for ward in wards])
    if wards[0].nurses_per_shift is None:
        based = _share_out(
            round(settings.staff_count * settings.staff.ward_based_share), settings.shifts, beds
        )
    else:
        based = np.tile(
            [(w.nurses_per_shift or 0) + w.doctors_per_shift for w in wards], (settings.shifts, 1)
        )
    return np.stack([based, _share_out(settings.staff_count - based.sum(), settings.shifts, beds)], axis=1)


def build_layout(settings: HospitalSettings) -> Layout:
    wards = each_ward(settings)
    bay_sizes = [size for ward in wards for size in [ward.beds_per_bay] * ward.bays + [1] * ward.single_rooms]
    teams = _team_sizes(settings, wards)
    group_sizes = np.concatenate([[ward.beds for ward in wards], teams.ravel()])
    group_start = _starts(group_sizes)
    group = np.repeat(np.arange(len(group_sizes)), group_sizes)
    doctors = np.zeros_like(teams)
    doctors[:, 0] = [ward.doctors_per_shift for ward in wards]
    first_doctor = group_start[1:] - np.concatenate([np.zeros(len(wards), int), doctors.ravel()])
    return Layout(
        beds=settings.bed_count,
        wards=len(wards),
        ward=group % len(wards),
        group=group,
        group_start=group_start,
        bay=np.repeat(np.arange(len(bay_sizes)), bay_sizes),
        bay_start=_starts(bay_sizes),
        fixed_pool=[POOL_OF_KIND[ward.kind] for ward in wards],
        doctor=np.arange(len(group)) >= first_doctor[group],
    )
