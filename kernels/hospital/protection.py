"""What masks, PPE, precautions, rooms and clean air leave of the risk in a contact."""

from ..jit import inlined, kernel
from .codes import NONE, Cohort, Route
from .tables import Hospital, Pathogen, is_single


@inlined
def ppe_factor(h: Hospital, ward: int) -> float:
    """Between staff and patients on a ward. A choice would be vectorised as a gather, which can be slow."""
    red = h.beds.red[ward] > 0
    return red * h.rules.ppe_factor[1] + (1 - red) * h.rules.ppe_factor[0]


@inlined
def _is_traced(h: Hospital, place: int) -> bool:
    return h.people.precautions[h.places.occupant[place]]


@inlined
def _is_flagged(h: Hospital, bed: int) -> bool:
    return h.people.cohort[h.places.occupant[bed]] != Cohort.GENERAL


@inlined
def _shielding(h: Hospital, bed: int) -> float:
    shielded = _is_traced(h, bed) and h.beds.red[h.places.ward[bed]] == 0
    return h.rules.tracing_factor if shielded else 1.0


@inlined
def separation(h: Hospital, bed: int) -> float:
    """What reaches the rest of the ward from the patient in this bed."""
    bay = h.places.cell[bed]
    if h.beds.held_for[bay] != NONE:
        return h.rules.cohort_factor
    return h.rules.room_factor if h.rules.isolates and is_single(h, bay) and _is_flagged(h, bed) else 1.0


@kernel
def protection(h: Hospital, v: Pathogen, source: int, target: int, route: int) -> float:
    """For the occupants of two places."""
    rules, traits = h.rules, v.traits
    if route == Route.STAFF_FROM_STAFF:
        worn = _is_traced(h, source) or _is_traced(h, target)
        return traits.between_staff[h.places.ward[source]] * (rules.tracing_factor if worn else 1.0)
    if route < Route.PATIENT_FROM_STAFF:
        apart = separation(h, source) if route == Route.PATIENT_INDIRECT else 1.0
        return (
            _shielding(h, source) * _shielding(h, target) * apart * traits.air_factor[h.places.ward[source]]
        )
    bed, post = min(source, target), max(source, target)
    ward, flagged = h.places.ward[bed], _is_flagged(h, bed)
    ppe = min(rules.tracing_factor if _is_traced(h, post) else 1.0, ppe_factor(h, ward))
    mask = traits.to_patient[flagged, ward] if target == bed else traits.to_staff[flagged, ward]
    return ppe * _shielding(h, bed) * mask
