"""What masks, PPE and the precautions of traced contacts leave of the risk in a contact."""

from ..jit import inlined, kernel
from .codes import Route
from .tables import Hospital


@inlined
def ppe_factor(h: Hospital, ward: int) -> float:
    """Between staff and patients on a ward."""
    return h.rules.ppe_factor[1] if h.beds.red[ward] > 0 else h.rules.ppe_factor[0]


@inlined
def takes_precautions(h: Hospital, place: int) -> bool:
    return h.people.precautions[h.places.occupant[place]]


@inlined
def _shielding(h: Hospital, bed: int) -> float:
    shielded = takes_precautions(h, bed) and h.beds.red[h.layout.ward[bed]] == 0
    return h.rules.precaution_factor if shielded else 1.0


@kernel
def protection(h: Hospital, source: int, target: int, route: int) -> float:
    """For the occupants of two places."""
    rules = h.rules
    if route == Route.STAFF_FROM_STAFF:
        worn = takes_precautions(h, source) or takes_precautions(h, target)
        return rules.mask_between_staff * (rules.precaution_factor if worn else 1.0)
    if route < Route.PATIENT_FROM_STAFF:
        return _shielding(h, source) * _shielding(h, target)
    bed, post = min(source, target), max(source, target)
    ppe = min(
        rules.precaution_factor if takes_precautions(h, post) else 1.0, ppe_factor(h, h.layout.ward[bed])
    )
    return ppe * _shielding(h, bed) * (rules.mask_to_patient if target == bed else rules.mask_to_staff)
