"""Two doses, each in effect some time after it is given."""

from ..jit import inlined, kernel
from ..random import uniform
from .codes import Draw, Event, Timer
from .people import refresh
from .recording import log_for
from .tables import Hospital, Pathogen, key_of
from .timers import any_due, schedule, take_due

STAFF_GROUP = 0
QUEUE_PARTS = 512


@inlined
def plan_vaccination(h: Hospital, v: Pathogen, person: int, group: int, last_day: int) -> None:
    """Find the person's first dose, if they have it by `last_day`, from their rank in the queue."""
    traits = v.traits
    rank = uniform(key_of(h, v, person), Draw.VACCINE, 0)
    if rank < traits.coverage[group, traits.coverage_lead + last_day]:
        day = traits.first_covered[group, int(rank * QUEUE_PARTS)]
        while traits.coverage[group, day] <= rank:
            day += 1
        v.people.dose_tick[person] = (day - traits.coverage_lead) * h.rules.ticks_per_day
        _protect(h, v, person)


@kernel
def _protect(h: Hospital, v: Pathogen, person: int) -> None:
    """Put into effect the doses whose time has come, and set the timer for the next."""
    people, traits = v.people, v.traits
    before = people.doses[person]
    while people.doses[person] < (2 if traits.second_dose_matters or h.log.enabled else 1):
        given = people.dose_tick[person] + people.doses[person] * traits.second_dose_delay
        if given + traits.protection_delay > h.tick:
            h.people.eventful[person] = True
            schedule(v.timers, Timer.VACCINE, person, given + traits.protection_delay)
            break
        people.doses[person] += 1
        log_for(h, v, Event.VACCINATION, person, people.doses[person])
    if people.doses[person] > before:
        refresh(h, v, person)


@inlined
def protect_due(h: Hospital, v: Pathogen) -> None:
    while any_due(v.timers, Timer.VACCINE, h.tick):
        _protect(h, v, take_due(v.timers, Timer.VACCINE, h.tick))
