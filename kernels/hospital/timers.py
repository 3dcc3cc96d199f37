"""Due ticks. Setting, cancelling and serving a timer take constant time, and an idle tick costs one load."""

from ..jit import inlined, kernel
from .codes import NONE, TIMERS
from .tables import Hospital

# A link is to a person's timer, or to the head of a tick's list. Link 0 ends a list, and may be written to.
_END = 0


@inlined
def _link(person: int, timer: int) -> int:
    return (person + 1) * TIMERS + timer


@inlined
def _head(h: Hospital, tick: int, timer: int) -> int:
    return len(h.timers.before) + tick * TIMERS + timer


@inlined
def due_tick(h: Hospital, timer: int, person: int) -> int:
    """NONE if the timer is not set. This is seldom asked, so it walks back to the head of the list."""
    link = h.timers.before[_link(person, timer)]
    while _END < link < len(h.timers.before):
        link = h.timers.before[link]
    return NONE if link == _END else (link - len(h.timers.before)) // TIMERS


@inlined
def cancel(h: Hospital, timer: int, person: int) -> None:
    timers, link = h.timers, _link(person, timer)
    before = timers.before[link]
    if before != _END:
        after = timers.after[link]
        timers.after[before] = after
        timers.before[after] = before
        timers.before[link] = _END


@inlined
def cancel_all(h: Hospital, person: int) -> None:
    any_set = 0
    for timer in range(TIMERS):
        any_set |= h.timers.before[_link(person, timer)]
    if any_set:
        _cancel_each(h, person)


@kernel
def _cancel_each(h: Hospital, person: int) -> None:
    for timer in range(TIMERS):
        cancel(h, timer, person)


@kernel
def schedule(h: Hospital, timer: int, person: int, tick: int) -> None:
    """Replace the person's timer of this kind. A tick already served means the next one."""
    timers, link = h.timers, _link(person, timer)
    cancel(h, timer, person)
    head = _head(h, max(tick, timers.next_tick[timer]), timer)
    if head < len(timers.after):
        after = timers.after[head]
        timers.after[link] = after
        timers.before[link] = head
        timers.after[head] = link
        timers.before[after] = link


@inlined
def any_due(h: Hospital, timer: int) -> bool:
    """Once this is False, the tick has been served for this kind of timer."""
    if h.timers.after[_head(h, h.tick, timer)] != _END:
        return True
    h.timers.next_tick[timer] = h.tick + 1
    return False


@inlined
def take_due(h: Hospital, timer: int) -> int:
    timers, head = h.timers, _head(h, h.tick, timer)
    link = timers.after[head]
    after = timers.after[link]
    timers.after[head] = after
    timers.before[after] = head
    timers.before[link] = _END
    return link // TIMERS - 1
