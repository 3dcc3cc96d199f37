"""Regular tests of staff: everyone at once at each interval, or, staggered, some posts in every tick."""

from ..bits import next_bit
from ..jit import apart, inlined, kernel
from ..random import derive, waiting_ticks
from .codes import NONE, Daily, Draw, Event, Screen
from .fetching import fetch_post
from .people import set_screen
from .recording import log_for
from .tables import Hospital, Pathogen
from .testing import count_tests, take_staff_positive, tests_positive
from .weights import is_carrier


@inlined
def _turns(v: Pathogen) -> int:
    return v.traits.screening_interval if v.traits.screening_staggered else 1


@kernel
def deal_turns(h: Hospital, v: Pathogen) -> None:
    """When rules change. Every post counts as untested until it is refreshed."""
    screens, position = v.screens, 0
    if v.traits.screening_interval == 0:
        return
    for word in range(len(screens.carriers)):
        screens.carriers[word] = 0
    for turn in range(min(_turns(v), len(screens.state) - h.layout.beds)):
        screens.tested[turn] = 0
        for post in range(h.layout.beds + turn, len(screens.state), _turns(v)):
            screens.state[post], screens.turn[post], screens.position[post] = Screen.UNTESTED, turn, position
            position += 1


@inlined
def _find_false_positives(h: Hospital, v: Pathogen, first: int, step: int) -> int:
    """They are rare, so a geometric draw skips to the next."""
    hazard = v.traits.false_screen_hazard
    key, found, post = derive(h.key ^ v.traits.salt, Draw.TEST, h.tick), 0, first
    while hazard > 0.0:
        post += step * waiting_ticks(hazard, key, Draw.TEST, post)
        if post >= len(v.screens.state):
            break
        fetch_post(h, v, post)
        if v.screens.state[post] == Screen.CLEAR:
            found += 1
            take_staff_positive(h, v, h.places.occupant[post], v.traits.screening_assay, False)
        post += step
    return found


@inlined
def _test_carriers(h: Hospital, v: Pathogen, first: int, step: int) -> int:
    screens, assay, found = v.screens, v.traits.screening_assay, 0
    start = screens.position[first]
    end = start + (len(screens.state) - first + step - 1) // step
    position = next_bit(screens.carriers, start, end)
    fetch_post(h, v, first + (position - start) * step)
    while position < end:
        post = first + (position - start) * step
        position = next_bit(screens.carriers, position + 1, end)
        fetch_post(h, v, first + (position - start) * step)
        person = h.places.occupant[post]
        if tests_positive(h, v, person, assay):
            found += 1
            take_staff_positive(h, v, person, assay, False)
        elif not is_carrier(h, v, person, assay):
            set_screen(v, post, Screen.CLEAR)  # The traces of an infection have faded.
    return found


@apart
def screen_staff(h: Hospital, v: Pathogen) -> None:
    traits = v.traits
    turn = (h.tick - traits.screening_start) % traits.screening_interval
    first, step = h.layout.beds + turn, _turns(v)
    if turn >= step or first >= len(v.screens.state):
        return
    tests = v.screens.tested[turn]
    positives = _find_false_positives(h, v, first, step) + _test_carriers(h, v, first, step)
    count_tests(h, Daily.STAFF_TESTS, traits.screening_assay, tests * traits.counts_screens)
    if tests > positives:
        log_for(h, v, Event.NEGATIVE_SCREENS, NONE, tests - positives)
