"""What happens to the contacts of a member of staff who is found infected. The contact kernel names them."""

from ..jit import apart, inlined, kernel
from .codes import NONE, Cohort, Daily, Due, Event
from .people import set_precautions
from .recording import log, log_for
from .retests import may_be_swabbed
from .tables import TRACED, Hospital
from .testing import count_tests, swab, take_staff_positive, tests_positive
from .timers import any_due, due_tick, schedule, take_due


@inlined
def take_index_case(h: Hospital) -> int:
    """Someone whose contacts are still to be traced, or NONE."""
    if h.people.index_count == 0:
        return NONE
    h.people.index_count -= 1
    h.people.traces += 1
    return h.people.index_cases[h.people.index_count]


@inlined
def _within_reach(h: Hospital, person: int) -> bool:
    """A known positive outside a red ward needs no test, but takes precautions like any other contact."""
    people, place = h.people, h.people.place[person]
    if place == NONE or people.absences[person] > 0:
        return False
    return people.cohort[person] != Cohort.POSITIVE or h.beds.red[h.places.ward[place]] == 0


@kernel
def _test_contact(h: Hospital, person: int, awaited: bool) -> None:
    if not _within_reach(h, person) or h.people.traced_test_tick[person] == h.tick:
        return
    h.people.traced_test_tick[person] = h.tick
    v = h.pathogens[0]  # The kernels that name contacts take only one.
    if not h.people.staff[person]:
        if may_be_swabbed(v, person):
            swab(h, v, person, h.rules.tracing_assay)
        return
    count_tests(h, Daily.STAFF_TESTS, h.rules.tracing_assay, 1)
    if tests_positive(h, v, person, h.rules.tracing_assay):
        take_staff_positive(h, v, person, h.rules.tracing_assay, awaited)
    else:
        log_for(h, v, Event.TEST, person, False)


@apart
def notify(h: Hospital, person: int, last_contact: int) -> None:
    """Test a contact when enough time has passed since the last contact. Until then they take precautions."""
    people = h.people
    gone = people.id[person] == NONE or (people.place[person] == NONE and not people.staff[person])
    if gone or people.last_trace[person] == people.traces:
        return
    people.last_trace[person] = people.traces
    people.in_hand[person] |= TRACED
    due = last_contact + h.rules.tracing_delay
    leaves = NONE if people.staff[person] else due_tick(h.timers, Due.DISCHARGE, person)
    h.daily[h.day, Daily.TRACED_CONTACTS] += leaves == NONE or due < leaves
    if not _within_reach(h, person) or h.tick < people.traced_until[person]:
        return
    if due <= h.tick:
        _test_contact(h, person, False)
    else:
        people.traced_until[person] = due
        set_precautions(h, person, h.rules.tracing_factor < 1.0)
        log(h, Event.TRACED, person, NONE)
        schedule(h.timers, Due.TRACE, person, due)


@inlined
def test_traced(h: Hospital) -> None:
    while any_due(h.timers, Due.TRACE, h.tick):
        person = take_due(h.timers, Due.TRACE, h.tick)
        set_precautions(h, person, False)
        _test_contact(h, person, True)
