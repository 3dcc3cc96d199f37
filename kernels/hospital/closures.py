"""Closing bays and wards to admissions and transfers, and opening them again."""

from ..jit import apart, inlined, kernel
from .beds import sort_bay
from .codes import NONE, Cohort, Event
from .recording import write_event
from .surfaces import clean_bay, clean_ward
from .tables import Hospital, Pathogen, is_single


@kernel
def review_holding(h: Hospital, ward: int) -> None:
    holds = False
    for v in h.pathogens:
        holds |= v.traits.holds_transfers and v.wards.bays_with_cases[ward] > 0
    h.beds.holding[ward] = holds


@kernel
def add_case_to_bay(h: Hospital, v: Pathogen, bed: int, found_tick: int) -> None:
    bays, bay = v.bays, h.places.cell[bed]
    if bays.cases[bay] == 0:
        v.wards.bays_with_cases[h.places.ward[bed]] += 1
        v.bays_with_cases += 1
        review_holding(h, h.places.ward[bed])
    bays.cases[bay] += 1
    bays.clear_tick[bay] = max(bays.clear_tick[bay], found_tick + v.traits.closed_after_case)


@inlined
def _holds_case(h: Hospital, v: Pathogen, bay: int) -> bool:
    for bed in range(h.layout.cell_start[bay], h.layout.cell_start[bay + 1]):
        person = h.places.occupant[bed]
        if person != NONE and v.people.reported[person] and v.people.belief[person] != Cohort.GENERAL:
            return True
    return False


@inlined
def _review_bay(h: Hospital, v: Pathogen, ward: int, bay: int) -> None:
    """A case in a single room exposes nobody, and so does not keep it from being clear."""
    bays = v.bays
    if not is_single(h, bay) and _holds_case(h, v, bay):
        bays.clear_tick[bay] = max(bays.clear_tick[bay], h.tick + 1 + v.traits.closed_after_exposure)
    if h.tick >= bays.clear_tick[bay]:
        bays.cases[bay] = 0
        v.wards.bays_with_cases[ward] -= 1
        v.bays_with_cases -= 1
        review_holding(h, ward)


@kernel
def _set_closed(h: Hospital, v: Pathogen, bay: int, closed: bool, whole_ward: bool) -> None:
    first, change = h.layout.cell_start[bay], 1 if closed else -1
    v.bays.closed[bay] = closed
    h.beds.closed[bay] += change
    if h.beds.closed[bay] == closed:
        h.beds.closed_beds += change * (h.layout.cell_start[bay + 1] - first)
        sort_bay(h, bay)
    if not closed:
        clean_bay(h, bay)
    if h.log.enabled:
        write_event(h, v.number, Event.CLOSURE if closed else Event.REOPENING, NONE, first, whole_ward, NONE)


@kernel
def _review_ward(h: Hospital, v: Pathogen, ward: int) -> None:
    wards, traits = v.wards, v.traits
    first, end = h.layout.bay_start[ward], h.layout.bay_start[ward + 1]
    for bay in range(first, end):
        if v.bays.cases[bay] > 0:
            _review_bay(h, v, ward, bay)
    affected, limit = wards.bays_with_cases[ward], traits.ward_closes_at[ward]
    if affected == 0 or limit == 0:
        wards.closing[ward] = False
    elif affected >= limit and not wards.closing[ward]:
        wards.closing[ward] = True
        wards.closing_tick[ward] = h.tick + traits.ward_closing_delay[ward]
    was_shut, shut = wards.closed[ward], wards.closing[ward] and h.tick >= wards.closing_tick[ward]
    wards.closed[ward] = shut
    h.beds.ward_closed[ward] += int(shut) - int(was_shut)
    if was_shut and not shut:
        clean_ward(h, ward)
    for bay in range(first, end):
        closed = shut or (0 < traits.bay_closes_at[ward] <= v.bays.cases[bay] and not is_single(h, bay))
        if closed != v.bays.closed[bay]:
            _set_closed(h, v, bay, closed, shut or was_shut)


@apart
def review_closures(h: Hospital, v: Pathogen) -> None:
    for ward in range(h.layout.wards):
        if v.wards.bays_with_cases[ward] > 0:
            _review_ward(h, v, ward)
