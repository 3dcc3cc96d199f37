"""Regular tests of staff."""

from ..jit import inlined, kernel
from ..random import derive, waiting_ticks
from .codes import NONE, Daily, Draw, Event, Screen
from .recording import log
from .tables import Hospital
from .testing import take_staff_positive, tests_positive
from .weights import is_carrier


@inlined
def _find_false_positives(h: Hospital, first: int, step: int) -> int:
    """They are rare, so a geometric draw skips to the next."""
    hazard = h.rules.false_screen_hazard
    key, found, post = derive(h.key, Draw.TEST, h.tick), 0, first
    while hazard > 0.0:
        post += step * waiting_ticks(hazard, key, Draw.TEST, post)
        if post >= len(h.places.screen):
            break
        if h.places.screen[post] == Screen.CLEAR:
            found += 1
            take_staff_positive(h, h.places.occupant[post], h.rules.screening_assay, False)
        post += step
    return found


@kernel
def screen_staff(h: Hospital) -> None:
    """Everyone at once at each interval, or, staggered, an equal part of the posts in every tick."""
    rules, screen = h.rules, h.places.screen
    phase = (h.tick - rules.screening_start) % rules.screening_interval
    if phase != 0 and not rules.screening_staggered:
        return
    first, step = h.layout.beds + phase, rules.screening_interval if rules.screening_staggered else 1
    tests = carriers = 0
    for post in range(first, len(screen), step):
        tests += screen[post] != Screen.UNTESTED
        h.places.screened[carriers] = post
        carriers += screen[post] == Screen.CARRIER
    positives = _find_false_positives(h, first, step)
    for position in range(carriers):
        person = h.places.occupant[h.places.screened[position]]
        if tests_positive(h, person, rules.screening_assay):
            positives += 1
            take_staff_positive(h, person, rules.screening_assay, False)
        elif not is_carrier(h, person, rules.screening_assay):
            screen[h.places.screened[position]] = Screen.CLEAR  # The traces of an infection have faded.
    h.daily[h.day, Daily.STAFF_TESTS] += tests
    if tests > positives:
        log(h, Event.NEGATIVE_SCREENS, NONE, tests - positives)
