"""Who lies where.

Every free bed is in one pool, and each kind of patient has a list of pools in order of preference.
With cohort wards a ward is red while it holds a suspected or positive patient, and a bay's pool follows
who is in it. Otherwise a ward's kind fixes its pool. Closed bays and cohort bays have pools of their own.
Within a pool, beds are drawn at random.
"""

from ..jit import inlined, kernel, seldom
from ..random import Key, derive, following, scaled, uniform
from .codes import NONE, Cohort, Daily, Draw, Event, Pool
from .people import enter, leave
from .recording import count, log, write_event
from .tables import Hospital

BEDS_LOOKED_AT = 8


@inlined
def _add_free(h: Hospital, pool: int, bed: int) -> None:
    beds = h.beds
    h.places.position[bed] = beds.free_count[pool]
    beds.free[pool, beds.free_count[pool]] = bed
    beds.free_count[pool] += 1


@inlined
def _take_free(h: Hospital, pool: int, position: int) -> int:
    """The last bed of the pool's list fills the gap."""
    beds = h.beds
    beds.free_count[pool] -= 1
    bed, last = beds.free[pool, position], beds.free[pool, beds.free_count[pool]]
    beds.free[pool, position], h.places.position[last] = last, position
    return bed


@inlined
def _bed_draw(h: Hospital, person: int) -> Key:
    return derive(h.people.key[person], Draw.BED, h.tick)


@inlined
def _any_free(h: Hospital, pool: int, bits: Key) -> int:
    return h.beds.free[pool, scaled(bits, h.beds.free_count[pool])]


@kernel
def choose_free(h: Hospital, pool: int, person: int) -> int:
    """Cases and suspects are gathered on few wards, so that the others can turn green again."""
    bits = _bed_draw(h, person)
    if not h.rules.cohort_wards or h.people.cohort[person] == Cohort.GENERAL:
        return _any_free(h, pool, bits)
    best = 0
    for later in range(BEDS_LOOKED_AT - 1, -1, -1):  # One number, so that the choice needs no branch.
        bed = _any_free(h, pool, bits)
        best = max(best, (h.beds.red[h.places.ward[bed]] * BEDS_LOOKED_AT + later) << 32 | bed)
        bits = following(bits)
    return best & 0xFFFFFFFF


@inlined
def _pool_by_patients(h: Hospital, bay: int) -> int:
    """Of a bay on a red ward."""
    patients = 0
    for bed in range(h.layout.cell_start[bay], h.layout.cell_start[bay + 1]):
        patients += h.places.occupant[bed] != NONE
    if patients == 0:
        return Pool.RED_EMPTY_BAY.value
    pool = Pool.GENERAL_BAY.value
    for cohort in range(Cohort.SUSPECTED, Cohort.POSITIVE + 1):
        if h.beds.cohort_count[bay, cohort] > 0:
            alone = h.beds.cohort_count[bay, cohort] == patients
            pool = Pool.GENERAL_BAY + cohort if alone else Pool.MIXED_BAY.value
    return pool


@inlined
def _pool_of(h: Hospital, bay: int) -> int:
    first = h.layout.cell_start[bay]
    if h.beds.closed[bay] > 0:
        return Pool.CLOSED.value
    if not h.rules.cohort_wards:
        return (
            h.layout.fixed_pool[h.places.ward[first]]
            if h.beds.held_for[bay] == NONE
            else Pool.COHORT_BAY.value
        )
    if h.beds.red[h.places.ward[first]] == 0:
        return Pool.GREEN.value
    if h.layout.cell_start[bay + 1] - first == 1:
        return Pool.RED_SINGLE.value
    return _pool_by_patients(h, bay)


@kernel
def sort_bay(h: Hospital, bay: int) -> None:
    """Move a bay's free beds to the pool that it now belongs to."""
    old, new = h.beds.pool[bay], _pool_of(h, bay)
    if old != new:
        h.beds.pool[bay] = new
        for bed in range(h.layout.cell_start[bay], h.layout.cell_start[bay + 1]):
            if h.places.occupant[bed] == NONE:
                _take_free(h, old, h.places.position[bed])
                _add_free(h, new, bed)


@seldom
def _sort_ward(h: Hospital, ward: int) -> None:
    for bay in range(h.layout.bay_start[ward], h.layout.bay_start[ward + 1]):
        sort_bay(h, bay)


@inlined
def _add_red(h: Hospital, ward: int, change: int) -> None:
    h.beds.red[ward] += change
    if h.beds.red[ward] == (change > 0):  # It has turned red, or green.
        _sort_ward(h, ward)


@inlined
def _count_in_bed(h: Hospital, bed: int, cohort: int, change: int) -> None:
    bay = h.places.cell[bed]
    h.patients += change
    if cohort != Cohort.GENERAL:
        h.positive_patients += change * (cohort == Cohort.POSITIVE)
        h.beds.cases[h.places.ward[bed]] += change
    if not h.rules.cohort_wards:
        return
    if cohort != Cohort.GENERAL:
        h.beds.cohort_count[bay, cohort] += change
        _add_red(h, h.places.ward[bed], change)
    if h.beds.pool[bay] != Pool.GREEN and (
        cohort == Cohort.GENERAL or h.beds.cohort_count[bay, cohort] == (change > 0)
    ):
        sort_bay(h, bay)


@kernel
def occupy(h: Hospital, person: int, bed: int) -> None:
    enter(h, person, bed)
    _take_free(h, h.beds.pool[h.places.cell[bed]], h.places.position[bed])
    _count_in_bed(h, bed, h.people.cohort[person], 1)


@kernel
def vacate(h: Hospital, person: int) -> None:
    bed = h.people.place[person]
    leave(h, person)
    release_bed(h, bed, h.people.cohort[person])


