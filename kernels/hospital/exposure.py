"""Infection by threshold, and the exposures that all contact kernels share.

Each susceptible person holds an Exp(1) resistance. Every hazard that they meet, times their
susceptibility, is taken from it, and they are infected when it runs out.
"""

import numpy as np

from ..jit import inlined, kernel
from .codes import NONE, Route
from .progression import infect
from .tables import Hospital, shift_at, shift_start


@inlined
def sweep(h: Hospital, first: int, end: int, hazard: float) -> bool:
    """Expose a run of places to one hazard; True if anyone's resistance has run out."""
    resistance, susceptibility = h.places.resistance, h.places.susceptibility
    narrow = np.float32(hazard)
    crossed = np.int32(0)
    for place in range(first, end):
        left = resistance[place] - susceptibility[place] * narrow
        resistance[place] = left
        crossed = np.int32(crossed | np.int32(left < 0))
    return bool(crossed)


@kernel
def next_crossed(h: Hospital, first: int, end: int) -> int:
    """The first place from `first` whose resistance has run out, or `end`."""
    resistance = h.places.resistance
    while first + 64 <= end:
        crossed = np.int32(0)
        for offset in range(64):
            crossed = np.int32(crossed | np.int32(resistance[first + offset] < 0))
        if crossed:
            break
        first += 64
    while first < end and resistance[first] >= 0:
        first += 1
    return first


@inlined
def ppe_factor(h: Hospital, ward: int) -> float:
    """What PPE leaves of the risk between staff and patients on a ward."""
    return h.rules.ppe_factor[h.beds.red[ward] > 0]


@kernel
def _expose_at_home(h: Hospital, first: int, end: int, hazard: float) -> None:
    if sweep(h, first, end, hazard):
        post = next_crossed(h, first, end)
        while post < end:
            infect(h, h.places.occupant[post], Route.STAFF_FROM_COMMUNITY, NONE)
            post = next_crossed(h, post + 1, end)


@inlined
def expose_off_shift(h: Hospital) -> None:
    hazard = h.rules.community_hazard[h.day]
    if hazard > 0.0:
        shift = shift_at(h, h.tick)
        _expose_at_home(h, h.layout.beds, shift_start(h, shift), hazard)
        _expose_at_home(h, shift_start(h, shift + 1), len(h.places.occupant), hazard)
