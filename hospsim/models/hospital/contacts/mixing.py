"""The rates of the `mixing` kernel."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ....kernels.hospital.mixing import Mixing
from ....kernels.hospital.rules import Traits
from ....kernels.hospital.tables import Hospital, Layout
from ....scenario.keys.contacts import Mixing as Rates
from ....scenario.keys.hospital import HospitalSettings
from . import Maker, per_tick


@lru_cache(maxsize=4)
def _ward_based_share(layout: Layout) -> float:
    sides = np.diff(layout.group_start).reshape(-1, layout.wards)
    return sides[1::2].sum() / max(sides[1:].sum(), 1)


class _Most(NamedTuple):
    """Over wards, and over an infection."""

    mask_to_patient: float
    mask_to_staff: float
    mask_between_staff: float
    peak: float


@lru_cache(maxsize=1024)
def _mixing(
    pathogen: int, rates: Rates, tick_scale: float, shift_hours: int, team_share: float, most: _Most
) -> Mixing:
    scale, visits_received = tick_scale * most.peak, rates.visits_received_per_day / 6
    visits_made = rates.visits_made_per_shift * 4 / shift_hours
    return Mixing(
        pathogen=pathogen,
        bay_rate=scale * rates.bay_rate_per_4h,
        ward_rate=scale * rates.ward_rate_per_4h,
        indirect_rate=scale * rates.indirect_rate_per_4h,
        staff_to_patient_rate=scale * rates.staff_to_patient_per_visit * visits_received,
        patient_to_staff_rate=scale * rates.patient_to_staff_per_visit * visits_made,
        staff_to_staff_rate=scale * rates.staff_to_staff_per_contact * rates.colleagues_met_per_4h,
        team_visit_share=team_share,
        **most._asdict(),
    )


def _most(traits: Traits) -> _Most:
    tables = traits.to_patient, traits.to_staff, traits.between_staff, traits.infectiousness
    *masks, peak = (each.item(each.argmax()) for each in tables)  # Much quicker than `max`, for so few.
    return _Most._make([*masks, peak * max(traits.vaccine_infectiousness, 1)])


def start(hospital: Hospital, _: Sequence[HospitalSettings]) -> Maker:
    team_share = _ward_based_share(hospital.layout)
    return lambda settings, traits, pathogen: _mixing(
        pathogen, settings.mixing, per_tick(settings), settings.staff.shift_hours, team_share, _most(traits)
    )
