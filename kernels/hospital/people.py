"""People entering and leaving the simulation and its places."""

import math

import numpy as np

from ..jit import inlined, kernel
from ..random import Key, chance, derive, exponential, quantile
from .codes import DUES, NONE, TIMERS, Cohort, Draw, Isolation, Screen, Spell, Stage
from .tables import Hospital, Pathogen, key_of
from .timers import cancel_all
from .weights import is_carrier, is_infectious, set_weight, weight_of


@inlined
def _begin_row(v: Pathogen, person: int, key: Key) -> None:
    people, traits = v.people, v.traits
    immune = traits.immune_prob > 0.0 and chance(traits.immune_prob, key, Draw.IMMUNE, 0)
    people.stage[person] = Stage.RECOVERED if immune else Stage.SUSCEPTIBLE
    people.doses[person] = 0
    people.resistance[person] = exponential(key, Draw.RESISTANCE, 0)
    if traits.immunity_builds:
        bits = derive(key, Draw.PRIOR_EXPOSURES, 0)
        people.prior_exposures[person] = quantile(traits.quantiles, Spell.PRIOR_EXPOSURES, 1.0, bits)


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
    people.place[person] = NONE
    people.arrived_tick[person] = h.tick
    people.cohort[person] = Cohort.GENERAL
    people.traced_until[person] = 0
    people.traced_test_tick[person] = NONE
    for v in h.pathogens:
        _begin_row(v, person, key ^ v.traits.salt)
    return person


@inlined
def has_spare_row(h: Hospital) -> bool:
    if h.people.spares == 0 and h.people.rows_used == len(h.people.id):
        h.out_of_rows = True
    return not h.out_of_rows


@kernel
def _blank_rows(h: Hospital, person: int) -> None:
    h.people.eventful[person] = False
    for v in h.pathogens:
        cancel_all(v.timers, TIMERS, person)
        people = v.people
        people.infections[person] = people.encounters[person] = people.followed_until[person] = 0
        people.treated[person] = people.known_case[person] = people.reported[person] = False
        people.had_symptoms[person] = people.case_patient[person] = False
        people.belief[person] = Cohort.GENERAL
        people.isolation[person] = Isolation.NOT_ISOLATING
        people.swab_tick[person] = NONE


@inlined
def forget(h: Hospital, person: int) -> None:
    """Give back the row of someone who has no place and will not come again."""
    cancel_all(h.timers, DUES, person)
    if h.people.eventful[person]:
        _blank_rows(h, person)
    h.people.id[person] = NONE
    h.people.spare_rows[h.people.spares] = person
    h.people.spares += 1


@inlined
def _susceptibility_of(h: Hospital, v: Pathogen, person: int) -> float:
    people, traits = v.people, v.traits
    exposures = people.prior_exposures[person] + people.infections[person]
    immunity = traits.susceptibility_after[min(exposures, len(traits.susceptibility_after) - 1)]
    left = immunity * traits.vaccine_susceptibility[h.people.staff[person], people.doses[person]]
    return left * traits.prophylaxis_susceptibility if people.treated[person] else left


@inlined
def _set_susceptibility(h: Hospital, v: Pathogen, person: int, place: int, susceptibility: float) -> None:
    """Take what the person has met off their resistance, and set their threshold from what is left."""
    places, cell = v.places, h.layout.cell[place]
    met = v.cells.met[cell]
    if places.susceptibility[place] > 0:
        v.people.resistance[person] = (places.threshold[place] - met) * places.susceptibility[place]
    places.susceptibility[place] = susceptibility
    threshold = met + v.people.resistance[person] / susceptibility if susceptibility > 0 else math.inf
    places.threshold[place] = threshold
    v.cells.lowest[cell] = min(v.cells.lowest[cell], threshold)


@kernel
def refresh(h: Hospital, v: Pathogen, person: int) -> None:
    """Bring the person's place up to date with their state. Staff in isolation meet nobody."""
    place = h.people.place[person]
    if place == NONE:
        return
    mixing = h.people.absences[person] == 0
    susceptible = mixing and v.people.stage[person] == Stage.SUSCEPTIBLE
    susceptibility = float(np.float32(_susceptibility_of(h, v, person))) if susceptible else 0.0
    if susceptibility != v.places.susceptibility[place]:
        _set_susceptibility(h, v, person, place, susceptibility)
    weight = weight_of(v, person) if mixing and is_infectious(v, person) else 0.0
    if weight != v.places.weight[place]:
        set_weight(h, v, place, weight)
    if place >= h.layout.beds:
        tested = mixing and h.people.compliance[person] <= v.traits.screening_compliance
        v.places.screen[place] = tested * (Screen.CLEAR + is_carrier(h, v, person, v.traits.screening_assay))


@kernel
def refresh_all(h: Hospital, person: int) -> None:
    for v in h.pathogens:
        refresh(h, v, person)


@inlined
def _enter_uneventful(h: Hospital, v: Pathogen, person: int, bed: int) -> None:
    """What `refresh` would do for such a patient in a bed that was empty."""
    people, traits, cell = v.people, v.traits, h.layout.cell[bed]
    immunity = traits.susceptibility_after[people.prior_exposures[person]]
    susceptibility = float(np.float32(immunity * traits.vaccine_susceptibility[0, people.doses[person]]))
    if people.stage[person] == Stage.SUSCEPTIBLE and susceptibility > 0:
        v.places.susceptibility[bed] = susceptibility
        v.places.threshold[bed] = threshold = v.cells.met[cell] + people.resistance[person] / susceptibility
        v.cells.lowest[cell] = min(v.cells.lowest[cell], threshold)


@inlined
def enter(h: Hospital, person: int, place: int) -> None:
    h.people.place[person] = place
    h.places.occupant[place] = person
    h.places.group_present[h.layout.group[place]] += 1
    if h.people.eventful[person]:
        refresh_all(h, person)
    else:
        for v in h.pathogens:
            _enter_uneventful(h, v, person, place)


@inlined
def leave(h: Hospital, person: int, for_good: bool) -> None:
    """Nothing need be kept of the resistance of someone who goes for good."""
    place = h.people.place[person]
    h.people.place[person] = NONE
    h.places.occupant[place] = NONE
    h.places.group_present[h.layout.group[place]] -= 1
    for v in h.pathogens:
        if for_good:
            v.places.susceptibility[place], v.places.threshold[place] = 0.0, math.inf
        else:
            _set_susceptibility(h, v, person, place, 0.0)
        if h.people.eventful[person] and v.places.weight[place] != 0.0:
            set_weight(h, v, place, 0.0)


@inlined
def set_precautions(h: Hospital, person: int, taken: bool) -> None:
    if taken != h.people.precautions[person]:
        h.people.precautions[person] = taken
        h.taking_precautions += 1 if taken else -1


@inlined
def next_resistance(h: Hospital, v: Pathogen, person: int) -> float:
    """For the time after a threshold has been passed."""
    h.people.eventful[person] = True
    v.people.encounters[person] += 1
    return exponential(key_of(h, v, person), Draw.RESISTANCE, v.people.encounters[person])


@inlined
def renew_resistance(h: Hospital, v: Pathogen, person: int) -> None:
    """On infection, for the time after their immunity wanes."""
    _set_susceptibility(h, v, person, h.people.place[person], 0.0)
    v.people.resistance[person] = next_resistance(h, v, person)
