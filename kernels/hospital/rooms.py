"""Single rooms and cohort bays for suspects and cases, and the queue for them."""

from ..jit import apart, inlined, kernel
from ..random import below, rounded
from .beds import choose_free, move, settle, sort_bay, usual_pool, vacate
from .codes import NONE, Cohort, Draw, Pool
from .tables import Hospital, is_single

_EMPTY = 2


@inlined
def _is_placed(h: Hospital, person: int) -> bool:
    bed = h.people.place[person]
    bay, on_case_ward = h.places.cell[bed], h.beds.red[h.places.ward[bed]] > 0
    if h.people.cohort[person] == Cohort.POSITIVE and on_case_ward:
        return True
    held = h.beds.held_for[bay]
    return is_single(h, bay) or (held != NONE and held == _only_case_of(h, person))


@kernel
def _only_case_of(h: Hospital, person: int) -> int:
    """The one pathogen that a patient is known to have; NONE unless there is just one."""
    found, positives = NONE, 0
    for v in h.pathogens:
        if v.people.belief[person] == Cohort.POSITIVE:
            found, positives = v.number, positives + 1
    return found if positives == 1 else NONE


@inlined
def join_queue(h: Hospital, person: int) -> None:
    if (h.rules.isolates or h.rules.cohort_bays) and h.people.cohort[person] != Cohort.GENERAL:
        _join_queue(h, person)


@kernel
def _join_queue(h: Hospital, person: int) -> None:
    """Someone known to be a case as they arrive goes straight to their bed."""
    people, beds = h.people, h.beds
    if not people.queued[person] and not _is_placed(h, person):
        people.queued[person], people.any_ward[person] = True, people.arrived_tick[person] == h.tick
        people.room_tick[person] = h.tick + rounded(h.rules.room_wait, people.key[person], Draw.ROOM, h.tick)
        beds.queue[beds.queue_length] = person
        beds.queue_length += 1
    if people.cohort[person] == Cohort.POSITIVE and people.arrived_tick[person] == h.tick:
        people.room_tick[person] = h.tick


@kernel
def leave_queue(h: Hospital, person: int) -> None:
    beds, kept = h.beds, 0
    for position in range(beds.queue_length):
        beds.queue[kept] = beds.queue[position]
        kept += beds.queue[position] != person
    beds.queue_length = kept
    h.people.queued[person] = False


@inlined
def _merit(h: Hospital, room: int, movable: bool) -> int:
    """An empty room is best, and then one whose patient needs none and can be moved."""
    occupant = h.places.occupant[room]
    return _EMPTY if occupant == NONE else int(movable and h.people.cohort[occupant] == Cohort.GENERAL)


@inlined
def _room_on_ward(h: Hospital, ward: int, movable: bool) -> int:
    chosen, best = NONE, 0
    for position in range(h.rules.room_start[ward], h.rules.room_start[ward + 1]):
        merit = _merit(h, h.rules.rooms[position], movable)
        if merit > best:
            chosen, best = h.rules.rooms[position], merit
    return chosen


@inlined
def _room_elsewhere(h: Hospital, person: int, pool: int, movable: bool) -> int:
    """On an open ward of this kind, looking from a room drawn at random."""
    rooms, chosen, best = h.rules.rooms, NONE, 0
    first = below(len(rooms), h.people.key[person], Draw.BED, h.tick)
    for turn in range(first, first + len(rooms)):
        room = rooms[turn - len(rooms) if turn >= len(rooms) else turn]
        merit, ward = _merit(h, room, movable), h.places.ward[room]
        if merit <= best or h.layout.fixed_pool[ward] != pool:
            continue
        if h.beds.ward_closed[ward] == 0 and not h.beds.holding[ward]:
            chosen, best = room, merit
            if best == _EMPTY:
                break
    return chosen


@apart
def _take_room(h: Hospital, person: int) -> bool:
    """Whoever has it takes the bed that is left; or any other, if they may not enter that bay."""
    bed = h.people.place[person]
    pool, ward = h.layout.fixed_pool[h.places.ward[bed]], h.places.ward[bed]
    may_swap = h.beds.pool[h.places.cell[bed]] == pool or h.beds.ward_closed[ward] > 0
    spare_bed = may_swap or h.beds.free_count[pool] > 0
    chosen = _room_on_ward(h, ward, spare_bed)
    if chosen == NONE and h.people.any_ward[person] and h.beds.closed[h.places.cell[bed]] == 0:
        chosen = _room_elsewhere(h, person, pool, spare_bed)
    if chosen == NONE:
        return False
    occupant = h.places.occupant[chosen]
    vacate(h, person)
    if occupant != NONE:
        move(h, occupant, bed if may_swap else choose_free(h, pool, occupant))
    settle(h, person, bed, chosen)
    return True


