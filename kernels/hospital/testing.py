"""Tests, and what follows a result."""

from ..jit import inlined, kernel
from ..random import chance, uniform
from .cases import believe, confirm, report_case
from .codes import NONE, Assay, Cohort, Daily, Draw, Event, Isolation, Stage, Timer
from .fetching import next_due
from .outbreaks import follow_bay_mates
from .recording import count, log_for
from .retests import may_be_swabbed, replan_swabs
from .staffing import isolate
from .tables import Hospital, Pathogen, key_of, panel_key, touch
from .timers import any_due, schedule
from .weights import has_symptoms, is_carrier


@inlined
def tests_positive(h: Hospital, v: Pathogen, person: int, assay: int) -> bool:
    traits = v.traits
    probability = 1.0 - traits.specificity[assay]
    if is_carrier(h, v, person, assay):
        since = min(h.tick - v.people.infected_tick[person], traits.sensitivity_ticks - 1)
        probability = traits.sensitivity[assay, since]
    return uniform(key_of(h, v, person), Draw.TEST, h.tick) < probability


@inlined
def needs_no_isolation(h: Hospital, v: Pathogen, person: int) -> bool:
    """An infection without symptoms that is too old to be worth isolating."""
    old = h.tick - v.people.infected_tick[person] >= v.traits.old_infection_ticks
    return v.people.stage[person] == Stage.ASYMPTOMATIC and old


@inlined
def count_tests(h: Hospital, column: int, assay: int, tests: int) -> None:
    h.daily[h.day, column] += tests
    if assay == Assay.RAPID or assay == Assay.LATERAL_FLOW:
        h.daily[h.day, Daily.RAPID_TESTS if assay == Assay.RAPID else Daily.STRIP_TESTS] += tests


@inlined
def _test_for(h: Hospital, v: Pathogen, person: int, assay: int) -> bool:
    positive, arriving = tests_positive(h, v, person, assay), h.people.arrived_tick[person] == h.tick
    h.people.in_hand[person] |= 1 << v.number
    v.people.awaits_result[person], v.people.swab_tick[person] = True, h.tick
    v.people.swab_bed[person] = NONE if arriving else h.people.place[person]
    v.people.swab_positive[person] = positive and not needs_no_isolation(h, v, person)
    log_for(h, v, Event.TEST, person, positive)
    schedule(
        v.timers, Timer.RESULT, person, h.tick + (0 if assay >= Assay.PERFECT else v.traits.result_delay)
    )
    return positive


@kernel
def swab(h: Hospital, v: Pathogen, person: int, assay: int) -> None:
    """Test a patient now, for every pathogen of this one's panel; the results come later."""
    positive = False
    for each in h.pathogens:
        if each.traits.panel == v.traits.panel and may_be_swabbed(each, person):
            positive |= _test_for(h, each, person, assay)
    count_tests(h, Daily.PATIENT_TESTS, assay, 1)
    h.daily[h.day, Daily.POSITIVE_TESTS] += positive


@inlined
def is_swabbed_on_arrival(h: Hospital, v: Pathogen, person: int, symptoms: bool) -> bool:
    return chance(
        v.traits.admission_test_prob[symptoms], panel_key(h, v, person), Draw.ADMISSION_TEST, h.tick
    )


@inlined
def arrival_test(h: Hospital, v: Pathogen, person: int, symptoms: bool) -> int:
    """An Assay, or NONE. One draw decides both, so rapid tests go first to those who are swabbed anyway."""
    if symptoms and chance(v.traits.rapid_test_prob, panel_key(h, v, person), Draw.ADMISSION_TEST, h.tick):
        return Assay.RAPID.value
    return Assay.PCR.value if is_swabbed_on_arrival(h, v, person, symptoms) else NONE


@kernel
def _take_swab(h: Hospital, v: Pathogen, person: int) -> None:
    people, bed = v.people, h.people.place[person]
    if people.known_case[person]:
        return
    if v.traits.symptoms_confirm and people.had_symptoms[person]:
        confirm(h, v, person, h.tick, NONE if h.people.arrived_tick[person] == h.tick else bed)
    elif people.belief[person] != Cohort.POSITIVE:
        if not people.awaits_result[person]:
            swab(h, v, person, Assay.PCR)
        if has_symptoms(h, v, person):
            _suspect(h, v, person)


@inlined
def _suspect(h: Hospital, v: Pathogen, person: int) -> None:
    inpatient = h.people.arrived_tick[person] < h.tick
    if inpatient and h.people.cohort[person] == Cohort.GENERAL:
        follow_bay_mates(h, v, person)
    if inpatient and v.traits.reported_on_symptoms and not v.people.reported[person]:
        report_case(h, v, person, h.tick, h.people.place[person])
    believe(h, v, person, Cohort.SUSPECTED, h.people.needs_icu[person])


@kernel
def _take_result(h: Hospital, v: Pathogen, person: int) -> None:
    people = v.people
    people.awaits_result[person] = False
    if people.swab_positive[person]:
        touch(h, v, person)
        confirm(h, v, person, people.swab_tick[person], people.swab_bed[person])
    elif people.belief[person] != Cohort.POSITIVE:
        h.people.in_hand[person] &= ~(1 << v.number)
        if people.belief[person] != Cohort.GENERAL:
            believe(h, v, person, Cohort.GENERAL, h.people.needs_icu[person])
        replan_swabs(h, v, person)


@inlined
def take_swabs(h: Hospital, v: Pathogen) -> None:
    while any_due(v.timers, Timer.SWAB, h.tick):
        _take_swab(h, v, next_due(h, v, Timer.SWAB))


@inlined
def take_results(h: Hospital, v: Pathogen) -> None:
    while any_due(v.timers, Timer.RESULT, h.tick):
        _take_result(h, v, next_due(h, v, Timer.RESULT))


@kernel
def take_staff_positive(h: Hospital, v: Pathogen, person: int, assay: int, awaited: bool) -> None:
    """A contact who has awaited their test isolates however old the infection."""
    count(h, Daily.POSITIVE_TESTS)
    log_for(h, v, Event.TEST, person, True)
    if awaited or not needs_no_isolation(h, v, person):
        true = is_carrier(h, v, person, assay)
        isolate(h, v, person, Isolation.TRUE_POSITIVE if true else Isolation.FALSE_POSITIVE)
