"""The `network` contact kernel: each bed and post has fixed lists of the others that it meets.

Transmissions are rare, so a list is not gone through. A geometric draw skips to the next contact that would
be infected without any protection, and a second draw allows for the protection that they have.
"""

import math

import numpy as np

from ..jit import apart, inlined, kernel
from ..random import derive, uniform
from ..structs import Column, Struct
from .codes import CONTACT_ROUTES, NONE, Draw, Route
from .progression import infect
from .protection import protection
from .tables import Hospital, Pathogen, group_of, key_of, shift_start
from .thresholds import is_at_risk, susceptibility
from .tracing import notify, take_index_case, test_traced
from .weights import infectiousness_now, next_infectious


class Network(Struct, read_only=True):
    rate: Column[np.float64]  # by Route: the hazard a tick to each contact
    list_start: Column[np.int32]  # by place * CONTACT_ROUTES + Route, and one past the last
    contacts: Column[np.int32]  # the places that it may infect by that route, in rising order


@inlined
def _list_of(place: int, route: int) -> int:
    return place * CONTACT_ROUTES + route


@inlined
def _is_present(h: Hospital, place: int) -> bool:
    return place < h.layout.beds or shift_start(h, h.shift) <= place < shift_start(h, h.shift + 1)


@kernel
def _go_down_list(
    h: Hospital, v: Pathogen, n: Network, source: int, route: int, hazard: float, key: np.uint64
) -> None:
    first, end = n.list_start[_list_of(source, route)], n.list_start[_list_of(source, route) + 1]
    position = first
    while True:
        skipped = -math.log1p(-uniform(key, Draw.CONTACTS, position - first)) / hazard
        if skipped >= end - position:
            return
        position += int(skipped)
        target = n.contacts[position]
        if is_at_risk(v, target) and _is_present(h, target):
            person = h.places.occupant[target]
            left = hazard * susceptibility(h, v, person) * protection(h, v, source, target, route)
            if uniform(key, Draw.INFECTOR, position - first) < math.expm1(-left) / math.expm1(-hazard):
                infect(h, v, person, route, h.places.occupant[source])
        position += 1


@inlined
def _spread(h: Hospital, v: Pathogen, n: Network, source: int, route: int, infectiousness: float) -> None:
    hazard = n.rate[route] * infectiousness
    length = n.list_start[_list_of(source, route) + 1] - n.list_start[_list_of(source, route)]
    key = derive(key_of(h, v, h.places.occupant[source]), Draw.CONTACTS, h.tick * CONTACT_ROUTES + route)
    if uniform(key, Draw.CONTACTS, 0) < hazard * length:  # Otherwise the first skip passes the end.
        _go_down_list(h, v, n, source, route, hazard, key)


@kernel
def _expose(h: Hospital, v: Pathogen, n: Network, first: int, end: int) -> None:
    place = next_infectious(v, first, end)
    while place < end:
        infectiousness = v.places.weight[place] * infectiousness_now(h, v, h.places.occupant[place])
        if place < h.layout.beds:
            _spread(h, v, n, place, Route.PATIENT_FROM_BAY, infectiousness)
            _spread(h, v, n, place, Route.PATIENT_INDIRECT, infectiousness)
            _spread(h, v, n, place, Route.STAFF_FROM_PATIENT, infectiousness)
        else:
            _spread(h, v, n, place, Route.PATIENT_FROM_STAFF, infectiousness)
            _spread(h, v, n, place, Route.STAFF_FROM_STAFF, infectiousness)
        place = next_infectious(v, place + 1, end)


@inlined
def _last_at_work(h: Hospital, post: int) -> int:
    rules = h.rules
    shift = (group_of(h, post) // h.layout.wards - 1) // 2
    since_start = (h.tick - 1 - shift * rules.ticks_per_shift) % rules.ticks_per_day
    return h.tick - 1 - max(since_start - rules.ticks_per_shift + 1, 0)


@apart
def _trace(h: Hospital, n: Network, index: int) -> None:
    """Those on the lists of the index case's post, if they were there when it was last worked."""
    post = h.people.post[index]
    last_contact = _last_at_work(h, post)
    if last_contact < max(h.tick - h.rules.tracing_window, 0):
        return
    for position in range(n.list_start[_list_of(post, 0)], n.list_start[_list_of(post + 1, 0)]):
        person = h.places.occupant[n.contacts[position]]
        if person != NONE and h.people.arrived_tick[person] <= last_contact:
            notify(h, person, last_contact)


@apart
def meet_on_lists(h: Hospital, n: Network) -> None:
    test_traced(h)
    while h.people.index_count > 0:
        _trace(h, n, take_index_case(h))
    _expose(h, h.pathogens[0], n, 0, h.layout.beds)
    _expose(h, h.pathogens[0], n, shift_start(h, h.shift), shift_start(h, h.shift + 1))
