"""Due ticks. Setting, cancelling and serving a timer take constant time, and an idle tick costs one load."""

from ..jit import inlined, kernel
from .codes import NONE, TIMERS
from .tables import Hospital


@inlined
def cancel(h: Hospital, timer: int, person: int) -> None:
    timers = h.timers
    due = timers.due[person, timer]
    if due == NONE:
        return
    before, after = timers.before[person, timer], timers.after[person, timer]
    if before == NONE:
        timers.first[due, timer] = after
    else:
        timers.after[before, timer] = after
    if after != NONE:
        timers.before[after, timer] = before
    timers.due[person, timer] = NONE


@kernel
def cancel_all(h: Hospital, person: int) -> None:
    for timer in range(TIMERS):
        cancel(h, timer, person)


@kernel
def schedule(h: Hospital, timer: int, person: int, tick: int) -> None:
    """Replace the person's timer of this kind. A tick already served means the next one."""
    timers = h.timers
    cancel(h, timer, person)
    tick = max(tick, timers.next_tick[timer])
    if tick >= len(timers.first):
        return
    after = timers.first[tick, timer]
    timers.due[person, timer] = tick
    timers.before[person, timer] = NONE
    timers.after[person, timer] = after
    timers.first[tick, timer] = person
    if after != NONE:
        timers.before[after, timer] = person


@inlined
def any_due(h: Hospital, timer: int) -> bool:
    """Once this is False, the tick has been served for this kind of timer."""
    if h.timers.first[h.tick, timer] != NONE:
        return True
    h.timers.next_tick[timer] = h.tick + 1
    return False


@inlined
def take_due(h: Hospital, timer: int) -> int:
    person = h.timers.first[h.tick, timer]
    cancel(h, timer, person)
    return person
