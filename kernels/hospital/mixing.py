"""The `mixing` contact kernel: hazards by bay, ward and hospital, with no named contacts."""

import numpy as np

from ..jit import entry_point, inlined, kernel
from ..random import uniform
from ..structs import Column, Struct
from .codes import NONE, Draw, Route
from .exposure import next_crossed, ppe_factor, sweep
from .people import refresh
from .progression import infect
from .tables import Hospital, shift_at, team_group
from .tick import begin_tick, end_tick, take_up_rules
from .weights import is_infectious, pick_by_weight


class Mixing(Struct):
    # Hazards a tick, for each infectious patient ...
    bay_rate: float
    indirect_rate: float
    # ... or when everyone met is infectious.
    staff_to_patient_rate: float
    patient_to_staff_rate: float
    staff_to_staff_rate: float
    team_visit_share: float

    # This tick's state of the hospital
    shift: int
    patient_weight: float
    unprotected_patient_weight: float
    roaming_weight: float
    roaming_present: int
    from_colleagues: float
    from_team: Column[np.float64]  # by ward: the hazard to its patients from its ward-based staff
    from_roaming: Column[np.float64]  # and from roaming staff
    from_patients: Column[np.float64]  # the hazard to its staff from its patients


@inlined
def _share(weight: float, present: int) -> float:
    return weight / max(present, 1)


@kernel
def _survey(h: Hospital, m: Mixing) -> None:
    """Total the wards and the teams on shift."""
    weight, present = h.places.group_weight, h.places.group_present
    m.shift = shift_at(h, h.tick)
    teams, roaming = team_group(h, m.shift, 0, 0), team_group(h, m.shift, 1, 0)
    patients = unprotected = in_teams = in_roaming = 0.0
    team_present = roaming_present = 0
    for ward in range(h.layout.wards):
        patients += weight[ward]
        unprotected += weight[ward] * ppe_factor(h, ward)
        in_teams += weight[teams + ward]
        in_roaming += weight[roaming + ward]
        team_present += present[teams + ward]
        roaming_present += present[roaming + ward]
    m.patient_weight, m.unprotected_patient_weight = patients, unprotected
    m.roaming_weight, m.roaming_present = in_roaming, roaming_present
    on_shift = _share(in_teams + in_roaming, team_present + roaming_present)
    m.from_colleagues = m.staff_to_staff_rate * h.rules.mask_between_staff * on_shift


@kernel
def _ward_hazards(h: Hospital, m: Mixing) -> None:
    weight, present = h.places.group_weight, h.places.group_present
    teams, roaming = team_group(h, m.shift, 0, 0), team_group(h, m.shift, 1, 0)
    to_patient = m.staff_to_patient_rate * h.rules.mask_to_patient
    to_staff = m.patient_to_staff_rate * h.rules.mask_to_staff
    roaming_share = _share(m.roaming_weight, m.roaming_present)
    team_visits = m.team_visit_share if m.roaming_present > 0 else 1.0
    for ward in range(h.layout.wards):
        ppe = ppe_factor(h, ward)
        if h.rules.cohort_staff:
            visitors = present[teams + ward] + present[roaming + ward]
            team, others = _share(weight[teams + ward], visitors), _share(weight[roaming + ward], visitors)
        else:
            team = team_visits * _share(weight[teams + ward], present[teams + ward])
            others = (1.0 - team_visits if present[teams + ward] > 0 else 1.0) * roaming_share
        m.from_team[ward] = to_patient * ppe * team
        m.from_roaming[ward] = to_patient * ppe * others
        m.from_patients[ward] = to_staff * ppe * _share(weight[ward], present[ward])


@inlined
def _infect_from(h: Hospital, place: int, route: int, first: int, end: int) -> None:
    person = h.places.occupant[place]
    draw = uniform(h.people.key[person], Draw.INFECTOR, h.people.infections[person])
    infect(h, person, route, h.places.occupant[pick_by_weight(h, first, end, draw)])


@inlined
def _route_draw(h: Hospital, place: int) -> float:
    person = h.places.occupant[place]
    return uniform(h.people.key[person], Draw.ROUTE, h.people.infections[person])


