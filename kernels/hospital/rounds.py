"""The `rounds` contact kernel: nurses and doctors go round their ward, and meet in its common room."""

import numpy as np

from ..jit import apart, inlined, kernel
from ..random import Key, below, derive, shuffle
from ..structs import Column, Grid, Struct
from .codes import NONE, Draw, Role, Route
from .diary import Diary, note, trace
from .exposure import expose_to
from .protection import protection
from .tables import Hospital, team_group
from .thresholds import is_at_risk
from .tracing import take_index_case, test_traced
from .weights import infectiousness_now


class Rounds(Struct):
    per_contact: float  # the probability of transmission at a relative infectiousness of 1
    interval: Column[np.int64]  # by Role: ticks between rounds
    turns_before: Grid[np.int32]  # Role, tick of a round: visits that each has made by its start
    most_patients: Grid[np.int32]  # Role, ward: that one of them sees in a round
    meeting_interval: int
    diary: Diary

    # The rounds under way, by Role
    wards: Grid[np.int32]  # those with visits still to come
    ward_count: Column[np.int64]
    patients: Grid[np.int32]  # from a ward's first bed on: their beds, in the order of the visits
    visitors: Grid[np.int32]  # likewise, the posts that take them in turn
    patient_count: Grid[np.int32]  # by ward
    visitor_count: Grid[np.int32]
    at_risk: Grid[np.bool_]  # by ward: someone there was infectious when the round began
    on_duty: Column[np.int32]  # scratch


@inlined
def _is_at_work(h: Hospital, post: int) -> bool:
    return h.people.absences[h.places.occupant[post]] == 0


@inlined
def _list_on_duty(h: Hospital, r: Rounds, team: int, role: int) -> int:
    """Put the posts of a ward's staff at work into `on_duty`, and count them. NONE is every role."""
    start, count = h.layout.group_start, 0
    for group in range(team, team + 2 * h.layout.wards, h.layout.wards):
        all_present = h.places.group_present[group] == start[group + 1] - start[group]
        first = h.layout.first_doctor[group] if role == Role.DOCTOR else start[group]
        for post in range(first, h.layout.first_doctor[group] if role == Role.NURSE else start[group + 1]):
            r.on_duty[count] = post
            count += all_present or _is_at_work(h, post)
    return count


@inlined
def _team_weight(h: Hospital, team: int) -> float:
    weight = h.pathogens[0].places.group_weight
    return weight[team] + weight[team + h.layout.wards]


@inlined
def _plan_round(h: Hospital, r: Rounds, role: int, ward: int, team: int, key: Key) -> bool:
    """Shuffle the patients, who are then dealt out to the staff in turn. False if there are no visits."""
    staff = _list_on_duty(h, r, team, role)
    first, patients = h.layout.group_start[ward], 0
    for bed in range(first, h.layout.group_start[ward + 1]):
        r.patients[role, first + patients] = bed
        patients += h.places.occupant[bed] != NONE
    shuffle(r.patients, role, first, patients, key)
    lead = below(staff, key, Draw.CONTACTS, 0)
    for turn in range(min(staff, patients)):
        r.visitors[role, first + turn] = r.on_duty[lead + turn - (staff if lead + turn >= staff else 0)]
    r.visitor_count[role, ward] = min(staff, patients)
    r.patient_count[role, ward] = min(patients, staff * r.most_patients[role, ward])
    return staff > 0


@apart
def _plan_rounds(h: Hospital, r: Rounds, role: int) -> None:
    """A ward where nobody is infectious is passed over, unless its contacts may be traced."""
    teams, key = team_group(h, h.shift, 0, 0), derive(h.key, Draw.ROUND, 2 * h.tick + role)
    count = 0
    for ward in range(h.layout.wards):
        at_risk = h.pathogens[0].places.group_weight[ward] + _team_weight(h, teams + ward) > 0
        r.at_risk[role, ward] = at_risk
        if (at_risk or r.diary.kept) and h.places.group_present[ward] > 0:
            r.wards[role, count] = ward
            count += _plan_round(h, r, role, ward, teams + ward, derive(key, Draw.ROUND, ward))
    r.ward_count[role] = count


@kernel
def _transmit(h: Hospital, r: Rounds, source: int, target: int, route: int) -> None:
    v, infector = h.pathogens[0], h.places.occupant[source]
    probability = r.per_contact * v.places.weight[source] * infectiousness_now(h, v, infector)
    if probability > 0.0:
        expose_to(h, v, target, probability * protection(h, v, source, target, route), route, infector)


@inlined
def _contact(h: Hospital, r: Rounds, source: int, target: int, route: int) -> None:
    v = h.pathogens[0]
    if v.places.weight[source] > 0.0 and is_at_risk(v, target):
        _transmit(h, r, source, target, route)


@inlined
def _visit(h: Hospital, r: Rounds, post: int, bed: int, at_risk: bool) -> None:
    if at_risk:
        _contact(h, r, post, bed, Route.PATIENT_FROM_STAFF)
        _contact(h, r, bed, post, Route.STAFF_FROM_PATIENT)
    if r.diary.kept and h.places.occupant[bed] != NONE and _is_at_work(h, post):
        note(h, r.diary, h.places.occupant[post], h.places.occupant[bed])


@kernel
def _make_visits(h: Hospital, r: Rounds, role: int, turn: int) -> None:
    unfinished = 0
    for position in range(r.ward_count[role]):
        ward = r.wards[role, position]
        first, staff = h.layout.group_start[ward], r.visitor_count[role, ward]
        left = r.patient_count[role, ward] - turn * staff
        for visit in range(first, first + min(staff, left)):
            _visit(
                h, r, r.visitors[role, visit], r.patients[role, visit + turn * staff], r.at_risk[role, ward]
            )
        r.wards[role, unfinished] = ward
        unfinished += left > staff
    r.ward_count[role] = unfinished


@inlined
def _go_round(h: Hospital, r: Rounds, role: int) -> None:
    phase = h.tick % r.interval[role]
    if phase == 0:
        _plan_rounds(h, r, role)
    if r.ward_count[role] > 0:
        for turn in range(r.turns_before[role, phase], r.turns_before[role, phase + 1]):
            _make_visits(h, r, role, turn)


@kernel
def _meet_in_common_rooms(h: Hospital, r: Rounds) -> None:
    teams, key = team_group(h, h.shift, 0, 0), derive(h.key, Draw.MEETING, h.tick)
    for ward in range(h.layout.wards):
        staff = (
            _list_on_duty(h, r, teams + ward, NONE)
            if r.diary.kept or _team_weight(h, teams + ward) > 0
            else 0
        )
        if staff < 2:
            continue
        rank, other_rank = below(staff, key, Draw.MEETING, ward), below(staff - 1, key, Draw.CONTACTS, ward)
        one, other = r.on_duty[rank], r.on_duty[other_rank + (other_rank >= rank)]
        _contact(h, r, one, other, Route.STAFF_FROM_STAFF)
        _contact(h, r, other, one, Route.STAFF_FROM_STAFF)
        if r.diary.kept:
            note(h, r.diary, h.places.occupant[one], h.places.occupant[other])
            note(h, r.diary, h.places.occupant[other], h.places.occupant[one])


@apart
def go_on_rounds(h: Hospital, r: Rounds) -> None:
    test_traced(h)
    while h.people.index_count > 0:
        trace(h, r.diary, take_index_case(h))
    for role in range(len(r.interval)):
        _go_round(h, r, role)
    if r.meeting_interval > 0 and h.tick % r.meeting_interval == 0:
        _meet_in_common_rooms(h, r)
