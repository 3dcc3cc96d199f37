"""Patients leaving, alive or dead, and those who are followed at home."""

import math

from ..jit import apart, inlined, kernel
from ..random import chance
from .beds import release_bed, vacate
from .cases import clean_after
from .codes import NONE, Cohort, Daily, Draw, Due, Event, Stage, Tally, Timer
from .fetching import fetch_leavers, fetch_rows
from .people import forget, give_back_row, set_precautions
from .recording import count, log, tally
from .rooms import leave_queue
from .tables import Hospital, Pathogen, is_touched, key_of
from .timers import cancel, schedule, take_all_due
from .weights import is_infected


@inlined
def _dies_of_other_cause(h: Hospital, person: int) -> bool:
    return chance(h.rules.death_prob[h.people.age[person]], h.people.key[person], Draw.DEATH, 0)


@kernel
def _dies(h: Hospital, person: int) -> bool:
    """And counts them. After symptoms, the pathogen's own risk takes the place of the usual one."""
    had_symptoms = False
    for v in h.pathogens:
        if is_touched(h, v, person) and v.people.had_symptoms[person]:
            had_symptoms = True
            risk = (
                v.traits.death_prob[h.people.age[person]] + v.traits.added_death_prob[v.people.caught[person]]
            )
            if chance(risk, key_of(h, v, person), Draw.DEATH, 1):
                tally(h, v, Tally.DEATHS, 1)
                return True
    dies = not had_symptoms and _dies_of_other_cause(h, person)
    count(h, Daily.OTHER_DEATHS if dies else Daily.DISCHARGES)
    return dies


@inlined
def _strike_off(h: Hospital, v: Pathogen, person: int) -> bool:
    """Take them off the pathogen's books. True if they are incubating it."""
    v.case_patients -= v.people.case_patient[person]
    v.infected[0] -= is_infected(v, person)
    if v.people.belief[person] == Cohort.POSITIVE:
        v.positive_patients -= 1
        clean_after(h, v, person)
    return Stage.EXPOSED <= v.people.stage[person] <= Stage.PRESYMPTOMATIC


@inlined
def _discharge_untouched(h: Hospital, person: int) -> bool:
    """Someone whom no pathogen has concerned and no test awaits. True if they have died."""
    bed, dies = h.people.place[person], _dies_of_other_cause(h, person)
    log(h, Event.DEATH if dies else Event.DISCHARGE, person, NONE)
    for v in h.pathogens:
        v.places.threshold[bed] = math.inf
    h.places.occupant[bed] = NONE
    h.places.group_present[h.places.ward[bed]] -= 1
    release_bed(h, bed, Cohort.GENERAL)
    give_back_row(h, person)
    return dies


@apart
def _discharge(h: Hospital, person: int) -> None:
    for v in h.pathogens:
        fetch_rows(h, v, person)
    dies, incubating = _dies(h, person), False
    log(h, Event.DEATH if dies else Event.DISCHARGE, person, NONE)
    for v in h.pathogens:
        incubating |= is_touched(h, v, person) and _strike_off(h, v, person)
    vacate(h, person)
    set_precautions(h, person, False)
    if h.people.queued[person]:
        leave_queue(h, person)
    if incubating and not dies and h.rules.follow_up > 0:
        _follow_up(h, person)
    else:
        forget(h, person)


@kernel
def _follow_up(h: Hospital, person: int) -> None:
    for v in h.pathogens:
        v.people.belief[person] = Cohort.GENERAL
        v.people.had_symptoms[person] = v.people.case_patient[person] = False
        v.people.reported[person] = v.people.known_case[person] = False
        v.people.awaits_result[person] = False
        cancel(v.timers, Timer.SWAB, person)
        cancel(v.timers, Timer.RESULT, person)
        cancel(v.timers, Timer.RELEASE, person)
    h.people.cohort[person] = Cohort.GENERAL
    h.people.traced_until[person] = 0
    cancel(h.timers, Due.TRACE, person)
    schedule(h.timers, Due.DISCHARGE, person, h.tick + h.rules.follow_up)


@apart
def discharge_due(h: Hospital) -> None:
    """In one order, whoever was touched, so that paired runs free the same beds for the same arrivals."""
    people, untouched, deaths = h.people, 0, 0
    leavers = take_all_due(h.timers, Due.DISCHARGE, h.tick, people.batch)
    fetch_leavers(h, leavers)
    for position in range(leavers):
        person = people.batch[position]
        if people.touched[person] | people.in_hand[person] == 0:
            untouched += 1
            deaths += _discharge_untouched(h, person)
        elif people.place[person] == NONE:
            forget(h, person)  # their follow-up has ended
        else:
            _discharge(h, person)
    h.daily[h.day, Daily.OTHER_DEATHS] += deaths
    h.daily[h.day, Daily.DISCHARGES] += untouched - deaths
