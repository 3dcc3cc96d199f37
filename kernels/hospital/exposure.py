"""The exposures that all contact kernels share.

Everyone in a cell meets the same hazard, so a tick adds it to the cell's total and compares that with the
cell's lowest threshold. People are looked at only when it is passed.
"""

import math

import numpy as np

from ..bits import lowest_bit
from ..jit import apart, inlined, kernel
from ..vectors import LANES, above, fill_on, split_at
from .codes import NONE, Route
from .fetching import fetch_cell, fetch_place, fetch_rows
from .progression import infect
from .tables import Hospital, Pathogen, team_cell
from .thresholds import has_passed, is_struck, next_resistance, set_threshold, susceptibility


@inlined
def set_ward_hazard(h: Hospital, ward: int, hazard: float) -> None:
    """Into `ward_hazard`, for each of its bays. Wards must be set in order."""
    fill_on(h.places.ward_hazard, h.layout.bay_start[ward], h.layout.bay_start[ward + 1], hazard)


@inlined
def _list_passed_in(h: Hospital, v: Pathogen, cell: int, count: int) -> int:
    """Add its places whose thresholds are passed to `struck`. Its lowest is then that of the others."""
    first, end = h.layout.cell_start[cell], h.layout.cell_start[cell + 1]
    lowest = math.inf
    while first < end:
        passed, least = split_at(v.places.threshold, first, end, v.cells.met[cell])
        lowest = min(lowest, least)
        while passed != 0:
            h.places.struck[count] = place = first + lowest_bit(passed)
            fetch_place(h, v, place)
            fetch_rows(h, v, h.places.occupant[place])
            passed, count = passed & (passed - np.uint64(1)), count + 1
        first += LANES
    v.cells.lowest[cell] = lowest
    return count


@kernel
def list_struck(h: Hospital, v: Pathogen, first: int, end: int) -> int:
    """Put such places of these cells into `struck`, and count them. The caller must infect or spare each."""
    cells = passed = count = 0
    while first < end:
        bits = above(v.cells.met, v.cells.lowest, first, end)
        while bits != 0:
            h.places.passed_cells[cells] = cell = first + lowest_bit(bits)
            fetch_cell(h, v, cell)
            bits, cells = bits & (bits - np.uint64(1)), cells + 1
        first += LANES
    for position in range(cells):
        passed = _list_passed_in(h, v, h.places.passed_cells[position], passed)
    for position in range(passed):
        place = h.places.struck[position]
        if is_struck(h, v, place):
            h.places.struck[count] = place
            count += 1
        else:
            set_threshold(h, v, place, v.places.threshold[place])  # It counts towards the lowest again.
    return count


@kernel
def spare(h: Hospital, v: Pathogen, place: int) -> bool:
    """The contact that struck them did not infect. True if another strikes them in the same tick."""
    v.places.threshold[place] += next_resistance(h, v, h.places.occupant[place])
    if is_struck(h, v, place):
        return True
    set_threshold(h, v, place, v.places.threshold[place])
    return False


@kernel
def expose_to(h: Hospital, v: Pathogen, place: int, probability: float, route: int, infector: int) -> None:
    """One contact, which would infect someone fully susceptible with this probability."""
    person = h.places.occupant[place]
    v.places.threshold[place] += math.log1p(-min(probability * susceptibility(h, v, person), 1.0))
    if has_passed(h, v, place):
        infect(h, v, person, route, infector)
    else:
        set_threshold(h, v, place, v.places.threshold[place])


@kernel
def infect_struck(h: Hospital, v: Pathogen, first: int, end: int, route: int) -> None:
    """By a route on which nobody is the infector."""
    for position in range(list_struck(h, v, first, end)):
        infect(h, v, h.places.occupant[h.places.struck[position]], route, NONE)


@kernel
def _expose_outside(h: Hospital, v: Pathogen, first: int, end: int, hazard: float) -> None:
    for cell in range(first, end):
        v.cells.met[cell] += hazard
    infect_struck(h, v, first, end, Route.STAFF_FROM_COMMUNITY)


@inlined
def expose_to_community(h: Hospital, v: Pathogen) -> None:
    hazard = v.traits.community_hazard[h.day]
    if hazard > 0.0 and not v.traits.community_at_midnight:
        _expose_outside(h, v, h.layout.bays, team_cell(h, h.shift, 0, 0), hazard)
        _expose_outside(h, v, team_cell(h, h.shift + 1, 0, 0), len(h.layout.cell_start) - 1, hazard)
    elif hazard > 0.0 and h.tick == h.day * h.rules.ticks_per_day:
        _expose_outside(h, v, h.layout.bays, len(h.layout.cell_start) - 1, hazard)


@apart
def expose_to_visitors(h: Hospital, v: Pathogen) -> None:
    """The whole day's, at once."""
    hazard = v.traits.visitor_hazard[h.day]
    for ward in range(h.layout.wards):
        set_ward_hazard(h, ward, hazard * h.rules.visits_allowed[ward])
    for bay in range(h.layout.bays):
        v.cells.met[bay] += h.places.ward_hazard[bay]
    infect_struck(h, v, 0, h.layout.bays, Route.PATIENT_FROM_VISITOR)
