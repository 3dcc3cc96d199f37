"""The order of events in a tick. A contact kernel exposes people between `begin_tick` and `end_tick`."""

from ..jit import kernel
from ..random import derive, uniform
from .admissions import admit_arrivals, admit_initial, discharge_due
from .codes import NONE, Cohort, Daily, Draw
from .exposure import expose_to_community
from .people import refresh
from .progression import advance_disease
from .recording import record_day
from .screening import screen_staff
from .staffing import hire, isolate_and_return, swap_wards
from .tables import Hospital
from .testing import replan_swabs, test_patients
from .vaccination import protect_due


@kernel
def take_up_rules(h: Hospital) -> None:
    """Open the hospital; or, later in a run, bring everyone up to date with rules that have changed."""
    if h.tick == 0:
        h.covid_owed = uniform(h.key, Draw.STAY, 0)
        for post in range(h.layout.beds, len(h.places.occupant)):
            hire(h, derive(h.key, Draw.STAFF, post - h.layout.beds), post)
        admit_initial(h)
        return
    for place in range(len(h.places.occupant)):
        person = h.places.occupant[place]
        if person != NONE:
            refresh(h, person)
            if h.swabs_outdated and place < h.layout.beds and h.people.cohort[person] != Cohort.POSITIVE:
                replan_swabs(h, person)


@kernel
def begin_tick(h: Hospital) -> None:
    discharge_due(h)
    advance_disease(h)
    protect_due(h)
    admit_arrivals(h)
    test_patients(h)
    isolate_and_return(h)
    if h.rules.swap_prob > 0.0 and h.tick == h.day * h.rules.ticks_per_day:
        swap_wards(h)
    if h.rules.screening_interval > 0 and h.tick >= h.rules.screening_start:
        screen_staff(h)


@kernel
def end_tick(h: Hospital) -> None:
    expose_to_community(h)
    h.daily[h.day, Daily.STAFF_TICKS_LOST] += h.staff_absent
    h.daily[h.day, Daily.PRECAUTION_TICKS] += h.taking_precautions
    h.tick += 1
    if h.tick == (h.day + 1) * h.rules.ticks_per_day:
        record_day(h)
        h.day += 1
