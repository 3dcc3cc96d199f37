"""Asking for rows before they are needed. Asking changes no result.

Most events are of someone who has long been out of the processor's cache, and the wait for one row is as long
as the work of an event. So a person's rows are asked for together. In a large hospital, those of everyone
whom a tick concerns are also asked for a little before their turn.
"""

from ..jit import inlined, kernel
from ..rows import prefetch
from ..vectors import FEW_LANES
from .codes import DUES, TIMERS, Due, Timer
from .tables import Hospital, Pathogen, Timers
from .timers import END, PAGE, next_slot, take_due

_AHEAD = 6  # entries of a list. The processor stalls if it is asked for much more at once.
LARGE_HOSPITAL = 3000  # beds


@inlined
def _is_large(h: Hospital) -> bool:
    """In a smaller hospital, going through a list beforehand costs more than the waits that it saves."""
    return h.layout.beds > LARGE_HOSPITAL


@inlined
def fetch_rows(h: Hospital, v: Pathogen, person: int) -> None:
    prefetch(h.people.key, person)
    prefetch(v.people.stage, person)
    prefetch(v.timers.due, person * TIMERS)


@inlined
def fetch_place(h: Hospital, v: Pathogen, place: int) -> None:
    prefetch(h.places.cell, place)
    prefetch(v.places.threshold, place)
    prefetch(v.places.weight, place)
    prefetch(v.screens.state, place)


@inlined
def fetch_post(h: Hospital, v: Pathogen, post: int) -> None:
    """With the rows of its likely holder: staff are hired in the order of their posts, and few move."""
    fetch_place(h, v, post)
    fetch_rows(h, v, post - h.layout.beds)
    prefetch(v.people.resistance, post - h.layout.beds)


@inlined
def fetch_cell(h: Hospital, v: Pathogen, cell: int) -> None:
    place = h.layout.cell_start[cell]
    prefetch(h.places.occupant, place)
    while place < h.layout.cell_start[cell + 1]:
        prefetch(v.places.threshold, place)
        place += FEW_LANES


@inlined
def _first_slot(timers: Timers, timer: int, tick: int) -> int:
    """Of this tick's list. The start of the next tick's is asked for."""
    prefetch(timers.slots, timers.first[tick + 1, timer])
    return timers.first[tick, timer]


@inlined
def _next_slot(timers: Timers, slot: int) -> int:
    prefetch(timers.slots, timers.slots[slot | PAGE - 1])
    return next_slot(timers, slot)


@inlined
def _fetch_entry(h: Hospital, v: Pathogen, timer: int) -> None:
    slot = v.timers.unfetched[timer]
    if slot == END:
        return
    person = v.timers.slots[slot]
    if timer == Timer.STAGE or timer == Timer.ISOLATION:
        fetch_place(h, v, h.layout.beds + min(person, len(h.places.occupant) - h.layout.beds))
    fetch_rows(h, v, person)
    v.timers.unfetched[timer] = _next_slot(v.timers, slot)


@inlined
def _fetch_first(h: Hospital, v: Pathogen, timer: int) -> None:
    v.timers.unfetched[timer] = _first_slot(v.timers, timer, h.tick)
    for _ in range(_AHEAD):
        if v.timers.unfetched[timer] == END:
            return
        _fetch_entry(h, v, timer)


@inlined
def next_due(h: Hospital, v: Pathogen, timer: int) -> int:
    """`take_due`. A large hospital fetches two more from the list, as some entries have been cancelled."""
    for _ in range(2 if _is_large(h) else 0):
        _fetch_entry(h, v, timer)
    return take_due(v.timers, timer, h.tick)


@kernel
def fetch_due(h: Hospital) -> None:
    """In a large hospital, the first whose timers are due in this tick, and those who leave in the next."""
    if not _is_large(h):
        return
    for v in h.pathogens:
        _fetch_first(h, v, Timer.STAGE)
        _fetch_first(h, v, Timer.ISOLATION)
        _fetch_first(h, v, Timer.SWAB)
        _fetch_first(h, v, Timer.RESULT)
    slot = _first_slot(h.timers, Due.DISCHARGE, h.tick + 1)
    while slot != END:
        prefetch(h.people.key, h.timers.slots[slot])
        prefetch(h.timers.due, h.timers.slots[slot] * DUES)
        slot = _next_slot(h.timers, slot)


@inlined
def fetch_leavers(h: Hospital, leavers: int) -> None:
    """In a large hospital, the beds of the batch, and the rows of those whom a pathogen has concerned."""
    for position in range(leavers if _is_large(h) else 0):
        person = h.people.batch[position]
        concerned = (h.people.touched[person] | h.people.in_hand[person]) != 0
        prefetch(h.places.cell, h.people.place[person])
        for v in h.pathogens:
            fetch_rows(h, v, person if concerned else 0)  # Row 0 costs less than a branch.
            prefetch(v.places.threshold, h.people.place[person])
