"""Patients changing ward for reasons that have nothing to do with infection."""

from ..jit import apart
from ..random import below, derive, poisson
from .beds import choose_free, move, usual_pool
from .codes import NONE, Cohort, Daily, Draw
from .recording import count
from .tables import Hospital


@apart
def transfer_patients(h: Hospital) -> None:
    """Beds are drawn, not patients, so that scenarios share their draws. Suspects and cases stay put."""
    layout, key = h.layout, derive(h.key, Draw.TRANSFER, h.tick)
    for turn in range(poisson(h.rules.move_hazard * layout.beds, key, Draw.TRANSFER, 0)):
        bed = below(layout.beds, key, Draw.BED, turn)
        person = h.places.occupant[bed]
        if (
            person == NONE
            or h.people.cohort[person] != Cohort.GENERAL
            or h.beds.closed[h.places.cell[bed]] > 0
        ):
            continue
        pool = usual_pool(h, person)
        target = choose_free(h, pool, person) if h.beds.free_count[pool] > 0 else bed
        if h.places.ward[target] != h.places.ward[bed] and not h.beds.holding[h.places.ward[bed]]:
            move(h, person, target)
            count(h, Daily.WARD_MOVES)
