"""Regular tests of staff."""

from ..jit import inlined, kernel
from ..random import derive, waiting_ticks
from .codes import NONE, Daily, Draw, Event, Screen
from .recording import log_for
from .tables import Hospital, Pathogen
from .testing import count_tests, take_staff_positive, tests_positive
from .weights import is_carrier


@inlined
def _find_false_positives(h: Hospital, v: Pathogen, first: int, step: int) -> int:
    """They are rare, so a geometric draw skips to the next."""
    hazard = v.traits.false_screen_hazard
    key, found, post = derive(h.key ^ v.traits.salt, Draw.TEST, h.tick), 0, first
    while hazard > 0.0:
        post += step * waiting_ticks(hazard, key, Draw.TEST, post)
        if post >= len(v.places.screen):
            break
        if v.places.screen[post] == Screen.CLEAR:
            found += 1
            take_staff_positive(h, v, h.places.occupant[post], v.traits.screening_assay, False)
        post += step
    return found


@kernel
def screen_staff(h: Hospital, v: Pathogen) -> None:
    """Everyone at once at each interval, or, staggered, an equal part of the posts in every tick."""
    traits, screen = v.traits, v.places.screen
    phase = (h.tick - traits.screening_start) % traits.screening_interval
    if phase != 0 and not traits.screening_staggered:
        return
    first, step = h.layout.beds + phase, traits.screening_interval if traits.screening_staggered else 1
    tests = carriers = 0
    for post in range(first, len(screen), step):
        tests += screen[post] != Screen.UNTESTED
        v.places.screened[carriers] = post
        carriers += screen[post] == Screen.CARRIER
    positives = _find_false_positives(h, v, first, step)
    for position in range(carriers):
        person = h.places.occupant[v.places.screened[position]]
        if tests_positive(h, v, person, traits.screening_assay):
            positives += 1
            take_staff_positive(h, v, person, traits.screening_assay, False)
        elif not is_carrier(h, v, person, traits.screening_assay):
            screen[v.places.screened[position]] = Screen.CLEAR  # The traces of an infection have faded.
    count_tests(h, Daily.STAFF_TESTS, traits.screening_assay, tests * traits.counts_screens)
    if tests > positives:
        log_for(h, v, Event.NEGATIVE_SCREENS, NONE, tests - positives)
