"""Staff starting work, going into isolation, coming back and changing wards."""

from ..jit import inlined, kernel
from ..random import Key, below, chance, derive, rounded, uniform
from .codes import NONE, Course, Daily, Draw, Event, Isolation, Stage, Timer
from .people import enter, forget, has_spare_row, leave, new_person, refresh, set_precautions
from .progression import end_infection_by, plan_self_isolation
from .recording import count, log
from .tables import Hospital, is_roaming, team_group
from .timers import any_due, schedule, take_due
from .vaccination import STAFF_GROUP, plan_vaccination
from .weights import is_infected


@kernel
def hire(h: Hospital, key: Key, post: int) -> None:
    person = new_person(h, key, True)
    h.people.index_tick[person] = NONE
    h.people.compliance[person] = uniform(key, Draw.COMPLIANCE, 0)
    enter(h, person, post)
    log(h, Event.START_WORK, person, NONE)
    plan_vaccination(h, person, STAFF_GROUP, len(h.daily) - 1)


@inlined
def _make_index_case(h: Hospital, person: int, reason: int) -> None:
    people = h.people
    with_symptoms = reason != Isolation.FALSE_POSITIVE and people.course[person] != Course.ASYMPTOMATIC
    wanted = h.rules.tracing_window > 0 and (with_symptoms or h.rules.asymptomatic_index)
    if wanted and people.index_tick[person] != h.tick:
        people.index_tick[person] = h.tick
        people.index_cases[people.index_count] = person
        people.index_count += 1


@kernel
def _colleagues(h: Hospital, post: int, group: int) -> tuple[int, int]:
    """The first of a team's posts that have the same role as this one, and one past the last."""
    layout = h.layout
    if post >= layout.first_doctor[layout.group[post]]:
        return layout.first_doctor[group], layout.group_start[group + 1]
    return layout.group_start[group], layout.first_doctor[group]


@kernel
def isolate(h: Hospital, person: int, reason: int) -> None:
    """How long they stay away has no bearing on how long the infection lasts."""
    people = h.people
    people.post[person] = people.place[person]
    people.known_case[person] |= reason != Isolation.FALSE_POSITIVE
    people.self_isolated[person] |= reason == Isolation.SYMPTOMS
    _make_index_case(h, person, reason)
    ticks = rounded(h.rules.isolation_ticks[reason], people.key[person], Draw.ISOLATION_LENGTH, h.tick)
    if ticks > 0:
        _send_home(h, person, reason, h.tick + ticks)
    end_infection_by(h, person, h.tick + h.rules.cure_ticks[reason])


@kernel
def _send_home(h: Hospital, person: int, reason: int, until: int) -> None:
    people = h.people
    post = people.place[person]
    people.isolation[person] = reason
    h.staff_absent += 1
    set_precautions(h, person, False)
    log(h, Event.ISOLATION, person, reason)
    schedule(h, Timer.ISOLATION, person, until)
    if h.rules.replace_absent and has_spare_row(h):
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
    first, end = _colleagues(h, home, layout.group[home])
    for post in range(first, end):
        stage = people.stage[h.places.occupant[post]]
        order = (stage != Stage.SUSCEPTIBLE) + (stage == Stage.RECOVERED) + uniform(key, Draw.RELEASED, post)
        if order < lowest:
            chosen, lowest = post, order
    colleague = h.places.occupant[chosen]
    log(h, Event.STOP_WORK, colleague, NONE)
    h.infected[1] -= is_infected(h, colleague)
    set_precautions(h, colleague, False)
    leave(h, colleague)
    forget(h, colleague)
    return chosen


@kernel
def _return_to_work(h: Hospital, person: int) -> None:
    people = h.people
    people.isolation[person] = Isolation.NOT_ISOLATING
    h.staff_absent -= 1
    if people.place[person] == NONE:
        enter(h, person, _release_colleague(h, person))
    else:
        h.places.group_present[h.layout.group[people.place[person]]] += 1
        refresh(h, person)
    log(h, Event.RETURN, person, NONE)
    if people.stage[person] == Stage.SYMPTOMATIC:
        plan_self_isolation(h, person)


@inlined
def isolate_and_return(h: Hospital) -> None:
    while any_due(h, Timer.ISOLATION):
        person = take_due(h, Timer.ISOLATION)
        if h.people.isolation[person] == Isolation.NOT_ISOLATING:
            isolate(h, person, Isolation.SYMPTOMS)
        else:
            _return_to_work(h, person)


@kernel
def _swap(h: Hospital, post: int, key: Key) -> None:
    """With a peer of any shift on another ward, if both are at work."""
    layout, people = h.layout, h.people
    ward = below(layout.wards - 1, key, Draw.SWAP, 0)
    group = team_group(h, below(h.rules.shifts, key, Draw.SWAP, 1), 0, ward + (ward >= layout.ward[post]))
    first, end = _colleagues(h, post, group)
    if first == end:
        return
    other_post = first + below(end - first, key, Draw.SWAP, 2)
    person, peer = h.places.occupant[post], h.places.occupant[other_post]
    if people.isolation[person] == people.isolation[peer] == Isolation.NOT_ISOLATING:
        leave(h, person)
        leave(h, peer)
        enter(h, person, other_post)
        enter(h, peer, post)
        log(h, Event.MOVE, person, NONE)
        log(h, Event.MOVE, peer, NONE)


@kernel
def swap_wards(h: Hospital) -> None:
    key = derive(h.key, Draw.SWAP, h.day)
    for post in range(h.layout.beds, len(h.places.occupant)):
        if chance(h.rules.swap_prob, key, Draw.SWAP, post) and not is_roaming(h, post):
            _swap(h, post, derive(key, Draw.STAFF, post))
