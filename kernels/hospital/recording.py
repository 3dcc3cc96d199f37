"""The daily tables and the event log."""

from ..jit import apart, inlined, seldom
from ..random import chance
from .codes import NONE, Daily, Draw, Pool, Route, Tally
from .supplies import record_supplies
from .tables import Hospital, Pathogen, is_roaming


@inlined
def count(h: Hospital, column: int) -> None:
    h.daily[h.day, column] += 1


@inlined
def tally(h: Hospital, v: Pathogen, column: int, number: int) -> None:
    v.daily[h.day, column] += number


@inlined
def count_on_ward(h: Hospital, person: int, route: int) -> None:
    """Roaming staff have no ward to be counted on."""
    place = h.people.place[person]
    if route != Route.STAFF_FROM_COMMUNITY and h.day >= h.first_counted_day and not is_roaming(h, place):
        week = (h.day - h.first_counted_day) // 7
        h.ward_infections[week, 2 * h.places.ward[place] + h.people.staff[person]] += 1


@inlined
def log(h: Hospital, event: int, person: int, detail: int) -> None:
    if h.log.enabled:
        write_event(h, NONE, event, person, NONE if person == NONE else h.people.place[person], detail, NONE)


@inlined
def log_for(h: Hospital, v: Pathogen, event: int, person: int, detail: int) -> None:
    if h.log.enabled:
        place = NONE if person == NONE else h.people.place[person]
        write_event(h, v.number, event, person, place, detail, NONE)


@seldom
def write_event(
    h: Hospital, pathogen: int, event: int, person: int, place: int, detail: int, infector: int
) -> None:
    events, people = h.log, h.people
    row = events.length
    events.length += 1
    if row >= len(events.tick):
        return
    events.tick[row] = h.tick
    events.event[row] = event
    events.detail[row] = detail
    events.pathogen[row] = pathogen
    events.place[row] = place
    events.infector[row] = NONE if infector == NONE else people.id[infector]
    events.person[row] = NONE if person == NONE else people.id[person]
    if person == NONE:
        return
    events.staff[row] = people.staff[person]
    events.strain[row] = h.pathogens[max(pathogen, 0)].people.strain[person]
    events.age[row] = people.age[person]
    events.female[row] = people.female[person]
    events.care_home[row] = chance(h.rules.care_home_prob, people.key[person], Draw.CARE_HOME, 0)


@inlined
def record_tick(h: Hospital) -> None:
    h.daily[h.day, Daily.STAFF_TICKS_LOST] += h.staff_absent
    h.daily[h.day, Daily.TRACED_TICKS] += h.taking_precautions
    h.daily[h.day, Daily.ROOM_WAIT_TICKS] += h.beds.queue_length
    h.daily[h.day, Daily.CLOSED_BED_TICKS] += h.beds.free_count[Pool.CLOSED]
    h.daily[h.day, Daily.RESERVED_BED_TICKS] += h.beds.free_count[Pool.COHORT_BAY]
    for ward in range(h.layout.wards):
        h.beds.case_ticks[ward] += h.beds.cases[ward]


@apart
def record_day(h: Hospital) -> None:
    h.daily[h.day, Daily.OCCUPIED_BEDS] = h.patients
    h.daily[h.day, Daily.POSITIVE_BEDS] = h.positive_patients
    h.daily[h.day, Daily.CLOSED_BEDS] = h.beds.closed_beds
    h.daily[h.day, Daily.STAFF_ABSENT] = h.staff_absent
    h.daily[h.day, Daily.STAFF_EVER_INFECTED] = h.staff_ever_infected
    record_supplies(h)
    for v in h.pathogens:
        v.daily[h.day, Tally.BEDS] = v.case_patients
        v.daily[h.day, Tally.POSITIVE_BEDS] = v.positive_patients
        v.daily[h.day, Tally.STAFF_EVER_INFECTED] = v.staff_ever_infected
        v.daily[h.day, Tally.PATIENT_INFECTED_NOW] = v.infected[0]
        v.daily[h.day, Tally.STAFF_INFECTED_NOW] = v.infected[1]
