"""Who lies where.

Every free bed is in one pool, and each kind of patient has a list of pools in order of preference.
With cohort wards a ward is red while it holds a suspected or positive patient, and a bay's pool follows
who is in it. Otherwise a ward's kind fixes its pool. Within a pool, beds are drawn at random.
"""

from ..jit import inlined, kernel
from ..random import Key, below, derive, uniform
from .codes import NONE, Cohort, Daily, Draw, Event, Pool
from .people import enter, leave
from .recording import count, log
from .tables import Hospital

BEDS_LOOKED_AT = 8


@inlined
def _add_free(h: Hospital, pool: int, bed: int) -> None:
    beds = h.beds
    beds.position[bed] = beds.free_count[pool]
    beds.free[pool, beds.free_count[pool]] = bed
    beds.free_count[pool] += 1


@inlined
def _take_free(h: Hospital, pool: int, bed: int) -> None:
    """The last bed of the pool's list fills the gap."""
    beds = h.beds
    beds.free_count[pool] -= 1
    last = beds.free[pool, beds.free_count[pool]]
    beds.free[pool, beds.position[bed]] = last
    beds.position[last] = beds.position[bed]


@inlined
def _any_free(h: Hospital, pool: int, key: Key, attempt: int) -> int:
    return h.beds.free[pool, below(h.beds.free_count[pool], key, Draw.BED, attempt)]


@inlined
def _choose_free(h: Hospital, pool: int, person: int) -> int:
    """Cases and suspects are gathered on few wards, so that the others can turn green again."""
    key, red, ward = derive(h.people.key[person], Draw.BED, h.tick), h.beds.red, h.layout.ward
    bed = _any_free(h, pool, key, 0)
    if h.rules.cohort_wards and h.people.cohort[person] != Cohort.GENERAL:
        for attempt in range(1, BEDS_LOOKED_AT):
            other = _any_free(h, pool, key, attempt)
            bed = other if red[ward[other]] > red[ward[bed]] else bed
    return bed


@inlined
def _cohort_pool(h: Hospital, bay: int) -> int:
    first = h.layout.cell_start[bay]
    if h.beds.red[h.layout.ward[first]] == 0:
        return Pool.GREEN.value
    if h.layout.cell_start[bay + 1] - first == 1:
        return Pool.RED_SINGLE.value
    pool = Pool.RED_EMPTY_BAY.value
    for cohort in range(Cohort.POSITIVE + 1):
        if h.beds.cohort_count[bay, cohort] > 0:
            pool = Pool.GENERAL_BAY + cohort if pool == Pool.RED_EMPTY_BAY else Pool.MIXED_BAY.value
    return pool


@kernel
def _sort_bay(h: Hospital, bay: int) -> None:
    """Move a bay's free beds to the pool that it now belongs to."""
    old, new = h.beds.pool[bay], _cohort_pool(h, bay)
    if old != new:
        h.beds.pool[bay] = new
        for bed in range(h.layout.cell_start[bay], h.layout.cell_start[bay + 1]):
            if h.places.occupant[bed] == NONE:
                _take_free(h, old, bed)
                _add_free(h, new, bed)


@kernel
def _add_red(h: Hospital, ward: int, change: int) -> None:
    was_red = h.beds.red[ward] > 0
    h.beds.red[ward] += change
    if was_red != (h.beds.red[ward] > 0):
        layout = h.layout
        for bay in range(
            layout.cell[layout.group_start[ward]], layout.cell[layout.group_start[ward + 1] - 1] + 1
        ):
            _sort_bay(h, bay)


@inlined
def _count_in_bed(h: Hospital, bed: int, cohort: int, change: int) -> None:
    bay = h.layout.cell[bed]
    h.patients += change
    if h.rules.cohort_wards:
        h.beds.cohort_count[bay, cohort] += change
        if cohort != Cohort.GENERAL:
            _add_red(h, h.layout.ward[bed], change)
        if h.beds.pool[bay] != Pool.GREEN:
            _sort_bay(h, bay)


@kernel
def _occupy(h: Hospital, person: int, bed: int) -> None:
    enter(h, person, bed)
    _take_free(h, h.beds.pool[h.layout.cell[bed]], bed)
    _count_in_bed(h, bed, h.people.cohort[person], 1)


@kernel
def vacate(h: Hospital, person: int) -> None:
    bed = h.people.place[person]
    leave(h, person)
    _add_free(h, h.beds.pool[h.layout.cell[bed]], bed)
    _count_in_bed(h, bed, h.people.cohort[person], -1)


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


@kernel
def _open_red_ward(h: Hospital) -> int:
    """Clear the emptiest green ward into the others and hold it red; NONE if they lack room."""
    layout, present = h.layout, h.places.group_present
    chosen, fewest, key = NONE, layout.beds + 1.0, derive(h.key, Draw.BED, h.tick)
    for ward in range(layout.wards):
        fits = h.beds.free_count[Pool.GREEN] >= layout.group_start[ward + 1] - layout.group_start[ward]
        patients = present[ward] + uniform(key, Draw.BED, ward)  # the fraction settles ties
        if h.beds.red[ward] == 0 and fits and patients < fewest:
            chosen, fewest = ward, patients
    if chosen != NONE:
        _add_red(h, chosen, 1)
        for bed in range(layout.group_start[chosen], layout.group_start[chosen + 1]):
            person = h.places.occupant[bed]
            if person != NONE:
                vacate(h, person)
                _occupy(h, person, _choose_free(h, Pool.GREEN, person))
                log(h, Event.MOVE, person, NONE)
    return chosen


@kernel
def give_bed(h: Hospital, person: int, event: int, detail: int) -> None:
    """Put a patient in the best free bed, and log it as `event`. Some bed on their list must be free."""
    rules = h.rules
    need = need_of(h, person)
    rank = best_rank(h, need)
    opened = NONE
    if rank >= rules.proper_pools[need] and rules.cohort_wards and h.people.cohort[person] != Cohort.GENERAL:
        opened = _open_red_ward(h)
        rank = best_rank(h, need)
    _occupy(h, person, _choose_free(h, rules.preferences[need, rank], person))
    log(h, event, person, detail)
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
    need = 2 * cohort + needs_icu
    if rules.cohort_wards:
        moves = cohort != people.cohort[person]
    else:
        settled = h.beds.pool[h.layout.cell[people.place[person]]] == rules.preferences[need, 0]
        moves = need != need_of(h, person) and not settled
    if moves:
        vacate(h, person)
    people.cohort[person] = cohort
    people.needs_icu[person] = needs_icu
    if moves:
        give_bed(h, person, Event.MOVE, NONE)