@inlined
def release_bed(h: Hospital, bed: int, cohort: int) -> None:
    """Once a patient of this cohort has left it."""
    _add_free(h, h.beds.pool[h.places.cell[bed]], bed)
    _count_in_bed(h, bed, cohort, -1)


@kernel
def move(h: Hospital, person: int, bed: int) -> None:
    """To a free bed."""
    left = h.people.place[person]
    vacate(h, person)
    settle(h, person, left, bed)


@kernel
def settle(h: Hospital, person: int, left: int, bed: int) -> None:
    """The second half of a move."""
    occupy(h, person, bed)
    h.beds.entries[h.places.ward[bed]] += h.places.ward[bed] != h.places.ward[left]
    log(h, Event.MOVE, person, NONE)


@inlined
def usual_pool(h: Hospital, person: int) -> int:
    """The best for a patient in whom no infection is suspected."""
    return h.rules.preferences[2 * Cohort.GENERAL + h.people.needs_icu[person], 0]


@inlined
def has_open_bed(h: Hospital) -> bool:
    return h.patients + h.beds.free_count[Pool.CLOSED] < h.layout.beds


@inlined
def need_of(h: Hospital, person: int) -> int:
    return 2 * h.people.cohort[person] + h.people.needs_icu[person]


@inlined
def best_rank(h: Hospital, need: int) -> int:
    """The position, in the list for this need, of the first pool with a free bed; or NONE."""
    rank = 0
    while h.rules.preferences[need, rank] != NONE:
        if h.beds.free_count[h.rules.preferences[need, rank]] > 0:
            return rank
        rank += 1
    return NONE


@inlined
def _has_closure(h: Hospital, ward: int) -> bool:
    closed = 0
    for bay in range(h.layout.bay_start[ward], h.layout.bay_start[ward + 1]):
        closed |= h.beds.closed[bay]
    return closed != 0


@seldom
def _open_red_ward(h: Hospital) -> int:
    """Clear the emptiest green ward into the others and hold it red; NONE if they lack room."""
    layout, present = h.layout, h.places.group_present
    chosen, fewest, key = NONE, layout.beds + 1.0, derive(h.key, Draw.BED, h.tick)
    for ward in range(layout.wards):
        fits = h.beds.free_count[Pool.GREEN] >= layout.group_start[ward + 1] - layout.group_start[ward]
        if not (fits and h.beds.red[ward] == 0 and present[ward] < fewest):
            continue
        patients = present[ward] + uniform(key, Draw.BED, ward)  # the fraction settles ties
        if patients < fewest and (h.beds.closed_beds == 0 or not _has_closure(h, ward)):
            chosen, fewest = ward, patients
    if chosen != NONE:
        _add_red(h, chosen, 1)
        for bed in range(layout.group_start[chosen], layout.group_start[chosen + 1]):
            person = h.places.occupant[bed]
            if person != NONE:
                move(h, person, choose_free(h, Pool.GREEN, person))
    return chosen


@inlined
def has_usual_bed(h: Hospital, person: int) -> bool:
    return h.beds.free_count[usual_pool(h, person)] > 0


@inlined
def give_usual_bed(h: Hospital, person: int) -> None:
    """The common case of `give_bed`: no suspicion, and a bed of the best kind. It sets no threshold."""
    pool = usual_pool(h, person)
    bed = _take_free(h, pool, scaled(_bed_draw(h, person), h.beds.free_count[pool]))
    h.people.place[person], h.places.occupant[bed] = bed, person
    h.places.group_present[h.places.ward[bed]] += 1
    _count_in_bed(h, bed, Cohort.GENERAL, 1)
    h.beds.entries[h.places.ward[bed]] += 1


@kernel
def give_bed(h: Hospital, person: int, event: int, detail: int, pathogen: int) -> None:
    """Put a patient in the best free bed, and log it as `event`. Some bed on their list must be free."""
    rules = h.rules
    need = need_of(h, person)
    rank = best_rank(h, need)
    opened = NONE
    if rank >= rules.proper_pools[need] and rules.cohort_wards and h.people.cohort[person] != Cohort.GENERAL:
        opened = _open_red_ward(h)
        rank = best_rank(h, need)
    occupy(h, person, choose_free(h, rules.preferences[need, rank], person))
    h.beds.entries[h.places.ward[h.people.place[person]]] += 1
    if h.log.enabled:
        write_event(h, pathogen, event, person, h.people.place[person], detail, NONE)
    if opened != NONE:
        _add_red(h, opened, -1)
    if rank >= rules.proper_pools[need]:
        count(h, Daily.MISPLACED)
        log(h, Event.MISPLACED, person, NONE)


@kernel
def change_cohort(h: Hospital, person: int, cohort: int, needs_icu: bool) -> None:
    """Record what is now believed of a patient, and move them if that calls for another bed."""
    people, rules = h.people, h.rules
    if cohort != people.cohort[person]:
        log(h, Event.COHORT, person, cohort)
    need, bed = 2 * cohort + needs_icu, people.place[person]
    if rules.cohort_wards:
        moves = cohort != people.cohort[person]
    else:
        kind, proper = h.layout.fixed_pool[h.places.ward[bed]], rules.preferences[need, 0]
        moves = need != need_of(h, person) and kind != proper
    if moves and h.beds.closed[h.places.cell[bed]] > 0:
        moves = cohort != Cohort.GENERAL and has_open_bed(h)
    if moves:
        vacate(h, person)
    elif cohort != people.cohort[person]:
        _count_in_bed(h, bed, cohort, 1)
        _count_in_bed(h, bed, people.cohort[person], -1)
    people.cohort[person] = cohort
    people.needs_icu[person] = needs_icu
    if moves:
        give_bed(h, person, Event.MOVE, NONE, NONE)
