"""The `mixing` contact kernel: hazards by bay, ward and hospital, with no named contacts.

The hazards allow for what everyone shares. What differs from person to person, such as precautions or the
time since infection, is applied by thinning: a contact that passes a threshold infects with only that chance.
"""

import numpy as np

from ..jit import entry_point, entry_point_for_several, inlined, kernel
from ..random import chance, uniform
from ..structs import Column, Struct
from .codes import NONE, Draw, Route
from .exposure import any_crossed, next_crossed, spare
from .progression import infect
from .protection import ppe_factor, protection
from .tables import Hospital, Pathogen, is_roaming, key_of, shift_at, team_cell, team_group
from .tick import begin_tick, end_tick, take_up_rules
from .weights import infectiousness_now, next_infectious, pick_by_weight


class Mixing(Struct):
    """For one pathogen."""

    # Hazards a tick, for each infectious patient ...
    bay_rate: float
    ward_rate: float
    indirect_rate: float
    # ... or when everyone met is infectious.
    staff_to_patient_rate: float
    patient_to_staff_rate: float
    staff_to_staff_rate: float
    team_visit_share: float

    # The most, over wards and over an infection. The hazards have these in them.
    mask_to_patient: float
    mask_to_staff: float
    mask_between_staff: float
    peak: float  # of infectiousness; the rates above include it

    # This tick's state of the hospital
    shift: int
    patient_weight: float
    unprotected_patient_weight: float
    roaming_weight: float
    roaming_present: int
    from_colleagues: float
    from_any_patient: float  # the hazard to roaming staff
    from_team: Column[np.float64]  # by ward: the hazard to its patients from its ward-based staff
    from_roaming: Column[np.float64]  # and from roaming staff
    from_patients: Column[np.float64]  # the hazard to its staff from its patients
    to_every_bay: Column[np.float64]  # the hazard to its patients from all but their bay mates
    bay_ward: Column[np.int32]


class Mixings(Struct):
    each: tuple[Mixing, ...]


@inlined
def _share(weight: float, present: int) -> float:
    return weight / max(present, 1)


@kernel
def _survey(h: Hospital, v: Pathogen, m: Mixing) -> None:
    """Total the wards and the teams on shift."""
    weight, present = v.places.group_weight, h.places.group_present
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
    m.from_colleagues = m.staff_to_staff_rate * m.mask_between_staff * on_shift


@kernel
def _ward_hazards(h: Hospital, v: Pathogen, m: Mixing) -> None:
    weight, present = v.places.group_weight, h.places.group_present
    teams, roaming = team_group(h, m.shift, 0, 0), team_group(h, m.shift, 1, 0)
    to_patient = m.staff_to_patient_rate * m.mask_to_patient
    to_staff = m.patient_to_staff_rate * m.mask_to_staff
    roaming_share = _share(m.roaming_weight, m.roaming_present)
    m.from_any_patient = to_staff * _share(m.unprotected_patient_weight, h.patients)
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
def _allowed_for(h: Hospital, m: Mixing, source: int, target: int, route: int) -> float:
    if route == Route.STAFF_FROM_STAFF:
        return m.peak * m.mask_between_staff
    if route < Route.PATIENT_FROM_STAFF:
        return m.peak
    mask = m.mask_to_patient if route == Route.PATIENT_FROM_STAFF else m.mask_to_staff
    return m.peak * mask * ppe_factor(h, h.layout.ward[min(source, target)])


@kernel
def _infect_from(h: Hospital, v: Pathogen, m: Mixing, place: int, route: int, first: int, end: int) -> None:
    person = h.places.occupant[place]
    key, occurrence = key_of(h, v, person), v.people.encounters[person]
    source = pick_by_weight(v, first, end, uniform(key, Draw.INFECTOR, occurrence))
    infector = h.places.occupant[source]
    risk = infectiousness_now(h, v, infector) * protection(h, v, source, place, route)
    if chance(risk / _allowed_for(h, m, source, place, route), key, Draw.PROTECTED, occurrence):
        infect(h, v, person, route, infector)
    else:
        spare(h, v, place)


@inlined
def _route_draw(h: Hospital, v: Pathogen, place: int) -> float:
    person = h.places.occupant[place]
    return uniform(key_of(h, v, person), Draw.ROUTE, v.people.encounters[person])


