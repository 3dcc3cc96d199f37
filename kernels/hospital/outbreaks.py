"""Ward outbreaks: a hospital-onset case, and more among the ward's inpatients, with no long gap."""

from ..jit import inlined, kernel
from .codes import NONE, Tally
from .recording import tally
from .tables import Hospital, Pathogen, is_roaming, touch
from .thresholds import is_immune
from .weights import is_infected

_FOLLOWED_DAYS = 14


@inlined
def has_cluster(v: Pathogen, ward: int, tick: int) -> bool:
    return v.wards.cases[ward] > 0 and tick - v.wards.case_tick[ward] <= v.traits.outbreak_gap


@inlined
def has_outbreak(h: Hospital, v: Pathogen, ward: int) -> bool:
    return v.wards.cases[ward] > 1 and has_cluster(v, ward, h.tick)


@kernel
def add_to_cluster(h: Hospital, v: Pathogen, ward: int, found_tick: int) -> None:
    """A cluster's first case, and what came with it, is counted once a second makes it an outbreak."""
    wards = v.wards
    if has_cluster(v, ward, found_tick):
        declared = wards.cases[ward] == 1
        tally(h, v, Tally.OUTBREAKS, declared)
        tally(h, v, Tally.OUTBREAK_PATIENTS, 1 + declared)
        tally(h, v, Tally.OUTBREAK_STAFF, wards.staff_cases[ward])
        tally(h, v, Tally.OUTBREAK_TICKS, max(found_tick - wards.case_tick[ward], 0))
        tally(h, v, Tally.OUTBREAK_AT_RISK, h.beds.entries[ward] - wards.entries_counted[ward])
        wards.cases[ward] += 1
        wards.entries_counted[ward] = h.beds.entries[ward]
    else:
        wards.cases[ward] = 1
        wards.entries_counted[ward] = h.beds.entries[ward] - h.places.group_present[ward]
    wards.staff_cases[ward] = 0
    wards.case_tick[ward] = max(found_tick, wards.case_tick[ward])


@kernel
def add_staff_case(h: Hospital, v: Pathogen, person: int) -> None:
    """Someone goes off ill who works on the ward, or caught it there. That begins or prolongs nothing."""
    post = h.people.post[person]
    ward = v.people.source_ward[person] if is_roaming(h, post) else h.places.ward[post]
    if ward == NONE:
        return
    if has_outbreak(h, v, ward):
        tally(h, v, Tally.OUTBREAK_STAFF, 1)
    else:
        v.wards.staff_cases[ward] += 1


@kernel
def follow_bay_mates(h: Hospital, v: Pathogen, person: int) -> None:
    """As a study of room-mates would, once an inpatient's symptoms are noticed. The immune are left out."""
    people, bay = v.people, h.places.cell[h.people.place[person]]
    for bed in range(h.layout.cell_start[bay], h.layout.cell_start[bay + 1]):
        mate = h.places.occupant[bed]
        if mate == NONE or bed == h.people.place[person] or is_immune(h, v, mate):
            continue
        if h.tick >= people.followed_until[mate] and not people.reported[mate]:
            touch(h, v, mate)
            people.followed_until[mate] = h.tick + _FOLLOWED_DAYS * h.rules.ticks_per_day
            tally(h, v, Tally.BAY_MATES_EXPOSED, 1)
            tally(h, v, Tally.BAY_MATES_INFECTED, is_infected(v, mate))
