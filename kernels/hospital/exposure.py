"""Infection by threshold, and the exposures that all contact kernels share.

Each susceptible person holds an Exp(1) resistance, and is infected when the hazard that they have met, times
their susceptibility, passes it. Everyone in a cell meets the same hazard, so a tick adds it to the cell's
total and compares that with the cell's lowest threshold. People are looked at only when it is passed.
"""

import math

import numpy as np

from ..jit import inlined, kernel
from .codes import NONE, Route
from .people import next_resistance
from .progression import infect
from .tables import Hospital, Pathogen, shift_at, team_cell


@inlined
def any_crossed(v: Pathogen, first: int, end: int) -> bool:
    crossed = np.int64(0)
    for cell in range(first, end):
        crossed |= np.int64(v.cells.met[cell] > v.cells.lowest[cell])
    return crossed != 0


@kernel
def next_crossed(h: Hospital, v: Pathogen, first: int, end: int) -> int:
    """A place in these cells whose threshold is passed, or NONE. The caller must infect or spare them."""
    cells, threshold = v.cells, v.places.threshold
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
def expose_to(h: Hospital, v: Pathogen, place: int, probability: float, route: int, infector: int) -> None:
    """One contact, which would infect someone fully susceptible with this probability."""
    places, cell = v.places, h.layout.cell[place]
    susceptibility = places.susceptibility[place]
    places.threshold[place] += math.log1p(-min(probability * susceptibility, 1.0)) / susceptibility
    if places.threshold[place] < v.cells.met[cell]:
        infect(h, v, h.places.occupant[place], route, infector)
    else:
        v.cells.lowest[cell] = min(v.cells.lowest[cell], places.threshold[place])


@kernel
def spare(h: Hospital, v: Pathogen, place: int) -> None:
    """The contact that passed a threshold did not infect. The exponential has no memory: draw again."""
    places, cell = v.places, h.layout.cell[place]
    places.threshold[place] += next_resistance(h, v, h.places.occupant[place]) / places.susceptibility[place]
    v.cells.lowest[cell] = min(v.cells.lowest[cell], places.threshold[place])


@kernel
def infect_crossed(h: Hospital, v: Pathogen, first: int, end: int, route: int) -> None:
    """By a route on which nobody is the infector."""
    place = next_crossed(h, v, first, end) if any_crossed(v, first, end) else NONE
    while place != NONE:
        infect(h, v, h.places.occupant[place], route, NONE)
        place = next_crossed(h, v, h.layout.cell[place], end)


@kernel
def _expose_outside(h: Hospital, v: Pathogen, first: int, end: int, hazard: float) -> None:
    for cell in range(first, end):
        v.cells.met[cell] += hazard
    infect_crossed(h, v, first, end, Route.STAFF_FROM_COMMUNITY)


@inlined
def expose_to_community(h: Hospital, v: Pathogen) -> None:
    hazard = v.traits.community_hazard[h.day]
    if hazard > 0.0 and not v.traits.community_at_midnight:
        shift = shift_at(h, h.tick)
        _expose_outside(h, v, h.layout.bays, team_cell(h, shift, 0, 0), hazard)
        _expose_outside(h, v, team_cell(h, shift + 1, 0, 0), len(v.cells.met), hazard)
    elif hazard > 0.0 and h.tick == h.day * h.rules.ticks_per_day:
        _expose_outside(h, v, h.layout.bays, len(v.cells.met), hazard)


@kernel
def expose_to_visitors(h: Hospital, v: Pathogen) -> None:
    """The whole day's, at once."""
    for ward in range(h.layout.wards):
        hazard = v.traits.visitor_hazard[h.day] * h.rules.visits_allowed[ward]
        for bay in range(h.layout.bay_start[ward], h.layout.bay_start[ward + 1]):
            v.cells.met[bay] += hazard
    infect_crossed(h, v, 0, h.layout.bays, Route.PATIENT_FROM_VISITOR)
