"""Asking for rows before they are needed. It changes no result.

Most events are of someone who has long been out of the processor's cache. Rows that are asked for together
arrive together.
"""

from ..jit import inlined
from ..vectors import FEW_LANES, prefetch
from .codes import TIMERS
from .tables import Hospital, Pathogen
from .timers import first_due, take_due


@inlined
def fetch_rows(h: Hospital, v: Pathogen, person: int) -> None:
    prefetch(h.people.key, person)
    prefetch(v.people.stage, person)
    prefetch(v.timers.after, (person + 1) * TIMERS)


@inlined
def fetch_place(h: Hospital, v: Pathogen, place: int) -> None:
    prefetch(h.layout.cell, place)
    prefetch(v.places.threshold, place)
    prefetch(v.places.weight, place)
    prefetch(v.screens.state, place)


@inlined
def fetch_cell(h: Hospital, v: Pathogen, cell: int) -> None:
    place = h.layout.cell_start[cell]
    while place < h.layout.cell_start[cell + 1]:
        prefetch(v.places.threshold, place)
        prefetch(h.places.occupant, place)
        place += FEW_LANES


@inlined
def take_next(h: Hospital, v: Pathogen, timer: int) -> int:
    """`take_due`, which also asks for the rows of whoever follows."""
    fetch_rows(h, v, first_due(v.timers, timer, h.tick))
    person = take_due(v.timers, timer, h.tick)
    fetch_rows(h, v, first_due(v.timers, timer, h.tick))
    fetch_place(h, v, max(h.people.place[person], 0))
    return person
