"""Settings as the engine's rules for the hospital."""

from collections.abc import Hashable

import numpy as np

from ...kernels.hospital.codes import Assay
from ...kernels.hospital.rules import Rules
from ...scenario.keys.hospital import HospitalSettings
from . import curves
from .bed_preferences import bed_preferences
from .layout import build_layout, spare_rooms
from .remaking import Members, Part, remade
from .supplies import supply_rules
from .ticks import interval, whole_ticks
from .wards import ward_values


def build_rules(settings: HospitalSettings, label: Hashable) -> Rules:
    makers = _clock, _visits, _admissions, _stays, _beds, _staff, supply_rules
    return remade(Rules, [Part(make, settings) for make in makers], label)


def _clock(settings: HospitalSettings) -> Members:
    per_day, shifts = settings.ticks_per_day, settings.shifts
    return {"ticks_per_day": per_day, "ticks_per_shift": per_day // shifts, "shifts": shifts}


def _visits(settings: HospitalSettings) -> Members:
    return {"visits_allowed": ward_values(settings, lambda ward: ward.visitors.allowed_share)}


def _stays(settings: HospitalSettings) -> Members:
    patients, stays = settings.patients, curves.other_stays(settings.stays)
    return {
        "quantiles": curves.hospital_quantiles(
            stays, patients.age_years, patients.age_cap_years, settings.ticks_per_day
        ),
        "stay_factor": curves.stay_factors(stays),
        "move_hazard": _move_hazard(settings),
    }


def _admissions(settings: HospitalSettings) -> Members:
    admissions, patients = settings.admissions, settings.patients
    open_beds = sum(ward.count * ward.beds for ward in settings.wards if not ward.kind.startswith("covid"))
    intake = settings.ticks_per_day if admissions.other_at_midnight else 1
    return {
        "initial_patients": round(admissions.initial_occupancy * open_beds),
        "target_patients": round(admissions.occupancy * settings.bed_count),
        "other_arrivals": admissions.other_per_day * intake / settings.ticks_per_day,
        "intake_interval": intake,
        "others_queue": admissions.other_queue,
        "icu_prob": admissions.other_icu_prob,
        "female_prob": 1 - patients.male_prob,
        "care_home_prob": patients.care_home_prob,
        "death_prob": patients.other_death.at(curves.AGES),
        "follow_up": whole_ticks(settings, patients.follow_up_days),
    }


def _move_hazard(settings: HospitalSettings) -> float:
    moves = settings.beds.moves_per_stay
    return moves and min(moves / max(settings.other_stay_days * settings.ticks_per_day, 1), 1)


def _beds(settings: HospitalSettings) -> Members:
    beds, rooms = settings.beds, settings.rooms
    spare = spare_rooms(settings.wards, beds.single_room_share, rooms.taken_share if settings.isolates else 1)
    return {
        "cohort_wards": settings.has_cohort_wards,
        "transfer_interval": max(whole_ticks(settings, beds.transfer_interval_hours / 24), 1),
        "isolates": settings.isolates and settings.single_rooms > 0,
        "cohort_bays": rooms.cohort_bays and beds.separate_cases,
        "rooms": spare,
        "room_start": np.searchsorted(spare, build_layout(settings).group_start[: settings.ward_count + 1]),
        "room_wait": rooms.wait_hours / 24 * settings.ticks_per_day,
        "room_factor": rooms.ward_route_left,
        "cohort_factor": 1 - rooms.own_staff_share,
        **bed_preferences(settings),
    }


def _staff(settings: HospitalSettings) -> Members:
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
