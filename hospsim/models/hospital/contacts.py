"""The contact kernel that a scenario names, with its rates."""

from ...kernels.hospital.mixing import Mixing, run_mixing
from ...kernels.hospital.tables import Hospital
from ...scenario.hospital import HospitalSettings


def _mixing(settings: HospitalSettings, hospital: Hospital) -> Mixing:
    rates, layout = settings.mixing, hospital.layout
    assert rates is not None
    per_4h = settings.disease.transmissibility * settings.tick_minutes / 240
    visits_received = rates.visits_received_per_day / 6
    visits_made = rates.visits_made_per_shift * 4 / settings.staff.shift_hours
    ward_based = (layout.group[layout.beds :] // layout.wards) % 2 == 1
    return Mixing(
        layout.wards,
        bay_rate=per_4h * rates.bay_rate_per_4h,
        indirect_rate=per_4h * rates.indirect_rate_per_4h,
        staff_to_patient_rate=per_4h * rates.staff_to_patient_per_visit * visits_received,
        patient_to_staff_rate=per_4h * rates.patient_to_staff_per_visit * visits_made,
        staff_to_staff_rate=per_4h * rates.staff_to_staff_per_contact * rates.colleagues_met_per_4h,
        team_visit_share=ward_based.sum() / max(len(ward_based), 1),
    )


def advance(settings: HospitalSettings, hospital: Hospital, until: int) -> None:
    """Simulate up to, and not including, tick `until`."""
    run_mixing(hospital, _mixing(settings, hospital), until)
