"""The timetable and working space of the `rounds` kernel."""

import math
from collections.abc import Sequence

import numpy as np

from ....kernels.hospital.codes import Role
from ....kernels.hospital.diary import Diary
from ....kernels.hospital.rounds import Rounds
from ....kernels.hospital.tables import Hospital
from ....scenario.keys.hospital import MINUTES_A_DAY, HospitalSettings
from ....scenario.teams import ward_order
from . import Maker


def _diary(hospital: Hospital, phases: Sequence[HospitalSettings]) -> Diary:
    """Long enough for a full hospital's contacts over the longest window."""
    rounds, layout = phases[0].rounds, hospital.layout
    assert rounds is not None
    window_days = max(settings.tracing.window_days for settings in phases)
    visits = layout.beds * (1 / rounds.nurse_interval_minutes + 1 / rounds.doctor_interval_minutes)
    meetings = 2 * layout.wards / (rounds.meeting_interval_minutes or math.inf)
    entries = math.ceil((window_days + 1) * MINUTES_A_DAY * (visits + meetings)) if window_days else 0
    latest = np.zeros(len(hospital.people.id), np.int64)
    return Diary(1 << entries.bit_length(), kept=window_days > 0, written=[0], latest=latest)


def _rounds(hospital: Hospital, phases: Sequence[HospitalSettings]) -> Rounds:
    settings, layout = phases[0], hospital.layout
    given, (wards, _) = settings.rounds, ward_order(settings.wards)
    assert given is not None
    intervals = (
        np.array([given.nurse_interval_minutes, given.doctor_interval_minutes]) // settings.tick_minutes
    )
    turns = -(-np.arange(intervals.max() + 1) * settings.tick_minutes // given.visit_minutes)
    ratios = [[ward.patients_per_nurse for ward in wards], [ward.patients_per_doctor for ward in wards]]
    by_ward, by_bed = (len(Role), layout.wards), (len(Role), layout.beds)
    return Rounds(
        interval=intervals,
        turns_before=[turns] * len(Role),
        most_patients=[[ratio or layout.beds for ratio in role] for role in ratios],
        meeting_interval=given.meeting_interval_minutes // settings.tick_minutes,
        diary=_diary(hospital, phases),
        wards=np.zeros(by_ward),
        ward_count=np.zeros(len(Role)),
        patients=np.zeros(by_bed),
        visitors=np.zeros(by_bed),
        patient_count=np.zeros(by_ward),
        visitor_count=np.zeros(by_ward),
        at_risk=np.zeros(by_ward),
        on_duty=np.zeros(len(layout.cell)),
    )


def start(hospital: Hospital, phases: Sequence[HospitalSettings]) -> Maker:
    rounds = _rounds(hospital, phases)

    def under(settings: HospitalSettings, *_: object) -> Rounds:
        assert settings.rounds is not None
        reproduction = settings.disease.transmissibility * settings.rounds.reproduction_number
        return rounds.replace(per_contact=reproduction / settings.rounds.contact_rate)

    return under
