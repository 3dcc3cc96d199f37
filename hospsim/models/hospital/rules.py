"""Settings as the engine's rules for the hospital."""

from typing import Any

from ...kernels.hospital.codes import Assay
from ...kernels.hospital.rules import Rules
from ...scenario.keys.hospital import HospitalSettings
from . import curves
from .bed_preferences import bed_preferences
from .layout import spare_rooms
from .supplies import supply_rules
from .ticks import interval, whole_ticks
from .wards import ward_values

_Members = dict[str, Any]


def build_rules(settings: HospitalSettings) -> Rules:
    return Rules(
        ticks_per_day=settings.ticks_per_day,
        ticks_per_shift=settings.ticks_per_day // settings.shifts,
        shifts=settings.shifts,
        visits_allowed=ward_values(settings, lambda ward: ward.visitors.allowed_share),
        **_admissions(settings),
        **_beds(settings),
        **_staff(settings),
        **supply_rules(settings),
    )


def _admissions(settings: HospitalSettings) -> _Members:
    admissions, patients, stays = settings.admissions, settings.patients, curves.other_stays(settings.stays)
    open_beds = sum(ward.count * ward.beds for ward in settings.wards if not ward.kind.startswith("covid"))
    intake = settings.ticks_per_day if admissions.other_at_midnight else 1
    return {
        "quantiles": curves.hospital_quantiles(
            stays, patients.age_years, patients.age_cap_years, settings.ticks_per_day
        ),
        "initial_patients": round(admissions.initial_occupancy * open_beds),
        "target_patients": round(admissions.occupancy * settings.bed_count),
        "other_arrivals": admissions.other_per_day * intake / settings.ticks_per_day,
        "intake_interval": intake,
        "others_queue": admissions.other_queue,
        "icu_prob": admissions.other_icu_prob,
        "female_prob": 1 - patients.male_prob,
        "care_home_prob": patients.care_home_prob,
        "stay_factor": curves.stay_factors(stays),
        "death_prob": patients.other_death.at(curves.AGES),
        "follow_up": whole_ticks(settings, patients.follow_up_days),
    }


def _move_hazard(settings: HospitalSettings) -> float:
    moves = settings.beds.moves_per_stay
    return moves and min(moves / max(settings.other_stay_days * settings.ticks_per_day, 1), 1)


def _beds(settings: HospitalSettings) -> _Members:
    beds, rooms = settings.beds, settings.rooms
    return {
        "cohort_wards": settings.has_cohort_wards,
        "transfer_interval": max(whole_ticks(settings, beds.transfer_interval_hours / 24), 1),
        "move_hazard": _move_hazard(settings),
        "isolates": settings.isolates and settings.single_rooms > 0,
        "cohort_bays": rooms.cohort_bays and beds.separate_cases,
        "rooms": spare_rooms(settings.wards, beds.single_room_share, rooms.taken_share)
        if settings.isolates
        else [],
        "room_wait": rooms.wait_hours / 24 * settings.ticks_per_day,
        "room_factor": rooms.ward_route_left,
        "cohort_factor": 1 - rooms.own_staff_share,
        **bed_preferences(settings),
    }


def _staff(settings: HospitalSettings) -> _Members:
    ppe, staff, tracing = settings.ppe, settings.staff, settings.tracing
    return {
        "replace_absent": staff.replace_absent,
        "cohort_staff": staff.cohorting,
        "swap_prob": 0 if staff.cohorting or settings.ward_count == 1 else staff.swap_prob_per_day,
        "tracing_window": interval(settings, tracing.window_days),
        "tracing_delay": whole_ticks(settings, tracing.test_after_days),
        "tracing_assay": Assay[tracing.test.upper()],
        "asymptomatic_index": tracing.asymptomatic_index,
        "tracing_factor": 1 - settings.precaution_efficacy,
        "ppe_factor": [1 - ppe.efficacy * (ppe.wards == "all"), 1 - ppe.efficacy * (ppe.wards != "none")],
    }