@kernel
def _infect_patient(h: Hospital, m: Mixing, bed: int) -> None:
    layout = h.layout
    ward, bay = layout.ward[bed], layout.bay[bed]
    up_to_bay = m.bay_rate * h.places.bay_weight[bed]
    up_to_indirect = up_to_bay + m.indirect_rate * m.patient_weight
    up_to_team = up_to_indirect + m.from_team[ward]
    draw = _route_draw(h, bed) * (up_to_team + m.from_roaming[ward])
    route = Route.PATIENT_FROM_STAFF
    if draw < up_to_bay:
        route, first, end = Route.PATIENT_FROM_BAY, layout.bay_start[bay], layout.bay_start[bay + 1]
    elif draw < up_to_indirect:
        route, first, end = Route.PATIENT_INDIRECT, 0, layout.beds
    elif draw < up_to_team or h.rules.cohort_staff:
        group = team_group(h, m.shift, draw >= up_to_team, ward)
        first, end = layout.group_start[group], layout.group_start[group + 1]
    else:
        group = team_group(h, m.shift, 1, 0)
        first, end = layout.group_start[group], layout.group_start[group + layout.wards]
    _infect_from(h, bed, route, first, end)


@kernel
def _source_ward(h: Hospital, m: Mixing, draw: float) -> int:
    """The ward where a roaming member of staff was infected by a patient."""
    remaining = draw * m.unprotected_patient_weight
    chosen = NONE
    for ward in range(h.layout.wards):
        weight = h.places.group_weight[ward] * ppe_factor(h, ward)
        if weight > 0.0 and remaining >= 0.0:
            chosen = ward
        remaining -= weight
    return chosen


@kernel
def _infect_staff(h: Hospital, m: Mixing, post: int, ward: int, from_patients: float) -> None:
    start = h.layout.group_start
    draw = _route_draw(h, post) * (from_patients + m.from_colleagues)
    if draw < from_patients:
        ward = _source_ward(h, m, draw / from_patients) if ward == NONE else ward
        route, first, end = Route.STAFF_FROM_PATIENT, start[ward], start[ward + 1]
    else:
        route = Route.STAFF_FROM_STAFF
        first, end = start[team_group(h, m.shift, 0, 0)], start[team_group(h, m.shift + 1, 0, 0)]
    _infect_from(h, post, route, first, end)


@kernel
def _expose_patients(h: Hospital, m: Mixing) -> None:
    places, start = h.places, h.layout.group_start
    bay_rate, indirect = np.float32(m.bay_rate), m.indirect_rate * m.patient_weight
    crossed = np.int32(0)
    for ward in range(h.layout.wards):
        shared = np.float32(indirect + m.from_team[ward] + m.from_roaming[ward])
        for bed in range(start[ward], start[ward + 1]):
            left = places.resistance[bed] - places.susceptibility[bed] * (
                shared + bay_rate * places.bay_weight[bed]
            )
            places.resistance[bed] = left
            crossed = np.int32(crossed | np.int32(left < 0))
    if crossed:
        bed = next_crossed(h, 0, h.layout.beds)
        while bed < h.layout.beds:
            _infect_patient(h, m, bed)
            bed = next_crossed(h, bed + 1, h.layout.beds)


@inlined
def _expose_posts(h: Hospital, m: Mixing, first: int, end: int, ward: int, from_patients: float) -> None:
    if sweep(h, first, end, from_patients + m.from_colleagues):
        post = next_crossed(h, first, end)
        while post < end:
            _infect_staff(h, m, post, ward, from_patients)
            post = next_crossed(h, post + 1, end)


@kernel
def _expose_staff(h: Hospital, m: Mixing) -> None:
    start, wards = h.layout.group_start, h.layout.wards
    teams = team_group(h, m.shift, 0, 0)
    for roaming in range(2 if h.rules.cohort_staff else 1):
        for ward in range(wards):
            group = teams + roaming * wards + ward
            _expose_posts(h, m, start[group], start[group + 1], ward, m.from_patients[ward])
    if not h.rules.cohort_staff:
        share = _share(m.unprotected_patient_weight, h.patients)
        from_patients = m.patient_to_staff_rate * h.rules.mask_to_staff * share
        _expose_posts(h, m, start[teams + wards], start[teams + 2 * wards], NONE, from_patients)


@kernel
def _follow_curve(h: Hospital) -> None:
    for place in range(len(h.places.occupant)):
        person = h.places.occupant[place]
        if person != NONE and is_infectious(h, person):
            refresh(h, person)


@entry_point
def run_mixing(h: Hospital, m: Mixing, until: int) -> None:
    take_up_rules(h)
    while h.tick < until and not h.out_of_rows:
        begin_tick(h)
        if h.rules.curve_in_weight:
            _follow_curve(h)
        _survey(h, m)
        _ward_hazards(h, m)
        _expose_patients(h, m)
        _expose_staff(h, m)
        end_tick(h)
