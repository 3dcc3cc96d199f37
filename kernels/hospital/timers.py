"""Due ticks. Setting, cancelling and serving a timer take constant time, and an idle tick costs one load."""

import numpy as np

from ..bits import lowest_bit
from ..jit import inlined, kernel
from .codes import NONE
from .tables import Timers

# A link is to a person's timer, or to the head of a tick's list. Link 0 ends a list, and may be written to.
_END = 0


@inlined
def _shift(timers: Timers) -> int:
    return lowest_bit(np.uint64(len(timers.next_tick)))


@inlined
def _link(timers: Timers, person: int, timer: int) -> int:
    return (person + 1) * len(timers.next_tick) + timer


@inlined
def _head(timers: Timers, tick: int, timer: int) -> int:
    return timers.first_head + tick * len(timers.next_tick) + timer


@inlined
def due_tick(timers: Timers, timer: int, person: int) -> int:
    """NONE if the timer is not set. This is seldom asked, so it walks back to the head of the list."""
    link = timers.before[_link(timers, person, timer)]
    while _END < link < timers.first_head:
        link = timers.before[link]
    return NONE if link == _END else (link - timers.first_head) >> _shift(timers)


@inlined
def cancel(timers: Timers, timer: int, person: int) -> None:
    link = _link(timers, person, timer)
    before = timers.before[link]
    if before != _END:
        after = timers.after[link]
        timers.after[before] = after
        timers.before[after] = before
        timers.before[link] = _END


@inlined
def cancel_all(timers: Timers, kinds: int, person: int) -> None:
    any_set = 0
    for timer in range(kinds):
        any_set |= timers.before[(person + 1) * kinds + timer]
    if any_set:
        _cancel_each(timers, person)


@kernel
def _cancel_each(timers: Timers, person: int) -> None:
    for timer in range(len(timers.next_tick)):
        cancel(timers, timer, person)


@kernel
def schedule(timers: Timers, timer: int, person: int, tick: int) -> None:
    """Replace the person's timer of this kind. A tick already served means the next one."""
    cancel(timers, timer, person)
    schedule_first(timers, timer, person, tick)


@inlined
def schedule_first(timers: Timers, timer: int, person: int, tick: int) -> None:
    """The same for someone who has none."""
    link = _link(timers, person, timer)
    head = _head(timers, max(tick, timers.next_tick[timer]), timer)
    if head < len(timers.after):
        after = timers.after[head]
        timers.after[link] = after
        timers.before[link] = head
        timers.after[head] = link
        timers.before[after] = link


@kernel
def schedule_by(timers: Timers, timer: int, person: int, tick: int) -> None:
    """The same, unless it is set for sooner."""
    planned = due_tick(timers, timer, person)
    if planned == NONE or tick < planned:
        schedule(timers, timer, person, tick)


@inlined
def any_due(timers: Timers, timer: int, tick: int) -> bool:
    """Once this is False, the tick has been served for this kind of timer."""
    if timers.after[_head(timers, tick, timer)] != _END:
        return True
    timers.next_tick[timer] = tick + 1
    return False


@inlined
def first_due(timers: Timers, timer: int, tick: int) -> int:
    """Row 0 if nobody is."""
    return max((timers.after[_head(timers, tick, timer)] >> _shift(timers)) - 1, 0)


@inlined
def take_due(timers: Timers, timer: int, tick: int) -> int:
    head = _head(timers, tick, timer)
    link = timers.after[head]
    after = timers.after[link]
    timers.after[head] = after
    timers.before[after] = head
    timers.before[link] = _END
    return (link >> _shift(timers)) - 1
