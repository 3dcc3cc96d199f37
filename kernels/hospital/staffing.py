"""Staff starting work, going into isolation, coming back and changing wards."""

from ..jit import apart, inlined, kernel
from ..random import Key, below, chance, derive, rounded, uniform
from .codes import NONE, Course, Daily, Draw, Event, Isolation, Timer
from .fetching import next_due
from .onset import plan_self_isolation
from .outbreaks import add_staff_case
from .people import (
    count_present,
    enter,
    forget,
    has_spare_rows,
    introduce,
    leave,
    refresh_all,
    set_precautions,
    take_row,
)
from .progression import end_infection_by
from .recording import count, log, log_for
from .tables import Hospital, Pathogen, group_of, is_roaming, key_of, team_group, touch
from .thresholds import is_immune
from .timers import any_due, schedule
from .vaccination import log_first_doses
from .weights import has_symptoms, is_infected, symptoms_end


@apart
def hire(h: Hospital, key: Key, post: int) -> None:
    person = take_row(h, key, True)
    introduce(h, person)
    h.people.index_tick[person], h.people.ever_infected[person] = NONE, False
    h.people.compliance[person] = uniform(key, Draw.COMPLIANCE, 0)
    enter(h, person, post)
    log(h, Event.START_WORK, person, NONE)
    log_first_doses(h, person)


@inlined
def _make_index_case(h: Hospital, v: Pathogen, person: int, reason: int) -> None:
    people = h.people
    with_symptoms = reason != Isolation.FALSE_POSITIVE and v.people.course[person] != Course.ASYMPTOMATIC
    wanted = h.rules.tracing_window > 0 and (with_symptoms or h.rules.asymptomatic_index)
    if wanted and people.index_tick[person] != h.tick:
        people.index_tick[person] = h.tick
        people.index_cases[people.index_count] = person
        people.index_count += 1


@kernel
def _colleagues(h: Hospital, post: int, group: int) -> tuple[int, int]:
    """The first of a team's posts that have the same role as this one, and one past the last."""
    layout = h.layout
    if post >= layout.first_doctor[group_of(h, post)]:
        return layout.first_doctor[group], layout.group_start[group + 1]
    return layout.group_start[group], layout.first_doctor[group]


@kernel
def isolate(h: Hospital, v: Pathogen, person: int, reason: int) -> None:
    """How long they stay away has no bearing on how long the infection lasts."""
    people, traits = v.people, v.traits
    touch(h, v, person)
    if h.people.absences[person] == 0:
        h.people.post[person] = h.people.place[person]
    if reason != Isolation.FALSE_POSITIVE and not people.known_case[person]:
        people.known_case[person] = True
        add_staff_case(h, v, person)
    people.self_isolated[person] |= reason == Isolation.SYMPTOMS
    _make_index_case(h, v, person, reason)
    until = h.tick + rounded(
        traits.isolation_ticks[reason], key_of(h, v, person), Draw.ISOLATION_LENGTH, h.tick
    )
    if reason == Isolation.SYMPTOMS and traits.off_after_symptoms != NONE:
        until = max(until, symptoms_end(v, person) + traits.off_after_symptoms)
    if until > h.tick:
        people.isolation[person] = reason
        log_for(h, v, Event.ISOLATION, person, reason)
        schedule(v.timers, Timer.ISOLATION, person, until)
        _send_home(h, person)
    end_infection_by(h, v, person, h.tick + traits.cure_ticks[reason])


@kernel
def _send_home(h: Hospital, person: int) -> None:
    people = h.people
    post = people.place[person]
    people.absences[person] += 1
    if people.absences[person] > 1:
        return
    h.staff_absent += 1
    set_precautions(h, person, False)
    if h.rules.replace_absent and has_spare_rows(h, 1):
        leave(h, person)
        hire(h, derive(people.key[person], Draw.REPLACEMENT, h.tick), post)
        count(h, Daily.REPLACEMENT_STAFF)
    else:
        count_present(h, post, -1)
        refresh_all(h, person)


@apart
def _release_colleague(h: Hospital, v: Pathogen, person: int) -> int:
    """Free a post in the team that someone returns to: a susceptible's, else an infected's, else any."""
    people = h.people
    home = people.post[person]
    key = derive(people.key[person], Draw.RELEASED, h.tick)
    chosen, lowest = home, 4.0
    first, end = _colleagues(h, home, group_of(h, home))
    for post in range(first, end):
        holder = h.places.occupant[post]
        order = is_infected(v, holder) + 2 * is_immune(h, v, holder) + uniform(key, Draw.RELEASED, post)
        if order < lowest:
            chosen, lowest = post, order
    colleague = h.places.occupant[chosen]
    log(h, Event.STOP_WORK, colleague, NONE)
    for each in h.pathogens:
        each.infected[1] -= is_infected(each, colleague)
    set_precautions(h, colleague, False)
    leave(h, colleague)
    forget(h, colleague)
    return chosen


@kernel
def _end_absence(h: Hospital, v: Pathogen, person: int) -> None:
    """They return to work, unless they are off for another pathogen too."""
    people = h.people
    v.people.isolation[person] = Isolation.NOT_ISOLATING
    people.absences[person] -= 1
    h.staff_absent -= people.absences[person] == 0
    if people.absences[person] == 0 and people.place[person] == NONE:
        enter(h, person, _release_colleague(h, v, person))
    elif people.absences[person] == 0:
        count_present(h, people.place[person], 1)
        refresh_all(h, person)
    log_for(h, v, Event.RETURN, person, NONE)
    if has_symptoms(h, v, person):
        plan_self_isolation(h, v, person)


@inlined
def isolate_and_return(h: Hospital, v: Pathogen) -> None:
    while any_due(v.timers, Timer.ISOLATION, h.tick):
        person = next_due(h, v, Timer.ISOLATION)
        if v.people.isolation[person] == Isolation.NOT_ISOLATING:
            isolate(h, v, person, Isolation.SYMPTOMS)
        else:
            _end_absence(h, v, person)


@kernel
def _swap(h: Hospital, post: int, key: Key) -> None:
    """With a peer of any shift on another ward, if both are at work."""
    layout, people = h.layout, h.people
    ward = below(layout.wards - 1, key, Draw.SWAP, 0)
    group = team_group(h, below(h.rules.shifts, key, Draw.SWAP, 1), 0, ward + (ward >= h.places.ward[post]))
    first, end = _colleagues(h, post, group)
    if first == end:
        return
    other_post = first + below(end - first, key, Draw.SWAP, 2)
    person, peer = h.places.occupant[post], h.places.occupant[other_post]
    if people.absences[person] == people.absences[peer] == 0:
        leave(h, person)
        leave(h, peer)
        enter(h, person, other_post)
        enter(h, peer, post)
        log(h, Event.MOVE, person, NONE)
        log(h, Event.MOVE, peer, NONE)


@apart
def swap_wards(h: Hospital) -> None:
    key = derive(h.key, Draw.SWAP, h.day)
    for post in range(h.layout.beds, len(h.places.occupant)):
        if chance(h.rules.swap_prob, key, Draw.SWAP, post) and not is_roaming(h, post):
            _swap(h, post, derive(key, Draw.STAFF, post))
