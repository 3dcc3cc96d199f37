"""Two doses, each in effect some time after it is given. They are worked out only when they matter."""

from ..jit import inlined, kernel, seldom
from ..random import uniform
from .codes import NONE, Draw, Event, Timer
from .recording import log_for
from .tables import Hospital, Pathogen, key_of
from .timers import any_due, schedule, take_due

STAFF_GROUP = 0
DOSES = 2


@kernel
def doses_in_effect(h: Hospital, v: Pathogen, person: int, tick: int) -> int:
    """Someone has a first dose on the day that their group's coverage passes their rank in the queue."""
    people, traits, per_day = h.people, v.traits, h.rules.ticks_per_day
    group = STAFF_GROUP if people.staff[person] else traits.vaccine_group[people.age[person]]
    rank, last_day = uniform(key_of(h, v, person), Draw.VACCINE, 0), people.vaccinated_by[person]
    if rank >= traits.coverage[group, traits.coverage_lead + last_day] or v.people.unvaccinated[person]:
        return 0
    for doses in range(DOSES):
        first_given = tick - traits.protection_delay - doses * traits.second_dose_delay
        day = traits.coverage_lead + min(first_given // per_day, last_day)
        if day < 0 or rank >= traits.coverage[group, day]:
            return doses
    return DOSES


@seldom
def _log_doses(h: Hospital, v: Pathogen, person: int) -> None:
    """Those that have come into effect. The tick of the next is found by bisection."""
    logged = v.people.doses_logged
    while logged[person] < doses_in_effect(h, v, person, h.tick):
        logged[person] += 1
        log_for(h, v, Event.VACCINATION, person, logged[person])
    before, due = h.tick, len(h.daily) * h.rules.ticks_per_day
    while due - before > 1:
        middle = (before + due) // 2
        more = doses_in_effect(h, v, person, middle) > logged[person]
        before, due = (before, middle) if more else (middle, due)
    schedule(v.timers, Timer.VACCINE, person, due)


@inlined
def log_first_doses(h: Hospital, person: int) -> None:
    if h.log.enabled:
        for v in h.pathogens:
            v.people.doses_logged[person] = 0
            _log_doses(h, v, person)


@inlined
def log_doses_due(h: Hospital, v: Pathogen) -> None:
    while any_due(v.timers, Timer.VACCINE, h.tick):
        person = take_due(v.timers, Timer.VACCINE, h.tick)
        if h.people.id[person] != NONE:  # The log must change no result, so it touches no row.
            _log_doses(h, v, person)
