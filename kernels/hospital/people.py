"""People entering and leaving the simulation and its places."""

import math

from ..bits import set_bit
from ..jit import inlined, kernel
from ..random import Key
from .codes import DUES, NONE, TIMERS, Cohort, Isolation, Screen, Stage
from .tables import Hospital, Pathogen, is_touched
from .thresholds import is_at_risk, least_resistance, put_at_risk, take_from_risk
from .timers import cancel_all
from .weights import is_carrier, is_infectious, set_weight, weight_of


@inlined
def new_person(h: Hospital, key: Key, staff: bool) -> int:
    """Someone uninfected, with no place. The caller has checked `has_spare_row`."""
    people = h.people
    if people.spares > 0:
        people.spares -= 1
        person = people.spare_rows[people.spares]
    else:
        person = people.rows_used
        people.rows_used += 1
    people.id[person] = people.ids_used
    people.ids_used += 1
    people.key[person] = key
    people.staff[person] = staff
    people.arrived_tick[person] = h.tick
    people.vaccinated_by[person] = len(h.daily) - 1 if staff else h.day
    for v in h.pathogens:
        v.people.resistance[person] = least_resistance(h, v, person)
    return person


@inlined
def has_spare_row(h: Hospital) -> bool:
    if h.people.spares == 0 and h.people.rows_used == len(h.people.id):
        h.out_of_rows = True
    return not h.out_of_rows


@inlined
def _blank_row(v: Pathogen, person: int) -> None:
    cancel_all(v.timers, TIMERS, person)
    people = v.people
    people.stage[person] = Stage.SUSCEPTIBLE
    people.infections[person] = people.encounters[person] = people.followed_until[person] = 0
    people.treated[person] = people.known_case[person] = people.reported[person] = False
    people.had_symptoms[person] = people.case_patient[person] = people.awaits_result[person] = False
    people.unvaccinated[person], people.doses_logged[person] = False, 0
    people.belief[person] = Cohort.GENERAL
    people.isolation[person] = Isolation.NOT_ISOLATING


@inlined
def give_back_row(h: Hospital, person: int) -> None:
    """Of someone who has no place, no timer and only blank rows."""
    h.people.id[person] = NONE
    h.people.spare_rows[h.people.spares] = person
    h.people.spares += 1


@kernel
def forget(h: Hospital, person: int) -> None:
    """Someone who has no place and will not come again."""
    cancel_all(h.timers, DUES, person)
    for v in h.pathogens:
        if is_touched(h, v, person):
            _blank_row(v, person)
    h.people.touched[person] = h.people.traced_until[person] = 0
    h.people.cohort[person] = Cohort.GENERAL
    give_back_row(h, person)


@inlined
def set_screen(v: Pathogen, post: int, state: int) -> None:
    screens = v.screens
    turn, before = screens.turn[post], screens.state[post]
    screens.state[post] = state
    screens.tested[turn] += int(state != Screen.UNTESTED) - int(before != Screen.UNTESTED)
    set_bit(screens.carriers, screens.position[post], state == Screen.CARRIER)


@kernel
def refresh(h: Hospital, v: Pathogen, person: int) -> None:
    """Bring the person's place up to date with their state. Staff in isolation meet nobody."""
    place = h.people.place[person]
    if place == NONE:
        return
    mixing = h.people.absences[person] == 0
    if not (mixing and v.people.stage[person] == Stage.SUSCEPTIBLE):
        take_from_risk(h, v, person, place)
    elif not is_at_risk(v, place):
        put_at_risk(h, v, person, place)
    weight = weight_of(v, person) if mixing and is_infectious(v, person) else 0.0
    if weight != v.places.weight[place]:
        set_weight(h, v, place, weight)
    if v.traits.screening_interval > 0 and place >= h.layout.beds:
        tested = mixing and h.people.compliance[person] <= v.traits.screening_compliance
        set_screen(v, place, tested * (Screen.CLEAR + is_carrier(h, v, person, v.traits.screening_assay)))


@kernel
def refresh_all(h: Hospital, person: int) -> None:
    for v in h.pathogens:
        refresh(h, v, person)


@inlined
def count_present(h: Hospital, place: int, change: int) -> None:
    group = h.layout.group[place]
    h.places.group_present[group] += change
    if place >= h.layout.beds:
        h.places.side_present[h.layout.side[group]] += change


@inlined
def enter(h: Hospital, person: int, place: int) -> None:
    """For a patient with a blank row, `refresh` would do no more than set a threshold."""
    h.people.place[person] = place
    h.places.occupant[place] = person
    count_present(h, place, 1)
    for v in h.pathogens:
        if is_touched(h, v, person):
            refresh(h, v, person)
        else:
            put_at_risk(h, v, person, place)


@inlined
def leave(h: Hospital, person: int, blank_and_for_good: bool) -> None:
    place = h.people.place[person]
    h.people.place[person] = NONE
    h.places.occupant[place] = NONE
    count_present(h, place, -1)
    for v in h.pathogens:
        if blank_and_for_good:
            v.places.threshold[place] = math.inf
            continue
        take_from_risk(h, v, person, place)
        if is_touched(h, v, person) and v.places.weight[place] != 0.0:
            set_weight(h, v, place, 0.0)


@inlined
def set_precautions(h: Hospital, person: int, taken: bool) -> None:
    if taken != h.people.precautions[person]:
        h.people.precautions[person] = taken
        h.taking_precautions += 1 if taken else -1
