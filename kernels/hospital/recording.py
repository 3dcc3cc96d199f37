"""The daily table and the event log."""

from ..jit import inlined, kernel
from ..random import chance
from .codes import NONE, ROUTES_IN_HOSPITAL, Daily, Draw
from .tables import Hospital, is_roaming


@inlined
def count(h: Hospital, column: int) -> None:
    h.daily[h.day, column] += 1


@inlined
def count_on_ward(h: Hospital, person: int, route: int) -> None:
    """Roaming staff have no ward to be counted on."""
    place = h.people.place[person]
    if route < ROUTES_IN_HOSPITAL and h.day >= h.first_counted_day and not is_roaming(h, place):
        week = (h.day - h.first_counted_day) // 7
        h.ward_infections[week, 2 * h.layout.ward[place] + h.people.staff[person]] += 1


@inlined
def log(h: Hospital, event: int, person: int, detail: int) -> None:
    if h.log.enabled:
        write_event(h, event, person, detail, NONE)


@kernel
def write_event(h: Hospital, event: int, person: int, detail: int, infector: int) -> None:
    events, people = h.log, h.people
    row = events.length
    events.length += 1
    if row >= len(events.tick):
        return
    events.tick[row] = h.tick
    events.event[row] = event
    events.detail[row] = detail
    events.infector[row] = NONE if infector == NONE else people.id[infector]
    if person == NONE:
        events.person[row] = NONE
        events.place[row] = NONE
        return
    events.person[row] = people.id[person]
    events.place[row] = people.place[person]
    events.staff[row] = people.staff[person]
    events.strain[row] = people.strain[person]
    events.age[row] = people.age[person]
    events.female[row] = people.female[person]
    events.care_home[row] = chance(h.rules.care_home_prob, people.key[person], Draw.CARE_HOME, 0)


@inlined
def record_day(h: Hospital) -> None:
    h.daily[h.day, Daily.OCCUPIED_BEDS] = h.patients
    h.daily[h.day, Daily.COVID_BEDS] = h.covid_patients
    h.daily[h.day, Daily.POSITIVE_BEDS] = h.positive_patients
    h.daily[h.day, Daily.STAFF_ABSENT] = h.staff_absent
    h.daily[h.day, Daily.STAFF_EVER_INFECTED] = h.staff_ever_infected
    h.daily[h.day, Daily.PATIENT_INFECTED_NOW] = h.infected[0]
    h.daily[h.day, Daily.STAFF_INFECTED_NOW] = h.infected[1]
