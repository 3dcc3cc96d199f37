"""Two doses, each in effect some time after it is given."""

from ..jit import inlined, kernel
from ..random import uniform
from .codes import Draw, Event, Timer
from .people import refresh
from .recording import log
from .tables import Hospital
from .timers import any_due, schedule, take_due

STAFF_GROUP = 0
QUEUE_PARTS = 512


@inlined
def plan_vaccination(h: Hospital, person: int, group: int, last_day: int) -> None:
    """Find the person's first dose, if they have it by `last_day`, from their rank in the queue."""
    rules = h.rules
    rank = uniform(h.people.key[person], Draw.VACCINE, 0)
    if rank < rules.coverage[group, rules.coverage_lead + last_day]:
        day = rules.first_covered[group, int(rank * QUEUE_PARTS)]
        while rules.coverage[group, day] <= rank:
            day += 1
        h.people.dose_tick[person] = (day - rules.coverage_lead) * rules.ticks_per_day
        _protect(h, person)


@kernel
def _protect(h: Hospital, person: int) -> None:
    """Put into effect the doses whose time has come, and set the timer for the next."""
    people, rules = h.people, h.rules
    while people.doses[person] < (2 if rules.second_dose_matters or h.log.enabled else 1):
        due = (
            people.dose_tick[person] + rules.protection_delay + people.doses[person] * rules.second_dose_delay
        )
        if due > h.tick:
            schedule(h, Timer.VACCINE, person, due)
            break
        people.doses[person] += 1
        log(h, Event.VACCINATION, person, people.doses[person])
    refresh(h, person)


@inlined
def protect_due(h: Hospital) -> None:
    while any_due(h, Timer.VACCINE):
        _protect(h, take_due(h, Timer.VACCINE))
