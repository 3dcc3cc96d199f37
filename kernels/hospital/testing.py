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
from .weights import is_carrier

HOSPITAL_ONSET_DAY = 8  # of the stay; as in NHS England's returns, the day of admission is day 1


@inlined
def tests_positive(h: Hospital, person: int, assay: int) -> bool:
    rules = h.rules
    probability = 1.0 - rules.specificity[assay]
    if is_carrier(h, person, assay):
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
def _plan_swab(h: Hospital, person: int, due: int) -> None:
    planned = due_tick(h, Timer.SWAB, person)
    if planned == NONE or due < planned:
        schedule(h, Timer.SWAB, person, due)


@inlined
def plan_retests(h: Hospital, person: int) -> None:
    """Set the time of the next swab that is due whatever the symptoms: the one retest, or a routine one."""
    rules, key = h.rules, h.people.key[person]
    arrived, earliest = h.people.arrived_tick[person], h.timers.next_tick[Timer.SWAB]
    if rules.retest_hazard > 0.0:
        wait = waiting_ticks(rules.retest_hazard, key, Draw.RETEST, 0)
        if wait < rules.retest_window and arrived + rules.retest_from + wait >= earliest:
            _plan_swab(h, person, arrived + rules.retest_from + wait)
    if rules.repeat_interval > 0 and rules.repeat_hazard > 0.0:
        first = arrived + rules.repeat_from
        passed = max(-((first - max(earliest, rules.repeat_start)) // rules.repeat_interval), 0)
        missed = waiting_ticks(rules.repeat_hazard, key, Draw.REPEAT_SWAB, passed)
        _plan_swab(h, person, first + (passed + missed) * rules.repeat_interval)


@kernel
def replan_swabs(h: Hospital, person: int) -> None:
    cancel(h, Timer.SWAB, person)
    if h.people.stage[person] == Stage.SYMPTOMATIC:
        plan_symptom_test(h, person)
    plan_retests(h, person)


@inlined
def tested_on_admission(h: Hospital, person: int, symptoms: bool) -> bool:
    return chance(h.rules.admission_test_prob[symptoms], h.people.key[person], Draw.ADMISSION_TEST, h.tick)


@kernel
def count_case(h: Hospital, person: int, found_tick: int) -> None:
    mark_covid_patient(h, person)
    count(h, Daily.NEW_CASES)
    h.positive_patients += 1
    ticks_per_day = h.rules.ticks_per_day
    if 1 + found_tick // ticks_per_day - h.people.arrived_tick[person] // ticks_per_day >= HOSPITAL_ONSET_DAY:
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
        replan_swabs(h, person)


@inlined
def test_patients(h: Hospital) -> None:
    while any_due(h, Timer.SWAB):
        _take_swab(h, take_due(h, Timer.SWAB))
    while any_due(h, Timer.RESULT):
        _take_result(h, take_due(h, Timer.RESULT))


@kernel
def take_staff_positive(h: Hospital, person: int, assay: int, awaited: bool) -> None:
    """A contact who has awaited their test isolates however old the infection."""
    count(h, Daily.POSITIVE_TESTS)
    log(h, Event.TEST, person, True)
    if awaited or not needs_no_isolation(h, person):
        isolate(
            h, person, Isolation.TRUE_POSITIVE if is_carrier(h, person, assay) else Isolation.FALSE_POSITIVE
        )
