"""Antivirals for the bay mates of a case."""

from ..jit import inlined, kernel
from ..random import chance
from .codes import NONE, Cohort, Course, Daily, Draw, Event, Stage, Timer
from .progression import advance, is_suppressed
from .recording import count, log_for
from .tables import Hospital, Pathogen, key_of, touch
from .timers import any_due, schedule, take_due


@inlined
def _treat(h: Hospital, v: Pathogen, person: int) -> None:
    """It may still keep an infection that has begun from causing symptoms."""
    people = v.people
    touch(h, v, person)
    people.treated[person] = True
    count(h, Daily.ANTIVIRAL_COURSES)
    log_for(h, v, Event.PROPHYLAXIS, person, NONE)
    schedule(v.timers, Timer.PROPHYLAXIS, person, h.tick + v.traits.prophylaxis_ticks)
    incubating = Stage.EXPOSED <= people.stage[person] <= Stage.PRESYMPTOMATIC
    if incubating and is_suppressed(h, v, person, people.infections[person] - 1):
        people.course[person] = Course.ASYMPTOMATIC
        if people.stage[person] == Stage.PRESYMPTOMATIC:
            people.stage[person] = Stage.ASYMPTOMATIC
        advance(h, v, person)


@kernel
def treat_bay(h: Hospital, v: Pathogen, bed: int) -> None:
    """Everyone there who is not a case, has not been one, and is not being treated."""
    people, bay = v.people, h.places.cell[bed]
    coverage = v.traits.prophylaxis_prob[h.places.ward[bed]]
    for other in range(h.layout.cell_start[bay], h.layout.cell_start[bay + 1]):
        mate = h.places.occupant[other]
        if mate == NONE or people.treated[mate] or people.reported[mate] or people.known_case[mate]:
            continue
        if people.belief[mate] != Cohort.POSITIVE and chance(
            coverage, key_of(h, v, mate), Draw.PROPHYLAXIS, 0
        ):
            _treat(h, v, mate)


@inlined
def end_courses(h: Hospital, v: Pathogen) -> None:
    while any_due(v.timers, Timer.PROPHYLAXIS, h.tick):
        v.people.treated[take_due(v.timers, Timer.PROPHYLAXIS, h.tick)] = False
