"""Infection by threshold, and the exposures that all contact kernels share.

Each susceptible person holds an Exp(1) resistance, and is infected when the hazard that they have met, times
their susceptibility, passes it. Everyone in a cell meets the same hazard, so a tick adds it to the cell's
total and compares that with the cell's lowest threshold. People are looked at only when it is passed.
"""

import math

import numpy as np

from ..jit import inlined, kernel
from .codes import NONE, Route
from .progression import infect
from .tables import Hospital, shift_at, team_cell


@inlined
def any_crossed(h: Hospital, first: int, end: int) -> bool:
    crossed = np.int64(0)
    for cell in range(first, end):
        crossed |= np.int64(h.cells.met[cell] > h.cells.lowest[cell])
    return crossed != 0


@kernel
def next_crossed(h: Hospital, first: int, end: int) -> int:
    """A place in these cells whose threshold is passed, or NONE. Its occupant must then be infected."""
    cells, threshold = h.cells, h.places.threshold
    for cell in range(first, end):
        if cells.met[cell] > cells.lowest[cell]:
            found, lowest = NONE, math.inf
            for place in range(h.layout.cell_start[cell], h.layout.cell_start[cell + 1]):
                if threshold[place] < cells.met[cell] and found == NONE:
                    found = place
                else:
                    lowest = min(lowest, threshold[place])
            cells.lowest[cell] = lowest
            if found != NONE:
                return found
    return NONE


@kernel
def expose_to(h: Hospital, place: int, probability: float, route: int, infector: int) -> None:
    """One contact, which would infect someone fully susceptible with this probability."""
    places, cell = h.places, h.layout.cell[place]
    susceptibility = places.susceptibility[place]
    places.threshold[place] += math.log1p(-min(probability * susceptibility, 1.0)) / susceptibility
    if places.threshold[place] < h.cells.met[cell]:
        infect(h, places.occupant[place], route, infector)
    else:
        h.cells.lowest[cell] = min(h.cells.lowest[cell], places.threshold[place])


@kernel
def _expose_outside(h: Hospital, first: int, end: int, hazard: float) -> None:
    for cell in range(first, end):
        h.cells.met[cell] += hazard
    post = next_crossed(h, first, end) if any_crossed(h, first, end) else NONE
    while post != NONE:
        infect(h, h.places.occupant[post], Route.STAFF_FROM_COMMUNITY, NONE)
        post = next_crossed(h, h.layout.cell[post], end)


@inlined
def expose_to_community(h: Hospital) -> None:
    hazard = h.rules.community_hazard[h.day]
    if hazard > 0.0 and not h.rules.community_at_midnight:
        shift = shift_at(h, h.tick)
        _expose_outside(h, h.layout.bays, team_cell(h, shift, 0, 0), hazard)
        _expose_outside(h, team_cell(h, shift + 1, 0, 0), len(h.cells.met), hazard)
    elif hazard > 0.0 and h.tick == h.day * h.rules.ticks_per_day:
        _expose_outside(h, h.layout.bays, len(h.cells.met), hazard)