@kernel
def _infect_patient(h: Hospital, v: Pathogen, m: Mixing, bed: int) -> None:
    layout = h.layout
    ward, bay = layout.ward[bed], layout.cell[bed]
    up_to_bay = m.bay_rate * v.cells.weight[bay]
    up_to_ward = up_to_bay + m.ward_rate * v.places.group_weight[ward]
    up_to_indirect = up_to_ward + m.indirect_rate * m.patient_weight
    up_to_team = up_to_indirect + m.from_team[ward]
    draw = _route_draw(h, v, bed) * (up_to_team + m.from_roaming[ward])
    route = Route.PATIENT_FROM_STAFF
    if draw < up_to_bay:
        route, first, end = Route.PATIENT_FROM_BAY, layout.cell_start[bay], layout.cell_start[bay + 1]
    elif draw < up_to_ward:
        route, first, end = Route.PATIENT_INDIRECT, layout.group_start[ward], layout.group_start[ward + 1]
    elif draw < up_to_indirect:
        route, first, end = Route.PATIENT_INDIRECT, 0, layout.beds
    elif draw < up_to_team or h.rules.cohort_staff:
        group = team_group(h, m.shift, draw >= up_to_team, ward)
        first, end = layout.group_start[group], layout.group_start[group + 1]
    else:
        group = team_group(h, m.shift, 1, 0)
        first, end = layout.group_start[group], layout.group_start[group + layout.wards]
    _infect_from(h, v, m, bed, route, first, end)


@kernel
def _source_ward(h: Hospital, v: Pathogen, m: Mixing, draw: float) -> int:
    """The ward where a roaming member of staff was infected by a patient."""
    remaining = draw * m.unprotected_patient_weight
    chosen = NONE
    for ward in range(h.layout.wards):
        weight = v.places.group_weight[ward] * ppe_factor(h, ward)
        if weight > 0.0 and remaining >= 0.0:
            chosen = ward
        remaining -= weight
    return chosen


@kernel
def _infect_staff(h: Hospital, v: Pathogen, m: Mixing, post: int) -> None:
    start, ward = h.layout.group_start, h.layout.ward[post]
    roams = is_roaming(h, post) and not h.rules.cohort_staff
    from_patients = m.from_any_patient if roams else m.from_patients[ward]
    draw = _route_draw(h, v, post) * (from_patients + m.from_colleagues)
    if draw < from_patients:
        ward = _source_ward(h, v, m, draw / from_patients) if roams else ward
        route, first, end = Route.STAFF_FROM_PATIENT, start[ward], start[ward + 1]
    else:
        route = Route.STAFF_FROM_STAFF
        first, end = start[team_group(h, m.shift, 0, 0)], start[team_group(h, m.shift + 1, 0, 0)]
    _infect_from(h, v, m, post, route, first, end)


@kernel
def _expose(h: Hospital, v: Pathogen, m: Mixing) -> None:
    cells, wards = v.cells, h.layout.wards
    bay_rate, indirect = m.bay_rate, m.indirect_rate * m.patient_weight
    for ward in range(wards):
        from_patients = m.ward_rate * v.places.group_weight[ward] + indirect
        m.to_every_bay[ward] = from_patients + m.from_team[ward] + m.from_roaming[ward]
    for bay in range(h.layout.bays):
        cells.met[bay] += bay_rate * cells.weight[bay] + m.to_every_bay[m.bay_ward[bay]]
    teams, colleagues, any_patient = team_cell(h, m.shift, 0, 0), m.from_colleagues, m.from_any_patient
    for ward in range(wards):
        cells.met[teams + ward] += colleagues + m.from_patients[ward]
    for ward in range(wards):
        from_patients = m.from_patients[ward] if h.rules.cohort_staff else any_patient
        cells.met[teams + wards + ward] += colleagues + from_patients


@inlined
def _infect_crossed(h: Hospital, v: Pathogen, m: Mixing, first: int, end: int) -> None:
    place = next_crossed(h, v, first, end) if any_crossed(v, first, end) else NONE
    while place != NONE:
        if place < h.layout.beds:
            _infect_patient(h, v, m, place)
        else:
            _infect_staff(h, v, m, place)
        place = next_crossed(h, v, h.layout.cell[place], end)


@kernel
def _mix(h: Hospital, v: Pathogen, m: Mixing) -> None:
    _survey(h, v, m)
    _ward_hazards(h, v, m)
    _expose(h, v, m)
    _infect_crossed(h, v, m, 0, h.layout.bays)
    _infect_crossed(h, v, m, team_cell(h, m.shift, 0, 0), team_cell(h, m.shift + 1, 0, 0))


@inlined
def _run(h: Hospital, mixings: Mixings, until: int) -> None:
    take_up_rules(h)
    while h.tick < until and not h.out_of_rows:
        begin_tick(h)
        for v in h.pathogens:
            if next_infectious(v, 0, len(h.places.occupant)) != NONE:
                _mix(h, v, mixings.each[v.number])
        end_tick(h)


@entry_point
def run_mixing(h: Hospital, mixings: Mixings, until: int) -> None:
    _run(h, mixings, until)


@entry_point_for_several
def run_mixing_several(h: Hospital, mixings: Mixings, until: int) -> None:
    """Compiled apart, so that a run with one pathogen pays nothing for the others."""
    _run(h, mixings, until)
