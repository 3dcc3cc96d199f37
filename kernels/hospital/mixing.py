"""The `mixing` contact kernel: hazards by bay, ward and hospital, with no named contacts.

The hazards allow for what everyone shares. What differs from person to person, such as precautions or the
time since infection, is applied by thinning: a contact that passes a threshold infects with only that chance.
"""

from ..jit import apart, inlined, kernel
from ..random import uniform
from ..structs import Struct
from .codes import NONE, Draw, Route
from .exposure import list_struck, set_ward_hazard, spare
from .progression import infect
from .protection import ppe_factor, protection
from .tables import Hospital, Pathogen, is_roaming, key_of, team_cell, team_group, team_side
from .weights import infectiousness_now, pick_in_cell, pick_in_groups


class Mixing(Struct, read_only=True):
    """For one pathogen."""

    pathogen: int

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


@inlined
def _share(weight: float, present: int) -> float:
    return weight / max(present, 1)


@inlined
def _unprotected_patient_weight(h: Hospital, v: Pathogen) -> float:
    if h.rules.ppe_factor[0] == h.rules.ppe_factor[1]:
        return h.rules.ppe_factor[0] * v.places.side_weight[0]
    total = 0.0
    for ward in range(h.layout.wards):
        total += v.places.group_weight[ward] * ppe_factor(h, ward)
    return total


@inlined
def _hospital_hazards(h: Hospital, v: Pathogen, m: Mixing) -> None:
    weight, present, teams = v.places.side_weight, h.places.side_present, team_side(h.shift, 0)
    on_shift = _share(weight[teams] + weight[teams + 1], present[teams] + present[teams + 1])
    v.hazards.from_colleagues = m.staff_to_staff_rate * m.mask_between_staff * on_shift
    v.hazards.unprotected_patient_weight = _unprotected_patient_weight(h, v)
    to_staff = m.patient_to_staff_rate * m.mask_to_staff
    v.hazards.from_any_patient = to_staff * _share(v.hazards.unprotected_patient_weight, h.patients)


@kernel
def _ward_hazards(h: Hospital, v: Pathogen, m: Mixing) -> None:
    weight, present, side = v.places.group_weight, h.places.group_present, team_side(h.shift, 1)
    teams, roaming = team_group(h, h.shift, 0, 0), team_group(h, h.shift, 1, 0)
    to_patient = m.staff_to_patient_rate * m.mask_to_patient
    to_staff = m.patient_to_staff_rate * m.mask_to_staff
    roaming_share = _share(v.places.side_weight[side], h.places.side_present[side])
    team_visits = m.team_visit_share if h.places.side_present[side] > 0 else 1.0
    for ward in range(h.layout.wards):
        ppe = ppe_factor(h, ward)
        if h.rules.cohort_staff:
            visitors = present[teams + ward] + present[roaming + ward]
            team, others = _share(weight[teams + ward], visitors), _share(weight[roaming + ward], visitors)
        else:
            team = team_visits * _share(weight[teams + ward], present[teams + ward])
            others = (1.0 - team_visits if present[teams + ward] > 0 else 1.0) * roaming_share
        v.hazards.from_team[ward] = to_patient * ppe * team
        v.hazards.from_roaming[ward] = to_patient * ppe * others
        v.hazards.from_patients[ward] = to_staff * ppe * _share(weight[ward], present[ward])


@inlined
def _allowed_for(h: Hospital, m: Mixing, source: int, target: int, route: int) -> float:
    if route == Route.STAFF_FROM_STAFF:
        return m.peak * m.mask_between_staff
    if route < Route.PATIENT_FROM_STAFF:
        return m.peak
    mask = m.mask_to_patient if route == Route.PATIENT_FROM_STAFF else m.mask_to_staff
    return m.peak * mask * ppe_factor(h, h.places.ward[min(source, target)])


@kernel
def _infects(h: Hospital, v: Pathogen, m: Mixing, source: int, place: int, route: int) -> bool:
    """False if the contact that struck this place was protected."""
    person, infector = h.places.occupant[place], h.places.occupant[source]
    risk = infectiousness_now(h, v, infector) * protection(h, v, source, place, route)
    if _draw(h, v, place, Draw.PROTECTED) * _allowed_for(h, m, source, place, route) >= risk:
        return False
    infect(h, v, person, route, infector)
    return True


@inlined
def _draw(h: Hospital, v: Pathogen, place: int, purpose: int) -> float:
    person = h.places.occupant[place]
    return uniform(key_of(h, v, person), purpose, v.people.encounters[person])


