"""Due ticks. Setting, cancelling and serving a timer take constant time, and an idle tick costs one load.

Each tick has a list of people for each kind of timer, latest first. An entry stays in its list when the timer
is cancelled or moved, and is passed over when its tick comes. Lists are kept in pages, which fill from the
back. A page's last slot leads to the next page.
"""

import numpy as np

from ..jit import inlined, kernel
from ..structs import Column
from .codes import NONE
from .tables import Timers

PAGE = 16  # slots: one line of the processor's cache
END = 0  # of a list. It looks like a full page, and so the first page is never used.
_LAST = PAGE - 1


@inlined
def due_tick(timers: Timers, timer: int, person: int) -> int:
    """NONE if the timer is not set."""
    return timers.due[person, timer] + NONE


@inlined
def cancel(timers: Timers, timer: int, person: int) -> None:
    timers.due[person, timer] = 0


@inlined
def cancel_all(timers: Timers, kinds: int, person: int) -> None:
    for timer in range(kinds):
        cancel(timers, timer, person)


@inlined
def _add_entry(timers: Timers, timer: int, person: int, tick: int) -> None:
    """A spare page is made ready whether or not it is needed, which saves a branch that is hard to guess."""
    first, spare = timers.first[tick, timer], timers.spare_pages[timers.spares]
    full = first & _LAST == 0
    timers.slots[spare + _LAST] = first
    timers.spares -= full
    timers.first[tick, timer] = slot = (spare + _LAST if full else first) - 1
    timers.slots[slot] = person


@inlined
def schedule_inline(timers: Timers, timer: int, person: int, tick: int) -> None:
    """`schedule`, for a loop over a batch."""
    tick = max(tick, timers.next_tick[timer])
    if tick >= timers.ticks:
        cancel(timers, timer, person)
    elif timers.spares == 0:
        timers.out_of_pages = True
    else:
        timers.due[person, timer] = tick - NONE
        _add_entry(timers, timer, person, tick)


@kernel
def schedule(timers: Timers, timer: int, person: int, tick: int) -> None:
    """Replace the person's timer of this kind. A tick already served means the next one."""
    schedule_inline(timers, timer, person, tick)


@inlined
def schedule_by(timers: Timers, timer: int, person: int, tick: int) -> None:
    """The same, unless it is set for sooner."""
    planned = due_tick(timers, timer, person)
    if planned == NONE or tick < planned:
        schedule(timers, timer, person, tick)


@inlined
def next_slot(timers: Timers, slot: int) -> int:
    link = timers.slots[slot | _LAST]
    return link if (slot + 1) & _LAST == _LAST else slot + 1


@inlined
def _take_entry(timers: Timers, timer: int, tick: int) -> int:
    slot = timers.first[tick, timer]
    timers.first[tick, timer] = next_slot(timers, slot)
    timers.spare_pages[timers.spares + 1] = slot & ~_LAST
    timers.spares += (slot + 1) & _LAST == _LAST
    return timers.slots[slot]


@inlined
def any_due(timers: Timers, timer: int, tick: int) -> bool:
    """Once this is False, the tick has been served for this kind of timer."""
    while timers.first[tick, timer] != END:
        if due_tick(timers, timer, timers.slots[timers.first[tick, timer]]) == tick:
            return True
        _take_entry(timers, timer, tick)
    timers.next_tick[timer] = tick + 1
    return False


@inlined
def take_due(timers: Timers, timer: int, tick: int) -> int:
    """After `any_due`."""
    person = _take_entry(timers, timer, tick)
    cancel(timers, timer, person)
    return person


@inlined
def take_all_due(timers: Timers, timer: int, tick: int, taken: Column[np.int32]) -> int:
    """Serve a tick at once, and count them."""
    slot, count = timers.first[tick, timer], 0
    while slot != END:
        page = slot & ~_LAST
        for entry in range(slot, page + _LAST):
            taken[count] = person = timers.slots[entry]
            is_due = due_tick(timers, timer, person) == tick
            timers.due[person, timer] *= not is_due
            count += is_due
        timers.spares += 1
        timers.spare_pages[timers.spares], slot = page, timers.slots[page + _LAST]
    timers.first[tick, timer], timers.next_tick[timer] = END, tick + 1
    return count
