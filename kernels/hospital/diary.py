"""Whom each member of staff has met, for as long as tracing may ask."""

import numpy as np

from ..jit import inlined, kernel
from ..structs import Column, Struct
from .tables import Hospital
from .tracing import notify


class Diary(Struct):
    """A ring of entries, a power of two long. Each person's are chained from the latest back."""

    kept: bool
    written: Column[np.int64]  # one row, which every phase's copy of the diary shares
    latest: Column[np.int64]  # by person: the number of an entry, counted from 1
    earlier: Column[np.int64]
    tick: Column[np.int32]
    met: Column[np.int32]


@inlined
def note(h: Hospital, d: Diary, person: int, met: int) -> None:
    d.written[0] += 1
    entry = d.written[0] & (len(d.tick) - 1)
    d.earlier[entry] = d.latest[person]
    d.tick[entry] = h.tick
    d.met[entry] = met
    d.latest[person] = d.written[0]


@kernel
def trace(h: Hospital, d: Diary, index: int) -> None:
    """Latest contacts come first. Rows are reused, so an entry from before someone came is another's."""
    people = h.people
    since = max(h.tick - h.rules.tracing_window, people.arrived_tick[index])
    number = d.latest[index]
    while number > max(d.written[0] - len(d.tick), 0):
        entry = number & (len(d.tick) - 1)
        if d.tick[entry] < since:
            return
        if people.arrived_tick[d.met[entry]] <= d.tick[entry]:
            notify(h, d.met[entry], d.tick[entry])
        number = d.earlier[entry]
