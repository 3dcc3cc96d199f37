"""What happens to the contacts of a member of staff who is found infected. The contact kernel names them."""

from ..jit import inlined, kernel
from .codes import NONE, Cohort, Daily, Event, Isolation, Timer
from .people import set_precautions
from .recording import count, log
from .tables import Hospital
from .testing import swab, take_staff_positive, tests_positive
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
    """A known positive outside a COVID ward needs no test, but takes precautions like any other contact."""
    people, place = h.people, h.people.place[person]
    if place == NONE or people.isolation[person] != Isolation.NOT_ISOLATING:
        return False
    return people.cohort[person] != Cohort.POSITIVE or h.beds.red[h.layout.ward[place]] == 0


@kernel
def _test_contact(h: Hospital, person: int, awaited: bool) -> None:
    if not _within_reach(h, person) or h.people.traced_test_tick[person] == h.tick:
        return
    h.people.traced_test_tick[person] = h.tick
    if not h.people.staff[person]:
        if h.people.swab_tick[person] == NONE and h.people.cohort[person] != Cohort.POSITIVE:
            swab(h, person, h.rules.tracing_assay)
        return
    count(h, Daily.STAFF_TESTS)
    if tests_positive(h, person, h.rules.tracing_assay):
        take_staff_positive(h, person, h.rules.tracing_assay, awaited)
    else:
        log(h, Event.TEST, person, False)


@kernel
def notify(h: Hospital, person: int, last_contact: int) -> None:
    """Test a contact when enough time has passed since the last contact. Until then they take precautions."""
    people = h.people
    gone = people.id[person] == NONE or (people.place[person] == NONE and not people.staff[person])
    if gone or people.last_trace[person] == people.traces:
        return
    people.last_trace[person] = people.traces
    due = last_contact + h.rules.tracing_delay
    leaves = NONE if people.staff[person] else due_tick(h, Timer.DISCHARGE, person)
    h.daily[h.day, Daily.TRACED_CONTACTS] += leaves == NONE or due < leaves
    if not _within_reach(h, person) or h.tick < people.traced_until[person]:
        return
    if due <= h.tick:
        _test_contact(h, person, False)
    else:
        people.traced_until[person] = due
        set_precautions(h, person, h.rules.precaution_factor < 1.0)
        log(h, Event.TRACED, person, NONE)
        schedule(h, Timer.TRACE, person, due)


@inlined
def test_traced(h: Hospital) -> None:
    while any_due(h, Timer.TRACE):
        person = take_due(h, Timer.TRACE)
        set_precautions(h, person, False)
        _test_contact(h, person, True)
