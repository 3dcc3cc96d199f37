"""People entering and leaving the simulation and its places."""

import math

import numpy as np

from ..jit import inlined, kernel
from ..random import Key, derive, exponential, quantile
from .codes import NONE, Cohort, Draw, Isolation, Sampled, Screen, Stage
from .tables import Hospital
from .timers import cancel_all
from .weights import is_carrier, is_infectious, set_weight, weight_of


@inlined
def new_person(h: Hospital, key: Key, staff: bool) -> int:
    """A susceptible person with no place. The caller has checked `has_spare_row`."""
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
    people.place[person] = NONE
    people.arrived_tick[person] = h.tick
    people.stage[person] = Stage.SUSCEPTIBLE
    people.infections[person] = 0
    people.doses[person] = 0
    people.cohort[person] = Cohort.GENERAL
    people.isolation[person] = Isolation.NOT_ISOLATING
    people.swab_tick[person] = NONE
    people.traced_until[person] = 0
    people.traced_test_tick[person] = NONE
    people.resistance[person] = exponential(key, Draw.RESISTANCE, 0)
    if h.rules.immunity_builds:
        bits = derive(key, Draw.PRIOR_EXPOSURES, 0)
        people.prior_exposures[person] = quantile(h.rules.quantiles, Sampled.PRIOR_EXPOSURES, 1.0, bits)
    return person


@inlined
def has_spare_row(h: Hospital) -> bool:
    if h.people.spares == 0 and h.people.rows_used == len(h.people.id):
        h.out_of_rows = True
    return not h.out_of_rows


@inlined
def forget(h: Hospital, person: int) -> None:
    """Give back the row of someone who has no place and will not come again."""
    cancel_all(h, person)
    h.people.id[person] = NONE
    h.people.spare_rows[h.people.spares] = person
    h.people.spares += 1


@inlined
def susceptibility_of(h: Hospital, person: int) -> float:
    people, rules = h.people, h.rules
    exposures = people.prior_exposures[person] + people.infections[person]
    immunity = rules.susceptibility_after[min(exposures, len(rules.susceptibility_after) - 1)]
    return immunity * rules.vaccine_susceptibility[people.doses[person]]


@inlined
def _set_susceptibility(h: Hospital, person: int, place: int, susceptibility: float) -> None:
    """Take what the person has met off their resistance, and set their threshold from what is left."""
    places, cell = h.places, h.layout.cell[place]
    met = h.cells.met[cell]
    if places.susceptibility[place] > 0:
        h.people.resistance[person] = (places.threshold[place] - met) * places.susceptibility[place]
    places.susceptibility[place] = susceptibility
    threshold = met + h.people.resistance[person] / susceptibility if susceptibility > 0 else math.inf
    places.threshold[place] = threshold
    h.cells.lowest[cell] = min(h.cells.lowest[cell], threshold)


@kernel
def refresh(h: Hospital, person: int) -> None:
    """Bring the person's place up to date with their state. Staff in isolation meet nobody."""
    place = h.people.place[person]
    if place == NONE:
        return
    mixing = h.people.isolation[person] == Isolation.NOT_ISOLATING
    susceptible = mixing and h.people.stage[person] == Stage.SUSCEPTIBLE
    susceptibility = float(np.float32(susceptibility_of(h, person))) if susceptible else 0.0
    if susceptibility != h.places.susceptibility[place]:
        _set_susceptibility(h, person, place, susceptibility)
    weight = weight_of(h, person) if mixing and is_infectious(h, person) else 0.0
    if weight != h.places.weight[place]:
        set_weight(h, place, weight)
    if place >= h.layout.beds:
        tested = mixing and h.people.compliance[person] <= h.rules.screening_compliance
        h.places.screen[place] = tested * (Screen.CLEAR + is_carrier(h, person, h.rules.screening_assay))


@inlined
def enter(h: Hospital, person: int, place: int) -> None:
    h.people.place[person] = place
    h.places.occupant[place] = person
    h.places.group_present[h.layout.group[place]] += 1
    refresh(h, person)


@inlined
def leave(h: Hospital, person: int) -> None:
    place = h.people.place[person]
    _set_susceptibility(h, person, place, 0.0)
    h.people.place[person] = NONE
    h.places.occupant[place] = NONE
    h.places.group_present[h.layout.group[place]] -= 1
    if h.places.weight[place] != 0.0:
        set_weight(h, place, 0.0)


@inlined
def set_precautions(h: Hospital, person: int, taken: bool) -> None:
    if taken != h.people.precautions[person]:
        h.people.precautions[person] = taken
        h.taking_precautions += 1 if taken else -1


@inlined
def renew_resistance(h: Hospital, person: int) -> None:
    """On infection, for the time after their immunity wanes."""
    people = h.people
    _set_susceptibility(h, person, people.place[person], 0.0)
    people.resistance[person] = exponential(people.key[person], Draw.RESISTANCE, people.infections[person])