@kernel
def _join_cohort(h: Hospital, person: int, pathogen: int) -> bool:
    layout, beds = h.layout, h.beds
    kind = layout.fixed_pool[h.places.ward[h.people.place[person]]]
    for position in range(beds.free_count[Pool.COHORT_BAY]):
        bed = beds.free[Pool.COHORT_BAY, position]
        if beds.held_for[h.places.cell[bed]] == pathogen and layout.fixed_pool[h.places.ward[bed]] == kind:
            move(h, person, bed)
            return True
    return False


@inlined
def _cases_waiting(h: Hospital, pathogen: int) -> int:
    cases = 0
    for position in range(h.beds.queue_length):
        person = h.beds.queue[position]
        cases += _only_case_of(h, person) == pathogen and not _is_placed(h, person)
    return cases


@apart
def _open_cohort(h: Hospital, person: int, pathogen: int) -> bool:
    """A second waiting case turns the first's bay into a cohort, if its other patients can be moved out."""
    layout, beds = h.layout, h.beds
    bay = h.places.cell[h.people.place[person]]
    first, end = layout.cell_start[bay], layout.cell_start[bay + 1]
    pool, needed = beds.pool[bay], 0
    for bed in range(first, end):
        mate = h.places.occupant[bed]
        needed += mate == NONE or _only_case_of(h, mate) != pathogen
    if pool >= Pool.COHORT_BAY or beds.free_count[pool] < needed or _cases_waiting(h, pathogen) < 2:
        return False
    if beds.holding[h.places.ward[first]]:
        return False
    beds.held_for[bay] = pathogen
    beds.cohort_bays += 1
    sort_bay(h, bay)
    for bed in range(first, end):
        mate = h.places.occupant[bed]
        if mate != NONE and _only_case_of(h, mate) != pathogen:
            move(h, mate, choose_free(h, pool, mate))
    return True


@inlined
def _place(h: Hospital, person: int) -> bool:
    if h.rules.isolates and _take_room(h, person):
        return True
    pathogen = _only_case_of(h, person)
    if (
        not h.rules.cohort_bays
        or pathogen == NONE
        or h.beds.closed[h.places.cell[h.people.place[person]]] > 0
    ):
        return False
    return _join_cohort(h, person, pathogen) or _open_cohort(h, person, pathogen)


@apart
def serve_queue(h: Hospital) -> None:
    people, beds = h.people, h.beds
    in_use = h.rules.isolates or h.rules.cohort_bays
    for position in range(beds.queue_length):
        person = beds.queue[position]
        people.queued[person] = (
            in_use and people.cohort[person] != Cohort.GENERAL and not _is_placed(h, person)
        )
    for position in range(beds.queue_length):
        person = beds.queue[position]
        if people.queued[person] and people.room_tick[person] <= h.tick:
            people.queued[person] = not (_is_placed(h, person) or _place(h, person))
    kept = 0
    for position in range(beds.queue_length):
        person = beds.queue[kept] = beds.queue[position]
        people.queued[person] = people.queued[person] and not _is_placed(h, person)
        kept += people.queued[person]
    beds.queue_length = kept


@apart
def review_cohort_bays(h: Hospital) -> None:
    """Those who are cases no longer move out, and a bay with no case is opened to everyone."""
    layout, beds = h.layout, h.beds
    for bay in range(layout.bays):
        if beds.held_for[bay] == NONE:
            continue
        belief, cases = h.pathogens[beds.held_for[bay]].people.belief, 0
        for bed in range(layout.cell_start[bay], layout.cell_start[bay + 1]):
            person = h.places.occupant[bed]
            cases += person != NONE and belief[person] == Cohort.POSITIVE
        if cases == 0:
            beds.held_for[bay] = NONE
            beds.cohort_bays -= 1
            sort_bay(h, bay)
        elif beds.closed[bay] == 0:
            _move_out(h, bay)


@inlined
def _move_out(h: Hospital, bay: int) -> None:
    belief = h.pathogens[h.beds.held_for[bay]].people.belief
    for bed in range(h.layout.cell_start[bay], h.layout.cell_start[bay + 1]):
        person = h.places.occupant[bed]
        if person != NONE and belief[person] != Cohort.POSITIVE:
            pool = usual_pool(h, person)
            if h.beds.free_count[pool] > 0:
                move(h, person, choose_free(h, pool, person))
