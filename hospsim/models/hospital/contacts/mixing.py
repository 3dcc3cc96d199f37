"""The rates of the `mixing` kernel."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from ....kernels.hospital.mixing import Mixing
from ....kernels.hospital.rules import Traits
from ....kernels.hospital.tables import Hospital, Layout
from ....scenario.keys.hospital import HospitalSettings
from . import Maker, per_tick


@lru_cache(maxsize=4)
def _ward_based_share(layout: Layout) -> float:
    sides = np.diff(layout.group_start).reshape(-1, layout.wards)
    return sides[1::2].sum() / max(sides[1:].sum(), 1)


def _mixing(settings: HospitalSettings, layout: Layout, traits: Traits, pathogen: int) -> Mixing:
    peak = traits.infectiousness.max() * max(traits.vaccine_infectiousness, 1)
    rates, scale = settings.mixing, per_tick(settings) * peak
    assert rates is not None
    visits_received = rates.visits_received_per_day / 6
    visits_made = rates.visits_made_per_shift * 4 / settings.staff.shift_hours
    return Mixing(
        layout.wards,
        pathogen=pathogen,
        bay_rate=scale * rates.bay_rate_per_4h,
        ward_rate=scale * rates.ward_rate_per_4h,
        indirect_rate=scale * rates.indirect_rate_per_4h,
        staff_to_patient_rate=scale * rates.staff_to_patient_per_visit * visits_received,
        patient_to_staff_rate=scale * rates.patient_to_staff_per_visit * visits_made,
        staff_to_staff_rate=scale * rates.staff_to_staff_per_contact * rates.colleagues_met_per_4h,
        team_visit_share=_ward_based_share(layout),
        mask_to_patient=traits.to_patient.max(),
        mask_to_staff=traits.to_staff.max(),
        mask_between_staff=traits.between_staff.max(),
        peak=peak,
    )


def start(hospital: Hospital, _: Sequence[HospitalSettings]) -> Maker:
    return lambda settings, traits, pathogen: _mixing(settings, hospital.layout, traits, pathogen)
