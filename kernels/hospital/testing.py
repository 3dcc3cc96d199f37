"""Tests, and what follows a result."""

from ..jit import inlined, kernel
from ..random import chance, uniform, waiting_ticks
from .beds import change_cohort
from .codes import NONE, Assay, Cohort, Course, Daily, Draw, Event, Isolation, Stage, Timer
from .progression import mark_covid_patient, plan_symptom_test
from .recording import count, log
from .staffing import isolate
from .tables import Hospital
from .timers import any_due, cancel, due_tick, schedule, take_due
from .weights import is_infectious

HOSPITAL_ONSET_DAYS = 8


@inlined
def tests_positive(h: Hospital, person: int, assay: int) -> bool:
    rules = h.rules
    probability = 1.0 - rules.specificity[assay]
    if is_infectious(h, person):
        since = min(h.tick - h.people.infected_tick[person], rules.sensitivity_ticks - 1)
        probability = rules.sensitivity[assay, since]
    return uniform(h.people.key[person], Draw.TEST, h.tick) < probability


@inlined
def needs_no_isolation(h: Hospital, person: int) -> bool:
    """An infection without symptoms that is too old to be worth isolating."""
    old = h.tick - h.people.infected_tick[person] >= h.rules.old_infection_ticks
    return h.people.stage[person] == Stage.ASYMPTOMATIC and old


@kernel
def swab(h: Hospital, person: int, assay: int) -> None:
    """Test a patient now; the result comes later."""
    positive = tests_positive(h, person, assay)
    h.people.swab_tick[person] = h.tick
    h.people.swab_positive[person] = positive and not needs_no_isolation(h, person)
    count(h, Daily.PATIENT_TESTS)
    h.daily[h.day, Daily.POSITIVE_TESTS] += positive
    log(h, Event.TEST, person, positive)
    schedule(h, Timer.RESULT, person, h.tick + (0 if assay == Assay.PERFECT else h.rules.result_delay))


@inlined
def plan_retest(h: Hospital, person: int) -> None:
    rules = h.rules
    if rules.retest_hazard > 0.0:
        wait = waiting_ticks(rules.retest_hazard, h.people.key[person], Draw.RETEST, 0)
        due = h.people.arrived_tick[person] + rules.retest_from + wait
        planned = due_tick(h, Timer.SWAB, person)
        if wait < rules.retest_window and due > h.tick and (planned == NONE or due < planned):
            schedule(h, Timer.SWAB, person, due)


@inlined
def tested_on_admission(h: Hospital, person: int, symptoms: bool) -> bool:
    return chance(h.rules.admission_test_prob[symptoms], h.people.key[person], Draw.ADMISSION_TEST, h.tick)


@kernel
def count_case(h: Hospital, person: int, found_tick: int) -> None:
    mark_covid_patient(h, person)
    count(h, Daily.NEW_CASES)
    ticks_per_day = h.rules.ticks_per_day
    if found_tick // ticks_per_day - h.people.arrived_tick[person] // ticks_per_day >= HOSPITAL_ONSET_DAYS:
        count(h, Daily.HOSPITAL_ONSET_8PLUS)


@kernel
def _confirm(h: Hospital, person: int, found_tick: int) -> None:
    people = h.people
    if people.cohort[person] != Cohort.POSITIVE:
        count_case(h, person, found_tick)
    severe = people.had_symptoms[person] and people.course[person] == Course.SEVERE
    change_cohort(h, person, Cohort.POSITIVE, people.needs_icu[person] or severe)


@kernel
def _take_swab(h: Hospital, person: int) -> None:
    people = h.people
    if h.rules.symptoms_confirm and people.had_symptoms[person]:
        _confirm(h, person, h.tick)
    elif people.cohort[person] != Cohort.POSITIVE:
        if people.swab_tick[person] == NONE:
            swab(h, person, Assay.PCR)
        if people.stage[person] == Stage.SYMPTOMATIC:
            change_cohort(h, person, Cohort.SUSPECTED, people.needs_icu[person])


@kernel
def _take_result(h: Hospital, person: int) -> None:
    people = h.people
    swab_tick = people.swab_tick[person]
    people.swab_tick[person] = NONE
    if people.swab_positive[person]:
        _confirm(h, person, swab_tick)
    elif people.cohort[person] != Cohort.POSITIVE:
        change_cohort(h, person, Cohort.GENERAL, people.needs_icu[person])
        cancel(h, Timer.SWAB, person)
        if people.stage[person] == Stage.SYMPTOMATIC:
            plan_symptom_test(h, person)
        plan_retest(h, person)


@inlined
def test_patients(h: Hospital) -> None:
    while any_due(h, Timer.SWAB):
        _take_swab(h, take_due(h, Timer.SWAB))
    while any_due(h, Timer.RESULT):
        _take_result(h, take_due(h, Timer.RESULT))


@kernel
def take_staff_positive(h: Hospital, person: int, awaited: bool) -> None:
    """A contact who has awaited their test isolates however old the infection."""
    count(h, Daily.POSITIVE_TESTS)
    log(h, Event.TEST, person, True)
    if awaited or not needs_no_isolation(h, person):
        isolate(h, person, Isolation.TRUE_POSITIVE if is_infectious(h, person) else Isolation.FALSE_POSITIVE)
