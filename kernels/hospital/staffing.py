"""Staff starting work, going into isolation and coming back."""

from ..jit import inlined, kernel
from ..random import Key, derive, rounded, uniform
from .codes import NONE, Daily, Draw, Event, Isolation, Stage, Timer
from .people import enter, forget, has_spare_row, leave, new_person, refresh
from .progression import plan_self_isolation, recover
from .recording import count, log
from .tables import Hospital
from .timers import any_due, schedule, take_due
from .vaccination import STAFF_GROUP, plan_vaccination


@kernel
def hire(h: Hospital, key: Key, post: int) -> None:
    person = new_person(h, key, True)
    h.people.compliance[person] = uniform(key, Draw.COMPLIANCE, 0)
    enter(h, person, post)
    log(h, Event.START_WORK, person, NONE)
    plan_vaccination(h, person, STAFF_GROUP, len(h.daily) - 1)


@kernel
def isolate(h: Hospital, person: int, reason: int) -> None:
    people = h.people
    post = people.place[person]
    people.isolation[person] = reason
    h.staff_absent += 1
    log(h, Event.ISOLATION, person, reason)
    ticks = rounded(h.rules.isolation_ticks[reason], people.key[person], Draw.ISOLATION_LENGTH, h.tick)
    schedule(h, Timer.ISOLATION, person, h.tick + max(ticks, 1))
    if h.rules.replace_absent and has_spare_row(h):
        people.post[person] = post
        leave(h, person)
        hire(h, derive(people.key[person], Draw.REPLACEMENT, h.tick), post)
        count(h, Daily.REPLACEMENT_STAFF)
    else:
        h.places.group_present[h.layout.group[post]] -= 1
        refresh(h, person)


@kernel
def _release_colleague(h: Hospital, person: int) -> int:
    """Free a post in the team that someone returns to: a susceptible's, else an infected's, else any."""
    layout, people = h.layout, h.people
    home = people.post[person]
    key = derive(people.key[person], Draw.RELEASED, h.tick)
    chosen, lowest = home, 4.0
    for post in range(layout.group_start[layout.group[home]], layout.group_start[layout.group[home] + 1]):
        if layout.doctor[post] == layout.doctor[home]:
            stage = people.stage[h.places.occupant[post]]
            order = (
                (stage != Stage.SUSCEPTIBLE) + (stage == Stage.RECOVERED) + uniform(key, Draw.RELEASED, post)
            )
            if order < lowest:
                chosen, lowest = post, order
    colleague = h.places.occupant[chosen]
    log(h, Event.STOP_WORK, colleague, NONE)
    leave(h, colleague)
    forget(h, colleague)
    return chosen


@kernel
def _return_to_work(h: Hospital, person: int) -> None:
    people = h.people
    infected = Stage.EXPOSED <= people.stage[person] <= Stage.ASYMPTOMATIC
    reason = people.isolation[person]
    if infected and h.rules.isolation_cures[reason]:
        recover(h, person)
    people.isolation[person] = Isolation.NOT_ISOLATING
    h.staff_absent -= 1
    if people.place[person] == NONE:
        enter(h, person, _release_colleague(h, person))
    else:
        h.places.group_present[h.layout.group[people.place[person]]] += 1
        refresh(h, person)
    log(h, Event.RETURN, person, NONE)
    if reason == Isolation.FALSE_POSITIVE and people.stage[person] == Stage.SYMPTOMATIC:
        plan_self_isolation(h, person)


@inlined
def isolate_and_return(h: Hospital) -> None:
    while any_due(h, Timer.ISOLATION):
        person = take_due(h, Timer.ISOLATION)
        if h.people.isolation[person] == Isolation.NOT_ISOLATING:
            isolate(h, person, Isolation.SYMPTOMS)
        else:
            _return_to_work(h, person)
