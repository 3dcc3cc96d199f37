"""The wards in the engine's order, and how staff and a patient's carers are shared among them."""

from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .keys.building import Ward
from .keys.hospital import HospitalSettings


@lru_cache(maxsize=8)
def ward_order(listed: tuple[Ward, ...]) -> tuple[list[Ward], list[int]]:
    """Every ward, sorted by what it is like, so that the order of the list cannot matter; and its number."""

    def likeness(ward: Ward) -> list[Any]:
        return [value or 0 for name, value in ward if name not in ("name", "count")]

    likes = [(likeness(ward), ward) for ward in listed]
    each = [entry for entry in likes for _ in range(entry[1].count)]
    numbers = sorted(range(len(each)), key=lambda number: each[number][0])
    return [each[number][1] for number in numbers], numbers


def _share_out(total: int, shifts: int, beds: NDArray[np.int64]) -> NDArray[np.int64]:
    """Staff by shift and ward: evenly over shifts, and over wards in proportion to their beds."""
    by_shift = np.diff(total * np.arange(shifts + 1) // shifts)
    return np.diff(np.outer(by_shift, beds.cumsum()) // beds.sum(), axis=1, prepend=0)


def team_sizes(wards: list[Ward], staff: int, ward_based_share: float, shifts: int) -> NDArray[np.int64]:
    """Posts by shift, ward-based or roaming, and ward."""
    beds = np.array([ward.beds for ward in wards])
    if wards[0].nurses_per_shift is None:
        based = _share_out(round(staff * ward_based_share), shifts, beds)
    else:
        based = np.tile([(w.nurses_per_shift or 0) + w.doctors_per_shift for w in wards], (shifts, 1))
    return np.stack([based, _share_out(staff - based.sum(), shifts, beds)], axis=1)


def teams_of(settings: HospitalSettings) -> NDArray[np.int64]:
    wards, _ = ward_order(settings.wards)
    return team_sizes(wards, settings.staff_count, settings.staff.ward_based_share, settings.shifts)


def carers(teams: NDArray[np.int64], ward_based: int, roaming: int, cohorting: bool) -> NDArray[np.int64]:
    """Staff on a bed's list, shaped like `teams`. Where one kind is short, the other makes up the number."""
    shifts = len(teams)
    based, others = ((total + np.arange(shifts)[:, None]) // shifts for total in (ward_based, roaming))
    pool = teams[:, 1] if cohorting else teams[:, 1].sum(axis=1, keepdims=True)
    from_team = np.minimum(teams[:, 0], based + np.maximum(others - pool, 0))
    return np.stack([from_team, np.minimum(pool, based + others - from_team)], axis=1)
