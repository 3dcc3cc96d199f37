"""The order of events in a tick. A contact kernel exposes people between `begin_tick` and `end_tick`."""

from ..jit import apart, inlined, kernel
from ..random import derive, uniform
from .admissions import admit_cases
from .cases import release_cases
from .closures import review_closures, review_holding
from .codes import NONE, Cohort, Draw
from .discharges import discharge_due
from .exposure import expose_to_community, expose_to_visitors
from .fetching import fetch_due
from .intake import admit_initial, admit_others
from .people import refresh
from .progression import advance_disease
from .prophylaxis import end_courses
from .recording import record_day, record_tick
from .retests import replan_swabs
from .rooms import join_queue, review_cohort_bays, serve_queue
from .screening import deal_turns, screen_staff
from .staffing import hire, isolate_and_return, swap_wards
from .surfaces import expose_to_surfaces
from .tables import Hospital
from .testing import take_results, take_swabs
from .transfers import transfer_patients
from .vaccination import log_doses_due


@kernel
def _open(h: Hospital) -> None:
    for v in h.pathogens:
        v.owed = uniform(h.key ^ v.traits.salt, Draw.STAY, 0)
    for post in range(h.layout.beds, len(h.places.occupant)):
        hire(h, derive(h.key, Draw.STAFF, post - h.layout.beds), post)
    admit_initial(h)


@inlined
def _bring_up_to_date(h: Hospital) -> None:
    for ward in range(h.layout.wards):
        review_holding(h, ward)
    for place in range(len(h.places.occupant)):
        person, in_bed = h.places.occupant[place], place < h.layout.beds
        if person == NONE:
            continue
        for v in h.pathogens:
            refresh(h, v, person)
            if v.swabs_outdated and in_bed and v.people.belief[person] != Cohort.POSITIVE:
                replan_swabs(h, v, person)
        if in_bed:
            join_queue(h, person)


@apart
def take_up_rules(h: Hospital) -> None:
    """Open the hospital; or, later in a run, bring everyone up to date with rules that have changed."""
    if not h.rules_are_new:
        return
    h.rules_are_new = False
    for v in h.pathogens:
        deal_turns(h, v)
    if h.tick == 0:
        _open(h)
    else:
        _bring_up_to_date(h)


@inlined
def _find_cases(h: Hospital) -> None:
    for v in h.pathogens:
        take_swabs(h, v)
    for v in h.pathogens:
        take_results(h, v)
        release_cases(h, v)
        if v.bays_with_cases > 0:
            review_closures(h, v)


@inlined
def _move_patients(h: Hospital) -> None:
    if h.beds.cohort_bays > 0:
        review_cohort_bays(h)
    if h.beds.queue_length > 0:
        serve_queue(h)
    if h.rules.move_hazard > 0.0:
        transfer_patients(h)


@inlined
def _manage_staff(h: Hospital) -> None:
    for v in h.pathogens:
        isolate_and_return(h, v)
    if h.rules.swap_prob > 0.0 and h.tick == h.day * h.rules.ticks_per_day:
        swap_wards(h)
    for v in h.pathogens:
        if v.traits.screening_interval > 0 and h.tick >= v.traits.screening_start:
            screen_staff(h, v)


@apart
def begin_tick(h: Hospital) -> None:
    fetch_due(h)
    discharge_due(h)
    for v in h.pathogens:
        advance_disease(h, v)
        if h.log.enabled:
            log_doses_due(h, v)
        end_courses(h, v)
    for v in h.pathogens:
        admit_cases(h, v)
    if h.tick % h.rules.intake_interval == 0:
        admit_others(h)
    _find_cases(h)
    _move_patients(h)
    _manage_staff(h)


@kernel
def end_tick(h: Hospital) -> None:
    noon = h.tick == h.day * h.rules.ticks_per_day + h.rules.ticks_per_day // 2
    for v in h.pathogens:
        if v.traits.surface_rate > 0.0:
            expose_to_surfaces(h, v)
        if noon and v.traits.visitor_hazard[h.day] > 0.0:
            expose_to_visitors(h, v)
        expose_to_community(h, v)
    record_tick(h)
    h.tick += 1
    h.shift = h.tick // h.rules.ticks_per_shift % h.rules.shifts
    if h.tick == (h.day + 1) * h.rules.ticks_per_day:
        record_day(h)
        h.out_of_rows |= h.timers.out_of_pages
        for v in h.pathogens:
            h.out_of_rows |= v.timers.out_of_pages
        h.day += 1