@kernel
def _infects_patient(h: Hospital, v: Pathogen, m: Mixing, bed: int) -> bool:
    ward, bay, wards = h.places.ward[bed], h.places.cell[bed], h.layout.wards
    up_to_bay = m.bay_rate * v.cells.weight[bay]
    up_to_ward = up_to_bay + m.ward_rate * v.places.group_weight[ward]
    up_to_indirect = up_to_ward + m.indirect_rate * v.places.side_weight[0]
    up_to_team = up_to_indirect + v.hazards.from_team[ward]
    draw = _draw(h, v, bed, Draw.ROUTE) * (up_to_team + v.hazards.from_roaming[ward])
    which = _draw(h, v, bed, Draw.INFECTOR)
    if draw < up_to_bay:
        return _infects(h, v, m, pick_in_cell(h, v, bay, which), bed, Route.PATIENT_FROM_BAY)
    if draw < up_to_ward:
        route, first, groups = Route.PATIENT_INDIRECT, ward, 1
    elif draw < up_to_indirect:
        route, first, groups = Route.PATIENT_INDIRECT, 0, wards
    elif draw < up_to_team or h.rules.cohort_staff:
        route, first, groups = Route.PATIENT_FROM_STAFF, team_group(h, h.shift, draw >= up_to_team, ward), 1
    else:
        route, first, groups = Route.PATIENT_FROM_STAFF, team_group(h, h.shift, 1, 0), wards
    return _infects(h, v, m, pick_in_groups(h, v, first, first + groups, which), bed, route)


@kernel
def _source_ward(h: Hospital, v: Pathogen, draw: float) -> int:
    """The ward where a roaming member of staff was infected by a patient."""
    remaining = draw * v.hazards.unprotected_patient_weight
    chosen = NONE
    for ward in range(h.layout.wards):
        weight = v.places.group_weight[ward] * ppe_factor(h, ward)
        if weight > 0.0 and remaining >= 0.0:
            chosen = ward
        remaining -= weight
    return chosen


@kernel
def _infects_staff(h: Hospital, v: Pathogen, m: Mixing, post: int) -> bool:
    ward = h.places.ward[post]
    roams = is_roaming(h, post) and not h.rules.cohort_staff
    from_patients = v.hazards.from_any_patient if roams else v.hazards.from_patients[ward]
    draw = _draw(h, v, post, Draw.ROUTE) * (from_patients + v.hazards.from_colleagues)
    if draw >= from_patients:
        route, first, groups = Route.STAFF_FROM_STAFF, team_group(h, h.shift, 0, 0), 2 * h.layout.wards
    elif roams and h.rules.ppe_factor[0] == h.rules.ppe_factor[1]:
        route, first, groups = Route.STAFF_FROM_PATIENT, 0, h.layout.wards
    else:
        ward = _source_ward(h, v, draw / from_patients) if roams else ward
        route, first, groups = Route.STAFF_FROM_PATIENT, ward, 1
    source = pick_in_groups(h, v, first, first + groups, _draw(h, v, post, Draw.INFECTOR))
    return _infects(h, v, m, source, post, route)


@kernel
def _expose(h: Hospital, v: Pathogen, m: Mixing) -> None:
    cells, wards = v.cells, h.layout.wards
    bay_rate, indirect = m.bay_rate, m.indirect_rate * v.places.side_weight[0]
    for ward in range(wards):
        from_patients = m.ward_rate * v.places.group_weight[ward] + indirect
        set_ward_hazard(h, ward, from_patients + v.hazards.from_team[ward] + v.hazards.from_roaming[ward])
    for bay in range(h.layout.bays):
        cells.met[bay] += bay_rate * cells.weight[bay] + h.places.ward_hazard[bay]
    teams = team_cell(h, h.shift, 0, 0)
    colleagues, any_patient = v.hazards.from_colleagues, v.hazards.from_any_patient
    for ward in range(wards):
        cells.met[teams + ward] += colleagues + v.hazards.from_patients[ward]
    for ward in range(wards):
        from_patients = v.hazards.from_patients[ward] if h.rules.cohort_staff else any_patient
        cells.met[teams + wards + ward] += colleagues + from_patients


@apart
def mix(h: Hospital, m: Mixing) -> None:
    v, teams = h.pathogens[m.pathogen], team_side(h.shift, 0)
    if v.places.side_weight[0] + v.places.side_weight[teams] + v.places.side_weight[teams + 1] == 0.0:
        return
    _hospital_hazards(h, v, m)
    _ward_hazards(h, v, m)
    _expose(h, v, m)
    for position in range(list_struck(h, v, 0, h.layout.bays)):
        bed = h.places.struck[position]
        while not _infects_patient(h, v, m, bed) and spare(h, v, bed):
            pass
    for position in range(list_struck(h, v, team_cell(h, h.shift, 0, 0), team_cell(h, h.shift + 1, 0, 0))):
        post = h.places.struck[position]
        while not _infects_staff(h, v, m, post) and spare(h, v, post):
            pass
